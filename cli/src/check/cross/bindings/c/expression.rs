//! The value of an integer expression of C whose macros have been expanded.

use crate::check::cross::bindings::types::wrapped;
use crate::check::cross::toolchain::Target;

const MAX_TOKENS: usize = 2000;
/// The loosest come first.
const OPERATORS: [&str; 10] = ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"];

#[derive(Clone, Copy)]
pub struct Integer {
    pub value: i128,
    pub bits: u32,
    is_signed: bool,
}

fn int(value: impl Into<i128>) -> Integer {
    Integer { value: value.into(), bits: 32, is_signed: true }
}

impl Integer {
    fn with(self, value: i128) -> Integer {
        Integer { value: wrapped(value, self.bits, self.is_signed), ..self }
    }

    /// The type that two operands are converted to.
    fn common(self, other: Integer) -> Integer {
        std::cmp::max_by_key(self, other, |it| (it.bits, !it.is_signed))
    }
}

/// `None` for anything else, and for what only a compiler can work out, such as `sizeof`.
pub fn evaluate(text: &str, target: &Target, enumerators: &dyn Fn(&str) -> Option<i128>) -> Option<Integer> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim());
    while !rest.is_empty() && tokens.len() < MAX_TOKENS {
        let length = match rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len()) {
            0 if rest.starts_with('\'') => 3,
            0 if rest
                .get(..2)
                .is_some_and(|pair| OPERATORS.iter().flat_map(|level| level.split(' ')).any(|known| known == pair)) =>
            {
                2
            }
            0 => 1,
            word => word,
        };
        let (token, after) = rest.split_at_checked(length)?;
        tokens.push(token);
        rest = after.trim_start();
    }
    let mut parser = Parser { tokens: &tokens, target, enumerators };
    parser.conditional().filter(|_| parser.tokens.is_empty() && rest.is_empty())
}

struct Parser<'a> {
    tokens: &'a [&'a str],
    target: &'a Target,
    enumerators: &'a dyn Fn(&str) -> Option<i128>,
}

impl<'a> Parser<'a> {
    fn next_if(&mut self, test: impl Fn(&str) -> bool) -> Option<&'a str> {
        let (first, rest) = self.tokens.split_first().filter(|(first, _)| test(first))?;
        self.tokens = rest;
        Some(first)
    }

    fn conditional(&mut self) -> Option<Integer> {
        let condition = self.binary(0)?;
        if self.next_if(|token| token == "?").is_none() {
            return Some(condition);
        }
        let (yes, _, no) = (self.conditional()?, self.next_if(|token| token == ":")?, self.conditional()?);
        Some(yes.common(no).with(if condition.value != 0 { yes.value } else { no.value }))
    }

    fn binary(&mut self, level: usize) -> Option<Integer> {
        let Some(operators) = OPERATORS.get(level) else { return self.unary() };
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = self.next_if(|token| operators.split(' ').any(|known| known == token)) {
            let right = self.binary(level + 1)?;
            let common = left.common(right);
            let (a, b) = (common.with(left.value).value, common.with(right.value).value);
            let shift = || u32::try_from(right.value).ok().filter(|by| *by < left.bits);
            left = match operator {
                "||" => int(a != 0 || b != 0),
                "&&" => int(a != 0 && b != 0),
                "==" => int(a == b),
                "!=" => int(a != b),
                "<" => int(a < b),
                ">" => int(a > b),
                "<=" => int(a <= b),
                ">=" => int(a >= b),
                "<<" => left.with(left.value << shift()?),
                ">>" => left.with(left.value >> shift()?),
                "|" => common.with(a | b),
                "^" => common.with(a ^ b),
                "&" => common.with(a & b),
                "+" => common.with(a + b),
                "-" => common.with(a - b),
                "*" => common.with(a.wrapping_mul(b)),
                "/" => common.with(a.checked_div(b)?),
                _ => common.with(a.checked_rem(b)?),
            };
        }
        Some(left)
    }

    fn unary(&mut self) -> Option<Integer> {
        match self.next_if(|_| true)? {
            "+" => self.unary(),
            "-" => self.unary().map(|it| it.with(-it.value)),
            "~" => self.unary().map(|it| it.with(!it.value)),
            "!" => self.unary().map(|it| int(it.value == 0)),
            "(" => {
                let close = self.tokens.iter().position(|token| *token == ")")?;
                let Some(cast) = self.integer_type(&self.tokens[..close]) else {
                    return self.conditional().filter(|_| self.next_if(|token| token == ")").is_some());
                };
                self.tokens = &self.tokens[close + 1..];
                let value = cast.with(self.unary()?.value);
                Some(if value.bits < 32 { int(value.value) } else { value })
            }
            token if token.starts_with('\'') => Some(token.as_bytes()[1]).filter(|byte| *byte != b'\\').map(int),
            token if token.starts_with(|first: char| first.is_ascii_digit()) => {
                self.literal(&token.to_ascii_lowercase())
            }
            name => (self.enumerators)(name).map(int),
        }
    }

    fn literal(&self, token: &str) -> Option<Integer> {
        let digits = token.trim_end_matches(['u', 'l']);
        let (radix, start) = [(16, "0x"), (2, "0b"), (8, "0")]
            .into_iter()
            .find(|(_, start)| digits.len() > start.len() && digits.starts_with(start))
            .unwrap_or((10, ""));
        let (value, suffix) =
            (i128::from(u64::from_str_radix(&digits[start.len()..], radix).ok()?), &token[digits.len()..]);
        let widths = [32, 8 * self.target.long_bytes() as u32, 64].into_iter().skip(suffix.matches('l').count());
        let types = widths.flat_map(|bits| [true, false].map(|is_signed| Integer { value, bits, is_signed }));
        let is_allowed =
            |it: &Integer| if it.is_signed { !suffix.contains('u') } else { suffix.contains('u') || radix != 10 };
        types.filter(is_allowed).find(|it| it.with(value).value == value)
    }

    fn integer_type(&self, words: &[&str]) -> Option<Integer> {
        let count = |word| words.iter().filter(|its| **its == word).count();
        let (bytes, is_signed) = match words {
            ["size_t" | "uintptr_t"] => (self.target.pointer_bytes, false),
            ["ssize_t" | "intptr_t" | "ptrdiff_t"] => (self.target.pointer_bytes, true),
            [name] if name.ends_with("_t") => (
                name.trim_start_matches('u').strip_prefix("int")?.strip_suffix("_t")?.parse::<u64>().ok()? / 8,
                !name.starts_with('u'),
            ),
            [] | ["char"] => return None,
            _ if words
                .iter()
                .any(|word| !matches!(*word, "signed" | "unsigned" | "char" | "short" | "int" | "long")) =>
            {
                return None
            }
            _ => (
                [
                    (count("char"), 1),
                    (count("short"), 2),
                    (count("long") / 2, 8),
                    (count("long"), self.target.long_bytes()),
                    (1, 4),
                ]
                .into_iter()
                .find(|(has, _)| *has > 0)?
                .1,
                count("unsigned") == 0,
            ),
        };
        (1..=8).contains(&bytes).then_some(Integer { value: 0, bits: 8 * bytes as u32, is_signed })
    }
}
