//! What LLD and GNU ld say of a failed link. A link with known faults proves that they still say it so.

use super::objects::{plain, Member};

/// A member is `None` where it is the object that stands for the Rust.
pub enum Fault<'a> {
    Undefined {
        symbol: String,
        user: Option<&'a Member>,
    },
    Duplicate {
        symbol: String,
        members: [Option<&'a Member>; 2],
    },
    /// It is declared `dllimport`, and is not in a DLL.
    Imported {
        symbol: String,
        user: Option<&'a Member>,
    },
}

enum Kind {
    Undefined,
    Duplicate,
    Imported,
}

/// What stands before the symbol, and what ends it.
const PATTERNS: [(&str, &str, Kind); 7] = [
    ("undefined symbol: ", "\n", Kind::Undefined),
    ("undefined hidden symbol: ", "\n", Kind::Undefined),
    ("undefined protected symbol: ", "\n", Kind::Undefined),
    ("undefined reference to `", "'", Kind::Undefined),
    ("duplicate symbol: ", "\n", Kind::Duplicate),
    ("multiple definition of `", "'", Kind::Duplicate),
    ("locally defined symbol imported: ", " (defined in", Kind::Imported),
];

/// `members` are by the numbers in their names. `is_gnu`: GNU ld printed it.
pub fn faults<'a>(printed: &str, members: &[&'a Member], has_underscores: bool, is_gnu: bool) -> Vec<Fault<'a>> {
    let (mut faults, mut lines, mut last_named) = (Vec::new(), printed.split_inclusive('\n').peekable(), None);
    let named = |text: &str| {
        let words = text.split([' ', '(', ')', ':', '\n']);
        let numbers = words.filter_map(|word| word.strip_prefix('m')?.strip_suffix(".o")?.parse::<usize>().ok());
        Vec::from_iter(numbers.filter_map(|number| members.get(number).copied()))
    };
    while let Some(line) = lines.next() {
        // LLD names the objects on the lines after an error, and GNU ld on the line before.
        let mut whole = line.to_owned();
        while let Some(more) = lines.next_if(|next| next.starts_with(">>>")) {
            whole += more;
        }
        let mut named = named(&whole);
        let found = PATTERNS.iter().find_map(|(start, end, kind)| Some((line.split_once(start)?, end, kind)));
        let Some(((before, rest), end, kind)) = found else {
            last_named = named.first().copied();
            continue;
        };
        if is_gnu && !before.contains(".o") {
            named.splice(..0, last_named);
        }
        last_named = named.first().copied();
        let raw = rest.split(end).next().unwrap_or(rest).trim_end_matches('\r');
        let (symbol, user) = (plain(raw, has_underscores), named.first().copied());
        let is_defined = || members.iter().any(|member| member.defined.iter().any(|own| own.name == symbol));
        faults.push(match kind {
            Kind::Duplicate => Fault::Duplicate { symbol, members: [user, named.get(1).copied()] },
            Kind::Undefined if !raw.starts_with("__imp_") || !is_defined() => Fault::Undefined { symbol, user },
            _ => Fault::Imported { symbol, user },
        });
    }
    faults
}
