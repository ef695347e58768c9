//! Adding steps to the plan, or doing them on the spot when their operands are known.

use std::mem;

use super::term::{Term, BOOL};
use super::Checker;
use crate::facts::{Fact, Property};
use crate::ops::Op;
use crate::plan::{Atom, Expr, Step, Var};
use crate::{abridge, limits, Error, Input, Kind, Scalar, Span, Value};

/// Blocks within blocks. Both back ends recurse on them, on a stack that is not ours.
const MAX_BLOCKS: usize = 2 * limits::NESTING + 8;

/// Whether the code being checked runs.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Reach {
    #[default]
    Certain,
    /// That depends on the build.
    Maybe,
    /// It is only type-checked, and its steps are thrown away.
    Dead,
}

#[derive(Default)]
pub struct Builder {
    /// Those of the innermost open block.
    pub steps: Vec<Step>,
    pub reach: Reach,
    /// A number for each open block, and the last one given out.
    open: Vec<usize>,
    opened: usize,
    /// The steps of the blocks around the innermost, from the outside in.
    outer_steps: Vec<Vec<Step>>,
    /// For each variable, what makes it nil when it is: an error has to name that.
    sources_of_nil: Vec<Vec<(String, Scalar)>>,
}

/// The block to go back to.
pub struct Outer(Reach);

impl Builder {
    pub fn var(&mut self, kind: Kind) -> Var {
        self.sources_of_nil.push(Vec::new());
        Var { id: self.sources_of_nil.len() - 1, kind }
    }

    pub fn input(&mut self, input: &Input) -> Var {
        let var = self.var(input.kind);
        self.sources_of_nil[var.id].push((input.name.clone(), input.kind.scalar));
        var
    }

    pub fn variables(&self) -> usize {
        self.sources_of_nil.len()
    }

    pub fn innermost_block(&self) -> usize {
        self.open.last().copied().unwrap_or(0)
    }

    /// Whether the variables of `block` are in scope.
    pub fn is_open(&self, block: usize) -> bool {
        block == 0 || self.open.contains(&block)
    }

    pub fn push(&mut self, vars: Vec<Var>, value: Expr) {
        for var in &vars {
            self.inherit_nil(*var, &value);
        }
        self.steps.push(Step { vars, value });
    }

    /// How many blocks are open.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Adds a step to the block that was the innermost at `depth`.
    pub fn push_at(&mut self, depth: usize, step: Step) {
        self.outer_steps.get_mut(depth).unwrap_or(&mut self.steps).push(step);
    }

    /// What an open block assigns to this variable alone. The search starts at the newest step, which is likeliest.
    pub fn definition(&self, id: usize) -> Option<&Expr> {
        for steps in self.outer_steps.iter().chain([&self.steps]).rev() {
            if let Some(step) = steps.iter().rfind(|step| matches!(step.vars[..], [only] if only.id == id)) {
                return Some(&step.value);
            }
        }
        None
    }

    /// Notes that `var` gets its value, or its items, from `value`.
    pub fn inherit_nil(&mut self, var: Var, value: &Expr) {
        if matches!(var.kind.scalar, Scalar::Version | Scalar::MaybeText) {
            let mut sources = Vec::new();
            self.collect_nil(value, var.kind.scalar, &mut sources);
            self.sources_of_nil[var.id] = sources;
        }
    }

    fn collect_nil(&self, value: &Expr, scalar: Scalar, sources: &mut Vec<(String, Scalar)>) {
        let mut add = |source: (String, Scalar)| {
            if source.1 == scalar && sources.len() < 4 && !sources.contains(&source) {
                sources.push(source);
            }
        };
        match value {
            Expr::Atom(Atom::Fact(
                fact @ (Fact::Tool(_) | Fact::Variable(_) | Fact::Property(Property::TargetCpu)),
            )) => {
                add((fact.to_string(), fact.kind().scalar));
            }
            Expr::Atom(Atom::Var(var)) => {
                for source in &self.sources_of_nil[var.id] {
                    add(source.clone());
                }
            }
            Expr::If(arms, otherwise) => {
                for (_, branch) in arms {
                    self.collect_nil(&branch.value, scalar, sources);
                }
                self.collect_nil(&otherwise.value, scalar, sources);
            }
            Expr::Ask(..) => {}
            Expr::Block(_, result) => self.collect_nil(result, scalar, sources),
            _ => value.for_each_part(&mut |part| self.collect_nil(part, scalar, sources)),
        }
    }
}

impl Checker<'_> {
    pub(super) fn open(&mut self, reach: Reach, span: Span) -> Outer {
        let outer = Outer(self.plan.reach);
        self.plan.outer_steps.push(mem::take(&mut self.plan.steps));
        if self.plan.reach != Reach::Dead {
            self.plan.reach = reach;
            if self.plan.open.len() >= MAX_BLOCKS {
                self.halt(span, limits::too_deep());
            }
        }
        self.plan.opened += 1;
        self.plan.open.push(self.plan.opened);
        outer
    }

    pub(super) fn close(&mut self, outer: Outer) -> Vec<Step> {
        self.plan.open.pop();
        self.plan.reach = outer.0;
        let steps = self.plan.outer_steps.pop().unwrap_or_default();
        mem::replace(&mut self.plan.steps, steps)
    }

    /// Makes `value` a step.
    pub(super) fn define(&mut self, value: Expr, kind: Kind) -> Term {
        // A step holds far more memory than a step of evaluation; the next node notices if the budget is spent.
        let _ = self.budget.steps(2);
        let var = self.plan.var(kind);
        self.plan.push(vec![var], value);
        Term::Atom(Atom::Var(var))
    }

    /// `arguments` have the types that `op` takes.
    pub(super) fn call(&mut self, op: Op, arguments: &[Term], kind: Kind, span: Span) -> Term {
        let mut values = Vec::new();
        for argument in arguments {
            match argument.value() {
                Some(value) => values.push(value.clone()),
                None if argument.is_never() => return Term::Never,
                None => {}
            }
        }
        if values.len() == arguments.len() {
            match op.apply(&self.budget, &values) {
                // A flag still knows where it was written.
                Ok(value) if op == Op::Flag => return Term::known(value.placed(values[0].span()), kind),
                Ok(value) if op != Op::Item => return Term::known(value.placed(span), kind),
                Ok(value) => return Term::known(value, kind),
                Err(error) if self.is_certain(&error, span) => return Term::Never,
                Err(_) => {}
            }
        }
        let mut operands = Vec::with_capacity(arguments.len());
        for argument in arguments {
            operands.push(argument.to_expr(argument.ty().kind().unwrap_or(BOOL), span));
        }
        let call = Expr::Call(op, operands, kind, span);
        if matches!(op, Op::Fail | Op::Absent | Op::CheckFlag | Op::CheckFlags) {
            self.plan.push(Vec::new(), call);
            return Term::Never;
        }
        self.define(call, kind)
    }

    /// Reports a failed operation if every build would meet it. Otherwise it is left to fail when it runs.
    pub(super) fn is_certain(&mut self, error: &Error, span: Span) -> bool {
        if self.budget.is_spent() {
            self.halt(span, error.clone());
        } else if self.plan.reach == Reach::Certain {
            self.error(span, error.clone());
        }
        self.is_halted || self.plan.reach == Reach::Certain
    }

    /// What to call `term` in the error for its being nil.
    pub(super) fn name_of_nil(&self, term: &Term, span: Span) -> Term {
        let mut sources = Vec::new();
        if let Term::Atom(atom) = term {
            self.plan.collect_nil(&Expr::Atom(atom.clone()), atom.kind().scalar, &mut sources);
        }
        let mut names = String::new();
        for (name, _) in &sources {
            names += &format!("{}`{}`", if names.is_empty() { "" } else { " or " }, abridge(name));
        }
        if names.is_empty() {
            names = format!("`{}`", abridge(self.report.sources.text(span)));
        }
        Term::scalar(Value::from(names))
    }
}
