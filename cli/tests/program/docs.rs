//! Each `$ cc-expr ...` in the manual prints what the manual shows.

use cc_expr_tests::tools::Toolbox;

use crate::{program, run_with_stdin};

fn check_blocks(language: &str) {
    let page = std::fs::read_to_string(cc_expr_tests::checkout().join("docs/command-line.md")).unwrap();
    let fence = format!("```{language}\n");
    let blocks = page.split(&fence).skip(1).map(|rest| rest.split("```").next().unwrap());
    let calls: Vec<_> = blocks.flat_map(|block| block.split("$ ").skip(1)).collect();
    assert!(!calls.is_empty());
    // Windows has no program of that name.
    let toolbox = Toolbox::default();
    let echo = toolbox.tool("echo", &["echo-line"]);
    for call in calls {
        let (command, shown) = call.split_once('\n').unwrap();
        let words = shlex::split(command).unwrap();
        let words = Vec::from_iter(words.iter().map(|word| if word == "echo" { &echo } else { word }.as_str()));
        assert_eq!(words[0], "cc-expr");
        let outcome = run_with_stdin(&mut program(&words[1..]), b"");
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
