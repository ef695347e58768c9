//! Dot-decimal versions.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use crate::{abridge, Error, ErrorKind};

/// A version of any number of parts, such as `12`, `2.40` or `14.40.33813.0`.
///
/// Versions compare part by part, and a missing part counts as zero. This is not semver.
///
/// ```
/// # use cc_expr_core as cc_expr;
/// use cc_expr::Version;
///
/// let version: Version = "1.10".parse()?;
/// assert!(version > "1.9".parse()?);
/// assert_eq!(version, Version::new(&[1, 10, 0]));
/// assert_eq!(semver::Version::from(&version), semver::Version::new(1, 10, 0));
/// # Ok::<(), cc_expr::Error>(())
/// ```
#[derive(Clone)]
pub struct Version(Parts);

// Cloning a version, or making one from an int, must not allocate: core expressions do both.
#[derive(Clone)]
enum Parts {
    Static(&'static [u64]),
    Major([u64; 1]),
    Shared(Arc<[u64]>),
}

impl Version {
    /// The version with these parts, most significant first. No parts at all is `0`.
    #[inline]
    pub const fn new(parts: &'static [u64]) -> Self {
        Version(if parts.is_empty() { Parts::Major([0]) } else { Parts::Static(parts) })
    }

    /// The parts as they were written, most significant first. There is at least one.
    #[inline]
    pub fn parts(&self) -> &[u64] {
        match &self.0 {
            Parts::Static(parts) => parts,
            Parts::Major(parts) => parts,
            Parts::Shared(parts) => parts,
        }
    }

    #[doc(hidden)]
    pub fn from_parts(parts: &[u64]) -> Self {
        Version(match *parts {
            [major] => Parts::Major([major]),
            _ => Parts::Shared(parts.into()),
        })
    }

    pub(crate) fn without_trailing_zeros(&self) -> &[u64] {
        let mut parts = self.parts();
        while let [rest @ .., 0] = parts {
            parts = rest;
        }
        parts
    }
}

#[inline]
fn part(parts: &[u64], index: usize) -> u64 {
    if index < parts.len() {
        parts[index]
    } else {
        0
    }
}

impl FromStr for Version {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |help| Error::new(ErrorKind::Syntax, &format!("`{}` is not a version", abridge(text))).help(help);
        let mut parts = Vec::new();
        for part in text.split('.') {
            if part.is_empty() || !part.as_bytes().iter().all(u8::is_ascii_digit) {
                return Err(refuse("a version is whole numbers with dots between them, such as `12` or `14.0.6`"));
            }
            match part.parse::<i64>() {
                Ok(number) => parts.push(number.unsigned_abs()),
                Err(_) => return Err(refuse("a part is at most 9223372036854775807")),
            }
        }
        Ok(Version::from_parts(&parts))
    }
}

impl Ord for Version {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        compare(Some(self), other.parts())
    }
}

/// How a version, or nil, compares with the one that has these parts.
#[inline]
pub fn compare(version: Option<&Version>, right: &[u64]) -> Ordering {
    let Some(version) = version else { return Ordering::Less };
    let left = version.parts();
    let mut index = 0;
    while index < left.len() || index < right.len() {
        match part(left, index).cmp(&part(right, index)) {
            Ordering::Equal => index += 1,
            unequal => return unequal,
        }
    }
    Ordering::Equal
}

impl PartialOrd for Version {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Version {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Version {}

impl Hash for Version {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.without_trailing_zeros().hash(state);
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for part in self.parts() {
            text += &format!(".{part}");
        }
        f.pad(&text[1..])
    }
}

impl fmt::Debug for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Keeps the three numbers; drops the pre-release and build labels.
impl From<&semver::Version> for Version {
    fn from(version: &semver::Version) -> Self {
        Version::from_parts(&[version.major, version.minor, version.patch])
    }
}

/// Keeps the three numbers; drops the pre-release and build labels.
impl From<semver::Version> for Version {
    fn from(version: semver::Version) -> Self {
        Version::from(&version)
    }
}

/// Keeps the first three parts.
impl From<&Version> for semver::Version {
    fn from(version: &Version) -> Self {
        let parts = version.parts();
        semver::Version::new(part(parts, 0), part(parts, 1), part(parts, 2))
    }
}

/// Keeps the first three parts.
impl From<Version> for semver::Version {
    fn from(version: Version) -> Self {
        semver::Version::from(&version)
    }
}
