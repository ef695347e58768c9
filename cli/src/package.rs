//! A package, as `cargo metadata` describes it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use cc_expr_detect::process::Invocation;
use cc_expr_lang::facts::Tool;
use cc_expr_lang::Version;
use clap::Args;
use serde_json::Value;

use crate::output::Failure;

#[derive(Args)]
pub struct Selection {
    /// The crate's manifest [default: that of the current folder]
    #[arg(long, value_name = "PATH", conflicts_with_all = ["expression", "file"])]
    manifest_path: Option<PathBuf>,
    /// A package of the workspace; may be repeated
    #[arg(long, short, value_name = "NAME", conflicts_with_all = ["expression", "file"])]
    package: Vec<String>,
    /// Every package of the workspace
    #[arg(long, conflicts_with_all = ["expression", "file", "package"])]
    workspace: bool,
}

pub struct Package {
    pub name: String,
    /// Cargo's own name for it.
    pub id: String,
    pub folder: PathBuf,
    pub target_folder: PathBuf,
    /// The folders of the packages that it names by path, and of those that they name within the workspace.
    pub path_dependencies: BTreeSet<PathBuf>,
    pub script: Option<PathBuf>,
    /// Each feature with all that it turns on, itself among them.
    pub features: BTreeMap<String, BTreeSet<String>>,
    /// From `[package.metadata.cc-expr]`: the targets and the oldest compilers that it supports.
    pub targets: Vec<String>,
    pub oldest: Vec<(Tool, Version)>,
    /// From there too: the symbols that its users are to define.
    pub undefined: Vec<String>,
    /// Those that Cargo gives its build script from the manifest.
    pub variables: Vec<(String, String)>,
    is_published: bool,
}

/// What Cargo prints.
fn cargo(arguments: &[&str], manifest: Option<&Path>) -> Result<String, Failure> {
    let mut command = Invocation::of_variable("CARGO", "cargo").with(arguments).with(&["--quiet"]);
    if let Some(manifest) = manifest {
        command.push(&"--manifest-path").push(&manifest);
    }
    let output = command.run().map_err(|error| match error.to_string() {
        text if text.contains("did not finish") => Failure::from(error),
        text => Failure::Usage(format!(
            "{}\nhelp: reading a crate needs `cargo`; install Rust, or give an expression",
            text.lines().next().unwrap_or_default()
        )),
    })?;
    if output.code != 0 {
        return Err(Failure::Usage(format!(
            "there is no crate to read: {}\nhelp: run this in a crate's folder, or give `--manifest-path`, an expression or `--file`",
            output.text.trim().trim_start_matches("error: ")
        )));
    }
    Ok(output.text[..output.stdout_length].to_owned())
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

impl Package {
    /// Those named, or else the one whose folder this is, or else all members of the workspace.
    pub fn select(selection: &Selection) -> Result<Vec<Package>, Failure> {
        let manifest = selection.manifest_path.as_deref();
        let printed = cargo(&["metadata", "--format-version=1", "--no-deps"], manifest)?;
        let metadata: Value = serde_json::from_str(&printed)
            .map_err(|cause| Failure::error(format!("cannot read `cargo metadata`: {cause}")))?;
        let mut members = Vec::from_iter(items(&metadata["packages"]));
        let names = Vec::from_iter(members.iter().filter_map(|member| member["name"].as_str()));
        if let Some(unknown) = selection.package.iter().find(|name| !names.contains(&name.as_str())) {
            let help =
                cc_expr_lang::suggest(unknown, &names).unwrap_or_else(|| format!("there are `{}`", names.join("`, `")));
            return Err(Failure::Usage(format!("the workspace has no package `{unknown}`\nhelp: {help}")));
        }
        if !selection.package.is_empty() {
            members.retain(|member| selection.package.iter().any(|name| member["name"] == **name));
        } else if members.len() > 1 && !selection.workspace {
            let nearest = cargo(&["locate-project", "--message-format=plain"], manifest)?;
            if let Some(own) = members.iter().find(|member| member["manifest_path"] == nearest.trim()) {
                members = vec![own];
            }
        }
        members.into_iter().map(|member| Package::of(member, &metadata)).collect()
    }

    fn of(member: &Value, workspace: &Value) -> Result<Package, Failure> {
        let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        let script = items(&member["targets"]).find(|target| target["kind"][0] == "custom-build");
        let mut package = Package {
            name: text(&member["name"]),
            folder: Path::new(&text(&member["manifest_path"])).parent().map(Path::to_owned).unwrap_or_default(),
            id: text(&member["id"]),
            target_folder: text(&workspace["target_directory"]).into(),
            path_dependencies: path_dependencies(member, workspace),
            undefined: Vec::new(),
            script: script.map(|script| text(&script["src_path"]).into()),
            features: features(member),
            variables: variables(member),
            is_published: member["publish"] != serde_json::json!([]),
            targets: Vec::new(),
            oldest: Vec::new(),
        };
        package.read_claims(&member["metadata"]["cc-expr"]).map_err(|cause| {
            Failure::error(format!(
                "in `[package.metadata.cc-expr]` of `{}`: {cause}\n\
                 help: it takes `targets = [\"TRIPLE\"]`, `oldest = {{ gcc = \"9\", clang = \"11\" }}` and \
                 `undefined = [\"SYMBOL\"]`",
                package.name
            ))
        })?;
        Ok(package)
    }

    fn read_claims(&mut self, table: &Value) -> Result<(), String> {
        if table.is_null() {
            return Ok(());
        }
        for (key, value) in table.as_object().ok_or("it is no table")? {
            match (&**key, value) {
                ("targets", Value::Array(targets)) => {
                    let names = targets.iter().map(|target| target.as_str().map(str::to_owned));
                    self.targets = names.collect::<Option<_>>().ok_or("a target is not a string")?;
                }
                ("oldest", Value::Object(compilers)) => {
                    for (name, version) in compilers {
                        let tool = [Tool::Gcc, Tool::Clang].into_iter().find(|tool| tool.to_string() == *name);
                        let version = version.as_str().map_or_else(|| version.to_string(), str::to_owned);
                        let version = version.parse().map_err(|_| format!("`{version}` is not a version"))?;
                        self.oldest.push((tool.ok_or(format!("`{name}` is neither `gcc` nor `clang`"))?, version));
                    }
                }
                ("undefined", Value::Array(symbols)) => {
                    let names = symbols.iter().map(|symbol| symbol.as_str().map(str::to_owned));
                    self.undefined = names.collect::<Option<_>>().ok_or("a symbol is not a string")?;
                }
                ("targets" | "oldest" | "undefined", _) => return Err(format!("`{key}` has the wrong type")),
                _ => return Err(format!("unknown key `{key}`")),
            }
        }
        Ok(())
    }

    /// The files that `cargo package` would take. `None` for a crate that is not published, or if Cargo cannot say.
    pub fn packaged_files(&self) -> Option<Vec<PathBuf>> {
        let list =
            || cargo(&["package", "--list", "--allow-dirty", "--offline"], Some(&self.folder.join("Cargo.toml")));
        Some(self.is_published.then(list)?.ok()?.lines().map(PathBuf::from).collect())
    }

    /// `names` with all that they turn on, and with the default features if `has_defaults`.
    pub fn features_with(&self, names: &[String], has_defaults: bool) -> Result<Vec<String>, Failure> {
        let mut on =
            if has_defaults { self.features.get("default").cloned().unwrap_or_default() } else { BTreeSet::new() };
        for name in names {
            let known = Vec::from_iter(self.features.keys().map(String::as_str));
            let help =
                || cc_expr_lang::suggest(name, &known).unwrap_or_else(|| "see `[features]` in its manifest".to_owned());
            let unknown = || Failure::Usage(format!("`{}` has no feature `{name}`\nhelp: {}", self.name, help()));
            on.extend(self.features.get(name).ok_or_else(unknown)?.iter().cloned());
        }
        Ok(on.into_iter().collect())
    }
}

fn path_dependencies(member: &Value, workspace: &Value) -> BTreeSet<PathBuf> {
    let (mut folders, mut waiting) = (BTreeSet::new(), vec![member]);
    while let Some(member) = waiting.pop() {
        let linked = items(&member["dependencies"]).filter(|dependency| dependency["kind"].is_null());
        for folder in linked.filter_map(|dependency| dependency["path"].as_str()).map(Path::new) {
            let is_there = |other: &&Value| other["manifest_path"].as_str() == folder.join("Cargo.toml").to_str();
            if folders.insert(folder.to_owned()) {
                waiting.extend(items(&workspace["packages"]).find(is_there));
            }
        }
    }
    folders
}

fn variables(member: &Value) -> Vec<(String, String)> {
    let text = |key: &str| member[key].as_str().unwrap_or_default().to_owned();
    let version = text("version");
    let version = version.split('+').next().unwrap_or_default();
    let (numbers, pre) = version.split_once('-').unwrap_or((version, ""));
    let keys = "name version description homepage repository license license_file rust_version readme";
    let mut values = Vec::from_iter(keys.split(' ').map(|key| (key, text(key))));
    let parts = numbers.split('.').chain([pre]).map(str::to_owned);
    values.extend(["version_major", "version_minor", "version_patch", "version_pre"].into_iter().zip(parts));
    values.push(("authors", Vec::from_iter(items(&member["authors"]).filter_map(Value::as_str)).join(":")));
    let links = member["links"].as_str().map(|links| ("CARGO_MANIFEST_LINKS".to_owned(), links.to_owned()));
    values.into_iter().map(|(key, value)| (format!("CARGO_PKG_{}", key.to_uppercase()), value)).chain(links).collect()
}

fn features(member: &Value) -> BTreeMap<String, BTreeSet<String>> {
    let table = &member["features"];
    let is_optional = |name: &str| {
        let has_name =
            |dependency: &&Value| dependency["rename"].as_str().or(dependency["name"].as_str()) == Some(name);
        items(&member["dependencies"]).filter(has_name).any(|dependency| dependency["optional"] == true)
    };
    let turned_on_by = |name: &String| {
        let (mut on, mut waiting) = (BTreeSet::new(), vec![name.as_str()]);
        while let Some(name) = waiting.pop() {
            // `dependency/feature` also turns on the feature that has an optional dependency's name.
            let name = name.split_once('/').filter(|(start, _)| is_optional(start)).map_or(name, |(start, _)| start);
            if table[name].is_array() && on.insert(name.to_owned()) {
                waiting.extend(items(&table[name]).filter_map(Value::as_str));
            }
        }
        on
    };
    table.as_object().into_iter().flatten().map(|(name, _)| (name.clone(), turned_on_by(name))).collect()
}
