//! Slips that are planted in the ports, one at a time.

use std::fs;

use cc_expr_tests::package::Package;
use cc_expr_tests::ports::{Port, CONFIGURED_CRATES, CRATES};

use crate::{program, run_with_stdin};

/// What `check` says beyond its notes, less the places, which a slip moves.
fn complaints(package: &Package) -> Vec<String> {
    let outcome = run_with_stdin(program(&["check"]).current_dir(&package.dir), b"");
    let lines = outcome.stdout.lines().chain(outcome.stderr.lines());
    lines.filter(|line| line.starts_with("error") || line.starts_with("warning")).map(str::to_owned).collect()
}

/// The kind of name that `text` is, if it is one that can be misspelt. `before` is the script up to its quote.
fn kind_of(text: &str, before: &str) -> Option<&'static str> {
    let before = before.trim_end();
    Some(match text {
        _ if text.contains(['{', ' ']) || text.len() < 4 || before.ends_with("- [") => return None,
        _ if before.ends_with("feature(") => "feature",
        _ if before.ends_with("target.triple ==") => "triple",
        _ if ["target.os ==", "target.arch ==", "target.env ==", "target.os in ["]
            .iter()
            .any(|end| before.ends_with(end)) =>
        {
            "value"
        }
        _ if text.starts_with("-f") || text.starts_with("-W") => "flag",
        _ if text.ends_with(".c") || text.ends_with(".S") || text.ends_with(".in") || text.ends_with(".cmake") => {
            "file"
        }
        _ => return None,
    })
}

/// Each script with one slip, and the slip's kind.
fn slips(script: &str, rng: &mut fastrand::Rng) -> Vec<(&'static str, String)> {
    let (mut slips, quotes) = (Vec::new(), Vec::from_iter(script.match_indices('\'').map(|(at, _)| at)));
    for pair in quotes.windows(2) {
        let (before, text, after) = (&script[..pair[0]], &script[pair[0] + 1..pair[1]], &script[pair[1]..]);
        let letters = Vec::from_iter((2..text.len()).filter(|at| text.as_bytes()[*at].is_ascii_alphabetic()));
        if let (Some(kind), Some(at)) = (kind_of(text, before), rng.choice(letters)) {
            let misspelt =
                if rng.bool() { [&text[..at], &text[at + 1..]].concat() } else { [&text[..=at], &text[at..]].concat() };
            slips.push((kind, format!("{before}'{misspelt}{after}")));
        }
    }
    rng.shuffle(&mut slips);
    slips.truncate(6);
    let misplaced = [
        ("compiler", "gcc ? '-Wthread-safety'"),
        ("compiler", "like.msvc ? '-Wlogical-op'"),
        ("compiler", "clang ? '-fanalyzer'"),
        ("processor", "target.arch == 'aarch64' && !like.msvc ? '-msse4.1'"),
        ("processor", "target.pointer_width == 64 && gcc ? '-mavx2'"),
    ];
    let (kind, rule) = rng.choice(misplaced).unwrap();
    let call = script.rfind("cc_build!").unwrap();
    let end = call
        + [" \"", "#\"", "!(\""]
            .iter()
            .filter_map(|start| Some(script[call..].find(start)? + start.len()))
            .min()
            .unwrap();
    slips.push((kind, format!("{}{rule}\n{}", &script[..end], &script[end..])));
    slips
}

#[test]
#[ignore = "fetches crates from the registry, and needs the toolchains that .ci/run installs"]
fn nine_slips_in_ten_are_reported() {
    let (mut rng, mut missed, mut kinds) = (fastrand::Rng::with_seed(7), Vec::new(), Vec::new());
    for name in CRATES.into_iter().chain(CONFIGURED_CRATES) {
        let port = Port::fetch(name);
        let (package, script) = (port.ported("slipped"), fs::read_to_string(port.our_script()).unwrap());
        let usual = complaints(&package);
        for (kind, slipped) in slips(&script, &mut rng) {
            kinds.push(kind);
            if complaints(package.write("build.rs", &slipped)).iter().all(|line| usual.contains(line)) {
                let line = slipped.lines().find(|line| !script.contains(line)).unwrap_or_default();
                missed.push(format!("{name}, {kind}: {}", line.trim()));
            }
        }
    }
    println!("{} of {} were missed: {missed:#?}", missed.len(), kinds.len());
    assert!(
        ["feature", "triple", "value", "flag", "file", "compiler", "processor"].iter().all(|kind| kinds.contains(kind)),
        "{kinds:?}"
    );
    assert!(kinds.len() >= 40 && 10 * missed.len() <= kinds.len());
}
