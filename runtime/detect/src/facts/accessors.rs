//! A typed method for each fact. Generated code calls these too.

use std::path::Path;

use cc_expr_core::facts::{Property, Query};
use cc_expr_core::ops;

use super::{Env, Origin};
use crate::table::Table;
use crate::{Error, ErrorKind, Tool, Version};

macro_rules! properties {
    ($($method:ident -> $type:ty = $read:ident($property:ident) $doc:literal,)*) => {$(
        #[doc = $doc]
        #[inline]
        pub fn $method(&self) -> Result<$type, Error> {
            self.$read(Property::$property)
        }
    )*};
}

#[inline]
pub(super) fn version_among(tools: &[(Tool, Version)], tool: Tool) -> Option<&Version> {
    for (found, version) in tools {
        if *found == tool {
            return Some(version);
        }
    }
    None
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
        Ok(version_among(if tool.is_linker() { self.linkers()? } else { self.compilers()? }, tool))
    }

    /// The compiler, or `None` if it is not recognised.
    #[inline]
    pub fn compiler(&self) -> Result<Option<(Tool, &Version)>, Error> {
        Ok(self.compilers()?.first().map(|(tool, version)| (*tool, version)))
    }

    /// The linker, or `None` if it is not recognised.
    #[inline]
    pub fn linker(&self) -> Result<Option<(Tool, &Version)>, Error> {
        Ok(self.linkers()?.first().map(|(tool, version)| (*tool, version)))
    }

    /// `rustc`: the version of the Rust compiler.
    #[inline]
    pub fn rustc(&self) -> Result<&Version, Error> {
        let found = self.0.rustc.get_or_init(|| match &self.0.origin {
            Origin::Given(_) => self.text(Property::Rustc)?.parse(),
            Origin::Live(live) => crate::rustc::version(&live.tools.memory.rustc),
        });
        found.as_ref().map_err(Error::clone)
    }

    properties! {
        like_gnu -> bool = flag(LikeGnu) "`like.gnu`: the compiler is of GCC's family, which Clang is not.",
        like_clang -> bool = flag(LikeClang) "`like.clang`: the compiler is of Clang's family.",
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
    properties! {
        target_triple -> &str = text(TargetTriple) "`target.triple`, such as `x86_64-unknown-linux-gnu`.",
        target_arch -> &str = text(TargetArch) "`target.arch`, such as `x86_64`.",
        target_os -> &str = text(TargetOs) "`target.os`, such as `linux`.",
        target_env -> &str = text(TargetEnv) "`target.env`, such as `musl`; often empty.",
        target_vendor -> &str = text(TargetVendor) "`target.vendor`, such as `apple`.",
        target_abi -> &str = text(TargetAbi) "`target.abi`, such as `eabihf`; often empty.",
        target_endian -> &str = text(TargetEndian) "`target.endian`: `little` or `big`.",
        target_pointer_width -> i64 = number(TargetPointerWidth) "`target.pointer_width`, in bits.",
        target_family -> &[String] = list(TargetFamily) "`target.family`, such as `unix`.",
        target_features -> &[String] = list(TargetFeatures) "`target.features`: the CPU features that Rust may use.",
        target_cpu -> Option<&str> = maybe_text(TargetCpu) "`target.cpu`: Rust's `-Ctarget-cpu`, if it is given.",
        host_triple -> &str = text(HostTriple) "`host.triple`: Rust's name for the machine that builds.",
        host_os -> &str = text(HostOs) "`host.os`, such as `macos`.",
        host_arch -> &str = text(HostArch) "`host.arch`, such as `aarch64`.",
        unix -> bool = flag(Unix) "`unix`: the target is of the Unix family.",
        windows -> bool = flag(Windows) "`windows`: the target is of the Windows family.",
        cross -> bool = flag(Cross) "`cross`: the target differs from the host.",
        profile_debug -> bool = flag(ProfileDebug) "`profile.debug`: debug information is on.",
        profile_opt_level -> &str = text(ProfileOptLevel) "`profile.opt_level`: `0` to `3`, `s` or `z`.",
        package_dir -> &Path = path(PackageDir) "`package_dir`: the folder of the manifest, or else the current one.",
        out_dir -> &Path = path(OutDir) "`out_dir`: the build script's output folder.",
    }

    /// `feature(name)`: this Cargo feature of the package is on.
    #[inline]
    pub fn feature(&self, name: &str) -> Result<bool, Error> {
        Ok(match &self.0.origin {
            Origin::Given(table) => table.has(Query::Feature.row().name, name),
            Origin::Live(live) => live.properties.has_feature(name),
        })
    }

    /// `env.NAME`: an environment variable. It fails if the value is not UTF-8.
    ///
    /// In a build script it prints `rerun-if-env-changed`, which ends Cargo's rerunning on any change to the package.
    #[inline]
    pub fn var(&self, name: &str) -> Result<Option<String>, Error> {
        match &self.0.origin {
            Origin::Given(table) => Ok(table.get(&format!("env.{name}")).first().cloned()),
            Origin::Live(live) => live.properties.variable(name),
        }
    }
}

impl Env {
    #[inline]
    fn table(&self, property: Property) -> Result<&Table, Error> {
        match &self.0.origin {
            Origin::Given(table) => Ok(table),
            Origin::Live(live) => live.properties.table(property),
        }
    }

    #[inline]
    pub(super) fn list(&self, property: Property) -> Result<&[String], Error> {
        Ok(self.table(property)?.get(property.row().name))
    }

    #[inline]
    pub(super) fn text(&self, property: Property) -> Result<&str, Error> {
        if let [value] = self.list(property)? {
            return Ok(value);
        }
        let name = property.row().name;
        let help = match self.0.origin {
            Origin::Given(_) => format!("add `{name}=...` to the facts that are given"),
            Origin::Live(_) => "Cargo gives it only to a build script, and it must be UTF-8".to_owned(),
        };
        Err(Error::new(ErrorKind::MissingFact, &format!("`{name}` is not known")).help(&help))
    }

    #[inline]
    pub(super) fn maybe_text(&self, property: Property) -> Result<Option<&str>, Error> {
        Ok(self.list(property)?.first().map(String::as_str))
    }

    #[inline]
    pub(super) fn number(&self, property: Property) -> Result<i64, Error> {
        ops::parse_int(self.text(property)?)
    }

    #[inline]
    pub(super) fn path(&self, property: Property) -> Result<&Path, Error> {
        Ok(Path::new(self.text(property)?))
    }

    #[inline]
    pub(super) fn flag(&self, property: Property) -> Result<bool, Error> {
        match (&self.0.origin, property.family()) {
            (Origin::Live(live), Some(family)) => Ok(live.tools.family()? == Some(family)),
            _ => Ok(self.table(property)?.flag(property)),
        }
    }
}
