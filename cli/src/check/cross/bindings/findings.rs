//! One finding for each wrong item, from the comparisons on all targets.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use cc_expr_lang::Location;

use super::mismatch::{Comparison, Mismatch, CONSTANT, ENUM, NOT_COMPILED};
use super::rust::Sources;
use super::types::{Origin, Place};
use crate::check::cross::place;
use crate::package::Package;
use crate::report::finding::{some_of, Finding, Kind, Level};

struct Writer<'a> {
    package: &'a Package,
    sources: Sources,
}

/// Each with the position of a comparison that has it. `all` are of the targets that `triples` names.
pub fn findings(all: &[Comparison], triples: &[&str], package: &Package) -> Vec<(usize, Finding)> {
    let (mut writer, mut by_item, mut findings) =
        (Writer { package, sources: Sources::default() }, BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for (index, comparison) in all.iter().enumerate() {
        comparison
            .mismatches
            .iter()
            .for_each(|(item, mismatch)| by_item.entry(item).or_default().push((index, mismatch)));
    }
    for ((item, _), mismatches) in by_item {
        let first = mismatches[0].1;
        let mut finding = writer.finding(first, right_type(all, &first.site.part));
        let mut variants = BTreeMap::<_, Vec<_>>::new();
        for (index, other) in mismatches
            .iter()
            .filter(|(_, other)| (&other.site.part, &other.difference) != (&first.site.part, &first.difference))
        {
            variants.entry(format!("{} {}", other.site.part, other.difference)).or_default().push(triples[*index]);
        }
        finding
            .details
            .extend(variants.iter().map(|(text, targets)| format!("\non {}: {text}", some_of(targets.iter()))));
        finding.subjects = vec![item.clone()];
        findings.extend(mismatches.iter().map(|(index, _)| (*index, finding.clone())));
    }
    findings.extend(writer.not_compiled(all, triples));
    findings
}

/// The Rust type for a part, if the C has the same on every target.
fn right_type<'a>(all: &'a [Comparison], part: &str) -> Option<&'a str> {
    let mut types = all.iter().filter_map(|comparison| comparison.right_types.get(part));
    let first = types.next()?;
    first.as_deref().filter(|_| types.all(|other| other == first))
}

impl Writer<'_> {
    fn location(&mut self, origin: &Origin, field: Option<&str>) -> Location {
        let (file, line, column) = match &origin.place {
            Place::C { file, line } => (file.clone(), (*line).max(1), 1),
            Place::Rust { of, keyword, tokens } => {
                let (file, line, column) = self.sources.locate(of, keyword, &origin.name, tokens, field).unwrap_or((
                    of.sources.first().cloned().unwrap_or_default(),
                    1,
                    1,
                ));
                let generated = of
                    .out_dir
                    .as_ref()
                    .and_then(|folder| file.strip_prefix(folder).ok())
                    .map(|name| Path::new(place::OUT_DIR).join(name));
                (generated.unwrap_or(file), line, column)
            }
        };
        Location { file: Some(place::shown(&file, self.package)), line, column }
    }

    fn at(
        &mut self,
        origin: &Origin,
        field: Option<&str>,
        level: Level,
        kind: &'static str,
        message: String,
        help: String,
    ) -> Finding {
        let mut finding = Finding::at(self.location(origin, field), level, Kind::Binding(kind), message, help);
        if let Place::Rust { of, .. } = &origin.place {
            finding.dependency = (of.folder != self.package.folder).then(|| (of.package.clone(), of.folder.clone()));
        }
        finding
    }

    fn finding(
        &mut self,
        Mismatch { level, kind, site, difference, alias, others }: &Mismatch,
        right_type: Option<&str>,
    ) -> Finding {
        let help = match (right_type, *kind) {
            (Some(right), _) => format!("the C has `{right}` there on every target that was compared"),
            (_, CONSTANT) => "give it C's value; if that depends on the target, so must the Rust's".to_owned(),
            (_, ENUM) => {
                "a value that a Rust enum lacks is undefined behaviour; add it, or use an integer and constants"
                    .to_owned()
            }
            _ => {
                "declare it as the C does; checked-in bindings from bindgen fit only the target that they were made for"
                    .to_owned()
            }
        };
        let mut finding =
            self.at(&site.rust, site.field.as_deref(), *level, kind, format!("{} {difference}", site.part), help);
        let mut line = |language: &str, origin: &Origin, field: Option<&str>, text: &str| {
            let Location { file, line, .. } = self.location(origin, field);
            format!("{language:4} {}:{line}: {}", file.unwrap_or_default(), String::from_iter(text.chars().take(300)))
        };
        let mut lines = vec![line("Rust", &site.rust, site.field.as_deref(), &site.rust_text)];
        lines.extend(alias.iter().map(|alias| line("", alias, None, &format!("type {}", alias.name))));
        lines.push(line("C", &site.c, None, &site.c_text));
        lines.extend(
            (!others.is_empty())
                .then(|| format!("so too in {}", some_of(others.iter().map(|name| format!("`{name}`"))))),
        );
        finding.details = lines.join("\n");
        finding
    }

    /// One finding for each crate, with all such declarations of all targets.
    fn not_compiled(&mut self, all: &[Comparison], triples: &[&str]) -> Vec<(usize, Finding)> {
        let package_of = |origin: &Origin| {
            if let Place::Rust { of, .. } = &origin.place {
                of.package.clone()
            } else {
                String::new()
            }
        };
        let mut by_package = BTreeMap::<_, BTreeMap<&str, (&Origin, BTreeSet<usize>)>>::new();
        for (index, origin) in
            all.iter().enumerate().flat_map(|(index, it)| it.not_compiled.iter().map(move |origin| (index, origin)))
        {
            by_package
                .entry(package_of(origin))
                .or_default()
                .entry(&origin.name)
                .or_insert((origin, BTreeSet::new()))
                .1
                .insert(index);
        }
        let mut findings = Vec::new();
        for names in by_package.values() {
            let Some((first, _)) =
                names.values().max_by_key(|(origin, indexes)| (indexes.len(), std::cmp::Reverse(&origin.name)))
            else {
                continue;
            };
            let (quoted, verb) =
                (names.keys().map(|name| format!("`{name}`")), if names.len() == 1 { "is" } else { "are" });
            let message = format!("{} {verb} declared, but not compiled", some_of(quoted));
            let help =
                "a program that uses one fails to link; compile its C, or put it under the `cfg` that does".to_owned();
            let mut finding = self.at(first, None, Level::Warning, NOT_COMPILED, message, help);
            let mut by_targets = BTreeMap::<_, Vec<_>>::new();
            names.iter().for_each(|(name, (_, indexes))| by_targets.entry(indexes).or_default().push(*name));
            let lines = by_targets.iter().map(|(indexes, names)| {
                format!("on {}: {}", some_of(indexes.iter().map(|index| triples[*index])), names.join(", "))
            });
            if names.len() > 3 || by_targets.len() > 1 {
                finding.details =
                    Vec::from_iter(lines.map(|line| textwrap::fill(&line, crate::output::WIDTH - 2))).join("\n");
            }
            for index in BTreeSet::from_iter(by_targets.keys().flat_map(|indexes| indexes.iter())) {
                let subjects = names
                    .iter()
                    .filter(|(_, (_, its))| its.contains(index))
                    .map(|(name, _)| (*name).to_owned())
                    .collect();
                findings.push((*index, Finding { subjects, ..finding.clone() }));
            }
        }
        findings
    }
}
