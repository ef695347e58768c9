//! Reads a compiler's or a linker's command line into typed arguments, and writes it out again.
//!
//! Detection, probes, the wrapper, the lints and `check` all ask this module what an argument is. None of them tests
//! a prefix of its own.

mod argument;
mod reader;
pub mod response_file;
mod spellings;

use std::ffi::OsString;
use std::ops::Range;

pub use argument::Argument;
pub use spellings::{Dialect, Operand, Role};

/// A program and its arguments.
#[derive(Clone)]
pub struct CommandLine {
    /// The words before the first option: a program, or a launcher and what it starts, as in `ccache zig cc`.
    pub program: Vec<OsString>,
    pub arguments: Vec<Argument>,
    pub dialect: Dialect,
}

impl CommandLine {
    /// `words` start with the program. Response files are not opened: see [`response_file::expand`].
    pub fn read(words: &[OsString], dialect: Dialect) -> CommandLine {
        let (program, rest) = words.split_at(program_length(words));
        CommandLine { program: program.to_vec(), arguments: read(rest, dialect), dialect }
    }

    /// This line with only the arguments that `keep` wants.
    pub fn filtered(&self, keep: &dyn Fn(&Argument) -> bool) -> CommandLine {
        let mut arguments = Vec::new();
        for argument in &self.arguments {
            if keep(argument) {
                arguments.push(argument.clone());
            }
        }
        CommandLine { program: self.program.clone(), arguments, dialect: self.dialect }
    }

    pub fn has(&self, test: &dyn Fn(&Argument) -> bool) -> bool {
        self.last(test).is_some()
    }

    /// The last argument that passes `test`, which for most options is the one that counts.
    pub fn last(&self, test: &dyn Fn(&Argument) -> bool) -> Option<&Argument> {
        let mut last = None;
        for argument in &self.arguments {
            if test(argument) {
                last = Some(argument);
            }
        }
        last
    }

    /// The program, the arguments, and then `more`. What `cl` passes to its linker goes after all of them.
    pub fn words(&self, more: &[OsString]) -> Vec<OsString> {
        let (mut words, mut for_link) = (self.program.clone(), Vec::new());
        for argument in &self.arguments {
            argument.spell(if argument.follows_link() { &mut for_link } else { &mut words });
        }
        words.extend_from_slice(more);
        if !for_link.is_empty() {
            words.push("-link".into());
            words.append(&mut for_link);
        }
        words
    }
}

/// Reads arguments that have no program before them.
pub fn read(words: &[OsString], dialect: Dialect) -> Vec<Argument> {
    reader::read(words, dialect)
}

pub fn to_words(texts: &[&str]) -> Vec<OsString> {
    let mut words = Vec::new();
    for text in texts {
        words.push(OsString::from(text));
    }
    words
}

/// What one word is, taken by itself.
pub fn read_one(word: &str, dialect: Dialect) -> Argument {
    read(&[word.into()], dialect).swap_remove(0)
}

/// Cuts a list of flags that a user wrote into options, each with its separate value: `-Xclang -fno-validate-pch`.
///
/// In such a list `-I -Wall` is far likelier two flags than a folder named `-Wall`, so it is cut in two.
pub fn groups(flags: &[&str], dialect: Dialect) -> Vec<Range<usize>> {
    let (mut groups, mut start) = (Vec::new(), 0);
    while start < flags.len() {
        let mut end = start + 1;
        // No option that takes the next word has a value of its own, and this spares most flags a lookup.
        while end < flags.len()
            && end - start < 4
            && flags[start].starts_with(['-', '/'])
            && !flags[start].contains('=')
        {
            let Some(last) = read(&to_words(&flags[start..end]), dialect).pop() else { break };
            let next = flags[end].as_bytes();
            let is_flag =
                matches!(next, [b'-', ..]) || dialect == Dialect::Cl && matches!(next, [b'/', b'A'..=b'Z', ..]);
            let awaits_value =
                last.lacks_value || flags[start..end] == ["-s"] && reader::is_emscripten_setting(flags[end]);
            if !awaits_value || is_flag && !last.is_passed_on() && last.operand != Operand::Option {
                break;
            }
            end += 1;
        }
        groups.push(start..end);
        start = end;
    }
    groups
}

/// A program's name in lower case, with no folder and no `.exe`, `.bat` or `.cmd`.
pub fn program_name(word: &OsString) -> String {
    let path = word.to_string_lossy().to_ascii_lowercase();
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
    match name.rsplit_once('.') {
        Some((stem, "exe" | "bat" | "cmd")) => stem.to_owned(),
        _ => name.to_owned(),
    }
}

/// The dialect that a compiler's name or its `--driver-mode` suggests, for when it has not yet been asked.
pub fn likely_dialect(words: &[OsString]) -> Dialect {
    for word in &words[..program_length(words)] {
        let name = program_name(word);
        if matches!(&*name, "cl" | "icl" | "icx-cl") || name.starts_with("clang-cl") || cfg!(windows) && name == "icx" {
            return Dialect::Cl;
        }
    }
    if words.contains(&"--driver-mode=cl".into()) {
        return Dialect::Cl;
    }
    Dialect::Gnu
}

fn program_length(words: &[OsString]) -> usize {
    let mut length = words.len().min(1);
    while length < words.len() {
        let word = words[length].to_string_lossy();
        let is_for_cmd = word.eq_ignore_ascii_case("/c") && program_name(&words[length - 1]) == "cmd";
        // `/W4` and `/Iinclude/x` are options, and `/usr/bin/gcc` is what a launcher starts.
        let is_slash_option = word.starts_with('/') && !is_for_cmd && !std::path::Path::new(&*word).is_file();
        if word.starts_with(['-', '@']) || is_slash_option {
            break;
        }
        length += 1;
    }
    length
}
