//! Real crates, built by `cc_build!` and set against their published build scripts.

#![cfg(target_os = "linux")]

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use cc_expr_core::compiler_args::{read, to_words, Argument, Dialect, Role};
use cc_expr_tests::package::{packages_dir, run, succeed, text, Package};
use cc_expr_tests::ports::{as_cargo, dependencies, Port, CRATES};
use cc_expr_tests::tools::Toolbox;
use cc_expr_tests::TRIPLE;

#[test]
#[ignore = "needs the registry"]
fn each_library_builds_works_and_is_not_built_again() {
    for name in CRATES {
        let package = Port::fetch(name).ported("ported");
        let features = if name == "bzip2-sys" { " --features static" } else { "" };
        let first = run(&mut package.cargo(&format!("run{features}")), true);
        assert_eq!(text(&first.stdout), "true", "{name}");
        assert!(!text(&first.stderr).contains("deprecated"), "{}", text(&first.stderr));
        let second = run(&mut package.cargo(&format!("build{features}")), true);
        assert!(!text(&second.stderr).contains("Compiling"), "{name}");
    }
}

const PLATFORMS: [(&str, &str); 6] = [
    (TRIPLE, "gcc"),
    (TRIPLE, "clang-19"),
    ("aarch64-unknown-linux-gnu", "aarch64-linux-gnu-gcc"),
    ("x86_64-pc-windows-gnu", "x86_64-w64-mingw32-gcc"),
    ("x86_64-pc-windows-msvc", "clang-cl-19"),
    ("wasm32-unknown-unknown", "clang-19"),
];

fn feature_sets(name: &str) -> &'static [&'static str] {
    match name {
        "bzip2-sys" => &["static", "__disabled"],
        "libmimalloc-sys" => &["", "v2,override,secure,no_thp,win_direct_tls", "debug,local_dynamic_tls"],
        "tree-sitter" => &["", "wasm"],
        "zstd-sys" => &["legacy,zdict_builder", "thin,no_asm,debug,zstdmt,seekable", "thin-lto"],
        _ => &[""],
    }
}

/// What only one script does: the crate, a part of the platform, the script, the word, and why ours is right.
const DIFFERENCES: &[(&str, &str, &str, &str, &str)] = &[
    ("libmimalloc-sys", "msvc", "theirs", "mimalloc-static.cc", "it writes a C++ file that only includes `static.c`"),
    ("libmimalloc-sys", "msvc", "ours", "static.c", "`/TP` has that file compiled as C++, with nothing generated"),
    ("tree-sitter", "", "theirs", "-Isrc/wasm", "the crate has no such folder"),
    ("zstd-sys", "msvc", "theirs", "-pthread", "clang-cl and `cl` ignore it, with a warning"),
    ("zstd-sys", "gcc", "theirs", "-flto", "rustc's linker cannot read GCC's LTO objects, so that build does not link"),
    (
        "zstd-sys",
        "msvc",
        "theirs",
        "-flto=thin",
        "this machine cannot link for the target, so LTO cannot be shown to work",
    ),
    ("zstd-sys", "wasm32", "theirs", "-flto=thin", "the same"),
];

/// Each source with each of its arguments, each directive, and each file that is copied for dependents.
fn behaviour(package: &Package, program: &Path, (target, compiler): (&str, &str), features: &str) -> BTreeSet<String> {
    let (toolbox, out_dir) = (Toolbox::default(), Toolbox::default());
    let real = format!("run {compiler}");
    let questions =
        ["probe.", "flag_check", "detect_", " -v ", " -? ", " --version "].map(|text| format!("when {text}: {real}"));
    let log = toolbox.log_step();
    let steps = Vec::from_iter(questions.iter().chain([&log]).map(String::as_str).chain(["make-output"]));
    let (compiler, archiver) = (toolbox.tool(compiler, &steps), toolbox.tool("ar", &["make-output"]));
    let mut command = Command::new(program);
    as_cargo(&mut command, target, features);
    command.current_dir(&package.dir).env("CARGO_MANIFEST_DIR", &package.dir).env("OUT_DIR", out_dir.dir());
    let printed = succeed(command.envs([("CC", &compiler), ("CXX", &compiler), ("AR", &archiver)]));
    let plain = |word: &str| {
        let word =
            word.replace(out_dir.dir().to_str().unwrap(), "OUT").replace(&format!("{}/", package.dir.display()), "");
        word.trim_end_matches('/').to_owned()
    };

    let is_compared = |line: &&str| {
        line.starts_with("cargo:") && !["rerun-", "warning=", "check-cfg"].iter().any(|skip| line.contains(skip))
    };
    let mut facts = BTreeSet::from_iter(printed.lines().filter(is_compared).map(plain));
    facts.extend(
        out_dir
            .contents()
            .keys()
            .map(|file| plain(file.to_str().unwrap()))
            .filter(|file| file.ends_with(".h") || file.ends_with(".txt")),
    );
    for call in toolbox.take_calls() {
        let words = Vec::from_iter(call.split(' '));
        let source = Path::new(words[words.len() - 1]).file_name().unwrap().to_str().unwrap();
        let dialect = if target.ends_with("msvc") { Dialect::Cl } else { Dialect::Gnu };
        // These two change no object: one lists the files that are read, and one hides what `cc` itself draws.
        let is_compared = |argument: &&Argument| {
            argument.role != Role::Output && !matches!(&*argument.text(), "-MD" | "-Qunused-arguments")
                || dialect == Dialect::Cl && argument.text() == "-MD"
        };
        for argument in read(&to_words(&words), dialect).iter().filter(is_compared) {
            facts.insert(format!("{source} {}", plain(&argument.words().join("".as_ref()).to_string_lossy())));
        }
    }
    facts
}

#[test]
#[ignore = "needs the registry, and the toolchains that .ci/run installs"]
fn commands_and_directives_agree_with_the_published_scripts() {
    let (mut seen, mut compared) = (BTreeSet::new(), 0);
    for name in CRATES {
        let port = Port::fetch(name);
        let scripts = [("theirs", port.published_script.clone()), ("ours", port.our_script())];
        let programs =
            scripts.each_ref().map(|(side, path)| format!("[[bin]]\nname = \"{name}-{side}\"\npath = {path:?}\n"));
        let package = port.package("compared", &format!("{}[dependencies]\n{}", programs.concat(), dependencies()));
        for features in feature_sets(name) {
            succeed(&mut package.cargo(&format!("build --features={features}")));
            for platform in PLATFORMS {
                let program = |side| packages_dir().join(format!("target/debug/{name}-{side}"));
                let [theirs, ours] =
                    ["theirs", "ours"].map(|side| behaviour(&package, &program(side), platform, features));
                compared += ours.len();
                for (side, fact) in theirs
                    .difference(&ours)
                    .map(|fact| ("theirs", fact))
                    .chain(ours.difference(&theirs).map(|fact| ("ours", fact)))
                {
                    let named = DIFFERENCES.iter().position(|(its_crate, its_platform, its_side, word, _)| {
                        (*its_crate, *its_side) == (name, side)
                            && format!("{platform:?}").contains(its_platform)
                            && fact.split(' ').any(|part| part == *word)
                    });
                    seen.insert(
                        named
                            .unwrap_or_else(|| panic!("{name} [{features}] on {platform:?}: only {side} has `{fact}`")),
                    );
                }
            }
        }
    }
    assert_eq!(seen.len(), DIFFERENCES.len(), "a named difference is gone: {seen:?}");
    assert!(compared > 5000, "{compared}");
}

/// The lines of a script after rustfmt's usual style, without comments, blank lines and the functions that build no C.
fn lines_of_code(script: &Path) -> usize {
    let mut rustfmt = Command::new("rustfmt");
    rustfmt.args(["--edition=2021", "--config-path=/dev/null"]).stdin(std::fs::File::open(script).unwrap());
    let formatted = succeed(&mut rustfmt);
    let is_other_job =
        |item: &&str| ["fn generate_bindings", "fn compile_zstd_cmake"].iter().any(|name| item.contains(name));
    let lines = formatted
        .split_inclusive("\n}\n")
        .filter(|item| !is_other_job(item) || item.contains("fn main"))
        .flat_map(str::lines);
    lines
        .map(str::trim)
        .filter(|line| !line.is_empty() && !["//", "/*", "* ", "*/"].iter().any(|start| line.starts_with(start)))
        .count()
}

#[test]
#[ignore = "needs the registry"]
fn the_ports_are_short() {
    let counts = CRATES
        .map(Port::fetch)
        .map(|port| (port.name, lines_of_code(&port.published_script), lines_of_code(&port.our_script())));
    let (theirs, ours) = counts.iter().fold((0, 0), |sums, count| (sums.0 + count.1, sums.1 + count.2));
    println!("{counts:?}: {ours} of {theirs}");
    assert!(3 * ours <= theirs, "{counts:?}");
}
