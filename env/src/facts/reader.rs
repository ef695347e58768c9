//! An [`Env`] as the interpreter sees it.

use cc_expr_lang::facts::{Fact, Facts, Query};
use cc_expr_lang::plan::interpret;
use cc_expr_lang::{ops, Goal, Program, Scalar, Value};

use super::Env;
use crate::Error;

/// A wrapper, so that the trait stays out of the public interface of `Env`.
pub struct Reader<'a>(pub &'a Env);

impl Reader<'_> {
    /// The flags or the settings that `program` chooses.
    #[inline]
    pub fn run(&self, program: &Program) -> Result<Vec<String>, Error> {
        if program.goal == Goal::Build {
            return self.0.settings(program.is_cpp, &|env| interpret(program, &Reader(env)));
        }
        interpret(program, self)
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
    fn ask(&self, query: Query, argument: &Value, earlier: &[String]) -> Result<Value, Error> {
        let env = self.0.after(earlier);
        Ok(match query {
            Query::Feature => env.feature(argument.as_text())?.into(),
            Query::Supports => env.supports(&argument.to_texts())?.into(),
            Query::Supported => env.supported(&argument.to_texts())?.into(),
            Query::FirstSupported => env.first_supported_option(&argument.to_texts())?.into(),
            Query::LinkerSupports => env.linker_supports(&argument.to_texts())?.into(),
            Query::HasHeader => env.has_header(argument.as_text())?.into(),
            Query::Glob => env.glob(argument.as_text())?.into(),
            Query::Exists => env.exists(argument.as_text())?.into(),
            Query::Variable => env.var(argument.as_text())?.into(),
            Query::Compiles => env.compiles(argument.as_text())?.into(),
        })
    }

    #[inline]
    fn warn(&self, text: &str) {
        self.0.warn(text);
    }
}
