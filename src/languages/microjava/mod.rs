//! MicroJava: its syntax, its rules, its terms and its explanations.

mod equations;
mod explain;
mod machine;
mod syntax;
mod terms;
mod values;

pub use equations::JavaRule;
pub use machine::JavaMachine;

/// The grammar, as `:help` shows it.
pub const PRODUCTIONS: &str = "\
    Class: class C [extends D] { Type f; ... Type m(Type x, ...) { Statement ... } ... }
    Type: int | boolean | int[] | boolean[] | C
    Statement: Type x [= e]; | x = e; | e.f = e; | e[e] = e; | e.m(e, ...); | { Statement \
        ... } | if (e) Statement [else Statement] | while (e) Statement | return [e]; | \
        System.out.println(e);
    e: Integer | true | false | null | this | x | e.f | e[e] | e.length | e.m(e, ...) | new \
        C() | new int[e] | !e | -e | e op e
    op: + - * / % < <= > >= == != & && ||";
