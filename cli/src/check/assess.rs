//! Turns what the rules give on one platform into findings.

use std::path::Path;

use cc_expr_command_line::{read, Dialect, Role};
use cc_expr_lang::facts::{tool_row, Fact, Query, Tool};
use cc_expr_lang::plan::Comparison;
use cc_expr_lang::{abridge, suggest, ErrorKind, Goal, Value, Version};
use cc_expr_lint::region::{Region, Subject};
use cc_expr_lint::table::Verdict;

use super::explore::{Sighting, Thing};
use super::finding::{Finding, Kind, Level};
use super::judge::{Flag, Judge, Languages, Question, Ruling};
use super::lints;
use super::platforms::Platform;
use super::report::Report;
use super::templates::Templates;
use crate::symbolic::{wording, Plan};

/// All that one call gives on one platform.
pub struct Trial<'a> {
    pub plan: &'a Plan<'a>,
    pub platform: Platform<'a>,
    pub sightings: Vec<Sighting>,
    /// The flags of the probes that its conditions depend on.
    pub probes: Vec<(String, Flag)>,
    has_cpp: bool,
}

impl<'a> Trial<'a> {
    pub fn new(plan: &'a Plan<'a>, platform: Platform<'a>, sightings: Vec<Sighting>) -> Self {
        let subjects =
            sightings.iter().flat_map(|sighting| &sighting.region.values).map(|values| wording::name(&values.subject));
        let probe = |name: String| match plan.probes.borrow().get(&name)? {
            (Query::Supports, flags) if !flags.is_empty() => Some((name, flags.clone())),
            _ => None,
        };
        let probes = std::collections::BTreeSet::from_iter(subjects.filter_map(probe)).into_iter().collect();
        let has_cpp = sightings.iter().any(|sighting| matches!(sighting.thing, Thing::Cpp));
        Trial { plan, platform, sightings, probes, has_cpp }
    }

    /// A `Build` that cannot be seen into, and one that flags are handed to, may be of either language.
    fn languages(&self) -> Languages {
        let call = self.plan.call;
        match call.program.goal {
            Goal::Build if call.program.is_cpp => Languages::Cpp,
            Goal::Build if !self.has_cpp && !call.has_toolchain => Languages::C,
            _ => Languages::Either,
        }
    }

    /// Whether a compile with only this flag could show anything.
    fn can_be_asked(&self, flag: &Flag) -> bool {
        let arguments = read(
            &Vec::from_iter(flag.iter().map(Into::into)),
            Dialect::of(tool_row(self.platform.compiler).families[0]),
        );
        let names_file = |argument: &cc_expr_command_line::Argument| {
            argument.operand == cc_expr_command_line::Operand::Read && argument.role != Role::Input
        };
        !arguments.iter().any(|argument| {
            argument.is_for_link()
                || names_file(argument)
                || matches!(argument.role, Role::Tool | Role::Stage | Role::Output)
        })
    }

    fn lint(&self, sighting: &Sighting) -> Option<Finding> {
        lints::of_rule(self.plan.call, self.platform, sighting, &self.sightings)
    }

    pub fn questions(&self) -> impl Iterator<Item = Question<'_>> {
        let given =
            self.sightings
                .iter()
                .filter_map(|sighting| if let Thing::Flag(flag) = &sighting.thing { Some(flag) } else { None });
        let flags = given.chain(self.probes.iter().map(|(_, flag)| flag)).filter(|flag| self.can_be_asked(flag));
        flags.map(|flag| Question { platform: self.platform, languages: self.languages(), flag })
    }
}

/// Assesses the trials of one platform.
pub struct Assessor<'a> {
    pub trials: &'a [Trial<'a>],
    pub judge: &'a Judge,
    pub folder: &'a Path,
    pub templates: &'a Templates,
    /// Releases before this one are not the crate's concern.
    pub oldest: Option<&'a Version>,
}

impl Assessor<'_> {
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
            Thing::Cpp => return,
            Thing::Library(_) | Thing::LibraryFlag(_) => return self.lint(trial, sighting, refused, report),
            Thing::Flag(_) if trial.platform.compiler == Tool::Msvc && trial.lint(sighting).is_some() => {
                return self.lint(trial, sighting, refused, report)
            }
            Thing::Flag(flag) => return self.assess_flag(trial, sighting, flag, refused, report),
            Thing::ComputedFlag(flag) => {
                return report.not_judged(flag, "its text is computed", &trial.platform.compiler)
            }
            Thing::Template(file, name) => match (self.templates.read(self.folder, file).as_ref(), name) {
                (Err(error), None) if is_reached() => {
                    let text = error.to_string();
                    let (message, help) = text.split_once("\nhelp: ").unwrap_or((&text, ""));
                    (Level::Error, Kind::FailingRule, message.to_owned(), help.to_owned())
                }
                (Ok(template), Some(name)) => match template.complaint(name).filter(|_| is_reached()) {
                    Some((message, help)) => (Level::Warning, Kind::UnnamedDefine, message, help),
                    None => return,
                },
                _ => return,
            },
            Thing::Watched(path) if self.folder.join(path).exists() => return,
            Thing::Source(path) | Thing::Folder(path) | Thing::Watched(path) => {
                let (whole, is_source) = (self.folder.join(path), matches!(sighting.thing, Thing::Source(_)));
                // What is outside the package is the other machine's.
                let is_elsewhere =
                    Path::new(path).has_root() && !whole.starts_with(self.folder) || path.get(1..2) == Some(":");
                if is_elsewhere || (if is_source { whole.is_file() } else { whole.is_dir() }) || !is_reached() {
                    return;
                }
                let (level, kind, what) = match sighting.thing {
                    Thing::Source(_) => (Level::Error, Kind::MissingSource, "source file"),
                    Thing::Folder(_) => (Level::Error, Kind::MissingFolder, "folder"),
                    _ => (Level::Warning, Kind::MissingSource, "file or folder to watch at"),
                };
                (level, kind, format!("there is no {what} `{path}`"), similar_path(self.folder, path))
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
        flag: &Flag,
        refused: &[&Region],
        report: &mut Report,
    ) {
        let (platform, shown) = (trial.platform, flag.join(" "));
        if !trial.can_be_asked(flag) {
            return report.not_judged(&shown, "it is for the link, or names a file or a tool", &platform.compiler);
        }
        let mut rulings = self.judge.rulings(platform, trial.languages(), flag);
        let takes_everywhere = !rulings.is_empty() && rulings.iter().all(|ruling| ruling.verdict == Verdict::Takes);
        if takes_everywhere || !self.is_reached(trial, &sighting.region, None, refused) {
            return;
        }
        // Apple and Emscripten number their releases in their own way.
        let has_releases = !matches!(platform.compiler, Tool::AppleClang | Tool::Emcc);
        rulings.retain(|ruling| ruling.verdict != Verdict::Unknown);
        let is_known = !rulings.is_empty();
        if !has_releases && rulings.iter().any(|ruling| ruling.verdict == Verdict::Takes) {
            return;
        }
        rulings.retain(|ruling| {
            self.is_reached(trial, &sighting.region, Some(&ruling.release).filter(|_| has_releases), refused)
        });
        match rulings.iter().rposition(|ruling| ruling.verdict == Verdict::Refuses) {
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
                let is_doubtful = depends_on_other_probe(trial.plan, &sighting.region);
                let (level, help) = match is_doubtful {
                    true => (Level::Warning, "if the probe before it says no there, all is well".to_owned()),
                    false => (Level::Error, format!("narrow its condition, or write `supported({})`", written(flag))),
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
        left.iter().any(|region| self.trials.iter().all(|trial| self.probes_agree(trial, region, release)))
    }

    fn probes_agree(&self, trial: &Trial<'_>, region: &Region, release: Option<&Version>) -> bool {
        trial.probes.iter().all(|(name, flags)| {
            let Some(answer) = region.value_of(&Subject::Other(name.clone().into())) else { return true };
            let contrary = if answer.as_bool() { Verdict::Refuses } else { Verdict::Takes };
            let mut rulings = self.judge.rulings(trial.platform, trial.languages(), flags);
            if rulings.iter().any(|ruling| Some(&ruling.release) == release) {
                rulings.retain(|ruling| Some(&ruling.release) == release);
            }
            rulings.is_empty() || rulings.iter().any(|ruling| ruling.verdict != contrary)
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
    let last_taker = rulings.iter().rposition(|ruling| ruling.verdict == Verdict::Takes)?;
    Some(format!(" from release {} on", rulings[last_taker + 1].release.parts()[0]))
}

fn written(flag: &Flag) -> String {
    match &flag[..] {
        [only] => Value::text(only).to_string(),
        _ => Value::texts(flag).to_string(),
    }
}

fn similar_path(package: &Path, path: &str) -> String {
    let missing =
        Path::new(path).ancestors().take_while(|part| !package.join(part).exists()).last().unwrap_or(Path::new(path));
    let entries =
        package.join(missing).parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let names = Vec::from_iter(entries.filter_map(|entry| entry.file_name().into_string().ok()));
    suggest(
        &missing.file_name().unwrap_or_default().to_string_lossy(),
        &Vec::from_iter(names.iter().map(String::as_str)),
    )
    .unwrap_or_else(|| "a path is relative to the package; what is generated belongs under `out_dir`".to_owned())
}
