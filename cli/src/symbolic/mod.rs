//! Evaluating a plan for a whole class of builds at once. `explain` and `check` are both built on it.

mod assumed;
mod operations;
mod plan;
mod symbol;
mod walk;
pub mod wording;

pub use assumed::{Assumed, Features};
pub use plan::{for_each_case, Origin, Plan, Question, Stop};
pub use symbol::Symbol;
pub use walk::{is_mere_check, Walk};
