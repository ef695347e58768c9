//! The compilers and linkers that have a name.

use std::fmt;

/// The dialect of a compiler's command line, as the `cc` crate divides them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Gnu,
    Clang,
    Msvc,
}

macro_rules! tools {
    ($($variant:ident $name:literal [$($family:ident)*] $description:literal,)*) => {
        /// A compiler or a linker. It displays as its name in expressions.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Tool {
            $(#[doc = concat!("`", $name, "`: ", $description, ".")] $variant,)*
        }

        /// Every tool, in the order of the enum.
        pub const TOOLS: &[ToolRow] = &[$(ToolRow {
            tool: Tool::$variant,
            name: $name,
            families: &[$(Family::$family),*],
            description: $description,
        },)*];
    };
}

pub struct ToolRow {
    pub tool: Tool,
    pub name: &'static str,
    /// The dialects that a compiler comes in, the usual one first. A linker has none.
    pub families: &'static [Family],
    pub description: &'static str,
}

tools! {
    Gcc "gcc" [Gnu] "GCC",
    Clang "clang" [Clang] "Clang, and `zig cc`",
    AppleClang "aclang" [Clang] "Apple Clang",
    Msvc "msvc" [Msvc] "Microsoft's `cl`",
    ClangCl "clangcl" [Msvc] "Clang with the options of `cl`",
    Icx "icx" [Clang Msvc] "Intel's oneAPI compiler",
    Icc "icc" [Gnu Msvc] "Intel's classic compiler",
    Nvcc "nvcc" [Gnu Clang Msvc] "NVIDIA's CUDA driver",
    Nvhpc "nvhpc" [Gnu] "NVIDIA's HPC compiler",
    Emcc "emcc" [Clang] "Emscripten",
    Tcc "tcc" [Gnu] "the Tiny C Compiler",
    GnuLd "gnuld" [] "GNU ld",
    Gold "gold" [] "GNU gold",
    Lld "lld" [] "LLD with GNU options",
    Ld64 "ld64" [] "Apple's classic linker",
    AppleLd "appleld" [] "Apple's linker since Xcode 15",
    Mold "mold" [] "mold",
    Wild "wild" [] "Wild",
    MsvcLink "msvclink" [] "Microsoft's `link`",
    LldLink "lldlink" [] "LLD with the options of `link`",
    Ld64Lld "ld64lld" [] "LLD with Apple's options",
    WasmLd "wasmld" [] "LLD for WebAssembly",
}

/// The table's row for `tool`.
#[inline]
pub fn tool_row(tool: Tool) -> &'static ToolRow {
    &TOOLS[tool as usize]
}

impl Tool {
    /// Whether this is a linker and not a compiler.
    #[inline]
    pub fn is_linker(self) -> bool {
        tool_row(self).families.is_empty()
    }
}

impl fmt::Display for Tool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(tool_row(*self).name)
    }
}
