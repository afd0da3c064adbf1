//! Calls indented under their callers, each closed by its result. It streams: a call is written
//! when it starts, and shares a line with its result only if nothing happened in between.

use super::row::{Row, Sink};
use crate::show::term::TermOptions;
use crate::support::words::grouped;

/// Indentation starts again from the margin after this many levels.
const LEVELS: usize = 12;

/// The lines that stand before an item `level` deep.
pub fn gutter(level: usize, options: &TermOptions) -> String {
    let skipped = level.saturating_sub(1) / LEVELS * LEVELS;
    let count = if skipped > 0 {
        format!("+{} ", grouped(skipped))
    } else {
        String::new()
    };
    count + &options.draw("│ ").repeat(level - skipped)
}

#[derive(Default)]
pub struct Outline {
    /// The machine's depth at each open call. Tail calls share one, and so are counted.
    open: Vec<(usize, usize)>,
    level: usize,
    held: Option<Row>,
}

impl Outline {
    pub fn enter(&mut self, mut row: Row, depth: usize, options: &TermOptions, sink: Sink) {
        self.flush(sink);
        row.gutter = gutter(self.level, options);
        row.level = Some(self.level);
        row.equals = false;
        self.held = Some(row);
        self.level += 1;
        match self.open.last_mut() {
            Some((last, calls)) if *last == depth => *calls += 1,
            _ => self.open.push((depth, 1)),
        }
    }

    pub fn closes_at(&self, depth: usize) -> bool {
        self.open
            .last()
            .is_some_and(|&(own_depth, _)| own_depth >= depth)
    }

    /// Closes the calls that a value returning at `depth` answers. `row` holds that value.
    pub fn leave(&mut self, mut row: Row, depth: usize, options: &TermOptions, sink: Sink) {
        while let Some((_, calls)) = self.open.pop_if(|(own_depth, _)| *own_depth >= depth) {
            for _ in 0..calls {
                self.level -= 1;
                let before = std::mem::take(&mut row.before);
                let after = std::mem::take(&mut row.after);
                if let Some(mut call) = self.held.take() {
                    call.result = Some(row.term.clone());
                    call.before.extend(before);
                    call.after.extend(after);
                    sink(&call);
                } else {
                    let gutter = gutter(self.level, options);
                    let level = Some(self.level);
                    let heading = row.heading.take();
                    sink(&Row {
                        gutter,
                        level,
                        equals: true,
                        heading,
                        before,
                        after,
                        ..row.clone()
                    });
                }
            }
        }
    }

    pub fn flush(&mut self, sink: Sink) {
        if let Some(row) = self.held.take() {
            sink(&row);
        }
    }
}
