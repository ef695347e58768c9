//! A plan as Rust. It makes the calls that the interpreter would, in the same order.

mod code;
mod condition;
mod constant;
mod fact;

use cc_expr_lang::ops::{Calling, Op};
use cc_expr_lang::plan::{Atom, Branch, Expr, Loop, Step, Var};
use cc_expr_lang::{Goal, Kind, Names, Program, Scalar, Sources, Value};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};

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

pub struct Quoter<'a> {
    krate: &'a TokenTree,
    private: TokenStream,
    returns_errors: bool,
    is_traced: bool,
    pub uses_env: bool,
    uses_budget: bool,
    /// The addresses of the large constants, and the statements that define them.
    shared: Names,
    preamble: TokenStream,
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
        let (private, shared, preamble) = (code!(#krate::__private), Names::default(), TokenStream::new());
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
        let usage = if program.goal == Goal::Flags { Use::Result } else { Use::Value };
        let mut value = self.tail(&program.plan, usage, &program.sources);
        let mut code = std::mem::take(&mut self.preamble);
        self.shared = Names::default();
        if std::mem::take(&mut self.uses_budget) {
            code.extend(code!(let budget: &#private::ops::Budget = &::std::default::Default::default();));
        }
        if self.is_traced {
            code.extend(code!(let trace = #private::Trace::new(#call, ::core::file!(), ::core::line!());));
            let chose = name(if program.goal == Goal::Build { "chose_settings" } else { "chose" });
            value = code!(trace.#chose({ #value }));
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
            Expr::Atom(Atom::Known(list @ Value::List(items), kind)) if items.is_empty() || kind.scalar.has_flags() => {
                match &items[..] {
                    [] => return TokenStream::new(),
                    _ if kind.scalar == Scalar::Setting => ("settings", self.static_settings(list)),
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
            Expr::Ask(ask) => Code::Owned(self.ask(ask, sources)),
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
}
