//! Five published `-sys` crates, fetched from the registry, and their build scripts as written anew in `ports/`.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;

use serde_json::Value;

use crate::checkout;
use crate::package::{succeed, Package};
use crate::tools::files_under;

pub const CRATES: [&str; 5] = ["bzip2-sys", "libmimalloc-sys", "lz4-sys", "tree-sitter", "zstd-sys"];

pub struct Port {
    pub name: &'static str,
    /// Where the published crate is unpacked.
    pub folder: PathBuf,
    pub published_script: PathBuf,
    features: Vec<String>,
}

impl Port {
    pub fn fetch(name: &'static str) -> Port {
        static METADATA: OnceLock<Value> = OnceLock::new();
        let metadata = METADATA.get_or_init(|| {
            let mut cargo = Command::new(env!("CARGO"));
            cargo.args(["metadata", "--format-version=1", "--locked"]).current_dir(checkout().join("tests/ports"));
            serde_json::from_str(&succeed(&mut cargo)).unwrap()
        });
        let package = metadata["packages"].as_array().unwrap().iter().find(|package| package["name"] == name).unwrap();
        let script = package["targets"].as_array().unwrap().iter().find(|target| target["kind"][0] == "custom-build");
        let mut features = Vec::from_iter(package["features"].as_object().unwrap().keys().cloned());
        features.retain(|feature| feature != "default");
        Port {
            name,
            folder: PathBuf::from(package["manifest_path"].as_str().unwrap()).with_file_name(""),
            published_script: script.unwrap()["src_path"].as_str().unwrap().into(),
            features,
        }
    }

    pub fn our_script(&self) -> PathBuf {
        checkout().join(format!("tests/ports/scripts/{}.rs", self.name))
    }

    /// A package with the crate's features and all its files but the Rust, and with `tables` in its manifest.
    pub fn package(&self, purpose: &str, tables: &str) -> Package {
        let features = String::from_iter(self.features.iter().map(|feature| format!("{feature} = []\n")));
        let package =
            Package::with_manifest(&format!("{}-{purpose}", self.name), &format!("{tables}\n[features]\n{features}"));
        for file in files_under(&self.folder) {
            if !file.extension().is_some_and(|extension| ["rs", "toml", "lock"].iter().any(|own| extension == *own)) {
                package.write(file.strip_prefix(&self.folder).unwrap().to_str().unwrap(), fs::read(&file).unwrap());
            }
        }
        package
    }

    /// The crate with our script, and a program that prints `true` if the library works.
    pub fn ported(&self, purpose: &str) -> Package {
        let package = self.package(purpose, &format!("[build-dependencies]\n{}", dependencies()));
        let caller = checkout().join(format!("tests/ports/callers/{}.rs", self.name));
        package.write("build.rs", fs::read(self.our_script()).unwrap()).write("src/main.rs", fs::read(caller).unwrap());
        package
    }
}

pub fn dependencies() -> String {
    format!("cc = \"1\"\npkg-config = \"0.3\"\ncc-expr = {{ path = {:?} }}\n", checkout().join("runtime"))
}
