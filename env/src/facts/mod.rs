//! The facts that an expression reads.

mod accessors;
mod reader;
mod table;
mod text;

use std::ffi::OsStr;
use std::sync::{Arc, OnceLock};

pub use reader::Reader;
pub(crate) use table::Table;

use crate::detect::{Machine, Source};
use crate::process::Invocation;
use crate::{cargo, Error, Tool, Version};

/// The facts about a build: its compiler, linker, target, features and variables.
///
/// One made by [`for_build`](Env::for_build), [`for_compiler`](Env::for_compiler) or [`for_linker`](Env::for_linker)
/// finds each fact when it is first read, and once. Clones share what was found, and threads may share one.
///
/// ```
/// use cc_expr::Env;
///
/// let env = Env::for_compiler(["cc"]);
/// # if cfg!(unix) {
/// if let Some((tool, version)) = env.compiler()? {
///     println!("{tool} {version} takes -Wshadow: {}", env.supports(&["-Wshadow"])?);
/// }
/// # }
/// # Ok::<(), cc_expr::Error>(())
/// ```
///
/// # The text form
///
/// One parsed from text never looks at the machine, so rules can be tested for tools that are not installed. The text
/// is `name=value` pairs. A value with white space goes in quotes, and a list repeats its name.
///
/// ```
/// use cc_expr::{Env, Tool, Version};
///
/// let env: Env = "msvc=19.38 target.os=windows feature=simd feature=std env.DIR='C:\\Program Files'".parse()?;
/// assert_eq!(env.version(Tool::Msvc)?, Some(&Version::new(&[19, 38])));
/// assert!(env.like_msvc()? && env.windows()? && env.feature("simd")?);
/// assert_eq!(env.var("DIR")?.as_deref(), Some("C:\\Program Files"));
/// assert!(env.target_arch().is_err());
/// # Ok::<(), cc_expr::Error>(())
/// ```
///
/// Tools and variables that are not given are nil, lists are empty and booleans false; reading any other missing fact is
/// an error. `Display` writes the same form: all that was given, or the tools that have been found so far.
#[derive(Clone)]
pub struct Env(Arc<Facts>);

type Tools = Result<Vec<(Tool, Version)>, Error>;

struct Facts {
    compilers: OnceLock<Tools>,
    linkers: OnceLock<Tools>,
    rustc: OnceLock<Result<Version, Error>>,
    origin: Origin,
}

enum Origin {
    Given(Table),
    Live(Box<Machine>),
}

impl Env {
    /// The compiler that `build` would run, with its flags and language as they are now.
    ///
    /// In a build script, the linker is the one that rustc will run, since `cc` only makes an archive.
    ///
    /// ```no_run
    /// let env = cc_expr::Env::for_build(cc::Build::new().cpp(true));
    /// let has_span = env.has_header("span")?;
    /// # Ok::<(), cc_expr::Error>(())
    /// ```
    pub fn for_build(build: &cc::Build) -> Env {
        Env::live(Machine::new(Source::Build(Box::new(build.clone()))))
    }

    /// The compiler that `command` runs, and the linker that it would use. No shell is involved.
    ///
    /// Probes are in C++ if a program's name holds `++` or an argument names C++, and otherwise in C.
    ///
    /// ```
    /// let env = cc_expr::Env::for_compiler(["ccache", "clang-19", "-fuse-ld=lld"]);
    /// ```
    pub fn for_compiler(command: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Env {
        Env::live(Machine::new(Source::Compiler(Invocation::of(command))))
    }

    /// The linker that `command` runs. Every compiler's name is nil.
    ///
    /// ```
    /// let env = cc_expr::Env::for_linker(["ld.gold"]);
    /// ```
    pub fn for_linker(command: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Env {
        Env::live(Machine::new(Source::Linker(Invocation::of(command))))
    }

    pub(crate) fn live(machine: Machine) -> Env {
        let origin = Origin::Live(Box::new(machine));
        Env(Arc::new(Facts { compilers: OnceLock::new(), linkers: OnceLock::new(), rustc: OnceLock::new(), origin }))
    }

    #[inline]
    fn tools(&self, linkers: bool) -> Result<&[(Tool, Version)], Error> {
        match if linkers { self.0.linkers.get() } else { self.0.compilers.get() } {
            Some(Ok(tools)) => Ok(tools),
            _ => self.find_tools(linkers),
        }
    }

    #[cold]
    fn find_tools(&self, linkers: bool) -> Result<&[(Tool, Version)], Error> {
        let slot = if linkers { &self.0.linkers } else { &self.0.compilers };
        let found = slot.get_or_init(|| match &self.0.origin {
            Origin::Given(table) => Ok(table.tools(linkers)),
            Origin::Live(machine) => {
                let found = if linkers { machine.linker()? } else { machine.compiler()? };
                Ok(found.map_or(Vec::new(), |found| vec![found]))
            }
        });
        found.as_deref().map_err(Error::clone)
    }

    pub(crate) fn warn(&self, text: &str) {
        match &self.0.origin {
            Origin::Live(machine) => machine.warn(text),
            Origin::Given(_) if cargo::is_build_script() => cargo::warn(text),
            Origin::Given(_) => eprintln!("warning: {text}"),
        }
    }
}
