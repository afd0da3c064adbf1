//! Section 9.5.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::{Prompt, prompt, seeded};

const CLASSES: &str = "interface sized method int size() \
    class a extends object method int initialize() 0 method a other(p : b) p \
    class b extends a implements sized method int size() 2 method b other(p : a) self \
    class c extends b method int more() 3";

fn with_classes() -> Prompt {
    let mut prompt = prompt("lang=typed-oo");
    prompt.ok(&format!("{CLASSES} 0"));
    prompt
}

#[test]
fn a_subtype_will_do() {
    with_classes().gives(&[
        ("(proc (s : sized) send s size() new c())", "2"),
        ("(proc (f : (c -> a)) 1 proc (p : b) p)", "1"),
        (
            "let o = new a() in begin set o = new c(); send cast o c more() end",
            "3",
        ),
        (
            "list(instanceof new c() sized, instanceof new a() b, instanceof new a() absent)",
            "(#t #f #f)",
        ),
        (":type proc () set x = 1", "(-> void)"),
        (
            ":type list(new b(), send new c() other(new a()))",
            "listof b",
        ),
    ]);
}

#[test]
fn a_refusal_names_the_rule() {
    let class = |members| format!("class d extends b {members} 0");
    with_classes().fails(
        1,
        &[
            ("(proc (p : b) 1 new a())", "for `a` those are a and object"),
            (
                "proc (s : sized) (proc (o : object) 1 s)",
                "an interface is a subtype only of itself",
            ),
            (
                "(proc (f : (a -> a)) 1 proc (p : b) p)",
                "contravariant in their parameters",
            ),
            (
                "(proc (f : (-> b)) 1 proc () new a())",
                "covariant in their results",
            ),
            (
                "(proc (l : listof a) 1 list(new b()))",
                "a list type is a subtype only of itself",
            ),
            (
                "if zero?(0) then new a() else new b()",
                "a does not match b",
            ),
            ("send new a() size()", "`cast ... sized`"),
            (
                "send new b() size(1)",
                "it takes 0 arguments, but is given 1",
            ),
            ("new sized()", "is an interface"),
            ("cast 1 a", "only an object can be cast"),
            ("cast new a() b", "cannot cast"),
            ("self", "only inside a method"),
            ("list()", "has no type"),
            (&class("method bool size() zero?(0)"), "overrides a method"),
            (&class("method int m() x"), "a method sees only"),
            (&class("implements sized"), "already implements"),
            (
                &class("implements a"),
                "only an interface can be implemented",
            ),
            (&class("field int f field bool f"), "declared twice"),
            (&class("field f : int"), "the type of a field comes first"),
            (&class("implements p, q"), "repeat the word"),
            (&class("field f"), "needs a type here"),
            (&class("method m() 1"), "needs a type here"),
            (
                "class d extends a implements sized 0",
                "has no method `size`",
            ),
            ("class d extends object 0", "no method `initialize`"),
            ("class d extends sized 0", "cannot be extended"),
            // None of the refused declarations was kept.
            ("new d()", "unknown class `d`"),
        ],
    );
}

#[test]
fn bindings_at_the_prompt_have_their_types() {
    let mut prompt = with_classes();
    prompt.ok(":let o = new c() f = proc (s : sized) send s size()");
    prompt.gives(&[
        (":type o", "c"),
        (":type f", "(sized -> int)"),
        ("(f o)", "2"),
    ]);
}

/// Expressions that are put together with no regard to types.
fn expression() -> impl Strategy<Value = String> {
    let ty = || select(&["a", "b", "c", "sized", "int", "(b -> a)", "(a -> b)"][..]);
    let leaves = [
        "new a()",
        "new b()",
        "new c()",
        "1",
        "p",
        "proc (q : a) q",
        "proc (q : c) q",
        "proc (q : a) new c()",
    ];
    select(leaves.to_vec())
        .prop_map(String::from)
        .prop_recursive(3, 8, 2, move |inner| {
            (0..8, ty(), inner.clone(), inner).prop_map(|(form, ty, one, other)| match form {
                0 | 1 => format!("(proc (p : {ty}) {one} {other})"),
                2 => format!("send {one} other({other})"),
                3 => format!("send {one} size()"),
                4 => format!("send {one} more()"),
                5 => format!("({one} {other})"),
                6 => format!("let p = {one} in begin set p = {other}; p end"),
                _ => format!("if instanceof {one} b then {other} else {other}"),
            })
        })
}

#[test]
fn a_program_that_is_accepted_meets_no_fault() {
    let mut runner = TestRunner::new(seeded(0));
    let mut prompt = with_classes();
    let mut accepted = 0;
    let expression = expression();
    for _ in 0..3_000 {
        let program = format!(
            "let p = new b() in {}",
            expression.new_tree(&mut runner).unwrap().current()
        );
        if prompt.outcome(&format!(":type {program}")).0 == 0 {
            prompt.ok(&program);
            accepted += 1;
        }
    }
    assert!((100..2_000).contains(&accepted), "{accepted}");
}
