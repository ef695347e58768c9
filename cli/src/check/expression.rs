//! `check` on an expression: asks each installed compiler about the flags that the rules choose for it.

use std::collections::HashSet;

use cc_expr_core::compiler_args::{self, Dialect, Role};
use cc_expr_detect::{Env, Overrides};
use cc_expr_lang::{Error, ErrorKind, Goal, Value};

use crate::installed;
use crate::options::{self, Check};
use crate::output::{self, Failure, GREEN, RED, YELLOW};
use crate::rules::Rules;

enum Verdict {
    Accepts(String),
    Skipped(String),
    Fails(String),
}

pub fn check(rules: &Rules, options: &Check) -> Result<(), Failure> {
    rules.print_warnings();
    let (features, is_cpp) = (options.features.on(rules)?, rules.calls.iter().any(|call| call.program.is_cpp));
    let is_given = !options.cc.is_empty();
    let commands = if is_given { options.cc.clone() } else { installed::compilers() };
    if commands.is_empty() {
        return Err(Failure::error("there is no compiler on `PATH`\nhelp: name one with `--cc`".to_owned()));
    }
    let (mut seen, mut failures, mut is_heard) = (HashSet::new(), 0, true);
    for name in &commands {
        let command = options::command(name)?;
        let own_target = command.words.iter().find_map(installed::target_of);
        let target = options.target.first().cloned().or(own_target.clone());
        let env = Overrides { target, features: features.clone(), is_cpp, ..Overrides::default() }.compiler(command);
        let identity = env.compiler().ok().flatten().map(|(tool, version)| format!(" ({tool} {version})"));
        // One compiler often has several names.
        if !is_given && identity.is_some() && !seen.insert((identity.clone(), own_target)) {
            continue;
        }
        let (style, word, detail) = match verdict(rules, &env, is_given) {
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

/// The flags of every field, or of every file. Two fields are taken to be for one command.
fn flags(rules: &Rules, env: &Env) -> Result<Vec<String>, Error> {
    let mut flags = Vec::new();
    for call in rules.calls.iter().filter(|call| call.program.goal != Goal::Condition) {
        for chosen in call.run(env)?.as_list() {
            match chosen {
                Value::Setting(setting, _) => flags.extend_from_slice(setting.flags()),
                flag => flags.push(flag.as_text().to_owned()),
            }
        }
    }
    Ok(flags)
}

fn verdict(rules: &Rules, env: &Env, is_given: bool) -> Verdict {
    let outcome = env.compiler().and_then(|_| flags(rules, env)).and_then(|flags| judge(&flags, env));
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
    let dialect = if env.like_msvc()? { Dialect::Cl } else { Dialect::Gnu };
    let (mut for_compiler, mut for_linker) = (Vec::new(), Vec::new());
    for argument in compiler_args::read(&Vec::from_iter(flags.iter().map(Into::into)), dialect) {
        let mut words = Vec::new();
        argument.spell(&mut words);
        let option = Vec::from_iter(words.iter().map(|word| word.to_string_lossy().into_owned()));
        match argument.role {
            // `/W4` is an option to `cl`, and a missing file to the others. Other words are files or libraries.
            Role::Input if compiler_args::read_one(&option[0], Dialect::Cl).role == Role::Input => {}
            _ if argument.is_for_link() => for_linker.push(option),
            _ => for_compiler.push(option),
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
fn refused_among(options: &[Vec<String>], takes: Probe<'_>) -> Result<Vec<String>, Error> {
    if takes(&options.concat())? {
        return Ok(Vec::new());
    }
    let (mut accepted, mut left) = (Vec::new(), options.to_vec());
    for _pass in 0..2 {
        for option in std::mem::take(&mut left) {
            let with_it = [&accepted[..], &option].concat();
            if takes(&with_it)? {
                accepted = with_it;
            } else {
                left.push(option);
            }
        }
    }
    Ok(left.concat())
}
