//! Answering for many flags in few runs, and in runs side by side. The answers are those of asking flag by flag.

use std::sync::{Arc, PoisonError};

use cc_expr_core::compiler_args::Argument;

use super::diagnostics;
use super::independence::is_independent;
use super::trial::Prober;
use crate::jobs::{self, Tokens};
use crate::Error;

/// Keeps a command line within every system's limit.
const MAX_FLAGS: usize = 200;

#[derive(Clone)]
struct Flag {
    text: String,
    argument: Argument,
}

enum Job {
    Shared(Vec<Flag>),
    /// One option, with its value if that is a word of its own.
    Alone(Vec<String>),
}

impl Prober {
    /// Finds the answer for each of `options`, which [`Prober::supports`] then has at hand.
    #[inline]
    pub fn ask_ahead(self: &Arc<Self>, options: &[&[&str]]) -> Result<(), Error> {
        let _turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
        let jobs = self.plan_jobs(options);
        let count = jobs.len();
        let prober = self.clone();
        let work = move |number: usize| match &jobs[jobs.len() - 1 - number] {
            Job::Shared(flags) => prober.ask_together(flags.clone()),
            Job::Alone(words) => prober.supports(&Vec::from_iter(words.iter().map(String::as_str))).map(drop),
        };
        jobs::run(count, Tokens::Ours, Box::new(work))
    }

    /// The shared runs come last, and so are taken first: they are the longest.
    #[inline]
    fn plan_jobs(&self, options: &[&[&str]]) -> Vec<Job> {
        let (mut jobs, mut shared) = (Vec::new(), Vec::<Vec<Flag>>::new());
        for words in options {
            let Some(mut arguments) = self.read_flags(words) else { continue };
            if self.memory.verdicts.has(&self.question("supports", words)) {
                continue;
            }
            if let Some(answer) = self.slot_of_flags(words).and_then(|mut slot| self.recall(&mut slot)) {
                let _ = self.memory.verdicts.get(&self.question("supports", words), &mut || Ok(answer == "true"));
                continue;
            }
            if words.len() > 1 || arguments.len() != 1 || !is_independent(&arguments[0], &self.setup.command.line) {
                jobs.push(Job::Alone(words.iter().map(|word| (*word).to_owned()).collect()));
                continue;
            }
            let flag = Flag { text: words[0].to_owned(), argument: arguments.remove(0) };
            // Of two flags with one setting, the compiler may look at the later only.
            let setting = flag.argument.setting();
            let has_room =
                |run: &Vec<Flag>| run.len() < MAX_FLAGS && run.iter().all(|other| other.argument.setting() != setting);
            match shared.iter().position(has_room) {
                Some(run) => shared[run].push(flag),
                None => shared.push(vec![flag]),
            }
        }
        while let Some(run) = shared.pop() {
            jobs.push(Job::Shared(run));
        }
        jobs
    }

    /// Tries `flags` in one run. Those that it leaves open are tried again in smaller runs.
    #[inline]
    fn ask_together(&self, mut flags: Vec<Flag>) -> Result<(), Error> {
        if flags.len() < 2 {
            return flags.first().map_or(Ok(()), |only| self.supports(&[&only.text]).map(drop));
        }
        let asked = flags.len();
        let mut outcome = self.try_flags(&Vec::from_iter(flags.iter().map(|flag| flag.argument.clone())))?;
        flags.retain(|flag| {
            let before = outcome.complaints.len();
            outcome.complaints.retain(|line| !diagnostics::refuses(line, &flag.text));
            let is_refused = outcome.complaints.len() < before;
            if is_refused {
                self.record(flag, false);
            }
            !is_refused
        });
        let texts = Vec::from_iter(flags.iter().map(|flag| flag.text.as_str()));
        // After a failure the compiler may not have looked at the rest.
        if outcome.succeeded
            && (outcome.complaints.is_empty()
                || !diagnostics::has_new(&outcome.complaints, &self.baseline()?.complaints, &texts))
        {
            flags.iter().for_each(|flag| self.record(flag, true));
            return Ok(());
        }
        // A flag that a complaint quotes is left for a run of its own.
        flags.retain(|flag| !outcome.complaints.iter().any(|line| line.contains(format!("{}'", flag.text).as_str())));
        if flags.len() == asked {
            self.ask_together(flags.split_off(asked / 2))?;
        }
        self.ask_together(flags)
    }

    #[inline]
    fn record(&self, flag: &Flag, is_supported: bool) {
        // An earlier answer stands, and so does an earlier error.
        let _ = self.memory.verdicts.get(&self.question("supports", &[&flag.text]), &mut || {
            self.cached(self.slot_of_flags(&[&flag.text]), &mut || Ok(is_supported.to_string())).map(|_| is_supported)
        });
    }
}
