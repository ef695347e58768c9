//! What probes have found out.

use cc_expr_core::Names;

use crate::memo::{Cell, Memo};
use crate::rustc::Fidelity;
use crate::tool_command::Place;

/// Each by the command that was asked, and the question.
#[derive(Default)]
pub struct Memory {
    pub is_for_library: std::sync::atomic::AtomicBool,
    pub(super) verdicts: Memo<bool>,
    #[cfg(feature = "configure")]
    pub(super) checks: Memo<Answer>,
    pub(super) baselines: Memo<Baseline>,
    pub(super) link_baselines: Memo<LinkBaseline>,
    pub(super) rustc_baseline: Cell<RustcBaseline>,
}

/// How the compiler behaves with no new flag.
#[derive(Clone)]
pub struct Baseline {
    pub place: Place,
    pub complaints: Vec<String>,
}

/// How a small program is made to link, and what the linker then says of it.
#[derive(Clone)]
pub struct LinkBaseline {
    pub library: &'static [&'static str],
    pub place: Place,
    pub complaints: Vec<String>,
}

/// The most faithful link that works with no new flag.
#[derive(Clone)]
pub struct RustcBaseline {
    pub fidelity: Fidelity,
    /// Warnings are fatal. That is the surest test, since older releases of rustc do not show them.
    pub is_strict: bool,
    /// False if none works, as when there is no standard library yet. Then only the complaints can be compared.
    pub succeeds: bool,
    pub complaints: Vec<String>,
}

/// What the runs of one prober have read so far. An answer is taken to depend on all of it.
#[derive(Default)]
pub struct Evidence {
    pub files: Names,
    /// The programs, and a `__has_include` for each header that was missing.
    pub code: String,
    /// Some run gave no list.
    pub is_incomplete: bool,
    /// Some run failed for a cause that may pass.
    pub has_broken_down: bool,
}

/// That of a configure check.
#[cfg(feature = "configure")]
#[derive(Clone)]
pub enum Answer {
    /// With the number, for a constant.
    Yes(i64),
    /// With the tool's reason.
    No(String),
}
