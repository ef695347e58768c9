//! A typed method for each fact. Generated code calls these too.

use std::path::Path;

use cc_expr_lang::facts::{Query, Setting};
use cc_expr_lang::ops;

use super::{Env, Origin, Table};
use crate::{Error, ErrorKind, Tool, Version};

macro_rules! settings {
    ($($method:ident -> $type:ty = $read:ident($setting:ident) $doc:literal,)*) => {$(
        #[doc = $doc]
        pub fn $method(&self) -> Result<$type, Error> {
            self.$read(Setting::$setting)
        }
    )*};
}

/// The tools. Each method fails if the tool cannot be run.
///
/// ```
/// use cc_expr::{Env, Tool, Version};
///
/// let env: Env = "gcc=12.2.0 mold=2.30 rustc=1.95.0".parse()?;
/// assert!(env.version(Tool::Gcc)? >= Some(&Version::new(&[9])));
/// assert_eq!(env.version(Tool::Clang)?, None);
/// assert!(matches!(env.compiler()?, Some((Tool::Gcc, _))) && matches!(env.linker()?, Some((Tool::Mold, _))));
/// assert_eq!(env.rustc()?.parts(), [1, 95, 0]);
/// assert!(env.like_gnu()? && !env.like_clang()? && !env.like_msvc()?);
/// # Ok::<(), cc_expr::Error>(())
/// ```
impl Env {
    /// The version of `tool`, or `None` if the compiler or linker is another one.
    #[inline]
    pub fn version(&self, tool: Tool) -> Result<Option<&Version>, Error> {
        for (found, version) in self.tools(tool.is_linker())? {
            if *found == tool {
                return Ok(Some(version));
            }
        }
        Ok(None)
    }

    /// The compiler, or `None` if it is not recognised.
    pub fn compiler(&self) -> Result<Option<(Tool, &Version)>, Error> {
        Ok(self.tools(false)?.first().map(|(tool, version)| (*tool, version)))
    }

    /// The linker, or `None` if it is not recognised.
    pub fn linker(&self) -> Result<Option<(Tool, &Version)>, Error> {
        Ok(self.tools(true)?.first().map(|(tool, version)| (*tool, version)))
    }

    /// `rustc`: the version of the Rust compiler.
    pub fn rustc(&self) -> Result<&Version, Error> {
        let found = self.0.rustc.get_or_init(|| match &self.0.origin {
            Origin::Given(_) => self.text(Setting::Rustc)?.parse(),
            Origin::Live(machine) => machine.rustc_version(),
        });
        found.as_ref().map_err(Error::clone)
    }

    settings! {
        like_gnu -> bool = flag(LikeGnu) "`like.gnu`: the compiler takes GCC's options.",
        like_clang -> bool = flag(LikeClang) "`like.clang`: the compiler takes Clang's options.",
        like_msvc -> bool = flag(LikeMsvc) "`like.msvc`: the compiler takes the options of `cl`, as clang-cl does.",
    }
}

/// The target and the package. Each method fails if its fact is missing, as `out_dir` is outside a build script.
///
/// ```
/// let env: cc_expr::Env = "target.os=linux target.pointer_width=64 target.features=sse2 cross=true".parse()?;
/// assert_eq!((env.target_os()?, env.target_pointer_width()?), ("linux", 64));
/// assert_eq!(env.target_features()?, ["sse2"]);
/// assert!(env.unix()? && env.cross()? && !env.profile_debug()? && !env.feature("simd")?);
/// assert_eq!(env.out_dir().unwrap_err().kind(), cc_expr::ErrorKind::MissingFact);
/// # Ok::<(), cc_expr::Error>(())
/// ```
impl Env {
    settings! {
        target_triple -> &str = text(TargetTriple) "`target.triple`, such as `x86_64-unknown-linux-gnu`.",
        target_arch -> &str = text(TargetArch) "`target.arch`, such as `x86_64`.",
        target_os -> &str = text(TargetOs) "`target.os`, such as `linux`.",
        target_env -> &str = text(TargetEnv) "`target.env`, such as `musl`; often empty.",
        target_vendor -> &str = text(TargetVendor) "`target.vendor`, such as `apple`.",
        target_abi -> &str = text(TargetAbi) "`target.abi`, such as `eabihf`; often empty.",
        target_endian -> &str = text(TargetEndian) "`target.endian`: `little` or `big`.",
        target_pointer_width -> i64 = number(TargetPointerWidth) "`target.pointer_width`, in bits.",
        target_family -> &[String] = list(TargetFamily) "`target.family`, such as `unix`.",
        target_features -> &[String] = list(TargetFeatures) "`target.features`: the processor features that Rust may use.",
        unix -> bool = flag(Unix) "`unix`: the target is of the Unix family.",
        windows -> bool = flag(Windows) "`windows`: the target is of the Windows family.",
        cross -> bool = flag(Cross) "`cross`: the target differs from the host.",
        profile_debug -> bool = flag(ProfileDebug) "`profile.debug`: debug information is on.",
        profile_opt_level -> &str = text(ProfileOptLevel) "`profile.opt_level`: `0` to `3`, `s` or `z`.",
        package_dir -> &Path = path(PackageDir) "`package_dir`: the folder of the manifest, or else the current one.",
        out_dir -> &Path = path(OutDir) "`out_dir`: the build script's output folder.",
    }

    /// `feature(name)`: this Cargo feature of the package is on.
    pub fn feature(&self, name: &str) -> Result<bool, Error> {
        self.holds(Query::Feature, &[name])
    }

    /// `env.NAME`: an environment variable. It fails if the value is not UTF-8.
    ///
    /// In a build script it prints `rerun-if-env-changed`, which ends Cargo's rerunning on any change to the package.
    pub fn var(&self, name: &str) -> Result<Option<String>, Error> {
        match &self.0.origin {
            Origin::Given(table) => Ok(table.get(&format!("env.{name}")).first().cloned()),
            Origin::Live(machine) => machine.variable(name),
        }
    }
}

/// Probes, which run the tool on the real command line. Each fails, and never says no, if the tool cannot be run.
///
/// ```
/// let env: cc_expr::Env = "supports=-flto supports=-Wall linker_supports=-static has_header=zlib.h".parse()?;
/// assert!(env.supports(&["-Wall", "-flto"])? && env.linker_supports(&["-static"])?);
/// assert_eq!(env.supported(&["-Wall", "-Wnope"])?, ["-Wall"]);
/// assert_eq!(env.first_supported(&["-flto=thin", "-flto"])?.as_deref(), Some("-flto"));
/// assert!(env.has_header("zlib.h")? && !env.compiles("int x;")?);
/// # Ok::<(), cc_expr::Error>(())
/// ```
impl Env {
    /// Whether the compiler takes these flags together, without so much as a warning.
    pub fn supports(&self, flags: &[impl AsRef<str>]) -> Result<bool, Error> {
        self.holds(Query::Supports, &borrowed(flags))
    }

    /// Those of `flags` that the compiler takes, each by itself. Most lists need one to three runs of the compiler.
    pub fn supported(&self, flags: &[impl AsRef<str>]) -> Result<Vec<String>, Error> {
        self.keep_supported(&borrowed(flags), usize::MAX)
    }

    /// The first of `flags` that the compiler takes.
    pub fn first_supported(&self, flags: &[impl AsRef<str>]) -> Result<Option<String>, Error> {
        Ok(self.keep_supported(&borrowed(flags), 1)?.pop())
    }

    /// Whether a link with these flags succeeds without a warning. They are written as for `emit_link_args`.
    pub fn linker_supports(&self, flags: &[impl AsRef<str>]) -> Result<bool, Error> {
        self.holds(Query::LinkerSupports, &borrowed(flags))
    }

    /// Whether `#include <header>` works.
    pub fn has_header(&self, header: &str) -> Result<bool, Error> {
        self.holds(Query::HasHeader, &[header])
    }

    /// Whether `code` compiles, as a file of its own. It is not linked.
    pub fn compiles(&self, code: &str) -> Result<bool, Error> {
        self.holds(Query::Compiles, &[code])
    }
}

fn borrowed(texts: &[impl AsRef<str>]) -> Vec<&str> {
    texts.iter().map(AsRef::as_ref).collect()
}

impl Env {
    fn holds(&self, query: Query, arguments: &[&str]) -> Result<bool, Error> {
        match &self.0.origin {
            Origin::Given(table) => Ok(arguments.iter().all(|argument| table.has(query.row().name, argument))),
            Origin::Live(_) if arguments.is_empty() => Ok(true),
            Origin::Live(machine) => machine.holds(query, arguments),
        }
    }

    fn keep_supported(&self, flags: &[&str], most: usize) -> Result<Vec<String>, Error> {
        if let (Origin::Live(machine), true) = (&self.0.origin, most > 1 && flags.len() > 1) {
            machine.prober()?.ask_together(flags)?;
        }
        let mut kept = Vec::new();
        for flag in flags {
            if kept.len() < most && !flag.is_empty() && self.holds(Query::Supports, &[flag])? {
                kept.push((*flag).to_owned());
            }
        }
        Ok(kept)
    }

    fn table(&self, setting: Setting) -> Result<&Table, Error> {
        match &self.0.origin {
            Origin::Given(table) => Ok(table),
            Origin::Live(machine) => machine.table(setting),
        }
    }

    pub(super) fn list(&self, setting: Setting) -> Result<&[String], Error> {
        Ok(self.table(setting)?.get(setting.row().name))
    }

    pub(super) fn text(&self, setting: Setting) -> Result<&str, Error> {
        if let [value] = self.list(setting)? {
            return Ok(value);
        }
        let name = setting.row().name;
        let help = match self.0.origin {
            Origin::Given(_) => format!("add `{name}=...` to the facts that are given"),
            Origin::Live(_) => "Cargo gives it only to a build script, and it must be UTF-8".to_owned(),
        };
        Err(Error::new(ErrorKind::MissingFact, &format!("`{name}` is not known")).help(&help))
    }

    pub(super) fn number(&self, setting: Setting) -> Result<i64, Error> {
        ops::parse_int(self.text(setting)?)
    }

    pub(super) fn path(&self, setting: Setting) -> Result<&Path, Error> {
        Ok(Path::new(self.text(setting)?))
    }

    pub(super) fn flag(&self, setting: Setting) -> Result<bool, Error> {
        match (&self.0.origin, setting.family()) {
            (Origin::Live(machine), Some(family)) => Ok(machine.family()? == Some(family)),
            _ => Ok(self.table(setting)?.flag(setting)),
        }
    }
}
