//! What one call gives on one platform, and the questions that this raises for a compiler.

use cc_expr_core::compiler_args::{read, Dialect, Role};
use cc_expr_detect::Language;
use cc_expr_lang::facts::{tool_row, Query};
use cc_expr_lang::Goal;
use cc_expr_lint::region::{Region, Subject};

use super::explore::{Item, Occurrence};
use super::lints;
use super::platforms::Platform;
use super::probe::{Flag, Languages};
use super::support::{FlagSupport, Question};
use crate::report::finding::Finding;
use crate::report::Report;
use crate::symbolic::{wording, Plan};

/// All that one call gives on one platform.
pub struct Evaluation<'a> {
    pub plan: &'a Plan<'a>,
    pub platform: Platform<'a>,
    pub occurrences: Vec<Occurrence>,
    /// The flags of the probes that its conditions depend on.
    pub probes: Vec<(Subject, Flag)>,
    has_cpp: bool,
}

impl<'a> Evaluation<'a> {
    pub fn new(plan: &'a Plan<'a>, platform: Platform<'a>, occurrences: Vec<Occurrence>) -> Self {
        let mut probes = Vec::<(Subject, Flag)>::new();
        for values in occurrences.iter().flat_map(|occurrence| &occurrence.region.values) {
            let Some((Query::Supports, flags)) = plan.probe(&values.subject) else { continue };
            let flags = flags.iter().map(|flag| Some(flag.known()?.as_text().to_owned())).collect::<Option<Flag>>();
            let is_new = !probes.iter().any(|(known, _)| *known == values.subject);
            probes
                .extend(flags.filter(|flags| is_new && !flags.is_empty()).map(|flags| (values.subject.clone(), flags)));
        }
        let has_cpp = occurrences.iter().any(|occurrence| matches!(occurrence.item, Item::Cpp));
        Evaluation { plan, platform, occurrences, probes, has_cpp }
    }

    /// A `Build` that cannot be seen into, and one that flags are handed to, may be of either language.
    pub fn languages(&self) -> Languages {
        let call = self.plan.call;
        match call.program.goal {
            Goal::Build if call.program.is_cpp => Languages::Cpp,
            Goal::Build if !self.has_cpp && !call.has_toolchain => Languages::C,
            _ => Languages::Either,
        }
    }

    /// Whether a compile with only this flag could show anything.
    pub fn can_be_asked(&self, flag: &Flag) -> bool {
        let arguments = read(
            &Vec::from_iter(flag.iter().map(Into::into)),
            Dialect::of(tool_row(self.platform.compiler).families[0]),
        );
        let names_file = |argument: &cc_expr_core::compiler_args::Argument| {
            argument.operand == cc_expr_core::compiler_args::Operand::Read && argument.role != Role::Input
        };
        !arguments.iter().any(|argument| {
            argument.is_for_link()
                || names_file(argument)
                || matches!(argument.role, Role::Tool | Role::Stage | Role::Output)
        })
    }

    /// Adds a finding that holds for the builds of `region` on this platform.
    pub fn report(&self, finding: Finding, region: &Region, report: &mut Report) {
        let Platform { target, compiler } = self.platform;
        let finding = report.entry(finding);
        finding.add_build(&compiler.to_string(), &target.triple);
        let conditions = region.values.iter().map(|values| wording::condition(values));
        // That the compiler is there goes without saying.
        let when = Vec::from_iter(conditions.filter(|label| !label.is_empty() && *label != compiler.to_string()));
        if finding.when.as_ref().is_none_or(|known| when.len() < known.len()) {
            finding.when = Some(when);
        }
    }

    pub fn lint(&self, occurrence: &Occurrence) -> Option<Finding> {
        lints::of_rule(self.plan, self.platform, occurrence, &self.occurrences)
    }

    /// For a flag of files in `language`. `None` for a language that no compiler is asked in.
    pub fn languages_for(&self, flag: &Flag, language: Option<Language>) -> Option<Languages> {
        match language {
            Some(Language::Cpp) => Some(Languages::Cpp),
            Some(Language::ObjectiveC | Language::ObjectiveCpp | Language::Cuda) => None,
            _ => (!flag[0].starts_with("-fobjc") && !flag[0].starts_with("-fno-objc")).then(|| self.languages()),
        }
    }

    /// A flag that is only probed is asked about only if the table has seen no compiler take it.
    pub fn questions<'s>(&'s self, compilers: &FlagSupport) -> Vec<Question<'s>> {
        let given = self.occurrences.iter().filter_map(|occurrence| match &occurrence.item {
            Item::Flag(flag, language) => Some((flag, *language)),
            Item::ProbedFlag(flag) if !compilers.is_in_table(flag) => Some((flag, None)),
            _ => None,
        });
        let flags =
            given.chain(self.probes.iter().map(|(_, flag)| (flag, None))).filter(|(flag, _)| self.can_be_asked(flag));
        let question = |(flag, language)| {
            Some(Question { platform: self.platform, languages: self.languages_for(flag, language)?, flag })
        };
        flags.filter_map(question).collect()
    }
}
