//! The reference cases and recordings in `../shared`.

use std::fs;

use cc_expr::Env;
use cc_expr_tests::compiled::{interpreted, through_macro, Case, Outcome};
use cc_expr_tests::tools::{files_under, identify, Toolbox};
use cc_expr_tests::{lints, shared};
use serde_json::Value;

/// A macro names the line of its Rust file, which the interpreter does not have.
fn without_place(outcome: &Outcome, place: &str) -> Outcome {
    let without = |error: String| error.split_inclusive('\n').filter(|line| !line.starts_with(place)).collect();
    outcome.clone().map_err(without)
}

fn check_cases(name: &str, at_least: usize) {
    let text = fs::read_to_string(shared("cases").join(format!("{name}.jsonl"))).unwrap();
    let rows: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let field = |row: &Value, name: &str| row[name].as_str().unwrap().to_owned();
    let cases: Vec<_> =
        rows.iter().map(|row| Case { expression: field(row, "expr"), envs: vec![field(row, "env")] }).collect();
    assert!(cases.len() >= at_least);
    for ((row, case), compiled) in rows.iter().zip(&cases).zip(through_macro(&format!("conformance-{name}"), &cases)) {
        let outcome = interpreted(&case.expression, &case.envs[0]);
        let [compiled_outcome] = &compiled.outcomes[..] else { panic!("{row}") };
        assert_eq!(
            without_place(compiled_outcome, "  at src/main.rs:"),
            without_place(&outcome, "  at line "),
            "{row}"
        );
        match outcome {
            Ok(args) => assert_eq!(Value::from(args), row["args"], "{row}"),
            Err(error) => {
                assert!(row["error"].is_string(), "{row}: {error}");
                let needs_facts = ["is absent", "is not known"].iter().any(|phrase| error.contains(phrase))
                    || case.expression.contains("supports(");
                assert_eq!(compiled.is_compile_error, !needs_facts, "{row}: {error}");
            }
        }
        if let Some(lint) = row.get("lint") {
            assert_eq!(lints(&case.expression), Vec::from_iter(lint.as_str()), "{row}");
            assert_eq!(compiled.lints, Vec::from_iter(lint.as_str()), "{row}");
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn core_cases() {
    check_cases("core", 400);
}

#[test]
#[ignore = "needs ../shared"]
fn language_cases() {
    check_cases("language", 189);
}

#[test]
#[ignore = "needs ../shared"]
fn additions_cases() {
    check_cases("additions", 13);
}

/// Replays each recording. `normalise` turns its label into the text form.
fn check_recordings(folder: &str, at_least: usize, normalise: fn(&str) -> String) {
    let mut files = files_under(&shared(folder));
    files.retain(|file| !file.ends_with("LICENSE"));
    assert!(files.len() >= at_least);
    for file in files {
        let text = String::from_utf8_lossy(&fs::read(&file).unwrap()).into_owned();
        let label = text.lines().find_map(|line| line.strip_prefix("#expected:")).unwrap();
        let (stdout, stderr) = text.split_once("#stdout:\n").unwrap().1.split_once("#stderr:").unwrap();
        let toolbox = Toolbox::default();
        let tool = toolbox.replay("tool", stdout, stderr);
        let expected = normalise(label.trim());
        assert_eq!(identify(&Env::for_compiler([&tool])), expected, "{}", file.display());
        let linker = cc_expr_tests::env(&expected).linker().unwrap().map(|(tool, version)| format!("{tool}={version}"));
        assert_eq!(identify(&Env::for_linker([&tool])), linker.unwrap_or_default(), "{}", file.display());
    }
}

#[test]
#[ignore = "needs ../shared"]
fn field_recordings() {
    check_recordings("banners/field", 30, str::to_owned);
}

#[test]
#[ignore = "needs ../shared"]
fn please_cc_recordings() {
    check_recordings("banners/please_cc", 300, |label| {
        let tools = label.split('"').skip(1).step_by(2).map(|tool| {
            let (name, version) = tool.rsplit_once(' ').unwrap();
            let name = match name {
                "Apple Clang" => "aclang",
                "GNU ld" => "gnuld",
                "GNU gold" => "gold",
                "Apple ld" => "appleld",
                other => other,
            };
            format!("{}={version}", name.to_lowercase())
        });
        tools.collect::<Vec<_>>().join(" ")
    });
}
