//! zig, as a Clang that comes with the headers of many systems.

use std::path::{Path, PathBuf};

use cc_expr_detect::process::Invocation;
use serde::{Deserialize, Serialize};

pub const INSTALL_ZIG: &str = "install zig: `pip install ziglang`";

/// The last three are how its package on PyPI is run.
const COMMANDS: [&str; 4] = ["zig", "python-zig", "python3 -m ziglang", "python -m ziglang"];

#[derive(Serialize, Deserialize)]
pub struct Zig {
    pub program: PathBuf,
    pub library: PathBuf,
    pub version: String,
}

/// Runs in `folder`, with the caches there too.
fn ask(mut command: Invocation, folder: &Path) -> Option<String> {
    command.folder = Some(folder.to_owned());
    for name in ["ZIG_GLOBAL_CACHE_DIR", "ZIG_LOCAL_CACHE_DIR"] {
        command.variables.add(name.as_ref(), folder.join("zig-cache").as_os_str());
    }
    Some(command.run().ok()?.text)
}

impl Zig {
    pub fn find(folder: &Path) -> Option<Zig> {
        COMMANDS.iter().find_map(|command| {
            let words = command.split(' ').chain(["env"]).map(Into::into).collect();
            let printed = ask(Invocation { words, ..Invocation::default() }, folder)?;
            // Older releases print JSON, and newer ones zig's own notation. Both quote a value alike.
            let field = |name: &str| {
                let line =
                    printed.lines().find(|line| line.trim_start().trim_start_matches(['.', '"']).starts_with(name))?;
                serde_json::from_str::<String>(line.split_once(['=', ':'])?.1.trim().trim_end_matches(',')).ok()
            };
            let path = |name| Some(plain(&folder.join(field(name)?)));
            Some(Zig { program: path("zig_exe")?, library: path("lib_dir")?, version: field("version")? })
        })
    }

    /// Clang's name for `target`, and the folders and defines with which zig compiles C or C++ for it.
    ///
    /// Its other defaults are not Clang's, so `zig cc` itself compiles nothing.
    pub fn header_options(&self, target: &str, is_cpp: bool, folder: &Path) -> Option<(String, Vec<String>)> {
        let (driver, source) = if is_cpp { ("c++", "empty.cpp") } else { ("cc", "empty.c") };
        std::fs::write(folder.join(source), "").ok()?;
        let command = Invocation { words: vec![self.program.clone().into()], ..Invocation::default() };
        let printed = ask(command.with(&[driver, "-target", target, "-###", "-c", source]), folder)?;
        let words = shlex::split(printed.lines().find(|line| line.contains("\"-cc1\""))?)?;
        let (mut triple, mut options) = (None, Vec::new());
        for pair in words.windows(2) {
            match &*pair[0] {
                "-triple" => triple = Some(pair[1].clone()),
                "-isystem" => options.extend([pair[0].clone(), plain(&folder.join(&pair[1])).to_str()?.to_owned()]),
                // Rust's `windows-gnu` targets link MSVCRT, whose `time_t` differs from that of zig's UCRT.
                "-D" if pair[1].starts_with("__MSVCRT_VERSION__=") => {
                    options.push("-D__MSVCRT_VERSION__=0x700".to_owned())
                }
                "-D" if !matches!(&*pair[1], "_DEBUG" | "NDEBUG") => options.push(format!("-D{}", pair[1])),
                _ => {}
            }
        }
        Some((triple?, options))
    }
}

/// zig gives a path from the current folder where that is shorter.
fn plain(path: &Path) -> PathBuf {
    let is_relative = path.components().any(|part| part == std::path::Component::ParentDir);
    path.canonicalize().ok().filter(|_| is_relative).unwrap_or_else(|| path.to_owned())
}
