//! The checker's working: each call of `type-of`, under the one that needs it.

use super::sheet::{MOST, Sheet, SheetLine};
use crate::languages::types::checker::TypeChecker;
use crate::languages::types::judgment::{Conclusion, Judgment, Premise};
use crate::languages::types::{Namer, TypeId, Typist};
use crate::show::term::{Quote, Scene, Term};
use crate::show::view::notation::{self, TermPrinter};
use crate::show::view::{Doc, Gap, Role, Row, gutter};
use crate::support::Result;
use crate::syntax::tree::ExprId;

/// The frames of a type environment, and the bindings of a frame, before the rest become `...`.
const BINDINGS: usize = 24;

struct JudgmentWriter<'a> {
    scene: Scene<'a>,
    typist: &'a Typist<'a>,
    namer: Namer,
}

pub fn working(scene: Scene, typist: &mut Typist, root: ExprId, sheet: Sheet) -> Result<TypeId> {
    let mut checker = TypeChecker::new(typist);
    checker.judgments = Some(Vec::new());
    let outcome = checker.type_of_program(root);
    let judgments = checker.judgments.unwrap_or_default();
    let mut writer = JudgmentWriter {
        scene,
        typist,
        namer: Namer::new("tvar"),
    };
    let given = writer.frame(0);
    sheet(SheetLine::Preamble(Doc::prose(
        Role::Plain,
        &format!("tenv = {given}"),
    )))?;
    // The calls whose types are still to be written, outermost first.
    let mut open: Vec<&Judgment> = Vec::new();
    for (position, judgment) in judgments.iter().enumerate() {
        let next_depth = judgments.get(position + 1).map_or(0, |next| next.depth);
        let mut row = writer.row(position, judgment);
        match &judgment.claim {
            &Premise::Call { verb, exp, tenv } => {
                row.term = writer.call(verb, exp, tenv);
                row.rule = Some(typist.code.variant(exp).name().into());
            }
            Premise::Check { text, rule, .. } => {
                row.term = Doc::prose(Role::Plain, text);
                row.rule = Some(rule.to_string());
            }
        }
        if next_depth > judgment.depth {
            open.push(judgment);
        } else {
            row.result = judgment
                .conclusion
                .as_ref()
                .map(|conclusion| writer.conclusion(conclusion));
        }
        sheet(SheetLine::Row(row.into()))?;
        while let Some(done) = open.pop_if(|last| last.depth >= next_depth) {
            let Some(conclusion) = &done.conclusion else {
                return outcome;
            };
            let row = Row {
                equals: true,
                term: writer.conclusion(conclusion),
                ..writer.row(position, done)
            };
            sheet(SheetLine::Row(row.into()))?;
        }
    }
    outcome
}

impl JudgmentWriter<'_> {
    fn row(&self, step: usize, judgment: &Judgment) -> Row {
        let span = match judgment.claim {
            Premise::Call { exp, .. } => self.typist.code.span(exp),
            Premise::Check { span, .. } => span,
        };
        let gutter = gutter(judgment.depth, self.scene.options);
        Row {
            step: step as u64,
            level: Some(judgment.depth),
            gutter,
            span: Some(span),
            ..Row::default()
        }
    }

    fn ty(&mut self, ty: TypeId) -> Doc {
        Doc::prose(
            Role::Keyword,
            &self.namer.print(&self.typist.types, ty, MOST),
        )
    }

    fn conclusion(&mut self, conclusion: &Conclusion) -> Doc {
        match conclusion {
            Conclusion::Type(ty) => self.ty(*ty),
            Conclusion::Text(text) => Doc::prose(Role::Keyword, text),
        }
    }

    /// `[x=int,y=bool]`
    fn frame(&mut self, frame: usize) -> String {
        let bindings = &self.typist.tenv.frames[frame].bindings;
        let mut written = Vec::new();
        for &(name, ty) in bindings.iter().take(BINDINGS) {
            written.push(format!("{name}={}", self.ty(ty).text));
        }
        if bindings.len() > BINDINGS {
            written.push("...".into());
        }
        format!("[{}]", written.join(","))
    }

    /// `(type-of <<exp>> [x=int]tenv)`
    fn call(&mut self, verb: &str, exp: ExprId, tenv: Option<usize>) -> Doc {
        let frames = &self.typist.tenv.frames;
        let base = if tenv.is_none_or(|frame| frames[frame].sees_program) {
            "tenv"
        } else {
            ""
        };
        let chain = std::iter::successors(tenv, |&frame| frames[frame].parent);
        let is_shown = |&frame: &usize| {
            frame > 0 && (frames[frame].sees_program || !frames[frame].bindings.is_empty())
        };
        let chain: Vec<_> = chain.filter(is_shown).take(BINDINGS + 1).collect();
        TermPrinter::new(self.scene).aside(|printer| {
            printer.form(verb, |printer| {
                printer.doc.gap(Gap::Fill);
                notation::write(printer, &Term::Quote(Quote::Exp(exp)));
                printer.gap();
                printer.group(0, |printer| {
                    for (position, &frame) in chain.iter().enumerate() {
                        if position > 0 {
                            printer.doc.seam(Gap::Fill);
                        }
                        let text = if position < BINDINGS {
                            self.frame(frame)
                        } else {
                            "...".into()
                        };
                        printer.doc.words(Role::Plain, &text);
                    }
                    printer.text(base);
                });
            });
        })
    }
}
