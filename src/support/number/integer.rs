//! Unbounded integers: a machine word until that overflows.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;
use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

use crate::support::{Limit, limit};

/// What a big integer takes besides its digits.
const OVERHEAD_BYTES: usize = 96;

/// A trace writes out a number of up to this many bits, which is about 2,500 digits.
const MOST_BITS_SHOWN: u64 = 8192;

/// Up to this length, reading a numeral in one piece is quicker than halving it.
const DIGITS_READ_AT_ONCE: usize = 2_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Number {
    Word(i64),
    /// Never a value that fits a word, so equality is structural.
    Big(Rc<BigInt>),
}

impl Number {
    pub const ZERO: Number = Number::Word(0);
    pub const ONE: Number = Number::Word(1);

    /// Reads an optional sign and decimal digits.
    pub fn parse(text: &str) -> Result<Number, Limit> {
        if let Ok(word) = text.parse() {
            return Ok(Number::Word(word));
        }
        let digits = text.trim_start_matches(['-', '+']).trim_start_matches('0');
        if digits.len() > limit::DIGITS {
            return Err(Limit::Integer);
        }
        let magnitude = from_digits(digits.as_bytes());
        Number::from_big(if text.starts_with('-') {
            -magnitude
        } else {
            magnitude
        })
    }

    pub fn from_big(big: BigInt) -> Result<Number, Limit> {
        static TOO_BIG: LazyLock<BigUint> =
            LazyLock::new(|| BigUint::from(10u8).pow(limit::DIGITS as u32));
        // A digit takes more than 3.32 bits, so a shorter number needs no exact comparison.
        if big.bits() > limit::DIGITS as u64 * 332 / 100 && *big.magnitude() >= *TOO_BIG {
            return Err(Limit::Integer);
        }
        Ok(big
            .to_i64()
            .map_or_else(|| Number::Big(Rc::new(big)), Number::Word))
    }

    pub fn big(&self) -> Rc<BigInt> {
        match self {
            Number::Word(word) => Rc::new(BigInt::from(*word)),
            Number::Big(big) => Rc::clone(big),
        }
    }

    fn combine(
        &self,
        other: &Number,
        on_words: fn(i64, i64) -> Option<i64>,
        on_bigs: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Result<Number, Limit> {
        if let (Number::Word(a), Number::Word(b)) = (self, other)
            && let Some(word) = on_words(*a, *b)
        {
            return Ok(Number::Word(word));
        }
        Number::from_big(on_bigs(&self.big(), &other.big()))
    }

    pub fn plus(&self, other: &Number) -> Result<Number, Limit> {
        self.combine(other, i64::checked_add, |a, b| a + b)
    }

    pub fn minus(&self, other: &Number) -> Result<Number, Limit> {
        self.combine(other, i64::checked_sub, |a, b| a - b)
    }

    pub fn times(&self, other: &Number) -> Result<Number, Limit> {
        self.combine(other, i64::checked_mul, |a, b| a * b)
    }

    /// Rounds toward zero. The caller rules out a zero divisor, here and in the next two.
    pub fn quotient(&self, divisor: &Number) -> Result<Number, Limit> {
        self.combine(divisor, i64::checked_div, |a, b| a / b)
    }

    /// Takes the sign of `self`.
    pub fn remainder(&self, divisor: &Number) -> Result<Number, Limit> {
        self.combine(divisor, i64::checked_rem, |a, b| a % b)
    }

    /// Takes the sign of `divisor`.
    pub fn modulo(&self, divisor: &Number) -> Result<Number, Limit> {
        let rest = self.remainder(divisor)?;
        if rest != Number::ZERO && rest.is_negative() != divisor.is_negative() {
            return rest.plus(divisor);
        }
        Ok(rest)
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Number::Word(word) => *word < 0,
            Number::Big(big) => big.is_negative(),
        }
    }

    pub fn compare(&self, other: &Number) -> Ordering {
        match (self, other) {
            (Number::Word(a), Number::Word(b)) => a.cmp(b),
            _ => self.big().cmp(&other.big()),
        }
    }

    pub fn smaller<'a>(&'a self, other: &'a Number) -> &'a Number {
        if self.compare(other).is_le() {
            self
        } else {
            other
        }
    }

    pub fn larger<'a>(&'a self, other: &'a Number) -> &'a Number {
        if self.compare(other).is_gt() {
            self
        } else {
            other
        }
    }

    pub fn to_i32(&self) -> Option<i32> {
        match self {
            Number::Word(word) => i32::try_from(*word).ok(),
            Number::Big(_) => None,
        }
    }

    /// The memory that it holds besides itself.
    pub fn bytes(&self) -> usize {
        match self {
            Number::Word(_) => 0,
            Number::Big(big) => OVERHEAD_BYTES + big.bits() as usize / 8,
        }
    }

    /// The digits, or only their rough count where there are too many to read or to work out
    /// at every step of a trace.
    pub fn abridged(&self) -> String {
        match self {
            Number::Big(big) if big.bits() > MOST_BITS_SHOWN => {
                format!(
                    "#<about {} digits>",
                    (big.bits() as f64 * 2f64.log10()).ceil()
                )
            }
            _ => self.to_string(),
        }
    }
}

/// By halves, which keeps a million digits from taking quadratic time.
fn from_digits(digits: &[u8]) -> BigInt {
    if digits.len() <= DIGITS_READ_AT_ONCE {
        return BigInt::parse_bytes(digits, 10).unwrap_or_default();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    from_digits(high) * BigInt::from(10).pow(low.len() as u32) + from_digits(low)
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number::Word(word) => word.fmt(f),
            Number::Big(big) => big.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(value: i128) -> Number {
        Number::parse(&value.to_string()).unwrap()
    }

    /// The values where a word overflows, and their neighbours.
    fn edges() -> Vec<i128> {
        let largest = i128::from(i64::MAX);
        let magnitudes = [
            0,
            1,
            2,
            7,
            1 << 32,
            largest - 1,
            largest,
            largest + 1,
            largest + 2,
        ];
        magnitudes
            .into_iter()
            .flat_map(|magnitude| [magnitude, -magnitude])
            .collect()
    }

    #[test]
    fn arithmetic_is_exact_on_both_sides_of_a_word() {
        for left in edges() {
            for right in edges() {
                let first = number(left);
                let second = number(right);
                assert_eq!(first.plus(&second).unwrap(), number(left + right));
                assert_eq!(first.minus(&second).unwrap(), number(left - right));
                assert_eq!(first.times(&second).unwrap(), number(left * right));
                assert_eq!(first.compare(&second), left.cmp(&right));
                if right != 0 {
                    assert_eq!(first.quotient(&second).unwrap(), number(left / right));
                    assert_eq!(first.remainder(&second).unwrap(), number(left % right));
                }
            }
        }
    }

    #[test]
    fn a_result_that_fits_a_word_is_a_word() {
        let big = number(1 << 70);
        assert_eq!(big.minus(&big).unwrap(), Number::Word(0));
    }

    #[test]
    fn modulo_takes_the_sign_of_the_divisor() {
        for (dividend, divisor, wanted) in
            [(7, 3, 1), (-7, 3, 2), (7, -3, -2), (-7, -3, -1), (6, -3, 0)]
        {
            assert_eq!(
                number(dividend).modulo(&number(divisor)).unwrap(),
                number(wanted)
            );
        }
    }

    #[test]
    fn a_numeral_that_is_read_by_halves_prints_as_it_was_written() {
        let text = format!("-{}", "9000000071".repeat(501));
        assert_eq!(Number::parse(&text).unwrap().to_string(), text);
    }

    #[test]
    fn leading_zeros_do_not_count_against_the_limit() {
        let zeros = "0".repeat(limit::DIGITS);
        assert!(matches!(
            Number::parse(&format!("1{zeros}")),
            Err(Limit::Integer)
        ));
        assert_eq!(
            Number::parse(&format!("{zeros}{}", 1i128 << 70)).unwrap(),
            number(1 << 70)
        );
    }
}
