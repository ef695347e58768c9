//! A macro call, as the front hands it over: `$crate macro (toolchain) "text" (name type value) ...`.
//! In `cc_cfg!` there is no lone text, and a `(name "text")` is a condition.

use cc_expr_lang::{Input, Kind, Text};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{parenthesized, token, Lit};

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
    pub krate: Ident,
    pub which: Macro,
    /// It is the twin whose name starts with `try_`.
    pub returns_errors: bool,
    pub name: String,
    pub toolchain: Option<Argument>,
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
    pub value: Option<Argument>,
}

/// One of the caller's Rust expressions. The front has parsed it, so it arrives as a single tree.
pub struct Argument {
    pub tokens: TokenStream,
    pub span: Span,
}

impl Argument {
    /// `None` at the end of `input`.
    fn parse_if_any(input: ParseStream<'_>) -> syn::Result<Option<Argument>> {
        let tokens: TokenStream = input.parse()?;
        let first = tokens.clone().into_iter().next();
        Ok(first.map(|tree| Argument { span: unwrapped(tree).span(), tokens }))
    }
}

/// What another macro passed on comes wrapped in groups that have no brackets.
fn unwrapped(token: TokenTree) -> TokenTree {
    if let TokenTree::Group(group) = &token {
        let mut inner = group.stream().into_iter();
        if let (Delimiter::None, Some(only), None) = (group.delimiter(), inner.next(), inner.next()) {
            return unwrapped(only);
        }
    }
    token
}

impl Parse for Call {
    /// A mistake of the user's goes to `errors`. This fails only if the input did not come from the front.
    fn parse(input: ParseStream<'_>) -> syn::Result<Call> {
        let krate = Ident::parse_any(input)?;
        let name = Ident::parse_any(input)?.to_string();
        let toolchain;
        parenthesized!(toolchain in input);
        let mut call = Call {
            krate,
            which: match name.trim_start_matches("try_") {
                "cc_args" => Macro::Args,
                "cc_build" => Macro::Build,
                "cc_cond" => Macro::Cond,
                _ => Macro::Cfg,
            },
            returns_errors: name.starts_with("try_"),
            name,
            toolchain: Argument::parse_if_any(&toolchain)?,
            expressions: Vec::new(),
            values: Vec::new(),
            errors: Vec::new(),
        };
        while !input.is_empty() {
            if input.peek(token::Paren) {
                let entry;
                parenthesized!(entry in input);
                call.entry(&entry)?;
            } else {
                call.expression(String::new(), input.parse()?);
            }
        }
        if call.expressions.is_empty() && call.errors.is_empty() {
            call.errors.push((Span::call_site(), call.usage()));
        }
        Ok(call)
    }
}

impl Call {
    fn entry(&mut self, entry: ParseStream<'_>) -> syn::Result<()> {
        let name = Ident::parse_any(entry)?;
        let what = unwrapped(entry.parse()?);
        let value = Argument::parse_if_any(entry)?;
        let plain_name = name.unraw().to_string();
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
        Ok(())
    }

    fn expression(&mut self, cfg: String, token: TokenTree) {
        let token = unwrapped(token);
        let span = token.span();
        let text = match syn::parse2(token.into()) {
            Ok(Lit::Str(literal)) => crate::place::text_of(&literal),
            _ => None,
        };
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
