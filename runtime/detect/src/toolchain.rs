//! The compiler and the linker of one `Env`: which commands they are, and whom each question goes to.

use std::sync::{Arc, OnceLock};

use cc_expr_core::compiler_args::{Argument, Dialect};
use cc_expr_core::facts::{tool_row, Family};

use crate::cargo::Audience;
use crate::cc_crate::{self, Compile};
use crate::configuration::Configuration;
use crate::given_command::GivenCommand;
use crate::identify::compiler::Compiler;
use crate::identify::{self, Found};
use crate::language::Language;
use crate::memo::{Cell, Memo};
use crate::probe::rustc_link::RustcLink;
use crate::probe::{self, Prober, Setup};
use crate::{rustc, Error, ErrorKind, Tool};

const RUSTC_LINKER_HELP: &str =
    "this is how rustc links: check `linker` and `rustflags` in Cargo's configuration, and \
                                 `RUSTFLAGS`; if it is only slow, raise `CC_EXPR_TIMEOUT`";

/// Where the tools come from.
#[derive(Clone)]
pub enum Source {
    Build(Box<cc::Build>),
    Compiler(GivenCommand),
    Linker(GivenCommand),
}

pub struct Toolchain {
    source: Source,
    /// Probes are in C++, whatever a compiler's command suggests.
    is_cpp: bool,
    /// It is known without asking.
    family: Option<Family>,
    /// The libraries that the rules so far have given the link, and their folders.
    #[cfg_attr(not(feature = "configure"), allow(dead_code))]
    pub libraries: Vec<String>,
    pub link_search: Vec<String>,
    pub audience: Audience,
    pub memory: Memory,
    // What was worked out for this `Env` alone.
    compile: Cell<Compile>,
    compiler: Cell<Option<Found>>,
    prober: Cell<Arc<Prober>>,
}

/// The answers that took a process to find. Clones share them.
#[derive(Clone, Default)]
pub struct Memory {
    /// Of compilers and linkers, by their commands.
    identities: Arc<Memo<Option<Found>>>,
    pub rustc: Arc<rustc::Memory>,
    probes: Arc<probe::Memory>,
}

impl Toolchain {
    pub fn new(source: Source, is_cpp: bool, family: Option<Family>, audience: Audience) -> Self {
        // Each macro call on a `Build` makes an `Env` of its own, and they must not each ask again.
        static SHARED: OnceLock<Memory> = OnceLock::new();
        let memory = if matches!(source, Source::Build(_)) {
            SHARED.get_or_init(Memory::default).clone()
        } else {
            Memory::default()
        };
        Toolchain::with_memory(source, is_cpp, family, audience, memory)
    }

    fn with_memory(source: Source, is_cpp: bool, family: Option<Family>, audience: Audience, memory: Memory) -> Self {
        let (libraries, link_search, compile, compiler, prober) = Default::default();
        Toolchain { source, is_cpp, family, libraries, link_search, audience, memory, compile, compiler, prober }
    }

    /// These tools, with more settings.
    #[inline]
    pub fn configured(&self, configuration: &Configuration) -> Toolchain {
        let mut source = self.source.clone();
        match &mut source {
            Source::Build(build) => configuration.apply(build),
            Source::Compiler(given) => {
                // A compiler that cannot be run is reported by the probe that follows.
                let dialect = self.family().ok().flatten().map_or(Dialect::Gnu, Dialect::of);
                given.words.append(&mut configuration.arguments(dialect));
            }
            Source::Linker(_) => {}
        }
        let (is_cpp, link_search) = (self.is_cpp || configuration.is_cpp, configuration.link_search.clone());
        Toolchain {
            libraries: configuration.libraries.clone(),
            link_search,
            ..Toolchain::with_memory(source, is_cpp, self.family, self.audience, self.memory.clone())
        }
    }

    #[inline]
    pub fn starting_build(&self) -> Result<cc::Build, Error> {
        match &self.source {
            Source::Build(build) => Ok(cc::Build::clone(build)),
            Source::Compiler(given) if given.for_identifying(given.likely_dialect()).line.program.len() == 1 => {
                Ok(cc::Build::new().compiler(&given.words[0]).flags(&given.words[1..]).clone())
            }
            _ => Err(Error::new(ErrorKind::MissingFact, "a `cc::Build` cannot run the command of this `Env`")
                .help("give `cc_build!` a `Build`, and name a launcher in `CC`")),
        }
    }

    /// Objects are to be cached, so the compiler is described anyway, and caching the answers about flags costs no run.
    #[inline]
    pub fn expect_library(&self) {
        self.memory.probes.is_for_library.store(true, std::sync::atomic::Ordering::Relaxed);
    }

    /// Whether anything has asked which compiler this is.
    #[inline]
    pub fn was_identified(&self) -> bool {
        self.compiler.is_known()
    }

    fn ask_cc(&self, build: &cc::Build) -> Result<Compile, Error> {
        self.compile.get(&mut || cc_crate::ask(build, self.audience, &|| rustc::host(&self.memory.rustc)))
    }

    fn compiler_command(&self) -> Result<Option<Compiler>, Error> {
        let (command, is_clang_cl) = match &self.source {
            Source::Build(build) => {
                let compile = self.ask_cc(build)?;
                (compile.bare(), Some(compile.is_clang_cl))
            }
            Source::Compiler(given) => (given.for_identifying(given.likely_dialect()), None),
            Source::Linker(_) => return Ok(None),
        };
        Ok(Some(Compiler { command, is_clang_cl, audience: self.audience, identities: self.memory.identities.clone() }))
    }

    pub fn compiler(&self) -> Result<Option<Found>, Error> {
        self.compiler.get(&mut || self.compiler_command()?.map_or(Ok(None), |compiler| compiler.identify()))
    }

    /// `None` where there is no compiler.
    #[inline]
    pub fn family(&self) -> Result<Option<Family>, Error> {
        if self.family.is_some() {
            return Ok(self.family);
        }
        let families = self.compiler()?.map_or(&[][..], |(tool, _)| tool_row(tool).families);
        Ok(Some(match (&self.source, families) {
            (Source::Linker(_), _) => return Ok(None),
            (_, [only]) => *only,
            (Source::Build(build), _) => self.ask_cc(build)?.family,
            (Source::Compiler(given), _) if given.likely_dialect() == Dialect::Cl => Family::Msvc,
            (Source::Compiler(_), _) => families.first().copied().unwrap_or(Family::Gnu),
        }))
    }

    /// In a build script `cc` only makes an archive, and rustc links it.
    #[inline]
    fn is_linked_by_rustc(&self) -> bool {
        self.audience == Audience::Cargo && matches!(self.source, Source::Build(_))
    }

    #[inline]
    pub fn linker(&self) -> Result<Option<Found>, Error> {
        let command = match &self.source {
            _ if self.is_linked_by_rustc() => match self.rustc_link()? {
                Some(link) => link.command,
                None => return Ok(None),
            },
            Source::Build(build) => {
                let compile = self.ask_cc(build)?;
                let mut command = compile.so_far();
                command.line.arguments.append(&mut compile.later(&command));
                command
            }
            Source::Compiler(given) => given.for_identifying(given.likely_dialect()),
            Source::Linker(given) => given.for_identifying(Dialect::Linker),
        };
        match self
            .memory
            .identities
            .get(&format!("linker {}", command.key()), &mut || identify::linker::identify(&command, self.audience))
        {
            Err(error) if self.is_linked_by_rustc() => Err(error.help(RUSTC_LINKER_HELP)),
            other => other,
        }
    }

    #[inline]
    fn rustc_link(&self) -> Result<Option<rustc::Link>, Error> {
        let link = rustc::Link::find(&self.memory.rustc)?;
        if link.is_none() {
            self.audience.warn_once(
                "the custom target's `.json` file was not found, so each linker's name is nil and link probes say no; \
                 put its folder in `RUST_TARGET_PATH`",
            );
        }
        Ok(link)
    }

    /// Asks `question` of the link that rustc will run. If that is unknown, the answer is no.
    #[inline]
    fn ask_rustc_link(&self, question: &dyn Fn(&RustcLink<'_>) -> Result<bool, Error>) -> Result<bool, Error> {
        let Some(link) = self.rustc_link()? else { return Ok(false) };
        question(&RustcLink { link: &link, linker: self.linker()?.map(|(tool, _)| tool), memory: &self.memory.probes })
    }

    #[inline]
    pub fn prober(&self) -> Result<Arc<Prober>, Error> {
        self.prober.get(&mut || {
            let (setup, compiler) = match (&self.source, self.compiler_command()?) {
                (Source::Build(build), Some(compiler)) => (self.setup_of_build(build)?, compiler),
                (Source::Compiler(given), Some(compiler)) => (self.setup_of_command(given)?, compiler),
                _ => {
                    return Err(Error::new(ErrorKind::MissingFact, "this command is a linker, and compiles nothing")
                        .help("only `linker_supports` can probe it; give a compiler for the other probes"))
                }
            };
            Ok(Arc::new(Prober::new(setup, compiler, self.memory.probes.clone())))
        })
    }

    #[inline]
    fn setup_of_build(&self, build: &cc::Build) -> Result<Setup, Error> {
        let compile = self.ask_cc(build)?;
        let declared = cc_crate::language_of(build)?;
        let (is_cpp, is_nvcc) = (declared != Language::C, declared == Language::Cuda);
        // A compiler goes by a file's name. With `cpp(true)` the files so far may be C, and those to come C++.
        let mut languages = build.get_files().map(Language::of_file);
        let first = languages.next().flatten().filter(|first| !is_cpp || !matches!(first, Language::C | Language::Cpp));
        let language = first.filter(|first| languages.all(|other| other == Some(*first))).unwrap_or(declared);
        let high_level_language = if language.is_assembly() { declared } else { language };
        let command = compile.so_far();
        let later = compile.later(&command);
        let watches = self.audience == Audience::Cargo && cc_crate::tells_cargo(build);
        Ok(Setup {
            watches,
            command,
            later,
            family: compile.family,
            language,
            high_level_language,
            is_for_cc: true,
            is_nvcc,
        })
    }

    #[inline]
    fn setup_of_command(&self, given: &GivenCommand) -> Result<Setup, Error> {
        let family = self.family()?.unwrap_or(Family::Gnu);
        let command = given.for_probing(Dialect::of(family));
        let is_nvcc = self.family.is_none() && matches!(self.compiler()?, Some((Tool::Nvcc, _)));
        let language = match given.language(Dialect::of(family)) {
            Language::C if is_nvcc => Language::Cuda,
            Language::C if self.is_cpp => Language::Cpp,
            named => named,
        };
        let high_level_language = if language.is_assembly() { Language::C } else { language };
        Ok(Setup {
            watches: false,
            command,
            later: Vec::new(),
            family,
            language,
            high_level_language,
            is_for_cc: false,
            is_nvcc,
        })
    }

    /// `flags` is not empty.
    #[inline]
    pub fn supports(&self, flags: &[&str]) -> Result<bool, Error> {
        let prober = self.prober()?;
        if !prober.supports(flags)? {
            return Ok(false);
        }
        // A compile drops what is for the link, and GCC says nothing of it.
        let is_passed_to_linker = |flag: &Argument| flag.is_passed_on() && flag.is_for_link();
        if prober.setup.command.read_flags(flags).iter().any(is_passed_to_linker)
            && !self.linker_supports(flags).unwrap_or(false)
        {
            return Ok(false);
        }
        // Nothing else that a script does can make rustc's linker read an object that it cannot.
        let changes_objects = |flag: &Argument| flag.starts_lto() || flag.text() == "-fno-fat-lto-objects";
        let arguments = prober.setup.command.read_flags(flags);
        if self.is_linked_by_rustc() && arguments.iter().any(changes_objects) {
            // Where no link can be tried, as under `cargo check` with no cross linker, the safe answer is no.
            if !self.ask_rustc_link(&|link| link.reads_lto_objects(flags, &prober)).unwrap_or(false) {
                return Ok(false);
            }
        }
        probe::warn_if_overridden(&arguments, &prober.setup.later, self.audience);
        Ok(true)
    }

    /// `flags` is not empty.
    #[inline]
    pub fn linker_supports(&self, flags: &[&str]) -> Result<bool, Error> {
        let mut searches = Vec::new();
        for folder in &self.link_search {
            let option =
                if matches!(self.linker()?, Some((Tool::MsvcLink | Tool::LldLink, _))) { "-libpath:" } else { "-L" };
            let folder = std::env::current_dir().unwrap_or_default().join(crate::cargo::without_search_kind(folder));
            searches.push(format!("{option}{}", folder.display()));
        }
        let flags = &Vec::from_iter(searches.iter().map(String::as_str).chain(flags.iter().copied()))[..];
        match &self.source {
            // A script that only passes link arguments need have no C compiler.
            _ if self.is_linked_by_rustc() => {
                self.ask_rustc_link(&|link| link.takes(flags, &|| self.compiler().and_then(|_| self.prober()).ok()))
            }
            Source::Linker(given) => {
                probe::link::of_linker(&given.for_identifying(Dialect::Linker), flags, &self.memory.probes)
            }
            _ => probe::link::through_compiler(&*self.prober()?, flags),
        }
    }
}
