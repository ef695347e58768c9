//! Text to tokens.

use super::{habits, syntax_error};
use crate::diagnostic::Report;
use crate::Lint;
use crate::{abridge, ops, Error, Span, Value};
use cc_expr_core::text::UNDECODABLE;

#[derive(Clone)]
pub enum Lexeme {
    /// A name or a keyword.
    Word,
    Symbol,
    Literal(Value),
    /// Around the pieces of an f-string: literals, and expressions in `{` and `}`.
    FormatStart,
    FormatEnd,
    /// Its error has been reported.
    Invalid,
    End,
}

pub struct Token<'a> {
    pub lexeme: Lexeme,
    /// The text of a word or a symbol; empty for the rest.
    pub text: &'a str,
    pub span: Span,
    pub starts_line: bool,
}

pub struct Lexed<'a> {
    pub tokens: Vec<Token<'a>>,
    /// Each `// allow(...)`, with the index of the token after it.
    pub allows: Vec<(Option<Lint>, usize)>,
}

pub(super) struct Lexer<'a, 'r> {
    pub text: &'a str,
    pub at: usize,
    /// Where to stop: the end of the text, or of an f-string's hole.
    pub end: usize,
    base: usize,
    starts_line: bool,
    is_undecodable: bool,
    lexed: Lexed<'a>,
    report: &'r mut Report,
}

/// `None` if the text is in some other encoding or full of errors, where parsing it would only mislead.
pub fn lex<'a>(text: &'a str, base: usize, report: &mut Report) -> Option<Lexed<'a>> {
    let lexed = Lexed { tokens: Vec::new(), allows: Vec::new() };
    let at = text.len() - text.trim_start_matches('\u{feff}').len();
    let mut lexer = Lexer { text, at, end: text.len(), base, starts_line: true, is_undecodable: false, lexed, report };
    lexer.tokens();
    // An error about a missing token points just past the last one, not at a blank line below it.
    lexer.at = lexer.lexed.tokens.last().map_or(at, |last| last.span.end - base);
    lexer.push(Lexeme::End, lexer.at);
    (!lexer.is_undecodable && !lexer.report.is_full()).then_some(lexer.lexed)
}

impl<'a> Lexer<'a, '_> {
    pub fn tokens(&mut self) {
        let bytes = self.text.as_bytes();
        while self.at < self.end && !self.is_undecodable && !self.report.is_full() {
            let start = self.at;
            match bytes[start..self.end] {
                [b' ' | b'\t' | 0x0b | 0x0c, ..] => self.at += 1,
                [b'\n' | b'\r', ..] => {
                    self.starts_line = true;
                    self.at += 1;
                }
                [b'/', b'/', ..] => self.line_comment(),
                [b'/', b'*', ..] => self.block_comment(),
                [b'\'' | b'"', ..] => self.string(),
                [b'f', b'\'' | b'"', ..] => self.format_string(),
                [b'0'..=b'9', ..] => self.number(),
                [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                    self.skip_word();
                    self.push(Lexeme::Word, start);
                }
                [b'=' | b'!' | b'<' | b'>', b'=', ..]
                | [b'=' | b'-', b'>', ..]
                | [b'&', b'&', ..]
                | [b'|', b'|', ..]
                | [b'?', b'?', ..]
                | [b'.', b'.', ..] => self.symbol(2),
                [byte, ..] if b"()[]{},;:?.!<>=+-*/%|&".contains(&byte) => self.symbol(1),
                _ => self.stray(),
            }
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..self.end]
    }

    /// The length of what is left of the line.
    pub fn line_length(&self) -> usize {
        self.rest().find(['\n', '\r']).unwrap_or(self.end - self.at)
    }

    pub fn span(&self, start: usize, end: usize) -> Span {
        Span { start: self.base + start, end: self.base + end }
    }

    /// Adds the token that runs from `start` to here.
    pub fn push(&mut self, lexeme: Lexeme, start: usize) {
        let text = if matches!(lexeme, Lexeme::Word | Lexeme::Symbol) { &self.text[start..self.at] } else { "" };
        let token = Token { lexeme, text, span: self.span(start, self.at), starts_line: self.starts_line };
        self.lexed.tokens.push(token);
        self.starts_line = false;
    }

    pub fn symbol(&mut self, length: usize) {
        self.at += length;
        self.push(Lexeme::Symbol, self.at - length);
    }

    pub fn complain(&mut self, start: usize, end: usize, error: Error) {
        self.report.add(self.span(start, end), error);
    }

    /// Reports the text from `start` to here and leaves a token in its place.
    pub fn invalid(&mut self, start: usize, error: Error) {
        self.complain(start, self.at, error);
        self.push(Lexeme::Invalid, start);
    }

    pub fn undecodable(&mut self, at: usize) {
        self.is_undecodable = true;
        let help = "save the file as UTF-8, or as UTF-16 with a byte-order mark";
        self.complain(at, at + 1, syntax_error("this byte is not UTF-8 text", help));
    }

    fn skip_word(&mut self) {
        let bytes = self.text.as_bytes();
        while self.at < self.end && (bytes[self.at].is_ascii_alphanumeric() || bytes[self.at] == b'_') {
            self.at += 1;
        }
    }

    fn line_comment(&mut self) {
        let comment = &self.rest()[2..self.line_length()];
        self.at += 2 + comment.len();
        let Some((names, _)) = comment.trim_start().strip_prefix("allow(").and_then(|rest| rest.split_once(')')) else {
            return;
        };
        // A misspelt name needs no error: the warning that it was meant for still shows.
        for name in names.split(',') {
            self.lexed.allows.push((Lint::named(name.trim()), self.lexed.tokens.len()));
        }
    }

    fn block_comment(&mut self) {
        let start = self.at;
        let Some((comment, _)) = self.rest()[2..].split_once("*/") else {
            self.at += 2;
            self.invalid(start, syntax_error("this comment is never closed", "end it with `*/`"));
            self.at = self.end;
            return;
        };
        self.starts_line |= comment.find(['\n', '\r']).is_some();
        self.at += comment.len() + 4;
    }

    fn number(&mut self) {
        let start = self.at;
        self.skip_word();
        while self.rest().starts_with('.') && !self.rest().starts_with("..") {
            self.at += 1;
            self.skip_word();
        }
        match number(&self.text[start..self.at]) {
            Ok(value) => self.push(Lexeme::Literal(value), start),
            Err(error) => self.invalid(start, error),
        }
    }

    fn stray(&mut self) {
        let start = self.at;
        let character = self.rest().chars().next().unwrap_or_default();
        match character {
            UNDECODABLE | '\0' => return self.undecodable(start),
            '#' => {
                self.at += self.line_length();
                return self.complain(start, start + 1, habits::stray(character));
            }
            _ => self.at += character.len_utf8(),
        }
        let error = habits::stray(character);
        if let Some(closers) = habits::closing_quotes(character) {
            let line = &self.rest()[..self.line_length()];
            self.at += line.len() - line.split_once(closers).map_or(0, |(_, after)| after.len());
        }
        self.invalid(start, error);
    }
}

fn number(text: &str) -> Result<Value, Error> {
    let too_large = || syntax_error("this number is too large", "the largest is 9223372036854775807");
    let hexadecimal = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    if let Some(digits) =
        hexadecimal.filter(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
    {
        return i64::from_str_radix(digits, 16).map(Value::Int).map_err(|_| too_large());
    }
    let digits = text.strip_suffix('f').unwrap_or(text);
    if !digits.as_bytes().iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.')) {
        let help = "write an int as `42` or `0x2a`, a float as `1.5f`, a version as `14.0.6` and other text in quotes";
        return Err(syntax_error(&format!("`{}` is not a number", abridge(text)), help));
    }
    if digits.ends_with('.') {
        return Err(syntax_error(
            &format!("`{}` is unfinished", abridge(text)),
            "add a digit after the dot, or drop it",
        ));
    }
    if digits.len() < text.len() {
        return match ops::parse_float(digits) {
            Ok(number) => Ok(Value::Float(number)),
            Err(_) => Err(syntax_error(&format!("`{}` is not a float", abridge(text)), "write one as `1.5f` or `2f`")),
        };
    }
    if text.contains('.') {
        return text.parse().map(Value::Version).map_err(|_| too_large());
    }
    text.parse().map(Value::Int).map_err(|_| too_large())
}
