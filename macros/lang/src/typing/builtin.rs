//! The built-in functions.

use super::emit::Reach;
use super::term::{Arg, Term, BOOL, FLAGS, FLOAT, INT, PATH, TEXT, VERSION};
use super::types::Type;
use super::Checker;
use crate::facts::{Fact, Query};
use crate::ops::Op;
use crate::plan::{Ask, Atom, Expr};
use crate::syntax::Builtin;
use crate::{Kind, Scalar, Span, Value};

impl Checker<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[Arg], span: Span) -> Term {
        if builtin.is_configure() {
            return self.configure(builtin, arguments, span);
        }
        if let Builtin::Setting(verb) = builtin {
            return self.setting(verb, arguments, span);
        }
        let (name, parameters) = builtin.signature();
        let user = format!("`{name}`");
        if arguments.len() != parameters.len() {
            let lists = if parameters == ["flags"] { ", with several flags in one list" } else { "" };
            let help = format!("write `{name}({})`{lists}", parameters.join(", "));
            return self.wrong_count(&user, parameters.len(), arguments.len(), span, &help);
        }
        let first = &arguments[0];
        let (op, takes, gives): (Op, &[Kind], Kind) = match (builtin, first.term.scalar_type()) {
            (Builtin::Fold, _) => return self.fold(first, &arguments[1], &arguments[2], span),
            _ if first.term.is_never() => return Term::Never,
            (Builtin::Record, _) => return self.record_of_pairs(first, span),
            (Builtin::Matches, _) => return self.matches(first, &arguments[1], span),
            (Builtin::Import, _) => return self.import(first, span),
            (Builtin::Warn, _) => return self.warn(first),
            (Builtin::Query(query), _) => return self.ask(query, first, None, &user, span),
            (Builtin::Enabled, _) => return self.enabled(first, span),
            (Builtin::Setting(_) | Builtin::Have, _) => unreachable!("taken above"),
            (Builtin::Len, None) => return self.count(first, span),
            (Builtin::Int, Some(Scalar::Int))
            | (Builtin::Float, Some(Scalar::Float))
            | (Builtin::Version, Some(Scalar::Version))
            | (Builtin::Path, Some(Scalar::Path)) => return first.term.clone(),
            (Builtin::Int, Some(Scalar::MaybeInt)) => return self.expect(first, INT, &user),
            (Builtin::Int, Some(Scalar::Bool)) => {
                let help = format!("write `({} ? 1 : 0)`", crate::abridge(self.report.sources.text(first.span)));
                return self.mistake(span, "`int` does not take a bool", &help);
            }
            (Builtin::Len, _) => (Op::Length, &[TEXT], INT),
            (Builtin::Int, Some(Scalar::Float)) => (Op::FloatToInt, &[FLOAT], INT),
            (Builtin::Int, _) => (Op::ParseInt, &[TEXT], INT),
            (Builtin::Float, Some(Scalar::Int | Scalar::MaybeInt)) => (Op::IntToFloat, &[INT], FLOAT),
            (Builtin::Float, _) => (Op::ParseFloat, &[TEXT], FLOAT),
            (Builtin::Version, Some(Scalar::Int | Scalar::MaybeInt)) => (Op::IntToVersion, &[INT], VERSION),
            (Builtin::Version, _) => (Op::ParseVersion, &[TEXT], VERSION),
            (Builtin::Path, _) => (Op::Path, &[TEXT], PATH),
            (Builtin::Lock, _) => (Op::Lock, &[PATH], PATH),
            (Builtin::Range, _) => (Op::Range, &[INT, INT], Scalar::Int.list()),
            (Builtin::Join, _) => (Op::Join, &[FLAGS, TEXT], TEXT),
            (Builtin::Split, _) => (Op::Split, &[TEXT, TEXT], FLAGS),
            (Builtin::Words, _) => (Op::Words, &[TEXT], FLAGS),
            (Builtin::Upper, _) => (Op::Upper, &[TEXT], TEXT),
            (Builtin::Lower, _) => (Op::Lower, &[TEXT], TEXT),
            (Builtin::Replace, _) => (Op::Replace, &[TEXT, TEXT, TEXT], TEXT),
            (Builtin::StartsWith, _) => (Op::StartsWith, &[TEXT, TEXT], BOOL),
            (Builtin::EndsWith, _) => (Op::EndsWith, &[TEXT, TEXT], BOOL),
            (Builtin::Fail, _) => (Op::Fail, &[TEXT], BOOL),
        };
        let mut operands = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            operands.push(self.expect(argument, takes[index], &user));
        }
        self.call(op, &operands, gives, span)
    }

    #[cfg(not(feature = "configure"))]
    fn configure(&mut self, builtin: Builtin, _: &[Arg], span: Span) -> Term {
        let message = format!("`{}` needs the Cargo feature `configure`", builtin.signature().0);
        self.mistake(span, &message, "in `Cargo.toml`, give the dependency on `cc-expr` `features = [\"configure\"]`")
    }

    fn count(&mut self, collection: &Arg, span: Span) -> Term {
        match &collection.term {
            Term::Group(group) => Term::int(group.parts.len()),
            Term::Atom(_) => self.call(Op::Count, std::slice::from_ref(&collection.term), INT, span),
            _ => {
                let message =
                    format!("`len` takes a list, a string or a record, but this is {}", Type::Function.describe());
                self.mistake(collection.span, &message, "call the function")
            }
        }
    }

    fn warn(&mut self, message: &Arg) -> Term {
        let text = self.expect(message, TEXT, "`warn`");
        self.plan.push(Vec::new(), Expr::Warn(Box::new(text.to_expr(TEXT, message.span))));
        Term::empty_list()
    }

    fn enabled(&mut self, variable: &Arg, span: Span) -> Term {
        let kind = Scalar::MaybeText.one();
        let value = match variable.term.scalar_type() {
            Some(Scalar::MaybeText) => variable.term.clone(),
            _ => self.expect(variable, TEXT, "`enabled`"),
        };
        let value = self.convert(value, &Type::of(kind), variable.span);
        self.call(Op::Enabled, &[value], BOOL, span)
    }

    pub(super) fn ask(&mut self, query: Query, argument: &Arg, headers: Option<Expr>, user: &str, span: Span) -> Term {
        let row = query.row();
        let term = self.expect(argument, row.argument, user);
        match term.value() {
            None if term.is_never() => return term,
            Some(name) if query == Query::Feature => self.check_cfg("feature", name, span),
            Some(Value::Text(name, _)) if query == Query::Variable => {
                return Term::Atom(Atom::Fact(Fact::Variable(name.clone())));
            }
            Some(Value::List(flags)) if flags.is_empty() && row.result.is_list => {
                return Term::known(Value::texts(&[]), row.result)
            }
            _ => {}
        }
        let earlier = if query.is_probe() { self.earlier_rules(span) } else { None };
        if query.is_probe() && query != Query::LinkerSupports && !self.rules.is_cpp && self.plan.reach != Reach::Dead {
            self.rules.probes.push(span);
        }
        let ask = Ask { query, argument: term.to_expr(row.argument, argument.span), headers, earlier, span };
        self.define(Expr::Ask(Box::new(ask)), row.result)
    }
}
