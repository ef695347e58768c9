//! The operations on values. Constant folding, the interpreter and generated code all call these very functions.

mod budget;
mod configure;
mod list;
mod number;
mod path;
mod setting;
mod text;

pub use budget::Budget;
pub use configure::*;
pub use list::*;
pub use number::*;
pub use path::*;
pub use setting::*;
pub use text::*;

pub use crate::version::compare;

use crate::{Error, ErrorKind, Value};

fn no_value(message: &str, help: &str) -> Error {
    Error::new(ErrorKind::Value, message).help(help)
}

/// How an operation's function is called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Calling {
    /// It returns its result.
    Plain,
    /// It returns a `Result`.
    Checked,
    /// It takes the [`Budget`] first and returns a `Result`.
    Metered,
}

macro_rules! call {
    (Plain, $budget:ident, $function:ident($($argument:expr),*)) => { $function($($argument),*) };
    (Checked, $budget:ident, $function:ident($($argument:expr),*)) => { $function($($argument),*)? };
    (Metered, $budget:ident, $function:ident($($argument:expr),*)) => { $function($budget, $($argument),*)? };
}

macro_rules! operations {
    ($($variant:ident $calling:ident $function:ident($($index:literal $accessor:ident),*),)*) => {
        /// An operation in a plan.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Op {
            /// Takes any number of strings, which its function gets as one slice.
            Concat,
            /// Takes a list of strings and a string.
            Join,
            $($variant,)*
        }

        impl Op {
            /// The name of the function in this module, and how to call it.
            pub fn function(self) -> (&'static str, Calling) {
                match self {
                    Op::Concat => ("concat", Calling::Metered),
                    Op::Join => ("join", Calling::Metered),
                    $(Op::$variant => (stringify!($function), Calling::$calling),)*
                }
            }

            pub fn apply(self, budget: &Budget, arguments: &[Value]) -> Result<Value, Error> {
                Ok(match self {
                    Op::Concat => {
                        let mut pieces = Vec::new();
                        for piece in arguments {
                            pieces.push(piece.as_text());
                        }
                        Value::from(concat(budget, &pieces)?)
                    }
                    Op::Join => Value::from(join(budget, &arguments[0].to_texts(), arguments[1].as_text())?),
                    $(Op::$variant => Value::from(call!($calling, budget, $function($(arguments[$index].$accessor()),*))),)*
                })
            }
        }
    };
}

operations! {
    Add Checked add(0 as_int, 1 as_int),
    Subtract Checked subtract(0 as_int, 1 as_int),
    Multiply Checked multiply(0 as_int, 1 as_int),
    Divide Checked divide(0 as_int, 1 as_int),
    Remainder Checked remainder(0 as_int, 1 as_int),
    AddFloats Checked add_floats(0 as_float, 1 as_float),
    SubtractFloats Checked subtract_floats(0 as_float, 1 as_float),
    MultiplyFloats Checked multiply_floats(0 as_float, 1 as_float),
    DivideFloats Checked divide_floats(0 as_float, 1 as_float),
    IntToFloat Plain int_to_float(0 as_int),
    FloatToInt Checked float_to_int(0 as_float),
    IntToVersion Checked int_to_version(0 as_int),
    RequireInt Checked require_int(0 as_maybe_int, 1 as_text),
    PresentInt Plain present_int(0 as_int),
    ParseInt Checked parse_int(0 as_text),
    ParseFloat Checked parse_float(0 as_text),
    ParseVersion Metered parse_version(0 as_text),

    ShowBool Plain show_bool(0 as_bool),
    ShowInt Plain show_int(0 as_int),
    ShowFloat Plain show_float(0 as_float),
    ShowVersion Metered show_version(0 as_version, 1 as_text),
    ShowPath Metered show_path(0 as_path),
    Require Metered require(0 as_maybe_text, 1 as_text),
    Present Metered present(0 as_text),
    Repeat Metered repeat(0 as_text, 1 as_int),
    Length Metered length(0 as_text),
    Contains Metered contains(0 as_text, 1 as_text),
    StartsWith Plain starts_with(0 as_text, 1 as_text),
    EndsWith Plain ends_with(0 as_text, 1 as_text),
    Upper Metered upper(0 as_text),
    Lower Metered lower(0 as_text),
    Replace Metered replace(0 as_text, 1 as_text, 2 as_text),
    Split Metered split(0 as_text, 1 as_text),
    Words Metered words(0 as_text),
    Fail Checked fail(0 as_text),
    Absent Checked absent(0 as_text),
    CheckFlag Checked check_flag(0 as_text),
    CheckFlags Checked check_flags(0 as_list),
    Enabled Plain enabled(0 as_maybe_text),

    Setting Metered setting(0 as_setting, 1 as_list, 2 as_list),
    Flag Metered flag(0 as_text),
    Flags Metered flags(0 as_list),
    ForProbes Metered for_probes(0 as_list),
    Defines Metered defines(0 as_list, 1 as_list, 2 as_text),
    ConfigHeader Metered config_header(0 as_setting, 1 as_list, 2 as_list),

    Path Metered path(0 as_text),
    JoinPath Metered join_path(0 as_path, 1 as_text),
    Lock Metered lock(0 as_path),

    Range Metered range(0 as_int, 1 as_int),
    Count Plain count(0 as_list),
    CheckIndex Checked check_index(0 as_int, 1 as_int),
    Item Metered item(0 as_list, 1 as_int),
    Overlaps Metered overlaps(0 as_list, 1 as_list),
    Without Metered without(0 as_list, 1 as_list),
    SameItems Metered same_items(0 as_list, 1 as_list),
}
