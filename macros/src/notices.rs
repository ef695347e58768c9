//! Code that is there only for what it makes rustc and Cargo do: report errors, warn, check names, watch files.

use cc_expr_lang::{Names, Program};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote_spanned;

use crate::call::Call;
use crate::plan::name;

fn string_at(span: Span, text: &str) -> Literal {
    let mut literal = Literal::string(text);
    literal.set_span(span);
    literal
}

pub fn error(span: Span, message: &str) -> TokenStream {
    let message = string_at(span, message);
    quote_spanned!(span=> ::core::compile_error! { #message })
}

/// On stable Rust, a macro can warn only by using something deprecated.
fn warning(span: Span, lint: &str, text: &str) -> TokenStream {
    let (note, defined, used) = (format!("\n{text}"), name(lint), Ident::new(lint, span));
    hygienic!({
        #[deprecated(note = #note)]
        const #defined: () = ();
        let () = #used;
    })
}

pub fn for_programs(call: &Call, programs: &[Program]) -> TokenStream {
    let mut code = TokenStream::new();
    for (index, program) in programs.iter().enumerate() {
        let span = call.expressions[index].span;
        for lint in &program.warnings {
            code.extend(warning(span, lint.lint.name(), &lint.text()));
        }
        let mut checked = Names::default();
        for check in &program.cfg_checks {
            // Before Rust 1.78, naming `target_abi` is an error.
            if check.key != "target_abi" && checked.insert(&format!("{}={}", check.key, check.value)) {
                let (key, value) = (Ident::new(check.key, span), string_at(span, &check.value));
                let test = quote_spanned!(span=> ::core::cfg!(#key = #value));
                code.extend(hygienic!(let _ = #test;));
            }
        }
        for file in &program.imports {
            let file = &*file.to_string_lossy();
            code.extend(hygienic!(
                const _: &[u8] = ::core::include_bytes!(#file);
            ));
        }
    }
    for (id, value) in call.values.iter().enumerate() {
        if !programs.iter().any(|program| program.input_is_used[id]) && !value.input.name.starts_with('_') {
            let text = format!("the expression never uses `{}`\nhelp: use it, or stop passing it", value.input.name);
            code.extend(warning(value.name.span(), "unused_value", &text));
        }
    }
    code
}

/// A constant may stand where no code runs, so it is traced while it compiles.
pub fn constant_trace(call: &Call, program: &Program) -> TokenStream {
    let chosen = program.plan.known().map(ToString::to_string).unwrap_or_default();
    warning(call.expressions[0].span, "trace", &format!("{}! read nothing and chose {chosen}", call.name))
}
