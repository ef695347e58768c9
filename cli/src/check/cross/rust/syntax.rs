//! Parsing what rustc prints for an expansion.

use std::path::Path;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use crate::check::cross::files;
use crate::rust_syntax;

/// The error says why it cannot be read.
pub fn parse(file: &Path) -> Result<syn::File, String> {
    let unreadable = |what: String| format!("rustc's expansion of it {what}");
    let tokens = files::text(file).parse::<TokenStream>().map_err(|_| unreadable("is not Rust".to_owned()))?;
    let mut skipped = Vec::new();
    let tokens = rust_syntax::bounded(tokens, &mut skipped).map_err(|error| unreadable(error.what))?;
    let file = syn::parse2(without_bodies(tokens)).map_err(|error| unreadable(format!("does not parse: {error}")))?;
    skipped.is_empty().then_some(file).ok_or_else(|| unreadable("has a statement that is too long".to_owned()))
}

/// Empties the functions that declare and export nothing. They are most of the text, and may hold unstable syntax.
fn without_bodies(tokens: TokenStream) -> TokenStream {
    let (mut kept, mut is_in_signature) = (Vec::<TokenTree>::new(), false);
    for mut token in tokens {
        match (&mut token, &kept[..]) {
            (TokenTree::Ident(_), [.., TokenTree::Ident(word)]) if word == "fn" => is_in_signature = true,
            (TokenTree::Punct(end), _) if end.as_char() == ';' => is_in_signature = false,
            // The rules of a macro stay as they are.
            (TokenTree::Group(_), [.., TokenTree::Punct(mark), TokenTree::Ident(_)]) if mark.as_char() == '!' => {}
            (TokenTree::Group(group), _) if group.delimiter() == Delimiter::Brace => {
                let is_dropped = std::mem::take(&mut is_in_signature) && !has_interface(group.stream());
                *group = Group::new(
                    Delimiter::Brace,
                    if is_dropped { TokenStream::new() } else { without_bodies(group.stream()) },
                );
            }
            _ => {}
        }
        kept.push(token);
    }
    kept.into_iter().collect()
}

fn has_interface(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_interface(group.stream()),
        TokenTree::Ident(word) => word == "extern" || word == "no_mangle" || word == "export_name",
        _ => false,
    })
}
