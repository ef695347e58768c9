//! Each `$ cc-expr ...` in the manual prints what the manual shows.

use std::path::Path;
use std::process::Command;

use crate::{run_with_stdin, PROGRAM};

fn check_blocks(language: &str) {
    let page = std::fs::read_to_string(cc_expr_tests::checkout().join("docs/command-line.md")).unwrap();
    let path = format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let fence = format!("```{language}\n");
    let blocks = page.split(&fence).skip(1).map(|rest| rest.split("```").next().unwrap());
    let calls: Vec<_> = blocks.flat_map(|block| block.split("$ ").skip(1)).collect();
    assert!(!calls.is_empty());
    for call in calls {
        let (command, shown) = call.split_once('\n').unwrap();
        let outcome = run_with_stdin(Command::new("sh").args(["-c", command]).env("PATH", &path), b"");
        assert_eq!(outcome.stdout + &outcome.stderr, shown, "{command}");
    }
}

#[test]
fn those_that_need_no_tool() {
    check_blocks("console");
}

#[test]
#[ignore = "needs gcc-12 and clang-19 as Debian 12 has them"]
fn those_that_ask_real_compilers() {
    check_blocks("shell-session");
}
