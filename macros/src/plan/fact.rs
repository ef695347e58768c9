//! Reading facts and asking queries, through the methods of `Env`.

use cc_expr_lang::facts::{Fact, Query};
use cc_expr_lang::plan::Ask;
use cc_expr_lang::{Scalar, Sources, Value};
use proc_macro2::TokenStream;

use super::{name, Code, Quoter};

impl Quoter<'_> {
    pub(super) fn fact(&mut self, fact: &Fact) -> Code {
        self.uses_env = true;
        let (krate, private) = (self.krate, &self.private);
        let mut read = self.checked(&match fact {
            Fact::Tool(tool) => {
                let method = name(if tool.is_linker() { "linker_version" } else { "compiler_version" });
                let tool = name(&format!("{tool:?}"));
                code!(#private::#method(env, #krate::Tool::#tool))
            }
            Fact::Property(property) => {
                let accessor = name(&property.row().name.replace('.', "_"));
                code!(env.#accessor())
            }
            Fact::Variable(variable) => {
                let variable = variable.as_str();
                code!(env.var(#variable))
            }
        });
        if self.is_traced {
            let fact = fact.to_string();
            read = code!(trace.read(#fact, #read));
        }
        match (fact, fact.kind().scalar) {
            (Fact::Variable(_), _) => Code::Owned(read),
            (Fact::Property(_), Scalar::Version) => Code::Borrowed(code!(#private::Some(#read))),
            (_, Scalar::Path) => Code::Owned(self.checked(&code!(#private::ops::Path::verbatim(#read)))),
            _ => Code::Borrowed(read),
        }
    }

    pub(super) fn ask(&mut self, ask: &Ask, sources: &Sources) -> TokenStream {
        self.uses_env = true;
        let private = self.private.clone();
        let env = match &ask.earlier {
            Some(earlier) => {
                let earlier = self.operand(earlier, sources);
                code!((&#private::after(env, #earlier)))
            }
            None => code!(env),
        };
        let argument = match ask.argument.known() {
            Some(list @ Value::List(flags)) if !flags.is_empty() => self.static_texts(list),
            _ => self.operand(&ask.argument, sources),
        };
        let label = ask.query.row().name;
        let call = |env: TokenStream, argument: TokenStream| match ask.query {
            Query::FirstSupported => code!(#private::first_supported(#env, #argument)),
            query => {
                let method = name(if query == Query::Variable { "var" } else { label });
                code!(#env.#method(#argument))
            }
        };
        let checked = |call: TokenStream| match ask.query.names_its_rule() {
            true => self.checked_at(&call, &sources.excerpt(ask.span)),
            false => self.checked(&call),
        };
        if !self.is_traced {
            return checked(call(env, argument));
        }
        let answer = checked(call(code!(asked), code!(argument)));
        code!((match (#env, #argument) { (asked, argument) => trace.asked(#label, &argument, #answer) }))
    }
}
