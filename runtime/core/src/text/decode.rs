//! A file's bytes to text.

/// Stands for bytes that are not text. The lexer refuses it anywhere but in a comment.
pub const UNDECODABLE: char = '\u{1a}';

/// Reads UTF-16 if it has a byte-order mark, else UTF-8.
pub fn decode(bytes: &[u8]) -> String {
    match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest),
        _ => utf8(bytes),
    }
}

fn utf8(mut bytes: &[u8]) -> String {
    let mut text = String::new();
    loop {
        match std::str::from_utf8(bytes) {
            Ok(rest) => return text + rest,
            Err(error) => {
                text.push_str(&String::from_utf8_lossy(&bytes[..error.valid_up_to()]));
                text.push(UNDECODABLE);
                bytes = &bytes[error.valid_up_to() + 1..];
            }
        }
    }
}

fn utf16(mut bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let mut units = Vec::new();
    while let [first, second, rest @ ..] = bytes {
        units.push(unit([*first, *second]));
        bytes = rest;
    }
    let mut text = String::new();
    for character in char::decode_utf16(units) {
        text.push(character.unwrap_or(UNDECODABLE));
    }
    if !bytes.is_empty() {
        text.push(UNDECODABLE);
    }
    text
}
