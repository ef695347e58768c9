//! A plan as Rust. It makes the calls that the interpreter would, in the same order.

use std::collections::BTreeMap;

use cc_expr_lang::facts::{Fact, Query};
use cc_expr_lang::ops::{Calling, Op};
use cc_expr_lang::plan::{Atom, Branch, Comparison, Expr, Loop, Step, Var};
use cc_expr_lang::{Kind, Program, Scalar, Sources, Value};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};

use crate::constant::{text_slice, version_parts};

/// rustc recurses along `else if`, `&&` and `||`, and its time grows with the square of a function's size. So a longer
/// run of arms, operands or rules is cut into groups, each in a closure of its own.
const MAX_RUN: usize = 32;

/// An expression that is safe to put a method call or an operator after.
pub enum Code {
    /// Of the type that variables hold, such as `String`.
    Owned(TokenStream),
    /// A variable, which must not be moved.
    Place(TokenStream),
    /// Of the type that operations take, such as `&str`.
    Borrowed(TokenStream),
}

fn is_copy(kind: Kind) -> bool {
    !kind.is_list && matches!(kind.scalar, Scalar::Bool | Scalar::Int | Scalar::Float)
}

impl Code {
    pub fn owned(self, kind: Kind) -> TokenStream {
        match self {
            Code::Owned(code) => code,
            Code::Place(code) | Code::Borrowed(code) if is_copy(kind) => code,
            Code::Place(code) => code!(::std::clone::Clone::clone(&#code)),
            Code::Borrowed(code) => match kind.scalar {
                _ if kind.is_list => code!(#code.to_vec()),
                Scalar::Version => code!(#code.cloned()),
                Scalar::MaybeText => code!(#code.map(::std::borrow::ToOwned::to_owned)),
                _ => code!(::std::borrow::ToOwned::to_owned(#code)),
            },
        }
    }

    fn borrowed(self, kind: Kind) -> TokenStream {
        match self {
            Code::Borrowed(code) => code,
            Code::Owned(code) | Code::Place(code) => match kind.scalar {
                _ if is_copy(kind) => code,
                _ if kind.is_list => code!(#code.as_slice()),
                Scalar::Version => code!(#code.as_ref()),
                Scalar::MaybeText => code!(#code.as_deref()),
                Scalar::Text => code!(#code.as_str()),
                _ => code!((&#code)),
            },
        }
    }
}

/// What to do with the value of a branch or a block.
#[derive(Clone, Copy)]
enum Use {
    Value,
    /// Make it the `Args` that the macro gives.
    Result,
    /// Add it to `list`.
    Append,
}

pub struct Quoter<'a> {
    pub krate: &'a TokenTree,
    pub private: TokenStream,
    returns_errors: bool,
    is_traced: bool,
    pub uses_env: bool,
    uses_budget: bool,
    /// The large constants by address, each with its number, and the statements that define them.
    pub shared: BTreeMap<usize, usize>,
    pub preamble: TokenStream,
}

pub fn variable(id: usize) -> Ident {
    name(&format!("v{id}"))
}

fn name(text: &str) -> Ident {
    Ident::new(text, Span::mixed_site())
}

fn kind_of(expr: &Expr) -> Kind {
    expr.kind().expect("an operand has one value")
}

fn pattern(vars: &[Var]) -> TokenStream {
    let names = vars.iter().map(|var| variable(var.id));
    match vars.len() {
        0 => code!(_),
        1 => code!(#(#names)*),
        _ => code!((#(#names),*)),
    }
}

impl<'a> Quoter<'a> {
    pub fn new(krate: &'a TokenTree, returns_errors: bool, is_traced: bool) -> Self {
        let (private, shared, preamble) = (code!(#krate::__private), BTreeMap::new(), TokenStream::new());
        Quoter { krate, private, returns_errors, is_traced, uses_env: false, uses_budget: false, shared, preamble }
    }

    /// The value of a program that reads nothing, as a constant expression.
    pub fn constant_result(&self, program: &Program) -> TokenStream {
        let private = &self.private;
        match program.plan.known() {
            Some(Value::List(flags)) => {
                let flags = text_slice(flags);
                code!(#private::constant(#flags))
            }
            condition => quote::ToTokens::to_token_stream(&condition.is_some_and(Value::as_bool)),
        }
    }

    /// Statements, and then the program's value.
    pub fn program(&mut self, program: &Program, call: &str) -> TokenStream {
        let private = self.private.clone();
        let usage = if kind_of(&program.plan).is_list { Use::Result } else { Use::Value };
        let mut value = self.tail(&program.plan, usage, &program.sources);
        let mut code = std::mem::take(&mut self.preamble);
        self.shared.clear();
        if std::mem::take(&mut self.uses_budget) {
            code.extend(code!(let budget = &#private::ops::Budget::new();));
        }
        if self.is_traced {
            code.extend(code!(let trace = #private::Trace::new(#call, ::core::file!(), ::core::line!());));
            value = code!(trace.chose({ #value }));
        }
        code!(#code #value)
    }

    fn checked(&self, result: &TokenStream) -> TokenStream {
        let private = &self.private;
        if self.returns_errors {
            code!(#result?)
        } else {
            code!(#private::or_stop(#result))
        }
    }

    pub fn checked_at(&self, result: &TokenStream, place: &dyn quote::ToTokens) -> TokenStream {
        let private = &self.private;
        self.checked(&code!(#private::at(#result, #place)))
    }

    /// What may stand last in a block: statements, and then an expression.
    fn tail(&mut self, expr: &Expr, usage: Use, sources: &Sources) -> TokenStream {
        match (expr, usage) {
            (Expr::If(arms, otherwise), _) => self.choice(arms, otherwise, usage, sources),
            (Expr::Block(steps, result), _) => {
                let mut code = self.steps(steps, sources);
                code.extend(self.tail(result, usage, sources));
                code
            }
            (Expr::Not(_) | Expr::All(_) | Expr::Any(_) | Expr::Compare(..), Use::Value) => {
                self.condition(expr, sources)
            }
            (Expr::Several(parts), _) if parts.is_empty() => TokenStream::new(),
            (Expr::Warn(_) | Expr::Several(_) | Expr::Fold(..), Use::Value) => self.compound(expr, sources),
            (_, Use::Value) => self.code(expr, sources).owned(kind_of(expr)),
            (_, Use::Result) => self.result(expr, sources),
            (_, Use::Append) => self.append(expr, sources),
        }
    }

    /// An expression of the type that variables hold.
    fn value(&mut self, expr: &Expr, sources: &Sources) -> TokenStream {
        let code = self.tail(expr, Use::Value, sources);
        if matches!(expr, Expr::Block(..)) || code.is_empty() {
            return code!({ #code });
        }
        code
    }

    fn operand(&mut self, expr: &Expr, sources: &Sources) -> TokenStream {
        self.code(expr, sources).borrowed(kind_of(expr))
    }

    fn steps(&mut self, steps: &[Step], sources: &Sources) -> TokenStream {
        let mut code = TokenStream::new();
        for step in steps {
            let (pattern, value) = (pattern(&step.vars), self.value(&step.value, sources));
            code.extend(code!(let #pattern = #value;));
        }
        code
    }

    fn choice(&mut self, arms: &[(Expr, Branch)], otherwise: &Branch, usage: Use, sources: &Sources) -> TokenStream {
        if arms.len() <= MAX_RUN {
            let chain = self.chain(arms, usage, sources, &|value| value);
            let last = self.tail(&otherwise.value, usage, sources);
            return if last.is_empty() { chain } else { code!(#chain else { #last }) };
        }
        let (private, mut code) = (self.private.clone(), TokenStream::new());
        for group in arms.chunks(MAX_RUN) {
            let chain = self.chain(group, usage, sources, &|value| code!(#private::Some({ #value })));
            let chosen = self.isolated(&code!(#chain else { #private::None }));
            code.extend(code!(if let #private::Some(chosen) = #chosen { break 'choice chosen; }));
        }
        let last = self.tail(&otherwise.value, usage, sources);
        code!('choice: { #code #last })
    }

    fn chain(
        &mut self,
        arms: &[(Expr, Branch)],
        usage: Use,
        sources: &Sources,
        wrap: &dyn Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let mut code = TokenStream::new();
        for (condition, branch) in arms {
            let (condition, value) = (self.value(condition, sources), wrap(self.tail(&branch.value, usage, sources)));
            let separator = if code.is_empty() { None } else { Some(code!(else)) };
            code.extend(code!(#separator if #condition { #value }));
        }
        code
    }

    fn isolated(&self, code: &TokenStream) -> TokenStream {
        let private = &self.private;
        self.checked(&code!(#private::attempt(|| #private::Ok({ #code }))))
    }

    fn result(&mut self, flags: &Expr, sources: &Sources) -> TokenStream {
        let private = self.private.clone();
        if let Some(list) = flags.known() {
            let flags = self.static_texts(list);
            return code!(#private::constant(#flags));
        }
        let flags = self.value(flags, sources);
        code!(#private::computed(#flags))
    }

    fn append(&mut self, part: &Expr, sources: &Sources) -> TokenStream {
        let (method, argument) = match part {
            Expr::List(_, parts, _) => {
                let mut code = TokenStream::new();
                for group in parts.chunks(MAX_RUN) {
                    let mut additions = TokenStream::new();
                    for part in group {
                        additions.extend(self.tail(part, Use::Append, sources));
                    }
                    if parts.len() > MAX_RUN {
                        let isolated = self.isolated(&additions);
                        additions = code!(#isolated;);
                    }
                    code.extend(additions);
                }
                return code;
            }
            Expr::For(each) => {
                let body = self.tail(&each.body, Use::Append, sources);
                return self.repeat(each, &body, sources);
            }
            Expr::Atom(Atom::Known(list @ Value::List(items), kind))
                if items.is_empty() || kind.scalar == Scalar::Text =>
            {
                match &items[..] {
                    [] => return TokenStream::new(),
                    [only] => ("flag", self.known(only, Scalar::Text.one()).borrowed(Scalar::Text.one())),
                    _ => ("flags", self.static_texts(list)),
                }
            }
            _ if kind_of(part).is_list => ("extend", self.operand(part, sources)),
            _ => ("push", self.value(part, sources)),
        };
        let method = name(method);
        let addition = self.checked(&code!(list.#method(#argument)));
        code!(#addition;)
    }

    fn repeat(&mut self, each: &Loop, body: &TokenStream, sources: &Sources) -> TokenStream {
        self.uses_budget = true;
        let (item, list, steps) = (variable(each.item.id), self.operand(&each.list, sources), each.steps);
        let count = self.checked_at(&code!(budget.steps(#steps)), &sources.excerpt(each.span));
        code!(for #item in ::std::iter::Iterator::cloned((#list).iter()) { #count; #body })
    }

    /// A bool with no brackets around it.
    fn condition(&mut self, expr: &Expr, sources: &Sources) -> TokenStream {
        match expr {
            Expr::Not(operand) => {
                let operand = self.operand(operand, sources);
                code!(!#operand)
            }
            Expr::All(operands) => self.run(operands, &code!(&&), sources),
            Expr::Any(operands) => self.run(operands, &code!(||), sources),
            Expr::Compare(comparison, operands, _) => {
                let left = self.operand(&operands[0], sources);
                let (operator, test) = match comparison {
                    Comparison::Equal => (code!(==), "is_eq"),
                    Comparison::NotEqual => (code!(!=), "is_ne"),
                    Comparison::Less => (code!(<), "is_lt"),
                    Comparison::AtMost => (code!(<=), "is_le"),
                    Comparison::Greater => (code!(>), "is_gt"),
                    Comparison::AtLeast => (code!(>=), "is_ge"),
                };
                match operands[1].known() {
                    Some(Value::Nil) if *comparison == Comparison::NotEqual => code!(#left.is_some()),
                    Some(Value::Version(version)) => {
                        let (private, parts, test) = (&self.private, version_parts(version), name(test));
                        code!(#private::ops::compare(#left, #parts).#test())
                    }
                    _ => {
                        let right = self.operand(&operands[1], sources);
                        code!(#left #operator #right)
                    }
                }
            }
            _ => self.operand(expr, sources),
        }
    }

    fn run(&mut self, operands: &[Expr], operator: &TokenStream, sources: &Sources) -> TokenStream {
        let mut code = TokenStream::new();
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
            code.extend(if code.is_empty() { operand } else { code!(#operator #operand) });
        }
        code
    }

    /// The expressions that may have no value, or several.
    fn compound(&mut self, expr: &Expr, sources: &Sources) -> TokenStream {
        match expr {
            Expr::Warn(text) => {
                self.uses_env = true;
                let (text, private) = (self.operand(text, sources), &self.private);
                code!(#private::warn(env, #text))
            }
            Expr::Fold(vars, start, each) => {
                let (pattern, start, next) =
                    (pattern(vars), self.value(start, sources), self.value(&each.body, sources));
                let rounds = self.repeat(each, &code!(let #pattern = state; state = #next;), sources);
                code!({ let mut state = #start; #rounds state })
            }
            _ => {
                let mut parts = TokenStream::new();
                expr.for_each_part(&mut |part| {
                    let part = self.value(part, sources);
                    parts.extend(code!(#part,));
                });
                code!((#parts))
            }
        }
    }

    fn code(&mut self, expr: &Expr, sources: &Sources) -> Code {
        match expr {
            Expr::Atom(Atom::Known(value, kind)) => self.known(value, *kind),
            Expr::Atom(Atom::Var(var)) => Code::Place(pattern(&[*var])),
            Expr::Atom(Atom::Fact(fact)) => self.fact(fact),
            Expr::Call(op, arguments, _, span) => Code::Owned(self.call(*op, arguments, *span, sources)),
            Expr::Ask(query, argument) => Code::Owned(self.ask(*query, argument, sources)),
            Expr::List(scalar, _, span) => {
                self.uses_budget = true;
                let (private, item, place) =
                    (self.private.clone(), self.rust_type(scalar.one()), sources.excerpt(*span));
                let additions = self.append(expr, sources);
                Code::Owned(
                    code!(({ let mut list = #private::List::<#item>::new(budget, #place); #additions list.items })),
                )
            }
            _ => {
                let value = self.value(expr, sources);
                Code::Owned(code!((#value)))
            }
        }
    }

    fn call(&mut self, op: Op, arguments: &[Expr], span: cc_expr_lang::Span, sources: &Sources) -> TokenStream {
        let mut operands = TokenStream::new();
        for argument in arguments {
            let operand = self.operand(argument, sources);
            operands.extend(code!(#operand,));
        }
        if op == Op::Concat {
            operands = code!(&[#operands]);
        }
        let (function, calling) = op.function();
        if calling == Calling::Metered {
            self.uses_budget = true;
            operands = code!(budget, #operands);
        }
        let (function, private) = (name(function), &self.private);
        let call = code!(#private::ops::#function(#operands));
        if calling == Calling::Plain {
            return call;
        }
        self.checked_at(&call, &sources.excerpt(span))
    }

    fn fact(&mut self, fact: &Fact) -> Code {
        self.uses_env = true;
        let (krate, private) = (self.krate, &self.private);
        let mut read = self.checked(&match fact {
            Fact::Tool(tool) => {
                let tool = name(&format!("{tool:?}"));
                code!(env.version(#krate::Tool::#tool))
            }
            Fact::Setting(setting) => {
                let accessor = name(&setting.row().name.replace('.', "_"));
                code!(env.#accessor())
            }
            Fact::Variable(variable) => {
                let variable = variable.as_str();
                code!(env.var(#variable))
            }
        });
        if self.is_traced {
            let fact = fact.to_string();
            read = code!(trace.read(#fact, #read));
        }
        match (fact, fact.kind().scalar) {
            (Fact::Variable(_), _) => Code::Owned(read),
            (Fact::Setting(_), Scalar::Version) => Code::Borrowed(code!(#private::Some(#read))),
            (_, Scalar::Path) => Code::Owned(self.checked(&code!(#private::ops::Path::verbatim(#read)))),
            _ => Code::Borrowed(read),
        }
    }

    fn ask(&mut self, query: Query, argument: &Expr, sources: &Sources) -> TokenStream {
        self.uses_env = true;
        let argument = match argument.known() {
            Some(list @ Value::List(flags)) if !flags.is_empty() => self.static_texts(list),
            _ => self.operand(argument, sources),
        };
        let label = query.row().name;
        let (method, private) = (name(label), &self.private);
        let answer = if self.is_traced {
            let answer = self.checked(&code!(env.#method(argument)));
            code!((match #argument { argument => trace.asked(#label, &argument, #answer) }))
        } else {
            self.checked(&code!(env.#method(#argument)))
        };
        if query == Query::FirstSupported {
            return code!(#private::listed(#answer));
        }
        answer
    }
}
