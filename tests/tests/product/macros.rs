//! The macros as Rust: their arguments, their types and their hygiene.

#![deny(warnings, clippy::pedantic)]

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cc_expr::{cc_args, cc_cond, try_cc_args, Args, Env, ErrorKind, Version};
use cc_expr_tests::env;

#[test]
fn what_reads_nothing_is_a_constant() {
    const FLAGS: Args = cc_args!("let w = |name| f'-W{name}'; for name in ['all', 'extra'] { 1.10 > 1.9 ? w(name) }");
    const CONDITION: bool = cc_cond!("matches(1.2, '1') && 'a' in ['b']");
    static NONE: Args = cc_args!("[]");
    assert_eq!(FLAGS, ["-Wall", "-Wextra"]);
    assert_eq!((CONDITION, NONE.len(), NONE.is_empty()), (false, 0, true));
}

#[test]
fn args_fit_what_takes_lists() {
    let env = env("gcc=12");
    for args in [cc_args!(env, "gcc ? ['a', 'b']"), cc_args!(env, "gcc ? 'a'; 'b'")] {
        cc::Build::new().flags(&args).files(&args).includes(args.clone());
        assert_eq!(std::process::Command::new("cc").args(&args).get_args().len(), 2);
        assert_eq!(args.iter().rev().collect::<Vec<&str>>(), ["b", "a"]);
        assert_eq!(format!("{args:?}"), r#"["a", "b"]"#);
        assert_eq!(args.into_iter().collect::<Vec<String>>(), ["a", "b"]);
    }
}

#[test]
fn the_toolchain_is_borrowed_and_evaluated_once() {
    fn shareable<T: Send + Sync>(value: T) -> Arc<T> {
        Arc::new(value)
    }
    let mut calls = 0;
    let mut make = || {
        calls += 1;
        env("gcc=12")
    };
    assert!(cc_cond!(make(), "gcc && gcc >= 12"));
    assert_eq!(cc_args!(make(), "'constant'"), ["constant"]);
    assert_eq!(calls, 2);
    let shared: Arc<Env> = shareable(env("lld=19"));
    assert!(cc_cond!(shared, "lld") && cc_cond!(&*shared, "lld"));

    let build = &mut cc::Build::new();
    build.flags(cc_args!(build, "env.CC_EXPR_UNSET ? 'a'"));
    assert!(!cc_cond!(cc::Build::new().cpp(true), "env.CC_EXPR_UNSET"));
}

#[test]
fn rust_values_of_each_type() {
    let (fast, level, ratio, name) = (true, 2_u8, 0.1_f32, String::from("z"));
    let (root, dirs) = (PathBuf::from("a/../b"), vec![Path::new("x"), Path::new("y")]);
    let (libs, oldest, none) = (BTreeSet::from(["m", "c"]), semver::Version::new(1, 2, 3), None::<&Version>);
    let args = cc_args!(
        "fast ? f'-O{level} {ratio} {name} {oldest} {none ?? 0}'; root; root / 'c'; dirs; libs; odd",
        fast: bool, level: int, ratio: float, name: string, root: path, dirs: [path], libs: [string],
        oldest: version, none: version, odd: [string] = (1..4).step_by(2).map(|n| n.to_string()),
    );
    assert_eq!(args, ["-O2 0.1 z 1.2.3 0", "a/../b", "b/c", "x", "y", "c", "m", "1", "3"]);
    assert_eq!((name.len(), root.is_relative(), dirs.len(), libs.len()), (1, true, 2, 2), "all were only borrowed");
}

#[test]
fn rust_values_are_evaluated_once_and_in_order() {
    let mut order = Vec::new();
    let mut note = |value: i32| {
        order.push(value);
        value
    };
    let args = cc_args!("f'{b}{b}'; false ? f'{a}'", a: int = note(1), b: int = note(2));
    assert_eq!((args, order), (cc_args!("'22'"), vec![1, 2]));
}

#[test]
fn rust_values_out_of_range_are_errors() {
    let error = try_cc_args!("f'{n}'", n: int = u64::MAX).unwrap_err().to_string();
    assert!(error.contains("overflow") && error.contains("passed as `n`"), "{error}");
    assert_eq!(try_cc_args!("f'{x}'", x: float = f64::NAN).unwrap_err().kind(), ErrorKind::Value);
    assert_eq!(try_cc_args!("xs", xs: [string] = std::iter::repeat("a")).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(try_cc_args!("s", s: string = "").unwrap_err().kind(), ErrorKind::Value);
}

#[test]
fn a_question_mark_in_a_value_belongs_to_the_caller() {
    fn choose(level: Option<i32>) -> Option<Args> {
        try_cc_args!("f'-O{level}'", level: int = level?).ok()
    }
    assert_eq!((choose(Some(1)), choose(None)), (Some(cc_args!("'-O1'")), None));
}

#[test]
#[allow(dead_code, non_snake_case)]
fn names_in_scope_change_nothing() {
    struct Vec;
    struct String;
    struct Option;
    fn Some() {}
    fn Ok() {}
    macro_rules! wrapped {
        ($toolchain:expr, $text:expr, $name:ident = $value:expr) => {
            cc_args!($toolchain, $text, $name: string = $value)
        };
    }
    let (env, list, budget, v0) = (env("gcc=12 env.A=a"), "l", "b", "v");
    let args =
        wrapped!(env, "gcc >= 9 ? gcc_name; [env.A, env.B ?? 'b'] - ['c']", gcc_name = [list, budget, v0].concat());
    assert_eq!(args, ["lbv", "a", "b"]);
}

#[test]
#[should_panic(expected = "GCC only")]
fn a_failure_stops_the_caller() {
    let _ = cc_args!(env("clang=19"), "gcc ? 'a' : fail('GCC only')");
}
