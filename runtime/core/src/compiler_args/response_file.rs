//! `@file`: more arguments, in a file. GCC and `cl` quote them differently.

use std::ffi::OsString;
use std::path::Path;

use super::Dialect;

/// A file may name itself.
const MAX_FILES: usize = 200;

/// `words`, with each response file replaced by the words in it. One that cannot be read stays, for the tool to report.
pub fn expand(words: &[OsString], dialect: Dialect, folder: &Path) -> Vec<OsString> {
    let (mut expanded, mut pending, mut files) = (Vec::new(), Vec::new(), 0);
    for word in words.iter().rev() {
        pending.push(word.clone());
    }
    let is_given = |option: &str| words.contains(&option.into());
    let is_windows = is_given("--rsp-quoting=windows") || dialect == Dialect::Cl && !is_given("--rsp-quoting=posix");
    while let Some(word) = pending.pop() {
        let file = word.to_str().and_then(|word| word.strip_prefix('@')).map(|file| folder.join(file));
        // Opening a named pipe would take the words that are meant for the tool.
        match file.filter(|file| files < MAX_FILES && file.is_file()).map(std::fs::read) {
            Some(Ok(bytes)) => {
                files += 1;
                let mut inner = split(&crate::text::decode(&bytes), is_windows);
                while let Some(word) = inner.pop() {
                    pending.push(word);
                }
            }
            _ => expanded.push(word),
        }
    }
    expanded
}

fn split(text: &str, is_windows: bool) -> Vec<OsString> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        if quote.is_none() && character.is_ascii_whitespace() {
            if let Some(word) = word.take() {
                words.push(word.into());
            }
            continue;
        }
        let word = word.get_or_insert_with(String::new);
        let rest = characters.as_str();
        match character {
            // On Windows, backslashes are plain unless a quote follows them. Then two stand for one.
            '\\' if is_windows && !rest.trim_start_matches('\\').starts_with('"') => word.push('\\'),
            '\\' => word.push(characters.next().unwrap_or('\\')),
            '"' if is_windows && quote.is_some() && rest.starts_with('"') => {
                word.push(characters.next().unwrap_or('"'))
            }
            _ if quote == Some(character) => quote = None,
            '"' if quote.is_none() => quote = Some('"'),
            '\'' if quote.is_none() && !is_windows => quote = Some('\''),
            _ => word.push(character),
        }
    }
    if let Some(word) = word {
        words.push(word.into());
    }
    words
}

/// The text of a response file that holds `words`.
pub fn contents(words: &[OsString], dialect: Dialect) -> String {
    let mut text = String::new();
    for word in words {
        let word = word.to_string_lossy();
        text.push('"');
        for (at, character) in word.char_indices() {
            let ends_or_quotes = matches!(word[at..].trim_start_matches('\\').as_bytes(), [] | [b'"', ..]);
            if character == '"' || character == '\\' && (dialect != Dialect::Cl || ends_or_quotes) {
                text.push('\\');
            }
            text.push(character);
        }
        text.push_str("\" ");
    }
    text
}
