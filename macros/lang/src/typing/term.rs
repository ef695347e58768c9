//! What the checker knows of a value.

use std::rc::Rc;

use super::types::Type;
use super::Checker;
use crate::ops::Path;
use crate::plan::{Atom, Expr};
use crate::setting::{Setting, Verb};
use crate::syntax::Builtin;
use crate::{limits, Kind, Scalar, Span, Value, Version};

pub const BOOL: Kind = Scalar::Bool.one();
pub const INT: Kind = Scalar::Int.one();
pub const FLOAT: Kind = Scalar::Float.one();
pub const VERSION: Kind = Scalar::Version.one();
pub const TEXT: Kind = Scalar::Text.one();
pub const PATH: Kind = Scalar::Path.one();
pub const FLAGS: Kind = Scalar::Text.list();
pub const SETTINGS: Kind = Scalar::Setting.list();

#[derive(Clone)]
pub enum Term {
    /// No value gets here: the code has failed, or has an error. Operations pass it on without a word.
    Never,
    Atom(Atom),
    Group(Rc<Group>),
    Function(Callee),
}

/// A tuple, a record, or a list whose length is known but which is no constant of the plan.
pub struct Group {
    pub ty: Type,
    pub parts: Vec<Term>,
    depth: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Callee {
    Builtin(Builtin),
    /// An index, so that a long chain of closures is not dropped by recursion.
    Closure(usize),
}

/// An operand, and where it was written.
#[derive(Clone)]
pub struct Arg {
    pub term: Term,
    pub span: Span,
}

impl Term {
    pub fn known(value: Value, kind: Kind) -> Term {
        Term::Atom(Atom::Known(value, kind))
    }

    pub fn bool(value: bool) -> Term {
        Term::scalar(Value::Bool(value))
    }

    pub fn int(number: usize) -> Term {
        Term::scalar(Value::Int(number as i64))
    }

    pub fn scalar(value: Value) -> Term {
        let kind = match value {
            Value::Bool(_) => BOOL,
            Value::Int(_) => INT,
            Value::Float(_) => FLOAT,
            Value::Nil | Value::Version(_) => VERSION,
            Value::Text(..) => TEXT,
            Value::Path(_) => PATH,
            Value::Setting(..) => Scalar::Setting.one(),
            Value::List(_) => unreachable!("a list's type is not in its value"),
        };
        Term::known(value, kind)
    }

    pub fn empty_list() -> Term {
        Term::Group(Rc::new(Group { ty: Type::Never.list(), parts: Vec::new(), depth: 1 }))
    }

    pub fn ty(&self) -> Type {
        match self {
            Term::Never => Type::Never,
            Term::Atom(atom) => Type::of(atom.kind()),
            Term::Group(group) => group.ty.clone(),
            Term::Function(_) => Type::Function,
        }
    }

    pub fn is_never(&self) -> bool {
        matches!(self, Term::Never)
    }

    pub fn is_list(&self) -> bool {
        match self {
            Term::Atom(atom) => atom.kind().is_list,
            Term::Group(group) => matches!(group.ty, Type::List(_)),
            Term::Never | Term::Function(_) => false,
        }
    }

    /// Its type, if it is a single value.
    pub fn scalar_type(&self) -> Option<Scalar> {
        let Term::Atom(atom) = self else { return None };
        (!atom.kind().is_list).then_some(atom.kind().scalar)
    }

    pub fn value(&self) -> Option<&Value> {
        let Term::Atom(atom) = self else { return None };
        atom.known()
    }

    /// A term of this kind, as a part of the plan.
    pub fn to_expr(&self, kind: Kind, span: Span) -> Expr {
        match self {
            Term::Atom(atom) => Expr::Atom(atom.clone()),
            Term::Group(group) => {
                let mut parts = Vec::new();
                for part in &group.parts {
                    parts.push(part.to_expr(kind.scalar.one(), span));
                }
                Expr::List(kind.scalar, parts, span)
            }
            // Never reached when it runs, but generated code needs something of the right type here.
            Term::Never | Term::Function(_) => Expr::Atom(Atom::Known(placeholder(kind), kind)),
        }
    }
}

fn placeholder(kind: Kind) -> Value {
    match kind.scalar {
        _ if kind.is_list => Value::texts(&[]),
        Scalar::Bool => Value::Bool(false),
        Scalar::Int | Scalar::MaybeInt => Value::Int(0),
        Scalar::Float => Value::Float(0.0),
        Scalar::Version => Value::Version(Version::new(&[0])),
        Scalar::Text | Scalar::MaybeText => Value::text(""),
        Scalar::Setting => Value::from(Setting::new(Verb::Flag, &[""], &[])),
        Scalar::Path => Value::from(Path::constant("", None)),
    }
}

impl Checker<'_> {
    pub(super) fn group(&mut self, ty: Type, parts: Vec<Term>, span: Span) -> Term {
        let mut depth = 0;
        for part in &parts {
            match part {
                Term::Never => return Term::Never,
                Term::Group(group) => depth = depth.max(group.depth),
                _ => {}
            }
        }
        // Forgetting the items' type keeps every type as shallow as its value.
        if parts.is_empty() && matches!(ty.item(), Type::Tuple(_) | Type::Record(..)) && matches!(ty, Type::List(_)) {
            return Term::empty_list();
        }
        if depth == limits::NESTING {
            return self.halt(span, limits::too_deep());
        }
        if !self.touch(parts.len(), span) {
            return Term::Never;
        }
        Term::Group(Rc::new(Group { ty, parts, depth: depth + 1 }))
    }

    /// A tuple or a record with the names of `shape`.
    pub(super) fn shaped(&mut self, shape: &Type, parts: Vec<Term>, span: Span) -> Term {
        let mut types = Vec::new();
        for part in &parts {
            types.push(part.ty());
        }
        self.group(shape.with_parts(types), parts, span)
    }

    /// The parts of a tuple, a record or a list of known length.
    pub(super) fn parts(&mut self, term: &Term, span: Span) -> Option<Vec<Term>> {
        let mut parts = Vec::new();
        match term {
            Term::Group(group) => parts.extend_from_slice(&group.parts),
            Term::Atom(Atom::Known(Value::List(items), kind)) => {
                for item in items.iter() {
                    parts.push(Term::known(item.clone(), kind.scalar.one()));
                }
            }
            _ => return None,
        }
        self.touch(parts.len(), span);
        Some(parts)
    }
}
