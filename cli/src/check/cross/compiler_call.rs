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

    /// The values of each option of this name.
    pub fn values<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.arguments.iter().filter(move |argument| argument.name == name).filter_map(Argument::value)
    }

    /// Whether it is a test program of `cc`, of our own probes, or of a build system's checks.
    ///
    /// Those tools have fixed names for theirs. A name counts only below one of `scratch`, the folders where tools work.
    pub fn is_probe(&self, folder: &Path, scratch: &[PathBuf]) -> bool {
        let is_named = |path: &Path| {
            let below = scratch.iter().find_map(|root| path.strip_prefix(root).ok()).unwrap_or(Path::new(""));
            below.iter().map(|part| part.to_string_lossy()).any(|part| {
                let stem = part.split('.').next().unwrap_or_default();
                matches!(stem, "flag_check" | "conftest" | "CMakeScratch" | "CMakeTmp" | "meson-private")
                    || stem.starts_with("CompilerId")
                    || stem.contains("detect_compiler_family")
                    || stem.contains("detect_cpp_stdlib")
                    || stem
                        .strip_prefix("cc-expr-")
                        .is_some_and(|id| id.split('-').all(|part| part.parse::<u32>().is_ok()))
            })
        };
        let is_nothing = |source: &PathBuf| ["-", "/dev/null", "NUL"].iter().any(|name| source.as_os_str() == *name);
        is_named(folder) || self.sources.iter().all(|source| is_nothing(source) || is_named(&folder.join(source)))
    }

    /// The words of the arguments whose role passes `keep`, less those that ask for a list of files.
    pub fn spelled(&self, keep: impl Fn(Role) -> bool) -> Vec<OsString> {
        let mut words = Vec::new();
        let is_list = |argument: &Argument| {
            matches!(argument.name, "-MF" | "-MT" | "-MQ") || matches!(&*argument.text(), "-MD" | "-MMD" | "-MP")
        };
        self.arguments
            .iter()
            .filter(|argument| keep(argument.role) && !is_list(argument))
            .for_each(|argument| argument.spell(&mut words));
        words
    }

    pub fn is_link(&self) -> bool {
        let is_question =
            self.arguments.iter().any(|argument| argument.role == Role::Stage || argument.text() == "--version");
        !is_question && self.sources.len() + self.other_inputs.len() > 0
    }
}
