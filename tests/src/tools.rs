//! Stand-in tools, as shell scripts: for the real ones that cannot be installed, and for broken ones.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Toolbox(tempfile::TempDir);

impl Default for Toolbox {
    fn default() -> Self {
        Toolbox(tempfile::tempdir().unwrap())
    }
}

impl Toolbox {
    pub fn dir(&self) -> &Path {
        self.0.path()
    }

    pub fn file(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.dir().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    pub fn script(&self, name: &str, body: &str) -> PathBuf {
        let (source, path) =
            (self.file(&format!("{name}.text"), format!("#!/bin/sh\n{body}\n")), self.dir().join(name));
        // Written by another process: a file that this one had open may still be open in a child that another
        // thread is starting, and could not be run.
        assert!(Command::new("install").arg(source).arg(&path).status().unwrap().success());
        path
    }

    /// A tool that prints this whatever it is asked.
    pub fn replay(&self, name: &str, stdout: impl AsRef<[u8]>, stderr: impl AsRef<[u8]>) -> PathBuf {
        let (stdout, stderr) = (self.file(&format!("{name}.out"), stdout), self.file(&format!("{name}.err"), stderr));
        self.script(name, &format!("cat {stdout:?}; cat {stderr:?} >&2; exit 1"))
    }

    /// A tool that notes each call and passes it on to `real`.
    pub fn logging(&self, name: &str, real: &str) -> PathBuf {
        self.script(name, &format!("echo \"$*\" >> {:?}\nexec {real} \"$@\"", self.dir().join("calls")))
    }

    /// The arguments of each logged call since the last time that this was asked.
    pub fn take_calls(&self) -> Vec<String> {
        let log = self.dir().join("calls");
        let calls = fs::read_to_string(&log).unwrap_or_default().lines().map(str::to_owned).collect();
        fs::write(log, "").unwrap();
        calls
    }
}

/// The compiler and the linker, in the text form.
#[track_caller]
pub fn identify(env: &cc_expr::Env) -> String {
    env.compiler().unwrap();
    env.linker().unwrap();
    env.to_string()
}
