//! What a user's first build costs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use cc_expr_tests::checkout;
use cc_expr_tests::package::{packages_dir, succeed, Package};

use crate::measure::{clock_and_cpu, reported_medians, Row, Target};

const EARLIER_RELEASE: &str = "d0b8b99";
const RULE: &str = "gcc >= 10 ? '-std=c++20'";

/// Builds as Cargo does a package from a registry: not incrementally.
pub fn build(package: &Package) -> Command {
    let mut command = package.cargo("build");
    command.env("CARGO_TARGET_DIR", package.dir.join("target")).env("CARGO_INCREMENTAL", "0");
    command
}

fn from_nothing(package: &Package) -> Command {
    let _ = fs::remove_dir_all(package.dir.join("target"));
    build(package)
}

/// Builds the package from nothing.
pub fn cold(package: Package) -> impl FnMut() {
    move || drop(succeed(&mut from_nothing(&package)))
}

/// A crate that compiles one C++ file. `start` is its script, up to the call of `compile`.
fn one_file(name: &str, dependencies: &str, start: &str) -> Package {
    let package = Package::with_manifest(name, &format!("[build-dependencies]\ncc = \"1\"\n{dependencies}"));
    package.write("build.rs", format!("fn main() {{ {start}.compile(\"a\") }}"));
    package.write("a.cpp", "int a() { return 1; }").write("src/main.rs", "fn main() {}");
    package
}

fn with_flags(flags: &str) -> String {
    format!("cc::Build::new().cpp(true).flags({flags}).file(\"a.cpp\")")
}

pub fn cc_alone() -> Package {
    one_file("cold-cc", "", &with_flags("[\"-std=c++20\"]"))
}

fn depending_on(checkout: &Path, more: &str) -> String {
    format!("cc-expr = {{ path = {:?}{more} }}", checkout.join("runtime"))
}

fn with_args(name: &str, checkout: &Path) -> Package {
    one_file(name, &depending_on(checkout, ""), &with_flags(&format!("cc_expr::cc_args!({RULE:?})")))
}

fn earlier_checkout() -> PathBuf {
    let folder = packages_dir().join(EARLIER_RELEASE);
    fs::create_dir_all(&folder).unwrap();
    let archive = folder.join("all.tar");
    succeed(Command::new("git").args(["archive", EARLIER_RELEASE, "-o"]).arg(&archive).current_dir(checkout()));
    succeed(Command::new("tar").arg("xf").arg(&archive).current_dir(&folder));
    folder
}

/// The CPU time of a build from nothing.
fn cpu_time(package: Package) -> impl FnMut() -> f64 {
    let mut build = cold(package);
    move || clock_and_cpu(&mut build).1
}

/// The same crate with an error type, so that its tree has syn anyway.
fn with_thiserror(package: Package) -> Package {
    package.append_to_manifest("\n[dependencies]\nthiserror = \"2\"\n");
    package.write("src/main.rs", "#[derive(Debug, thiserror::Error)]\n#[error(\"no\")]\npub struct No;\nfn main() {}");
    package
}

pub fn one_call() -> Vec<Row> {
    let earlier = earlier_checkout();
    let evaluated = with_flags(&format!(
        "cc_expr::evaluate({RULE:?}, &cc_expr::Env::for_build(cc::Build::new().cpp(true))).unwrap()"
    ));
    let whole = format!("cc_expr::cc_build!(\"cpp(); file('a.cpp'); {RULE}\")");
    let [alone, ours, before, with_build, without_macros, syn_alone, syn_ours, syn_before] = reported_medians(
        5,
        [
            &mut cpu_time(cc_alone()),
            &mut cpu_time(with_args("cold-args", checkout())),
            &mut cpu_time(with_args("cold-earlier", &earlier)),
            &mut cpu_time(one_file("cold-build", &depending_on(checkout(), ""), &whole)),
            &mut cpu_time(one_file("cold-lean", &depending_on(checkout(), ", default-features = false"), &evaluated)),
            &mut cpu_time(with_thiserror(one_file("cold-syn-cc", "", &with_flags("[\"-std=c++20\"]")))),
            &mut cpu_time(with_thiserror(with_args("cold-syn-args", checkout()))),
            &mut cpu_time(with_thiserror(with_args("cold-syn-earlier", &earlier))),
        ],
    );
    let against_release = format!("The same, against release {EARLIER_RELEASE}");
    vec![
        Row::timed("Cold debug build with `cc_args!`, against `cc` alone: CPU time", alone, ours, Target::None),
        Row::timed(&against_release, before, ours, Target::AtMost(1.3)),
        Row::timed("The same in a tree that also has thiserror", syn_alone, syn_ours, Target::None),
        Row::timed(&against_release, syn_before, syn_ours, Target::AtMost(1.05)),
        Row::timed("Cold build with `cc_build!`, against `cc` alone: CPU time", alone, with_build, Target::None),
        Row::timed("The same with `evaluate` and no macros", alone, without_macros, Target::None),
    ]
}
