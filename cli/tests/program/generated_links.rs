//! Small crates, made at random: `check --build` gives an error exactly when a real link of their functions fails.

#![cfg(target_os = "linux")]

use cc_expr_tests::TRIPLE;
use fastrand::Rng;

use crate::builds::Sample;
use crate::crates::findings;

/// It reads a line for each archive: how it is linked, its name and its sources.
const SCRIPT: &str = r#"println!("cargo:rerun-if-changed=c\ncargo:rustc-link-search=native={}", std::env::var("OUT_DIR").unwrap());
    for line in std::fs::read_to_string("c/archives").unwrap().lines() {
        let words: Vec<_> = line.split(' ').collect();
        cc::Build::new().files(&words[2..]).warnings(false).cargo_metadata(false).compile(words[1]);
        if words[0] != "attribute" { println!("cargo:rustc-link-lib={}", words[0]); }
    }"#;

const WAYS: [&str; 9] = [
    "static=@",
    "static=@",
    "static:-bundle=@",
    "static:-bundle=@",
    "static:+whole-archive=@",
    "static:-bundle,+whole-archive=@",
    "static:+verbatim=lib@.a",
    "@",
    "attribute",
];

fn generate(random: &mut Rng, sample: &Sample) {
    let members = Vec::from_iter((0..random.usize(1..4)).flat_map(|archive| vec![archive; random.usize(1..4)]));
    // Most names are defined once, and some again.
    let mut names =
        Vec::from_iter(members.iter().enumerate().map(|(index, _)| vec![format!("f{index}"), format!("g{index}")]));
    for index in 0..members.len() {
        let again = names[random.usize(..members.len())][random.usize(..2)].clone();
        if random.u8(..5) == 0 && !names[index].contains(&again) {
            names[index].push(again);
        }
    }
    let all = names.concat();
    let (mut archives, mut rust) = (String::new(), String::new());
    for (index, own) in names.iter().enumerate() {
        let mut code = String::new();
        for name in own {
            let called = match random.u8(..20) {
                0 => "gone",
                1 | 2 => "from_rust",
                3..12 => &all[random.usize(..all.len())],
                _ => "rand",
            };
            let weak = if random.u8(..10) == 0 { "__attribute__((weak))" } else { "" };
            code += &format!("int {called}(void);\n{weak} int {name}(void) {{ return {called}(); }}\n");
        }
        sample.0.write(&format!("c/m{index}.c"), code);
        if index == 0 || members[index] != members[index - 1] {
            let (way, name) = (WAYS[random.usize(..WAYS.len())], format!("a{}", members[index]));
            archives += &format!("\n{} {name}", way.replace('@', &name));
            rust.extend(
                (way == "attribute")
                    .then(|| format!("#[link(name = \"{name}\", kind = \"static\")] extern \"C\" {{}}\n")),
            );
        }
        archives += &format!(" c/m{index}.c");
    }
    let count = random.usize(1..4);
    let declared = std::collections::BTreeSet::from_iter(random.choose_multiple(&all, count));
    let twice = random.choice(&all).filter(|name| random.u8(..5) == 0 && !declared.contains(name));
    for name in twice.map(String::as_str).into_iter().chain((random.u8(..4) > 0).then_some("from_rust")) {
        rust += &format!("#[no_mangle] pub extern \"C\" fn {name}() -> i32 {{ 0 }}\n");
    }
    rust.extend(declared.iter().map(|name| format!("extern \"C\" {{ pub fn {name}() -> i32; }}\n")));
    let library = sample.0.dir.file_name().unwrap().to_str().unwrap().replace('-', "_");
    let calls = String::from_iter(declared.iter().map(|name| format!("{library}::{name}();")));
    sample
        .0
        .write("c/archives", archives.trim())
        .write("src/lib.rs", rust)
        .write("examples/all.rs", format!("fn main() {{ unsafe {{ {calls} }} }}"));
}

fn agrees_with_cargo(name: &str, target: &str, rustc: Option<String>, seeds: std::ops::Range<u64>) {
    let (sample, mut counts, mut wrong) = (Sample::new(name, SCRIPT, &[]), [0; 2], Vec::new());
    for seed in seeds {
        generate(&mut Rng::with_seed(seed), &sample);
        let mut real = sample.0.cargo(&format!("build --example all --target {target}"));
        if let Some(rustc) = &rustc {
            real.env("RUSTC", rustc)
                .env("CARGO_TARGET_DIR", cc_expr_tests::package::packages_dir().join("target-cross"));
        }
        let (real, report) = (real.output().unwrap(), sample.report(&[target]));
        let printed = String::from_utf8_lossy(&real.stderr);
        assert!(real.status.success() || printed.contains("linking with"), "{printed}");
        counts[usize::from(real.status.success())] += 1;
        if findings(&report, "error").is_empty() != real.status.success() || report["complete"] == false {
            let said =
                Vec::from_iter(printed.lines().filter(|line| {
                    line.contains("undefined") || line.contains("duplicate") || line.contains("multiple")
                }));
            wrong.push(format!("seed {seed}: {said:?}\n{}", report["findings"]));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(counts[0] >= 2 && counts[1] >= 2, "{counts:?}");
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CC_EXPR_TEST_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn on_this_machine() {
    agrees_with_cargo("generated-links", TRIPLE, None, seeds(20));
}

#[test]
#[ignore = "needs MinGW, and the Rust for it that .ci/run installs"]
fn for_mingw() {
    agrees_with_cargo(
        "generated-mingw",
        "x86_64-pc-windows-gnu",
        Some(std::env::var("CROSS_RUSTC").unwrap()),
        seeds(24),
    );
}
