//! Decodes files as editors save them, to text with `\n` line ends.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::choice::{Choice, choice};

/// The start of a file is enough to tell whether it is in UTF-16.
const BYTES_SEARCHED: usize = 4096;

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. Bytes that are not UTF-8 are taken
/// as Windows-1252, which is what an old editor leaves in a comment.
pub fn decode(bytes: &[u8]) -> String {
    let unpacked = super::wxme::text_of(bytes);
    let bytes = unpacked.as_deref().unwrap_or(bytes);
    let text = match utf16(bytes) {
        Some(encoding) => encoding.decode_with_bom_removal(bytes).0.into_owned(),
        None => bytes
            .utf8_chunks()
            .fold(String::with_capacity(bytes.len()), |text, chunk| {
                text + chunk.valid() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
            }),
    };
    // DOS editors end a file with Ctrl-Z.
    unix_lines(
        text.trim_start_matches('\u{feff}')
            .trim_end_matches('\u{1a}'),
    )
}

/// Detects UTF-16 and its byte order, from the byte-order mark or from the zero bytes of ASCII.
pub fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => Some(UTF_16BE),
        _ => {
            // The text may start with a symbol, so count the zero bytes further on.
            let (units, _) = bytes[..bytes.len().min(BYTES_SEARCHED)].as_chunks::<2>();
            let little = units
                .iter()
                .filter(|unit| matches!(unit, [1..=0xff, 0]))
                .count();
            let big = units
                .iter()
                .filter(|unit| matches!(unit, [0, 1..=0xff]))
                .count();
            let narrow = little.max(big);
            let is_wide = narrow > 0 && narrow * if narrow > 1 { 8 } else { 2 } >= units.len();
            is_wide.then_some(if little > big { UTF_16LE } else { UTF_16BE })
        }
    }
}

choice! {
    /// The encodings that editors still save in, other than Unicode's.
    pub enum Legacy {
        Western = "Western (Windows-1252)", Greek = "Greek (Windows-1253 or ISO 8859-7)",
        Gbk = "Chinese (GBK) or Japanese (EUC-JP)", Big5 = "Chinese (Big5)",
        ShiftJis = "Japanese (Shift JIS)", EucJp = "Japanese (EUC-JP)", Korean = "Korean (EUC-KR)",
    }
}

impl Legacy {
    /// The encoding in which `text` must have been saved, to be decoded here as `read`.
    pub fn garbling(text: &str, read: &str) -> Option<Legacy> {
        if text == read || text.is_ascii() {
            return None;
        }
        Legacy::ALL
            .iter()
            .copied()
            .find(|legacy| decode(&legacy.encode(text)) == read)
    }

    /// As an editor does it, with `?` for what the encoding lacks.
    fn encode(self, text: &str) -> Vec<u8> {
        let encoding = match self {
            Legacy::Western => WINDOWS_1252,
            Legacy::Greek => encoding_rs::WINDOWS_1253,
            Legacy::Gbk => encoding_rs::GBK,
            Legacy::Big5 => encoding_rs::BIG5,
            Legacy::ShiftJis => encoding_rs::SHIFT_JIS,
            Legacy::EucJp => encoding_rs::EUC_JP,
            Legacy::Korean => encoding_rs::EUC_KR,
        };
        let mut bytes = Vec::new();
        for c in text.chars() {
            match encoding.encode(c.encode_utf8(&mut [0; 4])) {
                (encoded, _, false) => bytes.extend_from_slice(&encoded),
                _ => bytes.push(b'?'),
            }
        }
        bytes
    }
}

pub fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
