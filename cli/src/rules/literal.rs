//! Where each part of a Rust string's value stands in its file.

use cc_expr_lang::{Anchor, Text};
use syn::LitStr;

/// The literal's value, with an anchor at its start, after each line break and after each escape.
pub fn text_of(literal: &LitStr, file: &str) -> Text {
    let (written, start) = (literal.token().to_string(), literal.span().start());
    let (opening, body) = written.split_at(written.find('"').unwrap_or(0) + 1);
    let mut place = Anchor { offset: 0, line: start.line, column: start.column + opening.len() + 1 };
    let (mut anchors, mut rest) = (vec![place], body);
    while let Some(first) = rest.chars().next() {
        let is_escape = first == '\\' && !opening.starts_with('r');
        let (length, value_length) = if is_escape { escape(rest) } else { (first.len_utf8(), first.len_utf8()) };
        for character in rest[..length].chars() {
            place = if character == '\n' {
                Anchor { line: place.line + 1, column: 1, ..place }
            } else {
                Anchor { column: place.column + 1, ..place }
            };
        }
        place.offset += value_length;
        rest = &rest[length..];
        if is_escape || first == '\n' {
            anchors.push(place);
        }
    }
    Text::Embedded { file: file.to_owned(), text: literal.value(), anchors }
}

/// The bytes that the escape at the start of `text` takes, and the bytes that it stands for.
fn escape(text: &str) -> (usize, usize) {
    match text.as_bytes().get(1) {
        Some(b'\n') => (text.len() - text[1..].trim_start_matches([' ', '\t', '\n', '\r']).len(), 0),
        Some(b'x') => (4, 1),
        Some(b'u') => {
            let end = text.find('}').unwrap_or(3);
            let character = u32::from_str_radix(&text[3..end].replace('_', ""), 16).ok().and_then(char::from_u32);
            (end + 1, character.map_or(1, char::len_utf8))
        }
        _ => (2, 1),
    }
}
