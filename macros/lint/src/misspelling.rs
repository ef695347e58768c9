//! Telling a slip of the fingers from a flag or a target that is only newer than our lists.

use crate::table::{warning_switched_by, Table};
use cc_expr_core::text::distance;

/// The known name that is nearest to `word`, if it is within `most` slips and no known name differs only in digits.
fn nearest<'a>(word: &str, known: &[&'a str], most: usize) -> Option<&'a str> {
    let letters = |text: &str| {
        let mut letters = text.as_bytes().to_vec();
        letters.retain(|byte| !byte.is_ascii_digit());
        letters
    };
    let (lower, its_letters) = (word.to_ascii_lowercase(), letters(word));
    let (mut best, mut to_beat) = (None, most + 1);
    for &name in known {
        // A slip leaves one end of the word alone, and that is far quicker to see than the distance.
        let (a, b) = (name.as_bytes(), word.as_bytes());
        if a.len().abs_diff(b.len()) > 3 || a.get(2) != b.get(2) && a.last() != b.last() {
            continue;
        }
        if word.len() > its_letters.len() && letters(name) == its_letters {
            return None;
        }
        if a.len().abs_diff(b.len()) < to_beat {
            let slips = distance(lower.as_bytes(), name.to_ascii_lowercase().as_bytes());
            if slips < to_beat {
                (best, to_beat) = (Some(name), slips);
            }
        }
    }
    best
}

/// False for a flag of the table, and for an option of the table whose value is free text.
pub fn may_be_misspelt(flag: &str, table: &Table) -> bool {
    match table.find(flag) {
        None => true,
        Some(row) if row.flag.ends_with('=') && !flag.starts_with("-W") && !flag.contains([',', '+']) => {
            flag.len() >= row.flag.len() + 5
                && table.rows_from(row.flag).nth(1).is_some_and(|next| next.flag.starts_with(row.flag))
        }
        Some(_) => false,
    }
}

pub fn flag_meant(flag: &str, table: &Table) -> Option<String> {
    // `-std=c++2d` will be a draft's name.
    let is_draft = flag.starts_with("-std=") && matches!(flag.as_bytes(), [.., b'0'..=b'9', b'a'..=b'z']);
    if is_draft || flag.len() > 64 || flag.len() < if flag.starts_with("-W") { 4 } else { 6 } {
        return None;
    }
    let warning = warning_switched_by(flag);
    let name = warning.as_deref().unwrap_or(flag);
    let switch = &flag[..flag.len() - name.len() + 2];
    let has_option = table.find(flag).is_some();
    let most = if flag.starts_with("-std=") || name.len() >= 16 && !has_option { 2 } else { 1 };
    let (mut whole_flags, mut options) = (Vec::new(), Vec::new());
    for row in table.rows_from(&name[..2]) {
        match row.flag.as_bytes() {
            _ if !row.flag.starts_with(&name[..2]) => break,
            [.., b'='] => options.push(row.flag),
            [.., b'-'] => {}
            _ => whole_flags.push(row.flag),
        }
    }
    if let Some(meant) = nearest(name, &whole_flags, most) {
        return Some(format!("{switch}{}", &meant[2..]));
    }
    if let (Some((option, value)), false) = (name.split_once('='), has_option) {
        let meant = nearest(&format!("{option}="), &options, 1)?;
        return Some(format!("{switch}{}{value}", &meant[2..]));
    }
    // The slip may be in the switch itself, as in `-Wnoshadow` or `-Werorr=vla`.
    for switch in &["-Wno-", "-Werror=", "-Wno-error="] {
        for length in switch.len() - 1..=switch.len() + 1 {
            let (Some(start), Some(rest)) = (flag.get(..length), flag.get(length..)) else { continue };
            if flag.starts_with("-W")
                && distance(start.as_bytes(), switch.as_bytes()) == 1
                && table.exact(&format!("-W{rest}")).is_some()
            {
                return Some(format!("{switch}{rest}"));
            }
        }
    }
    None
}

/// `triples` has one a line. A custom target may have any name, so only a near one is suggested.
pub fn triple_meant(triple: &str, triples: &'static str) -> Option<&'static str> {
    if triple.len() > 64 || triples.lines().any(|known| known == triple) {
        return None;
    }
    let mut all = Vec::new();
    for known in triples.lines() {
        // GCC names a target without its vendor.
        if known.replacen("-unknown-", "-", 1) == triple || known.replacen("-pc-", "-", 1) == triple {
            return Some(known);
        }
        all.push(known);
    }
    nearest(triple, &all, if triple.len() < 20 { 1 } else { 2 })
}
