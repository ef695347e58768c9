//! A plan as Rust. It makes the calls that the interpreter would, in the same order.
//!
//! The code is text, in which `CRATE` stands for the runtime crate and `PRIVATE` for its hidden module.

mod code;
mod condition;
mod constant;
mod fact;

use cc_expr_lang::ops::{Calling, Op};
use cc_expr_lang::plan::{Atom, Branch, Expr, Loop, Step, Var};
use cc_expr_lang::{Goal, Kind, Names, Program, Scalar, Sources, Value};

use code::Code;
use constant::text_slice;

/// rustc recurses along `else if`, `&&` and `||`, and its time grows with the square of a function's size. So a longer
/// run of arms, operands or rules is cut into groups, each in a closure of its own.
const MAX_RUN: usize = 32;

/// What to do with the value of a branch or a block.
#[derive(Clone, Copy)]
enum Use {
    Value,
    /// Make it the `Args` that the macro gives.
    Result,
    /// Add it to `list`.
    Append,
}

pub struct Quoter {
    returns_errors: bool,
    is_traced: bool,
    pub uses_env: bool,
    uses_budget: bool,
    /// The addresses of the large constants, and the statements that define them.
    shared: Names,
    preamble: String,
}

pub fn variable(id: usize) -> String {
    format!("v{id}")
}

fn kind_of(expr: &Expr) -> Kind {
    expr.kind().expect("an operand has one value")
}

fn pattern(vars: &[Var]) -> String {
    match vars {
        [] => "_".to_owned(),
        [only] => variable(only.id),
        _ => format!("({})", Vec::from_iter(vars.iter().map(|var| variable(var.id))).join(", ")),
    }
}

impl Quoter {
    pub fn new(returns_errors: bool, is_traced: bool) -> Self {
        let (shared, preamble) = (Names::default(), String::new());
        Quoter { returns_errors, is_traced, uses_env: false, uses_budget: false, shared, preamble }
    }

    /// The value of a program that reads nothing, as a constant expression.
    pub fn constant_result(&self, program: &Program) -> String {
        match program.plan.known() {
            Some(Value::List(flags)) => {
                let flags = text_slice(flags);
                format!("PRIVATE::constant({flags})")
            }
            condition => condition.is_some_and(Value::as_bool).to_string(),
        }
    }

    /// Statements, and then the program's value.
    pub fn program(&mut self, program: &Program, call: &str) -> String {
        let usage = if program.goal == Goal::Flags { Use::Result } else { Use::Value };
        let mut value = self.tail(&program.plan, usage, &program.sources);
        let mut code = std::mem::take(&mut self.preamble);
        self.shared = Names::default();
        if std::mem::take(&mut self.uses_budget) {
            code.push_str("let budget: &PRIVATE::ops::Budget = &::std::default::Default::default();");
        }
        if self.is_traced {
            code.push_str(&format!("let trace = PRIVATE::Trace::new({call:?}, ::core::file!(), ::core::line!());"));
            let chose = if program.goal == Goal::Build { "chose_settings" } else { "chose" };
            value = format!("trace.{chose}({{ {value} }})");
        }
        format!("{code} {value}")
    }

    fn checked(&self, result: &str) -> String {
        if self.returns_errors {
            format!("{result}?")
        } else {
            format!("PRIVATE::or_stop({result})")
        }
    }

    pub fn checked_at(&self, result: &str, place: &str) -> String {
        self.checked(&format!("PRIVATE::at({result}, {place:?})"))
    }

    /// What may stand last in a block: statements, and then an expression.
    fn tail(&mut self, expr: &Expr, usage: Use, sources: &Sources) -> String {
        match (expr, usage) {
            (Expr::If(arms, otherwise), _) => self.choice(arms, otherwise, usage, sources),
            (Expr::Block(steps, result), _) => {
                let mut code = self.steps(steps, sources);
                code.push_str(&self.tail(result, usage, sources));
                code
            }
            (Expr::Not(_) | Expr::All(_) | Expr::Any(_) | Expr::Compare(..), Use::Value) => {
                self.condition(expr, sources)
            }
            (Expr::Several(parts), _) if parts.is_empty() => String::new(),
            (Expr::Warn(_) | Expr::Several(_) | Expr::Fold(..), Use::Value) => self.compound(expr, sources),
            (_, Use::Value) => self.code(expr, sources).owned(kind_of(expr)),
            (_, Use::Result) => self.result(expr, sources),
            (_, Use::Append) => self.append(expr, sources),
        }
    }

    /// An expression of the type that variables hold.
    fn value(&mut self, expr: &Expr, sources: &Sources) -> String {
        let code = self.tail(expr, Use::Value, sources);
        if matches!(expr, Expr::Block(..)) || code.is_empty() {
            return format!("{{ {code} }}");
        }
        code
    }

    fn operand(&mut self, expr: &Expr, sources: &Sources) -> String {
        self.code(expr, sources).borrowed(kind_of(expr))
    }

    fn steps(&mut self, steps: &[Step], sources: &Sources) -> String {
        let mut code = String::new();
        for step in steps {
            let (pattern, value) = (pattern(&step.vars), self.value(&step.value, sources));
            code.push_str(&format!("let {pattern} = {value};"));
        }
        code
    }

    fn choice(&mut self, arms: &[(Expr, Branch)], otherwise: &Branch, usage: Use, sources: &Sources) -> String {
        if arms.len() <= MAX_RUN {
            let chain = self.chain(arms, usage, sources, &|value| value);
            let last = self.tail(&otherwise.value, usage, sources);
            return if last.is_empty() { chain } else { format!("{chain} else {{ {last} }}") };
        }
        let mut code = String::new();
        for group in arms.chunks(MAX_RUN) {
            let chain = self.chain(group, usage, sources, &|value| format!("PRIVATE::Some({{ {value} }})"));
            let chosen = self.isolated(&format!("{chain} else {{ PRIVATE::None }}"));
            code.push_str(&format!("if let PRIVATE::Some(chosen) = {chosen} {{ break 'choice chosen; }}"));
        }
        let last = self.tail(&otherwise.value, usage, sources);
        format!("'choice: {{ {code} {last} }}")
    }

    fn chain(
        &mut self,
        arms: &[(Expr, Branch)],
        usage: Use,
        sources: &Sources,
        wrap: &dyn Fn(String) -> String,
    ) -> String {
        let mut code = String::new();
        for (condition, branch) in arms {
            let (condition, value) = (self.value(condition, sources), wrap(self.tail(&branch.value, usage, sources)));
            let separator = if code.is_empty() { "" } else { " else " };
            code.push_str(&format!("{separator} if {condition} {{ {value} }}"));
        }
        code
    }

    fn isolated(&self, code: &str) -> String {
        self.checked(&format!("PRIVATE::attempt(|| PRIVATE::Ok({{ {code} }}))"))
    }

    fn result(&mut self, flags: &Expr, sources: &Sources) -> String {
        if let Some(list) = flags.known() {
            let flags = self.static_texts(list);
            return format!("PRIVATE::constant({flags})");
        }
        let flags = self.value(flags, sources);
        format!("PRIVATE::computed({flags})")
    }

    fn append(&mut self, part: &Expr, sources: &Sources) -> String {
        let (method, argument) = match part {
            Expr::List(_, parts, _) => {
                let mut code = String::new();
                for group in parts.chunks(MAX_RUN) {
                    let mut additions = String::new();
                    for part in group {
                        additions.push_str(&self.tail(part, Use::Append, sources));
                    }
                    if parts.len() > MAX_RUN {
                        let isolated = self.isolated(&additions);
                        additions = format!("{isolated};");
                    }
                    code.push_str(&additions);
                }
                return code;
            }
            Expr::For(each) => {
                let body = self.tail(&each.body, Use::Append, sources);
                return self.repeat(each, &body, sources);
            }
            Expr::Atom(Atom::Known(list @ Value::List(items), kind)) if items.is_empty() || kind.scalar.has_flags() => {
                match &items[..] {
                    [] => return String::new(),
                    _ if kind.scalar == Scalar::Setting => ("settings", self.static_settings(list)),
                    [only] => ("flag", self.known(only, Scalar::Text.one()).borrowed(Scalar::Text.one())),
                    _ => ("flags", self.static_texts(list)),
                }
            }
            _ if kind_of(part).is_list => ("extend", self.operand(part, sources)),
            _ => ("push", self.value(part, sources)),
        };
        let addition = self.checked(&format!("list.{method}({argument})"));
        format!("{addition};")
    }

    fn repeat(&mut self, each: &Loop, body: &str, sources: &Sources) -> String {
        self.uses_budget = true;
        let (item, list, steps) = (variable(each.item.id), self.operand(&each.list, sources), each.steps);
        let count = self.checked_at(&format!("budget.steps({steps})"), &sources.excerpt(each.span));
        format!("for {item} in ::std::iter::Iterator::cloned(({list}).iter()) {{ {count}; {body} }}")
    }

    /// The expressions that may have no value, or several.
    fn compound(&mut self, expr: &Expr, sources: &Sources) -> String {
        match expr {
            Expr::Warn(text) => {
                self.uses_env = true;
                let text = self.operand(text, sources);
                format!("PRIVATE::warn(env, {text})")
            }
            Expr::Fold(vars, start, each) => {
                let (pattern, start, next) =
                    (pattern(vars), self.value(start, sources), self.value(&each.body, sources));
                let rounds = self.repeat(each, &format!("let {pattern} = state; state = {next};"), sources);
                format!("{{ let mut state = {start}; {rounds} state }}")
            }
            _ => {
                let mut parts = String::new();
                expr.for_each_part(&mut |part| {
                    let part = self.value(part, sources);
                    parts.push_str(&format!("{part},"));
                });
                format!("({parts})")
            }
        }
    }

    fn code(&mut self, expr: &Expr, sources: &Sources) -> Code {
        match expr {
            Expr::Atom(Atom::Known(value, kind)) => self.known(value, *kind),
            Expr::Atom(Atom::Var(var)) => Code::Place(pattern(&[*var])),
            Expr::Atom(Atom::Fact(fact)) => self.fact(fact),
            Expr::Call(op, arguments, _, span) => Code::Owned(self.call(*op, arguments, *span, sources)),
            Expr::Ask(ask) => Code::Owned(self.ask(ask, sources)),
            Expr::List(scalar, _, span) => {
                self.uses_budget = true;
                let (item, place) = (self.rust_type(scalar.one()), sources.excerpt(*span));
                let additions = self.append(expr, sources);
                Code::Owned(format!(
                    "({{ let mut list = PRIVATE::List::<{item}>::new(budget, {place:?}); {additions} list.items }})"
                ))
            }
            _ => {
                let value = self.value(expr, sources);
                Code::Owned(format!("({value})"))
            }
        }
    }

    fn call(&mut self, op: Op, arguments: &[Expr], span: cc_expr_lang::Span, sources: &Sources) -> String {
        let mut operands = String::new();
        for argument in arguments {
            let operand = self.operand(argument, sources);
            operands.push_str(&format!("{operand},"));
        }
        if op == Op::Concat {
            operands = format!("&[{operands}]");
        }
        let (function, calling) = op.function();
        if calling == Calling::Metered {
            self.uses_budget = true;
            operands = format!("budget, {operands}");
        }
        let call = format!("PRIVATE::ops::{function}({operands})");
        if calling == Calling::Plain {
            return call;
        }
        self.checked_at(&call, &sources.excerpt(span))
    }
}
