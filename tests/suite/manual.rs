//! Keeps the README and the docs true.

use std::fs;

use crate::support::{command, files, in_project, prompt};

#[test]
fn every_example_shows_what_valueof_prints() {
    let mut examples = 0;
    for page in files("docs", "md")
        .into_iter()
        .chain([in_project("README.md")])
    {
        for rest in fs::read_to_string(&page)
            .unwrap()
            .split("```transcript\n")
            .skip(1)
        {
            let finished = command(
                &["replay", "--check", "-"],
                rest.split("\n```").next().unwrap(),
            );
            assert_eq!(finished.status, 0, "{page:?}\n{}", finished.out);
            examples += 1;
        }
    }
    assert!(examples >= 10);
}

#[test]
fn every_derivation_is_checked_as_shown() {
    for page in ["README.md", "docs/checking.md"] {
        let text = fs::read_to_string(in_project(page)).unwrap();
        let block = |fence| {
            text.split_once(fence)
                .unwrap()
                .1
                .split_once("```")
                .unwrap()
                .0
        };
        let finished = command(&["check", "-"], block("```derivation\n"));
        assert_eq!(finished.out, block("```checked\n"), "{page}");
    }
}

#[test]
fn every_command_setting_and_language_is_documented() {
    let cases = [
        (":help", "commands", ":"),
        (":set", "commands", ""),
        (":lang", "languages", ""),
    ];
    for (listing, page, start) in cases {
        let page = fs::read_to_string(in_project(&format!("docs/{page}.md"))).unwrap();
        let listing = prompt("width=500").ok(listing).replace("* ", "  ");
        for name in listing
            .lines()
            .filter(|line| line.starts_with(' '))
            .filter_map(|line| line.split_whitespace().next())
        {
            assert!(
                name.starts_with(start) && page.contains(&format!("`{name}")),
                "{name}"
            );
        }
    }
}

#[test]
fn the_index_has_every_page_language_and_example_of_the_book() {
    let index = fs::read_to_string(in_project("docs/README.md")).unwrap();
    for page in files("docs", "md")
        .iter()
        .filter_map(|page| page.file_name()?.to_str())
    {
        assert!(
            page == "README.md" || index.contains(&format!("]({page})")),
            "{page}"
        );
    }
    for listing in [":lang", ":examples"] {
        let listing = prompt("width=500").ok(listing).replace("* ", "  ");
        let by_chapter = &listing[listing.find("Chapter").unwrap()..];
        for name in by_chapter
            .lines()
            .filter_map(|line| line.strip_prefix(' ')?.split_whitespace().next())
        {
            assert!(index.contains(&format!("`{name}`")), "{name}");
        }
    }
}

#[test]
fn help_explains_each_idea_with_inputs_that_work() {
    let ideas = [
        "closure",
        "environments",
        "scope",
        "store",
        "Thunk",
        "continuation",
        "lexical address",
    ];
    for (idea, language) in ideas
        .iter()
        .flat_map(|idea| ["letrec", "scheme"].map(|language| (idea, language)))
    {
        let mut prompt = prompt(&format!("lang={language}"));
        let help = prompt.ok(&format!(":help {idea}"));
        let (explanation, rest) = help.split_once("Try:\n").unwrap();
        assert!((3..=6).contains(&explanation.lines().count()), "{help}");
        let inputs = rest.lines().take_while(|line| line.starts_with("  :"));
        let shown: String = inputs
            .filter(|line| !line[2..].contains("  "))
            .map(|input| prompt.ok(input))
            .collect();
        assert!(!shown.is_empty(), "{help}");
    }
    prompt("").fails(
        2,
        &[
            (":help closrue", "`closure`"),
            (":help enviroment", "`environment`"),
            (":help lexical", "`lexical-scope` or `lexical-address`"),
            (":help recursive closure", "`closure`"),
            (":help zebra", "`:help ideas`"),
        ],
    );
}
