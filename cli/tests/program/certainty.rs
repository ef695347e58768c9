//! What `check` did not read or reach is listed, an error has proof, and its words can be followed.

use serde_json::Value;

use crate::crates::{findings, Crate};
use crate::run;

const ON_LINUX: [&str; 2] = ["--target", "x86_64-unknown-linux-gnu"];
const MISSING: &str = r#"cc_build!("file('absent.c')").compile("a")"#;

/// Each error and warning, as its level and its message.
fn said(report: &Value) -> Vec<String> {
    let line =
        |finding: &Value| format!("{}: {}", finding["level"].as_str().unwrap(), finding["message"].as_str().unwrap());
    ["error", "warning"].iter().flat_map(|level| findings(report, level)).map(line).collect()
}

#[test]
fn only_a_call_that_every_build_makes_draws_an_error() {
    for (script, level) in [
        ("fn main() { @ }", "error"),
        ("fn inner() { @ } fn outer() { inner() } fn main() { if a { b() } outer() }", "error"),
        ("macro_rules! build { () => { @ } } fn main() { build!() }", "error"),
        ("fn main() { if var(\"DOCS_RS\").is_ok() { return } if !ok { panic!() } @ }", "error"),
        ("mod a { pub fn go() { @ } } mod b { pub fn go() {} } fn main() { a::go(); if c { b::go() } }", "error"),
        ("mod a { pub fn go() {} } mod b { pub fn go() { @ } } fn main() { a::go(); if c { b::go() } }", "warning"),
        ("fn main() { if let A { .. } = a { @ } }", "warning"),
        ("fn main() { match a { 1 => @, _ => () } }", "warning"),
        ("fn main() { if !is_x86 { return; } @ }", "warning"),
        ("fn main() { let Some(a) = b else { return }; @ }", "warning"),
        ("fn main() { a.then(|| @); }", "warning"),
        ("fn main() { let later = || { @ }; if a { later() } }", "warning"),
        ("fn main() { #[cfg(feature = \"simd\")] @; }", "warning"),
        ("fn helper() { @ } fn main() { if a { helper() } }", "warning"),
        ("fn main() { if search_failed() || target_is_missing() { panic!() } @ }", "error"),
        ("fn main() { let t = var(\"TARGET\"); let is = t.contains(\"a\"); if is { panic!() } @ }", "warning"),
        ("fn found() -> bool { pkg_config::probe(\"z\") } fn main() { if found() { return } @ }", "error"),
        ("fn main() { let f = || { return }; f(); a && { b() }; @ }", "error"),
    ] {
        let report = Crate::with_script(&script.replace('@', MISSING), "").report(&ON_LINUX);
        assert_eq!(said(&report), [format!("{level}: there is no source file `absent.c`")], "{script}");
    }
}

#[test]
fn a_fail_that_few_builds_meet_hides_nothing() {
    let script =
        format!("fn rare() {{ cc_build!(\"unix ? fail('no')\") }} fn main() {{ if a {{ rare() }} {MISSING} }}");
    assert_eq!(findings(&Crate::with_script(&script, "").report(&ON_LINUX), "error").len(), 1);
}

#[test]
fn what_can_be_read_is_and_the_rest_is_listed() {
    let package =
        Crate::with_script("#[cfg_attr(all(), path = \"steps.rs\")] mod backend; fn main() { backend::run() }", "");
    package.write("steps.rs", &format!("pub fn run() {{ {MISSING} }}"));
    assert_eq!(findings(&package.report(&ON_LINUX), "error").len(), 1);
    let own_macro =
        "macro_rules! m { ($b:expr) => { cc_build!($b, \"file('absent.c')\") } } fn main() { m!(f::<A, B>()) }";
    assert_eq!(findings(&Crate::with_script(own_macro, "").report(&ON_LINUX), "error").len(), 1);
    for unread in
        ["mod gone;", "macro_rules! m { ($r:literal) => { cc_args!($r) } }", "include!(concat!(\"a\", \".rs\"));"]
    {
        let report =
            Crate::with_script(&format!("{unread} fn main() {{ cc_args!(\"'-DA'\"); }}"), "").report(&ON_LINUX);
        assert!(report["complete"] == false && report["notes"].to_string().contains("was not read"), "{report}");
    }
}

#[test]
fn a_rule_that_no_build_reaches_is_listed_and_is_no_finding() {
    let report =
        Crate::with_rules("unix ? '-DA' : fail('no')\ntarget.os == 'illumos' ? file('missing.c')").report(&ON_LINUX);
    let notes =
        Vec::from_iter(report["notes"].as_array().unwrap().iter().filter(|note| note.to_string().contains("reaches")));
    assert_eq!(notes, ["build.rs:3:26: no build that was tried reaches `file('missing.c')`"]);
    assert!(report["complete"] == false && said(&report).is_empty());
    assert_eq!(Crate::with_rules("unix ? '-DA' : fail('no')").report(&ON_LINUX)["complete"], true);
}

#[test]
fn only_an_optional_dependency_turns_on_its_namesake() {
    let script = "fn main() { cc_build!(\"feature('fast') && !feature('helper') ? file('missing.c')\") }";
    for (more, errors) in [
        ("[]\n[dependencies]\nhelper = \"1\"", 1),
        ("[\"dep:helper\"]\n[dependencies]\nhelper = { version = \"1\", optional = true }", 0),
    ] {
        let package = Crate::with_script(script, &format!("fast = [\"helper/fast\"]\nhelper = {more}"));
        assert_eq!(findings(&package.report(&ON_LINUX), "error").len(), errors);
    }
}

#[test]
fn a_backslash_is_wrong_only_where_the_host_may_not_be_windows() {
    let levels = |condition: &str, target: &str| {
        let report =
            Crate::with_rules(&format!("{condition} ? file('src\\\\\\\\core.c')")).report(&["--target", target]);
        Vec::from_iter(said(&report).iter().map(|line| line.split(':').next().unwrap().to_owned())).concat()
    };
    assert_eq!(levels("host.os == 'windows'", "x86_64-pc-windows-gnu"), "");
    assert_eq!([levels("windows", "x86_64-pc-windows-gnu"), levels("unix", ON_LINUX[1])], ["warning", "error"]);
}

#[test]
fn slips_that_once_passed() {
    for (rules, word) in [
        ("host.os == 'freebds' ? link('c++')", "freebds"),
        ("file('src/core.c', 'src/arm/neon.c')", "one list"),
        ("'src/core.c'", "stands as a flag"),
        ("supported('-mbmi1')", "always says no"),
        ("supports('-mbmi1') ? '-DA'", "always says no"),
        ("file(read_list('sources.txt'))", "src/listed.c"),
        ("config_header('c.h', have(found_symbols(['sterrror_r'])), 'c.h.in')", "HAVE_STRERROR_R"),
        ("config_header('c.h', have(found_symbols(['f'])), 'gone.in')", "gone.in"),
    ] {
        let package = Crate::with_rules(rules);
        package.write("sources.txt", "src/core.c\nsrc/listed.c\n").write("c.h.in", "#undef HAVE_STRERROR_R\n");
        let outcome = package.run(&[&["check"], &ON_LINUX[..]].concat());
        assert!((outcome.stdout.clone() + &outcome.stderr).contains(word), "{rules}: {outcome:?}");
    }
}

#[test]
fn a_file_that_the_published_crate_would_lack_draws_a_warning() {
    let package = Crate::with_rules("import('rules.ccx')");
    let manifest = |more| format!("[workspace]\n[package]\nname = \"p\"\ninclude = [\"*.rs\", \"src/core.c\"]\n{more}");
    package
        .write("rules.ccx", "file(['./src/core.c', 'src/arm/neon.c'])")
        .write("Cargo.toml", &manifest("version = \"0.1.0\""));
    let left_out =
        ["rules.ccx", "src/arm/neon.c"].map(|file| format!("warning: `cargo package` would leave out `{file}`"));
    assert_eq!(said(&package.report(&ON_LINUX)), left_out);
    assert!(said(&package.write("Cargo.toml", &manifest("publish = false")).report(&ON_LINUX)).is_empty());
}

#[test]
#[ignore = "needs the toolchains that .ci/run installs"]
fn a_compiler_is_asked_as_cc_would_run_it() {
    for (target, rules, errors) in [
        ("armv7-unknown-linux-gnueabihf", "gcc ? '-march=armv7-a'", 0),
        ("thumbv8m.main-none-eabihf", "gcc ? ['-mcmse', '-mfloat-abi=hard']", 0),
        ("riscv32imac-unknown-none-elf", "gcc ? '-march=rv32imac'", 0),
        ("wasm32-unknown-emscripten", "['-msimd128', '-msse2', '-sDISABLE_EXCEPTION_CATCHING=0']", 0),
        ("wasm32-unknown-emscripten", "'-fmade-up'", 1),
        (ON_LINUX[1], "file('src/a.m', '-fobjc-exceptions'); file('src/b.cpp', '-fno-rtti')", 0),
        (ON_LINUX[1], "file('src/b.cpp', '-std=c11')", 1),
        (ON_LINUX[1], "cpp(); feature('simd') ? '-flto'; clang ? '-fwhole-program-vtables'", 1),
        (ON_LINUX[1], "cpp(); feature('simd') ? ['-flto', clang ? '-fwhole-program-vtables']", 0),
    ] {
        let package = Crate::with_rules(rules);
        let report = package.write("src/a.m", "").write("src/b.cpp", "").report(&["--target", target]);
        assert_eq!(findings(&report, "error").len(), errors, "{rules}: {report}");
    }
    let claim = "[package.metadata.cc-expr]\noldest = { gcc = \"9\" }";
    let report = Crate::with_script("fn main() { cc_build!(\"gcc ? '-Oz'\") }", claim).report(&ON_LINUX);
    assert!(report["complete"] == false && report["not_judged"].to_string().contains("-Oz"), "{report}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_foreign_gcc_an_old_rustc_and_one_that_hangs() {
    use crate::{program, run_with_stdin};

    let tools = cc_expr_tests::tools::Toolbox::default();
    let check = |rustc: &str, more: &[&str]| {
        let mut command =
            program(&[&["check", "--json", "define('A'); gcc && target.arch == 'x86_64' ? '-mavx2'"], more].concat());
        let path = format!("{}:{}", tools.dir().display(), std::env::var("PATH").unwrap());
        run_with_stdin(command.env("PATH", path).env("RUSTC", rustc).env("CC_EXPR_TIMEOUT", "5"), b"")
    };
    tools.tool("xtensa-lx106-elf-gcc-99", &["when -v: answer gcc version 99.1.0", "when -mavx2: exit 1", "run cc"]);
    check("rustc", &ON_LINUX).says(0, "");
    let list = tools.file("list", "x86_64-unknown-linux-gnu\n");
    let old = tools.tool(
        "old",
        &[&format!("when target-list: stdout {}", list.display()), "when target-list: exit 0", "run rustc"],
    );
    let report: Value = serde_json::from_str(&check(&old, &[]).says(0, "").stdout).unwrap();
    assert!(report["complete"] == false && report["notes"].to_string().contains("wasm32-wasip1"), "{report}");
    check(&tools.tool("hangs", &["sleep 60"]), &[]).says(1, "did not finish in 5 seconds");
}

#[test]
fn a_script_of_any_depth_gets_an_answer() {
    let nested = |depth| format!("fn main() {{ {}{MISSING}{} }}", "{".repeat(depth), "}".repeat(depth));
    Crate::with_script(&nested(3000), "").run(&["check"]).says(1, "more than 500 deep");
    let long_run = format!("const A: i32 = {}1; {}", "-".repeat(100_000), nested(400));
    assert_eq!(findings(&Crate::with_script(&long_run, "").report(&ON_LINUX), "error").len(), 1);
}

#[test]
fn a_file_whose_value_is_a_function_is_called_with_anything() {
    let package = Crate::with_rules("[]");
    for head in ["|fast, level, dir|", "|{fast, level, ..}, dir|"] {
        package.write("f.ccx", &format!("{head} {{ fast && level > 2 ? file('absent.c'); include(dir / 'x') }}"));
        assert!(package
            .run(&["check", "--file", "f.ccx", ON_LINUX[0], ON_LINUX[1]])
            .says(1, "")
            .stdout
            .contains("`absent.c`"));
    }
    package.write("f.ccx", "|options| options.fast ? for dir in options.dirs { f'-I{dir}' }");
    assert!(package.run(&["explain", "--file", "f.ccx"]).says(0, "").stdout.contains("options_fast"));
}

#[test]
fn the_whole_workspace_and_the_variables_of_each_package() {
    let package = Crate::with_rules("define('V', env.CARGO_PKG_VERSION_MINOR); define('N', env.CARGO_PKG_NAME)");
    let manifest = "[workspace]\nmembers = [\"inner\"]\n[package]\nname = \"outer\"\nversion = \"1.7.0\"";
    package
        .write("Cargo.toml", manifest)
        .write("inner/Cargo.toml", "[package]\nname = \"inner\"")
        .write("inner/src/lib.rs", "");
    package.write("inner/build.rs", &format!("fn main() {{ {MISSING} }}"));
    package.run(&["check", ON_LINUX[0], ON_LINUX[1]]).says(0, "");
    package.run(&["check", "--workspace", ON_LINUX[0], ON_LINUX[1]]).says(1, "");
    for more in [&[][..], &["--env", "gcc=12"]] {
        let printed = package.run(&[&["eval"], more].concat()).stdout;
        assert!(printed.contains("define('V', '7')") && printed.contains("define('N', 'outer')"), "{printed}");
    }
}

#[test]
fn explain_reads_as_the_rules_do() {
    let shown = |rules: &str| Vec::from_iter(run(&["explain", rules]).says(0, "").stdout.split_whitespace()).join(" ");
    assert!(shown("let m = env.X ?? ''; m in ['p', 'q'] ? file('a.c')").contains("(env.X ?? '') in ['p', 'q'] file"));
    let looped = shown("for part in ['one', 'two'] { for source in glob(f'{part}/*.c') { file(source) } }");
    assert!(looped.contains("for source in glob('two/*.c') { file(source) }"), "{looped}");
    let checks = shown("let all = found_symbols(for n in range(0, 300) { f'f{n}' }); config_header('c.h', have(all)); 'f7' in all ? '-DA'");
    assert!(
        checks.contains("and 297 more") && checks.contains("has_symbol('f7') -DA") && checks.len() < 400,
        "{checks}"
    );
}
