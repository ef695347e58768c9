//! Operators, from the loosest to the tightest.

use super::cursor::{LineBreaks, Parse, Parser};
use super::lexer::Lexeme;
use super::{habits, syntax_error, Form, Node, Operator, Prefix, Suffix};
use crate::plan::Comparison;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Implies,
    Or,
    And,
    Compare,
    Default,
    Sum,
    Product,
    Unary,
}

impl Level {
    /// The level of an operator's right operand.
    fn next_tighter(self) -> Level {
        match self {
            Level::Implies => Level::Or,
            Level::Or => Level::And,
            Level::And => Level::Compare,
            Level::Compare => Level::Default,
            Level::Default => Level::Sum,
            Level::Sum => Level::Product,
            Level::Product | Level::Unary => Level::Unary,
        }
    }
}

fn binary(text: &str) -> Option<(Operator, Level)> {
    let compare = |comparison| (Operator::Compare(comparison), Level::Compare);
    Some(match text.as_bytes() {
        b"->" => (Operator::Implies, Level::Implies),
        b"||" => (Operator::Or, Level::Or),
        b"&&" => (Operator::And, Level::And),
        b"==" => compare(Comparison::Equal),
        b"!=" => compare(Comparison::NotEqual),
        b"<" => compare(Comparison::Less),
        b"<=" => compare(Comparison::AtMost),
        b">" => compare(Comparison::Greater),
        b">=" => compare(Comparison::AtLeast),
        b"in" => (Operator::In, Level::Compare),
        b"??" => (Operator::Default, Level::Default),
        b"+" => (Operator::Add, Level::Sum),
        b"-" => (Operator::Subtract, Level::Sum),
        b"*" => (Operator::Multiply, Level::Product),
        b"/" => (Operator::Divide, Level::Product),
        b"%" => (Operator::Remainder, Level::Product),
        _ => return None,
    })
}

/// Whether a line that starts or ends with this token is part of a longer statement.
pub fn continues(text: &str) -> bool {
    binary(text).is_some() || matches!(text, "?" | ":" | ".")
}

impl Parser<'_> {
    /// An expression with no `?` outside brackets.
    pub fn without_choice(&mut self) -> Parse<Node> {
        self.operators(Level::Implies)
    }

    fn operators(&mut self, loosest: Level) -> Parse<Node> {
        let start = self.token().span;
        let mut left = self.prefixed()?;
        while let Some((_, level)) = binary(self.token().text).filter(|(_, level)| *level >= loosest) {
            let mut links = Vec::with_capacity(1);
            while let Some((operator, _)) = binary(self.token().text).filter(|(_, next)| *next == level) {
                self.refuse_unquoted_flag()?;
                let span = self.advance();
                if !links.is_empty() && level == Level::Compare {
                    return Err(self.fail(span, syntax_error("comparisons do not chain", "write `a < b && b < c`")));
                }
                if !links.is_empty() && level == Level::Implies {
                    return Err(self.fail(span, syntax_error("`->` does not chain", "write `a -> (b -> c)`")));
                }
                links.push((operator, self.operators(level.next_tighter())?));
            }
            left = self.node(start, Form::Chain(Box::new(left), links))?;
        }
        Ok(left)
    }

    fn prefixed(&mut self) -> Parse<Node> {
        let (prefix, operand): (_, fn(&mut Self) -> Parse<Node>) = match self.token().text {
            "!" => (Prefix::Not, |parser| parser.operators(Level::Compare)),
            "-" => (Prefix::Minus, Self::prefixed),
            "+" => (Prefix::Plus, Self::prefixed),
            _ => return self.postfixed(),
        };
        self.refuse_unquoted_flag()?;
        let start = self.advance();
        let operand = self.operand(operand)?;
        self.node(start, Form::Prefix(prefix, Box::new(operand)))
    }

    /// Catches `-Wall`, `--coverage` and `/W4`, which would otherwise read as arithmetic on an unknown name.
    pub fn refuse_unquoted_flag(&mut self) -> Parse<()> {
        if !self.at("-") && !self.at("/") {
            return Ok(());
        }
        let mut span = self.token().span;
        let (before, after) = self.around(span.start);
        let dashes = if after.starts_with("--") { 2 } else { 1 };
        let word = self.text_ahead(dashes);
        let stands_alone = !before.ends_with(|c: char| c.is_ascii_alphanumeric() || c == ')');
        let is_word = word.starts_with(|c: char| c.is_ascii_alphabetic()) && after[dashes..].starts_with(word);
        if !stands_alone || !is_word || self.is_defined(word, self.text_ahead(dashes + 1)) {
            return Ok(());
        }
        let flag = &after[..after.find(|c: char| c.is_whitespace() || ";)]}".contains(c)).unwrap_or(after.len())];
        let flag = flag.trim_end_matches(',');
        span.end = span.start + flag.len();
        // The flag may end like an operator, as `-lstdc++` does, and yet the rule ends with it.
        while self.token().span.start < span.end && !self.at_end() {
            self.tokens[self.position].text = "";
            self.advance();
        }
        self.position -= 1;
        Err(self.fail(span, habits::unquoted_flag(flag)))
    }

    fn postfixed(&mut self) -> Parse<Node> {
        let start = self.token().span;
        let base = self.primary()?;
        let mut suffixes = Vec::new();
        loop {
            let is_attached = self.line_breaks == LineBreaks::AreSpace || !self.token().starts_line;
            let suffix = match self.token().text {
                "(" if is_attached => {
                    Suffix::Call(self.nested(LineBreaks::AreSpace, |parser| Ok(parser.items(")")?.0))?)
                }
                "[" if is_attached => Suffix::Index(self.nested(LineBreaks::AreSpace, Self::index)?),
                "." => {
                    self.advance();
                    let is_number = matches!(self.token().lexeme, Lexeme::Literal(_));
                    let help = if is_number { "write `t[0]` for a tuple's item" } else { "write `record.field`" };
                    Suffix::Field(self.word("a field's name", help)?.to_owned())
                }
                _ if suffixes.is_empty() => return Ok(base),
                _ => return self.node(start, Form::Postfix(Box::new(base), suffixes)),
            };
            suffixes.push((suffix, self.since(start)));
        }
    }

    pub fn index(&mut self) -> Parse<Node> {
        let start = self.token().span;
        match self.items("]")? {
            (mut items, false) if items.len() == 1 => Ok(items.remove(0)),
            _ => {
                let help = "to put a list after another item, write a comma between them";
                Err(self.fail(self.since(start), syntax_error("an index is one value", help)))
            }
        }
    }

    /// The expressions between brackets, and whether there was a comma.
    pub fn items(&mut self, close: &str) -> Parse<(Vec<Node>, bool)> {
        let mut items = Vec::new();
        let has_comma = self.separated(close, &mut |parser| {
            items.push(parser.expression()?);
            Ok(())
        })?;
        Ok((items, has_comma))
    }
}
