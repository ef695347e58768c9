//! An [`Env`] as the interpreter sees it.

use cc_expr_core::facts::{Fact, Facts, Property, Query};
use cc_expr_core::setting::Setting;
use cc_expr_core::{ops, Scalar, Value};

use super::{Env, Origin};
use crate::Error;

/// A wrapper, so that the trait stays out of the public interface of `Env`.
pub struct Reader<'a>(pub &'a Env);

impl Reader<'_> {
    /// Whether the text of this `Env` says what `fact` is, and does not just leave it out.
    #[inline]
    pub fn settles(&self, fact: &Fact) -> bool {
        let Origin::Given(table) = &self.0 .0.origin else { return false };
        let has = |name: &str| !table.get(name).is_empty();
        has(&fact.to_string())
            || match fact {
                Fact::Tool(tool) if tool.is_linker() => !table.linkers().is_empty(),
                Fact::Tool(_) => !table.compilers().is_empty(),
                Fact::Property(Property::Unix | Property::Windows) => has("target.family") || has("target.os"),
                Fact::Property(Property::TargetFamily) => has("target.triple"),
                Fact::Property(property) => property.family().is_some() && !table.compilers().is_empty(),
                Fact::Variable(_) => false,
            }
    }

    /// Whether the text of this `Env` lists any answers to `query`.
    #[inline]
    pub fn answers(&self, query: Query) -> bool {
        matches!(&self.0 .0.origin, Origin::Given(table) if !table.answers(query).is_empty())
    }
}

// Inline, like the interpreter: most build scripts never need this compiled.
impl Facts for Reader<'_> {
    #[inline]
    fn read(&self, fact: &Fact) -> Result<Value, Error> {
        let env = self.0;
        Ok(match *fact {
            Fact::Tool(tool) => env.version(tool)?.cloned().into(),
            Fact::Variable(ref name) => env.var(name)?.into(),
            Fact::Property(property) if fact.kind().is_list => Value::texts(env.list(property)?),
            Fact::Property(property) => match fact.kind().scalar {
                Scalar::Bool => env.flag(property)?.into(),
                Scalar::Int => env.number(property)?.into(),
                Scalar::Version => Value::Version(env.rustc()?.clone()),
                Scalar::MaybeText => env.maybe_text(property)?.map(str::to_owned).into(),
                Scalar::Path => ops::Path::verbatim(env.path(property)?)?.into(),
                _ => Value::text(env.text(property)?),
            },
        })
    }

    #[inline]
    fn ask(&self, query: Query, argument: &Value, headers: &[String], earlier: &[Setting]) -> Result<Value, Error> {
        let env = super::private::after(self.0, earlier);
        Ok(match query {
            Query::Feature => env.feature(argument.as_text())?.into(),
            Query::Supports => env.supports(&argument.to_texts())?.into(),
            Query::Supported => env.supported(&argument.to_texts())?.into(),
            Query::FirstSupported => super::private::first_supported(&env, &argument.to_texts())?.into(),
            Query::LinkerSupports => env.linker_supports(&argument.to_texts())?.into(),
            Query::HasHeader => env.has_header(argument.as_text())?.into(),
            Query::Glob => env.glob(argument.as_text())?.into(),
            Query::ReadList => env.read_list(argument.as_text())?.into(),
            Query::Exists => env.exists(argument.as_text())?.into(),
            Query::Variable => env.var(argument.as_text())?.into(),
            Query::Compiles => env.compiles(argument.as_text())?.into(),
            #[cfg(feature = "configure")]
            _ => super::configure::ask(&env, query, argument, headers)?,
            #[cfg(not(feature = "configure"))]
            _ => unreachable!("without the feature, the checker refuses a configure check: {headers:?}"),
        })
    }

    #[inline]
    fn warn(&self, text: &str) {
        self.0.warn(text);
    }
}
