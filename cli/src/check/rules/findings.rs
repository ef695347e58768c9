//! Turns what the rules give on one platform into findings.

use cc_expr_detect::Language;
use cc_expr_lang::facts::{Fact, Query, Tool};
use cc_expr_lang::plan::Comparison;
use cc_expr_lang::{abridge, ErrorKind, Goal, Value, Version};
use cc_expr_lint::region::{Region, Subject};
use cc_expr_lint::table::Support;

use super::evaluation::Evaluation;
use super::explore::{Item, Occurrence};
use super::files::Files;
use super::paths;
use super::probe::{Flag, Languages, Reply};
use super::support::{FlagSupport, ReleaseSupport};
use crate::report::finding::{Finding, Kind, Level};
use crate::report::Report;
use crate::symbolic::Origin;

const OLDEST_MEASURED: u64 = 9;

/// Checks the evaluations of one platform.
pub struct PlatformCheck<'a> {
    pub evaluations: &'a [Evaluation<'a>],
    pub compilers: &'a FlagSupport,
    pub files: &'a Files<'a>,
    /// Each probe that a condition depends on.
    probes: Vec<(&'a Subject, Languages, &'a Flag)>,
    /// Releases before this one are not the crate's concern.
    pub oldest: Option<&'a Version>,
}

impl<'a> PlatformCheck<'a> {
    pub fn new(
        evaluations: &'a [Evaluation<'a>],
        compilers: &'a FlagSupport,
        files: &'a Files<'a>,
        oldest: Option<&'a Version>,
    ) -> Self {
        let mut probes = Vec::new();
        for evaluation in evaluations {
            probes.extend(evaluation.probes.iter().map(|(subject, flag)| (subject, evaluation.languages(), flag)));
        }
        PlatformCheck { evaluations, compilers, files, probes, oldest }
    }

    pub fn run(&self, report: &mut Report) {
        // The builds that `fail` refuses get no further, so nothing else is wrong with them.
        let certain = self
            .evaluations
            .iter()
            .filter(|evaluation| evaluation.plan.call.stops_build && !evaluation.plan.call.is_conditional);
        let refusals = Vec::from_iter(
            certain.flat_map(|evaluation| &evaluation.occurrences).filter(|occurrence| is_refusal(occurrence)),
        );
        for evaluation in self.evaluations {
            let own = evaluation.occurrences.iter().filter(|occurrence| is_refusal(occurrence));
            let refused = Vec::from_iter(refusals.iter().copied().chain(own).map(|occurrence| &occurrence.region));
            for occurrence in &evaluation.occurrences {
                self.check_one(evaluation, occurrence, if is_refusal(occurrence) { &[] } else { &refused }, report);
            }
        }
    }

    fn check_one(
        &self,
        evaluation: &Evaluation<'_>,
        occurrence: &Occurrence,
        refused: &[&Region],
        report: &mut Report,
    ) {
        let is_reached = || self.is_reached(evaluation, &occurrence.region, None, refused);
        let (level, kind, message, help) = match &occurrence.item {
            Item::Cpp | Item::ProbedFlag(_) => return,
            Item::Library(_) | Item::LibraryFlag(_) => return self.lint(evaluation, occurrence, refused, report),
            Item::Flag(..) if evaluation.platform.compiler == Tool::Msvc && evaluation.lint(occurrence).is_some() => {
                return self.lint(evaluation, occurrence, refused, report)
            }
            Item::Flag(flag, language) => {
                return self.check_flag(evaluation, occurrence, (flag, *language), refused, report)
            }
            Item::ComputedFlag(flag) => {
                return report.not_judged(flag, "its text is computed", &evaluation.platform.compiler)
            }
            Item::Source(_) | Item::Folder(_) | Item::Watched(_) | Item::Template(..) => {
                match paths::fault(occurrence, evaluation.platform, self.files).filter(|_| is_reached()) {
                    Some(fault) => fault,
                    None => return,
                }
            }
            Item::Failure(_) if !is_reached() => return,
            Item::Failure(error) => {
                let (message, help) = (error.message(), error.remedy());
                if error.kind() == ErrorKind::Failed {
                    self.note_refused_releases(evaluation, occurrence, report);
                    (
                        Level::Note,
                        Kind::RefusedBuild,
                        format!("`fail` marks some builds as unsupported: {}", abridge(message)),
                        String::new(),
                    )
                } else {
                    let level = if evaluation.plan.call.stops_build { Level::Error } else { Level::Warning };
                    (level, Kind::FailingRule, format!("this rule fails: {message}"), help.to_owned())
                }
            }
        };
        let mut finding = Finding::new(level, kind, message, help, evaluation.plan.call, occurrence.span);
        if let Item::Failure(error) = &occurrence.item {
            finding.subjects = vec![error.message().lines().next().unwrap_or_default().to_owned()];
        }
        evaluation.report(finding, &occurrence.region, report);
    }

    fn lint(&self, evaluation: &Evaluation<'_>, occurrence: &Occurrence, refused: &[&Region], report: &mut Report) {
        let finding =
            evaluation.lint(occurrence).filter(|_| self.is_reached(evaluation, &occurrence.region, None, refused));
        finding.into_iter().for_each(|finding| evaluation.report(finding, &occurrence.region, report));
    }

    fn check_flag(
        &self,
        evaluation: &Evaluation<'_>,
        occurrence: &Occurrence,
        (flag, language): (&Flag, Option<Language>),
        refused: &[&Region],
        report: &mut Report,
    ) {
        let (platform, shown) = (evaluation.platform, flag.join(" "));
        if !evaluation.can_be_asked(flag) {
            return report.not_judged(&shown, "it is for the link, or names a file or a tool", &platform.compiler);
        }
        let Some(languages) = evaluation.languages_for(flag, language) else {
            return report.not_judged(&shown, "it is for Objective-C or CUDA", &platform.compiler);
        };
        if let Some((Reply::Needs(companions), _)) = self.compilers.reply(platform, languages, flag) {
            self.check_companions(evaluation, occurrence, (flag, companions), refused, report);
        }
        let mut releases = self.compilers.releases(platform, languages, flag);
        self.note_unasked_releases(evaluation, occurrence, flag, &releases, report);
        let is_emscriptens =
            platform.compiler == Tool::Emcc && !["-W", "-f", "-std="].iter().any(|start| shown.starts_with(start));
        if is_emscriptens && releases.iter().all(|known| known.support != Support::Accepted) {
            return report.not_judged(
                &shown,
                "Clang is its substitute, and lacks some of its options",
                &platform.compiler,
            );
        }
        let takes_everywhere = !releases.is_empty() && releases.iter().all(|known| known.support == Support::Accepted);
        if takes_everywhere || !self.is_reached(evaluation, &occurrence.region, None, refused) {
            return;
        }
        // Apple and Emscripten number their releases in their own way.
        let has_releases = !matches!(platform.compiler, Tool::AppleClang | Tool::Emcc);
        releases.retain(|known| known.support != Support::Unknown);
        let is_known = !releases.is_empty();
        if !has_releases && releases.iter().any(|known| known.support == Support::Accepted) {
            return;
        }
        releases.retain(|known| {
            self.is_reached(evaluation, &occurrence.region, Some(&known.release).filter(|_| has_releases), refused)
        });
        match releases.iter().rposition(|known| known.support == Support::Rejected) {
            None if releases.is_empty() && is_known => {
                report.not_judged(&shown, "no release that gets it is installed or measured", &platform.compiler);
            }
            None if releases.is_empty() => {
                report.not_judged(&shown, "no installed or measured compiler applies", &platform.compiler)
            }
            None => {}
            Some(last) if last + 1 < releases.len() => {
                let processor = platform.processor().filter(|_| shown.starts_with("-m"));
                let reason = Finding::new(
                    Level::Note,
                    Kind::Oldest,
                    format!("rejects `{shown}`{}", processor.map_or(String::new(), |name| format!(" on {name}"))),
                    String::new(),
                    evaluation.plan.call,
                    occurrence.span,
                );
                report.needs(platform.compiler, &releases[last].release, &releases[last + 1].release, reason);
            }
            Some(_) => {
                let (level, help) = if evaluation.plan.depends_on(&occurrence.region, is_other_probe) {
                    (Level::Warning, "if the probe before it says no there, all is well".to_owned())
                } else if evaluation.plan.depends_on(&occurrence.region, |origin| *origin == Origin::RustValue) {
                    (Level::Warning, "if the value from Rust rules those builds out, all is well".to_owned())
                } else {
                    (Level::Error, format!("narrow its condition, or write `supported({})`", written(flag)))
                };
                let message = format!("`{shown}` is rejected or ignored{}", since(&releases).unwrap_or_default());
                let finding =
                    Finding::new(level, Kind::RefusedFlag, message, help, evaluation.plan.call, occurrence.span);
                evaluation.report(finding, &occurrence.region, report);
            }
        }
    }

    /// For a flag that is taken only beside one of `companions`: the builds that get none of those.
    fn check_companions(
        &self,
        evaluation: &Evaluation<'_>,
        occurrence: &Occurrence,
        (flag, companions): (&Flag, &[Flag]),
        refused: &[&Region],
        report: &mut Report,
    ) {
        let mut left = vec![occurrence.region.clone()];
        for other in self.evaluations.iter().flat_map(|evaluation| &evaluation.occurrences) {
            if matches!(&other.item, Item::Flag(given, _) | Item::ProbedFlag(given) if companions.contains(given)) {
                left = left.iter().flat_map(|region| region.without(&other.region)).take(64).collect();
            }
        }
        let Some(region) = left.iter().find(|region| self.is_reached(evaluation, region, None, refused)) else {
            return;
        };
        let (call, companion) = (evaluation.plan.call, companions[0].join(" "));
        // Rust may have given the `Build` the other flag.
        let level = if call.program.goal == Goal::Build && !call.has_toolchain || call.title.is_empty() {
            Level::Error
        } else {
            Level::Warning
        };
        let message = format!("`{}` is rejected or ignored without `{companion}`", flag.join(" "));
        let help = format!("give it under the same condition as `{companion}`");
        evaluation.report(Finding::new(level, Kind::RefusedFlag, message, help, call, occurrence.span), region, report);
    }

    /// Of a flag that the table lacks, only the installed release has been asked, and an older one may get it.
    fn note_unasked_releases(
        &self,
        evaluation: &Evaluation<'_>,
        occurrence: &Occurrence,
        flag: &Flag,
        releases: &[ReleaseSupport],
        report: &mut Report,
    ) {
        const ANCIENT: &str =
            "-O -O0 -O1 -O2 -O3 -Os -Og -Ofast -g -g0 -g1 -g2 -g3 -ggdb -w -pthread -pipe -pedantic -ansi";
        let (compiler, shown) = (evaluation.platform.compiler, flag.join(" "));
        let [ReleaseSupport { release, support: Support::Accepted }] = releases else { return };
        let oldest = self.oldest.cloned().unwrap_or(Version::new(&[OLDEST_MEASURED]));
        let bounds = occurrence.region.values_of(&Subject::Fact(Fact::Tool(compiler)));
        let is_old = |major: u64| {
            let last = format!("{major}.99").parse().map(Value::Version);
            bounds.is_none_or(|bounds| last.is_ok_and(|last| bounds.allows(&last)))
        };
        let is_in_question =
            matches!(compiler, Tool::Gcc | Tool::Clang) && !ANCIENT.split(' ').any(|known| known == shown);
        if is_in_question && (oldest.parts()[0]..release.parts()[0]).any(is_old) {
            report.not_judged(
                &shown,
                "the table lacks it, and no older release than the installed one was asked",
                &compiler,
            );
            report.is_complete &= self.oldest.is_none();
        }
    }

    /// A `fail` for old releases raises the oldest one that the crate builds with.
    fn note_refused_releases(&self, evaluation: &Evaluation<'_>, occurrence: &Occurrence, report: &mut Report) {
        let compiler = evaluation.platform.compiler;
        let bounds =
            occurrence.region.values_of(&Subject::Fact(Fact::Tool(compiler))).filter(|bounds| bounds.lower.is_none());
        if let Some((Value::Version(first), _)) = bounds.and_then(|bounds| bounds.upper.as_ref()) {
            let reason = Finding::new(
                Level::Note,
                Kind::Oldest,
                "is ruled out by `fail`".to_owned(),
                String::new(),
                evaluation.plan.call,
                occurrence.span,
            );
            report.needs(compiler, &Version::new(&[0]), first, reason);
        }
    }

    /// Whether some build of `region` is real: its probes can go that way, and no `fail` refuses it.
    fn is_reached(
        &self,
        evaluation: &Evaluation<'_>,
        region: &Region,
        release: Option<&Version>,
        refused: &[&Region],
    ) -> bool {
        let compiler = Subject::Fact(Fact::Tool(evaluation.platform.compiler));
        let narrowed = |region: &Region, comparison, version: &Version| {
            region
                .split(&compiler, comparison, &Value::Version(version.clone()))
                .into_iter()
                .find(|(_, holds)| *holds)
                .map(|(part, _)| part)
        };
        let region = release.map_or(Some(region.clone()), |release| narrowed(region, Comparison::Equal, release));
        let region = region.and_then(|region| {
            self.oldest.map_or(Some(region.clone()), |oldest| narrowed(&region, Comparison::AtLeast, oldest))
        });
        let Some(region) = region else { return false };
        let mut left = vec![region];
        for other in refused {
            left = left.iter().flat_map(|region| region.without(other)).take(64).collect();
        }
        left.iter().any(|region| self.probes_agree(evaluation, region, release))
    }

    fn probes_agree(&self, evaluation: &Evaluation<'_>, region: &Region, release: Option<&Version>) -> bool {
        self.probes.iter().all(|(subject, languages, flags)| {
            let Some(answer) = region.value_of(subject) else { return true };
            let contrary = if answer.as_bool() { Support::Rejected } else { Support::Accepted };
            let mut releases = self.compilers.releases(evaluation.platform, *languages, flags);
            if releases.iter().any(|known| Some(&known.release) == release) {
                releases.retain(|known| Some(&known.release) == release);
            }
            releases.is_empty() || releases.iter().any(|known| known.support != contrary)
        })
    }
}

fn is_refusal(occurrence: &Occurrence) -> bool {
    matches!(&occurrence.item, Item::Failure(error) if error.kind() == ErrorKind::Failed)
}

/// Whether it is a probe that cannot be tried from here, such as `has_header`.
fn is_other_probe(origin: &Origin) -> bool {
    matches!(origin, Origin::Query(query, is_known) if query.is_probe() && (*query != Query::Supports || !is_known))
}

/// For a flag that has gone away.
fn since(releases: &[ReleaseSupport]) -> Option<String> {
    let last_taker = releases.iter().rposition(|known| known.support == Support::Accepted)?;
    Some(format!(" from release {} on", releases[last_taker + 1].release.parts()[0]))
}

fn written(flag: &Flag) -> String {
    match &flag[..] {
        [only] => Value::text(only).to_string(),
        _ => Value::texts(flag).to_string(),
    }
}
