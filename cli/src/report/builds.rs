//! How far each real build got.

/// The better ones come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Built,
    Refused,
    FlagsOnly,
    NotTried,
    Failed,
}

impl Status {
    pub const ALL: [Status; 5] = [Status::Built, Status::Refused, Status::FlagsOnly, Status::NotTried, Status::Failed];

    pub fn name(self) -> &'static str {
        ["built", "refused", "flags only", "not tried", "failed"][self as usize]
    }
}

/// One target with one set of features.
pub struct TargetBuild {
    pub target: String,
    /// Cargo's options that chose them.
    pub features: Vec<String>,
    pub status: Status,
    /// Empty where none was found.
    pub compiler: String,
    pub is_stand_in: bool,
    /// The sources that were compiled.
    pub sources: usize,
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
