//! What is left of a program once everything that does not depend on the build has been computed.

mod inline;

use std::cmp::Ordering;

pub(crate) use inline::inline;

use crate::facts::{Fact, Query};
use crate::ops::Op;
use crate::{Kind, Scalar, Span, Value};

/// A variable, assigned in one place. The Rust values passed to a macro are the first ones.
#[derive(Clone, Copy)]
pub struct Var {
    pub id: usize,
    pub kind: Kind,
}

/// An expression that costs nothing to repeat.
#[derive(Clone)]
pub enum Atom {
    Known(Value, Kind),
    Var(Var),
    Fact(Fact),
}

impl Atom {
    pub fn kind(&self) -> Kind {
        match self {
            Atom::Known(_, kind) => *kind,
            Atom::Var(var) => var.kind,
            Atom::Fact(fact) => fact.kind(),
        }
    }

    pub fn known(&self) -> Option<&Value> {
        let Atom::Known(value, _) = self else { return None };
        Some(value)
    }
}

/// Operands are evaluated in the order in which they stand.
pub enum Expr {
    Atom(Atom),
    Not(Box<Expr>),
    /// `&&`, lazy.
    All(Vec<Expr>),
    /// `||`, lazy.
    Any(Vec<Expr>),
    /// Two scalars of one type.
    Compare(Comparison, Box<[Expr; 2]>, Span),
    Call(Op, Vec<Expr>, Kind, Span),
    Ask(Box<Ask>),
    /// Shows a message, and has no value.
    Warn(Box<Expr>),
    /// The first arm whose condition holds, or else the last branch.
    If(Vec<(Expr, Branch)>, Box<Branch>),
    Block(Vec<Step>, Box<Expr>),
    /// A list of these parts in order; each is an item, a list or a [`Expr::For`].
    List(Scalar, Vec<Expr>, Span),
    /// A part of a list: the body, for each item of another list.
    For(Box<Loop>),
    /// The variables, which start with the value of the expression and get that of the body in each round.
    Fold(Vec<Var>, Box<Expr>, Box<Loop>),
    /// The values for a step that assigns no variable or several.
    Several(Vec<Expr>),
}

/// A question to the build.
pub struct Ask {
    pub query: Query,
    /// For a probe in `cc_build!`: the settings of the rules before it. They are evaluated first.
    pub earlier: Option<Expr>,
    pub argument: Expr,
    /// For a configure check.
    pub headers: Option<Expr>,
    pub span: Span,
}

/// `let vars = value;`
pub struct Step {
    pub vars: Vec<Var>,
    pub value: Expr,
}

pub struct Branch {
    pub value: Expr,
    /// `None` for a branch that the user did not write, or that is there only to be safe.
    pub site: Option<Site>,
}

/// Where a branch was written.
#[derive(Clone, Copy)]
pub struct Site {
    pub span: Span,
    /// A function may be meant for more callers than the ones at hand.
    pub in_function: bool,
}

pub struct Loop {
    pub item: Var,
    pub list: Expr,
    pub body: Expr,
    /// What a round takes from the budget.
    pub steps: usize,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    pub fn holds(self, left: &Value, right: &Value) -> bool {
        match left.order(right) {
            Some(Ordering::Less) => matches!(self, Self::NotEqual | Self::Less | Self::AtMost),
            Some(Ordering::Equal) => matches!(self, Self::Equal | Self::AtMost | Self::AtLeast),
            Some(Ordering::Greater) => matches!(self, Self::NotEqual | Self::Greater | Self::AtLeast),
            None => self == Self::NotEqual,
        }
    }

    /// The comparison that says the same with its operands swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            Self::Equal | Self::NotEqual => self,
        }
    }

    /// The comparison that holds when this one does not.
    pub fn negated(self) -> Self {
        [Self::NotEqual, Self::Equal, Self::AtLeast, Self::Greater, Self::AtMost, Self::Less][self as usize]
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    pub fn symbol(self) -> &'static str {
        ["==", "!=", "<", "<=", ">", ">="][self as usize]
    }
}

/// Calls `$visit` on each direct part of `$expr`, in the order of evaluation, borrowed as `$borrow` says.
macro_rules! for_each_part {
    ($expr:ident, $visit:ident, $($borrow:tt)+) => {
        match $expr {
            Expr::Atom(_) => {}
            Expr::Not(inner) | Expr::Warn(inner) => $visit(inner),
            Expr::Ask(ask) => {
                if let Some(earlier) = $($borrow)+ ask.earlier {
                    $visit(earlier);
                }
                $visit($($borrow)+ ask.argument);
                if let Some(headers) = $($borrow)+ ask.headers {
                    $visit(headers);
                }
            }
            Expr::All(parts)
            | Expr::Any(parts)
            | Expr::Call(_, parts, ..)
            | Expr::List(_, parts, _)
            | Expr::Several(parts) => {
                for part in parts {
                    $visit(part);
                }
            }
            Expr::Compare(_, operands, _) => {
                let [left, right] = $($borrow)+ **operands;
                $visit(left);
                $visit(right);
            }
            Expr::If(arms, otherwise) => {
                for (condition, branch) in arms {
                    $visit(condition);
                    $visit($($borrow)+ branch.value);
                }
                $visit($($borrow)+ otherwise.value);
            }
            Expr::Block(steps, result) => {
                for step in steps {
                    $visit($($borrow)+ step.value);
                }
                $visit(result);
            }
            Expr::For(each) => {
                $visit($($borrow)+ each.list);
                $visit($($borrow)+ each.body);
            }
            Expr::Fold(_, start, each) => {
                $visit(start);
                $visit($($borrow)+ each.list);
                $visit($($borrow)+ each.body);
            }
        }
    };
}

impl Expr {
    /// The type of the value; `None` where there is not exactly one.
    pub fn kind(&self) -> Option<Kind> {
        match self {
            Expr::Atom(atom) => Some(atom.kind()),
            Expr::Not(_) | Expr::All(_) | Expr::Any(_) | Expr::Compare(..) => Some(Scalar::Bool.one()),
            Expr::Call(_, _, kind, _) => Some(*kind),
            Expr::Ask(ask) => Some(ask.query.row().result),
            Expr::If(_, otherwise) => otherwise.value.kind(),
            Expr::Block(_, inner) | Expr::Fold(_, inner, _) => inner.kind(),
            Expr::List(scalar, ..) => Some(scalar.list()),
            Expr::For(each) => Some(each.body.kind()?.scalar.list()),
            Expr::Warn(_) | Expr::Several(_) => None,
        }
    }

    pub fn known(&self) -> Option<&Value> {
        let Expr::Atom(atom) = self else { return None };
        atom.known()
    }

    pub fn for_each_part<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        for_each_part!(self, visit, &);
    }

    fn for_each_part_mut<'a>(&'a mut self, visit: &mut dyn FnMut(&'a mut Expr)) {
        for_each_part!(self, visit, &mut);
    }

    pub(crate) fn block(steps: Vec<Step>, result: Expr) -> Expr {
        if steps.is_empty() {
            return result;
        }
        Expr::Block(steps, Box::new(result))
    }

    /// Whether any operation in it can fail, but for a limit or a tool.
    #[inline]
    pub fn may_fail(&self) -> bool {
        let mut may_fail = match self {
            Expr::Call(op, ..) => {
                op.function().1 != crate::ops::Calling::Plain
                    && !matches!(op, Op::Concat | Op::Flag | Op::Flags | Op::ForProbes)
            }
            Expr::Ask(ask) => ask.query.names_its_rule(),
            _ => false,
        };
        self.for_each_part(&mut |part| may_fail = may_fail || part.may_fail());
        may_fail
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        let mut size = 1;
        self.for_each_part(&mut |part| size += part.size());
        size
    }
}
