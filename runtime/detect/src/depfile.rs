//! The list of files that a compiler read, which `-MD` writes as a rule for Make.

use std::path::PathBuf;

/// The files that the first rule depends on. `None` if `text` is no such rule.
#[inline]
pub fn read(text: &str) -> Option<Vec<PathBuf>> {
    let (mut files, mut word, mut has_target) = (Vec::new(), String::new(), false);
    let mut characters = text.chars().chain(['\n']).peekable();
    while let Some(character) = characters.next() {
        match (character, characters.peek()) {
            ('\\', Some('\n' | '\r')) => {
                characters.next_if_eq(&'\r');
                characters.next_if_eq(&'\n');
            }
            ('\\', Some(' ' | '\t' | '#' | ':')) | ('$', Some('$')) => {
                word.extend(characters.next());
                continue;
            }
            // A colon within a word belongs to a drive.
            (':', Some(' ' | '\t' | '\n' | '\r')) if !has_target => {
                has_target = true;
                word.clear();
            }
            (' ' | '\t' | '\n' | '\r', _) => {}
            _ => {
                word.push(character);
                continue;
            }
        }
        let word = std::mem::take(&mut word);
        if has_target && !word.is_empty() {
            files.push(word.into());
        }
        if character == '\n' {
            break;
        }
    }
    has_target.then_some(files)
}

#[cfg(test)]
mod tests {
    #[track_caller]
    fn gives(text: &str, files: &[&str]) {
        assert_eq!(super::read(text).unwrap(), Vec::from_iter(files.iter().map(std::path::PathBuf::from)));
    }

    #[test]
    fn reads_what_compilers_escape() {
        gives("a.o: a.c \\\n b\\ c.h d$$e.h f\\#.h\nb\\ c.h:\n", &["a.c", "b c.h", "d$e.h", "f#.h"]);
        gives("C:\\out\\a.o: \\\r\n  C:\\src\\a.c sub\\b.h\r\n", &["C:\\src\\a.c", "sub\\b.h"]);
        assert_eq!(super::read("half a rul"), None);
    }
}
