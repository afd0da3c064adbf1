//! A PDF font: which characters each code stands for, and how far it moves the pen.

use std::collections::HashMap;

use lopdf::{Dictionary, Document, Encoding, Object};

use crate::support::limit::PDF_STREAM_BYTES;
use crate::tutor::documents::symbols::{from_private, of_symbol_font};

/// A font gives its widths in thousandths of its size.
const UNITS_PER_SIZE: f64 = 1000.0;

pub struct Font<'a> {
    encoding: Option<Encoding<'a>>,
    /// For a font that does not say what its codes mean, a table that is known by its name.
    known: Option<fn(u8) -> Option<char>>,
    /// The bytes of one code.
    pub code_length: usize,
    /// About how much of the file it took to make this, which counts towards the limit.
    pub bytes_read: usize,
    /// Widths, as fractions of the font's size.
    widths: HashMap<u32, f64>,
    usual_width: f64,
    texts: HashMap<u32, String>,
}

/// TeX's font of mathematical symbols.
fn of_tex_symbols(code: u8) -> Option<char> {
    Some(match code {
        0x00 => '-',
        0x01 => '·',
        0x0f => '•',
        0x1c => '«',
        0x1d => '»',
        b'!' => '→',
        b')' => '⇒',
        b'0' => '\'',
        b'b'..=b'j' => ['⌊', '⌋', '⌈', '⌉', '{', '}', '⟨', '⟩', '|'][usize::from(code - b'b')],
        _ => char::REPLACEMENT_CHARACTER,
    })
}

/// TeX's mathematical italic.
fn of_tex_italic(code: u8) -> Option<char> {
    match code {
        0x1a | b'%' => Some('ρ'),
        b':' => Some('.'),
        b';' => Some(','),
        _ => None,
    }
}

/// TeX's fonts for text, which have the codes of ASCII and a few more.
fn of_tex_text(code: u8) -> Option<char> {
    match code {
        0x10 | 0x11 => Some('"'),
        0x13 => Some('«'),
        0x14 => Some('»'),
        0x15 | 0x16 => Some('-'),
        0x1b..=0x1f => char::from_u32(u32::from('ﬀ') + u32::from(code - 0x1b)),
        b'!'..=b'~' => Some(code.into()),
        _ => None,
    }
}

/// Whether pdfTeX drew this font as pictures. It then names each glyph by its code, as in `a65`.
fn is_tex_bitmap(pdf: &Document, font: &Dictionary) -> bool {
    let is_numbered = |name: &[u8]| matches!(name, [b'a', b'0'..=b'9', ..]);
    pdf.get_dict_in_dict(font, b"CharProcs")
        .is_ok_and(|all| all.iter().all(|glyph| is_numbered(glyph.0)))
}

pub fn numbers(pdf: &Document, array: &Object) -> Vec<f64> {
    let number = |item| pdf.dereference(item).ok()?.1.as_float().ok().map(f64::from);
    array
        .as_array()
        .map(|items| items.iter().filter_map(number).collect())
        .unwrap_or_default()
}

impl<'a> Font<'a> {
    pub fn new(pdf: &'a Document, font: &'a Dictionary) -> Font<'a> {
        /// The width of a glyph, as a share of the font's size, where the font does not give it.
        const COURIER_WIDTH: f64 = 0.6;
        const USUAL_WIDTH: f64 = 0.5;
        /// The work of reading a font is counted in bytes, against the limit of the whole file.
        const BYTES_PER_FONT: usize = 4096;
        const COST_OF_MAP_BYTE: usize = 4;
        let get = |key: &[u8]| font.get_deref(key, pdf).ok();
        let name = get(b"BaseFont")
            .and_then(|name| name.as_name().ok())
            .unwrap_or_default();
        let name = String::from_utf8_lossy(name);
        let known: Option<fn(u8) -> Option<char>> = match &name {
            _ if font.has(b"ToUnicode") => None,
            name if name.contains("CMSY") || name.contains("MathSymbols") => Some(of_tex_symbols),
            name if name.contains("CMMI") || name.contains("MathItalic") => Some(of_tex_italic),
            name if name.ends_with("Symbol") => Some(|code| Some(of_symbol_font(code))),
            _ if is_tex_bitmap(pdf, font) => Some(of_tex_text),
            _ => None,
        };
        let encoding = font
            .get_font_encoding_with_limit(pdf, PDF_STREAM_BYTES)
            .ok();
        let usual_width = if name.contains("Courier") {
            COURIER_WIDTH
        } else {
            USUAL_WIDTH
        };
        let mut own = Font {
            encoding,
            known,
            code_length: 1,
            bytes_read: 0,
            widths: HashMap::new(),
            usual_width,
            texts: HashMap::new(),
        };
        let inner = get(b"DescendantFonts")
            .and_then(|all| pdf.dereference(all.as_array().ok()?.first()?).ok());
        if let Some(inner) = inner.and_then(|(_, object)| object.as_dict().ok()) {
            own.read_composite(pdf, inner);
        } else if let Some(widths) = get(b"Widths") {
            let first = get(b"FirstChar")
                .and_then(|first| first.as_i64().ok())
                .unwrap_or(0);
            let scale = get(b"FontMatrix").and_then(|matrix| numbers(pdf, matrix).first().copied());
            let widths = numbers(pdf, widths)
                .into_iter()
                .map(|width| width * scale.unwrap_or(0.001));
            own.widths
                .extend((first.clamp(0, 255) as u32..256).zip(widths));
        }
        let map = get(b"ToUnicode").and_then(|map| map.as_stream().ok());
        let map = map.map(|map| map.get_plain_content_with_limit(PDF_STREAM_BYTES));
        let map_bytes = map.map_or(0, |map| map.map_or(PDF_STREAM_BYTES, |bytes| bytes.len()));
        own.bytes_read =
            BYTES_PER_FONT + size_of::<f64>() * own.widths.len() + COST_OF_MAP_BYTE * map_bytes;
        own
    }

    /// A font of two-byte codes lists its widths as `first [width ...]` or `first last width`.
    fn read_composite(&mut self, pdf: &Document, font: &Dictionary) {
        let usual = font
            .get_deref(b"DW", pdf)
            .and_then(Object::as_float)
            .unwrap_or(UNITS_PER_SIZE as f32);
        self.code_length = 2;
        self.usual_width = f64::from(usual) / UNITS_PER_SIZE;
        let all = font
            .get_deref(b"W", pdf)
            .and_then(Object::as_array)
            .map_or(&[][..], Vec::as_slice);
        let mut items = all
            .iter()
            .filter_map(|item| pdf.dereference(item).ok())
            .map(|(_, object)| object);
        let code = |item: &Object| item.as_i64().unwrap_or(0).clamp(0, 0xffff) as u32;
        // There are only this many codes, however the ranges overlap.
        let mut room = 0x10000;
        while let (Some(first), Some(second)) = (items.next(), items.next()) {
            let mut widths = numbers(pdf, second);
            if second.as_array().is_err() {
                let width = items
                    .next()
                    .and_then(|width| width.as_float().ok())
                    .unwrap_or(usual);
                widths = vec![width.into(); (code(first)..=code(second)).count().min(room)];
            }
            widths.truncate(room);
            room -= widths.len();
            self.widths
                .extend((code(first)..).zip(widths.iter().map(|width| width / UNITS_PER_SIZE)));
        }
    }

    /// The characters and the width of one code. A code with no meaning gives U+FFFD.
    pub fn glyph(&mut self, bytes: &[u8]) -> (&str, f64) {
        /// A ligature stands for a few characters. No true glyph stands for more than this.
        const MOST_CHARS: usize = 8;
        let code = bytes
            .iter()
            .fold(0, |code, &byte| code << 8 | u32::from(byte));
        let text = self.texts.entry(code).or_insert_with(|| {
            let known = self
                .known
                .and_then(|table| table(code as u8))
                .map(String::from);
            let decoded = || self.encoding.as_ref()?.bytes_to_string(bytes).ok();
            let text = known.or_else(decoded).filter(|text| !text.is_empty());
            let text = from_private(text.as_deref().unwrap_or("\u{fffd}"));
            text.chars()
                .take(MOST_CHARS)
                .map(|c| if c.is_whitespace() { ' ' } else { c })
                .collect()
        });
        (
            text,
            self.widths.get(&code).copied().unwrap_or(self.usual_width),
        )
    }
}
