//! One run of a tool.

use std::io::Read;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use super::kill::kill;
use super::Invocation;
use crate::{Error, ErrorKind};

const TIMEOUT_VARIABLE: &str = "CC_EXPR_TIMEOUT";
/// Only a tool that hangs should meet this. zig's first link builds its runtime, which takes minutes on a busy machine.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(600);
const MAX_OUTPUT: usize = 8 << 20;
/// How long a child of the tool may hold its pipes after the tool has ended.
const GRACE: Duration = Duration::from_millis(500);

pub const CHECK_COMMAND: &str =
    "check that it is installed and works, or name another (in a build script: `CC`, `CXX`)";

pub const RAISE_LIMIT: &str = "if it is only slow, set `CC_EXPR_TIMEOUT` to more seconds";

pub struct Output {
    pub code: i32,
    /// Both streams: tools do not agree on where a banner goes.
    pub text: String,
    /// How much of `text` is stdout.
    pub stdout_length: usize,
}

#[derive(Default)]
struct Pipes {
    bytes: [Vec<u8>; 2],
    closed: usize,
}

fn lock(pipes: &Mutex<Pipes>) -> MutexGuard<'_, Pipes> {
    pipes.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Invocation {
    /// Fails if the tool cannot start, crashes, hangs or prints without end. An exit code is no failure.
    pub fn run(&self) -> Result<Output, Error> {
        let timeout = time_limit()?;
        let mut child = self.spawn()?;
        let pipes = Arc::new(Mutex::new(Pipes::default()));
        let outcome = drain(&mut child, &pipes).map(|()| wait(&mut child, &pipes, timeout));
        let has_ended_well = matches!(outcome, Ok(Ok(status)) if exit_code(status).is_some());
        if !has_ended_well || lock(&pipes).closed < 2 {
            kill(&mut child);
        }
        let [stdout, stderr] = std::mem::take(&mut lock(&pipes).bytes);
        // Dropping zero bytes makes the ASCII in UTF-16 readable.
        let readable = |bytes: &[u8]| String::from_utf8_lossy(bytes).replace('\0', "");
        let stdout = readable(&stdout);
        let text = format!("{stdout}\n{}", readable(&stderr));
        match outcome? {
            Ok(status) => match exit_code(status) {
                Some(code) => Ok(Output { code, text, stdout_length: stdout.len() }),
                None => Err(self.failure(&format!("it crashed ({status})"), &text, CHECK_COMMAND)),
            },
            Err(Trouble::Flood) => Err(self.failure("it printed more than 8 MiB", &text, CHECK_COMMAND)),
            Err(Trouble::Lost(cause)) => Err(self.failure(&cause.to_string(), &text, CHECK_COMMAND)),
            Err(Trouble::Timeout) => Err(self.failure(
                &format!("it did not finish in {} seconds", timeout.as_secs_f64()),
                &text,
                RAISE_LIMIT,
            )),
        }
    }

    fn spawn(&self) -> Result<Child, Error> {
        let [program, arguments @ ..] = &self.words[..] else {
            return Err(Error::new(ErrorKind::Tool, "the command is empty").help("name the program to run"));
        };
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        self.variables.apply(&mut command);
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        // Exactly `C`: under `C.UTF-8`, gettext still honours `LANGUAGE`.
        command.env("LC_ALL", "C").env("VSLANG", "1033");
        // In a group of its own, the tool can be killed along with its children.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command.spawn().map_err(|cause| self.failure(&cause.to_string(), "", CHECK_COMMAND))
    }
}

/// How long a tool may take.
pub fn time_limit() -> Result<Duration, Error> {
    let Some(text) = std::env::var_os(TIMEOUT_VARIABLE).filter(|text| !text.is_empty()) else {
        return Ok(DEFAULT_TIMEOUT);
    };
    match text.to_string_lossy().parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(1e9))),
        _ => Err(Error::new(ErrorKind::Syntax, &format!("`{TIMEOUT_VARIABLE}` is {text:?}"))
            .help("set it to a number of seconds above zero")),
    }
}

/// `None` for a crash: a signal, a shell's report of one, or a Windows exception.
fn exit_code(status: ExitStatus) -> Option<i32> {
    const SHELL_REPORTS: [i32; 6] = [132, 134, 135, 136, 137, 139];
    status.code().filter(|code| !SHELL_REPORTS.contains(code) && (*code as u32) >> 28 != 0xc)
}

/// Reads some of a stream. It is no `dyn Read`, whose other methods would all be compiled.
type ReadSome = Box<dyn FnMut(&mut [u8]) -> std::io::Result<usize> + Send>;

fn drain(child: &mut Child, pipes: &Arc<Mutex<Pipes>>) -> Result<(), Error> {
    let start = |index: usize, read: ReadSome| {
        let (pipes, waiter) = (pipes.clone(), thread::current());
        cc_expr_core::thread::spawn(256 << 10, Box::new(move || copy(read, index, &pipes, &waiter)))
    };
    if let (Some(mut stdout), Some(mut stderr)) = (child.stdout.take(), child.stderr.take()) {
        start(0, Box::new(move |buffer| stdout.read(buffer)))?;
        start(1, Box::new(move |buffer| stderr.read(buffer)))?;
    }
    Ok(())
}

fn copy(mut read: ReadSome, index: usize, pipes: &Mutex<Pipes>, waiter: &Thread) {
    let mut buffer = [0; 8192];
    loop {
        let length = match read(&mut buffer) {
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => continue,
            Ok(0) | Err(_) => break,
            Ok(length) => length,
        };
        let mut pipes = lock(pipes);
        // The rest of a flood is read too: a tool that died of a closed pipe could not be killed with its children.
        if pipes.bytes[index].len() <= MAX_OUTPUT {
            pipes.bytes[index].extend_from_slice(&buffer[..length]);
        }
    }
    lock(pipes).closed += 1;
    waiter.unpark();
}

enum Trouble {
    Timeout,
    Flood,
    Lost(std::io::Error),
}

fn wait(child: &mut Child, pipes: &Mutex<Pipes>, timeout: Duration) -> Result<ExitStatus, Trouble> {
    let started = Instant::now();
    let (mut ended, mut pause) = (None, Duration::from_micros(20));
    loop {
        let status = child.try_wait().map_err(Trouble::Lost)?;
        let state = lock(pipes);
        if state.bytes[0].len().max(state.bytes[1].len()) > MAX_OUTPUT {
            return Err(Trouble::Flood);
        }
        let is_drained = state.closed == 2;
        drop(state);
        match status {
            Some(status) if is_drained || ended.get_or_insert_with(Instant::now).elapsed() > GRACE => {
                return Ok(status)
            }
            None if started.elapsed() > timeout => return Err(Trouble::Timeout),
            // A tool closes its pipes just before it ends, so the first pauses are short.
            _ if is_drained => {
                thread::sleep(pause);
                pause = (pause * 2).min(Duration::from_millis(20));
            }
            _ => thread::park_timeout(Duration::from_millis(20)),
        }
    }
}
