//! Chapter 9.

use crate::support::{ENV_REPRS, column, prompt, rows};

const CLASSES: &str = "
class c1 extends object field y field z
  method initialize(a) set y = a
  method get() y
  method show() send self get()
  method later() proc () list(y, null?(emptylist))
class c2 extends c1 field y
  method initialize(a) begin super initialize(1); set y = a end
  method get() list(y, super get())
  method print(a, b) print(z)
class c3 extends c2
";

#[test]
fn self_is_dynamic_and_super_and_fields_are_static() {
    for repr in ENV_REPRS {
        let mut prompt = prompt(&format!("lang=classes env-repr={repr}"));
        prompt.gives(&[
            (&format!("{CLASSES} send new c3(5) show()"), "(5 1)"),
            ("(send new c2(5) later())", "(1 #t)"),
            ("new c2(5)", "(an-object c2 ℓ3..ℓ5)"),
        ]);
        prompt.ok(":let o = new c3(5)");
        prompt.ok(":set env-repr alist");
        prompt.gives(&[("class c1 extends object send o show()", "(5 1)")]);
    }
}

#[test]
fn operands_come_before_the_receiver() {
    let program = "class c extends object method initialize() 0 method m(a, b) 0 \
        send begin print(3); new c() end m(print(1), print(2))";
    prompt("lang=classes").gives(&[(program, "1\n2\n3\n0")]);
}

#[test]
fn what_goes_wrong_is_named() {
    let mut prompt = prompt("lang=classes");
    prompt.ok(&format!("{CLASSES} 0"));
    prompt.fails(
        1,
        &[
            (
                "send new c3(5) print(1, 2)",
                "`z` is read, but has never been assigned",
            ),
            ("send new c3(5) gett()", "sought in c3, c2, c1 and object"),
            ("send new c3(5) get(1)", "`c2.get` takes 0 arguments"),
            ("new c4()", "unknown class `c4`"),
            ("new object()", "no method `initialize`"),
            ("send 3 get()", "only an object"),
            ("super get()", "only inside a method"),
            (
                "class d extends object method initialize() x new d()",
                "a method sees only",
            ),
            (
                "class e extends object class f extends g 1",
                "unknown class `g`",
            ),
            ("new e()", "unknown class `e`"),
            (
                "class e extends object field int a method int m() 1 2",
                "typed-oo",
            ),
            ("interface i method int m() 1", "typed-oo"),
            ("module m interface [] body [] 1", "simple-modules"),
        ],
    );
}

#[test]
fn a_trace_shows_the_search_and_the_hidden_field() {
    let trace = rows("lang=classes", &format!("{CLASSES} send new c3(5) show()"));
    let terms = column(&trace, "term");
    let object = "(an-object c3 ℓ3..ℓ5)";
    let search = [
        "(find-method c3 show)",
        "(find-method c2 show)",
        "(find-method c1 show)",
        "c1.show",
    ]
    .map(|method| format!("(apply-method {method} {object})"));
    assert!(terms.windows(4).any(|four| four == search), "{terms:#?}");
    let body =
        format!("(value-of <<list(y,super get())>> [self={object},super=c1][c1.y=ℓ3,z=ℓ4,y=ℓ5])");
    assert!(terms.contains(&body.as_str()), "{terms:#?}");

    let mut stepper = prompt("lang=classes");
    stepper.ok(&format!(":step {CLASSES} send new c3(5) show()"));
    stepper.ok(":break super get()");
    stepper.ok(":continue");
    let diagram = stepper.ok(":diagram");
    assert!(
        ["class c3", "class c1", "c1.y"]
            .iter()
            .all(|part| diagram.contains(part)),
        "{diagram}"
    );
}
