//! The forms and languages that the book's exercises add.

use crate::support::{column, prompt, rows};

#[test]
fn printing_and_other_ways_to_bind() {
    prompt("").gives(&[
        ("-(print(9),3)", "9\n-2"),
        ("print list(1,zero?(0))", "(1 #t)\n1"),
        ("print (proc (a) a 4)", "4\n1"),
        ("let in let* in letrec in 7", "7"),
        ("(proc (a b) -(a,b) 9 2)", "7"),
        (
            "letproc f (n) = -(n,2) in letproc g (n) (f n) in (g 9)",
            "7",
        ),
    ]);
    prompt("lang=nameless").gives(&[("%let 9 in %let 2 in -(#1,#0)", "7")]);
}

#[test]
fn a_name_that_a_program_binds_wins() {
    let words = "minus car list print pair not newarray spawn wait letproc letref ref setdynamic \
        during try catch raise letcc throw to var while traceproc let2";
    for (word, language) in words
        .split(' ')
        .flat_map(|word| [(word, "letrec"), (word, "mutable-pairs")])
    {
        prompt(&format!("lang={language}")).gives(&[
            (
                &format!("let {word} = 3 g = proc () 1 in (proc (a,b) -(a,b) {word} (g))"),
                "2",
            ),
            (
                &format!("letrec {word}(n) = -(n,1) in ({word} ({word} 5))"),
                "3",
            ),
            (
                &format!("(proc (a {word}) cond zero?(a) ==> {word} end 0 4)"),
                "4",
            ),
        ]);
    }
    let mut prompt = prompt("lang=mutable-pairs");
    prompt.ok(":let print = proc (n) n");
    prompt.gives(&[
        ("(print 5)", "5"),
        ("let pair = pair(8,3) in left(pair)", "8"),
        ("let minus = 3 in (proc (a) a minus(minus))", "-3"),
        (
            "let pair = 1 in cond zero?(1) ==> pair (proc () zero?(0)) ==> 2 end",
            "2",
        ),
    ]);
}

#[test]
fn cells_by_other_names() {
    prompt("lang=mutable-pairs").gives(&[
        (
            "let q = pair(8,3) in begin setleft(q,1); setright (proc () q) = 5; q end",
            "(mutpair 1 5)",
        ),
        (
            "let get = proc () x in list(setdynamic x = 9 during (get), x)",
            "(9 10)",
        ),
        (
            "let a = 1 in letref b = a c = -(a,1) in begin set b = 6; set c = 7; a end",
            "6",
        ),
        (
            "let a = 1 in begin setref(ref a, 6); list(a, deref(ref a)) end",
            "(6 6)",
        ),
        (
            "let a = newarray(2,0) in list(arrayset(a,1,a), arraylength(a), a)",
            "(84 2 #0=(array 0 #0#))",
        ),
    ]);
    let mut explicit = prompt("lang=explicit-refs");
    explicit.fails(
        1,
        &[
            ("arrayref(newarray(2,0),2)", "index 2 is out of bounds"),
            ("arrayset(newarray(2,0),-1,0)", "index -1"),
            ("newarray(-1,0)", "a size"),
            ("arraylength(3)", "an array"),
        ],
    );
    explicit.fails(
        3,
        &[
            ("newarray(2000000000,0)", "memory"),
            ("newarray(99999999999999,0)", "memory"),
        ],
    );
    assert!(
        explicit
            .ok(":trace newarray(5000,0)")
            .contains("allocate ℓ0..ℓ4999=[0]")
    );
}

#[test]
fn by_value_result_the_last_copy_wins() {
    prompt("lang=call-by-value-result").gives(&[
        (
            "let a = 1 in list((proc (b) begin set b = 5; a end a), a)",
            "(1 5)",
        ),
        (
            "let a = 1 in begin (proc (b c) begin set c = 3; set b = 2 end a a); a end",
            "3",
        ),
        ("letrec f(n) = n in (proc (g n) (g n) f 4)", "4"),
    ]);
}

#[test]
fn statements_print_only_what_they_are_told_to() {
    let mut prompt = prompt("lang=statements");
    prompt.gives(&[
        (
            "var n; {n = 2; while not(zero?(n)) {print n; n = -(n,1)}}",
            "2\n1",
        ),
        (
            "var k; {k = 6; var k; k = 1; if zero?(k) print 0 print(k)}",
            "6",
        ),
        ("var f; {f = proc () 3; print (f)}", "3"),
        ("x = 1", ""),
        ("-(x,3)", "-2"),
    ]);
    prompt.fails(
        1,
        &[
            ("var k; print k", "`k` is read, but has never been assigned"),
            ("{x = 1; 5}", "expected a statement"),
            ("print not(1)", "a boolean"),
        ],
    );
    let trace = rows("lang=statements", "while zero?(1) {}");
    assert!(column(&trace, "term")[0].starts_with("(result-of <<while zero?(1) {}>>"));
}

#[test]
fn a_form_from_elsewhere_is_named() {
    prompt("").fails(
        1,
        &[
            (
                "try -(1,2) catch (e) e",
                "`try` belongs to the language `exceptions`",
            ),
            (
                "-(1, raise 7)",
                "`raise` belongs to the language `exceptions`",
            ),
            ("(raise 7)", "a keyword of `exceptions`"),
            (
                "pair(8,3)",
                "`pair` belongs to the language `mutable-pairs`",
            ),
            (
                "spawn(proc (d) 1)",
                "`spawn` belongs to the language `threads`",
            ),
            (
                "letref a = x in a",
                "`letref` belongs to the language `implicit-refs`",
            ),
            (
                "var a; print a",
                "`var` belongs to the language `statements`",
            ),
            ("(traceproc (n) n 1)", "exercise 3.27"),
            ("letmutable a = 1 in a", "exercise 4.20"),
            ("let3 a = 1 b = 2 c = 3 in a", "exercise 5.4"),
        ],
    );
}

#[test]
fn each_form_is_unparsed_as_it_is_written() {
    for (language, program) in [
        (
            "exceptions",
            "letcc k in try raise throw 1 to k catch (e) letproc f(a, b) = print(a) in e",
        ),
        (
            "threads",
            "letref a = x in setdynamic a = [1,-2] during begin yield(); ref a end",
        ),
        (
            "statements",
            "var a, b; {a = 1; if zero?(a) print a while zero?(a) {}}",
        ),
    ] {
        let trace = rows(&format!("lang={language}"), program);
        assert!(
            column(&trace, "term")[0].contains(&format!("<<{program}>>")),
            "{:?}",
            trace[0]
        );
    }
}
