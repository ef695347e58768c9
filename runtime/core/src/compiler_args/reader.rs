//! Words to arguments.

use std::ffi::OsString;

use super::spellings::{Dialect, Form, Operand, Relay, Role, Row};
use super::spellings::{AFTER_LINK, ASSEMBLER, CL, GNU, LINKER, PREPROCESSOR, RELAYS};
use super::Argument;

/// A word, with the option that passed it on.
struct Word {
    text: OsString,
    relay: Option<&'static Relay>,
    /// It followed a comma, within the same `-Wl,...` as the word before.
    continues_list: bool,
}

pub fn read(words: &[OsString], dialect: Dialect) -> Vec<Argument> {
    let words = unwrap_relays(words, dialect);
    let (mut arguments, mut next) = (Vec::new(), 0);
    while let Some(word) = words.get(next) {
        next += 1;
        let mut argument = classify(word, dialect);
        while let Some(value) = words.get(next) {
            let is_for_same_tool = value.relay.map(|relay| relay.dialect) == word.relay.map(|relay| relay.dialect);
            // The value of an option that we do not know, as in `-Wl,--wrap-it,malloc`.
            let is_listed = value.continues_list && !value.text.to_string_lossy().starts_with('-');
            if argument.name == "-s"
                && argument.words.len() == 1
                && is_emscripten_setting(&value.text.to_string_lossy())
            {
                (argument.role, argument.lacks_value) = (Role::Code, true);
            }
            if !(argument.lacks_value && is_for_same_tool || is_listed && argument.operand == Operand::Unknown) {
                break;
            }
            argument.words.push(value.text.clone());
            (argument.lacks_value, argument.value_start) = (false, Some(0));
            next += 1;
        }
        arguments.push(argument);
    }
    arguments
}

/// Whether this can follow Emscripten's `-s`, as `WASM=1` can. To other compilers, `-s` takes no value.
pub fn is_emscripten_setting(word: &str) -> bool {
    let name = word.split('=').next().unwrap_or(word);
    name.starts_with(|c: char| c.is_ascii_uppercase())
        && name.bytes().all(|c| matches!(c, b'A'..=b'Z' | b'0'..=b'9' | b'_'))
}

/// Replaces each option that only passes words on by those words.
fn unwrap_relays(mut words: &[OsString], dialect: Dialect) -> Vec<Word> {
    let mut unwrapped = Vec::new();
    let (mut is_after_link, mut is_value) = (false, false);
    while let [word, rest @ ..] = words {
        words = rest;
        let text = word.to_str().unwrap_or_default();
        if dialect == Dialect::Cl && matches!(text, "-link" | "/link") && !is_after_link && !words.is_empty() {
            is_after_link = true;
            continue;
        }
        let is_for_driver = matches!(dialect, Dialect::Gnu | Dialect::Cl) && !is_after_link && !is_value;
        let Some((relay, passed)) = (if is_for_driver { take_relay(text, &mut words) } else { None }) else {
            let word = Word { text: word.clone(), relay: is_after_link.then_some(AFTER_LINK), continues_list: false };
            // In `-Xarch_host -Wl,-x` the second word is a value. The test of the next word spares most a lookup.
            let next_may_relay = words.first().is_some_and(|next| next.to_string_lossy().contains([',', 'X', ':']));
            is_value = !is_value && next_may_relay && classify(&word, dialect).lacks_value;
            unwrapped.push(word);
            continue;
        };
        match passed.to_str() {
            Some(list) if relay.for_commas.is_some() => {
                // nvcc splits at spaces too.
                let list = if relay.form == Form::Next { list.replace(" -", ",-") } else { list.to_owned() };
                for (index, text) in list.split(',').enumerate() {
                    unwrapped.push(Word { text: text.into(), relay: Some(relay), continues_list: index > 0 });
                }
            }
            _ => unwrapped.push(Word { text: passed, relay: Some(relay), continues_list: false }),
        }
    }
    unwrapped
}

/// If `word` passes something on, that option and its value, which may be taken from `rest`.
fn take_relay(word: &str, rest: &mut &[OsString]) -> Option<(&'static Relay, OsString)> {
    for relay in RELAYS {
        match (word.strip_prefix(relay.name), relay.form, *rest) {
            (Some(value), Form::Joined, _) if !value.is_empty() => return Some((relay, value.into())),
            (Some(""), Form::Next, [value, after @ ..]) => {
                *rest = after;
                return Some((relay, value.clone()));
            }
            (Some(value), Form::Next, _) if value.starts_with('=') => return Some((relay, value[1..].into())),
            _ => {}
        }
    }
    None
}

fn classify(word: &Word, outer: Dialect) -> Argument {
    let text = word.text.to_string_lossy();
    let dialect = match word.relay {
        // nvcc passes these to whichever compiler is the host's.
        Some(relay) if relay.for_commas == Some("-Xcompiler") && (outer == Dialect::Cl || text.starts_with('/')) => {
            Dialect::Cl
        }
        Some(relay) => relay.dialect,
        None => outer,
    };
    let mut argument = Argument {
        role: if dialect == Dialect::Linker { Role::Link } else { Role::Other },
        operand: Operand::Unknown,
        name: "",
        lacks_value: false,
        words: vec![word.text.clone()],
        value_start: text.find('=').map(|at| at + 1),
        relay: word.relay,
    };
    if let Some(Match { row: Row(role, operand, form, _), name, length }) = look_up(&text, dialect) {
        (argument.role, argument.operand, argument.name) = (*role, *operand, name);
        match form {
            Form::Alone => argument.value_start = None,
            Form::Next | Form::Either if length == text.len() => argument.lacks_value = true,
            Form::Next => argument.value_start = Some(length + 1),
            Form::Joined | Form::Either if *operand != Operand::Unknown => argument.value_start = Some(length),
            _ => {}
        }
    } else if RELAYS.iter().any(|relay| relay.form == Form::Next && relay.name == text) {
        (argument.operand, argument.lacks_value) = (Operand::Option, true);
    } else if is_input(&text, dialect) {
        (argument.operand, argument.value_start) = (Operand::Read, Some(0));
        if word.relay.is_none() {
            argument.role = Role::Input;
        }
    } else if text.starts_with("-o") && text.contains(['.', '/']) && !text.contains('=') && dialect == Dialect::Gnu {
        // With no dot and no slash it may be `-openmp` or the like.
        (argument.role, argument.operand, argument.value_start) = (Role::Output, Operand::Written, Some(2));
    }
    argument
}

fn is_input(word: &str, dialect: Dialect) -> bool {
    match word.strip_prefix('/') {
        Some(rest) if matches!(dialect, Dialect::Cl | Dialect::Linker) => {
            rest.split(':').next().unwrap_or(rest).contains(['/', '.'])
        }
        _ => !word.starts_with('-') || word == "-",
    }
}

struct Match {
    row: &'static Row,
    name: &'static str,
    /// How much of the word is the option's name.
    length: usize,
}

fn look_up(word: &str, dialect: Dialect) -> Option<Match> {
    let dashed = format!("-{}", word.get(1..).unwrap_or_default());
    let as_microsoft = if word.starts_with(['-', '/']) { &dashed } else { "" };
    match dialect {
        Dialect::Gnu => longest_match(word, GNU),
        Dialect::Assembler => longest_match(word, ASSEMBLER),
        Dialect::Preprocessor => longest_match(word, PREPROCESSOR).or_else(|| longest_match(word, GNU)),
        Dialect::Cl => {
            let own = longest_match(as_microsoft, CL);
            // clang-cl has GCC's long options too. The short ones, such as `-MT` and `-F`, mean other things there.
            let borrowed =
                longest_match(word, GNU).filter(|found| found.length > 3 || matches!(found.name, "-f" | "-m"));
            match (own, borrowed) {
                (Some(own), Some(borrowed)) if borrowed.length > own.length => Some(borrowed),
                (own, borrowed) => own.or(borrowed),
            }
        }
        Dialect::Linker if word.starts_with("--") => {
            longest_match(&word[1..], LINKER).map(|found| Match { length: found.length + 1, ..found })
        }
        Dialect::Linker => longest_match(&as_microsoft.to_ascii_lowercase(), LINKER)
            .filter(|found| found.name.ends_with(':'))
            .or_else(|| longest_match(word, LINKER)),
    }
}

fn longest_match(word: &str, table: &'static [Row]) -> Option<Match> {
    let mut best: Option<Match> = None;
    let start = word.get(..2).unwrap_or(word);
    for row in table {
        // Searching is much quicker than splitting in the unoptimised builds that build scripts are.
        if !row.3.contains(start) && !word.starts_with('@') {
            continue;
        }
        for name in row.3.split(' ') {
            let Some(rest) = word.strip_prefix(name) else { continue };
            let fits = match row.2 {
                Form::Alone => rest.is_empty(),
                Form::Next => rest.is_empty() || rest.starts_with('='),
                Form::Joined | Form::Either | Form::Family => true,
            };
            if fits && name.len() > best.as_ref().map_or(0, |best| best.length) {
                best = Some(Match { row, name, length: name.len() });
            }
        }
    }
    best
}
