//! Every command and option of commit 2ed3901. Add to this, and change nothing that is here.

use cc_expr_tests::tools::Toolbox;

use crate::{program, run, run_with_stdin};

#[test]
fn every_command_and_option() {
    let toolbox = Toolbox::default();
    let gcc = toolbox.tool("gcc", &["when -v: answer gcc version 12.2.0", "when  -c : exit 0", "echo"]);
    let ld = toolbox.tool("ld", &["when -v: answer mold 2.1.0", "echo"]);
    let file = toolbox.file("rules.ccx", "gcc ? '-a'");
    let (file, [gcc_command, ld_command]) = (file.to_str().unwrap(), [&gcc, &ld].map(|tool| format!("'{tool}'")));
    let arm = "aarch64-unknown-linux-gnu";

    run(&["eval", "gcc ? '-a'", "--cc", &gcc_command]).prints("-a\n");
    run(&["eval", "--file", file, "--env", "gcc=12", "--json"]).prints("[\"-a\"]\n");
    run(&["eval", "-f", file, "--env", "clang=19"]).prints("");
    run(&["eval", "feature('b') ? target.arch", "--target", arm, "--features", "a,b"]).prints("aarch64\n");
    run_with_stdin(&mut program(&["eval", "-"]), b"'-a'").prints("-a\n");
    run_with_stdin(&mut program(&["eval", "--file", "-"]), b"'-a'").prints("-a\n");
    assert!(run(&["detect", "--cc", &gcc_command]).stdout.starts_with("gcc=12.2.0"));
    run(&["detect", "--ld", &ld_command]).prints("mold=2.1.0\n");
    assert!(run(&["explain", "--file", file]).says(0, "").stdout.starts_with("When "));

    let checked = run(&[
        "check",
        "feature('a') && target.arch == 'aarch64' ? '-O2'",
        "--cc",
        &gcc_command,
        "--target",
        arm,
        "--features",
        "a",
    ]);
    assert!(checked.says(0, "").stdout.starts_with("ok   ") && checked.stdout.ends_with("-O2\n"), "{checked:?}");
    run(&["check", "--file", file, "--cc", "no-such-cc", "--cc", &gcc_command]).says(1, "fail with 1 compiler");

    run(&["cc", &gcc, "{{ gcc ? '-a' }}", "x"]).prints("-a|x|");
    run(&["ld", &ld, "{{ mold ? '-a' }}"]).prints("-a|");
    let variables = [("CC_EXPR_VERBOSE", "1"), ("CC_EXPR_TARGET", arm), ("CC_EXPR_TIMEOUT", "90")];
    let verbose = run_with_stdin(program(&["cc", &gcc, "{{ target.arch }}"]).envs(variables), b"");
    assert_eq!(verbose.says(0, "aarch64").stdout, "aarch64|");
}
