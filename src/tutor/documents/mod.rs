//! What people hand in, as lines of text. A format is known by its content, and not by its name.
//!
//! Nothing here knows what a derivation is, and nothing is unpacked to disk.
//!
//! - `pdf`, `office`, `rtf`, `html` and `latex` each read one kind of file.
//! - `archive` reads zip files, and `symbols` decodes the fonts that do not use Unicode.
//! - `lines` is the result: a text, with the page or the paragraph of each line.

pub mod archive;
mod html;
pub mod latex;
mod lines;
mod office;
mod pdf;
mod rtf;
mod symbols;

use std::panic::{self, AssertUnwindSafe};

pub use lines::Document;
use lines::refusal;
pub use symbols::from_entities;

use crate::support::decode::decode;
use crate::support::limit::{self, room_for};
use crate::support::{Diagnostic, Limit, Result};

/// The mark of a file's format stands within this many bytes of its start.
const SIGNATURE_BYTES: usize = 1024;

/// The files that are refused by name, each with the bytes that it starts with.
const REFUSED: [(&[u8], &str); 12] = [
    (b"\x89PNG", "a picture (PNG)"),
    (b"\xff\xd8\xff", "a picture (JPEG)"),
    (b"GIF8", "a picture (GIF)"),
    (b"II*\0", "a picture (TIFF)"),
    (b"MM\0*", "a picture (TIFF)"),
    (b"RIFF", "a picture or a recording"),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Office file"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"Rar!\x1a", "a RAR archive"),
    (b"7z\xbc\xaf", "a 7-Zip archive"),
    (b"%!PS", "PostScript"),
    (b"\x7fELF", "a compiled program"),
];

/// The text of a file. An error says what kind of file it is, or which limit it is past.
pub fn read(bytes: &[u8]) -> Result<Document> {
    if bytes.len() > limit::FILE_BYTES {
        return Err(Limit::File.into());
    }
    let document = guarded(|| by_content(bytes))?;
    if document.text.len() > limit::SOURCE_BYTES {
        return Err(Limit::Source.into());
    }
    Ok(document)
}

/// Runs a reader, and takes a panic in one of its libraries to mean that the file is damaged.
fn guarded<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| limit::roomy(read)));
    outcome.unwrap_or_else(|_| Err(refusal("damaged")))
}

fn by_content(bytes: &[u8]) -> Result<Document> {
    let start = &bytes[..bytes.len().min(SIGNATURE_BYTES)];
    if let Some((_, what)) = REFUSED.iter().find(|(mark, _)| bytes.starts_with(mark)) {
        return Err(unsupported(what));
    } else if start.get(4..8) == Some(b"ftyp") {
        return Err(unsupported("a picture or a video"));
    } else if archive::is_zip(bytes) {
        return office::read(bytes);
    } else if start
        .windows(7)
        .any(|word| word == b"%PDF-1." || word == b"%PDF-2.")
    {
        return pdf::read(bytes);
    } else if bytes.starts_with(br"{\rtf") {
        return rtf::read(bytes);
    }
    room_for(4 * bytes.len())?;
    let text = decode(bytes);
    if text.trim().is_empty() {
        Err(refusal("empty"))
    } else if is_binary(&text) {
        Err(unsupported("not text, and its format is unknown"))
    } else if html::is_html(&text) {
        html::read(&text)
    } else if latex::is_latex(&text) {
        Ok(Document::from(latex::document(&text)?))
    } else {
        Ok(Document::from(text))
    }
}

/// Text that was copied from a PDF file has a few control characters, but never this many.
fn is_binary(text: &str) -> bool {
    const CHARS_SEARCHED: usize = 4096;
    /// Text has at most one control character in this many.
    const CHARS_PER_CONTROL: usize = 5;
    const MOST_NULS: usize = 4;
    let start: Vec<_> = text.chars().take(CHARS_SEARCHED).collect();
    let controls = start
        .iter()
        .filter(|c| c.is_control() && !c.is_whitespace())
        .count();
    let nuls = start.iter().filter(|&&c| c == '\0').count();
    CHARS_PER_CONTROL * controls > start.len() || nuls > MOST_NULS
}

fn unsupported(what: &str) -> Diagnostic {
    refusal(what).hint(Some(
        "hand in text, PDF, Word (.docx), OpenDocument, RTF, HTML or LaTeX",
    ))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_in_a_reader_means_a_damaged_file() {
        let outcome = super::guarded::<()>(|| std::panic::resume_unwind(Box::new("bad offset")));
        assert_eq!(outcome.unwrap_err().message, "the file is damaged");
    }
}
