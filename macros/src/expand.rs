//! The frame around a plan's code: the toolchain, the Rust values, and what each macro does with the result.

use cc_expr_lang::{Excerpt, Goal, Options, Program};
use cc_expr_lint::compile;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;

use crate::call::{Argument, Call, Macro, RustValue};
use crate::notices;
use crate::plan::{variable, Quoter};

/// Read when this crate is built, so that setting it rebuilds and reruns every build script that uses the macros,
/// and leaving it unset costs them nothing.
const TRACE: Option<&str> = option_env!("CC_EXPR_TRACE");

pub fn call(mut call: Call) -> TokenStream {
    let programs = compile_all(&mut call);
    if !call.errors.is_empty() {
        return fallback(&call);
    }
    let is_traced = !matches!(TRACE, None | Some("" | "0"));
    let mut code = notices::for_programs(&call, &programs);
    if matches!(call.which, Macro::Args | Macro::Cond) && call.values.is_empty() && programs[0].plan.known().is_some() {
        if is_traced {
            code.extend(notices::constant_trace(&call, &programs[0]));
        }
        return constant(&call, &programs[0], code);
    }

    let mut quoter = Quoter::new(&call.krate, call.returns_errors || call.which == Macro::Build, is_traced);
    let (body, private) = (body(&call, &programs, &mut quoter), quoter.private());
    let (mut patterns, mut operands) = (TokenStream::new(), TokenStream::new());
    if let Some(toolchain) = &call.toolchain {
        let env = env_of(toolchain, &call);
        patterns.extend(hygienic!(env,));
        operands.extend(hygienic!(#env,));
    } else if call.which == Macro::Build {
        code.extend(hygienic!(let env = &#private::new_env();));
    } else if quoter.uses_env {
        let is_cpp = programs.iter().any(|program| program.is_cpp);
        code.extend(hygienic!(let env = #private::default_env(#is_cpp);));
    }
    for (id, value) in call.values.iter().enumerate() {
        let (name, converted) = (variable(id), conversion_of(value, &call));
        patterns.extend(hygienic!(#name,));
        operands.extend(hygienic!(#converted,));
    }
    if operands.is_empty() {
        return hygienic!({ #code #body });
    }
    // A `match` keeps the temporaries in the caller's expressions alive, and none of our names is in their scope.
    hygienic!({ #code match (#operands) { (#patterns) => { #body } } })
}

fn compile_all(call: &mut Call) -> Vec<Program> {
    let mut programs = Vec::new();
    if !call.errors.is_empty() {
        return programs;
    }
    for expression in &call.expressions {
        let options = Options {
            goal: match call.which {
                Macro::Args => Goal::Flags,
                Macro::Build => Goal::Build,
                Macro::Cond | Macro::Cfg => Goal::Condition,
            },
            inputs: call.values.iter().map(|value| value.input.clone()).collect(),
            directory: std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into(),
            ..Options::default()
        };
        match compile(expression.text.clone(), options) {
            Ok(program) => programs.push(program),
            Err(errors) => {
                for error in &errors {
                    call.errors.push((expression.span, error.to_string()));
                }
            }
        }
    }
    programs
}

/// The errors, and a value of the right type that uses what was passed, so that no second error or warning follows.
fn fallback(call: &Call) -> TokenStream {
    let (krate, mut errors, mut operands) = (&call.krate, TokenStream::new(), TokenStream::new());
    for (span, message) in &call.errors {
        errors.extend(notices::error(*span, message));
    }
    for value in &call.values {
        let converted = conversion_of(value, call);
        operands.extend(hygienic!(#converted,));
    }
    let toolchain = call.toolchain.as_ref().map(|toolchain| &toolchain.tokens);
    let value = match call.which {
        Macro::Cond => as_result(call, hygienic!(false)),
        Macro::Build => as_result(call, hygienic!(#krate::__private::no_library())),
        Macro::Args => as_result(call, hygienic!(#krate::__private::constant(&[]))),
        Macro::Cfg => TokenStream::new(),
    };
    hygienic!({ #errors let _ = (&(#toolchain), #operands); #value })
}

/// For a program that reads nothing. With no `statements` it is a constant expression.
fn constant(call: &Call, program: &Program, mut statements: TokenStream) -> TokenStream {
    if let Some(toolchain) = &call.toolchain {
        let env = env_of(toolchain, call);
        statements.extend(hygienic!(let _ = #env;));
    }
    let value = as_result(call, Quoter::new(&call.krate, false, false).constant_result(program));
    if statements.is_empty() {
        return value;
    }
    hygienic!({ #statements #value })
}

fn as_result(call: &Call, value: TokenStream) -> TokenStream {
    let krate = &call.krate;
    if call.returns_errors {
        return hygienic!(#krate::__private::Ok::<_, #krate::Error>(#value));
    }
    value
}

fn body(call: &Call, programs: &[Program], quoter: &mut Quoter) -> TokenStream {
    let (mut body, private) = (TokenStream::new(), quoter.private());
    for (id, value) in call.values.iter().enumerate() {
        let name = variable(id);
        let checked =
            quoter.checked_at(&name, &Excerpt::new(["", &format!("  in the value passed as `{}`", value.input.name)]));
        body.extend(hygienic!(let #name = #checked;));
    }
    for (index, program) in programs.iter().enumerate() {
        let cfg = &call.expressions[index].cfg;
        let value = quoter.program(program, format!("{}! {cfg}", call.name).trim_end());
        body.extend(match call.which {
            Macro::Args | Macro::Cond => value,
            Macro::Cfg => hygienic!(#private::emit_cfg(#cfg, { #value });),
            Macro::Build => {
                let (has_toolchain, is_cpp) = (call.toolchain.is_some(), program.is_cpp);
                let env = if quoter.uses_env { hygienic!(env) } else { hygienic!(_) };
                hygienic!(#private::library(env, #is_cpp, #has_toolchain, &|#env| #private::Ok({ #value }))?)
            }
        });
    }
    if !call.returns_errors && call.which != Macro::Build {
        return body;
    }
    let attempt = hygienic!(#private::attempt(|| #private::Ok({ #body })));
    if call.returns_errors {
        return attempt;
    }
    hygienic!(#private::or_stop(#attempt))
}

// The rest carry the caller's span, so that rustc reports a wrong type at the argument.

fn private_at(span: Span, call: &Call) -> TokenStream {
    let mut krate = call.krate.clone();
    krate.set_span(krate.span().located_at(span));
    quote_spanned!(span=> #krate::__private)
}

fn env_of(Argument { tokens, span }: &Argument, call: &Call) -> TokenStream {
    let private = private_at(*span, call);
    quote_spanned!(*span=> #private::BuildOrEnv::env(&#tokens, &mut #private::None))
}

fn conversion_of(RustValue { input, name, value }: &RustValue, call: &Call) -> TokenStream {
    let span = value.as_ref().map_or(name.span(), |value| value.span);
    let argument = match (value, input.kind.is_list) {
        (Some(Argument { tokens, .. }), true) => tokens.clone(),
        (Some(Argument { tokens, .. }), false) => quote_spanned!(span=> &#tokens),
        (None, true) => quote_spanned!(span=> #name.iter()),
        (None, false) => quote_spanned!(span=> &#name),
    };
    let function = format!("{}{}", input.kind.scalar.name(), if input.kind.is_list { "s" } else { "" });
    let (private, function) = (private_at(span, call), Ident::new(&function, span));
    quote_spanned!(span=> #private::input::#function(#argument))
}
