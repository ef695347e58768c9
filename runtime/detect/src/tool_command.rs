//! A compiler's or a linker's command, and running it so that it changes no file outside a scratch folder.
//!
//! A tool may write anywhere below the folder that it runs in, for reasons that its command line does not show, such
//! as a specs file. So it runs in the scratch folder, and the paths that it reads are made absolute.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use cc_expr_core::compiler_args::{self, response_file, Argument, CommandLine, Dialect, Operand, Role};

use crate::process::{Invocation, Scratch, Variables};
use crate::Error;

/// The variables in which compilers look for relative folders.
const SEARCH_PATHS: &str = "PATH CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH OBJC_INCLUDE_PATH LIBRARY_PATH COMPILER_PATH \
                            LD_LIBRARY_PATH GCC_EXEC_PREFIX SDKROOT INCLUDE LIB";
/// The variables that name a file for GCC to write.
const OUTPUT_VARIABLES: [&str; 2] = ["DEPENDENCIES_OUTPUT", "SUNPRO_DEPENDENCIES"];
/// `cmd` takes a line of 8,191 characters.
const MAX_LINE_BYTES: usize = 7000;

#[derive(Clone)]
pub struct ToolCommand {
    pub line: CommandLine,
    pub variables: Variables,
    /// Where the real command runs.
    pub folder: PathBuf,
    /// Those that were named on the line, whose words are in it now.
    pub response_files: Vec<PathBuf>,
}

/// Where a query runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Scratch,
    /// Only for a tool that fails in the scratch folder, such as a script with a relative path in it.
    RealFolder,
}

impl ToolCommand {
    /// A command that would run in the current folder.
    pub fn read(words: &[OsString], dialect: Dialect, variables: Variables) -> Self {
        let folder = std::env::current_dir().unwrap_or_default();
        let expanded = response_file::expand(words, dialect, &folder);
        let mut response_files = Vec::new();
        for word in words.iter().filter(|word| word.to_string_lossy().starts_with('@') && !expanded.contains(word)) {
            response_files.push(folder.join(word.to_string_lossy().trim_start_matches('@')));
        }
        ToolCommand { line: CommandLine::read(&expanded, dialect), variables, folder, response_files }
    }

    /// Reads flags that are to be added to this command.
    pub fn read_flags(&self, flags: &[&str]) -> Vec<Argument> {
        self.read_words(&compiler_args::to_words(flags))
    }

    pub fn read_words(&self, words: &[OsString]) -> Vec<Argument> {
        compiler_args::read(&response_file::expand(words, self.line.dialect, &self.folder), self.line.dialect)
    }

    pub fn with_line(&self, line: CommandLine) -> Self {
        ToolCommand {
            line,
            variables: self.variables.clone(),
            folder: self.folder.clone(),
            response_files: self.response_files.clone(),
        }
    }

    /// This command without what says where to stop and what to call the result. A query says both itself.
    pub fn without_goal(&self) -> Self {
        self.with_line(self.line.filtered(&|argument| !matches!(argument.role, Role::Stage | Role::Output)))
    }

    /// The same for two commands that would behave alike.
    pub fn key(&self) -> String {
        use std::hash::{Hash, Hasher};
        let mut hasher = std::collections::hash_map::DefaultHasher::new();
        (self.line.words(&[]), &self.variables.set, &self.folder).hash(&mut hasher);
        hasher.finish().to_string()
    }

    /// This command with `more` after it, ready to run with all its output in `scratch`.
    pub fn isolated(&self, more: &[OsString], scratch: &Scratch, place: Place) -> Result<Invocation, Error> {
        let (mut line, mut variables) = (self.line.clone(), self.variables.clone());
        redirect_outputs(&mut line.arguments, &self.folder, scratch);
        for name in &OUTPUT_VARIABLES {
            variables.remove(name);
        }
        if place == Place::Scratch {
            self.anchor_inputs(&mut line);
            self.anchor_search_paths(&mut variables);
        }
        let mut words = line.words(more);
        let mut bytes = 0;
        for word in &words {
            bytes += word.len() + 1;
        }
        if !self.response_files.is_empty() && bytes > MAX_LINE_BYTES {
            let contents = response_file::contents(&words.split_off(line.program.len()), line.dialect);
            words.push(format!("@{}", scratch.write("arguments.rsp", contents.as_bytes())?.display()).into());
        }
        let folder = if place == Place::Scratch { scratch.folder() } else { &self.folder };
        Ok(Invocation { words, variables, folder: Some(folder.to_owned()) })
    }

    fn anchor_inputs(&self, line: &mut CommandLine) {
        for (index, word) in line.program.iter_mut().enumerate() {
            // A bare `gcc` is looked up in `PATH`, and the `cc` of `zig cc` is no file.
            let marks: &[char] = if index == 0 && !cfg!(windows) { &['/'] } else { &['/', '\\', '.'] };
            let is_path = word.to_string_lossy().contains(marks);
            let path = self.folder.join(&*word);
            if is_path && (path.is_file() || path.with_extension("exe").is_file()) {
                *word = path.into();
            }
        }
        for argument in &mut line.arguments {
            let Some(value) = argument.value().filter(|_| argument.operand == Operand::Read) else { continue };
            let path = self.folder.join(value);
            // What is not there may be found elsewhere, as with `-include stdio.h`. `-B` also takes the start of a name.
            let is_there = match argument.role {
                Role::Input => path.is_file(),
                _ => path.exists() || argument.name == "-B",
            };
            if is_there && !value.is_empty() {
                argument.set_value(path.as_os_str());
            }
        }
    }

    fn anchor_search_paths(&self, variables: &mut Variables) {
        for name in SEARCH_PATHS.split(' ') {
            let Some(list) = variables.get(name).filter(|list| !list.is_empty()) else { continue };
            let (mut anchored, mut has_relative) = (OsString::new(), false);
            for folder in std::env::split_paths(&list) {
                has_relative |= folder.is_relative();
                if !anchored.is_empty() {
                    anchored.push(if cfg!(windows) { ";" } else { ":" });
                }
                anchored.push(self.folder.join(folder));
            }
            if has_relative {
                variables.add(OsStr::new(name), &anchored);
            }
        }
    }
}

/// Points every argument that names a file to write at `scratch`. Relative paths are read from `folder`.
pub fn redirect_outputs(arguments: &mut [Argument], folder: &Path, scratch: &Scratch) {
    for (index, argument) in arguments.iter_mut().enumerate() {
        let Some(value) = argument.value().filter(|value| !value.is_empty()) else { continue };
        let name = Path::new(value).file_name().unwrap_or_default().to_string_lossy();
        let stand_in = scratch.path(&format!("{index}-{name}"));
        let is_redirected = match argument.operand {
            Operand::Written => !matches!(value, "-" | "stdout" | "stderr"),
            // An option that we do not know may read the file or write it, and a copy serves for both.
            Operand::Unknown if value.contains(['.', '/', '\\']) => match folder.join(value) {
                path if path.is_dir() && Path::new(value).is_relative() => {
                    argument.set_value(path.as_os_str());
                    continue;
                }
                path => path.is_file() && std::fs::copy(&path, &stand_in).is_ok(),
            },
            _ => false,
        };
        if is_redirected {
            argument.set_value(stand_in.as_os_str());
        }
    }
}
