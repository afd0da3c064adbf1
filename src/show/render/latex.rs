//! LaTeX that needs no package and defines no macro, so that its body can be lifted out.

use super::backend::{Backend, Out};
use super::layout::Columns;
use super::lines::{self, Margins};
use super::styler::Styler;
use crate::show::view::{Doc, Role, Row, Style};
use crate::support::Diagnostic;

/// At 8 points, 80 columns of typewriter type fit the narrowest standard page.
pub const WIDTH: usize = 80;

const BEGIN: &str = r"\documentclass{article}
\pagestyle{empty}
\begin{document}
% The derivation runs from \begingroup to \endgroup, and can be copied into any document.
\begingroup
\par\ttfamily\fontsize{8}{11}\selectfont\frenchspacing
\setlength{\parindent}{0pt}\setlength{\parskip}{0pt}
";

const END: &str = "\\endgroup\n\\end{document}\n";

/// One document, which holds one trace.
pub struct Latex;

impl Latex {
    pub fn begin(out: &mut Out) -> Latex {
        out.stream.end_line();
        out.stream.write(BEGIN);
        Latex
    }
}

impl Backend for Latex {
    fn doc(&mut self, out: &mut Out, doc: &Doc) {
        let mut text = String::new();
        lines::doc(self, &mut text, doc, Margins::default(), WIDTH);
        out.stream.write(&text);
    }

    fn row(&mut self, out: &mut Out, row: &Row) {
        let mut text = String::new();
        lines::row(self, &mut text, row, row.rule.as_deref(), WIDTH);
        out.stream.write(&text);
    }

    /// A derivation already ends in its value.
    fn value(&mut self, _: &mut Out, _: Option<&str>, _: bool) {}

    fn output(&mut self, out: &mut Out, printed: &str) {
        for line in printed.lines() {
            self.doc(out, &Doc::plain(line));
        }
    }

    fn error(&mut self, out: &mut Out, diagnostic: &Diagnostic) -> bool {
        self.doc(
            out,
            &Doc::prose(Role::Plain, &format!("error: {}", diagnostic.message)),
        );
        true
    }

    fn end(&mut self, out: &mut Out) {
        out.stream.write(END);
    }
}

fn math(c: char) -> Option<&'static str> {
    Some(match c {
        'ρ' => r"\rho",
        'σ' => r"\sigma",
        'ℓ' => r"\ell",
        'λ' => r"\lambda",
        '⌈' => r"\lceil",
        '⌉' => r"\rceil",
        '⌊' => r"\lfloor",
        '⌋' => r"\rfloor",
        '│' => r"\vert",
        _ => return None,
    })
}

fn has_glyph(c: char) -> bool {
    matches!(c, ' '..='~' | 'À'..='ÿ') && !"ÐÞðþ×÷".contains(c)
}

/// Any other character is set as its code point, in type five eighths as wide.
fn columns(c: char) -> usize {
    match c {
        _ if has_glyph(c) || math(c).is_some() => 1,
        ..='\u{ffff}' => 4,
        _ => 5,
    }
}

/// `text` in typewriter type, character for character.
pub fn escape(out: &mut String, text: &str) {
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        match (c, math(c)) {
            ('ρ' | 'ℓ', Some(letter)) if chars.peek().is_some_and(char::is_ascii_digit) => {
                let digits: String =
                    std::iter::from_fn(|| chars.next_if(char::is_ascii_digit)).collect();
                *out += &format!("${letter}_{{{digits}}}$");
            }
            (_, Some(symbol)) => *out += &format!("\\makebox[4.25pt]{{${symbol}$}}"),
            (' ', _) => out.push('~'),
            ('\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '"', _) => {
                *out += &format!("\\symbol{{{}}}", c as u32);
            }
            // Each of these could join its neighbour in a ligature.
            ('-' | '<' | '>' | '`' | '\'' | ',', _) if chars.peek() == Some(&c) => {
                *out += &format!("{c}{{}}");
            }
            ('!' | '?', _) if chars.peek() == Some(&'`') => *out += &format!("{c}{{}}"),
            _ if has_glyph(c) => out.push(c),
            _ => *out += &format!("{{\\tiny U+{:04X}}}", c as u32),
        }
    }
}

impl Styler for Latex {
    fn write(&self, out: &mut String, text: &str, style: Style) {
        match style.role {
            Role::Quote => {
                let brackets = text
                    .replace("<<", r"$\langle\!\langle$")
                    .replace(">>", r"$\rangle\!\rangle$");
                *out += &brackets.replace(' ', "~");
            }
            _ => escape(out, text),
        }
    }

    fn columns(&self) -> Option<Columns> {
        Some(columns)
    }

    fn begin_line(&self, out: &mut String) {
        *out += r"\makebox[\linewidth][l]{";
    }

    fn end_line(&self, out: &mut String, label: Option<(usize, &str)>) {
        if let Some((_, label)) = label {
            *out += r"\hfill\textit{";
            escape(out, label);
            out.push('}');
        }
        *out += "}\\par\n";
    }
}
