//! Before a build script: gives it the target's tools, keeps it from hanging, and records how it went.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::SystemTime;

use super::role::run_at_hand;
use crate::check::cross::compiler_call::CompilerCall;
use crate::check::cross::files::{self, executable};
use crate::check::cross::run::record::{Compile, Ending, Plan, ScriptRun, Validity, RECORDS_VARIABLE};
use crate::check::cross::run::watchdog::watch;
use crate::check::cross::snapshot::{Digests, Input};
use crate::check::cross::toolchain::{environment, variables_that_choose, Toolchain, TOOLS};

/// A script that has hung this often, and never ended, would keep each other target waiting as long.
const MAX_HANGS: usize = 2;
/// Of what a script prints, this much of the end is recorded.
const MAX_RECORDED_BYTES: u64 = 1 << 20;

pub fn run(script: &Path, uses: Vec<String>) -> io::Result<ExitCode> {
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
        return pass_on(&ending, &records);
    }

    files::write(&run.join("started").join(files::digest(&out_dir)), &out_dir)?;
    // Whatever an earlier run left could spare the script a compile that has to be seen.
    files::empty(&out_dir)?;
    let package_folder = PathBuf::from(variable("CARGO_MANIFEST_DIR"));
    // Taken before the script runs, so that an edit in the meantime shows later.
    let mut digests = Digests::new(&plan.target_folder);
    digests.of(&Input::Tree(package_folder.clone()));
    let [ended, hung] = ["ended", "hung"].map(|name| run.join(name).join(files::digest(&package_folder)));
    let hangs = files::entries(&hung).len();
    let toolchain = match hangs >= MAX_HANGS && hangs >= files::entries(&ended).len() {
        true => Err("the script hung on other targets".to_owned()),
        false => toolchain(&run, &plan, &target)?,
    };
    let ending = match &toolchain {
        Ok(toolchain) => {
            watch(command.envs(environment::of(toolchain)).env(RECORDS_VARIABLE, &records), &run, &records)?
        }
        Err(reason) => Ending::NotTried(reason.clone()),
    };
    let has_hung = matches!(ending, Ending::Stopped(_)) || hangs >= MAX_HANGS && toolchain.is_err();
    for folder in [Some(&hung).filter(|_| has_hung), Some(&ended)].into_iter().flatten() {
        fs::create_dir_all(folder)?;
        fs::write(folder.join(&target), "")?;
    }
    let is = |file: &PathBuf, extension: &str| file.extension().is_some_and(|its| its == extension);
    let events =
        Vec::from_iter(files::entries(&records).into_iter().filter(|file| is(file, "json") || is(file, "lack")));
    let script_run = ScriptRun {
        package: variable("CARGO_PKG_NAME").to_string_lossy().into_owned(),
        compiles: events
            .iter()
            .filter(|file| is(file, "json"))
            .map(|file| files::read::<Compile>(file))
            .collect::<io::Result<_>>()?,
        last_lack: events.last().filter(|file| is(file, "lack")).and_then(|file| files::read(file).ok()),
        ran_cmake: records.join(environment::CMAKE_MARK).exists(),
        toolchain: toolchain.ok(),
        stdout: end_of(&records.join("stdout")),
        stderr: end_of(&records.join("stderr")),
        package_folder,
        out_dir,
        target,
        ending,
        uses,
    };
    let code = pass_on(&script_run.ending, &records)?;
    files::empty(&records)?;
    files::write(&records.join("script.json"), &script_run)?;
    let validity =
        Validity { inputs: digests.record(inputs(&script_run, &plan)), has_debug_info: plan.wants_debug_info };
    let valid = records.join("valid.json");
    files::write(&valid, &validity)?;
    // Cargo reruns a script if a file that it names is missing, or is newer than its last start.
    File::options()
        .write(true)
        .open(&valid)?
        .set_modified(SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(1 << 30))?;
    let variables = variables_that_choose(&script_run.target)
        .into_iter()
        .map(|name| format!("cargo:rerun-if-env-changed={name}\n"));
    write!(io::stdout(), "\n{}cargo:rerun-if-changed={}\n", String::from_iter(variables), valid.display())?;
    Ok(code)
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
            Ending::Succeeded => files::read(&folder.join("answer.json"))?,
            Ending::Stopped(why) => Err(format!("its compiler {why}")),
            _ => Err(files::text(&folder.join("stderr")).trim().to_owned()),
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
        files::write(&found, &answer)?;
    }
    files::read(&found)
}

fn end_of(file: &Path) -> String {
    let mut bytes = Vec::new();
    let mut read = || {
        let mut file = File::open(file)?;
        file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(MAX_RECORDED_BYTES)))?;
        file.read_to_end(&mut bytes)
    };
    read().map_or(String::new(), |_| String::from_utf8_lossy(&bytes).into_owned())
}

/// All that the run may have depended on. A script that uses `cc` names none of it to Cargo.
fn inputs(run: &ScriptRun, plan: &Plan) -> Vec<Input> {
    let mut inputs = vec![Input::Tree(run.package_folder.clone())];
    // A folder's time changes when a program is installed in it. Cargo adds folders of its own on Windows.
    let path = Vec::from_iter(std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()));
    inputs.extend(path.into_iter().filter(|folder| !folder.starts_with(&plan.folder)).map(Input::Stamp));
    let Some(toolchain) = &run.toolchain else { return inputs };
    let words = [&toolchain.c, &toolchain.cpp].into_iter().flat_map(|compiler| &compiler.command);
    inputs.extend(words.map(PathBuf::from).filter(|word| word.is_absolute()).map(Input::Stamp));
    let is_ours = |file: &Path| file.starts_with(&plan.folder);
    for compile in &run.compiles {
        let words = Vec::from_iter(compile.words[1..].iter().map(Into::into));
        let call = CompilerCall::read(&words, toolchain.c.dialect(), &compile.folder);
        let searched = ["-I", "-isystem", "-iquote"].into_iter().flat_map(|option| call.values(option));
        let searched = searched.map(|folder| files::normal(&compile.folder.join(folder)));
        inputs.extend(
            searched.filter(|folder| !is_ours(folder) && !folder.starts_with(&run.package_folder)).map(Input::Stamp),
        );
        inputs.extend(compile.read.iter().filter(|file| !is_ours(file)).cloned().map(Input::Contents));
        // A build system's own files lie around its sources, and nothing lists them.
        let beside = compile
            .sources
            .iter()
            .filter(|source| !compile.is_probe && !is_ours(source) && !source.starts_with(&run.package_folder));
        inputs.extend(beside.map(|source| {
            match source.ancestors().take_while(|folder| !run.package_folder.starts_with(folder)).last() {
                Some(top) if top != source => Input::Tree(top.to_owned()),
                _ => Input::Unknown,
            }
        }));
    }
    // What pkg-config said, or what a tool lacked, may be otherwise next time.
    inputs.extend(run.last_lack.as_ref().map(|_| Input::Unknown));
    inputs
}

fn pass_on(ending: &Ending, records: &Path) -> io::Result<ExitCode> {
    if *ending == Ending::Succeeded {
        io::copy(&mut File::open(records.join("stdout"))?, &mut io::stdout())?;
        return Ok(ExitCode::SUCCESS);
    }
    io::stderr().write_all(end_of(&records.join("stderr")).as_bytes())?;
    Ok(ExitCode::FAILURE)
}
