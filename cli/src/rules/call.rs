//! One macro call, or one expression given on the command line.

use cc_expr_detect::Env;
use cc_expr_detect::Reader;
use cc_expr_lang::{interpret, Error, Goal, Input, Program, Value};

/// What the script does with the strings of a `cc_args!`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Flags,
    Sources,
    Folders,
    /// They go to the linker, or to some other program.
    Other,
    /// They are kept in a variable: what looks like a flag or a source is taken for one.
    Unknown,
}

/// One expression, ready to run.
pub struct Call {
    /// `build.rs:4: cc_args!`, or a field's name. It is empty for a lone expression.
    pub title: String,
    pub program: Program,
    /// The Rust values, which are the program's first variables.
    pub inputs: Vec<Input>,
    pub usage: Usage,
    /// A `Build` or an `Env` comes first.
    pub has_toolchain: bool,
    /// Rust may keep some builds from it.
    pub is_conditional: bool,
    /// Its failure stops the build; that of a `try_` macro need not.
    pub stops_build: bool,
}

impl Call {
    /// The flags, the settings or the bool that it gives. It takes no Rust value.
    pub fn run(&self, env: &Env) -> Result<Value, Error> {
        let run = |env: &Env| interpret(&self.program, &Reader(env));
        match self.program.goal {
            Goal::Build => {
                Ok(cc_expr_detect::private::settings(env, self.program.is_cpp, &|env| Ok(run(env)?.to_settings()))?
                    .into())
            }
            _ => run(env),
        }
    }

    pub fn of(title: String, program: Program) -> Call {
        let usage = if program.goal == Goal::Build { Usage::Flags } else { Usage::Unknown };
        Call {
            title,
            program,
            inputs: Vec::new(),
            usage,
            has_toolchain: false,
            is_conditional: false,
            stops_build: true,
        }
    }
}
