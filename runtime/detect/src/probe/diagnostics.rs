//! Picking the complaints out of what a tool prints. Nothing here runs anything.

use super::source::MARK_TEXT;

/// What marks a line, in lower case, as a complaint. Microsoft's tools translate their words but not their codes.
const MARKS: &str = "warning:|error:|warning :|warning #|warning c|-warning-|fatal |sorry,| d8| d9| lnk|unrecognized|\
                     unknown option|not a recognized|not support|does not work|cannot find|undefined reference";

/// What shows that a warning in a file is about an option and not about the code.
const NOT_APPLIED: &str = "not support|unsupported|ignored|not implemented";

/// What tells that a flag is refused whatever the other flags are.
const REFUSALS: &str =
    "unrecognized command|unknown argument|unknown warning option|unknown clang option|is valid for|\
                        optimization flag|fatal   : unknown option| d9002";

/// Launchers speak of their servers and caches, never of a flag.
const LAUNCHERS: &str = "distcc[|sccache:|ccache:|icecc[";

#[inline]
fn has_any(lower_case: &str, phrases: &str) -> bool {
    phrases.split('|').any(|phrase| lower_case.contains(phrase))
}

/// The lines that may be about the command line.
///
/// A named warning about the probe's code is none: it shows that a warning flag works. Where the flags in question
/// `only_warn`, the same goes for one about a define or a header.
#[inline]
pub fn complaints(printed: &str, only_warn: bool) -> Vec<String> {
    let mut complaints = Vec::new();
    for line in printed.lines() {
        let line = without_escapes(line);
        let lower = line.to_ascii_lowercase();
        if !has_any(&lower, MARKS) || has_any(&lower, LAUNCHERS) || line.contains(MARK_TEXT) {
            continue;
        }
        let place = lower.split(": ").next().unwrap_or_default().trim_end();
        let is_in_file = place.ends_with(|last: char| last.is_ascii_digit() || last == ')' || last == '>');
        let is_named = has_any(&lower, "[-w|[-pedantic|warning c|warning #");
        let is_about_code =
            is_in_file && is_named && (only_warn || place.contains("probe.")) && !has_any(&lower, NOT_APPLIED);
        if !is_about_code {
            complaints.push(line);
        }
    }
    complaints
}

/// Whether `complaint` refuses `flag` by name. Only the first quoted name counts: a second is a suggestion.
#[inline]
pub fn refuses(complaint: &str, flag: &str) -> bool {
    // `cl` answers with `/` to a `-`.
    let named = complaint.split(['\'', '"']).nth(1).map(|name| name.trim_start_matches('/'));
    has_any(&complaint.to_ascii_lowercase(), REFUSALS) && (named == Some(flag) || named == flag.get(1..))
}

/// Whether `complaints` has one that the command does not draw without `flags`. Each of `baseline` excuses one.
#[inline]
pub fn has_new(complaints: &[String], baseline: &[String], flags: &[&str]) -> bool {
    let mut unused = baseline.to_vec();
    for complaint in complaints {
        let mut same = unused.iter().position(|usual| usual == complaint);
        if same.is_none() && !mentions(complaint, flags) {
            same = unused.iter().position(|usual| is_rewording(&message(usual), &message(complaint)));
        }
        match same {
            Some(position) => drop(unused.swap_remove(position)),
            None => return true,
        }
    }
    false
}

/// Whether `complaint` holds one of the flags, or a part of one such as the `--icf=all` of `-Wl,--icf=all`.
#[inline]
pub fn mentions(complaint: &str, flags: &[&str]) -> bool {
    flags.iter().any(|flag| flag.split(',').any(|part| part.len() > 3 && complaint.contains(part)))
}

/// The words after `warning:` or `error:`, less those that differ from run to run: numbers and paths.
#[inline]
fn message(complaint: &str) -> Vec<&str> {
    let text = complaint.split_once("arning: ").or(complaint.split_once("rror: ")).map_or(complaint, |(_, text)| text);
    let mut words = Vec::new();
    // What follows a semicolon is a consequence or a suggestion, which other flags change.
    for word in text.split(';').next().unwrap_or(text).split_whitespace() {
        if !word.contains(|character: char| character.is_ascii_digit() || "/\\[".contains(character)) {
            words.push(word);
        }
    }
    words
}

/// Whether at least three words in four are the same, counted from both ends.
#[inline]
fn is_rewording(a: &[&str], b: &[&str]) -> bool {
    let (mut start, mut end, shorter) = (0, 0, a.len().min(b.len()));
    while start < shorter && a[start] == b[start] {
        start += 1;
    }
    while start + end < shorter && a[a.len() - 1 - end] == b[b.len() - 1 - end] {
        end += 1;
    }
    4 * (start + end) >= 3 * a.len().max(b.len()) || a.len() == b.len() && start + end + 1 == shorter && shorter > 1
}

/// Drops colours and links.
#[inline]
pub fn without_escapes(line: &str) -> String {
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

#[cfg(test)]
mod tests {
    use super::{complaints, has_new};

    #[track_caller]
    fn is_new(printed: &str, usually_printed: &str, flag: &str) -> bool {
        has_new(&complaints(printed, flag.starts_with("-W")), &complaints(usually_printed, false), &[flag])
    }

    #[test]
    fn text_that_varies_is_no_complaint() {
        assert!(!is_new("cc[812]: warning: slow disk", "cc[790]: warning: slow disk", "-O2"));
        assert!(!is_new(
            "ld: warning: /tmp/ccAbCd.o: no stack note",
            "ld: warning: /tmp/ccZyXw.o: no stack note",
            "-O2"
        ));
        assert!(!is_new("warning: session qwer is old", "warning: session asdf is old", "-O2"));
        assert!(!is_new(
            "ld: warning: no entry _start; not setting it",
            "ld: warning: no entry _start; using 100",
            "-s"
        ));
    }

    #[test]
    fn a_complaint_like_a_usual_one_still_counts() {
        let (usual, more) = ("ld: warning: -z one ignored", "ld: warning: -z two ignored");
        assert!(is_new(&format!("{more}\n{usual}"), usual, "-Wl,-z,two"));
        assert!(is_new("warning: argument unused: '-fa1'", "warning: argument unused: '-fb2'", "-fa1"));
    }

    #[test]
    fn a_complaint_counts_wherever_it_is_placed() {
        assert!(is_new("probe.c:1:0: warning: -fPIC is not supported [-fPIC]", "", "-fPIC"));
        assert!(is_new(
            "probe.c:9:1: warning: stack limits not supported on this target",
            "",
            "-fstack-limit-symbol=x"
        ));
        assert!(is_new("<command line>:2:9: warning: 'A' macro redefined [-Wmacro-redefined]", "", "-DA=2"));
        assert!(!is_new(
            "<command line>:1:9: warning: macro name is reserved [-Wreserved-id-macro]",
            "",
            "-Weverything"
        ));
        assert!(!is_new("probe.c:7:5: warning: stack usage is 96 bytes [-Wstack-usage=]", "", "-O1"));
    }
}
