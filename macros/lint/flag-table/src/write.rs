//! The table's text.

use std::collections::BTreeMap;

use cc_expr_lint::table::{Support, COMPILERS};

use crate::compiler::Release;
use crate::Verdicts;

const HEADER: &str = "\
# Which releases take which flags. `macros/lint/flag-table/measure` writes this file from Debian's compilers; do not edit it.
# After a flag, `gcc=10-16` says that those measured releases take it, and `gcc/c++=` or `gcc/arm=` that they do in that
# language or on that processor. A `?` in place of `=` says that it is unknown. What is not listed is refused.
";

pub fn table(releases: &[Release], verdicts: &[Verdicts]) -> String {
    let mut text = HEADER.to_owned();
    let of = |tool| releases.iter().zip(verdicts).filter(move |(release, _)| release.tool == tool);
    for (tool, _) in COMPILERS {
        text += &format!("{tool}{}\n", String::from_iter(of(tool).map(|(release, _)| format!(" {}", release.version))));
    }
    for (flag, variants) in &verdicts[0] {
        // Unknown for want of a cross compiler says nothing; unknown though it was asked says that Clang has the flag.
        let is_known = |(release, verdicts): (&Release, &Verdicts)| {
            let was_asked = |variant: &&str| {
                !flag.starts_with("-m") || !flag.contains('=') && release.processors().contains(variant)
            };
            verdicts[flag].iter().any(|(variant, support)| {
                *support == Support::Accepted || *support == Support::Unknown && was_asked(variant)
            })
        };
        let is_family = flag.ends_with('=')
            && releases.iter().zip(verdicts).any(|(_, verdicts)| verdicts[flag].get("x86") == Some(&Support::Unknown));
        if !is_family && !releases.iter().zip(verdicts).any(is_known) {
            continue;
        }
        text += flag;
        for (tool, _) in COMPILERS {
            for (sign, wanted) in [('=', Support::Accepted), ('?', Support::Unknown)] {
                let ranges_for = |variant| {
                    ranges(of(tool).map(|(release, verdicts)| (release.major(), verdicts[flag][variant] == wanted)))
                };
                let by_variant = BTreeMap::from_iter(variants.keys().map(|variant| (*variant, ranges_for(*variant))));
                let first = by_variant.values().next().unwrap();
                let is_uniform = by_variant.values().all(|ranges| ranges == first);
                for (variant, ranges) in by_variant
                    .iter()
                    .take(if is_uniform { 1 } else { usize::MAX })
                    .filter(|(_, ranges)| !ranges.is_empty())
                {
                    text += &format!(
                        " {tool}{}{sign}{ranges}",
                        if is_uniform { String::new() } else { format!("/{variant}") }
                    );
                }
            }
        }
        text.push('\n');
    }
    text
}

/// `9-11,14` for the releases that are marked.
fn ranges(releases: impl Iterator<Item = (u64, bool)>) -> String {
    let releases = Vec::from_iter(releases);
    let runs = releases.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1);
    let text = |run: &[(u64, bool)]| match run {
        [(first, _), .., (last, _)] => format!("{first}-{last}"),
        _ => run[0].0.to_string(),
    };
    Vec::from_iter(runs.map(text)).join(",")
}
