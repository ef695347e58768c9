//! Types, in one form for both languages.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use crate::check::cross::toolchain::Target;

/// Types that hold one another by value are followed no deeper than this.
pub const MAX_DEPTH: usize = 300;

/// One language's types. They are worked out only when they are asked for, so cycles do no harm.
pub trait Side {
    fn resolve(&mut self, used: &Use) -> Rc<Type>;
}

/// A type where it is named.
#[derive(Clone)]
pub struct Use {
    /// For its [`Side`].
    pub id: usize,
    /// As it is written.
    pub spelled: Rc<str>,
}

pub struct Type {
    pub shape: Shape,
    pub size: Option<u64>,
    pub align: Option<u64>,
    /// The crate's own alias that it was reached through.
    pub alias: Option<Origin>,
    /// For one of C's numbers: its name in Rust.
    pub in_rust: Option<String>,
    /// In Rust, `Option` of it has the same layout.
    pub is_never_null: bool,
}

#[derive(Clone)]
pub enum Shape {
    Void,
    /// Nothing is said of its contents.
    Opaque,
    /// With the reason.
    Unknown(String),
    Integer,
    Float,
    Pointer(Use),
    Array(Use, Option<u64>),
    Function(Rc<Signature>),
    Record(Rc<Record>),
    Enum(Rc<Enumeration>),
}

pub struct Signature {
    pub parameters: Vec<Use>,
    pub result: Use,
    pub is_variadic: bool,
    /// False for C's `f()`, which says nothing of its parameters.
    pub has_prototype: bool,
    /// `None` if the compiler does not record it.
    pub convention: Option<&'static str>,
    /// It is declared not to return.
    pub diverges: bool,
}

pub struct Record {
    pub origin: Origin,
    pub fields: Vec<Field>,
    pub is_union: bool,
    /// In Rust, it is packed or holds what is. In C, its alignment is stated and not worked out from its fields.
    pub has_own_alignment: bool,
    /// It belongs to the C library, or to the `libc` crate.
    pub is_of_system: bool,
}

#[derive(Clone)]
pub struct Field {
    /// Empty for an anonymous one.
    pub name: String,
    pub offset: u64,
    pub size: Option<u64>,
    pub used: Use,
    pub is_bit_field: bool,
    pub is_public: bool,
    /// Known only in C.
    pub line: usize,
}

pub struct Enumeration {
    pub origin: Origin,
    pub values: Vec<(String, i128)>,
}

/// Where an item is declared.
#[derive(Clone)]
pub struct Origin {
    pub name: String,
    pub place: Place,
}

#[derive(Clone)]
pub enum Place {
    C {
        file: PathBuf,
        line: usize,
    },
    /// An expansion has no lines, so the item is looked for in its crate's sources if a finding needs it.
    Rust {
        of: Arc<RustCrate>,
        keyword: &'static str,
        tokens: String,
    },
}

pub struct RustCrate {
    pub package: String,
    pub folder: PathBuf,
    pub out_dir: Option<PathBuf>,
    pub sources: Vec<PathBuf>,
}

impl Type {
    pub fn new(shape: Shape, size: Option<u64>, align: Option<u64>) -> Type {
        Type { shape, size, align, alias: None, in_rust: None, is_never_null: false }
    }

    pub fn unknown(reason: impl Into<String>) -> Type {
        Type::new(Shape::Unknown(reason.into()), None, None)
    }

    /// A number or a pointer.
    pub fn scalar(shape: Shape, size: u64, target: &Target) -> Type {
        let most = match (&*target.arch, &*target.os) {
            ("avr", _) => 1,
            ("m68k" | "msp430", _) => 2,
            ("x86", "windows" | "uefi") => 16,
            ("x86", _) if size == 16 && matches!(shape, Shape::Integer) => 16,
            ("x86" | "csky", _) => 4,
            ("arm", _) if target.vendor == "apple" => 4,
            ("arm" | "s390x" | "mips" | "powerpc" | "riscv32" | "sparc" | "hexagon" | "xtensa", _) => 8,
            _ => 16,
        };
        Type::new(shape, Some(size), Some(size.clamp(1, most)))
    }

    pub fn copy(&self) -> Type {
        Type { shape: self.shape.clone(), alias: self.alias.clone(), in_rust: self.in_rust.clone(), ..*self }
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self.shape, Shape::Integer | Shape::Float | Shape::Pointer(_) | Shape::Enum(_))
    }
}

/// Whether two integers are the same but for their sign, in one of these numbers of bits.
pub fn are_same_value(a: i128, b: i128, widths: [u32; 2]) -> bool {
    a == b
        || (a < 0 || b < 0) && widths.iter().any(|bits| *bits < 128 && a.wrapping_sub(b) % (1 << bits.min(&126)) == 0)
}

/// `value` in an integer type of this many bits.
pub fn wrapped(value: i128, bits: u32, is_signed: bool) -> i128 {
    let unused = 128 - bits.clamp(1, 128);
    if is_signed {
        value << unused >> unused
    } else {
        ((value as u128) << unused >> unused) as i128
    }
}

pub fn fits(value: i128, bytes: u64, is_signed: bool) -> bool {
    wrapped(value, 8 * bytes as u32, is_signed) == value
}
