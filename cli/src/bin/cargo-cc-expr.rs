fn main() -> std::process::ExitCode {
    // Cargo gives a subcommand its own name first.
    let mut arguments = std::env::args_os().skip(1).peekable();
    arguments.next_if(|first| first == "cc-expr");
    cc_expr_cli::main("cargo cc-expr", arguments.collect())
}
