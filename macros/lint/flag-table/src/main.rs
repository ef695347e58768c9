//! Measures which releases of GCC and Clang take which flags.
//!
//! `cc-expr-flag-table FILE ROOT...` writes the table for the compilers in those Debian trees; `measure` makes them.
//! `cc-expr-flag-table --check` fails if the table differs from what this machine's own compilers say.
//! `--check-newest` asks only the newest release of each.

mod ask;
mod candidates;
mod compiler;
mod write;

use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Mutex;

use candidates::Candidate;
use cc_expr_core::facts::Tool;
use cc_expr_lint::table::{Support, Table, MEASURED};
use compiler::Release;

/// For one release: by flag, and then by language or processor.
type Verdicts = BTreeMap<String, BTreeMap<&'static str, Support>>;

fn main() -> ExitCode {
    match &Vec::from_iter(std::env::args().skip(1))[..] {
        [mode] if mode == "--check" => check(&Release::all_in(Path::new("/"))),
        [mode] if mode == "--check-newest" => {
            let mut releases = Release::all_in(Path::new("/"));
            releases.sort_by_key(|release| (release.tool as usize, std::cmp::Reverse(release.major())));
            releases.dedup_by_key(|release| release.tool);
            check(&releases)
        }
        [file, roots @ ..] if !roots.is_empty() => {
            let mut releases = Vec::from_iter(roots.iter().flat_map(|root| Release::all_in(Path::new(root))));
            // A tree holds the compilers that its others depend on, too.
            releases.sort_by_key(|release| {
                (release.tool as usize, release.major(), usize::MAX - release.processors().len())
            });
            releases.dedup_by_key(|release| (release.tool, release.major()));
            let candidates = candidates::gather(&releases);
            let mut verdicts = measure(&releases, &candidates);
            confirm_losses(&releases, &candidates, &mut verdicts);
            std::fs::write(file, write::table(&releases, &verdicts)).expect("the table's file can be written");
            ExitCode::SUCCESS
        }
        _ => {
            eprintln!("usage: cc-expr-flag-table FILE ROOT... | --check | --check-newest");
            ExitCode::from(2)
        }
    }
}

fn measure(releases: &[Release], candidates: &[Candidate]) -> Vec<Verdicts> {
    let (waiting, done) = (Mutex::new(releases.iter().enumerate()), Mutex::new(BTreeMap::new()));
    let next = || waiting.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some((index, release)) = next() {
                    let verdicts = ask::verdicts(release, candidates);
                    eprintln!("measured {} {}", release.tool, release.version);
                    done.lock().unwrap().insert(index, verdicts);
                }
            });
        }
    });
    done.into_inner().unwrap().into_values().collect()
}

fn alone(release: &Release, candidate: &Candidate) -> Verdicts {
    ask::verdicts(release, std::slice::from_ref(candidate))
}

/// Flags seldom go away. One that seems to may only have been hidden by another of its batch, so it is asked alone.
fn confirm_losses(releases: &[Release], candidates: &[Candidate], verdicts: &mut [Verdicts]) {
    for later in (1..releases.len()).filter(|later| releases[later - 1].tool == releases[*later].tool) {
        for candidate in candidates {
            let is_lost = verdicts[later - 1][&candidate.flag].iter().any(|(variant, before)| {
                *before == Support::Accepted && verdicts[later][&candidate.flag][variant] != Support::Accepted
            });
            if is_lost {
                verdicts[later].extend(alone(&releases[later], candidate));
            }
        }
    }
}

fn check(releases: &[Release]) -> ExitCode {
    let table = Table::new(MEASURED);
    let candidates = candidates::of_table(&table, releases);
    let (mut compared, mut differences) = (0, 0);
    for (release, verdicts) in releases.iter().zip(measure(releases, &candidates)) {
        if !table.releases(release.tool).contains(&release.version) {
            differences += 1;
            println!("{} {} is not in the table", release.tool, release.version);
            continue;
        }
        for (flag, by_variant) in &verdicts {
            for (variant, found) in by_variant {
                let row = table.exact(flag);
                let listed = row.map_or(Support::Rejected, |row| row.measured(release.tool, release.major(), variant));
                compared += 1;
                let differs = |found| listed != Support::Unknown && found != Support::Unknown && listed != found;
                let candidate = || candidates.iter().find(|candidate| candidate.flag == *flag).expect("it was asked");
                if differs(*found) && differs(alone(release, candidate())[flag][variant]) {
                    differences += 1;
                    println!(
                        "{} {}, {variant}: {flag} is listed as {listed:?}, and is {found:?}",
                        release.tool, release.version
                    );
                }
            }
        }
    }
    let has = |tool| releases.iter().any(|release| release.tool == tool);
    println!("{compared} answers of {} releases were compared, and {differences} differ", releases.len());
    ExitCode::from(u8::from(differences > 0 || !has(Tool::Gcc) || !has(Tool::Clang)))
}
