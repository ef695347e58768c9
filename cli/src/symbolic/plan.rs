//! A call's plan, and what is learnt of it while it is evaluated.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use cc_expr_lang::facts::{Fact, Query};
use cc_expr_lang::plan::{Branch, Comparison, Expr, Step};
use cc_expr_lang::{Error, Span, Value};
use cc_expr_lint::region::{Region, Subject};

use super::symbol::Symbol;
use crate::rules::Call;

/// Something that a rule reads, and that the builds of a class may differ in.
#[derive(Clone, PartialEq)]
pub enum Origin {
    Fact(Fact),
    /// With whether all its arguments are known.
    Query(Query, bool),
    RustValue,
}

/// What lies behind a value that is not known.
#[derive(Default)]
pub struct Unknown {
    pub origins: Vec<Origin>,
    /// If it is the answer to a probe: that, and its arguments.
    pub probe: Option<(Query, Vec<Symbol>)>,
    /// If it says that one value equals a known one: the two.
    pub equality: Option<(Subject, Value)>,
}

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
    pub(super) definitions: Vec<Option<&'a Step>>,
    /// By subject.
    unknowns: RefCell<HashMap<Rc<String>, Unknown>>,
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
        Plan { call, definitions, unknowns: RefCell::default(), branches: RefCell::default() }
    }

    /// Reads or changes what is known of `subject`. `None` for a plain fact.
    pub fn unknown<T>(&self, subject: &Subject, act: impl FnOnce(&mut Unknown) -> T) -> Option<T> {
        let Subject::Other(expression) = subject else { return None };
        Some(act(self.unknowns.borrow_mut().entry(expression.clone()).or_default()))
    }

    pub fn probe(&self, subject: &Subject) -> Option<(Query, Vec<Symbol>)> {
        self.unknown(subject, |unknown| unknown.probe.clone())?
    }

    pub fn origins(&self, subject: &Subject) -> Vec<Origin> {
        match subject {
            Subject::Fact(fact) => vec![Origin::Fact(fact.clone())],
            _ => self.unknown(subject, |unknown| unknown.origins.clone()).unwrap_or_default(),
        }
    }

    /// Whether a condition that narrows the builds to `region` reads something that passes `test`.
    pub fn depends_on(&self, region: &Region, test: impl Fn(&Origin) -> bool) -> bool {
        region.values.iter().any(|values| self.origins(&values.subject).iter().any(&test))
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
