//! `eval` and `detect`.

use cc_expr_detect::{config_header, Env, Overrides};
use cc_expr_lang::setting::{self, Effect};
use cc_expr_lang::{Goal, Value};
use serde_json::json;

use crate::args::{self, Detect, Eval};
use crate::output::{self, Failure, Message, YELLOW};
use crate::rules::{Call, Records, Rules};

pub fn eval(options: &Eval) -> Result<(), Failure> {
    options.env.as_deref().map(|facts| given_env(facts, &[])).transpose()?;
    let all = options.source.rules(Records::Refused)?;
    if let Some(name) = &options.header {
        return header(name, &all, options);
    }
    for rules in all {
        rules.print_warnings();
        rules.notes.iter().for_each(|note| output::note(note));
        for call in &rules.calls {
            let lines =
                if call.program.input_is_used.contains(&true) { None } else { Some(result(call, &rules, options)?) };
            output::plain(&match (lines, call.title.as_str()) {
                (lines, "") if options.json => format!("{}\n", json!(lines)),
                (lines, title) if options.json => format!("{}\n", json!({"call": title, "result": lines})),
                (Some(lines), "") => one_a_line(&lines, "")?,
                (Some(lines), title) => format!("{title}\n{}", one_a_line(&lines, "  ")?),
                (None, title) => format!("{title}\n  (it depends on values from Rust; `explain` shows how)\n"),
            })?;
        }
    }
    Ok(())
}

fn warn(text: &str) {
    Message::new(text, "").print(YELLOW, "warning");
}

/// Prints the header that the rules call `name`.
fn header(name: &str, all: &[Rules], options: &Eval) -> Result<(), Failure> {
    let mut others = Vec::new();
    for rules in all {
        let can_run = |call: &&Call| call.program.goal == Goal::Build && !call.program.input_is_used.contains(&true);
        for call in rules.calls.iter().filter(can_run) {
            for setting in evaluate(call, rules, options)?.to_settings() {
                let Effect::ConfigHeader(header) = &setting.effect() else { continue };
                if header.name == name {
                    let text = config_header::text(header, &rules.folder().unwrap_or_default(), &warn)?;
                    return output::bytes(&text);
                }
                others.push(format!("`{}`", header.name));
            }
        }
    }
    let help = match others.is_empty() {
        true => "it needs a `config_header`, in a call that takes no value from Rust".to_owned(),
        false => format!("they write {}", others.join(", ")),
    };
    Err(Failure::usage(format!("the rules write no header `{name}` for this build"), help))
}

fn evaluate(call: &Call, rules: &Rules, options: &Eval) -> Result<Value, Failure> {
    let (program, features) = (&call.program, options.features.on(rules)?);
    let variables = rules.package.as_ref().map_or(&[][..], |package| &package.variables);
    let env = match &options.env {
        Some(facts) => {
            let unsaid = variables.iter().filter(|(name, _)| !facts.contains(&format!("env.{name}=")));
            let pair = |(name, value): &(String, String)| format!(" env.{name}='{}'", value.replace('\'', "''"));
            given_env(&(facts.clone() + &String::from_iter(unsaid.map(pair))), &features)?
        }
        None => {
            // As Cargo does for the build script. No other thread is running.
            if rules.package.is_some() {
                std::env::remove_var("CARGO_MANIFEST_LINKS");
            }
            variables.iter().for_each(|(name, value)| std::env::set_var(name, value));
            let (target, package_dir) = (options.target.clone(), rules.folder());
            args::compiler(
                options.cc.as_deref(),
                Overrides { target, features, package_dir, is_cpp: program.is_cpp, family: None },
            )?
        }
    };
    Ok(call.run(&env)?)
}

fn result(call: &Call, rules: &Rules, options: &Eval) -> Result<Vec<String>, Failure> {
    let chosen = evaluate(call, rules, options)?;
    Ok(match call.program.goal {
        Goal::Build => {
            let settings = chosen.to_settings();
            // Nothing is written, but a template is read as a build would read it.
            for setting in settings.iter().filter(|_| options.env.is_none()) {
                let Effect::ConfigHeader(header) = &setting.effect() else { continue };
                config_header::text(header, &rules.folder().unwrap_or_default(), &warn)?;
            }
            setting::lines(&settings)
        }
        Goal::Condition => vec![chosen.to_string()],
        _ => chosen.to_texts(),
    })
}

fn one_a_line(arguments: &[String], indent: &str) -> Result<String, Failure> {
    if let Some(argument) = arguments.iter().find(|argument| argument.contains(['\n', '\r'])) {
        let argument = cc_expr_lang::abridge(&output::quoted(argument));
        return Err(Failure::error(format!("{argument} holds a line break, so it would read as two"), "use `--json`"));
    }
    Ok(arguments.iter().map(|argument| format!("{indent}{argument}\n")).collect())
}

pub fn given_env(facts: &str, features: &[String]) -> Result<Env, Failure> {
    let features: String = features.iter().map(|name| format!("feature='{}' ", name.replace('\'', "''"))).collect();
    (features + facts).parse().map_err(|error: cc_expr_lang::Error| {
        Failure::Usage(Message { text: format!("in `--env`: {}", error.message()), ..Message::from(&error) })
    })
}

pub fn detect(options: &Detect) -> Result<(), Failure> {
    let env = match &options.ld {
        Some(linker) => Overrides::default().linker(args::command(linker)?),
        None => args::compiler(options.cc.as_deref(), Overrides::default())?,
    };
    let has_compiler = env.compiler()?.is_some();
    match env.linker() {
        // The compiler is worth knowing even when its linker is not there.
        Err(error) if has_compiler => Message::from(&error).print(YELLOW, "warning"),
        other => drop(other?),
    }
    output::plain(&format!("{env}\n"))
}
