//! `matches(version, requirement)`. The requirement becomes plain comparisons, which lints can reason about and which
//! leave nothing to parse at run time.

use crate::semver::{Comparator, Op, VersionReq};

use super::term::{Arg, Term, VERSION};
use super::Checker;
use crate::plan::Comparison;
use crate::{abridge, Error, ErrorKind, Span, Value, Version};

impl Checker<'_> {
    pub(super) fn matches(&mut self, version: &Arg, requirement: &Arg, span: Span) -> Term {
        let version = self.expect(version, VERSION, "`matches`");
        let Some(text) = self.known_text(requirement, "a requirement") else { return Term::Never };
        let mut bounds = vec![(Comparison::NotEqual, Value::Nil)];
        match VersionReq::parse(&text) {
            Ok(parsed) => {
                for comparator in &parsed.comparators {
                    let (from, below) = range(comparator);
                    for &(comparison, bound) in &[(Comparison::AtLeast, from), (Comparison::Less, below)] {
                        if let Some(parts) = bound {
                            bounds.push((comparison, Value::Version(Version::from_parts(&parts))));
                        }
                    }
                }
            }
            Err(cause) => {
                let message = format!("'{}' is not a version requirement: {cause}", abridge(&text));
                let help = "write it as in Cargo.toml: '12', '>=9, <13', '~14.0' or '*'";
                return self.error(requirement.span, Error::new(ErrorKind::Syntax, &message).help(help));
            }
        }
        self.logic(false, bounds.len(), span, &mut |checker, index| {
            let (comparison, bound) = &bounds[index];
            checker.compare_scalars(*comparison, &version, &Term::scalar(bound.clone()), span)
        })
    }
}

type Bound = Option<[u64; 3]>;

/// The releases that a comparator takes, as the least one and the first one beyond.
fn range(comparator: &Comparator) -> (Bound, Bound) {
    let first = [comparator.major, comparator.minor.unwrap_or(0), comparator.patch.unwrap_or(0)];
    let after = |part: usize| {
        let mut next = [0; 3];
        next[..part].copy_from_slice(&first[..part]);
        next[part] = first[part].saturating_add(1);
        next
    };
    let last_written = usize::from(comparator.minor.is_some()) + usize::from(comparator.patch.is_some());
    // A pre-release stands just below its release, and equals none.
    let beyond = if comparator.pre.is_empty() { after(last_written) } else { first };
    match comparator.op {
        Op::Greater => (Some(beyond), None),
        Op::GreaterEq => (Some(first), None),
        Op::Less => (None, Some(first)),
        Op::LessEq => (None, Some(beyond)),
        Op::Tilde => (Some(first), Some(after(last_written.min(1)))),
        Op::Caret => {
            let leading_zeros = usize::from(first[0] == 0) + usize::from(first[..2] == [0, 0]);
            (Some(first), Some(after(leading_zeros.min(last_written))))
        }
        _ => (Some(first), Some(beyond)),
    }
}
