//! The frame around a plan's code: the toolchain, the Rust values, and what each macro does with the result.

use cc_expr_lang::{Goal, Options, Program};
use cc_expr_lint::compile;
use proc_macro::{TokenStream, TokenTree};

use crate::call::{self, Call, Macro, RustValue};
use crate::notices;
use crate::plan::{variable, Quoter};
use crate::tokens::Holes;

/// Read when this crate is built, so that setting it rebuilds and reruns every build script that uses the macros,
/// and leaving it unset costs them nothing.
const TRACE: Option<&str> = option_env!("CC_EXPR_TRACE");

pub fn expand(input: TokenStream) -> TokenStream {
    let Some(call) = call::parse(input) else {
        return "::core::compile_error!(\"call the macros of `cc-expr`, not this one\")".parse().unwrap_or_default();
    };
    let mut holes = Holes::new(call.krate.clone());
    let code = expand_call(call, !matches!(TRACE, None | Some("" | "0")), &mut holes);
    holes.finish(&code)
}

fn expand_call(mut call: Call, is_traced: bool, holes: &mut Holes) -> String {
    let programs = compile_all(&mut call);
    let (mut code, mut patterns, mut operands) = (String::new(), String::new(), String::new());
    for (span, message) in &call.errors {
        code += &notices::error(*span, message, holes);
    }
    for (id, value) in call.values.iter().enumerate() {
        patterns += &format!("{},", variable(id));
        operands += &format!("{},", conversion_of(value, holes));
    }
    if !call.errors.is_empty() {
        // Of the right type, and using what was passed, so that no second error or warning follows.
        let toolchain = call.toolchain.clone().map_or(String::new(), |toolchain| holes.add(toolchain.into()));
        let value = match call.which {
            Macro::Cond => "false",
            Macro::Build => "PRIVATE::no_library()",
            Macro::Args | Macro::Cfg => "PRIVATE::constant(&[])",
        };
        return format!("{{ {code} let _ = (&({toolchain}), {operands}); {} }}", wrap_constant(&call, value));
    }
    code += &notices::for_programs(&call, &programs, holes);

    let is_constant =
        matches!(call.which, Macro::Args | Macro::Cond) && call.values.is_empty() && programs[0].plan.known().is_some();
    let mut quoter = Quoter::new(call.returns_errors || call.which == Macro::Build, is_traced && !is_constant);
    if is_constant {
        if is_traced {
            code += &notices::constant_trace(&call, &programs[0], holes);
        }
        if let Some(toolchain) = &call.toolchain {
            code += &format!("let _ = {};", env_of(toolchain, holes));
        }
        let value = wrap_constant(&call, &quoter.constant_result(&programs[0]));
        return if code.is_empty() { value } else { format!("{{ {code} {value} }}") };
    }

    let body = body(&call, &programs, &mut quoter);
    if let Some(toolchain) = &call.toolchain {
        patterns.insert_str(0, "env,");
        operands.insert_str(0, &format!("{},", env_of(toolchain, holes)));
    } else if call.which == Macro::Build {
        code += "let env = &PRIVATE::new_env();";
    } else if quoter.uses_env {
        code += &format!("let env = PRIVATE::default_env({});", programs.iter().any(|program| program.is_cpp));
    }
    if operands.is_empty() {
        return format!("{{ {code} {body} }}");
    }
    // A `match` keeps the temporaries in the caller's expressions alive, and none of our names is in their scope.
    format!("{{ {code} match ({operands}) {{ ({patterns}) => {{ {body} }} }} }}")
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

fn wrap_constant(call: &Call, value: &str) -> String {
    match call.which {
        Macro::Cfg => String::new(),
        _ if call.returns_errors => format!("PRIVATE::Ok::<_, CRATE::Error>({value})"),
        _ => value.to_owned(),
    }
}

fn body(call: &Call, programs: &[Program], quoter: &mut Quoter) -> String {
    let mut body = String::new();
    for (id, value) in call.values.iter().enumerate() {
        let name = variable(id);
        let checked = quoter.checked_at(&name, &format!("  in the value passed as `{}`", value.input.name));
        body.push_str(&format!("let {name} = {checked};"));
    }
    for (index, program) in programs.iter().enumerate() {
        let cfg = &call.expressions[index].cfg;
        let value = quoter.program(program, format!("{}! {cfg}", call.name).trim_end());
        body.push_str(&match call.which {
            Macro::Args | Macro::Cond => value,
            Macro::Cfg => format!("PRIVATE::emit_cfg({cfg:?}, {{ {value} }});"),
            Macro::Build => {
                let has_toolchain = call.toolchain.is_some();
                let (env, is_cpp) = (if quoter.uses_env { "env" } else { "_" }, program.is_cpp);
                format!("PRIVATE::library(env, {is_cpp}, {has_toolchain}, &|{env}| PRIVATE::Ok({{ {value} }}))?")
            }
        });
    }
    let attempt = format!("PRIVATE::attempt(|| PRIVATE::Ok({{ {body} }}))");
    match call.which {
        _ if call.returns_errors => attempt,
        Macro::Build => format!("PRIVATE::or_stop({attempt})"),
        _ => body,
    }
}

// The next two carry the caller's span, so that rustc reports a wrong type at the argument.

fn env_of(toolchain: &TokenTree, holes: &mut Holes) -> String {
    let (span, toolchain) = (call::unwrapped(toolchain.clone()).span(), holes.add(toolchain.clone().into()));
    holes.at(span, &format!("PRIVATE::BuildOrEnv::env(&{toolchain}, &mut PRIVATE::None)"))
}

fn conversion_of(passed: &RustValue, holes: &mut Holes) -> String {
    let (given, kind) = (passed.value.clone().unwrap_or(passed.name.clone().into()), passed.input.kind);
    let (span, given) = (call::unwrapped(given.clone()).span(), holes.add(given.into()));
    let (argument, plural) = match (&passed.value, kind.is_list) {
        (Some(_), true) => (given, "s"),
        (None, true) => (format!("{given}.iter()"), "s"),
        (_, false) => (format!("&{given}"), ""),
    };
    holes.at(span, &format!("PRIVATE::input::{}{plural}({argument})", kind.scalar.name()))
}
