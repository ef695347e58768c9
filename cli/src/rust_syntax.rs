//! Parsing Rust with syn, whose recursion has no bound of its own.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::parse::Parser;

const MAX_BRACKETS: usize = 500;
/// syn recurses along a run of operators.
const MAX_RUN: usize = 4000;

/// Why some text was not parsed.
pub struct Unreadable {
    pub what: String,
    pub span: Span,
    pub help: &'static str,
}

impl From<syn::Error> for Unreadable {
    fn from(error: syn::Error) -> Unreadable {
        let (what, span) = (format!("does not parse: {error}"), error.span());
        Unreadable { what, span, help: "fix it first; `cargo check` says more" }
    }
}

/// Tokens that syn can take on a deep stack. The start of each statement that is left out goes to `skipped`.
pub fn tokens(source: &str, skipped: &mut Vec<Span>) -> Result<TokenStream, Unreadable> {
    let unclosed = |error: proc_macro2::LexError| syn::Error::new(error.span(), "a bracket or a string is not closed");
    bounded(source.parse().map_err(unclosed)?, skipped)
}

pub fn bounded(tokens: TokenStream, skipped: &mut Vec<Span>) -> Result<TokenStream, Unreadable> {
    within(tokens, 0, skipped)
}

fn within(tokens: TokenStream, depth: usize, skipped: &mut Vec<Span>) -> Result<TokenStream, Unreadable> {
    let (mut kept, mut start, mut run) = (Vec::new(), 0, 0);
    for mut token in tokens {
        let ends_statement = match &mut token {
            TokenTree::Group(group) if depth == MAX_BRACKETS => {
                let what = format!("has brackets more than {MAX_BRACKETS} deep");
                return Err(Unreadable { what, span: group.span(), help: "move the inner part to a function" });
            }
            TokenTree::Group(group) => {
                let span = group.span();
                *group = Group::new(group.delimiter(), within(group.stream(), depth + 1, skipped)?);
                group.set_span(span);
                group.delimiter() == Delimiter::Brace
            }
            TokenTree::Punct(mark) => matches!(mark.as_char(), ';' | ','),
            _ => false,
        };
        kept.push(token);
        run += 1;
        if ends_statement {
            if run > MAX_RUN {
                skipped.extend(kept.drain(start..).next().map(|first| first.span()));
            }
            (start, run) = (kept.len(), 0);
        }
    }
    if run > MAX_RUN {
        skipped.extend(kept.drain(start..).next().map(|first| first.span()));
    }
    Ok(kept.into_iter().collect())
}

/// What stands in a macro's brackets, as far as it is Rust: statements, or expressions with commas between them.
pub fn statements(tokens: TokenStream) -> Option<Vec<syn::Stmt>> {
    let list = syn::punctuated::Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated;
    let expressions =
        || Some(list.parse2(tokens.clone()).ok()?.into_iter().map(|expr| syn::Stmt::Expr(expr, None)).collect());
    expressions().or_else(|| syn::Block::parse_within.parse2(tokens.clone()).ok())
}

/// Those of any statement. They come first among its tokens.
pub fn attributes(statement: &syn::Stmt) -> Vec<syn::Attribute> {
    let leading =
        |input: syn::parse::ParseStream<'_>| Ok((syn::Attribute::parse_outer(input)?, input.parse::<TokenStream>()?));
    leading.parse2(quote::ToTokens::to_token_stream(statement)).map_or(Vec::new(), |(attributes, _)| attributes)
}
