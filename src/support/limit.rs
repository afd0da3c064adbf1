//! The bounds that keep any input from crashing, hanging or exhausting the machine.

use std::fmt;

use super::words::grouped;

/// A browser gives its programs a small stack that cannot grow, and memory that never shrinks.
pub const IN_BROWSER: bool = cfg!(target_arch = "wasm32");

pub const SOURCE_BYTES: usize = 16 << 20;
pub const TRANSCRIPT_BYTES: usize = 64 << 20;
/// The names, numbers and operators that a parser can hold within the limit on memory.
pub const TOKENS: usize = 9_000_000;
pub const NESTING: usize = if IN_BROWSER { 500 } else { 10_000 };
pub const PENDING: usize = 10_000_000;
pub const DIGITS: usize = 1_000_000;
/// Live data. Garbage may add half as much again, so that the process stays under 2 GiB.
pub const MEMORY_BYTES: usize = if IN_BROWSER { 512 << 20 } else { 1 << 30 };
pub const PRINTED_BYTES: usize = 32 << 20;
pub const STEPS: u64 = 1_000_000_000;
pub const TRACE_STEPS: u64 = 2_000;
/// The steps of a web page, all of which are held until it is written.
pub const PAGE_STEPS: u64 = 20_000;
/// For each run of a comparison, where one that never ends is often the point.
pub const COMPARISON_STEPS: u64 = 100_000_000;
/// For one step of a person's derivation, and for all of one file.
pub const CHECKED_RULES: u64 = 1_000_000;
pub const FILE_RULES: u64 = 16_000_000;
/// One file that is handed in, and the pages of a PDF file.
pub const FILE_BYTES: usize = 64 << 20;
pub const PAGES: usize = 500;
/// The drawing commands of one page of a PDF file, once they are unpacked.
pub const PDF_STREAM_BYTES: usize = 16 << 20;
/// The files of a zip archive, and their size once they are unpacked.
pub const ARCHIVE_FILES: usize = 5_000;
pub const ARCHIVE_BYTES: usize = 512 << 20;
/// The pieces of syntax that the macros of one input may make.
pub const EXPANSION: usize = 5_000_000;
/// The expressions of a translation into continuation-passing style.
pub const TRANSLATION: usize = if IN_BROWSER { 100_000 } else { 1_000_000 };
/// The characters of one type, and the parts of types that one inference may visit.
pub const TYPE_SIZE: usize = 1_000_000;
pub const TYPE_WORK: u64 = 500_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Source,
    Nesting,
    Pending,
    Integer,
    Memory,
    Printed,
    Steps(u64),
    Work,
    TraceLength,
    PageLength,
    Fraction,
    Expansion,
    Translation,
    TypeSize,
    TypeWork,
    File,
    Pages,
    Drawing,
    Macros,
    ArchiveFiles,
    ArchiveBytes,
}

impl Limit {
    /// What to try next.
    pub fn advice(self) -> Option<&'static str> {
        match self {
            Limit::Expansion => Some("does each rule of the macro make its use smaller?"),
            Limit::Translation => {
                Some("each `if` that is an operand copies all that comes after it")
            }
            Limit::Pending => Some("does the recursion reach its base case?"),
            Limit::Work => {
                Some("does the program end? To go further, `:set max-steps 0` or `--max-steps 0`")
            }
            Limit::Steps(_) | Limit::TraceLength => {
                Some("to go further, `:set max-steps N` or `--max-steps N`; 0 means no limit")
            }
            _ => None,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (limit, detail) = match *self {
            Limit::Source => (
                "source size",
                format!("more than {} MiB", SOURCE_BYTES >> 20),
            ),
            Limit::File => ("file size", format!("more than {} MiB", FILE_BYTES >> 20)),
            Limit::Pages => ("page", format!("more than {PAGES} pages")),
            Limit::Drawing => ("drawing", "the PDF file has too much to draw".into()),
            Limit::Macros => ("macro", "the LaTeX macros expand too far".into()),
            Limit::ArchiveFiles => (
                "archive",
                format!("more than {} files", grouped(ARCHIVE_FILES)),
            ),
            Limit::ArchiveBytes => ("archive", format!("more than {} MiB", ARCHIVE_BYTES >> 20)),
            Limit::Nesting => ("nesting", format!("more than {} levels", grouped(NESTING))),
            Limit::Pending => (
                "pending operations",
                format!("more than {}", grouped(PENDING)),
            ),
            Limit::Integer => (
                "integer size",
                format!("more than {} digits", grouped(DIGITS)),
            ),
            Limit::Fraction => ("fraction size", "a part has more than 65,536 bits".into()),
            Limit::Memory => ("memory", "the program needs more than it may have".into()),
            Limit::Printed => (
                "printed size",
                format!("the value takes more than {} MiB", PRINTED_BYTES >> 20),
            ),
            Limit::Expansion => (
                "expansion",
                format!(
                    "macros have made more than {} pieces of syntax",
                    grouped(EXPANSION)
                ),
            ),
            Limit::Translation => (
                "translation",
                format!("it has more than {} expressions", grouped(TRANSLATION)),
            ),
            Limit::TypeSize => (
                "type size",
                format!("the type takes more than {} characters", grouped(TYPE_SIZE)),
            ),
            Limit::TypeWork => (
                "typing",
                format!("more than {} parts of types visited", grouped(TYPE_WORK)),
            ),
            Limit::Steps(steps) => ("step", format!("stopped after {} steps", grouped(steps))),
            Limit::Work => ("work", "the program has done as much as one run may".into()),
            Limit::PageLength => (
                "step",
                format!("a web page holds {} steps", grouped(PAGE_STEPS)),
            ),
            Limit::TraceLength => (
                "step",
                format!("a trace prints {} steps by default", grouped(TRACE_STEPS)),
            ),
        };
        write!(f, "{limit} limit reached: {detail}")
    }
}

/// Runs `work` on a new stack of `size` bytes, if this one has fewer than `least` left.
#[inline(always)]
pub fn with_stack<T>(least: usize, size: usize, work: impl FnOnce() -> T) -> T {
    if IN_BROWSER {
        work()
    } else {
        stacker::maybe_grow(least, size, work)
    }
}

/// Runs one level of a walk over a tree, on a fresh piece of stack if this one is nearly full.
pub fn deeper<T>(walk: impl FnOnce() -> T) -> T {
    with_stack(128 << 10, 4 << 20, walk)
}

/// Runs `work` on a stack with room to copy and drop a term of the deepest nesting.
pub fn roomy<T>(work: impl FnOnce() -> T) -> T {
    with_stack(6 << 20, 8 << 20, work)
}

/// Checks for the memory that walking the deepest tree takes, since a walk cannot stop halfway.
pub fn room_to_walk() -> Result<(), Limit> {
    room_for(48 << 20)
}

/// Asks whether the system would grant `bytes` more, since a refused allocation aborts.
pub fn room_for(bytes: usize) -> Result<(), Limit> {
    if IN_BROWSER {
        return if bytes <= 2 * MEMORY_BYTES {
            Ok(())
        } else {
            Err(Limit::Memory)
        };
    }
    let mut probe = Vec::<u8>::new();
    let granted = probe.try_reserve_exact(bytes);
    std::hint::black_box(&probe);
    // Shrink before freeing, or the allocator would learn to hoard blocks of this size.
    probe.shrink_to(1);
    granted.map_err(|_| Limit::Memory)
}

/// Makes room in `items` for `more`, or reports that the system has none.
#[inline(always)]
pub fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<(), Limit> {
    if items.capacity() - items.len() >= more {
        return Ok(());
    }
    let spare = [items.len() / 2, items.len() / 16, 0];
    spare
        .into_iter()
        .find_map(|spare| items.try_reserve_exact(more + spare).ok())
        .ok_or(Limit::Memory)
}
