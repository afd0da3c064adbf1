//! Representations, lexical addresses and scope.

use crate::support::{ENV_REPRS, prompt};

#[test]
fn bindings_survive_every_change_of_representation() {
    let mut prompt = prompt("lang=call-by-need");
    prompt.ok(":letrec down(n) = if zero?(n) then x else (down -(n,1))");
    prompt.ok(":let next = let n = 0 in proc () begin set n = +(n,1); n end");
    prompt.ok(":let lazy = (proc (t) proc () t -(x,1))");
    for (calls, repr) in (1..).zip(ENV_REPRS.iter().rev()) {
        prompt.ok(&format!(":set env-repr {repr}"));
        prompt.ok(&format!(
            ":set proc-repr {}",
            ["data", "procedural"][calls % 2]
        ));
        prompt.gives(&[("list((down 3), (next), (lazy))", &format!("(10 {calls} 9)"))]);
    }
}

#[test]
fn bindings_gain_and_lose_their_cells_with_the_language() {
    let mut prompt = prompt("");
    prompt.gives(&[
        (":let y = 2", "[y=[2]]ρ"),
        (":lang implicit-refs", ""),
        ("begin set y = 3; y end", "3"),
        (":let z = y", "[z=ℓ4][y=ℓ3]ρ"),
    ]);
    prompt.gives(&[
        (":lang nameless", ""),
        ("-(%lexref 0, x)", "-7"),
        (":lang scheme", ""),
        (":lang let", ""),
        ("y", "3"),
    ]);
}

#[test]
fn the_translator_covers_the_forms_that_bind_several_names() {
    prompt("").gives(&[
        (
            ":translate letrec f(a) = (f a) in f",
            "%letrec %lexproc (%lexref 1 %lexref 0) in %lexref 0",
        ),
        (
            ":translate let a = 1 b = x in proc (c, d) b",
            "%let 1 %lexref 2 in %lexproc{2} %lexref 3",
        ),
        (
            ":translate let* a = 1 b = a in a",
            "%let 1 in %let %lexref 0 in %lexref 1",
        ),
        (
            ":translate unpack a b = emptylist in b",
            "%unpack{2} emptylist in %lexref 1",
        ),
    ]);
}

#[test]
fn only_nameless_reads_the_percent_words() {
    prompt("lang=nameless").gives(&[
        ("%nameless-var 2 %letter", "10"),
        ("(%lexproc %lexref 0 4)", "4"),
    ]);
    prompt("").gives(&[("1 %let 2", "1")]);
}

#[test]
fn the_nameless_tree_is_the_one_on_the_slide() {
    let tree = prompt("lang=nameless width=1000")
        .ok(":ast let x = 37 in proc (y) let z = -(y,x) in -(x,y)");
    let structure = "#(struct:a-program #(struct:nameless-let-exp #(struct:const-exp 37) \
        #(struct:nameless-proc-exp #(struct:nameless-let-exp \
        #(struct:diff-exp #(struct:nameless-var-exp 0) #(struct:nameless-var-exp 1)) \
        #(struct:diff-exp #(struct:nameless-var-exp 2) #(struct:nameless-var-exp 1))))))";
    assert_eq!(tree.lines().last(), Some(structure));
}

#[test]
fn contours_mark_free_names() {
    let drawing = prompt("").ok(":contours letrec f(a) = (f w) in (f v)");
    assert!(
        drawing.contains("(f{#1 @1} w{free})") && drawing.contains("(f{#1 @0} v{free @2})"),
        "{drawing}"
    );
}

#[test]
fn dynamic_scope() {
    let mut prompt = prompt("scope=dynamic");
    prompt.gives(&[
        (
            "let a = 3 in let p = proc (x) -(x,a) in let a = 5 in -(a,(p 2))",
            "8",
        ),
        (
            "letrec f(n) = if zero?(n) then x else (f -(n,1)) in (f 50000)",
            "10",
        ),
    ]);
    prompt.fails(1, &[("((proc (a) proc (b) a 1) 2)", "no binding for `a`")]);
    prompt.fails(2, &[(":lang nameless", "before the run")]);
}

#[test]
fn one_failure_does_not_hide_the_others_in_a_comparison() {
    let table = prompt("").ok(":compare lang=let,proc (proc (y) y 4)");
    assert!(
        table.contains("error: a procedure call belongs") && table.ends_with("4\nthey differ"),
        "{table}"
    );
    prompt("").fails(2, &[(":compare scope=lexicl 1", "`lexical`")]);
}

#[test]
fn contours_under_nameless_are_those_of_the_named_source() {
    let program = ":contours let a = 1 % a comment\nin -(a,w)";
    assert_eq!(prompt("lang=nameless").ok(program), prompt("").ok(program));
}
