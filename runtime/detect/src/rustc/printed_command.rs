//! Reads the command that `rustc --print link-args` prints. Nothing here runs anything.

use std::ffi::OsString;

use crate::process::Variables;

/// Reads a command as Rust's `Debug` prints one: `env -u OLD NAME="value" "program" "argument"`.
#[inline]
pub fn read(line: &str) -> (Vec<OsString>, Variables) {
    let (mut words, mut variables) = (Vec::new(), Variables::default());
    let mut rest = line;
    while let Some((before, quoted)) = rest.split_once('"') {
        let word;
        (word, rest) = unquote(quoted);
        match before.rsplit(' ').next().and_then(|name| name.strip_suffix('=')) {
            Some(name) => variables.add(name.as_ref(), word.as_ref()),
            None => words.push(word.into()),
        }
    }
    (words, variables)
}

/// The text up to the closing quote, and what follows that. Some releases print each byte beyond ASCII as `\xNN`.
#[inline]
fn unquote(mut text: &str) -> (String, &str) {
    let mut bytes = Vec::new();
    loop {
        let plain = text.find(['"', '\\']).unwrap_or(text.len());
        bytes.extend_from_slice(&text.as_bytes()[..plain]);
        let Some(escape) = text[plain..].strip_prefix('\\') else {
            return (String::from_utf8_lossy(&bytes).into_owned(), text.get(plain + 1..).unwrap_or_default());
        };
        let hex = |digits: Option<&str>| u32::from_str_radix(digits?, 16).ok();
        let mut characters = escape.chars();
        let character = match (characters.next(), escape.split_once('}')) {
            (Some('x'), _) if hex(escape.get(1..3)).is_some() => {
                bytes.push(hex(escape.get(1..3)).unwrap_or_default() as u8);
                text = &escape[3..];
                continue;
            }
            (Some('u'), Some((code, after))) => {
                characters = after.chars();
                hex(code.get(2..)).and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)
            }
            (Some('n'), _) => '\n',
            (Some('r'), _) => '\r',
            (Some('t'), _) => '\t',
            (other, _) => other.unwrap_or('\\'),
        };
        bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        text = characters.as_str();
    }
}

#[cfg(test)]
mod tests {
    use super::read;

    #[test]
    fn reads_variables_and_quoted_words() {
        let (words, variables) = read(r#"env -u SDKROOT LC_ALL="C" PATH="/a b" "cc" "-B\"x\\y" "e\u{301}" "k=" "v""#);
        assert_eq!(words, ["cc", "-B\"x\\y", "e\u{301}", "k=", "v"]);
        assert_eq!(variables.set, [("LC_ALL".into(), Some("C".into())), ("PATH".into(), Some("/a b".into()))]);
    }

    #[test]
    fn reads_a_path_beyond_ascii_however_it_is_printed() {
        assert_eq!(read(r#""/caf\xc3\xa9/cc" "/café" "C:\\x64\\tools""#).0, ["/café/cc", "/café", r"C:\x64\tools"]);
    }
}
