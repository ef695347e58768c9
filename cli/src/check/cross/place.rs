//! Files and commands, as a finding shows them.

use std::path::Path;

use cc_expr_lang::Location;

use crate::check::cross::run::record::{Compile, ScriptRun};
use crate::package::Package;

/// From the package's folder, where it is within that.
pub fn shown(file: &Path, package: &Package) -> String {
    let plain = std::path::PathBuf::from_iter(file.strip_prefix(&package.folder).unwrap_or(file).components());
    plain.to_string_lossy().replace('\\', "/")
}

/// A generated file has the same name for every target.
pub fn of(file: &Path, line: usize, column: usize, run: &ScriptRun, package: &Package) -> Location {
    let generated = file.strip_prefix(&run.out_dir).map(|name| Path::new("$OUT_DIR").join(name));
    Location { file: Some(shown(generated.as_deref().unwrap_or(file), package)), line, column }
}

pub fn script(package: &Package) -> Location {
    Location { file: package.script.as_ref().map(|script| shown(script, package)), line: 1, column: 1 }
}

/// The first line of `file` that has `word`.
pub fn line_with(file: &Path, word: &str) -> usize {
    let text = String::from_utf8_lossy(&std::fs::read(file).unwrap_or_default()).into_owned();
    text.lines().position(|line| crate::check::cross::symbols::words(line).any(|its| its == word)).unwrap_or(0) + 1
}

/// The compile again, for a shell. A stand-in is called as the script called it, since its own command is very long.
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
