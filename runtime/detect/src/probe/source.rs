//! The programs that probes compile. Each is valid in every standard of C and C++, and needs no C library.

use cc_expr_core::compiler_args::Argument;

/// What GCC prints for [`MARK`], and no other compiler does.
pub const MARK_TEXT: &str = "cc_expr_mark";

/// GCC mentions an unknown `-Wno-...` only once it has some other warning to give.
pub const MARK: &str = "#if defined __GNUC__ && !defined __clang__ && !defined __TINYC__ && !defined __CUDACC__\n\
                        #pragma GCC warning \"cc_expr_mark\"\n#endif\n";

/// A compiler takes the name of a C++ library that is not installed, until a header is wanted.
pub const CPP_HEADER: &str = "#ifdef __cplusplus\n#include <cstddef>\n#endif\n";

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

/// A C library has headers only for the ABIs that it was built for.
pub const C_HEADER: &str = "#include <stdint.h>\ntypedef int cc_expr_type;\n";

#[inline]
pub fn chooses_cpp_library(flag: &Argument) -> bool {
    flag.text().trim_start_matches('-').starts_with("stdlib=")
}

#[inline]
pub fn chooses_abi(flag: &Argument) -> bool {
    let text = flag.text();
    let name = text.split('=').next().unwrap_or_default();
    "-mfloat-abi -msoft-float -mhard-float -mabi -m31 -m32 -mx32 -m64 -mbig-endian -mlittle-endian"
        .split(' ')
        .any(|known| known == name)
}

#[inline]
pub fn chooses_headers(flag: &Argument) -> bool {
    chooses_cpp_library(flag) || chooses_abi(flag)
}
