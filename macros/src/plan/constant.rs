//! Known values, and the Rust types of a plan.

use std::sync::Arc;

use cc_expr_lang::setting::Setting;
use cc_expr_lang::{Kind, Scalar, Value, Version};
use proc_macro2::{Ident, Literal, Span, TokenStream};

use super::{Code, Quoter};

/// A constant with more bytes than this is written once, however often it is used.
const MAX_REPEATED: usize = 200;

fn is_large(value: &Value) -> bool {
    match value {
        Value::Text(text, _) => text.len() > MAX_REPEATED,
        Value::Setting(setting, _) => setting.bytes() > MAX_REPEATED,
        Value::List(items) => {
            let bytes = |item: &Value| {
                8 + if let Value::Setting(setting, _) = item {
                    setting.bytes()
                } else {
                    item.as_maybe_text().map_or(0, str::len)
                }
            };
            items.len() > MAX_REPEATED / 8 || items.iter().map(bytes).sum::<usize>() > MAX_REPEATED
        }
        _ => false,
    }
}

/// The strings of a list, as a `&'static [&'static str]`.
pub fn text_slice(items: &[Value]) -> TokenStream {
    let mut texts = TokenStream::new();
    for (index, item) in items.iter().enumerate() {
        let text = item.as_text();
        texts.extend(if index == 0 { code!(#text) } else { code!(, #text) });
    }
    code!(&[#texts])
}

pub fn version_parts(version: &Version) -> TokenStream {
    let parts = version.parts().iter().map(|part| Literal::u64_unsuffixed(*part));
    code!(&[#(#parts),*])
}

impl Quoter<'_> {
    pub fn rust_type(&self, kind: Kind) -> TokenStream {
        let private = &self.private;
        let item = match kind.scalar {
            Scalar::Bool => code!(::core::primitive::bool),
            Scalar::Int => code!(::core::primitive::i64),
            Scalar::Float => code!(::core::primitive::f64),
            Scalar::Version => {
                let krate = self.krate;
                code!(#private::Option<#krate::Version>)
            }
            Scalar::Text => code!(#private::String),
            Scalar::Setting => code!(#private::Setting),
            Scalar::MaybeText => code!(#private::Option<#private::String>),
            Scalar::Path => code!(#private::ops::Path),
        };
        if kind.is_list {
            code!(#private::Vec<#item>)
        } else {
            item
        }
    }

    /// A known list of strings, as a static slice.
    pub fn static_texts(&mut self, list: &Value) -> TokenStream {
        self.shared(list, &mut |_| text_slice(list.as_list()))
    }

    /// A known list of settings, as a static slice.
    pub fn static_settings(&mut self, list: &Value) -> TokenStream {
        self.shared(list, &mut |quoter| {
            let mut settings = TokenStream::new();
            for item in list.as_list() {
                let written = quoter.written(item.as_setting());
                settings.extend(code!(#written,));
            }
            code!(&[#settings])
        })
    }

    fn written(&self, setting: &Setting) -> TokenStream {
        let (private, verb, place) = (&self.private, super::name(setting.verb.row().variant), &setting.place);
        let [subjects, values] =
            [&setting.subjects, &setting.values].map(|texts| text_slice(Value::texts(texts).as_list()));
        code!(#private::Written(#private::Verb::#verb, #subjects, #values, #place))
    }

    fn shared(&mut self, value: &Value, write: &mut dyn FnMut(&mut Self) -> TokenStream) -> TokenStream {
        let address = match value {
            Value::Text(text, _) if is_large(value) => Arc::as_ptr(text) as usize,
            Value::Setting(setting, _) if is_large(value) => Arc::as_ptr(setting) as usize,
            Value::List(items) if is_large(value) => Arc::as_ptr(items) as usize,
            _ => return write(self),
        };
        let address = address.to_string();
        let is_new = self.shared.insert(&address);
        let name = Ident::new(&format!("constant{}", self.shared.add(&address)), Span::mixed_site());
        if is_new {
            let value = write(self);
            self.preamble.extend(code!(let #name = #value;));
        }
        code!(#name)
    }

    pub fn known(&mut self, value: &Value, kind: Kind) -> Code {
        let (krate, private) = (self.krate, self.private.clone());
        Code::Borrowed(match value {
            Value::Nil => {
                let item =
                    if kind.scalar == Scalar::Version { code!(#krate::Version) } else { code!(::core::primitive::str) };
                code!(#private::None::<&#item>)
            }
            Value::Bool(value) => code!(#value),
            Value::Int(number) if *number < 0 => code!((#number)),
            Value::Int(number) => code!(#number),
            Value::Float(number) => code!((#number)),
            Value::Version(version) => {
                let parts = version_parts(version);
                code!(#private::Some(&#krate::Version::new(#parts)))
            }
            Value::Text(text, _) => {
                let text = self.shared(value, &mut |_| quote::ToTokens::to_token_stream(text.as_str()));
                if kind.scalar == Scalar::Text {
                    text
                } else {
                    code!(#private::Some(#text))
                }
            }
            Value::Path(path) => {
                let lock = path.locked_parts().map_or(code!(#private::None), |parts| code!(#private::Some(#parts)));
                let text = path.as_str();
                return Code::Owned(code!(#private::ops::Path::constant(#text, #lock)));
            }
            Value::Setting(setting, _) => {
                let written = self.shared(value, &mut |quoter| quoter.written(setting));
                return Code::Owned(code!(#written.to_setting()));
            }
            Value::List(_) if kind.scalar == Scalar::Setting => {
                let written = self.static_settings(value);
                return Code::Owned(code!(#private::settings(#written)));
            }
            Value::List(items) if kind.scalar == Scalar::Text || items.is_empty() => {
                let (list, texts) = (self.rust_type(kind), self.static_texts(value));
                return Code::Owned(if items.is_empty() {
                    code!(<#list>::new())
                } else {
                    code!(#private::strings(#texts))
                });
            }
            Value::List(items) => {
                let list = self.shared(value, &mut |quoter| {
                    let mut parts = TokenStream::new();
                    for item in items.iter() {
                        let item = quoter.known(item, kind.scalar.one()).owned(kind.scalar.one());
                        parts.extend(code!(#item,));
                    }
                    code!([#parts])
                });
                code!((&#list[..]))
            }
        })
    }
}
