//! One `cargo check` for all targets, and what its messages say of the build scripts.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use super::folder::{unwritable, Folder};
use super::record::{self, ScriptRun, KEY_VARIABLE, RUN_VARIABLE};
use super::roles::executable;
use super::snapshot::{Snapshot, Stamp};
use crate::check::cross::run::files;
use crate::output::Failure;
use crate::package::Package;
use crate::progress;

pub struct Request<'a> {
    pub package: &'a Package,
    pub targets: &'a [String],
    /// Cargo's options that choose them.
    pub features: &'a [String],
}

pub struct Script {
    pub run: ScriptRun,
    /// As `rustc-link-lib` has them.
    pub libraries: Vec<String>,
    pub folders: Vec<PathBuf>,
}

#[derive(Default)]
pub struct Outcome {
    /// Those of the package and of its dependencies, for every target.
    pub scripts: Vec<Script>,
    /// For each target, the packages in its graph, by name and folder.
    pub packages: BTreeMap<String, BTreeSet<(String, PathBuf)>>,
    /// rustc's first error in the package's own script.
    pub script_error: Option<String>,
    /// What Cargo printed for people.
    pub printed: String,
}

fn cargo(subcommand: &str, package: &Package) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args([subcommand, "--color=never", "--manifest-path"]).arg(package.folder.join("Cargo.toml"));
    command.stdin(Stdio::null());
    command
}

impl Folder {
    pub fn build(&self, request: &Request<'_>) -> Result<Outcome, Failure> {
        self.run_cargo(request).map_err(|cause| unwritable(&self.plan.folder, &cause))
    }

    fn run_cargo(&self, request: &Request<'_>) -> io::Result<Outcome> {
        let Request { package, targets, features } = *request;
        let (run, cargo_folder) = (self.start_run()?, self.plan.cargo_folder());
        let (messages, printed) = (run.folder.join("messages"), run.folder.join("printed"));
        let mut command = cargo("check", package);
        command.args(["--keep-going", "--message-format=json", "--package", &package.id]).args(features);
        command.args(targets.iter().flat_map(|target| ["--target", target]));
        command.arg("--target-dir").arg(&cargo_folder).env("CARGO_BUILD_BUILD_DIR", &cargo_folder);
        command.env("RUSTC_WRAPPER", executable(&self.plan.folder.join("rustc"), "wrapper"));
        command.env("CARGO_INCREMENTAL", "0").env(RUN_VARIABLE, &run.folder).env(KEY_VARIABLE, self.key(package));
        let mut child = command.stdout(File::create(&messages)?).stderr(File::create(&printed)?).spawn()?;

        let (progress, own) = (progress::bar("building for targets", targets.len()), record::digest(&package.folder));
        while child.try_wait()?.is_none() {
            progress.set_position(files::entries(&run.folder.join("ended").join(&own)).len() as u64);
            std::thread::sleep(Duration::from_millis(20));
        }
        let text = |file: &Path| fs::read(file).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let mut outcome = Outcome { printed: text(&printed)?, ..Outcome::default() };
        // Cargo tells of the scripts that succeeded, now or earlier. Those that failed are among the started ones.
        let started = files::entries(&run.folder.join("started")).into_iter();
        let mut scripts =
            BTreeMap::from_iter(started.filter_map(|mark| Some((record::read(&mark).ok()?, Value::Null))));
        for message in text(&messages)?.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok()) {
            match message["reason"].as_str().unwrap_or_default() {
                "build-script-executed" => drop(scripts.insert(path(&message["out_dir"]), message)),
                "compiler-artifact" => {
                    let file = path(&message["filenames"][0]);
                    for target in targets.iter().filter(|target| file.starts_with(cargo_folder.join(target))) {
                        let name = message["target"]["name"].as_str().unwrap_or_default().to_owned();
                        let folder = path(&message["manifest_path"]).with_file_name("");
                        outcome.packages.entry(target.clone()).or_default().insert((name, folder));
                    }
                }
                "compiler-message" if message["package_id"] == package.id && message["message"]["level"] == "error" => {
                    outcome
                        .script_error
                        .get_or_insert(message["message"]["rendered"].as_str().unwrap_or_default().to_owned());
                }
                _ => {}
            }
        }
        for (out_dir, message) in scripts {
            // A script that runs for this machine's own code has no record.
            let Ok(run) = record::read(&self.plan.records_of(&out_dir).join("script.json")) else { continue };
            let texts = |key: &str| message[key].as_array().into_iter().flatten().filter_map(Value::as_str);
            let folders = texts("linked_paths").map(|text| cc_expr_detect::cargo::without_search_kind(text).into());
            let libraries = texts("linked_libs").map(str::to_owned).collect();
            outcome.scripts.push(Script { run, libraries, folders: folders.collect() });
        }
        Ok(outcome)
    }

    /// Stands for what a result depends on and Cargo may not watch: a script that uses `cc` names none of its sources.
    fn key(&self, package: &Package) -> String {
        let folders = std::iter::once(&package.folder).chain(&package.path_dependencies);
        let sources = Vec::from_iter(folders.map(|folder| Snapshot::of(folder, &package.target_folder)));
        // A folder's time changes when a program is installed in it.
        let path = std::env::var_os("PATH").unwrap_or_default();
        let programs = Vec::from_iter(std::env::split_paths(&path).map(|folder| Stamp::of(&folder)));
        let zig = self.plan.zig.as_ref().map(|zig| (&zig.program, Stamp::of(&zig.program)));
        record::digest(&(sources, path, programs, zig))
    }
}

fn path(text: &Value) -> PathBuf {
    text.as_str().unwrap_or_default().into()
}
