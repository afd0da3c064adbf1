//! Scheme's numbers: integers, fractions and floats.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::float::FloatCore;
use num_traits::{Signed, ToPrimitive, Zero};

use super::Number;
use crate::text::Limit;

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

impl Real {
    /// The number that `text` spells, if it spells one.
    pub fn parse(text: &str) -> Result<Option<Real>, Limit> {
        let is_digits =
            |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let digits = unsigned.strip_prefix('.').unwrap_or(unsigned);
        let is_decimal = digits.starts_with(|c: char| c.is_ascii_digit());
        Ok(match (text, unsigned.split_once('/')) {
            ("+inf.0", _) => Some(Real::Float(f64::INFINITY)),
            ("-inf.0", _) => Some(Real::Float(f64::NEG_INFINITY)),
            ("+nan.0" | "-nan.0", _) => Some(Real::Float(f64::NAN)),
            _ if is_digits(unsigned) => Some(Real::Integer(Number::parse(text)?)),
            (_, Some((above, below))) if is_digits(above) && is_digits(below) => {
                let [above, below] = [&text[..text.len() - below.len() - 1], below]
                    .map(|part| Number::parse(part).map(Real::Integer));
                above?.combine(Arithmetic::Divide, &below?)?
            }
            _ if is_decimal => text.parse().ok().map(Real::Float),
            _ => None,
        })
    }

    fn of_ratio(ratio: Ratio) -> Result<Real, Limit> {
        match ratio.is_integer() {
            true => Number::from_big(ratio.to_integer()).map(Real::Integer),
            false => Ok(Real::Fraction(Rc::new(ratio))),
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
            Real::Fraction(ratio) => {
                let excess = ratio.numer().bits().min(ratio.denom().bits()).saturating_sub(900);
                let [above, below] = [ratio.numer(), ratio.denom()]
                    .map(|part| (part >> excess).to_f64().unwrap_or(f64::NAN));
                above / below
            }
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
        let Some((above, below)) = self.ratio().map(Ratio::into_raw) else { return Ok(None) };
        let parts = [Number::from_big(above)?, Number::from_big(below)?].map(Real::Integer);
        Ok(Some(parts.map(|part| part.like(self))))
    }

    /// This number, made inexact if `other` is inexact.
    pub fn like(self, other: &Real) -> Real {
        if other.is_exact() { self } else { Real::Float(self.float()) }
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
        if let (Real::Integer(a), Real::Integer(b)) = (self, other) {
            match how {
                Add => return Ok(Some(Real::Integer(a.plus(b)?))),
                Subtract => return Ok(Some(Real::Integer(a.minus(b)?))),
                Multiply => return Ok(Some(Real::Integer(a.times(b)?))),
                Divide => {}
            }
        }
        let exact = (self.is_exact() && other.is_exact())
            .then(|| self.ratio().zip(other.ratio()))
            .flatten();
        let Some((a, b)) = exact else {
            let (a, b) = (self.float(), other.float());
            return Ok(Some(Real::Float(match how {
                Add => a + b,
                Subtract => a - b,
                Multiply => a * b,
                Divide => a / b,
            })));
        };
        if [a.numer(), a.denom(), b.numer(), b.denom()]
            .iter()
            .any(|part| part.bits() > FRACTION_BITS)
        {
            return Err(Limit::Fraction);
        }
        Real::of_ratio(match how {
            Add => a + b,
            Subtract => a - b,
            Multiply => a * b,
            Divide => a / b,
        })
        .map(Some)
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
            (Real::Float(a), Real::Float(b)) => {
                a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan()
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
        let root = |part: &BigInt| Some(part.sqrt()).filter(|root| root * root == *part);
        let ratio = self.ratio().filter(|_| self.is_exact());
        let exact = ratio
            .and_then(|ratio| Some(Ratio::new_raw(root(ratio.numer())?, root(ratio.denom())?)));
        exact.map_or(Ok(Real::Float(self.float().sqrt())), Real::of_ratio).map(Some)
    }

    pub fn bytes(&self) -> usize {
        match self {
            Real::Integer(integer) => integer.bytes(),
            Real::Fraction(ratio) => {
                160 + (ratio.numer().bits() + ratio.denom().bits()) as usize / 8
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
            Real::Float(float) if float.abs() >= 1e21 => {
                f.write_str(&format!("{float:e}").replace('e', "e+"))
            }
            Real::Float(float) if float.abs() < 1e-6 && float != 0.0 => write!(f, "{float:e}"),
            Real::Float(float) if float.fract() == 0.0 => write!(f, "{float}.0"),
            Real::Float(float) => write!(f, "{float}"),
        }
    }
}
