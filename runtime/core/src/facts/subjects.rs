//! What a configure check may be given. Each text is pasted into a test program, and must not change what that asks.

use super::Query;
use crate::text::{after_c_literal, quoted};
use crate::{abridge, Error, ErrorKind};

/// Refuses what `query` cannot ask about. Its headers are checked as those of `found_headers` are.
pub fn check(query: Query, text: &str) -> Result<(), Error> {
    let (is_valid, what, example) = match query {
        Query::FoundHeaders => (is_header(text), "a header's name", "the name alone, as in 'sys/mman.h'"),
        Query::FoundTypes | Query::HasType | Query::Sizes => {
            (is_type(text), "a type or a member", "one such as 'unsigned long', 'void *' or 'struct stat.st_mtim'")
        }
        Query::ValueOf => (is_expression(text), "one expression", "one such as 'EINVAL' or 'sizeof(long) * 8'"),
        Query::Links => return Ok(()),
        _ => {
            (is_identifier(text), "an identifier", "the name alone, as in 'pipe2'; for code, use `links` or `compiles`")
        }
    };
    if is_valid {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Value, &format!("{} is not {what}", abridge(&quoted(text))))
        .help(&format!("give {example}")))
}

fn is_header(text: &str) -> bool {
    let is_odd = |letter: char| letter.is_control() || "<>\"'\\?*".contains(letter);
    !text.is_empty() && text.trim() == text && !text.contains(is_odd) && !text.contains("//")
}

fn is_identifier(text: &str) -> bool {
    crate::setting::is_identifier(text) && !matches!(text, "defined" | "_Pragma" | "__pragma")
}

fn is_type(text: &str) -> bool {
    let mut parts = text.split('.');
    let (name, mut depth) = (parts.next().unwrap_or_default(), 0_usize);
    for letter in name.chars() {
        match letter {
            '<' | '(' | '[' => depth += 1,
            '>' | ')' | ']' if depth > 0 => depth -= 1,
            ',' if depth > 0 => {}
            ' ' | '*' | '_' | ':' => {}
            _ if letter.is_ascii_alphanumeric() => {}
            _ => return false,
        }
    }
    let starts_with_word = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_');
    starts_with_word
        && depth == 0
        && !name.replace("::", "").contains(':')
        && is_expression(name)
        && parts.all(is_identifier)
}

fn is_expression(text: &str) -> bool {
    const ESCAPES: [&str; 10] = ["/*", "*/", "//", "??", "<%", "%>", "%:", "<:", "_Pragma", "__pragma"];
    let (mut rest, mut closers) = (text, Vec::new());
    while let Some(first) = rest.chars().next() {
        if let Some(after) = after_c_literal(rest) {
            rest = after;
            continue;
        }
        match first {
            '(' => closers.push(')'),
            '[' => closers.push(']'),
            ')' | ']' if closers.pop() != Some(first) => return false,
            ',' if closers.is_empty() => return false,
            _ if ";{}#\\'\"".contains(first) || ESCAPES.iter().any(|escape| rest.starts_with(escape)) => return false,
            _ => {}
        }
        rest = &rest[first.len_utf8()..];
    }
    closers.is_empty() && !text.trim().is_empty() && !text.contains(char::is_control)
}
