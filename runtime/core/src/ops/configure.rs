//! Making the defines of a `config.h`, and the header that holds them.

use super::setting::text_of;
use super::{no_value, push, Budget, Item, View};
use crate::setting::{Setting, Verb, TEMPLATE_KINDS};
use crate::text::quoted;
use crate::{abridge, Error};

/// As autoconf spells it: `void *` is `VOID_P`.
#[inline]
pub fn macro_name(prefix: &str, name: &str) -> String {
    let mut spelt = prefix.to_owned();
    for letter in name.chars() {
        spelt.push(match letter {
            '*' => 'P',
            _ if letter.is_ascii_alphanumeric() => letter.to_ascii_uppercase(),
            _ => '_',
        });
    }
    spelt
}

/// A define for each name, of the number at its position or else of 1.
pub fn defines<T: Item, N: Item>(
    budget: &Budget,
    names: &[T],
    numbers: &[N],
    prefix: &str,
) -> Result<Vec<Setting>, Error> {
    let mut defines = Vec::new();
    for (position, name) in names.iter().enumerate() {
        let number = if let Some(View::Bits(bits)) = numbers.get(position).map(N::view) { bits } else { 1 };
        let define = Setting::new(Verb::Define, &[&macro_name(prefix, text_of(name))], &[&number.to_string()]);
        define.check()?;
        push(budget, &mut defines, define)?;
    }
    Ok(defines)
}

/// `head` has the verb and a place. `files` are the header's name, and its template with its kind if it has those.
pub fn config_header<T: Item, S: Item>(
    budget: &Budget,
    head: &Setting,
    files: &[T],
    defines: &[S],
) -> Result<Setting, Error> {
    let mut header = super::setting(budget, head, files, &[])?;
    let name = &header.subjects[0];
    if name.contains(':') || name.split(['/', '\\']).any(|part| matches!(part, "" | "..")) || name.ends_with('.') {
        let message = format!("{} is not the name of a file within `out_dir`", abridge(&quoted(name)));
        return Err(no_value(&message, "give the name that the sources include, such as 'config.h' or 'lib/config.h'"));
    }
    if let Some(kind) = header.subjects.get(2).filter(|kind| !TEMPLATE_KINDS.contains(&kind.as_str())) {
        let message = format!("{} is no kind of template", abridge(&quoted(kind)));
        return Err(no_value(&message, &format!("write one of '{}'", TEMPLATE_KINDS.join("', '"))));
    }
    for item in defines {
        let View::Setting(setting) = item.view() else { unreachable!("checked to be a setting") };
        if setting.verb != Verb::Define {
            let message =
                format!("a header holds only defines, but this has `{}`", abridge(&setting.lines().join(", ")));
            return Err(no_value(
                &message,
                "write `define(name, value)` here, and other rules outside `config_header`",
            ));
        }
        let value = setting.values.first().map_or("1", String::as_str);
        for name in &setting.subjects {
            if let Some(why) = escape_from_line(value).or(escape_from_line(name)) {
                let message =
                    format!("the value {} of `{name}` would not end with its line: {why}", abridge(&quoted(value)));
                return Err(no_value(&message, "for a C string, put it in double quotes and double each backslash"));
            }
            budget.bytes(name.len() + value.len())?;
            header.values.push(format!("{name}={value}"));
        }
    }
    Ok(header)
}

/// Why `text`, at the end of a `#define`, would change the lines around it.
#[inline]
fn escape_from_line(text: &str) -> Option<&'static str> {
    if text.trim_end().ends_with('\\') || text.trim_end().ends_with("??/") {
        return Some("it ends in a backslash");
    }
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        rest = match rest.as_bytes() {
            [b'/', b'/', ..] => rest.split_once('\n')?.1,
            [b'/', b'*', ..] => match rest[2..].split_once("*/") {
                Some((_, after)) => after,
                None => return Some("it opens a comment"),
            },
            [b'*', b'/', ..] => return Some("it closes a comment"),
            _ => crate::text::after_c_literal(rest).unwrap_or(&rest[first.len_utf8()..]),
        };
    }
    None
}
