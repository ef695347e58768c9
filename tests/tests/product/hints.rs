//! Following a hint gives a rule that compiles without a word, and means what its writer meant.

use cc_expr::evaluate;
use cc_expr_lang::{compile, Options, Text};
use cc_expr_tests::{env, lints, warnings};

const BUILD: &str = "gcc=9.3.0 rustc=1.80.1 target.os=linux target.arch=x86_64 target.family=unix out_dir=/out \
                     target.triple=x86_64-unknown-linux-gnu target.features=sse2 profile.opt_level=3 env.SET=x";

/// The code that the help of `message` says to write, in the order given.
fn suggestions(message: &str) -> Vec<&str> {
    let help = message.lines().find_map(|line| line.trim().strip_prefix("help: ")).expect(message);
    help.split_once("write ").expect(message).1.split('`').skip(1).step_by(2).collect()
}

/// `rule` has its mistake between `«` and `»`, and `said` gives what is said of it.
#[track_caller]
fn follow(rule: &str, said: impl Fn(&str) -> String, choice: usize, build: &str, expected: &[&str]) {
    let (before, rest) = rule.split_once('«').unwrap();
    let (mistake, after) = rest.split_once('»').unwrap();
    let message = said(&format!("{before}{mistake}{after}"));
    let mended = format!("{before}{}{after}", suggestions(&message)[choice]);
    assert_eq!(lints(&mended), [""; 0], "{mended}");
    let flags = evaluate(&mended, &env(build)).unwrap().into_iter().map(|flag| flag.replace('\\', "/"));
    assert_eq!(Vec::from_iter(flags), expected, "{mended}");
}

fn only_error(rule: &str) -> String {
    let errors = compile(Text::Inline(rule.to_owned()), Options::default()).err().expect(rule);
    assert_eq!(errors.len(), 1, "{errors:?}");
    errors[0].to_string()
}

fn only_warning(lint: &str) -> impl Fn(&str) -> String + '_ {
    move |rule| {
        assert_eq!(lints(rule), [lint], "{rule}");
        warnings(rule).remove(0).text()
    }
}

#[test]
fn errors() {
    let rows: &[(&str, &[&str])] = &[
        ("«out_dir.join('include')»", &["/out/include"]),
        ("«target.features.contains('sse2')» ? '-a'", &["-a"]),
        ("«target.features.is_empty()» ? '-a' : '-b'", &["-b"]),
        ("«env.SET.is_some()» ? '-a'", &["-a"]),
        ("«env.SET.is_none()» ? '-a' : '-b'", &["-b"]),
        ("'-I' + «env.UNSET.unwrap_or('/usr')»", &["-I/usr"]),
        ("«target.features.map(|name| f'-m{name}')»", &["-msse2"]),
        ("let dashed = |name| f'-m{name}'; «target.features.map(dashed)»", &["-msse2"]),
        ("«cfg!(unix)» ? '-a'", &["-a"]),
        ("«cfg!(all(unix, not(target_os = \"macos\")))» ? '-a'", &["-a"]),
        ("«format!(\"-I{}\", out_dir)»", &["-I/out"]),
        ("«vec!['-a', '-b']»", &["-a", "-b"]),
        ("windows ? «panic!(\"no {}\", target.os)»; '-a'", &["-a"]),
        ("«any(windows, unix)» ? '-a'", &["-a"]),
        ("«all(clang, unix)» ? '-a' : '-b'", &["-b"]),
        ("!«any(windows, unix)» ? '-a' : '-b'", &["-b"]),
        ("«'-I' + env.UNSET ?? '/usr'»", &["-I/usr"]),
        ("«profile.opt_level >= 2» ? '-a'", &["-a"]),
        ("f'-DUNIX={«int(unix)»}'", &["-DUNIX=1"]),
    ];
    for (rule, expected) in rows {
        follow(rule, only_error, 0, BUILD, expected);
    }
    follow("«profile.opt_level >= 2» ? '-a'", only_error, 0, "profile.opt_level=s", &[]);
}

#[test]
fn lints_of_rules_that_compile() {
    let rows: &[(&str, &str, &[&str])] = &[
        ("missing_f", "«'-I{out_dir}'»", &["-I/out"]),
        ("spaced_flag", "«'-isystem /opt/x'»", &["-isystem", "/opt/x"]),
        ("spaced_flag", "«'-framework Security'»", &["-framework", "Security"]),
        ("spaced_flag", "«'/W4 /WX'»", &["/W4", "/WX"]),
        ("partial_version", "«rustc <= 1.80» ? '-a'", &["-a"]),
        ("unknown_flag", "'«-Wshadwo»'", &["-Wshadow"]),
        ("unknown_value", "target.triple == «'x86_64-unknown-linux-gun'» ? '-a'", &["-a"]),
        ("unsupported_flag", "«gcc >= 9» ? '-std=c++20'", &[]),
    ];
    for (lint, rule, expected) in rows {
        follow(rule, only_warning(lint), 0, BUILD, expected);
    }
    follow("gcc >= 9 ? '«-std=c++20»'", only_warning("unsupported_flag"), 1, BUILD, &["-std=c++2a"]);
    follow("«msvc == 19.38» ? '-a'", only_warning("partial_version"), 0, "msvc=19.38.33130", &["-a"]);
    let groups = "«first_supported([['-mavx2', '-mfma'], ['-msse2']])»";
    follow(groups, only_warning("spliced_group"), 0, "gcc=12 supports=-mavx2 supports=-msse2", &["-msse2"]);
}

#[test]
fn the_levels_of_optimisation_are_listed() {
    let message = only_warning("unknown_value")("profile.opt_level == 'release' ? '-a'");
    assert!(message.contains("'0', '1', '2', '3', 's' or 'z'"), "{message}");
}

#[test]
#[allow(deprecated)]
fn a_rule_that_draws_a_warning_still_gives_its_flag() {
    assert_eq!(cc_expr::cc_args!(env("gcc=9.3.0"), "gcc >= 9 ? '-std=c++20'"), ["-std=c++20"]);
}

#[test]
fn like_gnu_is_not_clang() {
    let clang = env("clang=19");
    assert_eq!(evaluate("like.gnu ? '-Wall'; !like.msvc ? '-Wextra'", &clang).unwrap(), ["-Wextra"]);
}
