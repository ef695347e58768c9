//! Guessing the name that was meant.

/// No name that anyone types is longer, and the comparison takes quadratic time.
const LONGEST: usize = 64;

/// "did you mean ...?" with the candidate nearest to `word`, if any is near enough to be a slip.
pub fn suggest(word: &str, candidates: &[&str]) -> Option<String> {
    if word.len() > LONGEST {
        return None;
    }
    let word = word.to_ascii_lowercase();
    let (mut best, mut to_beat) = (None, word.len().max(3) / 3 + 1);
    for candidate in candidates {
        if candidate.len().abs_diff(word.len()) < to_beat {
            let distance = distance(word.as_bytes(), candidate.to_ascii_lowercase().as_bytes());
            if distance < to_beat && distance < word.len() {
                (best, to_beat) = (Some(candidate), distance);
            }
        }
    }
    Some(format!("did you mean `{}`?", best?))
}

/// Insertions, deletions, replacements and swaps of neighbours.
pub fn distance(a: &[u8], b: &[u8]) -> usize {
    let row = b.len() + 1;
    let mut table = vec![0; (a.len() + 1) * row];
    for cell in 0..table.len() {
        let (i, j) = (cell / row, cell % row);
        if i == 0 || j == 0 {
            table[cell] = i + j;
            continue;
        }
        let replaced = table[cell - row - 1] + usize::from(a[i - 1] != b[j - 1]);
        table[cell] = replaced.min(table[cell - row] + 1).min(table[cell - 1] + 1);
        if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
            table[cell] = table[cell].min(table[cell - 2 * row - 2] + 1);
        }
    }
    table[table.len() - 1]
}
