//! The flags to ask about: all that any of the compilers lists.

use std::collections::BTreeMap;

use cc_expr_core::facts::Tool;
use cc_expr_lint::table::{is_covered, warning_switched_by, Support, Table, PROCESSORS};

use crate::compiler::Release;

/// The options whose values are measured one by one. For any other, only the name is.
const BY_VALUE: &str = "-std= -march= -mfpu= -mfloat-abi= -mfpmath= -mbranch-protection= -mprefer-vector-width= \
    -mtls-dialect= -mindirect-branch= -mfunction-return= -mharden-sls= -flto= -fvisibility= -fsanitize= -ftls-model= \
    -fcf-protection= -ffp-contract= -ffp-model= -ftrivial-auto-var-init= -fzero-call-used-regs= -fexcess-precision= \
    -fstrict-flex-arrays= -fdiagnostics-color=";

/// Flags that some compiler takes and none lists.
const UNLISTED: &str =
    "-flto=auto -flto=jobserver -fsanitize=memory -fsanitize=cfi -fsanitize=integer -fsanitize=fuzzer \
    -fsanitize=fuzzer-no-link -fsanitize=safe-stack -fsanitize=dataflow -fsanitize=nullability -fno-builtin- \
    -fsanitize=unsigned-integer-overflow -fsanitize=implicit-conversion -fstrict-flex-arrays=1 -fstrict-flex-arrays=2 \
    -fstrict-flex-arrays=3 -fzero-call-used-regs=all -fzero-call-used-regs=used-gpr -Wformat=1 -Wformat=0";

pub struct Candidate {
    /// As its row has it. It ends with `=` or `-` if any value may follow.
    pub flag: String,
    /// What the compilers are given.
    pub sample: String,
    /// For one value of a `-m` option: the processors that list it. It is not tried on the others.
    pub processors: Vec<&'static str>,
}

impl Candidate {
    pub fn is_one_value(&self) -> bool {
        self.flag.split_once('=').is_some_and(|(name, value)| !value.is_empty() && is_by_value(&format!("{name}=")))
    }
}

fn is_by_value(option: &str) -> bool {
    BY_VALUE.split(' ').any(|known| known == option)
}

#[derive(Default)]
struct Candidates(BTreeMap<String, Candidate>);

impl Candidates {
    fn add(&mut self, flag: &str, sample: &str, processor: &'static str) {
        let candidate = Candidate { flag: flag.to_owned(), sample: sample.to_owned(), processors: Vec::new() };
        let candidate = self.0.entry(flag.to_owned()).or_insert(candidate);
        // A value that a compiler lists is a better sample than one made up.
        if candidate.sample == format!("{flag}1") {
            candidate.sample = sample.to_owned();
        }
        if !candidate.processors.contains(&processor) {
            candidate.processors.push(processor);
        }
    }

    /// `is_literal`: the compiler lists it as a flag of its own, even if it holds a `=`.
    fn add_listed(&mut self, flag: &str, is_literal: bool, processor: &'static str) {
        let flag = &warning_switched_by(flag).unwrap_or_else(|| flag.to_owned());
        let is_plain = flag.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-=+._:#".contains(&byte));
        // The first are about a machine that is not the user's; the others name no option.
        let is_left_out = flag.ends_with("native")
            || flag.ends_with("=help")
            || matches!(&**flag, "-std=" | "-fno-" | "-mno-" | "-mllvm");
        if !is_covered(flag) || !is_plain || is_left_out || flag.starts_with("-framework") {
            return;
        }
        match flag.split_once('=').map(|(name, value)| (format!("{name}="), value)) {
            Some((_, "")) => self.add(flag, &format!("{flag}1"), processor),
            Some((option, _)) if is_by_value(&option) || is_literal || flag.starts_with("-W") => {
                self.add(flag, flag, processor)
            }
            Some((option, _)) => self.add(&option, flag, processor),
            None if flag.starts_with("-W") && flag.ends_with('-') => self.add(flag, &format!("{flag}1"), processor),
            None if flag.starts_with("-W") => self.add(flag, flag, processor),
            None => {
                let (start, name) = flag.split_at(2);
                let name = name.strip_prefix("no-").unwrap_or(name);
                for flag in [format!("{start}{name}"), format!("{start}no-{name}")] {
                    self.add(&flag, &format!("{flag}{}", if name.ends_with('-') { "1" } else { "" }), processor);
                }
            }
        }
    }

    fn add_all_of(&mut self, release: &Release) {
        for processor in release.processors() {
            let first_words = |arguments: &[&str]| {
                let answer = release.run(processor, arguments).text;
                Vec::from_iter(answer.lines().filter_map(|line| Some(line.split_whitespace().next()?.to_owned())))
            };
            if release.tool == Tool::Gcc {
                first_words(&["--completion=-"]).iter().for_each(|flag| self.add_listed(flag, false, processor));
                continue;
            }
            // Clang's lists are the same for every processor, but for the names of x86's.
            if release.tool == Tool::Clang && processor == "x86" {
                for start in ["-W", "-f", "-m"] {
                    let flags = first_words(&[&format!("--autocomplete={start}")]);
                    flags.iter().for_each(|flag| self.add_listed(flag, true, processor));
                }
                for option in BY_VALUE.split(' ').filter(|option| !option.starts_with("-m")) {
                    let values = first_words(&[&format!("--autocomplete={option}")]);
                    let values = values.iter().filter(|value| !value.starts_with('-'));
                    values.for_each(|value| self.add_listed(&format!("{option}{value}"), true, processor));
                }
                let refusal = release.run(processor, &["-march=x", "-c", "a.c"]).text;
                let names = refusal
                    .split_once("values are: ")
                    .map_or("", |(_, names)| names.lines().next().unwrap_or_default());
                names.split(", ").for_each(|name| self.add_listed(&format!("-march={name}"), true, processor));
            }
        }
    }
}

pub fn gather(releases: &[Release]) -> Vec<Candidate> {
    let mut candidates = Candidates::default();
    releases.iter().for_each(|release| candidates.add_all_of(release));
    UNLISTED.split(' ').for_each(|flag| candidates.add_listed(flag, true, "x86"));
    candidates.0.into_values().collect()
}

/// What these releases list, and every other flag of the table that needs no sample value.
pub fn of_table(table: &Table, releases: &[Release]) -> Vec<Candidate> {
    let mut candidates = Candidates::default();
    releases.iter().for_each(|release| candidates.add_all_of(release));
    candidates.0.retain(|flag, _| !flag.ends_with(['=', '-']));
    for row in table.rows_from("").filter(|row| !row.flag.ends_with(['=', '-'])) {
        for (processor, _) in PROCESSORS {
            let was_asked =
                |release: &Release| row.measured(release.tool, release.major(), processor) != Support::Unknown;
            if processor == "x86" && !row.is_by_processor() || releases.iter().any(was_asked) {
                candidates.add(row.flag, row.flag, processor);
            }
        }
    }
    candidates.0.into_values().collect()
}
