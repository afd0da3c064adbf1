//! MicroJava. The `.out` files beside the programs are what OpenJDK prints for them.

use crate::support::{check_recorded, column, command, files, prompt, rows};

#[test]
fn types_come_before_flow_and_escapes_before_comments() {
    let main = |body| format!("class M {{ public static void main(String[] z) {{ {body}\n}} }}");
    let run = |body| command(&["run", "--lang", "microjava", "-"], main(body));
    assert!(run("int n; n[0] = 1;").err.contains("array"));
    assert!(run("int n; int m = n; m = true;").err.contains("boolean"));
    assert!(
        run("int n; int m = n;")
            .err
            .contains("might not have been initialized")
    );
    assert_eq!(
        run(r"// \u000a System.out.println(\uu0031); // \\u").out,
        "1\n"
    );
    assert!(run(r"// C:\users").err.contains("unicode escape"));
}

#[test]
fn programs_print_what_java_does() {
    check_recorded("java");
}

#[test]
fn watching_changes_neither_the_output_nor_the_steps() {
    for program in files("tests/programs", "java") {
        let text = std::fs::read_to_string(&program).unwrap();
        let trace = rows("lang=microjava context=2", &text);
        assert_eq!(
            column(&trace, "output").concat(),
            std::fs::read_to_string(program.with_extension("out")).unwrap()
        );
        let table = prompt("lang=microjava")
            .ok(&format!(":compare env-repr=alist {text}"))
            .replace(',', "");
        assert_eq!(
            table.split_whitespace().nth(4).unwrap(),
            column(&trace, "rule").len().to_string()
        );
    }
}

#[test]
fn each_topic_is_a_named_step() {
    let trace = rows(
        "lang=microjava",
        "class A { int f; int m(int p) { int l = p; f = l; return f; } } class B extends A { } new B().m(1)",
    );
    for rule in [
        "find-class",
        "allocate-object",
        "find-method",
        "find-parameter",
        "find-local",
        "find-field",
        "write-cell",
    ] {
        assert!(column(&trace, "rule").contains(&rule), "{rule}");
    }
}

#[test]
fn classes_and_variables_accumulate_at_the_prompt() {
    prompt("lang=microjava").gives(&[
        (
            "class Deep { int down(int n) { if (n == 0) return 0; return 1 + down(n - 1); } }",
            "",
        ),
        ("class Deeper extends Deep { boolean[] seen; }", ""),
        ("Deep d = new Deeper(); int n;", ""),
        ("n = d.down(100000);", ""),
        ("n + 1", "100001"),
        ("d", "Deeper@0 {seen=null}"),
    ]);
}

#[test]
fn a_piped_class_waits_for_one_that_it_names() {
    let lines = "class M { public static void main(String[] a) { System.out.println(new N().one()); } }\n\nclass N { int one() { return 1; } }\nclass O extends P { }\n2 + 2\n";
    let finished = command(&["--lang", "microjava"], lines);
    assert!(
        finished.out == "1\n4\n" && finished.err.contains("no class is named `P`"),
        "{finished:?}"
    );
}

#[test]
fn output_before_a_run_time_error_stays() {
    prompt("lang=microjava").fails(
        1,
        &[
            (
                "System.out.println(1); int z = 0; z = 1 / z;",
                "1\nerror: division by zero",
            ),
            (
                "int[] a = new int[2]; a[-1] = 0;",
                "index -1 is out of bounds for length 2",
            ),
            ("new int[0 - 3]", "size -3"),
            (
                "class A { A a; void m() { } } new A().a.m()",
                "NullPointerException",
            ),
        ],
    );
}

#[test]
fn the_checker_refuses_what_java_would() {
    prompt("lang=microjava").fails(1, &[
        ("class A { } class A { }", "duplicate class"),
        ("class A { int f; boolean f; }", "duplicate field"),
        ("class A { void m() { } void m() { } }", "duplicate method"),
        ("class A { void m(int p) { int p; } }", "duplicate variable"),
        ("class A extends B { } class B extends A { }", "cyclic inheritance"),
        ("class A { int m() { return 1; } } class B extends A { boolean m() { return true; } }", "bad override"),
        ("class A { int m(boolean b) { if (b) return 1; } }", "missing return"),
        ("class A { int m(boolean b) { int n; if (b) n = 1; return n; } }", "might not have been initialized"),
        ("class A { int m() { return 1; m(); } }", "unreachable"),
        ("class A { int count; int m() { return cuont; } }", "did you mean `count`?"),
        ("class A { void m() { m(1); } }", "takes 0 arguments"),
        ("class A { } class B extends A { } B b = new A();", "expected `B`, but this is `A`"),
        ("class A { void m() { 1 + 2; } }", "not a statement"),
        ("class A { public static void main(String[] a) { this.m(); } }", "no `this`"),
        ("if (1) { }", "expected `boolean`"),
        ("1 == true", "expected `int`"),
        ("2147483648", "not an `int`"),
        ("int a = 1 int b;", "expected `;`"),
    ]);
}

#[test]
fn java_beyond_the_subset_is_refused_by_name() {
    prompt("lang=microjava").fails(
        1,
        &[
            ("System.out.println(\"a\");", "strings are not"),
            (
                "class A { void m() { } void m(int n) { } }",
                "overloading is not",
            ),
            ("interface I { }", "`interface` is not"),
            ("class A { A() { } }", "constructors are not"),
            ("class A { static int n; }", "`static`"),
            ("class A { int n = 1; }", "field initializers"),
            ("int n; n++;", "`++` is not"),
            ("int[][] grid;", "arrays of"),
            ("class A { } A a = (A) null;", "casts are not"),
        ],
    );
}

#[test]
fn a_mistake_in_a_piped_class_is_one_error() {
    let lines = "class A {\n  void m() {\n    for (;;) { }\n    m();\n  }\n}\n1 + 1\n";
    let finished = command(&["--lang", "microjava"], lines);
    assert_eq!(
        (
            finished.out.as_str(),
            finished.err.matches("error:").count()
        ),
        ("2\n", 1)
    );
}
