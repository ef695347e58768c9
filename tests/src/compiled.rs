//! Putting many expressions through the real macro.

use std::fmt::Write;

use cc_expr_lang::{compile, Options, Text};

use crate::package::{self, Package};

/// What an expression gives: its arguments, or its error's text.
pub type Outcome = Result<Vec<String>, String>;

pub struct Case {
    pub expression: String,
    pub envs: Vec<String>,
}

pub struct Compiled {
    /// One for each of the case's environments.
    pub outcomes: Vec<Outcome>,
    pub is_compile_error: bool,
    pub lints: Vec<String>,
}

pub fn interpreted(expression: &str, env: &str) -> Outcome {
    let outcome = cc_expr::evaluate(expression, &crate::env(env));
    outcome.map(|args| args.into_iter().collect()).map_err(|error| error.to_string())
}

const MAIN: &str = r#"
fn show(index: usize, envs: &[&str], case: fn(&cc_expr::Env) -> Result<cc_expr::Args, cc_expr::Error>) {
    for env in envs {
        let (tag, parts) = match case(&env.parse().unwrap()) {
            Ok(args) => ("ok", args.into_iter().collect()),
            Err(error) => ("error", vec![error.to_string()]),
        };
        print!("{index}\x1f{tag}{}\x1e", parts.iter().map(|part| format!("\x1f{part}")).collect::<String>());
    }
}
"#;

/// Compiles the cases in one package and runs them, and has rustc refuse the invalid ones in another.
pub fn through_macro(name: &str, cases: &[Case]) -> Vec<Compiled> {
    let mut results: Vec<_> = cases
        .iter()
        .map(|case| {
            let is_compile_error = compile(Text::Inline(case.expression.clone()), Options::default()).is_err();
            Compiled { outcomes: Vec::new(), is_compile_error, lints: Vec::new() }
        })
        .collect();

    let refused = write_package(&format!("{name}-refused"), cases, &results, true);
    let mut errors = vec![Vec::new(); cases.len()];
    for (index, level, message) in diagnostics(&refused) {
        assert_eq!(level, "error", "{message}");
        errors[index].push(message);
    }
    for (index, result) in results.iter_mut().enumerate().filter(|(_, result)| result.is_compile_error) {
        assert!(!errors[index].is_empty(), "rustc took {}", cases[index].expression);
        result.outcomes = vec![Err(errors[index].join("\n\nerror: ")); cases[index].envs.len()];
    }

    let accepted = write_package(name, cases, &results, false);
    for (index, level, message) in diagnostics(&accepted) {
        let lint = message.strip_prefix("use of deprecated constant `").and_then(|rest| rest.split('`').next());
        let lint = lint.unwrap_or_else(|| panic!("{level} in the code for {}: {message}", cases[index].expression));
        results[index].lints.push(lint.rsplit("::").next().unwrap().to_owned());
    }
    for record in package::succeed(&mut accepted.cargo("run")).split_terminator('\x1e') {
        let mut fields = record.split('\x1f').map(str::to_owned);
        let (index, tag) = (fields.next().unwrap().parse::<usize>().unwrap(), fields.next().unwrap());
        results[index].outcomes.push(if tag == "ok" { Ok(fields.collect()) } else { Err(fields.collect()) });
    }
    results
}

/// Case `n` stands on line `n + 2`.
fn write_package(name: &str, cases: &[Case], results: &[Compiled], refused: bool) -> Package {
    let (mut source, mut calls) =
        ("#![allow(unexpected_cfgs, dead_code)] #![forbid(unsafe_code)]\n".to_owned(), String::new());
    for (index, case) in cases.iter().enumerate() {
        if results[index].is_compile_error == refused {
            let signature = format!("fn case{index}(env: &cc_expr::Env) -> Result<cc_expr::Args, cc_expr::Error>");
            write!(source, "{signature} {{ cc_expr::try_cc_args!(env, {:?}) }}", case.expression).unwrap();
            writeln!(calls, "show({index}, &{:?}, case{index});", case.envs).unwrap();
        }
        source.push('\n');
    }
    let package = Package::new(name, "dependencies");
    package.write("src/main.rs", format!("{source}{MAIN}fn main() {{\n{calls}}}\n"));
    package
}

fn diagnostics(package: &Package) -> Vec<(usize, String, String)> {
    let output = package.cargo("build --message-format=json").output().unwrap();
    let mut found = Vec::new();
    for line in package::text(&output.stdout).lines() {
        let message = &serde_json::from_str::<serde_json::Value>(line).unwrap()["message"];
        let mut span = &message["spans"][0];
        while span["expansion"].is_object() {
            span = &span["expansion"]["span"];
        }
        if let Some(line) = span["line_start"].as_u64() {
            let field = |name: &str| message[name].as_str().unwrap().to_owned();
            found.push((line as usize - 2, field("level"), field("message")));
        }
    }
    found
}
