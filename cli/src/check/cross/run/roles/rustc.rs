//! Before rustc: records each call for a target, and puts this command in the place of each build script.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{fs, io};

use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};

use super::role::{exit_code, run_at_hand, Role};
use crate::check::cross::files::{self, executable};
use crate::check::cross::run::record::{option_values, Plan, Unit};

/// `line` starts with rustc.
pub fn run(line: &[OsString]) -> io::Result<ExitCode> {
    let (run, plan) = run_at_hand()?;
    let mut whole = plan.rustc_wrapper.iter().map(|wrapper| wrapper.as_os_str()).chain(line.iter().map(|word| &**word));
    let mut command = Command::new(whole.next().unwrap_or_default());
    command.args(whole);
    // Cargo puts a line that is too long into a file.
    let words =
        Vec::from_iter(line.iter().map(|word| word.to_string_lossy()).flat_map(|word| match word.strip_prefix('@') {
            Some(file) => files::text(file.as_ref()).lines().map(str::to_owned).collect(),
            None => vec![word.into_owned()],
        }));
    let value = |option| option_values(&words, option).next();
    // A question, such as `--print=cfg`, has no folder.
    let (Some(folder), Some(name)) = (value("--out-dir").map(Path::new), value("--crate-name")) else {
        return Ok(exit_code(command.status()?));
    };
    let name = name.to_owned()
        + option_values(&words, "-C").find_map(|word| word.strip_prefix("extra-filename=")).unwrap_or_default();
    if let Some(target) = value("--target") {
        let unit = unit(&words, folder.join(format!("lib{name}.rmeta")), plan.with_std.contains(target), &plan)?;
        return check(unit, &mut command, &folder.join(format!("{name}.d")), &run);
    }
    let status = command.status()?;
    // The only programs that a check builds for this machine are the scripts.
    if status.success() && value("--crate-type") == Some("bin") {
        let uses = option_values(&words, "--extern").filter_map(|value| Some(value.split_once('=')?.0.to_owned()));
        replace_script(folder, &name, uses.collect(), &plan)?;
    }
    Ok(exit_code(status))
}

fn unit(words: &[String], output: PathBuf, is_checked: bool, plan: &Plan) -> io::Result<Unit> {
    let is_cargos = |variable: &(OsString, OsString)| {
        !plan.inherited.contains(&files::digest(variable)) && variable.0 != "CARGO_MAKEFLAGS"
    };
    let text = |(name, value): (OsString, OsString)| Some((name.into_string().ok()?, value.into_string().ok()?));
    Ok(Unit {
        package: std::env::var("CARGO_PKG_NAME").unwrap_or_default(),
        package_folder: std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into(),
        words: words.to_vec(),
        folder: std::env::current_dir()?,
        variables: std::env::vars_os().filter(is_cargos).filter_map(text).collect(),
        error: None,
        output,
        is_checked,
    })
}

/// Without the target's standard library, it only leaves the files that Cargo expects.
fn check(mut unit: Unit, rustc: &mut Command, list: &Path, run: &Path) -> io::Result<ExitCode> {
    let mut code = ExitCode::SUCCESS;
    if unit.is_checked {
        let output = rustc.output()?;
        io::stderr().write_all(&output.stderr)?;
        code = exit_code(output.status);
        if !output.status.success() {
            let printed = String::from_utf8_lossy(&output.stderr);
            let mut messages = printed.lines().filter_map(|line| serde_json::from_str::<Diagnostic>(line).ok());
            unit.error = messages.find(|message| message.level == DiagnosticLevel::Error);
            if unit.error.is_some() {
                files::write(&run.join("failed").join(files::digest(&unit.output)), &unit.output)?;
            }
        }
    } else {
        fs::write(&unit.output, "")?;
        fs::write(list, format!("{}:\n", unit.output.display()).replace(' ', "\\ "))?;
    }
    files::write(&Unit::file_for(&unit.output), &unit)?;
    Ok(code)
}

fn replace_script(folder: &Path, name: &str, uses: Vec<String>, plan: &Plan) -> io::Result<()> {
    let (built, program) = (executable(folder, name), executable(&folder.join("real"), "build-script"));
    fs::create_dir_all(folder.join("real"))?;
    let linked_at = built.metadata()?.modified()?;
    fs::rename(&built, &program)?;
    // A copy and not a link, since Cargo goes by its time. The clock's may be ahead of the next file's.
    fs::copy(plan.folder.join("program"), &built)?;
    fs::File::options().write(true).open(&built)?.set_modified(linked_at)?;
    Role::Script { program, uses }.install(&plan.folder, folder, &[])
}
