//! The configure checks of an `Env`, for generated code and the interpreter.

use std::path::PathBuf;

use cc_expr_core::facts::{subjects, Query};
use cc_expr_core::setting::{Setting, Verb};
use cc_expr_core::text::quoted;
use cc_expr_core::{abridge, Value};

use super::{Env, Origin};
use crate::cargo::{self, Audience};
use crate::config_header;
use crate::probe::configure::{size_of, Answer, Asker, Kind};
use crate::table::Table;
use crate::Error;

/// `found_headers` and its kin.
pub fn found(
    env: &Env,
    query: Query,
    names: &[impl AsRef<str>],
    headers: &[impl AsRef<str>],
) -> Result<Vec<String>, Error> {
    let mut names = owned(names);
    let mut answers = answers(env, query, &names, owned(headers))?.into_iter();
    names.retain(|_| answers.next().flatten().is_some());
    Ok(names)
}

/// `has_symbol` and its kin, and `links`.
pub fn holds(env: &Env, query: Query, name: &str, headers: &[impl AsRef<str>]) -> Result<bool, Error> {
    Ok(value_of(env, query, name, headers)?.is_some())
}

pub fn value_of(env: &Env, query: Query, name: &str, headers: &[impl AsRef<str>]) -> Result<Option<i64>, Error> {
    Ok(answers(env, query, &[name.to_owned()], owned(headers))?[0])
}

/// As in autoconf, a type that is not there has the size 0.
pub fn sizes(
    env: &Env,
    query: Query,
    types: &[impl AsRef<str>],
    headers: &[impl AsRef<str>],
) -> Result<Vec<i64>, Error> {
    let (types, headers) = (owned(types), owned(headers));
    let mut sizes = answers(env, query, &types, headers.clone())?;
    // CMake and autoconf include these unasked.
    if sizes.contains(&None) && matches!(env.0.origin, Origin::Live(_)) {
        let usual = found(env, Query::FoundHeaders, &["stddef.h", "stdint.h", "sys/types.h"], &[""; 0])?;
        let open = Vec::from_iter((0..types.len()).filter(|at| sizes[*at].is_none()));
        let names = Vec::from_iter(open.iter().map(|at| types[*at].clone()));
        for (at, size) in open.iter().zip(answers(env, query, &names, [usual, headers].concat())?) {
            sizes[*at] = size;
        }
    }
    Ok(sizes.into_iter().map(Option::unwrap_or_default).collect())
}

pub(super) fn ask(env: &Env, query: Query, argument: &Value, headers: &[String]) -> Result<Value, Error> {
    Ok(match query {
        Query::Sizes => sizes(env, query, &argument.to_texts(), headers)?.into(),
        Query::ValueOf => value_of(env, query, argument.as_text(), headers)?.into(),
        _ if query.row().argument.is_list => found(env, query, &argument.to_texts(), headers)?.into(),
        _ => holds(env, query, argument.as_text(), headers)?.into(),
    })
}

fn owned(texts: &[impl AsRef<str>]) -> Vec<String> {
    texts.iter().map(|text| text.as_ref().to_owned()).collect()
}

/// What `query` asks, and the query that asks it of one name.
fn kind_of(query: Query) -> (Kind, Query) {
    let kind = match query.of_one_name() {
        Query::HasHeader => Kind::Header,
        Query::HasSymbol => Kind::Symbol,
        Query::HasDeclaration => Kind::Declaration,
        Query::HasType => Kind::Type,
        Query::Links => Kind::Program,
        _ => Kind::Constant,
    };
    (kind, query.of_one_name())
}

/// For each name, `None` for a no.
fn answers(env: &Env, query: Query, names: &[String], headers: Vec<String>) -> Result<Vec<Option<i64>>, Error> {
    names.iter().try_for_each(|name| subjects::check(query, name))?;
    headers.iter().try_for_each(|header| subjects::check(Query::FoundHeaders, header))?;
    let names = if query == Query::Sizes { names.iter().map(|name| size_of(name)).collect() } else { names.to_vec() };
    let (kind, single) = kind_of(query);
    let live = match &env.0.origin {
        Origin::Given(table) => return Ok(names.iter().map(|name| given(table, single, name)).collect()),
        Origin::Live(_) if names.is_empty() => return Ok(Vec::new()),
        Origin::Live(live) => live,
    };
    let (libraries, link_search) = (live.tools.libraries.clone(), live.tools.link_search.clone());
    let answers = Asker { prober: live.tools.prober()?, headers, libraries, link_search, is_without_sanitizers: false }
        .answers(kind, &names)?;
    for (name, answer) in names.iter().zip(&answers).filter(|_| cargo::is_traced()) {
        let what = ["header", "symbol", "declaration", "type", "value of", "program"][kind as usize];
        let outcome = match answer {
            Answer::Yes(value) if kind == Kind::Constant => value.to_string(),
            Answer::Yes(_) => "yes".to_owned(),
            Answer::No(reason) => format!("no ({reason})"),
        };
        let line = format!("checked {what} {}: {outcome}", abridge(&quoted(name)));
        match live.tools.audience {
            Audience::Cargo => Audience::Cargo.warn(&line),
            Audience::Terminal => eprintln!("{line}"),
        }
    }
    Ok(answers.iter().map(|answer| if let Answer::Yes(value) = answer { Some(*value) } else { None }).collect())
}

/// The answer in the text form. White space within an expression or a type does not count.
fn given(table: &Table, single: Query, name: &str) -> Option<i64> {
    let is_same = |other: &str| other.replace(' ', "") == name.replace(' ', "");
    table.answers(single).iter().find_map(|answer| match (single, answer.rsplit_once('=')) {
        (Query::ValueOf, Some((expression, value))) if is_same(expression) => cc_expr_core::ops::parse_int(value).ok(),
        (Query::ValueOf, _) => None,
        _ => is_same(answer).then_some(1),
    })
}

/// The headers of one `cc_build!`.
#[derive(Clone)]
pub struct Headers {
    package_dir: PathBuf,
    out_dir: Result<PathBuf, Error>,
}

impl Headers {
    /// Writes the headers among `settings`, unless the facts are only given, and has the sources search for them first.
    pub fn prepare(env: &Env, settings: &mut Vec<Setting>) -> Result<Option<Headers>, Error> {
        if settings.iter().all(|setting| setting.verb != Verb::ConfigHeader) {
            return Ok(None);
        }
        let headers = Headers::of(env);
        if let Ok(out_dir) = &headers.out_dir {
            settings.insert(0, Setting::new(Verb::Include, &[&out_dir.to_string_lossy()], &[]));
            if matches!(env.0.origin, Origin::Live(_)) {
                headers.write(settings)?;
            }
        }
        Ok(Some(headers))
    }

    pub fn of(env: &Env) -> Headers {
        Headers {
            package_dir: env.package_dir().map(Into::into).unwrap_or_default(),
            out_dir: env.out_dir().map(Into::into),
        }
    }

    pub fn write(&self, settings: &[Setting]) -> Result<(), Error> {
        config_header::write_all(settings, &self.package_dir, &self.out_dir.clone()?, &|text| {
            Audience::of_this_process().warn_once(text)
        })
    }
}

/// Writes the headers among `settings` where a later probe can include them, and gives that folder.
///
/// One that cannot be written is reported when the rules are done.
pub(super) fn headers_for_probes(
    env: &Env,
    settings: &[Setting],
) -> Option<(PathBuf, Option<crate::process::Scratch>)> {
    settings.iter().find(|setting| setting.verb == Verb::ConfigHeader)?;
    let Headers { package_dir, out_dir } = Headers::of(env);
    let is_script = matches!(&env.0.origin, Origin::Live(live) if live.tools.audience == Audience::Cargo);
    let scratch = if is_script { None } else { crate::process::Scratch::new().ok() };
    let folder = scratch.as_ref().map(|scratch| scratch.folder().to_owned()).or(out_dir.ok())?;
    config_header::write_all(settings, &package_dir, &folder, &|_| ()).ok()?;
    Some((folder, scratch))
}
