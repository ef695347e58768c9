//! What `cc_build!` gives.
//!
//! Every function here is `#[inline]`, so that it is compiled only for the scripts that use it.

use std::fmt;

use cc_expr_core::compiler_args::{Dialect, Role};
use cc_expr_core::setting::{self, Setting};
use cc_expr_detect::{cargo, private, Configuration, Language};

use crate::__private::or_stop;
use crate::{Args, Env, Error, ErrorKind};

/// A C or C++ library, as the rules of [`cc_build!`](crate::cc_build) describe it.
///
/// It displays as one setting a line, so that rules can be tested with an [`Env`] from text.
///
/// ```
/// # #[cfg(feature = "macros")] {
/// let env: cc_expr::Env = "msvc=19.38 target.os=windows exists=src/a.c".parse()?;
/// let library = cc_expr::cc_build!(env, "file(glob('src/*.c')); like.msvc ? '/W4'; windows ? link('bcrypt')");
/// assert_eq!(library.to_string(), "file('src/a.c')\n/W4\nlink('bcrypt')\n");
/// # }
/// # Ok::<(), cc_expr::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "nothing is built, and Cargo is told nothing, until `compile` or `emit` is called"]
pub struct Library {
    settings: Vec<Setting>,
    /// What the settings are added to.
    start: cc::Build,
    /// The same with the settings, once the script has asked for it.
    changed: Option<cc::Build>,
    is_from_rust: bool,
    origin: Origin,
    _release: cargo::Release,
    #[cfg(feature = "configure")]
    headers: Option<private::configure::Headers>,
}

#[derive(Clone)]
enum Origin {
    Build,
    /// The facts were given, so nothing but `compile` may look at the machine.
    Text,
    /// The facts were those of a command that no `Build` can run.
    Unusable(Error),
}

impl Library {
    #[inline]
    pub(crate) fn new(env: &Env, settings: Vec<Setting>, is_from_rust: bool) -> Library {
        let (start, origin) = match private::starting_build(env) {
            Some(Ok(build)) => (build, Origin::Build),
            Some(Err(error)) => (cc::Build::new(), Origin::Unusable(error)),
            None => (cc::Build::new(), Origin::Text),
        };
        Library {
            settings,
            start,
            changed: None,
            is_from_rust,
            origin,
            _release: cargo::Release,
            #[cfg(feature = "configure")]
            headers: None,
        }
    }

    /// The headers are written now, since bindgen may want them before anything is compiled.
    #[cfg(feature = "configure")]
    #[inline]
    pub(crate) fn with_headers(mut self, env: &Env) -> Result<Library, Error> {
        self.headers = private::configure::Headers::prepare(env, &mut self.settings)?;
        Ok(self)
    }

    #[inline]
    fn for_building(&self) -> cc_expr_compile::Library<'_> {
        let Library { settings, start, changed, is_from_rust, .. } = self;
        cc_expr_compile::Library {
            settings,
            start,
            changed: changed.as_ref(),
            is_from_rust: *is_from_rust || changed.is_some(),
        }
    }

    /// Builds one archive with `cc`, and then tells Cargo everything: the archive first, then the libraries that it needs.
    ///
    /// With no file it only tells Cargo, as [`emit`](Self::emit) does. `name` is as for [`cc::Build::compile`].
    /// Only the sources that an edit has reached are compiled again, and Cargo is told to watch all that they read.
    ///
    /// # Panics
    ///
    /// Where [`try_compile`](Self::try_compile) fails, it prints the error and stops the build, with no backtrace.
    #[inline]
    #[track_caller]
    pub fn compile(&self, name: &str) {
        or_stop(self.try_compile(name));
    }

    /// [`compile`](Self::compile) that never stops the build.
    ///
    /// # Errors
    ///
    /// If a source is missing, or `cc` fails.
    #[inline]
    pub fn try_compile(&self, name: &str) -> Result<(), Error> {
        if let Origin::Unusable(error) = &self.origin {
            return Err(error.clone());
        }
        if name.contains(['\n', '\r']) {
            let message = format!("{name:?} cannot be a library's name: it holds a line break");
            return Err(Error::new(ErrorKind::Value, &message).help("give a name such as \"codec\""));
        }
        #[cfg(feature = "configure")]
        self.headers.iter().try_for_each(|headers| headers.write(&self.settings))?;
        cc_expr_compile::build(&self.for_building(), name)
    }

    /// Tells Cargo what the rules say, where they compile nothing: for a system library, or for `cfg`s alone.
    ///
    /// ```no_run
    /// # #[cfg(feature = "macros")] {
    /// cc_expr::cc_build!("link('z'); env.ZLIB_DIR ? link_search(env.ZLIB_DIR)").emit();
    /// # }
    /// ```
    ///
    /// # Panics
    ///
    /// Where [`try_emit`](Self::try_emit) fails, it prints the error and stops the build, with no backtrace.
    #[inline]
    #[track_caller]
    pub fn emit(&self) {
        or_stop(self.try_emit());
    }

    /// [`emit`](Self::emit) that never stops the build.
    ///
    /// # Errors
    ///
    /// If the rules name a source, which would be left out of the build.
    #[inline]
    pub fn try_emit(&self) -> Result<(), Error> {
        #[cfg(feature = "configure")]
        self.headers.iter().try_for_each(|headers| headers.write(&self.settings))?;
        cargo::release();
        cc_expr_compile::emit(&self.settings)
    }

    /// The [`cc::Build`] that will compile the files, for a late change. It holds every setting but the rules' files.
    ///
    /// ```no_run
    /// # #[cfg(feature = "macros")] {
    /// let mut library = cc_expr::cc_build!("file('src/a.c')");
    /// library.build().warnings(false).opt_level(3);
    /// library.compile("a");
    /// # }
    /// ```
    #[inline]
    pub fn build(&mut self) -> &mut cc::Build {
        let whole = self.for_building().whole_build();
        self.changed.insert(whole)
    }

    /// The standard, the folders and the defines, as Clang takes them: for bindgen's `clang_args`.
    ///
    /// Those of the `Build` and of `CFLAGS` are among them. For C++ the first is `-xc++`.
    ///
    /// ```
    /// # #[cfg(feature = "macros")] {
    /// let env: cc_expr::Env = "msvc=19.38".parse()?;
    /// let library = cc_expr::cc_build!(env, "std('c11'); include('inc'); define('N', 4); '/W4'");
    /// assert_eq!(library.clang_args(), ["-std=c11", "-Iinc", "-DN=4"]);
    /// # }
    /// # Ok::<(), cc_expr::Error>(())
    /// ```
    #[inline]
    pub fn clang_args(&self) -> Args {
        let configuration = Configuration::of(&self.settings);
        // A system library needs bindings and no compiler, so where there is none the rules are all that is known.
        let build = self.for_building().whole_build();
        let from_cc =
            if matches!(self.origin, Origin::Build) { private::compile_command(&build, &[]).ok() } else { None };
        let of_rules = || cc_expr_core::compiler_args::read(&configuration.arguments(Dialect::Gnu), Dialect::Gnu);
        let mut words = Vec::new();
        let mut is_cpp = configuration.is_cpp || private::language_of(&build).is_ok_and(Language::has_cpp);
        for argument in from_cc.map_or_else(of_rules, |command| command.line.arguments) {
            let Some(value) = argument.value().filter(|_| !argument.is_passed_on()) else { continue };
            match (argument.role, argument.name) {
                (Role::Standard, _) => {
                    is_cpp |= value.contains("++");
                    words.push(format!("-std={}", value.replace("c++latest", "c++2b").replace("clatest", "c2x")));
                }
                (Role::Define | Role::Include, "-D" | "-U" | "-I" | "-F") => {
                    words.push(format!("{}{value}", argument.name))
                }
                (Role::Include, "-imsvc" | "-external:I") => words.push(format!("-isystem{value}")),
                (Role::Include, "-FI") => words.extend(["-include".to_owned(), value.to_owned()]),
                (Role::Include, name) => words.extend([name.to_owned(), value.to_owned()]),
                _ => {}
            }
        }
        if is_cpp {
            words.insert(0, "-xc++".to_owned());
        }
        Args::owned(words)
    }

    #[inline]
    fn lines(&self) -> Vec<String> {
        setting::lines(&self.settings)
    }
}

impl fmt::Display for Library {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines().iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}

impl fmt::Debug for Library {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Library").field(&self.lines()).finish()
    }
}
