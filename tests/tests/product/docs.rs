//! The expressions in the manual are evaluated, and its tables are those of the code.

use std::fs;

use cc_expr_lang::facts::{PROPERTIES, QUERIES, TOOLS};
use cc_expr_tests::compiled::interpreted;
use cc_expr_tests::{checkout, lints, warnings};

fn page(name: &str) -> String {
    fs::read_to_string(checkout().join(name)).unwrap().replace("\r\n", "\n")
}

fn pages() -> Vec<String> {
    let docs = fs::read_dir(checkout().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.map(|path| page(path.to_str().unwrap())).chain([page("README.md")]).collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split(&format!("```{language}\n")).skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

/// The facts that the language's page says that its examples have.
fn facts() -> String {
    blocks(&page("docs/language.md"), "env")[0].to_owned()
}

#[test]
fn each_block_of_rules_evaluates_with_no_warning() {
    let pages = pages();
    let blocks: Vec<_> = pages.iter().flat_map(|page| blocks(page, "ccx")).collect();
    assert!(blocks.len() >= 3);
    for block in blocks {
        assert_eq!(lints(block), [""; 0], "{block}");
        let flags = interpreted(block, &facts()).unwrap();
        let claim =
            block.lines().find_map(|line| line.strip_prefix("// Gives: ")).expect("each block says what it gives");
        assert_eq!(flags.join(" "), claim);
    }
}

#[test]
fn each_example_in_a_table_gives_what_the_table_says() {
    let mut count = 0;
    for page in pages() {
        let mut column = None;
        for line in page.lines() {
            let cells: Vec<_> =
                line.replace("\\|", "\0").split('|').map(|cell| cell.trim().replace('\0', "|")).collect();
            match column {
                _ if !line.starts_with('|') => column = None,
                None => column = cells.iter().position(|cell| cell == "Example"),
                Some(_) if line.starts_with("|--") => {}
                Some(column) => {
                    let (example, claim) = (cells[column].trim_matches('`'), &cells[column + 1]);
                    let gives = match interpreted(example, &facts()) {
                        _ if claim.starts_with("warning") => format!("warning `{}`", lints(example).join("`, `")),
                        Err(_) => "an error".to_owned(),
                        Ok(_) if !lints(example).is_empty() => "a warning".to_owned(),
                        Ok(flags) if flags.is_empty() => "nothing".to_owned(),
                        Ok(flags) => format!("`{}`", flags.join("` `")),
                    };
                    assert_eq!(&gives, claim, "{example}");
                    count += 1;
                }
            }
        }
    }
    assert!(count > 50);
}

#[test]
fn the_readmes_warning_is_the_real_one() {
    let readme = page("README.md");
    let block = blocks(&readme, "text").into_iter().find(|block| block.starts_with("warning")).unwrap();
    let shown: Vec<_> = block.lines().map(|line| line.trim_start_matches("warning: ").trim()).collect();
    let warning = warnings(shown[1]).remove(0).text();
    assert_eq!(shown, warning.lines().map(str::trim).take(4).collect::<Vec<_>>());
}

#[test]
fn the_readmes_error_is_the_real_one() {
    let readme = page("README.md");
    let block = blocks(&readme, "text").into_iter().find(|block| block.starts_with("error")).unwrap();
    let shown: Vec<_> = block.lines().map(|line| line.trim_start_matches("error: ").trim()).collect();
    let error = cc_expr::evaluate(shown[1], &cc_expr_tests::env("")).unwrap_err().to_string();
    assert_eq!(shown, error.lines().map(str::trim).collect::<Vec<_>>());
}

#[test]
fn every_fact_is_in_the_manual() {
    let page = page("docs/facts.md") + &page("docs/configure.md");
    let tools = TOOLS.iter().map(|row| (row.name, row.description));
    let properties = PROPERTIES.iter().map(|row| (row.name, row.description));
    for (name, description) in tools.chain(properties).chain(QUERIES.iter().map(|row| (row.name, row.description))) {
        assert!(
            page.lines().any(|line| line.starts_with(&format!("| `{name}")) && line.contains(description)),
            "{name}"
        );
    }
}

#[test]
fn the_walk_through_configure_checks_shows_the_example() {
    let (manual, example) = (page("docs/configure.md"), |file| page(&format!("examples/configure/{file}")));
    assert!(example("clock/CMakeLists.txt").contains(blocks(&manual, "cmake")[0]));
    assert_eq!(example("clock.ccx"), blocks(&manual, "text")[0]);
}
