//! Reading a tool's diagnostics. Nothing here runs anything.

/// What marks a line as a complaint. Microsoft's tools translate their words but not their codes.
const MARKS: &[&str] = &[
    "warning:",
    "error:",
    "Warning:",
    "Error:",
    "note: unrecognized",
    "sorry,",
    "warning #",
    "-Warning-",
    "warning :",
    " D8",
    " D9",
    " LNK",
    "unknown option",
    "unrecognized option",
];

/// What tells that a flag is refused whatever the other flags are.
const REFUSALS: &[&str] = &[
    "unrecognized command",
    "unknown argument",
    "unknown warning option",
    "is valid for",
    "optimization flag",
    " D9002",
];

/// The complaints about the command line, in a form that is the same from run to run.
///
/// A diagnostic about the probe's source is none: it shows that a warning flag works.
pub fn find(printed: &str, scratch: &str) -> Vec<String> {
    let mut complaints = Vec::new();
    for line in printed.lines() {
        let line = without_escapes(line).replace(scratch, "");
        let place = line.trim_start_matches(['/', '\\']).trim_start_matches("probe.cpp").trim_start_matches("probe.c");
        let is_about_source =
            matches!(place.as_bytes(), [b':' | b'(', b'0'..=b'9', ..]) && !line.contains("unsupported option");
        if !is_about_source && !line.contains("cc_expr_probe") && MARKS.iter().any(|mark| line.contains(mark)) {
            complaints.push(line);
        }
    }
    complaints
}

/// Whether `complaint` refuses `flag` by name. Only the first quoted name counts: a second is a suggestion.
pub fn rejects(complaint: &str, flag: &str) -> bool {
    // `cl` answers with `/` to a `-`.
    let named = complaint.split(['\'', '"']).nth(1).map(|name| name.trim_start_matches('/'));
    REFUSALS.iter().any(|refusal| complaint.contains(refusal)) && (named == Some(flag) || named == flag.get(1..))
}

/// Drops colours and links.
fn without_escapes(line: &str) -> String {
    let mut pieces = line.split('\x1b');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        plain += match piece.as_bytes() {
            [b'[', ..] => piece.split_once(['m', 'K']).map_or("", |(_, rest)| rest),
            [b'\\', ..] => &piece[1..],
            _ => piece.split_once('\x07').map_or("", |(_, rest)| rest),
        };
    }
    plain
}
