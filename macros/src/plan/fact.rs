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
                let tool = name(&format!("{tool:?}"));
                code!(env.version(#krate::Tool::#tool))
            }
            Fact::Setting(setting) => {
                let accessor = name(&setting.row().name.replace('.', "_"));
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
            (Fact::Setting(_), Scalar::Version) => Code::Borrowed(code!(#private::Some(#read))),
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
        let (method, private) = (name(label), &self.private);
        let answer = if self.is_traced {
            let answer = self.checked(&code!(env.#method(argument)));
            code!((match #argument { argument => trace.asked(#label, &argument, #answer) }))
        } else {
            self.checked(&code!(env.#method(#argument)))
        };
        if query == Query::FirstSupported {
            return code!(#private::listed(#answer));
        }
        answer
    }
}
