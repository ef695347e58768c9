//! Reading what a tool prints about itself. Nothing here runs anything.
//!
//! A name counts only where a banner has it, since tools mention one another: mold and LLD say "compatible with GNU",
//! emcc and icx print a Clang line, and `gcc -v` lists its configuration and the linker's command line.

use crate::{Tool, Version};

pub type Found = (Tool, Version);

/// The compiler. Clang and clang-cl print the same, and both are `Tool::Clang` here.
pub fn compiler(text: &str) -> Option<Found> {
    let mut best: Option<(usize, Found)> = None;
    for line in text.lines() {
        let Some((tool, version)) = compiler_line(line, text) else { continue };
        // The others are built on these two, or drive them.
        let rank = usize::from(tool == Tool::Clang) + 2 * usize::from(tool == Tool::Gcc);
        if best.as_ref().map_or(true, |(best, _)| rank < *best) {
            best = Some((rank, (tool, version)));
        }
    }
    Some(best?.1)
}

fn compiler_line(line: &str, whole: &str) -> Option<Found> {
    if is_microsoft(line) && line.contains("C/C++") {
        return Some((Tool::Msvc, dotted_number(line, 3)?));
    }
    let plain = without_brackets(line);
    let words = Vec::from_iter(plain.split_whitespace());
    let (tool, number) = match words[..] {
        ["emcc" | "em++", number, ..] => (Tool::Emcc, number),
        ["Intel", "oneAPI", "DPC++/C++", ..] => return Some((Tool::Icx, dotted_number(&plain, 2)?)),
        ["Intel", "C" | "C++", "Intel" | "Compiler", ..] => return Some((Tool::Icc, dotted_number(&plain, 2)?)),
        ["icc" | "icpc", "version", number, ..] | ["icc" | "icpc", number, ..] => (Tool::Icc, number),
        ["Cuda", "compilation", "tools,", .., number] => (Tool::Nvcc, number.trim_start_matches('V')),
        ["nvc" | "nvc++" | "pgcc" | "pgc++", number, ..] => (Tool::Nvhpc, number),
        ["tcc", "version", number, ..] => (Tool::Tcc, number),
        ["Apple", "clang" | "LLVM", "version", number, ..] => (Tool::AppleClang, number),
        ["clang", "version", number, ..]
        | [_, "clang", "version", number, ..]
        | [_, _, "clang", "version", number, ..]
        | [_, _, _, "clang", "version", number, ..] => (Tool::Clang, number),
        // `--version` starts with whatever the program was called.
        [name, number, ..]
            if is_gcc_name(name)
                && line.contains('(')
                && whole.contains("Free Software Foundation")
                && leading_version(number).is_some() =>
        {
            (Tool::Gcc, number)
        }
        // The word for "version" may be translated.
        ["gcc-Version", number, ..] | ["gcc", _, number, ..] | [_, "gcc", "version", number, ..] => (Tool::Gcc, number),
        _ => return None,
    };
    Some((tool, leading_version(number)?))
}

fn is_gcc_name(name: &str) -> bool {
    name.split(['-', '.']).any(|part| matches!(part, "gcc" | "g++" | "cc" | "c++"))
}

/// What a banner says of the linker.
pub enum Linker {
    Known(Found),
    /// lld-link, ld64.lld and wasm-ld print the same line, and nothing else here tells which it is.
    SomeLld(Version),
}

#[inline]
pub fn linker(text: &str) -> Option<Linker> {
    text.lines().find_map(|line| linker_line(line, text))
}

#[inline]
fn linker_line(line: &str, whole: &str) -> Option<Linker> {
    if is_microsoft(line) && !line.contains("C/C++") {
        return Some(Linker::Known((Tool::MsvcLink, dotted_number(line, 4)?)));
    }
    let plain = without_brackets(line);
    let words = Vec::from_iter(plain.split_whitespace());
    let (tool, number) = match words[..] {
        ["GNU", "ld", "version", number, ..] | ["GNU", "ld", number, ..] => (Tool::GnuLd, number),
        ["GNU", "gold", number, ..] => (Tool::Gold, number),
        ["mold", number, ..] => (Tool::Mold, number),
        ["Wild", "version", number, ..] | ["Wild", number, ..] => (Tool::Wild, number),
        [program, project, ..] if program.starts_with("@PROGRAM:ld") => match project.split_once('-')? {
            ("PROJECT:ld64", number) => (Tool::Ld64, number),
            ("PROJECT:ld" | "PROJECT:dyld", number) => (Tool::AppleLd, number),
            _ => return None,
        },
        ["LLD", number, ..] | [_, "LLD", number, ..] | [_, _, "LLD", number, ..] => {
            match if line.contains("compatible with GNU") { Some(Tool::Lld) } else { lld_flavour(whole) } {
                Some(tool) => (tool, number),
                None => return Some(Linker::SomeLld(leading_version(number)?)),
            }
        }
        _ => return None,
    };
    Some(Linker::Known((tool, leading_version(number)?)))
}

/// By the options in its help, the target of the compiler that ran it, or its name in that compiler's output.
#[inline]
pub fn lld_flavour(text: &str) -> Option<Tool> {
    text.lines().find_map(|line| {
        let target = line.strip_prefix("Target: ").unwrap_or_default();
        let start = line.split_whitespace().next()?;
        // With `-v` a driver shows the linker's path.
        let program = start.trim_matches('"').rsplit(['/', '\\']).next().unwrap_or(start);
        match start {
            _ if program.starts_with("wasm-ld") => Some(Tool::WasmLd),
            _ if program.starts_with("ld64.lld") => Some(Tool::Ld64Lld),
            _ if program.starts_with("lld-link") => Some(Tool::LldLink),
            "-platform_version" => Some(Tool::Ld64Lld),
            _ if start.starts_with("/machine:") || target.contains("-windows-msvc") || target.contains("-uefi") => {
                Some(Tool::LldLink)
            }
            _ if start.starts_with("--import-memory") || target.starts_with("wasm") => Some(Tool::WasmLd),
            _ if target.contains("-apple-") => Some(Tool::Ld64Lld),
            _ => None,
        }
    })
}

/// A second source, for a compiler whose banner is unknown: the output of `-dM -E`.
pub fn predefined(text: &str) -> Option<Found> {
    let value = |name: &str| {
        let start = format!("#define {name} ");
        text.lines().find_map(|line| line.strip_prefix(start.as_str()))
    };
    // These define the macros of the compiler that they imitate.
    const OTHERS: &[&str] = &[
        "__INTEL_COMPILER",
        "__INTEL_LLVM_COMPILER",
        "__EMSCRIPTEN__",
        "__NVCOMPILER",
        "__PGI",
        "__TINYC__",
        "__PCC__",
        "__LCC__",
        "__IBMC__",
        "__xlc__",
        "_CRAYC",
        "__FUJITSU",
        "__EDG__",
    ];
    if OTHERS.iter().any(|name| value(name).is_some()) {
        return None;
    }
    let (tool, parts) = match (value("__clang__"), value("__apple_build_version__")) {
        (None, _) => (Tool::Gcc, ["__GNUC__", "__GNUC_MINOR__", "__GNUC_PATCHLEVEL__"]),
        (_, apple) => (
            if apple.is_some() { Tool::AppleClang } else { Tool::Clang },
            ["__clang_major__", "__clang_minor__", "__clang_patchlevel__"],
        ),
    };
    Some((tool, format!("{}.{}.{}", value(parts[0])?, value(parts[1])?, value(parts[2])?).parse().ok()?))
}

/// Microsoft's banners are translated and reordered, but keep the trade mark. Its folders' names lack it.
fn is_microsoft(line: &str) -> bool {
    line.split_once("Microsoft").is_some_and(|(_, rest)| {
        let rest = rest.trim_start();
        rest.starts_with("(R)") || rest.starts_with(['®', char::REPLACEMENT_CHARACTER])
    })
}

/// Vendors put numbers of their own in brackets, and nest them. Only the start of a line is a banner.
fn without_brackets(line: &str) -> String {
    let (mut plain, mut depth) = (String::new(), 0_usize);
    for character in line.chars().take(400) {
        match character {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ if depth == 0 => plain.push(character),
            _ => {}
        }
    }
    plain
}

fn ends_number(character: char) -> bool {
    !character.is_ascii_digit() && character != '.'
}

/// The 12 of `12-win32`, and the 18.0.0 of `18.0.0.x`.
fn leading_version(word: &str) -> Option<Version> {
    word.split(ends_number).next()?.trim_end_matches('.').parse().ok()
}

/// The first number with at least so many parts.
fn dotted_number(line: &str, parts: usize) -> Option<Version> {
    let mut numbers = line.split(ends_number);
    numbers.find_map(|number| leading_version(number).filter(|version| version.parts().len() >= parts))
}
