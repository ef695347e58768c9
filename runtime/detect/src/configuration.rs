//! What the settings of `cc_build!` give the compiler. Probes and the real compile both get it from here.

use std::ffi::OsString;

use cc_expr_core::compiler_args::{groups, read, to_words, Dialect, Role};
use cc_expr_core::setting::{Effect, Setting, Verb};

#[derive(Clone, Default, PartialEq)]
pub struct Configuration {
    pub is_cpp: bool,
    pub standard: Option<String>,
    /// Each is `NAME` or `NAME=value`.
    pub defines: Vec<String>,
    pub includes: Vec<String>,
    pub flags: Vec<String>,
    /// The options of the `Build`, each with its text.
    pub options: Vec<(Verb, String)>,
    pub libraries: Vec<String>,
    pub link_search: Vec<String>,
}

impl Configuration {
    #[inline]
    pub fn of(settings: &[Setting]) -> Configuration {
        let mut configuration = Configuration::default();
        // An option and its value are two settings.
        let mut run_of_flags = Vec::new();
        for setting in settings {
            if let Some(flag) = setting.as_flag() {
                run_of_flags.push(flag);
                continue;
            }
            configuration.add_flags(&std::mem::take(&mut run_of_flags));
            configuration.is_cpp |= setting.is_cpp();
            match setting.effect() {
                Effect::Define { names, value: None } => configuration.defines.extend_from_slice(names),
                Effect::Define { names, value: Some(value) } => {
                    names.iter().for_each(|name| configuration.defines.push(format!("{name}={value}")))
                }
                Effect::Include { folders } => configuration.includes.extend_from_slice(folders),
                Effect::Standard(Some(name)) => configuration.standard = Some(name.to_owned()),
                Effect::BuildOption { option, value } => configuration.options.push((option, value.to_owned())),
                Effect::Link { libraries } => configuration.libraries.extend_from_slice(libraries),
                Effect::LinkSearch { folders } => configuration.link_search.extend_from_slice(folders),
                _ => {}
            }
        }
        configuration.add_flags(&run_of_flags);
        configuration
    }

    /// `cc` gives Microsoft's assembler its defines and folders but not its flags, so `-D` and `-I` become those.
    #[inline]
    pub fn add_flags(&mut self, flags: &[&str]) {
        for group in options(flags) {
            let words = &flags[group];
            let dialect = if words[0].starts_with('/') { Dialect::Cl } else { Dialect::Gnu };
            let option = read(&to_words(words), dialect).swap_remove(0);
            match (option.name, option.value().filter(|_| !option.is_passed_on())) {
                ("-D", Some(define)) => self.defines.push(define.to_owned()),
                ("-I", Some(folder)) if folder != "-" => self.includes.push(folder.to_owned()),
                (name, value) => {
                    // `cc` puts the defines after the flags, where this could no longer undo one.
                    if name == "-U" {
                        self.defines.retain(|define| define.split('=').next() != value);
                    }
                    words.iter().for_each(|word| self.flags.push((*word).to_owned()));
                }
            }
        }
    }

    /// For a probe: strings that stand among the rules and are no options may be the names of files.
    #[inline]
    pub fn without_inputs(mut self) -> Configuration {
        let flags = std::mem::take(&mut self.flags);
        let flags = Vec::from_iter(flags.iter().map(String::as_str));
        for group in options(&flags) {
            if cc_expr_core::compiler_args::read_one(flags[group.start], Dialect::Cl).role != Role::Input {
                flags[group].iter().for_each(|word| self.flags.push((*word).to_owned()));
            }
        }
        self
    }

    #[inline]
    pub fn apply(&self, build: &mut cc::Build) {
        if self.is_cpp {
            build.cpp(true);
        }
        if let Some(standard) = &self.standard {
            build.std(standard);
        }
        for (verb, text) in &self.options {
            let is_on = text == "true";
            match verb {
                Verb::Warnings => build.warnings(is_on),
                Verb::Debug => build.debug(is_on),
                Verb::StaticCrt => build.static_crt(is_on),
                Verb::Pic => build.pic(is_on),
                _ => build.opt_level_str(text),
            };
        }
        for define in &self.defines {
            let (name, value) = define.split_once('=').map_or((&**define, None), |(name, value)| (name, Some(value)));
            build.define(name, value);
        }
        for folder in &self.includes {
            build.include(folder);
        }
        for flag in &self.flags {
            build.flag(flag);
        }
    }

    /// The same as arguments, in the order that `cc` gives them.
    #[inline]
    pub fn arguments(&self, dialect: Dialect) -> Vec<OsString> {
        let standard = if dialect == Dialect::Cl { "-std:" } else { "-std=" };
        let mut words = Vec::new();
        for (verb, text) in &self.options {
            words.extend(flag_of_option(*verb, text, dialect).map(OsString::from));
        }
        let standards = Vec::from_iter(self.standard.clone());
        for (option, values) in
            [(standard, &standards), ("-I", &self.includes), ("", &self.flags), ("-D", &self.defines)]
        {
            values.iter().for_each(|value| words.push(format!("{option}{value}").into()));
        }
        words
    }
}

/// For a compiler that `cc` does not run: the flag of an option that changes what code compiles.
#[inline]
fn flag_of_option(verb: Verb, text: &str, dialect: Dialect) -> Option<String> {
    Some(match (verb, text, dialect == Dialect::Cl) {
        (Verb::OptLevel, "0", true) | (Verb::Pic, _, true) | (Verb::StaticCrt, _, false) => return None,
        (Verb::OptLevel, "2" | "3", true) => "-O2".to_owned(),
        (Verb::OptLevel, _, true) => "-O1".to_owned(),
        (Verb::OptLevel, "z", false) => "-Os".to_owned(),
        (Verb::OptLevel, level, false) => format!("-O{level}"),
        (Verb::Pic, "true", _) => "-fPIC".to_owned(),
        (Verb::StaticCrt, is_on, _) => if is_on == "true" { "-MT" } else { "-MD" }.to_owned(),
        _ => return None,
    })
}

/// Cuts `flags` into options, each with its value. The compiler is not known yet, so each shows its own dialect.
#[inline]
fn options(flags: &[&str]) -> Vec<std::ops::Range<usize>> {
    let (mut options, mut start) = (Vec::new(), 0);
    while start < flags.len() {
        let is_for_cl = flags[start].starts_with('/') || matches!(flags[start], "-FI" | "-external:I" | "-Tc" | "-Tp");
        let next = &flags[start..flags.len().min(start + 4)];
        let length = groups(next, if is_for_cl { Dialect::Cl } else { Dialect::Gnu })[0].end;
        options.push(start..start + length);
        start += length;
    }
    options
}
