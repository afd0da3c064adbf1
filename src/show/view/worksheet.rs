//! Questions to hand out, with room for the answers.

use super::doc::{Doc, Role};

/// The columns of a blank for a number, and of one for a whole line.
const SHORT_BLANK: usize = 8;

const LONG_BLANK: usize = 60;

pub struct Worksheet {
    pub title: String,
    pub subtitle: String,
    pub exercises: Vec<Exercise>,
    pub has_key: bool,
}

pub struct Exercise {
    /// Prose, with code between backquotes.
    pub text: String,
    pub figure: Vec<Doc>,
    pub blanks: Vec<Blank>,
}

pub struct Blank {
    pub label: String,
    pub key: String,
    /// The whole lines that an answer needs. One that needs none shares a line with the others.
    pub lines: usize,
}

impl Exercise {
    /// The question after `number`, and its figure.
    pub fn posed(&self, number: &str) -> Vec<Doc> {
        let mut text = Doc::of(Role::Heading, number).with(Role::Plain, " ");
        text.advice(Role::Plain, &self.text);
        let mut lines = vec![text, Doc::default()];
        for line in &self.figure {
            let mut indented = Doc::plain("    ");
            indented.append(line);
            lines.push(indented);
        }
        lines.push(Doc::default());
        lines
    }

    /// Its answers, a line each.
    pub fn key(&self) -> Vec<Doc> {
        self.blanks
            .iter()
            .map(|blank| blank.after_label(&blank.key))
            .collect()
    }
}

impl Blank {
    pub fn name(&self) -> &str {
        if self.label.is_empty() {
            "answer"
        } else {
            &self.label
        }
    }

    fn after_label(&self, text: &str) -> Doc {
        let mut doc = Doc::plain(&if self.label.is_empty() {
            String::new()
        } else {
            format!("{}: ", self.label)
        });
        doc.words(Role::Plain, text);
        doc
    }
}

impl Worksheet {
    pub fn lines(&self) -> Vec<Doc> {
        let mut lines = vec![
            Doc::of(Role::Heading, &self.title).with(Role::Faint, &format!(" ({})", self.subtitle)),
        ];
        let after = |lead: &str, doc: &Doc| {
            let mut line = Doc::plain(&format!("{lead:4}"));
            line.append(doc);
            line
        };
        for (exercise, number) in self.exercises.iter().zip(1..) {
            lines.push(Doc::default());
            lines.extend(exercise.posed(&format!("{:3}", format!("{number}."))));
            for blank in &exercise.blanks {
                let rule = "_".repeat(if blank.lines == 0 {
                    SHORT_BLANK
                } else {
                    LONG_BLANK
                });
                lines.extend((0..blank.lines.max(1)).map(|_| after("", &blank.after_label(&rule))));
            }
        }
        if self.has_key {
            lines.extend([
                Doc::default(),
                Doc::of(Role::Heading, "Answers"),
                Doc::default(),
            ]);
            for (exercise, number) in self.exercises.iter().zip(1..) {
                let mut lead = format!("{number}. ");
                lines.extend(
                    exercise
                        .key()
                        .iter()
                        .map(|key| after(&std::mem::take(&mut lead), key)),
                );
            }
        }
        lines
    }
}
