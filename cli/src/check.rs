//! `check`: asks real compilers about the flags that the rules choose for them.

use std::collections::HashSet;
use std::path::Path;

use cc_expr_env::{Env, Reader, Standalone};
use cc_expr_lang::plan::interpret;
use cc_expr_lang::{Error, ErrorKind, Program};

use crate::installed;
use crate::options::{self, Check};
use crate::output::{self, Failure, GREEN, RED, YELLOW};

/// Options whose value is the next argument.
const WITH_VALUE: &[&str] = &[
    "-D",
    "-U",
    "-I",
    "-L",
    "-l",
    "-F",
    "-x",
    "-z",
    "-u",
    "-T",
    "-arch",
    "-framework",
    "-idirafter",
    "-imacros",
    "-include",
    "-iquote",
    "-isysroot",
    "-isystem",
    "-mllvm",
    "-target",
    "-Xassembler",
    "-Xclang",
    "-Xlinker",
    "-Xpreprocessor",
    "--param",
    "--sysroot",
];
const FOR_LINKER: &[&str] = &[
    "-Wl,",
    "-Xlinker",
    "-l",
    "-L",
    "-z",
    "-T",
    "-fuse-ld=",
    "--ld-path=",
    "-framework",
    "-static",
    "-shared",
    "-rdynamic",
    "-pie",
    "-no-pie",
    "-nostdlib",
    "-nostartfiles",
    "-nodefaultlibs",
];

enum Verdict {
    Accepts(String),
    Skipped(String),
    Fails(String),
}

pub fn check(options: &Check) -> Result<(), Failure> {
    let program = options.source.compile()?;
    let is_given = !options.cc.is_empty();
    let commands = if is_given { options.cc.clone() } else { installed::compilers() };
    if commands.is_empty() {
        return Err(Failure::error("there is no compiler on `PATH`\nhelp: name one with `--cc`".to_owned()));
    }
    let (mut seen, mut failures, mut is_heard) = (HashSet::new(), 0, true);
    for name in &commands {
        let command = options::command(name)?;
        let standalone = options.build.standalone(&program);
        let own_target = command.iter().find_map(|word| installed::target_of(Path::new(word)));
        let target = standalone.target.clone().or(own_target.clone());
        let env = Standalone { target, ..standalone }.compiler(command);
        let identity = env.compiler().ok().flatten().map(|(tool, version)| format!(" ({tool} {version})"));
        // One compiler often has several names.
        if !is_given && identity.is_some() && !seen.insert((identity.clone(), own_target)) {
            continue;
        }
        let (style, word, detail) = match verdict(&program, &env, is_given) {
            Verdict::Accepts(flags) => (GREEN, "ok", flags),
            Verdict::Skipped(reason) => (YELLOW, "skip", reason),
            Verdict::Fails(reason) => {
                failures += 1;
                (RED, "FAIL", reason)
            }
        };
        let line = format!("{name}{}: {}", identity.unwrap_or_default(), detail.replace('\n', "\n     "));
        // The exit code is the answer, so the check goes on when no one reads the rest.
        match output::styled(&format!("{style}{word:4}{style:#} {line}\n")) {
            Err(Failure::ClosedPipe) => is_heard = false,
            other => other?,
        }
    }
    match failures {
        0 => Ok(()),
        _ if !is_heard => Err(Failure::Errors(Vec::new())),
        _ => Err(Failure::error(format!(
            "the rules fail with {failures} compiler{}\n\
             help: guard a flag with the compiler's name, or let `supported([...])` choose it",
            if failures == 1 { "" } else { "s" }
        ))),
    }
}

fn verdict(program: &Program, env: &Env, is_given: bool) -> Verdict {
    let outcome = env.compiler().and_then(|_| interpret(program, &Reader(env))).and_then(|flags| judge(&flags, env));
    outcome.unwrap_or_else(|error| {
        let headline = error.to_string().lines().next().unwrap_or_default().to_owned();
        match error.kind() {
            ErrorKind::Failed => Verdict::Skipped(format!("the rules refuse it: {headline}")),
            // That a compiler which happens to be installed is broken says nothing about the rules.
            ErrorKind::Tool if !is_given => Verdict::Skipped(headline),
            _ => Verdict::Fails(error.to_string()),
        }
    })
}

fn judge(flags: &[String], env: &Env) -> Result<Verdict, Error> {
    let is_msvc = env.like_msvc()?;
    let (mut for_compiler, mut for_linker) = (Vec::new(), Vec::new());
    let mut rest = flags;
    while let Some(flag) = rest.first() {
        let (option, after) = rest.split_at(if WITH_VALUE.contains(&flag.as_str()) { rest.len().min(2) } else { 1 });
        rest = after;
        // `/W4` is an option to `cl`, and a missing file to the others. Other words are files or libraries.
        let is_slash_option = flag.starts_with('/') && (is_msvc || !flag[1..].contains(['/', '.']));
        if FOR_LINKER.iter().any(|start| flag.starts_with(start)) {
            for_linker.push(option);
        } else if flag.starts_with('-') || is_slash_option {
            for_compiler.push(option);
        }
    }
    let mut refused = refused_among(&for_compiler, &|flags| env.supports(flags))?;
    refused.extend(refused_among(&for_linker, &|flags| env.linker_supports(flags))?);
    let list = |flags: &[String]| flags.iter().map(|flag| output::quoted(flag)).collect::<Vec<_>>().join(" ");
    Ok(match (&refused[..], flags) {
        ([], []) => Verdict::Accepts("no flags".to_owned()),
        ([], _) => Verdict::Accepts(list(flags)),
        _ => Verdict::Fails(format!("does not accept {}", list(&refused))),
    })
}

type Probe<'a> = &'a dyn Fn(&[String]) -> Result<bool, Error>;

/// The options that the tool will not take along with the others. One may need another, before or after it.
fn refused_among(options: &[&[String]], takes: Probe<'_>) -> Result<Vec<String>, Error> {
    if takes(&options.concat())? {
        return Ok(Vec::new());
    }
    let (mut accepted, mut left) = (Vec::new(), options.to_vec());
    for _pass in 0..2 {
        for option in std::mem::take(&mut left) {
            let with_it = [&accepted[..], option].concat();
            if takes(&with_it)? {
                accepted = with_it;
            } else {
                left.push(option);
            }
        }
    }
    Ok(left.concat())
}
