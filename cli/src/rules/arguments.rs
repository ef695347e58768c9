//! The arguments of one macro call. They are read as tokens, since within a user's own macro they need not be Rust yet.

use cc_expr_lang::{literal, Input, Kind, Text};
use proc_macro2::{Spacing, TokenStream, TokenTree};

#[derive(Default)]
pub struct Arguments {
    pub has_toolchain: bool,
    /// Each with the name of the `cfg` that it sets, if any, and with its line.
    pub texts: Vec<(String, usize, Text)>,
    pub inputs: Vec<Input>,
    /// Some rules or some type are not written out.
    pub is_partial: bool,
}

fn text(token: &TokenTree, file: &str) -> Option<(usize, Text)> {
    let TokenTree::Literal(written) = token else { return None };
    let start = written.span().start();
    let (text, anchors) = literal::string(&written.to_string(), start.line, start.column + 1)?;
    Some((start.line, Text::Embedded { file: file.to_owned(), text, anchors }))
}

pub fn read(tokens: TokenStream, file: &str) -> Arguments {
    let (tokens, mut found) = (Vec::from_iter(tokens), Arguments::default());
    let is_comma = |token: &TokenTree| matches!(token, TokenTree::Punct(comma) if comma.as_char() == ',');
    for (position, argument) in tokens.split(is_comma).enumerate() {
        match argument {
            [only] if text(only, file).is_some() => {
                found.texts.extend(text(only, file).map(|(line, text)| (String::new(), line, text)))
            }
            [TokenTree::Ident(name), TokenTree::Punct(colon), what, ..]
                if colon.as_char() == ':' && colon.spacing() == Spacing::Alone =>
            {
                let name = name.to_string().trim_start_matches("r#").to_owned();
                match (text(what, file), Kind::of_input(&what.to_string())) {
                    (Some((line, text)), _) => found.texts.push((name, line, text)),
                    (_, Some(kind)) => found.inputs.push(Input { name, kind }),
                    _ => found.is_partial = true,
                }
            }
            _ if position == 0 => found.has_toolchain = true,
            [TokenTree::Punct(dollar), ..] if dollar.as_char() == '$' => found.is_partial = true,
            // The rest of an expression that has a comma of its own, as `f::<A, B>()` does.
            _ => {}
        }
    }
    found
}
