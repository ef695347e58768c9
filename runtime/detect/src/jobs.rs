//! Running jobs side by side, within Cargo's limit.
//!
//! Cargo hands out a token for each core through a pipe, which `CARGO_MAKEFLAGS` names as Make would. This thread's
//! own job is covered already. Where the pipe cannot be opened, as on Windows, `NUM_JOBS` is the limit.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use crate::{cargo, Error};

/// Does the job of this number.
pub type Work = dyn Fn(usize) -> Result<(), Error> + Send + Sync;

/// Who keeps to the limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tokens {
    Ours,
    /// The jobs take tokens themselves, and would wait for ours.
    TheJobs,
}

struct Queue {
    work: Box<Work>,
    state: Mutex<State>,
    has_changed: Condvar,
}

struct State {
    left: std::ops::Range<usize>,
    running: usize,
    /// That of the lowest job, so that the error does not depend on timing.
    failure: Option<(usize, Error)>,
}

/// Does the jobs numbered below `count`. After one has failed, no other is started.
#[inline]
pub fn run(count: usize, tokens: Tokens, work: Box<Work>) -> Result<(), Error> {
    let state = Mutex::new(State { left: 0..count, running: 0, failure: None });
    let queue = Arc::new(Queue { work, state, has_changed: Condvar::new() });
    for _ in 1..count.min(limit()) {
        let (queue, pipe) = (queue.clone(), if tokens == Tokens::Ours { open_pipe() } else { None });
        // One that is still waiting for a token at the end is left behind, and gives the token straight back.
        if cc_expr_core::thread::spawn(2 << 20, Box::new(move || queue.help(pipe))).is_err() {
            break;
        }
    }
    while queue.do_one() {}
    let mut state = queue.lock();
    while state.running > 0 {
        state = queue.has_changed.wait(state).unwrap_or_else(PoisonError::into_inner);
    }
    state.failure.take().map_or(Ok(()), |(_, error)| Err(error))
}

/// How many jobs may run at once.
#[inline]
pub fn limit() -> usize {
    let given = cargo::variable("NUM_JOBS").and_then(|jobs| jobs.parse().ok());
    given.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// The ends to read a token from and to give it back to.
#[inline]
fn open_pipe() -> Option<(File, File)> {
    let flags = cargo::variable("CARGO_MAKEFLAGS").filter(|_| cfg!(unix))?;
    let named = flags.rsplit_once("--jobserver-auth=")?.1.split(' ').next()?;
    let (from, to) = match named.strip_prefix("fifo:") {
        Some(path) => (path.to_owned(), path.to_owned()),
        None => named.split_once(',').map(|(from, to)| (format!("/dev/fd/{from}"), format!("/dev/fd/{to}")))?,
    };
    // A program between Cargo and this one may have closed the pipe, and used its number for a file.
    #[cfg(unix)]
    for end in [&from, &to] {
        std::fs::metadata(end).ok().filter(|end| std::os::unix::fs::FileTypeExt::is_fifo(&end.file_type()))?;
    }
    Some((File::open(from).ok()?, File::options().write(true).open(to).ok()?))
}

impl Queue {
    #[inline]
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    fn help(&self, pipe: Option<(File, File)>) {
        let Some((mut from, mut to)) = pipe else {
            while self.do_one() {}
            return;
        };
        let mut token = [0];
        while !self.lock().left.is_empty() {
            match from.read_exact(&mut token) {
                Err(cause) if cause.kind() == ErrorKind::WouldBlock => {
                    std::thread::sleep(std::time::Duration::from_millis(5))
                }
                Err(_) => return,
                Ok(()) => {
                    // The script may end as soon as the last job does, and must not take a token with it.
                    self.lock().running += 1;
                    self.do_one();
                    // With the pipe gone, so is Cargo.
                    let _ = to.write_all(&token);
                    self.finish(None);
                }
            }
        }
    }

    /// False if none was left.
    #[inline]
    fn do_one(&self) -> bool {
        let mut state = self.lock();
        let Some(job) = state.left.next() else { return false };
        state.running += 1;
        drop(state);
        let outcome = catch_unwind(AssertUnwindSafe(|| (self.work)(job)));
        let outcome = outcome.unwrap_or_else(|_| Err(Error::new(crate::ErrorKind::Tool, "a job panicked; see above")));
        self.finish(outcome.err().map(|error| (job, error)));
        true
    }

    #[inline]
    fn finish(&self, failure: Option<(usize, Error)>) {
        let mut state = self.lock();
        state.running -= 1;
        if let Some((job, error)) = failure {
            state.left = 0..0;
            if state.failure.as_ref().map_or(true, |(earlier, _)| job < *earlier) {
                state.failure = Some((job, error));
            }
        }
        self.has_changed.notify_all();
    }
}
