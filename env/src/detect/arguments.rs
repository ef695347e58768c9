//! What the arguments of a compiler's command line mean to us.

use std::ffi::OsString;
use std::path::Path;

use crate::process::{Invocation, Scratch};

/// Options that can change which compiler or linker runs, each with whether its value may be the next argument.
const CHOOSING: &[(&str, bool)] = &[
    ("-fuse-ld=", false),
    ("--ld-path=", false),
    ("-B", true),
    ("--prefix", true),
    ("--target", true),
    ("-target", true),
    ("-arch", true),
    ("--sysroot", true),
    ("-isysroot", true),
    ("--gcc-toolchain=", false),
    ("--gcc-install-dir=", false),
    ("-specs", true),
    ("--specs", true),
    ("--config", true),
    ("--driver-mode=", false),
    ("-flavor", true),
    ("-ccbin", true),
    ("-Wl,-ld_", false),
    ("-Wl,-ld64", false),
    ("-ld_classic", false),
    ("-ld_new", false),
    ("-ld64", false),
];

/// Options that name a file to write, with what stands before the file's name.
const WRITING: &[&str] = &[
    "-MF",
    "-MJ",
    "-Wp,-MD,",
    "-Wp,-MMD,",
    "-Wl,-Map=",
    "-Wl,-Map,",
    "-Wl,--Map=",
    "-Wl,--Map,",
    "-Wl,-map,",
    "-Map=",
    "-Wl,--out-implib,",
    "-Wl,--out-implib=",
    "-Wl,--dependency-file=",
    "-ftime-trace=",
    "-fprofile-note=",
    "-foptimization-record-file=",
];

/// Those of `arguments` that bear on which tools run.
pub fn choosing_arguments(arguments: &[OsString]) -> Vec<OsString> {
    let (mut kept, mut is_value) = (Vec::new(), false);
    for argument in arguments {
        let text = argument.to_string_lossy();
        // ld has `-Bstatic` and `-Bdynamic`, which name no folder.
        let option =
            CHOOSING.iter().find(|(start, _)| text.starts_with(start) && !matches!(&*text, "-Bstatic" | "-Bdynamic"));
        if is_value || option.is_some() {
            kept.push(argument.clone());
        }
        is_value = !is_value && option.is_some_and(|(name, takes_next)| *takes_next && *name == text);
    }
    kept
}

/// `command`, with every file that it names for output moved into `scratch` and no `-o` of its own.
pub fn confined(command: &Invocation, scratch: &Scratch) -> Invocation {
    let mut confined = command.with_words(Vec::new());
    let mut words = command.words.iter();
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        match (&*text, WRITING.iter().find(|start| text.starts_with(**start))) {
            ("-o", _) if words.len() > 0 => drop(words.next()),
            // We ask for the banner, and say ourselves how far to go.
            ("-nologo" | "/nologo" | "-c" | "-fsyntax-only", _) => {}
            ("-save-temps" | "-save-temps=cwd" | "--save-temps", _) => drop(confined.push(&"-save-temps=obj")),
            ("-MF" | "-MJ", _) if words.len() > 0 => {
                words.next();
                confined.push(word).push(&scratch.path("aside"));
            }
            (_, Some(start)) if text.len() > start.len() => {
                let mut moved = OsString::from(start);
                moved.push(scratch.path("aside"));
                confined.push(&moved);
            }
            _ => drop(confined.push(word)),
        }
    }
    confined
}

fn program_name(word: &str) -> String {
    Path::new(word).file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

pub fn is_cpp(command: &Invocation) -> bool {
    command.any(&|word| match word.strip_prefix(['-', '/']) {
        Some("xc++" | "TP" | "-driver-mode=g++") => true,
        Some(option) if option.starts_with("std=") || option.starts_with("std:") => option.contains("++"),
        _ => {
            let name = word.rsplit(['/', '\\']).next().unwrap_or_default();
            !word.starts_with('-') && (name.contains("++") || matches!(&*program_name(name), "icpx" | "icpc"))
        }
    })
}

/// For the compilers that come in several dialects under one banner.
pub fn is_cl_style(command: &Invocation) -> bool {
    command.any(&|word| {
        let name = program_name(word);
        word == "--driver-mode=cl" || name == "icl" || name == "icx-cl" || cfg!(windows) && name == "icx"
    })
}
