//! `:contours`: a program in its own words, with a box around each scope.

use std::collections::{HashMap, HashSet};

use unicode_width::UnicodeWidthStr;

use crate::show::term::{Scene, Syntax};
use crate::show::view::doc::{Doc, Role, table};
use crate::support::words::clipped;
use crate::support::{Name, Place, Span};
use crate::syntax::lexer::significant;
use crate::syntax::scheme::datum::Spelling;
use crate::syntax::scope::{Use, descendants, parts, uses};
use crate::syntax::tail;
use crate::syntax::tree::{BinderId, Code, Expr, ExprId};
use crate::syntax::unbound::keywords;

/// The corners and spaces of a contour's top border, with at least one piece of line after the title.
const AROUND_TITLE: usize = 6;

const TAIL: &str = "►";

struct Contour {
    binder: BinderId,
    span: Span,
}

/// The most rows in the table of uses, and the most names in a contour's title.
const MOST_USES: usize = 500;
const MOST_NAMES: usize = 20;

const NAME_COLUMNS: usize = 24;

/// `outer` names the environment that the program stands in, newest first.
pub fn contours(scene: Scene, root: ExprId, outer: &[Name], width: usize) -> Vec<Doc> {
    let Syntax::Code(code) = scene.syntax else {
        return Vec::new();
    };
    let contour = |exp| {
        let parts = parts(code, exp);
        let mut span = parts
            .inside
            .iter()
            .map(|&part| code.span(part))
            .reduce(Span::to)?;
        // The scope of Scheme's recursive definitions takes in the brackets around them.
        match (&code[exp], code.written(exp)) {
            (Expr::Letrec { .. }, Some(Spelling::Body { .. })) => span = code.span(exp),
            (Expr::Letrec { .. }, Some(Spelling::Datum(form))) => {
                let bindings = code.items(form)?[1];
                let (_, brackets) = code.data[bindings.0 as usize];
                span = span.to(brackets);
            }
            _ => {}
        }
        Some(Contour {
            binder: parts.binder?,
            span,
        })
    };
    let mut contours: Vec<_> = descendants(code, root)
        .into_iter()
        .filter_map(contour)
        .collect();
    contours.sort_by_key(|contour| (contour.span.start, std::cmp::Reverse(contour.span.end)));
    let numbers: HashMap<_, _> = contours
        .iter()
        .map(|contour| contour.binder)
        .zip(1..)
        .collect();
    let mut uses = uses(code, root, outer);
    uses.retain(|variable| !code.place(variable.exp).text().is_empty());
    uses.sort_by_key(|variable| code.span(variable.exp).start);

    let is_cps = scene.world.semantics.language.is_cps();
    let positions = if is_cps {
        tail::positions(code, root)
    } else {
        Vec::new()
    };
    let tails = positions
        .iter()
        .filter(|(_, is_tail)| *is_tail)
        .map(|&(exp, _)| code.span(exp).start)
        .collect();
    let legend = Legend {
        scene,
        code,
        numbers,
        tails,
    };
    let mut lines = legend.draw(&code.place(root), &contours, &uses, width);
    if is_cps {
        let calls = positions
            .iter()
            .filter(|&&(exp, _)| matches!(code[exp], Expr::Call { .. }));
        let mark = scene.options.draw(TAIL);
        let all = calls.clone().count();
        let tail = calls.filter(|(_, is_tail)| *is_tail).count();
        let key = format!("{mark} marks each tail position. Tail calls: {tail} of {all}.");
        lines.push(Doc::prose(Role::Faint, &key));
    }
    if !uses.is_empty() {
        let heading = ["use", "at", "address", "declared"]
            .map(|word| Doc::of(Role::Faint, word))
            .to_vec();
        let mut rows = vec![heading];
        rows.extend(
            uses.iter()
                .take(MOST_USES)
                .map(|variable| legend.row(variable)),
        );
        lines.push(Doc::default());
        lines.extend(table(&rows));
    }
    lines
}

struct Legend<'a> {
    scene: Scene<'a>,
    code: &'a Code,
    numbers: HashMap<BinderId, usize>,
    /// Where the expressions in tail position start, in a language that is about those.
    tails: HashSet<u32>,
}

impl Legend<'_> {
    fn is_top_level(&self, variable: &Use) -> bool {
        variable.declaration.is_none() && self.scene.world.global(variable.name).is_some()
    }

    /// What follows a use in the drawing: its contour and its address.
    fn tag(&self, variable: &Use) -> (Role, String) {
        match (variable.declaration, variable.address) {
            _ if self.is_top_level(variable) => {
                (Role::Rule, format!("{{{}}}", self.scene.options.rho()))
            }
            (Some((binder, _)), Some(address)) => (
                Role::Rule,
                format!("{{#{} @{address}}}", self.numbers[&binder]),
            ),
            (None, Some(address)) => (Role::Rule, format!("{{free @{address}}}")),
            _ => (Role::Error, "{free}".into()),
        }
    }

    fn row(&self, variable: &Use) -> Vec<Doc> {
        let place = self.code.place(variable.exp);
        let at = |span| {
            let (line, column) = Place {
                span,
                ..place.clone()
            }
            .position();
            format!("{line}:{column}")
        };
        let declared = match variable.declaration {
            Some((binder, position)) => Doc::plain(&format!(
                "at {}, for contour #{}",
                at(self.code[binder].spans[position]),
                self.numbers[&binder]
            )),
            None if variable.address.is_some() || self.is_top_level(variable) => {
                Doc::plain("free here, and bound in the environment")
            }
            None => Doc::of(Role::Error, "free, and unbound"),
        };
        let address = match variable.address {
            Some(address) if !self.is_top_level(variable) => address.to_string(),
            _ => "-".into(),
        };
        vec![
            Doc::of(Role::Heading, &clipped(variable.name.text(), NAME_COLUMNS)),
            Doc::plain(&at(place.span)),
            Doc::of(Role::Number, &address),
            declared,
        ]
    }

    fn draw(&self, program: &Place, contours: &[Contour], uses: &[Use], width: usize) -> Vec<Doc> {
        let language = self.scene.world.semantics.language;
        let keywords = keywords(language);
        let mut page = ContourLines {
            lines: Vec::new(),
            line: Doc::default(),
            depth: 0,
            width,
        };
        let mut contours = contours.iter().peekable();
        let mut uses = uses.iter().peekable();
        // Where each open contour ends, and where the last token ended.
        let mut open: Vec<u32> = Vec::new();
        let mut last_end = 0;
        for token in significant(program.text(), language) {
            let start = program.span.start + token.span.start;
            while open.pop_if(|end| *end <= start).is_some() {
                page.close_contour();
            }
            while let Some(contour) = contours.next_if(|contour| contour.span.start <= start) {
                let names = self.code[contour.binder].names.iter().take(MOST_NAMES);
                let names: Vec<_> = names.map(|name| name.text()).collect();
                let number = self.numbers[&contour.binder];
                page.open_contour(&format!("#{number} {}", names.join(" ")));
                open.push(contour.span.end);
            }
            let variable = uses.next_if(|variable| self.code.span(variable.exp).start <= start);
            let is_keyword = variable.is_none() && keywords.contains(&token.text);
            let mark = if self.tails.contains(&start) {
                TAIL
            } else {
                ""
            };
            let mut word = Doc::of(Role::Rule, &self.scene.options.draw(mark));
            word.put(
                if is_keyword {
                    Role::Keyword
                } else {
                    Role::Plain
                },
                token.text,
            );
            if let Some(variable) = variable {
                let (role, tag) = self.tag(variable);
                word.put(role, &tag);
            }
            page.word(&word, last_end < token.span.start);
            last_end = token.span.end;
        }
        for _ in open {
            page.close_contour();
        }
        page.finish(self.scene)
    }
}

enum ContourLine {
    Text(Doc),
    Top(String),
    Bottom,
}

/// Lines with how many contours each lies in.
struct ContourLines {
    lines: Vec<(usize, ContourLine)>,
    line: Doc,
    depth: usize,
    width: usize,
}

impl ContourLines {
    /// Contours deeper than this keep their borders, but are not indented further.
    fn indent(&self, depth: usize) -> usize {
        depth.min(self.width / 8)
    }

    fn end_line(&mut self) {
        if self.line.width() > 0 {
            self.lines.push((
                self.depth,
                ContourLine::Text(std::mem::take(&mut self.line)),
            ));
        }
    }

    fn word(&mut self, word: &Doc, spaced: bool) {
        if self.line.width() + word.width() + 4 * self.indent(self.depth) >= self.width {
            self.end_line();
        } else if spaced && self.line.width() > 0 {
            self.line.text(" ");
        }
        self.line.append(word);
    }

    fn open_contour(&mut self, title: &str) {
        self.end_line();
        self.lines
            .push((self.depth, ContourLine::Top(clipped(title, self.width / 4))));
        self.depth += 1;
    }

    fn close_contour(&mut self) {
        self.end_line();
        self.depth -= 1;
        self.lines.push((self.depth, ContourLine::Bottom));
    }

    fn finish(mut self, scene: Scene) -> Vec<Doc> {
        self.end_line();
        let need = |(depth, line): &(usize, ContourLine)| {
            4 * self.indent(*depth)
                + match line {
                    ContourLine::Text(text) => text.width(),
                    ContourLine::Top(title) => title.width() + AROUND_TITLE,
                    ContourLine::Bottom => 0,
                }
        };
        let total = self.lines.iter().map(need).max().unwrap_or(0);
        let draw = |(depth, line): &(usize, ContourLine)| {
            let depth = self.indent(*depth);
            let inner = total - 4 * depth;
            let mut doc = Doc::of(Role::Faint, &scene.options.draw(&"│ ".repeat(depth)));
            match line {
                ContourLine::Text(text) => doc.append(text),
                ContourLine::Top(title) => {
                    doc.put(Role::Faint, &scene.options.draw("┌─ "));
                    doc.put(Role::Rule, title);
                    let border = format!(
                        " {}┐",
                        "─".repeat(inner - title.width() - (AROUND_TITLE - 1))
                    );
                    doc.put(Role::Faint, &scene.options.draw(&border));
                }
                ContourLine::Bottom => doc.put(
                    Role::Faint,
                    &scene.options.draw(&format!("└{}┘", "─".repeat(inner - 2))),
                ),
            }
            if depth > 0 {
                doc.pad_to(total - 2 * depth);
                doc.put(Role::Faint, &scene.options.draw(&" │".repeat(depth)));
            }
            doc
        };
        self.lines.iter().map(draw).collect()
    }
}
