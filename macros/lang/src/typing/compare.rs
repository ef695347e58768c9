//! Comparisons and `in`.

use super::list::MAX_LOOSE_ITEMS;
use super::term::{Arg, Term, BOOL, FLOAT, TEXT};
use super::types::{Fit, Type};
use super::Checker;
use crate::facts::{Fact, Property};
use crate::ops::Op;
use crate::plan::{Atom, Comparison, Expr};
use crate::{abridge, CfgCheck, Scalar, Span, Value};

impl Checker<'_> {
    pub(super) fn compare(&mut self, comparison: Comparison, left: &Arg, right: &Arg, span: Span) -> Term {
        if left.term.is_never() || right.term.is_never() {
            return Term::Never;
        }
        if let Some([left, right]) = self.as_floats(left, right) {
            return self.compare_scalars(comparison, &left, &right, span);
        }
        if let Some(help) = Self::opt_level_hint(comparison, &left.term, &right.term) {
            return self.mistake(span, "cannot compare `profile.opt_level` with an int", &help);
        }
        let Some(mut ty) = self.comparable(&left.term.ty(), &right.term.ty(), right, span) else { return Term::Never };
        match ty {
            _ if comparison.is_equality() => {}
            Type::Scalar(Scalar::Text | Scalar::MaybeText) => ty = Type::of(TEXT),
            Type::Scalar(Scalar::Int | Scalar::MaybeInt | Scalar::Version) => {}
            _ => {
                let message = format!("`{}` cannot order {}", comparison.symbol(), ty.describe());
                return self.mistake(span, &message, "numbers, versions and strings have an order; use `==` or `!=`");
            }
        }
        let (left, right) =
            (self.convert(left.term.clone(), &ty, left.span), self.convert(right.term.clone(), &ty, right.span));
        if matches!(ty, Type::Scalar(_)) {
            return self.compare_scalars(comparison, &left, &right, span);
        }
        let equal = self.equal(&left, &right, span);
        if comparison == Comparison::Equal {
            return equal;
        }
        self.not(equal)
    }

    fn comparable(&mut self, a: &Type, b: &Type, right: &Arg, span: Span) -> Option<Type> {
        let common = self.common(a, b, Fit::Comparable, span);
        if common.is_none() {
            let written = self.report.sources.text(right.span);
            let help = match (a, b) {
                (Type::Scalar(Scalar::Version | Scalar::Int), Type::Scalar(Scalar::Text))
                    if right.term.value().is_some() =>
                {
                    format!("drop the quotes: `{}`", abridge(written.trim_matches(&['\'', '"'][..])))
                }
                (Type::Scalar(Scalar::Text | Scalar::MaybeText), Type::Scalar(Scalar::Version | Scalar::Int)) => {
                    "compare with a string in quotes, or convert with `int(...)` or `version(...)`".to_owned()
                }
                (Type::List(_), Type::Scalar(_)) | (Type::Scalar(_), Type::List(_)) => {
                    "write `item in list`".to_owned()
                }
                _ => {
                    "both sides need one type; convert with `int`, `float`, `version`, `path` or an f-string".to_owned()
                }
            };
            self.mistake(span, &format!("cannot compare {} with {}", a.describe(), b.describe()), &help);
        }
        common
    }

    /// Both as floats, if one is a float and the other a number.
    pub(super) fn as_floats(&mut self, left: &Arg, right: &Arg) -> Option<[Term; 2]> {
        let mut float = |int: &Arg| self.call(Op::IntToFloat, std::slice::from_ref(&int.term), FLOAT, int.span);
        match (left.term.scalar_type()?, right.term.scalar_type()?) {
            (Scalar::Float, Scalar::Float) => Some([left.term.clone(), right.term.clone()]),
            (Scalar::Float, Scalar::Int) => Some([left.term.clone(), float(right)]),
            (Scalar::Int, Scalar::Float) => Some([float(left), right.term.clone()]),
            _ => None,
        }
    }

    /// `left` and `right` are scalars of one type.
    pub(super) fn compare_scalars(&mut self, comparison: Comparison, left: &Term, right: &Term, span: Span) -> Term {
        let (Term::Atom(left), Term::Atom(right)) = (left, right) else { return Term::Never };
        if let (Some(left), Some(right)) = (left.known(), right.known()) {
            let length = |value: &Value| value.as_maybe_text().map_or(0, str::len);
            self.step(length(left).min(length(right)) / 1024, span);
            return Term::bool(comparison.holds(left, right));
        }
        // With the constant on the right, lints and `explain` have one shape to look for.
        if left.known().is_some() {
            return self.compare_scalars(
                comparison.mirrored(),
                &Term::Atom(right.clone()),
                &Term::Atom(left.clone()),
                span,
            );
        }
        if comparison.is_equality() {
            self.note_cfg(left, right.known(), span);
        }
        let operands = Box::new([Expr::Atom(left.clone()), Expr::Atom(right.clone())]);
        self.define(Expr::Compare(comparison, operands, span), BOOL)
    }

    fn note_cfg(&mut self, fact: &Atom, value: Option<&Value>, span: Span) {
        if let (Atom::Fact(Fact::Property(property)), Some(value)) = (fact, value) {
            // A host is one of the targets.
            let like = match property {
                Property::HostOs => Property::TargetOs,
                Property::HostArch => Property::TargetArch,
                other => *other,
            };
            self.check_cfg(like.row().cfg, value, span);
        }
    }

    pub(super) fn check_cfg(&mut self, key: &'static str, value: &Value, mut span: Span) {
        if let Value::Text(_, written) = value {
            span = if *written == Span::NOWHERE { span } else { *written };
        }
        let value = value.as_maybe_text().map_or_else(|| value.to_string(), str::to_owned);
        if !key.is_empty() && self.step(value.len() / 32, Span::NOWHERE) {
            self.cfg_checks.push(CfgCheck { key, value, span });
        }
    }

    /// `left` and `right` are of one type.
    pub(super) fn equal(&mut self, left: &Term, right: &Term, span: Span) -> Term {
        let (ty, right_ty) = (left.ty(), right.ty());
        match &ty {
            Type::Never => return Term::Never,
            Type::Function => return self.mistake(span, "functions cannot be compared", "compare what they return"),
            Type::Scalar(_) => return self.compare_scalars(Comparison::Equal, left, right, span),
            _ if ty.kind().is_some() => return self.call(Op::SameItems, &[left.clone(), right.clone()], BOOL, span),
            _ => {}
        }
        let (Some(left), Some(right)) = (self.parts(left, span), self.parts(right, span)) else { return Term::Never };
        if left.len() != right.len() || self.is_halted {
            return Term::bool(false);
        }
        self.logic(false, left.len(), span, &mut |checker, index| {
            checker.equal(&left[index], &right[ty.position_in(index, &right_ty).unwrap_or(index)], span)
        })
    }

    /// `part in whole`
    pub(super) fn contains(&mut self, part: &Arg, whole: &Arg, span: Span) -> Term {
        match whole.term.ty() {
            Type::Never => Term::Never,
            _ if part.term.is_never() => Term::Never,
            Type::List(item) => self.list_contains(part, whole, &item, span),
            Type::Record(names, _) => self.has_key(part, names.all(), span),
            ty if ty.is_text() => {
                let arguments = [self.expect(whole, TEXT, "`in`"), self.expect(part, TEXT, "`in` a string")];
                self.call(Op::Contains, &arguments, BOOL, span)
            }
            other => {
                let message = format!("`in` takes a list, a string or a record, but this is {}", other.describe());
                self.mistake(whole.span, &message, "write the choices as a list: `x in ['a', 'b']`")
            }
        }
    }

    fn list_contains(&mut self, part: &Arg, list: &Arg, item: &Type, span: Span) -> Term {
        if part.term.is_list() {
            return self.mistake(part.span, "`in` looks for one item, but this is a list", "test each item, with `&&`");
        }
        let Some(item) = self.comparable(&part.term.ty(), item, list, span) else { return Term::Never };
        if let Term::Atom(fact) = &list.term {
            self.note_cfg(fact, part.term.value(), span);
        }
        let wanted = self.convert(part.term.clone(), &item, part.span);
        let list = self.convert(list.term.clone(), &item.clone().list(), list.span);
        // As a run of `==`, a short list needs no allocation, and lints and rustc can see its items.
        match self.parts(&list, span) {
            Some(items) if items.len() <= MAX_LOOSE_ITEMS || item.kind().is_none() => {
                self.logic(true, items.len(), span, &mut |checker, index| checker.equal(&wanted, &items[index], span))
            }
            _ => {
                let wanted = self.list_of(&item, vec![wanted], span);
                self.call(Op::Overlaps, &[list, wanted], BOOL, span)
            }
        }
    }

    /// `list - unwanted`
    pub(super) fn without(&mut self, list: &Arg, unwanted: &Arg, span: Span) -> Term {
        let Some(ty) = self.common(&list.term.ty(), &unwanted.term.ty(), Fit::Loose, span) else {
            let message = format!("cannot take {} from {}", unwanted.term.ty().describe(), list.term.ty().describe());
            return self.mistake(span, &message, "both lists need items of one type");
        };
        let lists =
            [self.convert(list.term.clone(), &ty, list.span), self.convert(unwanted.term.clone(), &ty, unwanted.span)];
        if let Some(kind) = ty.kind() {
            return self.call(Op::Without, &lists, kind, span);
        }
        let (Some(items), Some(unwanted)) = (self.parts(&lists[0], span), self.parts(&lists[1], span)) else {
            return Term::Never;
        };
        let mut kept = Vec::new();
        for item in items {
            let found = self
                .logic(true, unwanted.len(), span, &mut |checker, index| checker.equal(&item, &unwanted[index], span));
            match found.value().map(Value::as_bool) {
                Some(true) => {}
                Some(false) if !self.is_halted => kept.push(item),
                _ => return self.unknown_length(span),
            }
        }
        self.list_of(ty.item(), kept, span)
    }
}
