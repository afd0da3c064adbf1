//! A derivation that is written at the prompt, one term at a time.

use super::judge::{self, Judge, Judged, Point};
use super::names::key;
use super::step::{CheckedStep, Judgement, Note};
use crate::machine::State;
use crate::show::term::{Scene, Syntax, TermOptions};
use crate::show::view::explain::rules::equation;
use crate::show::view::{Doc, Gap, OutputRecord, Role};
use crate::support::limit::{FILE_RULES, roomy};
use crate::support::{Diagnostic, Name, Result};
use crate::syntax::tree::Code;
use crate::tutor::documents::Document;
use crate::tutor::read::read;

pub struct Derive {
    judge: Judge,
    /// The terms that have been taken, from the first.
    points: Vec<Point>,
    /// The bytes of input so far, by which a definition comes before its uses.
    offset: u32,
    has_hinted: bool,
    program: String,
}

impl Derive {
    /// Starts from `program`, with the prompt's bindings in `scene`.
    pub fn new(scene: Scene, program: &str) -> Result<Derive> {
        judge::covers(scene.world.semantics.language)?;
        let code =
            if let Syntax::Code(code) = scene.syntax { code.clone() } else { Code::default() };
        let state = State { world: scene.world.clone(), ..State::new(scene.world.semantics) };
        let mut judge = Judge::new(code, state, *scene.options);
        judge.known.names.guess(Name::new("ρ"), scene.world.initial);
        let points = vec![judge.program(program)?];
        Ok(Derive { judge, points, offset: 0, has_hinted: false, program: program.into() })
    }

    /// Starts again from the environment that `input` calls `ρ`, if it has one and no step is taken.
    pub fn restart(&mut self, input: &str) -> Result<bool> {
        let page = roomy(|| read(input, self.judge.semantics().language, 0))?;
        let rho = Name::new("ρ");
        let naming = page.namings.iter().find(|naming| key(naming.name) == rho);
        let Some(naming) = naming.filter(|_| self.steps() == 0 && page.terms.is_empty()) else {
            return Ok(false);
        };
        let env = self.judge.adopt_initial(&naming.env).ok_or_else(|| {
            Diagnostic::program("that cannot be read as an environment")
                .hint(Some("write it as in `Let ρ = [x=33,y=22]`"))
        })?;
        self.judge.known.names.guess(rho, env);
        self.points = vec![self.judge.program(&self.program)?];
        Ok(true)
    }

    fn last(&self) -> &Point {
        self.points.last().unwrap_or(&Point::Stuck)
    }

    pub fn steps(&self) -> usize {
        self.points.len() - 1
    }

    /// The last term, in full.
    pub fn term(&self) -> Doc {
        self.judge.show(self.last())
    }

    pub fn set_look(&mut self, options: TermOptions) {
        self.judge.known.rules.options = options;
    }

    pub fn is_finished(&mut self) -> bool {
        let last = self.last().clone();
        self.judge.is_finished(&last)
    }

    pub fn back(&mut self, steps: usize) {
        self.points.truncate(self.points.len().saturating_sub(steps).max(1));
        self.has_hinted = false;
    }

    /// Judges the terms of `input` up to the first that is not right, and says whether all are.
    pub fn take(&mut self, input: &str) -> Result<(Vec<OutputRecord>, bool)> {
        let (world, options) = (self.judge.known.rules.world(), self.judge.known.rules.options);
        let (language, mut records) = (world.semantics.language, Vec::new());
        self.judge.allowance = FILE_RULES;
        roomy(|| {
            let alone = read(input, language, self.offset)?;
            let is_definition = !alone.namings.is_empty() && alone.terms.is_empty();
            // Whatever else is typed stands where a term should, as it would after a chain's `=`.
            let mut found = if is_definition {
                alone
            } else {
                read(
                    &format!("= {}", input.trim_start().trim_start_matches('=')),
                    language,
                    self.offset,
                )?
            };
            self.offset = self.offset.saturating_add(2 * input.len() as u32 + 16);
            self.judge.namings.add(std::mem::take(&mut found.namings));
            if found.terms.is_empty() && !is_definition {
                let step = CheckedStep::new(0, judge::garbled(input));
                return Ok((vec![step.record(None, &Document::default(), &options)], false));
            }
            for written in &found.terms {
                let last = self.last().clone();
                let Judged { judgement, mut notes, point } = match &written.term {
                    Ok(term) => self.judge.step(&last, term),
                    Err(text) => {
                        Judged { judgement: judge::garbled(text), notes: Vec::new(), point: None }
                    }
                };
                notes.extend(
                    (written.stray_brackets > 0 && !notes.contains(&Note::Bracket))
                        .then_some(Note::Bracket),
                );
                let point = point.filter(|_| matches!(judgement, Judgement::Right(_)));
                records.push(
                    CheckedStep { line: self.points.len(), judgement, notes, follows: None }
                        .record(None, &Document::default(), &options),
                );
                let Some(point) = point else { return Ok((records, false)) };
                self.points.push(point);
                self.has_hinted = false;
            }
            Ok((records, true))
        })
    }

    /// First the next rule, and then the term that it gives.
    pub fn hint(&mut self) -> Vec<Doc> {
        let last = self.last().clone();
        let Some((rule, next)) = self.judge.next(&last) else {
            return vec![Doc::prose(
                Role::Plain,
                "no rule applies: the term is stuck, so write `error`",
            )];
        };
        if std::mem::replace(&mut self.has_hinted, true) {
            let mut term = Doc::plain("= ");
            term.append(&self.judge.show(&next));
            return vec![term];
        }
        let [left, right] = equation(rule).map(|side| self.judge.known.rules.options.spell(&side));
        let mut sides = Doc::plain("  ");
        sides.open(0);
        sides.words(Role::Plain, &left);
        sides.gap(Gap::Always);
        sides.text("= ");
        sides.words(Role::Plain, &right);
        sides.close();
        vec![Doc::plain("next: ").with(Role::Rule, rule.name()), sides]
    }
}
