//! The real binary at a real prompt, through a pseudo-terminal.

use std::fs;
use std::path::Path;
use std::process::Command;

use rexpect::session::{PtySession, spawn_command};

use crate::support::{BINARY, CLOSURES, command_in};

pub struct Terminal(PtySession);

impl Terminal {
    /// Runs `script`, in which `valueof` is the command, in `folder` on an 80×24 terminal.
    fn shell(folder: &Path, term: &str, script: &str) -> Terminal {
        let mut command = Command::new("sh");
        let script = script.replace("valueof", "exec \"$0\"");
        command.args(["-c", &format!("stty rows 24 cols 80; {script}"), BINARY]);
        command
            .env("TERM", term)
            .env("NO_COLOR", "1")
            .env("VALUEOF_HISTORY", "new/history");
        command.current_dir(folder);
        Terminal(spawn_command(command, Some(60_000)).unwrap())
    }

    pub fn open(folder: &Path) -> Terminal {
        let mut terminal = Terminal::shell(folder, "xterm", "valueof");
        terminal.keys("", &[":examples tour", "letrec> "]);
        terminal
    }

    /// Types `keys`, and gives what is shown from the end of that line up to `end`.
    #[track_caller]
    pub fn screen(&mut self, keys: &str, end: &str) -> String {
        self.keys(keys, &["\x1b[?2004l", "\n"]);
        // The harness reads each byte as a character.
        let bytes: Vec<_> = self
            .0
            .exp_string(end)
            .unwrap()
            .chars()
            .map(|c| c as u8)
            .collect();
        let shown = String::from_utf8_lossy(&bytes).replace('\r', "");
        shown
            .rsplit_once('\n')
            .map_or("", |(lines, _)| lines)
            .to_owned()
    }

    /// Saves the session, which must replay as it is, and gives the transcript.
    #[track_caller]
    pub fn saved(&mut self, folder: &Path) -> String {
        self.keys(":save saved.transcript\r", &["saved ", "inputs"]);
        let checked = command_in(folder, &["replay", "--check", "saved.transcript"], "");
        assert_eq!(checked.status, 0, "{checked:?}");
        fs::read_to_string(folder.join("saved.transcript")).unwrap()
    }

    /// Types `keys`, and waits for each of `shown` in turn.
    #[track_caller]
    pub fn keys(&mut self, keys: &str, shown: &[&str]) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        for text in shown {
            self.0.exp_string(text).unwrap();
        }
    }
}

#[test]
fn tab_offers_the_last_term_of_a_derivation() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    terminal.keys(":derive -(x,3)\r", &["Tab offers", "derive> "]);
    terminal.keys("(- 10 3)\r", &["diff-exp", "derive> "]);
    terminal.keys("\t\r", &["[(- 10 3)]", "the same term", "derive> "]);
    terminal.keys("7\r", &["complete", "letrec> "]);
    assert!(terminal.saved(folder.path()).contains("> [(- 10 3)]"));
}

#[test]
fn a_quiz_asks_at_a_terminal_and_its_new_questions_replay() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    terminal.keys(":quiz value\r", &["1 of 10.", "answer> "]);
    terminal.keys("99\r", &["No: it is", "2 of 10.", "answer> "]);
    terminal.keys(":stop\r", &["Score: 0 of 1.", "letrec> "]);
    assert!(
        terminal
            .saved(folder.path())
            .contains("> :quiz value --seed ")
    );
    let mut alone = Terminal::shell(folder.path(), "xterm", "valueof quiz --count 1");
    alone.keys("", &["1 of 1.", "answer> "]);
    alone.keys("99\r", &["Score: 0 of 1."]);
    alone.0.exp_eof().unwrap();
}

#[test]
fn lines_pastes_completion_and_ctrl_c() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    terminal.keys("let y = 200\r", &[">> "]);
    terminal.keys("in -(y,x)\r", &["190\r\n", "letrec> "]);
    terminal.keys(
        "\x1b[200~:let velocity = 50\r-(velocity,\r8)\r-(x,-67)\x1b[201~\r",
        &["42\r\n77\r\n", "letrec> "],
    );
    terminal.keys("-(velo\t,-1)\r", &["51\r\n", "letrec> "]);
    terminal.keys(":transl\t velocity\r", &["%lexref 0", "letrec> "]);
    terminal.keys("if x\r", &[">> "]);
    terminal.keys("\x03", &["letrec> "]);
    terminal.keys("letrec f(n) = (f n) in (f 0)\r", &["running: "]);
    terminal.keys("\x03", &["\nerror: interrupted", "letrec> "]);
    terminal.keys("-(velocity,-2)\r", &["52\r\n", "letrec> "]);
    terminal.keys("\x04", &[]);
    terminal.0.exp_eof().unwrap();
}

#[test]
fn history_is_kept_between_starts() {
    let folder = tempfile::tempdir().unwrap();
    let history = folder.path().join("new/history");
    let mut first = Terminal::open(folder.path());
    first.keys("-(500,\r", &[">> "]);
    first.keys("1)\r", &["499\r\n", "letrec> "]);
    assert_eq!(fs::read_to_string(&history).unwrap(), "#V2\n-(500,\\n1)\n");
    Terminal::open(folder.path()).keys("\x1b[A\r", &["499\r\n"]);
}

#[test]
fn history_that_cannot_be_written_is_only_a_message() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    fs::write(folder.path().join("new"), "a file is in the way").unwrap();
    terminal.keys("1\r", &["history is not being kept", "letrec> "]);
    terminal.keys("-(x,-1)\r", &["11\r\n"]);
}

#[test]
fn lines_that_arrive_together_all_run() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    terminal.keys("-(x,1)\r-(x,2)\r", &["\n9\r\n", "\n8\r\n"]);
    terminal.keys(
        "let y = 70\r\t\tin -(y,1)\rif x\x03-(x,-23)\r",
        &["\n69\r\n", "\n33\r\n"],
    );
    terminal.keys(
        ":step -(x,1)\r\r\r\r",
        &["step 0", "step 1:", "step 2:", "step 3:"],
    );
    let slow = "letrec f(n) = if zero?(n) then 41 else (f -(n,1)) in (f 500000)\r";
    terminal.keys(slow, &["\x1b[?2004l"]);
    terminal.keys("-(x,-50)\r-(x,-51)\r", &["41\r\n", "60\r\n", "61\r\n"]);
}

#[test]
fn ctrl_c_drops_the_input_on_a_dumb_terminal() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::shell(folder.path(), "dumb", "valueof");
    terminal.keys("", &["letrec> "]);
    terminal.keys("let y = 5\n", &[">> "]);
    terminal.keys("\x03", &["letrec> "]);
    terminal.keys("if x\n", &[">> "]);
    terminal.keys("\x03-(x,-32)\n", &["42\r\n", "letrec> "]);
    terminal.keys("\x04", &[]);
    terminal.0.exp_eof().unwrap();
}

#[test]
fn a_damaged_history_opens_and_two_prompts_share_it() {
    let folder = tempfile::tempdir().unwrap();
    let history = folder.path().join("new/history");
    fs::create_dir(folder.path().join("new")).unwrap();
    fs::write(&history, b"#V2\n% caf\xe9\n-(7,\\n1)").unwrap();
    let mut both = [Terminal::open(folder.path()), Terminal::open(folder.path())];
    both[0].keys("\x1b[A\r", &["\n6\r\n"]);
    for (terminal, start) in both.iter_mut().zip([100, 200]) {
        terminal.keys(
            &(start..start + 30)
                .map(|n| format!("{n}\r"))
                .collect::<String>(),
            &[],
        );
    }
    for (terminal, last) in both.iter_mut().zip(["\n129\r\n", "\n229\r\n"]) {
        terminal.keys("", &[last, "letrec> "]);
    }
    let kept = fs::read_to_string(&history).unwrap();
    assert!(
        kept.starts_with("#V2\n% café\n-(7,\\n1)\n") && kept.lines().count() == 63,
        "{kept}"
    );
}

#[test]
fn the_prompt_stays_out_of_redirected_output() {
    for term in ["xterm", "dumb"] {
        let folder = tempfile::tempdir().unwrap();
        let mut terminal = Terminal::shell(folder.path(), term, "valueof > out.txt");
        terminal.keys("", &[":examples tour", "letrec> "]);
        terminal.keys("-(x,1)\n:quit\n", &[]);
        terminal.0.exp_eof().unwrap();
        assert_eq!(
            fs::read_to_string(folder.path().join("out.txt")).unwrap(),
            "9\n"
        );
    }
}

#[test]
fn a_completed_file_name_loads() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("my file.let", "71"),
        ("hw(1).let", "72"),
        ("it's $5.let", "73"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let mut terminal = Terminal::open(folder.path());
    for (start, value) in [
        ("my f", 71),
        ("hw", 72),
        ("\"my", 71),
        ("'./hw(", 72),
        ("it", 73),
    ] {
        terminal.keys(
            &format!(":load {start}\t\r"),
            &[&format!("\n{value}\r\n"), "let> "],
        );
    }
}

#[test]
fn help_and_examples_fit_the_screen() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    let help = terminal.screen(":help\r", "letrec> ");
    assert!(
        help.lines().count() <= 22 && help.contains(":help commands"),
        "{help}"
    );
    let page = terminal.screen(":examples tour\r", "-- Enter for more");
    assert!(
        page.lines().count() <= 22 && page.contains("A first lesson"),
        "{page}"
    );
    assert!(
        terminal
            .screen("\r", "-- Enter for more")
            .contains("A let extends")
    );
    terminal.keys("-(x,-5)\r", &["\n15\r\n", "letrec> "]);
    let saved = terminal.saved(folder.path());
    assert!(saved.contains(":unbreak") && saved.contains("Next: `:examples closures`"));
}

#[test]
fn guidance_is_shown_and_not_saved() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    terminal.keys("let x = 5\r\r", &["expected `in`", "Ctrl-C", "`:let`"]);
    terminal.keys("in x\r", &["\n5\r\n"]);
    terminal.keys("10 % 3\r", &["\n10\r\n", "`% 3` was a comment"]);
    terminal.keys(":trace 1\r:diagram\r", &["prompt's environment"]);
    terminal.keys(":break f\r:step -(x,1)\r", &["Enter", "`:back`", "`:stop`"]);
    terminal.keys("2\r", &["`:step 2`"]);
    terminal.keys(":cont\r:stop\r", &["`f` is not in this program"]);
    terminal.keys(
        ":set only g\r:trace -(1,1)\r:set only all\r",
        &["no call of `g`"],
    );
    terminal.keys(
        ":set max-steps 3\r:trace -(1,1)\r:export a.txt\r",
        &["cut short"],
    );
    terminal.keys(":stack\r", &["`:lang letrec`", "stack> "]);
    assert!(!terminal.saved(folder.path()).contains("Enter"));
}

#[test]
fn the_lectures_trace_is_short_on_a_terminal_and_replays_as_it_was_seen() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    let program = CLOSURES.split_whitespace().collect::<Vec<_>>().join(" ");
    let shown = terminal.screen(&format!(":trace {program}\r"), "letrec> ");
    assert_eq!(
        1 + shown.lines().filter(|line| line.starts_with("= ")).count(),
        27
    );
    assert!(shown.lines().count() <= 85, "{shown}");
    let last = shown.lines().last().unwrap();
    assert!(last.contains("lines") && last.contains(":step") && last.contains("envs named"));
    assert!(!terminal.screen(":trace x\r", "letrec> ").contains("lines"));
    terminal.keys(
        ":set envs auto\r:trace let f = proc (z) z in (f 1)\r",
        &["[f=...]"],
    );
    let saved = terminal.saved(folder.path());
    assert_eq!(saved.matches("> :set envs short").count(), 2);
    assert!(!saved.contains("For less"));
}

#[test]
fn a_file_or_a_name_completes_where_a_program_goes() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("week 3.let"), "-(80,3)").unwrap();
    let mut terminal = Terminal::open(folder.path());
    terminal.keys(":trace wee\t\r", &["subtract", "\n77\r\n", "let> "]);
    terminal.keys(":compare scope week \t\r", &["they agree", "let> "]);
    terminal.keys(
        ":let weight = 41\r:trace -(wei\t,1)\r",
        &["\n40\r\n", "let> "],
    );
    terminal.keys(
        ":load wee\t\r:step\r",
        &["step 0", "<<-(80,3)>>", "[step 0] let> "],
    );
}

#[test]
fn a_short_trace_names_what_each_line_did() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path());
    let program = "let a = 3 in let f = proc (b) a in let c = (f 1) in -(c,1)";
    let mut labels = |detail: &str| {
        terminal.screen(&format!(":set detail {detail}\r"), "letrec> ");
        let shown = terminal.screen(&format!(":trace {program}\r"), "letrec> ");
        let lines = shown.lines().filter(|line| line.starts_with("= "));
        lines
            .map(|line| line.chars().skip(62).collect::<String>().trim().to_owned())
            .collect::<Vec<_>>()
    };
    let bindings = [
        "let-exp",
        "let-exp",
        "apply-procedure",
        "let-exp",
        "diff-exp, subtract",
    ];
    assert_eq!(labels("bindings"), bindings);
    let brief = [
        "let-exp",
        "let-exp",
        "let-exp",
        "call-exp",
        "apply-procedure",
        "diff-exp",
        "subtract",
    ];
    assert_eq!(labels("brief"), brief);
    terminal.keys(":export page.html\r", &["wrote"]);
    let page = fs::read_to_string(folder.path().join("page.html")).unwrap();
    assert!(page.contains("\"apply-procedure\"") && !page.contains("\"const-exp\""));
    assert!(terminal.saved(folder.path()).contains("const-exp"));
}

#[test]
fn env_fits_the_screen_with_local_bindings_first() {
    let folder = tempfile::tempdir().unwrap();
    let definitions: String = (0..300)
        .map(|n| format!("(define (helper-{n} a) (+ a {n}))\n"))
        .collect();
    let program = format!("{definitions}(define size 4) (define (f arg) (* arg size)) (f 3)");
    fs::write(folder.path().join("a.scm"), program).unwrap();
    let mut terminal = Terminal::open(folder.path());
    terminal.keys(":load a.scm\r", &["\n12\r\n", "scheme> "]);
    let fits = |shown: &str| {
        shown.lines().count() <= 22 && shown.lines().all(|line| line.chars().count() <= 80)
    };
    let top = terminal.screen(":env\r", "scheme> ");
    assert!(
        fits(&top) && top.starts_with("  size  [4]\n301 procedures"),
        "{top}"
    );
    assert!(top.contains("`:env all`"), "{top}");
    terminal.keys(
        ":step\r:break f\r:continue\r",
        &["enter the body of f", "scheme> "],
    );
    let inside = terminal.screen(":env\r", "scheme> ");
    assert!(
        fits(&inside) && inside.starts_with("  arg   [3]\n  size  [4]\n"),
        "{inside}"
    );
    terminal.keys(":env all\r", &["helper-299", "-- Enter for more"]);
    terminal.keys("q\r", &["scheme> "]);
    terminal.saved(folder.path());
}

#[test]
fn a_replay_goes_an_input_at_a_time() {
    let folder = tempfile::tempdir().unwrap();
    let lesson =
        ";; valueof transcript 1\n;; First.\n> -(x,1)\n9\n\n;; Second.\n> -(x,2)\n8\n> -(x,3)\n7\n";
    fs::write(folder.path().join("a.transcript"), lesson).unwrap();
    let mut terminal = Terminal::open(folder.path());
    let first = terminal.screen(":replay a.transcript\r", "-- Enter for more");
    assert_eq!(first, ";; First.\nletrec> -(x,1)\n9");
    assert!(
        terminal
            .screen("\r", "-- Enter for more")
            .ends_with(";; Second.\nletrec> -(x,2)\n8")
    );
    terminal.keys("\r", &["-(x,3)\r\n7\r\n", "letrec> "]);
    terminal.keys(":replay a.transcript\r", &["-- Enter for more"]);
    assert!(!terminal.screen("q\r", "letrec> ").contains("Second"));
    assert_eq!(
        terminal.saved(folder.path()).matches(";; Second.").count(),
        2
    );
}

#[test]
fn the_typing_view_ends_with_the_typed_languages() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.let"), "-(7,1)").unwrap();
    let mut terminal = Terminal::open(folder.path());
    terminal.keys(
        ":lang checked\r:set view typing\r:lang inferred\r:trace 1\r",
        &["\nint\r\n"],
    );
    terminal.keys(
        ":lang letrec\r:trace -(x,1)\r",
        &["show the run again", "subtract", "\n9\r\n"],
    );
    terminal.keys(
        ":set view typing\r:load a.let\r:trace a.let\r",
        &["subtract", "\n6\r\n"],
    );
    terminal.saved(folder.path());

    let script = |language| format!(":lang checked\n:set view typing\n:lang {language}\n:trace 1");
    assert!(
        command_in(folder.path(), &[], script("letrec"))
            .out
            .ends_with("int\n")
    );
    assert!(
        command_in(folder.path(), &[], script("scheme"))
            .out
            .ends_with("\n1\n")
    );
}

#[test]
fn the_first_lesson_works_in_one_sitting() {
    let folder = tempfile::tempdir().unwrap();
    let lesson = include_str!("../../docs/lesson.md");
    let blocks = lesson.split("```terminal\n").skip(1);
    let screen: String = blocks
        .map(|block| block.split("```").next().unwrap())
        .collect();
    // Each input has a prompt before it, and its output after it.
    let mut inputs: Vec<(&str, String)> = Vec::new();
    for line in screen.lines() {
        match line.split_once("letrec> ").or(line
            .split_once("     >> ")
            .filter(|(before, _)| before.is_empty()))
        {
            Some((_, input)) => inputs.push((input, String::new())),
            None => inputs.last_mut().unwrap().1 += &format!("{line}\n"),
        }
    }
    let mut terminal = Terminal::open(folder.path());
    for (input, output) in inputs {
        let shown = terminal.screen(&format!("{input}\r"), "\x1b[?2004h");
        let shown: Vec<_> = shown.lines().map(str::trim_end).collect();
        assert_eq!(shown, output.lines().collect::<Vec<_>>(), "{input}");
    }
    terminal.keys(":replay first.transcript\r", &["-- Enter for more"]);
}
