//! The programs that probes compile. Each is valid in every standard of C and C++, and includes nothing.

use std::path::Path;

use cc_expr_command_line::{program_name, CommandLine, Role};

/// What GCC prints for [`MARK`], and no other compiler does.
pub const MARK_TEXT: &str = "cc_expr_mark";

/// GCC mentions an unknown `-Wno-...` only once it has some other warning to give.
pub const MARK: &str = "#if defined __GNUC__ && !defined __clang__ && !defined __TINYC__ && !defined __CUDACC__\n\
                        #pragma GCC warning \"cc_expr_mark\"\n#endif\n";

/// For flags that only choose warnings: there is nothing in it to warn of.
pub const NO_CODE: &str = "typedef int cc_expr_type;\n";

/// What flags act on: data, a frame, a buffer, arithmetic and a call. The volatiles keep them at any `-O`.
pub const CODE: &str = "\
#ifdef __cplusplus
extern \"C\"
#endif
int cc_expr_probe(int);
static int total;
static int add(volatile char *item) { return total += *item; }
int cc_expr_probe(int index) {
    int (*volatile call)(volatile char *) = add;
    volatile char buffer[64];
    buffer[index & 63] = 1;
#ifdef _OPENMP
#pragma omp barrier
#endif
    return call(&buffer[index & 63]);
}
#ifdef __CUDACC__
__global__ void cc_expr_kernel(int *item) { *item = 1; }
#endif
";

/// A function that needs no runtime, to see whether a linker can read its object.
pub const LEAF: &str = "#ifdef __cplusplus\nextern \"C\"\n#endif\nint cc_expr_probe(int index) { return index; }\n";

pub const MAIN: &str = "int main(void) { return cc_expr_probe(0); }\n";

/// In place of [`MAIN`], where no C library starts the program.
pub const ENTRY_POINT: &str = "\
#ifdef _WIN32
#define _start mainCRTStartup
#elif defined __APPLE__
#define _start main
#endif
#ifdef __cplusplus
extern \"C\"
#endif
int _start(void) { return cc_expr_probe(0); }
";

pub const ASSEMBLY: &str = ".text\n";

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
