//! Reading users' text, and showing it in a message.

mod decode;
mod excerpt;
mod spelling;

pub use decode::{decode, UNDECODABLE};
pub use excerpt::{abridge, underline};
pub use spelling::{distance, suggest};

/// As a string would be written in an expression.
pub fn quoted(text: &str) -> String {
    let quoted = format!("{text:?}");
    format!("'{}'", quoted[1..quoted.len() - 1].replace("\\\"", "\"").replace("'", "\\'"))
}

/// What follows the C string or character that `text` starts with; `None` if it starts with no whole one.
#[inline]
pub fn after_c_literal(text: &str) -> Option<&str> {
    let mut letters = text.chars();
    let quote = letters.next().filter(|first| matches!(first, '"' | '\''))?;
    loop {
        match letters.next()? {
            '\\' => drop(letters.next()),
            letter if letter == quote => return Some(letters.as_str()),
            _ => {}
        }
    }
}
