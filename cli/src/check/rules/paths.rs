//! What is wrong with a path that a rule names.

use std::path::Path;

use cc_expr_lang::facts::{Fact, Property, Tool};
use cc_expr_lang::Value;
use cc_expr_lint::region::Subject;

use super::explore::{Item, Occurrence};
use super::files::{Entry, Files, TemplateFile};
use super::platforms::Platform;
use crate::report::finding::{Kind, Level};

/// A finding's level, kind, message and help.
pub type Fault = (Level, Kind, String, String);

/// `None` too for a occurrence that is no path.
pub fn fault(occurrence: &Occurrence, platform: Platform<'_>, files: &Files<'_>) -> Option<Fault> {
    let (path, wanted, level, kind, what) = match &occurrence.item {
        Item::Source(path) => (path, Some(Entry::File), Level::Error, Kind::MissingSource, "source file"),
        Item::Folder(path) => (path, Some(Entry::Folder), Level::Error, Kind::MissingFolder, "folder"),
        Item::Watched(path) => (path, None, Level::Warning, Kind::MissingSource, "file or folder to watch at"),
        Item::Template(file, name) => return of_template(file, name.as_deref(), files),
        _ => return None,
    };
    let is_there =
        |path: &str| wanted.map_or(files.entry(path) != Entry::Missing, |wanted| files.entry(path) == wanted);
    if files.is_elsewhere(path) {
        return None;
    }
    if is_there(path) {
        // A folder that is missing from the search path does no harm.
        return left_out(Path::new(path), files).filter(|_| wanted == Some(Entry::File));
    }
    if path.contains('\\') && is_there(&path.replace('\\', "/")) {
        let host = occurrence.region.value_of(&Subject::Fact(Fact::Property(Property::HostOs)));
        let is_windows_target = platform.target.env.target_os().is_ok_and(|os| os == "windows");
        let message = format!("`{path}` is found only where the machine that builds is Windows");
        let level = if is_windows_target { Level::Warning } else { level };
        let is_on_windows = host == Some(&Value::text("windows")) || platform.compiler == Tool::Msvc;
        return (!is_on_windows)
            .then(|| (level, kind, message, "write it with `/`, which works everywhere".to_owned()));
    }
    Some((level, kind, format!("there is no {what} `{path}`"), files.similar(path)))
}

pub fn left_out(path: &Path, files: &Files<'_>) -> Option<Fault> {
    let help = "bring it into the package, and fix `include`, `exclude` or `.gitignore`; or set `publish = false`";
    let shown = || path.strip_prefix(&files.folder).unwrap_or(path).display();
    files.is_left_out(path).then(|| {
        (Level::Warning, Kind::NotPackaged, format!("`cargo package` would leave out `{}`", shown()), help.to_owned())
    })
}

fn of_template(file: &TemplateFile, define: Option<&str>, files: &Files<'_>) -> Option<Fault> {
    match (&*files.template(file), define) {
        (Err(error), None) => {
            Some((Level::Error, Kind::FailingRule, error.message().to_owned(), error.remedy().to_owned()))
        }
        (Ok(template), Some(name)) => {
            template.complaint(name).map(|(message, help)| (Level::Warning, Kind::UnnamedDefine, message, help))
        }
        (Ok(_), None) => left_out(Path::new(&file.path), files),
        (Err(_), Some(_)) => None,
    }
}
