//! Makes doctests of the Rust in the manual.

#[doc = include_str!("../../README.md")]
mod readme {}

#[doc = include_str!("../../docs/recipes.md")]
mod recipes {}

#[doc = include_str!("../../docs/facts.md")]
mod facts {}

#[doc = include_str!("../../docs/guide.md")]
mod guide {}

#[doc = include_str!("../../docs/configure.md")]
mod configure {}

#[doc = include_str!("../../docs/building.md")]
mod building {}
