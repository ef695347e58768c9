//! The values that outlive compilation: scalars and flat lists of them.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use crate::path::Path;
use crate::setting::Setting;
use crate::{Span, Version};

/// The type of a single value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    Bool,
    Int,
    /// An int, or nil: what `value_of` gives.
    MaybeInt,
    Float,
    /// A version, or nil.
    Version,
    Text,
    /// A string, or nil: an environment variable.
    MaybeText,
    Path,
    /// A flag or a setting of `cc_build!`.
    Setting,
}

impl Scalar {
    pub const fn one(self) -> Kind {
        Kind { scalar: self, is_list: false }
    }

    pub const fn list(self) -> Kind {
        Kind { scalar: self, is_list: true }
    }

    /// Whether its values can be, or hold, a compiler's flags.
    pub fn has_flags(self) -> bool {
        matches!(self, Scalar::Text | Scalar::Setting)
    }

    /// What users call this type.
    pub fn name(self) -> &'static str {
        match self {
            Scalar::Bool => "bool",
            Scalar::Int | Scalar::MaybeInt => "int",
            Scalar::Float => "float",
            Scalar::Version => "version",
            Scalar::Text | Scalar::MaybeText => "string",
            Scalar::Path => "path",
            Scalar::Setting => "setting",
        }
    }
}

/// The type of a [`Value`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Kind {
    pub scalar: Scalar,
    pub is_list: bool,
}

impl Kind {
    /// The type that a Rust value is passed as.
    pub fn of_input(name: &str) -> Option<Kind> {
        Some(match &*name.replace(" ", "") {
            "bool" => Scalar::Bool.one(),
            "int" => Scalar::Int.one(),
            "float" => Scalar::Float.one(),
            "version" => Scalar::Version.one(),
            "string" => Scalar::Text.one(),
            "path" => Scalar::Path.one(),
            "[string]" => Scalar::Text.list(),
            "[path]" => Scalar::Path.list(),
            _ => return None,
        })
    }
}

/// A value, cheap to clone.
#[derive(Clone)]
pub enum Value {
    Nil,
    Bool(bool),
    Int(i64),
    Float(f64),
    Version(Version),
    /// The span says where the string was written, so that a complaint about one flag in the result can point at it.
    Text(Arc<String>, Span),
    Path(Arc<Path>),
    /// With the place of its flag or its call.
    Setting(Arc<Setting>, Span),
    List(Arc<Vec<Value>>),
}

// Plans are type-checked, so each accessor meets only its own variant.
impl Value {
    pub fn text(text: &str) -> Value {
        Value::from(text.to_owned())
    }

    pub fn texts(texts: &[String]) -> Value {
        let mut items = Vec::new();
        for text in texts {
            items.push(Value::text(text));
        }
        Value::List(Arc::new(items))
    }

    pub fn as_bool(&self) -> bool {
        matches!(self, Value::Bool(true))
    }

    pub fn as_int(&self) -> i64 {
        self.as_maybe_int().expect("checked to be an int")
    }

    pub fn as_maybe_int(&self) -> Option<i64> {
        let Value::Int(number) = self else { return None };
        Some(*number)
    }

    pub fn as_float(&self) -> f64 {
        let Value::Float(number) = self else { unreachable!("checked to be a float") };
        *number
    }

    pub fn as_version(&self) -> Option<&Version> {
        let Value::Version(version) = self else { return None };
        Some(version)
    }

    pub fn as_maybe_text(&self) -> Option<&str> {
        let Value::Text(text, _) = self else { return None };
        Some(text)
    }

    pub fn as_text(&self) -> &str {
        self.as_maybe_text().expect("checked to be a string")
    }

    pub fn as_path(&self) -> &Path {
        let Value::Path(path) = self else { unreachable!("checked to be a path") };
        path
    }

    pub fn as_setting(&self) -> &Setting {
        let Value::Setting(setting, _) = self else { unreachable!("checked to be a setting") };
        setting
    }

    /// This string or setting, as written at `span`.
    pub fn placed(self, span: Span) -> Value {
        match self {
            Value::Text(text, _) => Value::Text(text, span),
            Value::Setting(setting, _) => Value::Setting(setting, span),
            other => other,
        }
    }

    /// Where this string or setting was written.
    pub fn span(&self) -> Span {
        match self {
            Value::Text(_, span) | Value::Setting(_, span) => *span,
            _ => Span::NOWHERE,
        }
    }

    /// The text of a string or of a flag.
    pub fn as_word(&self) -> Option<&str> {
        match self {
            Value::Setting(setting, _) => setting.as_flag(),
            other => other.as_maybe_text(),
        }
    }

    pub fn to_settings(&self) -> Vec<Setting> {
        let mut settings = Vec::new();
        for item in self.as_list() {
            settings.push(item.as_setting().clone());
        }
        settings
    }

    pub fn as_list(&self) -> &[Value] {
        let Value::List(items) = self else { unreachable!("checked to be a list") };
        items
    }

    pub fn to_texts(&self) -> Vec<String> {
        let mut texts = Vec::new();
        for item in self.as_list() {
            texts.push(item.as_text().to_owned());
        }
        texts
    }

    /// The order of two scalars of one type. Nil is below everything else.
    pub fn order(&self, other: &Value) -> Option<Ordering> {
        Some(match (self, other) {
            (Value::Nil, Value::Nil) => Ordering::Equal,
            (Value::Nil, _) => Ordering::Less,
            (_, Value::Nil) => Ordering::Greater,
            (Value::Bool(a), Value::Bool(b)) => a.cmp(b),
            (Value::Int(a), Value::Int(b)) => a.cmp(b),
            (Value::Float(a), Value::Float(b)) => a.partial_cmp(b)?,
            (Value::Version(a), Value::Version(b)) => a.cmp(b),
            (Value::Text(a, _), Value::Text(b, _)) => a.as_str().cmp(b),
            (Value::Path(a), Value::Path(b)) => a.as_str().cmp(b.as_str()),
            (Value::Setting(a, _), Value::Setting(b, _)) if a == b => Ordering::Equal,
            _ => return None,
        })
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::List(a), Value::List(b)) => a[..] == b[..],
            _ => self.order(other) == Some(Ordering::Equal),
        }
    }
}

/// As it would be written in an expression.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Nil => f.write_str("nil"),
            Value::Bool(value) => write!(f, "{value}"),
            Value::Int(number) => write!(f, "{number}"),
            Value::Float(number) => write!(f, "{number}f"),
            Value::Version(version) => write!(f, "{version}"),
            Value::Text(text, _) => f.write_str(&crate::text::quoted(text)),
            Value::Path(path) => write!(f, "path({})", Value::text(path.as_str())),
            Value::Setting(setting, _) => match setting.as_flag() {
                Some(flag) => f.write_str(&crate::text::quoted(flag)),
                None => f.write_str(&setting.lines().join(", ")),
            },
            Value::List(items) => {
                f.write_str("[")?;
                let mut separator = "";
                for item in items.iter() {
                    write!(f, "{separator}{item}")?;
                    separator = ", ";
                }
                f.write_str("]")
            }
        }
    }
}

macro_rules! conversions {
    ($($value:ident: $type:ty => $converted:expr,)*) => {$(
        impl From<$type> for Value {
            fn from($value: $type) -> Value {
                $converted
            }
        }
    )*};
}

conversions! {
    value: bool => Value::Bool(value),
    number: i64 => Value::Int(number),
    number: Option<i64> => number.map_or(Value::Nil, Value::Int),
    number: f64 => Value::Float(number),
    version: Option<Version> => version.map_or(Value::Nil, Value::Version),
    text: String => Value::Text(Arc::new(text), Span::NOWHERE),
    text: Option<String> => text.map_or(Value::Nil, Value::from),
    path: Path => Value::Path(Arc::new(path)),
    setting: Setting => Value::Setting(Arc::new(setting), Span::NOWHERE),
    settings: Vec<Setting> => {
        let mut items = Vec::new();
        for setting in settings {
            items.push(Value::from(setting));
        }
        Value::from(items)
    },
    items: Vec<Value> => Value::List(Arc::new(items)),
    texts: Vec<String> => Value::texts(&texts),
    numbers: Vec<i64> => {
        let mut items = Vec::new();
        for number in &numbers {
            items.push(Value::Int(*number));
        }
        Value::from(items)
    },
}
