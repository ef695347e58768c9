//! Files and commands, as a finding shows them.

use std::path::Path;

use cc_expr_lang::Location;

use super::build::Build;
use crate::check::cross::files;
use crate::check::cross::link::words;
use crate::check::cross::run::record::{Compile, ScriptRun};
use crate::package::Package;

pub const OUT_DIR: &str = "$OUT_DIR";

/// From the package's folder, where it is within that.
pub fn shown(file: &Path, package: &Package) -> String {
    let plain = std::path::PathBuf::from_iter(file.strip_prefix(&package.folder).unwrap_or(file).components());
    plain.to_string_lossy().replace('\\', "/")
}

/// A generated file has the same name for every target.
pub fn of(file: &Path, line: usize, column: usize, build: &Build<'_>) -> Location {
    let generated =
        build.scripts().find_map(|run| file.strip_prefix(&run.out_dir).ok()).map(|name| Path::new(OUT_DIR).join(name));
    Location { file: Some(shown(generated.as_deref().unwrap_or(file), build.package)), line, column }
}

/// The script of the package or of a dependency.
pub fn script_of(run: &ScriptRun, build: &Build<'_>) -> Location {
    let usual =
        ["build.rs", "Cargo.toml"].map(|name| run.package_folder.join(name)).into_iter().find(|file| file.is_file());
    usual
        .filter(|_| run.package_folder != build.package.folder)
        .map_or_else(|| script(build.package), |file| of(&file, 1, 1, build))
}

pub fn script(package: &Package) -> Location {
    Location {
        file: Some(package.script.as_ref().map_or("Cargo.toml".to_owned(), |script| shown(script, package))),
        line: 1,
        column: 1,
    }
}

/// The first line of `file` that has `word`.
pub fn line_with(file: &Path, word: &str) -> usize {
    let text = files::text(file);
    text.lines().position(|line| line.contains(word) && words(line).any(|its| its == word)).unwrap_or(0) + 1
}

/// The compile again, for a shell. A substitute is called as the script called it, since its own command is very long.
pub fn command(compile: &Compile, run: &ScriptRun) -> Vec<String> {
    let compiler = run.toolchain.as_ref().map(|toolchain| toolchain.compiler(compile.is_cpp));
    let real = compiler.filter(|compiler| !compiler.is_stand_in && compiler.header_options[0].is_empty());
    let program = real.map_or(&compile.words[..1], |compiler| &compiler.command);
    let (folder, inside) = (compile.folder.to_string_lossy(), format!("{}/", compile.folder.display()));
    let quoted = |word: &str| {
        let is_plain = !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=+./,:@".contains(c));
        if is_plain {
            word.to_owned()
        } else {
            format!("'{}'", word.replace('\'', "'\\''"))
        }
    };
    let words = program
        .iter()
        .chain(&compile.words[1..])
        .map(|word| quoted(word.strip_prefix(&inside).filter(|rest| rest.contains('/')).unwrap_or(word)));
    [format!("cd {} &&", quoted(&folder))].into_iter().chain(words).collect()
}
