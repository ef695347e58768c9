//! The probes, as methods of `Env`.

use cc_expr_core::compiler_args::{groups, Dialect};
use cc_expr_core::facts::Query;

use super::{Env, Origin};
use crate::toolchain::Toolchain;
use crate::Error;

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
    ///
    /// In a build script it is false for an LTO flag whose objects rustc's linker cannot read.
    pub fn supports(&self, flags: &[impl AsRef<str>]) -> Result<bool, Error> {
        self.holds(Query::Supports, &borrowed(flags), Toolchain::supports)
    }

    /// Those of `flags` that the compiler takes, each by itself. An option and its separate value count as one.
    pub fn supported(&self, flags: &[impl AsRef<str>]) -> Result<Vec<String>, Error> {
        self.keep_supported(&borrowed(flags), Wanted::All)
    }

    /// The first of `flags` that the compiler takes. Each is tried as a flag by itself.
    pub fn first_supported(&self, flags: &[impl AsRef<str>]) -> Result<Option<String>, Error> {
        for flag in borrowed(flags) {
            if !flag.is_empty() && self.supports(&[flag])? {
                return Ok(Some(flag.to_owned()));
            }
        }
        Ok(None)
    }

    /// Whether a link with these flags succeeds without a warning. They are written as for `emit_link_args`.
    pub fn linker_supports(&self, flags: &[impl AsRef<str>]) -> Result<bool, Error> {
        self.holds(Query::LinkerSupports, &borrowed(flags), Toolchain::linker_supports)
    }

    /// Whether `#include <header>` works.
    #[inline]
    pub fn has_header(&self, header: &str) -> Result<bool, Error> {
        self.holds(Query::HasHeader, &[header], |tools, header| tools.prober()?.has_header(header[0]))
    }

    /// Whether `code` compiles, as a file of its own. It is not linked.
    #[inline]
    pub fn compiles(&self, code: &str) -> Result<bool, Error> {
        self.holds(Query::Compiles, &[code], |tools, code| tools.prober()?.compiles(code[0]))
    }
}

pub(super) fn borrowed(texts: &[impl AsRef<str>]) -> Vec<&str> {
    texts.iter().map(AsRef::as_ref).collect()
}

#[derive(PartialEq, Eq)]
pub(super) enum Wanted {
    All,
    First,
}

type Probe = fn(&Toolchain, &[&str]) -> Result<bool, Error>;

impl Env {
    #[inline]
    fn holds(&self, query: Query, arguments: &[&str], probe: Probe) -> Result<bool, Error> {
        match &self.0.origin {
            Origin::Given(table) => Ok(arguments.iter().all(|argument| table.has(query.row().name, argument))),
            Origin::Live(_) if arguments.is_empty() => Ok(true),
            Origin::Live(live) => probe(&live.tools, arguments),
        }
    }

    #[inline]
    pub(super) fn keep_supported(&self, flags: &[&str], wanted: Wanted) -> Result<Vec<String>, Error> {
        let prober = match &self.0.origin {
            Origin::Live(live) if !flags.is_empty() => Some(live.tools.prober()?),
            _ => None,
        };
        let dialect = match &prober {
            Some(prober) => prober.setup.command.line.dialect,
            None if !flags.is_empty() && self.like_msvc()? => Dialect::Cl,
            None => Dialect::Gnu,
        };
        let mut options = Vec::new();
        for group in groups(flags, dialect) {
            options.push(&flags[group]);
        }
        if let (Some(prober), Wanted::All, [_, _, ..]) = (&prober, &wanted, &options[..]) {
            prober.ask_ahead(&options)?;
        }
        let mut kept = Vec::new();
        for option in options {
            if (wanted == Wanted::All || kept.is_empty()) && !option.contains(&"") && self.supports(option)? {
                option.iter().for_each(|word| kept.push((*word).to_owned()));
            }
        }
        Ok(kept)
    }
}
