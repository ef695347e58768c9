//! What `check --build` costs.

use std::fs;
use std::process::Command;

use cc_expr_tests::package::succeed;
use cc_expr_tests::ports::Port;
use cc_expr_tests::tools::files_under;
use serde_json::Value;

use crate::measure::{clock_and_processor, Row, Target};

pub fn zstd() -> Vec<Row> {
    let (port, program) = (Port::fetch("zstd-sys"), crate::running::program());
    let dependencies =
        "[build-dependencies]\ncc = { version = \"1\", features = [\"parallel\"] }\npkg-config = \"0.3\"\n";
    let package = port.package("every-platform", dependencies);
    package.write("build.rs", fs::read(&port.published_script).unwrap()).write("src/lib.rs", "");
    let check = |options: &[&str]| {
        let mut command = Command::new(&program);
        command.args(["check", "--build"]).args(options).current_dir(&package.dir).env_remove("CARGO_TARGET_DIR");
        succeed(&mut command);
    };
    check(&["--target", "x86_64-pc-windows-msvc"]);
    package.write("changed", "");
    let (first_clock, first) = clock_and_processor(&mut || check(&[]));
    let (second_clock, _) = clock_and_processor(&mut || check(&[]));

    let records = files_under(&package.dir.join("target/cc-expr/work/records"));
    let records = records.iter().filter(|file| file.ends_with("script.json"));
    let mut compiles =
        Vec::from_iter(records.flat_map(|file| compiles(&serde_json::from_slice(&fs::read(file).unwrap()).unwrap())));
    // Two at a time, as in the run itself: cores that share a chip slow one another.
    let (_, alone) = clock_and_processor(&mut || {
        let waiting = std::sync::Mutex::new(compiles.iter_mut());
        let next = || waiting.lock().unwrap().next();
        let work = || std::iter::from_fn(next).for_each(|command| drop(succeed(command)));
        std::thread::scope(|scope| drop([scope.spawn(work), scope.spawn(work)]));
    });
    vec![
        Row::timed(
            "`check --build` on zstd-sys, against its compiles alone: processor time",
            alone,
            first,
            Target::AtMost(1.3),
        ),
        Row::timed("Its time by the clock, against its processor time", first, first_clock, Target::AtMost(0.6)),
        Row::timed("A second run, against the first", first_clock, second_clock, Target::AtMost(0.1)),
    ]
}

/// The compiles of the crate's sources in one script's record, with nothing of ours before the compiler.
fn compiles(run: &Value) -> Vec<Command> {
    let texts =
        |list: &Value| Vec::from_iter(list.as_array().unwrap().iter().map(|word| word.as_str().unwrap().to_owned()));
    let compiler = &run["toolchain"]["c"];
    let all = run["compiles"].as_array().unwrap().iter().filter(|_| compiler["headers"] != "Lacking");
    let command = |compile: &Value| {
        let words =
            [texts(&compiler["command"]), texts(&compile["words"]).split_off(1), texts(&compiler["header_options"][0])]
                .concat();
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).current_dir(compile["folder"].as_str().unwrap());
        command
    };
    all.filter(|compile| compile["sources"].to_string().contains("/zstd/lib/")).map(command).collect()
}
