//! The compiler behind a command, whatever wrappers stand before it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use cc_expr_core::compiler_args::{Dialect, Role};
use cc_expr_core::digest;

use crate::memo::Memo;
use crate::process::Scratch;
use crate::{Language, Place, ToolCommand};

/// A script or a launcher is smaller than this. Of a larger program, the size and the time have to do.
const MAX_READ_BYTES: u64 = 1 << 20;

pub struct Compiler {
    /// Changes when the compiler does, or a wrapper, or what that adds to the command.
    pub digest: u64,
    /// Where it looks for headers by itself.
    pub system_folders: Vec<PathBuf>,
}

/// `None` for one that cannot list the files that it reads. Probes and objects share the answer.
#[inline]
pub fn describe(command: &ToolCommand, language: Language) -> Option<Arc<Compiler>> {
    static KNOWN: OnceLock<Memo<Option<Arc<Compiler>>>> = OnceLock::new();
    // The other options are in an object's key as they are. `-march=native` is among these, and means other things.
    let command = command.with_line(command.line.filtered(&|argument| {
        matches!(argument.role, Role::Tool | Role::Code | Role::Other) && !argument.text().starts_with("-M")
    }));
    let key = format!("{} {}", command.key(), language.extension());
    KNOWN.get_or_init(Memo::default).get(&key, &mut || Ok(ask(&command, language).map(Arc::new))).ok()?
}

#[inline]
fn ask(command: &ToolCommand, language: Language) -> Option<Compiler> {
    if command.line.dialect != Dialect::Gnu {
        return None;
    }
    let scratch = Scratch::new().ok()?;
    let (source, list) =
        (scratch.write(&format!("probe.{}", language.extension()), b"\n").ok()?, scratch.path("probe.d"));
    let question =
        ["-v".into(), "-E".into(), "-dM".into(), "-MD".into(), "-MF".into(), list.clone().into(), source.into()];
    let output = command.isolated(&question, &scratch, Place::RealFolder).ok()?.run().ok()?;
    if output.code != 0 || !list.is_file() {
        return None;
    }
    let text = output.text.replace(&*scratch.folder().file_name()?.to_string_lossy(), "");
    let mut compiler = Compiler { digest: digest::of(text.as_bytes()), system_folders: Vec::new() };
    let mut programs = command.line.program.clone();
    // GCC runs an assembler, which this question does not.
    programs.push(format!("{}as", tool_prefix(command)).into());
    // It shows, each on an indented line, the programs that it starts and the folders that it searches.
    for line in text.lines().filter_map(|line| line.strip_prefix(' ')) {
        let folder = Path::new(line.trim_end_matches(" (framework directory)"));
        if folder.is_dir() {
            compiler.system_folders.push(folder.to_owned());
        } else {
            programs
                .push(line.strip_prefix('"').map_or(line.split(' ').next(), |quoted| quoted.split('"').next())?.into());
        }
    }
    for line in text.lines().filter_map(|line| line.strip_prefix("ignoring nonexistent directory ")) {
        compiler.system_folders.push(line.trim_matches('"').into());
    }
    for program in &programs {
        compiler.digest =
            digest::add(compiler.digest, locate(Path::new(program), command).map_or(0, |file| of_program(&file)));
    }
    Some(compiler)
}

/// What stands before the names of a cross GCC's other tools, as in `aarch64-linux-gnu-`.
#[inline]
pub fn tool_prefix(command: &ToolCommand) -> String {
    let driver = command.line.program.last().and_then(|program| Path::new(program).file_name()).unwrap_or_default();
    driver.to_string_lossy().rsplit_once("-g").map_or(String::new(), |(prefix, _)| format!("{prefix}-"))
}

/// The files of the command's own programs, for Cargo to watch.
#[inline]
pub fn programs(command: &ToolCommand) -> Vec<PathBuf> {
    command.line.program.iter().filter_map(|program| locate(Path::new(program), command)).collect()
}

#[inline]
fn locate(program: &Path, command: &ToolCommand) -> Option<PathBuf> {
    let mut folders = Vec::from_iter(std::env::split_paths(&command.variables.get("PATH").unwrap_or_default()));
    // A script may be named after its interpreter, as in `sh wrapper.sh`.
    folders.insert(if program.components().count() > 1 { 0 } else { folders.len() }, PathBuf::new());
    for folder in &folders {
        for file in [folder.join(program), folder.join(program).with_extension(std::env::consts::EXE_EXTENSION)] {
            if file.is_file() {
                return Some(file);
            }
        }
    }
    None
}

#[inline]
fn of_program(file: &Path) -> u64 {
    match file.metadata() {
        Ok(large) if large.len() > MAX_READ_BYTES => {
            digest::of(format!("{:?}", (large.len(), large.modified().ok())).as_bytes())
        }
        _ => digest::of(&std::fs::read(file).unwrap_or_default()),
    }
}
