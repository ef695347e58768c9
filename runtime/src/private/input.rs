//! Rust values as the types of the language. Each function has the name of its type, and its bound is what rustc
//! shows a user who passes the wrong thing.

use std::path::Path;

use cc_expr_core::{ops, semver};

use crate::{Error, Version};

macro_rules! convertible {
    ($trait:ident -> $target:ty { $($($type:ty),* => |$value:ident| $converted:expr;)* }) => {
        pub trait $trait {
            fn convert(&self) -> $target;
        }

        impl<T: $trait> $trait for &T {
            fn convert(&self) -> $target {
                T::convert(self)
            }
        }

        $($(impl $trait for $type {
            #[inline]
            fn convert(&self) -> $target {
                let $value = self;
                $converted
            }
        })*)*
    };
}

convertible!(Integer -> Option<i64> {
    i64 => |number| Some(*number);
    i8, i16, i32, u8, u16, u32 => |number| Some(i64::from(*number));
    i128, isize, u64, u128, usize => |number| i64::try_from(*number).ok();
});
convertible!(Float -> f64 {
    f64 => |number| *number;
    // By way of its text, so that 0.1 stays 0.1.
    f32 => |number| number.to_string().parse().unwrap_or(f64::NAN);
});
convertible!(IntoVersion -> Option<Version> {
    Version => |version| Some(version.clone());
    semver::Version => |version| Some(version.into());
});

impl<T: IntoVersion> IntoVersion for Option<T> {
    fn convert(&self) -> Option<Version> {
        self.as_ref()?.convert()
    }
}

pub fn bool(value: &bool) -> Result<bool, Error> {
    Ok(*value)
}

pub fn int(value: &impl Integer) -> Result<i64, Error> {
    value.convert().ok_or_else(ops::overflow)
}

pub fn float(value: &impl Float) -> Result<f64, Error> {
    ops::finite(value.convert())
}

pub fn version(value: &impl IntoVersion) -> Result<Option<Version>, Error> {
    Ok(value.convert())
}

pub fn string(value: &(impl AsRef<str> + ?Sized)) -> Result<String, Error> {
    ops::concat(&ops::Budget::default(), &[value.as_ref()])
}

pub fn path(value: &(impl AsRef<Path> + ?Sized)) -> Result<ops::Path, Error> {
    ops::Path::verbatim(value.as_ref())
}

pub fn strings(values: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Vec<String>, Error> {
    list(values.into_iter().map(|value| string(&value)))
}

pub fn paths(values: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<ops::Path>, Error> {
    list(values.into_iter().map(|value| path(&value)))
}

/// Holds to the limits, so that an endless iterator is an error.
fn list<T: ops::Item>(items: impl Iterator<Item = Result<T, Error>>) -> Result<Vec<T>, Error> {
    let (budget, mut list) = (ops::Budget::default(), Vec::new());
    for item in items {
        ops::push(&budget, &mut list, item?)?;
    }
    Ok(list)
}
