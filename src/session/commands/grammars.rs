//! Each language in a line, and its grammar.

use crate::languages::{microjava, scheme, stack};
use crate::runtime::Primitive;
use crate::show::view::{Doc, Role, table};
use crate::support::choice::Choice;
use crate::syntax::special::Items;
use crate::syntax::special::{Description, Piece, Special};
use crate::syntax::{Family, Language};

pub fn about(language: Language) -> &'static str {
    match language {
        Language::Let => "Numbers, differences, if and let",
        Language::Proc => "let, with procedures",
        Language::Letrec => "proc, with recursion",
        Language::Nameless => "letrec, run on lexical addresses",
        Language::ExplicitRefs => "letrec, with references",
        Language::ImplicitRefs => "letrec, where every variable is a cell",
        Language::MutablePairs => "implicit-refs, with pairs of cells",
        Language::CallByReference => "mutable-pairs, where a variable passes its own cell",
        Language::CallByName => "Likewise, and any other operand is a thunk",
        Language::CallByNeed => "Likewise, and a thunk is evaluated only once",
        Language::CallByValueResult => "mutable-pairs, where a variable is copied in and back",
        Language::Statements => "Assignments, blocks and loops, over implicit-refs",
        Language::Exceptions => "letrec, with try, raise, letcc and throw",
        Language::Threads => "implicit-refs, with threads and mutexes",
        Language::Checked => "letrec, with types that are stated and checked",
        Language::Inferred => "checked, where a type may be ? or left out",
        Language::Classes => "implicit-refs, with classes and objects",
        Language::TypedOo => "classes, with types, interfaces and subtyping",
        Language::CpsIn => "letrec, with effects, to be translated into cps-out",
        Language::CpsOut => "The same, where every call is a tail call",
        Language::SimpleModules => "checked, with modules and their interfaces",
        Language::OpaqueTypes => "simple-modules, where a module also declares types",
        Language::ProcModules => "opaque-types, with procedures from modules to modules",
        Language::Stack => "The lectures' stack machine",
        Language::Scheme => "The Scheme of the lectures, the book and homework",
        Language::MicroJava => "The lectures' subset of Java",
    }
}

/// What `language` adds to its base, as lines of `name: production`.
fn productions(language: Language) -> &'static str {
    use Language::*;
    match language {
        Let => {
            "const-exp: Number
             var-exp: Identifier
             diff-exp: -(Expression, Expression)
             zero?-exp: zero?(Expression)
             if-exp: if Expression then Expression else Expression
             let-exp: let Identifier = Expression in Expression"
        }
        Proc => {
            "proc-exp: proc (Identifier) Expression
             call-exp: (Expression Expression)"
        }
        Letrec => "letrec-exp: letrec Identifier(Identifier) = Expression in Expression",
        Nameless => {
            "nameless-var-exp: %lexref Number
             nameless-let-exp: %let Expression in Expression
             nameless-proc-exp: %lexproc Expression
             nameless-letrec-exp: %letrec %lexproc Expression in Expression"
        }
        ExplicitRefs => {
            "begin-exp: begin Expression; ... end
             newref-exp: newref(Expression)
             deref-exp: deref(Expression)
             setref-exp: setref(Expression, Expression)"
        }
        ImplicitRefs => {
            "begin-exp: begin Expression; ... end
             assign-exp: set Identifier = Expression"
        }
        MutablePairs => {
            "newpair-exp: newpair(Expression, Expression)
             left-exp: left(Expression)
             right-exp: right(Expression)
             setleft-exp: setleft Expression = Expression
             setright-exp: setright Expression = Expression"
        }
        Threads => {
            "spawn-exp: spawn(Expression)
             yield-exp: yield()
             mutex-exp: mutex()
             wait-exp: wait(Expression)
             signal-exp: signal(Expression)"
        }
        Checked => {
            "proc-exp: proc (Identifier : Type) Expression
             letrec-exp: letrec Type Identifier(Identifier : Type) = Expression in \
                 Expression
             Type: int | bool | (Type -> Type) | (Type * Type -> Type) | listof Type"
        }
        Inferred => "Optional-type: Type | ? | nothing, wherever checked has a Type",
        Classes => {
            "a-program: ClassDecl ... Expression
             a-class-decl: class Identifier extends Identifier field Identifier ... \
                 MethodDecl ...
             a-method-decl: method Identifier(Identifier, ...) Expression"
        }
        TypedOo => {
            "a-class-decl: class Identifier extends Identifier implements Identifier ... \
                 field Type Identifier ... MethodDecl ...
             an-interface-decl: interface Identifier AbstractMethodDecl ...
             a-method-decl: method Type Identifier(Identifier : Type, ...) Expression
             an-abstract-method-decl: method Type Identifier(Identifier : Type, ...)
             proc-exp: proc (Identifier : Type, ...) Expression
             letrec-exp: letrec Type Identifier(Identifier : Type, ...) = Expression in Expression
             Type: int | bool | void | Identifier | listof Type | (Type * ... -> Type)"
        }
        CpsIn => {
            "proc-exp: proc (Identifier ...) Expression
             call-exp: (Expression Expression ...)
             letrec-exp: letrec Identifier(Identifier ...) = Expression ... in Expression
             sum-exp: +(Expression, ...)
             print-exp: print(Expression)
             newref-exp: newref(Expression)
             deref-exp: deref(Expression)
             setref-exp: setref(Expression, Expression)"
        }
        CpsOut => {
            "SimpleExp: a const-exp, var-exp, diff-exp, sum-exp, zero?-exp or proc-exp
             diff-exp: -(SimpleExp, SimpleExp)
             sum-exp: +(SimpleExp, ...)
             zero?-exp: zero?(SimpleExp)
             proc-exp: proc (Identifier ...) Expression
             call-exp: (SimpleExp SimpleExp ...)
             if-exp: if SimpleExp then Expression else Expression
             let-exp: let Identifier = SimpleExp in Expression
             letrec-exp: letrec Identifier(Identifier ...) = Expression ... in Expression"
        }
        SimpleModules => {
            "a-program: ModuleDefn ... Expression
             a-module-definition: module Identifier interface Iface body ModuleBody
             simple-iface: [Decl ...]
             val-decl: Identifier : Type
             val-defn: Identifier = Expression"
        }
        OpaqueTypes => {
            "opaque-type-decl: opaque Identifier
             transparent-type-decl: transparent Identifier = Type
             type-defn: type Identifier = Type
             named-type: Identifier
             qualified-type: from Identifier take Identifier"
        }
        ProcModules => {
            "proc-iface: ((Identifier : Iface) => Iface)
             proc-module-body: module-proc (Identifier : Iface) ModuleBody
             var-module-body: Identifier
             app-module-body: (Identifier Identifier)"
        }
        Statements => "not-exp: not(Expression)",
        CallByReference | CallByName | CallByNeed | CallByValueResult | Exceptions => "",
        Stack => stack::PRODUCTIONS,
        Scheme => {
            "core: Integer | #t | #f | Name | (if e e e) | (lambda (x ...) e) | (e e ...) | \
                 (set! x e)
             binding: (let ((x e) ...) e), let*, letrec, named let, (define x e), (define (f \
                 x ...) e)
             control: begin, cond, case, and, or, when, unless
             data: 'datum, `(a ,x ,@xs), symbols, strings, characters, pairs, vectors, \
                 fractions, floats
             the book: define-datatype, cases, sllgen:make-define-datatypes, \
                 sllgen:make-string-parser
             modules: module, module+, require, provide, load
             more: define-syntax with syntax-rules, match, struct, define-record"
        }
        MicroJava => microjava::PRODUCTIONS,
    }
}

const EXERCISES: &str = "+(e,e) *(e,e) /(e,e) minus(e) equal?(e,e) less?(e,e) greater?(e,e) \
                         cons(e,e) car(e) cdr(e) null?(e) emptylist list(e,...) | cond e ==> e \
                         ... end | let x = e y = e in e | let* | unpack x y = e in e | several \
                         parameters and procedures";

fn exercises(language: Language) -> String {
    let later = [
        (Language::Let, "print(e)"),
        (Language::Proc, "letproc f (x) = e in e"),
        (Language::ExplicitRefs, "newarray(n,e) arrayref(a,k) arrayset(a,k,e) arraylength(a)"),
        (Language::ImplicitRefs, "letref x = e in e | deref(e) setref(e,e)"),
        (Language::MutablePairs, "pair(e,e) setleft(e,e) setright(e,e)"),
    ];
    let has = |home| {
        language.has_forms_of(home) && (!language.is_typed() || Language::Letrec.extends(home))
    };
    let own = later.iter().filter(|forms| has(forms.0)).map(|forms| forms.1);
    [EXERCISES].into_iter().chain(own).collect::<Vec<_>>().join(" | ")
}

fn production(special: &Description) -> String {
    let mut text = String::new();
    for &piece in special.pieces {
        text += &match piece {
            Piece::Word(word) if matches!(special.pieces, [_, Piece::Text("("), ..]) => word.into(),
            Piece::Expression(field) if field.starts_with("simple") => "SimpleExp".into(),
            Piece::Word(word) if text.is_empty() => format!("{word} "),
            Piece::Word(word) => format!(" {word} "),
            Piece::Text(mark) => mark.into(),
            Piece::Break => " ".into(),
            Piece::Expression(_) => "Expression".into(),
            Piece::Statement(_) => "Statement".into(),
            Piece::AllDeclared(_) => "Identifier, ...".into(),
            Piece::Declared(_) | Piece::Variable(_) | Piece::Label(_) => "Identifier".into(),
            Piece::Many(_, Items::Definitions) => "Defn ...".into(),
            Piece::Many(_, items) => format!("{items}{} ...", items.separator()),
        };
    }
    text
}

/// The shapes of the forms of Scheme that only these courses use.
pub const COURSE_FORMS: [[&str; 2]; 6] = [
    ["define-datatype", "(define-datatype type type? (variant (field predicate) ...) ...)"],
    ["cases", "(cases type e (variant (field ...) e ...) ... (else e ...))"],
    ["define-record", "(define-record name (field ...))"],
    ["record-case", "(record-case e (name (field ...) e ...) ... (else e ...))"],
    ["sllgen:make-define-datatypes", "(sllgen:make-define-datatypes scanner grammar)"],
    ["sllgen:make-string-parser", "(sllgen:make-string-parser scanner grammar)"],
];

pub fn grammar(language: Language) -> Vec<Doc> {
    let lineage: Vec<_> =
        std::iter::successors(Some(language), |language| language.base()).collect();
    let row =
        |name: &str, text: &str| vec![Doc::of(Role::Rule, name), Doc::prose(Role::Plain, text)];
    let lines = lineage.into_iter().rev().flat_map(|base| productions(base).lines());
    let all: Vec<_> = lines.filter_map(|line| line.trim().split_once(": ")).collect();
    // A later production of one name replaces the earlier.
    let is_last = |at: &usize| all[at + 1..].iter().all(|later| later.0 != all[*at].0);
    let mut rows: Vec<_> =
        (0..all.len()).filter(is_last).map(|at| row(all[at].0, all[at].1)).collect();
    // The exercises on state have no types.
    let has_type = |form: &&Special| !(language.is_typed() && matches!(form, Special::Exercise(_)));
    let specials = Special::ALL.iter().filter(has_type).map(|form| form.description());
    let specials = specials.filter(|special| language.extends(special.language));
    rows.extend(specials.map(|special| row(special.equation.name, &production(special))));
    match language.family() {
        Family::Book if language.is_cps() => {}
        Family::Book => rows.push(row("exercises", &exercises(language))),
        Family::Scheme => {
            let primitives: Vec<_> = Primitive::of_scheme().map(Primitive::name).collect();
            rows.extend([
                row("primitives", &primitives.join(" ")),
                row("library", &scheme::library_names().join(" ")),
            ]);
        }
        Family::Stack | Family::Java => {}
    }
    let title = Doc::of(Role::Heading, &format!("{language}: ")).with(Role::Plain, about(language));
    [vec![title], table(&rows)].concat()
}
