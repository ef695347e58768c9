//! A plan as Rust. It makes the calls that the interpreter would, in the same order.

mod code;
mod condition;
mod constant;
mod fact;

use cc_expr_lang::ops::{Calling, Op};
use cc_expr_lang::plan::{Atom, Branch, Expr, Loop, Step, Var};
use cc_expr_lang::{Excerpt, Goal, Kind, Names, Program, Scalar, Sources, Value};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};

use code::Code;
use constant::{excerpt, text_slice};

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
    /// The path of the runtime crate.
    krate: Ident,
    returns_errors: bool,
    is_traced: bool,
    pub uses_env: bool,
    uses_budget: bool,
    /// The addresses of the large constants, and the statements that define them.
    shared: Names,
    preamble: TokenStream,
}

/// An identifier of our own. No text of a user's becomes one.
pub fn name(text: &str) -> TokenStream {
    TokenTree::Ident(Ident::new(text, Span::mixed_site())).into()
}

pub fn variable(id: usize) -> TokenStream {
    name(&format!("v{id}"))
}

fn kind_of(expr: &Expr) -> Kind {
    expr.kind().expect("an operand has one value")
}

fn pattern(vars: &[Var]) -> TokenStream {
    match vars {
        [] => hygienic!(_),
        [only] => variable(only.id),
        _ => {
            let names = vars.iter().map(|var| variable(var.id));
            hygienic!((#(#names),*))
        }
    }
}

impl Quoter {
    pub fn new(krate: &Ident, returns_errors: bool, is_traced: bool) -> Self {
        let (krate, shared, preamble) = (krate.clone(), Names::default(), TokenStream::new());
        Quoter { krate, returns_errors, is_traced, uses_env: false, uses_budget: false, shared, preamble }
    }

    /// The path of the runtime's hidden module.
    pub fn private(&self) -> TokenStream {
        let krate = &self.krate;
        hygienic!(#krate::__private)
    }

    /// The value of a program that reads nothing, as a constant expression.
    pub fn constant_result(&self, program: &Program) -> TokenStream {
        if let Some(Value::List(flags)) = program.plan.known() {
            let (private, flags) = (self.private(), text_slice(flags));
            return hygienic!(#private::constant(#flags));
        }
        let holds = program.plan.known().is_some_and(Value::as_bool);
        hygienic!(#holds)
    }

    /// Statements, and then the program's value.
    pub fn program(&mut self, program: &Program, call: &str) -> TokenStream {
        let usage = if program.goal == Goal::Flags { Use::Result } else { Use::Value };
        let (mut value, private) = (self.tail(&program.plan, usage, &program.sources), self.private());
        let mut code = std::mem::take(&mut self.preamble);
        self.shared = Names::default();
        if std::mem::take(&mut self.uses_budget) {
            code.extend(hygienic!(let budget: &#private::ops::Budget = &::std::default::Default::default();));
        }
        if self.is_traced {
            code.extend(hygienic!(let trace = #private::Trace::new(#call, ::core::file!(), ::core::line!());));
            let chose = name(if program.goal == Goal::Build { "chose_settings" } else { "chose" });
            value = hygienic!(trace.#chose({ #value }));
        }
        hygienic!(#code #value)
    }

    fn checked(&self, result: &TokenStream) -> TokenStream {
        if self.returns_errors {
            return hygienic!(#result?);
        }
        let private = self.private();
        hygienic!(#private::or_stop(#result))
    }

    pub fn checked_at(&self, result: &TokenStream, place: &Excerpt) -> TokenStream {
        let (private, place) = (self.private(), excerpt(place));
        self.checked(&hygienic!(#private::at(#result, #place)))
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
            return hygienic!({ #code });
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
            code.extend(hygienic!(let #pattern = #value;));
        }
        code
    }

    fn choice(&mut self, arms: &[(Expr, Branch)], otherwise: &Branch, usage: Use, sources: &Sources) -> TokenStream {
        if arms.len() <= MAX_RUN {
            let chain = self.chain(arms, usage, sources, &|value| value);
            let last = self.tail(&otherwise.value, usage, sources);
            return if last.is_empty() { chain } else { hygienic!(#chain else { #last }) };
        }
        let (mut code, private) = (TokenStream::new(), self.private());
        for group in arms.chunks(MAX_RUN) {
            let chain = self.chain(group, usage, sources, &|value| hygienic!(#private::Some({ #value })));
            let chosen = self.isolated(&hygienic!(#chain else { #private::None }));
            code.extend(hygienic!(if let #private::Some(chosen) = #chosen { break 'choice chosen; }));
        }
        let last = self.tail(&otherwise.value, usage, sources);
        hygienic!('choice: { #code #last })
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
            if !code.is_empty() {
                code.extend(hygienic!(else));
            }
            code.extend(hygienic!(if #condition { #value }));
        }
        code
    }

    fn isolated(&self, code: &TokenStream) -> TokenStream {
        let private = self.private();
        self.checked(&hygienic!(#private::attempt(|| #private::Ok({ #code }))))
    }

    fn result(&mut self, flags: &Expr, sources: &Sources) -> TokenStream {
        let (function, flags) = match flags.known() {
            Some(list) => (name("constant"), self.static_texts(list)),
            None => (name("computed"), self.value(flags, sources)),
        };
        let private = self.private();
        hygienic!(#private::#function(#flags))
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
                        additions = hygienic!(#isolated;);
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
        let addition = self.checked(&hygienic!(list.#method(#argument)));
        hygienic!(#addition;)
    }

    fn repeat(&mut self, each: &Loop, body: &TokenStream, sources: &Sources) -> TokenStream {
        self.uses_budget = true;
        let (item, list, steps) = (variable(each.item.id), self.operand(&each.list, sources), each.steps);
        let count = self.checked_at(&hygienic!(budget.steps(#steps)), &sources.excerpt(each.span));
        hygienic!(for #item in ::std::iter::Iterator::cloned((#list).iter()) { #count; #body })
    }

    /// The expressions that may have no value, or several.
    fn compound(&mut self, expr: &Expr, sources: &Sources) -> TokenStream {
        match expr {
            Expr::Warn(text) => {
                self.uses_env = true;
                let (private, text) = (self.private(), self.operand(text, sources));
                hygienic!(#private::warn(env, #text))
            }
            Expr::Fold(vars, start, each) => {
                let (pattern, start, next) =
                    (pattern(vars), self.value(start, sources), self.value(&each.body, sources));
                let rounds = self.repeat(each, &hygienic!(let #pattern = state; state = #next;), sources);
                hygienic!({ let mut state = #start; #rounds state })
            }
            _ => {
                let mut parts = TokenStream::new();
                expr.for_each_part(&mut |part| {
                    let part = self.value(part, sources);
                    parts.extend(hygienic!(#part,));
                });
                hygienic!((#parts))
            }
        }
    }

    fn code(&mut self, expr: &Expr, sources: &Sources) -> Code {
        match expr {
            Expr::Atom(Atom::Known(value, kind)) => self.known(value, *kind),
            Expr::Atom(Atom::Var(var)) => Code::Place(variable(var.id)),
            Expr::Atom(Atom::Fact(fact)) => self.fact(fact),
            Expr::Call(op, arguments, _, span) => Code::Owned(self.call(*op, arguments, *span, sources)),
            Expr::Ask(ask) => Code::Owned(self.ask(ask, sources)),
            Expr::List(scalar, _, span) => {
                self.uses_budget = true;
                let (private, item, place) =
                    (self.private(), self.rust_type(scalar.one()), excerpt(&sources.excerpt(*span)));
                let additions = self.append(expr, sources);
                Code::Owned(hygienic!(({
                    let mut list = #private::List::<#item>::new(budget, #place);
                    #additions
                    list.items
                })))
            }
            _ => {
                let value = self.value(expr, sources);
                Code::Owned(hygienic!((#value)))
            }
        }
    }

    fn call(&mut self, op: Op, arguments: &[Expr], span: cc_expr_lang::Span, sources: &Sources) -> TokenStream {
        let mut operands = TokenStream::new();
        for argument in arguments {
            let operand = self.operand(argument, sources);
            operands.extend(hygienic!(#operand,));
        }
        if op == Op::Concat {
            operands = hygienic!(&[#operands]);
        }
        let (function, calling) = op.function();
        if calling == Calling::Metered {
            self.uses_budget = true;
            operands = hygienic!(budget, #operands);
        }
        let (private, function) = (self.private(), name(function));
        let call = hygienic!(#private::ops::#function(#operands));
        if calling == Calling::Plain {
            return call;
        }
        self.checked_at(&call, &sources.excerpt(span))
    }
}
