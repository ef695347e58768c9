//! `compile-commands`: the compiles that a run of the build script records, as Clang's tools read them.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use cc_expr_detect::cache::OUR_FOLDER;
use serde::Serialize;

use super::compiler_call::CompilerCall;
use super::run::record::{Compile, CompileResult, Ending, ScriptRun};
use super::run::{feature_options, Folder, Request};
use super::toolchain::{Headers, Toolchain};
use crate::args::CompileCommands;
use crate::output::{self, count, Failure};
use crate::package::Package;
use crate::tools::{rustc, Target};

const FILE: &str = "compile_commands.json";

#[derive(Serialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    arguments: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<PathBuf>,
}

pub fn write(options: &CompileCommands) -> Result<(), Failure> {
    let host = || rustc::ask(&["--print", "host-tuple"]).ok().map(|triple| triple.trim().to_owned());
    let no_rustc = || Failure::usage("rustc does not name its host", "check `RUSTC` and `PATH`, or give `--target`");
    let triple = options.target.clone().or_else(host).ok_or_else(no_rustc)?;
    let target = Target::new(&triple)?.triple;
    let mut files = BTreeMap::<PathBuf, BTreeMap<PathBuf, Entry>>::new();
    for package in Package::select(&options.selection)?.iter().filter(|package| package.script.is_some()) {
        // A dependency's own folder is not the user's to write in.
        let file = options.output.clone().unwrap_or_else(|| package.manifest.with_file_name(FILE));
        for entry in entries(options, package, &target)? {
            files.entry(file.clone()).or_default().entry(entry.file.clone()).or_insert(entry);
        }
    }
    if files.is_empty() {
        let help = "turn on the feature that builds the crate's own C, or name the crate that has it with `-p`";
        return Err(Failure::usage(format!("no C is compiled for {target}, so nothing was written"), help));
    }
    files.iter().try_for_each(|(file, entries)| save(file, &Vec::from_iter(entries.values())))
}

fn entries(options: &CompileCommands, package: &Package, target: &str) -> Result<Vec<Entry>, Failure> {
    let mut features = feature_options(!options.features.no_default_features, &options.features.named());
    features.extend(options.all_features.then(|| "--all-features".to_owned()));
    let request = Request { package, targets: &[target.to_owned()], features: &features };
    let outcome = Folder::open(&package.target_folder, false)?.build(&request)?;
    let Some(run) = outcome.scripts.iter().find(|run| run.package_folder == package.folder) else {
        let error = outcome.errors.first().map_or("", |error| error.lines().next().unwrap_or_default());
        let message = format!("the build script of `{}` did not run: {error}", package.name);
        return Err(Failure::usage(message, "`cargo check` says more"));
    };
    let toolchain = usable_toolchain(run)?;
    let is_own = |source: &&PathBuf| !source.starts_with(run.out_dir.join(OUR_FOLDER));
    let compiles =
        run.objects().rev().flat_map(|compile| compile.sources.iter().filter(is_own).map(move |file| (compile, file)));
    Ok(compiles.map(|(compile, file)| entry(toolchain, compile, file)).collect())
}

/// A script that stopped has left sources out, and a list with holes would replace a whole one.
fn usable_toolchain(run: &ScriptRun) -> Result<&Toolchain, Failure> {
    let why = match (&run.toolchain, &run.ending) {
        (Some(toolchain), _) if toolchain.c.headers == Headers::Lacking => "this machine lacks the target's headers",
        (Some(toolchain), Ending::Succeeded) => return Ok(toolchain),
        (_, Ending::NotTried(why) | Ending::Stopped(why)) => why,
        _ => {
            let failed = run.real_compiles().filter(|compile| compile.result == CompileResult::Failed);
            failed
                .flat_map(|compile| compile.printed.lines())
                .find(|line| line.contains("error"))
                .unwrap_or("its script failed")
        }
    };
    let message = format!("`{}` does not build for {}, so nothing was written: {why}", run.package, run.target);
    Err(Failure::error(message, "`cargo cc-expr check --build` says more"))
}

fn entry(toolchain: &Toolchain, compile: &Compile, file: &Path) -> Entry {
    let (compiler, words) =
        (toolchain.compiler(compile.is_cpp), Vec::from_iter(compile.words[1..].iter().map(OsString::from)));
    let command =
        compiler.command(&CompilerCall::read(&words, compiler.dialect(), &compile.folder), &words, compile.is_cpp);
    let arguments = [command.get_program()].into_iter().chain(command.get_args());
    Entry {
        directory: compile.folder.clone(),
        file: file.to_owned(),
        arguments: arguments.map(|word| word.to_string_lossy().into_owned()).collect(),
        output: compile.output.clone(),
    }
}

fn save(file: &Path, entries: &[&Entry]) -> Result<(), Failure> {
    let text = serde_json::to_string_pretty(entries).map_err(std::io::Error::other);
    text.and_then(|text| std::fs::write(file, text + "\n")).map_err(|cause| {
        Failure::error(format!("cannot write `{}`: {cause}", file.display()), "name another file with `--output`")
    })?;
    output::note(&format!("wrote {} to `{}`", count(entries.len(), "command"), file.display()));
    Ok(())
}
