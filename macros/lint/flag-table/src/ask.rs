//! Asking one release about every candidate.
//!
//! A flag is refused only if the compiler says so of that flag by name. One that clashes with another, or needs
//! another, is taken. So most can be asked about in large batches.

use std::collections::BTreeMap;

use cc_expr_core::facts::Tool;
use cc_expr_lint::table::{Support, LANGUAGES, PROCESSORS};

use crate::candidates::Candidate;
use crate::compiler::{Answer, Release, REACHED_SOURCE};
use crate::Verdicts;

const BATCH: usize = 300;

/// Parts of the names of flags that change what the compiler says of the others in their batch. For its help, GCC runs
/// the C compiler even on C++.
const ABOUT_MESSAGES: &str =
    "diagnostic|message-length|max-errors|error-limit|fatal-errors|escape-codes|help|-fversion";

/// After each flag, so that one whose value is a word of its own does not take its neighbour.
const SPACER: &str = "-DSPACER";

/// Last in a batch that only Clang's driver reads. Clang leaves it unused and clang-cl does not know it, so both name it.
const LAST_FLAG: &str = "-Llast";

/// What is said of a flag that the compiler does not have, or ignores.
const NOT_AN_OPTION: &str =
    "unrecognized command|unknown argument|unknown warning option|is valid for|optimization flag|\
                             no longer supported|unknown -Werror warning|is not supported [-Wignored";
/// What Clang says of a flag that this target, or this command, has no use for.
const NOT_HERE: &str = "unsupported option|argument unused|only supported for|not currently supported for|\
                        not supported for target|cannot be specified on this target";
/// What is said of a value that an option does not have.
const NOT_A_VALUE: &str =
    "unrecognized|unknown|invalid|bad value|unsupported argument|does not support|not allowed with 'C|\
                           is valid for|is not between";

#[derive(Clone, Copy, PartialEq)]
enum Reply {
    Takes,
    Refuses,
    NotHere,
    /// Not here either, unless another flag is the cause.
    Unused,
}

/// How far a run goes.
#[derive(Clone, Copy)]
enum Depth {
    /// Clang's driver judges all flags but warnings, and is quick.
    Driver,
    Compiler,
}

fn says(line: &str, phrases: &str) -> bool {
    phrases.split('|').any(|phrase| line.contains(phrase))
}

pub fn verdicts(release: &Release, candidates: &[Candidate]) -> Verdicts {
    let mut replies = BTreeMap::<&str, BTreeMap<&'static str, Reply>>::new();
    let (by_processor, by_language): (Vec<_>, Vec<_>) = candidates.iter().partition(|flag| flag.flag.starts_with("-m"));
    for language in LANGUAGES {
        let mut asked = by_language.clone();
        if language != "c" && release.tool != Tool::Gcc {
            // Clang has one set of options for all languages.
            asked.retain(|flag| flag.flag.starts_with("-std="));
            for reply in replies.values_mut() {
                reply.insert(language, reply["c"]);
            }
        }
        for (flag, reply) in (Asker { release, processor: "x86", language }).ask_all(&asked) {
            replies.entry(flag).or_default().insert(language, reply);
        }
    }
    for processor in release.processors() {
        let mut asked = by_processor.clone();
        asked.retain(|flag| !flag.is_one_value() || flag.processors.contains(&processor));
        for (flag, reply) in (Asker { release, processor, language: "c" }).ask_all(&asked) {
            replies.entry(flag).or_default().insert(processor, reply);
        }
    }
    let verdicts_of = |flag: &str, replies: &BTreeMap<&'static str, Reply>| {
        // Then it is the processor that is wrong, and not the operating system or the other flags.
        let is_for_another = flag.starts_with("-m") && replies.values().any(|reply| *reply == Reply::Takes);
        let variants =
            if flag.starts_with("-m") { PROCESSORS.map(|(name, _)| name).to_vec() } else { LANGUAGES.to_vec() };
        BTreeMap::from_iter(variants.into_iter().map(|variant| {
            let support = match replies.get(variant) {
                Some(Reply::Takes) => Support::Accepted,
                Some(Reply::Refuses) => Support::Rejected,
                Some(Reply::NotHere | Reply::Unused) if is_for_another => Support::Rejected,
                Some(Reply::NotHere | Reply::Unused) | None => Support::Unknown,
            };
            (variant, support)
        }))
    };
    let none = BTreeMap::new();
    candidates
        .iter()
        .map(|flag| (flag.flag.clone(), verdicts_of(&flag.flag, replies.get(&*flag.flag).unwrap_or(&none))))
        .collect()
}

struct Asker<'a> {
    release: &'a Release,
    processor: &'static str,
    language: &'static str,
}

type Replies<'c> = Vec<(&'c str, Reply)>;

impl Asker<'_> {
    fn ask_all<'c>(&self, flags: &[&'c Candidate]) -> Replies<'c> {
        let mut replies = Vec::new();
        let (values, names): (Vec<&Candidate>, Vec<_>) = flags.iter().partition(|flag| flag.is_one_value());
        self.ask_in_batches(&names, &mut replies);
        // One flag can leave another unused, so those that were are asked about again without the rest.
        loop {
            let unused =
                Vec::from_iter(names.iter().copied().filter(|flag| replies.contains(&(&*flag.flag, Reply::Unused))));
            replies.retain(|(_, reply)| *reply != Reply::Unused);
            self.ask_in_batches(&unused, &mut replies);
            if replies.iter().filter(|(_, reply)| *reply == Reply::Unused).count() == unused.len() {
                break;
            }
        }
        // Of several values, a compiler may look at the last only. Whether it has the option at all is quicker to ask.
        let mut by_name = Vec::new();
        self.ask_in_batches(&values, &mut by_name);
        for flag in values {
            let is_refused = by_name.contains(&(&*flag.flag, Reply::Refuses));
            replies.push((&*flag.flag, if is_refused { Reply::Refuses } else { self.ask_value(flag) }));
        }
        replies
    }

    fn ask_in_batches<'c>(&self, flags: &[&'c Candidate], replies: &mut Replies<'c>) {
        let (apart, together): (Vec<_>, Vec<_>) = flags.iter().partition(|flag| says(&flag.flag, ABOUT_MESSAGES));
        apart.into_iter().for_each(|flag| self.ask_names(vec![flag], replies));
        for batch in together.chunk_by(|a, b| a.flag[..2] == b.flag[..2]).flat_map(|kind| kind.chunks(BATCH)) {
            self.ask_names(batch.to_vec(), replies);
        }
    }

    fn compile(&self, flags: &[&str], depth: Depth) -> Answer {
        let source = if self.language == "c" { "a.c" } else { "a.cpp" };
        let (stage, last) = match depth {
            Depth::Driver => (&["-c", "-###"][..], &[LAST_FLAG][..]),
            Depth::Compiler if self.release.tool == Tool::Gcc => (&["-S"][..], &[][..]),
            Depth::Compiler => (&["-c"][..], &[][..]),
        };
        self.release.run(self.processor, &[stage, &[source], flags, last].concat())
    }

    fn ask_names<'c>(&self, mut flags: Vec<&'c Candidate>, replies: &mut Replies<'c>) {
        let Some(first) = flags.first() else { return };
        let is_for_driver = self.release.tool != Tool::Gcc && !first.flag.starts_with("-W");
        let depth = if is_for_driver { Depth::Driver } else { Depth::Compiler };
        let answer = self.compile(&Vec::from_iter(flags.iter().flat_map(|flag| [&*flag.sample, SPACER])), depth);
        // By the first quoted word: a second is a suggestion.
        let mut lines = BTreeMap::<&str, Vec<&str>>::new();
        for line in answer.complaints() {
            lines.entry(line.split('\'').nth(1).unwrap_or_default().trim_end()).or_default().push(line);
        }
        let asked = flags.len();
        flags.retain(|flag| {
            let about_it = || [&flag.sample, &flag.flag].into_iter().filter_map(|name| lines.get(&**name)).flatten();
            let reply = match about_it().next() {
                None => return true,
                _ if about_it().any(|line| says(line, NOT_AN_OPTION)) => Reply::Refuses,
                _ if about_it().all(|line| line.contains("argument unused")) => Reply::Unused,
                _ if about_it().any(|line| says(line, NOT_HERE)) => Reply::NotHere,
                _ => Reply::Takes,
            };
            replies.push((&flag.flag, reply));
            false
        });
        // Silence about a flag counts only if the compiler went past them all, and still wrote as it usually does.
        let has_read_all = match depth {
            Depth::Driver => {
                lines.contains_key(LAST_FLAG) && !answer.text.contains("error: ") && answer.text.contains("\"-cc1\"")
            }
            Depth::Compiler => answer.complaints().any(|line| line.contains(REACHED_SOURCE)),
        };
        if has_read_all || asked == 1 {
            return replies.extend(flags.iter().map(|flag| (&*flag.flag, Reply::Takes)));
        }
        if flags.len() == asked {
            self.ask_names(flags.split_off(asked / 2), replies);
        }
        self.ask_names(flags, replies);
    }

    fn ask_value(&self, flag: &Candidate) -> Reply {
        let reply = |more: &[&str]| {
            let answer = self.compile(&[more, &[&flag.sample]].concat(), Depth::Compiler);
            let value = flag.flag.split_once('=').map_or("", |(_, value)| value);
            let names_it =
                |line: &&str| ["'", "=", "("].iter().any(|before| line.contains(&format!("{before}{value}")));
            let about_it = Vec::from_iter(answer.complaints().filter(names_it));
            match about_it.iter().any(|line| says(line, NOT_A_VALUE) && !line.contains("only allowed with")) {
                true => Reply::Refuses,
                // GCC says this of `-std=c++2a` by its other name, `-std=c++20`.
                false if answer.text.contains("is valid for") => Reply::Refuses,
                false if about_it.iter().any(|line| says(line, NOT_HERE)) => Reply::NotHere,
                // It needs another flag, unless the error is about a value that it does not name.
                false if answer.succeeded || !answer.text.contains("unrecognized") => Reply::Takes,
                false => Reply::Refuses,
            }
        };
        match reply(&[]) {
            // The older x86 processors have no 64-bit mode.
            Reply::Refuses if self.processor == "x86" && flag.flag.starts_with("-march=") => reply(&["-m32"]),
            reply => reply,
        }
    }
}
