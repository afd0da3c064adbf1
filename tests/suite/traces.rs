//! The terms of a trace, and the settings that change its look.

use crate::support::{CLOSURES, column, double, prompt, rows};

#[test]
fn a_call_is_traced_one_rule_at_a_time() {
    let trace = rows("", "let x = 200 in (proc (z) -(z,x) 1)");
    let rules = [
        "let-exp",
        "const-exp",
        "call-exp",
        "proc-exp",
        "const-exp",
        "apply-procedure",
        "diff-exp",
        "var-exp",
        "var-exp",
        "subtract",
    ];
    assert_eq!(column(&trace, "rule"), rules);
    assert_eq!(
        column(&trace, "term")[5..],
        [
            "(apply-procedure (procedure z <<-(z,x)>> [x=[200]]ρ) [1])",
            "(value-of <<-(z,x)>> [z=[1]][x=[200]]ρ)",
            "[(- (value-of <<z>> [z=[1]][x=[200]]ρ) (value-of <<x>> [z=[1]][x=[200]]ρ))]",
            "[(- 1 (value-of <<x>> [z=[1]][x=[200]]ρ))]",
            "[(- 1 200)]",
            "[-199]",
        ]
    );
    assert_eq!(trace[6]["bindings"][0]["name"], "z");
    assert_eq!(trace[11]["value"], "-199");
}

#[test]
fn double_six_calls_value_of_68_times() {
    assert_eq!(
        column(&rows("", &double(6)), "rule")
            .iter()
            .filter(|rule| rule.ends_with("-exp"))
            .count(),
        68
    );
}

#[test]
fn a_procedure_in_a_saved_environment_is_elided() {
    assert!(
        column(&rows("", CLOSURES), "term")[8]
            .contains("(procedure z <<-(z,x)>> [x=[100]][f=...][x=[200]]ρ)")
    );
}

#[test]
fn brief_leaves_out_the_lines_before_minor_rules() {
    let all = rows("", CLOSURES);
    let brief = rows("detail=brief", CLOSURES);
    let is_minor = |next: &serde_json::Value| {
        matches!(
            next["rule"].as_str(),
            Some("const-exp" | "var-exp" | "proc-exp")
        )
    };
    let kept: Vec<_> = all
        .windows(2)
        .filter(|pair| pair[0]["step"] == 0 || !is_minor(&pair[1]))
        .map(|pair| pair[0].clone())
        .collect();
    assert_eq!(column(&brief, "term"), column(&kept, "term"));
}

#[test]
fn a_stuck_term_is_shown_whatever_the_detail() {
    for detail in ["rules", "brief", "bindings"] {
        assert_eq!(
            column(&rows(&format!("detail={detail}"), "-(1,y)"), "term").pop(),
            Some("[(- 1 (value-of <<y>> ρ))]")
        );
    }
}

#[test]
fn a_step_that_repeats_a_term_is_still_a_step() {
    let (status, output) = prompt("format=json").outcome(":trace (proc (x) (x x) proc (x) (x x))");
    assert_eq!((status, output.matches("\"term\"").count()), (3, 2_001));
}

#[test]
fn context_bounds_a_deep_term() {
    let longest = |context| {
        column(&rows(context, &double(60)), "term")
            .iter()
            .map(|term| term.len())
            .max()
            .unwrap()
    };
    assert!(longest("context=2") < 700 && longest("context=all") > 3_000);
    assert!(
        column(&rows("context=2", &double(60)), "term")
            .iter()
            .any(|term| term.starts_with("...58 more pending..."))
    );
}

#[test]
fn named_environments_are_defined_once_even_across_collections() {
    let trace = rows(
        "envs=named detail=bindings max-steps=0",
        "letrec f(n) = if zero?(n) then 0 else (f -(n,1)) in (f 20000)",
    );
    let definitions = trace[1..].iter().filter_map(|row| row["where"][0].as_str());
    assert!(definitions.skip(1).eq((0..=20_000).map(|call| format!(
        "ρ{} = [n=[{}]]ρ1",
        call + 2,
        20_000 - call
    ))));
}

#[test]
fn ascii_notation_has_nothing_else() {
    let mut prompt = prompt("notation=ascii lang=call-by-need view=tree");
    for command in
        [":trace", ":ast", ":contours", ":step"].map(|command| format!("{command} {CLOSURES}"))
    {
        assert!(prompt.ok(&command).is_ascii(), "{command}");
    }
    for command in [
        ":goto 16",
        ":diagram",
        ":store",
        ":env",
        ":where",
        ":lookup x",
        ":help write-cell",
    ] {
        assert!(prompt.ok(command).is_ascii(), "{command}");
    }
}

#[test]
fn cps_takes_five_steps_of_each_kind() {
    let trace = rows("view=cps", "-(-(44,11),3)");
    for head in ["(value-of/k ", "(apply-cont "] {
        assert_eq!(
            column(&trace, "term")
                .iter()
                .filter(|term| term.starts_with(head))
                .count(),
            5
        );
    }
    let all = column(
        &rows(
            "view=cps",
            "let y = 1 in if zero?(y) then 1 else (proc (z) z 2)",
        ),
        "term",
    )
    .concat();
    for cont in [
        "let-exp-cont y",
        "if-test-cont",
        "zero1-cont",
        "rator-cont",
        "rand-cont",
    ] {
        assert!(all.contains(cont), "{cont}");
    }
}

#[test]
fn the_tree_has_a_line_for_each_call_of_value_of() {
    assert_eq!(
        column(&rows("view=tree", &double(6)), "term")
            .iter()
            .filter(|term| term.starts_with("(value-of"))
            .count(),
        68
    );
}

#[test]
fn colour_marks_the_redex_the_new_binding_and_the_context() {
    let program = ":trace -(1, let y = 2 in y)";
    let coloured = prompt("color=always").ok(program);
    for piece in ["\x1b[1m(value-of ", "\x1b[1;32m[y=[2]]", "\x1b[2m[(- 1 "] {
        assert!(coloured.contains(piece), "{piece:?}");
    }
    let stripped: String = coloured
        .split('\x1b')
        .enumerate()
        .map(|(index, piece)| {
            if index == 0 {
                piece
            } else {
                piece.split_once('m').unwrap().1
            }
        })
        .collect();
    assert_eq!(stripped, prompt("").ok(program));
}

#[test]
fn short_environments_write_a_procedure_when_it_is_bound_and_when_it_is_looked_up() {
    let rows = rows(
        "envs=short",
        "let f = proc (z) 7 in letrec g(n) = 8 in -(1,(f 2))",
    );
    let terms = column(&rows, "term");
    let steps_with = |text| {
        (0..terms.len())
            .filter(|&at| terms[at].contains(text))
            .collect::<Vec<_>>()
    };
    assert_eq!(steps_with("(procedure z"), [2, 7, 8]);
    assert_eq!(steps_with("extend-env-rec"), [3]);
    assert_eq!(terms[5], "[(- 1 (value-of <<(f 2)>> [g=...][f=...]ρ))]");

    let mut prompt = prompt("envs=short");
    prompt.ok(":let f = proc (z) 7");
    assert_eq!(
        prompt.ok(":trace -(1,2)").matches("(procedure z").count(),
        1
    );
    assert!(prompt.ok(":env").contains("[f=(proc-val"));
}

#[test]
fn the_rows_of_a_short_trace_list_their_rules() {
    let program = "let a = 3 in -(a,1)";
    let rules = |settings| -> Vec<_> {
        rows(settings, program)
            .iter()
            .filter_map(|row| Some(row.get("rules")?.to_string()))
            .collect()
    };
    let first = r#"["let-exp","const-exp"]"#;
    let second = r#"["diff-exp","var-exp","const-exp"]"#;
    assert_eq!(
        rules("detail=brief"),
        ["[]", first, second, r#"["subtract"]"#]
    );
    assert_eq!(rules("detail=bindings")[..2], ["[]", first]);
    assert!(rules("detail=rules").is_empty());
    assert_eq!(rows("detail=brief", program)[1]["rule"], "const-exp");
}
