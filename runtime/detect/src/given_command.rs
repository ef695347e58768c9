//! A command that was given as words, and not by a `cc::Build`.

use std::ffi::OsString;
use std::path::Path;

use cc_expr_core::compiler_args::{likely_dialect, Argument, Dialect, Operand, Role};

use crate::language::Language;
use crate::process::Variables;
use crate::tool_command::ToolCommand;

#[derive(Clone)]
pub struct GivenCommand {
    pub words: Vec<OsString>,
    /// For a real compile or link, which has inputs that no query wants: how many of the words name the program.
    pub program_length: Option<usize>,
}

impl GivenCommand {
    pub fn likely_dialect(&self) -> Dialect {
        likely_dialect(&self.words)
    }

    /// The command to ask what it is, or which linker it runs.
    pub fn for_identifying(&self, dialect: Dialect) -> ToolCommand {
        self.keeping(dialect, &|argument| argument.role == Role::Tool)
    }

    #[inline]
    pub fn for_probing(&self, dialect: Dialect) -> ToolCommand {
        self.keeping(dialect, &|argument| match argument.role {
            Role::Input => false,
            // The others may name the inputs' symbols, or libraries that are not yet built.
            Role::Link => matches!(argument.name, "-nostdlib" | "-nostartfiles" | "-nodefaultlibs" | "-static"),
            // An option that we do not know may have had its value among what is dropped.
            Role::Other if argument.operand == Operand::Unknown && !argument.is_passed_on() => {
                dialect == Dialect::Cl || argument.value().is_some() || argument.text().starts_with("-no")
            }
            Role::Other => argument.operand == Operand::Option || argument.is_passed_on(),
            _ => true,
        })
    }

    /// The language that the program's name, an option or a source file shows.
    #[inline]
    pub fn language(&self, dialect: Dialect) -> Language {
        let line = self.keeping(dialect, &|_| true).line;
        let of_input = |argument: &Argument| match (argument.role, argument.name) {
            (Role::Input, "-Tp") => Some(Language::Cpp),
            (Role::Input, _) => {
                Language::of_file(Path::new(argument.value()?)).filter(|language| *language != Language::C)
            }
            _ => None,
        };
        line.arguments.iter().find_map(of_input).unwrap_or_else(|| Language::of_command(&line))
    }

    /// All of a command that only names a tool, or what `keep` wants of a real one.
    fn keeping(&self, dialect: Dialect, keep: &dyn Fn(&Argument) -> bool) -> ToolCommand {
        let mut command = ToolCommand::read(&self.words, dialect, Variables::default());
        if let Some(length) = self.program_length {
            command.line.program = self.words[..length].to_vec();
            command.line.arguments = command.read_words(&self.words[length..]);
            command.line = command.line.filtered(keep);
        }
        command
    }
}
