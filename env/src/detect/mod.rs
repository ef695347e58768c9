//! Finding the facts of the real build.

mod arguments;
mod banner;
mod build;
mod identify;
pub mod rustc;
mod settings;

use std::ffi::OsString;
use std::sync::{Arc, OnceLock};

use cc_expr_lang::facts::{tool_row, Family, Query, Setting};

pub use arguments::{choosing_arguments, confined};
pub use banner::Found;

use crate::facts::Table;
use crate::memo::Memo;
use crate::probe::{self, Prober};
use crate::process::Invocation;
use crate::{cargo, Env, Error, ErrorKind, Tool, Version};

const RUSTC_LINKER_HELP: &str =
    "this is how rustc links: check `linker` and `rustflags` in Cargo's configuration, and \
     `RUSTFLAGS`; if it is only slow, raise `CC_EXPR_TIMEOUT`";

/// Where the tools come from.
pub enum Source {
    Build(Box<cc::Build>),
    Compiler(Invocation),
    Linker(Invocation),
}

/// What Cargo would say, for the `cc-expr` program. It prints no directive, even when a build script runs it.
#[derive(Clone, Default)]
pub struct Standalone {
    /// `None` for the host.
    pub target: Option<String>,
    /// The features that are on.
    pub features: Vec<String>,
    /// Probes are in C++, whatever the compiler is called.
    pub is_cpp: bool,
}

impl Standalone {
    /// As [`Env::for_compiler`].
    #[inline]
    pub fn compiler(self, command: Vec<OsString>) -> Env {
        self.env(Source::Compiler(Invocation { words: command, env: Vec::new() }))
    }

    /// As [`Env::for_linker`].
    #[inline]
    pub fn linker(self, command: Vec<OsString>) -> Env {
        self.env(Source::Linker(Invocation { words: command, env: Vec::new() }))
    }

    /// As [`Env::for_build`].
    #[inline]
    pub fn build(self, build: cc::Build) -> Env {
        self.env(Source::Build(Box::new(build)))
    }

    fn env(self, source: Source) -> Env {
        Env::live(Machine { standalone: self, talks_to_cargo: false, ..Machine::new(source) })
    }
}

/// The answers that took a process to find, by command line.
pub struct Memory {
    tools: Memo<Option<Found>>,
    /// Each a list of lines or words.
    pub texts: Memo<Vec<String>>,
    pub verdicts: Memo<bool>,
}

impl Memory {
    fn new() -> Arc<Memory> {
        Arc::new(Memory { tools: Memo::new(), texts: Memo::new(), verdicts: Memo::new() })
    }
}

pub struct Machine {
    source: Source,
    standalone: Standalone,
    talks_to_cargo: bool,
    memory: Arc<Memory>,
    target: OnceLock<Result<Table, Error>>,
    package: OnceLock<Result<Table, Error>>,
    prober: OnceLock<Result<Prober, Error>>,
}

impl Machine {
    pub fn new(source: Source) -> Self {
        // Each macro call on a `Build` makes an `Env` of its own, and they must not each ask again.
        static SHARED: OnceLock<Arc<Memory>> = OnceLock::new();
        let memory =
            if matches!(source, Source::Build(_)) { SHARED.get_or_init(Memory::new).clone() } else { Memory::new() };
        Machine {
            source,
            standalone: Standalone::default(),
            talks_to_cargo: cargo::is_build_script(),
            memory,
            target: OnceLock::new(),
            package: OnceLock::new(),
            prober: OnceLock::new(),
        }
    }

    pub fn warn(&self, text: &str) {
        if self.talks_to_cargo {
            cargo::warn(text);
        } else {
            eprintln!("warning: {text}");
        }
    }

    /// The compiler with its launcher and the arguments that are part of its name.
    fn compiler_command(&self) -> Result<Option<Invocation>, Error> {
        match &self.source {
            Source::Build(build) => build::launcher(build, self).map(Some),
            Source::Compiler(command) => Ok(Some(command.clone())),
            Source::Linker(_) => Ok(None),
        }
    }

    pub fn compiler(&self) -> Result<Option<Found>, Error> {
        let Some(command) = self.compiler_command()? else { return Ok(None) };
        self.memory.tools.get(&format!("compiler {}", command.key()), &mut || identify::compiler(&command, self))
    }

    fn is_linked_by_rustc(&self) -> bool {
        self.talks_to_cargo && matches!(self.source, Source::Build(_))
    }

    pub fn linker(&self) -> Result<Option<Found>, Error> {
        let (command, is_driver) = match &self.source {
            _ if self.is_linked_by_rustc() => {
                let link = rustc::Link::find(&self.memory)?;
                (link.command, link.is_driver)
            }
            Source::Build(_) => (self.prober()?.command.clone(), true),
            Source::Compiler(command) => (command.clone(), true),
            Source::Linker(command) => (command.clone(), false),
        };
        let identify = if is_driver { identify::linker_of_driver } else { identify::linker };
        let found = self.memory.tools.get(&format!("linker {}", command.key()), &mut || identify(&command, self));
        match found {
            Err(error) if self.is_linked_by_rustc() => Err(error.help(RUSTC_LINKER_HELP)),
            other => other,
        }
    }

    /// `None` where there is no compiler.
    pub fn family(&self) -> Result<Option<Family>, Error> {
        let families = self.compiler()?.map_or(&[][..], |(tool, _)| tool_row(tool).families);
        Ok(Some(match (&self.source, families) {
            (Source::Linker(_), _) => return Ok(None),
            (_, [only]) => *only,
            (Source::Build(_), _) => self.prober()?.family,
            (Source::Compiler(command), _) if arguments::is_cl_style(command) => Family::Msvc,
            (Source::Compiler(_), _) => families.first().copied().unwrap_or(Family::Gnu),
        }))
    }

    pub fn prober(&self) -> Result<&Prober, Error> {
        let prober = self.prober.get_or_init(|| {
            let tool: Option<Tool> = self.compiler()?.map(|(tool, _)| tool);
            let (command, family, is_cpp) = match &self.source {
                Source::Build(build) => build::full_command(build, tool, self)?,
                Source::Compiler(command) => (
                    command.clone(),
                    self.family()?.unwrap_or(Family::Gnu),
                    self.standalone.is_cpp || arguments::is_cpp(command),
                ),
                Source::Linker(command) => {
                    return Err(Error::new(
                        ErrorKind::MissingFact,
                        &format!("`{command}` is a linker, and compiles nothing"),
                    )
                    .help("only `linker_supports` can probe it; give a compiler for the other probes"))
                }
            };
            Ok(Prober::new(command, tool, family, is_cpp, self.memory.clone()))
        });
        prober.as_ref().map_err(Error::clone)
    }

    /// `arguments` is not empty.
    pub fn holds(&self, query: Query, arguments: &[&str]) -> Result<bool, Error> {
        match (query, &self.source) {
            (Query::Feature, _) => Ok(settings::has_feature(arguments[0], &self.standalone)),
            (Query::HasHeader, _) => self.prober()?.has_header(arguments[0]),
            (Query::Compiles, _) => self.prober()?.compiles(arguments[0]),
            (Query::LinkerSupports, _) if self.is_linked_by_rustc() => {
                probe::rustc_links_with(arguments, self.linker()?.map(|(tool, _)| tool), &self.memory)
            }
            (Query::LinkerSupports, Source::Linker(command)) => probe::linker_takes(command, arguments, &self.memory),
            (Query::LinkerSupports, _) => self.prober()?.links_with(arguments),
            (Query::Supports | Query::Supported | Query::FirstSupported, _) => self.prober()?.supports(arguments),
        }
    }

    /// The table that holds `setting`. Outside Cargo, only the target's takes a process.
    pub fn table(&self, setting: Setting) -> Result<&Table, Error> {
        let is_about_package =
            matches!(setting, Setting::ProfileDebug | Setting::ProfileOptLevel | Setting::PackageDir | Setting::OutDir);
        let slot = if is_about_package { &self.package } else { &self.target };
        let find = || {
            if is_about_package {
                Ok(settings::package())
            } else {
                settings::target(&self.standalone, &self.memory)
            }
        };
        slot.get_or_init(find).as_ref().map_err(Error::clone)
    }

    pub fn rustc_version(&self) -> Result<Version, Error> {
        rustc::version(&self.memory)
    }

    pub fn variable(&self, name: &str) -> Result<Option<String>, Error> {
        let mut value = self.memory.texts.get(&format!("variable {name}"), &mut || {
            if self.talks_to_cargo {
                cargo::watch_variable(name)?;
            }
            match std::env::var(name) {
                Ok(value) => Ok(vec![value]),
                Err(std::env::VarError::NotPresent) => Ok(Vec::new()),
                Err(_) => Err(Error::new(ErrorKind::Value, &format!("`env.{name}` is not UTF-8"))
                    .help("change it, or read it in Rust with `std::env::var_os`")),
            }
        })?;
        Ok(value.pop())
    }
}
