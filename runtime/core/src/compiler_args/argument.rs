//! One option with its value, or one input.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};

use super::spellings::{Form, Operand, Relay, Role};

/// One option with its value, or one input. It is kept or dropped whole.
#[derive(Clone)]
pub struct Argument {
    pub role: Role,
    pub operand: Operand,
    /// As the tables have it, such as `-I` for `/Iinclude`. Empty for an input and an unknown option.
    pub name: &'static str,
    /// The line ended where its value should have been.
    pub lacks_value: bool,
    /// As the tool that it is meant for gets them: `-Map` and `a.map` for `-Wl,-Map,a.map`.
    pub(super) words: Vec<OsString>,
    /// Where the value starts in the last word.
    pub(super) value_start: Option<usize>,
    pub(super) relay: Option<&'static Relay>,
}

impl Argument {
    /// Its first word, without any option that only passes it on.
    pub fn text(&self) -> Cow<'_, str> {
        self.words[0].to_string_lossy()
    }

    /// Its words, without any option that only passes them on.
    pub fn words(&self) -> &[OsString] {
        &self.words
    }

    /// `None` if it has none, or it is not UTF-8.
    pub fn value(&self) -> Option<&str> {
        self.words[self.words.len() - 1].to_str()?.get(self.value_start?..)
    }

    /// Does nothing to an argument that has no [`value`](Self::value).
    pub fn set_value(&mut self, value: &OsStr) {
        let last = self.words.len() - 1;
        if let (Some(word), Some(start)) = (self.words[last].to_str(), self.value_start) {
            let mut changed = OsString::from(&word[..start]);
            changed.push(value);
            self.words[last] = changed;
        }
    }

    /// Whether the compiler only hands it to another tool.
    pub fn is_passed_on(&self) -> bool {
        self.relay.is_some()
    }

    /// Whether only a link uses it.
    #[inline]
    pub fn is_for_link(&self) -> bool {
        matches!(self.role, Role::Link | Role::LinkSearch)
            || matches!(self.name, "-fuse-ld" | "--ld-path")
            || self.relay.is_some_and(|relay| relay.dialect == super::Dialect::Linker)
    }

    pub(super) fn follows_link(&self) -> bool {
        self.relay.is_some_and(|relay| relay.name.is_empty())
    }

    /// Whether it makes the compiler leave code generation to the linker.
    #[inline]
    pub fn starts_lto(&self) -> bool {
        let text = self.text();
        matches!(&*text, "-flto" | "-emit-llvm" | "-GL" | "/GL" | "-ipo") || text.starts_with("-flto=")
    }

    /// What it sets, whatever it sets it to. Of two arguments with the same setting, the later may win.
    #[inline]
    pub fn setting(&self) -> String {
        let text = self.text();
        let (letter, rest) = (text.get(1..2).unwrap_or_default(), text.get(2..).unwrap_or_default());
        let name = rest.trim_start_matches("no-").trim_start_matches("error=");
        let name = name.split(['=', ':']).next().unwrap_or(name);
        match (self.role, letter) {
            (Role::Standard, _) => "std".to_owned(),
            (Role::Define, _) => format!("D{}", self.value().unwrap_or_default().split('=').next().unwrap_or_default()),
            (Role::Code, "O" | "g" | "M") => letter.to_owned(),
            (Role::Code, "Z") if name == "c" => text[1..].trim_end_matches('-').to_owned(),
            (_, "W") if matches!(name, "0" | "1" | "2" | "3" | "4") => "W level".to_owned(),
            (_, "f") if name.starts_with("stack-protector") => "fstack-protector".to_owned(),
            (_, "f") if name.eq_ignore_ascii_case("pic") || name.eq_ignore_ascii_case("pie") => "fpic".to_owned(),
            _ => format!("{letter}{}", name.trim_end_matches('-')),
        }
    }

    /// Whether this undoes `earlier`, which chose a standard or some code.
    #[inline]
    pub fn overrides(&self, earlier: &Argument) -> bool {
        // Most options with a value add up, as `-fsanitize=` does.
        const SINGLE_CHOICES: &str =
            "std O march mcpu mtune mfpu mfloat-abi arch fvisibility ftls-model ffp-contract fstack-protector fpic";
        let (setting, this, that) = (self.setting(), self.text(), earlier.text());
        let is_negated = |text: &str| text.get(2..).is_some_and(|name| name.starts_with("no-"));
        let is_single = SINGLE_CHOICES.split(' ').any(|single| single == setting);
        matches!(earlier.role, Role::Standard | Role::Code)
            && setting == earlier.setting()
            && (is_single && (&this[1..], self.value()) != (&that[1..], earlier.value())
                || !this.contains('=') && is_negated(&this) != is_negated(&that))
    }

    /// For a [`Role::Escalate`] that also turns warnings on, the argument that only does that.
    #[inline]
    pub fn as_warning(&self) -> Option<Argument> {
        let word = match self.name {
            "-Werror=" if self.value()? != "all-warnings" => format!("-W{}", self.value()?),
            "-pedantic-errors" | "--pedantic-errors" => "-pedantic".to_owned(),
            _ => return None,
        };
        Some(Argument { relay: self.relay, ..super::read_one(&word, super::Dialect::Gnu) })
    }

    /// Adds it to a command line, as the compiler must get it.
    pub fn spell(&self, line: &mut Vec<OsString>) {
        let Some(relay) = self.relay else { return line.extend_from_slice(&self.words) };
        let mut list = OsString::new();
        let mut has_comma = false;
        for word in &self.words {
            has_comma |= word.to_string_lossy().contains(',');
            list.push(if list.is_empty() { "" } else { "," });
            list.push(word);
        }
        let (name, form, words) = match relay.for_commas {
            Some(other) if has_comma => (other, Form::Next, &self.words[..]),
            Some(_) => (relay.name, relay.form, std::slice::from_ref(&list)),
            None => (relay.name, relay.form, &self.words[..]),
        };
        for word in words {
            line.push(name.into());
            match line.last_mut() {
                Some(joined) if form == Form::Joined => joined.push(word),
                _ => line.push(word.clone()),
            }
        }
    }
}
