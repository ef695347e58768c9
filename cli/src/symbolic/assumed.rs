//! The facts that all builds of a class share. Whatever is not here can be anything.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use cc_expr_detect::Reader;
use cc_expr_detect::{Env, Overrides};
use cc_expr_lang::facts::{tool_row, Fact, Facts, Property, Query, Tool};
use cc_expr_lang::plan::Comparison;
use cc_expr_lang::{Error, Value};
use cc_expr_lint::region::{Region, Subject};

use crate::tools::Target;

#[derive(Clone, Default)]
pub enum Features {
    #[default]
    Any,
    /// These are on, and no others.
    Exactly(Vec<String>),
    /// Any that Cargo allows: each feature with all that it turns on.
    Declared(BTreeMap<String, BTreeSet<String>>),
}

#[derive(Clone, Default)]
pub struct Assumed<'a> {
    pub target: Option<&'a Target>,
    /// Its version is still open.
    pub compiler: Option<Tool>,
    pub features: Features,
    /// From `--env`.
    pub given: Option<Env>,
    /// Answers `glob`, `exists` and `package_dir`.
    pub files: Option<Env>,
    /// What `files` has answered, by query and argument. Every platform asks the same.
    pub answers: Rc<RefCell<Answers>>,
}

type Answers = BTreeMap<(u8, String), Result<Value, Error>>;

pub fn feature_subject(name: &str) -> Subject {
    Subject::Other(format!("feature({})", Value::text(name)).into())
}

impl Assumed<'_> {
    pub fn files_of(folder: Option<std::path::PathBuf>) -> Env {
        Overrides { package_dir: folder, ..Overrides::default() }.build(cc::Build::new())
    }

    /// All the builds that these facts allow.
    pub fn region(&self) -> Region {
        let Some(compiler) = self.compiler else { return Region::everything() };
        let parts = Region::everything().split(&Subject::Fact(Fact::Tool(compiler)), Comparison::NotEqual, &Value::Nil);
        parts.into_iter().find(|(_, is_present)| *is_present).map_or_else(Region::everything, |(region, _)| region)
    }

    pub fn fact(&self, fact: &Fact) -> Option<Value> {
        if let Some(given) = self.given.as_ref().map(Reader).filter(|given| given.settles(fact)) {
            return given.read(fact).ok();
        }
        match fact {
            Fact::Tool(tool) if tool.is_linker() => (!self.target?.may_link_with(*tool)).then_some(Value::Nil),
            Fact::Tool(tool) => (self.compiler? != *tool).then_some(Value::Nil),
            Fact::Property(Property::PackageDir) => Reader(self.files.as_ref()?).read(fact).ok(),
            Fact::Property(property) => match property.family() {
                Some(family) => Some((tool_row(self.compiler?).families[0] == family).into()),
                None if *property == Property::TargetFeatures => None,
                None => Some(Reader(&self.target?.env)).filter(|target| target.settles(fact))?.read(fact).ok(),
            },
            Fact::Variable(_) => None,
        }
    }

    pub fn has_target_feature(&self, name: &str) -> Option<bool> {
        self.target?.has_feature(name)
    }

    /// The answer to a query with a known argument, if all of `region` has the same.
    pub fn answer(&self, query: Query, argument: &Value, region: &Region) -> Option<Result<Value, Error>> {
        match (query, &self.features) {
            (Query::Glob | Query::Exists | Query::ReadList, _) => {
                let (files, key) = (Reader(self.files.as_ref()?), (query as u8, argument.as_text().to_owned()));
                Some(
                    self.answers
                        .borrow_mut()
                        .entry(key)
                        .or_insert_with(|| files.ask(query, argument, &[], &[]))
                        .clone(),
                )
            }
            (Query::Feature, Features::Exactly(on)) => {
                Some(Ok(on.iter().any(|name| name == argument.as_text()).into()))
            }
            (Query::Feature, Features::Declared(declared)) => {
                let is = |name: &str, state: bool| region.value_of(&feature_subject(name)) == Some(&state.into());
                let name = argument.as_text();
                // One that is not declared is probably misspelt, and its rules should still be checked.
                let is_off = declared.get(name)?.iter().any(|implied| is(implied, false));
                let is_on = declared.iter().any(|(other, implied)| implied.contains(name) && is(other, true));
                (is_on || is_off).then_some(Ok(is_on.into()))
            }
            _ => Some(Reader(self.given.as_ref()?))
                .filter(|given| given.answers(query))
                .map(|given| given.ask(query, argument, &[], &[])),
        }
    }
}
