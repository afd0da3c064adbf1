//! All that a student puts on a page besides the terms: signs, labels, reasons, prose and comments.

use fastrand::Rng;

const SIGNS: [&str; 10] = ["=", "=", "-->", "->", "=>", "→", "⇒", "... =", "… =", "=\n"];

/// `N` is the step's number, and `M` is the next.
const LABELS: [&str; 7] = ["", "", "N. ", "N & M. ", "Step N: ", "(N) ", "N) "];

const MARGINS: [&str; 8] = ["", "", "", "; ", ";; ", "% ", "# ", "// "];

const REASONS: [&str; 7] = [
    "   let-exp",
    "  ; look it up",
    "  % the same again",
    "  # done",
    "  // by the rule",
    " <!-- check this -->",
    "   (by the rule for calls)",
];

const REMARKS: [&str; 11] = [
    "",
    "Next we evaluate the operands.",
    "This uses the environment from before (see the lecture).",
    "## Continued",
    "```\n\n```",
    "; a comment, with x = 3 in it",
    "<!-- (value-of <<x>> ρ) = 77 -->",
    "{ by the definition of value-of }",
    "call-exp",
    "Recall that (value-of (var-exp var) ρ) = (apply-env ρ var).",
    "\n\n                Page 1 of 2\n\x0cHomework 3\n",
];

/// A term as text, with the definitions that go before it and after it.
pub struct Entry {
    pub before: Vec<String>,
    pub term: String,
    pub after: Vec<String>,
}

pub fn any<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}

/// The page, and the line on which each term begins.
pub fn page(entries: &[Entry], random: &mut Rng) -> (String, Vec<usize>) {
    let sign = any(random, &SIGNS);
    let label = any(random, &LABELS);
    let margin = any(random, &MARGINS);
    let is_fenced = random.bool();
    let is_wordy = random.bool();
    let fence = if is_fenced { "```\n" } else { "" };
    let mut page = format!("Homework 3, question 2\n\n{fence}");
    let mut lines = Vec::new();
    for (number, entry) in (1..).zip(entries) {
        if is_wordy && random.u8(..3) == 0 {
            page.extend([any(random, &REMARKS), "\n"]);
        }
        page.extend(entry.before.iter().map(|each| format!("Let {each}\n")));
        page += &label
            .replace('N', &number.to_string())
            .replace('M', &(number + 1).to_string());
        page.extend([if number == 1 { " " } else { sign }, " "]);
        lines.push(page.matches('\n').count() + 1);
        let has_reason = is_wordy && random.bool();
        page.extend([
            entry.term.as_str(),
            if has_reason {
                any(random, &REASONS)
            } else {
                ""
            },
            "\n",
        ]);
        page.extend(entry.after.iter().map(|each| format!("where {each}\n")));
    }
    page += fence;
    (
        page.lines()
            .map(|line| format!("{margin}{line}\n"))
            .collect(),
        lines,
    )
}
