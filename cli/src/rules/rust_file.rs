//! Reading one file of Rust as tokens.

use std::path::Path;

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::output::Failure;

const MAX_BRACKETS: usize = 500;
/// syn recurses along a run of operators. A file with a longer run than this is not put to it.
const MAX_RUN: usize = 2000;

/// Its text and its tokens. `is_fragment` says that it need not be a whole file's worth of items.
pub fn read(file: &Path, shown: &str, is_fragment: bool) -> Result<(String, TokenStream), Failure> {
    let source = std::fs::read_to_string(file)
        .map_err(|cause| Failure::error(format!("cannot read `{shown}`: {cause}\nhelp: Rust source is UTF-8")))?;
    // As rustc does, before it reads any token.
    let mut source = source.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    if source.starts_with("#!/") {
        source.replace_range(..2, "//");
    }
    let refuse = |what: &str, span: Span, help: &str| {
        let (line, column) = (span.start().line, span.start().column + 1);
        Failure::error(format!("`{shown}` {what}\n  at {shown}:{line}:{column}\nhelp: {help}"))
    };
    const MEND: &str = "mend it first; `cargo check` says more";
    let tokens = source
        .parse::<TokenStream>()
        .map_err(|error| refuse("does not parse: a bracket or a string is not closed", error.span(), MEND))?;
    let longest = longest_run(tokens.clone()).map_err(|span| {
        refuse(&format!("has brackets more than {MAX_BRACKETS} deep"), span, "move the inner part to a function")
    })?;
    if !is_fragment && longest <= MAX_RUN {
        syn::parse2::<syn::File>(tokens.clone())
            .map_err(|error| refuse(&format!("does not parse: {error}"), error.span(), MEND))?;
    }
    Ok((source, tokens))
}

/// The most tokens on the way to any one with no `;` between them. It fails at a bracket that is too deep.
fn longest_run(tokens: TokenStream) -> Result<usize, Span> {
    let (mut waiting, mut longest) = (vec![(tokens, 0, 0)], 0);
    while let Some((tokens, depth, outer)) = waiting.pop() {
        let mut run = outer;
        for token in tokens {
            run += 1;
            longest = longest.max(run);
            match token {
                TokenTree::Group(group) if depth == MAX_BRACKETS => return Err(group.span()),
                TokenTree::Group(group) => waiting.push((group.stream(), depth + 1, run)),
                TokenTree::Punct(end) if end.as_char() == ';' => run = outer,
                _ => {}
            }
        }
    }
    Ok(longest)
}
