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
        let mut waiting = Vec::from_iter(file.text.parse::<TokenStream>().ok().map(|tokens| (tokens, String::new())));
        while let Some((tokens, method)) = waiting.pop() {
            let tokens = Vec::from_iter(tokens);
            for (index, token) in tokens.iter().enumerate() {
                if let Some((written, key)) = cfg_of_host(&tokens[index..]) {
                    let message = format!("`{written}` describes the machine that builds, and not the target");
                    let help = format!(
                        "for the target read `CARGO_CFG_{}`; if this machine is meant, write `// allow({HOST_CFG})` above",
                        key.to_ascii_uppercase()
                    );
                    add(HOST_CFG, token.span(), message, help);
                }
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

/// If `tokens` start with a `cfg!` or a `#[cfg]` about the platform: its text in short, and the key that it reads.
fn cfg_of_host(tokens: &[TokenTree]) -> Option<(String, String)> {
    let (form, condition) = match tokens {
        [TokenTree::Ident(name), TokenTree::Punct(mark), TokenTree::Group(condition), ..]
            if name == "cfg" && mark.as_char() == '!' =>
        {
            ("cfg!(*)", condition.stream())
        }
        [TokenTree::Punct(mark), TokenTree::Group(attribute), ..] if mark.as_char() == '#' => {
            match &Vec::from_iter(attribute.stream())[..] {
                [TokenTree::Ident(name), TokenTree::Group(condition)] if name == "cfg" => {
                    ("#[cfg(*)]", condition.stream())
                }
                _ => return None,
            }
        }
        _ => return None,
    };
    let text = condition.to_string().replace(" (", "(").replace(" ,", ",");
    // What stands in quotes is a value, as in `feature = "windows"`.
    let mut keys = text.split('"').step_by(2).flat_map(|code| code.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let key = keys.find(|key| key.starts_with("target_") || matches!(*key, "windows" | "unix"))?.to_owned();
    Some((form.replace('*', &cc_expr_lang::abridge(&text)), key))
}
