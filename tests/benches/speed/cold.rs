//! What a user's first build costs.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use cc_expr_tests::checkout;
use cc_expr_tests::package::{packages_dir, succeed, Package};
use serde_json::Value;

use crate::measure::{medians, reported_medians, Row, Target};

const EARLIER_RELEASE: &str = "323619b";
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

pub fn one_call() -> Vec<Row> {
    let earlier = earlier_checkout();
    let evaluated = with_flags(&format!(
        "cc_expr::evaluate({RULE:?}, &cc_expr::Env::for_build(cc::Build::new().cpp(true))).unwrap()"
    ));
    let whole = format!("cc_expr::cc_build!(\"cpp(); file('a.cpp'); {RULE}\")");
    let [alone, with_macro, before, with_build, without_macros] = medians(
        9,
        [
            &mut cold(cc_alone()),
            &mut cold(with_args("cold-args", checkout())),
            &mut cold(with_args("cold-earlier", &earlier)),
            &mut cold(one_file("cold-build", &depending_on(checkout(), ""), &whole)),
            &mut cold(one_file("cold-lean", &depending_on(checkout(), ", default-features = false"), &evaluated)),
        ],
    );
    let (theirs, ours) = (cc_alone(), with_args("cold-args", checkout()));
    let [their_chain, our_chain] = reported_medians(15, [&mut || longest_chain(&theirs), &mut || longest_chain(&ours)]);
    vec![
        Row::timed("Cold debug build with `cc_args!`, against `cc` alone", alone, with_macro, Target::AtMost(2.5)),
        Row::timed(&format!("The same, against release {EARLIER_RELEASE}"), before, with_macro, Target::AtMost(1.0)),
        Row::timed("Its longest chain of crates, against that of `cc`", their_chain, our_chain, Target::AtMost(2.1)),
        Row::timed("Cold build with `cc_build!`, against `cc` alone", alone, with_build, Target::AtMost(2.7)),
        Row::timed("The same with `evaluate` and no macros", alone, without_macros, Target::None),
    ]
}

/// The seconds that no number of cores would save, if each crate waited for the whole of those that it uses.
fn longest_chain(package: &Package) -> f64 {
    succeed(from_nothing(package).args(["--timings", "--jobs=1"]));
    let page = fs::read_to_string(package.dir.join("target/cargo-timings/cargo-timing.html")).unwrap();
    let data = page.split_once("const UNIT_DATA = ").unwrap().1;
    let units: Value = serde_json::Deserializer::from_str(data).into_iter().next().unwrap().unwrap();
    let mut seconds = HashMap::<&str, f64>::new();
    for unit in units.as_array().unwrap() {
        *seconds.entry(unit["name"].as_str().unwrap()).or_default() += unit["duration"].as_f64().unwrap();
    }
    // Each line is a depth and a name, and follows the crate that uses it.
    let tree = succeed(&mut package.cargo("tree --prefix=depth --no-dedupe --edges=normal,build"));
    let (mut path, mut longest) = (Vec::new(), 0.0);
    for line in tree.lines() {
        let (depth, rest) = line.split_at(line.find(|letter: char| !letter.is_ascii_digit()).unwrap());
        path.truncate(depth.parse().unwrap());
        path.push(seconds[rest.split(' ').next().unwrap()]);
        longest = f64::max(longest, path.iter().sum());
    }
    longest
}
