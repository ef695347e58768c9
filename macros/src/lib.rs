//! The proc macro behind [`cc-expr`](https://docs.rs/cc-expr). Depend on that crate: nothing here is a stable interface.

/// `quote!` with hygiene: the variables of generated code can neither hide nor see the caller's.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

mod call;

mod expand;
mod notices;
mod plan;

/// Takes what the `macro_rules!` front of `cc-expr` has made of a macro call.
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand::expand(input.into()).into()
}

#[cfg(test)]
mod tests;
