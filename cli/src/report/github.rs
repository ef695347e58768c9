//! A report's findings as annotations for GitHub Actions.

use std::path::{Path, PathBuf};

use super::finding::Finding;
use super::summary::Report;
use crate::output::inert;

/// `package` is the folder that the findings' files are relative to.
pub fn render(report: &Report, package: &Path) -> String {
    // GitHub wants a path from the root of the repository.
    let repository = || package.ancestors().find(|folder| folder.join(".git").exists()).map(PathBuf::from);
    let root = std::env::var_os("GITHUB_WORKSPACE")
        .map(PathBuf::from)
        .filter(|root| package.starts_with(root))
        .or_else(repository);
    report.findings.values().map(|finding| annotation(finding, package, root.as_deref().unwrap_or(package))).collect()
}

fn annotation(finding: &Finding, package: &Path, root: &Path) -> String {
    let data = |text: &str| inert(text).replace('%', "%25").replace('\n', "%0A");
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    let place = finding.location.file.as_ref().map_or(String::new(), |file| {
        let file = package.join(file);
        let file = property(&file.strip_prefix(root).unwrap_or(&file).to_string_lossy().replace('\\', "/"));
        format!("file={file},line={},col={},", finding.location.line, finding.location.column)
    });
    let targets = std::collections::BTreeSet::from_iter(
        finding.builds.iter().flat_map(|(_, targets)| targets).map(String::as_str),
    );
    let parts = [
        ("", finding.headline()),
        ("", finding.details.clone()),
        ("on: ", Vec::from_iter(targets).join(", ")),
        ("help: ", finding.help.clone()),
    ];
    let lines = parts.iter().filter(|(_, text)| !text.is_empty()).map(|(label, text)| format!("{label}{text}"));
    let level = ["error", "warning", "notice"][finding.level as usize];
    format!("::{level} {place}title={}::{}\n", property(finding.kind.name()), data(&Vec::from_iter(lines).join("\n")))
}
