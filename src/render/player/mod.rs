//! A run as one web page. It holds data that was computed here, and a script that only shows them.

mod data;
mod pack;

use data::RecordedRun;

use super::backend::{Backend, Out};
use super::svg;
use crate::text::{Diagnostic, Place};
use crate::view::inspect::Snapshot;
use crate::view::{Doc, Row};

/// One page, which is written when its trace ends.
pub struct Player(RecordedRun);

impl Player {
    /// `program` is shown if the steps point into none.
    pub fn new(title: String, program: Option<Place>) -> Player {
        Player(RecordedRun::new(title, program))
    }
}

impl Backend for Player {
    fn doc(&mut self, _: &mut Out, doc: &Doc) {
        self.0.add_line(doc);
    }

    fn blank(&mut self, _: &mut Out) {}

    fn preamble(&mut self, _: &mut Out, definitions: Vec<Doc>) {
        self.0.preamble = definitions;
    }

    fn row(&mut self, _: &mut Out, row: &Row) {
        self.0.add_row(row);
    }

    fn snapshot(&mut self, snapshot: Snapshot) {
        self.0.add_snapshot(snapshot);
    }

    fn value(&mut self, _: &mut Out, value: Option<&str>, _: bool) {
        self.0.end_form(value);
    }

    fn output(&mut self, _: &mut Out, printed: &str) {
        self.0.print(printed);
    }

    fn error(&mut self, _: &mut Out, diagnostic: &Diagnostic) -> bool {
        self.0.error = Some(diagnostic.clone());
        true
    }

    fn end(&mut self, out: &mut Out) {
        // With no `<`, nothing in the data can end its element or open a comment.
        let data = self.0.data().to_string().replace('<', "\\u003c");
        let style = [include_str!("style.css"), svg::STYLE].concat();
        let parts = [svg::escape(&self.0.title), style, data, include_str!("player.js").to_owned()];
        let page = include_str!("page.html")
            .split("{{}}")
            .zip(parts.iter().map(String::as_str).chain([""]));
        out.stream.end_line();
        page.for_each(|(fixed, part)| out.stream.write(&[fixed, part].concat()));
    }
}
