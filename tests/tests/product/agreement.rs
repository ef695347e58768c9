//! Compiled macro output and the interpreter agree, on results and on the text of errors.

use cc_expr::ErrorKind;
use cc_expr_tests::compiled::{interpreted, through_macro, Case};
use cc_expr_tests::{env, generate};

#[test]
fn on_generated_programs() {
    let envs: Vec<_> = generate::ENVS.iter().map(|env| (*env).to_owned()).collect();
    let cases: Vec<_> = (0..500).map(|seed| Case { expression: generate::program(seed), envs: envs.clone() }).collect();
    let (mut results, mut run_time_errors, mut compile_errors) = (0, 0, 0);
    for (case, compiled) in cases.iter().zip(through_macro("agreement", &cases)) {
        for (index, facts) in envs.iter().enumerate() {
            assert_eq!(compiled.outcomes[index], interpreted(&case.expression, facts), "{}\n{facts}", case.expression);
            match cc_expr::evaluate(&case.expression, &env(facts)) {
                Ok(_) => results += 1,
                Err(error) => {
                    let is_well_typed = matches!(
                        error.kind(),
                        ErrorKind::Value | ErrorKind::Failed | ErrorKind::MissingFact | ErrorKind::Limit
                    );
                    assert!(is_well_typed, "{}\n{error}", case.expression);
                    *(if compiled.is_compile_error { &mut compile_errors } else { &mut run_time_errors }) += 1;
                }
            }
        }
    }
    println!("{results} results, {run_time_errors} errors at run time, {compile_errors} at compile time");
    assert!(results > 800 && run_time_errors > 100 && compile_errors > 10);
}
