//! The environment variables that a tool gets.

use std::ffi::{OsStr, OsString};
use std::process::Command;

#[derive(Clone, Default)]
pub struct Variables {
    /// In order; `None` removes one.
    pub set: Vec<(OsString, Option<OsString>)>,
    /// The tool gets none of this process's own.
    pub is_complete: bool,
}

impl Variables {
    /// Those that `command` would run with.
    pub fn of(mut command: Command) -> Variables {
        let mut variables = Variables::default();
        for (name, value) in command.get_envs() {
            variables.set.push((name.to_owned(), value.map(OsStr::to_owned)));
        }
        // Nothing on stable Rust tells whether `env_clear` was called, except that it leaves no removal to record.
        // Should that change, the tool also inherits our variables, as it does with older releases of `cc`.
        variables.is_complete = command.env_remove("CC_EXPR_NEVER_SET").get_envs().len() == variables.set.len();
        variables
    }

    pub fn get(&self, name: &str) -> Option<OsString> {
        let mut found = if self.is_complete { None } else { std::env::var_os(name) };
        for (its_name, value) in &self.set {
            if its_name == name || cfg!(windows) && its_name.eq_ignore_ascii_case(name) {
                found.clone_from(value);
            }
        }
        found
    }

    pub fn add(&mut self, name: &OsStr, value: &OsStr) {
        self.set.push((name.to_owned(), Some(value.to_owned())));
    }

    pub fn remove(&mut self, name: &str) {
        self.set.push((name.into(), None));
    }

    pub(super) fn apply(&self, command: &mut Command) {
        if self.is_complete {
            command.env_clear();
        }
        for (name, value) in &self.set {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Command, Variables};

    #[test]
    fn a_cleared_environment_is_told_from_an_inherited_one() {
        let (mut inheriting, mut cleared) = (Command::new("cc"), Command::new("cc"));
        inheriting.env("A", "1");
        cleared.env_clear().env("A", "1");
        let [inheriting, cleared] = [inheriting, cleared].map(Variables::of);
        assert!(inheriting.get("PATH").is_some() && cleared.get("PATH").is_none());
        assert_eq!(cleared.get("A"), Some("1".into()));
    }
}
