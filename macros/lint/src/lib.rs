//! Warnings about rules that are valid and probably wrong. None may fire on sound code, so in doubt each is silent.
//!
//! Only the macros and the program use this crate, and it compiles while rustc makes the front end's code. Depend on
//! [`cc-expr`](https://docs.rs/cc-expr): nothing here is a stable interface.

mod builds;
mod compiler_for_target;
mod conditions;
mod findings;
mod flags;
mod misspelling;
pub mod region;
mod retired;
mod support;
pub mod table;
mod values;

use cc_expr_lang::{compile_and, Error, Options, Program, Text};
use findings::Findings;
pub use flags::{awaits_value, written_flags, WrittenFlag};
pub use retired::successor_of;

/// [`cc_expr_lang::compile`], with the warnings of every lint.
pub fn compile(text: Text, options: Options) -> Result<Program, Vec<Error>> {
    compile_and(text, options, lint)
}

fn lint(program: &mut Program) {
    let mut findings = Findings::new(&program.sources, &program.notes.allowed);
    for noted in &program.notes.warnings {
        findings.add(noted.lint, noted.span, &noted.message, &noted.help);
    }
    let table = table::Table::new(table::MEASURED);
    let mut suspects = Vec::new();
    let has_measured_flags = flags::lint(program, &table, &mut findings, &mut suspects);
    let mut walk = conditions::Walk::over(program, &mut findings, !suspects.is_empty());
    for suspect in &suspects {
        support::report_misspelt(suspect, &mut walk);
    }
    if has_measured_flags {
        support::lint(program, &table, &mut walk);
    }
    walk.report_unreached();
    program.cfg_checks.retain(|check| !findings.is_silenced(cc_expr_lang::Lint::UnknownValue, check.span));
    program.warnings.append(&mut findings.found);
}
