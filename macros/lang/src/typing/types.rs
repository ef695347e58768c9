//! Types, and what two of them have in common.

use std::rc::Rc;

use super::Checker;
use crate::Names;
use crate::{abridge, Kind, Scalar, Span};

#[derive(Clone)]
pub enum Type {
    /// Fits any other: the type of `fail(...)`, of the items of `[]`, and of what has an error.
    Never,
    Scalar(Scalar),
    List(Rc<Type>),
    Tuple(Rc<Vec<Type>>),
    Record(Rc<Names>, Rc<Vec<Type>>),
    Function,
}

/// How alike two types must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// A field and its replacement.
    Exact,
    /// The sides of a comparison: an int meets a version too.
    Comparable,
    /// Branches and items: also, a path meets a string, and one item meets a list.
    Loose,
}

impl Type {
    pub fn of(kind: Kind) -> Type {
        let scalar = Type::Scalar(kind.scalar);
        if kind.is_list {
            scalar.list()
        } else {
            scalar
        }
    }

    pub fn list(self) -> Type {
        Type::List(Rc::new(self))
    }

    /// What this adds to a list that it stands in.
    pub fn item(&self) -> &Type {
        if let Type::List(item) = self {
            item
        } else {
            self
        }
    }

    /// Its type in a plan, if it can be in one.
    pub fn kind(&self) -> Option<Kind> {
        let Type::Scalar(scalar) = self.item() else { return None };
        Some(Kind { scalar: *scalar, is_list: matches!(self, Type::List(_)) })
    }

    /// Whether it can be the result of a rule.
    pub fn is_flags(&self) -> bool {
        self.is_text() || self.is_settings()
    }

    pub fn is_settings(&self) -> bool {
        matches!(self.item(), Type::Scalar(Scalar::Setting))
    }

    /// Whether it is a string or a list of them, or can stand for that.
    pub fn is_text(&self) -> bool {
        matches!(self.item(), Type::Never | Type::Scalar(Scalar::Text | Scalar::MaybeText | Scalar::Path))
    }

    /// "a string", "a list of ints", ...
    pub fn describe(&self) -> String {
        match self {
            Type::Scalar(Scalar::Int | Scalar::MaybeInt) => "an int".to_owned(),
            Type::Scalar(scalar) => format!("a {}", scalar.name()),
            Type::List(item) => match **item {
                Type::Never => "an empty list".to_owned(),
                Type::Tuple(_) | Type::Record(..) => format!("a list of `{}`", abridge(&item.notation(2))),
                _ => format!("a list of {}s", item.notation(0)),
            },
            Type::Tuple(_) => format!("a tuple `{}`", abridge(&self.notation(2))),
            Type::Record(..) => format!("a record `{}`", abridge(&self.notation(2))),
            Type::Function => "a function".to_owned(),
            Type::Never => "nothing".to_owned(),
        }
    }

    fn notation(&self, levels: usize) -> String {
        let (names, parts, open, close) = match self {
            Type::Never => return "_".to_owned(),
            Type::Scalar(scalar) => return scalar.name().to_owned(),
            Type::Function => return "function".to_owned(),
            Type::List(item) => return format!("[{}]", item.notation(levels)),
            Type::Tuple(parts) => (&[][..], parts, '(', ')'),
            Type::Record(names, parts) => (names.all(), parts, '{', '}'),
        };
        let mut text = String::new();
        for index in 0..parts.len() {
            text += if index == 0 { "" } else { ", " };
            if levels == 0 || text.len() > 80 {
                text += "..";
                break;
            }
            if let Some(name) = names.get(index) {
                text += &format!("{}: ", abridge(name));
            }
            text += &parts[index].notation(levels - 1);
        }
        format!("{open}{text}{close}")
    }
}

fn common_scalar(a: Scalar, b: Scalar, fit: Fit) -> Option<Scalar> {
    use Scalar::{Int, MaybeInt, MaybeText, Path, Setting, Text, Version};
    match (a, b) {
        _ if a == b => Some(a),
        (Text, MaybeText) | (MaybeText, Text) => Some(MaybeText),
        (Int, MaybeInt) | (MaybeInt, Int) => Some(MaybeInt),
        (Int, Version) | (Version, Int) if fit != Fit::Exact => Some(Version),
        (Path, text @ (Text | MaybeText)) | (text @ (Text | MaybeText), Path) if fit == Fit::Loose => Some(text),
        (Setting, Text | MaybeText | Path) | (Text | MaybeText | Path, Setting) if fit != Fit::Comparable => {
            Some(Setting)
        }
        _ => None,
    }
}

impl Checker<'_> {
    /// The type that both `a` and `b` convert to.
    pub(super) fn common(&mut self, a: &Type, b: &Type, fit: Fit, span: Span) -> Option<Type> {
        match (a, b) {
            (Type::Never, other) | (other, Type::Never) => Some(other.clone()),
            (Type::Scalar(a), Type::Scalar(b)) => Some(Type::Scalar(common_scalar(*a, *b, fit)?)),
            (Type::Function, Type::Function) => Some(Type::Function),
            (Type::List(a), Type::List(b)) => Some(self.common(a, b, fit, span)?.list()),
            (Type::List(_), _) | (_, Type::List(_)) if fit == Fit::Loose => {
                Some(self.common(a.item(), b.item(), fit, span)?.list())
            }
            (Type::Tuple(left), Type::Tuple(right)) | (Type::Record(_, left), Type::Record(_, right)) => {
                if left.len() != right.len() || !self.touch(left.len(), span) {
                    return None;
                }
                let mut parts = Vec::new();
                for index in 0..left.len() {
                    parts.push(self.common(&left[index], &right[a.position_in(index, b)?], fit, span)?);
                }
                Some(a.with_parts(parts))
            }
            _ => None,
        }
    }
}

impl Type {
    /// Where the part at `index` here stands in `other`, whose fields may be in another order.
    pub fn position_in(&self, index: usize, other: &Type) -> Option<usize> {
        match (self, other) {
            (Type::Record(names, _), Type::Record(others, _)) => others.position(&names.all()[index]),
            _ => Some(index),
        }
    }

    /// The type of the part at `index` of a list, a tuple or a record.
    pub fn part(&self, index: usize) -> &Type {
        match self {
            Type::Tuple(parts) | Type::Record(_, parts) => &parts[index],
            _ => self.item(),
        }
    }

    /// This tuple or record, with parts of other types.
    pub fn with_parts(&self, parts: Vec<Type>) -> Type {
        match self {
            Type::Record(names, _) => Type::Record(names.clone(), Rc::new(parts)),
            _ => Type::Tuple(Rc::new(parts)),
        }
    }
}
