//! From the records of one build to how far it got and what is wrong with it.

mod build;
mod compile_error;
mod diagnostic;
mod linking;
mod lints;
mod place;
mod program;
mod script;
mod second_opinion;
mod stages;

pub use build::{Build, Verdict};
pub use place::{script as place_of_script, shown};
pub use stages::judge;
