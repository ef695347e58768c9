//! Prefix operators, runs of binary ones, and f-strings.

use super::emit::Reach;
use super::list::MAX_LOOSE_ITEMS;
use super::term::{Arg, Term, BOOL, FLOAT, INT, PATH, TEXT};
use super::types::Type;
use super::{Checker, Role};
use crate::ops::{self, Op};
use crate::plan::Expr;
use crate::syntax::{Form, Node, Operator, Prefix, Suffix};
use crate::{Scalar, Span, Value};

fn is_text(term: &Term) -> bool {
    matches!(term.scalar_type(), Some(Scalar::Text | Scalar::MaybeText))
}

fn is_number(term: &Term) -> bool {
    matches!(term.scalar_type(), Some(Scalar::Int | Scalar::Float))
}

/// The symbol, and the operations on ints and on floats.
fn arithmetic(operator: Operator) -> (&'static str, Op, Option<Op>) {
    match operator {
        Operator::Add => ("+", Op::Add, Some(Op::AddFloats)),
        Operator::Subtract => ("-", Op::Subtract, Some(Op::SubtractFloats)),
        Operator::Multiply => ("*", Op::Multiply, Some(Op::MultiplyFloats)),
        Operator::Divide => ("/", Op::Divide, Some(Op::DivideFloats)),
        _ => ("%", Op::Remainder, None),
    }
}

impl Checker<'_> {
    pub(super) fn prefix(&mut self, prefix: Prefix, operand: &Node, span: Span) -> Term {
        if matches!(prefix, Prefix::Not) {
            let condition = self.eval(operand, Role::Condition);
            return self.not(condition);
        }
        let term = self.operand(operand).term;
        match (prefix, term.scalar_type()) {
            (Prefix::Minus, Some(Scalar::Int)) => self.call(Op::Subtract, &[Term::int(0), term], INT, span),
            (Prefix::Minus, Some(Scalar::Float)) => {
                self.call(Op::MultiplyFloats, &[Term::scalar(Value::Float(-1.0)), term], FLOAT, span)
            }
            _ if is_number(&term) || term.is_never() => term,
            _ => {
                let help = "a flag needs quotes, as in `'-Wall'`, and a float an `f`, as in `-1.5f`";
                self.mistake(span, &format!("a sign takes a number, but this is {}", term.ty().describe()), help)
            }
        }
    }

    pub(super) fn not(&mut self, condition: Term) -> Term {
        match (condition.value(), &condition) {
            (Some(value), _) => Term::bool(!value.as_bool()),
            (None, Term::Atom(atom)) => self.define(Expr::Not(Box::new(Expr::Atom(atom.clone()))), BOOL),
            _ => Term::Never,
        }
    }

    pub(super) fn chain(&mut self, first: &Node, links: &[(Operator, Node)], span: Span) -> Term {
        let (operator, second) = &links[0];
        match *operator {
            Operator::And | Operator::Or | Operator::Implies => {
                self.logic(*operator != Operator::And, links.len() + 1, span, &mut |checker, index| {
                    let node = if index == 0 { first } else { &links[index - 1].1 };
                    let condition = checker.eval(node, Role::Condition);
                    if index == 0 && *operator == Operator::Implies {
                        return checker.not(condition);
                    }
                    condition
                })
            }
            Operator::Compare(comparison) => {
                let (left, right) = (self.arg(first), self.arg(second));
                self.compare(comparison, &left, &right, span)
            }
            Operator::In => {
                let (part, whole) = (self.arg(first), self.arg(second));
                self.contains(&part, &whole, span)
            }
            Operator::Default => {
                let (mut left, is_defaulted) = self.first_of_defaults(first, second);
                for (index, (_, right)) in links.iter().enumerate().skip(usize::from(is_defaulted)) {
                    let term = self.default(&left, (index == 0).then_some(first), right);
                    left = Arg { term, span: first.span.to(right.span) };
                }
                left.term
            }
            _ => self.arithmetic_run(first, links),
        }
    }

    /// What stands before `??`, and whether it has taken `default` already, as `record[key]` of any type can.
    fn first_of_defaults(&mut self, first: &Node, default: &Node) -> (Arg, bool) {
        let Form::Postfix(base, suffixes) = &first.form else { return (self.arg(first), false) };
        let [before @ .., (Suffix::Index(key), span)] = &suffixes[..] else { return (self.arg(first), false) };
        let base = Arg { term: self.postfix(base, before), span: before.last().map_or(base.span, |(_, span)| *span) };
        let key = self.arg(key);
        if !matches!(base.term.ty(), Type::Record(..)) {
            return (Arg { term: self.index(&base, &key, *span), span: *span }, false);
        }
        (Arg { term: self.look_up(&base, &key, Some(default), *span), span: span.to(default.span) }, true)
    }

    fn arithmetic_run(&mut self, first: &Node, links: &[(Operator, Node)]) -> Term {
        // Strings and lists are joined once for a whole run of `+`; link by link would take quadratic time.
        let mut run = vec![self.operand(first)];
        for (operator, node) in links {
            let right = self.operand(node);
            let (start, next) = (&run[0].term, &right.term);
            let joins = start.is_list() && next.is_list() || is_text(start) && (is_text(next) || is_number(next));
            if *operator == Operator::Add && joins {
                run.push(right);
                continue;
            }
            let left = self.join_run(&run);
            let span = first.span.to(right.span);
            run = vec![Arg { term: self.arithmetic(*operator, &left, &right, span), span }];
        }
        self.join_run(&run).term
    }

    fn operand(&mut self, node: &Node) -> Arg {
        let arg = self.arg(node);
        self.required_int(arg)
    }

    fn join_run(&mut self, run: &[Arg]) -> Arg {
        let span = run[0].span.to(run[run.len() - 1].span);
        let term = match run {
            [only] => only.term.clone(),
            _ if run[0].term.is_list() => self.list(run, span),
            _ => self.concat(run, span),
        };
        Arg { term, span }
    }

    fn arithmetic(&mut self, operator: Operator, left: &Arg, right: &Arg, span: Span) -> Term {
        use Scalar::{Int, MaybeText, Path, Text, Version};
        let (symbol, on_ints, on_floats) = arithmetic(operator);
        let (a, b) = (&left.term, &right.term);
        if a.is_never() || b.is_never() {
            return Term::Never;
        }
        let divides = matches!(operator, Operator::Divide | Operator::Remainder) && is_number(a);
        let by_zero = matches!(b.value(), Some(Value::Int(0))) || b.value() == Some(&Value::Float(0.0));
        if divides && by_zero && self.plan.reach == Reach::Certain {
            return self.error(span, ops::division_by_zero());
        }
        if let Some(op) = on_floats {
            if let Some(floats) = self.as_floats(left, right) {
                return self.call(op, &floats, FLOAT, span);
            }
        }
        let help = match (operator, a.scalar_type(), b.scalar_type()) {
            (_, Some(Int), Some(Int)) => return self.call(on_ints, &[a.clone(), b.clone()], INT, span),
            (Operator::Add, ..) if is_number(a) && is_text(b) => {
                return self.concat(&[left.clone(), right.clone()], span)
            }
            (Operator::Subtract, ..) if a.is_list() && b.is_list() => return self.without(left, right, span),
            (Operator::Multiply, Some(Int), Some(Text | MaybeText)) => {
                return self.arithmetic(operator, right, left, span)
            }
            (Operator::Multiply, Some(Text | MaybeText), Some(Int)) => {
                let arguments = [self.show(left), b.clone()];
                return self.call(Op::Repeat, &arguments, TEXT, span);
            }
            (Operator::Divide, Some(Path), Some(Text | MaybeText | Path)) => {
                let arguments = [a.clone(), self.show(right)];
                return self.call(Op::JoinPath, &arguments, PATH, span);
            }
            (Operator::Divide, Some(Text | MaybeText), Some(Text | MaybeText | Path)) => "write `path(a) / b`",
            (Operator::Add | Operator::Subtract, ..) if a.is_list() != b.is_list() => {
                "put the item in a list: `[item]`"
            }
            (Operator::Add, ..) if is_text(a) || is_text(b) => "use an f-string, as in `f'-I{dir}'`",
            (Operator::Add, Some(Path), _) => "join paths with `/`",
            (_, Some(Version), _) | (_, _, Some(Version)) => {
                "a version can only be compared; a float is written `1.5f`"
            }
            (Operator::Remainder, ..) => "`%` takes two ints",
            _ => "arithmetic takes ints and floats; convert with `int(...)` or `float(...)`",
        };
        self.mistake(span, &format!("`{symbol}` does not take {} and {}", a.ty().describe(), b.ty().describe()), help)
    }

    pub(super) fn format(&mut self, pieces: &[Node], span: Span) -> Term {
        let pieces = self.args(pieces, Role::Value);
        self.concat(&pieces, span)
    }

    /// The texts of `pieces`, joined. No known piece is left empty or next to another.
    fn concat(&mut self, pieces: &[Arg], span: Span) -> Term {
        let (mut texts, mut known) = (Vec::new(), Vec::new());
        for piece in pieces {
            let text = self.show(piece);
            match text.value() {
                Some(value) if value.as_text().is_empty() => {}
                Some(_) => known.push(text),
                None => {
                    self.flush(&mut known, &mut texts, span);
                    texts.push(text);
                }
            }
        }
        self.flush(&mut known, &mut texts, span);
        if texts.len() == 1 {
            return texts.remove(0);
        }
        // As a list, the pieces are added one by one; as operands they would all be alive at once, which rustc is slow on.
        if texts.len() > MAX_LOOSE_ITEMS {
            let list = self.list_of(&Type::of(TEXT), texts, span);
            return self.call(Op::Join, &[list, Term::scalar(Value::text(""))], TEXT, span);
        }
        self.call(Op::Concat, &texts, TEXT, span)
    }

    fn flush(&mut self, known: &mut Vec<Term>, texts: &mut Vec<Term>, span: Span) {
        if known.len() > 1 {
            texts.push(self.call(Op::Concat, known, TEXT, span));
            known.clear();
        }
        texts.append(known);
    }
}
