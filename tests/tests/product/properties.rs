//! Seeded property tests.

use std::cmp::Ordering;
use std::hash::{BuildHasher, RandomState};

use cc_expr::{evaluate, Env, Version};
use cc_expr_lang::{Options, Text};
use cc_expr_lint::compile;
use cc_expr_tests::{env, generate};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const TOKENS: &[&str] = &[
    "gcc",
    "x",
    "let",
    "for",
    "in",
    "match",
    "_",
    "true",
    "env",
    "target",
    "os",
    "fold",
    "len",
    "fail",
    "record",
    "1",
    "1.5",
    "2f",
    "'a'",
    "f'{",
    "}'",
    "\"",
    "\\",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "?",
    ":",
    "??",
    ",",
    ";",
    ".",
    "..",
    "=",
    "==",
    "=>",
    "->",
    "<",
    "!",
    "&&",
    "||",
    "|",
    "+",
    "-",
    "*",
    "/",
    "\n",
    "\r",
    " ",
    "//",
    "/*",
    "*/",
    "é",
    "‘",
    "// allow(unreachable)\n",
];

fn front_end_survives(text: String) {
    let _ = compile(Text::Inline(text.clone()), Options::default());
    let _ = evaluate(&text, &env(generate::ENVS[0]));
}

fn version(parts: &[u64]) -> Version {
    parts.iter().map(u64::to_string).collect::<Vec<_>>().join(".").parse().unwrap()
}

fn parts() -> impl Strategy<Value = Vec<u64>> {
    prop::collection::vec(prop_oneof![4 => 0..3_u64, 1 => Just(i64::MAX as u64)], 1..6)
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(20), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_text_panics(text in any::<String>()) {
        front_end_survives(text);
    }

    #[test]
    fn no_run_of_tokens_panics(tokens in prop::collection::vec(prop::sample::select(TOKENS), 0..16), gap in " ?") {
        front_end_survives(tokens.join(&gap));
    }

    #[test]
    fn no_damaged_program_panics(seed in 0..500_u64, at in any::<prop::sample::Index>(), cut in 0..6_usize, token in prop::sample::select(TOKENS)) {
        let program: Vec<char> = generate::program(seed).chars().collect();
        let (before, after) = program.split_at(at.index(program.len()));
        front_end_survives(before.iter().copied().chain(token.chars()).chain(after.iter().copied().skip(cut)).collect());
    }

    #[test]
    fn version_order_is_that_of_zero_padded_parts(a in parts(), b in parts(), zeros in 0..4_usize) {
        // Arrays of one length are totally ordered, so agreeing with them is being so too.
        let padded = |parts: &[u64]| -> [u64; 6] { std::array::from_fn(|index| parts.get(index).copied().unwrap_or(0)) };
        prop_assert_eq!(version(&a).cmp(&version(&b)), padded(&a).cmp(&padded(&b)));
        prop_assert_eq!(version(&a) == version(&b), padded(&a) == padded(&b));
        let (longer, hasher) = (version(&[&a[..], &vec![0; zeros]].concat()), RandomState::new());
        prop_assert_eq!(longer.cmp(&version(&a)), Ordering::Equal);
        prop_assert_eq!(hasher.hash_one(&longer), hasher.hash_one(version(&a)));
    }

    #[test]
    fn matches_agrees_with_semver(
        requirement in r"(|=|>|>=|<|<=|~|\^)[0-2](\.\*|\.[0-2](\.\*|\.[0-2](-rc)?)?)?(, (>=|<)[0-2](\.[0-2])?)?",
        parts in prop::collection::vec(0..4_u64, 1..5),
    ) {
        let version = version(&parts);
        let expected = semver::VersionReq::parse(&requirement).unwrap().matches(&(&version).into());
        let answer = evaluate(&format!("f'{{matches(gcc, \"{requirement}\")}}'"), &env(&format!("gcc={version}"))).unwrap();
        prop_assert_eq!(answer, vec![expected.to_string()]);
    }

    #[test]
    fn any_value_survives_the_text_form(value in "[a '\"=\\\\\n\u{a0}é]{0,8}") {
        let given: Env = format!("env.A=\"{}\" gcc=1", value.replace('"', "\"\"")).parse().unwrap();
        prop_assert_eq!(env(&given.to_string()).var("A").unwrap(), Some(value));
    }
}

#[test]
fn unreachable_flags_no_branch_that_a_build_takes() {
    let builds: Vec<Env> = generate::sample_builds().iter().map(|build| env(build)).collect();
    let mut rng = fastrand::Rng::with_seed(4);
    let mut flagged = 0;
    for _ in 0..120 {
        let source = generate::decision(&mut rng, 3, &mut 0);
        let program = compile(Text::Inline(source.clone()), Options::default()).unwrap();
        let spans =
            program.warnings.iter().filter(|warning| warning.lint.name() == "unreachable").map(|warning| warning.span);
        let branches: Vec<_> = spans.map(|span| program.sources.text(span)).collect();
        flagged += branches.len();
        for build in builds.iter().filter(|_| !branches.is_empty()) {
            for flag in cc_expr_lang::interpret(&program, &cc_expr_detect::Reader(build)).unwrap().to_texts() {
                assert!(!branches.iter().any(|branch| branch.contains(&flag)), "{source}\n{build} gets {flag}");
            }
        }
    }
    assert!(flagged > 20, "only {flagged} branches were flagged");
}
