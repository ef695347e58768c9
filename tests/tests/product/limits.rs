//! Inputs at and past each limit, in the interpreter and in the macro.

use cc_expr::ErrorKind;
use cc_expr_lang::abridge;
use cc_expr_tests::compiled::{interpreted, through_macro, Case};
use cc_expr_tests::{env, large, lints};

const FACTS: &str = "gcc=12.2.0 env.N=1 target.os=linux";

#[test]
fn the_interpreter_takes_what_is_within_them() {
    for (expression, count) in large::within_limits().into_iter().chain([(large::rules(5000), 6000)]) {
        let args = interpreted(&expression, FACTS).unwrap_or_else(|error| panic!("{}: {error}", abridge(&expression)));
        assert_eq!(args.len(), count, "{}", abridge(&expression));
        lints(&expression);
    }
}

#[test]
fn the_interpreter_names_the_one_that_is_passed() {
    for (expression, limit) in large::past_limits() {
        let error = cc_expr::evaluate(&expression, &env(FACTS)).expect_err(&abridge(&expression));
        let text = error.to_string();
        assert!(error.kind() == ErrorKind::Limit && text.contains(limit), "{}: {text}", abridge(&expression));
        assert!(text.len() < 700, "{text}");
    }
}

fn macro_agrees(package: &str, expressions: Vec<String>) {
    let cases: Vec<_> =
        expressions.into_iter().map(|expression| Case { expression, envs: vec![FACTS.to_owned()] }).collect();
    for (case, compiled) in cases.iter().zip(through_macro(package, &cases)) {
        assert!(compiled.outcomes == [interpreted(&case.expression, FACTS)], "{}", abridge(&case.expression));
    }
}

#[test]
fn the_macro_takes_what_is_within_them() {
    macro_agrees("within-limits", large::within_limits().into_iter().map(|(expression, _)| expression).collect());
}

#[test]
fn the_macro_names_the_one_that_is_passed() {
    let package = std::env::var("LIMITS_PACKAGE").unwrap_or_else(|_| "past-limits".to_owned());
    macro_agrees(&package, large::past_limits().into_iter().map(|(expression, _)| expression).collect());
}

/// Runs those two tests again, and the compilers that they start, with little memory to write to.
#[test]
#[cfg(target_os = "linux")]
fn passing_one_takes_less_than_a_gibibyte() {
    let mut command = std::process::Command::new("sh");
    command
        .args(["-c", "ulimit -d 1048576 && exec \"$0\" --test-threads=1 that_is_passed"])
        .arg(std::env::current_exe().unwrap());
    let output = cc_expr_tests::package::succeed(command.env("LIMITS_PACKAGE", "capped"));
    assert!(output.contains("2 passed"), "{output}");
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for flood in ["typo\n", "‘a’ ", "1 1\n", "@", "gcc + 1\n"] {
        let error = interpreted(&flood.repeat(100_000), FACTS).unwrap_err();
        assert!(error.matches("error: ").count() < 20 && error.len() < 10_000, "{flood}");
    }
}
