//! Answering for many flags in few runs. Whatever this leaves open is asked flag by flag.

use std::sync::PoisonError;

use super::independence::{affects_others, is_independent, subject};
use super::{complaints, Prober};
use crate::Error;

/// Keeps a command line within every system's limit.
const MAX_FLAGS: usize = 200;

impl Prober {
    /// Settles as many of `flags` as shared runs can, for [`Prober::supports`] to find.
    pub fn ask_together(&self, flags: &[&str]) -> Result<(), Error> {
        let _turn = self.batching.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut independent, mut others) = (Vec::new(), Vec::new());
        for flag in flags {
            if self.can_be_flags(&[flag]) && !self.memory.verdicts.has(&self.question("supports", &[flag])) {
                let group = if is_independent(flag, &self.command) { &mut independent } else { &mut others };
                group.push(*flag);
            }
        }
        // One unknown `-f...` stops Clang before it looks at the rest, so the doubtful flags go apart, side by side.
        std::thread::scope(|scope| {
            if !independent.is_empty() && !others.is_empty() {
                // Whatever goes wrong here is met again when these flags are asked for one by one.
                let _ = std::thread::Builder::new().spawn_scoped(scope, || self.ask_doubtful(&others));
                return self.ask_in_batches(independent);
            }
            self.ask_in_batches(independent).and_then(|()| self.ask_doubtful(&others))
        })
    }

    /// A shared run can only refuse these; each that is left needs its own.
    fn ask_doubtful(&self, flags: &[&str]) -> Result<(), Error> {
        let mut harmless = flags.to_vec();
        harmless.retain(|flag| !affects_others(flag));
        self.ask_in_batches(harmless)?;
        for flag in flags {
            self.supports(&[flag])?;
        }
        Ok(())
    }

    fn ask_in_batches(&self, mut waiting: Vec<&str>) -> Result<(), Error> {
        while waiting.len() > 1 {
            let mut batch = Vec::<&str>::new();
            waiting.retain(|flag| {
                let must_wait = batch.len() == MAX_FLAGS || batch.iter().any(|other| subject(other) == subject(flag));
                if !must_wait {
                    batch.push(flag);
                }
                must_wait && !batch.contains(flag)
            });
            self.narrow(batch)?;
        }
        Ok(())
    }

    fn narrow(&self, mut flags: Vec<&str>) -> Result<(), Error> {
        if flags.len() < 2 {
            return Ok(());
        }
        let asked = flags.len();
        let mut trial = self.try_flags(&flags)?;
        let mut refused = Vec::new();
        flags.retain(|flag| {
            let before = trial.complaints.len();
            trial.complaints.retain(|line| !complaints::rejects(line, flag));
            if trial.complaints.len() < before {
                refused.push(*flag);
            }
            trial.complaints.len() == before && is_independent(flag, &self.command)
        });
        self.settle(&refused, false)?;
        // After a failure the compiler may not have looked at the rest.
        if trial.succeeded && self.is_clean(&trial)? {
            return self.settle(&flags, true);
        }
        // A flag that a complaint mentions gets a run of its own.
        flags.retain(|flag| !trial.complaints.iter().any(|line| line.contains(format!("{flag}'").as_str())));
        if flags.len() == asked {
            self.narrow(flags.split_off(asked / 2))?;
        }
        self.narrow(flags)
    }

    fn settle(&self, flags: &[&str], verdict: bool) -> Result<(), Error> {
        for flag in flags {
            self.memory.verdicts.get(&self.question("supports", &[flag]), &mut || Ok(verdict))?;
        }
        Ok(())
    }
}
