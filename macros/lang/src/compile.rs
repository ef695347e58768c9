//! The front end's entry point.

use std::sync::{Arc, Mutex, PoisonError};

use crate::{plan, thread, typing, Error, Goal, Options, Program, Text};

/// Enough for the deepest input within the limits, in an unoptimised build. Pages are touched only as they are used.
const STACK_BYTES: usize = 48 << 20;

/// Parses, checks and partially evaluates `text`. On failure there is at least one error.
pub fn compile(text: Text, options: Options) -> Result<Program, Vec<Error>> {
    compile_and(text, options, |_| ())
}

/// The same with one more pass, which gets the same deep stack.
pub fn compile_and(text: Text, options: Options, last_pass: fn(&mut Program)) -> Result<Program, Vec<Error>> {
    on_own_stack(Box::new(move || {
        let mut program = typing::check(text, &options)?;
        plan::inline(&mut program.plan, program.variables);
        last_pass(&mut program);
        Ok(program)
    }))
}

/// For a text whose value is a record: each field that is flags, settings or a condition, with the goal that fits it.
#[inline]
pub fn fields(text: Text) -> Result<Vec<(Vec<String>, Goal)>, Vec<Error>> {
    on_own_stack(Box::new(move || typing::fields(text)))
}

/// For a text whose value is a function: its parameters as they are written, with their bars.
#[inline]
pub fn function_head(text: Text) -> Option<String> {
    on_own_stack(Box::new(move || Ok(typing::function_head(text)))).ok()?
}

/// The caller's stack may be small and is of unknown size, so the recursive passes get one of their own.
fn on_own_stack<T: Send + 'static>(work: Box<dyn FnOnce() -> Result<T, Vec<Error>> + Send>) -> Result<T, Vec<Error>> {
    let outcome = Arc::new(Mutex::new(Err(Vec::new())));
    let sender = outcome.clone();
    let work = move || *sender.lock().unwrap_or_else(PoisonError::into_inner) = work();
    thread::spawn(STACK_BYTES, Box::new(work)).map_err(|error| vec![error])?.join();
    let mut outcome = outcome.lock().unwrap_or_else(PoisonError::into_inner);
    std::mem::replace(&mut outcome, Err(Vec::new()))
}
