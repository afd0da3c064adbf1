//! The primitives on numbers, where one is no integer or the result may not be.

use std::cmp::Ordering;

use crate::runtime::primitives::apply::Application;
use crate::runtime::{Fault, Outcome, Primitive, Value, Wanted};
use crate::support::number::real::{Arithmetic, Real, Rounding};
use crate::support::number::{Number, effort};

/// Two small fractions take this much memory, and only what is beyond it is charged for.
const SMALL_BYTES: usize = 320;

/// Fractions that are larger than this are refused, so they need no higher charge.
const LARGEST_BYTES: usize = 32 << 10;

const ZERO: Real = Real::Integer(Number::ZERO);
const ONE: Real = Real::Integer(Number::ONE);

impl Application<'_> {
    fn real(&self, position: usize) -> Outcome<Real> {
        let real = self.world.heap.real(self.arguments[position]);
        real.map_or_else(|| self.wrong(position, Wanted::Number), Ok)
    }

    /// `None` if the primitive is not about numbers.
    pub fn on_reals(&mut self) -> Outcome<Option<Value>> {
        use Primitive::*;
        let is_alone = self.arguments.len() == 1;
        let real = match self.primitive {
            Add => self.combine(ZERO, 0, Arithmetic::Add)?,
            Multiply => self.combine(ONE, 0, Arithmetic::Multiply)?,
            Subtract if is_alone => {
                self.combine(Real::Integer(Number::Word(-1)), 0, Arithmetic::Multiply)?
            }
            Subtract => self.combine(self.real(0)?, 1, Arithmetic::Subtract)?,
            Divide if is_alone => self.combine(ONE, 0, Arithmetic::Divide)?,
            Divide => self.combine(self.real(0)?, 1, Arithmetic::Divide)?,
            Add1 => self.combine(ONE, 0, Arithmetic::Add)?,
            Sub1 => self.combine(Real::Integer(Number::Word(-1)), 0, Arithmetic::Add)?,
            Abs if self.real(0)?.compare(&ZERO) == Some(Ordering::Less) => {
                self.combine(ZERO, 0, Arithmetic::Subtract)?
            }
            // Adding 0.0 takes the sign from -0.0.
            Abs if let Real::Float(float) = self.real(0)? => Real::Float(float + 0.0),
            Abs => self.real(0)?,
            Min => self.extreme(Ordering::Less)?,
            Max => self.extreme(Ordering::Greater)?,
            Quotient => self.divided(Number::quotient)?,
            Remainder => self.divided(Number::remainder)?,
            Modulo => self.divided(Number::modulo)?,
            ToInexact => Real::Float(self.real(0)?.float()),
            ToExact => self
                .real(0)?
                .exact()?
                .map_or_else(|| self.wrong(0, Wanted::Finite), Ok)?,
            Floor => self.real(0)?.rounded(Rounding::Floor)?,
            Ceiling => self.real(0)?.rounded(Rounding::Ceiling)?,
            Round => self.real(0)?.rounded(Rounding::Nearest)?,
            Truncate => self.real(0)?.rounded(Rounding::Truncate)?,
            Numerator | Denominator => match self.real(0)?.parts()? {
                Some([above, below]) => {
                    if self.primitive == Numerator {
                        above
                    } else {
                        below
                    }
                }
                None => return self.wrong(0, Wanted::Finite),
            },
            Sqrt => self
                .real(0)?
                .sqrt()?
                .map_or_else(|| self.wrong(0, Wanted::Root), Ok)?,
            Float => self.transcendental()?,
            _ => return Ok(self.test()?.map(Value::from)),
        };
        self.effort += real.bytes();
        Ok(Some(self.world.heap.add_real(real)))
    }

    fn test(&self) -> Outcome<Option<bool>> {
        use Primitive::*;
        let holds: fn(Ordering) -> bool = match self.primitive {
            IsExact => return Ok(Some(self.real(0)?.is_exact())),
            IsZero => return Ok(Some(self.real(0)?.compare(&ZERO) == Some(Ordering::Equal))),
            IsEven | IsOdd => {
                let is_even = self.whole(0)?.remainder(&Number::Word(2))? == Number::ZERO;
                return Ok(Some(is_even == (self.primitive == IsEven)));
            }
            Equal => Ordering::is_eq,
            Less => Ordering::is_lt,
            Greater => Ordering::is_gt,
            AtMost => Ordering::is_le,
            AtLeast => Ordering::is_ge,
            _ => return Ok(None),
        };
        let all = (0..self.arguments.len())
            .map(|position| self.real(position))
            .collect::<Outcome<Vec<_>>>()?;
        Ok(Some(
            all.windows(2)
                .all(|pair| pair[0].compare(&pair[1]).is_some_and(holds)),
        ))
    }

    fn combine(&mut self, mut total: Real, from: usize, how: Arithmetic) -> Outcome<Real> {
        for position in from..self.arguments.len() {
            let next = self.real(position)?;
            // A fraction is put in its lowest terms, which matters between these sizes.
            let size =
                (total.bytes() + next.bytes()).clamp(SMALL_BYTES, LARGEST_BYTES) - SMALL_BYTES;
            self.charge(1 + total.bytes() + effort::of_gcd(size, size))?;
            total = total.combine(how, &next)?.ok_or(Fault::DivisionByZero)?;
        }
        Ok(total)
    }

    fn extreme(&self, beyond: Ordering) -> Outcome<Real> {
        let mut best = self.real(0)?;
        for position in 1..self.arguments.len() {
            let next = self.real(position)?;
            best = if next.compare(&best) == Some(beyond) {
                next.like(&best)
            } else {
                best.like(&next)
            };
        }
        Ok(best)
    }

    /// An operand such as `4.0`, as an integer.
    fn whole(&self, position: usize) -> Outcome<Number> {
        match self.real(position)?.exact()? {
            Some(Real::Integer(integer)) => Ok(integer),
            _ => self.wrong(position, Wanted::Integer),
        }
    }

    fn divided(
        &self,
        divide: crate::runtime::primitives::apply::IntegerOperation,
    ) -> Outcome<Real> {
        match (self.whole(0)?, self.whole(1)?) {
            (_, Number::Word(0)) => Fault::DivisionByZero.raise(),
            (a, b) => Ok(Real::Integer(divide(&a, &b)?)
                .like(&self.real(0)?)
                .like(&self.real(1)?)),
        }
    }

    /// `(%float 'sin x)`
    fn transcendental(&self) -> Outcome<Real> {
        let x = self.real(1)?.float();
        let y = self.real(self.arguments.len() - 1)?.float();
        let Value::Symbol(function) = self.arguments[0] else {
            return self.wrong(0, Wanted::Symbol);
        };
        let result = match function.text() {
            "exp" => x.exp(),
            "log" => x.ln(),
            "sin" => x.sin(),
            "cos" => x.cos(),
            "tan" => x.tan(),
            "asin" => x.asin(),
            "acos" => x.acos(),
            "atan" => x.atan2(y),
            _ => x.powf(y),
        };
        if result.is_nan() && x.is_finite() && y.is_finite() {
            let message = format!("{function}: complex numbers are not part of this Scheme");
            return Fault::Raised(message).raise();
        }
        Ok(Real::Float(result))
    }
}
