//! `eval` and `detect`.

use cc_expr_env::{Env, Overrides, Reader};
use cc_expr_lang::{setting, Goal};

use crate::options::{self, Detect, Eval};
use crate::output::{self, Failure, YELLOW};

pub fn eval(options: &Eval) -> Result<(), Failure> {
    let given = options.env.as_deref().map(|facts| given_env(facts, &options.build.features())).transpose()?;
    let program = options.source.compile()?;
    let env = match given {
        Some(env) => env,
        None => options::compiler(options.cc.as_deref(), options.build.overrides(&program))?,
    };
    let mut arguments = Reader(&env).run(&program)?;
    if program.goal == Goal::Build {
        arguments = setting::lines(&mut arguments.iter().map(String::as_str));
    }
    if options.json {
        return output::plain(&format!("{}\n", serde_json::Value::from(arguments)));
    }
    if let Some(argument) = arguments.iter().find(|argument| argument.contains(['\n', '\r'])) {
        let argument = cc_expr_lang::abridge(&output::quoted(argument));
        return Err(Failure::error(format!(
            "{argument} holds a line break, so it would read as two\nhelp: use `--json`"
        )));
    }
    output::plain(&arguments.into_iter().map(|argument| argument + "\n").collect::<String>())
}

fn given_env(facts: &str, features: &[String]) -> Result<Env, Failure> {
    let features: String = features.iter().map(|name| format!("feature='{}' ", name.replace('\'', "''"))).collect();
    (features + facts).parse().map_err(|error| Failure::Usage(format!("in `--env`: {error}")))
}

pub fn detect(options: &Detect) -> Result<(), Failure> {
    let env = match &options.ld {
        Some(linker) => Overrides::default().linker(options::command(linker)?),
        None => options::compiler(options.cc.as_deref(), Overrides::default())?,
    };
    let has_compiler = env.compiler()?.is_some();
    match env.linker() {
        // The compiler is worth knowing even when its linker is not there.
        Err(error) if has_compiler => output::diagnostic(YELLOW, "warning", &error.to_string()),
        other => drop(other?),
    }
    output::plain(&format!("{env}\n"))
}
