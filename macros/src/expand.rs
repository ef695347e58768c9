//! The frame around a plan's code: the toolchain, the Rust values, and what each macro does with the result.

use cc_expr_lang::{Goal, Options, Program, Text};
use cc_expr_lint::compile;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;

use crate::call::{self, Call, Macro};
use crate::notices;
use crate::plan::{variable, Quoter};

/// Read when this crate is built, so that setting it rebuilds and reruns every build script that uses the macros,
/// and leaving it unset costs them nothing.
const TRACE: Option<&str> = option_env!("CC_EXPR_TRACE");

pub fn expand(input: TokenStream) -> TokenStream {
    match call::parse(input) {
        Some(call) => expand_call(call, !matches!(TRACE, None | Some("" | "0"))),
        None => notices::error(Span::call_site(), "call the macros of `cc-expr`, not this one"),
    }
}

pub fn expand_call(mut call: Call, is_traced: bool) -> TokenStream {
    let programs = compile_all(&mut call);
    let krate = &call.krate;
    let mut code = TokenStream::new();
    for (span, message) in &call.errors {
        code.extend(notices::error(*span, message));
    }
    if !call.errors.is_empty() {
        // Of the right type, and using what was passed, so that no second error or warning follows.
        let (toolchain, values) = (&call.toolchain, call.values.iter().map(conversion_of(&call)));
        let value = match call.which {
            Macro::Cond => code!(false),
            Macro::Build => code!(#krate::__private::no_library()),
            Macro::Args | Macro::Cfg => code!(#krate::__private::constant(&[])),
        };
        let value = wrap_constant(&call, value);
        return code!({ #code let _ = (&(#toolchain), #(#values),*); #value });
    }
    code.extend(notices::for_programs(&call, &programs));

    let is_constant =
        matches!(call.which, Macro::Args | Macro::Cond) && call.values.is_empty() && programs[0].plan.known().is_some();
    let mut quoter = Quoter::new(krate, call.returns_errors || call.which == Macro::Build, is_traced && !is_constant);
    if is_constant {
        if is_traced {
            code.extend(notices::constant_trace(&call, &programs[0]));
        }
        if let Some(toolchain) = &call.toolchain {
            let env = env_of(&call, toolchain);
            code.extend(code!(let _ = #env;));
        }
        let value = wrap_constant(&call, quoter.constant_result(&programs[0]));
        return if code.is_empty() { value } else { code!({ #code #value }) };
    }

    let body = body(&call, &programs, &mut quoter);
    // A `match` keeps the temporaries in the caller's expressions alive, and none of our names is in their scope.
    let (mut patterns, mut operands) = (Vec::new(), Vec::new());
    if let Some(toolchain) = &call.toolchain {
        patterns.push(code!(env));
        operands.push(env_of(&call, toolchain));
    } else if call.which == Macro::Build {
        code.extend(code!(let env = &#krate::__private::new_env();));
    } else if quoter.uses_env {
        let is_cpp = programs.iter().any(|program| program.is_cpp);
        code.extend(code!(let env = #krate::__private::default_env(#is_cpp);));
    }
    for (id, value) in call.values.iter().enumerate() {
        let name = variable(id);
        patterns.push(code!(#name));
        operands.push(conversion_of(&call)(value));
    }
    if operands.is_empty() {
        return code!({ #code #body });
    }
    code!({ #code match (#(#operands,)*) { (#(#patterns,)*) => { #body } } })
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
        match compile(Text::Inline(expression.text.clone()), options) {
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

fn wrap_constant(call: &Call, value: TokenStream) -> TokenStream {
    let krate = &call.krate;
    match call.which {
        Macro::Cfg => TokenStream::new(),
        _ if call.returns_errors => code!(#krate::__private::Ok::<_, #krate::Error>(#value)),
        _ => value,
    }
}

fn body(call: &Call, programs: &[Program], quoter: &mut Quoter<'_>) -> TokenStream {
    let krate = &call.krate;
    let mut body = TokenStream::new();
    for (id, value) in call.values.iter().enumerate() {
        let name = variable(id);
        let checked = quoter.checked_at(&code!(#name), &format!("  in the value passed as `{}`", value.input.name));
        body.extend(code!(let #name = #checked;));
    }
    for (index, program) in programs.iter().enumerate() {
        let cfg = &call.expressions[index].cfg;
        let value = quoter.program(program, format!("{}! {cfg}", call.name).trim_end());
        body.extend(match call.which {
            Macro::Args | Macro::Cond => value,
            Macro::Cfg => code!(#krate::__private::emit_cfg(#cfg, { #value });),
            Macro::Build => {
                let (env, is_cpp) = (if quoter.uses_env { code!(env) } else { code!(_) }, program.is_cpp);
                code!(#krate::__private::library(env, #is_cpp, &|#env| #krate::__private::Ok({ #value }))?)
            }
        });
    }
    let attempt = code!(#krate::__private::attempt(|| #krate::__private::Ok({ #body })));
    match call.which {
        _ if call.returns_errors => attempt,
        Macro::Build => code!(#krate::__private::or_stop(#attempt)),
        _ => body,
    }
}

// The next two carry the caller's span, so that rustc reports a wrong type at the argument.

fn env_of(call: &Call, toolchain: &proc_macro2::TokenTree) -> TokenStream {
    let span = call::unwrapped(toolchain.clone()).span();
    let krate = located(call, span);
    quote_spanned!(span=> #krate::__private::BuildOrEnv::env(&#toolchain, &mut #krate::__private::None))
}

fn conversion_of(call: &Call) -> impl Fn(&call::RustValue) -> TokenStream + '_ {
    move |passed| {
        let (name, kind) = (&passed.name, passed.input.kind);
        let span = passed.value.clone().map_or(name.span(), |value| call::unwrapped(value).span());
        let argument = match (&passed.value, kind.is_list) {
            (Some(value), true) => quote_spanned!(span=> #value),
            (Some(value), false) => quote_spanned!(span=> &#value),
            (None, true) => quote_spanned!(span=> #name.iter()),
            (None, false) => quote_spanned!(span=> &#name),
        };
        let function = Ident::new(&format!("{}{}", kind.scalar.name(), if kind.is_list { "s" } else { "" }), span);
        let krate = located(call, span);
        quote_spanned!(span=> #krate::__private::input::#function(#argument))
    }
}

fn located(call: &Call, span: Span) -> proc_macro2::TokenTree {
    let mut krate = call.krate.clone();
    krate.set_span(krate.span().located_at(span));
    krate
}
