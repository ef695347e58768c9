//! Making a value fit its role, or a wider type.

use super::term::{Arg, Term, BOOL, FLAGS, INT, SETTINGS, TEXT, VERSION};
use super::types::Type;
use super::{Checker, Role};
use crate::ops::Op;
use crate::plan::{Atom, Comparison, Expr};
use crate::{abridge, Error, ErrorKind, Goal, Kind, Scalar, Span, Value};

impl Checker<'_> {
    pub(super) fn cast(&mut self, term: Term, role: Role, span: Span) -> Term {
        match role {
            _ if term.is_never() => term,
            Role::Value => term,
            Role::Condition => self.condition(term, span),
            Role::Flags | Role::Result if !term.ty().is_flags() => self.not_flags(&term, role, span),
            Role::Result if term.ty().is_settings() && self.goal != Goal::Build => {
                let help =
                    "call `cc_build!` in place of this macro, or write flags, such as `'-DNAME'`, and no setting";
                self.error(span, Error::new(ErrorKind::NotFlags, "only `cc_build!` can give a setting").help(help))
            }
            Role::Flags | Role::Result if term.ty().is_settings() => self.convert(term, &Type::of(SETTINGS), span),
            Role::Flags => self.convert(term, &Type::of(FLAGS), span),
            Role::Result => {
                let flags = self.convert(term, &Type::of(FLAGS), span);
                self.refuse_empty(&flags, span);
                flags
            }
        }
    }

    fn condition(&mut self, term: Term, span: Span) -> Term {
        let help = match term.scalar_type() {
            Some(Scalar::Bool) => return term,
            Some(Scalar::Version | Scalar::MaybeText | Scalar::MaybeInt) => return self.is_present(&term, span),
            Some(Scalar::Int | Scalar::Float) => "compare it, as in `n != 0`",
            Some(Scalar::Text | Scalar::Path) => "compare it with something, as in `target.os == 'linux'`",
            Some(Scalar::Setting) => {
                "a setting is a rule by itself; put a condition before it, as in `unix ? link('m')`"
            }
            None if term.is_list() => "write `len(xs) > 0` or `x in xs`; a `?` within a condition needs its `:`",
            None if matches!(term, Term::Function(_)) => "call it, as in `feature('name')`",
            None => "a condition is a bool, a tool or an environment variable",
        };
        self.mistake(span, &format!("expected a condition, found {}", term.ty().describe()), help)
    }

    pub(super) fn is_present(&mut self, term: &Term, span: Span) -> Term {
        let nil = Term::known(Value::Nil, term.ty().kind().unwrap_or(VERSION));
        self.compare_scalars(Comparison::NotEqual, term, &nil, span)
    }

    fn not_flags(&mut self, term: &Term, role: Role, span: Span) -> Term {
        let help = match (term.ty().item(), term.is_list()) {
            (Type::Scalar(Scalar::Bool), false) if role == Role::Result => {
                "add the flags to choose, as in `condition ? '-flag'`; for a Rust bool, use `cc_cond!`"
            }
            (Type::Scalar(Scalar::Bool), false) => "add the flags to choose, as in `condition ? '-flag'`",
            (Type::Scalar(Scalar::Version), false) => {
                "choose flags by it, as in `gcc ? '-flag'`, or make it text, as in `f'{gcc}'`"
            }
            (Type::Scalar(_), _) => "make it text with an f-string, as in `f'-O{level}'`",
            (Type::Function, _) => "call the function",
            _ => "take a part of it, or loop over it with `for`",
        };
        let message =
            format!("expression must evaluate to string or string array, but this is {}", term.ty().describe());
        self.error(span, Error::new(ErrorKind::NotFlags, &message).help(help))
    }

    fn refuse_empty(&mut self, flags: &Term, span: Span) {
        let Some(items) = self.parts(flags, span) else {
            if !self.is_never_empty(flags) {
                self.call(Op::CheckFlags, std::slice::from_ref(flags), BOOL, span);
            }
            return;
        };
        for item in &items {
            let place = match item.value() {
                Some(Value::Text(text, _)) if !text.is_empty() => continue,
                Some(Value::Text(_, written)) if span.contains(*written) => *written,
                _ if self.is_never_empty(item) => continue,
                _ => span,
            };
            self.call(Op::CheckFlag, std::slice::from_ref(item), BOOL, place);
        }
    }

    /// Spares generated code the check for the commonest flags: `supported(...)` and `f'-I{dir}'`.
    fn is_never_empty(&self, term: &Term) -> bool {
        let (Term::Atom(Atom::Var(var)), Some(step)) = (term, self.plan.steps.last()) else { return false };
        matches!(step.vars[..], [last] if last.id == var.id)
            && match &step.value {
                Expr::Ask(ask) => ask.query.row().result.is_list,
                Expr::Call(Op::Words, ..) => true,
                Expr::Call(Op::Concat, pieces, ..) => pieces[0].known().is_some(),
                _ => false,
            }
    }

    /// `term` as a `to`, which is a type that it has in common with others, or text where it may be absent.
    pub(super) fn convert(&mut self, term: Term, to: &Type, span: Span) -> Term {
        match (&term, to) {
            (Term::Never | Term::Function(_), Type::Never | Type::Function) | (Term::Never, _) => term,
            (Term::Atom(atom), _) if Some(atom.kind()) == to.kind() => term,
            (Term::Atom(atom), Type::Scalar(to)) => self.convert_scalar(atom.kind().scalar, *to, term, span),
            (Term::Atom(atom @ Atom::Var(_)), _) if atom.kind() == FLAGS && to.is_settings() => {
                self.call(Op::Flags, &[term], SETTINGS, span)
            }
            (_, Type::List(item)) if !term.is_list() => {
                let only = self.convert(term, item, span);
                self.list_of(item, vec![only], span)
            }
            _ => {
                let from = term.ty();
                let Some(mut parts) = self.parts(&term, span) else {
                    return self.convert_items(&term, to.item(), span);
                };
                for (index, part) in parts.iter_mut().enumerate() {
                    let wanted = to.part(from.position_in(index, to).unwrap_or(index));
                    *part = if self.is_halted { Term::Never } else { self.convert(part.clone(), wanted, span) };
                }
                match to {
                    Type::List(item) => self.list_of(item, parts, span),
                    _ => self.shaped(&from, parts, span),
                }
            }
        }
    }

    fn convert_scalar(&mut self, from: Scalar, to: Scalar, term: Term, span: Span) -> Term {
        match (from, to) {
            (Scalar::Int, Scalar::MaybeInt) => self.call(Op::PresentInt, &[term], to.one(), span),
            (Scalar::MaybeInt, _) => {
                let name = self.name_of_nil(&term, span);
                self.call(Op::RequireInt, &[term, name], INT, span)
            }
            (Scalar::Int, _) => self.call(Op::IntToVersion, &[term], VERSION, span),
            (Scalar::Text, Scalar::Setting) => self.call(Op::Flag, &[term], to.one(), span),
            (Scalar::Text, _) => match term.value() {
                Some(text) => Term::known(text.clone(), to.one()),
                None => self.call(Op::Present, &[term], to.one(), span),
            },
            _ => {
                let text = self.show(&Arg { term, span });
                self.convert(text, &Type::Scalar(to), span)
            }
        }
    }

    /// An int that may be nil, as one that must not be. Anything else is left as it is.
    pub(super) fn required_int(&mut self, arg: Arg) -> Arg {
        match arg.term.scalar_type() {
            Some(Scalar::MaybeInt) => Arg { term: self.convert(arg.term, &Type::of(INT), arg.span), span: arg.span },
            _ => arg,
        }
    }

    /// The text of a scalar, as an f-string shows it.
    pub(super) fn show(&mut self, arg: &Arg) -> Term {
        let Arg { term, span } = self.required_int(arg.clone());
        let op = match term.scalar_type() {
            Some(Scalar::Text) => return term,
            Some(Scalar::Bool) => Op::ShowBool,
            Some(Scalar::Int | Scalar::MaybeInt) => Op::ShowInt,
            Some(Scalar::Float) => Op::ShowFloat,
            Some(Scalar::Path) => Op::ShowPath,
            Some(scalar @ (Scalar::Version | Scalar::MaybeText)) => {
                let name = self.name_of_nil(&term, span);
                let op = if scalar == Scalar::Version { Op::ShowVersion } else { Op::Require };
                return self.call(op, &[term, name], TEXT, span);
            }
            None if term.is_never() => return term,
            None | Some(Scalar::Setting) => {
                let help = if term.is_list() { "use `join(xs, ',')`, or `for`" } else { "show a part of it" };
                return self.mistake(span, &format!("{} has no text", term.ty().describe()), help);
            }
        };
        self.call(op, &[term], TEXT, span)
    }

    /// `arg` as a `kind`, or an error that says what `user` takes.
    pub(super) fn expect(&mut self, arg: &Arg, kind: Kind, user: &str) -> Term {
        let arg = &self.required_int(arg.clone());
        let ty = arg.term.ty();
        let item_fits = match ty.item() {
            Type::Never => true,
            _ if kind.scalar == Scalar::Text => ty.is_text(),
            Type::Scalar(scalar) => *scalar == kind.scalar || (*scalar, kind.scalar) == (Scalar::Int, Scalar::Version),
            _ => false,
        };
        if item_fits && (kind.is_list || !arg.term.is_list()) {
            return self.convert(arg.term.clone(), &Type::of(kind), arg.span);
        }
        let written = abridge(self.report.sources.text(arg.span));
        let help = match (kind.scalar, arg.term.scalar_type()) {
            _ if ty.is_settings() => "a setting is a rule by itself; write it on a line of its own".to_owned(),
            (Scalar::Text, Some(_)) => format!("make it text with an f-string: `f'{{{written}}}'`"),
            (Scalar::Int | Scalar::Version | Scalar::Path, Some(Scalar::Text | Scalar::MaybeText)) => {
                format!("convert it: `{}({written})`", kind.scalar.name())
            }
            _ if arg.term.is_list() && !kind.is_list => "do it for each item, with `for`".to_owned(),
            _ => format!("pass {}", Type::of(kind).describe()),
        };
        let message = format!("{user} takes {}, but this is {}", Type::of(kind).describe(), ty.describe());
        self.mistake(arg.span, &message, &help)
    }
}
