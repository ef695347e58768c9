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
