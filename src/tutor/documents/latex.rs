//! LaTeX source as the text that it would print. Every line keeps its number.

use std::collections::HashMap;

use crate::support::limit::{self, deeper};
use crate::support::words::is_among;
use crate::support::{Limit, Result};

/// Each symbol, with the commands that print it.
const SYMBOLS: [(&str, &str); 21] = [
    ("ρ", "rho varrho textrho uprho"),
    ("⌈", "lceil"),
    ("⌉", "rceil"),
    ("⌊", "lfloor"),
    ("⌋", "rfloor"),
    (
        "<<",
        "ll llangle guillemotleft guillemetleft flqq llbracket",
    ),
    (
        ">>",
        "gg rrangle guillemotright guillemetright frqq rrbracket",
    ),
    ("<", "langle textless lt"),
    (">", "rangle textgreater gt"),
    ("...", "ldots cdots dots vdots textellipsis"),
    ("->", "to rightarrow longrightarrow leadsto"),
    ("=>", "Rightarrow Longrightarrow implies"),
    ("↦", "mapsto"),
    ("=", "equiv"),
    ("≠", "ne neq"),
    ("'", "prime textquotesingle"),
    ("[", "lbrack"),
    ("]", "rbrack"),
    ("|", "vert mid textbar"),
    ("exp", "exp"),
    ("    ", "quad qquad hfill par item newline linebreak and"),
];

/// The commands whose first argument is not printed.
const DROPPED: &str = "documentclass usepackage label ref hspace vspace phantom color textcolor setlength fontsize pagestyle thispagestyle includegraphics end input tag footnote sout cancel";

const VERBATIM: &str = "verbatim Verbatim lstlisting minted";

/// How deeply macros may use each other.
const DEPTH: usize = 40;

pub fn is_latex(text: &str) -> bool {
    let marks = [
        r"\documentclass",
        r"\begin{document}",
        r"\begingroup",
        r"\section",
    ];
    let is_marked = |line: &str| marks.iter().any(|mark| line.trim_start().starts_with(mark));
    text.lines().any(is_marked) || text.trim_start().starts_with(r"\begin{")
}

pub fn document(text: &str) -> Result<String> {
    let mut printer = LatexPrinter {
        has_comments: true,
        ..LatexPrinter::default()
    };
    printer.print(text, 0)?;
    Ok(printer.out)
}

/// The same for a formula inside other text, where `%` is not a comment.
pub fn formula(text: &str) -> Result<String> {
    let mut printer = LatexPrinter::default();
    printer.print(text, 0)?;
    Ok(printer.out)
}

#[derive(Default)]
struct LatexPrinter {
    out: String,
    /// The document's own macros, each with its number of arguments and its body.
    macros: HashMap<String, (usize, String)>,
    has_comments: bool,
    /// Whether a quotation is open. If not, `''` is two primes.
    is_quoted: bool,
    /// The bytes that macros have made so far.
    expanded: usize,
}

/// The text inside the brackets that `text` starts with, and the text after them.
fn enclosed(text: &str, opening: char, closing: char) -> Option<(&str, &str)> {
    let inside = text.strip_prefix(opening)?;
    let mut depth = 0;
    let mut chars = inside.char_indices();
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => drop(chars.next()),
            _ if c == closing && depth == 0 => return Some((&inside[..at], &inside[at + 1..])),
            '{' => depth += 1,
            '}' => depth -= 1,
            _ => {}
        }
    }
    // A group that is never closed runs to the end.
    Some((inside, ""))
}

/// A command's name, which is its letters or else one character, and the text after it.
fn command_name(text: &str) -> (&str, &str) {
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    text.split_at(if letters > 0 {
        letters
    } else {
        text.ceil_char_boundary(1)
    })
}

/// The next argument, which is a group, a command or one character, and the text after it.
fn argument(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    enclosed(text, '{', '}').unwrap_or_else(|| match text.strip_prefix('\\') {
        Some(command) => text.split_at(1 + command_name(command).0.len()),
        None => text.split_at(text.ceil_char_boundary(1)),
    })
}

fn after_options(mut text: &str) -> &str {
    while let Some((_, after)) = enclosed(text, '[', ']') {
        text = after;
    }
    text
}

impl LatexPrinter {
    fn print(&mut self, mut rest: &str, depth: usize) -> Result<()> {
        while let Some(c) = rest.chars().next() {
            rest = &rest[c.len_utf8()..];
            match c {
                '%' if self.has_comments => rest = &rest[rest.find('\n').unwrap_or(rest.len())..],
                '{' | '}' | '$' | '^' => {}
                '~' | '&' => self.out.push(' '),
                // TeX prints `--` as a dash, and two quotation marks as one.
                '-' if rest.starts_with('-') && !rest.trim_start_matches('-').starts_with('>') => {}
                '`' | '\'' if rest.starts_with(c) && self.is_quoted == (c == '\'') => {
                    self.out.push('"');
                    rest = &rest[1..];
                    self.is_quoted = c == '`';
                }
                '\\' => {
                    let start = self.out.len();
                    let (name, after) = command_name(rest);
                    let after = self.command(name, after, depth)?;
                    // What a command takes away still counts towards the numbers of later lines.
                    let taken = rest[..rest.len() - after.len()].matches('\n').count();
                    let printed = self.out.get(start..).unwrap_or("").matches('\n').count();
                    self.out += &"\n".repeat(taken.saturating_sub(printed));
                    rest = after;
                }
                _ => self.out.push(c),
            }
        }
        Ok(())
    }

    /// Prints the command `name`, and gives the text after its arguments.
    fn command<'a>(&mut self, name: &str, rest: &'a str, depth: usize) -> Result<&'a str> {
        if let Some((count, body)) = self.macros.get(name).cloned() {
            return self.expand(count, body, rest, depth);
        }
        match name {
            "newcommand" | "renewcommand" | "providecommand" | "DeclareMathOperator" | "def" => {
                return Ok(self.define(rest));
            }
            "begin" => return Ok(self.begin(rest)),
            "verb" | "lstinline" => {
                let (mark, rest) = rest.split_at(rest.ceil_char_boundary(1));
                let (text, rest) = rest
                    .split_once(if mark == "{" { "}" } else { mark })
                    .unwrap_or((rest, ""));
                self.out += text;
                return Ok(rest);
            }
            "symbol" => {
                let (code, rest) = argument(rest);
                if let Some(c) = code.parse().ok().and_then(char::from_u32)
                    && !c.is_control()
                {
                    self.out.push(c);
                }
                return Ok(rest);
            }
            "frac" | "dfrac" | "infer" | "inferrule" => {
                let (first, rest) = argument(after_options(rest.trim_start_matches('*')));
                return self.expand(0, format!("{first}    "), rest, depth);
            }
            "makebox" | "framebox" => return Ok(after_options(rest)),
            "item" | "\\" => {
                self.out += "    ";
                // `\item[a]` and `\\[2pt]` have options, but `\\[x=1]ρ` goes on with a frame.
                let is_length = |text: &str| {
                    ["pt", "em", "ex", "mm", "cm"]
                        .iter()
                        .any(|unit| text.ends_with(unit))
                };
                if let Some((option, after)) = enclosed(rest, '[', ']')
                    && (name == "item" || is_length(option))
                {
                    return Ok(after);
                }
            }
            "left" | "right" => return Ok(rest.strip_prefix('.').unwrap_or(rest)),
            _ if is_among(name, DROPPED) => {
                if name == "hspace" {
                    self.out.push(' ');
                }
                let (_, after_first) = argument(after_options(rest.trim_start_matches('*')));
                if matches!(name, "setlength" | "fontsize") {
                    let (_, after_second) = argument(after_first);
                    return Ok(after_second);
                }
                return Ok(after_first);
            }
            "{" | "}" | "#" | "_" | "%" | "&" => self.out += name,
            " " | "," | ";" | ":" | "\n" => self.out.push(' '),
            _ if let Some((symbol, _)) =
                SYMBOLS.iter().find(|(_, names)| is_among(name, names)) =>
            {
                self.out += symbol;
                // The space in `\rho _1` only ends the command's name.
                let after = rest.trim_start_matches(' ');
                if after.starts_with(['_', '^', '\'']) {
                    return Ok(after);
                }
            }
            // A command that only sets type prints nothing, and its argument is printed as text.
            _ => {}
        }
        Ok(rest)
    }

    fn begin<'a>(&mut self, rest: &'a str) -> &'a str {
        let (name, rest) = argument(rest);
        if name == "document" {
            self.out.retain(|c| c == '\n');
        } else if is_among(name, VERBATIM) || name == "comment" {
            let (text, rest) = rest
                .split_once(&format!(r"\end{{{name}}}"))
                .unwrap_or((rest, ""));
            // The first line has only options.
            let body = &text[text.find('\n').unwrap_or(0)..];
            self.out += if name == "comment" { "" } else { body };
            return rest;
        }
        let has_columns = is_among(name.trim_end_matches('*'), "tabular array alignat minipage");
        if has_columns {
            argument(after_options(rest)).1
        } else {
            rest
        }
    }

    /// `\newcommand{\name}[2]{body}` or `\def\name#1#2{body}`
    fn define<'a>(&mut self, rest: &'a str) -> &'a str {
        let (name, rest) = argument(rest.trim_start_matches('*'));
        let (parameters, rest) = rest.split_at(rest.find('{').unwrap_or(rest.len()));
        let count = parameters
            .chars()
            .rev()
            .find_map(|c| c.to_digit(10))
            .unwrap_or(0);
        let (body, rest) = argument(rest);
        let body = body
            .lines()
            .map(|line| line.strip_suffix('%').unwrap_or(line))
            .collect::<Vec<_>>()
            .join(" ");
        self.macros.insert(
            name.trim().trim_start_matches('\\').into(),
            (count as usize, body),
        );
        rest
    }

    fn expand<'a>(
        &mut self,
        count: usize,
        body: String,
        mut rest: &'a str,
        depth: usize,
    ) -> Result<&'a str> {
        /// A call counts as this many bytes, so that macros which print nothing end too.
        const BYTES_PER_CALL: usize = 16;
        let mut arguments = Vec::new();
        for _ in 0..count {
            let (text, after) = argument(rest);
            arguments.push(text);
            rest = after;
        }
        let mut text = String::new();
        for (position, piece) in body.split('#').enumerate() {
            let index = piece
                .bytes()
                .next()
                .and_then(|digit| digit.checked_sub(b'1'));
            if position == 0 {
                text += piece;
            } else if let Some(given) = index.and_then(|index| arguments.get(index as usize)) {
                text.extend(["{", given, "}", &piece[1..]]);
            } else {
                text.extend(["#", piece]);
            }
            if depth > DEPTH || self.expanded + text.len() > limit::SOURCE_BYTES {
                return Err(Limit::Macros.into());
            }
        }
        self.expanded += text.len() + BYTES_PER_CALL;
        deeper(|| self.print(&text, depth + 1))?;
        Ok(rest)
    }
}
