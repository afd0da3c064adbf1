//! Follows a page's drawing commands, to find where each glyph is.

use std::collections::HashMap;

use lopdf::content::{Content, Operation};
use lopdf::{DecompressError, Dictionary, Document, Error, Object, ObjectId};

use super::font::{Font, numbers};
use super::layout::Glyph;
use crate::support::limit::{ARCHIVE_BYTES, PDF_STREAM_BYTES};
use crate::support::{Diagnostic, Limit, Result};
use crate::tutor::documents::lines::refusal;

/// Even an empty stream counts as this much work, so that forms which only draw forms end.
const BYTES_PER_STREAM: usize = 1024;

/// No real page nests its graphics states this deeply.
const MOST_SAVED_STATES: usize = 1_000;

/// The most glyphs on one page, and how deeply drawings may include each other.
const GLYPHS: usize = 200_000;
const DEPTH: usize = 12;

/// PDF's `[a b c d e f]`, which takes (x, y) to (ax + cy + e, bx + dy + f).
type Matrix = [f64; 6];

const IDENTITY: Matrix = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0];

/// The transformation that does `first` and then `second`.
fn then(first: Matrix, second: Matrix) -> Matrix {
    // The two rows of `first` are directions, and its last pair is a point, which also moves.
    let turned = |x: f64, y: f64| [x * second[0] + y * second[2], x * second[1] + y * second[3]];
    let [rightward, rise] = turned(first[0], first[1]);
    let [slant, upward] = turned(first[2], first[3]);
    let [x, y] = turned(first[4], first[5]);
    [rightward, rise, slant, upward, x + second[4], y + second[5]]
}

fn moved(matrix: Matrix, x: f64, y: f64) -> Matrix {
    then([1.0, 0.0, 0.0, 1.0, x, y], matrix)
}

/// The part of PDF's graphics state that places text.
#[derive(Clone, Copy)]
struct TextState<'a> {
    to_page: Matrix,
    text: Matrix,
    line: Matrix,
    font: Option<&'a Dictionary>,
    size: f64,
    character_spacing: f64,
    word_spacing: f64,
    leading: f64,
    stretch: f64,
}

pub struct ContentReader<'a> {
    pdf: &'a Document,
    /// By the address of the font's dictionary.
    fonts: HashMap<usize, Font<'a>>,
    glyphs: Vec<Glyph>,
    /// The bytes of drawing commands that have been read, over all pages.
    work: usize,
}

fn failure(error: Error) -> Diagnostic {
    match error {
        Error::Decompress(DecompressError::MemoryLimitExceeded { .. }) => Limit::Drawing.into(),
        _ => refusal("damaged"),
    }
}

impl<'a> ContentReader<'a> {
    pub fn new(pdf: &'a Document) -> ContentReader<'a> {
        ContentReader {
            pdf,
            fonts: HashMap::new(),
            glyphs: Vec::new(),
            work: 0,
        }
    }

    pub fn page(&mut self, page: ObjectId) -> Result<Vec<Glyph>> {
        let (own, inherited) = self.pdf.get_page_resources(page).map_err(failure)?;
        let inherited = inherited
            .into_iter()
            .filter_map(|id| self.pdf.get_dictionary(id).ok());
        let resources: Vec<_> = own.into_iter().chain(inherited).collect();
        // A page that has lost its commands may have had the mistake on it.
        for id in self.pdf.get_page_contents(page) {
            self.pdf
                .get_object(id)
                .and_then(Object::as_stream)
                .map_err(failure)?;
        }
        let content = self
            .pdf
            .get_page_content_with_limit(page, PDF_STREAM_BYTES)
            .map_err(failure)?;
        let rotation = self
            .pdf
            .get_dictionary(page)
            .and_then(|page| page.get(b"Rotate")?.as_i64());
        let (sine, cosine) = (rotation.unwrap_or(0) as f64).to_radians().sin_cos();
        let state = TextState {
            to_page: [cosine, -sine, sine, cosine, 0.0, 0.0],
            text: IDENTITY,
            line: IDENTITY,
            font: None,
            size: 1.0,
            character_spacing: 0.0,
            word_spacing: 0.0,
            leading: 0.0,
            stretch: 1.0,
        };
        self.run(&content, &resources, state, 0)?;
        Ok(std::mem::take(&mut self.glyphs))
    }

    fn resource(
        &self,
        resources: &[&'a Dictionary],
        kind: &[u8],
        name: &[u8],
    ) -> Option<&'a Object> {
        let named = |all: &&'a Dictionary| {
            self.pdf
                .get_dict_in_dict(all, kind)
                .ok()?
                .get_deref(name, self.pdf)
                .ok()
        };
        resources.iter().find_map(named)
    }

    fn run(
        &mut self,
        content: &[u8],
        resources: &[&'a Dictionary],
        mut state: TextState<'a>,
        depth: usize,
    ) -> Result<()> {
        self.work += content.len() + BYTES_PER_STREAM;
        if depth > DEPTH || self.work > ARCHIVE_BYTES / 4 {
            return Err(Limit::Drawing.into());
        }
        let mut saved = Vec::new();
        for operation in Content::decode_iter(content) {
            let Operation { operator, operands } = operation.map_err(|_| refusal("damaged"))?;
            match (operator.as_str(), &operands[..]) {
                ("q", _) if saved.len() < MOST_SAVED_STATES => saved.push(state),
                ("Q", _) => state = saved.pop().unwrap_or(state),
                ("Tf", [Object::Name(name), size]) => {
                    state.font = self
                        .resource(resources, b"Font", name)
                        .and_then(|font| font.as_dict().ok());
                    state.size = size.as_float().unwrap_or(1.0).into();
                }
                ("TJ", [Object::Array(items)]) => {
                    items
                        .iter()
                        .try_for_each(|item| self.show(item, &mut state))?;
                }
                ("Tj", [text]) => self.show(text, &mut state)?,
                ("'" | "\"", [.., text]) => {
                    state.apply("T*", &[]);
                    self.show(text, &mut state)?;
                }
                ("Do", [Object::Name(name)]) => self.include(name, resources, state, depth)?,
                (other, _) => state.apply(other, &numbers(self.pdf, &Object::Array(operands))),
            }
        }
        Ok(())
    }

    /// Runs a drawing that the page includes. A picture is skipped.
    fn include(
        &mut self,
        name: &[u8],
        resources: &[&'a Dictionary],
        mut state: TextState<'a>,
        depth: usize,
    ) -> Result<()> {
        let Some(Object::Stream(form)) = self.resource(resources, b"XObject", name) else {
            return Ok(());
        };
        if !matches!(
            form.dict.get(b"Subtype").and_then(Object::as_name),
            Ok(b"Form")
        ) {
            return Ok(());
        }
        if let Ok(matrix) = form.dict.get_deref(b"Matrix", self.pdf) {
            state.apply("cm", &numbers(self.pdf, matrix));
        }
        let own = self.pdf.get_dict_in_dict(&form.dict, b"Resources").ok();
        let resources: Vec<_> = own.into_iter().chain(resources.iter().copied()).collect();
        let content = form
            .get_plain_content_with_limit(PDF_STREAM_BYTES)
            .map_err(failure)?;
        self.run(&content, &resources, state, depth + 1)
    }

    /// Draws a string. A number moves the pen back by that many thousandths of the font's size.
    fn show(&mut self, item: &Object, state: &mut TextState<'a>) -> Result<()> {
        let Object::String(bytes, _) = item else {
            let back = f64::from(item.as_float().unwrap_or(0.0)) / 1000.0;
            state.text = moved(state.text, -back * state.size * state.stretch, 0.0);
            return Ok(());
        };
        let dictionary = state.font.ok_or_else(|| refusal("damaged"))?;
        let font = self
            .fonts
            .entry(std::ptr::from_ref(dictionary).addr())
            .or_insert_with(|| {
                let font = Font::new(self.pdf, dictionary);
                self.work += font.bytes_read;
                font
            });
        if self.glyphs.len() + bytes.len() > GLYPHS || self.work > ARCHIVE_BYTES / 4 {
            return Err(Limit::Drawing.into());
        }
        for code in bytes.chunks(font.code_length) {
            let (text, width) = font.glyph(code);
            let [rightward, rise, slant, upward, x, y] = then(state.text, state.to_page);
            let advance = width * state.size * state.stretch;
            // Text that runs up the margin or across the page is a stamp, and not part of a line.
            let is_level = rise.abs() <= rightward.abs() / 4.0;
            if is_level && (x + y + rightward + upward).is_finite() {
                let size = (state.size * slant.hypot(upward)).abs();
                self.glyphs.push(Glyph {
                    text: text.to_owned(),
                    x,
                    y,
                    width: (advance * rightward).abs(),
                    size,
                    follows_space: false,
                });
            }
            let spacing = state.character_spacing
                + if code == b" " {
                    state.word_spacing
                } else {
                    0.0
                };
            state.text = moved(state.text, advance + spacing * state.stretch, 0.0);
        }
        Ok(())
    }
}

impl TextState<'_> {
    /// Applies a command whose operands are numbers.
    fn apply(&mut self, operator: &str, operands: &[f64]) {
        match (operator, operands) {
            ("cm", _) if let Ok(matrix) = operands.try_into() => {
                self.to_page = then(matrix, self.to_page);
            }
            ("Tc", &[spacing]) => self.character_spacing = spacing,
            ("Tw", &[spacing]) => self.word_spacing = spacing,
            ("Tz", &[percent]) => self.stretch = percent / 100.0,
            ("TL", &[leading]) => self.leading = leading,
            ("BT", _) => self.start_line(IDENTITY),
            ("Tm", _) if let Ok(matrix) = operands.try_into() => self.start_line(matrix),
            ("Td", &[x, y]) => self.start_line(moved(self.line, x, y)),
            ("TD", &[x, y]) => {
                self.leading = -y;
                self.start_line(moved(self.line, x, y));
            }
            ("T*", _) => self.start_line(moved(self.line, 0.0, -self.leading)),
            _ => {}
        }
    }

    fn start_line(&mut self, line: Matrix) {
        self.line = line;
        self.text = line;
    }
}
