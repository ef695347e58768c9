//! Arithmetic, and conversions to numbers and versions. No result wraps, and no float is infinite or NaN.

use super::{no_value, Budget};
use crate::{abridge, Error, Version};

pub fn add(a: i64, b: i64) -> Result<i64, Error> {
    a.checked_add(b).ok_or_else(overflow)
}

pub fn subtract(a: i64, b: i64) -> Result<i64, Error> {
    a.checked_sub(b).ok_or_else(overflow)
}

pub fn multiply(a: i64, b: i64) -> Result<i64, Error> {
    a.checked_mul(b).ok_or_else(overflow)
}

pub fn divide(a: i64, b: i64) -> Result<i64, Error> {
    if b == 0 {
        return Err(division_by_zero());
    }
    a.checked_div(b).ok_or_else(overflow)
}

pub fn remainder(a: i64, b: i64) -> Result<i64, Error> {
    if b == 0 {
        return Err(division_by_zero());
    }
    // The one case that wraps, the least int by -1, has the true remainder 0.
    Ok(a.wrapping_rem(b))
}

pub fn add_floats(a: f64, b: f64) -> Result<f64, Error> {
    finite(a + b)
}

pub fn subtract_floats(a: f64, b: f64) -> Result<f64, Error> {
    finite(a - b)
}

pub fn multiply_floats(a: f64, b: f64) -> Result<f64, Error> {
    finite(a * b)
}

pub fn divide_floats(a: f64, b: f64) -> Result<f64, Error> {
    if b == 0.0 {
        return Err(division_by_zero());
    }
    finite(a / b)
}

pub fn int_to_float(number: i64) -> f64 {
    number as f64
}

pub fn float_to_int(number: f64) -> Result<i64, Error> {
    let bound = -(i64::MIN as f64);
    if number < -bound || number >= bound {
        return Err(overflow());
    }
    Ok(number as i64)
}

pub fn int_to_version(number: i64) -> Result<Option<Version>, Error> {
    if number < 0 {
        return Err(no_value(&format!("{number} is not a version"), "an int that meets a version must be 0 or more"));
    }
    Ok(Some(Version::from_parts(&[number.unsigned_abs()])))
}

pub fn parse_int(text: &str) -> Result<i64, Error> {
    match text.parse() {
        Ok(number) => Ok(number),
        Err(_) => Err(not_a("an int", text, "`int` reads decimal digits with an optional sign, up to 64 bits")),
    }
}

pub fn parse_float(text: &str) -> Result<f64, Error> {
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ => Err(not_a("a float", text, "`float` reads a finite number such as '1.5' or '2e3'")),
    }
}

pub fn parse_version(budget: &Budget, text: &str) -> Result<Option<Version>, Error> {
    // A part takes two bytes to write and eight to hold.
    budget.bytes(text.len() * 4)?;
    match text.parse() {
        Ok(version) => Ok(Some(version)),
        Err(_) => Err(not_a("a version", text, "`version` reads whole numbers with dots between, such as '14.0.6'")),
    }
}

pub fn finite(number: f64) -> Result<f64, Error> {
    if !number.is_finite() {
        return Err(no_value("float overflow", "a float must be finite, within about 1.8e308 of zero"));
    }
    Ok(number)
}

pub fn overflow() -> Error {
    no_value("integer overflow", "an int holds -9223372036854775808 to 9223372036854775807")
}

pub fn division_by_zero() -> Error {
    no_value("division by zero", "test the divisor first, as in `n != 0 ? total / n : 0`")
}

fn not_a(what: &str, text: &str, help: &str) -> Error {
    no_value(&format!("'{}' is not {what}", abridge(text)), help)
}

/// `name` says what may be nil.
pub fn require_int(number: Option<i64>, name: &str) -> Result<i64, Error> {
    let help = "test it first with `? :`, or give it a default with `??`";
    number.ok_or_else(|| no_value(&format!("{name} is nil: there is no such integer constant"), help))
}

pub fn present_int(number: i64) -> Option<i64> {
    Some(number)
}
