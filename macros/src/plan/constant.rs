//! Known values, and the Rust types of a plan.

use std::sync::Arc;

use cc_expr_lang::setting::Setting;
use cc_expr_lang::{Excerpt, Kind, Scalar, Value, Version};
use proc_macro2::{Literal, TokenStream};

use super::{name, Code, Quoter};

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
    let texts = items.iter().map(Value::as_text);
    hygienic!(&[#(#texts),*])
}

pub fn excerpt(Excerpt { location, lines }: &Excerpt) -> TokenStream {
    hygienic!([#location, #lines])
}

pub fn version_parts(version: &Version) -> TokenStream {
    let parts = version.parts().iter().map(|part| Literal::u64_unsuffixed(*part));
    hygienic!(&[#(#parts),*])
}

impl Quoter {
    pub fn rust_type(&self, kind: Kind) -> TokenStream {
        let (krate, private) = (&self.krate, self.private());
        let item = match kind.scalar {
            Scalar::Bool => hygienic!(::core::primitive::bool),
            Scalar::Int => hygienic!(::core::primitive::i64),
            Scalar::MaybeInt => hygienic!(#private::Option<::core::primitive::i64>),
            Scalar::Float => hygienic!(::core::primitive::f64),
            Scalar::Version => hygienic!(#private::Option<#krate::Version>),
            Scalar::Text => hygienic!(#private::String),
            Scalar::Setting => hygienic!(#private::Setting),
            Scalar::MaybeText => hygienic!(#private::Option<#private::String>),
            Scalar::Path => hygienic!(#private::ops::Path),
        };
        if kind.is_list {
            return hygienic!(#private::Vec<#item>);
        }
        item
    }

    /// A known list of strings, as a static slice.
    pub fn static_texts(&mut self, list: &Value) -> TokenStream {
        self.shared(list, &mut |_| text_slice(list.as_list()))
    }

    /// A known list of settings, as a static slice.
    pub fn static_settings(&mut self, list: &Value) -> TokenStream {
        self.shared(list, &mut |quoter| {
            let settings = list.as_list().iter().map(|item| quoter.written(item.as_setting()));
            hygienic!(&[#(#settings),*])
        })
    }

    fn written(&self, setting: &Setting) -> TokenStream {
        let (private, verb, place) = (self.private(), name(setting.verb.row().variant), excerpt(&setting.place));
        let [subjects, values] =
            [&setting.subjects, &setting.values].map(|texts| text_slice(Value::texts(texts).as_list()));
        hygienic!(#private::Written(#private::Verb::#verb, #subjects, #values, #place))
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
        let constant = name(&format!("constant{}", self.shared.add(&address)));
        if is_new {
            let value = write(self);
            self.preamble.extend(hygienic!(let #constant = #value;));
        }
        constant
    }

    pub fn known(&mut self, value: &Value, kind: Kind) -> Code {
        let (krate, private) = (self.krate.clone(), self.private());
        Code::Borrowed(match (value, kind.scalar) {
            (Value::Nil, Scalar::MaybeInt) => hygienic!(#private::None::<::core::primitive::i64>),
            (Value::Nil, Scalar::Version) => hygienic!(#private::None::<&#krate::Version>),
            (Value::Nil, _) => hygienic!(#private::None::<&::core::primitive::str>),
            (Value::Bool(value), _) => hygienic!(#value),
            (Value::Int(number), Scalar::MaybeInt) => hygienic!(#private::Some(#number)),
            (Value::Int(number), _) => hygienic!((#number)),
            (Value::Float(number), _) => hygienic!((#number)),
            (Value::Version(version), _) => {
                let parts = version_parts(version);
                hygienic!(#private::Some(&#krate::Version::new(#parts)))
            }
            (Value::Text(..), scalar) => {
                let text = value.as_text();
                let text = self.shared(value, &mut |_| hygienic!(#text));
                if scalar == Scalar::Text {
                    text
                } else {
                    hygienic!(#private::Some(#text))
                }
            }
            (Value::Path(path), _) => {
                let lock = match path.locked_parts() {
                    Some(parts) => hygienic!(#private::Some(#parts)),
                    None => hygienic!(#private::None),
                };
                let text = path.as_str();
                return Code::Owned(hygienic!(#private::ops::Path::constant(#text, #lock)));
            }
            (Value::Setting(setting, _), _) => {
                let written = self.shared(value, &mut |quoter| quoter.written(setting));
                return Code::Owned(hygienic!(#written.to_setting()));
            }
            (Value::List(_), Scalar::Setting) => {
                let written = self.static_settings(value);
                return Code::Owned(hygienic!(#private::settings(#written)));
            }
            (Value::List(items), _) if items.is_empty() => {
                let list = self.rust_type(kind);
                return Code::Owned(hygienic!(<#list>::new()));
            }
            (Value::List(_), Scalar::Text) => {
                let texts = self.static_texts(value);
                return Code::Owned(hygienic!(#private::strings(#texts)));
            }
            (Value::List(items), scalar) => {
                let list = self.shared(value, &mut |quoter| {
                    let items = items.iter().map(|item| quoter.known(item, scalar.one()).owned(scalar.one()));
                    hygienic!([#(#items),*])
                });
                hygienic!((&#list[..]))
            }
        })
    }
}
