//! One `cargo check` for all targets, and how far Cargo says that it got.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};
use cargo_metadata::Message;

use super::folder::{unwritable, Folder};
use super::record::{ScriptRun, Unit, RUN_VARIABLE};
use crate::check::cross::files;
use crate::output::Failure;
use crate::package::Package;
use crate::progress;

pub struct Request<'a> {
    pub package: &'a Package,
    pub targets: &'a [String],
    /// Cargo's options that choose them.
    pub features: &'a [String],
}

/// Cargo's options for one set of features.
pub fn feature_options(has_defaults: bool, names: &[String]) -> Vec<String> {
    let defaults = (!has_defaults).then(|| "--no-default-features".to_owned());
    Vec::from_iter(defaults.into_iter().chain((!names.is_empty()).then(|| format!("--features={}", names.join(",")))))
}

/// For every target, of the package and of its dependencies.
#[derive(Default)]
pub struct Outcome {
    pub scripts: Vec<ScriptRun>,
    /// The `OUT_DIR`s of the scripts whose output Cargo took.
    pub accepted: BTreeSet<PathBuf>,
    /// By their files of metadata.
    pub units: BTreeMap<PathBuf, Unit>,
    /// rustc's first error in the package's own script.
    pub script_error: Option<Diagnostic>,
    /// If Cargo failed: each of its errors, as it printed them for people.
    pub errors: Vec<String>,
}

impl Folder {
    pub fn build(&self, request: &Request<'_>) -> Result<Outcome, Failure> {
        self.run_cargo(request).map_err(|cause| unwritable(&self.plan.folder, &cause))
    }

    fn run_cargo(&self, request: &Request<'_>) -> io::Result<Outcome> {
        let Request { package, targets, features } = *request;
        self.drop_stale_records()?;
        let (run, cargo_folder) = (self.start_run()?, self.plan.cargo_folder());
        let (messages, printed) = (run.folder.join("messages"), run.folder.join("printed"));
        let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        command.args(["check", "--color=never", "--manifest-path"]).arg(&package.manifest).stdin(Stdio::null());
        command.args(["--keep-going", "--message-format=json", "--package", &package.id]).args(features);
        command.args(targets.iter().flat_map(|target| ["--target", target]));
        command.arg("--target-dir").arg(&cargo_folder).env("CARGO_BUILD_BUILD_DIR", &cargo_folder);
        command.env("RUSTC_WRAPPER", files::executable(&self.plan.folder.join("rustc"), "wrapper"));
        command.env("CARGO_INCREMENTAL", "0").env(RUN_VARIABLE, &run.folder);
        let mut child = command.stdout(File::create(&messages)?).stderr(File::create(&printed)?).spawn()?;

        let progress = progress::bar("building for targets", targets.len());
        let ended = run.folder.join("ended").join(files::digest(&package.folder));
        while child.try_wait()?.is_none() {
            progress.set_position(files::entries(&ended).len() as u64);
            std::thread::sleep(Duration::from_millis(20));
        }
        let mut outcome = Outcome::default();
        if !child.wait()?.success() {
            outcome.errors = errors(&files::text(&printed));
        }
        // Cargo tells of what succeeded, now or earlier. What failed has left a mark in this run's folder.
        let marks = |name| {
            files::entries(&run.folder.join(name)).into_iter().filter_map(|mark| files::read::<PathBuf>(&mark).ok())
        };
        let mut outputs = Vec::from_iter(marks("failed"));
        for message in Message::parse_stream(BufReader::new(File::open(&messages)?)).flatten() {
            match message {
                Message::BuildScriptExecuted(script) => drop(outcome.accepted.insert(script.out_dir.into())),
                Message::CompilerArtifact(artifact) => {
                    outputs.extend(artifact.filenames.into_iter().map(PathBuf::from))
                }
                Message::CompilerMessage(said)
                    if said.package_id.repr == package.id && said.target.is_custom_build() =>
                {
                    let error = Some(said.message).filter(|message| message.level == DiagnosticLevel::Error);
                    outcome.script_error = outcome.script_error.or(error);
                }
                _ => {}
            }
        }
        // What is built for this machine's own use has no record.
        let unit = |output: PathBuf| Some((output.clone(), files::read(&Unit::file_for(&output)).ok()?));
        outcome.units = outputs.into_iter().filter_map(unit).collect();
        let script = |out_dir: &Path| files::read(&self.plan.records_of(out_dir).join("script.json")).ok();
        let out_dirs = BTreeSet::from_iter(marks("started").chain(outcome.accepted.iter().cloned()));
        outcome.scripts = out_dirs.iter().filter_map(|out_dir| script(out_dir)).collect();
        Ok(outcome)
    }
}

/// They are only ever quoted. There is at least one.
fn errors(printed: &str) -> Vec<String> {
    let (mut errors, mut is_in_error) = (Vec::<String>::new(), false);
    for line in printed.lines().filter(|line| !line.trim().is_empty()) {
        let is_progress =
            ["Compiling ", "Checking ", "warning: "].iter().any(|start| line.trim_start().starts_with(start));
        match (line.strip_prefix("error: "), errors.last_mut()) {
            (Some(start), _) => {
                errors.push(start.to_owned());
                is_in_error = true;
            }
            (None, Some(error)) if is_in_error && !is_progress => *error += &format!("\n{line}"),
            _ => is_in_error = false,
        }
    }
    if errors.is_empty() {
        errors.push(printed.trim().to_owned());
    }
    errors
}
