//! A Rust string literal: its value, and where each part of that stands in its file.

use crate::Anchor;

/// The value of `written`, which starts at `line` and `column`, with an anchor at its start, after each line break and
/// after each escape. `None` for any other literal, for one with a suffix, and for one that rustc would refuse.
pub fn string(written: &str, line: usize, column: usize) -> Option<(String, Vec<Anchor>)> {
    let (opening, rest) = written.split_once('"')?;
    let hashes = if opening.is_empty() { "" } else { opening.strip_prefix('r')? };
    let mut rest = rest.strip_suffix(hashes)?.strip_suffix('"')?;
    let mut place = Anchor { offset: 0, line, column: column + opening.len() + 1 };
    let (mut value, mut anchors) = (String::new(), vec![place]);
    while let Some(first) = rest.chars().next() {
        let is_escape = first == '\\' && opening.is_empty();
        let (character, length) = if is_escape { escape(rest)? } else { (Some(first), first.len_utf8()) };
        value.extend(character);
        for character in rest[..length].chars() {
            (place.line, place.column) =
                if character == '\n' { (place.line + 1, 1) } else { (place.line, place.column + 1) };
        }
        (place.offset, rest) = (value.len(), &rest[length..]);
        if is_escape || first == '\n' {
            anchors.push(place);
        }
    }
    Some((value, anchors))
}

/// What the escape at the start of `text` stands for, and the bytes that it takes.
fn escape(text: &str) -> Option<(Option<char>, usize)> {
    let code = |digits: &str| char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?);
    Some(match text[1..].chars().next()? {
        '\n' | '\r' => (None, text.len() - text[1..].trim_start_matches([' ', '\t', '\n', '\r']).len()),
        'x' => (code(text.get(2..4)?), 4),
        'u' => (code(text.get(3..text.find('}')?)?), text.find('}')? + 1),
        'n' => (Some('\n'), 2),
        'r' => (Some('\r'), 2),
        't' => (Some('\t'), 2),
        '0' => (Some('\0'), 2),
        itself => (Some(itself), 1 + itself.len_utf8()),
    })
}

#[cfg(test)]
mod tests {
    macro_rules! reads_as_rustc_does {
        ($($literal:literal)*) => {$(assert_eq!(super::string(stringify!($literal), 1, 1).unwrap().0, $literal);)*};
    }

    #[test]
    fn every_form_of_string_and_no_other_literal() {
        reads_as_rustc_does!("" "é\"\\\n\r\t\0\'" "\x41\u{1_F600}b" r"a\n" r##"a"#b"## "a\
            b");
        assert!(["b\"a\"", "c\"a\"", "br\"a\"", "\"a\"x", "r\"a\"x", "1", "'a'", "'\"'"]
            .iter()
            .all(|other| super::string(other, 1, 1).is_none()));
    }
}
