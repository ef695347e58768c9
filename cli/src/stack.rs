//! A stack for what recurses deeply: along the brackets of a script, or a long chain of variables.

use crate::output::Failure;

const STACK_BYTES: usize = 256 << 20;

pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T, Failure> + Send) -> Result<T, Failure> {
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let worker = worker.map_err(|cause| Failure::error(format!("cannot start a thread: {cause}"), ""))?;
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// The same for work that is shared among the cores.
pub fn in_deep_pool<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Failure> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    Ok(pool.map_err(|cause| Failure::error(format!("cannot start a thread: {cause}"), ""))?.install(work))
}
