//! Rust's macros and `cfg` predicates, which we know only in order to rewrite them for a hint.

use super::cursor::Parser;
use super::lexer::Lexeme;
use crate::{abridge, Span};

/// The indices of a run of tokens.
type Tokens = std::ops::Range<usize>;

impl Parser<'_> {
    /// If `word`, the token before this one, starts such a call: where it ends, and what to write in its place.
    pub fn rust_call(&self, word: &str) -> Option<(Span, String)> {
        let is_macro = self.at("!") && !self.token().starts_line;
        if !is_macro && !matches!(word, "any" | "all") {
            return None;
        }
        let open = self.position + usize::from(is_macro);
        let (arguments, close) = self.arguments_at(open)?;
        let mut texts = Vec::new();
        for argument in &arguments {
            texts.push(self.text_of(argument));
        }
        let rewritten = match (word, is_macro, &arguments[..]) {
            ("cfg", true, [only]) => self.predicate(only, 0),
            ("any" | "all", false, _) => self.predicate(&(self.position - 1..close + 1), 0),
            ("vec", true, _) => format!("[{}]", texts.join(", ")),
            ("format", true, [_, ..]) => f_string(&texts),
            ("panic" | "unimplemented" | "compile_error", true, [_, ..]) => format!("fail({})", f_string(&texts)),
            ("println" | "eprintln", true, [_, ..]) => format!("warn({})", f_string(&texts)),
            ("env" | "option_env", true, [_]) => format!("env[{}]", texts[0]),
            _ => return None,
        };
        Some((self.tokens[close].span, format!("write `{}`", abridge(&rewritten))))
    }

    /// What stands between the commas in the brackets that open at `open`, and where they close.
    fn arguments_at(&self, open: usize) -> Option<(Vec<Tokens>, usize)> {
        let (mut arguments, mut start, mut depth) = (Vec::new(), open + 1, 0);
        for (index, token) in self.tokens.iter().enumerate().skip(open).take(2000) {
            match token.text {
                "(" | "[" | "{" => depth += 1,
                _ if depth == 0 => return None,
                ")" | "]" | "}" | "," if depth == 1 => {
                    if index > start {
                        arguments.push(start..index);
                    }
                    if token.text != "," {
                        return Some((arguments, index));
                    }
                    start = index + 1;
                }
                ")" | "]" | "}" => depth -= 1,
                _ => {}
            }
        }
        None
    }

    fn text_of(&self, tokens: &Tokens) -> &str {
        self.report.sources.text(self.tokens[tokens.start].span.to(self.tokens[tokens.end - 1].span))
    }

    fn predicate(&self, tokens: &Tokens, depth: usize) -> String {
        let (name, last) = (self.tokens[tokens.start].text, &self.tokens[tokens.end - 1]);
        if let (3, "=", Lexeme::Literal(value)) = (tokens.len(), self.tokens[tokens.start + 1].text, &last.lexeme) {
            return match name {
                "feature" => format!("feature({value})"),
                "target_feature" => format!("{value} in target.features"),
                "target_family" => format!("{value} in target.family"),
                "target_pointer_width" => {
                    format!("target.pointer_width == {}", value.as_maybe_text().unwrap_or_default())
                }
                _ => format!("{} == {value}", name.replacen("target_", "target.", 1)),
            };
        }
        let (Some((arguments, _)), "any" | "all" | "not", 0..=8) = (self.arguments_at(tokens.start + 1), name, depth)
        else {
            return self.text_of(tokens).to_owned();
        };
        let mut parts = Vec::new();
        for argument in &arguments {
            parts.push(self.predicate(argument, depth + 1));
        }
        let (joined, before) = (parts.join(if name == "any" { " || " } else { " && " }), self.position.checked_sub(2));
        let is_operand = depth > 0 || before.is_some_and(|before| matches!(self.tokens[before].text, "!" | "&&"));
        match name {
            "not" => format!("!{joined}"),
            _ if is_operand || self.tokens[tokens.end].text == "&&" => format!("({joined})"),
            _ => joined,
        }
    }
}

/// The first of `texts` is a format string as written, and the rest fill its `{}`s.
fn f_string(texts: &[&str]) -> String {
    let mut text = texts[0].to_owned();
    for argument in &texts[1..] {
        text = text.replacen("{}", &format!("{{{argument}}}"), 1);
    }
    format!("{}{text}", if text.contains('{') { "f" } else { "" })
}
