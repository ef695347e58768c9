//! What is concluded of one build.

use crate::check::cross::bindings::Comparison;
use crate::report::builds::{Stage, Status};
use crate::report::finding::Finding;

/// How far a build got, and why no further.
pub struct Verdict {
    pub status: Status,
    pub stage: Stage,
    pub reason: String,
    pub findings: Vec<Finding>,
    /// Each subject with the reason.
    pub not_judged: Vec<(String, String)>,
    pub bindings: Comparison,
}

impl Verdict {
    pub fn new(status: Status, stage: Stage, reason: impl Into<String>) -> Verdict {
        Verdict {
            status,
            stage,
            reason: reason.into(),
            findings: Vec::new(),
            not_judged: Vec::new(),
            bindings: Comparison::default(),
        }
    }

    pub fn not_tried(reason: impl Into<String>) -> Verdict {
        Verdict::new(Status::NotTried, Stage::Nothing, reason)
    }

    pub fn failed(stage: Stage, finding: Finding) -> Verdict {
        Verdict::new(Status::Failed, stage, "").with(finding)
    }

    pub fn with(mut self, finding: Finding) -> Verdict {
        self.findings.push(finding);
        self
    }
}
