//! Strings. A result's size is checked before it is built.

use super::{no_value, push, Budget, Item, View};
use crate::{Error, ErrorKind, Version};

pub fn show_bool(value: bool) -> String {
    value.to_string()
}

pub fn show_int(number: i64) -> String {
    number.to_string()
}

pub fn show_float(number: f64) -> String {
    number.to_string()
}

/// `name` says, in backticks, where the version came from.
pub fn show_version(budget: &Budget, version: Option<&Version>, name: &str) -> Result<String, Error> {
    require(budget, version.map(Version::to_string).as_deref(), name)
}

/// `name` says, in backticks, where the string came from.
pub fn require(budget: &Budget, text: Option<&str>, name: &str) -> Result<String, Error> {
    match text {
        Some(text) => concat(budget, &[text]),
        None => Err(no_value(
            &format!("{name} is absent, so it has no text"),
            "test it first with `? :`, or give it a default with `??`",
        )),
    }
}

/// A string, where one that may be absent is wanted.
pub fn present(budget: &Budget, text: &str) -> Result<Option<String>, Error> {
    concat(budget, &[text]).map(Some)
}

pub fn concat(budget: &Budget, pieces: &[&str]) -> Result<String, Error> {
    let mut bytes = 0_usize;
    for piece in pieces {
        bytes = bytes.saturating_add(piece.len());
    }
    budget.string(bytes)?;
    let mut whole = String::with_capacity(bytes);
    for piece in pieces {
        whole.push_str(piece);
    }
    Ok(whole)
}

pub fn join(budget: &Budget, items: &[String], separator: &str) -> Result<String, Error> {
    budget.steps(items.len() / 8)?;
    let mut pieces = Vec::new();
    for item in items {
        pieces.push(separator);
        pieces.push(item);
    }
    concat(budget, pieces.get(1..).unwrap_or_default())
}

pub fn repeat(budget: &Budget, text: &str, times: i64) -> Result<String, Error> {
    if times < 0 {
        return Err(no_value(&format!("cannot repeat a string {times} times"), "the count must be 0 or more"));
    }
    let times = usize::try_from(times).unwrap_or(usize::MAX);
    budget.string(text.len().saturating_mul(times))?;
    Ok(text.repeat(times))
}

pub fn length(budget: &Budget, text: &str) -> Result<i64, Error> {
    budget.bytes(text.len())?;
    Ok(text.chars().count() as i64)
}

pub fn contains(budget: &Budget, text: &str, part: &str) -> Result<bool, Error> {
    budget.bytes(text.len())?;
    Ok(text.contains(part))
}

pub fn starts_with(text: &str, start: &str) -> bool {
    text.starts_with(start)
}

pub fn ends_with(text: &str, end: &str) -> bool {
    text.ends_with(end)
}

/// Whether a variable that is a switch is on.
pub fn enabled(value: Option<&str>) -> bool {
    !matches!(&*value.unwrap_or_default().trim().to_ascii_lowercase(), "" | "0" | "false" | "no" | "off")
}

pub fn upper(budget: &Budget, text: &str) -> Result<String, Error> {
    concat(budget, &[&text.to_uppercase()])
}

pub fn lower(budget: &Budget, text: &str) -> Result<String, Error> {
    concat(budget, &[&text.to_lowercase()])
}

pub fn replace(budget: &Budget, text: &str, from: &str, to: &str) -> Result<String, Error> {
    if from.is_empty() {
        return Err(no_value("cannot replace the empty string", "give `replace` some text to look for"));
    }
    budget.bytes(text.len())?;
    let (mut replaced, mut separator) = (String::new(), "");
    for piece in text.split(from) {
        // Finding a match costs far more than copying a byte.
        budget.bytes(16 + separator.len())?;
        crate::limits::check_string(replaced.len() + separator.len() + piece.len())?;
        replaced.push_str(separator);
        replaced.push_str(piece);
        separator = to;
    }
    Ok(replaced)
}

pub fn split(budget: &Budget, text: &str, separator: &str) -> Result<Vec<String>, Error> {
    if separator.is_empty() {
        return Err(no_value("cannot split at the empty string", "give a separator, or use `words` for white space"));
    }
    list_of(budget, &mut text.split(separator))
}

pub fn words(budget: &Budget, text: &str) -> Result<Vec<String>, Error> {
    budget.bytes(text.len())?;
    list_of(budget, &mut text.split_whitespace())
}

fn list_of(budget: &Budget, pieces: &mut dyn Iterator<Item = &str>) -> Result<Vec<String>, Error> {
    let mut items = Vec::new();
    for piece in pieces {
        push(budget, &mut items, piece.to_owned())?;
    }
    Ok(items)
}

/// Never returns `Ok`.
pub fn fail(message: &str) -> Result<bool, Error> {
    Err(Error::new(ErrorKind::Failed, message))
}

/// Never returns `Ok`. `name` says, in backticks, what was looked up.
pub fn absent(name: &str) -> Result<bool, Error> {
    Err(no_value(&format!("{name} is absent: the record has no such key"), "give it a default with `??`"))
}

/// Refuses a string that cannot be an argument.
pub fn check_flag(flag: &str) -> Result<bool, Error> {
    if flag.is_empty() {
        return Err(no_value(
            "the result holds an empty string",
            "write `[]` for no argument, or leave the branch out",
        ));
    }
    Ok(true)
}

pub fn check_flags<T: Item>(flags: &[T]) -> Result<bool, Error> {
    for flag in flags {
        if let View::Text(flag) = flag.view() {
            check_flag(flag)?;
        }
    }
    Ok(true)
}
