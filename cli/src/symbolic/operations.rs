//! Operations on values that may vary. With known operands they are the interpreter's own.

use std::rc::Rc;

use cc_expr_lang::facts::{Fact, Property};
use cc_expr_lang::ops::Op;
use cc_expr_lang::plan::Comparison;
use cc_expr_lang::{Span, Value};
use cc_expr_lint::region::Subject;

use super::plan::{Question, Stop};
use super::symbol::{bounded, shortened, Symbol};
use super::walk::Walk;

impl Walk<'_> {
    pub fn call(&mut self, op: Op, operands: &[Symbol], span: Span) -> Result<Symbol, Stop> {
        if let Some(values) = operands.iter().map(|operand| operand.known().cloned()).collect::<Option<Vec<_>>>() {
            return match op.apply(&self.budget, &values) {
                Ok(_) if op == Op::Require => Ok(operands[0].clone()),
                Ok(flag) if op == Op::Flag => Ok(Symbol::Known(flag.placed(values[0].span()))),
                Ok(flags) if op == Op::Flags => {
                    let placed = flags
                        .as_list()
                        .iter()
                        .zip(values[0].as_list())
                        .map(|(flag, text)| flag.clone().placed(text.span()));
                    Ok(Symbol::Known(Vec::from_iter(placed).into()))
                }
                Ok(value) if op != Op::Item => Ok(Symbol::Known(value.placed(span))),
                Ok(value) => Ok(Symbol::Known(value)),
                Err(error) => Err(Stop::Error(error, span)),
            };
        }
        let checks =
            operands[0].subject().and_then(|list| self.plan.probe(list)).filter(|(query, _)| query.is_configure());
        if let (Op::Overlaps, Some((query, among))) = (op, checks) {
            let (query, wanted) = (query.of_one_name(), operands[1].known().map(|wanted| &wanted.as_list()[0]));
            if wanted.is_some() && among.iter().all(|name| name.known().is_some() && name.known() != wanted) {
                return Ok(Symbol::Known(false.into()));
            }
            return Ok(self.asked(format!("{}({})", query.row().name, operands[1].written_bare()), query, Vec::new()));
        }
        let written: Vec<_> = operands.iter().map(Symbol::written).collect();
        let infix = |symbol: &str| Symbol::open(format!("({} {symbol} {})", written[0], written[1]));
        Ok(match (op, &operands[0]) {
            (Op::Require | Op::ShowVersion, Symbol::Open(subject @ Subject::Fact(fact), _)) if may_be_absent(fact) => {
                match self.settle(Question(subject.clone(), Comparison::NotEqual, Value::Nil))? {
                    Symbol::Known(Value::Bool(false)) => {
                        self.call(op, &[Symbol::Known(Value::Nil), operands[1].clone()], span)?
                    }
                    _ => operands[0].clone(),
                }
            }
            (
                Op::Require | Op::RequireInt | Op::ShowBool | Op::Present | Op::PresentInt | Op::Flag | Op::Flags,
                same,
            ) => same.clone(),
            (Op::ShowVersion | Op::ShowInt | Op::ShowFloat | Op::ShowPath | Op::Concat, _) => {
                let pieces = if op == Op::Concat { operands } else { &operands[..1] };
                let text = bounded(pieces.iter().map(Symbol::shown).collect());
                let is_whole = op != Op::Concat && op != Op::ShowVersion;
                Symbol::Open(
                    Subject::Other(Rc::new(if is_whole { written[0].clone() } else { format!("f'{text}'") })),
                    text.into(),
                )
            }
            (Op::Fail, message) => return self.call(op, &[Symbol::Known(Value::from(message.shown()))], span),
            (Op::Setting, Symbol::Known(head)) => {
                let name = head.as_setting().verb.row().name;
                let values = Some(operands[2].written_bare()).filter(|values| values != "[]");
                let text = bounded(format!(
                    "{name}({}{})",
                    operands[1].written_bare(),
                    values.map_or(String::new(), |values| format!(", {values}"))
                ));
                Symbol::Open(Subject::Other(Rc::new(text.clone())), text.into())
            }
            (Op::Defines, names) => {
                let (is_have, prefix) = (operands[1].known().is_some(), operands[2].known().map(Value::as_text));
                let prefix = if matches!(prefix, Some("HAVE_" | "SIZEOF_")) {
                    String::new()
                } else {
                    format!(", {}", written[2])
                };
                let names = shortened(&names.clone().items(), String::new());
                let names = if names.is_empty() { operands[0].written_bare() } else { names };
                let text = bounded(format!("{}({names}{prefix})", if is_have { "have" } else { "sizes" }));
                Symbol::Open(Subject::Other(Rc::new(text.clone())), text.into())
            }
            (Op::ConfigHeader, _) => Symbol::open(format!("config_header({})", operands[1].written_bare())),
            (Op::Enabled, Symbol::Open(subject @ Subject::Fact(_), _)) => {
                match self.settle(Question(subject.clone(), Comparison::NotEqual, Value::Nil))? {
                    off @ Symbol::Known(Value::Bool(false)) => off,
                    _ => Symbol::open(format!("enabled({})", written[0])),
                }
            }
            (Op::Add | Op::AddFloats, _) => infix("+"),
            (Op::Subtract | Op::SubtractFloats | Op::Without, _) => infix("-"),
            (Op::Multiply | Op::MultiplyFloats | Op::Repeat, _) => infix("*"),
            (Op::Divide | Op::DivideFloats | Op::JoinPath, _) => infix("/"),
            (Op::Remainder, _) => infix("%"),
            (Op::SameItems, _) => infix("=="),
            (Op::Contains, _) => Symbol::open(format!("({} in {})", written[1], written[0])),
            (Op::Overlaps, list) => {
                let is_of_processor =
                    matches!(list, Symbol::Open(Subject::Fact(Fact::Property(Property::TargetFeatures)), _));
                let wanted =
                    operands[1].known().filter(|_| is_of_processor).map(|wanted| wanted.as_list()[0].as_text());
                match wanted.and_then(|name| self.assumed.has_target_feature(name)) {
                    Some(is_on) => Symbol::Known(is_on.into()),
                    None => Symbol::open(format!("{} in {}", operands[1].written_bare(), written[0])),
                }
            }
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

/// Cargo and the package's dependencies are trusted to set their own variables.
fn may_be_absent(fact: &Fact) -> bool {
    match fact {
        Fact::Variable(name) => !name.starts_with("DEP_") && !cc_expr_detect::cargo::is_cargos_own(name),
        Fact::Tool(_) => true,
        Fact::Property(property) => *property == Property::TargetCpu,
    }
}
