//! The result of an expression.

use std::{fmt, iter, slice, vec};

use cc_expr_detect::cargo;

use crate::__private::or_stop;

/// The strings that an expression chose: flags, files, folders or libraries. None is empty.
///
/// It fits whatever takes a list of them, by value or by reference.
///
/// ```
/// let env: cc_expr::Env = "clang=19.1.7".parse()?;
/// let args = cc_expr::evaluate("clang ? ['-Wall', '-Wthread-safety']", &env)?;
/// assert_eq!(args.iter().next(), Some("-Wall"));
///
/// cc::Build::new().flags(&args);
/// std::process::Command::new("cc").args(args);
/// # Ok::<(), cc_expr::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "choosing flags does not apply them: pass them to `Build::flags`, or call `emit_link_args`"]
pub struct Args(Strings);

#[derive(Clone)]
enum Strings {
    Constant(&'static [&'static str]),
    Computed(Vec<String>),
}

impl Default for Args {
    #[inline]
    fn default() -> Self {
        Args::constant(&[])
    }
}

impl Args {
    #[inline]
    pub(crate) const fn constant(strings: &'static [&'static str]) -> Self {
        Args(Strings::Constant(strings))
    }

    pub(crate) fn owned(strings: Vec<String>) -> Self {
        Args(Strings::Computed(strings))
    }

    /// The strings, in order.
    #[inline]
    pub fn iter(&self) -> Iter<'_> {
        match &self.0 {
            Strings::Constant(strings) => Iter { constant: strings.iter(), computed: [].iter() },
            Strings::Computed(strings) => Iter { constant: [].iter(), computed: strings.iter() },
        }
    }

    /// How many strings there are.
    #[inline]
    pub fn len(&self) -> usize {
        self.iter().len()
    }

    /// Whether nothing was chosen.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Tells Cargo to pass each string to the linker, with `rustc-link-arg`.
    ///
    /// Cargo applies these to the binaries, tests and `cdylib` of this package only, never to crates that depend on it.
    ///
    /// ```
    /// # let env: cc_expr::Env = "mold=2.30".parse()?;
    /// cc_expr::evaluate("gnuld || lld || mold ? '-Wl,--gc-sections'", &env)?.emit_link_args();
    /// # Ok::<(), cc_expr::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// Stops the build, before printing any, if a string holds a line break: Cargo would read a second directive.
    #[inline]
    pub fn emit_link_args(&self) {
        or_stop(cargo::emit("rustc-link-arg", &mut self.iter()));
    }

    /// Tells Cargo to link each library, with `rustc-link-lib`. A string may give a kind, as in `static=z`.
    ///
    /// ```
    /// # let env: cc_expr::Env = "target.os=windows".parse()?;
    /// cc_expr::evaluate("windows ? ['bcrypt', 'advapi32']", &env)?.emit_link_libs();
    /// # Ok::<(), cc_expr::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// As [`emit_link_args`](Self::emit_link_args) does.
    #[inline]
    pub fn emit_link_libs(&self) {
        or_stop(cargo::emit("rustc-link-lib", &mut self.iter()));
    }
}

impl fmt::Debug for Args {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl PartialEq for Args {
    #[inline]
    fn eq(&self, other: &Args) -> bool {
        self.iter().eq(other)
    }
}

impl Eq for Args {}

impl PartialEq<[&str]> for Args {
    #[inline]
    fn eq(&self, other: &[&str]) -> bool {
        self.iter().eq(other.iter().copied())
    }
}

impl<const N: usize> PartialEq<[&str; N]> for Args {
    fn eq(&self, other: &[&str; N]) -> bool {
        *self == other[..]
    }
}

impl<T: AsRef<str>> PartialEq<Vec<T>> for Args {
    fn eq(&self, other: &Vec<T>) -> bool {
        self.iter().eq(other.iter().map(T::as_ref))
    }
}

/// The strings of an [`Args`], borrowed.
#[derive(Clone, Debug)]
pub struct Iter<'a> {
    constant: slice::Iter<'a, &'static str>,
    computed: slice::Iter<'a, String>,
}

/// The strings of an [`Args`], owned.
#[derive(Debug)]
pub struct IntoIter {
    constant: slice::Iter<'static, &'static str>,
    computed: vec::IntoIter<String>,
}

macro_rules! iterator {
    ($type:ty, $item:ty, $($lifetime:lifetime)?, $convert:expr) => {
        impl$(<$lifetime>)? Iterator for $type {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.constant.next().map(|text| (*text).into()).or_else(|| self.computed.next().map($convert))
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                let left = self.constant.len() + self.computed.len();
                (left, Some(left))
            }
        }

        impl$(<$lifetime>)? DoubleEndedIterator for $type {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                self.computed.next_back().map($convert).or_else(|| self.constant.next_back().map(|text| (*text).into()))
            }
        }

        impl$(<$lifetime>)? ExactSizeIterator for $type {}
        impl$(<$lifetime>)? iter::FusedIterator for $type {}
    };
}

iterator!(Iter<'a>, &'a str, 'a, String::as_str);
iterator!(IntoIter, String, , std::convert::identity);

impl<'a> IntoIterator for &'a Args {
    type Item = &'a str;
    type IntoIter = Iter<'a>;

    #[inline]
    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl IntoIterator for Args {
    type Item = String;
    type IntoIter = IntoIter;

    #[inline]
    fn into_iter(self) -> IntoIter {
        match self.0 {
            Strings::Constant(strings) => IntoIter { constant: strings.iter(), computed: Vec::new().into_iter() },
            Strings::Computed(strings) => IntoIter { constant: [].iter(), computed: strings.into_iter() },
        }
    }
}
