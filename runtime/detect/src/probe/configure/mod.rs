//! Configure checks. A list is answered in few runs, and always as one run for each name would answer it.
//!
//! A yes comes only from a clean run. A no comes only from an error that is pinned to that check, or from a run of it
//! alone, and only once a control has shown that the toolchain can say yes.

mod blame;
mod cached;
mod program;
mod runs;
mod search;

use std::sync::{Arc, Mutex, PoisonError};

pub use program::{size_of, Kind};
pub use runs::Asker;

pub use super::memory::Answer;
use crate::jobs::{self, Tokens};
use crate::Error;

/// More names than this are asked about in several programs, so that no run prints without end.
const MAX_BATCH: usize = 500;

impl Asker {
    /// One for each of `names`, which are valid for `kind`.
    pub fn answers(&self, kind: Kind, names: &[String]) -> Result<Vec<Answer>, Error> {
        let (memory, start) = (&self.prober.memory.checks, self.key(kind));
        let (mut new, mut seen) = (names.to_vec(), cc_expr_core::Names::default());
        new.retain(|name| seen.insert(name) && !memory.has(&format!("{start}{name}")));
        for (name, answer) in new.iter().zip(self.recall_or_find(kind, &new)?) {
            memory.get(&format!("{start}{name}"), &mut || Ok(answer.clone()))?;
        }
        names.iter().map(|name| memory.get(&format!("{start}{name}"), &mut || unreachable!("found above"))).collect()
    }

    fn find(&self, kind: Kind, names: &[String]) -> Result<Vec<Answer>, Error> {
        let mut answers = if kind == Kind::Header { self.rule_out(names)? } else { vec![None; names.len()] };
        let open = Vec::from_iter((0..names.len()).filter(|at| answers[*at].is_none()));
        // Headers change one another, and so do whole programs.
        let size = if matches!(kind, Kind::Header | Kind::Program) { 1 } else { MAX_BATCH };
        let batches = Vec::from_iter(open.chunks(size).map(<[usize]>::to_vec));
        let found = Arc::new(Mutex::new(Vec::new()));
        let (count, asker, names, filled) = (batches.len(), self.clone(), names.to_vec(), found.clone());
        let work = move |job: usize| {
            let batch = Vec::from_iter(batches[job].iter().map(|at| names[*at].as_str()));
            let answers = asker.search(kind, &batch)?;
            filled.lock().unwrap_or_else(PoisonError::into_inner).extend(batches[job].iter().copied().zip(answers));
            Ok(())
        };
        jobs::run(count, Tokens::Ours, Box::new(work))?;
        for (at, answer) in found.lock().unwrap_or_else(PoisonError::into_inner).drain(..) {
            answers[at] = Some(answer);
        }
        Ok(answers.into_iter().flatten().collect())
    }
}
