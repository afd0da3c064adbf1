//! The format in which DrRacket saves a file that has a comment box or a picture.
//!
//! After a table of classes and styles comes a count of snips, and then each snip: its class, its
//! style and its contents. A snip that is not text states how many items it takes.

/// The search through a file gives up after this many looks for each item, so a damaged file ends.
const LOOKS_PER_ITEM: usize = 20;

const MAGIC: &[u8] = b"#reader(lib\"read.ss\"\"wxme\")WXME";

/// The classes of text and of tabs, which come first in the table.
const TEXT_CLASSES: [i64; 2] = [0, 1];

enum WxmeItem {
    Number(i64),
    Bytes(Vec<u8>),
}

/// The program's text, with a space for each box or picture. `None` if the file is in another format.
pub fn text_of(bytes: &[u8]) -> Option<Vec<u8>> {
    let rest = bytes.strip_prefix(MAGIC)?;
    let start = rest.windows(2).position(|mark| mark == b"|#")? + 2;
    let (items, shared) = items(&rest[start..])?;
    // The styles have no fixed length, so the snips are found as the list that reaches the end.
    let mut patience = LOOKS_PER_ITEM * items.len();
    (0..items.len()).find_map(|at| snips(&items[at..], &shared, &mut patience))
}

/// The items, and the long strings that later items may name by their number.
fn items(mut rest: &[u8]) -> Option<(Vec<WxmeItem>, Vec<Vec<u8>>)> {
    let mut items = Vec::new();
    let mut shared = Vec::new();
    loop {
        rest = rest.trim_ascii_start();
        match rest {
            [] => return Some((items, shared)),
            [b'#', b'"', ..] => items.push(WxmeItem::Bytes(quoted(&mut rest)?)),
            // `(NUMBER LENGTH`, and then that many bytes from the next line on
            [b'(', b'0'..=b'9', ..] => {
                let end = rest.iter().position(|&byte| byte == b'\n')?;
                let length = str::from_utf8(&rest[..end])
                    .ok()?
                    .split_whitespace()
                    .nth(1)?;
                let (raw, after) = rest[end + 1..].split_at_checked(length.parse().ok()?)?;
                shared.push(raw.to_vec());
                items.push(WxmeItem::Bytes(raw.to_vec()));
                rest = after.trim_ascii_start().strip_prefix(b")")?;
            }
            [b'(', after @ ..] => {
                let mut joined = Vec::new();
                rest = after.trim_ascii_start();
                while rest.starts_with(b"#\"") {
                    joined.extend(quoted(&mut rest)?);
                    rest = rest.trim_ascii_start();
                }
                rest = rest.strip_prefix(b")")?;
                items.push(WxmeItem::Bytes(joined));
            }
            _ => {
                let end = rest
                    .iter()
                    .position(u8::is_ascii_whitespace)
                    .unwrap_or(rest.len());
                items.push(WxmeItem::Number(
                    str::from_utf8(&rest[..end]).ok()?.parse().unwrap_or(-1),
                ));
                rest = &rest[end..];
            }
        }
    }
}

/// Takes a byte string, such as `#"a\n\316"`, from the front of `rest`.
fn quoted(rest: &mut &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut text = &rest[2..];
    loop {
        let (byte, length) = match text {
            [b'"', after @ ..] => {
                *rest = after;
                return Some(bytes);
            }
            [b'\\', b'0'..=b'7', ..] => {
                // An octal escape has up to three digits.
                let digits = text[1..]
                    .iter()
                    .take(3)
                    .take_while(|byte| (b'0'..=b'7').contains(byte));
                let mut code = 0u8;
                let mut length = 1;
                for digit in digits {
                    code = code << 3 | (digit - b'0');
                    length += 1;
                }
                (code, length)
            }
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', other, ..] => (*other, 2),
            _ => (*text.first()?, 1),
        };
        bytes.push(byte);
        text = &text[length..];
    }
}

/// The text of the snips, if `items` start with their count and end with the last of them.
fn snips(items: &[WxmeItem], shared: &[Vec<u8>], patience: &mut usize) -> Option<Vec<u8>> {
    use WxmeItem::{Bytes, Number};
    let [Number(count @ 1..), ref first @ ..] = *items else {
        return None;
    };
    let mut rest = first;
    let mut text = Vec::new();
    for _ in 0..count {
        *patience = patience.checked_sub(1)?;
        rest = match rest {
            [
                Number(class),
                Number(_),
                Number(_),
                Number(length),
                contents,
                after @ ..,
            ] if TEXT_CLASSES.contains(class) => {
                let bytes = match contents {
                    Bytes(bytes) => bytes,
                    Number(earlier) => shared.get(usize::try_from(*earlier).ok()?)?,
                };
                if bytes.len() as i64 != *length {
                    return None;
                }
                text.extend(bytes);
                after
            }
            // The length counts itself and the style.
            [Number(2..), Number(length @ 2..), Number(_), after @ ..] => {
                text.push(b' ');
                after.get(usize::try_from(length - 2).ok()?..)?
            }
            _ => return None,
        };
        // Any extra data follow, each with its class and its length. A 0 ends them.
        while let [Number(1..), Number(length), after @ ..] = rest {
            *patience = patience.checked_sub(1)?;
            rest = after.get(usize::try_from(*length).ok()?..)?;
        }
        let [Number(0), after @ ..] = rest else {
            return None;
        };
        rest = after;
        if text.len() > super::limit::SOURCE_BYTES {
            return None;
        }
    }
    (rest.len() <= 2).then_some(text)
}
