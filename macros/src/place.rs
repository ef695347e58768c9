//! Where a literal stands in the user's file.

use cc_expr_lang::{literal, Text};
use proc_macro::{Literal, Span};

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

/// `None` if it is no string.
#[allow(unstable_name_collisions, clippy::incompatible_msrv)]
pub fn text_of(literal: &Literal) -> Option<Text> {
    let span = literal.span();
    let (text, anchors) = literal::string(&literal.to_string(), span.line(), span.column())?;
    // An excerpt of a single line shows it whole, and rustc names its place.
    if span.line() == 0 || span.file().is_empty() || !text.contains('\n') {
        return Some(Text::Inline(text));
    }
    Some(Text::Embedded { file: span.file(), text, anchors })
}
