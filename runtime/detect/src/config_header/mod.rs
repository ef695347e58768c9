//! Writing the header that `config_header` describes.

mod earlier;
mod template;

use std::path::Path;

use cc_expr_core::setting::{Effect, Header, Setting, Verb};
use cc_expr_core::{suggest, Error, ErrorKind, Names};

pub use earlier::set_aside as set_aside_earlier;
pub use template::Template;

use crate::cargo;

/// Writes each header among `settings` into `folder`. One whose text is the same is left as it is.
pub fn write_all(settings: &[Setting], package: &Path, folder: &Path, warn: &dyn Fn(&str)) -> Result<(), Error> {
    let mut written = Vec::new();
    for setting in settings {
        let Effect::ConfigHeader(header) = &setting.effect() else { continue };
        let (file, text) = (folder.join(header.name), text(header, package, warn)?);
        if written.iter().any(|(other, other_text)| *other == file && *other_text != text) {
            let error = Error::new(ErrorKind::Value, &format!("two rules write `{}`", header.name));
            return Err(error.at(header.place).help("put all its defines in one `config_header`"));
        }
        written.push((file, text));
        cargo::watch_files(&Vec::from_iter(
            header.template.map(|template| package.join(template)).filter(|template| cargo::can_watch(template)),
        ))?;
    }
    for (file, text) in written.iter().filter(|(file, text)| !std::fs::read(file).is_ok_and(|old| old == *text)) {
        // A link in its place must not be written through.
        let _ = std::fs::remove_file(file);
        let outcome =
            std::fs::create_dir_all(file.parent().unwrap_or(folder)).and_then(|()| earlier::write(file, text));
        outcome.map_err(|cause| {
            Error::new(ErrorKind::Tool, &format!("cannot write `{}`: {cause}", file.display()))
                .help("give the header a name that nothing else in `out_dir` has")
        })?;
    }
    Ok(())
}

/// The contents of one header.
pub fn text(header: &Header<'_>, package: &Path, warn: &dyn Fn(&str)) -> Result<Vec<u8>, Error> {
    let mut defines = template::Defines::default();
    for (name, value) in &header.defines {
        defines.set(name, value);
    }
    let Some(file) = header.template else { return Ok(defines.as_header()) };
    let template = Template::read(package, file, header.kind).map_err(|error| error.at(header.place))?;
    for name in defines.names() {
        if let Some((message, help)) = template.complaint(name) {
            warn(&format!("{message}\nhelp: {help}"));
        }
    }
    let mut erased = Names::default();
    let text = template.fill(&defines, &mut erased).map_err(|error| error.at(header.place))?;
    if !erased.all().is_empty() {
        warn(&format!(
            "`{file}` has variables that no define answers, so they became empty: {}\n\
             help: write `define('NAME', '')` if that is meant; or name the template's kind, as 'cmake_at_only' or 'autoconf_file'",
            erased.all().join(", ")
        ));
    }
    Ok(text)
}

/// `settings` as a check among a header's defines is to see them: with those defines as the header will have them.
pub fn as_written(settings: &[Setting], package: &Path) -> Vec<Setting> {
    let mut seen = Vec::new();
    for run in Runs(settings) {
        let Some(Effect::WithinHeader(Some(mut header))) = run.first().map(Setting::effect) else {
            seen.extend_from_slice(run);
            continue;
        };
        for setting in &run[1..] {
            match setting.effect() {
                Effect::Define { names, value } => {
                    header.defines.extend(names.iter().map(|name| (name.as_str(), value.unwrap_or("1"))))
                }
                _ => seen.push(setting.clone()),
            }
        }
        // A template that cannot be filled is reported when the rules are done.
        let written = text(&header, package, &|_| ()).unwrap_or_default();
        let name_of = |head: &str| head.split('(').next().unwrap_or_default().to_owned();
        let given = Vec::from_iter(header.defines.iter().map(|(head, _)| name_of(head)));
        for (head, value) in template::defined_in(&String::from_utf8_lossy(&written)) {
            if given.contains(&name_of(&head)) {
                seen.push(Setting::new(Verb::Define, &[&head], &[value]));
            }
        }
    }
    seen
}

/// Settings, cut before each that starts or ends a header.
struct Runs<'a>(&'a [Setting]);

impl<'a> Iterator for Runs<'a> {
    type Item = &'a [Setting];

    fn next(&mut self) -> Option<&'a [Setting]> {
        let length = 1 + self.0.get(1..)?.iter().take_while(|setting| setting.verb != Verb::WithinHeader).count();
        let (run, rest) = self.0.split_at(length);
        self.0 = rest;
        Some(run)
    }
}

impl Template {
    /// The message and the help for a define that this does not name.
    pub fn complaint(&self, name: &str) -> Option<(String, String)> {
        if self.names.position(name).is_some() {
            return None;
        }
        let nearest = suggest(name, &Vec::from_iter(self.names.all().iter().map(String::as_str)));
        let help =
            nearest.unwrap_or_else(|| "drop it, or give it to the compiler with a `define` of its own".to_owned());
        Some((format!("`{}` does not name `{name}`, so the header will lack it", self.file), help))
    }
}
