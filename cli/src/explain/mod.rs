//! `explain`: the decision table of an expression, worked out from its plan with no tool run.

mod row;
mod symbolic;
mod table;
#[cfg(test)]
mod tests;
mod tree;

use cc_expr_lang::plan::{Atom, Expr, Step};
use cc_expr_lang::Program;

use crate::output::{self, Failure};
use row::Row;

/// Independent rules multiply the rows. Past this many, a table for each rule reads better.
const MAX_ROWS_FOR_ALL_RULES: usize = 12;

/// Variables are evaluated where they are used, so a long chain of them takes a deep stack.
const STACK_BYTES: usize = 128 << 20;

/// A part of a program, with the definitions that it may use.
#[derive(Clone)]
struct Rule<'a> {
    steps: Vec<&'a [Step]>,
    expr: &'a Expr,
}

pub fn explain(program: &Program) -> Result<(), Failure> {
    let text = std::thread::scope(|scope| {
        let worker = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, || tables(program).map(|tables| table::render(&tables)));
        let worker = worker.map_err(|cause| Failure::error(format!("cannot start a thread: {cause}")))?;
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    output::styled(&text)
}

/// One table, or several whose results add up.
fn tables(program: &Program) -> Result<Vec<Vec<Row>>, Failure> {
    let whole = Rule { steps: Vec::new(), expr: &program.plan };
    let mut rules = Vec::new();
    split(whole.clone(), &mut rules, &mut 200);
    if rules.len() > 1 {
        if let Some(rows) = tree::rows(program, &whole, 16 * MAX_ROWS_FOR_ALL_RULES) {
            if rows.len() <= MAX_ROWS_FOR_ALL_RULES {
                return Ok(vec![rows]);
            }
        }
    } else {
        rules = vec![whole];
    }
    let too_many = || {
        let help = "split it into several rules, or try single cases with `cc-expr eval --env`";
        Failure::error(format!("one rule has too many cases to show\nhelp: {help}"))
    };
    rules.iter().map(|rule| tree::rows(program, rule, 4096).ok_or_else(too_many)).collect()
}

/// `splits_left` bounds the variables that are looked into: a list that is doubled again and again has no end of parts.
fn split<'a>(mut rule: Rule<'a>, rules: &mut Vec<Rule<'a>>, splits_left: &mut usize) {
    match rule.expr {
        Expr::Block(steps, result) => {
            rule.steps.push(steps);
            for step in steps.iter().filter(|step| step.vars.is_empty() && !symbolic::is_mere_check(&step.value)) {
                rules.push(Rule { expr: &step.value, ..rule.clone() });
            }
            split(Rule { expr: result, ..rule }, rules, splits_left);
        }
        Expr::List(_, parts, _) => {
            parts.iter().for_each(|part| split(Rule { expr: part, ..rule.clone() }, rules, splits_left))
        }
        Expr::Atom(Atom::Var(var)) => {
            let is_its = |step: &&Step| matches!(step.vars[..], [only] if only.id == var.id);
            match rule.steps.iter().copied().flatten().find(is_its) {
                Some(step) if matches!(step.value, Expr::List(..) | Expr::Block(..)) && *splits_left > 0 => {
                    *splits_left -= 1;
                    split(Rule { expr: &step.value, ..rule }, rules, splits_left);
                }
                _ => rules.push(rule),
            }
        }
        _ => rules.push(rule),
    }
}
