//! What each primitive computes. None changes anything before it knows that it will succeed.

use std::cmp::Ordering;

use num_integer::Integer;

use crate::runtime::{
    Fault, Handle, Heap, Manner, Object, Outcome, Primitive, Value, Wanted, World,
};
use crate::support::Limit;
use crate::support::number::{Number, effort};

/// An effect must have some value. The first three are the book's, and the last follows on from them.
const SETREF_RESULT: i32 = 23;

const SETLEFT_RESULT: i32 = 82;

const SETRIGHT_RESULT: i32 = 83;

const ARRAYSET_RESULT: i32 = 84;

/// An exit status is one byte.
const EXIT_STATUSES: usize = 256;

/// Comparing this much of a number takes about as long as one step.
const BYTES_COMPARED_PER_STEP: usize = 64;

/// A step whose effort is above this does the work of many, so the limits are checked after it.
pub const HARD_WORK: usize = 256;

/// The common cases of one operand, which allocate nothing and cannot fail.
#[inline(always)]
pub fn of_one(primitive: Primitive, value: Value, heap: &Heap) -> Option<Value> {
    Some(match (primitive, value) {
        (Primitive::IsZero, Value::Int(number)) => (number == 0).into(),
        (Primitive::Add1, Value::Int(number)) => Value::Int(number.checked_add(1)?),
        (Primitive::Sub1, Value::Int(number)) => Value::Int(number.checked_sub(1)?),
        (Primitive::Not, Value::True | Value::False) => matches!(value, Value::False).into(),
        (Primitive::IsEven, Value::Int(number)) => (number % 2 == 0).into(),
        (Primitive::IsOdd, Value::Int(number)) => (number % 2 != 0).into(),
        (Primitive::IsNull, _) => matches!(value, Value::Nil).into(),
        (Primitive::IsPair, _) => heap.pair(value).is_some().into(),
        (Primitive::Car, _) => heap.car(value)?,
        (Primitive::Cdr, _) => heap.cdr(value)?,
        (Primitive::Cadr, _) => heap.car(heap.cdr(value)?)?,
        (Primitive::IsNumber, Value::Int(_)) => Value::True,
        (Primitive::IsSymbol, _) => matches!(value, Value::Symbol(_)).into(),
        (Primitive::IsBoolean, _) => matches!(value, Value::True | Value::False).into(),
        _ => return None,
    })
}

/// The same for two operands: arithmetic that stays within a word.
#[inline(always)]
pub fn of_two(primitive: Primitive, a: Value, b: Value, heap: &Heap) -> Option<Value> {
    let (Value::Int(a), Value::Int(b)) = (a, b) else {
        return match (primitive, a, b) {
            (_, Value::Object(_), Value::Object(_)) => None,
            (Primitive::IsEq | Primitive::IsEqv | Primitive::IsEqual, ..) => Some((a == b).into()),
            (Primitive::Is, _, Value::Symbol(kind)) => Some(heap.record(a, kind).is_some().into()),
            _ => None,
        };
    };
    Some(match primitive {
        Primitive::Subtract => Value::Int(a.checked_sub(b)?),
        Primitive::Add => Value::Int(a.checked_add(b)?),
        Primitive::Multiply => Value::Int(a.checked_mul(b)?),
        Primitive::Quotient => Value::Int(a.checked_div(b)?),
        Primitive::Remainder => Value::Int(a.checked_rem(b)?),
        Primitive::Modulo if b > 0 => Value::Int(a.rem_euclid(b)),
        Primitive::Equal | Primitive::IsEq | Primitive::IsEqv | Primitive::IsEqual => {
            (a == b).into()
        }
        Primitive::Less => (a < b).into(),
        Primitive::Greater => (a > b).into(),
        Primitive::AtMost => (a <= b).into(),
        Primitive::AtLeast => (a >= b).into(),
        _ => return None,
    })
}

/// A primitive that is being applied to its arguments.
pub struct Application<'a> {
    pub world: &'a mut World,
    pub primitive: Primitive,
    pub arguments: &'a [Value],
    /// Roughly how many ordinary steps the work was worth.
    pub effort: usize,
}

impl<'a> Application<'a> {
    pub fn new(
        world: &'a mut World,
        primitive: Primitive,
        arguments: &'a [Value],
    ) -> Outcome<Self> {
        if !primitive.arity().admits(arguments.len()) {
            return Fault::Arguments {
                wanted: primitive.arity(),
                given: arguments.len(),
            }
            .raise();
        }
        Ok(Application {
            world,
            primitive,
            arguments,
            effort: 0,
        })
    }

    pub fn wrong<T>(&self, position: usize, wanted: Wanted) -> Outcome<T> {
        let primitive = self.primitive;
        let found = self.arguments[position];
        Fault::Operand {
            primitive,
            position,
            wanted,
            found,
        }
        .raise()
    }

    /// Counts work that is about to be done. Nothing can interrupt it, so too much is refused.
    pub fn charge(&mut self, effort: usize) -> Outcome<()> {
        self.effort = self.effort.saturating_add(effort);
        if self.effort as u64 > self.world.effort_left {
            Err(Limit::Work.into())
        } else {
            Ok(())
        }
    }

    pub fn result(&mut self) -> Outcome<Value> {
        use Primitive::*;
        let first = self.arguments.first().copied().unwrap_or(Value::Void);
        let last = self.arguments.last().copied().unwrap_or(Value::Void);
        let is_real =
            |&value: &Value| matches!(self.world.heap.object(value), Some(Object::Real(_)));
        if self.arguments.iter().any(is_real)
            && let Some(result) = self.on_reals()?
        {
            return Ok(result);
        }
        Ok(match self.primitive {
            Add | Multiply | Subtract | Add1 | Sub1 | Abs | Min | Max | Quotient | Remainder
            | Modulo | Equal | Less | Greater | AtMost | AtLeast | IsZero | IsEven | IsOdd
            | Gcd => self.on_integers(first)?,
            Not if !matches!(first, Value::True | Value::False)
                && self.world.semantics.language.choices().tests_are_strict =>
            {
                return self.wrong(0, Wanted::Boolean);
            }
            Not | IsNull | IsPair => {
                of_one(self.primitive, first, &self.world.heap).unwrap_or(Value::False)
            }
            IsEq | IsEqv | IsEqual => self.same(first, last).into(),
            IsSymbol => matches!(first, Value::Symbol(_)).into(),
            IsNumber => self.world.heap.real(first).is_some().into(),
            IsInteger => self
                .world
                .heap
                .real(first)
                .is_some_and(|real| real.is_integer())
                .into(),
            IsBoolean => matches!(first, Value::True | Value::False).into(),
            IsString => matches!(
                self.world.heap.object(first),
                Some(Object::Text(_) | Object::Chars { .. })
            )
            .into(),
            IsProcedure => self.world.is_procedure(first).into(),

            Error | EoplError => {
                let message = self.world.error_message(self.arguments)?;
                self.effort += message.len() + effort::of_digits(&message);
                return Fault::Raised(message).raise();
            }
            Format => self.format()?,
            Display => self.output(&self.world.print(first, Manner::Display)?, 1)?,
            Write => self.output(&self.world.print(first, Manner::Write)?, 1)?,
            Newline => self.output("\n", 0)?,
            Void => Value::Void,

            Newref | Deref | Left | Right | Setref | Setleft | Setright | Newpair | Newarray
            | Arraylength | Arrayref | Arrayset => self.on_store(first, last)?,
            Print => {
                self.output(&(self.world.print(first, Manner::Write)? + "\n"), 1)?;
                Value::Int(self.world.semantics.language.choices().printed)
            }
            Cons | List | IsList | Length | Append | Reverse | ListRef | Member | Memq | Memv
            | Assoc | Assq | Assv | SetCar | SetCdr | Car | Cdr | Caar | Cadr | Cdar | Cddr
            | Caaar | Caadr | Cadar | Caddr | Cdaar | Cdadr | Cddar | Cdddr | Cadddr | Caaaar
            | Caaadr | Caadar | Caaddr | Cadaar | Cadadr | Caddar | Cdaaar | Cdaadr | Cdadar
            | Cdaddr | Cddaar | Cddadr | Cdddar | Cddddr => self.on_lists(first, last)?,
            Vector | IsVector | MakeVector | VectorLength | VectorRef | VectorSet
            | VectorToList | ListToVector | Record | Is | Field | SetField | RecordToList => {
                self.on_records(first, last)?
            }
            IsChar | CharToInteger | IntegerToChar | CharUpcase | CharDowncase | IsAlphabetic
            | IsNumeric | IsWhitespace | StringLength | StringRef | Substring | StringAppend
            | StringToList | ListToString | StringToSymbol | Uninterned | SymbolToString
            | ParseNumber | CompareStrings | SetChar | Split => self.on_strings(first)?,
            Matches => self.matches()?,
            EmptyTable | Entry | Entries | WithEntry | WithoutEntry | SetEntry | RemoveEntry
            | ClearEntries => self.on_tables(first, last)?,
            Exit => return Fault::Exit(self.index(0, EXIT_STATUSES)? as u8).raise(),
            Divide | IsExact | ToInexact | ToExact | Floor | Ceiling | Round | Truncate
            | Numerator | Denominator | Sqrt | Float => {
                self.on_reals()?.map_or_else(|| self.misplaced(), Ok)?
            }
            Eof | Console | Dynamic | SetDynamic | PrintsExpressions | Traced | FailCheck => {
                self.on_ports(first)?
            }
            Read | Scan | Parse => self.by_parser()?,
            // The machine applies these itself, since they need its state.
            Map | Apply | Pending | ProcedureArity | Spawn | Yield | Mutex | Wait | Signal => {
                self.misplaced()?
            }
        })
    }

    /// Hands a primitive that parses text to Scheme's front end.
    fn by_parser(&mut self) -> Outcome<Value> {
        let Some(apply_parser) = self.world.scheme.apply_parser else {
            return self.misplaced();
        };
        let (outcome, effort) = apply_parser(self.world, self.primitive, self.arguments);
        self.effort += effort;
        outcome
    }

    fn on_integers(&mut self, first: Value) -> Outcome<Value> {
        use Primitive::*;
        Ok(match self.primitive {
            Add => self.fold(Number::ZERO, 0, Number::plus)?,
            Multiply => self.fold(Number::ONE, 0, Number::times)?,
            Subtract if self.arguments.len() == 1 => self.fold(Number::ZERO, 0, Number::minus)?,
            Subtract => self.fold(self.number(0)?, 1, Number::minus)?,
            Add1 => self.fold(Number::ONE, 0, Number::plus)?,
            Sub1 => self.fold(Number::Word(-1), 0, Number::plus)?,
            Abs if self.number(0)?.is_negative() => self.fold(Number::ZERO, 0, Number::minus)?,
            Abs => first,
            Min => self.fold(self.number(0)?, 1, |a, b| Ok(a.smaller(b).clone()))?,
            Max => self.fold(self.number(0)?, 1, |a, b| Ok(a.larger(b).clone()))?,
            Gcd => self.fold(self.number(0)?, 1, |a, b| {
                Number::from_big(a.big().gcd(&b.big()))
            })?,
            Quotient => self.divide(Number::quotient)?,
            Remainder => self.divide(Number::remainder)?,
            Modulo => self.divide(Number::modulo)?,
            Equal => self.ordered(Ordering::is_eq)?,
            Less => self.ordered(Ordering::is_lt)?,
            Greater => self.ordered(Ordering::is_gt)?,
            AtMost => self.ordered(Ordering::is_le)?,
            AtLeast => self.ordered(Ordering::is_ge)?,
            IsZero => (self.number(0)? == Number::ZERO).into(),
            IsEven | IsOdd => {
                let is_even = self.number(0)?.remainder(&Number::Word(2))? == Number::ZERO;
                (is_even == (self.primitive == IsEven)).into()
            }

            _ => self.misplaced()?,
        })
    }

    fn on_store(&mut self, first: Value, last: Value) -> Outcome<Value> {
        use Primitive::*;
        Ok(match self.primitive {
            // The book's operations with no useful value return these numbers.
            Newref => Value::Ref(self.world.newref(first)),
            Deref | Left | Right => self.world.deref(self.cell()?),
            Setref => self.write(last, SETREF_RESULT)?,
            Setleft => self.write(last, SETLEFT_RESULT)?,
            Setright => self.write(last, SETRIGHT_RESULT)?,
            Newarray => self.newarray(last)?,
            Arraylength => Value::Int(self.cells()?.len() as i32),
            Arrayref => self.world.deref(self.element()?),
            Arrayset => self.write(last, ARRAYSET_RESULT)?,
            Newpair => {
                let pair = Object::MutPair(self.world.newref(first), self.world.newref(last));
                self.world.heap.may_cycle = true;
                Value::Object(self.world.heap.add(pair))
            }

            _ => self.misplaced()?,
        })
    }

    /// The fault for a primitive that was sent to the wrong place, which would be a bug in valueof.
    pub fn misplaced<T>(&self) -> Outcome<T> {
        Fault::Raised(format!("`{}` cannot be applied here", self.primitive)).raise()
    }

    pub fn number(&self, position: usize) -> Outcome<Number> {
        let number = self.world.heap.number(self.arguments[position]);
        number.map_or_else(|| self.wrong(position, Wanted::Number), Ok)
    }

    /// Combines `start` with each argument from the one at `from`.
    fn fold(&mut self, start: Number, from: usize, combine: IntegerOperation) -> Outcome<Value> {
        let mut total = start;
        for position in from..self.arguments.len() {
            let number = self.number(position)?;
            let left_bytes = total.bytes();
            let right_bytes = number.bytes();
            let to_compute = match self.primitive {
                Primitive::Multiply => effort::of_product(left_bytes, right_bytes),
                Primitive::Quotient | Primitive::Remainder | Primitive::Modulo => {
                    effort::of_quotient(left_bytes, right_bytes)
                }
                Primitive::Gcd => effort::of_gcd(left_bytes, right_bytes),
                _ => 0,
            };
            self.charge(to_compute.saturating_add(effort::of_reading(left_bytes + right_bytes)))?;
            total = combine(&total, &number)?;
        }
        Ok(self.world.heap.integer(total))
    }

    fn divide(&mut self, divide: IntegerOperation) -> Outcome<Value> {
        match (self.number(0)?, self.number(1)?) {
            (_, Number::Word(0)) => Fault::DivisionByZero.raise(),
            (dividend, _) => self.fold(dividend, 1, divide),
        }
    }

    fn ordered(&mut self, holds: fn(Ordering) -> bool) -> Outcome<Value> {
        let mut previous = self.number(0)?;
        let mut all = true;
        for position in 1..self.arguments.len() {
            let next = self.number(position)?;
            self.effort += next.bytes() / BYTES_COMPARED_PER_STEP;
            all &= holds(previous.compare(&next));
            previous = next;
        }
        Ok(all.into())
    }

    /// The comparison that this primitive makes: `equal?` or `eqv?`.
    pub fn same(&mut self, left: Value, right: Value) -> bool {
        /// Comparing two parts takes about this many steps.
        const EFFORT_PER_PART: usize = 3;
        let (same, parts) = match self.primitive {
            Primitive::IsEqual | Primitive::Member | Primitive::Assoc => {
                self.world.equal(left, right)
            }
            _ => (self.world.eqv(left, right), 0),
        };
        self.effort += 1 + EFFORT_PER_PART * parts;
        same
    }

    fn format(&mut self) -> Outcome<Value> {
        // Chez Scheme accepts `(format #f ...)`, as Common Lisp does.
        let at = if self.arguments[0] == Value::False && self.arguments.len() > 1 {
            1
        } else {
            0
        };
        let template = self.string(at)?;
        let text = self.world.format(&template, &self.arguments[at + 1..])?;
        self.effort += text.len() + effort::of_digits(&text);
        Ok(Value::Object(
            self.world.heap.add(Object::Text(text.into())),
        ))
    }

    /// The cell that an operation on a reference or a mutable pair is about.
    fn cell(&self) -> Outcome<Handle> {
        use Primitive::*;
        match (
            self.primitive,
            self.arguments[0],
            self.world.heap.object(self.arguments[0]),
        ) {
            (Arrayset, ..) => self.element(),
            (Deref | Setref, Value::Ref(cell), _) => Ok(cell),
            (Deref | Setref, ..) => self.wrong(0, Wanted::Reference),
            (Left | Setleft, _, Some(Object::MutPair(left, _))) => Ok(*left),
            (_, _, Some(Object::MutPair(_, right))) => Ok(*right),
            _ => self.wrong(0, Wanted::MutPair),
        }
    }

    fn write(&mut self, value: Value, result: i32) -> Outcome<Value> {
        self.world.setref(self.cell()?, value);
        Ok(Value::Int(result))
    }
}

pub(super) type IntegerOperation = fn(&Number, &Number) -> Result<Number, Limit>;
