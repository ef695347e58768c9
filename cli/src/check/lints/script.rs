//! Lints of the build script's Rust.

use cc_expr_lang::Lint;
use cc_expr_lang::Location;
use cc_expr_lint::successor_of;
use proc_macro2::{Span, TokenStream, TokenTree};

use crate::report::finding::{Finding, Kind, Level};
use crate::rules::ScriptFile;

const HOST_CFG: &str = "host_cfg";

pub fn of_script(files: &[ScriptFile]) -> Vec<Finding> {
    let mut findings = Vec::new();
    for file in files {
        let mut add = |name: &'static str, span: Span, message: String, help: String| {
            let (line, column) = (span.start().line, span.start().column + 1);
            if !is_allowed(name, file, line) {
                let location = Location { file: Some(file.name.clone()), line, column };
                findings.push(Finding::at(location, Level::Warning, Kind::Lint(name), message, help));
            }
        };
        for cfg in super::host_cfg::meant_for_target(&file.text) {
            let message = format!("`{}` describes the machine that builds, and not the target", cfg.written);
            let key = cfg.key.to_ascii_uppercase();
            let help = format!(
                "for the target read `CARGO_CFG_{key}`; if this machine is meant, write `// allow({HOST_CFG})` above"
            );
            add(HOST_CFG, cfg.span, message, help);
        }
        let mut waiting = Vec::from_iter(file.text.parse::<TokenStream>().ok().map(|tokens| (tokens, String::new())));
        while let Some((tokens, method)) = waiting.pop() {
            let tokens = Vec::from_iter(tokens);
            for (index, token) in tokens.iter().enumerate() {
                match token {
                    TokenTree::Group(group) => {
                        let before = tokens[..index].last().filter(|before| matches!(before, TokenTree::Ident(_)));
                        waiting.push((group.stream(), before.map_or(String::new(), TokenTree::to_string)));
                    }
                    // As a part of a name it still matches its successor.
                    TokenTree::Literal(literal) if method != "starts_with" && method != "contains" => {
                        let triple = literal.to_string().replace('"', "");
                        let is_named = |successor: &&str| files.iter().any(|file| file.text.contains(successor));
                        if let Some(successor) = successor_of(&triple).filter(|successor| !is_named(successor)) {
                            let message = format!("Rust has retired the target '{triple}', so no build has it");
                            add(Lint::RetiredTarget.name(), token.span(), message, format!("it is now `{successor}`"));
                        }
                    }
                    _ => {}
                }
            }
        }
    }
    findings
}

/// Whether `// allow(name)` stands on this line or the one before.
pub fn is_allowed(name: &str, file: &ScriptFile, line: usize) -> bool {
    let mut comments =
        file.text.lines().take(line).skip(line.saturating_sub(2)).filter_map(|line| line.split_once("// allow("));
    comments.any(|(_, names)| names.split([',', ')']).any(|allowed| allowed.trim() == name))
}
