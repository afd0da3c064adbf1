//! The web page, in a real Chromium.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use headless_chrome::protocol::cdp::types::Event;
use headless_chrome::{Browser, Tab};
use serde_json::Value;

use crate::chromium;
use crate::support::{CLOSURES, column, command, double, prompt, rows};

struct Player {
    _browser: Browser,
    tab: Arc<Tab>,
    folder: tempfile::TempDir,
    pages: usize,
    /// What has come to its console.
    complaints: Arc<Mutex<Vec<String>>>,
}

fn page(arguments: &[&str]) -> String {
    command(&[&["trace", "--format", "html"], arguments].concat(), "").out
}

impl Player {
    fn start() -> Option<Player> {
        let (browser, folder) = (chromium::launch()?, tempfile::tempdir().unwrap());
        let (tab, complaints) = (browser.new_tab().unwrap(), Arc::<Mutex<Vec<String>>>::default());
        let heard = Arc::clone(&complaints);
        let listen = move |event: &Event| {
            if let Event::LogEntryAdded(_)
            | Event::RuntimeExceptionThrown(_)
            | Event::RuntimeConsoleAPICalled(_) = event
            {
                heard.lock().unwrap().push(format!("{event:?}"));
            }
        };
        tab.enable_log()
            .unwrap()
            .enable_runtime()
            .unwrap()
            .add_event_listener(Arc::new(listen))
            .unwrap();
        Some(Player { _browser: browser, tab, folder, pages: 0, complaints })
    }

    fn open(&mut self, page: &str, address: &str) {
        self.pages += 1;
        let file = self.folder.path().join(format!("{}.html", self.pages));
        std::fs::write(&file, page).unwrap();
        self.tab
            .navigate_to(&format!("file://{}{address}", file.display()))
            .unwrap()
            .wait_until_navigated()
            .unwrap();
    }

    #[track_caller]
    fn ask(&self, script: &str) -> Value {
        let answer = self
            .tab
            .evaluate(&format!("(async () => JSON.stringify(await ({script}) ?? null))()"), true)
            .unwrap();
        assert_eq!(*self.complaints.lock().unwrap(), [""; 0]);
        serde_json::from_str(
            answer.value.as_ref().and_then(Value::as_str).unwrap_or_else(|| panic!("{answer:?}")),
        )
        .unwrap()
    }

    fn text(&self, id: &str) -> String {
        self.ask(&format!("document.getElementById('{id}').textContent"))
            .as_str()
            .unwrap()
            .to_owned()
    }

    fn press(&self, key: &str) {
        self.tab.press_key(key).unwrap();
    }

    /// What `script` gives at every step.
    fn at_each_step(&self, script: &str) -> Vec<Value> {
        let all = format!(
            "Array.from({{ length: +slider.max + 1 }}, (_, step) => {{ slider.value = step; slider.dispatchEvent(new Event('input')); return {script}; }})"
        );
        serde_json::from_value(self.ask(&all)).unwrap()
    }
}

fn moves_by_key_slider_and_address(player: &mut Player) {
    let trace = rows("", CLOSURES);
    let terms = column(&trace, "term");
    player.open(&page(&["-e", CLOSURES]), "#step=12");
    let is_at = |step: usize| {
        let shown = (player.text("term"), player.text("rule"), player.ask("location.hash"));
        assert_eq!(
            shown,
            (
                terms[step].into(),
                trace[step]["rule"].as_str().unwrap_or("").into(),
                format!("#step={step}").into()
            )
        );
    };
    is_at(12);
    for (key, step) in [
        ("ArrowRight", 13),
        ("ArrowLeft", 12),
        ("End", 26),
        ("ArrowRight", 26),
        ("Home", 0),
        ("o", 26),
    ] {
        player.press(key);
        is_at(step);
    }
    player.ask("new Promise((done) => { addEventListener('hashchange', () => done()); location.hash = '#step=9'; })");
    assert_eq!(player.ask("document.querySelector('mark').textContent"), "(f 1)");
    player.press("o");
    assert!(
        player.text("term").starts_with("[(- -199 (value-of <<(g 1)>>"),
        "{}",
        player.text("term")
    );
    // The slider's own arrow keys must not make a second step.
    player.ask("(slider.value = 3, slider.dispatchEvent(new Event('input')), slider.focus())");
    player.press("ArrowRight");
    is_at(4);
    player.ask("derivation.children[7].click()");
    is_at(7);
    player.press(" ");
    player.ask("new Promise((done) => new MutationObserver(() => done()).observe(term, { childList: true }))");
    player.press(" ");
    assert!(player.text("play") == "Play" && player.text("term") != terms[7]);
}

fn hides_the_next_term_until_it_is_asked_for(player: &mut Player) {
    player.open(&page(&["-e", "-(x,3)"]), "#step=3");
    let shows_value = || player.ask("document.body.innerText.includes('[7]')") == true;
    assert!(shows_value());
    player.press("p");
    assert!(!shows_value());
    player.press("r");
    assert!(shows_value() && player.text("term") == "[(- 10 3)]");
}

fn shows_every_term_of_every_view(player: &mut Player) {
    let java = "int[] a = new int[2]; a[1] = 3; System.out.println(a[1]);";
    for (settings, program) in [
        ("view=equations", double(9)),
        ("view=cps", double(1)),
        ("view=tree", "-(x,3)".into()),
        ("lang=stack", "push 3; incr; halt".into()),
        ("lang=scheme", "(define (f §) (filter odd? §)) (f '(1 \"😀\"))".into()),
        ("lang=microjava", java.into()),
        ("lang=threads", "begin spawn(proc (d) print(1)); yield(); 2 end".into()),
        ("lang=checked view=typing", "proc (a : int) zero?(a)".into()),
    ] {
        let flags: Vec<_> = settings
            .split(' ')
            .chain(["context=all"])
            .map(|setting| format!("--{setting}"))
            .collect();
        player.open(
            &page(&flags.iter().map(String::as_str).chain(["-e", &program]).collect::<Vec<_>>()),
            "",
        );
        let line = |row: &Value| {
            let result =
                row["result"].as_str().map(|result| format!(" = {result}")).unwrap_or_default();
            Some(Value::from(format!("{}{result}", row["term"].as_str()?)))
        };
        let wanted: Vec<_> = rows(settings, &program).iter().filter_map(line).collect();
        assert_eq!(player.at_each_step("term.textContent"), wanted, "{settings}");
    }
}

fn keeps_frames_apart_and_in_their_places(player: &mut Player) {
    let swap =
        "let swap = proc (a) proc (b) let t = a in begin set a = b; set b = t end in ((swap x) v)";
    for (language, program) in
        [("letrec", CLOSURES), ("letrec", &double(12)), ("call-by-reference", swap)]
    {
        player.open(&page(&["--lang", language, "-e", program]), "");
        let boxes = "Array.from(diagram.querySelectorAll('.box'), (box) => { const [b, m] = [box.getBBox(), box.transform.baseVal[0].matrix]; \
                     return [box.querySelector('.title').textContent, [m.e, m.f, m.e + b.width, m.f + b.height]]; })";
        let mut before: Vec<(String, [f64; 4])> = Vec::new();
        for step in player.at_each_step(boxes) {
            let now: Vec<(String, [f64; 4])> = serde_json::from_value(step).unwrap();
            for (at, (title, a)) in now.iter().enumerate() {
                assert!(
                    before.iter().all(|(old, b)| old != title || a[..2] == b[..2]),
                    "{title} has moved"
                );
                assert!(
                    now[..at]
                        .iter()
                        .all(|(_, b)| a[2] <= b[0] || b[2] <= a[0] || a[3] <= b[1] || b[3] <= a[1]),
                    "{title} overlaps"
                );
            }
            before = now;
        }
    }
}

fn keeps_text_as_text_and_says_how_a_run_ends(player: &mut Player) {
    let text = "</script><!--<script>window.ran = 1</script><img src=x onerror=window.ran=1>{{}}";
    let program = format!("(let ((<b> \"{text}\")) (display <b>) (error <b>))");
    player.open(&page(&["--lang", "scheme", "-e", &program]), "");
    player.at_each_step("0");
    assert_eq!((player.text("source"), player.text("output")), (program, text.into()));
    assert!(player.text("ending").starts_with(&format!("Error: {text}")));
    assert_eq!(
        player.ask("[window.ran, document.images.length, document.scripts.length]").to_string(),
        "[null,0,2]"
    );
    player.open(&page(&["-e", &double(1_000)]), "#step=2000");
    assert!(
        player.text("ending").starts_with("Cut short")
            && player.text("partial").contains("nearest part")
    );
    assert!(
        player.text("term").starts_with("...") && player.text("pending").contains("further out")
    );
}

fn numbers_frames_as_the_stepper_does(player: &mut Player) {
    let titles =
        "Array.from(document.querySelectorAll('#diagram .title'), (title) => title.textContent)";
    let frames = |words: Vec<&str>| -> BTreeSet<String> {
        let is_frame =
            |word: &&str| word.strip_prefix('E').is_some_and(|n| n.parse::<u32>().is_ok());
        words.into_iter().filter(is_frame).map(str::to_owned).collect()
    };
    let scheme = "(define (f a) (lambda (b) a)) (define g (f 1)) (+ (g 2) (g 3))";
    for (language, program) in [("letrec", CLOSURES), ("scheme", scheme)] {
        for detail in ["rules", "bindings"] {
            player.open(&page(&["--lang", language, "--detail", detail, "-e", program]), "");
            let trace = rows(&format!("lang={language} detail={detail}"), program);
            let steps: Vec<_> = trace.iter().filter_map(|row| row["step"].as_u64()).collect();
            let last_form = steps.iter().rposition(|&step| step == 0).unwrap();
            let mut prompt = prompt(&format!("lang={language}"));
            prompt.ok(&format!(":step {program}"));
            for (step, drawn) in steps.iter().zip(player.at_each_step(titles)).skip(last_form) {
                prompt.ok(&format!(":goto {step}"));
                let on_page = drawn.as_array().unwrap().iter().filter_map(Value::as_str).collect();
                let diagram = prompt.ok(":diagram");
                assert_eq!(frames(diagram.split_whitespace().collect()), frames(on_page), "{step}");
            }
        }
    }
}

fn shows_classes_threads_inference_and_long_values(player: &mut Player) {
    let cards = "Array.from(cards.children, (card) => [card.className.slice(5), ...card.innerText.split(/\\n+/)].join('|')).join(' ')";
    let mut comes_to = |arguments: &[&str], script: &str, wanted: &str| {
        player.open(&page(arguments), "");
        let steps = player.at_each_step(script);
        assert!(steps.contains(&wanted.into()), "{steps:#?}");
        steps.len()
    };
    let classes = "class a extends object field n method initialize() set n = 4 method get() n \
                   class b extends a send new b() get()";
    let lookup = "plain|self|n = 4 passed|b|no get active|a|initialize|get plain|object";
    comes_to(&["--lang", "classes", "-e", classes], cards, lookup);
    let threads = "let m = mutex() in begin wait(m); spawn(proc (d) wait(m)); yield(); 7 end";
    let blocked = "active|the main thread: running, 49 ticks left|7 plain|thread 1: waiting|at its end \
                   passed|ready queue|none passed|mutex m|held by the main thread; waiting: thread 1";
    comes_to(&["--lang", "threads", "-e", threads], cards, blocked);
    let solved = "plain|Type variables|ta  a|t0  proc (a) zero?(a)|t1  zero?(a) \
                  plain|Equations|ta = int|t1 = bool plain|Substitution|t0 = (int -> t1)|ta = int";
    let typing = ["--lang", "inferred", "--view", "typing", "-e", "proc (a) zero?(a)"];
    assert_eq!(comes_to(&typing, cards, solved), 4);
    let long = "((lambda (exp) 1) '(let-exp x (const-exp 7) (diff-exp (var-exp x) (const-exp 1))))";
    let whole = "['(let-exp x (const-exp 7) (diff-exp (var-exp x) (const-exp 1)))]";
    comes_to(&["--lang", "scheme", "-e", long], "long.querySelector('pre')?.textContent", whole);
}

/// One browser serves them all, since it is slow to start.
#[test]
fn the_page_plays_in_a_browser() {
    let Some(player) = &mut Player::start() else { return };
    moves_by_key_slider_and_address(player);
    hides_the_next_term_until_it_is_asked_for(player);
    shows_every_term_of_every_view(player);
    keeps_frames_apart_and_in_their_places(player);
    keeps_text_as_text_and_says_how_a_run_ends(player);
    numbers_frames_as_the_stepper_does(player);
    shows_classes_threads_inference_and_long_values(player);
}

#[test]
fn two_thousand_steps_make_one_small_file_that_needs_no_other() {
    let page = page(&["-e", &double(1_000_000)]);
    assert!(
        page.starts_with("<!DOCTYPE html>")
            && page.ends_with("</html>\n")
            && page.len() < 2_000_000
    );
    assert!(!page.contains("://") && !page.contains(" src="));
}

#[test]
fn a_session_exports_its_page_and_its_diagram() {
    let (folder, mut prompt) = (tempfile::tempdir().unwrap(), prompt("lang=scheme"));
    let mut exported = |input: &str, name: &str| {
        prompt.ok(input);
        prompt.ok(&format!(":export {}", folder.path().join(name).display()));
        std::fs::read_to_string(folder.path().join(name)).unwrap()
    };
    assert_eq!(exported(":trace (+ 1 2)", "a.html"), page(&["--lang", "scheme", "-e", "(+ 1 2)"]));
    let svg = exported("(define </text>& (lambda (a) a))", "a.svg");
    assert!(
        svg.starts_with("<svg xmlns=")
            && svg.contains(">&#60;/text&#62;&#38; = P1<")
            && svg.contains("(lambda (a) a)"),
        "{svg}"
    );
}
