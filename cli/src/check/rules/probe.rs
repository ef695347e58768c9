//! Putting many flags to one installed compiler, in few runs.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

use cc_expr_core::compiler_args::{read_one, Dialect, Role};
use cc_expr_detect::process::{Invocation, Scratch};
use cc_expr_detect::{Env, GivenCommand, Overrides};
use cc_expr_lang::facts::Family;
use cc_expr_lang::{Error, Version};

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
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Languages::C => &["c"],
            Languages::Cpp => &["c++"],
            Languages::Either => &["c", "c++"],
        }
    }
}

/// An installed compiler, set up for a target.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Command {
    pub words: Vec<String>,
    pub dialect_is_cl: bool,
    pub version: Version,
}

/// The better ones come last.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reply {
    Rejected,
    /// It is taken only beside one of these.
    Needs(Vec<Flag>),
    Accepted,
}

/// What holds for a program whatever its target. Each entry is the program, the dialect or the language, and a flag.
#[derive(Default)]
pub struct Shared {
    unknown: Mutex<BTreeSet<(String, bool, Flag)>>,
    needing_no_other: Mutex<BTreeSet<(String, &'static str, Flag)>>,
}

struct Asker<'a> {
    command: &'a Command,
    language: &'static str,
    dialect: Dialect,
    env: Env,
    shared: &'a Shared,
    /// The flags that the driver has said are not for this target.
    unsupported: RefCell<BTreeSet<Flag>>,
}

pub fn replies(
    command: &Command,
    languages: Languages,
    flags: &BTreeSet<Flag>,
    shared: &Shared,
) -> Result<BTreeMap<Flag, Reply>, Error> {
    let mut replies = BTreeMap::from_iter(flags.iter().map(|flag| (flag.clone(), Reply::Rejected)));
    let (dialect, family) =
        if command.dialect_is_cl { (Dialect::Cl, Family::Msvc) } else { (Dialect::Gnu, Family::Clang) };
    for &language in languages.names() {
        let overrides = Overrides { is_cpp: language == "c++", family: Some(family), ..Overrides::default() };
        let env = overrides
            .compiler(GivenCommand { words: command.words.iter().map(Into::into).collect(), program_length: None });
        let open = Vec::from_iter(flags.iter().filter(|flag| replies[*flag] != Reply::Accepted));
        for (flag, reply) in
            (Asker { command, language, dialect, env, shared, unsupported: RefCell::default() }).ask(open)?
        {
            replies.entry(flag.clone()).and_modify(|best| *best = reply.max(best.clone()));
        }
    }
    Ok(replies)
}

fn words(flags: &[&Flag]) -> Vec<String> {
    flags.iter().flat_map(|flag| flag.iter().cloned()).collect()
}

impl Asker<'_> {
    fn role(&self, flag: &Flag) -> Role {
        read_one(&flag[0], self.dialect).role
    }

    /// Those that are left out are refused.
    fn ask<'f>(&self, flags: Vec<&'f Flag>) -> Result<Vec<(&'f Flag, Reply)>, Error> {
        let (mut runs, mut settings) = (Vec::<Vec<&Flag>>::new(), BTreeMap::new());
        for flag in flags.into_iter().filter(|flag| !self.is_ruled_out(flag)) {
            // No two flags of a run set the same item, so that none is hidden by a later one.
            let setting = if let [only] = &flag[..] { read_one(only, self.dialect).setting() } else { flag.concat() };
            let count = settings.entry(setting).and_modify(|count| *count += 1).or_insert(0);
            runs.resize(runs.len().max(*count + 1), Vec::new());
            runs[*count].push(flag);
        }
        let mut refused = Vec::new();
        for run in &mut runs {
            let taken = self.taken_alone(run)?;
            refused.extend(run.iter().filter(|flag| !taken.contains(*flag) && !self.is_ruled_out(flag)));
            run.retain(|flag| taken.contains(flag));
        }
        let mut replies = Vec::from_iter(runs.iter().flatten().map(|flag| (*flag, Reply::Accepted)));
        for flag in refused {
            replies.extend(self.with_companions(flag, &runs)?.map(|reply| (flag, reply)));
        }
        Ok(replies)
    }

    fn taken_alone<'f>(&self, flags: &[&'f Flag]) -> Result<BTreeSet<&'f Flag>, Error> {
        // These change what is said of the others.
        let (mut doubtful, mut together): (Vec<&Flag>, Vec<_>) =
            flags.iter().partition(|flag| matches!(self.role(flag), Role::Silence | Role::Input | Role::Report));
        let mut is_clean = self.env.supports(&words(&together))?;
        if !is_clean {
            self.rule_out(&together)?;
            together.retain(|flag| !self.is_ruled_out(flag));
            is_clean = self.env.supports(&words(&together))?;
        }
        let key = |flag: &Flag| (self.command.words[0].clone(), self.language, flag.clone());
        let trusted = || self.shared.needing_no_other.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut taken, others): (Vec<&Flag>, Vec<_>) =
            together.into_iter().partition(|flag| trusted().contains(&key(flag)));
        if !is_clean && !self.env.supports(&words(&taken))? {
            doubtful.append(&mut taken);
        }
        doubtful.extend(others);
        // This answers them in few runs, and remembers.
        self.env.supported(&words(&doubtful))?;
        for flag in doubtful {
            if self.env.supports(flag)? {
                taken.push(flag);
                // What a `-m` flag needs depends on the processor.
                trusted().extend((!flag[0].starts_with("-m")).then(|| key(flag)));
            }
        }
        Ok(taken.into_iter().collect())
    }

    /// For a flag that is refused alone. Each of `runs` has flags that are taken.
    fn with_companions(&self, flag: &Flag, runs: &[Vec<&Flag>]) -> Result<Option<Reply>, Error> {
        let (mut needed, mut is_taken) = (Vec::new(), false);
        for run in runs {
            let is_code =
                |other: &&Flag| matches!(self.role(other), Role::Code | Role::Standard | Role::Other | Role::Warning);
            let companions = Vec::from_iter(run.iter().copied().filter(is_code));
            if !companions.is_empty() && self.env.supports(&words(&[&companions[..], &[flag]].concat()))? {
                is_taken = true;
                for companion in companions {
                    needed.extend(self.env.supports(&words(&[companion, flag]))?.then(|| companion.clone()));
                }
            }
        }
        Ok(is_taken.then_some(if needed.is_empty() { Reply::Accepted } else { Reply::Needs(needed) }))
    }

    fn is_ruled_out(&self, flag: &Flag) -> bool {
        let key = (self.command.words[0].clone(), self.command.dialect_is_cl, flag.clone());
        self.shared.unknown.lock().unwrap_or_else(PoisonError::into_inner).contains(&key)
            || self.unsupported.borrow().contains(flag)
    }

    /// Notes the `-f` flags that the driver does not know at all, or not for this target. It names them in one run, with nothing compiled.
    fn rule_out(&self, flags: &[&Flag]) -> Result<(), Error> {
        let asked = Vec::from_iter(flags.iter().copied().filter(|flag| flag.len() == 1 && flag[0].starts_with("-f")));
        if asked.is_empty() {
            return Ok(());
        }
        let scratch = Scratch::new()?;
        scratch.write("a.c", b"")?;
        let all = [&self.command.words[..], &words(&asked), &["-###", "-c", "a.c"].map(String::from)].concat();
        let run = Invocation {
            words: all.iter().map(Into::into).collect(),
            folder: Some(scratch.folder().into()),
            ..Invocation::default()
        };
        let printed = run.run()?.text;
        let is_refusal = |line: &&str| line.contains("unknown argument") || line.contains("unrecognized command");
        let named = BTreeSet::from_iter(printed.lines().filter(is_refusal).filter_map(|line| line.split('\'').nth(1)));
        let is_unsupported = |line: &&str| line.contains("unsupported option") && line.contains("for target");
        let unsupported = printed.lines().filter(is_unsupported).filter_map(|line| line.split('\'').nth(1));
        self.unsupported.borrow_mut().extend(unsupported.map(|flag| vec![flag.to_owned()]));
        let unknown = asked.into_iter().filter(|flag| named.contains(&*flag[0]));
        let keys = unknown.map(|flag| (self.command.words[0].clone(), self.command.dialect_is_cl, flag.clone()));
        self.shared.unknown.lock().unwrap_or_else(PoisonError::into_inner).extend(keys);
        Ok(())
    }
}
