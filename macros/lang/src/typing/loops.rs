//! `for` and `fold`: unrolled over a list of known length, else left in the plan as a loop.

use super::emit::Reach;
use super::merge::{Constants, Merge};
use super::term::{Arg, Term};
use super::types::{Fit, Type};
use super::{Checker, Role};
use crate::plan::{Atom, Expr, Loop, Var};
use crate::syntax::{Node, Pattern};
use crate::{Kind, Span, Value};

type Round<'r, 'a> = &'r mut dyn FnMut(&mut Checker<'a>, Term) -> Term;

impl<'a> Checker<'a> {
    pub(super) fn for_(&mut self, pattern: &Pattern, list: &Node, body: &Node, role: Role, span: Span) -> Term {
        let list = self.arg(list);
        let round = &mut |checker: &mut Self, item: Term| {
            let outer = checker.scopes.open_within();
            checker.bind(pattern, item);
            let term = checker.eval(body, role);
            checker.scopes.close(outer);
            term
        };
        let items = match self.items(&list, "`for`") {
            Items::Pending(atom) => return self.pending_loop(atom, round, span),
            Items::Known(items) if !items.is_empty() => items,
            none => {
                let outer = self.open(Reach::Dead, span);
                let item = self.any_item(&list.term);
                let ty = round(self, item).ty();
                self.close(outer);
                return if matches!(none, Items::Broken) {
                    Term::Never
                } else {
                    self.list_of(ty.item(), Vec::new(), span)
                };
            }
        };
        self.begin_rules();
        let term = self.unroll(items, &list, round, role, body.span, span);
        self.end_rules();
        term
    }

    fn unroll(
        &mut self,
        items: Vec<Term>,
        list: &Arg,
        round: Round<'_, 'a>,
        role: Role,
        body: Span,
        span: Span,
    ) -> Term {
        let mut parts = Vec::new();
        for item in items {
            let term = round(self, item);
            self.note_rule(&term, role == Role::Result);
            // One round tells the type, and that is all that dead code is checked for.
            if let (Reach::Dead, true, Some(kind)) = (self.plan.reach, list.term.is_list(), term.ty().kind()) {
                return Term::Atom(Atom::Var(self.plan.var(kind.scalar.list())));
            }
            if term.is_never() {
                return term;
            }
            parts.push(Arg { term, span: body });
        }
        self.list(&parts, span)
    }

    /// What a loop visits. For a record, that is its pairs of name and value.
    fn items(&mut self, list: &Arg, user: &str) -> Items {
        match (&list.term, list.term.ty()) {
            (_, Type::Never) => Items::Broken,
            (Term::Atom(atom), Type::List(_)) if atom.known().is_none() => Items::Pending(atom.clone()),
            (_, Type::List(_)) => Items::Known(self.parts(&list.term, list.span).unwrap_or_default()),
            (Term::Group(group), Type::Record(names, _)) => {
                let mut pairs = Vec::new();
                for (index, name) in names.all().iter().enumerate() {
                    if !self.step(name.len() / 128, list.span) {
                        return Items::Broken;
                    }
                    pairs
                        .push(self.tuple(vec![Term::scalar(Value::text(name)), group.parts[index].clone()], list.span));
                }
                Items::Known(pairs)
            }
            (_, ty) => {
                let help = "put it in a list, `[x]`; `range(from, below)` counts, and `words(text)` splits";
                self.mistake(
                    list.span,
                    &format!("{user} takes a list or a record, but this is {}", ty.describe()),
                    help,
                );
                Items::Broken
            }
        }
    }

    /// A stand-in for the items of an empty list, to check a loop's body with.
    fn any_item(&mut self, list: &Term) -> Term {
        match list.ty().kind() {
            Some(kind) if kind.is_list => Term::Atom(Atom::Var(self.plan.var(kind.scalar.one()))),
            _ => Term::Never,
        }
    }

    fn item_of(&mut self, list: &Atom) -> Var {
        let item = self.plan.var(list.kind().scalar.one());
        self.plan.inherit_nil(item, &Expr::Atom(list.clone()));
        item
    }

    /// Converts each item of a list that depends on the build.
    pub(super) fn convert_items(&mut self, list: &Term, item: &Type, span: Span) -> Term {
        let Term::Atom(list) = list else { return Term::Never };
        self.pending_loop(list.clone(), &mut |checker, each| checker.convert(each, item, span), span)
    }

    fn pending_loop(&mut self, list: Atom, round: Round<'_, 'a>, span: Span) -> Term {
        let item = self.item_of(&list);
        let outer = self.open(Reach::Maybe, span);
        let term = round(self, Term::Atom(Atom::Var(item)));
        let steps = self.close(outer);
        let ty = term.ty();
        let gives_nothing = matches!(ty.item(), Type::Never);
        let Some(kind) = ty.kind().or(gives_nothing.then_some(super::term::FLAGS)) else {
            return self.unknown_length(span);
        };
        let body = Expr::block(steps, term.to_expr(kind, span));
        let each = Loop { item, list: Expr::Atom(list), steps: body.size(), body, span };
        let result = Expr::List(kind.scalar, vec![Expr::For(Box::new(each))], span);
        if gives_nothing {
            self.plan.push(Vec::new(), result);
            return Term::empty_list();
        }
        self.define(result, Kind { is_list: true, ..kind })
    }

    pub(super) fn fold(&mut self, list: &Arg, start: &Arg, function: &Arg, span: Span) -> Term {
        if !matches!(function.term, Term::Function(_) | Term::Never) {
            let message = format!("`fold` takes a function last, but this is {}", function.term.ty().describe());
            return self.mistake(function.span, &message, "write `fold(list, start, |so_far, item| ...)`");
        }
        let round = &mut |checker: &mut Self, so_far: Term, item: Term| {
            let arguments = [Arg { term: so_far, span: start.span }, Arg { term: item, span: list.span }];
            checker.invoke(function, &arguments, span)
        };
        match self.items(list, "`fold`") {
            Items::Broken => Term::Never,
            Items::Pending(list) => self.pending_fold(list, start, round, span).unwrap_or(Term::Never),
            Items::Known(items) => {
                let mut so_far = start.term.clone();
                for item in items {
                    let ty = so_far.ty();
                    so_far = round(self, so_far, item);
                    if self.is_halted || self.fold_type(&ty, &so_far, span).is_none() {
                        return Term::Never;
                    }
                }
                so_far
            }
        }
    }

    fn fold_type(&mut self, so_far: &Type, next: &Term, span: Span) -> Option<Type> {
        let common = self.common(so_far, &next.ty(), Fit::Loose, span);
        if common.is_none() {
            let message =
                format!("this `fold` starts with {}, but goes on with {}", so_far.describe(), next.ty().describe());
            self.mistake(span, &message, "make the function return the type of the start, as in `0f` for floats");
        }
        common
    }

    fn pending_fold(
        &mut self,
        list: Atom,
        start: &Arg,
        round: &mut dyn FnMut(&mut Self, Term, Term) -> Term,
        span: Span,
    ) -> Option<Term> {
        let item = self.item_of(&list);
        let first_closure = self.scopes.closures();
        let mut start = start.term.clone();
        // A round may widen the type, as when `[]` gets its first string. Then start again with the wider one.
        loop {
            let ty = start.ty();
            let mut entry = Merge::new(1, Constants::BecomeVariables, first_closure, span);
            let so_far = self.merge(std::slice::from_ref(&start), &ty, &mut entry);
            let outer = self.open(Reach::Maybe, span);
            let next = round(self, so_far.clone(), Term::Atom(Atom::Var(item)));
            let wider = self.fold_type(&ty, &next, span);
            let next = wider.as_ref().map(|wider| self.convert(next, wider, span));
            let steps = self.close(outer);
            let (wider, next) = (wider?, next?);
            start = self.convert(start, &wider, span);
            if self.is_halted || start.is_never() {
                return None;
            }
            if !self.is_same(&start.ty(), &ty, span) {
                continue;
            }
            let mut exit = Merge::new(2, Constants::BecomeVariables, first_closure, span);
            let result = self.merge(&[so_far, next], &wider, &mut exit);
            let body = Expr::block(steps, exit.take_value(1));
            let each = Loop { item, list: Expr::Atom(list), steps: body.size(), body, span };
            let start = Box::new(entry.take_value(0));
            self.plan.push(exit.vars, Expr::Fold(entry.vars, start, Box::new(each)));
            return Some(result);
        }
    }

    /// Whether two types that have one in common are the very same.
    fn is_same(&mut self, a: &Type, b: &Type, span: Span) -> bool {
        match (a, b) {
            (Type::Scalar(a), Type::Scalar(b)) => a == b,
            (Type::List(a), Type::List(b)) => self.is_same(a, b, span),
            (Type::Tuple(left), Type::Tuple(right)) | (Type::Record(_, left), Type::Record(_, right)) => {
                self.touch(left.len(), span)
                    && (0..left.len())
                        .all(|index| self.is_same(&left[index], &right[a.position_in(index, b).unwrap_or(index)], span))
            }
            _ => matches!((a, b), (Type::Never, Type::Never) | (Type::Function, Type::Function)),
        }
    }
}

enum Items {
    Known(Vec<Term>),
    Pending(Atom),
    Broken,
}
