//! Turns what the rules give on one platform into findings.

use std::collections::BTreeMap;

use cc_expr_detect::Language;
use cc_expr_lang::facts::{Fact, Query, Tool};
use cc_expr_lang::plan::Comparison;
use cc_expr_lang::{abridge, ErrorKind, Goal, Value, Version};
use cc_expr_lint::region::{Region, Subject};
use cc_expr_lint::table::Support;

use super::asking::{Flag, Languages, Reply};
use super::explore::{Sighting, Thing};
use super::files::Files;
use super::finding::{Finding, Kind, Level};
use super::judge::{Judge, Ruling};
use super::report::Report;
use super::trial::Trial;
use super::{lints, paths};
use crate::symbolic::{wording, Plan};

const OLDEST_MEASURED: u64 = 9;

/// Assesses the trials of one platform.
pub struct Assessor<'a> {
    pub trials: &'a [Trial<'a>],
    pub judge: &'a Judge,
    pub files: &'a Files<'a>,
    /// Each probe that a condition depends on, once.
    probes: Vec<(Subject, Languages, &'a Flag)>,
    /// Releases before this one are not the crate's concern.
    pub oldest: Option<&'a Version>,
}

impl<'a> Assessor<'a> {
    pub fn new(trials: &'a [Trial<'a>], judge: &'a Judge, files: &'a Files<'a>, oldest: Option<&'a Version>) -> Self {
        let all =
            trials.iter().flat_map(|trial| trial.probes.iter().map(|(name, flag)| ((name, trial.languages()), flag)));
        let subject =
            |((name, languages), flag): ((&String, _), _)| (Subject::Other(name.clone().into()), languages, flag);
        Assessor { trials, judge, files, probes: BTreeMap::from_iter(all).into_iter().map(subject).collect(), oldest }
    }

    pub fn assess(&self, report: &mut Report) {
        // The builds that `fail` refuses get no further, so nothing else is wrong with them.
        let certain = self.trials.iter().filter(|trial| trial.plan.call.stops_build && !trial.plan.call.is_conditional);
        let refusals =
            Vec::from_iter(certain.flat_map(|trial| &trial.sightings).filter(|sighting| is_refusal(sighting)));
        for trial in self.trials {
            let own = trial.sightings.iter().filter(|sighting| is_refusal(sighting));
            let refused = Vec::from_iter(refusals.iter().copied().chain(own).map(|sighting| &sighting.region));
            for sighting in &trial.sightings {
                self.assess_one(trial, sighting, if is_refusal(sighting) { &[] } else { &refused }, report);
            }
        }
    }

    fn assess_one(&self, trial: &Trial<'_>, sighting: &Sighting, refused: &[&Region], report: &mut Report) {
        let is_reached = || self.is_reached(trial, &sighting.region, None, refused);
        let (level, kind, message, help) = match &sighting.thing {
            Thing::Cpp | Thing::ProbedFlag(_) => return,
            Thing::Library(_) | Thing::LibraryFlag(_) => return self.lint(trial, sighting, refused, report),
            Thing::Flag(..) if trial.platform.compiler == Tool::Msvc && trial.lint(sighting).is_some() => {
                return self.lint(trial, sighting, refused, report)
            }
            Thing::Flag(flag, language) => {
                return self.assess_flag(trial, sighting, (flag, *language), refused, report)
            }
            Thing::ComputedFlag(flag) => {
                return report.not_judged(flag, "its text is computed", &trial.platform.compiler)
            }
            Thing::Source(_) | Thing::Folder(_) | Thing::Watched(_) | Thing::Template(..) => {
                match paths::fault(sighting, trial.platform, self.files).filter(|_| is_reached()) {
                    Some(fault) => fault,
                    None => return,
                }
            }
            Thing::Failure(_) if !is_reached() => return,
            Thing::Failure(error) => {
                let text = error.to_string();
                let (message, help) = text.split_once("\nhelp: ").unwrap_or((&text, ""));
                if error.kind() == ErrorKind::Failed {
                    self.note_refused_releases(trial, sighting, report);
                    (
                        Level::Note,
                        Kind::RefusedBuild,
                        format!("`fail` refuses some builds: {}", abridge(message)),
                        String::new(),
                    )
                } else {
                    let level = if trial.plan.call.stops_build { Level::Error } else { Level::Warning };
                    (level, Kind::FailingRule, format!("this rule fails: {message}"), help.to_owned())
                }
            }
        };
        report.add(
            Finding::new(level, kind, message, help, trial.plan.call, sighting.span),
            trial.platform,
            &sighting.region,
        );
    }

    fn lint(&self, trial: &Trial<'_>, sighting: &Sighting, refused: &[&Region], report: &mut Report) {
        let finding = trial.lint(sighting).filter(|_| self.is_reached(trial, &sighting.region, None, refused));
        finding.into_iter().for_each(|finding| report.add(finding, trial.platform, &sighting.region));
    }

    fn assess_flag(
        &self,
        trial: &Trial<'_>,
        sighting: &Sighting,
        (flag, language): (&Flag, Option<Language>),
        refused: &[&Region],
        report: &mut Report,
    ) {
        let (platform, shown) = (trial.platform, flag.join(" "));
        if !trial.can_be_asked(flag) {
            return report.not_judged(&shown, "it is for the link, or names a file or a tool", &platform.compiler);
        }
        let Some(languages) = trial.languages_for(flag, language) else {
            return report.not_judged(&shown, "it is for Objective-C or CUDA", &platform.compiler);
        };
        if let Some((Reply::Needs(companions), _)) = self.judge.reply(platform, languages, flag) {
            self.assess_companions(trial, sighting, (flag, companions), refused, report);
        }
        let mut rulings = self.judge.rulings(platform, languages, flag);
        self.note_unasked_releases(trial, sighting, flag, &rulings, report);
        let is_emscriptens =
            platform.compiler == Tool::Emcc && !["-W", "-f", "-std="].iter().any(|start| shown.starts_with(start));
        if is_emscriptens && rulings.iter().all(|ruling| ruling.support != Support::Accepted) {
            return report.not_judged(
                &shown,
                "Clang stands in for it, and lacks some of its options",
                &platform.compiler,
            );
        }
        let takes_everywhere = !rulings.is_empty() && rulings.iter().all(|ruling| ruling.support == Support::Accepted);
        if takes_everywhere || !self.is_reached(trial, &sighting.region, None, refused) {
            return;
        }
        // Apple and Emscripten number their releases in their own way.
        let has_releases = !matches!(platform.compiler, Tool::AppleClang | Tool::Emcc);
        rulings.retain(|ruling| ruling.support != Support::Unknown);
        let is_known = !rulings.is_empty();
        if !has_releases && rulings.iter().any(|ruling| ruling.support == Support::Accepted) {
            return;
        }
        rulings.retain(|ruling| {
            self.is_reached(trial, &sighting.region, Some(&ruling.release).filter(|_| has_releases), refused)
        });
        match rulings.iter().rposition(|ruling| ruling.support == Support::Rejected) {
            None if rulings.is_empty() && is_known => {
                report.not_judged(&shown, "no release that gets it is installed or measured", &platform.compiler);
            }
            None if rulings.is_empty() => {
                report.not_judged(&shown, "no compiler or measurement serves", &platform.compiler)
            }
            None => {}
            Some(last) if last + 1 < rulings.len() => {
                let processor = platform.processor().filter(|_| shown.starts_with("-m"));
                let reason = Finding::new(
                    Level::Note,
                    Kind::Oldest,
                    format!("refuses `{shown}`{}", processor.map_or(String::new(), |name| format!(" on {name}"))),
                    String::new(),
                    trial.plan.call,
                    sighting.span,
                );
                report.needs(platform.compiler, &rulings[last].release, &rulings[last + 1].release, reason);
            }
            Some(_) => {
                let inputs = Vec::from_iter(trial.plan.call.inputs.iter().map(|input| &*input.name));
                let (level, help) = if depends_on_other_probe(trial.plan, &sighting.region) {
                    (Level::Warning, "if the probe before it says no there, all is well".to_owned())
                } else if lints::is_chosen_by(sighting, &inputs) {
                    (Level::Warning, "if the value from Rust rules those builds out, all is well".to_owned())
                } else {
                    (Level::Error, format!("narrow its condition, or write `supported({})`", written(flag)))
                };
                let message = format!("`{shown}` is refused or ignored{}", since(&rulings).unwrap_or_default());
                report.add(
                    Finding::new(level, Kind::RefusedFlag, message, help, trial.plan.call, sighting.span),
                    platform,
                    &sighting.region,
                );
            }
        }
    }

    /// For a flag that is taken only beside one of `companions`: the builds that get none of those.
    fn assess_companions(
        &self,
        trial: &Trial<'_>,
        sighting: &Sighting,
        (flag, companions): (&Flag, &[Flag]),
        refused: &[&Region],
        report: &mut Report,
    ) {
        let mut left = vec![sighting.region.clone()];
        for other in self.trials.iter().flat_map(|trial| &trial.sightings) {
            if matches!(&other.thing, Thing::Flag(given, _) | Thing::ProbedFlag(given) if companions.contains(given)) {
                left = left.iter().flat_map(|region| region.without(&other.region)).take(64).collect();
            }
        }
        let Some(region) = left.iter().find(|region| self.is_reached(trial, region, None, refused)) else { return };
        let (call, companion) = (trial.plan.call, companions[0].join(" "));
        // Rust may have given the `Build` the other flag.
        let level = if call.program.goal == Goal::Build && !call.has_toolchain || call.title.is_empty() {
            Level::Error
        } else {
            Level::Warning
        };
        let message = format!("`{}` is refused or ignored without `{companion}`", flag.join(" "));
        let help = format!("give it under the same condition as `{companion}`");
        report.add(Finding::new(level, Kind::RefusedFlag, message, help, call, sighting.span), trial.platform, region);
    }

    /// Of a flag that the table lacks, only the installed release has been asked, and an older one may get it.
    fn note_unasked_releases(
        &self,
        trial: &Trial<'_>,
        sighting: &Sighting,
        flag: &Flag,
        rulings: &[Ruling],
        report: &mut Report,
    ) {
        const ANCIENT: &str =
            "-O -O0 -O1 -O2 -O3 -Os -Og -Ofast -g -g0 -g1 -g2 -g3 -ggdb -w -pthread -pipe -pedantic -ansi";
        let (compiler, shown) = (trial.platform.compiler, flag.join(" "));
        let [Ruling { release, support: Support::Accepted }] = rulings else { return };
        let oldest = self.oldest.cloned().unwrap_or(Version::new(&[OLDEST_MEASURED]));
        let bounds = sighting.region.values_of(&Subject::Fact(Fact::Tool(compiler)));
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
    fn note_refused_releases(&self, trial: &Trial<'_>, sighting: &Sighting, report: &mut Report) {
        let compiler = trial.platform.compiler;
        let bounds =
            sighting.region.values_of(&Subject::Fact(Fact::Tool(compiler))).filter(|bounds| bounds.lower.is_none());
        if let Some((Value::Version(first), _)) = bounds.and_then(|bounds| bounds.upper.as_ref()) {
            let reason = Finding::new(
                Level::Note,
                Kind::Oldest,
                "is refused by `fail`".to_owned(),
                String::new(),
                trial.plan.call,
                sighting.span,
            );
            report.needs(compiler, &Version::new(&[0]), first, reason);
        }
    }

    /// Whether some build of `region` is real: its probes can go that way, and no `fail` refuses it.
    fn is_reached(&self, trial: &Trial<'_>, region: &Region, release: Option<&Version>, refused: &[&Region]) -> bool {
        let compiler = Subject::Fact(Fact::Tool(trial.platform.compiler));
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
        left.iter().any(|region| self.probes_agree(trial, region, release))
    }

    fn probes_agree(&self, trial: &Trial<'_>, region: &Region, release: Option<&Version>) -> bool {
        self.probes.iter().all(|(subject, languages, flags)| {
            let Some(answer) = region.value_of(subject) else { return true };
            let contrary = if answer.as_bool() { Support::Rejected } else { Support::Accepted };
            let mut rulings = self.judge.rulings(trial.platform, *languages, flags);
            if rulings.iter().any(|ruling| Some(&ruling.release) == release) {
                rulings.retain(|ruling| Some(&ruling.release) == release);
            }
            rulings.is_empty() || rulings.iter().any(|ruling| ruling.support != contrary)
        })
    }
}

fn is_refusal(sighting: &Sighting) -> bool {
    matches!(&sighting.thing, Thing::Failure(error) if error.kind() == ErrorKind::Failed)
}

/// Whether the builds get there by a probe that cannot be tried from here, such as `has_header`.
fn depends_on_other_probe(plan: &Plan<'_>, region: &Region) -> bool {
    let probes = plan.probes.borrow();
    region.values.iter().map(|values| wording::name(&values.subject)).any(|name| {
        probes.iter().any(|(probe, (query, flags))| {
            name.contains(probe.as_str()) && (*query != Query::Supports || flags.is_empty())
        })
    })
}

/// For a flag that has gone away.
fn since(rulings: &[Ruling]) -> Option<String> {
    let last_taker = rulings.iter().rposition(|ruling| ruling.support == Support::Accepted)?;
    Some(format!(" from release {} on", rulings[last_taker + 1].release.parts()[0]))
}

fn written(flag: &Flag) -> String {
    match &flag[..] {
        [only] => Value::text(only).to_string(),
        _ => Value::texts(flag).to_string(),
    }
}
