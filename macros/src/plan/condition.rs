//! Comparisons, `!`, `&&` and `||`.

use cc_expr_lang::facts::Fact;
use cc_expr_lang::plan::{Atom, Comparison, Expr};
use cc_expr_lang::{Sources, Value};
use proc_macro2::TokenStream;

use super::constant::version_parts;
use super::{name, Quoter, MAX_RUN};

impl Quoter {
    /// A bool with no brackets around it.
    pub(super) fn condition(&mut self, expr: &Expr, sources: &Sources) -> TokenStream {
        match expr {
            Expr::Not(operand) => {
                let operand = self.operand(operand, sources);
                hygienic!(!#operand)
            }
            Expr::All(operands) => match self.guarded_comparison(operands, sources) {
                Some(code) => code,
                None => self.run(operands, &hygienic!(&&), sources),
            },
            Expr::Any(operands) => self.run(operands, &hygienic!(||), sources),
            Expr::Compare(comparison, operands, _) => {
                let left = self.operand(&operands[0], sources);
                self.compare(*comparison, &left, &operands[1], sources)
            }
            _ => self.operand(expr, sources),
        }
    }

    fn compare(&mut self, comparison: Comparison, left: &TokenStream, right: &Expr, sources: &Sources) -> TokenStream {
        let (operator, test) = match comparison {
            Comparison::Equal => (hygienic!(==), "is_eq"),
            Comparison::NotEqual => (hygienic!(!=), "is_ne"),
            Comparison::Less => (hygienic!(<), "is_lt"),
            Comparison::AtMost => (hygienic!(<=), "is_le"),
            Comparison::Greater => (hygienic!(>), "is_gt"),
            Comparison::AtLeast => (hygienic!(>=), "is_ge"),
        };
        match right.known() {
            Some(Value::Nil) if comparison == Comparison::NotEqual => hygienic!(#left.is_some()),
            Some(Value::Version(version)) => {
                let (private, parts, test) = (self.private(), version_parts(version), name(test));
                hygienic!(#private::ops::compare(#left, #parts).#test())
            }
            _ => {
                let right = self.operand(right, sources);
                hygienic!(#left #operator #right)
            }
        }
    }

    /// `clang && clang < 16`, with the tool read once.
    fn guarded_comparison(&mut self, operands: &[Expr], sources: &Sources) -> Option<TokenStream> {
        let [Expr::Compare(Comparison::NotEqual, guard, _), Expr::Compare(comparison, test, _)] = operands else {
            return None;
        };
        let tool =
            |operand: &Expr| if let Expr::Atom(Atom::Fact(Fact::Tool(tool))) = operand { Some(*tool) } else { None };
        if tool(&guard[0])? != tool(&test[0])? || *guard[1].known()? != Value::Nil || test[1].known().is_none() {
            return None;
        }
        let (read, private) = (self.operand(&guard[0], sources), self.private());
        let test = self.compare(*comparison, &hygienic!(#private::Some(found)), &test[1], sources);
        Some(hygienic!(#read.is_some_and(|found| #test)))
    }

    fn run(&mut self, operands: &[Expr], operator: &TokenStream, sources: &Sources) -> TokenStream {
        let mut code = TokenStream::new();
        for group in
            operands.chunks(if operands.len() > MAX_RUN { MAX_RUN.max(operands.len() / MAX_RUN + 1) } else { 1 })
        {
            if !code.is_empty() {
                code.extend(operator.clone());
            }
            code.extend(match group {
                [only @ (Expr::All(_) | Expr::Any(_))] => self.operand(only, sources),
                [only] => self.condition(only, sources),
                _ => {
                    let inner = self.run(group, operator, sources);
                    self.isolated(&inner)
                }
            });
        }
        code
    }
}
