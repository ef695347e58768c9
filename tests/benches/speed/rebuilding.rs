//! What a build costs after an edit.

use std::fs;
use std::process::Command;

use cc_expr_tests::package::{succeed, Package};
use cc_expr_tests::ports::Port;

use crate::measure::{clock_and_cpu, medians, reported_medians, Row, Target};
use crate::whole_builds::{run_script, zstd_packages};

const EDITED: &str = "zstd/lib/common/error_private.c";

/// The processor's seconds for `command`, after an edit of one small source.
fn after_edit(package: &Package, mut command: Command) -> impl FnMut() -> f64 + '_ {
    move || {
        let text = fs::read_to_string(package.dir.join(EDITED)).unwrap();
        package.write(EDITED, format!("{text}int edit_{};\n", text.len()));
        clock_and_cpu(&mut || drop(succeed(&mut command))).1
    }
}

pub fn zstd() -> Vec<Row> {
    let [published, ported] = zstd_packages();
    // The published script does not have Cargo watch its sources, so an edit would not be built at all.
    let script = fs::read_to_string(published.dir.join("build.rs")).unwrap();
    published
        .write("build.rs", script.replace("fn main() {", "fn main() { println!(\"cargo:rerun-if-changed=zstd\");"));
    let build = |package| {
        let mut command = crate::cold::build(package);
        command.arg("--features=legacy,zdict_builder");
        command
    };
    let by_ninja = Port::fetch("zstd-sys").package("ninja", "");
    let mut rules =
        "rule cc\n command = cc -O0 -g -fPIC -DZSTD_DISABLE_ASM -MD -MF $out.d -c $in -o $out\n deps = gcc\n \
                     depfile = $out.d\nrule ar\n command = rm -f $out && ar crs $out $in\n"
            .to_owned();
    let mut objects = String::new();
    for folder in ["common", "compress", "decompress", "dictBuilder", "legacy"] {
        for entry in fs::read_dir(by_ninja.dir.join("zstd/lib").join(folder)).unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            if name.ends_with(".c") && name != "xxhash.c" {
                rules += &format!("build {name}.o: cc zstd/lib/{folder}/{name}\n");
                objects += &format!(" {name}.o");
            }
        }
    }
    let mut ninja = Command::new("ninja");
    ninja.current_dir(&by_ninja.write("build.ninja", format!("{rules}build libzstd.a: ar{objects}\n")).dir);
    let [theirs, ours, ninjas] = reported_medians(
        5,
        [
            &mut after_edit(&published, build(&published)),
            &mut after_edit(&ported, build(&ported)),
            &mut after_edit(&by_ninja, ninja),
        ],
    );
    vec![
        Row::timed(
            "`cargo build` of the zstd-sys port after one edit, against the published script: CPU time",
            theirs,
            ours,
            Target::Faster(15.0),
        ),
        Row::timed("The same, against Ninja with no Cargo and no rustc", ninjas, ours, Target::None),
    ]
}

pub fn fresh() -> Vec<Row> {
    let rules = "cc_expr::cc_build!(\"file(glob('c/**/*.c'))\").compile(\"a\");";
    let run = |count| run_script(&format!("fresh-{count}"), rules, "", count, 1, true);
    let [few, many] = medians(5, [&mut run(300), &mut run(3000)]);
    vec![Row::timed("A build of 3,000 sources that are all fresh, against 300", few, many, Target::AtMost(12.0))]
}
