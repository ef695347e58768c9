//! The value of a Rust string literal. rustc has already refused a malformed one.

/// `None` for any other literal, and for one with a suffix.
pub fn string(written: &str) -> Option<String> {
    if let Some(raw) = written.strip_prefix('r') {
        let hashes = &raw[..raw.find('"')?];
        return Some(raw[hashes.len() + 1..].strip_suffix(hashes)?.strip_suffix('"')?.to_owned());
    }
    let (mut value, mut rest) = (String::new(), written.strip_prefix('"')?.strip_suffix('"')?);
    while let Some((plain, escape)) = rest.split_once('\\') {
        value.push_str(plain);
        let code = |digits: &str| char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?);
        let (character, length) = match escape.chars().next()? {
            '\n' | '\r' => (None, escape.len() - escape.trim_start_matches([' ', '\t', '\n', '\r']).len()),
            'x' => (code(escape.get(1..3)?), 3),
            'u' => (code(escape.get(2..escape.find('}')?)?), escape.find('}')? + 1),
            'n' => (Some('\n'), 1),
            'r' => (Some('\r'), 1),
            't' => (Some('\t'), 1),
            '0' => (Some('\0'), 1),
            itself => (Some(itself), itself.len_utf8()),
        };
        value.extend(character);
        rest = &escape[length..];
    }
    Some(value + rest)
}

#[cfg(test)]
mod tests {
    macro_rules! reads_as_rustc_does {
        ($($literal:literal)*) => {$(assert_eq!(super::string(stringify!($literal)).unwrap(), $literal);)*};
    }

    #[test]
    fn every_form_of_string_and_no_other_literal() {
        reads_as_rustc_does!("" "é\"\\\n\r\t\0\'" "\x41\u{1_F600}b" r"a\n" r##"a"#b"## "a\
            b");
        assert!(["b\"a\"", "c\"a\"", "br\"a\"", "\"a\"x", "r\"a\"x", "1", "'a'"]
            .iter()
            .all(|other| super::string(other).is_none()));
    }
}
