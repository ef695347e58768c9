//! The facts that an expression reads.

mod accessors;
#[cfg(feature = "configure")]
pub mod configure;
mod files;
pub mod private;
mod probes;
pub mod reader;
mod text;

use std::ffi::OsStr;
use std::sync::{Arc, OnceLock};

use crate::cargo::Audience;
use crate::given_command::GivenCommand;
use crate::process::Scratch;
use crate::properties::{Overrides, Properties};
use crate::table::Table;
use crate::toolchain::{Source, Toolchain};
use crate::{Error, Tool, Version};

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

type Finder = fn(&Toolchain) -> Result<Option<(Tool, Version)>, Error>;

struct Facts {
    compilers: OnceLock<Tools>,
    linkers: OnceLock<Tools>,
    rustc: OnceLock<Result<Version, Error>>,
    origin: Origin,
}

enum Origin {
    Given(Table),
    Live(Box<Live>),
}

/// Finds facts on this machine.
struct Live {
    tools: Toolchain,
    properties: Arc<Properties>,
    /// Holds generated headers for as long as probes may include them.
    _scratch: Option<Scratch>,
}

fn words(command: impl IntoIterator<Item = impl AsRef<OsStr>>) -> GivenCommand {
    GivenCommand { words: command.into_iter().map(|word| word.as_ref().to_owned()).collect(), program_length: None }
}

/// An `Env` for the `cc-expr` program. It prints no directive, even when a build script runs that program.
impl Overrides {
    /// As [`Env::for_compiler`].
    #[inline]
    pub fn compiler(self, command: GivenCommand) -> Env {
        Env::live(Source::Compiler(command), self, Audience::Terminal)
    }

    /// As [`Env::for_linker`].
    #[inline]
    pub fn linker(self, command: GivenCommand) -> Env {
        Env::live(Source::Linker(command), self, Audience::Terminal)
    }

    /// As [`Env::for_build`].
    #[inline]
    pub fn build(self, build: cc::Build) -> Env {
        Env::live(Source::Build(Box::new(build)), self, Audience::Terminal)
    }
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
        Env::of(Source::Build(Box::new(build.clone())))
    }

    /// The compiler that `command` runs, and the linker that it would use. No shell is involved.
    ///
    /// Probes are in C++ if a program's name holds `++` or an argument names C++, and otherwise in C.
    ///
    /// ```
    /// let env = cc_expr::Env::for_compiler(["ccache", "clang-19", "-fuse-ld=lld"]);
    /// ```
    pub fn for_compiler(command: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Env {
        Env::of(Source::Compiler(words(command)))
    }

    /// The linker that `command` runs. Every compiler's name is nil.
    ///
    /// ```
    /// let env = cc_expr::Env::for_linker(["ld.gold"]);
    /// ```
    pub fn for_linker(command: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Env {
        Env::of(Source::Linker(words(command)))
    }

    fn of(source: Source) -> Env {
        Env::live(source, Overrides::default(), Audience::of_this_process())
    }

    fn live(source: Source, overrides: Overrides, audience: Audience) -> Env {
        let tools = Toolchain::new(source, overrides.is_cpp, overrides.family, audience);
        let properties = Properties::new(overrides, audience, tools.memory.rustc.clone());
        Env::with_live(Live { tools, properties: Arc::new(properties), _scratch: None })
    }

    fn with_live(live: Live) -> Env {
        let origin = Origin::Live(Box::new(live));
        Env(Arc::new(Facts { compilers: OnceLock::new(), linkers: OnceLock::new(), rustc: OnceLock::new(), origin }))
    }

    #[inline]
    fn compilers(&self) -> Result<&[(Tool, Version)], Error> {
        self.tools(&self.0.compilers, Toolchain::compiler)
    }

    #[inline]
    fn linkers(&self) -> Result<&[(Tool, Version)], Error> {
        self.tools(&self.0.linkers, Toolchain::linker)
    }

    #[inline]
    fn tools<'a>(&self, slot: &'a OnceLock<Tools>, find: Finder) -> Result<&'a [(Tool, Version)], Error> {
        match slot.get() {
            Some(Ok(tools)) => Ok(tools),
            _ => self.find_tools(slot, find),
        }
    }

    #[cold]
    fn find_tools<'a>(&self, slot: &'a OnceLock<Tools>, find: Finder) -> Result<&'a [(Tool, Version)], Error> {
        let found = slot.get_or_init(|| match &self.0.origin {
            Origin::Given(_) => unreachable!("given tools are there from the start"),
            Origin::Live(live) => Ok(find(&live.tools)?.map_or(Vec::new(), |found| vec![found])),
        });
        found.as_deref().map_err(Error::clone)
    }

    pub(crate) fn warn(&self, text: &str) {
        match &self.0.origin {
            Origin::Live(live) => live.tools.audience.warn(text),
            Origin::Given(_) => Audience::of_this_process().warn(text),
        }
    }
}
