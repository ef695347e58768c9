//! Expressions that begin with a token of their own: literals, brackets, functions, `match` and `for`.

use std::rc::Rc;

use super::cursor::{LineBreaks, Parse, Parser};
use super::lexer::Lexeme;
use super::{syntax_error, Arm, Case, Entry, Form, Function, Node};
use crate::Lint;
use crate::Value;

/// A literal with one of these makes the C++ compiler the default one.
const CPP_STANDARDS: &[&str] = &["-std=c++", "-std=gnu++", "/std:c++", "-std:c++"];

impl Parser<'_> {
    pub fn primary(&mut self) -> Parse<Node> {
        match self.token().text {
            "(" => self.nested(LineBreaks::AreSpace, Self::parenthesised),
            "[" => self.nested(LineBreaks::AreSpace, Self::list),
            "{" if self.text_ahead(1) == ".." || self.text_ahead(1) != "}" && self.text_ahead(2) == ":" => {
                self.nested(LineBreaks::AreSpace, Self::record)
            }
            "{" => self.nested(LineBreaks::EndStatements, Self::block),
            "|" | "||" => self.function(),
            "if" if self.is_at_if() => self.if_(),
            "match" => self.match_(),
            "for" => self.for_(),
            "true" | "false" => self.literal(Value::Bool(self.at("true"))),
            "let" => Err(self.unexpected("a value", "`let` starts a statement; put it in a `{ ... }` block")),
            _ => match self.token().lexeme.clone() {
                Lexeme::Literal(value) => {
                    self.warn_of_missing_f(&value);
                    self.literal(value)
                }
                Lexeme::FormatStart => self.nested(LineBreaks::AreSpace, Self::format),
                Lexeme::Word if !self.at("in") => self.name(),
                _ => Err(self.missing_value()),
            },
        }
    }

    fn missing_value(&mut self) -> super::cursor::Reported {
        if let Err(reported) = self.refuse_unquoted_flag() {
            return reported;
        }
        let before = self.position.checked_sub(1).map_or("", |index| self.tokens[index].text);
        let help = match (before, self.token().text) {
            ("?", _) => "write the flags for this branch, or `[]` for none",
            (":", _) => "write the flags for this branch, or drop the `:`",
            ("," | "[" | "(", ",") => "remove the extra comma",
            ("==" | "!=", "=") => "write `==` or `!=`",
            ("<", ">") => "write `!=`",
            _ => "a value is a name, a number, a string in quotes or a list in brackets",
        };
        self.unexpected("a value", help)
    }

    fn literal(&mut self, value: Value) -> Parse<Node> {
        if let Some(text) = value.as_maybe_text().filter(|text| text.contains('+')) {
            for standard in CPP_STANDARDS {
                self.notes.names_cpp_standard |= text.contains(standard);
            }
        }
        Ok(Node { span: self.advance(), form: Form::Literal(value) })
    }

    /// Warns of `'-I{out_dir}'`.
    fn warn_of_missing_f(&mut self, literal: &Value) {
        // C code has braces of its own, and `replace(text, '{name}', name)` fills a template.
        let Some(text) = literal.as_maybe_text().filter(|text| text.contains('{') && !text.contains(';')) else {
            return;
        };
        let is_template = |hole: &str| {
            let rest = self.around(self.token().span.start).1;
            rest.lines().next().is_some_and(|line| {
                line.get(..line.len().min(400)).unwrap_or(line).contains(format!(", '{hole}', ").as_str())
            })
        };
        for (start, _) in text.match_indices('{').take(20) {
            let Some((name, _)) = text[start + 1..].split_once('}').filter(|_| !text[..start].ends_with(['$', '{']))
            else {
                continue;
            };
            let is_in_scope =
                self.scopes.has(name.split('.').next().unwrap_or(name)) || crate::facts::Fact::named(name).is_some();
            if is_in_scope
                && !is_template(&format!("{{{name}}}"))
                && !(text.len() == name.len() + 2
                    && self.tokens[self.position.saturating_sub(1)].text == ","
                    && self.text_ahead(1) == ",")
            {
                let span = self.token().span;
                let help = format!("write `f{}`", crate::abridge(self.report.sources.text(span)));
                return self.notes.warn(
                    Lint::MissingF,
                    span,
                    &format!("`{{{name}}}` is plain text: this string has no `f`"),
                    &help,
                );
            }
        }
    }

    fn format(&mut self) -> Parse<Node> {
        let start = self.advance();
        let mut pieces = Vec::new();
        while !matches!(self.token().lexeme, Lexeme::FormatEnd) {
            if !self.eat("{") {
                let Lexeme::Literal(piece) = self.token().lexeme.clone() else { return Err(self.missing_value()) };
                pieces.push(self.literal(piece)?);
                continue;
            }
            if self.at("}") {
                return Err(self.unexpected("a value", "put an expression between the braces, or double them"));
            }
            pieces.push(self.expression()?);
            self.expect("}", "the braces hold one expression and no format; write `{{` and `}}` for plain braces")?;
        }
        self.advance();
        self.node(start, Form::Format(pieces))
    }

    fn parenthesised(&mut self) -> Parse<Node> {
        let start = self.token().span;
        match self.items(")")? {
            (items, _) if items.is_empty() => {
                Err(self.fail(self.since(start), syntax_error("`()` is not a value", "write `[]` for no flags")))
            }
            (mut items, false) => self.node(start, items.remove(0).form),
            (items, true) => self.node(start, Form::Tuple(items)),
        }
    }

    fn list(&mut self) -> Parse<Node> {
        let start = self.token().span;
        let (items, _) = self.items("]")?;
        self.node(start, Form::List(items))
    }

    fn record(&mut self) -> Parse<Node> {
        const HELP: &str = "a record is `{name: value, 'any key': value, ..other}`";
        let start = self.token().span;
        let mut entries = Vec::new();
        self.separated("}", &mut |parser| {
            if parser.eat("..") {
                entries.push(Entry::Spread(parser.expression()?));
                return Ok(());
            }
            let name = match parser.token().lexeme.clone() {
                Lexeme::Literal(Value::Text(name, _)) => {
                    parser.advance();
                    name.to_string()
                }
                _ => parser.word("a field's name", HELP)?.to_owned(),
            };
            parser.expect(":", HELP)?;
            entries.push(Entry::Field(name, parser.expression()?));
            Ok(())
        })?;
        self.node(start, Form::Record(entries))
    }

    fn function(&mut self) -> Parse<Node> {
        let start = self.token().span;
        let (mut parameters, mut names) = (Vec::new(), Vec::new());
        if !self.eat("||") {
            self.separated("|", &mut |parser| {
                parameters.push(parser.pattern(&mut names, 0)?);
                if parser.at(":") {
                    return Err(parser.unexpected("`,` or `|`", "parameters take no types"));
                }
                Ok(())
            })?;
        }
        let (head, body) = (self.since(start), self.with_names(&names, Self::expression)?);
        self.node(start, Form::Function(Rc::new(Function { parameters, head, body, is_checked: false.into() })))
    }

    fn for_(&mut self) -> Parse<Node> {
        const HELP: &str = "write `for name in list { ... }`";
        let start = self.advance();
        let mut names = Vec::new();
        let pattern = self.pattern(&mut names, 0)?;
        self.expect("in", HELP)?;
        let list = self.operand(Self::expression)?;
        if !self.at("{") {
            return Err(self.unexpected_after_value("`{`", HELP));
        }
        let body = self.with_names(&names, Self::primary)?;
        self.node(start, Form::For(pattern, Box::new(list), Box::new(body)))
    }

    fn match_(&mut self) -> Parse<Node> {
        let start = self.advance();
        let subject = self.operand(Self::expression)?;
        if !self.at("{") {
            return Err(self.unexpected_after_value("`{`", MATCH_HELP));
        }
        let arms = self.nested(LineBreaks::EndStatements, Self::arms)?;
        self.node(start, Form::Match(Box::new(subject), arms))
    }

    fn arms(&mut self) -> Parse<Vec<Arm>> {
        let open = self.advance();
        let mut arms = Vec::<Arm>::new();
        while !self.eat("}") {
            self.check_closable(open, "}")?;
            if arms.last().is_some_and(|arm| matches!(arm.case, Case::Any)) {
                let error =
                    syntax_error("this arm comes after `_`, so nothing reaches it", "move the `_` arm to the end");
                return Err(self.fail(self.token().span, error));
            }
            let case = self.case()?;
            self.expect("=>", MATCH_HELP)?;
            let body = self.expression()?;
            let ends_in_brace = self.tokens[self.position - 1].text == "}";
            let may_end = ends_in_brace && matches!(body.form, Form::Block(_) | Form::Conditional(..))
                || self.token().starts_line
                || self.at("}");
            if !self.eat(",") && !may_end && !self.at_end() {
                return Err(self.unexpected_after_value("`,` or `}`", "put a comma between the arms"));
            }
            arms.push(Arm { case, body });
        }
        Ok(arms)
    }

    fn case(&mut self) -> Parse<Case> {
        let mut cases = Vec::new();
        while cases.is_empty() || self.eat("|") {
            cases.push(match self.token().text {
                "_" => {
                    self.advance();
                    Case::Any
                }
                "(" if self.brackets_hold_cases() => self.nested(LineBreaks::AreSpace, Self::bracketed_cases)?,
                _ => Case::Value(self.expression()?),
            });
        }
        Ok(if cases.len() == 1 { cases.remove(0) } else { Case::Either(cases) })
    }

    /// Whether the `(` here starts a tuple or `(a | b)`, and not an expression such as `(n + 1) * 2`.
    fn brackets_hold_cases(&self) -> bool {
        let mut depth = 0;
        for (index, token) in self.tokens[self.position..].iter().enumerate() {
            match token.text {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" if depth == 1 => break,
                ")" | "]" | "}" => depth -= 1,
                // A function starts with a bar.
                "|" | "let" if index == 1 => break,
                "," | "|" | "_" if depth == 1 => return true,
                _ => {}
            }
        }
        false
    }

    fn bracketed_cases(&mut self) -> Parse<Case> {
        let (start, mut cases) = (self.token().span, Vec::new());
        let has_comma = self.separated(")", &mut |parser| {
            cases.push(parser.case()?);
            Ok(())
        })?;
        Ok(if has_comma { Case::Tuple(cases, self.since(start)) } else { Case::Either(cases) })
    }
}

const MATCH_HELP: &str = "write `match value { 'a' | 'b' => flags, _ => flags }`";
