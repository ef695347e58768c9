//! Code that is there only for what it makes rustc and Cargo do: report errors, warn, check names, watch files.

use cc_expr_lang::{Names, Program};
use proc_macro::Span;

use crate::call::Call;
use crate::tokens::Holes;

pub fn error(span: Span, message: &str, holes: &mut Holes) -> String {
    holes.at(span, &format!("::core::compile_error! {{ {message:?} }}")) + " "
}

/// On stable Rust, a macro can warn only by using something deprecated.
fn warning(span: Span, name: &str, text: &str, holes: &mut Holes) -> String {
    let (note, used) = (format!("\n{text}"), holes.at(span, name));
    format!("{{ #[deprecated(note = {note:?})] const {name}: () = (); let () = {used}; }}")
}

pub fn for_programs(call: &Call, programs: &[Program], holes: &mut Holes) -> String {
    let mut code = String::new();
    for (index, program) in programs.iter().enumerate() {
        let span = call.expressions[index].span;
        for lint in &program.warnings {
            code += &warning(span, lint.lint.name(), &lint.text, holes);
        }
        let mut checked = Names::default();
        for check in &program.cfg_checks {
            let test = format!("::core::cfg!({} = {:?})", check.key, check.value);
            // Before Rust 1.78, naming `target_abi` is an error.
            if check.key != "target_abi" && checked.insert(&test) {
                code += &format!("let _ = {};", holes.at(span, &test));
            }
        }
        for file in &program.imports {
            code += &format!("const _: &[u8] = ::core::include_bytes!({:?});", file.to_string_lossy());
        }
    }
    for (id, value) in call.values.iter().enumerate() {
        if !programs.iter().any(|program| program.input_is_used[id]) && !value.input.name.starts_with('_') {
            let text = format!("the expression never uses `{}`\nhelp: use it, or stop passing it", value.input.name);
            code += &warning(value.name.span(), "unused_value", &text, holes);
        }
    }
    code
}

/// A constant may stand where no code runs, so it is traced while it compiles.
pub fn constant_trace(call: &Call, program: &Program, holes: &mut Holes) -> String {
    let chosen = program.plan.known().map(ToString::to_string).unwrap_or_default();
    warning(call.expressions[0].span, "trace", &format!("{}! read nothing and chose {chosen}", call.name), holes)
}
