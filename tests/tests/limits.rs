//! Inputs at and past each limit, in the interpreter and in the macro.

use cc_expr::ErrorKind;
use cc_expr_lang::abridge;
use cc_expr_tests::compiled::{interpreted, through_macro, Case};
use cc_expr_tests::{env, large, lints};

const FACTS: &str = "gcc=12.2.0 env.N=1 target.os=linux";

#[test]
fn the_interpreter_takes_what_is_within_them() {
    for (expression, count) in large::within_limits().into_iter().chain([(large::rules(5000), 6002)]) {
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

#[test]
fn the_macro_agrees() {
    let expressions = large::within_limits().into_iter().map(|(expression, _)| expression);
    let expressions = expressions.chain(large::past_limits().into_iter().map(|(expression, _)| expression));
    let name = format!("limits{}", std::env::var("CC_EXPR_TEST_SUFFIX").unwrap_or_default());
    let cases: Vec<_> = expressions.map(|expression| Case { expression, envs: vec![FACTS.to_owned()] }).collect();
    for (case, compiled) in cases.iter().zip(through_macro(&name, &cases)) {
        assert!(compiled.outcomes == [interpreted(&case.expression, FACTS)], "{}", abridge(&case.expression));
    }
}

/// Runs the tests above again, and the compilers that they start, with little memory to write to.
#[test]
#[cfg(target_os = "linux")]
fn all_under_a_cap_of_one_gibibyte() {
    let mut command = std::process::Command::new("sh");
    command
        .args(["-c", "ulimit -d 1048576 && exec \"$0\" --test-threads=1 the_"])
        .arg(std::env::current_exe().unwrap());
    let output = cc_expr_tests::package::succeed(command.env("CC_EXPR_TEST_SUFFIX", "-capped"));
    assert!(output.contains("3 passed"), "{output}");
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for flood in ["typo\n", "‘a’ ", "1 1\n", "@", "gcc + 1\n"] {
        let error = interpreted(&flood.repeat(100_000), FACTS).unwrap_err();
        assert!(error.matches("error: ").count() < 20 && error.len() < 10_000, "{flood}");
    }
}
