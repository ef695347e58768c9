//! A file whose value is a function: it is called with values that can be anything.

use std::path::Path;

use cc_expr_lang::{function_head, Error, Goal, Input, Kind, Options, Program, Text, Value};
use cc_expr_lint::compile;

const TYPES: [&str; 7] = ["string", "bool", "int", "path", "[string]", "version", "float"];

/// The call and its values.
type Called = (Program, Vec<Input>);

/// `None` if the file's value is no function.
pub fn call(file: &Path) -> Option<Result<Called, Vec<Error>>> {
    let head = function_head(Text::File(file.to_owned()))?;
    let source = String::from_utf8_lossy(&std::fs::read(file).ok()?).into_owned();
    let mut inputs = Vec::new();
    let arguments = arguments(head.trim_matches('|'), &source, &mut inputs);
    let text = format!("import({})({arguments})", Value::text(&file.to_string_lossy()));
    let attempt = |inputs: &[Input]| {
        let with =
            |goal| compile(Text::Inline(text.clone()), Options { goal, inputs: inputs.to_vec(), ..Options::default() });
        with(Goal::FlagsOrBuild).or_else(|errors| with(Goal::Condition).map_err(|_| errors))
    };
    // Parameters have no types, so each gets the one that leaves the fewest errors.
    let errors = |inputs: &[Input]| attempt(inputs).err().map_or(0, |errors| errors.len());
    let mut fewest = errors(&inputs);
    for position in (0..inputs.len()).chain(0..inputs.len()) {
        for kind in TYPES.into_iter().filter_map(Kind::of_input) {
            let mut other = inputs.clone();
            other[position].kind = kind;
            if let Some(count) = (fewest > 0).then(|| errors(&other)).filter(|count| *count < fewest) {
                (inputs, fewest) = (other, count);
            }
        }
    }
    Some(attempt(&inputs).map(|program| (program, inputs)))
}

fn is_in_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// What fits the `patterns`. A name whose fields `source` reads gets a record of those.
fn arguments(patterns: &str, source: &str, inputs: &mut Vec<Input>) -> String {
    let mut input = |name: String| {
        inputs.extend(Kind::of_input(TYPES[0]).map(|kind| Input { name: name.clone(), kind }));
        name
    };
    let (mut text, mut is_in_record) = (String::new(), false);
    for piece in patterns.replace("..", "").split_inclusive(|letter| !is_in_name(letter)) {
        let (name, mark) = piece.split_at(piece.find(|letter| !is_in_name(letter)).unwrap_or(piece.len()));
        let start = format!("{name}.");
        let uses = source
            .match_indices(&start)
            .filter(|(at, _)| !source[..*at].ends_with(|last| is_in_name(last) || last == '/'));
        let fields = uses.filter_map(|(at, _)| source[at + start.len()..].split(|letter| !is_in_name(letter)).next());
        let fields = std::collections::BTreeSet::from_iter(fields.filter(|field| field.len() > 1));
        text += &match name {
            "" => String::new(),
            "_" => "[]".to_owned(),
            _ if is_in_record => format!("{name}: {}", input(name.to_owned())),
            _ if fields.is_empty() => input(name.to_owned()),
            _ => {
                let fields = fields.iter().map(|field| format!("{field}: {}", input(format!("{name}_{field}"))));
                format!("{{{}}}", Vec::from_iter(fields).join(", "))
            }
        };
        is_in_record = mark == "{" || is_in_record && mark != "}";
        text += mark;
    }
    text
}
