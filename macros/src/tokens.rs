//! Turning generated text into tokens.
//!
//! `quote` and `syn` would do this and the reading of literals, but with `proc-macro2` they make every user's cold build
//! about a quarter longer.

use proc_macro::{Group, Span, TokenStream, TokenTree};

const HOLE: &str = "HOLE_";

/// The tokens that cannot be written as text, since their spans matter.
pub struct Holes {
    krate: TokenTree,
    filled: Vec<TokenStream>,
}

impl Holes {
    /// `krate` is the path of the runtime crate.
    pub fn new(krate: TokenTree) -> Holes {
        Holes { krate, filled: Vec::new() }
    }

    /// A name that stands for `tokens` in later text.
    pub fn add(&mut self, tokens: TokenStream) -> String {
        self.filled.push(tokens);
        format!("{HOLE}{}", self.filled.len() - 1)
    }

    /// A name that stands for `code`, which rustc will take for the caller's own at `span`.
    pub fn at(&mut self, span: Span, code: &str) -> String {
        let mut krate = self.krate.clone();
        krate.set_span(krate.span().located_at(span));
        self.add(self.fill(parse(code), span, &krate))
    }

    /// The variables of `code` can neither hide nor see the caller's.
    pub fn finish(&self, code: &str) -> TokenStream {
        self.fill(parse(code), Span::mixed_site(), &self.krate)
    }

    fn fill(&self, code: TokenStream, span: Span, krate: &TokenTree) -> TokenStream {
        let mut tokens = Vec::new();
        for mut token in code {
            if let TokenTree::Group(group) = &token {
                token = Group::new(group.delimiter(), self.fill(group.stream(), span, krate)).into();
            }
            let name = if let TokenTree::Ident(name) = &token { name.to_string() } else { String::new() };
            match (&*name, name.strip_prefix(HOLE).and_then(|number| self.filled.get(number.parse::<usize>().ok()?))) {
                (_, Some(filling)) => tokens.extend(filling.clone()),
                ("CRATE", _) => tokens.push(krate.clone()),
                ("PRIVATE", _) => {
                    tokens.push(krate.clone());
                    tokens.extend(self.fill(parse("::__private"), span, krate));
                }
                _ => {
                    token.set_span(span);
                    tokens.push(token);
                }
            }
        }
        TokenStream::from_iter(tokens)
    }
}

fn parse(code: &str) -> TokenStream {
    code.parse().expect("generated code has balanced brackets, and quotes users' text")
}
