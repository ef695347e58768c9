//! Statements, blocks and patterns, and getting back on track after an error.

use super::cursor::{Parse, Parser};
use super::lexer::Lexeme;
use super::{expression, syntax_error, Form, Node, Pattern, Statement};

const KEYWORDS: &[&str] = &["let", "for", "in", "match", "true", "false"];
const PATTERNS: &str = "a pattern is `name`, `_`, `(a, b)`, `{a, b}` or `{a, ..}`";

impl<'a> Parser<'a> {
    pub fn source(&mut self) -> Node {
        let start = self.token().span;
        let statements = self.statements(None);
        if statements.is_empty() && self.report.errors.is_empty() {
            self.fail(start, syntax_error("the expression is empty", "write `[]` for no flags"));
        }
        Node { span: start.to(self.token().span), form: Form::Block(statements) }
    }

    pub fn block(&mut self) -> Parse<Node> {
        let open = self.advance();
        let statements = self.statements(Some("}"));
        self.check_closable(open, "}")?;
        self.advance();
        self.node(open, Form::Block(statements))
    }

    fn statements(&mut self, close: Option<&str>) -> Vec<Statement> {
        let mut statements = Vec::new();
        self.scopes.open();
        while !self.at_end() && close != Some(self.token().text) {
            if self.eat(";") {
                continue;
            }
            let first = self.position;
            let mut names = Vec::new();
            let parsed = self.statement(&mut names, close);
            for name in &names {
                self.scopes.bind(name);
            }
            if let Ok(statement) = parsed {
                statements.push(statement);
            } else {
                self.skip_statement(first, close);
                let span = self.tokens[first].span;
                let invalid = || Node { span, form: Form::Invalid };
                for _ in &names {
                    statements.push(Statement::Let(Pattern::Name, invalid()));
                }
                statements.push(Statement::Expression(invalid()));
            }
            self.note_allows(first);
        }
        self.scopes.close();
        statements
    }

    fn statement(&mut self, names: &mut Vec<&'a str>, close: Option<&str>) -> Parse<Statement> {
        let statement = if self.eat("let") {
            let pattern = self.pattern(names, 0)?;
            self.expect("=", "write `let name = value`, with no type")?;
            Statement::Let(pattern, self.expression()?)
        } else {
            Statement::Expression(self.expression()?)
        };
        if self.at_end() || self.at(";") || self.token().starts_line || close == Some(self.token().text) {
            return Ok(statement);
        }
        let help = match self.token().text {
            "," => "put several flags in a list: `['-a', '-b']`",
            ")" | "]" | "}" => "this bracket closes nothing",
            _ => "put several flags in a list, `['-a', '-b']`, and each rule on its own line",
        };
        Err(self.unexpected_after_value("an operator or the end of the rule", help))
    }

    /// Moves past the statement that starts at `first`, so that the next error is an independent one.
    fn skip_statement(&mut self, first: usize, close: Option<&str>) {
        if self.report.is_full() {
            self.position = self.tokens.len() - 1;
            return;
        }
        let failed_at = std::mem::replace(&mut self.position, first);
        let mut depth = 0_usize;
        while !self.at_end() {
            let token = self.token();
            if self.position >= failed_at && self.position > first && depth == 0 {
                let before = self.tokens[self.position - 1].text;
                let goes_on = token.text == "else"
                    || expression::continues(token.text)
                    || expression::continues(before)
                    || before == "=";
                let is_new = token.starts_line && (token.text == "let" || !goes_on && self.position > failed_at);
                if is_new || token.text == ";" || close == Some(token.text) {
                    return;
                }
            }
            match token.text {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.advance();
        }
    }

    /// Gives the statement that starts at `first` the `allow` comments before it and within it.
    fn note_allows(&mut self, first: usize) {
        let mut next = self.allows.partition_point(|(_, token)| *token < first);
        while let Some(&(lint, token)) = self.allows.get(next).filter(|(_, token)| *token < self.position) {
            // One that stands before an inner statement has been taken by it, and is marked with no lint.
            if let Some(lint) = lint {
                self.notes.allowed.push((lint, self.since(self.tokens[token].span)));
                self.allows[next].0 = None;
            }
            next += 1;
        }
    }

    /// Adds the names that the pattern binds to `names`; they come into scope when the caller says.
    pub fn pattern(&mut self, names: &mut Vec<&'a str>, depth: usize) -> Parse<Pattern> {
        let start = self.token().span;
        if depth > crate::limits::NESTING {
            return Err(self.fail(start, crate::limits::too_deep()));
        }
        if self.at("(") {
            let mut parts = Vec::new();
            let has_comma = self.separated(")", &mut |parser| {
                parts.push(parser.pattern(names, depth + 1)?);
                Ok(())
            })?;
            return Ok(match parts.len() {
                1 if !has_comma => parts.remove(0),
                _ => Pattern::Tuple(parts, self.since(start)),
            });
        }
        if self.at("{") {
            let (mut fields, mut has_rest) = (Vec::new(), false);
            self.separated("}", &mut |parser| {
                if parser.eat("..") {
                    has_rest = true;
                } else {
                    fields.push(parser.new_name(names)?.to_owned());
                }
                if parser.at(":") {
                    return Err(parser.unexpected("`,` or `}`", PATTERNS));
                }
                Ok(())
            })?;
            return Ok(Pattern::Record { fields, has_rest, span: self.since(start) });
        }
        if self.eat("_") {
            return Ok(Pattern::Ignore);
        }
        self.new_name(names)?;
        Ok(Pattern::Name)
    }

    fn new_name(&mut self, names: &mut Vec<&'a str>) -> Parse<&'a str> {
        if matches!(self.token().lexeme, Lexeme::Word) && KEYWORDS.contains(&self.token().text) {
            return Err(self.unexpected("a name", "this word is a keyword; choose another name"));
        }
        let name = self.word("a name", PATTERNS)?;
        names.push(name);
        Ok(name)
    }

    /// Parses with `names` in a scope of their own.
    pub fn with_names(&mut self, names: &[&str], parse: fn(&mut Self) -> Parse<Node>) -> Parse<Node> {
        self.scopes.open();
        for name in names {
            self.scopes.bind(name);
        }
        let node = self.operand(parse);
        self.scopes.close();
        node
    }
}
