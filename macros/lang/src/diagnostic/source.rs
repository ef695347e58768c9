//! Source texts, laid end to end so that one offset names both a text and a place in it.

use std::sync::Arc;

use cc_expr_core::text::underline;

use crate::{Excerpt, Span};

/// Every text of one compilation.
#[derive(Default)]
pub struct Sources {
    texts: Vec<Source>,
    /// Where the first text stands, if it is a string in a Rust file.
    anchors: Vec<Anchor>,
}

/// Says that the text from this byte on starts at this line and column of its file.
#[derive(Clone, Copy)]
pub struct Anchor {
    pub offset: usize,
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    /// `None` for an expression that is in no file.
    pub file: Option<String>,
    pub line: usize,
    pub column: usize,
}

impl std::fmt::Display for Location {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.file {
            Some(file) => write!(f, "{file}:{}:{}", self.line, self.column),
            None => write!(f, "line {} of the expression", self.line),
        }
    }
}

struct Source {
    file: Option<String>,
    text: Arc<String>,
    start: usize,
    line_starts: Vec<usize>,
}

impl Sources {
    /// Adds a text and gives the offset of its first byte.
    pub(crate) fn add(&mut self, file: Option<String>, text: Arc<String>) -> usize {
        let bytes = text.as_bytes();
        let mut line_starts = vec![0];
        let mut next = 1;
        while next <= bytes.len() {
            let byte = bytes[next - 1];
            if byte == b'\n' || byte == b'\r' && bytes.get(next) != Some(&b'\n') {
                line_starts.push(next);
            }
            next += 1;
        }
        let start = self.end() + 1;
        self.texts.push(Source { file, text, start, line_starts });
        start
    }

    /// The offset past the last text.
    pub fn end(&self) -> usize {
        self.texts.last().map_or(0, |source| source.start + source.text.len())
    }

    fn source_of(&self, span: Span) -> &Source {
        &self.texts[self.texts.partition_point(|source| source.start <= span.start).saturating_sub(1)]
    }

    pub(crate) fn anchor_first(&mut self, anchors: Vec<Anchor>) {
        self.anchors = anchors;
    }

    fn anchors_of(&self, span: Span) -> &[Anchor] {
        if self.source_of(span).start == 1 {
            &self.anchors
        } else {
            &[]
        }
    }

    /// Whether `span` is in a file of rules.
    pub(crate) fn is_in_own_file(&self, span: Span) -> bool {
        self.source_of(span).file.is_some() && self.anchors_of(span).is_empty()
    }

    /// The start of the first text.
    pub fn start(&self) -> Span {
        Span { start: 1, end: 1 }
    }

    pub fn location(&self, span: Span) -> Location {
        let source = self.source_of(span);
        let start = span.start.saturating_sub(source.start);
        let line = source.line_starts.partition_point(|line_start| *line_start <= start);
        let mut anchor = Anchor { offset: source.line_starts[line - 1], line, column: 1 };
        for earlier in self.anchors_of(span) {
            if earlier.offset <= start {
                anchor = *earlier;
            }
        }
        let column = anchor.column + source.text.get(anchor.offset..start).map_or(0, |before| before.chars().count());
        Location { file: source.file.clone(), line: anchor.line, column }
    }

    /// Whether any of the texts holds `word`.
    pub fn mentions(&self, word: &str) -> bool {
        self.texts.iter().any(|source| source.text.contains(word))
    }

    /// What was written at `span`.
    pub fn text(&self, span: Span) -> &str {
        let source = self.source_of(span);
        &source.text[span.start.saturating_sub(source.start)..span.end.saturating_sub(source.start)]
    }

    /// The place of the string `text` within `span`, if it is written there, and else `span`.
    pub fn narrowed(&self, span: Span, text: &str) -> Span {
        let written = self.text(span);
        match written.find(format!("'{text}'").as_str()).or_else(|| written.find(format!("\"{text}\"").as_str())) {
            Some(at) => Span { start: span.start + at, end: span.start + at + text.len() + 2 },
            None => span,
        }
    }

    /// The line that `span` starts on, with carets under it and, unless it is the only line, where it stands.
    pub fn excerpt(&self, span: Span) -> Excerpt {
        let source = self.source_of(span);
        let start = span.start.saturating_sub(source.start);
        let number = source.line_starts.partition_point(|line_start| *line_start <= start);
        let line_start = source.line_starts[number - 1];
        let line_end = source.line_starts.get(number).copied().unwrap_or(source.text.len());
        let line = source.text[line_start..line_end].trim_end_matches(['\r', '\n']);
        let from = (start - line_start).min(line.len());
        let to = (from + span.end - span.start).min(line.len());
        let is_only_line = source.file.is_none() && source.line_starts.len() == 1;
        Excerpt {
            location: if is_only_line { String::new() } else { self.location(span).to_string() },
            lines: underline(&line[..from], &line[from..to], &line[to..]),
        }
    }
}
