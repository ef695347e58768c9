//! Converting between the Rust types that variables hold and those that operations take.

use cc_expr_lang::{Kind, Scalar};

/// An expression that is safe to put a method call or an operator after.
pub enum Code {
    /// Of the type that variables hold, such as `String`.
    Owned(String),
    /// A variable, which must not be moved.
    Place(String),
    /// Of the type that operations take, such as `&str`.
    Borrowed(String),
}

fn is_copy(kind: Kind) -> bool {
    !kind.is_list && matches!(kind.scalar, Scalar::Bool | Scalar::Int | Scalar::MaybeInt | Scalar::Float)
}

impl Code {
    pub fn owned(self, kind: Kind) -> String {
        match self {
            Code::Owned(code) => code,
            Code::Place(code) | Code::Borrowed(code) if is_copy(kind) => code,
            Code::Place(code) => format!("::std::clone::Clone::clone(&{code})"),
            Code::Borrowed(code) => match kind.scalar {
                _ if kind.is_list => format!("{code}.to_vec()"),
                Scalar::Version => format!("{code}.cloned()"),
                Scalar::MaybeText => format!("{code}.map(::std::borrow::ToOwned::to_owned)"),
                _ => format!("::std::borrow::ToOwned::to_owned({code})"),
            },
        }
    }

    pub fn borrowed(self, kind: Kind) -> String {
        match self {
            Code::Borrowed(code) => code,
            Code::Owned(code) | Code::Place(code) => match kind.scalar {
                _ if is_copy(kind) => code,
                _ if kind.is_list => format!("{code}.as_slice()"),
                Scalar::Version => format!("{code}.as_ref()"),
                Scalar::MaybeText => format!("{code}.as_deref()"),
                Scalar::Text => format!("{code}.as_str()"),
                _ => format!("(&{code})"),
            },
        }
    }
}
