//! String literals, their escapes, and the holes of f-strings.

use std::sync::Arc;

use super::lexer::{Lexeme, Lexer};
use super::syntax_error;
use crate::{abridge, Error, Value};
use cc_expr_core::text::UNDECODABLE;

impl Lexer<'_, '_> {
    pub fn string(&mut self) {
        let start = self.at;
        let Some(close) = self.open_string(start) else { return };
        let text = self.characters(close, false);
        self.at = close + 1;
        self.literal(text, start);
    }

    pub fn format_string(&mut self) {
        let start = self.at;
        self.at += 1;
        let Some(close) = self.open_string(start) else { return };
        self.push(Lexeme::FormatStart, start);
        while self.at < close {
            let piece = self.at;
            let text = self.characters(close, true);
            if self.at > piece {
                self.literal(text, piece);
            }
            if self.at < close {
                self.hole(close);
            }
        }
        self.at = close + 1;
        self.push(Lexeme::FormatEnd, close);
    }

    fn literal(&mut self, text: Option<String>, start: usize) {
        let span = self.span(start, self.at);
        self.push(text.map_or(Lexeme::Invalid, |text| Lexeme::Literal(Value::Text(Arc::new(text), span))), start);
    }

    /// Steps over the opening quote and finds the closing one.
    fn open_string(&mut self, start: usize) -> Option<usize> {
        if let Some(length) = quoted_length(self.rest().as_bytes()) {
            let close = self.at + length - 1;
            self.at += 1;
            return Some(close);
        }
        let line = &self.rest()[..self.line_length()];
        self.at += line.len();
        let quote = &line[..1];
        let mut help = format!("end it with `{quote}` on the same line");
        if line.contains(format!("\\{quote}").as_str()) {
            help += "; a backslash before the closing quote must be doubled";
        }
        self.invalid(start, syntax_error("this string is never closed", &help));
        None
    }

    /// The text up to `close`, or up to a lone brace in an f-string. `None` if some of it was reported.
    fn characters(&mut self, close: usize, is_format: bool) -> Option<String> {
        let (mut text, mut is_valid) = (String::new(), true);
        while let Some(character) = self.text[self.at..close].chars().next() {
            let start = self.at;
            self.at += character.len_utf8();
            match character {
                UNDECODABLE if is_valid => {
                    self.undecodable(start);
                    is_valid = false;
                }
                '\\' => {
                    let (length, escaped) = escape(&self.text[self.at..close]);
                    self.at += length;
                    match escaped {
                        Ok(character) => text.push(character),
                        // One error for `'C:\dir\lib'`, not one a backslash.
                        Err(_) if !is_valid => {}
                        Err(error) => {
                            self.complain(start, self.at, error);
                            is_valid = false;
                        }
                    }
                }
                '{' | '}' if is_format && self.text[self.at..close].starts_with(character) => {
                    self.at += 1;
                    text.push(character);
                }
                '{' | '}' if is_format => {
                    self.at = start;
                    break;
                }
                _ => text.push(character),
            }
        }
        is_valid.then_some(text)
    }

    fn hole(&mut self, close: usize) {
        let start = self.at;
        let Some(length) = braced_length(&self.text.as_bytes()[start..close]) else {
            let error = if self.rest().starts_with('}') {
                syntax_error("this `}` closes nothing", "write `}}` for a brace in an f-string")
            } else {
                let help = "write `{{` for a brace; a string between the braces takes the other kind of quote";
                syntax_error("this `{` is never closed", help)
            };
            self.at += 1;
            self.invalid(start, error);
            self.at = close;
            return;
        };
        self.symbol(1);
        let outer_end = std::mem::replace(&mut self.end, start + length - 1);
        self.tokens();
        (self.at, self.end) = (self.end, outer_end);
        self.symbol(1);
    }
}

/// The length of the string that `bytes` starts with, both quotes included.
fn quoted_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match bytes[at..] {
            [] | [b'\n' | b'\r', ..] | [b'\\'] | [b'\\', b'\n' | b'\r', ..] => return None,
            [b'\\', ..] => at += 2,
            [byte, ..] if byte == bytes[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// The length of the hole that `bytes` starts with, both braces included.
fn braced_length(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0_usize);
    loop {
        match bytes.get(at)? {
            b'\'' | b'"' => at += quoted_length(&bytes[at..])? - 1,
            b'{' => depth += 1,
            b'}' if depth == 1 => return Some(at + 1),
            b'}' => depth = depth.checked_sub(1)?,
            _ => {}
        }
        at += 1;
    }
}

/// Reads what follows a backslash: how many bytes it takes, and the character that they mean.
fn escape(text: &str) -> (usize, Result<char, Error>) {
    let letter = text.chars().next().unwrap_or_default();
    let simple = |character| (1, Ok(character));
    let (skip, digits, radix, help) = match letter {
        '\\' | '\'' | '"' => return simple(letter),
        'a' => return simple('\x07'),
        'b' => return simple('\x08'),
        'f' => return simple('\x0c'),
        'n' => return simple('\n'),
        'r' => return simple('\r'),
        't' => return simple('\t'),
        'v' => return simple('\x0b'),
        'x' => (1, 2, 16, "`\\x` takes two hex digits, up to `7f`; use `\\u` beyond that"),
        '0'..='7' => (0, 3, 8, "an octal escape takes three digits, up to `177`; use `\\u` beyond that"),
        'u' => (1, 4, 16, "`\\u` takes the four hex digits of a character"),
        'U' => (1, 8, 16, "`\\U` takes the eight hex digits of a character"),
        _ => {
            let message = format!("unknown escape `\\{}`", abridge(&letter.to_string()));
            let help = "write `\\\\` for a backslash; in a Windows path, `/` works too";
            return (letter.len_utf8(), Err(syntax_error(&message, help)));
        }
    };
    let (mut length, mut code) = (skip, 0);
    while length < skip + digits {
        let Some(digit) = text[length..].chars().next().and_then(|c| c.to_digit(radix)) else { break };
        (length, code) = (length + 1, code * radix + digit);
    }
    match char::from_u32(code) {
        Some(character) if length == skip + digits && (digits >= 4 || character.is_ascii()) => (length, Ok(character)),
        _ => {
            let help = format!("{help}, or write `\\\\` for a backslash");
            (length, Err(syntax_error(&format!("invalid escape `\\{}`", &text[..length]), &help)))
        }
    }
}
