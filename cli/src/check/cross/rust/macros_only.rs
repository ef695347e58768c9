//! A dependency with nothing but its macros. That compiles with no standard library, so its users' code can expand.

use proc_macro2::{Group, Punct, Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Item, UseTree};

/// Its source, a piece for each item. A piece that rustc rejects can be left out.
#[derive(Default)]
pub struct MacrosOnly {
    pub pieces: Vec<String>,
    pub defines_macros: bool,
}

impl MacrosOnly {
    pub fn of(file: &syn::File) -> MacrosOnly {
        let mut found = MacrosOnly::default();
        found.pieces.push("#![feature(no_core)] #![no_core]".to_owned());
        found.add(&file.items);
        found
    }

    /// A macro may be named through any module and any `use`, as in `$crate::private::concat!`.
    fn add(&mut self, items: &[Item]) {
        for item in items {
            match item {
                Item::Macro(definition) => {
                    let Some((name, export)) = definition
                        .ident
                        .as_ref()
                        .zip(definition.attrs.iter().find(|it| it.path().is_ident("macro_export")))
                    else {
                        continue;
                    };
                    let rules = with_own_crate(definition.mac.tokens.clone());
                    self.pieces.push(format!("{} macro_rules! {name} {{ {rules} }}", export.to_token_stream()));
                    self.defines_macros = true;
                }
                Item::Mod(syn::ItemMod { ident, content: Some((_, inner)), .. }) => {
                    self.pieces.push(format!("pub mod {ident} {{"));
                    self.add(inner);
                    self.pieces.push("}".to_owned());
                }
                Item::ExternCrate(other) => {
                    let rename = other.rename.as_ref().map_or(String::new(), |(_, name)| format!(" as {name}"));
                    self.pieces.push(format!("pub extern crate {}{rename};", other.ident));
                }
                Item::Use(import) if !import.attrs.iter().any(|it| it.path().is_ident("prelude_import")) => {
                    let start =
                        format!("{} use {}", import.vis.to_token_stream(), import.leading_colon.to_token_stream());
                    self.add_use(&start, &import.tree);
                }
                _ => {}
            }
        }
    }

    fn add_use(&mut self, start: &str, tree: &UseTree) {
        match tree {
            UseTree::Path(path) => self.add_use(&format!("{start}{}::", path.ident), &path.tree),
            UseTree::Group(group) => group.items.iter().for_each(|tree| self.add_use(start, tree)),
            leaf => self.pieces.push(format!("{start}{{{}}};", leaf.to_token_stream())),
        }
    }
}

/// In a macro that another has defined, rustc prints `$crate` without its `$`.
fn with_own_crate(tokens: TokenStream) -> TokenStream {
    let (mut kept, mut tokens) = (Vec::<TokenTree>::new(), tokens.into_iter().peekable());
    let is = |token: Option<&TokenTree>, mark| matches!(token, Some(TokenTree::Punct(its)) if its.as_char() == mark);
    while let Some(token) = tokens.next() {
        match &token {
            TokenTree::Group(group) => kept.push(Group::new(group.delimiter(), with_own_crate(group.stream())).into()),
            TokenTree::Ident(word) if word == "crate" && !is(kept.last(), '$') && is(tokens.peek(), ':') => {
                kept.extend([Punct::new('$', Spacing::Alone).into(), token])
            }
            _ => kept.push(token),
        }
    }
    kept.into_iter().collect()
}
