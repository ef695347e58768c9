//! Tuples and records, and taking a part of one or of a list.

use std::rc::Rc;

use super::emit::Reach;
use super::term::{Arg, Callee, Term, INT, TEXT};
use super::types::{Fit, Type};
use super::{Checker, Role};
use crate::facts::Query;
use crate::ops::{self, Op};
use crate::plan::Comparison;
use crate::syntax::{Builtin, Entry, Node, Suffix};
use crate::Names;
use crate::{abridge, suggest, Span};

#[derive(Default)]
struct Fields {
    names: Names,
    values: Vec<Term>,
    is_broken: bool,
}

impl Checker<'_> {
    pub(super) fn tuple_literal(&mut self, items: &[Node], span: Span) -> Term {
        let mut parts = Vec::new();
        for item in items {
            parts.push(self.eval(item, Role::Value));
        }
        self.tuple(parts, span)
    }

    pub(super) fn tuple(&mut self, parts: Vec<Term>, span: Span) -> Term {
        self.shaped(&Type::Never, parts, span)
    }

    pub(super) fn record_literal(&mut self, entries: &[Entry], span: Span) -> Term {
        let mut fields = Fields::default();
        for entry in entries {
            match entry {
                Entry::Field(name, value) => {
                    let value = self.arg(value);
                    self.set(&mut fields, name, value);
                }
                Entry::Spread(base) => {
                    let base = self.arg(base);
                    let Some((names, values)) = self.fields_of(&base, "`..`") else {
                        fields.is_broken = true;
                        continue;
                    };
                    for (index, term) in values.into_iter().enumerate() {
                        self.set(&mut fields, &names.all()[index], Arg { term, span: base.span });
                    }
                }
            }
        }
        self.record(fields, span)
    }

    /// `record(pairs)`
    pub(super) fn record_of_pairs(&mut self, pairs: &Arg, span: Span) -> Term {
        let ty = pairs.term.ty();
        let has_pairs = matches!(ty.item(), Type::Never) || matches!(ty.item(), Type::Tuple(parts) if parts.len() == 2);
        if !pairs.term.is_list() || !has_pairs {
            let message = format!("`record` takes a list of pairs, but this is {}", ty.describe());
            return self.mistake(pairs.span, &message, "write `record([('name', value)])`");
        }
        let mut fields = Fields::default();
        for pair in &self.parts(&pairs.term, span).unwrap_or_default() {
            let Term::Group(pair) = pair else { return Term::Never };
            let key = Arg { term: pair.parts[0].clone(), span: pairs.span };
            let Some(key) = self.known_text(&key, "a record's key") else { return Term::Never };
            self.set(&mut fields, &key, Arg { term: pair.parts[1].clone(), span: pairs.span });
        }
        self.record(fields, span)
    }

    fn set(&mut self, fields: &mut Fields, name: &str, value: Arg) {
        if !self.step(1 + name.len() / 32, value.span) {
            return;
        }
        let position = fields.names.add(name);
        let Some(old) = fields.values.get(position).map(Term::ty) else { return fields.values.push(value.term) };
        let new = value.term.ty();
        fields.values[position] = match self.may_replace(&old, &new, value.span) {
            true => value.term,
            false => {
                let message =
                    format!("`{}` is {}, but this makes it {}", abridge(name), old.describe(), new.describe());
                self.mistake(value.span, &message, "a field keeps its type; give the new value another name")
            }
        };
    }

    /// A field keeps its type, but a record within it may gain fields.
    fn may_replace(&mut self, old: &Type, new: &Type, span: Span) -> bool {
        let (Type::Record(_, parts), Type::Record(..)) = (old, new) else {
            return self.common(old, new, Fit::Exact, span).is_some();
        };
        self.touch(parts.len(), span)
            && (0..parts.len()).all(|index| {
                old.position_in(index, new).is_some_and(|at| self.may_replace(&parts[index], new.part(at), span))
            })
    }

    fn record(&mut self, fields: Fields, span: Span) -> Term {
        if fields.is_broken {
            return Term::Never;
        }
        self.shaped(&Type::Record(Rc::new(fields.names), Rc::default()), fields.values, span)
    }

    pub(super) fn fields_of(&mut self, record: &Arg, user: &str) -> Option<(Rc<Names>, Vec<Term>)> {
        match record.term.ty() {
            Type::Record(names, _) => return Some((names, self.parts(&record.term, record.span)?)),
            Type::Never => {}
            other => {
                let message = format!("{user} takes a record, but this is {}", other.describe());
                self.mistake(record.span, &message, "a record is `{name: value}`");
            }
        }
        None
    }

    /// A string that has to be known now.
    pub(super) fn known_text(&mut self, arg: &Arg, what: &str) -> Option<String> {
        // Only the type and the value matter, not the steps that a conversion would take.
        let outer = self.open(Reach::Dead, arg.span);
        let text = self.expect(arg, TEXT, what);
        self.close(outer);
        if text.value().is_none() && !text.is_never() {
            self.not_known(arg.span, what, "write it as a literal, and choose between literals outside with `? :`");
        }
        Some(text.value()?.as_text().to_owned())
    }

    pub(super) fn postfix(&mut self, base: &Node, suffixes: &[(Suffix, Span)]) -> Term {
        let mut base = self.arg(base);
        for (index, (suffix, span)) in suffixes.iter().enumerate() {
            let term = match suffix {
                _ if !self.step(1, *span) => return Term::Never,
                Suffix::Field(name) => match suffixes.get(index + 1) {
                    Some((Suffix::Call(arguments), call)) => self.field_to_call(&base, name, arguments, *call),
                    _ => self.field(&base, name, *span),
                },
                Suffix::Index(index) => {
                    let index = self.arg(index);
                    self.index(&base, &index, *span)
                }
                Suffix::Call(arguments) => {
                    if matches!(base.term, Term::Function(Callee::Builtin(Builtin::Query(Query::FirstSupported)))) {
                        self.warn_of_groups(arguments);
                    }
                    let arguments = match base.term {
                        #[cfg(feature = "configure")]
                        Term::Function(Callee::Builtin(Builtin::Setting(crate::setting::Verb::ConfigHeader))) => {
                            self.header_arguments(arguments)
                        }
                        _ => self.args(arguments, Role::Value),
                    };
                    self.invoke(&base, &arguments, *span)
                }
            };
            base = Arg { term, span: *span };
        }
        base.term
    }

    /// `record.name` before a call, which may be meant as one of Rust's methods.
    fn field_to_call(&mut self, record: &Arg, name: &str, arguments: &[Node], call: Span) -> Term {
        let ty = record.term.ty();
        let has_field =
            record.term.is_never() || matches!(&ty, Type::Record(names, _) if names.position(name).is_some());
        match self.method_hint(record, name, arguments).filter(|_| !has_field) {
            Some(help) => self.mistake(call, &format!("{} has no method `{}`", ty.describe(), abridge(name)), &help),
            None => self.field(record, name, call),
        }
    }

    pub(super) fn field(&mut self, record: &Arg, name: &str, span: Span) -> Term {
        let ty = record.term.ty();
        let help = match (&record.term, &ty) {
            (Term::Never, _) => return Term::Never,
            (Term::Group(group), Type::Record(names, _)) => {
                if let Some(position) = names.position(name) {
                    return group.parts[position].clone();
                }
                let mut known = Vec::new();
                for name in names.all() {
                    known.push(name.as_str());
                }
                suggest(name, &known).unwrap_or_else(|| "test for a field with `'name' in record`".to_owned())
            }
            _ if Builtin::named(name).is_some() => {
                format!("there are no methods: write `{name}(value)`")
            }
            (_, Type::Scalar(crate::Scalar::Version)) => "compare the whole version, or use `matches`".to_owned(),
            _ => "only a record has fields".to_owned(),
        };
        self.mistake(span, &format!("{} has no field `{}`", ty.describe(), abridge(name)), &help)
    }

    pub(super) fn index(&mut self, base: &Arg, index: &Arg, span: Span) -> Term {
        let ty = base.term.ty();
        match ty {
            Type::Never => return Term::Never,
            Type::List(_) | Type::Tuple(_) if index.term.ty().is_text() && !index.term.is_never() => {
                let help = "to put a list after another item, write a comma between them";
                return self.mistake(
                    index.span,
                    &format!("an index is an int, not {}", index.term.ty().describe()),
                    help,
                );
            }
            Type::List(_) | Type::Tuple(_) => {}
            Type::Record(..) => return self.look_up(base, index, None, span),
            _ => {
                let help = "`[...]` indexes a list, a tuple or a record; a list after an item needs a comma";
                return self.mistake(span, &format!("{} cannot be indexed", ty.describe()), help);
            }
        }
        let position = self.expect(index, INT, "`[...]`");
        let group = match (&base.term, ty.kind()) {
            _ if position.is_never() => return Term::Never,
            (Term::Group(group), kind) if kind.is_none() || position.value().is_some() => group,
            (_, kind) => {
                let item = kind.map_or(INT, |kind| kind.scalar.one());
                return self.call(Op::Item, &[base.term.clone(), position], item, span);
            }
        };
        let checked = position.value().map(|index| ops::check_index(ops::count(&group.parts), index.as_int()));
        match (checked, &ty) {
            (Some(Ok(position)), _) => group.parts[position as usize].clone(),
            (Some(Err(error)), Type::Tuple(_)) => self.error(span, error),
            (None, Type::Tuple(_)) => self.not_known(index.span, "a tuple's index", "use a list"),
            _ => self.select(&group.parts, &position, span),
        }
    }

    /// The item at a position that depends on the build, or is out of range.
    fn select(&mut self, items: &[Term], position: &Term, span: Span) -> Term {
        let position = self.call(Op::CheckIndex, &[Term::int(items.len()), position.clone()], INT, span);
        let mut choice = self.choice(span);
        for (index, item) in items.iter().enumerate() {
            let is_it = &mut |checker: &mut Self| {
                checker.compare_scalars(Comparison::Equal, &position, &Term::int(index), span)
            };
            self.arm(&mut choice, is_it, &mut |_| item.clone(), None);
        }
        self.otherwise(choice, &mut |_| Term::Never, None)
    }
}
