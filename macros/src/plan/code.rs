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
    !kind.is_list && matches!(kind.scalar, Scalar::Bool | Scalar::Int | Scalar::MaybeInt | Scalar::Float)
}

impl Code {
    pub fn owned(self, kind: Kind) -> TokenStream {
        match self {
            Code::Owned(code) => code,
            Code::Place(code) | Code::Borrowed(code) if is_copy(kind) => code,
            Code::Place(code) => hygienic!(::std::clone::Clone::clone(&#code)),
            Code::Borrowed(code) => match kind.scalar {
                _ if kind.is_list => hygienic!(#code.to_vec()),
                Scalar::Version => hygienic!(#code.cloned()),
                Scalar::MaybeText => hygienic!(#code.map(::std::borrow::ToOwned::to_owned)),
                _ => hygienic!(::std::borrow::ToOwned::to_owned(#code)),
            },
        }
    }

    pub fn borrowed(self, kind: Kind) -> TokenStream {
        match self {
            Code::Borrowed(code) => code,
            Code::Owned(code) | Code::Place(code) => match kind.scalar {
                _ if is_copy(kind) => code,
                _ if kind.is_list => hygienic!(#code.as_slice()),
                Scalar::Version => hygienic!(#code.as_ref()),
                Scalar::MaybeText => hygienic!(#code.as_deref()),
                Scalar::Text => hygienic!(#code.as_str()),
                _ => hygienic!((&#code)),
            },
        }
    }
}
