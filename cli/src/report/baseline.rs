//! The baseline: how far each build got and what was found, when the maintainer last accepted that.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use cc_expr_lang::Location;
use serde::{Deserialize, Serialize};

use super::builds::Stage;
use super::finding::{some_of, Finding, Kind, Level};
use super::summary::Report;
use crate::output::{count, Failure};

pub const FILE: &str = "cc-expr-baseline.json";
const VERSION: u64 = 1;

/// What a run has checked, beside the targets and the features in its report.
#[derive(Clone, Copy)]
pub struct Scope {
    pub check: Check,
    pub has_dependencies: bool,
}

/// Each does all that those before it do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Check {
    Rules,
    Build,
    Bindings,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct RecordedBuild {
    target: String,
    features: Vec<String>,
    deps: bool,
    reached: Stage,
}

/// One subject of a finding on one target. It has no line, which any edit would change.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    level: String,
    kind: String,
    subject: String,
    file: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    dependency: Option<String>,
    /// `None` for a finding that is about no target.
    target: Option<String>,
    check: Check,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Baseline {
    #[serde(rename = "version")]
    _version: u64,
    builds: BTreeSet<RecordedBuild>,
    findings: BTreeSet<Entry>,
}

impl Baseline {
    /// `None` if the package in `folder` has none.
    pub fn read(folder: &Path) -> Result<Option<Baseline>, Failure> {
        let file = folder.join(FILE);
        let refuse = |why: String, help: &str| Failure::usage(format!("cannot read `{}`: {why}", file.display()), help);
        const AGAIN: &str = "fix it, or delete it and run this with `--write-baseline`";
        let text = match std::fs::read(&file) {
            Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            bytes => cc_expr_core::text::decode(&bytes.map_err(|cause| refuse(cause.to_string(), AGAIN))?),
        };
        let whole: serde_json::Value = serde_json::from_str(&text).map_err(|cause| refuse(cause.to_string(), AGAIN))?;
        if let Some(version) = whole["version"].as_u64().filter(|version| *version != VERSION) {
            return Err(refuse(
                format!("it has version {version}, and this release reads version {VERSION}"),
                "update cc-expr",
            ));
        }
        serde_json::from_str(&text).map(Some).map_err(|cause| refuse(cause.to_string(), AGAIN))
    }

    /// Takes in `report`, and keeps what that did not try.
    pub fn update(&mut self, report: &Report, scope: Scope, folder: &Path) {
        self.findings = self.findings.iter().filter(|entry| !self.was_tried(entry, report, scope)).cloned().collect();
        self.findings.extend(report.findings.values().flat_map(|finding| entries(finding, folder)));
        for build in &report.builds {
            let is_same = |old: &RecordedBuild| {
                (&old.target, &old.features, old.deps) == (&build.target, &build.features, scope.has_dependencies)
            };
            let is_untried = |old: &RecordedBuild| {
                old.reached == Stage::Bindings && scope.check < Check::Bindings && build.stage == Stage::Linked
            };
            if !self.builds.iter().any(|old| is_same(old) && is_untried(old)) {
                self.builds.retain(|old| !is_same(old));
                let (target, features) = (build.target.clone(), build.features.clone());
                self.builds.insert(RecordedBuild {
                    target,
                    features,
                    deps: scope.has_dependencies,
                    reached: build.stage,
                });
            }
        }
    }

    /// With a line for each build and each finding, so that a change is easy to review.
    pub fn write(&self, folder: &Path) -> Result<(), Failure> {
        fn lines(items: &BTreeSet<impl Serialize>) -> String {
            let lines =
                items.iter().filter_map(|item| serde_json::to_string(item).ok()).map(|line| format!("\n    {line}"));
            Vec::from_iter(lines).join(",")
        }
        let (builds, findings) = (lines(&self.builds), lines(&self.findings));
        let text = format!(
            "{{\n  \"version\": {VERSION},\n  \"builds\": [{builds}\n  ],\n  \"findings\": [{findings}\n  ]\n}}\n"
        );
        let (file, unfinished) = (folder.join(FILE), folder.join(format!("{FILE}.part")));
        std::fs::write(&unfinished, text).and_then(|()| std::fs::rename(&unfinished, &file)).map_err(|cause| {
            Failure::error(format!("cannot write `{}`: {cause}", file.display()), "make its folder writable")
        })
    }

    /// Sets aside what is recorded, and adds an error for the builds that got less far.
    pub fn apply(&self, report: &mut Report, scope: Scope, folder: &Path) {
        let identity = |entry: &Entry| Entry { level: String::new(), check: Check::Rules, ..entry.clone() };
        let found = BTreeSet::from_iter(
            report.findings.values().flat_map(|finding| entries(finding, folder)).map(|entry| identity(&entry)),
        );
        let gone = self
            .findings
            .iter()
            .filter(|entry| self.was_tried(entry, report, scope) && !found.contains(&identity(entry)));
        let gone = BTreeSet::from_iter(gone.map(|entry| format!("`{}` ({})", entry.subject, entry.kind)));
        // What was a warning and is now an error is new.
        let is_recorded = |entry: &Entry| {
            let as_recorded = |level: &str, check| Entry { level: level.to_owned(), check, ..entry.clone() };
            [Check::Rules, Check::Build, Check::Bindings].iter().any(|check| {
                self.findings.contains(&as_recorded(&entry.level, *check))
                    || self.findings.contains(&as_recorded("error", *check))
            })
        };
        let is_known =
            |finding: &Finding| finding.level != Level::Note && entries(finding, folder).iter().all(is_recorded);
        let (known, new): (BTreeMap<_, _>, _) =
            std::mem::take(&mut report.findings).into_iter().partition(|(_, finding)| is_known(finding));
        (report.known, report.findings) = (known.into_values().collect(), new);
        let [errors, warnings] = [Level::Error, Level::Warning]
            .map(|level| report.known.iter().filter(|finding| finding.level == level).count());
        if errors + warnings > 0 {
            report.notes.push(format!(
                "{FILE} has {} and {} that are not shown",
                count(errors, "error"),
                count(warnings, "warning")
            ));
        }
        if !gone.is_empty() {
            report.notes.push(format!(
                "{FILE} has findings that are gone, and `--write-baseline` drops them: {}",
                some_of(gone.iter())
            ));
        }
        self.add_losses(report, scope);
    }

    fn add_losses(&self, report: &mut Report, scope: Scope) {
        let most = if scope.check == Check::Bindings { Stage::Bindings } else { Stage::Linked };
        let mut losses = Vec::new();
        for build in &report.builds {
            let is_same = |old: &&RecordedBuild| {
                (&old.target, &old.features, old.deps) == (&build.target, &build.features, scope.has_dependencies)
            };
            let Some(old) = self.builds.iter().find(is_same).filter(|old| build.stage < old.reached.min(most)) else {
                continue;
            };
            let message = format!(
                "the build got less far: it {}, and in the baseline it {}",
                build.stage.described(),
                old.reached.described()
            );
            let location = Location { file: Some(FILE.to_owned()), line: 1, column: 1 };
            let mut finding = Finding::at(
                location,
                Level::Error,
                Kind::LostBuild,
                message,
                "if that is meant, run this with `--write-baseline`".to_owned(),
            );
            finding.details.clone_from(&build.reason);
            losses.push((finding, build.family.clone(), build.target.clone()));
        }
        losses.into_iter().for_each(|(finding, compiler, target)| report.entry(finding).add_build(&compiler, &target));
    }

    /// Whether this run would have found it again.
    fn was_tried(&self, entry: &Entry, report: &Report, scope: Scope) -> bool {
        let was_built = |old: &RecordedBuild| {
            report.builds.iter().any(|build| {
                (&build.target, &build.features) == (&old.target, &old.features)
                    && build.stage >= old.reached.min(Stage::Linked)
            })
        };
        let is_on_target = match &entry.target {
            Some(target) if entry.check > Check::Rules => {
                self.builds.iter().filter(|old| old.target == *target).all(was_built)
            }
            Some(target) => report.targets.contains(target),
            None => true,
        };
        is_on_target && entry.check <= scope.check && (entry.dependency.is_none() || scope.has_dependencies)
    }
}

fn entries(finding: &Finding, package: &Path) -> Vec<Entry> {
    let targets = Vec::from_iter(finding.builds.iter().flat_map(|(_, targets)| targets).map(Some));
    let of_rules =
        if targets.is_empty() { vec![None] } else { targets }.into_iter().filter(|_| finding.built.is_empty());
    let of_rules = of_rules.flat_map(|target| finding.subjects.iter().map(move |subject| (target, subject)));
    let folder = finding.dependency.as_ref().map_or(package, |(_, folder)| folder);
    let entry = |(target, subject): (Option<&String>, &String)| Entry {
        level: finding.level.name().to_owned(),
        kind: finding.kind.name().to_owned(),
        subject: portable(subject, folder),
        file: relative(&package.join(finding.location.file.as_deref().unwrap_or_default()), folder),
        dependency: finding.dependency.as_ref().map(|(name, _)| name.clone()),
        target: target.cloned(),
        check: match finding.kind {
            Kind::Binding(_) => Check::Bindings,
            _ if finding.built.is_empty() && finding.kind != Kind::ChangedSource => Check::Rules,
            _ => Check::Build,
        },
    };
    let all = of_rules.chain(finding.built.iter().map(|(target, subject)| (Some(target), subject)));
    all.filter(|_| finding.level != Level::Note).map(entry).collect()
}

/// From `folder` if the file is within it or beside it. Of one that is elsewhere on this machine, only the name.
fn relative(file: &Path, folder: &Path) -> String {
    let mut bases = folder.ancestors().take(3).filter(|base| base.parent().is_some()).enumerate();
    let near = bases.find_map(|(ups, base)| Some(PathBuf::from("../".repeat(ups)).join(file.strip_prefix(base).ok()?)));
    near.unwrap_or_else(|| file.file_name().unwrap_or_default().into()).to_string_lossy().replace('\\', "/")
}

/// `text` with each whole path cut to its last part, since the rest is this machine's.
fn portable(text: &str, folder: &Path) -> String {
    let text = text.replace(&format!("{}/", folder.display()), "");
    let cut = |word: &str| {
        let is_whole =
            word.len() > 1 && word.starts_with('/') && word[1..].contains('/') || word.get(1..3) == Some(":\\");
        if is_whole { word.rsplit(['/', '\\']).next().unwrap_or(word) } else { word }.to_owned()
    };
    text.split_inclusive([' ', '"', '\'', '`', '=', '(', ',']).map(cut).collect()
}
