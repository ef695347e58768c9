//! Before a build script: gives it the target's tools, keeps it from hanging, and records how it went.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use super::{executable, run_at_hand};
use crate::check::cross::run::files;
use crate::check::cross::run::record::{self, Compile, Ending, Plan, ScriptRun, KEY_VARIABLE, RECORDS_VARIABLE};
use crate::check::cross::run::toolchain::{variables_that_choose, Toolchain, TOOLS};
use crate::check::cross::run::watchdog::watch;

/// A script that has hung this often, and never ended, would keep each other target waiting as long.
const MAX_HANGS: usize = 2;

pub fn run(script: &Path) -> io::Result<ExitCode> {
    let (run, plan) = run_at_hand()?;
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    let (out_dir, target) = (PathBuf::from(variable("OUT_DIR")), variable("TARGET").to_string_lossy().into_owned());
    let records = plan.records_of(&out_dir);
    files::empty(&records)?;
    let mut command = Command::new(script);
    // `cc` would put a cache that it finds there before our compiler, and a hit would go unrecorded.
    command.env_remove("RUSTC_WRAPPER");
    if !out_dir.starts_with(plan.cargo_folder().join(&target)) {
        let ending = watch(&mut command, &run, &records)?;
        return pass_on(&ending, &printed(&records, "stdout"), &printed(&records, "stderr"));
    }

    record::write(&run.join("started").join(record::digest(&out_dir)), &out_dir)?;
    // Whatever an earlier run left could spare the script a compile that has to be seen.
    files::empty(&out_dir)?;
    let package_folder = PathBuf::from(variable("CARGO_MANIFEST_DIR"));
    let [ended, hung] = ["ended", "hung"].map(|name| run.join(name).join(record::digest(&package_folder)));
    let hangs = files::entries(&hung).len();
    let toolchain = match hangs >= MAX_HANGS && hangs >= files::entries(&ended).len() {
        true => Err("the script hung on other targets".to_owned()),
        false => toolchain(&run, &plan, &target)?,
    };
    let ending = match &toolchain {
        Ok(toolchain) => watch(command.envs(toolchain.variables()).env(RECORDS_VARIABLE, &records), &run, &records)?,
        Err(reason) => Ending::NotStarted(reason.clone()),
    };
    let has_hung = matches!(ending, Ending::Stopped(_)) || hangs >= MAX_HANGS && toolchain.is_err();
    for folder in [Some(&hung).filter(|_| has_hung), Some(&ended)].into_iter().flatten() {
        fs::create_dir_all(folder)?;
        fs::write(folder.join(&target), "")?;
    }
    let recorded =
        files::entries(&records).into_iter().filter(|file| file.extension().is_some_and(|end| end == "json"));
    let script_run = ScriptRun {
        package: variable("CARGO_PKG_NAME").to_string_lossy().into_owned(),
        compiles: recorded.map(|file| record::read::<Compile>(&file)).collect::<io::Result<_>>()?,
        toolchain: toolchain.ok(),
        stdout: printed(&records, "stdout"),
        stderr: printed(&records, "stderr"),
        package_folder,
        out_dir,
        target,
        ending,
    };
    files::empty(&records)?;
    record::write(&records.join("script.json"), &script_run)?;
    pass_on(&script_run.ending, &format!("{}\n{}", script_run.stdout, reasons_to_rerun(&script_run, &plan)), "")
}

/// The tools of `target`, which the first script that needs them finds for all. The error says what is lacking.
fn toolchain(run: &Path, plan: &Plan, target: &str) -> io::Result<Result<Toolchain, String>> {
    let folder = run.join("tools").join(target);
    fs::create_dir_all(&folder)?;
    let turn = File::create(folder.join("lock"))?;
    turn.lock()?;
    let found = folder.join("found.json");
    let find = |without: &[&str]| -> io::Result<Result<Toolchain, String>> {
        let mut command = Command::new(executable(&plan.folder.join("find"), "tools"));
        without.iter().fold(command.arg(folder.join("answer.json")), Command::env_remove);
        Ok(match watch(&mut command, run, &folder)? {
            Ending::Succeeded => record::read(&folder.join("answer.json"))?,
            Ending::Stopped(why) => Err(format!("its compiler {why}")),
            _ => Err(printed(&folder, "stderr").trim().to_owned()),
        })
    };
    if !found.exists() {
        let mut answer = find(&[])?;
        // `cc` takes a plain `CC` for every target. One that is not for this target must not hide a real compiler.
        let is_real = answer.as_ref().is_ok_and(|toolchain| !toolchain.c.is_stand_in);
        let is_cross = std::env::var("HOST").is_ok_and(|host| host != target);
        if !is_real && is_cross && TOOLS.iter().any(|name| std::env::var_os(name).is_some()) {
            answer = find(&TOOLS)?;
        }
        record::write(&found, &answer)?;
    }
    record::read(&found)
}

fn printed(records: &Path, stream: &str) -> String {
    String::from_utf8_lossy(&fs::read(records.join(stream)).unwrap_or_default()).into_owned()
}

/// Directives that make Cargo run the script again whenever its record may be out of date.
fn reasons_to_rerun(run: &ScriptRun, plan: &Plan) -> String {
    let mut variables = variables_that_choose(&run.target);
    variables.push(KEY_VARIABLE.to_owned());
    let compilers = run.toolchain.iter().flat_map(|toolchain| [&toolchain.c, &toolchain.cpp]);
    let programs = compilers.flat_map(|compiler| &compiler.command).map(Path::new).filter(|word| word.is_absolute());
    let is_elsewhere = |file: &&Path| !file.starts_with(&plan.folder) && file.is_file();
    let read =
        BTreeSet::from_iter(run.compiles.iter().flat_map(|compile| &compile.read).map(|file| &**file).chain(programs));
    let files = read.into_iter().filter(is_elsewhere).filter_map(Path::to_str).filter(|file| !file.contains('\n'));
    let variables = variables.iter().map(|name| format!("cargo:rerun-if-env-changed={name}\n"));
    variables.chain(files.map(|file| format!("cargo:rerun-if-changed={file}\n"))).collect()
}

fn pass_on(ending: &Ending, stdout: &str, stderr: &str) -> io::Result<ExitCode> {
    if *ending == Ending::Succeeded {
        io::stdout().write_all(stdout.as_bytes())?;
        return Ok(ExitCode::SUCCESS);
    }
    io::stderr().write_all(stderr.as_bytes())?;
    Ok(ExitCode::FAILURE)
}
