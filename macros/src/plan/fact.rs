//! Reading facts and asking queries, through the methods of `Env`.

use cc_expr_lang::facts::{Fact, Query};
use cc_expr_lang::plan::Ask;
use cc_expr_lang::{Scalar, Sources, Value};

use super::{Code, Quoter};

impl Quoter {
    pub(super) fn fact(&mut self, fact: &Fact) -> Code {
        self.uses_env = true;
        let mut read = self.checked(&match fact {
            Fact::Tool(tool) => {
                let method = if tool.is_linker() { "linker_version" } else { "compiler_version" };
                let tool = format!("{tool:?}");
                format!("PRIVATE::{method}(env, CRATE::Tool::{tool})")
            }
            Fact::Property(property) => {
                let accessor = property.row().name.replace('.', "_");
                format!("env.{accessor}()")
            }
            Fact::Variable(variable) => {
                let variable = variable.as_str();
                format!("env.var({variable:?})")
            }
        });
        if self.is_traced {
            let fact = fact.to_string();
            read = format!("trace.read({fact:?}, {read})");
        }
        match (fact, fact.kind().scalar) {
            (Fact::Variable(_), _) => Code::Owned(read),
            (Fact::Property(_), Scalar::Version) => Code::Borrowed(format!("PRIVATE::Some({read})")),
            (_, Scalar::Path) => Code::Owned(self.checked(&format!("PRIVATE::ops::Path::verbatim({read})"))),
            _ => Code::Borrowed(read),
        }
    }

    pub(super) fn ask(&mut self, ask: &Ask, sources: &Sources) -> String {
        self.uses_env = true;
        let env = match &ask.earlier {
            Some(earlier) => {
                let earlier = self.operand(earlier, sources);
                format!("(&PRIVATE::after(env, {earlier}))")
            }
            None => "env".to_owned(),
        };
        let argument = match ask.argument.known() {
            Some(list @ Value::List(flags)) if !flags.is_empty() => self.static_texts(list),
            _ => self.operand(&ask.argument, sources),
        };
        let headers = ask.headers.as_ref().map(|headers| self.operand(headers, sources)).unwrap_or_default();
        let label = ask.query.row().name;
        let call = |env: String, argument: String| match ask.query {
            Query::FirstSupported => format!("PRIVATE::first_supported({env}, {argument})"),
            query if query.is_configure() => {
                let (row, variant) = (query.row(), query.row().variant);
                let function = match query {
                    Query::Sizes | Query::ValueOf => row.name,
                    _ if row.result.is_list => "found",
                    _ => "holds",
                };
                format!("PRIVATE::configure::{function}({env}, PRIVATE::Query::{variant}, {argument}, {headers})")
            }
            query => {
                let method = if query == Query::Variable { "var" } else { label };
                format!("{env}.{method}({argument})")
            }
        };
        let checked = |call: String| match ask.query.names_its_rule() {
            true => self.checked_at(&call, &sources.excerpt(ask.span)),
            false => self.checked(&call),
        };
        // A configure check traces each of its names itself, with the reason for a no.
        if !self.is_traced || ask.query.is_configure() {
            return checked(call(env, argument));
        }
        let answer = checked(call("asked".to_owned(), "argument".to_owned()));
        format!("(match ({env}, {argument}) {{ (asked, argument) => trace.asked({label:?}, &argument, {answer}) }})")
    }
}
