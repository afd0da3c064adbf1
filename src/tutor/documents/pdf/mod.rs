//! A PDF file as lines of text. `content` finds where each glyph is drawn, `font` says which
//! characters it stands for, and `layout` puts the glyphs into lines.

mod content;
mod font;
mod layout;

use content::ContentReader;
use lopdf::{Error, LoadOptions};

use super::lines::{Document, Position, refusal};
use crate::support::limit::{self, room_for};
use crate::support::{Limit, Result};

pub fn read(bytes: &[u8]) -> Result<Document> {
    room_for(4 * bytes.len())?;
    let options = LoadOptions::with_max_decompressed_size(limit::PDF_STREAM_BYTES);
    let pdf =
        lopdf::Document::load_mem_with_options(bytes, options).map_err(|error| match error {
            Error::InvalidPassword | Error::Decryption(_) => refusal("encrypted"),
            _ => refusal("damaged"),
        })?;
    let pages: Vec<_> = pdf.page_iter().take(limit::PAGES + 1).collect();
    if pdf.is_encrypted() && !pdf.was_encrypted() {
        return Err(refusal("encrypted"));
    } else if pages.is_empty() {
        return Err(refusal("damaged"));
    } else if pages.len() > limit::PAGES {
        return Err(Limit::Pages.into());
    }
    let mut document = Document::default();
    let mut reader = ContentReader::new(&pdf);
    for (number, &page) in (1..).zip(&pages) {
        for line in layout::lines(reader.page(page)?) {
            document.text.extend([&line, "\n"]);
            document.positions.push(Position::Page(number));
        }
        document.text.push('\x0c');
        if document.text.len() > limit::SOURCE_BYTES {
            return Err(Limit::Source.into());
        }
    }
    if document.text.trim().is_empty() {
        return Err(refusal("a scan or a picture, with no text in it"));
    }
    let drawn = document.text.chars().filter(|c| !c.is_whitespace()).count();
    if 2 * document.text.matches(char::REPLACEMENT_CHARACTER).count() > drawn {
        return Err(refusal(
            "a PDF file whose fonts do not say which letters they draw",
        ));
    }
    Ok(document)
}
