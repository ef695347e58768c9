//! The syntax tree. Runs of operators, suffixes and `: ... ?` links are flat, so only real nesting makes it deep.

use std::cell::Cell;
use std::rc::Rc;

use crate::facts::{Fact, Query, QUERIES};
use crate::plan::Comparison;
use crate::setting::{Verb, VERBS};
use crate::{Span, Value};

pub struct Node {
    pub span: Span,
    pub form: Form,
}

pub enum Form {
    /// Its error has been reported.
    Invalid,
    Literal(Value),
    /// An f-string's pieces.
    Format(Vec<Node>),
    Local(Slot),
    Fact(Fact),
    Builtin(Builtin),
    List(Vec<Node>),
    Tuple(Vec<Node>),
    Record(Vec<Entry>),
    Block(Vec<Statement>),
    Function(Rc<Function>),
    Postfix(Box<Node>, Vec<(Suffix, Span)>),
    Prefix(Prefix, Box<Node>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Node>, Vec<(Operator, Node)>),
    /// Conditions with their branches, and the last `:` branch if there is one.
    Conditional(Vec<(Node, Node)>, Option<Box<Node>>),
    Match(Box<Node>, Vec<Arm>),
    For(Pattern, Box<Node>, Box<Node>),
}

/// Where a bound name lives: so many scopes out from its use, at this position.
#[derive(Clone, Copy)]
pub struct Slot {
    pub scopes_out: usize,
    pub index: usize,
}

pub enum Statement {
    Let(Pattern, Node),
    Expression(Node),
}

pub enum Entry {
    Field(String, Node),
    /// `..base`
    Spread(Node),
}

pub struct Function {
    pub parameters: Vec<Pattern>,
    /// From the first bar to the second.
    pub head: Span,
    pub body: Node,
    /// A body is checked at each call, so one that is never called needs a check of its own.
    pub is_checked: Cell<bool>,
}

pub struct Arm {
    pub case: Case,
    pub body: Node,
}

/// What an arm of a `match` takes.
pub enum Case {
    /// `_`
    Any,
    Value(Node),
    /// `a | b`
    Either(Vec<Case>),
    Tuple(Vec<Case>, Span),
}

/// Names fill their scope's slots in the order in which they stand.
pub enum Pattern {
    Name,
    Ignore,
    Tuple(Vec<Pattern>, Span),
    Record { fields: Vec<String>, has_rest: bool, span: Span },
}

pub enum Suffix {
    Call(Vec<Node>),
    Field(String),
    Index(Node),
}

#[derive(Clone, Copy)]
pub enum Prefix {
    Not,
    Minus,
    Plus,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Implies,
    Or,
    And,
    Compare(Comparison),
    In,
    Default,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

macro_rules! builtins {
    ($($variant:ident $name:literal ($($parameter:ident),*),)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Builtin {
            $($variant,)*
            Query(Query),
            Setting(Verb),
        }

        const BUILTINS: &[(Builtin, &str)] = &[$((Builtin::$variant, $name),)*];

        impl Builtin {
            /// The name, and those of the parameters.
            pub fn signature(self) -> (&'static str, &'static [&'static str]) {
                match self {
                    $(Builtin::$variant => ($name, &[$(stringify!($parameter)),*]),)*
                    Builtin::Setting(verb) => (verb.row().name, verb.row().parameters),
                    Builtin::Query(query) if query.is_configure() => (query.row().name, parameters_of_check(query)),
                    Builtin::Query(query) if query.row().argument.is_list => (query.row().name, &["flags"]),
                    Builtin::Query(query) => (query.row().name, &["text"]),
                }
            }
        }
    };
}

builtins! {
    Fold "fold" (list, start, function),
    Range "range" (from, below),
    Len "len" (value),
    Record "record" (pairs),
    Join "join" (list, separator),
    Split "split" (text, separator),
    Words "words" (text),
    Upper "upper" (text),
    Lower "lower" (text),
    Replace "replace" (text, from, to),
    StartsWith "starts_with" (text, start),
    EndsWith "ends_with" (text, end),
    Int "int" (value),
    Float "float" (value),
    Version "version" (value),
    Path "path" (text),
    Lock "lock" (path),
    Matches "matches" (version, requirement),
    Enabled "enabled" (variable),
    Warn "warn" (text),
    Fail "fail" (text),
    Import "import" (file),
    Have "have" (names, prefix),
}

fn parameters_of_check(query: Query) -> &'static [&'static str] {
    match query {
        Query::FoundHeaders => &["names", "after", "rules"],
        Query::Sizes => &["types", "headers", "prefix", "rules"],
        Query::ValueOf => &["expression", "headers", "rules"],
        Query::Links => &["code", "rules"],
        _ if query.row().argument.is_list => &["names", "headers", "rules"],
        _ => &["name", "headers", "rules"],
    }
}

impl Builtin {
    pub fn all() -> Vec<(Builtin, &'static str)> {
        let mut all = BUILTINS.to_vec();
        for row in QUERIES {
            // That one is written `env[name]`.
            if row.query != Query::Variable {
                all.push((Builtin::Query(row.query), row.name));
            }
        }
        for row in VERBS {
            if !row.name.is_empty() {
                all.push((Builtin::Setting(row.verb), row.name));
            }
        }
        all
    }

    pub fn is_from_first_release(self) -> bool {
        !matches!(
            self,
            Builtin::Setting(_) | Builtin::Enabled | Builtin::Query(Query::Glob | Query::Exists | Query::ReadList)
        ) && !self.is_configure()
    }

    /// Whether it needs the feature `configure`.
    pub fn is_configure(self) -> bool {
        match self {
            Builtin::Query(query) => query.is_configure(),
            other => other == Builtin::Have || other == Builtin::Setting(Verb::ConfigHeader),
        }
    }

    pub fn named(name: &str) -> Option<Builtin> {
        for (builtin, its_name) in &Builtin::all() {
            if *its_name == name {
                return Some(*builtin);
            }
        }
        None
    }
}
