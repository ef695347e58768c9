//! An ordered set of strings. Every lookup by text uses it, so that users compile one hash table and not five.

use std::collections::HashMap;

#[derive(Default)]
pub struct Names {
    positions: HashMap<String, usize>,
    in_order: Vec<String>,
}

impl Names {
    /// The position of `name`, which goes last if it is new.
    pub fn add(&mut self, name: &str) -> usize {
        if let Some(position) = self.position(name) {
            return position;
        }
        self.positions.insert(name.to_owned(), self.in_order.len());
        self.in_order.push(name.to_owned());
        self.in_order.len() - 1
    }

    /// Adds `name`, and tells whether it is new.
    pub fn insert(&mut self, name: &str) -> bool {
        let count = self.in_order.len();
        self.add(name) == count
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    pub fn all(&self) -> &[String] {
        &self.in_order
    }
}
