//! Walks a plan. Generated code makes the same calls in the same order.

use crate::facts::Facts;
use crate::ops::{self, Budget};
use crate::plan::{Atom, Branch, Expr, Loop, Step, Var};
use crate::{Error, Program, Sources, Span, Value};

/// The flags, the settings or the bool that `program`, which uses no inputs, gives.
// This and the generic machine are compiled only for those who evaluate text at run time.
pub fn interpret<F: Facts>(program: &Program, facts: &F) -> Result<Value, Error> {
    let mut machine = Machine {
        facts,
        sources: &program.sources,
        budget: Budget::default(),
        variables: vec![Value::Nil; program.variables],
    };
    machine.value(&program.plan)
}

struct Machine<'a, F> {
    facts: &'a F,
    sources: &'a Sources,
    budget: Budget,
    variables: Vec<Value>,
}

impl<F: Facts> Machine<'_, F> {
    fn value(&mut self, expr: &Expr) -> Result<Value, Error> {
        match expr {
            Expr::If(arms, otherwise) => self.choose(arms, otherwise).and_then(|chosen| self.value(chosen)),
            Expr::Block(steps, result) => self.run(steps).and_then(|()| self.value(result)),
            Expr::All(operands) => self.any_is(false, operands).map(|found| Value::Bool(!found)),
            Expr::Any(operands) => self.any_is(true, operands).map(Value::Bool),
            _ => self.operation(expr),
        }
    }

    // Apart from `value`, whose frame is on the stack once for each level of nesting and so must stay small.
    fn operation(&mut self, expr: &Expr) -> Result<Value, Error> {
        Ok(match expr {
            Expr::Atom(Atom::Known(value, _)) => value.clone(),
            Expr::Atom(Atom::Var(var)) => self.variables[var.id].clone(),
            Expr::Atom(Atom::Fact(fact)) => self.facts.read(fact)?,
            Expr::Not(operand) => Value::Bool(!self.value(operand)?.as_bool()),
            Expr::Compare(comparison, operands, _) => {
                let operands = self.values(&operands[..])?;
                Value::Bool(comparison.holds(&operands[0], &operands[1]))
            }
            Expr::Call(op, arguments, _, span) => {
                let arguments = self.values(arguments)?;
                self.at(op.apply(&self.budget, &arguments), *span)?
            }
            Expr::Ask(ask) => {
                let earlier = ask.earlier.as_ref().map_or(Ok(Value::texts(&[])), |earlier| self.value(earlier))?;
                let argument = self.value(&ask.argument)?;
                let headers = ask.headers.as_ref().map_or(Ok(Value::texts(&[])), |headers| self.value(headers))?;
                let answer = self.facts.ask(ask.query, &argument, &headers.to_texts(), &earlier.to_settings());
                if ask.query.names_its_rule() {
                    self.at(answer, ask.span)?
                } else {
                    answer?
                }
            }
            Expr::Warn(text) => {
                self.facts.warn(self.value(text)?.as_text());
                Value::Nil
            }
            Expr::List(_, _, span) => {
                let mut list = Vec::new();
                self.append(expr, &mut list, *span)?;
                Value::from(list)
            }
            Expr::Fold(vars, start, each) => self.fold(vars, start, each)?,
            Expr::Several(parts) => Value::from(self.values(parts)?),
            Expr::If(..) | Expr::Block(..) | Expr::All(_) | Expr::Any(_) | Expr::For(_) => {
                unreachable!("`value` and `append` take these")
            }
        })
    }

    fn append(&mut self, expr: &Expr, list: &mut Vec<Value>, span: Span) -> Result<(), Error> {
        match expr {
            Expr::If(arms, otherwise) => {
                self.choose(arms, otherwise).and_then(|chosen| self.append(chosen, list, span))
            }
            Expr::Block(steps, result) => self.run(steps).and_then(|()| self.append(result, list, span)),
            Expr::List(_, parts, _) => parts.iter().try_for_each(|part| self.append(part, list, span)),
            Expr::For(each) => self.value(&each.list)?.as_list().iter().try_for_each(|item| {
                self.start_round(each, item)?;
                self.append(&each.body, list, span)
            }),
            _ => {
                let appended = match self.value(expr)? {
                    Value::List(items) => ops::extend(&self.budget, list, &items),
                    item => ops::push(&self.budget, list, item),
                };
                self.at(appended, span)
            }
        }
    }

    fn fold(&mut self, vars: &[Var], start: &Expr, each: &Loop) -> Result<Value, Error> {
        let mut state = self.value(start)?;
        for item in self.value(&each.list)?.as_list() {
            self.start_round(each, item)?;
            self.assign(vars, state);
            state = self.value(&each.body)?;
        }
        Ok(state)
    }

    fn start_round(&mut self, each: &Loop, item: &Value) -> Result<(), Error> {
        self.variables[each.item.id] = item.clone();
        self.at(self.budget.steps(each.steps), each.span)
    }

    fn choose<'e>(&mut self, arms: &'e [(Expr, Branch)], otherwise: &'e Branch) -> Result<&'e Expr, Error> {
        for (condition, branch) in arms {
            if self.value(condition)?.as_bool() {
                return Ok(&branch.value);
            }
        }
        Ok(&otherwise.value)
    }

    fn any_is(&mut self, wanted: bool, operands: &[Expr]) -> Result<bool, Error> {
        for operand in operands {
            if self.value(operand)?.as_bool() == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn values(&mut self, exprs: &[Expr]) -> Result<Vec<Value>, Error> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn run(&mut self, steps: &[Step]) -> Result<(), Error> {
        for step in steps {
            let value = self.value(&step.value)?;
            self.assign(&step.vars, value);
        }
        Ok(())
    }

    fn assign(&mut self, vars: &[Var], value: Value) {
        match vars {
            [] => {}
            [only] => self.variables[only.id] = value,
            _ => vars.iter().zip(value.as_list()).for_each(|(var, part)| self.variables[var.id] = part.clone()),
        }
    }

    fn at<T>(&self, result: Result<T, Error>, span: Span) -> Result<T, Error> {
        result.map_err(|error| error.at(&self.sources.excerpt(span)))
    }
}
