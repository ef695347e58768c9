//! What the comparison on one target gives. It becomes findings once all targets are done.

use std::collections::{BTreeMap, BTreeSet};

use super::types::Origin;
use crate::report::builds::Tally;
use crate::report::finding::Level;

pub const SIGNATURE: &str = "wrong_signature";
pub const LAYOUT: &str = "wrong_layout";
pub const CONSTANT: &str = "wrong_constant";
pub const ENUM: &str = "missing_enum_value";
pub const NOT_COMPILED: &str = "not_compiled";

/// A pair of declarations.
#[derive(Clone)]
pub struct Site {
    pub rust: Origin,
    pub c: Origin,
    /// The field of the Rust, if it is about one.
    pub field: Option<String>,
    pub rust_text: String,
    pub c_text: String,
    /// The part that is being compared, such as "argument 2 of `open`".
    pub part: String,
}

pub struct Mismatch {
    pub level: Level,
    pub kind: &'static str,
    pub site: Site,
    /// What follows the part's name in a sentence.
    pub difference: String,
    /// The alias that is at fault wherever it is used.
    pub alias: Option<Origin>,
    /// The other items with the same fault.
    pub others: BTreeSet<String>,
}

#[derive(Default)]
pub struct Comparison {
    /// `None` if there was none.
    pub tally: Option<Tally>,
    /// By the Rust item that is wrong, with one of each level at most.
    pub mismatches: BTreeMap<(String, Level), Mismatch>,
    /// Declared functions and statics that nothing defines.
    pub not_compiled: Vec<Origin>,
    /// By part, wherever the C has a number: its type in Rust.
    pub right_types: BTreeMap<String, Option<String>>,
    /// Each subject with the reason.
    pub not_judged: Vec<(String, String)>,
}

impl Comparison {
    /// Only the first difference of an item is kept, since the rest follow from it.
    pub fn add(&mut self, item: String, mismatch: Mismatch) {
        let name = mismatch.site.rust.name.clone();
        let first = self.mismatches.entry((item, mismatch.level)).or_insert(mismatch);
        first.others.extend((first.site.rust.name != name).then_some(name));
    }
}
