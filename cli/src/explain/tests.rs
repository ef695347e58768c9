//! The rows, read back from the words that users see, agree with evaluation.

use cc_expr::{evaluate, Env};
use cc_expr_lang::Text;
use cc_expr_tests::generate;

use super::row::Row;
use crate::rules::{Records, Rules};
use crate::symbolic::{Assumed, Plan};

const COMPILERS: [&str; 3] = ["gcc", "clang", "msvc"];
const LINKERS: [&str; 2] = ["lld", "gnuld"];

/// A row's condition as an expression. `table` is the text of all conditions, which "any other" refers to.
fn expression(row: &Row, table: &str) -> String {
    let none_of = |tools: &[&str]| {
        let named = tools.iter().filter(|tool| table.split([' ', '(', ')']).any(|word| word == **tool));
        named.map(|tool| format!("!{tool} && ")).collect::<String>() + "true"
    };
    let phrase = |phrase: &str| match phrase.split_once(' ') {
        _ if phrase == "any other compiler" => none_of(&COMPILERS),
        _ if phrase == "any other linker" => none_of(&LINKERS),
        Some(("not", name)) => format!("!{name}"),
        Some((name, list)) if list.starts_with("not in") => format!("!{name}{}", &list[3..]),
        Some((_, list)) if list.starts_with("in") => phrase.to_owned(),
        Some((name, limits)) => {
            let present = if COMPILERS.contains(&name) || LINKERS.contains(&name) { name } else { "true" };
            let limits = limits.split(", ").map(|limit| format!(" && {name} {}", limit.trim_start_matches("set")));
            format!("{present}{}", limits.collect::<String>())
        }
        None => phrase.to_owned(),
    };
    let cell = |cell: String| {
        let cell = cell.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(&cell).to_owned();
        let choices =
            cell.split(" or ").map(|choice| choice.split(" and ").map(phrase).collect::<Vec<_>>().join(" && "));
        format!("({}) && ", choices.collect::<Vec<_>>().join(" || "))
    };
    row.conditions().into_iter().map(cell).collect::<String>() + "true"
}

#[test]
fn each_build_fits_one_row_and_gets_its_flags() {
    let builds = generate::sample_builds();
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..150 {
        let mut flags = 0;
        let source =
            Vec::from_iter((0..rng.usize(1..3)).map(|_| generate::decision(&mut rng, 2, &mut flags))).join("\n");
        let Ok(rules) = Rules::of_text(Text::Inline(source.clone()), Records::Refused) else { panic!("{source}") };
        let rows = super::tree::rows(&Plan::new(&rules.calls[0]), &Assumed::default(), 100_000).unwrap();
        let table = super::table::render(&Vec::from_iter(rows.iter().map(super::Line::of_row)));
        assert!(table.lines().skip(1).all(|line| line.chars().count() <= 80));

        // It gives the numbers of the rows that apply.
        let text = rows.iter().flat_map(Row::conditions).collect::<Vec<_>>().join(" ");
        let chooser = String::from_iter(
            rows.iter().enumerate().map(|(index, row)| format!("{} ? '{index}';", expression(row, &text))),
        );
        for _ in 0..25 {
            let env: Env = builds[rng.usize(..builds.len())].parse().unwrap();
            let fitting =
                Vec::from_iter(evaluate(&chooser, &env).unwrap().iter().map(|index| index.parse::<usize>().unwrap()));
            assert_eq!(fitting.len(), 1, "{source}\n{env}\n{table}");
            assert_eq!(evaluate(&source, &env).unwrap(), rows[fitting[0]].result, "{source}\n{env}\n{table}");
        }
    }
}
