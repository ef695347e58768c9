//! Sets `supported` against real compiles of a realistic file, under ordinary settings drawn at random.

#![cfg(target_os = "linux")]

use cc_expr::cc_args;
use cc_expr_tests::package::{succeed, text};
use cc_expr_tests::script::{given, script, Script};
use cc_expr_tests::TRIPLE;

const SOURCE: &str = r#"
#include "inner.h"
#if defined __clang__ && defined _MSC_VER
/* There `-Wall` turns on every warning, and those about this code say nothing of the flag. */
#pragma clang diagnostic ignored "-Weverything"
#endif
#ifdef WARN
#pragma GCC warning "so that GCC speaks of an unknown -Wno- flag"
#endif
struct table { int count; unsigned char bytes[40]; };
int checksum(const struct table *table, int (*mix)(int, const unsigned char *));
int calls;
int checksum(const struct table *table, int (*mix)(int, const unsigned char *)) {
    unsigned char copy[40];
    int i, sum = SEED;
    for (i = 0; i < 40; i++) copy[i] = table->bytes[i];
    for (i = 0; i < table->count; i++) sum += mix(sum, copy);
    return sum + calls++;
}
"#;

const FLAGS: &str = "-Wall -Wshadow -Wlogical-op -Wthread-safety -Wmade-up -Wno-made-up -Wno-unused -Werror=vla \
    -Werror=made-up -O2 -Os -g -std=c99 -std=c11 -std=c2x -std=c++17 -fPIC -fno-plt -fno-rtti -fmade-up -fwrapv \
    -fvisibility=hidden -fstack-protector-strong -fstack-clash-protection -fcf-protection -fzero-call-used-regs=all \
    -finline-limit=64 -fsplit-stack -ffunction-sections -fsanitize=undefined -flto=thin -mavx2 -mthumb -msimd128 \
    -march=armv8.2-a -mmade-up -Wa,--noexecstack -Wa,--made-up -save-temps -fstack-usage -gsplit-dwarf /W4 /Gy /made-up";

const COMPILERS: [(&str, &str); 15] = [
    ("gcc-11", TRIPLE),
    ("gcc-12", TRIPLE),
    ("distcc gcc-12", TRIPLE),
    ("ccache gcc-12", TRIPLE),
    ("clang-13", TRIPLE),
    ("clang-19", TRIPLE),
    ("clang-19", "thumbv7em-none-eabi"),
    ("clang-19", "wasm32-unknown-unknown"),
    ("clang-cl-19", "x86_64-pc-windows-msvc"),
    ("x86_64-w64-mingw32-gcc", "x86_64-pc-windows-gnu"),
    ("aarch64-linux-gnu-gcc", "aarch64-unknown-linux-gnu"),
    ("arm-none-eabi-gcc", "thumbv7m-none-eabi"),
    ("riscv64-unknown-elf-gcc", "riscv64gc-unknown-none-elf"),
    ("avr-gcc", "avr-none"),
    ("emcc", "wasm32-unknown-emscripten"),
];

#[derive(Clone, Copy, Debug)]
struct Settings {
    warnings: Option<bool>,
    are_errors: bool,
    has_lto: bool,
    has_response_file: bool,
    cflags: &'static str,
}

impl Settings {
    fn build(self) -> cc::Build {
        std::env::set_var("CFLAGS", self.cflags);
        let mut build = cc::Build::new();
        build.target(&given("FOR")).host(TRIPLE).opt_level(1).debug(false).cargo_metadata(false).cargo_warnings(false);
        build.out_dir(given("OBJECTS")).warnings_into_errors(self.are_errors);
        self.warnings.map(|on| build.warnings(on));
        build.flags(self.has_lto.then_some("-flto")).flag(if self.has_response_file {
            "@flags.rsp"
        } else {
            "-Iinclude"
        });
        build
    }
}

/// Whether it compiles, and the lines that it prints. It runs on a copy of the package, which it may litter.
fn compile(build: &cc::Build, more: &[&str]) -> (bool, Vec<String>) {
    let mut command = build.get_compiler().to_command();
    let output = command.current_dir(given("OBJECTS")).args(more).args(["-c", "real.c"]).output().unwrap();
    let printed = text(&output.stderr);
    (output.status.success(), printed.lines().filter(|line| !line.starts_with("distcc[")).map(str::to_owned).collect())
}

fn is_really_taken(flag: &str, settings: Settings) -> bool {
    let cflags = if settings.cflags.to_lowercase().starts_with("-w") { "" } else { settings.cflags };
    // No setting hides a complaint here. Without LTO, code is generated too.
    let is_quiet = |has_lto| {
        let plain = Settings { warnings: Some(true), are_errors: false, has_lto, cflags, ..settings };
        let (usual, with_flag) = (compile(&plain.build(), &["-DWARN"]), compile(plain.build().flag(flag), &["-DWARN"]));
        assert!(usual.0, "{:?}", usual.1);
        let is_complaint = |line: &String| ["warning:", "error:", "note:"].iter().any(|word| line.contains(word));
        with_flag.0 && !with_flag.1.iter().any(|line| is_complaint(line) && !usual.1.contains(line))
    };
    is_quiet(false) && (!settings.has_lto || is_quiet(true)) && compile(settings.build().flag(flag), &[]).0
}

fn compare(seed: u64) {
    let (mut rng, pool) = (fastrand::Rng::with_seed(seed), Vec::from_iter(FLAGS.split(' ')));
    for _ in 0..given("ROUNDS").parse().unwrap_or(4) {
        let settings = Settings {
            warnings: [None, Some(true), Some(false)][rng.usize(..3)],
            are_errors: rng.bool(),
            has_lto: rng.u8(..3) == 0,
            has_response_file: rng.bool(),
            cflags: ["", "-O2 -g", "-Wformat -Werror=format-security", "-w", "-DNDEBUG -fno-common"][rng.usize(..5)],
        };
        if !compile(&settings.build(), &[]).0 {
            continue;
        }
        let flags = Vec::from_iter((0..6).map(|_| pool[rng.usize(..pool.len())]));
        let kept = cc_args!(settings.build(), "supported(flags)", flags: [string]);
        let truth = Vec::from_iter(flags.iter().filter(|flag| is_really_taken(flag, settings)));
        assert_eq!(kept, truth, "{} for {}, {settings:?}, of {flags:?}", given("CC"), given("FOR"));
        println!("compared {} {}", kept.len(), flags.len() - kept.len());
    }
}

/// How many flags were kept and how many dropped, with the compiler at `index`.
fn compare_in(script: &Script, index: usize) -> (usize, usize) {
    for folder in [&script.package, &script.out_dir] {
        folder.file("real.c", SOURCE);
        folder.file("include/inner.h", "#define SEED 7\n");
        folder.file("flags.rsp", "-I \"include\"\n");
        folder.file("a.out", "precious");
    }
    let (before, objects) = (script.package.contents(), script.out_dir.dir().to_str().unwrap());
    let ((compiler, target), seed) = (COMPILERS[index], index.to_string());
    // With no hosts, distcc compiles here.
    let caches = [("DISTCC_HOSTS", ""), ("DISTCC_DIR", objects), ("CCACHE_DIR", objects)];
    let variables = [&caches[..], &[("CC", compiler), ("FOR", target), ("SEED", &seed), ("OBJECTS", objects)]].concat();
    // Emscripten takes a second to start.
    let rounds = (compiler == "emcc").then_some(("ROUNDS", "2"));
    // Outside a build script, LTO is not also put to rustc's linker, which has tests of its own.
    let output = succeed(script.command(&variables).envs(rounds).env_remove("HOST"));
    assert!(script.package.contents() == before, "{compiler} changed the working folder");
    let counts = Vec::from_iter(output.lines().filter_map(|line| line.strip_prefix("compared ")?.split_once(' ')));
    assert!(!counts.is_empty(), "{compiler}");
    let number = |text: &str| text.parse::<usize>().unwrap();
    (counts.iter().map(|(kept, _)| number(kept)).sum(), counts.iter().map(|(_, dropped)| number(dropped)).sum())
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn what_is_kept_builds_and_what_is_dropped_does_not() {
    let body = || compare(given("SEED").parse().unwrap());
    let scripts = COMPILERS.map(|_| script(body));
    let counts = std::thread::scope(|scope| {
        let threads = scripts.iter().enumerate().map(|(index, script)| scope.spawn(move || compare_in(script, index)));
        Vec::from_iter(Vec::from_iter(threads).into_iter().map(|thread| thread.join().unwrap()))
    });
    let (kept, dropped) = counts.iter().fold((0, 0), |sums, count| (sums.0 + count.0, sums.1 + count.1));
    assert!(kept > 100 && dropped > 100, "{kept} {dropped}");
}
