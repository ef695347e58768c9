//! The languages that a source can be in.

use std::path::Path;

use cc_expr_core::compiler_args::{program_name, CommandLine, Role};

/// The language of a build's files.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    C,
    Cpp,
    Cuda,
    ObjectiveC,
    ObjectiveCpp,
    Assembly,
    PreprocessedAssembly,
}

impl Language {
    #[inline]
    pub fn extension(self) -> &'static str {
        ["c", "cpp", "cu", "m", "mm", "s", "S"][self as usize]
    }

    #[inline]
    pub fn is_assembly(self) -> bool {
        matches!(self, Language::Assembly | Language::PreprocessedAssembly)
    }

    /// Whether it is C++, or built on that.
    #[inline]
    pub fn has_cpp(self) -> bool {
        matches!(self, Language::Cpp | Language::ObjectiveCpp | Language::Cuda)
    }

    #[inline]
    pub fn of_file(file: &Path) -> Option<Language> {
        Some(match file.extension()?.to_str()? {
            "c" => Language::C,
            "cc" | "cpp" | "cxx" | "c++" | "C" => Language::Cpp,
            "cu" => Language::Cuda,
            "m" => Language::ObjectiveC,
            "mm" => Language::ObjectiveCpp,
            "s" => Language::Assembly,
            "S" | "sx" => Language::PreprocessedAssembly,
            _ => return None,
        })
    }

    /// C, unless a program's name or an option says otherwise.
    #[inline]
    pub fn of_command(line: &CommandLine) -> Language {
        let names_cpp = line.has(&|argument| match argument.role {
            Role::Standard | Role::Language | Role::Tool => {
                argument.name == "-TP"
                    || argument.value().is_some_and(|value| value.contains("++") && !value.contains('/'))
            }
            _ => false,
        });
        for program in &line.program {
            match &*program_name(program) {
                "nvcc" => return Language::Cuda,
                name if name.contains("++") || matches!(name, "icpx" | "icpc") => return Language::Cpp,
                _ => {}
            }
        }
        if names_cpp {
            Language::Cpp
        } else {
            Language::C
        }
    }
}
