//! `check` on an expression: asks each installed compiler about the flags that the rules choose for it.

use std::collections::HashSet;

use cc_expr_core::compiler_args::{self, Dialect, Role};
use cc_expr_detect::{Env, Overrides};
use cc_expr_lang::{Error, ErrorKind, Goal, Value};

use crate::args::{self, Check};
use crate::output::{self, Failure};
use crate::report::builds::{CompilerOutcome, CompilerResult};
use crate::report::Report;
use crate::rules::Rules;
use crate::tools::compilers;

pub fn check(rules: &Rules, options: &Check) -> Result<Report, Failure> {
    rules.print_warnings();
    let (features, is_cpp) = (options.features.on(rules)?, rules.calls.iter().any(|call| call.program.is_cpp));
    let is_given = !options.cc.is_empty();
    let commands = if is_given { options.cc.clone() } else { compilers::all() };
    if commands.is_empty() {
        return Err(Failure::error("there is no compiler on `PATH`", "name one with `--cc`"));
    }
    let (mut seen, mut report) = (HashSet::new(), Report::complete());
    for name in &commands {
        let command = args::command(name)?;
        let own_target = command.words.iter().find_map(compilers::target_of);
        let target = options.target.first().cloned().or(own_target.clone());
        let env = Overrides { target, features: features.clone(), is_cpp, ..Overrides::default() }.compiler(command);
        let identity = env.compiler().ok().flatten().map(|(tool, version)| format!(" ({tool} {version})"));
        // One compiler often has several names.
        if !is_given && identity.is_some() && !seen.insert((identity.clone(), own_target)) {
            continue;
        }
        let compiler = format!("{name}{}", identity.unwrap_or_default());
        report.compilers.push(CompilerResult { compiler, outcome: outcome(rules, &env, is_given) });
    }
    Ok(report)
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

fn outcome(rules: &Rules, env: &Env, is_given: bool) -> CompilerOutcome {
    let outcome = env.compiler().and_then(|_| flags(rules, env)).and_then(|flags| try_flags(&flags, env));
    outcome.unwrap_or_else(|error| {
        let headline = error.message().lines().next().unwrap_or_default().to_owned();
        match error.kind() {
            ErrorKind::Failed => CompilerOutcome::Skipped(format!("the rules do not support it: {headline}")),
            // That a compiler which happens to be installed is broken says nothing about the rules.
            ErrorKind::Tool if !is_given => CompilerOutcome::Skipped(headline),
            _ => CompilerOutcome::Fails(error.to_string()),
        }
    })
}

fn try_flags(flags: &[String], env: &Env) -> Result<CompilerOutcome, Error> {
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
    let mut rejected = rejected_among(&for_compiler, &|flags| env.supports(flags))?;
    rejected.extend(rejected_among(&for_linker, &|flags| env.linker_supports(flags))?);
    let list = |flags: &[String]| flags.iter().map(|flag| output::quoted(flag)).collect::<Vec<_>>().join(" ");
    Ok(match (&rejected[..], flags) {
        ([], []) => CompilerOutcome::Accepts("no flags".to_owned()),
        ([], _) => CompilerOutcome::Accepts(list(flags)),
        _ => CompilerOutcome::Fails(format!("does not accept {}", list(&rejected))),
    })
}

type Probe<'a> = &'a dyn Fn(&[String]) -> Result<bool, Error>;

/// The options that the tool will not take along with the others. One may need another, before or after it.
fn rejected_among(options: &[Vec<String>], takes: Probe<'_>) -> Result<Vec<String>, Error> {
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
