//! `match`.

use super::emit::Reach;
use super::term::{Arg, Term};
use super::types::Type;
use super::{Checker, Role};
use crate::plan::Comparison;
use crate::syntax::{Arm, Case, Form, Node};
use crate::{Scalar, Span, Value};

/// How a `match` on `true` and `false` is typed when its arms are single flags.
///
/// With no `_` it once always gave a list, as other such matches do. A text that compiles that way keeps its meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BoolMatch {
    List,
    OneValue,
}

impl Checker<'_> {
    pub(super) fn match_(&mut self, subject: &Node, arms: &[Arm], role: Role, span: Span) -> Term {
        let mut subject = self.arg(subject);
        if let Some(ty) = unmatchable(&subject.term.ty()) {
            let message =
                format!("`match` takes a string, an int, a bool or a tuple of them, but this is {}", ty.describe());
            subject.term = self.mistake(subject.span, &message, "choose with `? :`, as in `gcc >= 13 ? 'a' : 'b'`");
        }
        let mut rows = Vec::new();
        for arm in arms {
            rows.push(vec![&arm.case]);
        }
        let covers_all = self.covers_all(rows, span);
        let mut choice = self.choice(span);
        for (index, arm) in arms.iter().enumerate() {
            let body = &mut |checker: &mut Self| checker.eval(&arm.body, role);
            let is_flags_by_bool = role == Role::Value
                && subject.term.scalar_type().is_some()
                && !matches!(arm.case, Case::Any)
                && choice.ty.as_ref().is_some_and(Type::is_text);
            if index + 1 == arms.len() && covers_all {
                self.has_bool_match |= is_flags_by_bool;
                if !is_flags_by_bool || self.bool_match == BoolMatch::OneValue {
                    // Nothing else is left, so the test is only checked.
                    let outer = self.open(Reach::Dead, span);
                    self.test(&arm.case, &subject, span);
                    self.close(outer);
                    return self.otherwise(choice, body, Some(arm.body.span));
                }
            }
            self.arm(&mut choice, &mut |checker| checker.test(&arm.case, &subject, span), body, Some(arm.body.span));
        }
        if role == Role::Condition || choice.ty.as_ref().is_some_and(|ty| !ty.is_flags()) {
            let help =
                "add `_ => ...`; only a `match` whose arms are flags, or that covers every value, may leave it out";
            return self.mistake(span, "this `match` has no `_` arm", help);
        }
        self.otherwise_nothing(choice, role)
    }

    /// Whether `subject` fits `case`.
    fn test(&mut self, case: &Case, subject: &Arg, span: Span) -> Term {
        match case {
            Case::Any => Term::bool(true),
            Case::Value(node) => {
                let value = self.arg(node);
                self.compare(Comparison::Equal, subject, &value, value.span)
            }
            Case::Either(cases) => {
                self.logic(true, cases.len(), span, &mut |checker, index| checker.test(&cases[index], subject, span))
            }
            Case::Tuple(cases, place) => match (&subject.term, subject.term.ty()) {
                (Term::Never, _) => Term::Never,
                (Term::Group(group), Type::Tuple(_)) if group.parts.len() == cases.len() => {
                    self.logic(false, cases.len(), span, &mut |checker, index| {
                        checker.test(&cases[index], &Arg { term: group.parts[index].clone(), span: subject.span }, span)
                    })
                }
                (_, ty) => {
                    let message = format!("this pattern takes a tuple of {}, but gets {}", cases.len(), ty.describe());
                    self.mistake(*place, &message, "write one value, or `_`, for each part of what is matched")
                }
            },
        }
    }

    /// Whether every value fits one of `rows`. A row is the cases that are still to be tested, the next one last.
    fn covers_all(&mut self, mut waiting: Vec<Vec<&Case>>, span: Span) -> bool {
        let (mut rows, mut width) = (Vec::new(), 0);
        while let Some(mut row) = waiting.pop() {
            if !self.touch(1 + row.len(), span) {
                return false;
            }
            match row.pop() {
                None => return true,
                Some(Case::Either(cases)) => {
                    for case in cases {
                        let mut row = row.clone();
                        row.push(case);
                        waiting.push(row);
                    }
                }
                Some(case) => {
                    width = if let Case::Tuple(parts, _) = case { parts.len() } else { width };
                    rows.push((case, row));
                }
            }
        }
        if rows.is_empty() || self.depth >= super::MAX_DEPTH {
            return false;
        }
        let is_about_bool = rows.iter().any(|(case, _)| bool_of(case).is_some());
        self.depth += 1;
        let covers = [true, false][..1 + usize::from(is_about_bool)].iter().all(|value| {
            let mut rest = Vec::new();
            for (case, row) in &rows {
                let mut row = row.clone();
                match case {
                    Case::Tuple(parts, _) if parts.len() == width => parts.iter().rev().for_each(|part| row.push(part)),
                    Case::Any => (0..width).for_each(|_| row.push(case)),
                    _ if width == 0 && bool_of(case) == Some(*value) => {}
                    _ => continue,
                }
                rest.push(row);
            }
            self.covers_all(rest, span)
        });
        self.depth -= 1;
        covers
    }
}

fn bool_of(case: &Case) -> Option<bool> {
    let Case::Value(Node { form: Form::Literal(Value::Bool(value)), .. }) = case else { return None };
    Some(*value)
}

/// The type, or the part of it, that `match` cannot take.
fn unmatchable(ty: &Type) -> Option<&Type> {
    match ty {
        Type::Never
        | Type::Scalar(Scalar::Text | Scalar::MaybeText | Scalar::Int | Scalar::MaybeInt | Scalar::Bool) => None,
        Type::Tuple(parts) => parts.iter().find_map(unmatchable),
        _ => Some(ty),
    }
}
