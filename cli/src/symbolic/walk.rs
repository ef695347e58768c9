//! Evaluates one expression for a class of builds.

use std::collections::HashMap;

use cc_expr_lang::facts::{Fact, Query};
use cc_expr_lang::ops::{Budget, Op};
use cc_expr_lang::plan::{Ask, Atom, Branch, Comparison, Expr, Loop};
use cc_expr_lang::{abridge, Scalar, Value};
use cc_expr_lint::region::{Region, Subject};

use super::assumed::Assumed;
use super::plan::{Origin, Plan, Question, Stop};
use super::symbol::{bare, shortened, Symbol};

const MAX_DEPTH: usize = 4000;

/// Whether it only refuses an empty string, which says nothing of the rules.
pub fn is_mere_check(expr: &Expr) -> bool {
    matches!(expr, Expr::Call(Op::CheckFlag | Op::CheckFlags, operands, ..) if operands[0].known().is_none())
}

pub struct Walk<'a> {
    pub(super) plan: &'a Plan<'a>,
    pub(super) assumed: &'a Assumed<'a>,
    /// With a region, a condition that it does not settle stops the walk with a question. With none, it is written out.
    region: Option<&'a Region>,
    /// A variable is evaluated at its first use, so that a rule asks only the questions that bear on it.
    values: HashMap<usize, Symbol>,
    pub warnings: Vec<String>,
    pub(super) budget: Budget,
    depth: usize,
    /// What the unknown parts of the expression at hand come from.
    origins: Vec<Origin>,
}

fn truth(value: bool) -> Symbol {
    Symbol::Known(Value::Bool(value))
}

impl<'a> Walk<'a> {
    pub fn new(plan: &'a Plan<'a>, assumed: &'a Assumed<'a>, region: Option<&'a Region>) -> Self {
        Walk {
            plan,
            assumed,
            region,
            values: HashMap::new(),
            warnings: Vec::new(),
            budget: Budget::default(),
            depth: 0,
            origins: Vec::new(),
        }
    }

    pub fn value(&mut self, expr: &'a Expr) -> Result<Symbol, Stop> {
        if self.depth == MAX_DEPTH || self.budget.steps(1).is_err() {
            return Err(Stop::TooLarge);
        }
        self.depth += 1;
        let outer = std::mem::take(&mut self.origins);
        let symbol = self.compute(expr);
        let origins = std::mem::replace(&mut self.origins, outer);
        self.depth -= 1;
        symbol.iter().for_each(|symbol| self.trace(symbol, &origins));
        match symbol? {
            Symbol::Open(subject, _) if self.region.is_some() && expr.kind() == Some(Scalar::Bool.one()) => {
                self.settle(Question(subject, Comparison::Equal, Value::Bool(true)))
            }
            symbol => Ok(symbol),
        }
    }

    /// Notes that what is unknown in `symbol` comes from `origins`, unless its own are known, and hands those on.
    fn trace(&mut self, symbol: &Symbol, origins: &[Origin]) {
        match symbol {
            Symbol::Known(_) => {}
            Symbol::Items(items) => items.iter().for_each(|item| self.trace(item, origins)),
            Symbol::Open(subject, _) => {
                self.plan
                    .unknown(subject, |unknown| unknown.origins.is_empty().then(|| unknown.origins = origins.to_vec()));
                let new =
                    Vec::from_iter(self.plan.origins(subject).into_iter().filter(|its| !self.origins.contains(its)));
                self.origins.extend(new);
            }
        }
    }

    /// The unknown answer to a query, which is written as `call`.
    pub(super) fn asked(&mut self, call: String, query: Query, arguments: Vec<Symbol>) -> Symbol {
        self.origins.push(Origin::Query(query, arguments.iter().all(|argument| argument.known().is_some())));
        let symbol = Symbol::open(call);
        let subject = symbol.subject().filter(|_| query.is_probe());
        subject.map(|subject| self.plan.unknown(subject, |unknown| unknown.probe = Some((query, arguments))));
        symbol
    }

    pub(super) fn settle(&self, question: Question) -> Result<Symbol, Stop> {
        let Question(subject, comparison, value) = &question;
        let Some(region) = self.region else {
            let name = super::wording::name(subject);
            let symbol = Symbol::open(match (comparison, value) {
                (Comparison::NotEqual, Value::Nil) => name,
                _ => format!("({name} {} {value})", comparison.symbol()),
            });
            if let (Comparison::Equal, Some(test)) = (comparison, symbol.subject()) {
                self.plan.unknown(test, |unknown| unknown.equality = Some((subject.clone(), value.clone())));
            }
            return Ok(symbol);
        };
        match region.split(subject, *comparison, value)[..] {
            [(_, answer)] => Ok(truth(answer)),
            _ => Err(Stop::Ask(question)),
        }
    }

    fn compute(&mut self, expr: &'a Expr) -> Result<Symbol, Stop> {
        Ok(match expr {
            Expr::Atom(Atom::Known(value, _)) => Symbol::Known(value.clone()),
            Expr::Atom(Atom::Var(var)) => self.variable(var.id)?,
            Expr::Atom(Atom::Fact(fact)) => self.fact(fact),
            Expr::Not(operand) => match self.value(operand)? {
                Symbol::Known(value) => truth(!value.as_bool()),
                open => Symbol::open(format!("!{}", open.written())),
            },
            Expr::All(operands) => self.logic(operands, false)?,
            Expr::Any(operands) => self.logic(operands, true)?,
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
            Expr::Call(op, operands, _, span) => {
                let operands = operands.iter().map(|operand| self.value(operand)).collect::<Result<Vec<_>, _>>()?;
                self.call(*op, &operands, *span)?
            }
            Expr::Ask(ask) => self.ask(ask)?,
            Expr::Warn(text) => {
                let warning = format!("(warning: {})", abridge(&self.value(text)?.shown()));
                self.warnings.push(warning);
                Symbol::Items([].into())
            }
            Expr::If(arms, otherwise) => self.choose(arms, otherwise)?,
            Expr::Block(steps, result) => {
                for step in steps {
                    // Within a loop, each round has its own.
                    step.vars.iter().for_each(|var| drop(self.values.remove(&var.id)));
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
            Expr::Fold(vars, _, each) => match (self.source_of(each), vars.len()) {
                (text, 1) => Symbol::open(text),
                (text, count) => {
                    Symbol::Items((0..count).map(|part| Symbol::open(format!("part {part} of {text}"))).collect())
                }
            },
            Expr::Several(parts) => Symbol::Items(parts.iter().map(|part| self.value(part)).collect::<Result<_, _>>()?),
        })
    }

    /// `||` if `deciding` is true, else `&&`.
    fn logic(&mut self, operands: &'a [Expr], deciding: bool) -> Result<Symbol, Stop> {
        let mut open = Vec::new();
        for operand in operands {
            match self.value(operand)? {
                Symbol::Known(value) if value.as_bool() == deciding => return Ok(truth(deciding)),
                Symbol::Known(_) => {}
                symbol => open.push(symbol),
            }
        }
        // A comparison is tighter than either.
        let plain = |text: &String| {
            if text.contains("&&") || text.contains("||") || text.contains(" ? ") { text } else { bare(text) }
                .to_owned()
        };
        let parts = Vec::from_iter(open.iter().map(|symbol| plain(&symbol.written())));
        let equality = |symbol: &Symbol| self.plan.unknown(symbol.subject()?, |unknown| unknown.equality.clone())?;
        let choices = open.iter().map(equality).collect::<Option<Vec<_>>>();
        Ok(match (&open[..], choices) {
            ([], _) => truth(!deciding),
            ([only], _) => Symbol::open(only.written()),
            (_, Some(choices)) if deciding && choices.iter().all(|(subject, _)| *subject == choices[0].0) => {
                let values = Vec::from_iter(choices.iter().map(|(_, value)| value.to_string())).join(", ");
                Symbol::open(format!("({} in [{values}])", super::wording::name(&choices[0].0)))
            }
            _ => Symbol::open(format!("({})", parts.join(if deciding { " || " } else { " && " }))),
        })
    }

    fn choose(&mut self, arms: &'a [(Expr, Branch)], otherwise: &'a Branch) -> Result<Symbol, Stop> {
        let (mut open, mut last) = (Vec::new(), otherwise);
        for (condition, branch) in arms {
            match self.value(condition)? {
                Symbol::Known(Value::Bool(true)) => {
                    last = branch;
                    break;
                }
                Symbol::Known(_) => {}
                condition => open.push((bare(&condition.written()).to_owned(), branch)),
            }
        }
        if open.is_empty() {
            for branch in arms.iter().map(|(_, branch)| branch).chain([otherwise]) {
                self.plan.meet(branch, std::ptr::eq(branch, last));
            }
            return self.value(&last.value);
        }
        open.push((String::new(), last));
        let mut values = Vec::new();
        for (condition, branch) in open {
            values.push(match self.value(&branch.value) {
                Err(Stop::Error(..)) => (condition, Symbol::open("fail(...)".to_owned())),
                value => (condition, value?),
            });
        }
        let written = |part: &dyn Fn(&Symbol) -> Symbol| {
            let arm = |(condition, value): &(String, Symbol)| match part(value).written_bare() {
                value if condition.is_empty() => value,
                value => format!("{condition} ? {value}"),
            };
            if let [(condition, first), (_, default)] = &values[..] {
                if *condition == part(first).written_bare() {
                    return Symbol::open(format!("({condition} ?? {})", part(default).written()));
                }
            }
            Symbol::open(format!("({})", Vec::from_iter(values.iter().map(arm)).join(" : ").trim_end_matches(" : []")))
        };
        // With no kind of its own, it gives a value for each of several variables.
        let count = values
            .iter()
            .filter_map(|(_, value)| if let Symbol::Items(parts) = value { Some(parts.len()) } else { None })
            .max();
        Ok(match (otherwise.value.kind(), count) {
            (None, Some(count)) => Symbol::Items(
                (0..count).map(|at| written(&|value| value.clone().items().get(at).unwrap_or(value).clone())).collect(),
            ),
            _ => written(&Symbol::clone),
        })
    }

    fn ask(&mut self, ask: &'a Ask) -> Result<Symbol, Stop> {
        let (argument, everything) = (self.value(&ask.argument)?, Region::everything());
        let answer = argument
            .known()
            .and_then(|known| self.assumed.answer(ask.query, known, self.region.unwrap_or(&everything)));
        if let Some(answer) = answer {
            return answer.map(Symbol::Known).map_err(|error| Stop::Error(error, ask.span));
        }
        let (written, items) = (argument.written_bare(), argument.items());
        let call = match (ask.query, &items[..]) {
            (Query::Variable, [Symbol::Known(name)]) => {
                return Ok(self.fact(&Fact::Variable(name.as_text().to_owned().into())))
            }
            (Query::Variable, _) => format!("env[{written}]"),
            (query, _) if query.is_configure() => format!("{}({})", query.row().name, shortened(&items, written)),
            (query, _) => format!("{}({written})", query.row().name),
        };
        let flags = Vec::from_iter(items.iter().map(Symbol::shown)).join(" ");
        let which = match ask.query {
            Query::Supported | Query::FirstSupported if items.is_empty() => return self.list(items),
            Query::Supported => "if supported",
            Query::FirstSupported => "the first supported",
            query => return Ok(self.asked(call, query, items)),
        };
        Ok(match self.asked(call, ask.query, items) {
            Symbol::Open(subject, _) => Symbol::Open(subject, format!("({which}: {flags})").into()),
            other => other,
        })
    }

    fn fact(&self, fact: &Fact) -> Symbol {
        let subject = Subject::Fact(fact.clone());
        if let Some(value) = self.assumed.fact(fact) {
            return Symbol::Known(value);
        }
        match (fact, self.region.and_then(|region| region.value_of(&subject))) {
            // Equal versions may differ in their text.
            (_, Some(value)) if fact.kind().scalar != Scalar::Version => Symbol::Known(value.clone()),
            (Fact::Tool(tool), _) if self.region.is_some_and(|region| !region.may_have(*tool)) => {
                Symbol::Known(Value::Nil)
            }
            _ => Symbol::Open(subject, format!("{{{fact}}}").into()),
        }
    }

    fn variable(&mut self, id: usize) -> Result<Symbol, Stop> {
        if let Some(value) = self.values.get(&id) {
            return Ok(value.clone());
        }
        let Some(step) = self.plan.definitions[id] else {
            let input = self.plan.call.inputs.get(id);
            self.origins.extend(input.map(|_| Origin::RustValue));
            return Ok(Symbol::open(input.map_or("item".to_owned(), |input| input.name.clone())));
        };
        match (self.value(&step.value)?, &step.vars[..]) {
            (Symbol::Items(parts), [_, _, ..]) => {
                self.values.extend(step.vars.iter().map(|var| var.id).zip(parts.iter().cloned()))
            }
            (value, _) => drop(self.values.insert(id, value)),
        }
        self.values.get(&id).cloned().ok_or(Stop::TooLarge)
    }

    fn list(&self, items: Vec<Symbol>) -> Result<Symbol, Stop> {
        self.budget.steps(items.len()).map_err(|_| Stop::TooLarge)?;
        let known = items.iter().map(|item| item.known().cloned()).collect::<Option<Vec<_>>>();
        Ok(known.map_or_else(|| Symbol::Items(items.into()), |values| Symbol::Known(values.into())))
    }

    fn source_of(&self, each: &Loop) -> String {
        Vec::from_iter(self.plan.call.program.sources.text(each.span).split_whitespace()).join(" ")
    }

    /// A loop over a list that varies, with all else that is known filled in.
    fn open_loop(&self, each: &'a Loop, list: &Symbol) -> Symbol {
        let source = self.source_of(each);
        let Some((name, _)) = source.strip_prefix("for ").and_then(|rest| rest.split_once(" in ")) else {
            return Symbol::open(source);
        };
        let mut walk =
            Walk { values: self.values.clone(), depth: self.depth, ..Walk::new(self.plan, self.assumed, None) };
        walk.values.insert(each.item.id, Symbol::open(name.to_owned()));
        match walk.value(&each.body) {
            Ok(body) => Symbol::open(format!("for {name} in {} {{ {} }}", list.written_bare(), body.written_bare())),
            Err(_) => Symbol::open(source),
        }
    }

    fn repeat(&mut self, each: &'a Loop) -> Result<Symbol, Stop> {
        let mut results = Vec::new();
        for item in self.value(&each.list)?.items() {
            let is_conversion = matches!(&each.body, Expr::Call(Op::ShowPath | Op::Require, ..));
            if is_conversion && item.known().is_none() {
                results.push(item);
                continue;
            }
            if !matches!(item, Symbol::Known(_) | Symbol::Open(Subject::Fact(Fact::Tool(_) | Fact::Variable(_)), _)) {
                results.push(self.open_loop(each, &item));
                continue;
            }
            self.values.insert(each.item.id, item);
            results.extend(self.value(&each.body)?.items());
        }
        self.list(results)
    }
}
