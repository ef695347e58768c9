//! How far each real build got.

use serde::{Deserialize, Serialize};

/// The better ones come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Built,
    Refused,
    FlagsOnly,
    NotTried,
    Failed,
}

/// How far a build got. The baseline file holds these names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stage {
    /// This machine lacks something that the build needs.
    Nothing,
    /// The script stopped.
    Started,
    /// The script ran to its end, and compiled nothing.
    Script,
    /// The flags were tried on empty files.
    Flags,
    /// A source met the target's headers, and did not compile.
    Headers,
    Compiled,
    Linked,
    /// The bindings were compared with the C.
    Bindings,
}

impl Stage {
    pub fn described(self) -> &'static str {
        match self {
            Stage::Nothing => "is not tried",
            Stage::Started => "stops in its script",
            Stage::Script => "compiles nothing",
            Stage::Flags => "has only its flags tried",
            Stage::Headers => "stops in its C",
            Stage::Compiled => "compiles",
            Stage::Linked => "is linked",
            Stage::Bindings => "has its bindings compared",
        }
    }
}

impl TargetBuild {
    /// For people.
    pub fn result(&self) -> &'static str {
        match (self.status, self.stage) {
            (Status::Built, Stage::Script) => "no C",
            (Status::Built, Stage::Compiled) => "not linked",
            (status, _) => ["built", "unsupported", "flags only", "not tried", "failed"][status as usize],
        }
    }
}

/// How much of the bindings was compared. Declarations are functions and statics, in either direction.
#[derive(Clone, Default, Serialize)]
pub struct Tally {
    pub declared: usize,
    /// Those whose C was compiled here.
    pub compiled: usize,
    pub compared: usize,
    /// Structs, unions and enums.
    pub types: usize,
    pub constants: usize,
}

/// One target with one set of features.
pub struct TargetBuild {
    pub target: String,
    /// Cargo's options that chose them.
    pub features: Vec<String>,
    pub status: Status,
    pub stage: Stage,
    /// Empty where none was found.
    pub compiler: String,
    /// `gcc`, `clang`, `clangcl` or `msvc`.
    pub family: String,
    pub is_stand_in: bool,
    /// The sources that were compiled.
    pub sources: usize,
    pub bindings: Option<Tally>,
    /// What kept it from being built, and the remedy.
    pub reason: String,
}

/// What one installed compiler made of an expression.
pub struct CompilerResult {
    /// Its command and its version.
    pub compiler: String,
    pub outcome: CompilerOutcome,
}

pub enum CompilerOutcome {
    /// With the flags that it got.
    Accepts(String),
    Skipped(String),
    Fails(String),
}

/// For each target, the build that got least far.
pub fn worst(builds: &[TargetBuild]) -> Vec<&TargetBuild> {
    let mut rows = Vec::<&TargetBuild>::new();
    for build in builds {
        match rows.iter_mut().find(|row| row.target == build.target) {
            Some(row) if (build.status, build.sources) > (row.status, row.sources) => *row = build,
            Some(_) => {}
            None => rows.push(build),
        }
    }
    rows
}
