//! Learns the language of a solution, and writes the programs of its audit.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use super::basics::Basics;
use super::intentions::Intentions;
use super::model::{LanguageModel, Signature, Sort};
use super::oracle::Oracle;
use super::phrase::{Phrase, PhraseKind};
use super::probe::Prober;
use super::spacing::Spacing;
use super::standard::SolutionStandard;
use super::templates::Templates;
use super::tokens::Tokens;
use super::writer::ProgramWriter;
use crate::languages::scheme::literals;
use crate::languages::scheme::sllgen::TableParser;
use crate::support::{Diagnostic, Result, Source};
use crate::tutor::audit::finding::Finding;
use crate::tutor::audit::interpreter::Interpreter;
use crate::tutor::audit::report::AuditReport;
use crate::tutor::audit::search::search;
use crate::tutor::audit::standard::{Case, Standard};
use crate::tutor::random::RandomChoices;

/// At most this many tests are taken from the solution, and none of more bytes than this.
const MOST_SEEDS: usize = 200;
const LONGEST_SEED: usize = 1_000;

/// A test's constant is varied only if it is below this. A larger one may be a time or a size.
const LARGEST_VARIED: i32 = 999;

/// How many programs are written about single forms, as sequences of changes, and freely.
const ABOUT_FORMS: usize = 1_000;
const SEQUENCES: usize = 1_100;
const FREE: usize = 300;

/// The programs about a form, and the free ones, go round this many sizes.
const SIZES_ABOUT_FORMS: usize = 5;
const FREE_SIZES: usize = 9;

/// A sort gets sequences in proportion to the forms that take it, counting at most this many.
const MOST_FORMS_OF_SORT: usize = 8;

/// Each program that is wanted may take this many attempts. So that a form which never runs is soon
/// given up, only this many more are wanted than have been found.
const ATTEMPTS_PER_PROGRAM: usize = 3;
const PROGRAMS_AHEAD: usize = 40;

/// The forms are tried on each other's values this many times. A form may need a value that only a
/// later one makes, as `pop` needs a stack after `push`.
const ROUNDS: usize = 3;

/// What has been learnt from a solution, which serves for any number of submissions.
pub struct SolutionAudit {
    model: LanguageModel,
    productions: Vec<&'static str>,
    cases: Vec<Case<Phrase>>,
    compares_printing: bool,
}

impl SolutionAudit {
    /// The strings of `sources` that parse are taken to be the solution's own tests.
    pub fn new(
        solution: Interpreter,
        sources: &[Rc<Source>],
        compares_printing: bool,
    ) -> Result<SolutionAudit> {
        let parser = solution
            .parsers()
            .into_iter()
            .rev()
            .max_by_key(|parser| parser.grammar.productions.len());
        let parser = parser.ok_or_else(|| {
            Diagnostic::usage("it has no SLLGEN grammar").hint(Some(
                "the audit learns the language from `sllgen:make-string-parser`",
            ))
        })?;
        let productions: Vec<_> = parser
            .grammar
            .productions
            .iter()
            .map(|production| production.name.text())
            .collect();
        let oracle = Oracle::new(solution);
        let (basics, templates, seeds) = read_grammar(&parser, sources, &oracle);
        let model = learn(
            basics,
            &templates,
            &Intentions {
                productions: &productions,
                seeds: &seeds,
            },
            &oracle,
        );
        let mut audit = SolutionAudit {
            model,
            productions,
            cases: Vec::new(),
            compares_printing,
        };
        audit.cases = audit.write_cases(&seeds, &oracle);
        if audit.cases.is_empty() {
            let error = Diagnostic::usage("no program of its grammar gives a number or a boolean");
            return Err(error.hint(Some("if its programs only print, add `--printed`")));
        }
        Ok(audit)
    }

    fn standard<'a>(&'a self, oracle: &'a Oracle) -> SolutionStandard<'a> {
        let SolutionAudit {
            model,
            productions,
            cases,
            compares_printing,
        } = self;
        SolutionStandard {
            model,
            oracle,
            productions,
            cases,
            compares_printing: *compares_printing,
        }
    }

    /// The solution is needed again, for the answers to smaller programs.
    pub fn of(&self, interpreter: &Interpreter, solution: Interpreter) -> Finding {
        search(&self.standard(&Oracle::new(solution)), interpreter)
    }

    pub fn report(&self) -> AuditReport {
        let mut forms: Vec<(&str, usize)> = Vec::new();
        // The first production is that of a whole program.
        for &form in self.productions.iter().skip(1) {
            if forms.iter().any(|(known, _)| *known == form) {
                continue;
            }
            let has_form = |case: &&Case<Phrase>| case.uses.iter().any(|used| used.form == form);
            forms.push((form, self.cases.iter().filter(has_form).count()));
        }
        AuditReport {
            language: None,
            forms,
        }
    }

    fn write_cases(&self, seeds: &[Phrase], oracle: &Oracle) -> Vec<Case<Phrase>> {
        let model = &self.model;
        let mut writer = ProgramWriter::new(model);
        let mut cases = CaseList {
            standard: self.standard(oracle),
            cases: Vec::new(),
            seen: HashSet::new(),
        };
        for seed in seeds {
            let seed = cases.standard.without_initial_names(seed);
            cases.add_program(varied(&seed, &mut writer));
            cases.add_program(seed);
        }
        for number in [0, 1, -1, 12] {
            cases.add(&model.basics.number(number));
        }

        let operations: BTreeSet<_> = model.signatures.iter().map(Signature::operation).collect();
        for &operation in &operations {
            cases.add_until(ABOUT_FORMS / operations.len(), |turn| {
                writer.start();
                let signature = writer.signature(|signature| signature.operation() == operation);
                Vec::from_iter(
                    signature.map(|signature| writer.around(signature, turn % SIZES_ABOUT_FORMS)),
                )
            });
        }

        let sorts: Vec<_> = model
            .made_sorts()
            .filter(|&sort| !model.is_procedure(sort))
            .collect();
        let share = |&sort: &Sort| {
            let takers = model
                .signatures
                .iter()
                .filter(|signature| signature.takes(sort));
            takers.count().min(MOST_FORMS_OF_SORT)
        };
        let all_shares: usize = sorts.iter().map(share).sum();
        for sort in sorts.iter().filter(|sort| share(sort) > 0) {
            cases.add_until(SEQUENCES * share(sort) / all_shares, |_| {
                writer.sequence(*sort, oracle)
            });
        }

        cases.add_until(FREE, |turn| {
            writer.start();
            vec![writer.expression(Sort::Number, 2 + turn % FREE_SIZES)]
        });
        let mut cases = cases.cases;
        cases.sort_by_key(|case| case.text.len());
        cases
    }
}

/// The cases of an audit, while they are being written.
struct CaseList<'a> {
    standard: SolutionStandard<'a>,
    cases: Vec<Case<Phrase>>,
    seen: HashSet<Phrase>,
}

impl CaseList<'_> {
    /// Adds `program` if it is new, and fair to hold a student to.
    fn add_program(&mut self, program: Phrase) {
        if self.seen.insert(program.clone())
            && let Some(case) = self.standard.case(program)
        {
            self.cases.push(case);
        }
    }

    fn add(&mut self, exp: &Phrase) {
        self.add_program(self.standard.model.basics.program(exp));
    }

    /// Adds the expressions that `attempt` writes, until there are `wanted` more or too many
    /// attempts have given none.
    fn add_until(&mut self, wanted: usize, mut attempt: impl FnMut(usize) -> Vec<Phrase>) {
        let before = self.cases.len();
        for turn in 0.. {
            let found = self.cases.len() - before;
            if found >= wanted || turn >= ATTEMPTS_PER_PROGRAM * wanted.min(found + PROGRAMS_AHEAD)
            {
                break;
            }
            for exp in attempt(turn) {
                self.add(&exp);
            }
        }
    }
}

/// `seed` with one added to one of its constants.
fn varied(seed: &Phrase, writer: &mut ProgramWriter) -> Phrase {
    let mut literals = seed.all();
    literals.retain(|part| matches!(part.kind, PhraseKind::Literal(..)));
    if let Some(old) = writer.pick(&literals)
        && let PhraseKind::Literal(class, text) = old.kind
        && let Ok(number @ 0..=LARGEST_VARIED) = text.parse::<i32>()
    {
        return seed.replaced(old, &writer.model.basics.tokens.number(class, number + 1));
    }
    seed.clone()
}

/// The basic forms, the templates of the others, and the solution's tests.
fn read_grammar(
    parser: &TableParser,
    sources: &[Rc<Source>],
    oracle: &Oracle,
) -> (Basics, Vec<Phrase>, Vec<Phrase>) {
    let mut tokens = Tokens::new(&parser.scanner);
    let mut spacing = Spacing::default();
    let mut seeds = Vec::new();
    let grammar = Templates::new(parser, &tokens);
    for text in sources.iter().flat_map(|source| literals(source).strings) {
        if seeds.len() < MOST_SEEDS
            && text.len() <= LONGEST_SEED
            && let Some(seed) = grammar.parse(&text).filter(|seed| !seeds.contains(seed))
        {
            spacing.learn(&seed, &text, &parser.scanner);
            seeds.push(seed);
        }
    }
    let mut templates = grammar.expressions();
    let program = grammar.program();
    for part in seeds.iter().flat_map(Phrase::all) {
        if let PhraseKind::Literal(class, text) = part.kind {
            tokens.add(class, text);
        }
    }
    let basics = Basics::new(
        tokens,
        spacing,
        program.unwrap_or(PhraseKind::Round.alone()),
        &templates,
        oracle,
    );
    templates.retain(|template| !basics.is_basic(template));
    (basics, templates, seeds)
}

/// Tries every form on the solution, and builds the model of its language.
fn learn(
    basics: Basics,
    templates: &[Phrase],
    intentions: &Intentions,
    oracle: &Oracle,
) -> LanguageModel {
    let mut prober = Prober {
        model: LanguageModel::new(basics),
        oracle,
    };
    let mut sampled = BTreeSet::new();
    for template in templates {
        prober.try_numbers(template, intentions);
    }
    prober.find_scopes(intentions);
    for _ in 0..ROUNDS {
        let known = prober.model.signatures.len();
        for template in templates {
            prober.try_sorts(template, intentions, &|_| false);
        }
        prober.find_mutators(&mut sampled);
        if prober.model.signatures.len() == known {
            break;
        }
    }
    // The guess at what each form is meant for may have left a form or a sort with no use.
    let is_observed = |sort| {
        let observes =
            |signature: &Signature| signature.takes(sort) && signature.result != Some(sort);
        prober.model.signatures.iter().any(observes)
    };
    let unobserved: Vec<_> = prober
        .model
        .made_sorts()
        .filter(|&sort| !is_observed(sort))
        .collect();
    for template in templates {
        let is_unused = prober
            .model
            .signatures_of(template.operation())
            .next()
            .is_none();
        prober.try_sorts(template, intentions, &|sort| {
            is_unused || unobserved.contains(&sort)
        });
    }
    prober.find_mutators(&mut sampled);
    prober.find_scopes(intentions);
    prober.find_counts();
    prober.find_effects(intentions.seeds);
    for template in templates
        .iter()
        .filter(|template| !prober.knows(template))
        .collect::<Vec<_>>()
    {
        prober.try_inside_others(template);
    }
    prober.model
}
