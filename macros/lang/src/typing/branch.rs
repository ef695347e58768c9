//! Whatever evaluates one part and not another: `? :`, `??`, `&&` and `||`.

use super::emit::Reach;
use super::term::{Arg, Term, BOOL, TEXT};
use super::types::{Fit, Type};
use super::{Checker, Role};
use crate::plan::{Expr, Site, Step};
use crate::syntax::Node;
use crate::{Scalar, Span};

type Part<'p, 'a> = &'p mut dyn FnMut(&mut Checker<'a>) -> Term;

/// A conditional, while its arms are checked.
pub struct Choice {
    pub conditions: Vec<Expr>,
    /// One for each condition, and then the one that is taken otherwise.
    pub outcomes: Vec<Outcome>,
    /// `None` once the branches have been found to differ.
    pub ty: Option<Type>,
    /// Closures from here on were made in a branch.
    pub first_closure: usize,
    /// The probes in the branches so far. They stand before what follows, but not before the other branches.
    pub probes: Vec<Span>,
    pub span: Span,
}

pub struct Outcome {
    pub steps: Vec<Step>,
    pub result: Arg,
    pub site: Option<Site>,
}

impl<'a> Checker<'a> {
    pub(super) fn choice(&self, span: Span) -> Choice {
        let first_closure = self.scopes.closures();
        Choice {
            conditions: Vec::new(),
            outcomes: Vec::new(),
            ty: Some(Type::Never),
            first_closure,
            probes: Vec::new(),
            span,
        }
    }

    /// Adds an arm. `written` is the place of a body that the user wrote.
    pub(super) fn arm(&mut self, choice: &mut Choice, test: Part<'_, 'a>, body: Part<'_, 'a>, written: Option<Span>) {
        let span = written.unwrap_or(choice.span);
        let is_first = choice.outcomes.is_empty();
        let is_settled = choice.outcomes.len() > choice.conditions.len();
        let reach = if is_settled { Reach::Dead } else { Reach::Maybe };
        let condition = self.lazy_condition((!is_first).then_some(reach), test, span);
        let known = condition.known().map(crate::Value::as_bool);
        let is_dead = is_settled || known == Some(false);
        let probes_before = self.rules.probes.len();
        let (term, steps) = if is_first && known == Some(true) {
            self.mark_taken(written);
            (body(self), Vec::new())
        } else {
            let outer = self.open(if is_dead { Reach::Dead } else { Reach::Maybe }, span);
            (body(self), self.close(outer))
        };
        choice.probes.append(&mut self.rules.probes.split_off(probes_before.min(self.rules.probes.len())));
        if let Some(so_far) = choice.ty.take() {
            choice.ty = self.common(&so_far, &term.ty(), Fit::Loose, span);
            if choice.ty.is_none() {
                let (this, earlier) = (term.ty().describe(), so_far.describe());
                let message = format!("this branch is {this}, but an earlier one is {earlier}");
                self.mistake(span, &message, "give the branches one type; an f-string turns a number into text");
            }
        }
        if is_dead {
            return;
        }
        // A last branch that only fails, or gives nothing, is a safeguard and may well be out of reach.
        let is_empty = term.value().is_some_and(|value| *value == crate::Value::texts(&[]));
        let is_safeguard = known.is_some() && (term.is_never() || is_empty);
        let in_function = self.scopes.outermost_call().is_some();
        let site = written.filter(|_| !is_safeguard).map(|span| Site { span, in_function });
        choice.outcomes.push(Outcome { steps, result: Arg { term, span }, site });
        if known.is_none() {
            choice.conditions.push(condition);
        }
    }

    /// Adds the last branch, and gives the value of the whole.
    pub(super) fn otherwise(&mut self, mut choice: Choice, body: Part<'_, 'a>, written: Option<Span>) -> Term {
        self.arm(&mut choice, &mut |_| Term::bool(true), body, written);
        self.rules.probes.append(&mut choice.probes);
        self.conclude(choice)
    }

    /// A condition with its steps, which go in a block of their own if it has a `reach`.
    fn lazy_condition(&mut self, reach: Option<Reach>, test: Part<'_, 'a>, span: Span) -> Expr {
        let outer = reach.map(|reach| self.open(reach, span));
        let term = test(self);
        let mut condition = term.to_expr(BOOL, span);
        if term.is_never() {
            // Not a constant, so that what follows a broken condition is neither certain nor dead.
            condition = Expr::Not(Box::new(condition));
        }
        Expr::block(outer.map(|outer| self.close(outer)).unwrap_or_default(), condition)
    }

    fn mark_taken(&mut self, written: Option<Span>) {
        if let Some(span) = written {
            self.taken.resize(self.report.sources.end() + 1, false);
            self.taken[span.start] = true;
        }
    }

    pub(super) fn conditional(&mut self, arms: &[(Node, Node)], last: Option<&Node>, role: Role, span: Span) -> Term {
        let mut choice = self.choice(span);
        for (condition, body) in arms {
            let test: Part = &mut |checker| checker.eval(condition, Role::Condition);
            self.arm(&mut choice, test, &mut |checker| checker.eval(body, role), Some(body.span));
        }
        match last {
            Some(last) => self.otherwise(choice, &mut |checker| checker.eval(last, role), Some(last.span)),
            None => self.otherwise_nothing(choice, role),
        }
    }

    pub(super) fn otherwise_nothing(&mut self, choice: Choice, role: Role) -> Term {
        let span = choice.span;
        if role == Role::Condition {
            return self.mistake(span, "this condition has no `:` branch", "add one, or write `a && b`");
        }
        self.otherwise(choice, &mut |checker| checker.cast(Term::empty_list(), role, span), None)
    }

    /// `left ?? right`. `written` is the left side, for a hint.
    pub(super) fn default(&mut self, left: &Arg, written: Option<&Node>, right: &Node) -> Term {
        let span = left.span.to(right.span);
        let scalar = left.term.scalar_type();
        if !matches!(scalar, Some(Scalar::Version | Scalar::MaybeText | Scalar::MaybeInt)) {
            if !left.term.is_never() {
                let message = format!("this is {}, which is never absent", left.term.ty().describe());
                self.mistake(left.span, &message, &self.default_hint(written, right));
            }
            let outer = self.open(Reach::Dead, span);
            self.eval(right, Role::Value);
            self.close(outer);
            return Term::Never;
        }
        let mut choice = self.choice(span);
        let present: Part = &mut |checker| match scalar {
            Some(Scalar::MaybeText) => checker.convert(left.term.clone(), &Type::of(TEXT), left.span),
            _ => checker.required_int(left.clone()).term,
        };
        self.arm(&mut choice, &mut |checker| checker.is_present(&left.term, left.span), present, None);
        self.otherwise(choice, &mut |checker| checker.eval(right, Role::Value), None)
    }

    /// `||` if `deciding` is true, else `&&`, over so many conditions.
    pub(super) fn logic(
        &mut self,
        deciding: bool,
        count: usize,
        span: Span,
        operand: &mut dyn FnMut(&mut Self, usize) -> Term,
    ) -> Term {
        let (mut pending, mut is_decided) = (Vec::new(), false);
        for index in 0..count {
            let reach = if is_decided { Some(Reach::Dead) } else { (!pending.is_empty()).then_some(Reach::Maybe) };
            let condition = self.lazy_condition(reach, &mut |checker| operand(checker, index), span);
            let known = condition.known().map(crate::Value::as_bool);
            if is_decided || known == Some(!deciding) {
                continue;
            }
            is_decided = known.is_some();
            if !is_decided || !pending.is_empty() {
                pending.push(condition);
            }
        }
        match pending.pop() {
            None => Term::bool(is_decided == deciding),
            Some(Expr::Atom(only)) if pending.is_empty() => Term::Atom(only),
            Some(last) => {
                pending.push(last);
                self.define(if deciding { Expr::Any(pending) } else { Expr::All(pending) }, BOOL)
            }
        }
    }
}
