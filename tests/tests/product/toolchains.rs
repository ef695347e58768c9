//! Each real compiler and linker that Debian has. `.ci/run` installs them.

#![cfg(target_os = "linux")]

use std::process::Command;

use cc_expr::Env;
use cc_expr_tests::package::{succeed, Package};
use cc_expr_tests::tools::{identify, Toolbox};

/// `expected` gives each version as far as Debian 12's updates leave it alone.
#[track_caller]
fn is(env: &Env, expected: &str) {
    let found = identify(env);
    let (found_tools, wanted): (Vec<_>, Vec<_>) = (found.split(' ').collect(), expected.split(' ').collect());
    let matches = |(found, wanted): (&&str, &&str)| format!("{found}.").starts_with(&format!("{wanted}."));
    assert!(
        found_tools.len() == wanted.len() && found_tools.iter().zip(&wanted).all(matches),
        "{found}, not {expected}"
    );
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn compilers_and_their_linkers() {
    for (command, expected, family) in [
        ("gcc-11", "gcc=11 gnuld=2.40", "gnu"),
        ("g++-12 -fuse-ld=gold", "gcc=12.2 gold=1.16", "gnu"),
        ("gcc-12 -fuse-ld=mold", "gcc=12.2 mold=1.10", "gnu"),
        ("gcc-12 -B/usr/lib/llvm-14/bin -fuse-ld=lld", "gcc=12.2 lld=14", "gnu"),
        ("ccache gcc-11", "gcc=11 gnuld=2.40", "gnu"),
        ("musl-gcc", "gcc=12.2 gnuld=2.40", "gnu"),
        ("x86_64-w64-mingw32-gcc", "gcc=12 gnuld=2.40", "gnu"),
        ("aarch64-linux-gnu-gcc", "gcc=12.2 gnuld=2.40", "gnu"),
        ("arm-none-eabi-gcc", "gcc=12.2 gnuld=2.40", "gnu"),
        ("riscv64-unknown-elf-gcc", "gcc=12.2 gnuld=2.40", "gnu"),
        ("avr-gcc", "gcc=5.4 gnuld=2.26", "gnu"),
        ("tcc", "tcc=0.9.27", "gnu"),
        ("nvcc", "nvcc=13 gnuld=2.40", "gnu"),
        ("emcc", "emcc=3.1 wasmld=14", "clang"),
        ("zig cc -target aarch64-linux-gnu", "clang=22.1 lld=22.1", "clang"),
        ("zig cc -target wasm32-wasi", "clang=22.1 wasmld=22.1", "clang"),
        ("clang-13", "clang=13 gnuld=2.40", "clang"),
        ("clang-19 -c -Werror -nostdinc -Wa,-a", "clang=19 gnuld=2.40", "clang"),
        ("clang++-19 -fuse-ld=lld", "clang=19 lld=19", "clang"),
        ("clang-19 --ld-path=/usr/bin/mold", "clang=19 mold=1.10", "clang"),
        ("clang-19 --target=wasm32", "clang=19 wasmld=19", "clang"),
        ("clang-19 --target=arm64-apple-darwin -fuse-ld=lld", "clang=19 ld64lld=19", "clang"),
        ("clang-19 --target=x86_64-w64-mingw32 -fuse-ld=lld", "clang=19 lld=19", "clang"),
        ("clang-19 --target=x86_64-pc-windows-msvc -fuse-ld=lld", "clang=19 lldlink=19", "clang"),
        ("clang-cl-19 -fuse-ld=lld", "clangcl=19 lldlink=19", "msvc"),
        ("clang-14 --driver-mode=cl -fuse-ld=lld", "clangcl=14 lldlink=14", "msvc"),
    ] {
        let env = Env::for_compiler(command.split(' '));
        is(&env, expected);
        assert_eq!(
            cc_expr::cc_args!(env, "like.gnu ? 'gnu'; like.clang ? 'clang'; like.msvc ? 'msvc'"),
            [family],
            "{command}"
        );
    }
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn linkers_whatever_they_are_called() {
    let toolbox = Toolbox::default();
    for (command, expected) in [
        ("ld.bfd", "gnuld=2.40"),
        ("ld.gold", "gold=1.16"),
        ("mold", "mold=1.10"),
        ("ld.lld-19", "lld=19"),
        ("lld-link-19", "lldlink=19"),
        ("wasm-ld-19", "wasmld=19"),
        ("ld64.lld-19", "ld64lld=19"),
        ("lld-14 -flavor link", "lldlink=14"),
        ("lld-14 -flavor wasm", "wasmld=14"),
        ("lld-14 -flavor darwin", "ld64lld=14"),
    ] {
        is(&Env::for_linker(command.split(' ')), expected);
        is(&Env::for_linker([toolbox.logging("ld", command)]), expected);
    }
    is(&Env::for_compiler([toolbox.logging("gcc", "clang-cl-19 -fuse-ld=lld")]), "clangcl=19 lldlink=19");
}

#[test]
#[ignore = "needs gcc-12-locales"]
fn translated_tools() {
    let script = Package::with_script(
        "translated",
        r#"fn main() { print!("{:?}", cc_expr::cc_args!("f'{gcc}'; supported(['-Wno-x', '-g'])")) }"#,
    )
    .script();
    let translate =
        |command: &mut Command| succeed(command.env("LC_ALL", "C.UTF-8").env("LANGUAGE", "de").env("CC", "gcc-12"));
    assert!(
        translate(Command::new("sh").args(["-c", "gcc-12 -v 2>&1"])).contains("gcc-Version"),
        "the translation is in effect"
    );
    assert!(translate(&mut script.command()).ends_with(r#"["12.2.0", "-g"]"#));
}

#[test]
#[ignore = "needs mold, gold and readelf"]
fn the_linker_is_the_one_that_links_the_binary() {
    let package = Package::with_script(
        "real-linker",
        r#"fn main() {
            let found = cc_expr::cc_args!("
                lld ? f'LLD {lld}' : mold ? f'mold {mold}' : gold ? f'gold {gold}' : gnuld ? 'none'
                for flag in ['--icf=all', '-z,made-up', '--as-needed'] { linker_supports(f'-Wl,{flag}') ? flag }
            ");
            println!("cargo:rustc-env=FOUND={}", found.iter().collect::<Vec<_>>().join("|"));
        }"#,
    );
    package.write(
        "src/main.rs",
        r#"fn main() { print!("{}|{}", std::env::current_exe().unwrap().display(), env!("FOUND")) }"#,
    );
    let host = Env::for_compiler(["cc"]).target_triple().unwrap().to_owned();
    let mut seen = std::collections::BTreeSet::new();
    for flags in ["", "-Clinker=gcc", "-Clink-arg=-fuse-ld=mold", "-C linker=gcc -C link-arg=-fuse-ld=gold -Dwarnings"]
    {
        // With a target named, the flags do not rebuild the build script's dependencies.
        let output = succeed(package.cargo(&format!("run --target {host}")).env("RUSTFLAGS", flags));
        let fields: Vec<_> = output.split('|').collect();
        let marks =
            succeed(Command::new("readelf").args(["-p", ".comment", "-p", ".note.gnu.gold-version", fields[0]]));
        // GNU ld leaves no mark.
        let marked = ["LLD ", "mold ", "gold "].iter().any(|mark| marks.contains(mark));
        assert!(if fields[1] == "none" { !marked } else { marks.contains(fields[1]) }, "{flags}: {output}\n{marks}");
        assert_eq!(fields[2..], ["--icf=all", "--as-needed"][usize::from(!marked)..], "{flags}");
        seen.insert(fields[1].to_owned());
    }
    assert!(seen.len() >= 3, "{seen:?}");

    let toolbox = Toolbox::default();
    let variable = format!("CARGO_TARGET_{}_LINKER", host.to_uppercase().replace('-', "_"));
    for linker in ["gold", "mold"] {
        let driver = toolbox.file(&format!("{linker}-gcc"), format!("#!/bin/sh\nexec gcc \"$@\" -fuse-ld={linker}"));
        succeed(Command::new("chmod").arg("+x").arg(&driver));
        let output = succeed(package.cargo(&format!("run --target {host}")).env(&variable, driver));
        assert!(output.contains(&format!("|{linker} ")), "{output}");
    }
}
