//! Reading facts and asking queries, through the methods of `Env`.

use cc_expr_lang::facts::{Fact, Query};
use cc_expr_lang::plan::Ask;
use cc_expr_lang::{Scalar, Sources, Value};
use proc_macro2::TokenStream;

use super::{name, Code, Quoter};

impl Quoter {
    pub(super) fn fact(&mut self, fact: &Fact) -> Code {
        self.uses_env = true;
        let (krate, private) = (&self.krate, self.private());
        let mut read = self.checked(&match fact {
            Fact::Tool(tool) => {
                let function = name(if tool.is_linker() { "linker_version" } else { "compiler_version" });
                let tool = name(&format!("{tool:?}"));
                hygienic!(#private::#function(env, #krate::Tool::#tool))
            }
            Fact::Property(property) => {
                let accessor = name(&property.row().name.replace('.', "_"));
                hygienic!(env.#accessor())
            }
            Fact::Variable(variable) => {
                let variable = variable.as_str();
                hygienic!(env.var(#variable))
            }
        });
        if self.is_traced {
            let fact = fact.to_string();
            read = hygienic!(trace.read(#fact, #read));
        }
        match (fact, fact.kind().scalar) {
            (Fact::Variable(_), _) => Code::Owned(read),
            (Fact::Property(_), Scalar::Version) => Code::Borrowed(hygienic!(#private::Some(#read))),
            (_, Scalar::Path) => Code::Owned(self.checked(&hygienic!(#private::ops::Path::verbatim(#read)))),
            _ => Code::Borrowed(read),
        }
    }

    pub(super) fn ask(&mut self, ask: &Ask, sources: &Sources) -> TokenStream {
        self.uses_env = true;
        let private = self.private();
        let env = match &ask.earlier {
            Some(earlier) => {
                let earlier = self.operand(earlier, sources);
                hygienic!((&#private::after(env, #earlier)))
            }
            None => hygienic!(env),
        };
        let argument = match ask.argument.known() {
            Some(list @ Value::List(flags)) if !flags.is_empty() => self.static_texts(list),
            _ => self.operand(&ask.argument, sources),
        };
        let headers = ask.headers.as_ref().map(|headers| self.operand(headers, sources));
        let row = ask.query.row();
        let call = |env: &TokenStream, argument: &TokenStream| {
            let call = match ask.query {
                Query::FirstSupported => hygienic!(#private::first_supported(#env, #argument)),
                Query::Variable => hygienic!(#env.var(#argument)),
                query if query.is_configure() => {
                    let function = name(match query {
                        Query::Sizes | Query::ValueOf => row.name,
                        _ if row.result.is_list => "found",
                        _ => "holds",
                    });
                    let variant = name(row.variant);
                    hygienic!(#private::configure::#function(#env, #private::Query::#variant, #argument, #headers))
                }
                _ => {
                    let method = name(row.name);
                    hygienic!(#env.#method(#argument))
                }
            };
            match ask.query.names_its_rule() {
                true => self.checked_at(&call, &sources.excerpt(ask.span)),
                false => self.checked(&call),
            }
        };
        // A configure check traces each of its names itself, with the reason for a no.
        if !self.is_traced || ask.query.is_configure() {
            return call(&env, &argument);
        }
        let (label, answer) = (row.name, call(&name("asked"), &name("argument")));
        hygienic!((match (#env, #argument) { (asked, argument) => trace.asked(#label, &argument, #answer) }))
    }
}
