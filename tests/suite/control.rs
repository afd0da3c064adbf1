//! Exceptions, continuations and threads.

use crate::support::{ENV_REPRS, column, prompt, rows};

const RACE: &str = "let incr = proc (d) let t = x in begin set x = -(t,-1); print(x) end in begin spawn(incr); spawn(incr); 0 end";

#[test]
fn a_handler_runs_where_its_try_stood() {
    let mut prompt = prompt("lang=exceptions");
    prompt.gives(&[
        ("-(1, try 2 catch (e) 3)", "-1"),
        ("let a = 1 in try let a = 2 in -(9, raise a) catch (e) list(a,e)", "(1 2)"),
        ("try try raise 1 catch (e) raise -(e,5) catch (e) e", "-4"),
        ("let f = try proc (n) raise n catch (e) 0 in try (f 7) catch (e) -(0,e)", "-7"),
        ("letrec f(n) = if zero?(n) then raise 5 else -((f -(n,1)),1) in try (f 100000) catch (e) e", "5"),
    ]);
    prompt.fails(
        1,
        &[
            ("-(1, raise list(7))", "uncaught exception: (7)"),
            ("try y catch (e) 1", "`y`"),
        ],
    );
}

#[test]
fn a_continuation_can_be_resumed_after_it_has_returned() {
    let again = "let p = letcc k in list(k,3) in unpack k n = p \
        in if zero?(n) then 0 else let a = print(n) in throw list(k,-(n,1)) to k";
    let deep = "letrec f(n) = if zero?(n) then 0 else -(letcc k in throw (f -(n,1)) to k,-1) in (f 100000)";
    let mut prompt = prompt("lang=exceptions");
    prompt.gives(&[
        (again, "3\n2\n1\n0"),
        (deep, "100000"),
        ("letcc k in -(1, try throw 2 to k catch (e) 3)", "2"),
    ]);
    prompt.fails(1, &[("throw 1 to 2", "needs a continuation")]);
    prompt.ok(":let k = let a = 7 in car(list(letcc k in k, print(a)))");
    for repr in ENV_REPRS {
        prompt.ok(&format!(":set env-repr {repr}"));
        assert!(prompt.ok("throw k to k").starts_with('7'), "{repr}");
    }
}

#[test]
fn a_raise_shows_what_it_discards() {
    let program = "-(1, try -(2, -(raise 3, 4)) catch (e) e)";
    let trace = rows("lang=exceptions", program);
    let step = trace
        .iter()
        .find(|row| row["rule"] == "apply-handler")
        .unwrap();
    assert_eq!(
        step["effects"][0],
        "discards [(- 2 (- □ (value-of <<4>> ρ)))]"
    );
    let tree = prompt("lang=exceptions view=tree").ok(&format!(":trace {program}"));
    assert_eq!(tree.matches("= abandoned").count(), 3);
    assert!(tree.ends_with("│ = [3]\n= [-2]\n-2"), "{tree}");
    let cps = prompt("lang=exceptions view=cps width=200").ok(":trace try raise 3 catch (e) e");
    assert!(
        cps.contains("(apply-cont (raise1-cont (try-cont e <<e>> ρ (end-cont))) [3])"),
        "{cps}"
    );
}

#[test]
fn the_time_slice_decides_a_race_and_a_mutex_ends_it() {
    let cured = "let m = mutex() in let incr = proc (d) begin wait(m); set x = -(x,-1); print(x); signal(m) end \
        in begin spawn(incr); spawn(incr); 0 end";
    prompt("lang=threads").gives(&[(RACE, "11\n12\n0")]);
    prompt("lang=threads time-slice=1").gives(&[(RACE, "11\n11\n0")]);
    for slice in 1..8 {
        prompt(&format!("lang=threads time-slice={slice}")).gives(&[(cured, "11\n12\n0")]);
    }
    prompt("lang=threads").gives(&[
        ("let m = mutex() in list(spawn(proc (d) print(d)), yield(), wait(m), signal(m), set x = [1])", "28\n(73 99 52 53 26)"),
    ]);
}

#[test]
fn each_switch_is_shown_and_can_be_stepped_back_over() {
    let trace = rows("lang=threads time-slice=2", RACE);
    let switches = column(&trace, "switch");
    assert!(
        switches.contains(&"the main thread is out of time; thread 1 runs"),
        "{switches:?}"
    );
    assert!(
        switches
            .last()
            .unwrap()
            .contains("the main thread's value is the answer")
    );
    let mut stepper = prompt("lang=threads time-slice=2 format=json context=all");
    stepper.ok(&format!(":step {RACE}"));
    stepper.ok(":continue");
    for row in trace.iter().filter(|row| row["term"].is_string()).rev() {
        let shown = stepper.ok(&format!(":goto {}", row["step"]));
        assert!(shown.contains(&row["term"].to_string()), "{shown}\n{row}");
    }
}

#[test]
fn a_deadlock_says_who_waits_for_what() {
    let program = "let a = mutex() b = mutex() in begin wait(a); \
        spawn(proc (d) begin wait(b); wait(a) end); yield(); wait(b) end";
    let mut prompt = prompt("lang=threads");
    prompt.fails(
        1,
        &[
            (
                program,
                "the main thread waits for `b`, which thread 1 holds",
            ),
            (
                program,
                "thread 1 waits for `a`, which the main thread holds",
            ),
            ("spawn(1)", "needs a procedure"),
            ("wait(1)", "needs a mutex"),
        ],
    );
    prompt.ok(&format!(":step {program}"));
    prompt.ok(":break wait(b)");
    assert!(prompt.ok(":continue").contains(", thread 1:"));
    assert!(prompt.ok(":where").contains("ready: the main thread"));
}

#[test]
fn waiting_threads_survive_collection() {
    let program = "let m = mutex() in letrec start(n) = if zero?(n) then 0 else \
        begin spawn(proc (d) begin wait(m); set x = +(x,n); signal(m) end); (start -(n,1)) end \
        in begin wait(m); (start 20000); yield(); signal(m); wait(m); x end";
    prompt("lang=threads time-slice=7").gives(&[(program, "200010010")]);
}
