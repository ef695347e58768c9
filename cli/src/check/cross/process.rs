//! Running rustc or a linker, whose messages may be long.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::files;

pub struct Finished {
    pub has_succeeded: bool,
    /// Both its streams.
    pub printed: String,
}

/// What it prints passes through the file `log`. The error says why it did not finish.
pub fn run(command: &mut Command, log: &Path) -> Result<Finished, String> {
    let name = Path::new(command.get_program()).file_name().unwrap_or_default().display().to_string();
    let limit = cc_expr_detect::process::time_limit().map_err(|error| error.message().to_owned())?;
    let mut wait = || {
        let stream = File::create(log)?;
        let mut child =
            command.env("LC_ALL", "C").stdin(Stdio::null()).stdout(stream.try_clone()?).stderr(stream).spawn()?;
        let start = Instant::now();
        loop {
            match child.try_wait()? {
                Some(status) => return Ok(status.success()),
                None if start.elapsed() < limit => {
                    std::thread::sleep((start.elapsed() / 10).min(Duration::from_millis(50)) + Duration::from_millis(1))
                }
                None => {
                    child.kill().and_then(|()| child.wait())?;
                    return Err(std::io::Error::other(format!("it did not finish in {} seconds", limit.as_secs_f64())));
                }
            }
        }
    };
    let has_succeeded = wait().map_err(|cause| format!("cannot run `{name}`: {cause}"))?;
    Ok(Finished { has_succeeded, printed: files::text(log) })
}
