//! The command line.

use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};

use cc_expr_env::{Env, GivenCommand, Overrides};
use cc_expr_lang::{limits, Goal, Program, Text};
use clap::{Args, Parser, Subcommand};

use crate::output::{self, Failure};

/// Choose C and C++ flags by compiler, linker and target.
#[derive(Parser)]
#[command(name = "cc-expr", version, max_term_width = 100, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

const EXAMPLES: &str = r#"Examples:
  cc-expr eval "gcc >= 10 ? '-std=c++20'"
  cc-expr explain --file flags.ccx
  cc-expr check "gcc ? '-Wthread-safety'"
  cc-expr cc gcc '{{ gcc >= 10 ? "-fanalyzer" }}' -c main.c

Exit code: 1 for a bad expression or a failed check, 2 for a bad call."#;

const WRAPPER_HELP: &str = r#"Examples:
  cc-expr cc gcc '{{ gcc >= 10 ? "-fanalyzer" }}' -c main.c
  cc-expr ld ld '{{ gnuld || gold ? "--gc-sections" }}' main.o
  make CC="cc-expr cc gcc"

Environment:
  CC_EXPR_VERBOSE  1 shows lint warnings and the final command
  CC_EXPR_TARGET   the Rust target for `target.*`, if not the host
  CC_EXPR_TIMEOUT  seconds to wait for a tool's answer"#;

#[derive(Subcommand)]
pub enum Command {
    /// Run a compiler, with each `{{ EXPR }}` argument replaced by its result
    #[command(after_help = WRAPPER_HELP)]
    Cc(Wrapped),
    /// Run a linker, with each `{{ EXPR }}` argument replaced by its result
    #[command(after_help = WRAPPER_HELP)]
    Ld(Wrapped),
    /// Print the arguments that an expression chooses, one a line
    #[command(after_help = r#"Examples:
  cc-expr eval "supported(['-Wshadow', '-Wlogical-op'])" --cc clang
  cc-expr eval "like.msvc ? '/W4' : '-Wall'" --env msvc=19.38 --json
  cc-expr eval --file flags.ccx --target wasm32-wasip1 --features simd"#)]
    Eval(Eval),
    /// Print the compiler and the linker, in the form that `eval --env` takes
    #[command(after_help = r#"Examples:
  cc-expr detect --cc "clang -fuse-ld=lld"
  cc-expr detect --ld ld.gold"#)]
    Detect(Detect),
    /// Show which toolchains and targets get which flags
    #[command(after_help = r#"Examples:
  cc-expr explain "gcc >= 10 ? '-std=c++20'"
  cc-expr explain --file flags.ccx"#)]
    Explain(Source),
    /// Report errors and warnings, then ask each compiler about the flags chosen for it
    #[command(after_help = r#"Examples:
  cc-expr check "gcc ? '-Wthread-safety'"
  cc-expr check --file flags.ccx --cc gcc-12 --cc clang-19"#)]
    Check(Check),
}

/// Only for the help and for usage errors: a complete call never reaches the parser.
#[derive(Args)]
pub struct Wrapped {
    /// The program to run
    tool: OsString,
    /// Its arguments; all but expressions pass unchanged
    #[arg(value_name = "ARG")]
    arguments: Vec<OsString>,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Source {
    /// The expression, or `-` to read it from stdin
    #[arg(value_name = "EXPR")]
    expression: Option<String>,
    /// Read the expression from a file, or from stdin for `-`
    #[arg(long, short, value_name = "FILE")]
    file: Option<PathBuf>,
}

#[derive(Args)]
pub struct Build {
    /// The Rust target to choose for [default: the host]
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// The Cargo features that are on, with commas or spaces between them
    #[arg(long, short = 'F', value_name = "NAMES")]
    features: Vec<String>,
}

#[derive(Args)]
pub struct Eval {
    #[command(flatten)]
    pub source: Source,
    /// Use these facts and ask no tool, as in "gcc=12.2.0 target.os=linux"
    #[arg(long, value_name = "TEXT", conflicts_with_all = ["cc", "target"])]
    pub env: Option<String>,
    /// The compiler's command [default: $CC or cc; for a C++ standard, $CXX or c++]
    #[arg(long, value_name = "CMD")]
    pub cc: Option<String>,
    #[command(flatten)]
    pub build: Build,
    /// Print a JSON array of strings
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Detect {
    /// The compiler's command [default: $CC or cc]
    #[arg(long, value_name = "CMD", conflicts_with = "ld")]
    pub cc: Option<String>,
    /// A linker's command
    #[arg(long, value_name = "CMD")]
    pub ld: Option<String>,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub source: Source,
    /// A compiler's command; may be repeated [default: every compiler on PATH]
    #[arg(long, value_name = "CMD")]
    pub cc: Vec<String>,
    #[command(flatten)]
    pub build: Build,
}

impl Source {
    /// Compiles the expression and prints its warnings.
    pub fn compile(&self) -> Result<Program, Failure> {
        let text = match (self.expression.as_deref(), &self.file) {
            (Some(name), _) if name.ends_with(".ccx") && Path::new(name).is_file() => {
                return Err(Failure::Usage(format!("`{name}` is a file\nhelp: write `--file {name}`")));
            }
            (Some(expression), _) if expression != "-" => Text::Inline(expression.to_owned()),
            (_, Some(file)) if file != Path::new("-") => Text::File(file.clone()),
            _ => {
                let mut bytes = Vec::new();
                let read = std::io::stdin().take(limits::FILE_BYTES as u64).read_to_end(&mut bytes);
                read.map_err(|cause| Failure::error(format!("cannot read stdin: {cause}")))?;
                Text::Bytes("stdin".to_owned(), bytes)
            }
        };
        let program = cc_expr_lang::compile(
            text,
            cc_expr_lang::Options {
                goal: Goal::FlagsOrBuild,
                lints: Some(cc_expr_lang::lint::REFERENCE),
                ..Default::default()
            },
        )?;
        program.warnings.iter().for_each(output::warning);
        Ok(program)
    }
}

impl Build {
    pub fn features(&self) -> Vec<String> {
        let names = self.features.iter().flat_map(|list| list.split(|c: char| c == ',' || c.is_whitespace()));
        names.filter(|name| !name.is_empty()).map(str::to_owned).collect()
    }

    pub fn overrides(&self, program: &Program) -> Overrides {
        Overrides { target: self.target.clone(), features: self.features(), package_dir: None, is_cpp: program.is_cpp }
    }
}

/// Splits a command as a shell would, but expands nothing. The path of a program needs no quotes.
pub fn command(text: &str) -> Result<GivenCommand, Failure> {
    let given = |words| Ok(GivenCommand { words, program_length: None });
    if Path::new(text).is_file() {
        return given(vec![text.into()]);
    }
    let escaped = if cfg!(windows) { text.replace('\\', "\\\\") } else { text.to_owned() };
    match shlex::split(&escaped) {
        Some(words) if !words.is_empty() => given(words.into_iter().map(OsString::from).collect()),
        _ => Err(Failure::Usage(format!("{text:?} is not a command\nhelp: name a program, and close each quote"))),
    }
}

/// The compiler that was given, or else the usual one.
pub fn compiler(given: Option<&str>, overrides: Overrides) -> Result<Env, Failure> {
    let (variable, usual) = if overrides.is_cpp { ("CXX", "c++") } else { ("CC", "cc") };
    if let (None, Some(target)) = (given, &overrides.target) {
        // The `cc` crate knows the cross compilers' names.
        let mut build = cc::Build::new();
        build.target(target).cpp(overrides.is_cpp);
        return Ok(overrides.build(build));
    }
    let from_variable = std::env::var(variable).ok().filter(|command| !command.trim().is_empty());
    Ok(overrides.compiler(command(given.or(from_variable.as_deref()).unwrap_or(usual))?))
}
