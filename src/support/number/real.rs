//! Scheme's numbers: integers, fractions and floats.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::float::FloatCore;
use num_traits::{NumOps, Signed, ToPrimitive, Zero};

use super::Number;
use crate::support::Limit;
use crate::support::limit::DIGITS;

/// What a fraction takes besides its digits.
const OVERHEAD_BYTES: usize = 160;

type Ratio = num_rational::Ratio<BigInt>;

/// Reducing a fraction takes quadratic time, so its parts are shorter than an integer may be.
const FRACTION_BITS: u64 = 1 << 16;

#[derive(Clone, Debug)]
pub enum Real {
    Integer(Number),
    Fraction(Rc<Ratio>),
    Float(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    Nearest,
}

impl Arithmetic {
    fn apply<N: NumOps>(self, left: N, right: N) -> N {
        match self {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide => left / right,
        }
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['-', '+']).unwrap_or(text)
}

impl Real {
    /// The number that `text` spells, if it spells one.
    pub fn parse(text: &str) -> Result<Option<Real>, Limit> {
        if text.starts_with('#') {
            Real::parse_prefixed(text, 10, None)
        } else {
            Real::parse_decimal(text)
        }
    }

    /// The same after any of `#x`, `#b`, `#o`, `#d`, `#e` and `#i`.
    pub fn parse_prefixed(
        text: &str,
        radix: u32,
        is_exact: Option<bool>,
    ) -> Result<Option<Real>, Limit> {
        // A numeral has at most one prefix for its radix, and one for its exactness.
        if text.matches('#').count() > 2 {
            return Ok(None);
        }
        let prefix = text.get(..2).unwrap_or("").to_lowercase();
        let rest = text.get(2..).unwrap_or("");
        match prefix.as_str() {
            "#x" => return Real::parse_prefixed(rest, 16, is_exact),
            "#d" => return Real::parse_prefixed(rest, 10, is_exact),
            "#o" => return Real::parse_prefixed(rest, 8, is_exact),
            "#b" => return Real::parse_prefixed(rest, 2, is_exact),
            "#e" if is_exact.is_none() => return Real::parse_prefixed(rest, radix, Some(true)),
            "#i" if is_exact.is_none() => return Real::parse_prefixed(rest, radix, Some(false)),
            _ => {}
        }
        let real = if radix != 10 {
            Real::parse_ratio(text, radix)?
        } else if is_exact == Some(true) {
            Real::parse_exactly(text)?
        } else {
            Real::parse_decimal(text)?
        };
        if is_exact == Some(false) {
            return Ok(real.map(|real| Real::Float(real.float())));
        }
        Ok(real)
    }

    fn parse_ratio(text: &str, radix: u32) -> Result<Option<Real>, Limit> {
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        if text.len() > DIGITS {
            return Err(Limit::Integer);
        } else if text.contains('_') || below.starts_with(['+', '-']) {
            return Ok(None);
        }
        let [Some(above), Some(below)] =
            [above, below].map(|part| BigInt::parse_bytes(part.as_bytes(), radix))
        else {
            return Ok(None);
        };
        Real::Integer(Number::from_big(above)?)
            .combine(Arithmetic::Divide, &Real::Integer(Number::from_big(below)?))
    }

    /// `1.5e3` as an integer times a power of ten, so that nothing is rounded.
    fn parse_exactly(text: &str) -> Result<Option<Real>, Limit> {
        let (digits, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let Ok(power) = power.parse::<i32>() else {
            return Ok(None);
        };
        let power = i64::from(power) - fraction.len() as i64;
        if power.unsigned_abs() > DIGITS as u64 {
            return Err(Limit::Integer);
        }
        let zeros = "0".repeat(power.unsigned_abs() as usize);
        Real::parse_decimal(&format!(
            "{whole}{fraction}{}{zeros}",
            if power < 0 { "/1" } else { "" }
        ))
    }

    fn parse_decimal(text: &str) -> Result<Option<Real>, Limit> {
        match text {
            "+inf.0" => return Ok(Some(Real::Float(f64::INFINITY))),
            "-inf.0" => return Ok(Some(Real::Float(f64::NEG_INFINITY))),
            "+nan.0" | "-nan.0" => return Ok(Some(Real::Float(f64::NAN))),
            _ => {}
        }
        if is_digits(unsigned(text)) {
            return Ok(Some(Real::Integer(Number::parse(text)?)));
        }
        if let Some((above, below)) = text.split_once('/')
            && is_digits(unsigned(above))
            && is_digits(below)
        {
            let above = Real::Integer(Number::parse(above)?);
            let below = Real::Integer(Number::parse(below)?);
            return above.combine(Arithmetic::Divide, &below);
        }
        // Rust would also read `inf` and `nan`, which are names here.
        let digits = unsigned(text).strip_prefix('.').unwrap_or(unsigned(text));
        if !digits.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(None);
        }
        Ok(text.parse().ok().map(Real::Float))
    }

    fn of_ratio(ratio: Ratio) -> Result<Real, Limit> {
        if ratio.is_integer() {
            Number::from_big(ratio.to_integer()).map(Real::Integer)
        } else {
            Ok(Real::Fraction(Rc::new(ratio)))
        }
    }

    /// `None` for an infinity, and for what is not a number.
    fn ratio(&self) -> Option<Ratio> {
        Some(match self {
            Real::Integer(integer) => Ratio::from_integer((*integer.big()).clone()),
            Real::Fraction(ratio) => (**ratio).clone(),
            Real::Float(float) if !float.is_finite() => return None,
            Real::Float(float) => {
                let (mantissa, exponent, sign) = float.integer_decode();
                let above = (BigInt::from(mantissa) * sign) << exponent.max(0);
                Ratio::new(above, BigInt::from(1) << (-exponent).max(0))
            }
        })
    }

    pub fn float(&self) -> f64 {
        match self {
            Real::Integer(Number::Word(word)) => *word as f64,
            Real::Integer(integer) => integer.big().to_f64().unwrap_or(f64::NAN),
            Real::Float(float) => *float,
            Real::Fraction(ratio) => nearest_float(ratio),
        }
    }

    pub fn is_exact(&self) -> bool {
        !matches!(self, Real::Float(_))
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Real::Integer(_))
            || matches!(self, Real::Float(float) if float.fract() == 0.0)
    }

    pub fn exact(&self) -> Result<Option<Real>, Limit> {
        self.ratio().map(Real::of_ratio).transpose()
    }

    /// Its numerator and its denominator.
    pub fn parts(&self) -> Result<Option<[Real; 2]>, Limit> {
        let Some((above, below)) = self.ratio().map(Ratio::into_raw) else {
            return Ok(None);
        };
        let parts = [Number::from_big(above)?, Number::from_big(below)?].map(Real::Integer);
        Ok(Some(parts.map(|part| part.like(self))))
    }

    /// This number, made inexact if `other` is inexact.
    pub fn like(self, other: &Real) -> Real {
        if other.is_exact() {
            self
        } else {
            Real::Float(self.float())
        }
    }

    /// `None` for a division by an exact zero.
    pub fn combine(&self, how: Arithmetic, other: &Real) -> Result<Option<Real>, Limit> {
        use Arithmetic::*;
        let is_zero = |real: &Real| matches!(real, Real::Integer(Number::Word(0)));
        if how == Divide && is_zero(other) {
            return Ok(None);
        } else if matches!(how, Multiply | Divide) && (is_zero(self) || is_zero(other)) {
            return Ok(Some(Real::Integer(Number::ZERO)));
        }
        if let (Real::Integer(left), Real::Integer(right)) = (self, other) {
            match how {
                Add => return Ok(Some(Real::Integer(left.plus(right)?))),
                Subtract => return Ok(Some(Real::Integer(left.minus(right)?))),
                Multiply => return Ok(Some(Real::Integer(left.times(right)?))),
                Divide => {}
            }
        }
        if self.is_exact()
            && other.is_exact()
            && let (Some(left), Some(right)) = (self.ratio(), other.ratio())
        {
            let parts = [left.numer(), left.denom(), right.numer(), right.denom()];
            if parts.iter().any(|part| part.bits() > FRACTION_BITS) {
                return Err(Limit::Fraction);
            }
            return Real::of_ratio(how.apply(left, right)).map(Some);
        }
        Ok(Some(Real::Float(how.apply(self.float(), other.float()))))
    }

    /// `None` if either is not a number.
    pub fn compare(&self, other: &Real) -> Option<Ordering> {
        let fits_float = |real: &Real| match real {
            Real::Integer(integer) => integer.to_i32().is_some(),
            _ => !real.is_exact(),
        };
        if !(fits_float(self) && fits_float(other))
            && let Some((a, b)) = self.ratio().zip(other.ratio())
        {
            return Some((a.numer() * b.denom()).cmp(&(b.numer() * a.denom())));
        }
        self.float().partial_cmp(&other.float())
    }

    pub fn is_same(&self, other: &Real) -> bool {
        match (self, other) {
            (Real::Float(left), Real::Float(right)) => {
                left.to_bits() == right.to_bits() || (left.is_nan() && right.is_nan())
            }
            _ => {
                self.is_exact() && other.is_exact() && self.compare(other) == Some(Ordering::Equal)
            }
        }
    }

    pub fn rounded(&self, how: Rounding) -> Result<Real, Limit> {
        use Rounding::*;
        let half = Ratio::new(1.into(), 2.into());
        match self {
            Real::Integer(_) => Ok(self.clone()),
            Real::Float(float) => Ok(Real::Float(match how {
                Floor => float.floor(),
                Ceiling => float.ceil(),
                Truncate => float.trunc(),
                Nearest => float.round_ties_even(),
            })),
            Real::Fraction(ratio) => Real::of_ratio(match how {
                Floor => ratio.floor(),
                Ceiling => ratio.ceil(),
                Truncate => ratio.trunc(),
                Nearest if ratio.fract().abs() == half && (ratio.to_integer() % 2u8).is_zero() => {
                    ratio.trunc()
                }
                Nearest => ratio.round(),
            }),
        }
    }

    /// Exact if it can be. `None` for a negative number.
    pub fn sqrt(&self) -> Result<Option<Real>, Limit> {
        if self.compare(&Real::Integer(Number::ZERO)) == Some(Ordering::Less) {
            return Ok(None);
        }
        let exact_root = |part: &BigInt| Some(part.sqrt()).filter(|root| root * root == *part);
        if self.is_exact()
            && let Some(ratio) = self.ratio()
            && let Some(above) = exact_root(ratio.numer())
            && let Some(below) = exact_root(ratio.denom())
        {
            return Real::of_ratio(Ratio::new_raw(above, below)).map(Some);
        }
        Ok(Some(Real::Float(self.float().sqrt())))
    }

    pub fn bytes(&self) -> usize {
        match self {
            Real::Integer(integer) => integer.bytes(),
            Real::Fraction(ratio) => {
                OVERHEAD_BYTES + (ratio.numer().bits() + ratio.denom().bits()) as usize / 8
            }
            Real::Float(_) => 0,
        }
    }
}

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Real::Integer(ref integer) => integer.fmt(f),
            Real::Fraction(ref ratio) => ratio.fmt(f),
            Real::Float(float) if float.is_nan() => f.write_str("+nan.0"),
            Real::Float(float) if float.is_infinite() => {
                f.write_str(if float > 0.0 { "+inf.0" } else { "-inf.0" })
            }
            Real::Float(float) if let Some(text) = scientific(float) => f.write_str(&text),
            Real::Float(float) if float.fract() == 0.0 => write!(f, "{float}.0"),
            Real::Float(float) => write!(f, "{float}"),
        }
    }
}

/// The quotient is taken to 64 bits or more, with its last bit set if more would follow. So it is
/// rounded only once.
fn nearest_float(ratio: &Ratio) -> f64 {
    let above = ratio.numer().magnitude();
    let below = ratio.denom().magnitude();
    let shift = 65 + below.bits() as i64 - above.bits() as i64;
    let above = above << shift.max(0);
    let below = below << (-shift).max(0);
    let quotient =
        (&above / &below).to_u128().unwrap_or(0) | u128::from(&above % &below != 0u8.into());
    // The power is applied in two halves, since it may be too large or small to be a float itself.
    let half = (-shift / 2).clamp(-2_000, 2_000) as i32;
    let size =
        quotient as f64 * 2f64.powi(half) * 2f64.powi((-shift).clamp(-4_000, 4_000) as i32 - half);
    if ratio.numer().sign() == num_bigint::Sign::Minus {
        -size
    } else {
        size
    }
}

/// Racket writes an exponent for a float under 0.0001, and for one from 1e14 up that would end in over
/// three zeros.
fn scientific(float: f64) -> Option<String> {
    let text = format!("{float:e}");
    let (digits, power) = text.split_once('e')?;
    let count = digits.bytes().filter(u8::is_ascii_digit).count() as i32;
    let power = power.parse::<i32>().ok()?;
    let final_zeros = power + 1 - count;
    let is_tiny = power < -4;
    let is_huge_and_round = power >= 14 && final_zeros > 3;
    (is_tiny || is_huge_and_round).then(|| format!("{digits}e{power:+}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn real(text: &str) -> Real {
        Real::parse(text).unwrap().unwrap()
    }

    #[test]
    fn a_numeral_prints_as_racket_prints_it() {
        for (written, printed) in [
            ("6/4", "3/2"),
            ("-8/2", "-4"),
            (".5", "0.5"),
            ("2.", "2.0"),
            ("1e21", "1e+21"),
            ("#xff", "255"),
            ("#b-101", "-5"),
            ("#e1.25", "5/4"),
            ("#i1/4", "0.25"),
            ("-inf.0", "-inf.0"),
        ] {
            assert_eq!(real(written).to_string(), printed);
        }
    }

    #[test]
    fn a_name_is_no_numeral() {
        for text in ["+", "...", "1+", "inf", "1/0", "1/-2", "#x", "#e#e1"] {
            assert!(Real::parse(text).unwrap().is_none(), "{text}");
        }
    }

    #[test]
    fn a_result_is_exact_unless_a_float_decides_it() {
        for (left, operation, right, wanted) in [
            ("1/3", Arithmetic::Add, "1/6", "1/2"),
            ("1/2", Arithmetic::Subtract, "0.25", "0.25"),
            ("2/3", Arithmetic::Multiply, "3", "2"),
            ("0", Arithmetic::Multiply, "1.5", "0"),
            ("1", Arithmetic::Divide, "0.0", "+inf.0"),
        ] {
            let result = real(left).combine(operation, &real(right)).unwrap();
            assert_eq!(result.unwrap().to_string(), wanted);
        }
        assert!(
            real("1.0")
                .combine(Arithmetic::Divide, &real("0"))
                .unwrap()
                .is_none()
        );
    }

    #[test]
    fn comparison_rounds_neither_side() {
        let past_floats = real("9007199254740993");
        assert_eq!(
            past_floats.compare(&real("9007199254740992.0")),
            Some(Ordering::Greater)
        );
        assert_eq!(real("1/10").compare(&real("0.1")), Some(Ordering::Less));
        assert_eq!(real("+nan.0").compare(&real("1")), None);
    }

    #[test]
    fn a_half_rounds_to_the_even_neighbour() {
        for (half, nearest) in [("5/2", "2"), ("7/2", "4"), ("-5/2", "-2"), ("2.5", "2.0")] {
            assert_eq!(
                real(half).rounded(Rounding::Nearest).unwrap().to_string(),
                nearest
            );
        }
    }

    #[test]
    fn a_root_is_exact_where_it_can_be() {
        let root = |text| real(text).sqrt().unwrap().map(|root| root.to_string());
        assert_eq!(root("9/4").unwrap(), "3/2");
        assert_eq!(root("2").unwrap(), "1.4142135623730951");
        assert_eq!(root("-1"), None);
    }
}
