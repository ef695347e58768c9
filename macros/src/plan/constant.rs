//! Known values, and the Rust types of a plan.

use std::sync::Arc;

use cc_expr_lang::setting::Setting;
use cc_expr_lang::{Kind, Scalar, Value, Version};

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
pub fn text_slice(items: &[Value]) -> String {
    let mut texts = String::new();
    for item in items {
        texts += &format!("{}{:?}", if texts.is_empty() { "" } else { ", " }, item.as_text());
    }
    format!("&[{texts}]")
}

pub fn version_parts(version: &Version) -> String {
    format!("&{:?}", version.parts())
}

impl Quoter {
    pub fn rust_type(&self, kind: Kind) -> String {
        let item = match kind.scalar {
            Scalar::Bool => "::core::primitive::bool".to_owned(),
            Scalar::Int => "::core::primitive::i64".to_owned(),
            Scalar::MaybeInt => "PRIVATE::Option<::core::primitive::i64>".to_owned(),
            Scalar::Float => "::core::primitive::f64".to_owned(),
            Scalar::Version => "PRIVATE::Option<CRATE::Version>".to_owned(),
            Scalar::Text => "PRIVATE::String".to_owned(),
            Scalar::Setting => "PRIVATE::Setting".to_owned(),
            Scalar::MaybeText => "PRIVATE::Option<PRIVATE::String>".to_owned(),
            Scalar::Path => "PRIVATE::ops::Path".to_owned(),
        };
        if kind.is_list {
            format!("PRIVATE::Vec<{item}>")
        } else {
            item
        }
    }

    /// A known list of strings, as a static slice.
    pub fn static_texts(&mut self, list: &Value) -> String {
        self.shared(list, &mut |_| text_slice(list.as_list()))
    }

    /// A known list of settings, as a static slice.
    pub fn static_settings(&mut self, list: &Value) -> String {
        self.shared(list, &mut |quoter| {
            let mut settings = String::new();
            for item in list.as_list() {
                let written = quoter.written(item.as_setting());
                settings.push_str(&format!("{written},"));
            }
            format!("&[{settings}]")
        })
    }

    fn written(&self, setting: &Setting) -> String {
        let (verb, place) = (setting.verb.row().variant, &setting.place);
        let [subjects, values] =
            [&setting.subjects, &setting.values].map(|texts| text_slice(Value::texts(texts).as_list()));
        format!("PRIVATE::Written(PRIVATE::Verb::{verb}, {subjects}, {values}, {place:?})")
    }

    fn shared(&mut self, value: &Value, write: &mut dyn FnMut(&mut Self) -> String) -> String {
        let address = match value {
            Value::Text(text, _) if is_large(value) => Arc::as_ptr(text) as usize,
            Value::Setting(setting, _) if is_large(value) => Arc::as_ptr(setting) as usize,
            Value::List(items) if is_large(value) => Arc::as_ptr(items) as usize,
            _ => return write(self),
        };
        let address = address.to_string();
        let is_new = self.shared.insert(&address);
        let name = format!("constant{}", self.shared.add(&address));
        if is_new {
            let value = write(self);
            self.preamble.push_str(&format!("let {name} = {value};"));
        }
        name
    }

    pub fn known(&mut self, value: &Value, kind: Kind) -> Code {
        Code::Borrowed(match value {
            Value::Nil if kind.scalar == Scalar::MaybeInt => "PRIVATE::None::<::core::primitive::i64>".to_owned(),
            Value::Int(number) if kind.scalar == Scalar::MaybeInt => format!("PRIVATE::Some({number}i64)"),
            Value::Nil => {
                let item = if kind.scalar == Scalar::Version {
                    "CRATE::Version".to_owned()
                } else {
                    "::core::primitive::str".to_owned()
                };
                format!("PRIVATE::None::<&{item}>")
            }
            Value::Bool(value) => value.to_string(),
            Value::Int(number) => format!("({number}i64)"),
            Value::Float(number) => format!("({number:?}f64)"),
            Value::Version(version) => {
                let parts = version_parts(version);
                format!("PRIVATE::Some(&CRATE::Version::new({parts}))")
            }
            Value::Text(text, _) => {
                let text = self.shared(value, &mut |_| format!("{text:?}"));
                if kind.scalar == Scalar::Text {
                    text
                } else {
                    format!("PRIVATE::Some({text})")
                }
            }
            Value::Path(path) => {
                let lock =
                    path.locked_parts().map_or("PRIVATE::None".to_owned(), |parts| format!("PRIVATE::Some({parts})"));
                let text = path.as_str();
                return Code::Owned(format!("PRIVATE::ops::Path::constant({text:?}, {lock})"));
            }
            Value::Setting(setting, _) => {
                let written = self.shared(value, &mut |quoter| quoter.written(setting));
                return Code::Owned(format!("{written}.to_setting()"));
            }
            Value::List(_) if kind.scalar == Scalar::Setting => {
                let written = self.static_settings(value);
                return Code::Owned(format!("PRIVATE::settings({written})"));
            }
            Value::List(items) if kind.scalar == Scalar::Text || items.is_empty() => {
                let (list, texts) = (self.rust_type(kind), self.static_texts(value));
                return Code::Owned(if items.is_empty() {
                    format!("<{list}>::new()")
                } else {
                    format!("PRIVATE::strings({texts})")
                });
            }
            Value::List(items) => {
                let list = self.shared(value, &mut |quoter| {
                    let mut parts = String::new();
                    for item in items.iter() {
                        let item = quoter.known(item, kind.scalar.one()).owned(kind.scalar.one());
                        parts.push_str(&format!("{item},"));
                    }
                    format!("[{parts}]")
                });
                format!("(&{list}[..])")
            }
        })
    }
}
