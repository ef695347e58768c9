//! Laying rows out in 80 columns.

use textwrap::core::display_width;
use textwrap::{Options, WordSeparator, WordSplitter};

use super::row::Row;
use crate::output::{BOLD, WIDTH};

const MAX_CONDITION_WIDTH: usize = 42;
const GAP: usize = 2;
const INDENT: &str = "  ";
const MAX_DEPTH: usize = 6;

/// A condition and what it gives; with no condition, a heading.
pub struct Line {
    depth: usize,
    when: Vec<String>,
    pub result: Vec<String>,
    pub starts_rule: bool,
    /// What it gives is on the lines below.
    pub has_inner: bool,
}

impl Line {
    pub fn new(depth: usize, when: &str, result: Vec<String>, starts_rule: bool) -> Line {
        Line { depth: depth.min(MAX_DEPTH), when: vec![when.to_owned()], result, starts_rule, has_inner: false }
    }

    pub fn heading(text: String) -> Line {
        Line { when: Vec::new(), ..Line::new(0, "", vec![text], false) }
    }

    pub fn of_row(row: &Row) -> Line {
        let mut when = row.conditions();
        if when.is_empty() {
            when.push("always".to_owned());
        }
        when.iter_mut().skip(1).for_each(|phrase| phrase.insert_str(0, "and "));
        Line { when, ..Line::new(0, "", row.result.clone(), false) }
    }
}

pub fn render(lines: &[Line]) -> String {
    let rows = || lines.iter().filter(|line| !line.when.is_empty());
    let widest = rows().map(|line| INDENT.len() * line.depth + display_width(&line.when.join(" "))).max().unwrap_or(0);
    let words = rows().flat_map(|line| &line.result).flat_map(|phrase| phrase.split(' '));
    // A flag is not cut in two to make room for a condition, which can break between its words.
    let room = (WIDTH - GAP - INDENT.len()).saturating_sub(words.map(display_width).max().unwrap_or(0));
    let left = widest.clamp("When".len(), room.clamp(MAX_CONDITION_WIDTH * 2 / 3, MAX_CONDITION_WIDTH));
    let right = WIDTH - left - GAP;
    let mut text = format!(
        "{BOLD}{:left$}{:GAP$}Flags{BOLD:#}\n{}{:GAP$}{}\n",
        "When",
        "",
        "-".repeat(left),
        "",
        "-".repeat(right)
    );
    for line in lines {
        if line.when.is_empty() {
            text += &format!("{BOLD}{}{BOLD:#}\n", wrap(&line.result, WIDTH).join("\n"));
            continue;
        }
        let (indent, nothing) = (INDENT.repeat(line.depth), ["(none)".to_owned()]);
        let when = wrap(&line.when, left - indent.len());
        let flags = wrap(if line.result.is_empty() && !line.has_inner { &nothing } else { &line.result }, right);
        for index in 0..when.len().max(flags.len()) {
            let when = when.get(index).map_or(String::new(), |when| format!("{indent}{when}"));
            let padding = (left + GAP).saturating_sub(display_width(&when));
            text += format!("{when}{:padding$}{}", "", flags.get(index).map_or("", String::as_str)).trim_end();
            text.push('\n');
        }
    }
    text
}

/// Breaks between phrases where it can, and indents the lines after the first.
fn wrap(phrases: &[String], width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for phrase in phrases {
        match lines.last_mut() {
            Some(line) if display_width(line) + 1 + display_width(phrase) <= width => *line += &format!(" {phrase}"),
            last => {
                let options = Options::new(width)
                    .initial_indent(if last.is_some() { INDENT } else { "" })
                    .subsequent_indent(INDENT)
                    .word_separator(WordSeparator::AsciiSpace)
                    .word_splitter(WordSplitter::NoHyphenation);
                lines.extend(
                    textwrap::wrap(&phrase.replace(char::is_control, " "), options).into_iter().map(String::from),
                );
            }
        }
    }
    lines
}
