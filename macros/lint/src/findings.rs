//! The warnings so far, less those that the text allows.

use cc_expr_lang::{Lint, Sources, Span, Warning};

/// Past this many of one lint, more only bury the first.
const MAX_OF_A_LINT: usize = 100;

fn bit(lint: Lint) -> u32 {
    1 << lint as u8
}

pub struct Findings<'a> {
    pub sources: &'a Sources,
    /// By offset: the lints that are allowed here, or have fired here already.
    silenced: Vec<u32>,
    counts: [usize; Lint::COUNT],
    pub found: Vec<Warning>,
}

impl<'a> Findings<'a> {
    pub fn new(sources: &'a Sources, allowed: &[(Lint, Span)]) -> Self {
        let mut silenced = vec![0; sources.end() + 2];
        for (lint, span) in allowed {
            for lints in &mut silenced[span.start..span.end] {
                *lints |= bit(*lint);
            }
        }
        Findings { sources, silenced, counts: [0; Lint::COUNT], found: Vec::new() }
    }

    pub fn is_silenced(&self, lint: Lint, span: Span) -> bool {
        self.silenced[span.start] & bit(lint) != 0 || self.counts[lint as usize] == MAX_OF_A_LINT
    }

    pub fn add(&mut self, lint: Lint, span: Span, message: &str, help: &str) {
        if self.is_silenced(lint, span) {
            return;
        }
        self.silenced[span.start] |= bit(lint);
        self.counts[lint as usize] += 1;
        let position = self.found.partition_point(|earlier| earlier.span.start <= span.start);
        self.found.insert(position, Warning::new(lint, span, message, help, self.sources));
    }
}
