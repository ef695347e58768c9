//! Whether a platform's compiler takes a flag: by asking an installed one, and by the measured table for other releases.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use cc_expr_command_line::{read_one, Dialect, Role};
use cc_expr_env::{Env, GivenCommand, Overrides};
use cc_expr_lang::facts::{tool_row, Tool};
use cc_expr_lang::{Error, Version};
use cc_expr_lint::table::{Table, Verdict, MEASURED};

use super::platforms::Platform;
use crate::installed;
use crate::progress::{in_parallel, Progress};

/// A flag, with its value if that is a word of its own.
pub type Flag = Vec<String>;

/// The languages that a flag may be given in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Languages {
    C,
    Cpp,
    Either,
}

impl Languages {
    fn names(self) -> &'static [&'static str] {
        match self {
            Languages::C => &["c"],
            Languages::Cpp => &["c++"],
            Languages::Either => &["c", "c++"],
        }
    }
}

/// Whether this platform's compiler takes this flag.
pub struct Question<'a> {
    pub platform: Platform<'a>,
    pub languages: Languages,
    pub flag: &'a Flag,
}

/// An installed compiler, set up for a target.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Command {
    words: Vec<String>,
    dialect_is_cl: bool,
    version: Version,
}

struct Installed {
    name: String,
    tool: Tool,
    version: Version,
    /// `None` for this machine's.
    target: Option<String>,
}

pub struct Judge {
    table: Table,
    releases: Vec<(Tool, Vec<Version>)>,
    installed: Vec<Installed>,
    answers: BTreeMap<(Command, Languages), BTreeMap<Flag, bool>>,
}

/// What a flag's verdict is for one release.
pub struct Ruling {
    pub release: Version,
    pub verdict: Verdict,
}

impl Judge {
    /// Finds the newest Clang, and the newest GCC for each target.
    pub fn new() -> Judge {
        let mut newest = BTreeMap::new();
        for name in installed::compilers() {
            let Some((kind, major)) =
                installed::kind_of(&name).filter(|(kind, _)| matches!(*kind, "gcc" | "clang" | "cl"))
            else {
                continue;
            };
            let best =
                newest.entry((kind, installed::target_of(&name.as_str().into()))).or_insert((major, name.clone()));
            *best = (major, name).max(best.clone());
        }
        let identify = |((_, target), (_, name)): &((&str, Option<String>), (u64, String))| {
            let env = Env::for_compiler([name]);
            let (tool, version) = env.compiler().ok()??;
            Some(Installed { name: name.clone(), tool, version: version.clone(), target: target.clone() })
        };
        let installed = in_parallel(&Vec::from_iter(newest), &identify).into_iter().flatten().collect();
        let table = Table::new(MEASURED);
        let releases = [Tool::Gcc, Tool::Clang, Tool::ClangCl].map(|tool| (tool, table.releases(tool))).to_vec();
        Judge { table, releases, installed, answers: BTreeMap::new() }
    }

    /// The installed compilers that were asked anything.
    pub fn compilers_asked(&self) -> BTreeSet<String> {
        self.answers.keys().map(|(command, _)| command.words[0].clone()).collect()
    }

    /// What stands in for the platform's compiler when `flag` is in question.
    fn command(&self, platform: Platform<'_>, flag: &Flag) -> Option<Command> {
        let dialect = Dialect::of(tool_row(platform.compiler).families[0]);
        let option = read_one(&flag[0], dialect);
        // These mean the same for every target, so one run answers for all.
        let is_portable =
            matches!(option.role, Role::Warning | Role::Escalate | Role::Standard | Role::Input) || option.name == "-O";
        let installed = match platform.compiler {
            Tool::Gcc if is_portable => self.installed(Tool::Gcc).min_by_key(|gcc| gcc.target.is_some())?,
            Tool::Gcc => self.gcc_for(&platform.target.triple, flag)?,
            Tool::Msvc => self.installed(Tool::Msvc).next()?,
            compiler => {
                let apples = self.installed(Tool::AppleClang).filter(|_| compiler == Tool::AppleClang);
                self.installed(Tool::Clang).filter(|clang| clang.target.is_none()).chain(apples).next()?
            }
        };
        let mut words = vec![installed.name.clone()];
        words.extend((platform.compiler == Tool::ClangCl).then(|| "--driver-mode=cl".to_owned()));
        words.extend(platform.target_option().filter(|_| !is_portable));
        // As the `cc` crate gives them. Some flags are ignored without.
        words.extend(["-O2", if dialect == Dialect::Cl { "-W4" } else { "-Wall" }].map(String::from));
        Some(Command { words, dialect_is_cl: dialect == Dialect::Cl, version: installed.version.clone() })
    }

    fn installed(&self, tool: Tool) -> impl Iterator<Item = &Installed> {
        self.installed.iter().filter(move |installed| installed.tool == tool)
    }

    /// A GCC for the processor of `triple`, and for its system if there is one.
    fn gcc_for(&self, triple: &str, flag: &Flag) -> Option<&Installed> {
        let system = |triple: &str| ["windows", "none", "linux"].into_iter().find(|system| triple.contains(system));
        let target_of = |gcc: &Installed| gcc.target.clone().unwrap_or_else(installed::host_like);
        let wanted = system(triple);
        let serves = |gcc: &&Installed| {
            let its_target = target_of(gcc);
            // A GCC for bare metal lacks a system's options, such as `-pthread`.
            let lacks_system = system(&its_target) == Some("none") && wanted != Some("none");
            installed::processor_of(&its_target) == installed::processor_of(triple)
                && (system(&its_target) == Some("windows")) == (wanted == Some("windows"))
                && (!lacks_system || flag[0].starts_with("-m"))
        };
        self.installed(Tool::Gcc).filter(serves).min_by_key(|gcc| system(&target_of(gcc)) != wanted)
    }

    /// Puts all of these to the installed compilers, in as few runs as it can.
    pub fn ask<'a>(&mut self, questions: impl Iterator<Item = Question<'a>>) {
        let mut batches = BTreeMap::<(Command, Languages), BTreeSet<Flag>>::new();
        for Question { platform, languages, flag } in questions {
            if let Some(command) = self.command(platform, flag) {
                batches.entry((command, languages)).or_default().insert(flag.clone());
            }
        }
        let progress = Mutex::new(Progress::new("asking compilers", batches.len()));
        let batches = Vec::from_iter(batches);
        let answers = in_parallel(&batches, &|((command, languages), flags)| {
            // A compiler that cannot compile for the target at all says nothing about the flags.
            let answers = answer(command, *languages, flags).unwrap_or_default();
            progress.lock().map(|mut progress| progress.advance()).ok();
            answers
        });
        self.answers = batches.into_iter().map(|(key, _)| key).zip(answers).collect();
    }

    /// The verdict of each known release, oldest first. Apple's and Emscripten's are those of Clang.
    pub fn rulings(&self, platform: Platform<'_>, languages: Languages, flag: &Flag) -> Vec<Ruling> {
        let compiler = match platform.compiler {
            Tool::AppleClang | Tool::Emcc => Tool::Clang,
            compiler => compiler,
        };
        let row = if let [only] = &flag[..] {
            self.table.find(only).filter(|_| cc_expr_lint::table::is_covered(only))
        } else {
            None
        };
        // The GCCs that were measured are for Linux, and those for Windows have more `-m` flags.
        let processor =
            platform.processor().filter(|_| compiler != Tool::Gcc || !platform.target.triple.contains("windows"));
        let by_table = |release: &Version| match row {
            Some(row) if row.is_by_processor() => row.verdict(compiler, release, processor.as_slice()),
            Some(row) => row.verdict(compiler, release, languages.names()),
            None => Verdict::Unknown,
        };
        let measured = self.releases.iter().filter(|(tool, _)| *tool == compiler).flat_map(|(_, releases)| releases);
        let mut rulings =
            Vec::from_iter(measured.map(|release| Ruling { release: release.clone(), verdict: by_table(release) }));

        let command = self.command(platform, flag);
        let asked = command
            .and_then(|command| Some((*self.answers.get(&(command.clone(), languages))?.get(flag)?, command.version)));
        let Some((is_taken, release)) = asked else { return rulings };
        let verdict = if is_taken { Verdict::Takes } else { Verdict::Refuses };
        let twin = rulings.iter().position(|ruling| ruling.release.parts()[0] == release.parts()[0]);
        // Where the compiler and the table disagree, the target is the cause, and the table does not apply.
        if twin.is_some_and(|twin| rulings[twin].verdict != verdict)
            || rulings.iter().all(|ruling| ruling.verdict == Verdict::Unknown)
        {
            rulings.clear();
        }
        rulings.retain(|ruling| ruling.release.parts()[0] != release.parts()[0] && ruling.verdict != Verdict::Unknown);
        rulings.push(Ruling { release, verdict });
        rulings.sort_by(|a, b| a.release.cmp(&b.release));
        rulings
    }
}

fn answer(command: &Command, languages: Languages, flags: &BTreeSet<Flag>) -> Result<BTreeMap<Flag, bool>, Error> {
    let mut answers = BTreeMap::from_iter(flags.iter().map(|flag| (flag.clone(), false)));
    let (dialect, family) = match command.dialect_is_cl {
        true => (Dialect::Cl, cc_expr_lang::facts::Family::Msvc),
        false => (Dialect::Gnu, cc_expr_lang::facts::Family::Clang),
    };
    let setting = |flag: &Flag| if let [only] = &flag[..] { read_one(only, dialect).setting() } else { flag.concat() };
    for language in languages.names() {
        let overrides = Overrides { is_cpp: *language == "c++", family: Some(family), ..Overrides::default() };
        let env = overrides
            .compiler(GivenCommand { words: command.words.iter().map(Into::into).collect(), program_length: None });
        // No two flags of a run set the same thing, so that none is hidden by a later one.
        let mut runs = Vec::<Vec<&Flag>>::new();
        for flag in flags.iter().filter(|flag| !answers[*flag]) {
            match runs.iter_mut().find(|run| run.iter().all(|other| setting(other) != setting(flag))) {
                Some(run) => run.push(flag),
                None => runs.push(vec![flag]),
            }
        }
        for run in runs {
            for flag in taken_among(&env, &run, dialect)? {
                answers.insert(flag.clone(), true);
            }
        }
    }
    Ok(answers)
}

/// Those of `flags` that the compiler takes, alone or with the others: one may need another.
fn taken_among<'f>(env: &Env, flags: &[&'f Flag], dialect: Dialect) -> Result<Vec<&'f Flag>, Error> {
    let words = |flags: &[&Flag]| Vec::from_iter(flags.iter().flat_map(|flag| flag.iter().cloned()));
    // These change what is said of the others.
    let (alone, together): (Vec<&Flag>, Vec<_>) = flags
        .iter()
        .partition(|flag| matches!(read_one(&flag[0], dialect).role, Role::Silence | Role::Input | Role::Report));
    let mut taken = if env.supports(&words(&together))? { together.clone() } else { Vec::new() };
    if taken.is_empty() {
        let kept = env.supported(&words(&together))?;
        taken.extend(together.iter().filter(|flag| kept.windows(flag.len()).any(|window| window == **flag)));
        let companions = taken.clone();
        for flag in together.iter().filter(|flag| !companions.is_empty() && !companions.contains(flag)) {
            taken.extend(env.supports(&words(&[&companions[..], &[flag]].concat()))?.then_some(flag));
        }
    }
    for flag in alone {
        taken.extend(env.supports(flag)?.then_some(flag));
    }
    Ok(taken)
}
