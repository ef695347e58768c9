//! The answers to one list, as the cache holds them.

use std::path::PathBuf;

use cc_expr_core::compiler_args::{Argument, Role};

use super::{Answer, Asker, Kind};
use crate::cache::compiler::tool_prefix;
use crate::cache::libraries::Link;
use crate::process::Scratch;
use crate::{cargo, Error, Place};

impl Asker {
    pub(super) fn recall_or_find(&self, kind: Kind, names: &[String]) -> Result<Vec<Answer>, Error> {
        if names.is_empty() {
            return Ok(Vec::new());
        }
        let libraries = if kind.is_linked() { self.link().and_then(|link| link.digest()) } else { Some(0) };
        let slot =
            libraries.and_then(|libraries| self.prober.slot(&format!("{}{names:?}", self.key(kind)), true, libraries));
        let line = |answer: &Answer| match answer {
            Answer::Yes(value) => format!("{value}\n"),
            Answer::No(reason) => format!("no {}\n", reason.replace('\n', " ")),
        };
        let text = self.prober.cached(slot, &mut || Ok(self.find(kind, names)?.iter().map(line).collect()))?;
        let answer = |line: &str| {
            line.parse().map_or_else(|_| Answer::No(line.get(3..).unwrap_or_default().to_owned()), Answer::Yes)
        };
        let answers = Vec::from_iter(text.lines().map(answer));
        if answers.len() == names.len() {
            return Ok(answers);
        }
        self.find(kind, names)
    }

    /// `None` if a link may read files that we cannot list.
    fn link(&self) -> Option<Link> {
        let command = self.prober.setup.whole_command();
        let is_opaque = |flag: &Argument| {
            flag.is_for_link() && flag.is_passed_on() || flag.role == Role::Input || flag.name == "-framework"
        };
        if command.line.has(&is_opaque)
            || self.libraries.iter().any(|it| it.starts_with("framework") || it.contains("+verbatim"))
        {
            return None;
        }
        let mut ask = || {
            let scratch = Scratch::new()?;
            Ok(command.isolated(&["-print-search-dirs".into()], &scratch, Place::Scratch)?.run()?.text)
        };
        let printed = self.prober.cached(Some(self.prober.slot("search folders", false, 0)?), &mut ask).ok()?;
        let folders = |start: &str| {
            let list = printed.lines().find_map(|line| line.strip_prefix(start))?;
            Some(Vec::from_iter(std::env::split_paths(list)))
        };
        let mut names =
            Vec::from_iter(self.libraries.iter().filter_map(|it| it.rsplit(['=', ':']).next().map(str::to_owned)));
        let out_dir = cargo::variable("OUT_DIR").filter(|_| !self.libraries.is_empty());
        let mut own_folders = Vec::from_iter(
            self.link_search.iter().chain(&out_dir).map(|it| PathBuf::from(cargo::without_search_kind(it))),
        );
        let mut linker_names = vec!["ld".to_owned(), format!("{}ld", tool_prefix(&command))];
        for flag in &command.line.arguments {
            match (flag.value(), flag.text().strip_prefix("-fuse-ld=")) {
                (_, Some(linker)) => linker_names.extend([format!("ld.{linker}"), linker.to_owned()]),
                (Some(folder), _) if flag.role == Role::LinkSearch => own_folders.push(folder.into()),
                (Some(name), _) if flag.name == "-l" => names.push(name.to_owned()),
                _ => {}
            }
        }
        let mut programs = folders("programs: =")?;
        programs.extend(std::env::split_paths(&command.variables.get("PATH").unwrap_or_default()));
        let linkers = programs.iter().flat_map(|folder| linker_names.iter().map(|name| folder.join(name))).collect();
        Some(Link { names, own_folders, system_folders: folders("libraries: =")?, linkers })
    }
}
