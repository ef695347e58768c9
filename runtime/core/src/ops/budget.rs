//! The count of evaluation steps.

use std::cell::Cell;

use crate::{limits, Error};

/// Handling this many bytes counts as a step, which makes the limit on steps a limit on memory too.
const BYTES_IN_A_STEP: usize = 128;

/// What an evaluation has used of [`limits::STEPS`].
#[derive(Default)]
pub struct Budget {
    bytes: Cell<usize>,
}

impl Budget {
    pub fn steps(&self, steps: usize) -> Result<(), Error> {
        self.bytes(steps.saturating_mul(BYTES_IN_A_STEP))
    }

    pub fn bytes(&self, bytes: usize) -> Result<(), Error> {
        self.bytes.set(self.bytes.get().saturating_add(bytes));
        if self.is_spent() {
            return Err(limits::too_many_steps());
        }
        Ok(())
    }

    /// Accounts for a new string, before it is allocated.
    pub fn string(&self, bytes: usize) -> Result<(), Error> {
        limits::check_string(bytes)?;
        self.bytes(bytes)
    }

    pub fn is_spent(&self) -> bool {
        self.bytes.get() > limits::STEPS * BYTES_IN_A_STEP
    }
}
