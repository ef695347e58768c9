//! The text form of `Env`. Users store it, so a case here may be added to but never changed.

use cc_expr::{evaluate, Env, ErrorKind};
use cc_expr_lang::facts::{PROPERTIES, QUERIES, TOOLS};
use cc_expr_lang::Scalar;
use cc_expr_tests::env;

#[test]
fn values_are_read_as_written() {
    let env =
        env("\u{feff} env.A=x=y\tenv.B='a b'\r\nenv.C=\"it's\" env.D='it''s' env.E= env.F=-DA=\"b\" env.G=C:\\dir\\ ");
    let values = ["A", "B", "C", "D", "E", "F", "G"].map(|name| env.var(name).unwrap().unwrap());
    assert_eq!(values, ["x=y", "a b", "it's", "it's", "", "-DA=\"b\"", "C:\\dir\\"]);
}

#[test]
fn every_fact_can_be_given_read_and_written() {
    let properties = PROPERTIES
        .iter()
        .map(|row| (row.name, if row.kind.scalar == Scalar::Bool { "true" } else { "64" }, row.kind.is_list));
    for (name, value, is_list) in properties.chain(TOOLS.iter().map(|row| (row.name, "1.2.0", false))) {
        let text = format!("{name}={value}");
        let expression = if is_list { name.to_owned() } else { format!("f'{{{name}}}'") };
        assert_eq!(evaluate(&expression, &env(&text)).unwrap(), [value]);
        assert_eq!(env(&text).to_string(), text);
    }
    for row in QUERIES.iter().filter(|row| row.result == Scalar::Bool.one()) {
        let expression = format!("for x in ['a', 'b', 'c'] {{ {}(x) ? x }}", row.name);
        assert_eq!(evaluate(&expression, &env(&format!("{0}=c {0}=a", row.name))).unwrap(), ["a", "c"]);
    }
}

#[test]
fn booleans_follow_from_what_is_given() {
    let all = "like.gnu ? 'gnu'; like.clang ? 'clang'; like.msvc ? 'msvc'; unix ? 'unix'; windows ? 'windows'";
    for (facts, expected) in [
        ("", &[][..]),
        ("tcc=0.9 target.family=wasm target.family=unix", &["gnu", "unix"]),
        ("emcc=3 target.os=macos", &["clang", "unix"]),
        ("clangcl=17 target.os=windows", &["msvc", "windows"]),
        ("icx=2024 like.msvc=true target.os=linux unix=false", &["msvc"]),
    ] {
        assert_eq!(evaluate(all, &env(facts)).unwrap(), expected.to_vec(), "{facts}");
    }
}

#[test]
fn a_given_env_never_looks_at_the_machine() {
    assert_eq!(evaluate("gcc || gnuld || env.PATH || has_header('stdio.h') ? 'found'", &env("")).unwrap(), []);
    assert_eq!(env("").rustc().unwrap_err().kind(), ErrorKind::MissingFact);
}

#[test]
fn mistakes_name_their_remedy() {
    for (text, part) in [
        ("gcc", "has no `=`"),
        ("gcc = 12", "no space around"),
        ("gccc=12", "did you mean `gcc`"),
        ("features=a", "did you mean `feature`"),
        ("gcc=12-win32", "a version such as"),
        ("gcc=1 gcc=2", "given twice"),
        ("cross=yes", "`true` or `false`"),
        ("target.pointer_width=wide", "a whole number"),
        ("env.A='a b", "not closed"),
        ("env.A='a'b", "not closed"),
    ] {
        let error = text.parse::<Env>().unwrap_err().to_string();
        assert!(error.contains(part), "{error}");
    }
}
