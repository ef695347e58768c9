//! A macro call, as the front hands it over: `$crate macro (toolchain) "text" (name type value) ...`.
//! In `cc_cfg!` there is no lone text, and a `(name "text")` is a condition.

use cc_expr_lang::{Input, Kind, Text};
use proc_macro::{Delimiter, Ident, Span, TokenStream, TokenTree};

const TYPES: &str = "`bool`, `int`, `float`, `version`, `string`, `path`, `[string]` or `[path]`";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Macro {
    Args,
    Cond,
    Cfg,
    Build,
}

pub struct Call {
    /// The path of the runtime crate.
    pub krate: TokenTree,
    pub which: Macro,
    /// It is the twin whose name starts with `try_`.
    pub returns_errors: bool,
    pub name: String,
    pub toolchain: Option<TokenTree>,
    pub expressions: Vec<Expression>,
    pub values: Vec<RustValue>,
    pub errors: Vec<(Span, String)>,
}

pub struct Expression {
    /// The name of the `cfg` that it sets.
    pub cfg: String,
    pub text: Text,
    pub span: Span,
}

pub struct RustValue {
    pub input: Input,
    pub name: Ident,
    /// `None` for the variable of that name.
    pub value: Option<TokenTree>,
}

/// `None` if the input did not come from the front.
pub fn parse(input: TokenStream) -> Option<Call> {
    let mut tokens = input.into_iter();
    let (krate, name) = (tokens.next()?, tokens.next()?.to_string());
    let which = match name.trim_start_matches("try_") {
        "cc_args" => Macro::Args,
        "cc_build" => Macro::Build,
        "cc_cond" => Macro::Cond,
        _ => Macro::Cfg,
    };
    let TokenTree::Group(toolchain) = tokens.next()? else { return None };
    let toolchain = toolchain.stream().into_iter().next();
    let mut call = Call {
        krate,
        which,
        returns_errors: name.starts_with("try_"),
        name,
        toolchain,
        expressions: Vec::new(),
        values: Vec::new(),
        errors: Vec::new(),
    };
    for token in tokens {
        match token {
            TokenTree::Group(entry) if entry.delimiter() == Delimiter::Parenthesis => call.entry(entry.stream())?,
            text => call.expression(String::new(), text),
        }
    }
    if call.expressions.is_empty() && call.errors.is_empty() {
        call.errors.push((Span::call_site(), call.usage()));
    }
    Some(call)
}

/// What another macro passed on comes wrapped in groups that have no brackets.
pub fn unwrapped(token: TokenTree) -> TokenTree {
    if let TokenTree::Group(group) = &token {
        let mut inner = group.stream().into_iter();
        if let (Delimiter::None, Some(only), None) = (group.delimiter(), inner.next(), inner.next()) {
            return unwrapped(only);
        }
    }
    token
}

impl Call {
    fn entry(&mut self, entry: TokenStream) -> Option<()> {
        let mut tokens = entry.into_iter();
        let TokenTree::Ident(name) = unwrapped(tokens.next()?) else { return None };
        let (what, value) = (unwrapped(tokens.next()?), tokens.next());
        let plain_name = name.to_string().trim_start_matches("r#").to_owned();
        if self.which == Macro::Cfg && matches!(what, TokenTree::Literal(_)) && value.is_none() {
            self.expression(plain_name, what);
        } else if self.values.iter().any(|earlier| earlier.input.name == plain_name) {
            self.errors.push((name.span(), format!("`{plain_name}` is passed twice\nhelp: remove one, or rename it")));
        } else if let Some(kind) = Kind::of_input(&what.to_string()) {
            self.values.push(RustValue { input: Input { name: plain_name, kind }, name, value });
        } else {
            self.errors
                .push((what.span(), format!("`{what}` is not a type of the expression language\nhelp: write {TYPES}")));
        }
        Some(())
    }

    fn expression(&mut self, cfg: String, token: TokenTree) {
        let token = unwrapped(token);
        let span = token.span();
        let text = if let TokenTree::Literal(literal) = &token { crate::place::text_of(literal) } else { None };
        if let Some(text) = text {
            return self.expressions.push(Expression { cfg, text, span });
        }
        self.errors.push((span, "expected a string literal\nhelp: put the expression in double quotes".to_owned()));
    }

    fn usage(&self) -> String {
        let form = match self.which {
            Macro::Cfg => "cc_cfg! { build, name: \"condition\", value: type = ... }".to_owned(),
            _ => format!("{}!(build, \"expression\", name: type = value)", self.name),
        };
        format!(
            "expected `{form}`, where the build and the values are optional\n\
             help: the expression is a string literal; use `import('file')` for a file, or `evaluate` for text known only \
             at run time\nhelp: a type is {TYPES}"
        )
    }
}
