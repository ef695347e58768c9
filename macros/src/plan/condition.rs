//! Comparisons, `!`, `&&` and `||`.

use cc_expr_lang::facts::Fact;
use cc_expr_lang::plan::{Atom, Comparison, Expr};
use cc_expr_lang::{Sources, Value};

use super::constant::version_parts;
use super::{Quoter, MAX_RUN};

impl Quoter {
    /// A bool with no brackets around it.
    pub(super) fn condition(&mut self, expr: &Expr, sources: &Sources) -> String {
        match expr {
            Expr::Not(operand) => {
                let operand = self.operand(operand, sources);
                format!("!{operand}")
            }
            Expr::All(operands) => {
                self.guarded_comparison(operands, sources).unwrap_or_else(|| self.run(operands, "&&", sources))
            }
            Expr::Any(operands) => self.run(operands, "||", sources),
            Expr::Compare(comparison, operands, _) => {
                let left = self.operand(&operands[0], sources);
                self.compare(*comparison, &left, &operands[1], sources)
            }
            _ => self.operand(expr, sources),
        }
    }

    fn compare(&mut self, comparison: Comparison, left: &str, right: &Expr, sources: &Sources) -> String {
        let (operator, test) = match comparison {
            Comparison::Equal => ("==", "is_eq"),
            Comparison::NotEqual => ("!=", "is_ne"),
            Comparison::Less => ("<", "is_lt"),
            Comparison::AtMost => ("<=", "is_le"),
            Comparison::Greater => (">", "is_gt"),
            Comparison::AtLeast => (">=", "is_ge"),
        };
        match right.known() {
            Some(Value::Nil) if comparison == Comparison::NotEqual => format!("{left}.is_some()"),
            Some(Value::Version(version)) => {
                let parts = version_parts(version);
                format!("PRIVATE::ops::compare({left}, {parts}).{test}()")
            }
            _ => {
                let right = self.operand(right, sources);
                format!("{left} {operator} {right}")
            }
        }
    }

    /// `clang && clang < 16`, with the tool read once.
    fn guarded_comparison(&mut self, operands: &[Expr], sources: &Sources) -> Option<String> {
        let [Expr::Compare(Comparison::NotEqual, guard, _), Expr::Compare(comparison, test, _)] = operands else {
            return None;
        };
        let tool =
            |operand: &Expr| if let Expr::Atom(Atom::Fact(Fact::Tool(tool))) = operand { Some(*tool) } else { None };
        if tool(&guard[0])? != tool(&test[0])? || *guard[1].known()? != Value::Nil || test[1].known().is_none() {
            return None;
        }
        let read = self.operand(&guard[0], sources);
        let test = self.compare(*comparison, "PRIVATE::Some(found)", &test[1], sources);
        Some(format!("{read}.is_some_and(|found| {test})"))
    }

    fn run(&mut self, operands: &[Expr], operator: &str, sources: &Sources) -> String {
        let mut code = String::new();
        for group in
            operands.chunks(if operands.len() > MAX_RUN { MAX_RUN.max(operands.len() / MAX_RUN + 1) } else { 1 })
        {
            let operand = match group {
                [only @ (Expr::All(_) | Expr::Any(_))] => self.operand(only, sources),
                [only] => self.condition(only, sources),
                _ => {
                    let inner = self.run(group, operator, sources);
                    self.isolated(&inner)
                }
            };
            code.push_str(&if code.is_empty() { operand } else { format!(" {operator} {operand}") });
        }
        code
    }
}
