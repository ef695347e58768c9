//! Building lists. A list within a list is spliced in.

use super::term::{Arg, Term};
use super::types::{Fit, Type};
use super::{Checker, Role};
use crate::plan::{Atom, Expr};
use crate::syntax::Node;
use crate::{limits, ops, Scalar, Span, Value};

/// A longer list with items that depend on the build becomes one variable, so that each use does not repeat them.
pub const MAX_LOOSE_ITEMS: usize = 64;

impl Checker<'_> {
    pub(super) fn list_literal(&mut self, items: &[Node], role: Role, span: Span) -> Term {
        let mut parts = Vec::new();
        self.begin_rules();
        for item in items {
            let term = self.eval(item, role);
            self.note_rule(&term, role == Role::Result);
            parts.push(Arg { term, span: item.span });
        }
        self.end_rules();
        let list = self.list(&parts, span);
        if parts.is_empty() {
            return self.cast(list, role, span);
        }
        list
    }

    /// The list of `parts`, each an item or a list.
    pub(super) fn list(&mut self, parts: &[Arg], span: Span) -> Term {
        let mut item = Type::Never;
        for part in parts {
            let ty = part.term.ty();
            let Some(common) = self.common(&item, ty.item(), Fit::Loose, part.span) else {
                let message = format!("this is {}, but an earlier item is {}", ty.describe(), item.describe());
                return self.mistake(part.span, &message, "a list holds one type; use a tuple or a record to mix them");
            };
            item = common;
        }
        let (mut pieces, mut items) = (Vec::new(), Vec::new());
        for part in parts {
            let wanted = if part.term.is_list() { item.clone().list() } else { item.clone() };
            let term = self.convert(part.term.clone(), &wanted, part.span);
            if term.is_never() || parts.len() == 1 && term.is_list() {
                return term;
            }
            if !term.is_list() {
                items.push(term);
            } else if let Some(mut more) = self.parts(&term, part.span) {
                items.append(&mut more);
            } else {
                pieces.push(self.list_of(&item, std::mem::take(&mut items), span));
                pieces.push(term);
            }
            if let Err(error) = limits::check_list(items.len()) {
                return self.halt(span, error);
            }
        }
        let rest = self.list_of(&item, items, span);
        match item {
            Type::Scalar(scalar) if !pieces.is_empty() => {
                pieces.push(rest);
                self.concatenate(scalar, &pieces, span)
            }
            _ => rest,
        }
    }

    fn concatenate(&mut self, scalar: Scalar, lists: &[Term], span: Span) -> Term {
        let mut parts = Vec::new();
        for list in lists {
            if !matches!(list.value(), Some(Value::List(items)) if items.is_empty()) {
                parts.push(list.to_expr(scalar.list(), span));
            }
        }
        self.define(Expr::List(scalar, parts, span), scalar.list())
    }

    /// The list of `items`, none a list, each of type `item`.
    pub(super) fn list_of(&mut self, item: &Type, items: Vec<Term>, span: Span) -> Term {
        let Type::Scalar(scalar) = *item else { return self.group(item.clone().list(), items, span) };
        let mut values = Vec::new();
        for item in &items {
            let Term::Atom(Atom::Known(value, _)) = item else { continue };
            if let Err(error) = ops::push(&self.budget, &mut values, value.clone()) {
                return self.halt(span, error);
            }
        }
        if values.len() == items.len() {
            return Term::known(Value::from(values), scalar.list());
        }
        let is_long = items.len() > MAX_LOOSE_ITEMS;
        let list = self.group(item.clone().list(), items, span);
        if is_long && !list.is_never() {
            return self.define(list.to_expr(scalar.list(), span), scalar.list());
        }
        list
    }
}
