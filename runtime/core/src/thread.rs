//! Starting a thread. The standard function is generic and slow to compile, so every caller shares this one instance.

use std::thread::{Builder, JoinHandle};

use crate::{Error, ErrorKind};

/// Runs `work` on a new thread with a stack of `stack_bytes`.
pub fn spawn(stack_bytes: usize, work: Box<dyn FnOnce() + Send>) -> Result<Thread, Error> {
    match Builder::new().stack_size(stack_bytes).spawn(work) {
        Ok(handle) => Ok(Thread(handle)),
        Err(cause) => Err(Error::new(ErrorKind::Limit, &format!("cannot start a thread: {cause}"))
            .help("raise the limit on memory or processes")),
    }
}

/// A running thread.
pub struct Thread(JoinHandle<()>);

impl Thread {
    /// Waits for the thread, and passes on its panic if it had one.
    pub fn join(self) {
        if let Err(panic) = self.0.join() {
            std::panic::resume_unwind(panic);
        }
    }
}
