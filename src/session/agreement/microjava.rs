//! MicroJava programs that are well typed. A few fail as they run, as by dividing by zero.

use proptest::prelude::*;
use proptest::sample::select;

use super::filled;

/// `#1` stands for the statements that are generated.
const PROGRAM: &str = "
    class Main {
        public static void main(String[] args) { System.out.println(new Test().run(3, 8)); }
    }
    class Counter {
        int count;
        public int add(int n) { count = count + n; return count; }
        public int sumTo(int n) { if (n < 1) { return 0; } return n + this.sumTo(n - 1); }
    }
    class Doubler extends Counter {
        public int add(int n) { count = count + 2 * n; return count; }
    }
    class Test {
        int field;
        public int run(int a, int b) {
            int[] slots = new int[4];
            Counter counter = new Counter();
            int turns = 0;
            #1
            return a + b + field;
        }
    }";

/// `#1` and `#2` stand for expressions of type `int`.
const EXPRESSIONS: &[&str] = &[
    "(#1 + #2)",
    "(#1 - #2)",
    "(#1 * #2)",
    "(#1 / #2)",
    "(#1 % 4)",
    "slots[(#1 % 4 + 4) % 4]",
    "counter.add(#1)",
    "counter.sumTo(#1 % 6)",
    "new Doubler().add(#1)",
];

const SIMPLE_STATEMENTS: &[&str] = &[
    "a = #1;",
    "b = #1;",
    "field = #1;",
    "slots[1] = #1;",
    "slots[(#1 % 4 + 4) % 4] = #2;",
    "counter = new Doubler();",
    "System.out.println(#1);",
    "if (#1 == 1) { return #2; }",
];

/// `#1` stands for an expression, and `#2` and `#3` for statements. Every loop counts `turns`
/// upward, so every loop ends.
const COMPOUND_STATEMENTS: &[&str] = &[
    "#2 #3",
    "if (#1 < b) { #2 } else { #3 }",
    "if (a > 0 && !(#1 < 2)) { #2 }",
    "if (b == 8 || #1 != 0) { #2 } #3",
    "while (turns < 9 && #1 != 0) { turns = turns + 1; #2 } #3",
];

fn expressions() -> impl Strategy<Value = String> {
    // The last overflows as soon as anything is added to it.
    let leaves = select(
        &[
            "a",
            "b",
            "field",
            "slots.length",
            "1",
            "2",
            "7",
            "2147483647",
        ][..],
    );
    leaves
        .prop_map(str::to_owned)
        .prop_recursive(3, 12, 2, |inner| {
            (select(EXPRESSIONS), [inner.clone(), inner])
                .prop_map(|(form, parts)| filled(form, &parts))
        })
}

fn statements() -> impl Strategy<Value = String> {
    let simple = (select(SIMPLE_STATEMENTS), [expressions(), expressions()])
        .prop_map(|(form, parts)| filled(form, &parts));
    simple.prop_recursive(3, 16, 2, |inner| {
        (
            select(COMPOUND_STATEMENTS),
            expressions(),
            inner.clone(),
            inner,
        )
            .prop_map(|(form, test, first, second)| filled(form, &[test, first, second]))
    })
}

pub fn programs() -> impl Strategy<Value = String> {
    prop::collection::vec(statements(), 3).prop_map(|body| filled(PROGRAM, &[body.join("\n")]))
}
