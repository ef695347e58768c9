//! Stand-in tools: for the real ones that cannot be installed, and for broken ones.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A temporary folder, with the tools and files that a test puts there.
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

    /// A tool that follows `steps`; `src/bin/fake_tool.rs` says what they can be.
    pub fn tool(&self, name: &str, steps: &[&str]) -> String {
        let path = self.dir().join(format!("{name}{}", std::env::consts::EXE_SUFFIX));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path.with_extension("steps"), steps.join("\n")).unwrap();
        if cfg!(windows) {
            fs::copy(env!("FAKE_TOOL"), &path).unwrap();
        } else {
            // Written by another process: a file that this one had open may still be open in a child that another
            // thread is starting, and could not be run.
            assert!(Command::new("install").arg(env!("FAKE_TOOL")).arg(&path).status().unwrap().success());
        }
        path.to_str().unwrap().to_owned()
    }

    /// A tool that prints this whatever it is asked.
    pub fn replay(&self, name: &str, stdout: impl AsRef<[u8]>, stderr: impl AsRef<[u8]>) -> String {
        let (stdout, stderr) = (self.file(&format!("{name}.out"), stdout), self.file(&format!("{name}.err"), stderr));
        self.tool(name, &[&format!("stdout {}", stdout.display()), &format!("stderr {}", stderr.display()), "exit 1"])
    }

    /// A tool that notes each call and passes it on to the command `real`.
    pub fn logging(&self, name: &str, real: &str) -> String {
        self.tool(name, &[&self.log_step(), &format!("run {}", real.replace(' ', "|"))])
    }

    pub fn log_step(&self) -> String {
        format!("log {}", self.dir().join("calls").display())
    }

    /// Every file below the folder, with its bytes.
    pub fn contents(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        files_under(self.dir()).into_iter().map(|file| (file.clone(), fs::read(file).unwrap())).collect()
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

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// The facts of a command whose words have spaces between them.
pub fn compiler(command: &str) -> cc_expr::Env {
    cc_expr::Env::for_compiler(command.split(' '))
}
