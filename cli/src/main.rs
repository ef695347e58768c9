fn main() -> std::process::ExitCode {
    cc_expr_cli::main("cc-expr", std::env::args_os().skip(1).collect())
}
