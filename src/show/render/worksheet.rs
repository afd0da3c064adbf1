//! A worksheet as a LaTeX document that is ready to hand out. It needs no package.

use super::latex::{Latex, WIDTH, escape};
use super::lines::{self, Margins};
use crate::show::view::{Doc, Exercise, Worksheet};

const BEGIN: &str = r"\documentclass[11pt]{article}
\setlength{\textwidth}{16cm}\setlength{\oddsidemargin}{0cm}
\setlength{\textheight}{23.5cm}\setlength{\topmargin}{-1.7cm}
\setlength{\parindent}{0pt}\raggedbottom
\newcommand{\code}{\ttfamily\fontsize{9}{12}\selectfont\frenchspacing}
% A question is never split between pages.
\newenvironment{question}[1]
  {\par\makebox[2em][l]{\bfseries #1.}\begin{minipage}[t]{\dimexpr\linewidth-2em}\raggedright}
  {\end{minipage}\par}
\begin{document}
";

/// Prose, with what is between backquotes in typewriter type.
fn prose(text: &str) -> String {
    let mut out = String::new();
    for (position, piece) in text.split('`').enumerate() {
        let mut escaped = String::new();
        escape(&mut escaped, piece);
        out += &if position % 2 == 1 {
            format!(r"\texttt{{{escaped}}}")
        } else {
            escaped.replace('~', " ")
        };
    }
    out
}

fn code(docs: &[Doc]) -> String {
    let mut out = "{\\code\n".to_owned();
    for doc in docs {
        lines::doc(&Latex, &mut out, doc, Margins::default(), WIDTH);
    }
    out + "}\n"
}

fn posed(exercise: &Exercise) -> String {
    let mut out = format!(
        "{}\\par\\medskip\n{}",
        prose(&exercise.text),
        code(&exercise.figure)
    );
    let mut shares_line = false;
    for blank in &exercise.blanks {
        let label = format!("{}: ", prose(blank.name()));
        if blank.lines == 0 {
            out += if std::mem::replace(&mut shares_line, true) {
                r"\quad "
            } else {
                r"\par\vspace{5mm}"
            };
            out += &format!("\\mbox{{\\small {label}\\rule{{1.1cm}}{{0.4pt}}}}\n");
        }
        out +=
            &format!("\\par\\vspace{{5mm}}\\makebox[\\linewidth]{{\\small {label}\\hrulefill}}\n")
                .repeat(blank.lines);
    }
    out
}

pub fn latex(sheet: &Worksheet) -> String {
    let title = prose(&sheet.title);
    let subtitle = prose(&sheet.subtitle);
    let heading = |title: &str, right: &str| {
        format!(
            "{{\\Large\\bfseries {title}}}\\hfill {right}\\par\\smallskip{{\\small \
             {subtitle}}}\\par\\vspace{{7mm}}\n"
        )
    };
    let each = |write: &dyn Fn(&Exercise) -> String, gap: &str| -> String {
        let question = |(exercise, number): (&Exercise, usize)| {
            format!(
                "\\begin{{question}}{{{number}}}\n{}\\end{{question}}\\vspace{{{gap}}}\n",
                write(exercise)
            )
        };
        sheet.exercises.iter().zip(1..).map(question).collect()
    };
    let mut out =
        BEGIN.to_owned() + &heading(&title, r"Name: \rule{4.5cm}{0.4pt}") + &each(&posed, "9mm");
    if sheet.has_key {
        out += &format!("\\clearpage\n{}", heading(&format!("{title}: answers"), ""));
        out += &each(&|exercise| code(&exercise.key()), "3mm");
    }
    out + "\\end{document}\n"
}
