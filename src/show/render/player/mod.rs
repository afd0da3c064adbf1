//! A run as one web page. It holds data that was computed here, and a script that only shows them.
//!
//! - `data` gathers what the page shows, `pack` makes it small, and `sources` keeps the program's
//!   text.
//! - `dead` keeps the frames that a run has done with in the diagram.
//! - `script` has the page's JavaScript.

mod data;
mod dead;
mod pack;
mod sources;

use data::RecordedRun;

use super::backend::{Backend, Out};
use super::svg;
use crate::show::view::inspect::Snapshot;
use crate::show::view::{Doc, Panel, Row};
use crate::support::{Diagnostic, Place};

/// The player's script, each file after those that it imports. The browser's page imports them too.
const SCRIPT: [&str; 9] = [
    include_str!("script/run.js"),
    include_str!("script/text.js"),
    include_str!("script/address.js"),
    include_str!("script/term.js"),
    include_str!("script/diagram.js"),
    include_str!("script/panels.js"),
    include_str!("script/derivation.js"),
    include_str!("script/player.js"),
    include_str!("script/standalone.js"),
];

/// What is written for a run.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Packaging {
    #[default]
    WholePage,
    /// Only the data, for a page that has the player already.
    Data,
}

/// One page, which is written when its trace ends.
pub struct Player {
    run: RecordedRun,
    packaging: Packaging,
}

impl Player {
    /// `program` is shown if the steps point into none.
    pub fn new(title: String, program: Option<Place>, packaging: Packaging) -> Player {
        Player {
            run: RecordedRun::new(title, program),
            packaging,
        }
    }
}

impl Backend for Player {
    fn doc(&mut self, _: &mut Out, doc: &Doc) {
        self.run.add_line(doc);
    }

    fn blank(&mut self, _: &mut Out) {}

    fn preamble(&mut self, _: &mut Out, definitions: Vec<Doc>) {
        self.run.preamble = definitions;
    }

    fn row(&mut self, _: &mut Out, row: &Row) {
        self.run.add_row(row);
    }

    fn snapshot(&mut self, snapshot: Snapshot) {
        self.run.add_snapshot(snapshot);
    }

    fn panel(&mut self, panel: &Panel, focus: &Place) {
        self.run.add_panel(panel, focus);
    }

    fn value(&mut self, _: &mut Out, value: Option<&str>, _: bool) {
        self.run.end_form(value);
    }

    fn output(&mut self, _: &mut Out, printed: &str) {
        self.run.print(printed);
    }

    fn error(&mut self, _: &mut Out, diagnostic: &Diagnostic) -> bool {
        self.run.error = Some(diagnostic.clone());
        true
    }

    fn end(&mut self, out: &mut Out) {
        let data = self.run.data().to_string();
        if self.packaging == Packaging::Data {
            return out.stream.write(&data);
        }
        // The files become one module, which needs no imports.
        let lines = SCRIPT.iter().flat_map(|file| file.split_inclusive('\n'));
        let script = lines.filter(|line| !line.starts_with("import ")).collect();
        let parts = [
            svg::escape(&self.run.title),
            [include_str!("style.css"), svg::STYLE].concat(),
            include_str!("player.html").to_owned(),
            // With no `<`, nothing in the data can end its element or open a comment.
            data.replace('<', "\\u003c"),
            script,
        ];
        let page = include_str!("page.html")
            .split("{{}}")
            .zip(parts.iter().map(String::as_str).chain([""]));
        out.stream.end_line();
        for (fixed, part) in page {
            out.stream.write(&[fixed, part].concat());
        }
    }
}
