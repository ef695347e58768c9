//! The lints that read the table of flags, set against real compilers and real build scripts.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use cc_expr_lint::table::{is_covered, Table, MEASURED};
use cc_expr_tests::package::{text, Package};
use cc_expr_tests::ports::{Port, CRATES};
use cc_expr_tests::{lints, warnings};

/// The tool, the major version and the program.
const INSTALLED: [(&str, u64, &str); 5] = [
    ("gcc", 11, "gcc-11"),
    ("gcc", 12, "gcc-12"),
    ("clang", 13, "clang-13"),
    ("clang", 14, "clang-14"),
    ("clang", 19, "clang-19"),
];

/// Whether `program` has the flag in C or in C++, asked plainly and alone, unlike how the table is measured.
/// It is `None` if the compiler objects for another reason, as to a flag that needs another.
fn really_takes(program: &str, flag: &str) -> Option<bool> {
    let folder = tempfile::tempdir().unwrap();
    let answers = ["c", "c++"].map(|language| {
        let mut command = Command::new(program);
        command.args(["-x", language, "-S", "-O2", "/dev/null", flag]).env("LC_ALL", "C").current_dir(&folder);
        let output = command.output().unwrap();
        let said = text(&output.stderr);
        let refusals = ["unrecognized command-line option", "unknown argument", "unknown warning option"];
        match refusals.iter().any(|refusal| said.contains(refusal)) {
            true => Some(false),
            false => (output.status.success() && said.is_empty()).then_some(true),
        }
    });
    if answers.contains(&Some(true)) {
        Some(true)
    } else {
        answers[0].and(answers[1])
    }
}

#[test]
#[ignore = "needs gcc-11, gcc-12, clang-13, clang-14 and clang-19"]
fn a_warning_is_drawn_exactly_where_a_compiler_within_the_bounds_refuses() {
    let rows = Table::new(MEASURED).rows_from("");
    // The others need a value or a processor.
    let rows = rows.filter(|row| !row.flag.ends_with(['=', '-']) && !row.flag.contains('=') && !row.is_by_processor());
    let flags = Vec::from_iter(rows.map(|row| row.flag));
    let mut random = fastrand::Rng::with_seed(20);
    let (mut counts, mut wrong) = ([0; 2], Vec::new());
    for _ in 0..300 {
        let flag = flags[random.usize(..flags.len())];
        // Bounds that hold no measured release but these.
        let within = &INSTALLED[[0..1, 1..2, 0..2, 2..3, 3..4, 2..4, 4..5][random.usize(..7)].clone()];
        let (tool, from, below) = (within[0].0, within[0].1, within[within.len() - 1].1 + 1);
        let answers = Option::<Vec<_>>::from_iter(within.iter().map(|(.., program)| really_takes(program, flag)));
        let Some(is_refused) = answers.map(|answers| answers.contains(&false)) else { continue };
        counts[usize::from(is_refused)] += 1;
        let rule = format!("{tool} >= {from} && {tool} < {below} ? '{flag}'");
        if lints(&rule).contains(&"unsupported_flag") != is_refused {
            wrong.push((rule, is_refused));
        }
    }
    assert_eq!(wrong, []);
    assert!(counts[0] > 60 && counts[1] > 60, "{counts:?}");
}

#[test]
#[ignore = "fetches crates from the registry"]
fn no_flag_of_a_published_script_is_called_a_misspelling() {
    let mut flags = BTreeSet::new();
    for name in CRATES {
        let script = fs::read_to_string(Port::fetch(name).published_script).unwrap();
        let words = script.split(|c: char| c == '"' || c.is_whitespace()).map(|word| word.trim_end_matches(['.', ',']));
        flags.extend(words.filter(|word| is_covered(word) && !word.contains(['{', '\'', '`'])).map(str::to_owned));
    }
    assert!(flags.len() >= 12, "{flags:?}");
    for flag in &flags {
        assert_eq!(Vec::from_iter(warnings(&format!("'{flag}'")).into_iter().map(|warning| warning.text())), [""; 0]);
    }
}

#[test]
fn the_table_is_not_in_a_build_script() {
    let package = Package::new("without-table", "dependencies");
    let calls = r#"let env = "gcc=12".parse().unwrap();
        println!("{:?} {:?}", cc_expr::cc_args!(env, "gcc ? '-Wall'"), cc_expr::evaluate("gcc ? '-Wall'", &env));"#;
    package.write("src/main.rs", format!("fn main() {{ {calls} }}"));
    let messages = cc_expr_tests::package::succeed(&mut package.cargo("build --message-format=json"));
    let mut messages = messages.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let program = messages.find_map(|message| message["executable"].as_str().map(str::to_owned)).unwrap();
    let program = text(&fs::read(program).unwrap());
    assert!(program.contains("gcc ? '-Wall'"));
    assert!(MEASURED.contains("-Wthread-safety") && !program.contains("-Wthread-safety"));
}
