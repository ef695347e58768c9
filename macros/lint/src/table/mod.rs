//! Which releases of GCC, Clang and clang-cl take which flags, as `macros/lint/flag-table/measure` found.
//!
//! Only lints and `check` read this. The text is searched as it is, since parsing it would slow every macro call.

use cc_expr_lang::facts::Tool;
use cc_expr_lang::Version;

/// A constant, so that its bytes go only into the programs that name it: the macro and `cc-expr`.
pub const MEASURED: &str = include_str!("measured.txt");

/// Rust's targets, one a line.
pub const TRIPLES: &str = include_str!("triples.txt");

/// The compilers that were measured, each with its name for people.
pub const COMPILERS: [(Tool, &str); 3] = [(Tool::Gcc, "GCC"), (Tool::Clang, "Clang"), (Tool::ClangCl, "clang-cl")];

/// What the answer for a `-std=`, `-W` or `-f` flag depends on.
pub const LANGUAGES: [&str; 2] = ["c", "c++"];

/// What the answer for a `-m` flag depends on, each with Rust's names for it.
pub const PROCESSORS: [(&str, &[&str]); 4] =
    [("x86", &["x86_64", "x86"]), ("aarch64", &["aarch64"]), ("arm", &["arm"]), ("riscv", &["riscv64", "riscv32"])];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Support {
    /// It is an error, or is ignored with a warning.
    Rejected,
    /// It was not measured, or depends on the operating system or on other flags.
    Unknown,
    Accepted,
}

#[derive(Clone, Copy)]
pub struct Table {
    header: &'static str,
    /// Sorted by flag. Each line ends with a line break.
    rows: &'static str,
}

/// What the table says of one flag.
#[derive(Clone, Copy)]
pub struct Row {
    pub flag: &'static str,
    entries: &'static str,
}

impl Table {
    pub fn new(text: &'static str) -> Table {
        let (header, rows) = text.split_at(text.find("\n-").map_or(text.len(), |end| end + 1));
        Table { header, rows }
    }

    /// The measured releases of `compiler`, oldest first.
    pub fn releases(&self, compiler: Tool) -> Vec<Version> {
        let mut releases = Vec::new();
        for line in self.header.lines() {
            for word in line.strip_prefix(format!("{compiler} ").as_str()).unwrap_or_default().split(' ') {
                if let Ok(release) = word.parse() {
                    releases.push(release);
                }
            }
        }
        releases
    }

    /// The rows whose flags start with `start`, and all that follow them.
    pub fn rows_from(&self, start: &str) -> impl Iterator<Item = Row> {
        let (mut low, mut high) = (0, self.rows.len());
        while low < high {
            let line_start = self.rows[..(low + high) / 2].rfind('\n').map_or(0, |end| end + 1);
            let line = self.rows[line_start..].split_once('\n').map_or("", |(line, _)| line);
            if Row::of(line).flag < start {
                low = line_start + line.len() + 1;
            } else {
                high = line_start;
            }
        }
        self.rows[low..].lines().map(Row::of)
    }

    pub fn exact(&self, flag: &str) -> Option<Row> {
        self.rows_from(flag).next().filter(|row| row.flag == flag)
    }

    /// The row for `flag`, or for the option whose value it gives: `-ffile-prefix-map=` or `-fno-builtin-`.
    pub fn find(&self, flag: &str) -> Option<Row> {
        let flag = warning_switched_by(flag).unwrap_or_else(|| flag.to_owned());
        let mut found = self.exact(&flag);
        for (at, byte) in flag.bytes().enumerate().take(60) {
            if found.is_none() && at > 2 && matches!(byte, b'=' | b'-') {
                found = self.exact(&flag[..=at]);
            }
        }
        found
    }
}

/// The `-Wshadow` of `-Wno-shadow`, `-Werror=shadow` and `-Wno-error=shadow`.
pub fn warning_switched_by(flag: &str) -> Option<String> {
    let rest = flag.strip_prefix("-W")?;
    let name = rest.strip_prefix("no-").unwrap_or(rest);
    let name = name.strip_prefix("error=").unwrap_or(name);
    (name.len() < rest.len()).then(|| format!("-W{name}"))
}

/// Whether the table is about flags of this kind.
pub fn is_covered(flag: &str) -> bool {
    let has_list = flag.as_bytes().get(3) == Some(&b',');
    flag.len() > 2 && matches!(flag.as_bytes(), [b'-', b'W' | b'f' | b'm', ..]) && !has_list
        || flag.starts_with("-std=")
}

impl Row {
    fn of(line: &'static str) -> Row {
        let (flag, entries) = line.split_once(' ').unwrap_or((line, ""));
        Row { flag, entries }
    }

    pub fn is_by_processor(&self) -> bool {
        self.flag.starts_with("-m")
    }

    /// `variant` is one of [`PROCESSORS`] for a `-m` flag, and else one of [`LANGUAGES`].
    ///
    /// An entry is `COMPILER=RELEASES` or `COMPILER/VARIANT=RELEASES`, with `?` in place of `=` for the unknown.
    pub fn measured(&self, compiler: Tool, major: u64, variant: &str) -> Support {
        let name = cc_expr_lang::facts::tool_row(compiler).name;
        for entry in self.entries.split(' ') {
            let Some((subject, ranges)) = entry.split_once(['=', '?']) else { continue };
            let (its_compiler, its_variant) = subject.split_once('/').unwrap_or((subject, variant));
            if (its_compiler, its_variant) != (name, variant) {
                continue;
            }
            for range in ranges.split(',') {
                let (first, last) = range.split_once('-').unwrap_or((range, range));
                if first.parse().unwrap_or(0) <= major && major <= last.parse().unwrap_or(0) {
                    return if entry.contains('=') { Support::Accepted } else { Support::Unknown };
                }
            }
        }
        Support::Rejected
    }

    /// The best support among `variants`. Of several processors, one with no answer counts only if the flag is its own.
    ///
    /// A `-m` flag that nothing was seen to take is for some other system or processor, where any compiler may take it.
    /// Clang refuses a sanitizer by name when it only lacks optimisation or the right processor.
    pub fn support(&self, compiler: Tool, release: &Version, variants: &[&str]) -> Support {
        let is_for_another = self.is_by_processor() && !self.entries.contains('=');
        let is_in_doubt = is_for_another || compiler != Tool::Gcc && self.flag.starts_with("-fsanitize=");
        let mut best = None;
        for variant in variants {
            let support = self.measured(compiler, release.parts()[0], variant);
            let is_own = || self.entries.contains(&format!("/{variant}="));
            if support != Support::Unknown || !self.is_by_processor() || is_own() {
                best = best.max(Some(support));
            }
        }
        best.unwrap_or(Support::Unknown).max(if is_in_doubt { Support::Unknown } else { Support::Rejected })
    }

    /// Whether some compiler was seen to take it, or may somewhere.
    pub fn may_be_taken(&self) -> bool {
        !self.entries.is_empty()
    }
}
