//! Places in the source, and errors that show them.

mod source;

pub use source::{Anchor, Location, Sources};

use crate::{Error, Excerpt, Span};

/// Past this many, more errors only bury the first.
const MAX_ERRORS: usize = 20;

/// The texts read so far and the errors found in them.
#[derive(Default)]
pub struct Report {
    pub sources: Sources,
    pub errors: Vec<Error>,
    places: Vec<Span>,
}

impl Report {
    pub fn add(&mut self, span: Span, error: Error) {
        self.add_within(span, None, error);
    }

    /// Records an error, and the call that led to it if that stands elsewhere.
    ///
    /// Only the first error at a place counts, since a loop or a function meets the same one again and again.
    pub fn add_within(&mut self, span: Span, call: Option<Span>, error: Error) {
        if self.is_full() || self.places.contains(&span) {
            return;
        }
        let mut error = error.at(&self.sources.excerpt(span));
        if let Some(call) = call.filter(|call| !call.contains(span)) {
            error = error.at(&Excerpt::new(["", "note: reached from here"])).at(&self.sources.excerpt(call));
        }
        let position = self.places.partition_point(|earlier| earlier.start <= span.start);
        self.places.insert(position, span);
        self.errors.insert(position, error);
    }

    pub fn is_full(&self) -> bool {
        self.errors.len() >= MAX_ERRORS
    }
}
