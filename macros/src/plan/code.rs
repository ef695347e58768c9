//! Converting between the Rust types that variables hold and those that operations take.

use cc_expr_lang::{Kind, Scalar};
use proc_macro2::TokenStream;

/// An expression that is safe to put a method call or an operator after.
pub enum Code {
    /// Of the type that variables hold, such as `String`.
    Owned(TokenStream),
    /// A variable, which must not be moved.
    Place(TokenStream),
    /// Of the type that operations take, such as `&str`.
    Borrowed(TokenStream),
}

fn is_copy(kind: Kind) -> bool {
    !kind.is_list && matches!(kind.scalar, Scalar::Bool | Scalar::Int | Scalar::Float)
}

impl Code {
    pub fn owned(self, kind: Kind) -> TokenStream {
        match self {
            Code::Owned(code) => code,
            Code::Place(code) | Code::Borrowed(code) if is_copy(kind) => code,
            Code::Place(code) => code!(::std::clone::Clone::clone(&#code)),
            Code::Borrowed(code) => match kind.scalar {
                _ if kind.is_list => code!(#code.to_vec()),
                Scalar::Version => code!(#code.cloned()),
                Scalar::MaybeText => code!(#code.map(::std::borrow::ToOwned::to_owned)),
                _ => code!(::std::borrow::ToOwned::to_owned(#code)),
            },
        }
    }

    pub fn borrowed(self, kind: Kind) -> TokenStream {
        match self {
            Code::Borrowed(code) => code,
            Code::Owned(code) | Code::Place(code) => match kind.scalar {
                _ if is_copy(kind) => code,
                _ if kind.is_list => code!(#code.as_slice()),
                Scalar::Version => code!(#code.as_ref()),
                Scalar::MaybeText => code!(#code.as_deref()),
                Scalar::Text => code!(#code.as_str()),
                _ => code!((&#code)),
            },
        }
    }
}
