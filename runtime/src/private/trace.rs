//! What a macro call read and chose. Only code that was expanded under `CC_EXPR_TRACE` uses it.

use std::cell::RefCell;
use std::fmt::Debug;

use cc_expr_core::setting::{self, Setting};
use cc_expr_detect::cargo;

pub struct Trace(RefCell<String>);

impl Trace {
    #[inline]
    pub fn new(call: &str, file: &str, line: u32) -> Self {
        Trace(RefCell::new(format!("{file}:{line}: {call}\n")))
    }

    pub fn read<T: Debug>(&self, name: &str, value: T) -> T {
        let shown = format!("{value:?}");
        let shown = match shown.strip_prefix("Some(").and_then(|rest| rest.strip_suffix(')')) {
            Some(inner) => inner,
            None if shown == "None" => "nil",
            None => &shown,
        };
        let line = format!("  read {name} = {shown}\n");
        let mut text = self.0.borrow_mut();
        if !text.contains(&line) {
            text.push_str(&line);
        }
        value
    }

    pub fn asked<T: Debug>(&self, name: &str, argument: &dyn Debug, answer: T) -> T {
        self.read(&format!("{name}({argument:?})"), answer)
    }

    #[inline]
    pub fn chose_settings(&self, settings: Vec<Setting>) -> Vec<Setting> {
        for line in setting::lines(&settings) {
            self.0.borrow_mut().push_str(&format!("  chose {line}\n"));
        }
        settings
    }

    pub fn chose<T: Debug>(&self, value: T) -> T {
        self.0.borrow_mut().push_str(&format!("  chose {value:?}\n"));
        value
    }
}

// On drop, so that a call that fails still shows what it read.
impl Drop for Trace {
    #[inline]
    fn drop(&mut self) {
        if cargo::is_build_script() {
            cargo::Audience::Cargo.warn(self.0.get_mut());
        } else {
            eprint!("{}", self.0.get_mut());
        }
    }
}
