//! A compiler's first error, out of all that it printed. Nothing here runs anything.

const MAX_LINES_AFTER: usize = 8;
const MAX_LINE_LENGTH: usize = 160;
/// What stands between the place and the text. The last three are the assembler's and `cl`'s.
const MARKS: [&str; 6] = [": fatal error: ", ": error: ", ": Error: ", ": Fatal error: ", ": fatal error ", ": error "];

#[derive(Debug, PartialEq)]
pub struct Diagnostic {
    /// The file, the line and the column. `None` for a complaint about the command.
    pub place: Option<(String, usize, usize)>,
    /// The lines through which that file was included.
    pub included_from: Vec<(String, usize, usize)>,
    pub message: String,
    /// The excerpt and the notes that follow it.
    pub details: String,
}

impl Diagnostic {
    pub fn first(printed: &str) -> Diagnostic {
        let mut lines = printed.lines().skip_while(|line| split(line).is_none());
        let Some((place, message)) = lines.next().and_then(split) else {
            let message =
                printed.lines().find(|line| !line.trim().is_empty()).unwrap_or("it failed, and printed nothing");
            return Diagnostic {
                place: None,
                included_from: Vec::new(),
                message: short(message),
                details: String::new(),
            };
        };
        let is_over = |line: &&str| {
            split(line).is_some()
                || line.contains(": warning: ")
                || line.starts_with("In file included")
                || line.ends_with("generated.")
                || line.ends_with("terminated.")
        };
        let after = Vec::from_iter(lines.take_while(|line| !is_over(line)).take(MAX_LINES_AFTER).map(short));
        let before = Vec::from_iter(printed.lines().take_while(|line| split(line).is_none()));
        let chain = before.iter().rev().filter(|line| !line.contains(": In "));
        let chain = chain.map_while(|line| read_place(line.split_once(" from ")?.1.trim_end_matches([':', ','])));
        Diagnostic {
            place: read_place(place),
            included_from: chain.collect(),
            message: message.trim().to_owned(),
            details: after.join("\n"),
        }
    }

    /// The header that was not found, if that is the error.
    pub fn missing_header(&self) -> Option<&str> {
        self.place.as_ref()?;
        let of_clang = self.message.split_once("' file not found").and_then(|(name, _)| name.strip_prefix('\''));
        let of_cl = || self.message.split_once("Cannot open include file: '")?.1.split('\'').next();
        of_clang.or_else(of_cl).or_else(|| self.message.strip_suffix(": No such file or directory"))
    }

    /// What it is about, in words that compilers share where they can: the header, or else the first quoted name.
    pub fn subject(&self) -> &str {
        let quoted = self.message.split(['\'', '‘', '’']).nth(1).filter(|name| !name.is_empty());
        self.missing_header().or(quoted).unwrap_or_else(|| self.message.trim_start_matches("#error "))
    }

    /// The option that governs it, where it is a warning that counts as an error.
    pub fn warning(&self) -> Option<&str> {
        self.message
            .strip_suffix(']')?
            .rsplit_once(" [")
            .map(|(_, option)| option)
            .filter(|option| option.starts_with("-W"))
    }
}

/// The place and the text, if `line` is an error.
fn split(line: &str) -> Option<(&str, &str)> {
    MARKS.iter().find_map(|mark| line.split_once(mark)).or(line.strip_prefix("error: ").map(|rest| ("", rest)))
}

/// `a.c:3:7`, `a.s:3` or `a.c(3,7)`.
fn read_place(text: &str) -> Option<(String, usize, usize)> {
    let text = text.trim_end();
    let (mut file, mut numbers) = (text.strip_suffix(')').unwrap_or(text), Vec::new());
    while let Some((start, Ok(number))) = file.rsplit_once([':', ',', '(']).map(|(start, end)| (start, end.parse())) {
        file = start;
        numbers.insert(0, number);
    }
    Some((file.to_owned(), *numbers.first()?, numbers.get(1).copied().unwrap_or(1)))
}

fn short(line: &str) -> String {
    line.chars().take(MAX_LINE_LENGTH).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

#[cfg(test)]
mod tests {
    use super::Diagnostic;

    #[test]
    fn each_compiler_names_the_place_and_the_header() {
        for printed in [
            "a.c:1:1: warning: unused\nsrc/a.c:3:10: fatal error: alloca.h: No such file or directory\ncompilation terminated.",
            "In file included from b.c:1:\nsrc/a.c:3:10: fatal error: 'alloca.h' file not found\n1 error generated.",
            "src/a.c(3,10): fatal error C1083: Cannot open include file: 'alloca.h': No such file or directory",
        ] {
            let first = Diagnostic::first(printed);
            assert_eq!((first.missing_header(), &first.place), (Some("alloca.h"), &Some(("src/a.c".into(), 3, 10))));
        }
    }

    #[test]
    fn a_complaint_about_the_command_has_no_place() {
        let first = Diagnostic::first("cc1: fatal error: gone.c: No such file or directory");
        assert_eq!((first.missing_header(), &first.place), (None, &None));
        let escalated =
            Diagnostic::first("a.c:1:5: error: unused variable 'a' [-Werror,-Wunused-variable]\n  1 | int a;");
        assert_eq!((escalated.warning(), &*escalated.details), (Some("-Werror,-Wunused-variable"), "  1 | int a;"));
    }
}
