//! The proc macro behind [`cc-expr`](https://docs.rs/cc-expr). Depend on that crate: nothing here is a stable interface.

/// `quote!` for code whose variables can neither hide nor see the caller's.
macro_rules! hygienic {
    ($($code:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($code)*) };
}

mod call;
mod expand;
mod notices;
mod place;
mod plan;

/// Takes what the `macro_rules!` front of `cc-expr` has made of a macro call.
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    match syn::parse(input) {
        Ok(call) => expand::call(call),
        Err(_) => quote::quote!(::core::compile_error!("call the macros of `cc-expr`, not this one")),
    }
    .into()
}

#[cfg(test)]
mod tests;
