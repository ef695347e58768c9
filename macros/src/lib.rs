//! The proc macro behind [`cc-expr`](https://docs.rs/cc-expr). Depend on that crate: nothing here is a stable interface.

mod call;
mod expand;
mod notices;
mod place;
mod plan;
mod tokens;

/// Takes what the `macro_rules!` front of `cc-expr` has made of a macro call.
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand::expand(input)
}

#[cfg(test)]
mod tests;
