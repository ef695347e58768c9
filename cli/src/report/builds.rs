//! How far a real build got on each target.

use serde_json::{json, Value};

use crate::output::{self, BOLD, GREEN, RED, YELLOW};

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
pub struct Reach {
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

impl Reach {
    pub fn json(&self) -> Value {
        json!({
            "target": self.target,
            "features": self.features,
            "status": self.status.name().replace(' ', "_"),
            "compiler": Some(&self.compiler).filter(|name| !name.is_empty()),
            "stand_in": self.is_stand_in,
            "sources": self.sources,
            "reason": self.reason,
        })
    }
}

/// For each target, the build that got least far.
pub fn worst(builds: &[Reach]) -> Vec<&Reach> {
    let mut rows = Vec::<&Reach>::new();
    for build in builds {
        match rows.iter_mut().find(|row| row.target == build.target) {
            Some(row) if (build.status, build.sources) > (row.status, row.sources) => *row = build,
            Some(_) => {}
            None => rows.push(build),
        }
    }
    rows
}

/// A row for each target, and under the table each reason once, by its number.
pub fn table(builds: &[Reach]) -> String {
    let rows = worst(builds);
    let Some(width) = rows.iter().map(|row| row.target.len()).max() else { return String::new() };
    let mut text = format!("{BOLD}{:width$}  {:14}  Files  Compiler{BOLD:#}\n", "Target", "Result");
    let mut reasons = Vec::new();
    for row in rows {
        let has_rivals = builds.iter().any(|other| other.target == row.target && other.status != row.status);
        let reason = match row.features.join(" ") {
            features if has_rivals => {
                format!("with `{features}`: {}", if row.reason.is_empty() { "see above" } else { &row.reason })
            }
            _ => row.reason.clone(),
        };
        if !reason.is_empty() && !reasons.contains(&reason) {
            reasons.push(reason.clone());
        }
        let mark =
            reasons.iter().position(|known| *known == reason).map_or(String::new(), |at| format!(" [{}]", at + 1));
        let style = [GREEN, BOLD, YELLOW, YELLOW, RED][row.status as usize];
        let result = format!("{}{mark}", row.status.name());
        let compiler = format!("{}{}", row.compiler, if row.is_stand_in { " (stand-in)" } else { "" });
        let compiler = String::from_iter(compiler.chars().take(output::WIDTH.saturating_sub(width + 25)));
        text += format!("{:width$}  {style}{result:14}{style:#}  {:5}  {compiler}", row.target, row.sources).trim_end();
        text.push('\n');
    }
    text.extend(
        reasons.iter().enumerate().map(|(at, reason)| output::wrapped(&format!("[{}] {reason}", at + 1)) + "\n"),
    );
    text
}
