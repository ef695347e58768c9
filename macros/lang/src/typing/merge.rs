//! Making one term of the terms of several branches. A tuple or a record becomes a variable for each of its leaves.

use super::branch::Choice;
use super::emit::Reach;
use super::term::{Callee, Term};
use super::types::Type;
use super::Checker;
use crate::plan::{Atom, Branch, Expr, Var};
use crate::Span;

/// The variables that stand for a merged term, and what each branch assigns to them.
pub struct Merge {
    pub vars: Vec<Var>,
    values: Vec<Vec<Expr>>,
    constants: Constants,
    first_closure: usize,
    span: Span,
}

/// What becomes of a leaf that is the same constant in every branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Constants {
    Stay,
    /// For a loop's state, which the next round may change.
    BecomeVariables,
}

impl Merge {
    pub fn new(branches: usize, constants: Constants, first_closure: usize, span: Span) -> Self {
        let mut values = Vec::new();
        for _ in 0..branches {
            values.push(Vec::new());
        }
        Merge { vars: Vec::new(), values, constants, first_closure, span }
    }

    pub fn take_value(&mut self, branch: usize) -> Expr {
        let mut values = std::mem::take(&mut self.values[branch]);
        if values.len() == 1 {
            return values.remove(0);
        }
        Expr::Several(values)
    }
}

impl Checker<'_> {
    pub(super) fn conclude(&mut self, mut choice: Choice) -> Term {
        let Some(ty) = choice.ty else { return Term::Never };
        if choice.conditions.is_empty() {
            let only = choice.outcomes.remove(0).result;
            return self.convert(only.term, &ty, only.span);
        }
        let mut terms = Vec::new();
        for outcome in &mut choice.outcomes {
            let outer = self.open(Reach::Maybe, choice.span);
            self.plan.steps.append(&mut outcome.steps);
            terms.push(self.convert(outcome.result.term.clone(), &ty, outcome.result.span));
            outcome.steps = self.close(outer);
        }
        let mut merge = Merge::new(terms.len(), Constants::Stay, choice.first_closure, choice.span);
        let term = self.merge(&terms, &ty, &mut merge);
        let mut arms = Vec::with_capacity(choice.conditions.len());
        let mut conditions = choice.conditions.into_iter();
        for outcome in choice.outcomes {
            let value = Expr::block(outcome.steps, merge.take_value(arms.len()));
            let branch = Branch { value, site: outcome.site };
            let Some(condition) = conditions.next() else {
                self.plan.push(merge.vars, Expr::If(arms, Box::new(branch)));
                break;
            };
            arms.push((condition, branch));
        }
        term
    }

    /// `terms` are all of type `ty`.
    pub(super) fn merge(&mut self, terms: &[Term], ty: &Type, merge: &mut Merge) -> Term {
        let Some(first) = terms.iter().find(|term| !term.is_never()) else { return Term::Never };
        if !self.touch(terms.len(), merge.span) {
            return Term::Never;
        }
        let all = |same: &dyn Fn(&Term) -> bool| terms.iter().all(|term| term.is_never() || same(term));
        if let Some(kind) = ty.kind() {
            if merge.constants == Constants::Stay
                && first.value().is_some()
                && all(&|term| term.value() == first.value())
            {
                // Equal paths may differ in their locks, and equal versions and floats in their text.
                if matches!(kind.scalar, crate::Scalar::Text | crate::Scalar::Int | crate::Scalar::Bool) {
                    return first.clone();
                }
            }
            for (branch, term) in terms.iter().enumerate() {
                merge.values[branch].push(term.to_expr(kind, merge.span));
            }
            let var = self.plan.var(kind);
            merge.vars.push(var);
            return Term::Atom(Atom::Var(var));
        }
        let Term::Group(model) = first else {
            // A closure made in a branch may hold variables that exist only there.
            let escapes = matches!(first, Term::Function(Callee::Closure(index)) if *index >= merge.first_closure);
            if !escapes && all(&|term| matches!((term, first), (Term::Function(a), Term::Function(b)) if a == b)) {
                return first.clone();
            }
            return self.not_known(merge.span, "the function to call", "put the condition inside one function");
        };
        if !all(&|term| matches!(term, Term::Group(group) if group.parts.len() == model.parts.len())) {
            return self.unknown_length(merge.span);
        }
        let mut parts = Vec::new();
        for index in 0..model.parts.len() {
            let mut column = Vec::new();
            for term in terms {
                column.push(match term {
                    Term::Group(group) => group.parts[model.ty.position_in(index, &group.ty).unwrap_or(index)].clone(),
                    _ => Term::Never,
                });
            }
            parts.push(self.merge(&column, ty.part(model.ty.position_in(index, ty).unwrap_or(index)), merge));
        }
        match ty {
            Type::List(_) => self.group(ty.clone(), parts, merge.span),
            _ => self.shaped(&model.ty, parts, merge.span),
        }
    }

    pub(super) fn unknown_length(&mut self, span: Span) -> Term {
        let help = "keep every item, and test the condition where the items are turned into flags";
        self.not_known(span, "the length of a list of records, tuples or functions", help)
    }
}
