//! The settings of `cc_build!`, and how a plan holds them.
//!
//! A setting is one string, so that lists, branches and loops treat it as they do a flag. A flag stands for itself.
//! Any other starts with a zero byte, which no flag may hold, and has its fields between more of them.

use crate::{abridge, Error, ErrorKind, Value};

/// What a setting does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Flag,
    File,
    Define,
    Include,
    Cpp,
    Std,
    Link,
    LinkSearch,
    LinkArg,
    Cfg,
    RustcEnv,
    Metadata,
    /// Tells rustc that a `cfg` exists. The checker adds these, whichever branches are taken.
    DeclareCfg,
}

pub struct VerbRow {
    pub verb: Verb,
    /// Empty for those that cannot be written.
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    /// How many of the parameters must be given.
    pub required: usize,
}

const fn row(verb: Verb, name: &'static str, parameters: &'static [&'static str], required: usize) -> VerbRow {
    VerbRow { verb, name, parameters, required }
}

/// Every verb, in the order of the enum.
pub const VERBS: &[VerbRow] = &[
    row(Verb::Flag, "", &[], 0),
    row(Verb::File, "file", &["paths", "flags"], 1),
    row(Verb::Define, "define", &["name", "value"], 1),
    row(Verb::Include, "include", &["folders"], 1),
    row(Verb::Cpp, "cpp", &[], 0),
    row(Verb::Std, "std", &["name"], 1),
    row(Verb::Link, "link", &["libraries"], 1),
    row(Verb::LinkSearch, "link_search", &["folders"], 1),
    row(Verb::LinkArg, "link_arg", &["arguments"], 1),
    row(Verb::Cfg, "cfg", &["name", "value"], 1),
    row(Verb::RustcEnv, "rustc_env", &["name", "value"], 2),
    row(Verb::Metadata, "metadata", &["key", "value"], 2),
    row(Verb::DeclareCfg, "", &[], 0),
];

impl Verb {
    pub fn row(self) -> &'static VerbRow {
        &VERBS[self as usize]
    }
}

/// One flag, or one call such as `define(['A', 'B'], 1)`.
pub struct Setting<'a> {
    pub verb: Verb,
    /// The flag, or the items of the first argument.
    pub subjects: Vec<&'a str>,
    /// The second argument: a value, or the flags of some files.
    pub values: Vec<&'a str>,
    /// An excerpt of the rule, where an error may be found only when the library is compiled.
    pub place: &'a str,
}

impl<'a> Setting<'a> {
    pub fn encode(&self) -> String {
        let mut text = format!("\0{}{}", char::from(b'a' + self.verb as u8), self.place);
        for &(tag, fields) in &[("\0s", &self.subjects), ("\0v", &self.values)] {
            for field in fields {
                text = text + tag + field;
            }
        }
        text
    }

    pub fn decode(text: &'a str) -> Self {
        let Some(fields) = text.strip_prefix('\0') else {
            return Setting { verb: Verb::Flag, subjects: vec![text], values: Vec::new(), place: "" };
        };
        let verb = VERBS[usize::from(fields.as_bytes()[0] - b'a')].verb;
        let mut setting = Setting { verb, subjects: Vec::new(), values: Vec::new(), place: "" };
        for (index, field) in fields.split('\0').enumerate() {
            match field.split_at(1) {
                (_, place) if index == 0 => setting.place = place,
                ("s", subject) => setting.subjects.push(subject),
                (_, value) => setting.values.push(value),
            }
        }
        setting
    }

    /// Whether it makes the build's language C++.
    pub fn is_cpp(&self) -> bool {
        self.verb == Verb::Cpp || self.verb == Verb::Std && self.subjects.last().is_some_and(|name| name.contains("++"))
    }

    /// As a rule would say it, with a line for each subject.
    #[inline]
    pub fn lines(&self) -> Vec<String> {
        let name = self.verb.row().name;
        let mut values = Vec::new();
        for value in &self.values {
            values.push(Value::text(value));
        }
        let rest = match values.len() {
            0 => String::new(),
            1 => format!(", {}", values[0]),
            _ => format!(", {}", Value::from(values)),
        };
        let mut lines = Vec::new();
        for subject in &self.subjects {
            match self.verb {
                Verb::Flag => lines.push((*subject).to_owned()),
                Verb::DeclareCfg => {}
                _ => lines.push(format!("{name}({}{rest})", Value::text(subject))),
            }
        }
        if self.verb == Verb::Cpp {
            lines.push("cpp()".to_owned());
        }
        lines
    }

    /// Refuses text that would not stay what it is, in a command or in a directive.
    pub fn check(&self) -> Result<(), Error> {
        let name = if self.verb == Verb::Flag { "a flag".to_owned() } else { format!("`{}`", self.verb.row().name) };
        let refuse = |text: &str, why: &str, help: &str| {
            let message = format!("{name} cannot be given {}: {why}", abridge(&Value::text(text).to_string()));
            Err(Error::new(ErrorKind::Value, &message).help(help))
        };
        for text in self.subjects.iter().chain(&self.values) {
            if text.contains(['\0', '\n', '\r']) {
                let what = if text.contains('\0') { "it holds a zero byte" } else { "it holds a line break" };
                return refuse(text, what, "use `words(...)` to split text, or `replace(...)` to change it");
            }
        }
        for subject in &self.subjects {
            // A macro may have parameters.
            let macro_name =
                subject.strip_suffix(')').and_then(|call| call.split_once('(')).map_or(*subject, |call| call.0);
            let (why, help) = match self.verb {
                _ if subject.is_empty() => ("it is empty", "write `[]` for nothing, or leave the branch out"),
                Verb::Define if !is_identifier(macro_name) => ("it is no identifier", "write `define('NAME', value)`"),
                Verb::Cfg if !is_identifier(subject) || matches!(*subject, "_" | "true" | "false") => {
                    ("it is no identifier", "write `cfg('has_avx2')` or `cfg('name', 'value')`")
                }
                Verb::Std if subject.starts_with(['-', '/']) || subject.contains([' ', '=']) => {
                    ("it is no standard's name", "write `std('c11')` or `std('c++17')`")
                }
                Verb::Link if subject.starts_with('-') => {
                    ("it is an option", "name the library alone, as in `link('m')`, or use `link_arg`")
                }
                Verb::RustcEnv | Verb::Metadata if subject.contains(['=', ':', ' ']) => {
                    ("it is no name", "a name has no `=`, `:` or space; the value is the second argument")
                }
                Verb::Metadata
                    if *subject == "warning" || subject.starts_with("rustc-") || subject.starts_with("rerun-") =>
                {
                    ("Cargo would read it as an instruction", "choose another key")
                }
                _ => continue,
            };
            return refuse(subject, why, help);
        }
        if self.verb == Verb::File && self.values.contains(&"") {
            return refuse("", "a flag is empty", "write `[]` for no flags");
        }
        Ok(())
    }
}

fn is_identifier(text: &str) -> bool {
    let bytes = text.as_bytes();
    !matches!(bytes, [] | [b'0'..=b'9', ..]) && bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
}

/// Each of `settings` as a rule would say it.
#[inline]
pub fn lines(settings: &mut dyn Iterator<Item = &str>) -> Vec<String> {
    let mut lines = Vec::new();
    for setting in settings {
        lines.append(&mut Setting::decode(setting).lines());
    }
    lines
}
