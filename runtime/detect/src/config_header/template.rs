//! The templates of autoconf, CMake and Meson, filled in as those tools do it.

use std::path::Path;

use cc_expr_core::setting::TEMPLATE_KINDS;
use cc_expr_core::{Error, ErrorKind, Names};

const MAX_BYTES: u64 = 16 << 20;

/// Of two with one name, the later counts.
#[derive(Default)]
pub struct Defines {
    names: Names,
    /// The macro's parameters, with their brackets, and its value.
    entries: Vec<(String, String)>,
}

impl Defines {
    pub fn set(&mut self, head: &str, value: &str) {
        let (name, parameters) = head.split_at(head.find('(').unwrap_or(head.len()));
        let position = self.names.add(name);
        self.entries.resize(self.names.all().len(), Default::default());
        self.entries[position] = (parameters.to_owned(), value.to_owned());
    }

    pub fn names(&self) -> &[String] {
        self.names.all()
    }

    fn get(&self, name: &str) -> Option<&(String, String)> {
        self.entries.get(self.names.position(name)?)
    }

    pub fn as_header(&self) -> Vec<u8> {
        let lines = self.names().iter().zip(&self.entries);
        lines
            .flat_map(|(name, (parameters, value))| format!("#define {name}{parameters} {value}\n").into_bytes())
            .collect()
    }

    /// `check_type_size` also sets `NAME_CODE`, to the whole line that defines the size.
    fn variable(&self, name: &str) -> Option<String> {
        let size_line = || {
            let size = name.strip_suffix("_CODE")?;
            let (_, value) = self.get(size)?;
            Some(if value == "0" { format!("/* #undef {size} */") } else { format!("#define {size} {value}") })
        };
        self.get(name).map(|(_, value)| value.clone()).or_else(size_line)
    }

    /// Whether CMake's `if` would take the value for true.
    fn is_on(&self, name: &str) -> bool {
        self.get(name).is_some_and(|(_, value)| {
            let is_off =
                ["", "0", "n", "no", "off", "false", "ignore"].iter().any(|off| value.eq_ignore_ascii_case(off));
            !is_off && value != "NOTFOUND" && !value.ends_with("-NOTFOUND")
        })
    }
}

pub struct Template {
    pub(super) file: String,
    /// A character for each byte, so that comments in any encoding come through as they are.
    text: String,
    kind: Kind,
    /// All that a define can fill in.
    pub(super) names: Names,
    /// Those of them that have no value of their own.
    pub open_names: Names,
}

/// In the order of [`TEMPLATE_KINDS`].
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    CMake,
    CMakeAtOnly,
    Meson,
    /// Of `AC_CONFIG_HEADERS`.
    Autoconf,
    /// Of `AC_CONFIG_FILES`.
    AutoconfFile,
}

const KINDS: [Kind; 5] = [Kind::CMake, Kind::CMakeAtOnly, Kind::Meson, Kind::Autoconf, Kind::AutoconfFile];

impl Kind {
    /// What a template shows itself to be.
    fn of(file: &str, text: &str) -> Kind {
        let has = |word: &str| text.lines().any(|line| directive(line).is_some_and(|found| found.word == word));
        // autoconf leaves `@NAME@` alone in a template that has `#undef` lines, so there one in a comment says nothing.
        let has_undef = has("undef");
        let is_code = |line: &str| !has_undef || directive(line).is_some();
        let is_cmakes =
            |line| cmake_directive(line).is_some() || is_code(line) && !Kind::CMake.variables(line).is_empty();
        match Path::new(file).file_name().unwrap_or_default().to_string_lossy() {
            _ if has("mesondefine") => Kind::Meson,
            name if name.contains(".cmake") || text.lines().any(is_cmakes) => Kind::CMake,
            _ => Kind::Autoconf,
        }
    }

    /// The signs that start a variable.
    fn signs(self) -> &'static [char] {
        match self {
            Kind::CMake => &['@', '$'],
            Kind::Autoconf => &[],
            _ => &['@'],
        }
    }

    fn variables(self, line: &str) -> Vec<&str> {
        line.match_indices(self.signs()).filter_map(|(at, _)| Some(variable(&line[at..])?.0)).collect()
    }

    /// The directive in `line` that a define answers.
    fn directive(self, line: &str) -> Option<Directive<'_>> {
        match self {
            Kind::CMake | Kind::CMakeAtOnly => cmake_directive(line).map(|(_, found)| found),
            Kind::Meson => directive(line).filter(|found| found.word == "mesondefine"),
            Kind::Autoconf => directive(line).filter(|found| matches!(found.word, "undef" | "define")),
            Kind::AutoconfFile => None,
        }
    }
}

/// A line that starts with `#`, cut before its first word, after that, and before and after the name that follows.
struct Directive<'a> {
    start: &'a str,
    word: &'a str,
    name: &'a str,
    rest: &'a str,
}

fn is_in_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

fn directive(line: &str) -> Option<Directive<'_>> {
    let at_word = line.trim_start_matches([' ', '\t']).strip_prefix('#')?.trim_start_matches([' ', '\t']);
    let (word, after) = at_word.split_once([' ', '\t'])?;
    let at_name = after.trim_start_matches([' ', '\t']);
    let (name, rest) = at_name.split_at(at_name.find(|letter| !is_in_name(letter)).unwrap_or(at_name.len()));
    Some(Directive { start: &line[..line.len() - at_word.len()], word, name, rest })
}

/// CMake finds its directives anywhere in a line. This gives what stands before the `#` too.
fn cmake_directive(line: &str) -> Option<(&str, Directive<'_>)> {
    line.match_indices('#').find_map(|(at, _)| {
        let found = directive(&line[at..]).filter(|found| matches!(found.word, "cmakedefine" | "cmakedefine01"))?;
        Some((&line[..at], found))
    })
}

/// The name in the `@NAME@` or `${NAME}` that `text` starts with, and what follows that.
fn variable(text: &str) -> Option<(&str, &str)> {
    let (inner, end) =
        text.strip_prefix('@').map(|inner| (inner, '@')).or(text.strip_prefix("${").map(|inner| (inner, '}')))?;
    let (name, after) = inner.split_at(inner.find(|letter| !is_in_name(letter) && !"/.+-".contains(letter))?);
    Some((name, after.strip_prefix(end).filter(|_| !name.is_empty() || end == '}')?))
}

fn bytewise(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| char::from(*byte)).collect()
}

impl Template {
    /// `kind` is one of [`TEMPLATE_KINDS`].
    pub fn read(package: &Path, file: &str, kind: Option<&str>) -> Result<Template, Error> {
        let refuse = |why: &str, help: &str| {
            Error::new(ErrorKind::Value, &format!("cannot read the template `{file}`: {why}")).help(help)
        };
        const WHERE: &str =
            "its path is relative to the package; if it is in a submodule, run `git submodule update --init`";
        let path = package.join(file);
        let metadata = path.metadata().map_err(|cause| refuse(&cause.to_string(), WHERE))?;
        if !metadata.is_file() || metadata.len() > MAX_BYTES {
            return Err(refuse("it is not a file of at most 16 MiB", "name a file such as `config.h.in`"));
        }
        let bytes = std::fs::read(&path).map_err(|cause| refuse(&cause.to_string(), WHERE))?;
        let units = |unit: fn([u8; 2]) -> u16| {
            let units = Vec::from_iter(bytes[2..].chunks(2).map(|pair| unit([pair[0], *pair.get(1).unwrap_or(&0xd8)])));
            String::from_utf16(&units)
                .ok()
                .filter(|_| bytes.len() % 2 == 0)
                .map_or("\0".to_owned(), |text| bytewise(text.as_bytes()))
        };
        let text = match &bytes[..] {
            [0xff, 0xfe, ..] => units(u16::from_le_bytes),
            [0xfe, 0xff, ..] => units(u16::from_be_bytes),
            [0xef, 0xbb, 0xbf, rest @ ..] | rest => bytewise(rest),
        };
        if text.contains('\0') {
            return Err(refuse("it is not text", "save it as UTF-8"));
        }
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let named = TEMPLATE_KINDS.iter().position(|name| Some(*name) == kind);
        Ok(Template::new(file, named.map_or_else(|| Kind::of(file, &text), |at| KINDS[at]), text))
    }

    fn new(file: &str, kind: Kind, text: String) -> Template {
        let (mut names, mut open_names) = (Names::default(), Names::default());
        for line in text.lines() {
            let found = kind.directive(line);
            for name in kind.variables(line).into_iter().chain(found.as_ref().map(|found| found.name)) {
                let size = name.strip_suffix("_CODE").filter(|size| size.contains("SIZE"));
                for name in size.into_iter().chain([name]) {
                    names.add(name);
                }
                if !found.as_ref().is_some_and(|found| found.word == "define") {
                    open_names.add(size.unwrap_or(name));
                }
            }
        }
        Template { file: file.to_owned(), text, kind, names, open_names }
    }

    /// `erased` gets the variables that had no value, and so became empty.
    pub fn fill(&self, defines: &Defines, erased: &mut Names) -> Result<Vec<u8>, Error> {
        let mut header = String::new();
        for line in self.text.lines() {
            let directed = match self.kind {
                Kind::CMake | Kind::CMakeAtOnly => cmake_line(line, defines),
                Kind::Meson => meson_line(line, defines),
                Kind::Autoconf => autoconf_line(line, defines),
                Kind::AutoconfFile => line.to_owned(),
            };
            // A value is not looked into again.
            let is_done = self.kind == Kind::Meson && directed != line;
            let filled = if is_done { directed } else { self.substitute(&directed, defines, erased)? };
            let stands_alone = variable(line.trim()).is_some_and(|(_, after)| after.is_empty());
            if filled.contains('\n') && !stands_alone {
                let message = format!(
                    "a value has a line break, but does not stand alone on its line in `{}`: {}",
                    self.file,
                    cc_expr_core::abridge(line.trim())
                );
                return Err(Error::new(ErrorKind::Value, &message).help("in a C string, write a line break as `\\\\n`"));
            }
            header += &(filled + "\n");
        }
        Ok(header.chars().map(|byte| byte as u8).collect())
    }

    fn substitute(&self, line: &str, defines: &Defines, erased: &mut Names) -> Result<String, Error> {
        let (mut done, mut rest) = (String::new(), line);
        // autoconf leaves alone what is not one of its variables.
        let is_filled = |(name, _): &(&str, &str)| self.kind != Kind::AutoconfFile || defines.get(name).is_some();
        while let Some(at) = rest.find(self.kind.signs()) {
            done += &rest[..at];
            rest = &rest[at..];
            if let Some((name, after)) = variable(rest).filter(is_filled) {
                match defines.variable(name) {
                    Some(value) => done += &bytewise(value.as_bytes()),
                    None => {
                        erased.add(name);
                    }
                }
                rest = after;
            } else if ["${", "$ENV{", "$CACHE{"].iter().any(|start| rest.starts_with(start)) {
                let message = format!(
                    "`{}` has a variable that only CMake can fill in: {}",
                    self.file,
                    cc_expr_core::abridge(line.trim())
                );
                return Err(
                    Error::new(ErrorKind::Value, &message).help("in a copy of the template, write `@NAME@` there")
                );
            } else {
                done += &rest[..1];
                rest = &rest[1..];
            }
        }
        Ok(done + rest)
    }
}

fn cmake_line(line: &str, defines: &Defines) -> String {
    let Some((before, Directive { start, word, name, .. })) = cmake_directive(line) else { return line.to_owned() };
    let defined = format!("{before}{start}define{}", &line[before.len() + start.len() + word.len()..]);
    match (word, defines.is_on(name)) {
        ("cmakedefine01", is_on) => format!("{defined} {}", u8::from(is_on)),
        (_, true) => defined,
        (_, false) => format!("/* #undef {name} */"),
    }
}

/// A bool has become 1 or 0 by now, so 0 is taken for false.
fn meson_line(line: &str, defines: &Defines) -> String {
    let Some(Directive { name, .. }) = Kind::Meson.directive(line) else { return line.to_owned() };
    match defines.get(name) {
        Some((_, value)) if value == "0" => format!("#undef {name}"),
        Some((parameters, value)) => format!("#define {name}{parameters} {}", bytewise(value.as_bytes())),
        None => format!("/* #undef {name} */"),
    }
}

/// The macros that `header` defines, each as its name with any parameters, and its value.
pub fn defined_in(header: &str) -> impl Iterator<Item = (String, &str)> {
    header.lines().filter_map(directive).filter(|found| found.word == "define").map(
        |Directive { name, rest, .. }| {
            let end = if rest.starts_with('(') { rest.find(')').map_or(0, |at| at + 1) } else { 0 };
            (format!("{name}{}", &rest[..end]), rest[end..].trim())
        },
    )
}

fn autoconf_line(line: &str, defines: &Defines) -> String {
    let is_whole = |found: &Directive<'_>| {
        !found.name.is_empty() && found.rest.chars().next().map_or(true, |next| " \t(".contains(next))
    };
    let Some(Directive { start, word, name, .. }) = directive(line).filter(is_whole) else { return line.to_owned() };
    match (word, defines.get(name)) {
        ("undef" | "define", Some((parameters, value))) => {
            format!("{start}define {name}{parameters} {}", bytewise(value.as_bytes()))
        }
        ("undef", None) => format!("/* {start}undef {name} */"),
        _ => line.to_owned(),
    }
}
