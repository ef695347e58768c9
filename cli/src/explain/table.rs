//! Laying rows out in 80 columns.

use textwrap::core::display_width;
use textwrap::{Options, WordSeparator, WordSplitter};

use super::row::Row;
use crate::output::BOLD;

const WIDTH: usize = 80;
const MAX_CONDITION_WIDTH: usize = 42;
const GAP: usize = 2;
const INDENT: &str = "  ";

pub fn render(tables: &[Vec<Row>]) -> String {
    let widest = tables.iter().flatten().map(|row| display_width(&condition(row).join(" "))).max().unwrap_or(0);
    let words = tables.iter().flatten().flat_map(|row| &row.result).flat_map(|phrase| phrase.split(' '));
    // A flag is not cut in two to make room for a condition, which can break between its words.
    let room = (WIDTH - GAP - INDENT.len()).saturating_sub(words.map(display_width).max().unwrap_or(0));
    let left = widest.clamp("When".len(), room.clamp(MAX_CONDITION_WIDTH / 2, MAX_CONDITION_WIDTH));
    let right = WIDTH - left - GAP;
    let mut text = String::new();
    if tables.len() > 1 {
        text += "One row of each group applies, and their flags add up.\n\n";
    }
    text += &format!("{BOLD}{:left$}{:GAP$}Flags{BOLD:#}\n", "When", "");
    for rows in tables {
        text += &format!("{}{:GAP$}{}\n", "-".repeat(left), "", "-".repeat(right));
        for row in rows {
            let nothing = ["(none)".to_owned()];
            let (when, flags) =
                (wrap(&condition(row), left), wrap(if row.result.is_empty() { &nothing } else { &row.result }, right));
            for index in 0..when.len().max(flags.len()) {
                let (when, flags) =
                    (when.get(index).map_or("", String::as_str), flags.get(index).map_or("", String::as_str));
                let padding = (left + GAP).saturating_sub(display_width(when));
                text += format!("{when}{:padding$}{flags}", "").trim_end();
                text.push('\n');
            }
        }
    }
    text
}

fn condition(row: &Row) -> Vec<String> {
    let mut phrases = row.conditions();
    if phrases.is_empty() {
        phrases.push("always".to_owned());
    }
    phrases.iter_mut().skip(1).for_each(|phrase| phrase.insert_str(0, "and "));
    phrases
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
