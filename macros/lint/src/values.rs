//! `partial_version`, `unknown_value` and `retired_target`: comparisons of a fact with a value that it is unlikely to have.

use super::findings::Findings;
use super::misspelling;
use cc_expr_lang::facts::{Fact, Property, Tool};
use cc_expr_lang::plan::{Atom, Comparison, Expr};
use cc_expr_lang::Lint;
use cc_expr_lang::{abridge, Span, Value, Version};

const OPT_LEVELS: [&str; 6] = ["0", "1", "2", "3", "s", "z"];

pub(super) fn lint(comparison: Comparison, operands: &[Expr; 2], span: Span, findings: &mut Findings<'_>) {
    let (Expr::Atom(Atom::Fact(fact)), Some(value)) = (&operands[0], operands[1].known()) else { return };
    let (message, help) = match (fact, value) {
        (_, Value::Version(version)) => return partial_version(fact, comparison, version, span, findings),
        _ if !comparison.is_equality() => return,
        (Fact::Property(Property::ProfileOptLevel), Value::Text(level, _)) if !OPT_LEVELS.contains(&level.as_str()) => {
            (
                format!("`profile.opt_level` is never '{}'", abridge(level)),
                "it is '0', '1', '2', '3', 's' or 'z'; a release build is `profile.opt_level != '0'`".to_owned(),
            )
        }
        (Fact::Property(Property::TargetTriple | Property::HostTriple), Value::Text(triple, _)) => {
            if let Some(successor) = super::retired::successor_of(triple) {
                // Rules that name both serve old and new releases of Rust.
                if !findings.sources.mentions(successor) {
                    let message = format!("Rust has retired the target '{triple}', so no build has it");
                    findings.add(Lint::RetiredTarget, span, &message, &format!("it is now `'{successor}'`"));
                }
                return;
            }
            let Some(meant) = misspelling::triple_meant(triple, crate::table::TRIPLES) else { return };
            (format!("Rust has no target '{}'", abridge(triple)), format!("write `'{meant}'`"))
        }
        _ => return,
    };
    findings.add(Lint::UnknownValue, span, &message, &help);
}

fn partial_version(fact: &Fact, comparison: Comparison, version: &Version, span: Span, findings: &mut Findings<'_>) {
    // The releases of these have two parts that count.
    let has_short_releases =
        matches!(fact, Fact::Tool(Tool::Gcc | Tool::GnuLd | Tool::Gold | Tool::Ld64 | Tool::AppleLd | Tool::Nvhpc));
    let (next, requirement, message) = match *version.parts() {
        // `gcc > 0` is a way to ask whether there is one.
        [major @ 1..=u64::MAX] => (
            (major + 1).to_string(),
            major.to_string(),
            format!("`{major}` means exactly {major}.0.0, so {major}.2.0 is above it"),
        ),
        [major, minor] if !has_short_releases => (
            format!("{major}.{}", minor + 1),
            format!("={version}"),
            format!("`{version}` means exactly {version}.0, so {version}.1 is above it"),
        ),
        _ => return,
    };
    let help = match comparison {
        Comparison::Equal => format!("write `matches({fact}, '{requirement}')`"),
        Comparison::NotEqual => format!("write `!matches({fact}, '{requirement}')`"),
        Comparison::AtMost => format!("write `{fact} < {next}`"),
        Comparison::Greater => format!("write `{fact} >= {next}`"),
        Comparison::Less | Comparison::AtLeast => return,
    };
    findings.add(Lint::PartialVersion, span, &message, &help);
}
