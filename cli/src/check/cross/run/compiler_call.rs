//! What one call of a compiler asks for.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use cc_expr_core::compiler_args::{self, response_file, Argument, Dialect, Role};

pub struct CompilerCall {
    pub arguments: Vec<Argument>,
    pub sources: Vec<PathBuf>,
    /// Objects and libraries.
    pub other_inputs: Vec<PathBuf>,
    pub output: Option<PathBuf>,
}

impl CompilerCall {
    /// `words` do not include the program.
    pub fn read(words: &[OsString], dialect: Dialect, folder: &Path) -> CompilerCall {
        let words = response_file::expand(words, dialect, folder);
        // For clang-cl, `cc` puts this before the source, whose path could be taken for an option.
        let (options, files) = words.split_at(words.iter().position(|word| word == "--").unwrap_or(words.len()));
        let arguments = compiler_args::read(options, dialect);
        let named = |role| arguments.iter().filter(move |argument| argument.role == role && !argument.is_passed_on());
        let path = |argument: &Argument| PathBuf::from(argument.value().unwrap_or(&argument.text()));
        let inputs = named(Role::Input).map(path).chain(files.iter().skip(1).map(PathBuf::from));
        let is_compiled = |file: &PathBuf| {
            let name = file.to_string_lossy();
            [".o", ".obj", ".a", ".lib", ".so", ".dylib", ".tbd"].iter().any(|end| name.ends_with(end))
                || name.contains(".so.")
        };
        let (other_inputs, sources) = inputs.partition(is_compiled);
        CompilerCall { output: named(Role::Output).next_back().map(path), sources, other_inputs, arguments }
    }

    pub fn has(&self, option: &str) -> bool {
        self.arguments.iter().any(|argument| argument.name == option || argument.text() == option)
    }

    pub fn is_link(&self) -> bool {
        let is_question =
            self.arguments.iter().any(|argument| argument.role == Role::Stage || argument.text() == "--version");
        !is_question && self.sources.len() + self.other_inputs.len() > 0
    }
}

/// Whether `source` is one of the test programs of `cc`, of our own probes, or of a build system's checks.
pub fn is_probe(source: &Path) -> bool {
    let (path, stem) = (source.to_string_lossy(), source.file_stem().unwrap_or_default().to_string_lossy());
    let is_ours = source
        .parent()
        .and_then(Path::file_name)
        .is_some_and(|folder| folder.to_string_lossy().starts_with("cc-expr-"));
    is_ours
        || matches!(&*stem, "flag_check" | "conftest" | "-" | "null")
        || ["detect_compiler_family", "detect_cpp_stdlib"].iter().any(|name| stem.contains(name))
        || ["CMakeFiles", "CMakeScratch", "CMakeTmp", "meson-private"].iter().any(|folder| path.contains(folder))
        || stem.starts_with("CMakeC")
}
