//! Finding and running the compilers in a Debian tree.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use cc_expr_core::facts::Tool;
use cc_expr_core::Version;

/// The table's name for each processor, and Debian's.
const TRIPLES: [(&str, &str); 4] = [
    ("x86", "x86_64-linux-gnu"),
    ("aarch64", "aarch64-linux-gnu"),
    ("arm", "arm-linux-gnueabihf"),
    ("riscv", "riscv64-linux-gnu"),
];

/// What a compiler prints once it has got past its options. It is several words, so that wrapped lines do not match.
pub const REACHED_SOURCE: &str = "reached the source";

pub struct Release {
    pub tool: Tool,
    pub version: Version,
    root: PathBuf,
    /// Flags such as `-fstack-usage` write files where the compiler runs.
    folder: tempfile::TempDir,
}

pub struct Answer {
    pub succeeded: bool,
    pub text: String,
}

impl Answer {
    /// The errors and warnings that are in plain text.
    pub fn complaints(&self) -> impl Iterator<Item = &str> {
        self.text
            .lines()
            .filter(|line| (line.contains("error: ") || line.contains("warning: ")) && !line.contains('\x1b'))
    }
}

impl Release {
    pub fn all_in(root: &Path) -> Vec<Release> {
        let mut releases = Vec::new();
        for major in 9..40 {
            for (program, tools) in [("gcc", &[Tool::Gcc][..]), ("clang", &[Tool::Clang, Tool::ClangCl])] {
                if root.join(format!("usr/bin/{program}-{major}")).symlink_metadata().is_ok() {
                    releases.extend(tools.iter().map(|tool| Release::new(*tool, major, root)));
                }
            }
        }
        releases
    }

    fn new(tool: Tool, major: u64, root: &Path) -> Release {
        let folder = tempfile::tempdir_in(root.join("tmp")).expect("the tree's `tmp` is writable");
        for name in ["a.c", "a.cpp"] {
            std::fs::write(folder.path().join(name), format!("#warning {REACHED_SOURCE}\ntypedef int a;\n")).unwrap();
        }
        let mut release = Release { tool, version: major.to_string().parse().unwrap(), root: root.to_owned(), folder };
        let banner = release.run("x86", &["-v"]).text;
        // The banner may name other versions too, such as that of CUDA.
        let rest = banner.split_once(if tool == Tool::Gcc { "gcc version " } else { "clang version " });
        let number = rest.and_then(|(_, rest)| rest.split([' ', '-', '\n']).next()?.parse().ok());
        release.version = number.unwrap_or_else(|| panic!("no version in {banner}"));
        release
    }

    pub fn major(&self) -> u64 {
        self.version.parts()[0]
    }

    /// Those that can be asked about. clang-cl is asked about x86 alone.
    pub fn processors(&self) -> Vec<&'static str> {
        let has = |(processor, triple): &(&str, &str)| match self.tool {
            Tool::Gcc => self.root.join(format!("usr/bin/{triple}-gcc-{}", self.major())).exists(),
            Tool::Clang => true,
            _ => *processor == "x86",
        };
        TRIPLES.into_iter().filter(has).map(|(processor, _)| processor).collect()
    }

    pub fn run(&self, processor: &str, arguments: &[&str]) -> Answer {
        let (_, triple) = TRIPLES.into_iter().find(|(name, _)| *name == processor).unwrap();
        let words = match self.tool {
            Tool::Gcc => vec![format!("{triple}-gcc-{}", self.major())],
            Tool::Clang => vec![format!("clang-{}", self.major()), format!("--target={triple}")],
            _ => vec![format!("clang-{}", self.major()), "--driver-mode=cl".to_owned()],
        };
        let mut command = Command::new(if self.root == Path::new("/") { "env" } else { "chroot" });
        if self.root != Path::new("/") {
            command.arg(&self.root).arg("env");
        }
        command.arg("-C").arg(Path::new("/").join(self.folder.path().strip_prefix(&self.root).unwrap()));
        let output = command.args(words).args(arguments).env("LC_ALL", "C").stdin(Stdio::null()).output().unwrap();
        Answer {
            succeeded: output.status.success(),
            text: String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into(),
        }
    }
}
