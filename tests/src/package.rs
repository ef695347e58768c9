//! Packages that a test writes and builds with Cargo, as a user would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use crate::{checkout, TRIPLE};

pub struct Package {
    pub dir: PathBuf,
}

/// Where packages are written. They share one target folder, so the dependencies are compiled once.
pub fn packages_dir() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or_else(|| checkout().join("target"), PathBuf::from).join("packages")
}

impl Package {
    /// A package that has `cc` and `cc-expr` in `section`. `name` is unique among the tests.
    pub fn new(name: &str, section: &str) -> Package {
        let runtime = checkout().join("runtime");
        Package::with_manifest(name, &format!("[{section}]\ncc = \"1\"\ncc-expr = {{ path = {runtime:?} }}\n"))
    }

    /// A package with this build script and an empty program.
    pub fn with_script(name: &str, script: &str) -> Package {
        let package = Package::new(name, "build-dependencies");
        package.write("build.rs", script).write("src/main.rs", "fn main() {}");
        package
    }

    pub fn with_manifest(name: &str, tables: &str) -> Package {
        let package = Package { dir: packages_dir().join(name) };
        if package.dir.exists() {
            fs::remove_dir_all(&package.dir).unwrap();
        }
        let head = format!("[workspace]\n[package]\nname = \"{name}\"\nversion = \"0.0.0\"\nedition = \"2021\"\n");
        package.write("Cargo.toml", format!("{head}{tables}"));
        package.write("Cargo.lock", fs::read(checkout().join("Cargo.lock")).unwrap());
        package
    }

    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.dir.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn append_to_manifest(&self, text: &str) -> &Self {
        self.write("Cargo.toml", fs::read_to_string(self.dir.join("Cargo.toml")).unwrap() + text)
    }

    pub fn cargo(&self, arguments: &str) -> Command {
        cargo_in(&self.dir, arguments)
    }

    /// Builds the script, and gives a way to run it as Cargo would but with nothing cached.
    pub fn script(&self) -> Script {
        // Cargo runs the script too, which may fail for want of what the test will give it.
        let built = self.cargo("build --message-format=json-render-diagnostics").output().unwrap();
        let output = text(&built.stdout);
        let messages = output.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
        let manifest = self.dir.join("Cargo.toml");
        let mut scripts = messages.filter(|message| {
            message["target"]["kind"][0] == "custom-build" && message["manifest_path"].as_str() == manifest.to_str()
        });
        let program = scripts.find_map(|message| Some(message["filenames"][0].as_str()?.into()));
        let program = program.unwrap_or_else(|| panic!("{}", text(&built.stderr)));
        Script { program, dir: self.dir.clone(), out_dir: tempfile::tempdir().unwrap() }
    }
}

pub fn cargo_in(dir: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(dir).arg("--offline").args(arguments.split(' '));
    command.env("CARGO_TARGET_DIR", packages_dir().join("target")).env("CARGO_TERM_COLOR", "never");
    for name in ["CC", "CXX", "CFLAGS", "CXXFLAGS", "RUSTFLAGS", "CARGO_ENCODED_RUSTFLAGS", "CC_EXPR_TRACE"] {
        command.env_remove(name);
    }
    command.env_remove("CARGO_PROFILE_DEV_DEBUG");
    command
}

pub struct Script {
    program: PathBuf,
    dir: PathBuf,
    pub out_dir: tempfile::TempDir,
}

impl Script {
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.current_dir(&self.dir).env("CARGO_MANIFEST_DIR", &self.dir).env("OUT_DIR", self.out_dir.path());
        command.envs([("TARGET", TRIPLE), ("HOST", TRIPLE), ("OPT_LEVEL", "0"), ("DEBUG", "false")]);
        command
    }
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

#[track_caller]
pub fn run(command: &mut Command, should_succeed: bool) -> Output {
    let output = command.output().unwrap();
    let tail = |bytes: &[u8]| text(&bytes[bytes.len().saturating_sub(6000)..]);
    assert_eq!(
        output.status.success(),
        should_succeed,
        "{command:?}\n{}\n{}",
        tail(&output.stdout),
        tail(&output.stderr)
    );
    output
}

/// What the command printed on stdout.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    text(&run(command, true).stdout)
}

/// What the command printed on stderr.
#[track_caller]
pub fn fail(command: &mut Command) -> String {
    text(&run(command, false).stderr)
}
