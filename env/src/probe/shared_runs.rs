//! Answering for many flags in few runs, and in runs side by side. The answers are those of asking flag by flag.

use std::sync::{Arc, Mutex, PoisonError};

use cc_expr_command_line::Argument;

use super::diagnostics;
use super::independence::is_independent;
use super::trial::Prober;
use crate::{cargo, Error};

/// Keeps a command line within every system's limit.
const MAX_FLAGS: usize = 200;
/// Cargo is running other jobs too.
const MAX_THREADS: usize = 4;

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
        let cores = cargo::variable("NUM_JOBS").and_then(|jobs| jobs.parse().ok());
        let cores = cores.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let mut helpers = Vec::new();
        let count = jobs.len().min(cores).min(MAX_THREADS);
        let jobs = Arc::new(Mutex::new(jobs));
        for _ in 1..count {
            let (prober, jobs) = (self.clone(), jobs.clone());
            // What goes wrong there is met again when the flags are asked for one by one.
            helpers.push(cc_expr_base::thread::spawn(1 << 20, Box::new(move || drop(prober.work(&jobs))))?);
        }
        let outcome = self.work(&jobs);
        for helper in helpers {
            helper.join();
        }
        outcome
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

    #[inline]
    fn work(&self, jobs: &Mutex<Vec<Job>>) -> Result<(), Error> {
        loop {
            let job = jobs.lock().unwrap_or_else(PoisonError::into_inner).pop();
            match job {
                Some(Job::Shared(flags)) => self.ask_together(flags)?,
                Some(Job::Alone(words)) => drop(self.supports(&Vec::from_iter(words.iter().map(String::as_str)))?),
                None => return Ok(()),
            }
        }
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
        let _ = self.memory.verdicts.get(&self.question("supports", &[&flag.text]), &mut || Ok(is_supported));
    }
}
