//! A list that generated code is adding to. One short call for each rule keeps that code quick to compile.

use cc_expr_core::ops::{self, Budget, Item};

use super::{at, Setting, Written};
use crate::Error;

pub struct List<'a, T> {
    pub items: Vec<T>,
    budget: &'a Budget,
    /// Where a limit is reported.
    excerpt: [&'static str; 2],
}

impl<'a, T: Item> List<'a, T> {
    pub fn new(budget: &'a Budget, excerpt: [&'static str; 2]) -> Self {
        List { items: Vec::new(), budget, excerpt }
    }

    pub fn push(&mut self, item: T) -> Result<(), Error> {
        at(ops::push(self.budget, &mut self.items, item), self.excerpt)
    }

    pub fn extend(&mut self, items: &[T]) -> Result<(), Error> {
        at(ops::extend(self.budget, &mut self.items, items), self.excerpt)
    }
}

impl List<'_, String> {
    pub fn flag(&mut self, flag: &str) -> Result<(), Error> {
        self.push(flag.to_owned())
    }

    pub fn flags(&mut self, flags: &[&str]) -> Result<(), Error> {
        for flag in flags {
            self.flag(flag)?;
        }
        Ok(())
    }
}

impl List<'_, Setting> {
    #[inline]
    pub fn settings(&mut self, written: &[Written<'_>]) -> Result<(), Error> {
        for setting in written {
            self.push(setting.to_setting())?;
        }
        Ok(())
    }
}
