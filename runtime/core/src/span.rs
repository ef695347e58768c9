//! Where something was written.

/// A range of bytes in the texts of one compilation, laid end to end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// The span of what was computed and not written.
    pub const NOWHERE: Span = Span { start: 0, end: 0 };

    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}
