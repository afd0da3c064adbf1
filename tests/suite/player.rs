//! The page that `--format html` writes. `web/test/player.test.js` plays it in a browser.

use crate::support::{command, double, prompt};

fn page(arguments: &[&str]) -> String {
    let arguments = [&["trace", "--format", "html"], arguments].concat();
    command(&arguments, "").out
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
    let folder = tempfile::tempdir().unwrap();
    let mut prompt = prompt("lang=scheme");
    let mut exported = |input: &str, name: &str| {
        prompt.ok(input);
        prompt.ok(&format!(":export {}", folder.path().join(name).display()));
        std::fs::read_to_string(folder.path().join(name)).unwrap()
    };
    assert_eq!(
        exported(":trace (+ 1 2)", "a.html"),
        page(&["--lang", "scheme", "-e", "(+ 1 2)"])
    );
    let svg = exported("(define </text>& (lambda (a) a))", "a.svg");
    assert!(
        svg.starts_with("<svg xmlns=")
            && svg.contains(">&#60;/text&#62;&#38; = P1<")
            && svg.contains("(lambda (a) a)"),
        "{svg}"
    );
}
