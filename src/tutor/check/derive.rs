//! A derivation that is written at the prompt, one term at a time.

use super::judge::{self, ChainTerm, Judge, Judged};
use super::names::key;
use super::step::{CheckedStep, Note};
use crate::machine::State;
use crate::show::term::{Scene, Syntax, TermOptions};
use crate::show::view::explain::rules::equation;
use crate::show::view::{Doc, Gap, OutputRecord, Role};
use crate::support::limit::{FILE_RULES, roomy};
use crate::support::{Diagnostic, Name, Result};
use crate::syntax::tree::Code;
use crate::tutor::documents::Document;
use crate::tutor::read::{WrittenTerm, read};

/// Reading an input may lengthen it, so each is given room for twice its bytes and this many more.
const SPARE_BYTES: u32 = 16;

pub struct Derive {
    judge: Judge,
    /// The terms that have been taken, from the first.
    points: Vec<ChainTerm>,
    /// Where the next input stands in the text so far, so that a definition comes before its uses.
    offset: u32,
    has_hinted: bool,
    program: String,
}

impl Derive {
    /// Starts from `program`, with the prompt's bindings in `scene`.
    pub fn new(scene: Scene, program: &str) -> Result<Derive> {
        judge::covers(scene.world.semantics.language)?;
        let code = if let Syntax::Code(code) = scene.syntax {
            code.clone()
        } else {
            Code::default()
        };
        let state = State {
            world: scene.world.clone(),
            ..State::new(scene.world.semantics)
        };
        let mut judge = Judge::new(code, state, *scene.options);
        judge
            .context
            .names
            .guess(Name::new("ρ"), scene.world.initial);
        let points = vec![judge.program(program)?];
        Ok(Derive {
            judge,
            points,
            offset: 0,
            has_hinted: false,
            program: program.into(),
        })
    }

    /// Starts again from the environment that `input` calls `ρ`, if it has one and no step is taken.
    pub fn restart(&mut self, input: &str) -> Result<bool> {
        let page = roomy(|| read(input, self.judge.semantics().language, 0))?;
        if self.steps() > 0 || !page.terms.is_empty() {
            return Ok(false);
        }
        let rho = Name::new("ρ");
        let Some(definition) = page
            .definitions
            .iter()
            .find(|definition| key(definition.name) == rho)
        else {
            return Ok(false);
        };
        let env = self.judge.adopt_initial(&definition.env).ok_or_else(|| {
            Diagnostic::program("that cannot be read as an environment")
                .hint(Some("write it as in `Let ρ = [x=33,y=22]`"))
        })?;
        self.judge.context.names.guess(rho, env);
        self.points = vec![self.judge.program(&self.program)?];
        Ok(true)
    }

    fn last(&self) -> &ChainTerm {
        self.points.last().unwrap_or(&ChainTerm::Stuck)
    }

    pub fn steps(&self) -> usize {
        self.points.len() - 1
    }

    /// The last term, in full.
    pub fn term(&self) -> Doc {
        self.judge.show(self.last())
    }

    pub fn set_options(&mut self, options: TermOptions) {
        self.judge.context.rules.options = options;
    }

    pub fn is_finished(&mut self) -> bool {
        let last = self.last().clone();
        self.judge.is_finished(&last)
    }

    pub fn back(&mut self, steps: usize) {
        self.points
            .truncate(self.points.len().saturating_sub(steps).max(1));
        self.has_hinted = false;
    }

    /// Judges the terms of `input` up to the first that is not right, and says whether all are.
    pub fn take(&mut self, input: &str) -> Result<(Vec<OutputRecord>, bool)> {
        self.judge.allowance = FILE_RULES;
        roomy(|| self.take_terms(input))
    }

    fn take_terms(&mut self, input: &str) -> Result<(Vec<OutputRecord>, bool)> {
        let language = self.judge.semantics().language;
        let mut found = read(input, language, self.offset)?;
        let is_definition = !found.definitions.is_empty() && found.terms.is_empty();
        if !is_definition {
            // Whatever else is typed stands where a term should, as it would after a chain's `=`.
            let term = input.trim_start().trim_start_matches('=');
            found = read(&format!("= {term}"), language, self.offset)?;
        }
        self.offset = self
            .offset
            .saturating_add(2 * input.len() as u32 + SPARE_BYTES);
        self.judge
            .definitions
            .add(std::mem::take(&mut found.definitions));
        if found.terms.is_empty() && !is_definition {
            let step = CheckedStep::new(0, judge::garbled(input));
            return Ok((vec![self.record(&step)], false));
        }
        let mut records = Vec::new();
        for written in &found.terms {
            let Judged {
                judgement,
                notes,
                point,
            } = self.judge_next(written);
            let step = CheckedStep {
                line: self.points.len(),
                judgement,
                notes,
                follows: None,
            };
            records.push(self.record(&step));
            match point {
                Some(point) if step.judgement.is_right() => self.points.push(point),
                _ => return Ok((records, false)),
            }
            self.has_hinted = false;
        }
        Ok((records, true))
    }

    /// Judges `written` as the step after the last term.
    fn judge_next(&mut self, written: &WrittenTerm) -> Judged {
        let last = self.last().clone();
        let mut judged = match &written.term {
            Ok(term) => self.judge.step(&last, term),
            Err(text) => Judged::of(judge::garbled(text)),
        };
        if written.stray_brackets > 0 && !judged.notes.contains(&Note::Bracket) {
            judged.notes.push(Note::Bracket);
        }
        judged
    }

    fn record(&self, step: &CheckedStep) -> OutputRecord {
        step.record(
            None,
            &Document::default(),
            &self.judge.context.rules.options,
        )
    }

    /// The first hint names the next rule, and the second gives the term that it makes.
    pub fn hint(&mut self) -> Vec<Doc> {
        let last = self.last().clone();
        let Some((rule, next)) = self.judge.next(&last) else {
            return vec![Doc::prose(
                Role::Plain,
                "no rule applies: the term is stuck, so write `error`",
            )];
        };
        if self.has_hinted {
            let mut term = Doc::plain("= ");
            term.append(&self.judge.show(&next));
            return vec![term];
        }
        self.has_hinted = true;
        let [left, right] =
            equation(rule).map(|side| self.judge.context.rules.options.spell(&side));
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
