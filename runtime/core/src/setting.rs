//! The settings of `cc_build!`.

use crate::text::quoted;
use crate::{abridge, Error, ErrorKind, Excerpt};

pub struct VerbRow {
    pub verb: Verb,
    /// As generated code names it.
    pub variant: &'static str,
    /// Empty for those that cannot be written.
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    /// How many of the parameters must be given.
    pub required: usize,
    /// Whether it changes what a later probe would say.
    pub is_seen_by_probes: bool,
}

macro_rules! verbs {
    ($($(#[$doc:meta])* $variant:ident $name:literal ($($parameter:ident),*) $required:literal $is_seen:literal,)*) => {
        /// What a setting does.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Verb {
            $($(#[$doc])* $variant,)*
        }

        /// Every verb, in the order of the enum.
        pub const VERBS: &[VerbRow] = &[$(VerbRow {
            verb: Verb::$variant,
            variant: stringify!($variant),
            name: $name,
            parameters: &[$(stringify!($parameter)),*],
            required: $required,
            is_seen_by_probes: $is_seen,
        },)*];
    };
}

verbs! {
    Flag "" () 0 true,
    File "file" (paths, flags) 1 false,
    Define "define" (name, value) 1 true,
    Include "include" (folders) 1 true,
    Cpp "cpp" () 0 true,
    Std "std" (name) 1 true,
    Warnings "warnings" (on) 1 true,
    OptLevel "opt_level" (level) 1 true,
    Debug "debug" (on) 1 true,
    StaticCrt "static_crt" (on) 1 true,
    Pic "pic" (on) 1 true,
    Link "link" (libraries) 1 true,
    LinkSearch "link_search" (folders) 1 true,
    LinkArg "link_arg" (arguments) 1 false,
    Cfg "cfg" (name, value) 1 false,
    RustcEnv "rustc_env" (name, value) 2 false,
    Metadata "metadata" (key, value) 2 false,
    Watch "watch" (paths) 1 false,
    /// Its subjects are the name, the template and its kind, and its values are `NAME=value`.
    ConfigHeader "config_header" (name, defines, template, kind) 2 true,
    /// Tells a probe that the defines after this are a header's. Its subjects are those of the header; none ends that.
    WithinHeader "" () 0 true,
    /// Tells rustc that a `cfg` exists. The checker adds these, whichever branches are taken.
    DeclareCfg "" () 0 false,
}

impl Verb {
    pub fn row(self) -> &'static VerbRow {
        &VERBS[self as usize]
    }

    /// Whether its one subject is `true` or `false`.
    pub fn is_switch(self) -> bool {
        matches!(self, Verb::Warnings | Verb::Debug | Verb::StaticCrt | Verb::Pic)
    }
}

/// One flag, or one call such as `define(['A', 'B'], 1)`, with its arguments as the language passes them.
///
/// Whatever acts on a setting reads its [`effect`](Setting::effect).
#[derive(Clone, PartialEq)]
pub struct Setting {
    pub verb: Verb,
    /// The flag, or the items of the first argument.
    pub subjects: Vec<String>,
    /// The second argument: a value, or the flags of some files.
    pub values: Vec<String>,
    /// An excerpt of the rule, where an error may be found only when the library is compiled.
    pub place: Excerpt,
}

/// What a setting asks for.
pub enum Effect<'a> {
    Flag(&'a str),
    Files {
        paths: &'a [String],
        flags: &'a [String],
    },
    Define {
        names: &'a [String],
        value: Option<&'a str>,
    },
    Include {
        folders: &'a [String],
    },
    Cpp,
    Standard(Option<&'a str>),
    /// One of the options of a `Build`, such as `opt_level`, with its value as text.
    BuildOption {
        option: Verb,
        value: &'a str,
    },
    Link {
        libraries: &'a [String],
    },
    LinkSearch {
        folders: &'a [String],
    },
    LinkArg {
        arguments: &'a [String],
    },
    Cfg {
        names: &'a [String],
        value: Option<&'a str>,
    },
    /// An empty value stands for any.
    DeclareCfg {
        name: &'a str,
        values: &'a [String],
    },
    RustcEnv {
        names: &'a [String],
        value: &'a str,
    },
    Metadata {
        keys: &'a [String],
        value: &'a str,
    },
    Watch {
        paths: &'a [String],
    },
    ConfigHeader(Header<'a>),
    WithinHeader(Option<Header<'a>>),
}

pub const TEMPLATE_KINDS: [&str; 5] = ["cmake", "cmake_at_only", "meson", "autoconf", "autoconf_file"];

/// What `config_header` is to write.
pub struct Header<'a> {
    pub name: &'a str,
    pub template: Option<&'a str>,
    /// One of [`TEMPLATE_KINDS`], unless the template is to show it.
    pub kind: Option<&'a str>,
    /// Each name with its value.
    pub defines: Vec<(&'a str, &'a str)>,
    pub place: &'a Excerpt,
}

/// A setting as generated code holds it: the verb, the subjects, the values and the place.
pub struct Written<'a>(pub Verb, pub &'a [&'a str], pub &'a [&'a str], pub [&'a str; 2]);

impl Written<'_> {
    pub fn to_setting(&self) -> Setting {
        let mut setting =
            Setting { verb: self.0, subjects: Vec::new(), values: Vec::new(), place: Excerpt::new(self.3) };
        for subject in self.1 {
            setting.subjects.push((*subject).to_owned());
        }
        for value in self.2 {
            setting.values.push((*value).to_owned());
        }
        setting
    }
}

impl Setting {
    pub fn new(verb: Verb, subjects: &[&str], values: &[&str]) -> Setting {
        Written(verb, subjects, values, ["", ""]).to_setting()
    }

    pub fn effect(&self) -> Effect<'_> {
        let (subjects, value) = (&self.subjects[..], self.values.first().map(String::as_str));
        // While a call is being checked, its arguments may not be known yet.
        let first = subjects.first().map_or("", String::as_str);
        match self.verb {
            Verb::Flag => Effect::Flag(first),
            Verb::File => Effect::Files { paths: subjects, flags: &self.values },
            Verb::Define => Effect::Define { names: subjects, value },
            Verb::Include => Effect::Include { folders: subjects },
            Verb::Cpp => Effect::Cpp,
            Verb::Std => Effect::Standard(subjects.last().map(String::as_str)),
            option @ (Verb::Warnings | Verb::OptLevel | Verb::Debug | Verb::StaticCrt | Verb::Pic) => {
                Effect::BuildOption { option, value: first }
            }
            Verb::Link => Effect::Link { libraries: subjects },
            Verb::LinkSearch => Effect::LinkSearch { folders: subjects },
            Verb::LinkArg => Effect::LinkArg { arguments: subjects },
            Verb::Cfg => Effect::Cfg { names: subjects, value },
            Verb::DeclareCfg => Effect::DeclareCfg { name: first, values: &self.values },
            Verb::RustcEnv => Effect::RustcEnv { names: subjects, value: value.unwrap_or_default() },
            Verb::Metadata => Effect::Metadata { keys: subjects, value: value.unwrap_or_default() },
            Verb::Watch => Effect::Watch { paths: subjects },
            Verb::ConfigHeader => Effect::ConfigHeader(self.header()),
            Verb::WithinHeader => Effect::WithinHeader((!subjects.is_empty()).then(|| self.header())),
        }
    }

    fn header(&self) -> Header<'_> {
        let part = |index: usize| self.subjects.get(index).map(String::as_str);
        let (name, place) = (part(0).unwrap_or_default(), &self.place);
        let mut header = Header { name, template: part(1), kind: part(2), defines: Vec::new(), place };
        for define in &self.values {
            header.defines.push(define.split_once('=').unwrap_or((define, "1")));
        }
        header
    }

    /// The flag, if that is what this is.
    pub fn as_flag(&self) -> Option<&str> {
        (self.verb == Verb::Flag).then(|| self.subjects[0].as_str())
    }

    /// The compiler's flags among its words.
    pub fn flags(&self) -> &[String] {
        match self.verb {
            Verb::Flag => &self.subjects,
            Verb::File => &self.values,
            _ => &[],
        }
    }

    /// Roughly the memory that its text takes.
    pub fn bytes(&self) -> usize {
        let mut bytes = self.place.location.len() + self.place.lines.len();
        for text in self.subjects.iter().chain(&self.values) {
            bytes += 2 + text.len();
        }
        bytes
    }

    /// Whether it makes the build's language C++.
    pub fn is_cpp(&self) -> bool {
        self.verb == Verb::Cpp || self.verb == Verb::Std && self.subjects.last().is_some_and(|name| name.contains("++"))
    }

    /// As a rule would say it, with a line for each subject.
    #[inline]
    pub fn lines(&self) -> Vec<String> {
        if let Effect::ConfigHeader(header) = self.effect() {
            return header.lines();
        }
        let name = self.verb.row().name;
        let mut values = Vec::new();
        for value in &self.values {
            values.push(quoted(value));
        }
        let rest = match values.len() {
            0 => String::new(),
            1 => format!(", {}", values[0]),
            _ => format!(", [{}]", values.join(", ")),
        };
        let mut lines = Vec::new();
        for subject in &self.subjects {
            match self.verb {
                Verb::Flag => lines.push(subject.clone()),
                Verb::DeclareCfg => {}
                verb if verb.is_switch() => lines.push(format!("{name}({subject})")),
                _ => lines.push(format!("{name}({}{rest})", quoted(subject))),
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
            let message = format!("{name} cannot be given {}: {why}", abridge(&quoted(text)));
            Err(Error::new(ErrorKind::Value, &message).help(help))
        };
        // A header's define has its place: only the template shows whether there is room for several lines.
        let is_judged_later = self.verb == Verb::Define && !self.place.location.is_empty();
        for (position, text) in self.subjects.iter().chain(&self.values).enumerate() {
            let may_have_lines = is_judged_later && position >= self.subjects.len();
            if text.contains(['\0', '\r']) || text.contains('\n') && !may_have_lines {
                let what = if text.contains('\0') { "it holds a zero byte" } else { "it holds a line break" };
                return refuse(text, what, "use `words(...)` to split text, or `replace(...)` to change it");
            }
        }
        for subject in &self.subjects {
            let subject = subject.as_str();
            // A macro may have parameters.
            let macro_name =
                subject.strip_suffix(')').and_then(|call| call.split_once('(')).map_or(subject, |call| call.0);
            let (why, help) = match self.verb {
                _ if subject.is_empty() => ("it is empty", "write `[]` for nothing, or leave the branch out"),
                Verb::Define if !is_identifier(macro_name) => ("it is no identifier", "write `define('NAME', value)`"),
                Verb::Cfg
                    if !is_identifier(subject)
                        || matches!(subject, "_" | "true" | "false" | "self" | "Self" | "super" | "crate") =>
                {
                    ("it is no identifier", "write `cfg('has_avx2')` or `cfg('name', 'value')`")
                }
                Verb::Std if subject.starts_with(['-', '/']) || subject.contains([' ', '=']) => {
                    ("it is no standard's name", "write `std('c11')` or `std('c++17')`")
                }
                Verb::OptLevel if !matches!(subject, "0" | "1" | "2" | "3" | "s" | "z") => {
                    ("it is no level", "write 0, 1, 2, 3, 's' or 'z'")
                }
                Verb::Link if subject.starts_with('-') => {
                    ("it is an option", "name the library alone, as in `link('m')`, or use `link_arg`")
                }
                Verb::RustcEnv | Verb::Metadata if subject.contains(['=', ':', ' ']) => {
                    ("it is no name", "a name has no `=`, `:` or space; the value is the second argument")
                }
                Verb::Metadata
                    if subject == "warning" || subject.starts_with("rustc-") || subject.starts_with("rerun-") =>
                {
                    ("Cargo would read it as an instruction", "choose another key")
                }
                _ => continue,
            };
            return refuse(subject, why, help);
        }
        for (position, flag) in self.values.iter().enumerate().filter(|_| self.verb == Verb::File) {
            let is_option = |word: &str| word.starts_with('-') || word.starts_with("/F") || word.starts_with("/D");
            let is_source = matches!(
                flag.rsplit_once('.'),
                Some((_, "c" | "cc" | "cpp" | "cxx" | "m" | "mm" | "s" | "S" | "asm" | "cu"))
            );
            if is_source && !is_option(flag) && !self.values[..position].last().is_some_and(|before| is_option(before))
            {
                return refuse(
                    flag,
                    "its second argument is flags",
                    "put the sources in one list: `file(['a.c', 'b.c'])`",
                );
            }
        }
        if self.verb == Verb::File && self.values.contains(&String::new()) {
            return refuse("", "a flag is empty", "write `[]` for no flags");
        }
        Ok(())
    }
}

impl Header<'_> {
    #[inline]
    fn lines(&self) -> Vec<String> {
        let mut lines = vec![format!("config_header({}, [", quoted(self.name))];
        for (name, value) in &self.defines {
            lines.push(format!("    define({}, {}),", quoted(name), quoted(value)));
        }
        let rest = String::from_iter(self.template.iter().chain(&self.kind).map(|text| format!(", {}", quoted(text))));
        lines.push(format!("]{rest})"));
        lines
    }
}

pub fn is_identifier(text: &str) -> bool {
    let bytes = text.as_bytes();
    !matches!(bytes, [] | [b'0'..=b'9', ..]) && bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
}

/// Each of `settings` as a rule would say it.
#[inline]
pub fn lines(settings: &[Setting]) -> Vec<String> {
    let mut lines = Vec::new();
    for setting in settings {
        lines.append(&mut setting.lines());
    }
    lines
}
