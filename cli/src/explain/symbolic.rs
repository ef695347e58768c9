//! Evaluates a plan for a whole class of builds, until it meets a question that the class does not settle.

use std::collections::HashMap;
use std::rc::Rc;

use cc_expr_lang::facts::{Fact, Query};
use cc_expr_lang::lint::region::{Region, Subject};
use cc_expr_lang::ops::{Budget, Op};
use cc_expr_lang::plan::{Atom, Comparison, Expr, Loop, Step};
use cc_expr_lang::{abridge, Error, Program, Scalar, Value};

use super::Rule;
use crate::output::quoted;

const MAX_DEPTH: usize = 4000;
const MAX_TEXT: usize = 2000;

/// `subject comparison value`
#[derive(Clone, PartialEq)]
pub struct Question(pub Subject, pub Comparison, pub Value);

pub enum Stop {
    Ask(Question),
    Error(Error),
    TooLarge,
}

#[derive(Clone)]
enum Symbol {
    Known(Value),
    /// It varies within the class. The text is how it shows in a flag, as in an f-string.
    Open(Subject, Rc<str>),
    /// A list, or the values of several variables. An open item may stand for any number of them.
    Items(Rc<[Symbol]>),
}

impl Symbol {
    fn open(expression: String) -> Symbol {
        let expression = if expression.len() > MAX_TEXT { abridge(&expression) } else { expression };
        let bare = expression.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
        let shown = format!("{{{}}}", bare.unwrap_or(&expression));
        Symbol::Open(Subject::Other(Rc::new(expression)), shown.into())
    }

    /// As it would be written in an expression.
    fn written(&self) -> String {
        match self {
            Symbol::Known(value) => value.to_string(),
            Symbol::Open(subject, _) => super::row::name(subject),
            Symbol::Items(items) => format!("[{}]", items.iter().map(Symbol::written).collect::<Vec<_>>().join(", ")),
        }
    }

    fn shown(&self) -> String {
        match self {
            Symbol::Known(value) => value.as_text().to_owned(),
            Symbol::Open(_, shown) => shown.to_string(),
            Symbol::Items(_) => self.written(),
        }
    }

    fn items(self) -> Vec<Symbol> {
        match self {
            Symbol::Known(Value::List(items)) => items.iter().cloned().map(Symbol::Known).collect(),
            Symbol::Items(items) => items.to_vec(),
            item => vec![item],
        }
    }
}

pub fn is_mere_check(expr: &Expr) -> bool {
    matches!(expr, Expr::Call(Op::CheckFlag | Op::CheckFlags, operands, ..) if operands[0].known().is_none())
}

/// The words of the rule's result, for every build in `region`.
pub fn evaluate(program: &Program, rule: &Rule<'_>, region: &Region) -> Result<Vec<String>, Stop> {
    let mut walk = Walk {
        program,
        region,
        outer: &rule.steps,
        definitions: HashMap::new(),
        values: HashMap::new(),
        warnings: Vec::new(),
        budget: Budget::default(),
        depth: 0,
    };
    let result = walk.value(rule.expr)?;
    let gives_flags = rule.expr.kind().is_some_and(|kind| kind.scalar == Scalar::Text);
    let flags = if gives_flags { result.items() } else { Vec::new() };
    let words =
        flags.iter().map(|flag| if matches!(flag, Symbol::Known(_)) { quoted(&flag.shown()) } else { flag.shown() });
    Ok(words.chain(walk.warnings).collect())
}

struct Walk<'a> {
    program: &'a Program,
    region: &'a Region,
    outer: &'a [&'a [Step]],
    // A variable is evaluated at its first use, so that a rule asks only the questions that bear on it.
    definitions: HashMap<usize, &'a Step>,
    values: HashMap<usize, Symbol>,
    warnings: Vec<String>,
    budget: Budget,
    depth: usize,
}

impl<'a> Walk<'a> {
    fn value(&mut self, expr: &'a Expr) -> Result<Symbol, Stop> {
        if self.depth == MAX_DEPTH || self.budget.steps(1).is_err() {
            return Err(Stop::TooLarge);
        }
        self.depth += 1;
        let symbol = self.compute(expr);
        self.depth -= 1;
        match symbol? {
            Symbol::Open(subject, _) if expr.kind() == Some(Scalar::Bool.one()) => {
                self.settle(Question(subject, Comparison::Equal, Value::Bool(true)))
            }
            symbol => Ok(symbol),
        }
    }

    fn holds(&mut self, condition: &'a Expr) -> Result<bool, Stop> {
        Ok(matches!(self.value(condition)?, Symbol::Known(Value::Bool(true))))
    }

    fn settle(&self, question: Question) -> Result<Symbol, Stop> {
        match self.region.split(&question.0, question.1, &question.2)[..] {
            [(_, answer)] => Ok(Symbol::Known(Value::Bool(answer))),
            _ => Err(Stop::Ask(question)),
        }
    }

    fn compute(&mut self, expr: &'a Expr) -> Result<Symbol, Stop> {
        let truth = |value| Symbol::Known(Value::Bool(value));
        Ok(match expr {
            Expr::Atom(Atom::Known(value, _)) => Symbol::Known(value.clone()),
            Expr::Atom(Atom::Var(var)) => self.variable(var.id)?,
            Expr::Atom(Atom::Fact(fact)) => self.fact(fact),
            Expr::Not(operand) => truth(!self.holds(operand)?),
            Expr::All(operands) | Expr::Any(operands) => {
                let deciding = matches!(expr, Expr::Any(_));
                for operand in operands {
                    if self.holds(operand)? == deciding {
                        return Ok(truth(deciding));
                    }
                }
                truth(!deciding)
            }
            Expr::Compare(comparison, operands, _) => match (self.value(&operands[0])?, self.value(&operands[1])?) {
                (Symbol::Known(left), Symbol::Known(right)) => truth(comparison.holds(&left, &right)),
                (Symbol::Open(subject, _), Symbol::Known(value)) => {
                    self.settle(Question(subject, *comparison, value))?
                }
                (Symbol::Known(value), Symbol::Open(subject, _)) => {
                    self.settle(Question(subject, comparison.mirrored(), value))?
                }
                (left, right) => {
                    Symbol::open(format!("({} {} {})", left.written(), comparison.symbol(), right.written()))
                }
            },
            Expr::Call(op, operands, ..) => {
                let operands = operands.iter().map(|operand| self.value(operand)).collect::<Result<Vec<_>, _>>()?;
                self.call(*op, &operands)?
            }
            Expr::Ask(ask) => {
                let query = ask.query;
                let items = self.value(&ask.argument)?.items();
                let written =
                    if let [only] = &items[..] { only.written() } else { Symbol::Items(items[..].into()).written() };
                let call = format!("{}({written})", query.row().name);
                let which = match query {
                    Query::Supported => "if supported",
                    Query::FirstSupported => "the first supported",
                    _ => return Ok(Symbol::open(call)),
                };
                let flags = items.iter().map(Symbol::shown).collect::<Vec<_>>().join(" ");
                Symbol::Open(Subject::Other(Rc::new(call)), format!("({which}: {flags})").into())
            }
            Expr::Warn(text) => {
                let warning = format!("(warning: {})", abridge(&self.value(text)?.shown()));
                self.warnings.push(warning);
                Symbol::Items([].into())
            }
            Expr::If(arms, otherwise) => {
                for (condition, branch) in arms {
                    if self.holds(condition)? {
                        return self.value(&branch.value);
                    }
                }
                self.value(&otherwise.value)?
            }
            Expr::Block(steps, result) => {
                for step in steps {
                    for var in &step.vars {
                        self.values.remove(&var.id);
                        self.definitions.insert(var.id, step);
                    }
                    if step.vars.is_empty() && !is_mere_check(&step.value) {
                        self.value(&step.value)?;
                    }
                }
                self.value(result)?
            }
            Expr::List(_, parts, _) => {
                let mut items = Vec::new();
                for part in parts {
                    items.extend(self.value(part)?.items());
                }
                self.list(items)?
            }
            Expr::For(each) => self.repeat(each)?,
            Expr::Fold(vars, _, each) => {
                let text = self.source_of(each);
                match vars.len() {
                    1 => Symbol::open(text),
                    count => {
                        Symbol::Items((0..count).map(|part| Symbol::open(format!("part {part} of {text}"))).collect())
                    }
                }
            }
            Expr::Several(parts) => Symbol::Items(parts.iter().map(|part| self.value(part)).collect::<Result<_, _>>()?),
        })
    }

    fn fact(&self, fact: &Fact) -> Symbol {
        let subject = Subject::Fact(fact.clone());
        match (fact, self.region.value_of(&subject)) {
            // Equal versions may differ in their text.
            (_, Some(value)) if fact.kind().scalar != Scalar::Version => Symbol::Known(value.clone()),
            (Fact::Tool(tool), _) if !self.region.may_have(*tool) => Symbol::Known(Value::Nil),
            _ => Symbol::Open(subject, format!("{{{fact}}}").into()),
        }
    }

    fn variable(&mut self, id: usize) -> Result<Symbol, Stop> {
        if let Some(value) = self.values.get(&id) {
            return Ok(value.clone());
        }
        let defines = |step: &&Step| step.vars.iter().any(|var| var.id == id);
        let step = self.definitions.get(&id).copied().or_else(|| self.outer.iter().copied().flatten().find(defines));
        let step = step.expect("a plan defines its variables");
        match (self.value(&step.value)?, &step.vars[..]) {
            (Symbol::Items(parts), [_, _, ..]) => {
                self.values.extend(step.vars.iter().map(|var| var.id).zip(parts.iter().cloned()))
            }
            (value, _) => drop(self.values.insert(id, value)),
        }
        Ok(self.values[&id].clone())
    }

    fn list(&self, items: Vec<Symbol>) -> Result<Symbol, Stop> {
        self.budget.steps(items.len()).map_err(|_| Stop::TooLarge)?;
        let known = items.iter().map(|item| if let Symbol::Known(value) = item { Some(value.clone()) } else { None });
        Ok(known
            .collect::<Option<Vec<_>>>()
            .map_or_else(|| Symbol::Items(items.into()), |values| Symbol::Known(values.into())))
    }

    fn source_of(&self, each: &Loop) -> String {
        self.program.sources.text(each.span).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn repeat(&mut self, each: &'a Loop) -> Result<Symbol, Stop> {
        let mut results = Vec::new();
        for item in self.value(&each.list)?.items() {
            if !matches!(item, Symbol::Known(_) | Symbol::Open(Subject::Fact(Fact::Tool(_) | Fact::Variable(_)), _)) {
                return Ok(Symbol::open(self.source_of(each)));
            }
            self.values.insert(each.item.id, item);
            results.extend(self.value(&each.body)?.items());
        }
        self.list(results)
    }

    fn call(&mut self, op: Op, operands: &[Symbol]) -> Result<Symbol, Stop> {
        let known =
            operands.iter().map(|operand| if let Symbol::Known(value) = operand { Some(value.clone()) } else { None });
        if let Some(values) = known.collect::<Option<Vec<_>>>() {
            return op.apply(&self.budget, &values).map(Symbol::Known).map_err(Stop::Error);
        }
        let written: Vec<_> = operands.iter().map(Symbol::written).collect();
        let infix = |symbol: &str| Symbol::open(format!("({} {symbol} {})", written[0], written[1]));
        Ok(match (op, &operands[0]) {
            (
                Op::Require | Op::ShowVersion,
                Symbol::Open(subject @ Subject::Fact(Fact::Tool(_) | Fact::Variable(_)), _),
            ) => match self.settle(Question(subject.clone(), Comparison::NotEqual, Value::Nil))? {
                Symbol::Known(Value::Bool(true)) => operands[0].clone(),
                _ => self.call(op, &[Symbol::Known(Value::Nil), operands[1].clone()])?,
            },
            (Op::Require | Op::Present, same) => same.clone(),
            (Op::ShowVersion | Op::ShowInt | Op::ShowFloat | Op::ShowPath | Op::Concat, _) => {
                let pieces = if op == Op::Concat { operands } else { &operands[..1] };
                let text: String = pieces.iter().map(Symbol::shown).collect();
                let text = if text.len() > MAX_TEXT { abridge(&text) } else { text };
                Symbol::Open(Subject::Other(Rc::new(format!("f'{text}'"))), text.into())
            }
            (Op::Fail, message) => return self.call(op, &[Symbol::Known(Value::from(message.shown()))]),
            (Op::Add | Op::AddFloats, _) => infix("+"),
            (Op::Subtract | Op::SubtractFloats | Op::Without, _) => infix("-"),
            (Op::Multiply | Op::MultiplyFloats | Op::Repeat, _) => infix("*"),
            (Op::Divide | Op::DivideFloats | Op::JoinPath, _) => infix("/"),
            (Op::Remainder, _) => infix("%"),
            (Op::SameItems, _) => infix("=="),
            (Op::Contains, _) => Symbol::open(format!("{} in {}", written[1], written[0])),
            (Op::Overlaps, _) => Symbol::open(format!("{} in {}", &written[1][1..written[1].len() - 1], written[0])),
            (Op::Item, _) => Symbol::open(format!("{}[{}]", written[0], written[1])),
            (Op::CheckIndex, _) => operands[1].clone(),
            (Op::Count | Op::Length, _) => Symbol::open(format!("len({})", written[0])),
            _ => {
                let (function, _) = op.function();
                let name = function.rsplit_once("_to_").map_or(function.trim_start_matches("parse_"), |(_, to)| to);
                Symbol::open(format!("{name}({})", written.join(", ")))
            }
        })
    }
}
