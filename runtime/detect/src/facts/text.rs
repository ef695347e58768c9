//! The text form of [`Env`]. Users store it, so whatever parses today must parse alike in every later release.

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use cc_expr_core::facts::{Fact, QUERIES};
use cc_expr_core::{abridge, ops, suggest, Scalar};

use super::{Env, Facts, Origin};
use crate::table::Table;
use crate::{Error, ErrorKind, Version};

/// The lists that answer queries. A query of several names reads those of its twin for one.
const ANSWERS: &[&str] = &[
    "feature",
    "supports",
    "linker_supports",
    "has_header",
    "compiles",
    "exists",
    "glob",
    "has_symbol",
    "has_declaration",
    "has_type",
    "value_of",
    "links",
    "read_list",
];

impl FromStr for Env {
    type Err = Error;

    #[inline]
    fn from_str(text: &str) -> Result<Env, Error> {
        let mut table = Table::default();
        let mut rest = text.trim_start_matches('\u{feff}').trim_start();
        while !rest.is_empty() {
            let word = &rest[..word_length(rest)];
            let Some((name, _)) = word.split_once('=') else {
                let help = "write `name=value` with no space around `=`, and quote a value that holds white space";
                return Err(refuse(&format!("`{}` has no `=`", abridge(word)), help));
            };
            let (value, after) = value(name, &rest[name.len() + 1..])?;
            check(name, &value, &table)?;
            table.add(name, &value);
            rest = after.trim_start();
        }
        let (compilers, linkers) = (OnceLock::from(Ok(table.compilers())), OnceLock::from(Ok(table.linkers())));
        Ok(Env(Arc::new(Facts { compilers, linkers, rustc: OnceLock::new(), origin: Origin::Given(table) })))
    }
}

#[inline]
fn word_length(text: &str) -> usize {
    text.find(char::is_whitespace).unwrap_or(text.len())
}

/// The value that `text` starts with, and what follows it. A backslash is plain; within quotes, a quote is doubled.
#[inline]
fn value<'a>(name: &str, text: &'a str) -> Result<(String, &'a str), Error> {
    let Some(quote @ ('\'' | '"')) = text.chars().next() else {
        let (value, rest) = text.split_at(word_length(text));
        return Ok((value.to_owned(), rest));
    };
    let (mut value, mut rest) = (String::new(), text);
    while let Some((piece, after)) = rest.strip_prefix(quote).and_then(|open| open.split_once(quote)) {
        value.push_str(piece);
        if word_length(after) == 0 {
            return Ok((value, after));
        }
        value.push(quote);
        rest = after;
    }
    let help = format!("end it with `{quote}` and white space; write `{quote}{quote}` for a quote within it");
    Err(refuse(&format!("the quoted value of `{}` is not closed", abridge(name)), &help))
}

#[inline]
fn check(name: &str, value: &str, table: &Table) -> Result<(), Error> {
    let Some(fact) = Fact::named(name).filter(|_| name != "env.") else {
        if name == "value_of" && !value.rsplit_once('=').is_some_and(|(_, number)| ops::parse_int(number).is_ok()) {
            let help = "give the expression and its number, as in `value_of=sizeof(long)=8`";
            return Err(refuse(&format!("`value_of` cannot be `{}`", abridge(value)), help));
        }
        if ANSWERS.contains(&name) {
            return Ok(());
        }
        let mut names = Fact::names();
        names.extend_from_slice(ANSWERS);
        let fallback = "name a tool or a fact as an expression does, or write `feature=NAME` or `env.NAME=value`";
        let twin = QUERIES.iter().find(|row| row.name == name).map(|row| row.query.of_one_name().row().name);
        let twin =
            twin.filter(|twin| ANSWERS.contains(twin)).map(|twin| format!("give each of its answers as `{twin}=...`"));
        let help = twin.or_else(|| suggest(name, &names)).unwrap_or_else(|| fallback.to_owned());
        return Err(Error::new(ErrorKind::Name, &format!("unknown fact `{}`", abridge(name))).help(&help));
    };
    let kind = fact.kind();
    if !kind.is_list && !table.get(name).is_empty() {
        return Err(refuse(&format!("`{}` is given twice", abridge(name)), "only a list repeats its name"));
    }
    let wanted = match kind.scalar {
        Scalar::Version if value.parse::<Version>().is_err() => "a version such as `12.2.0`",
        Scalar::Int if ops::parse_int(value).is_err() => "a whole number",
        Scalar::Bool if value != "true" && value != "false" => "`true` or `false`",
        _ => return Ok(()),
    };
    Err(refuse(&format!("`{name}` cannot be `{}`", abridge(value)), &format!("give it {wanted}")))
}

#[inline]
fn refuse(message: &str, help: &str) -> Error {
    Error::new(ErrorKind::Syntax, message).help(help)
}

impl fmt::Display for Env {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut found = Table::default();
        for slot in [&self.0.compilers, &self.0.linkers] {
            if let Some(Ok([(tool, version)])) = slot.get().map(Result::as_deref) {
                found.add(&tool.to_string(), &version.to_string());
            }
        }
        let table = if let Origin::Given(given) = &self.0.origin { given } else { &found };
        let mut separator = "";
        for (name, values) in &table.0 {
            for value in values {
                if word_length(value) < value.len() || value.starts_with(['\'', '"']) {
                    write!(f, "{separator}{name}='{}'", value.replace('\'', "''"))?;
                } else {
                    write!(f, "{separator}{name}={value}")?;
                }
                separator = " ";
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Env {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Env({self})")
    }
}
