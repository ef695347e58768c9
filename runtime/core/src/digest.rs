//! A number that stands for some bytes.
//!
//! Build scripts are not optimised, and there the standard library's hasher takes longer over a library's headers than
//! compiling one small source does. This one takes 16 bytes a round. It is not meant to resist an attacker.

const ODD: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xc2b2_ae3d_27d4_eb4f];

#[inline]
pub fn of(bytes: &[u8]) -> u64 {
    let (mut state, mut rest) = (add(ODD[0], bytes.len() as u64), bytes);
    while let [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, after @ ..] = rest {
        let block = u128::from_le_bytes([*a, *b, *c, *d, *e, *f, *g, *h, *i, *j, *k, *l, *m, *n, *o, *p]);
        state = add(add(state, block as u64), (block >> 64) as u64);
        rest = after;
    }
    for byte in rest {
        state = add(state, u64::from(*byte));
    }
    state
}

/// For a given `state`, no two values of `more` give the same result; nor do two states, for a given `more`.
#[inline(always)]
pub fn add(state: u64, more: u64) -> u64 {
    let mixed = (state ^ more).wrapping_mul(ODD[0]);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(ODD[1]);
    mixed ^ mixed >> 29
}

#[cfg(test)]
mod tests {
    #[test]
    fn any_two_flipped_bits_and_any_length_give_another_number() {
        let mut seen = std::collections::HashSet::new();
        for first in 0..40 * 8 {
            for second in first..40 * 8 {
                let mut bytes = [0; 40];
                bytes[first / 8] |= 1 << (first % 8);
                bytes[second / 8] |= 1 << (second % 8);
                assert!(seen.insert(super::of(&bytes)));
            }
        }
        assert!((0..=40).all(|length| seen.insert(super::of(&vec![0; length]))));
    }
}
