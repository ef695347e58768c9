//! Reading facts and asking queries, through the methods of `Env`.

use cc_expr_lang::facts::{Fact, Query};
use cc_expr_lang::plan::Expr;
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
                code!(env.#method(#krate::Tool::#tool))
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

    pub(super) fn ask(&mut self, query: Query, argument: &Expr, sources: &Sources) -> TokenStream {
        self.uses_env = true;
        let argument = match argument.known() {
            Some(list @ Value::List(flags)) if !flags.is_empty() => self.static_texts(list),
            _ => self.operand(argument, sources),
        };
        let label = query.row().name;
        let method = name(if query == Query::FirstSupported { "first_supported_option" } else { label });
        if !self.is_traced {
            return self.checked(&code!(env.#method(#argument)));
        }
        let answer = self.checked(&code!(env.#method(argument)));
        code!((match #argument { argument => trace.asked(#label, &argument, #answer) }))
    }
}
