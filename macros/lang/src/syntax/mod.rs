//! Text to tokens to a tree whose names are resolved.

mod choice;
mod cursor;
mod expression;
mod habits;
mod lexer;
mod name;
mod primary;
mod rust_habits;
mod scope;
mod statement;
mod string;
mod tree;

use std::sync::Arc;

pub(crate) use tree::*;

use crate::diagnostic::Report;
use crate::Lint;
use crate::{limits, Error, ErrorKind, Span};

/// What parsing and checking notice beside the tree, over all the texts of one compilation.
#[derive(Default)]
pub struct Notes {
    /// `// allow(...)` comments, each with the statement that it covers.
    pub allowed: Vec<(Lint, Span)>,
    /// Names that were read as nil, with the error that each would otherwise be.
    pub unknown_names: Vec<(Span, Error)>,
    pub names_cpp_standard: bool,
    /// The lints that are seen in the text, and not in the plan.
    pub warnings: Vec<NotedWarning>,
}

/// A warning that an `// allow(...)` may yet silence.
pub struct NotedWarning {
    pub lint: Lint,
    pub span: Span,
    pub message: String,
    pub help: String,
}

impl Notes {
    pub fn warn(&mut self, lint: Lint, span: Span, message: &str, help: &str) {
        self.warnings.push(NotedWarning { lint, span, message: message.to_owned(), help: help.to_owned() });
    }
}

pub(crate) struct Parsed {
    pub tree: Node,
    /// For each name given from outside, whether the text uses it.
    pub given_is_used: Vec<bool>,
}

pub(crate) struct Request<'a> {
    pub file: Option<String>,
    pub text: String,
    /// Names in scope from the start.
    pub given: &'a [&'a str],
    pub unknown_is_nil: bool,
}

/// Always gives a tree. What could not be read is in `report`, and stands in the tree as [`Form::Invalid`].
pub(crate) fn parse(request: Request<'_>, report: &mut Report, notes: &mut Notes) -> Parsed {
    let text = Arc::new(request.text);
    let base = report.sources.add(request.file, text.clone());
    let start = Span { start: base, end: base };
    let lexed = if text.len() > limits::SOURCE_BYTES {
        report.add(start, limits::source_too_long());
        None
    } else {
        lexer::lex(&text, base, report)
    };
    let Some(lexed) = lexed else {
        return Parsed { tree: Node { span: start, form: Form::Invalid }, given_is_used: Vec::new() };
    };
    let scopes = scope::Scopes::new(request.given);
    let mut parser = cursor::Parser::new(&text, base, lexed, scopes, report, notes);
    parser.unknown_is_nil = request.unknown_is_nil;
    let tree = parser.source();
    Parsed { tree, given_is_used: parser.scopes.given_is_used }
}

fn syntax_error(message: &str, help: &str) -> Error {
    Error::new(ErrorKind::Syntax, message).help(help)
}
