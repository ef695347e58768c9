//! One build as it was recorded.

use std::path::Path;

use crate::check::cross::run::record::{Plan, ScriptRun, Unit};
use crate::check::cross::run::Outcome;
use crate::package::Package;
use crate::report::finding::Finding;
use crate::rules::Rules;
use crate::tools::Target;

/// The build of one target with one set of features.
pub struct Build<'a> {
    pub package: &'a Package,
    pub rules: &'a Rules,
    pub target: &'a Target,
    pub features: &'a [String],
    pub outcome: &'a Outcome,
    pub plan: &'a Plan,
    /// The dependencies' C is judged too.
    pub has_dependencies: bool,
    pub compares_bindings: bool,
}

impl<'a> Build<'a> {
    pub fn scripts(&self) -> impl Iterator<Item = &'a ScriptRun> + '_ {
        self.outcome.scripts.iter().filter(|run| run.target == self.target.triple)
    }

    pub fn units(&self) -> impl Iterator<Item = &'a Unit> + '_ {
        self.outcome.units.values().filter(|unit| unit.target() == self.target.triple)
    }

    /// Whether the C of the package in this folder is to be judged.
    pub fn covers(&self, folder: &Path) -> bool {
        self.has_dependencies || folder == self.package.folder
    }

    /// Names the dependency in `finding`, if that is where it is.
    pub fn attribute(&self, finding: &mut Finding, name: &str, folder: &Path) {
        finding.dependency = (folder != self.package.folder).then(|| (name.to_owned(), folder.to_owned()));
    }
}
