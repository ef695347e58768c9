//! A package, as `cargo metadata` describes it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use cargo_metadata::{DependencyKind, Metadata, MetadataCommand};
use cc_expr_detect::process::Invocation;
use cc_expr_lang::facts::Tool;
use cc_expr_lang::Version;
use clap::Args;
use serde_json::Value;

use crate::output::Failure;

#[derive(Args)]
pub struct Selection {
    /// The crate's manifest [default: that of the current folder]
    #[arg(long, value_name = "PATH")]
    manifest_path: Option<PathBuf>,
    /// A package of the workspace, or a dependency; may be repeated
    #[arg(long, short, value_name = "NAME")]
    package: Vec<String>,
    /// Every package of the workspace
    #[arg(long, conflicts_with = "package")]
    workspace: bool,
}

pub struct Package {
    pub name: String,
    /// Cargo's own name for it.
    pub id: String,
    pub folder: PathBuf,
    pub target_folder: PathBuf,
    /// That which Cargo is run with. For a dependency, it is its user's.
    pub manifest: PathBuf,
    pub has_dependencies: bool,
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
    let output = command.run().map_err(|error| match which::which(&command.words[0]) {
        Ok(_) => Failure::from(error),
        Err(_) => Failure::usage(error.message(), "reading a crate needs `cargo`; install Rust, or give an expression"),
    })?;
    if output.code != 0 {
        return Err(Failure::usage(
            format!("there is no crate to read: {}", output.text.trim().trim_start_matches("error: ")),
            "run this in a crate's folder, or give `--manifest-path`, an expression or `--file`",
        ));
    }
    Ok(output.text[..output.stdout_length].to_owned())
}

impl Package {
    /// Those named, or else the one whose folder this is, or else all members of the workspace.
    pub fn select(selection: &Selection) -> Result<Vec<Package>, Failure> {
        let manifest = selection.manifest_path.as_deref();
        let metadata = metadata(&["--no-deps"], manifest)?;
        let mut members = Vec::from_iter(&metadata.packages);
        if !selection.package.is_empty() {
            let named = |name: &String| match members.iter().find(|member| member.name == *name) {
                Some(member) => Package::of(member, &metadata),
                None => Package::dependency(name, manifest, &metadata),
            };
            return selection.package.iter().map(named).collect();
        } else if members.len() > 1 && !selection.workspace {
            let nearest = cargo(&["locate-project", "--message-format=plain"], manifest)?;
            if let Some(own) = members.iter().find(|member| member.manifest_path == nearest.trim()) {
                members = vec![own];
            }
        }
        members.into_iter().map(|member| Package::of(member, &metadata)).collect()
    }

    /// `spec` is as for Cargo's `-p`: a name, or `name@version`.
    fn dependency(spec: &str, manifest: Option<&Path>, workspace: &Metadata) -> Result<Package, Failure> {
        let (name, version) = spec.split_once('@').unwrap_or((spec, ""));
        let all = metadata(&[], manifest)?;
        let fits = |package: &&cargo_metadata::Package| {
            let own = package.version.to_string();
            package.name == name
                && own
                    .strip_prefix(version)
                    .is_some_and(|rest| version.is_empty() || rest.is_empty() || rest.starts_with(['.', '+']))
        };
        match Vec::from_iter(all.packages.iter().filter(fits))[..] {
            [only] => Package::of(only, workspace),
            [] => {
                let help = cc_expr_lang::suggest(
                    name,
                    &Vec::from_iter(all.packages.iter().map(|package| package.name.as_str())),
                );
                let help = help.unwrap_or_else(|| "`cargo tree` shows the packages".to_owned());
                Err(Failure::usage(format!("the workspace and its dependencies have no package `{spec}`"), help))
            }
            [first, ..] => Err(Failure::usage(
                format!("there are several packages `{spec}`"),
                format!("add the version, as in `{name}@{}`", first.version),
            )),
        }
    }

    fn of(member: &cargo_metadata::Package, workspace: &Metadata) -> Result<Package, Failure> {
        let script = member.targets.iter().find(|target| target.is_custom_build());
        let mut package = Package {
            name: member.name.to_string(),
            folder: member.manifest_path.parent().map(PathBuf::from).unwrap_or_default(),
            id: member.id.to_string(),
            target_folder: workspace.target_directory.clone().into(),
            manifest: match workspace.workspace_members.contains(&member.id) {
                true => member.manifest_path.clone().into(),
                false => workspace.workspace_root.join("Cargo.toml").into(),
            },
            has_dependencies: member.dependencies.iter().any(|dependency| dependency.kind == DependencyKind::Normal),
            undefined: Vec::new(),
            script: script.map(|script| script.src_path.clone().into()),
            features: features(member),
            variables: variables(member),
            is_published: member.publish != Some(Vec::new()),
            targets: Vec::new(),
            oldest: Vec::new(),
        };
        package.read_claims(&member.metadata["cc-expr"]).map_err(|cause| {
            Failure::error(
                format!("in `[package.metadata.cc-expr]` of `{}`: {cause}", package.name),
                r#"it takes `targets = ["TRIPLE"]`, `oldest = { gcc = "9", clang = "11" }` and `undefined = ["SYMBOL"]`"#,
            )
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
            let unknown = || Failure::usage(format!("`{}` has no feature `{name}`", self.name), help());
            on.extend(self.features.get(name).ok_or_else(unknown)?.iter().cloned());
        }
        Ok(on.into_iter().collect())
    }
}

fn metadata(more: &[&str], manifest: Option<&Path>) -> Result<Metadata, Failure> {
    MetadataCommand::parse(cargo(&[&["metadata", "--format-version=1"], more].concat(), manifest)?)
        .map_err(|cause| Failure::error(format!("cannot read `cargo metadata`: {cause}"), ""))
}

/// The symbols that the package in `folder` leaves to its users.
pub fn undefined_of(folder: &Path) -> Vec<String> {
    let packages =
        metadata(&["--no-deps"], Some(&folder.join("Cargo.toml"))).map_or(Vec::new(), |metadata| metadata.packages);
    let own = packages.into_iter().find(|package| package.manifest_path.parent().is_some_and(|its| its == folder));
    own.and_then(|own| serde_json::from_value(own.metadata["cc-expr"]["undefined"].clone()).ok()).unwrap_or_default()
}

fn variables(member: &cargo_metadata::Package) -> Vec<(String, String)> {
    fn text(value: &Option<impl ToString>) -> String {
        value.as_ref().map(ToString::to_string).unwrap_or_default()
    }
    let values = [
        ("NAME", member.name.to_string()),
        ("VERSION", member.version.to_string()),
        ("VERSION_MAJOR", member.version.major.to_string()),
        ("VERSION_MINOR", member.version.minor.to_string()),
        ("VERSION_PATCH", member.version.patch.to_string()),
        ("VERSION_PRE", member.version.pre.to_string()),
        ("AUTHORS", member.authors.join(":")),
        ("DESCRIPTION", text(&member.description)),
        ("HOMEPAGE", text(&member.homepage)),
        ("REPOSITORY", text(&member.repository)),
        ("LICENSE", text(&member.license)),
        ("LICENSE_FILE", text(&member.license_file)),
        ("RUST_VERSION", text(&member.rust_version)),
        ("README", text(&member.readme)),
    ];
    let links = member.links.clone().map(|links| ("CARGO_MANIFEST_LINKS".to_owned(), links));
    values.into_iter().map(|(key, value)| (format!("CARGO_PKG_{key}"), value)).chain(links).collect()
}

fn features(member: &cargo_metadata::Package) -> BTreeMap<String, BTreeSet<String>> {
    let is_optional = |name: &str| {
        let mut optional = member.dependencies.iter().filter(|dependency| dependency.optional);
        optional.any(|dependency| dependency.rename.as_ref().unwrap_or(&dependency.name) == name)
    };
    let turned_on_by = |name: &String| {
        let (mut on, mut waiting) = (BTreeSet::new(), vec![name.as_str()]);
        while let Some(name) = waiting.pop() {
            // `dependency/feature` also turns on the feature that has an optional dependency's name.
            let name = name.split_once('/').filter(|(start, _)| is_optional(start)).map_or(name, |(start, _)| start);
            let implied = member.features.get(name).filter(|_| on.insert(name.to_owned()));
            waiting.extend(implied.into_iter().flatten().map(String::as_str));
        }
        on
    };
    member.features.keys().map(|name| (name.clone(), turned_on_by(name))).collect()
}
