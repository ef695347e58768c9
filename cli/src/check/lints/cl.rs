//! What Microsoft's `cl` makes of an option in GCC's style.

#[derive(Debug, PartialEq)]
pub enum Reaction {
    /// It reads what follows `-W` as a warning level.
    Stops,
    Ignores,
}

/// The options of `cl` that start as GCC's do.
const ITS_OWN: &str = "-favor: -fp: -fpcvt: -fsanitize -fno-sanitize -fastfail -forceInterlocked -feature: -guard:";
const OTHERS: &str = "-O3 -O0 -Ofast -Oz -pthread -pedantic -pedantic-errors -pipe -ansi -isystem -iquote -include";

/// `None` for one that it has, or that is not known to be GCC's.
pub fn reaction(flag: &str) -> Option<Reaction> {
    if let Some(rest) = flag.strip_prefix("-W") {
        let is_its_own = matches!(rest, "" | "all" | "X" | "X-" | "L" | "L-" | "p64" | "v")
            || rest.starts_with("v:")
            || rest.starts_with(|first: char| first.is_ascii_digit());
        return (!is_its_own).then_some(Reaction::Stops);
    }
    let is_gnu = ["-f", "-m", "-g", "-std="].iter().any(|start| flag.starts_with(start));
    let is_its_own = ITS_OWN.split(' ').any(|start| flag.starts_with(start));
    (is_gnu && !is_its_own || OTHERS.split(' ').any(|other| other == flag)).then_some(Reaction::Ignores)
}

#[cfg(test)]
mod tests {
    use super::{reaction, Reaction};

    #[test]
    fn its_own_options_draw_nothing() {
        let all =
            |flags: &str, expected| flags.split(' ').for_each(|flag| assert_eq!(reaction(flag), expected, "{flag}"));
        all("-Wall -W4 -WX -Wv:18 /W3 -wd4996 -O2 -fp:fast -fsanitize=address -guard:cf -std:c11 -MD -DA", None);
        all("-Wextra -Wno-error=date-time -Werror -Wl,-z,now", Some(Reaction::Stops));
        all("-fPIC -mavx2 -std=c11 -O3 -g -pthread", Some(Reaction::Ignores));
    }
}
