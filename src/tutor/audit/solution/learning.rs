//! Learns the language of a solution, and writes the programs of its audit.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use super::basics::Basics;
use super::kinship::Kinship;
use super::model::{Filler, LanguageModel, Signature, Sort};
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

/// The most tests that are taken from the solution, and the longest.
const SEEDS: usize = 200;
const SEED_BYTES: usize = 1_000;
/// How many programs are written about single forms, as sequences, and freely.
const ABOUT_FORMS: usize = 1_000;
const SEQUENCES: usize = 1_100;
const FREE: usize = 300;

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
        let parser =
            solution.parsers().into_iter().rev().max_by_key(|it| it.grammar.productions.len());
        let parser = parser.ok_or_else(|| {
            Diagnostic::usage("it has no SLLGEN grammar")
                .hint(Some("the audit learns the language from `sllgen:make-string-parser`"))
        })?;
        let productions: Vec<_> =
            parser.grammar.productions.iter().map(|it| it.name.text()).collect();
        let oracle = Oracle::new(solution);
        let (basics, templates, seeds) = read_grammar(&parser, sources, &oracle);
        let model = learn(
            basics,
            &templates,
            &Kinship { productions: &productions, seeds: &seeds },
            &oracle,
        );
        let mut audit = SolutionAudit { model, productions, cases: Vec::new(), compares_printing };
        audit.cases = audit.write_cases(&seeds, &oracle);
        if audit.cases.is_empty() {
            let error = Diagnostic::usage("no program of its grammar gives a number or a boolean");
            return Err(error.hint(Some("if its programs only print, add `--printed`")));
        }
        Ok(audit)
    }

    fn standard<'a>(&'a self, oracle: &'a Oracle) -> SolutionStandard<'a> {
        let SolutionAudit { model, productions, cases, compares_printing } = self;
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
        let mut forms = Vec::<(&str, usize)>::new();
        for &form in self.productions.iter().skip(1) {
            let programs =
                self.cases.iter().filter(|case| case.uses.iter().any(|it| it.form == form));
            forms.extend(
                forms.iter().all(|known| known.0 != form).then_some((form, programs.count())),
            );
        }
        AuditReport { language: None, forms }
    }

    fn write_cases(&self, seeds: &[Phrase], oracle: &Oracle) -> Vec<Case<Phrase>> {
        let (model, standard) = (&self.model, self.standard(oracle));
        let (writer, mut cases, mut seen) =
            (&mut ProgramWriter::new(model), Vec::new(), HashSet::new());
        let mut add = |program: Phrase| {
            let case = seen.insert(program.clone()).then(|| standard.case(program)).flatten();
            let count = usize::from(case.is_some());
            cases.extend(case);
            count
        };
        for seed in seeds.iter().map(|seed| standard.without_initial_names(seed)) {
            add(varied(&seed, writer));
            add(seed);
        }
        for number in [0, 1, -1, 12] {
            add(model.basics.program(&model.basics.number(number)));
        }
        let operations: BTreeSet<_> = model.signatures.iter().map(Signature::operation).collect();
        for &operation in &operations {
            until(ABOUT_FORMS / operations.len(), |turn| {
                writer.start();
                let Some(signature) = writer.signature(|it| it.operation() == operation) else {
                    return 0;
                };
                add(model.basics.program(&writer.around(signature, turn % 5)))
            });
        }
        let is_data = |&sort: &Sort| {
            let is_taken = model.signatures.iter().any(|it| !it.slots_for(sort).is_empty());
            is_taken
                && Filler::Operand(sort)
                    .origin()
                    .is_some_and(|it| model.origins[it].procedure.is_none())
        };
        let sorts: Vec<_> = model.made_sorts().filter(is_data).collect();
        let forms = |sort| {
            model.signatures.iter().filter(|it| !it.slots_for(sort).is_empty()).count().min(8)
        };
        for &sort in &sorts {
            until(
                SEQUENCES * forms(sort) / sorts.iter().map(|&it| forms(it)).sum::<usize>(),
                |_| {
                    writer
                        .sequence(sort, oracle)
                        .iter()
                        .map(|exp| add(model.basics.program(exp)))
                        .sum()
                },
            );
        }
        until(FREE, |turn| {
            writer.start();
            add(model.basics.program(&writer.expression(Sort::Number, 2 + turn % 9)))
        });
        cases.sort_by_key(|case| case.text.len());
        cases
    }
}

/// Makes attempts until they have given `wanted` programs, or too many have given none.
fn until(wanted: usize, mut attempt: impl FnMut(usize) -> usize) {
    let (mut found, mut turn) = (0, 0);
    while found < wanted && turn < 3 * wanted.min(found + 40) {
        (found, turn) = (found + attempt(turn), turn + 1);
    }
}

/// `seed` with another constant in the place of one of its own.
fn varied(seed: &Phrase, writer: &mut ProgramWriter) -> Phrase {
    let literals: Vec<_> =
        seed.all().into_iter().filter(|it| matches!(it.kind, PhraseKind::Literal(..))).collect();
    match writer.pick(&literals) {
        Some(old @ &Phrase { kind: PhraseKind::Literal(class, text), .. })
            if let Ok(number @ 0..1_000) = text.parse::<i32>() =>
        {
            seed.replaced(old, &writer.model.basics.tokens.number(class, number + 1))
        }
        _ => seed.clone(),
    }
}

/// The basic forms, the templates of the others, and the solution's tests.
fn read_grammar(
    parser: &TableParser,
    sources: &[Rc<Source>],
    oracle: &Oracle,
) -> (Basics, Vec<Phrase>, Vec<Phrase>) {
    let (mut tokens, mut spacing, mut seeds) =
        (Tokens::new(&parser.scanner), Spacing::default(), Vec::new());
    let grammar = Templates::new(parser, &tokens);
    for text in sources.iter().flat_map(|source| literals(source).strings) {
        if seeds.len() < SEEDS
            && text.len() <= SEED_BYTES
            && let Some(seed) = grammar.parse(&text).filter(|seed| !seeds.contains(seed))
        {
            spacing.learn(&seed, &text, &parser.scanner);
            seeds.push(seed);
        }
    }
    let (mut templates, program) = (grammar.expressions(), grammar.program());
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

fn learn(
    basics: Basics,
    templates: &[Phrase],
    kinship: &Kinship,
    oracle: &Oracle,
) -> LanguageModel {
    let (mut prober, mut extended) =
        (Prober { model: LanguageModel::new(basics), oracle }, BTreeSet::new());
    templates.iter().for_each(|template| prober.try_numbers(template, kinship));
    prober.find_scopes(kinship);
    // A form may need a value that only a later one makes, as `pop` needs a stack after `push`.
    for _ in 0..3 {
        let known = prober.model.signatures.len();
        templates.iter().for_each(|template| prober.try_sorts(template, kinship, &|_| false));
        prober.find_mutators(&mut extended);
        if prober.model.signatures.len() == known {
            break;
        }
    }
    // The guess at what each form is meant for may have left a form or a sort with no use.
    let is_observed = |sort| {
        prober
            .model
            .signatures
            .iter()
            .any(|it| !it.slots_for(sort).is_empty() && it.result != Some(sort))
    };
    let unobserved: Vec<_> = prober.model.made_sorts().filter(|&sort| !is_observed(sort)).collect();
    for template in templates {
        let is_unused =
            prober.model.signatures.iter().all(|it| it.operation() != template.operation());
        prober.try_sorts(template, kinship, &|sort| is_unused || unobserved.contains(&sort));
    }
    prober.find_mutators(&mut extended);
    prober.find_scopes(kinship);
    prober.find_counts();
    prober.find_effects(kinship.seeds);
    for template in templates.iter().filter(|it| !prober.knows(it)).collect::<Vec<_>>() {
        prober.try_inside_others(template);
    }
    prober.model
}
