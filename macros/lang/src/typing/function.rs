//! Scopes, patterns, closures and calls.

use std::rc::Rc;

use super::emit::Reach;
use super::term::{Arg, Callee, Term};
use super::types::Type;
use super::{Checker, Role};
use crate::syntax::{Function, Pattern, Slot};
use crate::Names;
use crate::{abridge, limits, Span};

#[derive(Default)]
pub struct Scopes {
    frames: Vec<Frame>,
    current: usize,
    closures: Vec<(Rc<Function>, usize)>,
    calls: Vec<Span>,
}

struct Frame {
    parent: Option<usize>,
    values: Vec<Term>,
}

/// The scope to go back to.
pub struct Outer {
    frame: usize,
    frames: usize,
    closures: usize,
}

impl Scopes {
    pub fn open(&mut self, parent: Option<usize>) -> Outer {
        let outer = Outer { frame: self.current, frames: self.frames.len(), closures: self.closures.len() };
        self.current = self.frames.len();
        self.frames.push(Frame { parent, values: Vec::new() });
        outer
    }

    pub fn open_within(&mut self) -> Outer {
        self.open(Some(self.current))
    }

    pub fn close(&mut self, outer: Outer) {
        self.current = outer.frame;
        // Only a closure can outlive its scope.
        if self.closures.len() == outer.closures {
            self.frames.truncate(outer.frames);
        }
    }

    pub fn bind(&mut self, term: Term) {
        self.frames[self.current].values.push(term);
    }

    pub fn get(&self, slot: Slot) -> Term {
        let mut frame = &self.frames[self.current];
        for _ in 0..slot.scopes_out {
            frame = &self.frames[frame.parent.expect("the parser counted the same scopes")];
        }
        // A slot is missing only in a block that was given up after an error.
        frame.values.get(slot.index).cloned().unwrap_or(Term::Never)
    }

    pub fn close_over(&mut self, function: &Rc<Function>) -> Term {
        self.closures.push((function.clone(), self.current));
        Term::Function(Callee::Closure(self.closures.len() - 1))
    }

    #[inline]
    pub fn head_of(&self, closure: usize) -> Span {
        self.closures[closure].0.head
    }

    pub fn closures(&self) -> usize {
        self.closures.len()
    }

    pub fn outermost_call(&self) -> Option<Span> {
        self.calls.first().copied()
    }
}

impl Checker<'_> {
    pub(super) fn bind(&mut self, pattern: &Pattern, term: Term) {
        match pattern {
            Pattern::Name => self.scopes.bind(term),
            Pattern::Ignore => {}
            Pattern::Tuple(patterns, span) => {
                self.touch(patterns.len(), *span);
                let parts = match (&term, term.ty()) {
                    (Term::Group(group), Type::Tuple(_)) if group.parts.len() == patterns.len() => &group.parts[..],
                    (Term::Never, _) => &[],
                    (_, ty) => {
                        let message =
                            format!("this pattern takes a tuple of {}, but gets {}", patterns.len(), ty.describe());
                        self.mistake(*span, &message, "write one name, or `_`, for each part of the value");
                        &[]
                    }
                };
                for (index, pattern) in patterns.iter().enumerate() {
                    self.bind(pattern, parts.get(index).cloned().unwrap_or(Term::Never));
                }
            }
            Pattern::Record { fields, has_rest, span } => {
                self.bind_fields(fields, *has_rest, &Arg { term, span: *span })
            }
        }
    }

    fn bind_fields(&mut self, fields: &[String], has_rest: bool, record: &Arg) {
        self.touch(fields.len(), record.span);
        let mut named = Names::default();
        for field in fields {
            named.add(field);
            let value = self.field(record, field, record.span);
            self.scopes.bind(value);
        }
        if has_rest {
            return;
        }
        let Some((names, _)) = self.fields_of(record, "this pattern") else { return };
        if let Some(missed) = names.all().iter().find(|name| named.position(name).is_none()) {
            let message = format!("this pattern leaves out the field `{}`", abridge(missed));
            self.mistake(record.span, &message, "name it, or end the pattern with `..`");
        }
    }

    pub(super) fn invoke(&mut self, callee: &Arg, arguments: &[Arg], span: Span) -> Term {
        match &callee.term {
            Term::Never => Term::Never,
            Term::Function(Callee::Builtin(builtin)) => self.builtin(*builtin, arguments, span),
            Term::Function(Callee::Closure(closure)) => self.inline_call(*closure, arguments, span),
            other => {
                let help = "only a function can be called; is an operator or a comma missing before the `(`?";
                self.mistake(callee.span, &format!("{} cannot be called", other.ty().describe()), help)
            }
        }
    }

    fn inline_call(&mut self, closure: usize, arguments: &[Arg], span: Span) -> Term {
        let (function, frame) = self.scopes.closures[closure].clone();
        if function.parameters.len() != arguments.len() {
            let help = "pass one value for each name between the bars";
            return self.wrong_count("this function", function.parameters.len(), arguments.len(), span, help);
        }
        if self.scopes.calls.len() == limits::NESTING {
            return self.halt(span, limits::too_deep());
        }
        function.is_checked.set(true);
        self.scopes.calls.push(span);
        let outer = self.scopes.open(Some(frame));
        for (index, argument) in arguments.iter().enumerate() {
            self.bind(&function.parameters[index], argument.term.clone());
        }
        let term = self.eval(&function.body, Role::Value);
        self.scopes.close(outer);
        self.scopes.calls.pop();
        term
    }

    pub(super) fn wrong_count(&mut self, name: &str, wanted: usize, given: usize, span: Span, help: &str) -> Term {
        let plural = if wanted == 1 { "" } else { "s" };
        self.mistake(span, &format!("{name} takes {wanted} argument{plural}, but gets {given}"), help)
    }

    /// Finds the errors that such a function would have whatever its arguments.
    pub(super) fn check_uncalled_functions(&mut self) {
        let mut closure = 0;
        while let Some((function, _)) = self.scopes.closures.get(closure).cloned() {
            if !function.is_checked.get() {
                let span = function.body.span;
                let outer = self.open(Reach::Dead, span);
                self.inline_call(closure, &vec![Arg { term: Term::Never, span }; function.parameters.len()], span);
                self.close(outer);
            }
            closure += 1;
        }
    }
}
