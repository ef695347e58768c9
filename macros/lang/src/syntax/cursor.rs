//! The parser's state, and its moves over the tokens.

use super::lexer::{Lexed, Lexeme, Token};
use super::scope::Scopes;
use super::{habits, syntax_error, Form, Node, Notes};
use crate::diagnostic::Report;
use crate::Lint;
use crate::{abridge, limits, Error, Span};

/// The error is in the report; the statement is given up.
pub struct Reported;

pub type Parse<T> = Result<T, Reported>;

/// What a line break means within a pair of brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineBreaks {
    EndStatements,
    AreSpace,
}

/// The last `:` of a conditional, by the positions of tokens.
#[derive(Clone, Copy)]
pub struct LastColon {
    pub question: usize,
    pub colon: usize,
    /// The token after the conditional.
    pub end: usize,
}

pub struct Parser<'a> {
    text: &'a str,
    base: usize,
    pub tokens: Vec<Token<'a>>,
    pub allows: Vec<(Option<Lint>, usize)>,
    pub position: usize,
    depth: usize,
    operands: usize,
    pub line_breaks: LineBreaks,
    pub unknown_is_nil: bool,
    pub last_colon: Option<LastColon>,
    pub scopes: Scopes,
    pub report: &'a mut Report,
    pub notes: &'a mut Notes,
}

impl<'a> Parser<'a> {
    pub fn new(
        text: &'a str,
        base: usize,
        lexed: Lexed<'a>,
        scopes: Scopes,
        report: &'a mut Report,
        notes: &'a mut Notes,
    ) -> Self {
        let Lexed { tokens, allows } = lexed;
        Parser {
            text,
            base,
            tokens,
            allows,
            position: 0,
            depth: 0,
            operands: 0,
            line_breaks: LineBreaks::EndStatements,
            unknown_is_nil: false,
            last_colon: None,
            scopes,
            report,
            notes,
        }
    }

    pub fn token(&self) -> &Token<'a> {
        &self.tokens[self.position]
    }

    pub fn text_ahead(&self, tokens: usize) -> &'a str {
        self.tokens.get(self.position + tokens).map_or("", |token| token.text)
    }

    pub fn at(&self, text: &str) -> bool {
        self.token().text == text
    }

    pub fn at_end(&self) -> bool {
        self.position + 1 == self.tokens.len()
    }

    pub fn advance(&mut self) -> Span {
        let span = self.token().span;
        if !self.at_end() {
            self.position += 1;
        }
        span
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.at(text);
        if is_there {
            self.advance();
        }
        is_there
    }

    pub fn expect(&mut self, text: &str, help: &str) -> Parse<()> {
        if self.eat(text) {
            return Ok(());
        }
        Err(self.unexpected(&format!("`{text}`"), help))
    }

    pub fn word(&mut self, wanted: &str, help: &str) -> Parse<&'a str> {
        let Token { lexeme: Lexeme::Word, text, .. } = *self.token() else { return Err(self.unexpected(wanted, help)) };
        self.advance();
        Ok(text)
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position - 1].span)
    }

    pub fn node(&self, start: Span, form: Form) -> Parse<Node> {
        Ok(Node { span: self.since(start), form })
    }

    /// The source before and after `offset`.
    pub fn around(&self, offset: usize) -> (&'a str, &'a str) {
        self.text.split_at(offset - self.base)
    }

    pub fn fail(&mut self, span: Span, error: Error) -> Reported {
        self.report.add(span, error);
        Reported
    }

    pub fn unexpected(&mut self, wanted: &str, help: &str) -> Reported {
        let token = self.token();
        let found = match token.lexeme {
            Lexeme::Invalid => return Reported,
            Lexeme::End => "the end".to_owned(),
            Lexeme::FormatStart => "an f-string".to_owned(),
            _ => format!("`{}`", abridge(self.report.sources.text(token.span))),
        };
        self.fail(token.span, syntax_error(&format!("expected {wanted}, found {found}"), help))
    }

    /// The same just after an expression, where an operator of some other language may stand.
    pub fn unexpected_after_value(&mut self, wanted: &str, help: &str) -> Reported {
        self.unexpected(wanted, habits::operator(self.token().text).unwrap_or(help))
    }

    /// Parses one level deeper.
    pub fn nested<T>(&mut self, line_breaks: LineBreaks, parse: fn(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.depth == limits::NESTING {
            return Err(self.fail(self.token().span, limits::too_deep()));
        }
        let outer = std::mem::replace(&mut self.line_breaks, line_breaks);
        self.depth += 1;
        let node = parse(self);
        self.depth -= 1;
        self.line_breaks = outer;
        node
    }

    /// Parses what follows `?`, `!` or the like: a level deeper, unless a bracket comes next and counts for both.
    pub fn operand(&mut self, parse: fn(&mut Self) -> Parse<Node>) -> Parse<Node> {
        if !matches!(self.token().text, "(" | "[" | "{") {
            return self.nested(self.line_breaks, parse);
        }
        // `a ? (b) ? (c) ? ...` leaves each bracket before it goes deeper, so this needs a bound of its own.
        if self.operands == 2 * limits::NESTING {
            return Err(self.fail(self.token().span, limits::too_deep()));
        }
        self.operands += 1;
        let node = parse(self);
        self.operands -= 1;
        node
    }

    /// Parses items with commas between them, from the opening bracket to `close`. True if there was a comma.
    pub fn separated(&mut self, close: &str, item: &mut dyn FnMut(&mut Self) -> Parse<()>) -> Parse<bool> {
        let open = self.advance();
        let mut has_comma = false;
        while !self.eat(close) {
            self.check_closable(open, close)?;
            item(self)?;
            if self.eat(",") {
                has_comma = true;
            } else if !self.at(close) {
                self.check_closable(open, close)?;
                let is_closer = matches!(self.token().text, ")" | "]" | "}");
                let help = if is_closer { "the brackets do not match" } else { "put a comma between the items" };
                return Err(self.unexpected_after_value(&format!("`,` or `{close}`"), help));
            }
        }
        Ok(has_comma)
    }

    pub fn check_closable(&mut self, open: Span, close: &str) -> Parse<()> {
        if !self.at_end() {
            return Ok(());
        }
        // An unclosed string or comment may have swallowed the bracket.
        if self.report.errors.is_empty() {
            let message = format!("this `{}` is never closed", self.report.sources.text(open));
            self.report.add(open, syntax_error(&message, &format!("add the missing `{close}`")));
        }
        Err(Reported)
    }
}
