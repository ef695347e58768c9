//! Which compiler a command runs.

use std::sync::Arc;

use super::{banner, interview, Found, Interview};
use crate::cargo::Audience;
use crate::memo::Memo;
use crate::tool_command::ToolCommand;
use crate::{Error, Tool};

/// A command that runs a compiler, which is asked what it is when that is first needed.
#[derive(Clone)]
pub struct Compiler {
    pub command: ToolCommand,
    /// Spares a question, where the `cc` crate has found this out.
    pub is_clang_cl: Option<bool>,
    pub audience: Audience,
    pub identities: Arc<Memo<Option<Found>>>,
}

impl Compiler {
    pub fn identify(&self) -> Result<Option<Found>, Error> {
        let questions = |interview: &mut Interview| match by_banner(interview, self.is_clang_cl)? {
            None => by_predefined_macros(interview),
            found => Ok(found),
        };
        let question = format!("compiler {}", self.command.key());
        self.identities.get(&question, &mut || interview(&self.command, "compiler", self.audience, &questions))
    }
}

fn by_banner(interview: &mut Interview, is_clang_cl: Option<bool>) -> Result<Option<Found>, Error> {
    for &question in &["-v", "--version"] {
        let answer = interview.ask(&[question])?;
        match banner::compiler(&answer) {
            // Only its behaviour tells clang-cl from a Clang with the same target.
            Some((Tool::Clang, version)) if answer.contains("-windows-msvc") => {
                let is_cl = match is_clang_cl {
                    Some(is_cl) => is_cl,
                    None => interview.ask(&["-help"])?.contains("CL.EXE COMPATIBILITY"),
                };
                return Ok(Some((if is_cl { Tool::ClangCl } else { Tool::Clang }, version)));
            }
            None => {}
            found => return Ok(found),
        }
    }
    Ok(None)
}

fn by_predefined_macros(interview: &mut Interview) -> Result<Option<Found>, Error> {
    let source = interview.source("")?;
    Ok(banner::predefined(&interview.ask(&["-dM", "-E", &source])?))
}
