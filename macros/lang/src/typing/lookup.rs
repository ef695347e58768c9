//! `record[key]`, where the key may depend on the build.

use super::term::{Arg, Term, TEXT};
use super::types::{Fit, Type};
use super::{Checker, Role};
use crate::ops::Op;
use crate::plan::Comparison;
use crate::syntax::Node;
use crate::{abridge, Scalar, Span, Value};

impl Checker<'_> {
    /// The field, or else `default`, which is what follows `??`.
    ///
    /// With no default, a missing string or version is nil and a missing bool is false. Other types have no such value,
    /// so the build fails.
    pub(super) fn look_up(&mut self, record: &Arg, key: &Arg, default: Option<&Node>, span: Span) -> Term {
        let Some((names, values)) = self.fields_of(record, "`[...]`") else { return Term::Never };
        let key = self.key(key);
        if let (Some(Value::Text(name, _)), None) = (key.value(), default) {
            return self.field(record, name, span);
        }
        let mut ty = Type::Never;
        for value in &values {
            let Some(common) = self.common(&ty, &value.ty(), Fit::Loose, span).or(key.value().map(|_| Type::Never))
            else {
                let message = format!(
                    "this key depends on the build, but one field is {} and another {}",
                    ty.describe(),
                    value.ty().describe()
                );
                return self.mistake(span, &message, "give the fields one type");
            };
            ty = common;
        }
        let mut choice = self.choice(span);
        for (name, value) in names.all().iter().zip(&values) {
            let name = self.convert(Term::scalar(Value::text(name)), &key.ty(), span);
            if key.value().is_some() && key.value() != name.value() {
                continue;
            }
            let found = &mut |checker: &mut Self| match (default, value.scalar_type()) {
                (Some(default), Some(Scalar::MaybeText | Scalar::MaybeInt | Scalar::Version)) => {
                    checker.default(&Arg { term: value.clone(), span }, None, default)
                }
                _ => value.clone(),
            };
            self.arm(
                &mut choice,
                &mut |checker| checker.compare_scalars(Comparison::Equal, &key, &name, span),
                found,
                None,
            );
        }
        let written = format!("`{}`", abridge(self.report.sources.text(span)));
        let missing = &mut |checker: &mut Self| match (default, &ty) {
            (Some(default), _) => checker.eval(default, Role::Value),
            (_, Type::Scalar(Scalar::Text | Scalar::MaybeText | Scalar::Path)) => {
                Term::known(Value::Nil, Scalar::MaybeText.one())
            }
            (_, Type::Scalar(Scalar::Version)) => Term::scalar(Value::Nil),
            (_, Type::Scalar(Scalar::Bool)) => Term::bool(false),
            _ => checker.call(Op::Absent, &[Term::scalar(Value::text(&written))], super::term::BOOL, span),
        };
        self.otherwise(choice, missing, None)
    }

    /// `key in record`
    pub(super) fn has_key(&mut self, key: &Arg, names: &[String], span: Span) -> Term {
        let key = self.key(key);
        self.logic(true, names.len(), span, &mut |checker, index| {
            let name = checker.convert(Term::scalar(Value::text(&names[index])), &key.ty(), span);
            checker.compare_scalars(Comparison::Equal, &key, &name, span)
        })
    }

    /// A variable that is absent is the key of no field.
    fn key(&mut self, key: &Arg) -> Term {
        if key.term.scalar_type() == Some(Scalar::MaybeText) {
            return key.term.clone();
        }
        self.expect(key, TEXT, "a record's key")
    }
}
