//! Before rustc: compiles what runs on this machine, and skips the target's Rust, which needs its standard library.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{fs, io};

use super::{executable, exit_code, run_at_hand, Role};

/// `words` start with rustc.
pub fn run(words: &[OsString]) -> io::Result<ExitCode> {
    let (_, plan) = run_at_hand()?;
    let texts = Vec::from_iter(words.iter().map(|word| word.to_string_lossy()));
    let value_of = |option: &str| Some(&**texts.get(texts.iter().position(|text| text == option)? + 1)?);
    let suffix = texts.iter().find_map(|text| text.strip_prefix("extra-filename=")).unwrap_or_default();
    // A question, such as `--print=cfg`, has no folder.
    let unit = value_of("--out-dir").map(Path::new).zip(value_of("--crate-name").map(|name| format!("{name}{suffix}")));

    if let (Some((folder, name)), Some(_)) = (&unit, value_of("--target")) {
        let metadata = folder.join(format!("lib{name}.rmeta"));
        fs::write(&metadata, "")?;
        fs::write(folder.join(format!("{name}.d")), format!("{}:\n", metadata.display()).replace(' ', "\\ "))?;
        return Ok(ExitCode::SUCCESS);
    }
    let mut line = plan.rustc_wrapper.iter().map(|wrapper| wrapper.as_os_str()).chain(words.iter().map(|word| &**word));
    let status = Command::new(line.next().unwrap_or_default()).args(line).status()?;
    if let Some((folder, name)) = unit.filter(|(_, name)| status.success() && name.starts_with("build_script_")) {
        let (built, moved): (PathBuf, _) = (executable(folder, &name), folder.join("real"));
        fs::create_dir_all(&moved)?;
        let linked_at = built.metadata()?.modified()?;
        fs::rename(&built, executable(&moved, "build-script"))?;
        // A copy and not a link, since Cargo goes by its time. The clock's may be ahead of the next file's.
        fs::copy(plan.folder.join("program"), &built)?;
        fs::File::options().write(true).open(&built)?.set_modified(linked_at)?;
        Role::Script(executable(&moved, "build-script")).install(&plan.folder, folder, &[])?;
    }
    Ok(exit_code(status))
}
