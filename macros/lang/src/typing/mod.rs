//! Type checking and partial evaluation, in one walk over the tree.
//!
//! Each node gives a [`Term`]. An operation on known terms is done on the spot; any other becomes a step of the plan,
//! and its term is that step's variable. Functions are inlined at each call, and tuples and records exist only here.

mod branch;
mod builtin;
mod collection;
mod compare;
#[cfg(feature = "configure")]
mod configure;
mod convert;
mod emit;
mod function;
mod hints;
mod import;
mod list;
mod lookup;
mod loops;
mod matching;
mod merge;
mod operator;
mod requirement;
mod setting;
mod term;
mod types;

use std::mem::take;

use matching::BoolMatch;
use term::{Arg, Term};

use crate::diagnostic::Report;
use crate::ops::Budget;
use crate::plan::{Atom, Expr};
use crate::syntax::{Form, Node, Notes, Statement};
use crate::{limits, warning, CfgCheck, Error, ErrorKind, Goal, Options, Program, Span, Text, Value};

/// Nodes being evaluated at once. Nesting within the limit needs fewer; only calls within calls get this far.
const MAX_DEPTH: usize = 3000;

/// What a value is wanted for. A conditional or a block passes it on to its parts, so that errors point at them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Value,
    Condition,
    /// One of several statements.
    Flags,
    /// Flags that end up in the result.
    Result,
}

struct Checker<'a> {
    options: &'a Options,
    /// Never `FlagsOrBuild`.
    goal: Goal,
    bool_match: BoolMatch,
    /// Whether `bool_match` has made a difference.
    has_bool_match: bool,
    rules: setting::Rules,
    report: Report,
    notes: Notes,
    budget: Budget,
    /// A limit was reached. Nothing more is evaluated or reported.
    is_halted: bool,
    depth: usize,
    plan: emit::Builder,
    scopes: function::Scopes,
    imports: import::Imports,
    cfg_checks: Vec<CfgCheck>,
    taken: Vec<bool>,
}

type Checked = Result<Program, Vec<Error>>;

/// A text is checked again if what the first pass met shows that it should have been read in another way.
pub(crate) fn check(text: Text, options: &Options) -> Checked {
    let mut goal = if options.goal == Goal::FlagsOrBuild { Goal::Flags } else { options.goal };
    let mut bool_match = BoolMatch::List;
    loop {
        let mut checker = Checker::new(options, goal, bool_match);
        let checked = checker.check(text.clone());
        if options.goal == Goal::FlagsOrBuild && goal == Goal::Flags && checker.rules.has_settings {
            goal = Goal::Build;
        } else if checked.is_err() && checker.has_bool_match && bool_match == BoolMatch::List {
            bool_match = BoolMatch::OneValue;
        } else {
            return checked;
        }
    }
}

#[inline]
pub(crate) fn fields(text: Text) -> Result<Vec<(Vec<String>, Goal)>, Vec<Error>> {
    let options = Options::default();
    let mut checker = Checker::new(&options, Goal::Build, BoolMatch::OneValue);
    let parsed = checker.read_root(text).map_err(|error| vec![error])?;
    checker.scopes.open(None);
    let (mut waiting, mut fields) = (vec![(Vec::new(), checker.eval(&parsed.tree, Role::Value).ty())], Vec::new());
    while let Some((path, ty)) = waiting.pop() {
        match &ty {
            types::Type::Record(names, parts) => {
                for index in (0..parts.len()).rev() {
                    waiting.push(([&path[..], &names.all()[index..=index]].concat(), parts[index].clone()));
                }
            }
            _ if path.is_empty() => {}
            types::Type::Scalar(crate::Scalar::Bool) => fields.push((path, Goal::Condition)),
            _ if ty.is_flags() => fields.push((path, if ty.is_settings() { Goal::Build } else { Goal::Flags })),
            _ => {}
        }
    }
    if checker.report.errors.is_empty() {
        return Ok(fields);
    }
    Err(checker.report.errors)
}

#[inline]
pub(crate) fn function_head(text: Text) -> Option<String> {
    let options = Options::default();
    let mut checker = Checker::new(&options, Goal::Build, BoolMatch::OneValue);
    let parsed = checker.read_root(text).ok()?;
    checker.scopes.open(None);
    let Term::Function(term::Callee::Closure(closure)) = checker.eval(&parsed.tree, Role::Value) else { return None };
    Some(checker.report.sources.text(checker.scopes.head_of(closure)).to_owned())
}

impl<'a> Checker<'a> {
    fn new(options: &'a Options, goal: Goal, bool_match: BoolMatch) -> Self {
        Checker {
            options,
            goal,
            bool_match,
            has_bool_match: false,
            rules: setting::Rules::default(),
            report: Report::default(),
            notes: Notes::default(),
            budget: Budget::default(),
            is_halted: false,
            depth: 0,
            plan: emit::Builder::default(),
            scopes: function::Scopes::default(),
            imports: import::Imports::default(),
            cfg_checks: Vec::new(),
            taken: Vec::new(),
        }
    }

    fn check(&mut self, text: Text) -> Checked {
        let parsed = self.read_root(text).map_err(|error| vec![error])?;
        self.scopes.open(None);
        for input in &self.options.inputs {
            let var = self.plan.input(input);
            self.scopes.bind(Term::Atom(Atom::Var(var)));
        }
        let span = parsed.tree.span;
        let role = if self.goal == Goal::Condition { Role::Condition } else { Role::Result };
        let mut term = self.eval(&parsed.tree, if self.options.field.is_empty() { role } else { Role::Value });
        for (index, name) in self.options.field.iter().enumerate() {
            let field = self.field(&Arg { term, span }, name, span);
            term = self.cast(field, if index + 1 == self.options.field.len() { role } else { Role::Value }, span);
        }
        let result = match self.goal {
            Goal::Condition => term.to_expr(term::BOOL, span),
            Goal::Build => self.whole_build(term, span).to_expr(term::SETTINGS, span),
            Goal::Flags | Goal::FlagsOrBuild => term.to_expr(term::FLAGS, span),
        };
        self.check_uncalled_functions();
        if !self.report.errors.is_empty() {
            return Err(take(&mut self.report.errors));
        }
        Ok(Program {
            variables: self.plan.variables(),
            plan: Expr::block(take(&mut self.plan.steps), result),
            warnings: warning::unknown_names(&self.notes.unknown_names, &self.report.sources),
            sources: take(&mut self.report.sources),
            imports: take(&mut self.imports.files),
            cfg_checks: take(&mut self.cfg_checks),
            input_is_used: parsed.given_is_used,
            is_cpp: if self.goal == Goal::Build { self.rules.is_cpp } else { self.notes.names_cpp_standard },
            goal: self.goal,
            notes: take(&mut self.notes),
            taken: take(&mut self.taken),
        })
    }
}

impl Checker<'_> {
    fn eval(&mut self, node: &Node, role: Role) -> Term {
        if self.depth == MAX_DEPTH {
            return self.halt(node.span, limits::too_deep());
        }
        let is_leaf = matches!(node.form, Form::Literal(_) | Form::Local(_) | Form::Fact(_) | Form::Builtin(_));
        if !(if is_leaf { self.touch(1, node.span) } else { self.step(1, node.span) }) {
            return Term::Never;
        }
        self.depth += 1;
        let term = match &node.form {
            Form::Block(statements) => self.block(statements, role, node.span),
            Form::Conditional(arms, otherwise) => self.conditional(arms, otherwise.as_deref(), role, node.span),
            Form::Match(subject, arms) => self.match_(subject, arms, role, node.span),
            Form::List(items) if role.is_flags() => self.list_literal(items, role, node.span),
            Form::For(pattern, list, body) if role.is_flags() => self.for_(pattern, list, body, role, node.span),
            // As in please_cc, where every number is a version.
            Form::Literal(Value::Int(_)) if role == Role::Condition => Term::bool(true),
            _ => {
                let term = self.value(node);
                self.cast(term, role, node.span)
            }
        };
        self.depth -= 1;
        term
    }

    fn value(&mut self, node: &Node) -> Term {
        match &node.form {
            Form::Invalid => Term::Never,
            Form::Literal(value) => Term::scalar(value.clone()),
            Form::Format(pieces) => self.format(pieces, node.span),
            Form::Local(slot) => self.scopes.get(*slot),
            Form::Fact(fact) => Term::Atom(Atom::Fact(fact.clone())),
            Form::Builtin(builtin) => Term::Function(term::Callee::Builtin(*builtin)),
            Form::List(items) => self.list_literal(items, Role::Value, node.span),
            Form::Tuple(items) => self.tuple_literal(items, node.span),
            Form::Record(entries) => self.record_literal(entries, node.span),
            Form::Function(function) => self.scopes.close_over(function),
            Form::Postfix(base, suffixes) => self.postfix(base, suffixes),
            Form::Prefix(prefix, operand) => self.prefix(*prefix, operand, node.span),
            Form::Chain(first, links) => self.chain(first, links, node.span),
            Form::For(pattern, list, body) => self.for_(pattern, list, body, Role::Value, node.span),
            Form::Block(_) | Form::Conditional(..) | Form::Match(..) => self.eval(node, Role::Value),
        }
    }

    fn arg(&mut self, node: &Node) -> Arg {
        Arg { term: self.eval(node, Role::Value), span: node.span }
    }

    fn args(&mut self, nodes: &[Node], role: Role) -> Vec<Arg> {
        let mut args = Vec::new();
        for node in nodes {
            args.push(Arg { term: self.eval(node, role), span: node.span });
        }
        args
    }

    fn block(&mut self, statements: &[Statement], role: Role, span: Span) -> Term {
        let (mut expressions, mut is_broken) = (0, false);
        for statement in statements {
            match statement {
                Statement::Expression(Node { form: Form::Invalid, .. }) => is_broken = true,
                Statement::Expression(_) => expressions += 1,
                Statement::Let(..) => {}
            }
        }
        if expressions > 1 && role == Role::Condition {
            let help = "join conditions with `&&` or `||`";
            return self.mistake(span, "a condition is one expression, but here are several", help);
        }
        let each = if expressions > 1 && role == Role::Value { Role::Flags } else { role };
        let outer = self.scopes.open_within();
        let mut parts = Vec::new();
        self.begin_rules();
        for statement in statements {
            match statement {
                Statement::Let(pattern, value) => {
                    let term = self.eval(value, Role::Value);
                    self.bind(pattern, term);
                }
                Statement::Expression(node) => {
                    let term = self.eval(node, each);
                    self.note_rule(&term, each.is_flags());
                    parts.push(Arg { term, span: node.span });
                }
            }
        }
        self.end_rules();
        self.scopes.close(outer);
        match expressions {
            _ if is_broken => Term::Never,
            0 => self.cast(Term::empty_list(), role, span),
            1 => parts.remove(0).term,
            _ => self.list(&parts, span),
        }
    }

    /// Counts steps. False once evaluation has halted.
    fn step(&mut self, steps: usize, span: Span) -> bool {
        if let Err(error) = self.budget.steps(steps) {
            self.halt(span, error);
        }
        !self.is_halted
    }

    /// The same for work as light as looking at so many items.
    fn touch(&mut self, items: usize, span: Span) -> bool {
        if let Err(error) = self.budget.bytes(items * crate::ops::ITEM_BYTES) {
            self.halt(span, error);
        }
        !self.is_halted
    }

    fn halt(&mut self, span: Span, error: Error) -> Term {
        self.error(span, error);
        self.is_halted = true;
        Term::Never
    }

    fn error(&mut self, span: Span, error: Error) -> Term {
        if !self.is_halted {
            self.report.add_within(span, self.scopes.outermost_call(), error);
            self.is_halted = self.report.is_full();
        }
        Term::Never
    }

    /// Reports a type error.
    fn mistake(&mut self, span: Span, message: &str, help: &str) -> Term {
        self.error(span, Error::new(ErrorKind::Type, message).help(help))
    }

    /// Reports that `what` depends on the build. Code that never runs has no need to know.
    fn not_known(&mut self, span: Span, what: &str, help: &str) -> Term {
        if self.plan.reach == emit::Reach::Dead {
            return Term::Never;
        }
        self.mistake(span, &format!("{what} must be known at compile time, but here it depends on the build"), help)
    }
}

impl Role {
    fn is_flags(self) -> bool {
        matches!(self, Role::Flags | Role::Result)
    }
}
