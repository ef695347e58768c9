//! Which checks a compiler or a linker refused by name.

use crate::probe::diagnostics::without_escapes;

/// A check's number, and the reason.
pub type Blame = (usize, String);

const UNDEFINED: [&str; 4] =
    ["undefined reference to ", "undefined symbol", "Undefined symbols", "unresolved external"];

/// The place and the message of a line that reports an error. What a warning says is never taken for one.
fn error_in(line: &str) -> Option<(&str, &str)> {
    let mut rest = line;
    while let Some((_, after)) = rest.split_once(": ") {
        if after.starts_with("error") || after.starts_with("fatal error") {
            return Some((&line[..line.len() - after.len() - 2], after));
        }
        if after.starts_with("warning") || after.starts_with("note") {
            break;
        }
        rest = after;
    }
    None
}

fn leading_number(text: &str) -> Option<(usize, &str)> {
    let rest = text.trim_start_matches(|digit: char| digit.is_ascii_digit());
    Some((text[..text.len() - rest.len()].parse().ok()?, rest))
}

/// Up to the first error that is in no check's file: after that one, a compiler may blame innocent lines.
pub fn of_compiler(printed: &str, file_start: &str) -> Vec<Blame> {
    let mut blamed = Vec::new();
    for line in printed.lines().map(without_escapes) {
        let Some((place, message)) = error_in(&line) else { continue };
        // `:3:5` for most, and `(3)` for `cl`.
        let is_position = |rest: &str| rest.chars().all(|sign| sign.is_ascii_digit() || ":(), ".contains(sign));
        match place.strip_prefix(file_start).and_then(leading_number) {
            Some((number, rest)) if is_position(rest) && !message.contains("undefined reference") => {
                blamed.push((number, message.to_owned()))
            }
            _ => break,
        }
    }
    blamed
}

/// By the function that refers to what is missing. A symbol's own name would not do: a header may have renamed it.
///
/// `bare` are the checks that refer to just the symbol of their name, and serve for linkers that name no function.
pub fn of_linker(printed: &str, function_start: &str, bare: &[(usize, &str)]) -> Vec<Blame> {
    let (mut blamed, mut heading, mut reason) = (Vec::new(), None, None);
    for line in printed.lines().map(without_escapes) {
        let function =
            line.rsplit_once(function_start).and_then(|(_, rest)| leading_number(rest)).map(|(number, _)| number);
        let undefined = UNDEFINED.iter().find_map(|phrase| line.find(phrase)).map(|at| line[at..].to_owned());
        // GNU ld names the function on a line before, and does so for a warning too.
        if line.to_ascii_lowercase().contains("in function ") && line.ends_with(':') {
            (heading, reason) = (function, None);
        } else if line.contains("warning") && !line.starts_with([' ', '>']) && !is_in_name(&line, &undefined) {
            reason = None;
        } else if let Some(text) = undefined {
            let symbol = text.split(' ').next_back().unwrap_or_default().trim_matches(['`', '\'']);
            // Some formats put a `_` before every name.
            let by_name =
                bare.iter().find(|(_, name)| *name == symbol && !name.starts_with('_')).map(|(number, _)| *number);
            blamed.extend(function.or(heading).or(by_name).map(|number| (number, text.clone())));
            reason = Some(text);
        } else if line.starts_with([' ', '>']) {
            // The others name it on lines after.
            blamed.extend(function.zip(reason.clone()));
        } else {
            reason = None;
        }
    }
    blamed
}

/// Whether only the missing symbol's name says "warning".
fn is_in_name(line: &str, undefined: &Option<String>) -> bool {
    undefined.as_ref().is_some_and(|text| !line[..line.len() - text.len()].contains("warning"))
}

/// Why a run of one check failed.
pub fn reason(printed: &str, file_start: &str) -> String {
    if let Some(line) = printed.lines().find(|line| line.starts_with(file_start) && error_in(line).is_some()) {
        return reason(line.trim_start_matches(file_start), file_start);
    }
    let lines = Vec::from_iter(printed.lines().map(without_escapes));
    let undefined = |line: &String| UNDEFINED.iter().find_map(|phrase| Some(line[line.find(phrase)?..].to_owned()));
    let telling =
        lines.iter().find_map(|line| undefined(line).or(error_in(line).map(|(_, message)| message.to_owned())));
    telling.or(lines.into_iter().find(|line| !line.trim().is_empty())).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(blamed: Vec<Blame>) -> Vec<usize> {
        let mut numbers = Vec::from_iter(blamed.into_iter().map(|(number, _)| number));
        numbers.dedup();
        numbers
    }

    #[test]
    fn a_compilers_error_counts_only_in_a_checks_file_and_before_any_other() {
        for (printed, expected) in [
            ("f_3:2:9: error: undeclared\nf_12:2:1: warning: odd\nf_4:1: error: no", &[3, 4][..]),
            ("f_3(2): error C2065: undeclared\nf_5(2,7): fatal error C1189: stub", &[3, 5]),
            ("a.h:1:2: warning: f_3:2:9: error: said\n/x/f_4:1:1: error: a path", &[]),
            ("f_1:2:9: error: junk\ncc_expr_fence:1:1: error: lost\nf_2:1:1: error: innocent", &[1]),
            ("f_1.h:2:9: error: in a header", &[]),
        ] {
            assert_eq!(numbers(of_compiler(printed, "f_")), expected, "{printed}");
        }
    }

    #[test]
    fn a_linkers_error_counts_for_the_function_that_refers() {
        for (printed, expected) in [
            ("ld: a.o: in function `cc_expr_check_1':\na.c:(.text+0x7): warning: `gets' is dangerous", &[][..]),
            ("ld: a.o: in function `cc_expr_check_2':\na.c:(.text+0x7): undefined reference to `b64'", &[2]),
            ("ld: a.o: in function `inlined':\na.c:(.text+0x7): undefined reference to `b'", &[]),
            ("ld.lld: error: undefined symbol: b\n>>> referenced by a.c\n>>>    a.o:(cc_expr_check_3)", &[3]),
            ("ld.lld: warning: undefined symbol: b\n>>>    a.o:(cc_expr_check_3)", &[]),
            ("Undefined symbols for architecture arm64:\n  \"_b\", referenced from:\n   _cc_expr_check_4 in a.o", &[4]),
            ("a.obj : error LNK2019: unresolved external symbol _b referenced in function _cc_expr_check_5", &[5]),
            ("tcc: error: undefined symbol 'bare'\nld: error: undefined symbol: _bare", &[6]),
        ] {
            assert_eq!(
                numbers(of_linker(printed, "cc_expr_check_", &[(6, "bare"), (7, "_bare")])),
                expected,
                "{printed}"
            );
        }
    }
}
