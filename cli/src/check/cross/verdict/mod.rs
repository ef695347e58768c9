//! From the records of one build to how far it got and what is wrong with it.

mod compile_error;
mod conclusion;
mod diagnostic;
mod linking;
mod lints;
mod script;
mod second_opinion;
mod stages;

pub use conclusion::Verdict;
pub use stages::judge;
