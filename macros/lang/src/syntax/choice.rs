//! The two ways to choose: `a ? b : c`, and `if a { b } else { c }`.

use super::cursor::{LastColon, Parse, Parser};
use super::expression::continues;
use super::lexer::Lexeme;
use super::{Form, Node};
use crate::Lint;

const IF_HELP: &str = "write `if condition { flags } else { flags }`; the `else` is optional";

impl Parser<'_> {
    pub fn expression(&mut self) -> Parse<Node> {
        let start = self.token().span;
        let mut next = self.without_choice()?;
        let (mut arms, mut last) = (Vec::new(), LastColon { question: 0, colon: 0, end: 0 });
        while self.eat("?") {
            last.question = self.position - 1;
            // Most have one or two, and room for four of each made large texts outgrow the processor's cache.
            arms.reserve_exact(usize::from(arms.len() < 2));
            arms.push((next, self.operand(Self::expression)?));
            last.colon = self.position;
            if !self.eat(":") {
                self.warn_of_misplaced_colon(last.question);
                return self.node(start, Form::Conditional(arms, None));
            }
            next = self.without_choice()?;
        }
        if arms.is_empty() {
            return Ok(next);
        }
        self.last_colon = Some(LastColon { end: self.position, ..last });
        self.node(start, Form::Conditional(arms, Some(Box::new(next))))
    }

    /// The `?` at `outer` has no `:`. Its branch may have taken one that is laid out as the outer one's.
    fn warn_of_misplaced_colon(&mut self, outer: usize) {
        let Some(inner) = self.last_colon.filter(|inner| inner.end == self.position && inner.question > outer) else {
            return;
        };
        let line_before =
            |token: usize| self.around(self.tokens[token].span.start).0.rsplit(['\n', '\r']).next().unwrap_or_default();
        let indent = |token| line_before(token).len() - line_before(token).trim_start().len();
        if !self.tokens[inner.colon].starts_line {
            return;
        }
        let (column, inner_column) = (indent(inner.colon), line_before(inner.question).chars().count());
        let is_under_outer = column == line_before(outer).chars().count() && column != inner_column;
        let is_on_later_line = self.tokens[outer + 1..=inner.question].iter().any(|token| token.starts_line);
        if is_under_outer || is_on_later_line && column < indent(inner.question) {
            let message = "this `:` belongs to the nearest `?`, though it is laid out under an earlier one";
            let help = "put the inner choice in brackets, or write `if condition { ... } else { ... }`";
            self.notes.warn(Lint::MisplacedColon, self.tokens[inner.colon].span, message, help);
        }
    }

    /// Whether an `if` here starts a choice. It is no keyword: a script may have it as a name, and so may please_cc.
    pub fn is_at_if(&self) -> bool {
        if !self.at("if") || self.scopes.has("if") {
            return false;
        }
        let next = &self.tokens[self.position + 1];
        let ends_operand = continues(next.text) || matches!(next.text, ")" | "]" | "}" | "," | ";" | "{");
        !self.unknown_is_nil || !(ends_operand || next.starts_line || matches!(next.lexeme, Lexeme::End))
    }

    pub fn if_(&mut self) -> Parse<Node> {
        let (start, mut arms) = (self.token().span, Vec::new());
        while self.eat("if") {
            let condition = self.operand(Self::expression)?;
            arms.push((condition, self.braced()?));
            let is_else = self.at("else") && (matches!(self.text_ahead(1), "{" | "if") || !self.scopes.has("else"));
            if !is_else {
                return self.node(start, Form::Conditional(arms, None));
            }
            self.advance();
        }
        let otherwise = self.braced()?;
        self.node(start, Form::Conditional(arms, Some(Box::new(otherwise))))
    }

    fn braced(&mut self) -> Parse<Node> {
        if !self.at("{") {
            return Err(self.unexpected_after_value("`{`", IF_HELP));
        }
        self.primary()
    }
}
