//! Where a literal stands in the user's file.

use cc_expr_lang::{literal, Text};
use proc_macro::Span;
use syn::LitStr;

/// From Rust 1.88 on, `Span` has methods of these names, and those are called in place of these.
#[allow(dead_code)]
trait Unknown {
    fn file(&self) -> String {
        String::new()
    }

    fn line(&self) -> usize {
        0
    }

    fn column(&self) -> usize {
        0
    }
}

impl Unknown for Span {}

/// `None` if it has a suffix.
#[allow(unstable_name_collisions, clippy::incompatible_msrv)]
pub fn text_of(literal: &LitStr) -> Option<Text> {
    let span = literal.span().unwrap();
    let (text, anchors) = literal::string(&literal.token().to_string(), span.line(), span.column())?;
    // An excerpt of a single line shows it whole, and rustc names its place.
    if span.line() == 0 || span.file().is_empty() || !text.contains('\n') {
        return Some(Text::Inline(text));
    }
    Some(Text::Embedded { file: span.file(), text, anchors })
}
