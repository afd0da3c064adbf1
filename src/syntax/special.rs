//! The special forms: those that are written as a row of keywords and parts.
//!
//! Each is described once, in the table at the end of this file. Its tree, scope, unparsing, `:ast`,
//! keywords and help all follow from its row. Its production in `grammar.pest` has the same name.

use Piece::*;

use super::{Equation, Language};
use crate::support::choice::choice;

/// A piece of a form as it is written. Those that are fields have the book's names for them.
#[derive(Clone, Copy, Debug)]
pub enum Piece {
    Word(&'static str),
    /// Punctuation, with the spaces that go with it.
    Text(&'static str),
    /// A good place to start a line, under the form's first word.
    Break,
    Expression(&'static str),
    Statement(&'static str),
    /// The variable that it declares, for its last part.
    Declared(&'static str),
    /// The same, for any number.
    AllDeclared(&'static str),
    /// A variable whose cell it needs.
    Variable(&'static str),
    /// The name of a class or a method.
    Label(&'static str),
    /// All the remaining parts.
    Many(&'static str, Items),
}

choice! {
    pub enum Items { Numbers = "Number", Expressions = "Expression", Statements = "Statement", Definitions = "Definition" }
}

impl Items {
    pub fn separator(self) -> &'static str {
        if self == Items::Statements { ";" } else { "," }
    }
}

/// All that the table says about one form.
pub struct Description {
    pub equation: Equation,
    /// The first language that has the form.
    pub language: Language,
    /// How many of its last parts are in tail position.
    pub tails: usize,
    pub pieces: &'static [Piece],
    /// What the stepper says when the form starts. `{}` stands for its first part, and after a
    /// final colon comes its value.
    pub sentence: &'static str,
}

impl Description {
    /// The word or mark that the form starts with.
    pub fn opening(&self) -> &'static str {
        if let Word(text) | Text(text) = self.pieces[0] {
            text
        } else {
            "="
        }
    }

    pub fn keywords(&self) -> impl Iterator<Item = &'static str> {
        self.pieces.iter().filter_map(|piece| {
            if let Word(word) = piece {
                Some(*word)
            } else {
                None
            }
        })
    }
}

/// Declares [`Special`], with an enum for each group. A group has its rules in one file.
macro_rules! special_forms {
    ($($(#[$meta:meta])* $group:ident($forms:ident) { $(
        $form:ident = $name:literal in $language:ident, tails $tails:literal, $pieces:tt:
        $left:literal => $right:literal, $sentence:literal;
    )+ })+) => {
        $($(#[$meta])* #[derive(Clone, Copy, Debug, PartialEq, Eq)] pub enum $forms { $($form),+ })+

        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Special { $($group($forms)),+ }

        impl Special {
            pub const ALL: &[Special] = &[$($(Special::$group($forms::$form)),+),+];

            pub fn description(self) -> &'static Description {
                match self {
                    $($(Special::$group($forms::$form) => &Description {
                        equation: Equation { name: $name, left: $left, right: $right },
                        language: Language::$language,
                        tails: $tails,
                        pieces: &$pieces,
                        sentence: $sentence,
                    },)+)+
                }
            }
        }
    };
}

// A row gives the name, the first language, the pieces, the equation and the stepper's sentence.
special_forms! {
    /// The forms of the exercises of chapter 4.
    Exercise(ExerciseForm) {
        Setdynamic = "setdynamic-exp" in ImplicitRefs, tails 0,
            [Word("setdynamic"), Variable("var"), Text(" = "), Expression("exp1"), Word("during"),
             Expression("body")]:
            "⟦setdynamic var = exp1 during body⟧" => "(setdynamic (apply-env ρ var) ⟦exp1⟧ ⟦body⟧)",
            "find the variable's cell, and then the value that it holds during the body";
        Ref = "ref-exp" in ImplicitRefs, tails 0,
            [Word("ref"), Variable("var")]:
            "⟦ref var⟧" => "(ref-val (apply-env ρ var))",
            "the cell of {} is a value here:";
    }
    /// The statements of exercise 4.22.
    Statement(StatementForm) {
        Assign = "assign-statement" in Statements, tails 0,
            [Variable("var"), Text(" = "), Expression("exp1")]:
            "(result-of <<var = exp1>> ρ)" => "(setref! (apply-env ρ var) ⟦exp1⟧)",
            "find the variable's cell, and then the value to put in it";
        Print = "print-statement" in Statements, tails 0,
            [Word("print"), Expression("exp1")]:
            "(result-of <<print exp1>> ρ)" => "(print ⟦exp1⟧)",
            "evaluate what is to be printed";
        Block = "block-statement" in Statements, tails 1,
            [Text("{"), Many("statements", Items::Statements), Text("}")]:
            "(result-of <<{s1; s2}>> ρ)" => "(begin (result-of <<s1>> ρ) (result-of <<s2>> ρ))",
            "a block runs its statements in order";
        If = "if-statement" in Statements, tails 2,
            [Word("if"), Expression("exp1"), Break, Statement("statement1"), Break,
             Statement("statement2")]:
            "(result-of <<if exp1 s1 s2>> ρ)"
                => "(if (expval->bool ⟦exp1⟧) (result-of <<s1>> ρ) (result-of <<s2>> ρ))",
            "evaluate the test before either statement";
        While = "while-statement" in Statements, tails 0,
            [Word("while"), Expression("exp1"), Break, Statement("body")]:
            "(result-of <<while exp1 body>> ρ)"
                => "(while (expval->bool ⟦exp1⟧) (result-of <<body>> ρ))",
            "evaluate the loop's test";
        Var = "var-statement" in Statements, tails 1,
            [Word("var"), AllDeclared("vars"), Text(";"), Break, Statement("body")]:
            "(result-of <<var x; body>> ρ)"
                => "(result-of <<body>> [x=ℓ]ρ), where ℓ is new and holds nothing",
            "give each variable a cell that holds nothing yet";
    }
    /// The forms of chapter 5.
    Control(ControlForm) {
        Try = "try-exp" in Exceptions, tails 1,
            [Word("try"), Expression("exp1"), Word("catch"), Text("("), Declared("var"),
             Text(") "), Expression("handler-exp")]:
            "⟦try exp1 catch (var) handler⟧" => "(try ⟦exp1⟧ (catch var <<handler>> ρ))",
            "evaluate the body, with this handler waiting for anything that it raises";
        Raise = "raise-exp" in Exceptions, tails 0,
            [Word("raise"), Expression("exp1")]:
            "⟦raise exp1⟧" => "(raise ⟦exp1⟧)",
            "evaluate what is to be raised";
        Letcc = "letcc-exp" in Exceptions, tails 1,
            [Word("letcc"), Declared("var"), Word("in"), Expression("body")]:
            "⟦letcc var in body⟧"
                => "(value-of <<body>> [var=(cont-val cont)]ρ), where cont is all that is \
                    pending",
            "keep the pending operations as a value";
        Throw = "throw-exp" in Exceptions, tails 0,
            [Word("throw"), Expression("exp1"), Word("to"), Expression("exp2")]:
            "⟦throw exp1 to exp2⟧" => "(throw ⟦exp1⟧ ⟦exp2⟧)",
            "evaluate what is to be thrown, and then the continuation to throw it to";
        ConstList = "const-list-exp" in Threads, tails 0,
            [Text("["), Many("nums", Items::Numbers), Text("]")]:
            "⟦[1,2,3]⟧" => "['(1 2 3)]",
            "a list of constants is its own value:";
    }
    /// The effects of chapter 6's CPS-OUT.
    Effect(EffectForm) {
        Printk = "printk-exp" in CpsOut, tails 1,
            [Word("printk"), Text("("), Expression("simple1"), Text(");"), Break, Expression("body")]:
            "⟦printk(simple1); body⟧" => "(begin (print ⟦simple1⟧) ⟦body⟧)",
            "evaluate what is to be printed";
        Newrefk = "newrefk-exp" in CpsOut, tails 0,
            [Word("newrefk"), Text("("), Expression("simple1"), Text(", "), Expression("simple2"),
             Text(")")]:
            "⟦newrefk(simple1, simple2)⟧" => "(apply-procedure ⟦simple2⟧ (newref ⟦simple1⟧))",
            "evaluate what the new cell will hold, and then the continuation that gets the cell";
        Derefk = "derefk-exp" in CpsOut, tails 0,
            [Word("derefk"), Text("("), Expression("simple1"), Text(", "), Expression("simple2"),
             Text(")")]:
            "⟦derefk(simple1, simple2)⟧" => "(apply-procedure ⟦simple2⟧ (deref ⟦simple1⟧))",
            "evaluate the reference, and then the continuation that gets its contents";
        Setrefk = "setrefk-exp" in CpsOut, tails 1,
            [Word("setrefk"), Text("("), Expression("simple1"), Text(", "), Expression("simple2"),
             Text(");"), Break, Expression("body")]:
            "⟦setrefk(simple1, simple2); body⟧" => "(begin (setref! ⟦simple1⟧ ⟦simple2⟧) ⟦body⟧)",
            "evaluate the reference, and then the value to put in it";
    }
    /// The forms of chapter 8.
    Module(ModuleForm) {
        QualifiedVar = "qualified-var-exp" in SimpleModules, tails 0,
            [Word("from"), Variable("m-name"), Word("take"), Label("var-name")]:
            "⟦from m take x⟧" => "(lookup-qualified-var-in-env m x ρ)",
            "find the module {}, and then the name among its bindings:";
        Defns = "defns-module-body" in SimpleModules, tails 0,
            [Text("["), Many("defns", Items::Definitions), Text("]")]:
            "(value-of <<[]>> [y=val2][x=val1]ρ)" => "(simple-module [x=val1,y=val2])",
            "no definition is left, so the bindings that they made become the module";
    }
    /// The forms of chapter 9.
    Object(ObjectForm) {
        NewObject = "new-object-exp" in Classes, tails 0,
            [Word("new"), Label("class-name"), Text("("), Many("rands", Items::Expressions),
             Text(")")]:
            "⟦new c(exp1)⟧" => "(new c ⟦exp1⟧)",
            "evaluate the operands for `initialize`";
        MethodCall = "method-call-exp" in Classes, tails 0,
            [Word("send"), Expression("obj-exp"), Text(" "), Label("method-name"), Text("("),
             Many("rands", Items::Expressions), Text(")")]:
            "⟦send obj m(exp1)⟧"
                => "(send ⟦obj⟧ m ⟦exp1⟧), operands first; then (apply-method (find-method c m) \
                    obj val), for the object's class c",
            "evaluate the operands, and then the object";
        SuperCall = "super-call-exp" in Classes, tails 0,
            [Word("super"), Label("method-name"), Text("("), Many("rands", Items::Expressions),
             Text(")")]:
            "⟦super m(exp1)⟧"
                => "(super m ⟦exp1⟧); then (apply-method (find-method (apply-env ρ super) m) \
                    (apply-env ρ self) val)",
            "evaluate the operands; the search will start above the class that declares this \
             method";
        Oneself = "self-exp" in Classes, tails 0,
            [Word("self")]:
            "⟦self⟧" => "(apply-env ρ self)",
            "`self` is what the method was sent to, whichever class declares it:";
        Cast = "cast-exp" in TypedOo, tails 0,
            [Word("cast"), Expression("exp"), Text(" "), Label("c-name")]:
            "⟦cast exp c⟧" => "(cast ⟦exp⟧ c)",
            "evaluate {}, to see whether its class is a subtype";
        Instanceof = "instanceof-exp" in TypedOo, tails 0,
            [Word("instanceof"), Expression("exp"), Text(" "), Label("c-name")]:
            "⟦instanceof exp c⟧" => "(instanceof ⟦exp⟧ c)",
            "evaluate {}, to see whether its class is a subtype";
    }
}
