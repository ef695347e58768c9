//! Turns the checker's one-operation steps back into nested expressions, as a person would write them.
//!
//! A step moves into its only use when that use is the next thing evaluated, so nothing changes its order, and a
//! value that is used twice stays a variable.

use std::mem;

use super::{Atom, Expr, Step};
use crate::ops::{Calling, Op};

/// A long run of operations stays a run of steps, so that neither back end nor rustc recurses along it.
const MAX_HEIGHT: usize = 24;

pub fn inline(plan: &mut Expr, variables: usize) {
    let mut uses = vec![0; variables];
    for_each_use(plan, &mut |id| uses[id] += 1);
    drop_unused(plan, &mut uses);
    simplify(plan, &uses);
}

fn for_each_use(expr: &Expr, visit: &mut dyn FnMut(usize)) {
    match expr {
        Expr::Atom(Atom::Var(var)) => visit(var.id),
        _ => expr.for_each_part(&mut |part| for_each_use(part, visit)),
    }
}

/// Taking one field of an imported record must not run the probes of the others.
fn drop_unused(expr: &mut Expr, uses: &mut [usize]) {
    let Expr::Block(steps, result) = expr else { return expr.for_each_part_mut(&mut |part| drop_unused(part, uses)) };
    drop_unused(result, uses);
    let mut kept = Vec::new();
    while let Some(mut step) = steps.pop() {
        if !step.vars.is_empty() && step.vars.iter().all(|var| uses[var.id] == 0) && only_reads(&step.value) {
            for_each_use(&step.value, &mut |id| uses[id] -= 1);
        } else {
            drop_unused(&mut step.value, uses);
            kept.push(step);
        }
    }
    while let Some(step) = kept.pop() {
        steps.push(step);
    }
}

/// Whether it neither warns nor can fail, but for a limit or a fact that cannot be found.
fn only_reads(expr: &Expr) -> bool {
    let mut is_quiet = match expr {
        Expr::Warn(_) => false,
        Expr::Call(op, ..) => {
            matches!(op, Op::Concat | Op::ShowPath | Op::Present | Op::Setting | Op::ForProbes | Op::Flag | Op::Flags)
                || op.function().1 == Calling::Plain
        }
        _ => true,
    };
    expr.for_each_part(&mut |part| is_quiet = is_quiet && only_reads(part));
    is_quiet
}

fn simplify(expr: &mut Expr, uses: &[usize]) {
    expr.for_each_part_mut(&mut |part| simplify(part, uses));
    let Expr::Block(steps, result) = expr else { return };
    let mut kept = Vec::with_capacity(steps.len());
    for mut step in mem::take(steps) {
        absorb(&mut step.value, &mut kept, uses, Some(MAX_HEIGHT));
        kept.push(step);
    }
    // As the whole result, the last step only takes the block's place, whatever its height.
    let is_whole = matches!(**result, Expr::Atom(_));
    absorb(result, &mut kept, uses, if is_whole { None } else { Some(MAX_HEIGHT) });
    *expr = Expr::block(kept, mem::replace(result, Expr::Several(Vec::new())));
}

/// Moves the last of `steps` into the operands that `expr` evaluates first, from right to left.
fn absorb(expr: &mut Expr, steps: &mut Vec<Step>, uses: &[usize], max_height: Option<usize>) {
    let always_evaluated = match expr {
        Expr::Atom(Atom::Var(var)) => {
            let Some(step) = steps.pop() else { return };
            let is_only_use = matches!(step.vars[..], [only] if only.id == var.id && uses[only.id] == 1);
            if is_only_use && max_height.map_or(true, |height| fits(&step.value, height)) {
                *expr = step.value;
            } else {
                steps.push(step);
            }
            return;
        }
        Expr::Block(..) => 0,
        Expr::All(_) | Expr::Any(_) | Expr::If(..) | Expr::For(_) => 1,
        Expr::Fold(..) => 2,
        _ => usize::MAX,
    };
    let mut operands = Vec::new();
    expr.for_each_part_mut(&mut |part| operands.push(part));
    operands.truncate(always_evaluated);
    while let Some(operand) = operands.pop() {
        absorb(operand, steps, uses, max_height);
    }
}

fn fits(expr: &Expr, height: usize) -> bool {
    let mut all_fit = height > 0;
    expr.for_each_part(&mut |part| all_fit = all_fit && fits(part, height - 1));
    all_fit
}
