//! Ending a tool with its children. The standard library can signal only the tool itself.

use std::process::{Child, Command, Stdio};

pub fn kill(tool: &mut Child) {
    kill_family(tool);
    // Either fails only if the tool is already gone.
    let _ = tool.kill();
    let _ = tool.wait();
}

fn succeeds(words: &[&str]) -> bool {
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    command.status().is_ok_and(|status| status.success())
}

#[cfg(not(windows))]
fn kill_family(tool: &Child) {
    let group = tool.id().to_string();
    if succeeds(&["/bin/sh", "-c", "kill -s TERM -- \"-$0\"", &group]) {
        // Time for a compiler to remove its temporary files.
        std::thread::sleep(std::time::Duration::from_millis(100));
        succeeds(&["/bin/sh", "-c", "kill -s KILL -- \"-$0\"", &group]);
    }
}

#[cfg(windows)]
fn kill_family(tool: &mut Child) {
    let mut family = vec![tool.id().to_string()];
    if succeeds(&["taskkill", "/F", "/T", "/PID", &family[0]]) || !matches!(tool.try_wait(), Ok(None)) {
        return;
    }
    // Wine's `taskkill` has no `/T`, so the children are looked up.
    let listing = processes_with_parents().unwrap_or_default();
    let mut next = 0;
    while let Some(parent) = family.get(next).cloned() {
        for line in listing.lines() {
            let mut ids = line.split_whitespace().map(str::to_owned);
            if ids.next().as_ref() == Some(&parent) {
                let child = ids.next().filter(|child| !family.contains(child));
                family.extend(child);
            }
        }
        next += 1;
    }
    for child in &family[1..] {
        succeeds(&["taskkill", "/F", "/PID", child]);
    }
}

/// A line for each process: its parent's id, and its own.
#[cfg(windows)]
fn processes_with_parents() -> Option<String> {
    // Not a pipe, which the services that `wmic` starts would hold open.
    let scratch = super::Scratch::new().ok()?;
    let (path, mut wmic) = (scratch.path("processes"), Command::new("wmic"));
    wmic.args(["process", "get", "ParentProcessId,ProcessId"]).stdin(Stdio::null()).stderr(Stdio::null());
    let mut wmic = wmic.stdout(std::fs::File::create(&path).ok()?).spawn().ok()?;
    let started = std::time::Instant::now();
    while matches!(wmic.try_wait(), Ok(None)) && started.elapsed().as_secs() < 60 {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    // Either fails only if it is already gone.
    let _ = wmic.kill();
    let _ = wmic.wait();
    // Dropping zero bytes makes the ASCII in UTF-16 readable.
    Some(String::from_utf8_lossy(&std::fs::read(path).ok()?).replace('\0', ""))
}
