//! A value that may vary within a class of builds.

use std::rc::Rc;

use cc_expr_lang::{abridge, Value};
use cc_expr_lint::region::Subject;

use super::wording;
use crate::output::quoted;

const MAX_TEXT: usize = 2000;

#[derive(Clone)]
pub enum Symbol {
    Known(Value),
    /// It varies within the class. The text is how it shows in a flag, as in an f-string.
    Open(Subject, Rc<str>),
    /// A list, or the values of several variables. An open item may stand for any number of them.
    Items(Rc<[Symbol]>),
}

pub(super) fn bounded(text: String) -> String {
    if text.len() > MAX_TEXT {
        abridge(&text)
    } else {
        text
    }
}

/// `text` without the brackets around all of it.
pub fn bare(text: &str) -> &str {
    let Some(inner) = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')) else { return text };
    let mut depths = inner.bytes().scan(0, |depth, byte| {
        *depth += i32::from(byte == b'(') - i32::from(byte == b')');
        Some(*depth)
    });
    if depths.any(|depth| depth < 0) {
        text
    } else {
        inner
    }
}

/// A long list of names, by its start. `written` is all of it.
pub fn shortened(items: &[Symbol], written: String) -> String {
    match items {
        [a, b, c, rest @ ..] if rest.len() > 1 => {
            format!("[{}, {}, {} and {} more]", a.written(), b.written(), c.written(), rest.len())
        }
        _ => abridge(&written),
    }
}

impl Symbol {
    pub fn open(expression: String) -> Symbol {
        let expression = bounded(expression);
        let shown = format!("{{{}}}", bare(&expression));
        Symbol::Open(Subject::Other(Rc::new(expression)), shown.into())
    }

    pub fn known(&self) -> Option<&Value> {
        let Symbol::Known(value) = self else { return None };
        Some(value)
    }

    pub fn subject(&self) -> Option<&Subject> {
        let Symbol::Open(subject, _) = self else { return None };
        Some(subject)
    }

    /// As it would be written in an expression.
    pub fn written(&self) -> String {
        match self {
            Symbol::Known(value) => value.to_string(),
            Symbol::Open(subject, _) => wording::name(subject),
            Symbol::Items(items) => {
                bounded(format!("[{}]", Vec::from_iter(items.iter().map(Symbol::written)).join(", ")))
            }
        }
    }

    /// The same, but a list of one item is that item.
    pub fn written_bare(&self) -> String {
        match &self.clone().items()[..] {
            [only] => bare(&only.written()).to_owned(),
            _ => self.written(),
        }
    }

    /// As a part of a flag.
    pub fn shown(&self) -> String {
        match self {
            Symbol::Known(value) if value.as_word().is_some() => value.as_word().unwrap_or_default().to_owned(),
            Symbol::Known(Value::Path(path)) => path.as_str().to_owned(),
            Symbol::Open(_, shown) => shown.to_string(),
            _ => self.written(),
        }
    }

    /// As a word of a result.
    pub fn as_word(&self) -> String {
        match self {
            Symbol::Known(_) => quoted(&self.shown()),
            _ => self.shown(),
        }
    }

    pub fn items(self) -> Vec<Symbol> {
        match self {
            Symbol::Known(Value::List(items)) => items.iter().cloned().map(Symbol::Known).collect(),
            Symbol::Items(items) => items.to_vec(),
            item => vec![item],
        }
    }
}
