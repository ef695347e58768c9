//! What an expression can read. The checker, its suggestions, `Env` and the docs all draw on these tables.

#[cfg(feature = "configure")]
pub mod subjects;
mod tool;

use std::fmt;
use std::sync::Arc;

pub use tool::{tool_row, Family, Tool, ToolRow, TOOLS};

use crate::setting::Setting;
use crate::{Error, Kind, Scalar, Value};

/// Something about the build that has a name.
#[derive(Clone, PartialEq, Eq)]
pub enum Fact {
    Tool(Tool),
    Property(Property),
    /// `env.NAME`
    Variable(Arc<String>),
}

impl Fact {
    pub fn named(name: &str) -> Option<Fact> {
        if let Some(variable) = name.strip_prefix("env.") {
            return Some(Fact::Variable(Arc::new(variable.to_owned())));
        }
        for row in TOOLS {
            if row.name == name {
                return Some(Fact::Tool(row.tool));
            }
        }
        for row in PROPERTIES {
            if row.name == name {
                return Some(Fact::Property(row.property));
            }
        }
        None
    }

    /// The names of all tools and properties.
    pub fn names() -> Vec<&'static str> {
        let mut names = Vec::new();
        for row in TOOLS {
            names.push(row.name);
        }
        for row in PROPERTIES {
            names.push(row.name);
        }
        names
    }

    pub fn kind(&self) -> Kind {
        match self {
            Fact::Tool(_) => Scalar::Version.one(),
            Fact::Property(property) => property.row().kind,
            Fact::Variable(_) => Scalar::MaybeText.one(),
        }
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fact::Tool(tool) => tool.fmt(f),
            Fact::Property(property) => f.write_str(property.row().name),
            Fact::Variable(name) => write!(f, "env.{name}"),
        }
    }
}

pub struct PropertyRow {
    pub property: Property,
    /// With `_` for `.`, also the name of the accessor on `Env`.
    pub name: &'static str,
    pub kind: Kind,
    /// The key of Rust's `cfg` that holds the same value, or the empty string.
    pub cfg: &'static str,
    pub description: &'static str,
}

macro_rules! properties {
    ($($variant:ident $name:literal $shape:ident $scalar:ident $cfg:literal $description:literal,)*) => {
        /// A fact that is neither a tool nor a variable.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Property {
            $($variant,)*
        }

        /// Every property, in the order of the enum.
        pub const PROPERTIES: &[PropertyRow] = &[$(PropertyRow {
            property: Property::$variant,
            name: $name,
            kind: Scalar::$scalar.$shape(),
            cfg: $cfg,
            description: $description,
        },)*];
    };
}

properties! {
    LikeGnu "like.gnu" one Bool "" "The compiler is of GCC's family, which Clang is not",
    LikeClang "like.clang" one Bool "" "The compiler is of Clang's family",
    LikeMsvc "like.msvc" one Bool "" "The compiler takes the options of `cl`",
    Rustc "rustc" one Version "" "The Rust compiler",
    TargetTriple "target.triple" one Text "" "Rust's name for the target",
    TargetArch "target.arch" one Text "target_arch" "The architecture",
    TargetOs "target.os" one Text "target_os" "The operating system",
    TargetEnv "target.env" one Text "target_env" "The C library or toolchain",
    TargetVendor "target.vendor" one Text "target_vendor" "The vendor",
    TargetAbi "target.abi" one Text "target_abi" "The variant of the ABI",
    TargetEndian "target.endian" one Text "target_endian" "The byte order",
    TargetPointerWidth "target.pointer_width" one Int "target_pointer_width" "Bits in a pointer",
    TargetFamily "target.family" list Text "target_family" "The target's families",
    TargetFeatures "target.features" list Text "target_feature" "The CPU features that Rust may use",
    TargetCpu "target.cpu" one MaybeText "" "Rust's `-Ctarget-cpu`",
    HostTriple "host.triple" one Text "" "Rust's name for the machine that builds",
    HostOs "host.os" one Text "" "The operating system of the machine that builds",
    HostArch "host.arch" one Text "" "The architecture of the machine that builds",
    Unix "unix" one Bool "" "The target is of the Unix family",
    Windows "windows" one Bool "" "The target is of the Windows family",
    Cross "cross" one Bool "" "The target differs from the host",
    ProfileDebug "profile.debug" one Bool "" "Debug information is on",
    ProfileOptLevel "profile.opt_level" one Text "" "Cargo's optimisation level",
    PackageDir "package_dir" one Path "" "The folder of the package's manifest",
    OutDir "out_dir" one Path "" "The build script's output folder",
}

impl Property {
    pub fn row(self) -> &'static PropertyRow {
        &PROPERTIES[self as usize]
    }

    /// The family that a `like.*` property asks about.
    pub fn family(self) -> Option<Family> {
        match self {
            Property::LikeGnu => Some(Family::Gnu),
            Property::LikeClang => Some(Family::Clang),
            Property::LikeMsvc => Some(Family::Msvc),
            _ => None,
        }
    }
}

/// Which of `unix` and `windows` holds on a well-known operating system.
pub fn family_of_os(os: &str) -> Option<Property> {
    const UNIXES: &[&str] = &[
        "aix",
        "android",
        "dragonfly",
        "emscripten",
        "freebsd",
        "fuchsia",
        "haiku",
        "hurd",
        "illumos",
        "ios",
        "macos",
        "linux",
        "netbsd",
        "openbsd",
        "redox",
        "solaris",
        "tvos",
        "visionos",
        "watchos",
    ];
    match os {
        "windows" => Some(Property::Windows),
        _ if UNIXES.contains(&os) => Some(Property::Unix),
        _ => None,
    }
}

pub struct QueryRow {
    pub query: Query,
    /// As generated code names it.
    pub variant: &'static str,
    /// Also the name of the method on `Env`, but for a configure check.
    pub name: &'static str,
    pub argument: Kind,
    pub result: Kind,
    pub description: &'static str,
}

macro_rules! queries {
    ($($variant:ident $name:literal ($takes:ident) -> $shape:ident $scalar:ident $description:literal,)*) => {
        /// A function that asks the build. It takes a string or a list of strings.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Query {
            $($variant,)*
        }

        /// Every query, in the order of the enum.
        pub const QUERIES: &[QueryRow] = &[$(QueryRow {
            query: Query::$variant,
            variant: stringify!($variant),
            name: $name,
            argument: Scalar::Text.$takes(),
            result: Scalar::$scalar.$shape(),
            description: $description,
        },)*];
    };
}

queries! {
    Feature "feature" (one) -> one Bool "This Cargo feature of the package is on",
    Supports "supports" (list) -> one Bool "The compiler takes this flag, or these flags together",
    Supported "supported" (list) -> list Text "Those of the flags that the compiler takes",
    FirstSupported "first_supported" (list) -> list Text "The first of the flags that the compiler takes, or `[]`",
    LinkerSupports "linker_supports" (list) -> one Bool "A link succeeds with this flag, or these flags together",
    HasHeader "has_header" (one) -> one Bool "The compiler can include this header",
    Compiles "compiles" (one) -> one Bool "This code compiles",
    Glob "glob" (one) -> list Text "The files that match a pattern, sorted",
    Exists "exists" (one) -> one Bool "This file or folder is there",
    ReadList "read_list" (one) -> list Text "The lines of a file, less blank ones and those that start with `#`",
    Variable "env" (one) -> one MaybeText "An environment variable whose name is computed",
    // The configure checks are last. Each but `links` may be given headers too.
    FoundHeaders "found_headers" (list) -> list Text "Those that compile, each by itself after the headers `after`",
    FoundSymbols "found_symbols" (list) -> list Text "Those that a program can use and link",
    FoundDeclarations "found_declarations" (list) -> list Text "Those that are declared, as anything",
    FoundTypes "found_types" (list) -> list Text "The types that are complete, and the members that exist",
    HasSymbol "has_symbol" (one) -> one Bool "A program can use and link this name",
    HasDeclaration "has_declaration" (one) -> one Bool "This name is declared",
    HasType "has_type" (one) -> one Bool "This type is complete, or this member exists",
    ValueOf "value_of" (one) -> one MaybeInt "The value of an integer constant",
    Sizes "sizes" (list) -> list Int "The size of each type",
    Links "links" (one) -> one Bool "This program compiles and links",
}

impl Query {
    pub fn row(self) -> &'static QueryRow {
        &QUERIES[self as usize]
    }

    /// Whether its errors can be the rule's fault, and so show the rule.
    pub fn names_its_rule(self) -> bool {
        matches!(self, Query::Glob | Query::Exists | Query::ReadList) || self.is_configure()
    }

    pub fn is_configure(self) -> bool {
        self as usize >= Query::FoundHeaders as usize
    }

    /// The query whose answers, in the text form of `Env`, are this one's too.
    #[inline]
    pub fn of_one_name(self) -> Query {
        match self {
            Query::Supported | Query::FirstSupported => Query::Supports,
            Query::FoundHeaders => Query::HasHeader,
            Query::FoundSymbols => Query::HasSymbol,
            Query::FoundDeclarations => Query::HasDeclaration,
            Query::FoundTypes => Query::HasType,
            Query::Sizes => Query::ValueOf,
            other => other,
        }
    }

    /// Whether it runs the compiler or the linker.
    pub fn is_probe(self) -> bool {
        !matches!(self, Query::Feature | Query::Glob | Query::Exists | Query::ReadList | Query::Variable)
    }
}

/// The build, as the interpreter sees it.
pub trait Facts {
    fn read(&self, fact: &Fact) -> Result<Value, Error>;
    /// `earlier` are the settings of the rules before a probe in `cc_build!`.
    fn ask(&self, query: Query, argument: &Value, headers: &[String], earlier: &[Setting]) -> Result<Value, Error>;
    fn warn(&self, text: &str);
}
