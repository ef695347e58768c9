//! Source texts, laid end to end so that one offset names both a text and a place in it.

use std::sync::Arc;

use super::excerpt;

/// A range of bytes in [`Sources`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// The span of what was computed and not written.
    pub const NOWHERE: Span = Span { start: 0, end: 0 };

    pub(crate) fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub(crate) fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

/// Every text of one compilation.
#[derive(Default)]
pub struct Sources(Vec<Source>);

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
        self.0.push(Source { file, text, start, line_starts });
        start
    }

    /// The offset past the last text.
    pub(crate) fn end(&self) -> usize {
        self.0.last().map_or(0, |source| source.start + source.text.len())
    }

    fn source_of(&self, span: Span) -> &Source {
        &self.0[self.0.partition_point(|source| source.start <= span.start).saturating_sub(1)]
    }

    pub(crate) fn file_of(&self, span: Span) -> Option<&str> {
        self.source_of(span).file.as_deref()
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
    pub fn excerpt(&self, span: Span) -> String {
        let source = self.source_of(span);
        let start = span.start.saturating_sub(source.start);
        let number = source.line_starts.partition_point(|line_start| *line_start <= start);
        let line_start = source.line_starts[number - 1];
        let line_end = source.line_starts.get(number).copied().unwrap_or(source.text.len());
        let line = source.text[line_start..line_end].trim_end_matches(['\r', '\n']);
        let from = (start - line_start).min(line.len());
        let to = (from + span.end - span.start).min(line.len());
        let underlined = excerpt::underline(&line[..from], &line[from..to], &line[to..]);
        match &source.file {
            Some(file) => format!("  at {file}:{number}:{}\n{underlined}", line[..from].chars().count() + 1),
            None if source.line_starts.len() > 1 => format!("  at line {number} of the expression\n{underlined}"),
            None => underlined,
        }
    }
}
