//! What the generated code looks like.

use cc_expr_lang::{compile, Options, Text};

use crate::plan::Quoter;

fn expansion(expression: &str) -> String {
    let program = compile(Text::Inline(expression.to_owned()), Options::default()).unwrap();
    let code = Quoter::new(&quote::format_ident!("cc_expr"), false, false).program(&program, "");
    packed(&code.to_string()).replace("cc_expr::", "").replace("__private::", "")
}

fn packed(code: &str) -> String {
    code.split_whitespace().collect()
}

#[track_caller]
fn expands_to(expression: &str, expected: &str) {
    assert_eq!(expansion(expression), packed(expected));
}

#[test]
fn the_first_example_is_one_comparison_and_two_static_slices() {
    expands_to(
        "gcc >= 10 ? '-std=c++20'",
        r#"
            if ops::compare(or_stop(compiler_version(env, Tool::Gcc)), &[10]).is_ge() {
                constant(&["-std=c++20"])
            } else {
                constant(&[])
            }"#,
    );
}

#[test]
fn functions_records_tuples_and_known_loops_leave_nothing() {
    expands_to(
        "let define = |(name, value)| f'-D{upper(name)}={value}'
         let base = {a: 1, b: 2}
         1 < 2 && unix ? for field in {..base, b: 2 * 3} { define(field) }",
        r#"
            if or_stop(env.unix()) { constant(&["-DA=1", "-DB=6"]) } else { constant(&[]) }"#,
    );
}

#[test]
fn a_value_used_twice_is_computed_once() {
    assert_eq!(expansion("let ok = supports('-a'); ok ? 'a'; ok ? 'b'").matches("env.supports").count(), 1);
    let list = format!("let big = [{}];", "'-some-flag',".repeat(100));
    assert_eq!(expansion(&format!("{list} gcc ? big; clang ? big")).matches("\"-some-flag\"").count(), 100);
}

#[test]
fn code_grows_in_line_with_the_input() {
    for (start, step) in [("[gcc ? 'a']", "x + x"), ("[f'{gcc}']", "x + x"), ("f'{gcc}'", "lld ? x : x + x")] {
        let size =
            |steps: usize| expansion(&format!("let x = {start}; {} x", format!("let x = {step};").repeat(steps))).len();
        assert!(size(40) < 3 * size(20), "{step}: {} and then {}", size(20), size(40));
    }
}
