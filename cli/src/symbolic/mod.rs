//! Evaluating a plan for a whole class of builds at once. `explain` and `check` are both built on it.

mod assumed;
mod operations;
mod symbol;
mod walk;
pub mod wording;

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

pub use assumed::{Assumed, Features, Target};
use cc_expr_lang::facts::Query;
use cc_expr_lang::plan::{Branch, Comparison, Expr, Step};
use cc_expr_lang::{Error, Span, Value};
use cc_expr_lint::region::{Region, Subject};
pub use symbol::Symbol;
pub use walk::{is_mere_check, Walk};

use crate::rules::Call;

/// `subject comparison value`
#[derive(Clone, PartialEq)]
pub struct Question(pub Subject, pub Comparison, pub Value);

/// Why an evaluation has no value.
pub enum Stop {
    /// The builds of the class differ in this.
    Ask(Question),
    Error(Error, Span),
    TooLarge,
}

/// A call's plan, with an index of its variables.
pub struct Plan<'a> {
    pub call: &'a Call,
    definitions: Vec<Option<&'a Step>>,
    /// The probes that have been met, by the names that they have as subjects, each with its known arguments.
    pub probes: RefCell<HashMap<String, (Query, Vec<String>)>>,
    /// For each list of configure checks that has been met, by the same name: what it chooses among.
    pub candidates: RefCell<HashMap<String, (Query, Vec<Symbol>)>>,
    /// By offset: each branch whose choice some build has come to, and whether any took it.
    pub branches: RefCell<BTreeMap<usize, (Span, bool)>>,
}

impl<'a> Plan<'a> {
    pub fn new(call: &'a Call) -> Self {
        fn index<'a>(expr: &'a Expr, definitions: &mut [Option<&'a Step>]) {
            if let Expr::Block(steps, _) = expr {
                steps.iter().for_each(|step| step.vars.iter().for_each(|var| definitions[var.id] = Some(step)));
            }
            expr.for_each_part(&mut |part| index(part, definitions));
        }
        let mut definitions = vec![None; call.program.variables];
        index(&call.program.plan, &mut definitions);
        Plan {
            call,
            definitions,
            probes: RefCell::default(),
            candidates: RefCell::default(),
            branches: RefCell::default(),
        }
    }

    pub fn meet(&self, branch: &Branch, is_taken: bool) {
        if let Some(site) = branch.site {
            self.branches.borrow_mut().entry(site.span.start).or_insert((site.span, false)).1 |= is_taken;
        }
    }

    /// What gives a variable its value, and its position should that give several.
    pub fn definition(&self, id: usize) -> Option<(&'a Expr, usize)> {
        let step = self.definitions[id]?;
        Some((&step.value, step.vars.iter().position(|var| var.id == id)?))
    }
}

/// Splits `region` until `evaluate` asks no more, and visits each part. False if it stopped after `most` evaluations.
pub fn for_each_case<T>(
    region: &Region,
    most: usize,
    evaluate: &dyn Fn(&Region) -> Result<T, Stop>,
    visit: &mut dyn FnMut(Region, Result<T, (Error, Span)>),
) -> bool {
    let (mut waiting, mut is_complete) = (vec![region.clone()], true);
    for _ in 0..most {
        let Some(region) = waiting.pop() else { break };
        match evaluate(&region) {
            Ok(value) => visit(region, Ok(value)),
            Err(Stop::Error(error, span)) => visit(region, Err((error, span))),
            Err(Stop::TooLarge) => is_complete = false,
            Err(Stop::Ask(Question(subject, comparison, value))) => {
                waiting.extend(region.split(&subject, comparison, &value).into_iter().rev().map(|(part, _)| part));
            }
        }
    }
    is_complete && waiting.is_empty()
}
