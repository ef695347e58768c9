//! What configure checks cost, against the tools that they replace.

use std::fs;
use std::process::Command;

use cc_expr_tests::package::{run, succeed, text, Package};
use cc_expr_tests::ports::Port;
use cc_expr_tests::tools::Toolbox;
use cc_expr_tests::TRIPLE;

use crate::cold::cold;
use crate::measure::{clock_and_cpu, medians, reported_medians, Row, Target};

/// The processor's seconds for the command that `start` gives for an empty folder.
fn in_new_folder(start: impl Fn(&Toolbox) -> Command) -> impl FnMut() -> f64 {
    move || {
        let folder = Toolbox::default();
        let mut command = start(&folder);
        clock_and_cpu(&mut || drop(succeed(command.current_dir(folder.dir())))).1
    }
}

/// The checks in a trace, for autoconf and for Meson.
fn translated(trace: &str) -> [String; 2] {
    let (mut autoconf, mut meson, mut includes) = (String::new(), String::new(), String::new());
    for line in trace.lines().filter_map(|line| line.strip_prefix("checked ")) {
        let [kind, name, answer, ..] = Vec::from_iter(line.split('\''))[..] else { continue };
        let (theirs, method) = match (kind.trim(), name.split_once('.')) {
            ("header", _) => (format!("AC_CHECK_HEADERS([{name}])"), format!("check_header('{name}')")),
            ("symbol", _) => {
                (format!("AC_CHECK_FUNCS([{name}])"), format!("has_function('{name}', prefix: '''{includes}''')"))
            }
            (_, None) => (
                format!("AC_CHECK_TYPES([{name}], [], [], [{includes}])"),
                format!("has_type('{name}', prefix: '''{includes}''')"),
            ),
            (_, Some((whole, member))) => (
                format!("AC_CHECK_MEMBERS([{name}], [], [], [{includes}])"),
                format!("has_member('{whole}', '{member}', prefix: '''{includes}''')"),
            ),
        };
        if kind.trim() == "header" && answer == ": yes" {
            includes += &format!("#include <{name}>\n");
        }
        autoconf += &format!("{theirs}\n");
        meson += &format!("cc.{method}\n");
    }
    [
        format!("AC_INIT\nAC_PROG_CC\n{autoconf}AC_OUTPUT\n"),
        format!("project('p', 'c')\ncc = meson.get_compiler('c')\n{meson}"),
    ]
}

pub fn checks() -> Vec<Row> {
    let (port, program) = (Port::fetch("c-ares-sys"), crate::running::program());
    let manifest = port.ported("checks").dir.join("Cargo.toml");
    let ours = || {
        let mut command = Command::new(&program);
        command.args(["eval", "--cc", "gcc", "--manifest-path"]).arg(&manifest);
        command
    };
    let ([autoconf, meson], sources) =
        (translated(&text(&run(ours().env("CC_EXPR_TRACE", "1"), true).stderr)), Toolbox::default());
    sources.file("configure.ac", autoconf);
    sources.file("meson.build", meson);
    succeed(Command::new("autoconf").current_dir(sources.dir()));
    let tool = |words: &[&str], last: &str| {
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).arg(sources.dir().join(last)).env("CC", "gcc");
        command
    };
    let [ours, cmake, autoconf, meson] = reported_medians(
        3,
        [
            &mut in_new_folder(|_| ours()),
            &mut in_new_folder(|folder| port.own_tool(folder.dir(), TRIPLE, "gcc")),
            &mut in_new_folder(|_| tool(&["sh"], "configure")),
            &mut in_new_folder(|_| tool(&["meson", "setup", "."], "")),
        ],
    );
    let many = |count: usize| {
        let rules = format!(
            "let names = for n in range(0, {count}) {{ n % 2 == 0 ? f'there{{n}}' : f'absent{{n}}' }}
            found_symbols(names, 'many.h'); found_types(for name in names {{ f'struct {{name}}' }}, 'many.h')"
        );
        let header = (0..count).step_by(2).map(|n| format!("struct there{n} {{ int a; }};\nstatic int there{n};\n"));
        let (folder, mut command) = (Toolbox::default(), Command::new(&program));
        folder.file("many.h", String::from_iter(header));
        command.args(["eval", "--cc", &format!("gcc -I{}", folder.dir().display()), &rules]);
        move || drop(succeed(command.current_dir(folder.dir())))
    };
    let [few, many] = medians(5, [&mut many(50), &mut many(500)]);
    vec![
        Row::timed("The checks of c-ares, against CMake: CPU time", cmake, ours, Target::Faster(8.0)),
        Row::timed("The same checks, against autoconf", autoconf, ours, Target::Faster(1.0)),
        Row::timed("The same checks, against Meson", meson, ours, Target::Faster(1.0)),
        Row::timed("1,000 checks, against 100", few, many, Target::AtMost(10.0)),
    ]
}

pub fn whole_crates() -> Vec<Row> {
    let crates =
        [("c-ares-sys", "=13.0.0", "\"vendored\", \"build-cmake\""), ("libevent-sys", "=0.4.0", "\"bundled\"")];
    let row = |(name, version, features): (&'static str, &str, &str)| {
        let dependency = format!(
            "[dependencies]\n{name} = {{ version = {version:?}, default-features = false, features = [{features}] }}\n"
        );
        let published = Package::with_manifest(&format!("{name}-user"), &dependency);
        // Neither side runs bindgen.
        let bindings = "[env]\nLIBEVENT_SYS_BINDINGS_FILE = { value = \"empty.rs\", relative = true }\n";
        published.write("src/main.rs", "fn main() {}").write(".cargo/config.toml", bindings).write("empty.rs", "");
        published.write("Cargo.lock", fs::read(cc_expr_tests::checkout().join("tests/ports/Cargo.lock")).unwrap());
        let [theirs, ours] = medians(3, [&mut cold(published), &mut cold(Port::fetch(name).ported("cold"))]);
        Row::timed(
            &format!("Cold build of the {name} port, against the published crate"),
            theirs,
            ours,
            Target::AtMost(0.7),
        )
    };
    crates.map(row).into()
}
