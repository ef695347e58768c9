//! Showing users' text in a message: short, on one line, and with the carets in the right column.

const BEFORE: usize = 48;
const MARKED: usize = 40;
const AFTER: usize = 32;

/// Two lines: the text, cut to a window around `marked`, and carets under `marked`.
pub fn underline(before: &str, marked: &str, after: &str) -> String {
    let before = tail(before.trim_start(), BEFORE);
    let (marked, is_cut) = head(marked, MARKED);
    let (after, after_is_cut) = if is_cut { (String::new(), true) } else { head(after, AFTER) };
    let line = format!("  {before}{marked}{after}{}", if after_is_cut { "..." } else { "" });
    format!("{}\n  {}{}", line.trim_end(), " ".repeat(width(&before)), "^".repeat(width(&marked).max(1)))
}

/// `text`, made fit to quote within a sentence.
pub fn abridge(text: &str) -> String {
    match head(text, 80) {
        (start, true) => start + "...",
        (whole, false) => whole,
    }
}

fn head(text: &str, most: usize) -> (String, bool) {
    let (mut shown, mut count) = (String::new(), 0);
    for character in text.chars() {
        if count == most {
            return (shown, true);
        }
        shown.push(visible(character));
        count += 1;
    }
    (shown, false)
}

fn tail(text: &str, most: usize) -> String {
    match text.char_indices().nth_back(most - 1) {
        Some((start, _)) if start > 0 => format!("...{}", head(&text[start..], most).0),
        _ => head(text, most).0,
    }
}

fn visible(character: char) -> char {
    match character {
        '\t' | '\n' | '\r' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// Terminal columns. These blocks cover the common scripts; the full Unicode tables would slow every user's build.
fn width(text: &str) -> usize {
    let mut columns = 0;
    for character in text.chars() {
        columns += match u32::from(character) {
            0x300..=0x36f | 0x483..=0x489 | 0x591..=0x5bd | 0x64b..=0x65f | 0xe31 | 0xe34..=0xe3a | 0xe47..=0xe4e => 0,
            0x1160..=0x11ff | 0x1ab0..=0x1aff | 0x1dc0..=0x1dff | 0x200b..=0x200f | 0x20d0..=0x20ff => 0,
            0x3099..=0x309a | 0xfe00..=0xfe0f | 0xfe20..=0xfe2f | 0xfeff => 0,
            0x1100..=0x115f | 0x2705 | 0x2728 | 0x274c | 0x2b50 | 0x2e80..=0xa4cf | 0xac00..=0xd7a3 => 2,
            0xf900..=0xfaff | 0xfe30..=0xfe6f | 0xff00..=0xff60 | 0xffe0..=0xffe6 => 2,
            0x1f300..=0x1faff | 0x20000..=0x3fffd => 2,
            _ => 1,
        };
    }
    columns
}
