//! How the pieces of a line are written: plain, in colour, or as a format has them.

use std::ops::Range;

use colored::Color;

use super::layout::Columns;
use crate::show::view::{Doc, Emphasis, Role, Style};

pub trait Styler {
    fn write(&self, out: &mut String, text: &str, style: Style);

    /// How wide its characters are, if not as on a terminal.
    fn columns(&self) -> Option<Columns> {
        None
    }

    /// Whether it tells styles apart.
    fn has_styles(&self) -> bool {
        true
    }

    fn end_line(&self, out: &mut String, label: Option<(usize, &str)>) {
        if let Some((gap, label)) = label {
            *out += &" ".repeat(gap);
            self.write(
                out,
                label,
                Style {
                    role: Role::Rule,
                    ..Style::default()
                },
            );
        }
        out.push('\n');
    }

    fn begin_line(&self, _out: &mut String) {}
}

pub struct Plain;

impl Styler for Plain {
    fn write(&self, out: &mut String, text: &str, _: Style) {
        *out += text;
    }

    fn has_styles(&self) -> bool {
        false
    }
}

/// Only the terminal's own colours are used, and no white, black or yellow, so that it reads on
/// a dark background and on a light one.
pub struct Coloured;

impl Styler for Coloured {
    fn write(&self, out: &mut String, text: &str, Style { role, emphasis }: Style) {
        const BOLD: &str = "1";
        const DIM: &str = "2";
        if text.is_empty() {
            return;
        }
        let colour = match role {
            _ if emphasis == Emphasis::New => Some(Color::Green),
            _ if emphasis == Emphasis::Context => None,
            Role::Keyword => Some(Color::Magenta),
            Role::Number | Role::Rule => Some(Color::Cyan),
            Role::String => Some(Color::Green),
            Role::Error => Some(Color::Red),
            Role::Plain | Role::Quote | Role::Heading | Role::Faint => None,
        };
        let is_bold = matches!(emphasis, Emphasis::Redex | Emphasis::New)
            || matches!(role, Role::Heading | Role::Error);
        let is_dim = emphasis == Emphasis::Context || role == Role::Faint;
        let weight = if is_dim {
            Some(DIM)
        } else {
            is_bold.then_some(BOLD)
        };
        // `colored` would ask a process-wide switch whether to write its codes. That is decided here.
        let colour = colour.map(|colour| colour.to_fg_str());
        let codes: Vec<_> = weight.into_iter().chain(colour.as_deref()).collect();
        if codes.is_empty() {
            *out += text;
        } else {
            out.extend(["\x1b[", &codes.join(";"), "m", text, "\x1b[0m"]);
        }
    }
}

/// Writes `bytes` of `doc`, style by style.
pub fn span(styler: &dyn Styler, out: &mut String, doc: &Doc, bytes: Range<usize>) {
    if !styler.has_styles() {
        return styler.write(out, &doc.text[bytes], Style::default());
    }
    // Each style lasts until the next one starts.
    let first_inside = doc
        .styles
        .partition_point(|&(start, _)| start <= bytes.start);
    let (before, inside) = doc.styles.split_at(first_inside);
    let mut style = before
        .last()
        .map_or_else(Style::default, |&(_, style)| style);
    let mut at = bytes.start;
    for &(start, next_style) in inside {
        if start >= bytes.end {
            break;
        }
        if at < start {
            styler.write(out, &doc.text[at..start], style);
        }
        at = start;
        style = next_style;
    }
    if at < bytes.end {
        styler.write(out, &doc.text[at..bytes.end], style);
    }
}
