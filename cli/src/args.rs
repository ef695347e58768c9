//! The command line.

use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};

use cc_expr_detect::{Env, GivenCommand, Overrides};
use cc_expr_lang::{limits, Text};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};

use crate::output::Failure;
use crate::package::Selection;
use crate::rules::{Records, Rules, Wanted};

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
  cargo cc-expr check
  cc-expr cc gcc '{{ gcc >= 10 ? "-fanalyzer" }}' -c main.c

Exit code: 1 for a bad expression or a failed check, 2 for a bad call or if nothing could be checked."#;

const CC_EXAMPLES: &str = r#"Examples:
  cc-expr cc gcc '{{ gcc >= 10 ? "-fanalyzer" }}' -c main.c
  make CC="cc-expr cc gcc""#;

const LD_EXAMPLES: &str = r#"Examples:
  cc-expr ld ld '{{ gnuld || gold ? "--gc-sections" }}' main.o
  make LD="cc-expr ld ld""#;

const WRAPPER_VARIABLES: &str = "Environment:
  CC_EXPR_VERBOSE  1 shows lint warnings and the final command
  CC_EXPR_TARGET   the Rust target for `target.*`, if not the host
  CC_EXPR_TIMEOUT  seconds to wait for a tool's answer";

#[derive(Subcommand)]
pub enum Command {
    /// Run a compiler, with each `{{ EXPR }}` argument replaced by its result
    #[command(after_help = format!("{CC_EXAMPLES}\n\n{WRAPPER_VARIABLES}"))]
    Cc(Wrapped),
    /// Run a linker, with each `{{ EXPR }}` argument replaced by its result
    #[command(after_help = format!("{LD_EXAMPLES}\n\n{WRAPPER_VARIABLES}"))]
    Ld(Wrapped),
    /// Print the arguments that an expression chooses, one a line
    #[command(after_help = r#"Examples:
  cc-expr eval "supported(['-Wshadow', '-Wlogical-op'])" --cc clang
  cc-expr eval "like.msvc ? '/W4' : '-Wall'" --env msvc=19.38 --json
  cc-expr eval --file flags.ccx --target wasm32-wasip1 --features simd
  cc-expr eval --header config.h --target x86_64-pc-windows-gnu"#)]
    Eval(Eval),
    /// Print the compiler and the linker, in the form that `eval --env` takes
    #[command(after_help = r#"Examples:
  cc-expr detect --cc "clang -fuse-ld=lld"
  cc-expr detect --ld ld.gold"#)]
    Detect(Detect),
    /// Show which toolchains and targets get which flags
    #[command(after_help = r#"Examples:
  cc-expr explain "gcc >= 10 ? '-std=c++20'"
  cc-expr explain --file flags.ccx
  cc-expr explain --target aarch64-apple-darwin --features simd"#)]
    Explain(Explain),
    /// Check a crate's rules or its C for many targets, or an expression with each installed compiler
    #[command(after_help = r#"Examples:
  cc-expr check
  cc-expr check --build --each-feature
  cc-expr check --bindings --format github
  cc-expr check --build --deps --write-baseline
  cc-expr check -p codec-sys --target aarch64-unknown-linux-gnu --json
  cc-expr check "gcc ? '-Wthread-safety'"
  cc-expr check --file flags.ccx --cc gcc-12 --cc clang-19"#)]
    Check(Check),
    /// Write compile_commands.json, so that clangd and other tools know how each source is compiled
    #[command(after_help = r#"It runs the crate's build script, as `cargo build` does.

Examples:
  cc-expr compile-commands
  cc-expr compile-commands --features vendored --target x86_64-pc-windows-gnu
  cc-expr compile-commands --workspace --output compile_commands.json"#)]
    CompileCommands(CompileCommands),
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
pub struct Source {
    /// The expression, or `-` to read it from stdin [default: the rules in the crate's build script]
    #[arg(value_name = "EXPR", conflicts_with_all = ["file", "manifest_path", "package", "workspace"])]
    expression: Option<String>,
    /// Read the expression from a file, or from stdin for `-`
    #[arg(long, short, value_name = "FILE", conflicts_with_all = ["manifest_path", "package", "workspace"])]
    file: Option<PathBuf>,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args)]
pub struct Features {
    /// The Cargo features that are on, with commas or spaces between them
    #[arg(long, short = 'F', value_name = "NAMES")]
    features: Vec<String>,
    /// Leave the crate's default features off
    #[arg(long)]
    pub no_default_features: bool,
}

#[derive(Args)]
pub struct Eval {
    #[command(flatten)]
    pub source: Source,
    /// Describe the toolchain and target as text, and run no tool, as in "gcc=12.2.0 target.os=linux"
    #[arg(long, value_name = "TEXT", conflicts_with_all = ["cc", "target"])]
    pub env: Option<String>,
    /// The compiler's command [default: $CC or cc; for a C++ standard, $CXX or c++]
    #[arg(long, value_name = "CMD")]
    pub cc: Option<String>,
    /// The Rust target to choose for [default: the host]
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    #[command(flatten)]
    pub features: Features,
    /// Print the header of this name that `config_header` would write, in place of the settings
    #[arg(long, value_name = "NAME", conflicts_with = "json")]
    pub header: Option<String>,
    /// Print a JSON array of strings; for a crate, an object for each macro call
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct CompileCommands {
    #[command(flatten)]
    pub selection: Selection,
    /// The Rust target to compile for [default: the host]
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    #[command(flatten)]
    pub features: Features,
    /// Turn on every feature
    #[arg(long)]
    pub all_features: bool,
    /// Write one file here [default: compile_commands.json beside each manifest]
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    pub source: Source,
    /// Show only what this Rust target gets
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    #[command(flatten)]
    pub features: Features,
    /// Show only what the builds with this toolchain or target get, as in "gcc=12.2.0"
    #[arg(long, value_name = "TEXT")]
    pub env: Option<String>,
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
#[command(group = ArgGroup::new("compiles").multiple(true))]
pub struct Check {
    #[command(flatten)]
    pub source: Source,
    /// For an expression: a compiler's command; may be repeated [default: all on PATH]
    #[arg(long, value_name = "CMD")]
    pub cc: Vec<String>,
    /// A Rust target to try; may be repeated [default: the crate's, or 26 common ones]
    #[arg(long, value_name = "TRIPLE")]
    pub target: Vec<String>,
    /// Try every platform that rustc has (not Cargo's --all-targets, which means tests and examples)
    #[arg(long, conflicts_with = "target")]
    pub all_targets: bool,
    #[command(flatten)]
    pub features: Features,
    /// Run the crate's build script, and compile its C for each target
    #[arg(long, group = "compiles", conflicts_with_all = ["expression", "file", "cc"])]
    build: bool,
    /// Do as --build, and compare the crate's `extern` declarations, types and constants with its C
    #[arg(long, group = "compiles", conflicts_with_all = ["expression", "file", "cc"])]
    pub bindings: bool,
    /// With --build: check the C of every dependency too
    #[arg(long, requires = "compiles")]
    pub deps: bool,
    /// With --build: try each feature by itself, as cargo-hack does
    #[arg(long, requires = "compiles", conflicts_with = "no_default_features")]
    pub each_feature: bool,
    /// Print the findings as JSON, one object a crate
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// How to print the findings; `github` adds an annotation for each [default: text]
    #[arg(long, value_enum, value_name = "FORMAT")]
    format: Option<Format>,
    /// Record the results beside the manifest, so that later runs fail only on what is new or lost
    #[arg(long, conflicts_with_all = ["expression", "file", "cc"])]
    pub write_baseline: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Github,
}

impl Check {
    pub fn builds(&self) -> bool {
        self.build || self.bindings
    }

    pub fn format(&self) -> Format {
        self.format.unwrap_or(if self.json { Format::Json } else { Format::Text })
    }
}

impl Source {
    /// Those of the expression, or else of each selected crate. There is at least one.
    pub fn rules(&self, records: Records) -> Result<Vec<Rules>, Failure> {
        let text = match (self.expression.as_deref(), &self.file) {
            (None, None) => return Rules::of_packages(&self.selection, Wanted::Rules),
            (Some(name), _) if name.ends_with(".ccx") && Path::new(name).is_file() => {
                return Err(Failure::usage(format!("`{name}` is a file"), format!("write `--file {name}`")));
            }
            (Some(expression), _) if expression != "-" => Text::Inline(expression.to_owned()),
            (_, Some(file)) if file != Path::new("-") => Text::File(file.clone()),
            _ => {
                let mut bytes = Vec::new();
                let read = std::io::stdin().take(limits::FILE_BYTES as u64).read_to_end(&mut bytes);
                read.map_err(|cause| Failure::error(format!("cannot read stdin: {cause}"), ""))?;
                Text::Bytes("stdin".to_owned(), bytes)
            }
        };
        Ok(vec![Rules::of_text(text, records)?])
    }
}

impl Features {
    pub fn named(&self) -> Vec<String> {
        let names = self.features.iter().flat_map(|list| list.split(|c: char| c == ',' || c.is_whitespace()));
        names.filter(|name| !name.is_empty()).map(str::to_owned).collect()
    }

    /// Those that are on, as Cargo would have it.
    pub fn on(&self, rules: &Rules) -> Result<Vec<String>, Failure> {
        rules
            .package
            .as_ref()
            .map_or(Ok(self.named()), |package| package.features_with(&self.named(), !self.no_default_features))
    }

    /// The same, but `None` if no option says anything about them.
    pub fn chosen(&self, rules: &Rules) -> Result<Option<Vec<String>>, Failure> {
        (!self.features.is_empty() || self.no_default_features).then(|| self.on(rules)).transpose()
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
        _ => Err(Failure::usage(format!("{text:?} is not a command"), "name a program, and close each quote")),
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
