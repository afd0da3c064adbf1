//! The names and arities of the primitive operations.

use crate::support::choice::{Choice, choice};
use crate::syntax::{Arity, Operator};

choice! {
    /// An operation on values, under the name it has in Scheme and in traces.
    #[repr(u32)]
    pub enum Primitive {
        Add = "+", Subtract = "-", Multiply = "*",
        Quotient = "quotient", Remainder = "remainder", Modulo = "modulo",
        Add1 = "add1", Sub1 = "sub1", Abs = "abs", Min = "min", Max = "max",
        Equal = "=", Less = "<", Greater = ">", AtMost = "<=", AtLeast = ">=",
        IsZero = "zero?", IsEven = "even?", IsOdd = "odd?",
        Not = "not", IsEq = "eq?", IsEqv = "eqv?", IsEqual = "equal?",
        IsNull = "null?", IsPair = "pair?", IsList = "list?", IsSymbol = "symbol?",
        IsNumber = "number?", IsInteger = "integer?", IsBoolean = "boolean?",
        IsString = "string?", IsProcedure = "procedure?",
        Cons = "cons", Car = "car", Cdr = "cdr",
        Caar = "caar", Cadr = "cadr", Cdar = "cdar", Cddr = "cddr",
        Caaar = "caaar", Caadr = "caadr", Cadar = "cadar", Caddr = "caddr",
        Cdaar = "cdaar", Cdadr = "cdadr", Cddar = "cddar", Cdddr = "cdddr", Cadddr = "cadddr",
        Caaaar = "caaaar", Caaadr = "caaadr", Caadar = "caadar", Caaddr = "caaddr",
        Cadaar = "cadaar", Cadadr = "cadadr", Caddar = "caddar", Cdaaar = "cdaaar",
        Cdaadr = "cdaadr", Cdadar = "cdadar", Cdaddr = "cdaddr", Cddaar = "cddaar",
        Cddadr = "cddadr", Cdddar = "cdddar", Cddddr = "cddddr",
        SetCar = "set-car!", SetCdr = "set-cdr!",
        List = "list", ListRef = "list-ref", Length = "length",
        Append = "append", Reverse = "reverse",
        Member = "member", Memq = "memq", Memv = "memv",
        Assoc = "assoc", Assq = "assq", Assv = "assv",
        Map = "map", Apply = "apply",
        Error = "error", EoplError = "eopl:error",
        Format = "format", Display = "display", Write = "write", Newline = "newline",
        Void = "void",
        Divide = "/", IsExact = "exact?", ToInexact = "exact->inexact", ToExact = "inexact->exact",
        Floor = "floor", Ceiling = "ceiling", Round = "round", Truncate = "truncate",
        Numerator = "numerator", Denominator = "denominator", Sqrt = "sqrt", IsChar = "char?",
        CharToInteger = "char->integer", IntegerToChar = "integer->char",
        CharUpcase = "char-upcase", CharDowncase = "char-downcase",
        IsAlphabetic = "char-alphabetic?", IsNumeric = "char-numeric?",
        IsWhitespace = "char-whitespace?", StringLength = "string-length", StringRef = "string-ref",
        Substring = "substring", StringAppend = "string-append", StringToList = "string->list",
        ListToString = "list->string", StringToSymbol = "string->symbol",
        SymbolToString = "symbol->string", Uninterned = "string->uninterned-symbol",
        Vector = "vector", IsVector = "vector?", MakeVector = "make-vector",
        VectorLength = "vector-length", VectorRef = "vector-ref", VectorSet = "vector-set!",
        VectorToList = "vector->list", ListToVector = "list->vector",
        // Only the library may use these.
        Float = "%float", ParseNumber = "%string->number", CompareStrings = "%string-compare",
        Matches = "%matches", Record = "%record", Is = "%is?",
        Field = "%field", SetField = "%set-field!", RecordToList = "%record->list",
        Dynamic = "%dynamic", SetDynamic = "%set-dynamic!", Eof = "%eof", Console = "%console", Read = "%read",
        Scan = "%scan", Parse = "%parse", FailCheck = "%fail-check", PrintsExpressions = "%prints-expressions?", Traced = "%as-traced",
        Pending = "%pending", ProcedureArity = "%arity",
        SetChar = "%set-char!", Split = "%split", Gcd = "%gcd", Exit = "%exit",
        EmptyTable = "%empty-table", Entry = "%entry", Entries = "%entries",
        WithEntry = "%with-entry", WithoutEntry = "%without-entry",
        SetEntry = "%set-entry!", RemoveEntry = "%remove-entry!", ClearEntries = "%clear-entries!",
        // The store of the book's chapter 4, which Scheme does not see.
        Newref = "newref", Deref = "deref", Setref = "setref!",
        Newpair = "make-pair", Left = "left", Right = "right",
        Setleft = "setleft", Setright = "setright",
        Newarray = "newarray", Arrayref = "arrayref", Arrayset = "arrayset",
        Arraylength = "arraylength", Print = "print",
        // The scheduler applies these.
        Spawn = "spawn", Yield = "yield", Mutex = "mutex", Wait = "wait", Signal = "signal",
    }
}

impl Primitive {
    pub fn arity(self) -> Arity {
        use Primitive::*;
        match self {
            Add | Multiply | List | Append | Void | StringAppend | Vector => Arity::AtLeast(0),
            Divide | Float => Arity::AtLeast(1),
            Record => Arity::AtLeast(3),
            Newline => Arity::Between(0, 1),
            Display | Write | MakeVector => Arity::Between(1, 2),
            Substring => Arity::Between(2, 3),
            StringRef | VectorRef | CompareStrings | Is | Field | Read | Scan | Split | Gcd
            | Entry | WithoutEntry | RemoveEntry | ParseNumber => Arity::Exactly(2),
            Subtract | Min | Max | Equal | Less | Greater | AtMost | AtLeast | Error
            | EoplError | Format => Arity::AtLeast(1),
            Map | Apply => Arity::AtLeast(2),
            Yield | Mutex | Dynamic | Eof | Console | PrintsExpressions | Pending => {
                Arity::Exactly(0)
            }
            Arrayset | VectorSet | SetField | Parse | SetChar | WithEntry | SetEntry => {
                Arity::Exactly(3)
            }
            Matches => Arity::Exactly(4),
            Quotient | Remainder | Modulo | IsEq | IsEqv | IsEqual | Cons | SetCar | SetCdr
            | ListRef | Member | Memq | Memv | Assoc | Assq | Assv | Setref | Newpair | Setleft
            | Setright | Newarray | Arrayref => Arity::Exactly(2),
            _ => Arity::Exactly(1),
        }
    }

    /// Whether the result is always a number.
    pub fn is_arithmetic(self) -> bool {
        self as u32 <= Primitive::Max as u32 || self == Primitive::Divide
    }

    /// Whether the result is always a boolean.
    pub fn is_predicate(self) -> bool {
        use Primitive::*;
        matches!(self, Equal | Less | Greater | AtMost | AtLeast | Not)
            || self.name().ends_with('?')
    }

    /// Those that Scheme has a name for.
    pub fn of_scheme() -> impl Iterator<Item = Primitive> {
        Primitive::of_library().filter(|primitive| !primitive.name().starts_with('%'))
    }

    pub fn is_in_scheme(name: &str) -> bool {
        Primitive::named(name)
            .is_some_and(|primitive| (primitive as u32) < Primitive::Newref as u32)
    }

    /// Those, and the ones that only its library may use.
    pub fn of_library() -> impl Iterator<Item = Primitive> {
        Primitive::ALL
            .iter()
            .copied()
            .take_while(|&primitive| primitive != Primitive::Newref)
    }

    /// Whether it only computes an atom from its operands, or picks a part of one.
    pub fn is_pure(self) -> bool {
        use Primitive::*;
        let is_arithmetic = matches!(
            self,
            Add | Subtract | Multiply | Quotient | Remainder | Add1 | Sub1
        );
        is_arithmetic
            || matches!(
                self,
                Equal | Less | Greater | AtMost | AtLeast | IsZero | IsEq | IsEqv
            )
            || matches!(
                self,
                Not | IsNull | IsPair | IsNumber | IsSymbol | IsBoolean | Is
            )
            || matches!(self, Car | Cdr | Cadr)
    }
}

impl Operator {
    /// The primitive that this form of the book's languages applies.
    #[inline(always)]
    pub fn primitive(self) -> Primitive {
        use Operator::*;
        match self {
            Diff | Minus => Primitive::Subtract,
            IsZero => Primitive::IsZero,
            Sum => Primitive::Add,
            Product => Primitive::Multiply,
            Quotient => Primitive::Quotient,
            Equal => Primitive::Equal,
            Less => Primitive::Less,
            Greater => Primitive::Greater,
            Cons => Primitive::Cons,
            Car => Primitive::Car,
            Cdr => Primitive::Cdr,
            IsNull => Primitive::IsNull,
            List | Template => Primitive::List,
            Newref => Primitive::Newref,
            Deref => Primitive::Deref,
            Setref => Primitive::Setref,
            Newpair | Pair => Primitive::Newpair,
            Left => Primitive::Left,
            Right => Primitive::Right,
            Setleft => Primitive::Setleft,
            Setright => Primitive::Setright,
            Print => Primitive::Print,
            Not => Primitive::Not,
            Newarray => Primitive::Newarray,
            Arrayref => Primitive::Arrayref,
            Arrayset => Primitive::Arrayset,
            Arraylength => Primitive::Arraylength,
            Spawn => Primitive::Spawn,
            Yield => Primitive::Yield,
            Mutex => Primitive::Mutex,
            Wait => Primitive::Wait,
            Signal => Primitive::Signal,
            Splice => Primitive::Append,
        }
    }
}
