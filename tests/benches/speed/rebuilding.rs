//! What a build costs after an edit.

use std::fs;
use std::process::Command;

use cc_expr_tests::package::{succeed, Package};
use cc_expr_tests::ports::Port;
use serde_json::Value;

use crate::measure::{clock_and_cpu, medians, reported_medians, Row, Target};
use crate::whole_builds::{run_script, zstd_packages};

/// The CPU seconds of `command`, after an edit of one small source.
fn after_edit<'a>(package: &'a Package, source: &'a str, mut command: Command) -> impl FnMut() -> f64 + 'a {
    move || {
        let text = fs::read_to_string(package.dir.join(source)).unwrap();
        package.write(source, format!("{text}int edit_{};\n", text.len()));
        clock_and_cpu(&mut || drop(succeed(&mut command))).1
    }
}

/// Ninja, with the commands that the package's script runs.
fn ninja(package: &Package, features: &[&str]) -> Command {
    let mut listing = Command::new(crate::running::program());
    succeed(listing.arg("compile-commands").args(features).current_dir(&package.dir).env_remove("CARGO_TARGET_DIR"));
    let entries: Vec<Value> =
        serde_json::from_slice(&fs::read(package.dir.join("compile_commands.json")).unwrap()).unwrap();
    let mut rules =
        "rule cc\n command = $line\n deps = gcc\n depfile = $list\nrule ar\n command = rm -f $out && ar crs $out $in\n"
            .to_owned();
    let mut objects = String::new();
    for entry in &entries {
        let [file, object] = ["file", "output"].map(|key| entry[key].as_str().unwrap());
        let words = entry["arguments"].as_array().unwrap().iter().map(|word| format!(" '{}'", word.as_str().unwrap()));
        let list = object.replace(".o", ".d");
        rules += &format!("build {object}: cc {file}\n line = {}\n list = {list}\n", String::from_iter(words));
        objects += &format!(" {object}");
    }
    let mut ninja = Command::new("ninja");
    ninja.current_dir(&package.write("build.ninja", format!("{rules}build target/all.a: ar{objects}\n")).dir);
    ninja
}

/// The least that a rebuild can cost: Ninja's, and Cargo's after a script that does nothing.
fn against_the_least(name: &str, [ported, twin]: [&Package; 2], source: &str, features: &[&str]) -> (f64, Row) {
    let build = |package| {
        let mut command = crate::cold::build(package);
        command.args(features);
        command
    };
    let by_ninja = ninja(twin, features);
    twin.write("build.rs", "fn main() { println!(\"cargo:rerun-if-changed=idle.c\") }").write("idle.c", "");
    twin.write("src/main.rs", "fn main() {}");
    let [ours, ninjas, cargos] = reported_medians(
        7,
        [
            &mut after_edit(ported, source, build(ported)),
            &mut after_edit(twin, source, by_ninja),
            &mut after_edit(twin, "idle.c", build(twin)),
        ],
    );
    let what = format!(
        "`cargo build` of the {name} port after one edit, against Ninja plus Cargo with an idle script: CPU time"
    );
    (ours, Row::timed(&what, ninjas + cargos, ours, Target::AtMost(1.5)))
}

pub fn one_edit() -> Vec<Row> {
    const EDITED: &str = "zstd/lib/common/error_private.c";
    const FEATURES: &str = "--features=legacy,zdict_builder";
    let ([published, ported], c_ares) = (zstd_packages(), Port::fetch("c-ares-sys"));
    let (ours, zstd) =
        against_the_least("zstd-sys", [&ported, &Port::fetch("zstd-sys").ported("ninja")], EDITED, &[FEATURES]);
    let (_, c_ares) = against_the_least(
        "c-ares-sys",
        [&c_ares.ported("rebuilt"), &c_ares.ported("ninja")],
        "c-ares/src/lib/ares_version.c",
        &[],
    );
    // The published script does not have Cargo watch its sources, so an edit would not be built at all.
    let script = fs::read_to_string(published.dir.join("build.rs")).unwrap();
    published
        .write("build.rs", script.replace("fn main() {", "fn main() { println!(\"cargo:rerun-if-changed=zstd\");"));
    let mut build = crate::cold::build(&published);
    build.arg(FEATURES);
    let [theirs] = reported_medians(1, [&mut after_edit(&published, EDITED, build)]);
    vec![zstd, Row::timed("The same, against its published script", theirs, ours, Target::Faster(15.0)), c_ares]
}

pub fn fresh() -> Vec<Row> {
    let rules = "cc_expr::cc_build!(\"file(glob('c/**/*.c'))\").compile(\"a\");";
    let run = |count| run_script(&format!("fresh-{count}"), rules, "", count, 1, true);
    let [few, many] = medians(5, [&mut run(300), &mut run(3000)]);
    vec![Row::timed("A build of 3,000 sources that are all fresh, against 300", few, many, Target::AtMost(12.0))]
}
