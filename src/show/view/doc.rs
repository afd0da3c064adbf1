//! The annotated document that every view builds and every back end draws.
//!
//! It is kept as the text that it would be on one line, with marks beside it for where a style
//! begins and where a line may break. So nothing about it is recursive, and the usual case, a
//! term that fits, costs one copy.

use unicode_width::UnicodeWidthStr;

use crate::support::words::harmless;

/// Code in backquotes stays on one line if it is no longer than this.
const LONGEST_UNBROKEN: usize = 44;

/// A style lasts for about this many bytes of a term.
const BYTES_PER_STYLE: usize = 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Plain,
    Keyword,
    /// The `<<` and `>>` around source.
    Quote,
    Number,
    String,
    Rule,
    Heading,
    Faint,
    Error,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Emphasis {
    #[default]
    Normal,
    /// Untouched by this step.
    Context,
    /// About to be rewritten.
    Redex,
    /// Just made.
    New,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    pub role: Role,
    pub emphasis: Emphasis,
}

/// When a gap becomes a line break, in a group that does not fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    Always,
    /// If what follows, up to the next gap, does not fit.
    Fill,
    /// Only if the group has drifted too far right to be aligned.
    Hug,
    /// Only if the line has drifted too far right; it then starts again near the margin.
    Restart,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    Free,
    /// It breaks if the group around it does.
    Tied,
    /// Text, which stays aligned even in a narrow column.
    Column,
}

#[derive(Clone, Copy, Debug)]
pub enum LayoutMark {
    /// A group whose further lines start `offset` columns right of where it does.
    Open {
        column: u32,
        byte: u32,
        offset: u8,
        grouping: Grouping,
    },
    /// `spaced` says whether the text has a space at `byte`, which a break replaces.
    Gap {
        column: u32,
        byte: u32,
        spaced: bool,
        gap: Gap,
    },
    Close,
}

#[derive(Clone, Debug, Default)]
pub struct Doc {
    pub text: String,
    /// Each style with the byte at which it starts.
    pub styles: Vec<(usize, Style)>,
    pub marks: Vec<LayoutMark>,
    /// Applies to what is put from now on.
    pub emphasis: Emphasis,
    width: usize,
}

impl Doc {
    pub fn of(role: Role, text: &str) -> Doc {
        Doc::default().with(role, text)
    }

    pub fn plain(text: &str) -> Doc {
        Doc::of(Role::Plain, text)
    }

    pub fn emphasized(emphasis: Emphasis, text: &str) -> Doc {
        let mut doc = Doc {
            emphasis,
            ..Doc::default()
        };
        doc.words(Role::Plain, text);
        doc
    }

    pub fn with(mut self, role: Role, text: &str) -> Doc {
        self.put(role, text);
        self
    }

    /// A paragraph, which breaks between words.
    pub fn prose(role: Role, text: &str) -> Doc {
        let mut doc = Doc::default();
        doc.words(role, text);
        doc
    }

    pub fn words(&mut self, role: Role, text: &str) {
        self.open_as(Grouping::Column, 0);
        for (index, word) in text.split(' ').enumerate() {
            if index > 0 {
                self.gap(Gap::Fill);
            }
            self.put(role, word);
        }
        self.close();
    }

    /// Words in which a short piece of `code` stays on one line.
    pub fn advice(&mut self, role: Role, text: &str) {
        self.open_as(Grouping::Column, 0);
        for (index, piece) in text.split_inclusive('`').enumerate() {
            if index % 2 == 1 && piece.len() <= LONGEST_UNBROKEN {
                self.put(role, piece);
                continue;
            }
            for (index, word) in piece.split(' ').enumerate() {
                if index > 0 {
                    self.gap(Gap::Fill);
                }
                self.put(role, word);
            }
        }
        self.close();
    }

    /// Makes room for a term of about `bytes`.
    pub fn reserve(&mut self, bytes: usize) {
        self.text.reserve(bytes);
        self.marks.reserve(bytes / 4);
        self.styles.reserve(bytes / BYTES_PER_STYLE);
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// Adds `text`, in which a control character becomes harmless.
    #[inline(always)]
    pub fn put(&mut self, role: Role, text: &str) {
        // Dimmed or new text has one style throughout, so its roles are not recorded.
        let is_whole =
            matches!(self.emphasis, Emphasis::Context | Emphasis::New) && role != Role::Quote;
        let style = Style {
            role: if is_whole { Role::Plain } else { role },
            emphasis: self.emphasis,
        };
        if self.styles.last().is_none_or(|&(_, last)| last != style) {
            self.styles.push((self.text.len(), style));
        }
        if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            self.width += text.len();
            self.text += text;
        } else if text == "ρ" {
            self.width += 1;
            self.text.push('ρ');
        } else {
            self.put_unusual(text);
        }
    }

    fn put_unusual(&mut self, text: &str) {
        let mut text = harmless(text);
        if text.contains(['\n', '\t']) {
            text = text.replace(['\n', '\t'], " ").into();
        }
        self.width += text.width();
        self.text += &text;
    }

    #[inline(always)]
    pub fn text(&mut self, text: &str) {
        self.put(Role::Plain, text);
    }

    pub fn pad_to(&mut self, width: usize) {
        self.text(&" ".repeat(width.saturating_sub(self.width)));
    }

    #[inline]
    pub fn open(&mut self, offset: usize) {
        self.open_as(Grouping::Free, offset);
    }

    #[inline]
    pub fn open_as(&mut self, grouping: Grouping, offset: usize) {
        let offset = u8::try_from(offset).unwrap_or(u8::MAX);
        self.marks.push(LayoutMark::Open {
            column: self.width as u32,
            byte: self.text.len() as u32,
            offset,
            grouping,
        });
    }

    #[inline]
    pub fn close(&mut self) {
        self.marks.push(LayoutMark::Close);
    }

    /// A space that may become a line break.
    #[inline]
    pub fn gap(&mut self, gap: Gap) {
        self.marks.push(LayoutMark::Gap {
            column: self.width as u32,
            byte: self.text.len() as u32,
            spaced: true,
            gap,
        });
        self.text.push(' ');
        self.width += 1;
    }

    /// A place with no space that may become a line break.
    #[inline]
    pub fn seam(&mut self, gap: Gap) {
        self.marks.push(LayoutMark::Gap {
            column: self.width as u32,
            byte: self.text.len() as u32,
            spaced: false,
            gap,
        });
    }

    /// The same document in a type whose characters take `columns` each.
    pub fn measured(&self, columns: impl Fn(char) -> usize) -> Doc {
        let mut doc = self.clone();
        let mut done = 0;
        let mut width = 0;
        let mut width_at = |byte| {
            width += self.text[done..byte].chars().map(&columns).sum::<usize>();
            done = byte;
            width
        };
        for mark in &mut doc.marks {
            if let LayoutMark::Open { column, byte, .. } | LayoutMark::Gap { column, byte, .. } =
                mark
            {
                *column = width_at(*byte as usize) as u32;
            }
        }
        doc.width = width_at(self.text.len());
        doc
    }

    /// Appends `other` as if it had been put here piece by piece.
    pub fn go_on_with(&mut self, other: &Doc) {
        let seam = self.styles.len();
        self.append(other);
        let style_at = |index: usize| self.styles.get(index).map(|&(_, style)| style);
        if seam > 0 && style_at(seam) == style_at(seam - 1) {
            self.styles.remove(seam);
        }
    }

    pub fn append(&mut self, other: &Doc) {
        let bytes = self.text.len();
        let columns = self.width;
        self.styles.extend(
            other
                .styles
                .iter()
                .map(|&(start, style)| (bytes + start, style)),
        );
        let bytes = bytes as u32;
        let columns = columns as u32;
        self.marks
            .extend(other.marks.iter().map(|&mark| match mark {
                LayoutMark::Open {
                    column,
                    byte,
                    offset,
                    grouping,
                } => LayoutMark::Open {
                    column: columns + column,
                    byte: bytes + byte,
                    offset,
                    grouping,
                },
                LayoutMark::Gap {
                    column,
                    byte,
                    spaced,
                    gap,
                } => LayoutMark::Gap {
                    column: columns + column,
                    byte: bytes + byte,
                    spaced,
                    gap,
                },
                LayoutMark::Close => LayoutMark::Close,
            }));
        self.text += &other.text;
        self.width += other.width;
    }
}

/// Rows of cells in aligned columns, indented by two. A row's last cell may wrap.
pub fn table(rows: &[Vec<Doc>]) -> Vec<Doc> {
    let mut widths = Vec::new();
    for (column, cell) in rows
        .iter()
        .flat_map(|row| row.iter().enumerate().take(row.len().saturating_sub(1)))
    {
        widths.resize(widths.len().max(column + 1), 0);
        widths[column] = cell.width().max(widths[column]);
    }
    let line = |row: &Vec<Doc>| {
        let mut line = Doc::default();
        let mut edge = 2;
        for (column, cell) in row.iter().enumerate() {
            line.pad_to(edge);
            line.append(cell);
            edge += widths.get(column).map_or(0, |width| width + 2);
        }
        line
    };
    rows.iter().map(line).collect()
}
