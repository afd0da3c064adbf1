//! Documents that the real tools make. Each must earn the verdict of its plain text.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{CLOSURES, column, command, command_in, double, json_lines, tool};

/// `VALUE` is 11 on a right page.
const PAGE: [&str; 6] = [
    "(value-of <<let k = 8 in let get = proc (u) k in let k = 2 in -((get 0),-3)>> ρ)",
    "Let ρ1 = [k=⌈8⌉]ρ and ρ2 = [get=(procedure u <<k>> ρ1)]ρ1.",
    "= (value-of <<-((get 0),-3)>> [k=⌈2⌉]ρ2)",
    "= ⌈(- ⌊(apply-procedure (procedure u <<k>> ρ1) ⌈0⌉)⌋ -3)⌉",
    "= ⌈(- ⌊(value-of <<k>> [u=⌈0⌉]ρ1)⌋ -3)⌉",
    "= ⌈VALUE⌉",
];

const EQUATIONS: &str = r"
$$(\text{value-of}\ \langle\langle\texttt{let k = 8 in -(k,-3)}\rangle\rangle\ \rho)$$

Let $\rho_1 = [k=\lceil 8\rceil]\rho$.

$${} = (\text{value-of}\ \langle\langle\texttt{-(k,-3)}\rangle\rangle\ \rho_{1})$$

$${} = \lceil(-\ \lfloor(\text{value-of}\ \langle\langle k\rangle\rangle\ \rho_1)\rfloor\ -3)\rceil$$

$${} = \lceil VALUE\rceil$$
";

/// The page as Markdown, in each of the ways in which people type it into a word processor.
fn styles() -> [(&'static str, String); 5] {
    let typed = PAGE.join("\n\n").replace('[', r"\[").replace(']', r"\]");
    let subscripts = typed
        .replace("ρ1", "ρ~1~")
        .replace("ρ2", "ρ~2~")
        .replace("(- ", "(– ");
    let rows = (1..)
        .zip(PAGE)
        .map(|(number, line)| format!("|{number}|`{line}`|by the rule|\n"));
    [
        ("code", format!("```\n{}\n```", PAGE.join("\n"))),
        ("curly", typed.replace("<<", "“").replace(">>", "”")),
        (
            "subscripts",
            subscripts.replace("<<", "«\u{a0}").replace(">>", "\u{a0}»"),
        ),
        (
            "table",
            format!(
                "|Step|Term|Reason|\n|-|-----|--|\n{}",
                rows.collect::<String>()
            ),
        ),
        ("equations", EQUATIONS.to_owned()),
    ]
}

/// Has pandoc write a right page and a wrong one in each style, and gives the names of the files.
fn written(folder: &Path, extension: &str) -> Option<Vec<String>> {
    let mut names = Vec::new();
    for (style, page) in styles() {
        for (verdict, value) in [("right", "11"), ("wrong", "5")] {
            let source = format!("{verdict}-{style}.md");
            let name = format!("{verdict}-{style}.{extension}");
            fs::write(folder.join(&source), page.replace("VALUE", value)).unwrap();
            tool(
                folder,
                "pandoc",
                &[
                    "-s",
                    "--mathml",
                    "-M",
                    "title=Homework",
                    &source,
                    "-o",
                    &name,
                ],
            )?;
            names.push(name);
        }
    }
    Some(names)
}

/// Every file must earn the verdict that its name starts with, and there must be `count` of them.
#[track_caller]
fn each_earns_its_name(folder: &Path, count: usize) {
    let rows = json_lines(&command_in(folder, &["check", "--format", "json", "."], "").out);
    assert_eq!(rows.len(), count + 1);
    for row in &rows[..count] {
        let file = row["file"].as_str().unwrap();
        let verdict = row["verdict"].as_str().unwrap();
        let text = || command_in(folder, &["check", "--text", file], "").out;
        assert!(file[2..].starts_with(verdict), "{row}\n{}", text());
        assert_eq!(
            row["wrong"],
            u8::from(verdict == "wrong"),
            "{row}\n{}",
            text()
        );
    }
}

#[test]
fn what_pandoc_writes() {
    let folder = tempfile::tempdir().unwrap();
    for extension in ["docx", "odt", "rtf", "html", "tex"] {
        let Some(_) = written(folder.path(), extension) else {
            return;
        };
    }
    each_earns_its_name(folder.path(), 60);
    let arguments = ["check", "--format", "json", "wrong-curly.docx"];
    let rows = json_lines(&command_in(folder.path(), &arguments, "").out);
    let wrong = rows.iter().find(|row| row["result"] == "wrong").unwrap();
    assert_eq!([&wrong["place"], &wrong["text"]], ["paragraph 7", "= ⌈5⌉"]);
    let text = command_in(folder.path(), &["check", "--text", "wrong-curly.docx"], "").out;
    assert!(
        text.ends_with(&format!("{}  = ⌈5⌉\n", wrong["line"])),
        "{text}"
    );
}

#[test]
fn what_libreoffice_writes() {
    let folder = tempfile::tempdir().unwrap();
    let Some(names) = written(folder.path(), "odt") else {
        return;
    };
    let profile = format!(
        "-env:UserInstallation=file://{}/profile",
        folder.path().display()
    );
    for format in ["pdf", "docx", "rtf", "odt"] {
        let mut arguments = vec![
            &profile,
            "--headless",
            "--convert-to",
            format,
            "--outdir",
            "out",
        ];
        arguments.extend(names.iter().map(String::as_str));
        let Some(_) = tool(folder.path(), "soffice", &arguments) else {
            return;
        };
    }
    each_earns_its_name(&folder.path().join("out"), 40);
}

/// Chromium's sandbox does not start for root, who is the owner of a folder that root made.
fn is_made_by_root(folder: &Path) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::uid(&folder.metadata().unwrap()) == 0;
    #[cfg(not(unix))]
    return !folder.exists();
}

#[test]
fn what_chromium_prints() {
    // The paper is so short that each derivation crosses a page, under a header.
    const SHORT_PAPER: &str = "<style>@page { size: 8.5in 3in }</style></head>";
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let Some(names) = written(folder, "html") else {
        return;
    };
    let browser = std::env::var("VALUEOF_BROWSER").unwrap_or("chromium".into());
    let profile = format!("--user-data-dir={}", folder.join("profile").display());
    fs::create_dir(folder.join("out")).unwrap();
    for name in names {
        let page = fs::read_to_string(folder.join(&name)).unwrap();
        fs::write(folder.join(&name), page.replace("</head>", SHORT_PAPER)).unwrap();
        let print = format!("--print-to-pdf=out/{name}.pdf");
        let mut arguments = vec!["--headless", &profile, &print, &name];
        arguments.extend([
            "--disable-background-networking",
            "--disable-component-update",
        ]);
        if is_made_by_root(folder) {
            arguments.push("--no-sandbox");
        }
        let Some(_) = tool(folder, &browser, &arguments) else {
            return;
        };
    }
    each_earns_its_name(&folder.join("out"), 10);
}

/// The bytes of the PDF file that `pdflatex` makes of `document`.
fn compiled(document: &str) -> Option<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.tex"), document).unwrap();
    tool(
        folder.path(),
        "pdflatex",
        &["-interaction=nonstopmode", "a.tex"],
    )?;
    Some(fs::read(folder.path().join("a.pdf")).unwrap())
}

fn summary(file: impl Into<Vec<u8>>) -> Value {
    json_lines(&command(&["check", "--format", "json", "-"], file).out)
        .pop()
        .unwrap()
}

#[test]
fn what_pdflatex_sets() {
    let verbatim = "\\begin{verbatim}\n(value-of <<let k = 8 in -(k,-3)>> p)\n\
        = (- (value-of <<k>>\n\\end{verbatim}\\newpage\\begin{verbatim}\n     [k=[8]]p) -3)\n\
        = [VALUE]\n\\end{verbatim}";
    let running_text = "(value-of <<let k = 8 in -(k,-3)>> $\\rho$)\n\n= (- 8 -3)\n\n= VALUE";
    for (preamble, body) in [
        ("", EQUATIONS),
        (r"\pdfgentounicode=0", EQUATIONS),
        (
            r"\pagestyle{myheadings}\markright{Homework three}",
            verbatim,
        ),
        (r"\twocolumn", verbatim),
        (r"\usepackage[T1]{fontenc}", running_text),
        ("", running_text),
    ] {
        for (verdict, value) in [("right", "11"), ("wrong", "5")] {
            let document = format!(
                "\\documentclass{{article}}\\usepackage{{amsmath}}{preamble}\n\
                 \\begin{{document}}\n{}\n\\end{{document}}",
                body.replace("VALUE", value)
            );
            assert_eq!(summary(&*document)["verdict"], verdict, "{document}");
            let Some(pdf) = compiled(&document) else {
                return;
            };
            assert_eq!(summary(pdf)["verdict"], verdict, "{document}");
        }
    }
}

#[test]
fn an_exported_trace_is_right_before_and_after_it_is_compiled() {
    let looks = [("slides", "short"), ("book", "named"), ("ascii", "full")];
    for view in ["equations", "tree", "cps"] {
        for ((notation, envs), program) in looks.into_iter().zip([CLOSURES, &double(2), CLOSURES]) {
            let look = ["--view", view, "--notation", notation, "--envs", envs];
            let arguments = [&["trace", "--format", "latex", "-"], &look[..]].concat();
            let document = command(&arguments, program).out;
            assert_eq!(summary(&*document)["verdict"], "right", "{look:?}");
            let Some(pdf) = compiled(&document) else {
                continue;
            };
            assert_eq!(summary(pdf)["verdict"], "right", "{look:?}");
        }
    }
}

#[test]
fn a_file_with_no_text_is_unreadable_under_its_name() {
    let document = |body| {
        format!(
            r"\documentclass{{article}}\pagestyle{{empty}}\begin{{document}}{body}\end{{document}}"
        )
    };
    let mut cases: Vec<(Vec<u8>, &str)> = vec![
        (b"".into(), "empty"),
        (b"\x89PNG\r\n\x1a\n".into(), "a picture"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1".into(), "encrypted Office file"),
        (b"%PDF-1.4\n1 0 obj <<".into(), "damaged"),
        (b"PK\x03\x04 and no more".into(), "damaged"),
        (br"{\rtf1 {(value-of <<x>> p) = 10".into(), "damaged"),
        (
            vec![0, 0, 0, 0, 1, 2, 3, 0, 0, 0, 0, 0],
            "format is unknown",
        ),
    ];
    cases.extend(compiled(&document(r"\rule{2cm}{2cm}")).map(|pdf| (pdf, "a scan")));
    for (bytes, words) in cases {
        let row = summary(bytes);
        assert!(
            row["verdict"] == "unreadable" && row["reason"].as_str().unwrap().contains(words),
            "{row}"
        );
    }
    let Some(long) = compiled(&document(&r"a\newpage ".repeat(501))) else {
        return;
    };
    let refused = command(&["check", "-"], long);
    assert!(
        refused.status == 3 && refused.err.contains("500 pages"),
        "{refused:?}"
    );
}

#[test]
fn damage_to_any_bytes_of_a_document_leaves_the_other_files_checked() {
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(2026);
    let latex = command(&["trace", "--format", "latex", "-"], "let y = 2 in -(x,y)").out;
    let plain = latex.replacen('\n', "\\pdfcompresslevel=0 \\pdfobjcompresslevel=0\n", 1);
    let mut originals: Vec<_> = compiled(&plain)
        .into_iter()
        .chain([latex.into_bytes()])
        .collect();
    fs::write(folder.path().join("a.md"), EQUATIONS).unwrap();
    for name in ["a.docx", "a.odt", "a.rtf", "a.html"] {
        if tool(
            folder.path(),
            "pandoc",
            &["-s", "-M", "title=A", "a.md", "-o", name],
        )
        .is_some()
        {
            originals.push(fs::read(folder.path().join(name)).unwrap());
        }
    }
    let class = folder.path().join("class");
    let copies = crate::support::cases(240).cases as usize;
    fs::create_dir(&class).unwrap();
    for (number, original) in originals.iter().cycle().take(copies).enumerate() {
        let mut bytes = original.clone();
        for _ in 0..random.usize(1..20) {
            bytes[random.usize(..original.len())] = random.u8(..);
        }
        bytes.truncate(random.usize(..4 * original.len()));
        fs::write(class.join(number.to_string()), bytes).unwrap();
    }
    fs::write(class.join("whole"), "(value-of <<x>> ρ) = 10").unwrap();
    let finished = command_in(&class, &["check", "--format", "json", "."], "");
    let rows = json_lines(&finished.out);
    assert_eq!(
        (column(&rows, "verdict").len(), &*finished.err),
        (copies + 1, "")
    );
    assert_eq!(rows[copies]["verdict"], "right");
}
