//! Asking the `cc` crate what a `Build` would run.

use std::ffi::OsString;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use cc_expr_core::compiler_args::{program_name, Argument, Dialect};
use cc_expr_core::facts::Family;

use crate::cargo::{Audience, Hold};
use crate::language::Language;
use crate::process::{time_limit, Variables, RAISE_LIMIT};
use crate::tool_command::ToolCommand;
use crate::{Error, ErrorKind};

/// Added to a copy of the `Build`, to see where `cc` puts the next flag.
const MARKER: &str = "-DCC_EXPR_NEXT_FLAG";

/// What `cc` would run.
#[derive(Clone)]
pub struct Compile {
    /// The compiler with its launcher, and the arguments within `CC`.
    compiler: Vec<OsString>,
    /// What stands before a flag that is added now.
    earlier: Vec<OsString>,
    /// What stands after it: the defines, and `CFLAGS`.
    later: Vec<OsString>,
    variables: Variables,
    /// The family that `cc` writes flags for.
    pub family: Family,
    pub is_clang_cl: bool,
}

impl Compile {
    /// The compiler with none of the build's flags, which change from one macro call to the next.
    pub fn bare(&self) -> ToolCommand {
        ToolCommand::read(&self.compiler, Dialect::of(self.family), self.variables.clone())
    }

    /// The command up to where the next flag goes.
    #[inline]
    pub fn so_far(&self) -> ToolCommand {
        let mut words = self.compiler.clone();
        words.extend_from_slice(&self.earlier);
        ToolCommand::read(&words, Dialect::of(self.family), self.variables.clone())
    }

    /// The arguments after that place. `so_far` is what [`Compile::so_far`] gave.
    #[inline]
    pub fn later(&self, so_far: &ToolCommand) -> Vec<Argument> {
        so_far.read_words(&self.later)
    }
}

/// In a build script `cc` prints what it would for the real compile, and keeps what it learns for that compile.
///
/// Outside one it needs settings that Cargo would give; `host` supplies the triple for them.
pub fn ask(build: &cc::Build, audience: Audience, host: &dyn Fn() -> Result<String, Error>) -> Result<Compile, Error> {
    let mut build = build.clone();
    build.flag(MARKER);
    if audience == Audience::Terminal {
        build.cargo_metadata(false).cargo_warnings(false);
    } else if Hold::is_repeat(&|| is_on(&build, cc::Build::cpp).unwrap_or(false)) {
        build.cargo_metadata(false);
    }
    let mut answer = get_compiler(&build)?;
    // `Build` does not tell what it has been given, so each setting is supplied only if the ones before were not enough.
    if answer.is_err() {
        answer = get_compiler(build.opt_level(0))?;
    }
    if answer.is_err() && audience == Audience::Terminal {
        answer = get_compiler(build.host(&host()?))?;
    }
    if answer.is_err() && audience == Audience::Terminal {
        answer = get_compiler(build.target(&host()?))?;
    }
    match answer {
        Ok(tool) => Ok(describe(&tool)),
        Err(cause) => Err(Error::new(ErrorKind::Tool, &format!("the `cc` crate finds no compiler: {cause}"))
            .help("name one in `CC` or `CXX`")),
    }
}

/// `cc` runs the compiler with no time limit, so it is asked on a thread that can be left behind.
fn get_compiler(build: &cc::Build) -> Result<Result<cc::Tool, cc::Error>, Error> {
    let (limit, started) = (time_limit()?, Instant::now());
    let slot = Arc::new(Mutex::new(None));
    let (build, filled, waiter) = (build.clone(), slot.clone(), std::thread::current());
    let work = move || {
        let answer = build.try_get_compiler();
        *filled.lock().unwrap_or_else(PoisonError::into_inner) = Some(answer);
        waiter.unpark();
    };
    let thread = cc_expr_core::thread::spawn(2 << 20, Box::new(work))?;
    while started.elapsed() < limit {
        let has_ended = Arc::strong_count(&slot) == 1;
        if let Some(answer) = slot.lock().unwrap_or_else(PoisonError::into_inner).take() {
            return Ok(answer);
        }
        if has_ended {
            thread.join();
            break;
        }
        std::thread::park_timeout(std::time::Duration::from_millis(50));
    }
    let message = format!(
        "the compiler that the `cc` crate runs did not answer it in {} seconds, and may still be running",
        limit.as_secs_f64()
    );
    Err(Error::new(ErrorKind::Tool, &message).help(&format!("check `CC` and `CXX`; {RAISE_LIMIT}")))
}

fn describe(tool: &cc::Tool) -> Compile {
    let command = tool.to_command();
    let mut compiler = vec![command.get_program().to_owned()];
    for argument in command.get_args() {
        compiler.push(argument.to_owned());
    }
    let flags = compiler.split_off(compiler.len() - tool.args().len());
    // `cmd /c emcc.bat` comes partly as flags.
    let script_words = if program_name(&tool.path().into()) == "cmd" { 2 } else { 0 };
    let (mut earlier, mut later, mut is_later, mut is_for_macos) = (Vec::new(), Vec::new(), false, false);
    for (index, flag) in flags.iter().enumerate() {
        let text = flag.to_string_lossy();
        is_for_macos |= text.starts_with("-mmacosx-version-min") || text.contains("-apple-macos");
        match &*text {
            MARKER => is_later = true,
            _ if index < script_words || text.starts_with("--driver-mode=") => compiler.push(flag.clone()),
            _ if is_later => later.push(flag.clone()),
            _ => earlier.push(flag.clone()),
        }
    }
    let mut variables = Variables::of(command);
    // `cc` does this only as it compiles, so the command that it shows lacks it.
    if cfg!(target_os = "macos") && is_for_macos {
        variables.remove("IPHONEOS_DEPLOYMENT_TARGET");
    }
    let family = match (tool.is_like_msvc(), tool.is_like_clang()) {
        (true, _) => Family::Msvc,
        (_, true) => Family::Clang,
        _ => Family::Gnu,
    };
    Compile { compiler, earlier, later, variables, family, is_clang_cl: tool.is_like_clang_cl() }
}

/// Whether one of the switches of a `Build` is on. `set` is its setter, such as `Build::cpp`.
///
/// `Build` has no getters, but its `Debug` text shows every field: a switch is on if turning it off changes that text.
#[inline]
pub fn is_on(build: &cc::Build, set: fn(&mut cc::Build, bool) -> &mut cc::Build) -> Result<bool, Error> {
    let changes = |build: &cc::Build| {
        let before = format!("{build:?}");
        let after = format!("{:?}", set(&mut build.clone(), false));
        // The text also shows a cache that clones share, which another thread may be filling.
        (before == format!("{build:?}")).then_some(before != after)
    };
    if changes(&cc::Build::new()) == Some(false) && changes(set(&mut cc::Build::new(), true)) == Some(true) {
        for _ in 0..1000 {
            if let Some(is_on) = changes(build) {
                return Ok(is_on);
            }
        }
    }
    Err(Error::new(ErrorKind::Tool, "cannot tell the language of a `Build` with this release of the `cc` crate")
        .help("update `cc-expr`, or pin `cc` to an earlier release"))
}

/// What a `Build` compiles its `.c` files as.
#[inline]
pub fn language_of(build: &cc::Build) -> Result<Language, Error> {
    Ok(match (is_on(build, cc::Build::cuda)?, is_on(build, cc::Build::cpp)?) {
        (true, _) => Language::Cuda,
        (_, true) => Language::Cpp,
        _ => Language::C,
    })
}

/// Whether a `Build` lets lines be printed that tell Cargo when to run the script again.
#[inline]
pub fn tells_cargo(build: &cc::Build) -> bool {
    let is_off = |set| is_on(build, set).unwrap_or(false);
    !is_off(|build, is_off| build.cargo_metadata(!is_off))
        && !is_off(|build, is_off| build.emit_rerun_if_env_changed(!is_off))
}

/// Whether a `Build` lets a compiler's warnings be shown.
#[inline]
pub fn shows_warnings(build: &cc::Build) -> bool {
    !is_on(build, |build, is_off| build.cargo_warnings(!is_off)).unwrap_or(false)
}
