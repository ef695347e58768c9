//! What one call gives on one platform, and the questions that this raises for a compiler.

use cc_expr_core::compiler_args::{read, Dialect, Role};
use cc_expr_detect::Language;
use cc_expr_lang::facts::{tool_row, Query};
use cc_expr_lang::Goal;

use super::asking::{Flag, Languages};
use super::explore::{Sighting, Thing};
use super::finding::Finding;
use super::judge::{Judge, Question};
use super::lints;
use super::platforms::Platform;
use crate::symbolic::{wording, Plan};

/// All that one call gives on one platform.
pub struct Trial<'a> {
    pub plan: &'a Plan<'a>,
    pub platform: Platform<'a>,
    pub sightings: Vec<Sighting>,
    /// The flags of the probes that its conditions depend on.
    pub probes: Vec<(String, Flag)>,
    has_cpp: bool,
}

impl<'a> Trial<'a> {
    pub fn new(plan: &'a Plan<'a>, platform: Platform<'a>, sightings: Vec<Sighting>) -> Self {
        let subjects =
            sightings.iter().flat_map(|sighting| &sighting.region.values).map(|values| wording::name(&values.subject));
        let probe = |name: String| match plan.probes.borrow().get(&name)? {
            (Query::Supports, flags) if !flags.is_empty() => Some((name, flags.clone())),
            _ => None,
        };
        let probes = std::collections::BTreeSet::from_iter(subjects.filter_map(probe)).into_iter().collect();
        let has_cpp = sightings.iter().any(|sighting| matches!(sighting.thing, Thing::Cpp));
        Trial { plan, platform, sightings, probes, has_cpp }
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

    pub fn lint(&self, sighting: &Sighting) -> Option<Finding> {
        lints::of_rule(self.plan.call, self.platform, sighting, &self.sightings)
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
    pub fn questions<'s>(&'s self, judge: &Judge) -> Vec<Question<'s>> {
        let given = self.sightings.iter().filter_map(|sighting| match &sighting.thing {
            Thing::Flag(flag, language) => Some((flag, *language)),
            Thing::ProbedFlag(flag) if !judge.is_in_table(flag) => Some((flag, None)),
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
