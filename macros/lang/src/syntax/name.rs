//! What a name refers to: a binding, else a fact, else a built-in function.

use super::cursor::{LineBreaks, Parse, Parser};
use super::{habits, Builtin, Form, Node, Suffix};
use crate::facts::{Fact, Query};
use crate::{abridge, suggest, Error, ErrorKind, Span, Value};

const GROUPS: &[&str] = &["target", "host", "like", "profile", "env"];

impl Parser<'_> {
    /// Whether `word`, with `next` after it, can start an operand. The `std` of `-std=c11` cannot.
    pub fn is_defined(&mut self, word: &str, next: &str) -> bool {
        self.scopes.find(word).is_some()
            || Fact::named(word).is_some()
            || Builtin::named(word).is_some() && next == "("
            || GROUPS.contains(&word)
    }

    pub fn name(&mut self) -> Parse<Node> {
        let word = self.token().text;
        let mut span = self.advance();
        if let Some(slot) = self.scopes.find(word) {
            return self.node(span, Form::Local(slot));
        }
        if let Some((end, help)) = self.rust_call(word) {
            let shown = format!("{word}{}", if self.at("!") { "!" } else { "" });
            return Err(self.fail(
                span.to(end),
                Error::new(ErrorKind::Name, &format!("`{shown}` is Rust's, and is not known here")).help(&help),
            ));
        }
        let fact = Fact::named(word);
        let after = self.around(span.end).1;
        if after.starts_with("++") && (word == "g" || fact.is_some()) {
            span.end += 2;
            let help =
                format!("write `{}`, which stands for the C++ compiler too", if word == "g" { "gcc" } else { word });
            return Err(self.fail(span, unknown("name", &format!("{word}++"), &help)));
        }
        if let (Some(Fact::Tool(_)), [b'-', b'0'..=b'9', ..]) = (&fact, after.as_bytes()) {
            let version = self.tokens[self.position + 1].span;
            let help = habits::versioned_tool(word, &abridge(self.report.sources.text(version)));
            let error = unknown("name", self.report.sources.text(span.to(version)), &help);
            return Err(self.fail(span.to(version), error));
        }
        if let Some(fact) = fact {
            return self.node(span, Form::Fact(fact));
        }
        // In please_cc every name is a tool's, so there a new function must not take a name such as `cpp` away.
        let is_only_tested = self.unknown_is_nil && !self.at("(");
        if let Some(builtin) = Builtin::named(word).filter(|builtin| !is_only_tested || builtin.is_from_first_release())
        {
            return self.node(span, Form::Builtin(builtin));
        }
        if GROUPS.contains(&word) {
            return self.member_of(word, span);
        }
        self.unknown_name(word, span)
    }

    fn member_of(&mut self, group: &str, start: Span) -> Parse<Node> {
        let mut members = Fact::names();
        members.retain(|name| name.starts_with(group) && name[group.len()..].starts_with('.'));
        let help = match group {
            "env" => "write `env.NAME` for an environment variable, or `env[name]`".to_owned(),
            _ => format!("there are `{}`", members.join("`, `")),
        };
        if group == "env" && self.at("[") {
            let name = Suffix::Call(vec![self.nested(LineBreaks::AreSpace, Self::index)?]);
            let function = Node { span: start, form: Form::Builtin(Builtin::Query(Query::Variable)) };
            return self.node(start, Form::Postfix(Box::new(function), vec![(name, self.since(start))]));
        }
        if !self.eat(".") {
            if self.unknown_is_nil {
                return self.unknown_name(group, start);
            }
            let error = Error::new(ErrorKind::Name, &format!("`{group}` is not a value by itself")).help(&help);
            return Err(self.fail(start, error));
        }
        let member = self.word("a name", &help)?;
        let name = format!("{group}.{member}");
        if let Some(fact) = Fact::named(&name) {
            return self.node(start, Form::Fact(fact));
        }
        for name in &mut members {
            *name = &name[group.len() + 1..];
        }
        let help = suggest(member, &members).map_or(help, |hint| hint.replacen("`", &format!("`{group}."), 1));
        self.report.add(self.since(start), unknown("fact", &name, &help));
        self.node(start, Form::Invalid)
    }

    fn unknown_name(&mut self, word: &str, span: Span) -> Parse<Node> {
        if let Some(help) = habits::keyword(word).filter(|_| !self.unknown_is_nil) {
            return Err(self.fail(span, unknown("name", word, help)));
        }
        // Guessing looks at every name in scope, so it stops when no more errors are shown.
        let is_shown = !self.report.is_full() && self.notes.unknown_names.len() < 20;
        if is_shown {
            let error = unknown("name", word, &self.guess(word));
            if self.unknown_is_nil {
                self.notes.unknown_names.push((span, error));
            } else {
                self.report.add(span, error);
            }
        }
        if self.unknown_is_nil {
            return self.node(span, Form::Literal(Value::Nil));
        }
        // The rest of `v12.1` is no second error.
        if self.at(".") && self.text_ahead(1).is_empty() {
            return Err(super::cursor::Reported);
        }
        self.node(span, Form::Invalid)
    }

    fn guess(&self, word: &str) -> String {
        let mut known = self.scopes.visible();
        known.extend_from_slice(&Fact::names());
        known.extend_from_slice(GROUPS);
        for (_, name) in &Builtin::all() {
            known.push(name);
        }
        let fallback = if self.at("(") {
            "define a function with `let name = |a, b| value` before its use; it cannot call itself"
        } else {
            "put text in quotes; define a name with `let`, or pass it to the macro as `name: type`"
        };
        habits::name(word).or_else(|| suggest(word, &known)).unwrap_or_else(|| fallback.to_owned())
    }
}

fn unknown(what: &str, name: &str, help: &str) -> Error {
    Error::new(ErrorKind::Name, &format!("unknown {what} `{}`", abridge(name))).help(help)
}
