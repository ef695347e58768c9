//! `unsupported_flag`: follows the result back to its flags, with the builds that get each, and looks them up.

use super::builds::Builds;
use super::conditions::Walk;
use super::flags::{awaits_value, flags_within, is_measurable, written_flags, Suspect, WrittenFlag};
use super::region::{Region, Subject, Values};
use crate::table::{Row, Support, Table, COMPILERS, LANGUAGES, PROCESSORS};
use cc_expr_lang::facts::{family_of_os, Fact, Property, Tool};
use cc_expr_lang::plan::{Atom, Expr};
use cc_expr_lang::Lint;
use cc_expr_lang::{abridge, Goal, Program, Span, Value, Version};

/// The names of standards, and what they were called as drafts.
const DRAFTS: [(&str, &str); 4] = [("++20", "++2a"), ("++23", "++2b"), ("++26", "++2c"), ("23", "2x")];

pub(super) fn lint<'a>(program: &'a Program, table: &'a Table, walk: &mut Walk<'a, '_>) {
    let mut search = Search { program, table, visits_left: 1000 + 8 * program.plan.size(), depth: 0 };
    search.follow(walk, &program.plan, 0, &Builds::all());
}

/// Warns of `suspect`, unless only compilers or processors that the table lacks get it.
pub(super) fn report_misspelt(suspect: &Suspect, walk: &mut Walk<'_, '_>) {
    let is_measured = |region: &Region| {
        let may_be = |property, wanted: &dyn Fn(&Values) -> bool| {
            region.values_of(&Subject::Fact(Fact::Property(property))).map_or(true, wanted)
        };
        let has_processor = |(_, names): &(&str, &[&str])| {
            may_be(Property::TargetArch, &|values| names.iter().any(|name| values.allows(&Value::text(name))))
        };
        let has_triple = may_be(Property::TargetTriple, &|values| {
            let starts = ["x86_64", "i586", "i686", "aarch64", "arm", "thumb", "riscv"];
            values.only().map_or(true, |triple| starts.iter().any(|start| triple.as_text().starts_with(start)))
        });
        let is_for_any_processor = !suspect.flag.starts_with("-m") && !suspect.flag.starts_with("-f");
        [Tool::Gcc, Tool::Clang, Tool::ClangCl, Tool::AppleClang].iter().any(|compiler| region.may_have(*compiler))
            && (is_for_any_processor || has_triple && PROCESSORS.iter().any(has_processor))
    };
    let (mut is_used, mut is_for_table) = (false, false);
    for (_, builds) in walk.uses.iter().flatten().filter(|(span, _)| span.contains(suspect.span)) {
        (is_used, is_for_table) = (true, is_for_table || builds.regions.iter().any(is_measured));
    }
    if is_for_table || !is_used {
        let message = format!("no GCC or Clang that was measured has `{}`", abridge(&suspect.flag));
        walk.findings.add(Lint::UnknownFlag, suspect.span, &message, &format!("write `{}`", suspect.meant));
    }
}

struct Search<'a> {
    program: &'a Program,
    table: &'a Table,
    /// A variable is followed at each use, and may be used without end.
    visits_left: usize,
    depth: usize,
}

impl<'a> Search<'a> {
    /// `position` says which value is wanted, should `expr` give several.
    fn follow(&mut self, walk: &mut Walk<'a, '_>, expr: &'a Expr, position: usize, builds: &Builds) {
        if self.visits_left == 0 || self.depth == 1000 || builds.regions.is_empty() {
            return;
        }
        self.visits_left -= 1;
        self.depth += 1;
        match expr {
            Expr::Atom(Atom::Known(value, kind))
                if kind.scalar.has_flags() && builds.regions.iter().any(Region::names_compiler) =>
            {
                for &WrittenFlag { text: flag, span, is_value } in &written_flags(value, false, &self.program.sources) {
                    self.visits_left = self.visits_left.saturating_sub(usize::from(flag.len() > 2));
                    if !is_value && is_measurable(flag) && !walk.findings.is_silenced(Lint::UnsupportedFlag, span) {
                        self.check(walk, flag, span, builds);
                    }
                }
            }
            Expr::Atom(Atom::Var(var)) => {
                if let Some((definition, position)) = walk.definitions[var.id] {
                    self.follow(walk, definition, position, builds);
                }
            }
            Expr::Block(steps, result) => {
                walk.define(steps);
                let mut left = builds.clone();
                for step in steps {
                    walk.drop_failed(&step.value, &mut left);
                }
                self.follow(walk, result, position, &left);
            }
            Expr::If(arms, otherwise) => {
                let mut left = builds.clone();
                for (condition, branch) in arms {
                    let [rest, taking] = walk.split_afresh(condition, &left);
                    self.follow(walk, &branch.value, position, &taking);
                    left = rest;
                }
                self.follow(walk, &otherwise.value, position, &left);
            }
            Expr::List(_, parts, _) => {
                // A rule that fails spares the build the flags before it too.
                let mut left = builds.clone();
                for part in parts {
                    walk.drop_failed(part, &mut left);
                }
                for (index, part) in parts.iter().enumerate() {
                    if index == 0 || !awaits_value(&parts[index - 1]) {
                        self.follow(walk, part, 0, &left);
                    }
                }
            }
            Expr::Several(parts) if position < parts.len() => self.follow(walk, &parts[position], 0, builds),
            Expr::For(each) => self.follow(walk, &each.body, 0, &builds.vague()),
            _ => {
                if let Some(flags) = flags_within(expr) {
                    self.follow(walk, flags, 0, builds);
                }
            }
        }
        self.depth -= 1;
    }

    fn check(&self, walk: &mut Walk<'a, '_>, flag: &str, span: Span, builds: &Builds) {
        let Some(row) = self.table.find(flag) else { return };
        for &(compiler, name) in &COMPILERS {
            // GCC means to take any `-Wno-...`, and mentions it only beside another warning.
            if compiler == Tool::Gcc && flag.starts_with("-Wno-") && !flag.starts_with("-Wno-error=") {
                continue;
            }
            // An old release that refuses counts only if a version test lets it in, or if no release takes the flag.
            let (mut first, mut first_within_bounds, mut all_refuse) = (None, None, true);
            for region in &builds.regions {
                let is_probed = region.has_probed(flag) || !builds.is_exact && walk.probed.position(flag).is_some();
                if !region.names_compiler() || !region.may_have(compiler) || is_probed {
                    continue;
                }
                let variants = self.variants(&row, region, compiler);
                let bounds = region.values_of(&Subject::Fact(Fact::Tool(compiler)));
                let has_bounds = bounds.is_some_and(|bounds| bounds.lower.is_some() || bounds.upper.is_some());
                for release in &self.table.releases(compiler) {
                    if bounds.is_some_and(|bounds| !bounds.allows(&Value::Version(release.clone()))) {
                        continue;
                    }
                    if row.support(compiler, release, &variants) != Support::Rejected {
                        all_refuse = false;
                        continue;
                    }
                    let (release, variants) = (release.clone(), variants.clone());
                    let refusal = Refusal { flag, row, compiler, name, release, variants, table: self.table };
                    if builds.is_exact && has_bounds {
                        first_within_bounds = first_within_bounds.or(Some(refusal.clone()));
                    }
                    first = first.or(Some(refusal));
                }
            }
            if let Some(refusal) = if all_refuse { first } else { first_within_bounds } {
                return walk.findings.add(Lint::UnsupportedFlag, span, &refusal.message(), &refusal.help());
            }
        }
    }

    /// The languages or the processors that `region` may have. It is empty where the table cannot say.
    fn variants(&self, row: &Row, region: &Region, compiler: Tool) -> Vec<&'static str> {
        let values = |property| region.values_of(&Subject::Fact(Fact::Property(property)));
        let may_be = |property, value: Value| values(property).map_or(true, |values| values.allows(&value));
        // The GCCs that were measured are for Linux. Those for other systems have `-f` and `-m` flags of their own.
        let os = values(Property::TargetOs).and_then(|values| values.only());
        let is_other_system = !may_be(Property::Windows, false.into())
            || os.is_some_and(|os| os.as_text() != "linux" && family_of_os(os.as_text()).is_some());
        let mut variants = Vec::new();
        if compiler == Tool::Gcc && is_other_system && row.is_by_processor() {
            return variants;
        }
        if !row.is_by_processor() {
            return LANGUAGES[usize::from(self.program.goal == Goal::Build && self.program.is_cpp)..].to_vec();
        }
        for &(processor, names) in &PROCESSORS {
            if names.iter().any(|name| may_be(Property::TargetArch, Value::text(name)))
                && (compiler != Tool::ClangCl || processor == "x86" || values(Property::TargetArch).is_some())
            {
                variants.push(processor);
            }
        }
        variants
    }
}

/// A release that gets a flag and refuses it.
#[derive(Clone)]
struct Refusal<'a> {
    flag: &'a str,
    row: Row,
    compiler: Tool,
    name: &'a str,
    release: Version,
    variants: Vec<&'static str>,
    table: &'a Table,
}

impl Refusal<'_> {
    /// The major versions of `compiler` that take the flag.
    fn takers(&self, compiler: Tool) -> Vec<u64> {
        let mut majors = Vec::new();
        for release in &self.table.releases(compiler) {
            if self.row.support(compiler, release, &self.variants) == Support::Accepted {
                majors.push(release.parts()[0]);
            }
        }
        majors
    }

    fn message(&self) -> String {
        let (name, flag) = (self.name, abridge(self.flag));
        let place = match self.variants[..] {
            ["c++"] => " for C++".to_owned(),
            [only] if self.row.is_by_processor() => format!(" on {only}"),
            _ => String::new(),
        };
        match self.takers(self.compiler)[..] {
            [] => format!("{name} does not take `{flag}`{place}"),
            _ => format!("{name} {} does not take `{flag}`{place}", self.release.parts()[0]),
        }
    }

    fn help(&self) -> String {
        let (compiler, major) = (self.compiler, self.release.parts()[0]);
        let takers = self.takers(compiler);
        let Some(first) = takers.iter().find(|taker| **taker > major) else {
            let probe = format!("`supported('{}')`", abridge(self.flag));
            let releases = self.table.releases(compiler);
            let gone = releases.iter().find(|later| later.parts().first() > takers.last());
            let gone = gone.map_or(major, |release| release.parts()[0]);
            return match (takers.last(), COMPILERS.iter().find(|(other, _)| !self.takers(*other).is_empty())) {
                (Some(_), _) => format!("add `&& {compiler} < {gone}`, or write {probe}"),
                (None, Some((other, name))) => format!("{name} takes it: choose it with `{other}`, or write {probe}"),
                (None, None) => format!("remove it here, or write {probe}"),
            };
        };
        let mut help = format!("write `{compiler} >= {first}`");
        for &(name, draft) in &DRAFTS {
            let Some(other) = self.flag.strip_suffix(name).map(|start| format!("{start}{draft}")) else { continue };
            if self
                .table
                .exact(&other)
                .is_some_and(|row| row.support(compiler, &self.release, &self.variants) == Support::Accepted)
            {
                help += &format!(", or `{other}`, which {} {major} takes", self.name);
            }
        }
        help
    }
}
