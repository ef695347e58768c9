//! Running a program that may never end, so that it cannot outlive the run.

use std::fs::File;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cc_expr_detect::process::{kill, time_limit};

use super::record::{is_alive, Ending};
use crate::check::cross::files;
use crate::check::cross::snapshot::{Snapshot, Stamp};

const MAX_OUTPUT_BYTES: u64 = 1 << 30;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Its streams go to `stdout` and `stderr` in `records`. Output, a new record and a change in `OUT_DIR` are signs
/// of life.
pub fn watch(command: &mut Command, run: &Path, records: &Path) -> io::Result<Ending> {
    // A second call finds the handler of the first.
    let _ = ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Ordering::Relaxed));
    let limit = time_limit().map_err(io::Error::other)?;
    let streams = [File::create(records.join("stdout"))?, File::create(records.join("stderr"))?];
    command.stdin(Stdio::null()).stdout(streams[0].try_clone()?).stderr(streams[1].try_clone()?);
    // In a group of its own, it can be killed along with its children.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let mut child = command.spawn()?;
    let sign = || files::digest(&["", "stdout", "stderr"].map(|name| Stamp::of(&records.join(name))));
    let out_dir = || std::env::var_os("OUT_DIR").map(|folder| files::digest(&Snapshot::of(folder.as_ref(), run)));
    let (mut last_sign, mut last_out_dir, mut pause) = ((sign(), Instant::now()), out_dir(), Duration::from_millis(1));
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(if status.success() { Ending::Succeeded } else { Ending::Failed(status.to_string()) });
        }
        if IS_INTERRUPTED.load(Ordering::Relaxed) || !is_alive(run) {
            kill(&mut child);
            return Err(io::Error::other("the check was interrupted"));
        }
        // `OUT_DIR` may be large, so it is looked through only when time is up.
        let has_written =
            last_sign.1.elapsed() > limit && std::mem::replace(&mut last_out_dir, out_dir()) != last_out_dir;
        if has_written || sign() != last_sign.0 {
            last_sign = (sign(), Instant::now());
        }
        let floods = streams.iter().any(|stream| stream.metadata().is_ok_and(|file| file.len() > MAX_OUTPUT_BYTES));
        if floods || last_sign.1.elapsed() > limit {
            kill(&mut child);
            return Ok(match floods {
                true => Ending::NotTried(format!(
                    "the script printed more than {} MiB, and was stopped",
                    MAX_OUTPUT_BYTES >> 20
                )),
                false => Ending::Stopped(format!("made no progress for {} seconds", limit.as_secs_f64())),
            });
        }
        std::thread::sleep(pause);
        pause = (pause * 2).min(Duration::from_millis(25));
    }
}
