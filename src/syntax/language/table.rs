//! The table of the languages. Each row states how its language differs from the row that it ends
//! with, which is usually that of its base.

use GrammarLine::{OfOperator, Written};

use super::choices::{Assigned, CELLS, Choices, Passing, VALUES};
use super::row::{Chapter, Cps, Family, GrammarLine, LanguageRow, ProgramShape, Typing};
use crate::support::choice::choice;
use crate::syntax::Operator;

choice! {
    pub enum Language {
        Letrec = "letrec",
        Let = "let",
        Proc = "proc",
        Nameless = "nameless",
        ExplicitRefs = "explicit-refs",
        ImplicitRefs = "implicit-refs",
        MutablePairs = "mutable-pairs",
        CallByReference = "call-by-reference",
        CallByName = "call-by-name",
        CallByNeed = "call-by-need",
        CallByValueResult = "call-by-value-result",
        Statements = "statements",
        Exceptions = "exceptions",
        Threads = "threads",
        Checked = "checked",
        Inferred = "inferred",
        Classes = "classes",
        TypedOo = "typed-oo",
        CpsIn = "cps-in",
        CpsOut = "cps-out",
        SimpleModules = "simple-modules",
        OpaqueTypes = "opaque-types",
        ProcModules = "proc-modules",
        Stack = "stack",
        Scheme = "scheme",
        MicroJava = "microjava",
    }
}

impl Language {
    pub const fn row(self) -> &'static LanguageRow {
        match self {
            Language::Let => &LET,
            Language::Proc => &PROC,
            Language::Letrec => &LETREC,
            Language::Nameless => &NAMELESS,
            Language::ExplicitRefs => &EXPLICIT_REFS,
            Language::ImplicitRefs => &IMPLICIT_REFS,
            Language::MutablePairs => &MUTABLE_PAIRS,
            Language::CallByReference => &CALL_BY_REFERENCE,
            Language::CallByName => &CALL_BY_NAME,
            Language::CallByNeed => &CALL_BY_NEED,
            Language::CallByValueResult => &CALL_BY_VALUE_RESULT,
            Language::Statements => &STATEMENTS,
            Language::Exceptions => &EXCEPTIONS,
            Language::Threads => &THREADS,
            Language::CpsIn => &CPS_IN,
            Language::CpsOut => &CPS_OUT,
            Language::Checked => &CHECKED,
            Language::Inferred => &INFERRED,
            Language::SimpleModules => &SIMPLE_MODULES,
            Language::OpaqueTypes => &OPAQUE_TYPES,
            Language::ProcModules => &PROC_MODULES,
            Language::Classes => &CLASSES,
            Language::TypedOo => &TYPED_OO,
            Language::MicroJava => &MICRO_JAVA,
            Language::Scheme => &SCHEME,
            Language::Stack => &STACK,
        }
    }
}

const LET: LanguageRow = LanguageRow {
    about: "Numbers, differences, if and let",
    chapter: Chapter::Expressions,
    position: 1,
    example: "let",
    base: None,
    reserved: "zero? if then else let in",
    productions: &[
        Written("const-exp", "Number"),
        Written("var-exp", "Identifier"),
        OfOperator(Operator::Diff),
        OfOperator(Operator::IsZero),
        Written("if-exp", "if Expression then Expression else Expression"),
        Written("let-exp", "let Identifier = Expression in Expression"),
    ],
    extensions: &[],
    family: Family::Book,
    program: ProgramShape::Expression,
    choices: VALUES,
    typing: Typing::OnRequest,
    cps: Cps::No,
    uses_addresses: false,
    is_compared: true,
};

const PROC: LanguageRow = LanguageRow {
    about: "let, with procedures",
    chapter: Chapter::Expressions,
    position: 2,
    example: "closures",
    base: Some(Language::Let),
    reserved: "proc",
    productions: &[
        Written("proc-exp", "proc (Identifier) Expression"),
        Written("call-exp", "(Expression Expression)"),
    ],

    ..LET
};

const LETREC: LanguageRow = LanguageRow {
    about: "proc, with recursion",
    chapter: Chapter::Expressions,
    position: 3,
    example: "letrec",
    base: Some(Language::Proc),
    reserved: "letrec",
    productions: &[Written(
        "letrec-exp",
        "letrec Identifier(Identifier) = Expression in Expression",
    )],

    ..PROC
};

const NAMELESS: LanguageRow = LanguageRow {
    about: "letrec, run on lexical addresses",
    chapter: Chapter::Expressions,
    position: 4,
    example: "nameless",
    base: Some(Language::Letrec),
    reserved: "%lexref %nameless-var %let %lexproc %letrec %unpack",
    productions: &[
        Written("nameless-var-exp", "%lexref Number"),
        Written("nameless-let-exp", "%let Expression in Expression"),
        Written("nameless-proc-exp", "%lexproc Expression"),
        Written(
            "nameless-letrec-exp",
            "%letrec %lexproc Expression in Expression",
        ),
    ],
    typing: Typing::None,
    uses_addresses: true,
    ..LETREC
};

const EXPLICIT_REFS: LanguageRow = LanguageRow {
    about: "letrec, with references",
    chapter: Chapter::State,
    position: 1,
    example: "counter",
    base: Some(Language::Letrec),
    reserved: "begin end newref deref setref",
    productions: &[
        Written("begin-exp", "begin Expression; ... end"),
        OfOperator(Operator::Newref),
        OfOperator(Operator::Deref),
        OfOperator(Operator::Setref),
    ],
    typing: Typing::None,
    ..LETREC
};

const IMPLICIT_REFS: LanguageRow = LanguageRow {
    about: "letrec, where every variable is a cell",
    chapter: Chapter::State,
    position: 2,
    example: "counter",
    base: Some(Language::Letrec),
    reserved: "begin end set",
    productions: &[
        Written("begin-exp", "begin Expression; ... end"),
        Written("assign-exp", "set Identifier = Expression"),
    ],
    typing: Typing::None,
    choices: CELLS,
    ..LETREC
};

const MUTABLE_PAIRS: LanguageRow = LanguageRow {
    about: "implicit-refs, with pairs of cells",
    chapter: Chapter::State,
    position: 3,
    example: "pairs",
    base: Some(Language::ImplicitRefs),
    reserved: "newpair left right setleft setright",
    productions: &[
        OfOperator(Operator::Newpair),
        OfOperator(Operator::Left),
        OfOperator(Operator::Right),
        Written("setleft-exp", "setleft Expression = Expression"),
        Written("setright-exp", "setright Expression = Expression"),
    ],

    ..IMPLICIT_REFS
};

const CALL_BY_REFERENCE: LanguageRow = LanguageRow {
    about: "mutable-pairs, where a variable passes its own cell",
    chapter: Chapter::State,
    position: 4,
    example: "swap",
    base: Some(Language::MutablePairs),
    reserved: "",
    productions: &[],
    choices: Choices {
        passing: Passing::Reference,
        ..CELLS
    },
    ..MUTABLE_PAIRS
};

const CALL_BY_NAME: LanguageRow = LanguageRow {
    about: "Likewise, and any other operand is a thunk",
    chapter: Chapter::State,
    position: 5,
    example: "laziness",
    base: Some(Language::MutablePairs),
    reserved: "",
    productions: &[],
    choices: Choices {
        passing: Passing::Name,
        ..CELLS
    },
    ..MUTABLE_PAIRS
};

const CALL_BY_NEED: LanguageRow = LanguageRow {
    about: "Likewise, and a thunk is evaluated only once",
    chapter: Chapter::State,
    position: 6,
    example: "laziness",
    base: Some(Language::MutablePairs),
    reserved: "",
    productions: &[],
    choices: Choices {
        passing: Passing::Need,
        ..CELLS
    },
    ..MUTABLE_PAIRS
};

const CALL_BY_VALUE_RESULT: LanguageRow = LanguageRow {
    about: "mutable-pairs, where a variable is copied in and back",
    chapter: Chapter::State,
    position: 7,
    example: "statements",
    base: Some(Language::MutablePairs),
    reserved: "",
    productions: &[],
    choices: Choices {
        passing: Passing::ValueResult,
        ..CELLS
    },
    is_compared: false,
    ..MUTABLE_PAIRS
};

const STATEMENTS: LanguageRow = LanguageRow {
    about: "Assignments, blocks and loops, over implicit-refs",
    chapter: Chapter::State,
    position: 8,
    example: "statements",
    base: Some(Language::ImplicitRefs),
    reserved: "print while var",
    productions: &[OfOperator(Operator::Not)],
    program: ProgramShape::Statement,
    is_compared: false,
    ..IMPLICIT_REFS
};

const EXCEPTIONS: LanguageRow = LanguageRow {
    about: "letrec, with try, raise, letcc and throw",
    chapter: Chapter::Continuations,
    position: 1,
    example: "exceptions",
    base: Some(Language::Letrec),
    reserved: "try catch raise",
    productions: &[],
    typing: Typing::None,
    is_compared: false,
    ..LETREC
};

const THREADS: LanguageRow = LanguageRow {
    about: "implicit-refs, with threads and mutexes",
    chapter: Chapter::Continuations,
    position: 2,
    example: "race",
    base: Some(Language::ImplicitRefs),
    reserved: "",
    productions: &[
        OfOperator(Operator::Spawn),
        OfOperator(Operator::Yield),
        OfOperator(Operator::Mutex),
        OfOperator(Operator::Wait),
        OfOperator(Operator::Signal),
    ],
    choices: Choices {
        has_threads: true,
        assigned: Assigned::Number(26),
        ..CELLS
    },
    is_compared: false,
    ..IMPLICIT_REFS
};

const CPS_IN: LanguageRow = LanguageRow {
    about: "letrec, with effects, to be translated into cps-out",
    chapter: Chapter::Cps,
    position: 1,
    example: "cps",
    base: Some(Language::Letrec),
    reserved: "print newref deref setref",
    productions: &[
        Written("proc-exp", "proc (Identifier ...) Expression"),
        Written("call-exp", "(Expression Expression ...)"),
        Written(
            "letrec-exp",
            "letrec Identifier(Identifier ...) = Expression ... in Expression",
        ),
        OfOperator(Operator::Sum),
        OfOperator(Operator::Print),
        OfOperator(Operator::Newref),
        OfOperator(Operator::Deref),
        OfOperator(Operator::Setref),
    ],
    choices: Choices {
        printed: 38,
        ..VALUES
    },
    typing: Typing::None,
    cps: Cps::Source,
    is_compared: false,
    ..LETREC
};

const CPS_OUT: LanguageRow = LanguageRow {
    about: "The same, where every call is a tail call",
    chapter: Chapter::Cps,
    position: 2,
    example: "cps",
    base: Some(Language::Letrec),
    reserved: "printk newrefk derefk setrefk",
    productions: &[
        Written(
            "SimpleExp",
            "a const-exp, var-exp, diff-exp, sum-exp, zero?-exp or proc-exp",
        ),
        Written("diff-exp", "-(SimpleExp, SimpleExp)"),
        Written("sum-exp", "+(SimpleExp, ...)"),
        Written("zero?-exp", "zero?(SimpleExp)"),
        Written("proc-exp", "proc (Identifier ...) Expression"),
        Written("call-exp", "(SimpleExp SimpleExp ...)"),
        Written("if-exp", "if SimpleExp then Expression else Expression"),
        Written("let-exp", "let Identifier = SimpleExp in Expression"),
        Written(
            "letrec-exp",
            "letrec Identifier(Identifier ...) = Expression ... in Expression",
        ),
    ],
    cps: Cps::TailForm,
    ..CPS_IN
};

const CHECKED: LanguageRow = LanguageRow {
    about: "letrec, with types that are stated and checked",
    chapter: Chapter::Types,
    position: 1,
    example: "checked",
    base: Some(Language::Letrec),
    reserved: "",
    productions: &[
        Written("proc-exp", "proc (Identifier : Type) Expression"),
        Written(
            "letrec-exp",
            "letrec Type Identifier(Identifier : Type) = Expression in Expression",
        ),
        Written(
            "Type",
            "int | bool | (Type -> Type) | (Type * Type -> Type) | listof Type",
        ),
    ],
    typing: Typing::Checked,
    is_compared: false,
    ..LETREC
};

const INFERRED: LanguageRow = LanguageRow {
    about: "checked, where a type may be ? or left out",
    chapter: Chapter::Types,
    position: 2,
    example: "inferred",
    base: Some(Language::Checked),
    reserved: "",
    productions: &[Written(
        "Optional-type",
        "Type | ? | nothing, wherever checked has a Type",
    )],
    typing: Typing::Inferred,
    ..CHECKED
};

const SIMPLE_MODULES: LanguageRow = LanguageRow {
    about: "checked, with modules and their interfaces",
    chapter: Chapter::Modules,
    position: 1,
    example: "modules",
    base: Some(Language::Checked),
    reserved: "module interface body from take",
    productions: &[
        Written("a-program", "ModuleDefn ... Expression"),
        Written(
            "a-module-definition",
            "module Identifier interface Iface body ModuleBody",
        ),
        Written("simple-iface", "[Decl ...]"),
        Written("val-decl", "Identifier : Type"),
        Written("val-defn", "Identifier = Expression"),
    ],
    program: ProgramShape::Modules,
    ..CHECKED
};

const OPAQUE_TYPES: LanguageRow = LanguageRow {
    about: "simple-modules, where a module also declares types",
    chapter: Chapter::Modules,
    position: 2,
    example: "modules",
    base: Some(Language::SimpleModules),
    reserved: "opaque transparent type",
    productions: &[
        Written("opaque-type-decl", "opaque Identifier"),
        Written("transparent-type-decl", "transparent Identifier = Type"),
        Written("type-defn", "type Identifier = Type"),
        Written("named-type", "Identifier"),
        Written("qualified-type", "from Identifier take Identifier"),
    ],

    ..SIMPLE_MODULES
};

const PROC_MODULES: LanguageRow = LanguageRow {
    about: "opaque-types, with procedures from modules to modules",
    chapter: Chapter::Modules,
    position: 3,
    example: "modules",
    base: Some(Language::OpaqueTypes),
    reserved: "module-proc",
    productions: &[
        Written("proc-iface", "((Identifier : Iface) => Iface)"),
        Written(
            "proc-module-body",
            "module-proc (Identifier : Iface) ModuleBody",
        ),
        Written("var-module-body", "Identifier"),
        Written("app-module-body", "(Identifier Identifier)"),
    ],

    ..OPAQUE_TYPES
};

const CLASSES: LanguageRow = LanguageRow {
    about: "implicit-refs, with classes and objects",
    chapter: Chapter::Objects,
    position: 1,
    example: "classes",
    base: Some(Language::ImplicitRefs),
    reserved: "class extends field method new send super self",
    productions: &[
        Written("a-program", "ClassDecl ... Expression"),
        Written(
            "a-class-decl",
            "class Identifier extends Identifier field Identifier ... MethodDecl ...",
        ),
        Written(
            "a-method-decl",
            "method Identifier(Identifier, ...) Expression",
        ),
    ],
    program: ProgramShape::Classes,
    is_compared: false,
    ..IMPLICIT_REFS
};

const TYPED_OO: LanguageRow = LanguageRow {
    about: "classes, with types, interfaces and subtyping",
    chapter: Chapter::Objects,
    position: 2,
    example: "typed-oo",
    base: Some(Language::Classes),
    reserved: "interface implements cast instanceof",
    productions: &[
        Written(
            "a-class-decl",
            "class Identifier extends Identifier implements Identifier ... field Type \
             Identifier ... MethodDecl ...",
        ),
        Written(
            "an-interface-decl",
            "interface Identifier AbstractMethodDecl ...",
        ),
        Written(
            "a-method-decl",
            "method Type Identifier(Identifier : Type, ...) Expression",
        ),
        Written(
            "an-abstract-method-decl",
            "method Type Identifier(Identifier : Type, ...)",
        ),
        Written("proc-exp", "proc (Identifier : Type, ...) Expression"),
        Written(
            "letrec-exp",
            "letrec Type Identifier(Identifier : Type, ...) = Expression in Expression",
        ),
        Written(
            "Type",
            "int | bool | void | Identifier | listof Type | (Type * ... -> Type)",
        ),
    ],
    program: ProgramShape::TypedClasses,
    typing: Typing::Checked,
    ..CLASSES
};

const MICRO_JAVA: LanguageRow = LanguageRow {
    about: "The lectures' subset of Java",
    chapter: Chapter::Objects,
    position: 3,
    example: "microjava",
    base: None,
    reserved: "class extends public static void int boolean if else while return new this true \
             false null System.out.println",
    productions: &[
        Written(
            "Class",
            "class C [extends D] { Type f; ... Type m(Type x, ...) { Statement ... } ... }",
        ),
        Written("Type", "int | boolean | int[] | boolean[] | C"),
        Written(
            "Statement",
            "Type x [= e]; | x = e; | e.f = e; | e[e] = e; | e.m(e, ...); | { Statement ... } \
             | if (e) Statement [else Statement] | while (e) Statement | return [e]; | \
             System.out.println(e);",
        ),
        Written(
            "e",
            "Integer | true | false | null | this | x | e.f | e[e] | e.length | e.m(e, ...) | \
             new C() | new int[e] | !e | -e | e op e",
        ),
        Written("op", "+ - * / % < <= > >= == != & && ||"),
    ],
    family: Family::Java,
    extensions: &["java"],
    typing: Typing::None,
    ..LET
};

const SCHEME: LanguageRow = LanguageRow {
    about: "The Scheme of the lectures, the book and homework",
    chapter: Chapter::Data,
    position: 1,
    example: "scheme",
    base: None,
    reserved: "",
    productions: &[
        Written(
            "core",
            "Integer | #t | #f | Name | (if e e e) | (lambda (x ...) e) | (e e ...) | (set! x \
             e)",
        ),
        Written(
            "binding",
            "(let ((x e) ...) e), let*, letrec, named let, (define x e), (define (f x ...) e)",
        ),
        Written("control", "begin, cond, case, and, or, when, unless"),
        Written(
            "data",
            "'datum, `(a ,x ,@xs), symbols, strings, characters, pairs, vectors, fractions, \
             floats",
        ),
        Written(
            "the book",
            "define-datatype, cases, sllgen:make-define-datatypes, sllgen:make-string-parser",
        ),
        Written("modules", "module, module+, require, provide, load"),
        Written(
            "more",
            "define-syntax with syntax-rules, match, struct, define-record",
        ),
    ],
    family: Family::Scheme,
    extensions: &["scm", "rkt", "ss"],
    typing: Typing::None,
    choices: Choices {
        assigned: Assigned::Nothing,
        tests_are_strict: false,
        primitives_are_values: true,
        faults_are_raised: true,
        ..VALUES
    },
    ..LET
};

const STACK: LanguageRow = LanguageRow {
    about: "The lectures' stack machine",
    chapter: Chapter::Data,
    position: 2,
    example: "stack",
    base: None,
    reserved: "push pop add incr halt",
    productions: &[
        Written(
            "Action",
            "halt | incr; Action | add; Action | push Integer; Action | pop; Action",
        ),
        Written("as a list", "(push 3 push 4 add halt)"),
    ],
    family: Family::Stack,
    typing: Typing::None,
    ..LET
};
