//! Which binding each name refers to. The checker opens and closes its scopes in step with these.

use super::Slot;
use crate::Names;

pub struct Scopes {
    names: Names,
    /// For each name, its bindings as (scope, index), innermost last.
    bindings: Vec<Vec<(usize, usize)>>,
    /// For each open scope, the names that it binds.
    open: Vec<Vec<usize>>,
    pub given_is_used: Vec<bool>,
}

impl Scopes {
    /// The outermost scope holds the `given` names.
    pub fn new(given: &[&str]) -> Self {
        let given_is_used = vec![false; given.len()];
        let mut scopes = Scopes { names: Names::default(), bindings: Vec::new(), open: Vec::new(), given_is_used };
        scopes.open();
        for name in given {
            scopes.bind(name);
        }
        scopes
    }

    pub fn open(&mut self) {
        self.open.push(Vec::new());
    }

    pub fn close(&mut self) {
        for name in &self.open.pop().unwrap_or_default() {
            self.bindings[*name].pop();
        }
    }

    pub fn bind(&mut self, name: &str) {
        let name = self.names.add(name);
        if name == self.bindings.len() {
            self.bindings.push(Vec::new());
        }
        let scope = self.open.len() - 1;
        self.bindings[name].push((scope, self.open[scope].len()));
        self.open[scope].push(name);
    }

    pub fn find(&mut self, name: &str) -> Option<Slot> {
        let &(scope, index) = self.bindings[self.names.position(name)?].last()?;
        if scope == 0 {
            self.given_is_used[index] = true;
        }
        Some(Slot { scopes_out: self.open.len() - 1 - scope, index })
    }

    /// Whether `name` is bound. Unlike [`Scopes::find`], it does not count as a use.
    pub fn has(&self, name: &str) -> bool {
        self.names.position(name).is_some_and(|name| !self.bindings[name].is_empty())
    }

    pub fn visible(&self) -> Vec<&str> {
        let mut visible = Vec::new();
        for scope in &self.open {
            for name in scope {
                visible.push(self.names.all()[*name].as_str());
            }
        }
        visible
    }
}
