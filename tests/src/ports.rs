//! Published `-sys` crates, fetched from the registry, and their build scripts as written anew in `ports/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use serde_json::Value;

use crate::package::{succeed, Package};
use crate::tools::files_under;
use crate::{checkout, TRIPLE};

pub const CRATES: [&str; 5] = ["bzip2-sys", "libmimalloc-sys", "lz4-sys", "tree-sitter", "zstd-sys"];

/// Those whose published scripts run CMake or `./configure`.
pub const CONFIGURED_CRATES: [&str; 5] = ["c-ares-sys", "expat-sys", "libevent-sys", "mp3lame-sys", "libffi-sys"];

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

    /// CMake or `./configure`, with the options that the published script gives it. It works in `folder`.
    pub fn own_tool(&self, folder: &Path, target: &str, compiler: &str) -> Command {
        let (program, source, options) = match self.name {
            "c-ares-sys" => ("cmake", "c-ares", "-DCARES_STATIC=ON -DCARES_SHARED=OFF -DCARES_BUILD_TOOLS=OFF"),
            "libevent-sys" => (
                "cmake",
                "libevent",
                "-DEVENT__DISABLE_THREAD_SUPPORT=ON -DEVENT__DISABLE_OPENSSL=ON -DEVENT__LIBRARY_TYPE=STATIC \
                 -DEVENT__DISABLE_BENCHMARK=ON -DEVENT__DISABLE_TESTS=ON -DEVENT__DISABLE_SAMPLES=ON -DCMAKE_BUILD_TYPE=Debug",
            ),
            "expat-sys" => ("cmake", "expat", "-DBUILD_shared=OFF -DBUILD_tools=OFF -DBUILD_examples=OFF -DBUILD_tests=OFF"),
            "mp3lame-sys" => ("sh", "lame-3.100/configure", "--disable-decoder --disable-shared --disable-frontend"),
            _ => ("sh", "libffi/configure", "--disable-shared --disable-docs --disable-builddir CFLAGS=-O0"),
        };
        let mut command = Command::new(program);
        command.arg(self.folder.join(source)).args(options.split(' ')).current_dir(folder).env("CC", compiler);
        if target.contains("windows") {
            command.env("CXX", compiler.replace("gcc", "g++"));
        }
        if target != TRIPLE {
            command.arg(if program == "sh" {
                format!("--host={target}")
            } else {
                format!("-DCMAKE_SYSTEM_NAME={}", if target.contains("windows") { "Windows" } else { "Linux" })
            });
        }
        command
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
    format!(
        "cc = \"1\"\npkg-config = \"0.3\"\ncc-expr = {{ path = {:?}, features = [\"configure\"] }}\n",
        checkout().join("runtime")
    )
}

/// Sets the variables that Cargo gives a build script.
pub fn as_cargo(command: &mut Command, target: &str, features: &str) {
    command.envs([("TARGET", target), ("HOST", TRIPLE), ("OPT_LEVEL", "2"), ("DEBUG", "false")]);
    let mut values = std::collections::BTreeMap::<String, Vec<String>>::new();
    for line in succeed(Command::new("rustc").args(["--print=cfg", "--target", target])).lines() {
        let (name, value) = line.split_once('=').unwrap_or((line, ""));
        values.entry(format!("CARGO_CFG_{}", name.to_uppercase())).or_default().push(value.replace('"', ""));
    }
    command.envs(values.iter().map(|(name, values)| (name, values.join(",")))).env("CARGO_CFG_FEATURE", features);
    command.envs(
        features.split(',').map(|name| (format!("CARGO_FEATURE_{}", name.to_uppercase().replace('-', "_")), "1")),
    );
    command.envs([("DEP_WASMTIME_C_API_INCLUDE", "/wasmtime"), ("DEP_TREE_SITTER_LANGUAGE_WASM_HEADERS", "/wasm")]);
}
