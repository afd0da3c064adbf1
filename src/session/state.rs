//! What a session keeps between inputs, and how it runs a program.

use std::rc::Rc;

use super::limits::RunLimits;
use super::log::Log;
use super::pending::UnfinishedInput;
use super::program::{Program, in_file};
use super::recognize::other_language;
use super::run::{Run, Watch};
use super::settings::{Colour, Settings, WIDTH};
use super::stepper::{Stepper, Target};
use super::typing;
use crate::languages::translate::machine::TranslatorMachine;
use crate::languages::{hints, machine_for};
use crate::runtime::Console;
use crate::show::render::{Format, Page, Screen};
use crate::show::term::{Envs, Syntax, TermOptions, View};
use crate::show::view::Inspect;
use crate::show::view::inspect::{self, Graph};
use crate::support::host::{Host, InColour, Terminal};
use crate::support::{Diagnostic, Name, Result, Source};
use crate::syntax::{Family, Goal, Language, clean};
use crate::tutor::Derive;
use crate::tutor::quiz::Round;

/// Completion and hints know this many of the newest names.
const NAMES_SEARCHED: usize = 10_000;

pub struct Traced {
    pub machine: Box<dyn Inspect>,
    /// The program, if what was shown is its typing and not its run.
    pub typed: Option<Rc<Source>>,
}

impl From<Box<dyn Inspect>> for Traced {
    fn from(machine: Box<dyn Inspect>) -> Traced {
        Traced {
            machine,
            typed: None,
        }
    }
}

pub struct Session {
    pub host: Rc<dyn Host>,
    pub settings: Settings,
    /// What the host last said of its screen. A replay puts a plain one in its place.
    pub terminal: Terminal,
    /// Whether a program may read standard input, as it may when it is the only one run.
    pub reads_input: bool,
    /// A machine for each family of languages used so far, with its bindings.
    pub(super) machines: Vec<Box<dyn Inspect>>,
    pub(super) is_tracing: bool,
    pub(super) pending: Option<UnfinishedInput>,
    pub(super) stepper: Option<Stepper>,
    pub(super) derive: Option<Derive>,
    /// It is kept when it is over, so that its last program can still be stepped.
    pub(super) quiz: Option<Round>,
    /// Each is the tokens of an expression.
    pub(super) breakpoints: Vec<Vec<String>>,
    /// The machine as the last trace or stepping found it, from which `:export` runs it again.
    pub(super) last_trace: Option<Traced>,
    /// The last program that was typed or loaded, with its language.
    pub(super) last_program: Option<(Language, Program)>,
    pub(super) log: Log,
    /// The transcripts being replayed, outermost first.
    pub(super) replaying: Vec<String>,
    pub has_quit: bool,
}

impl Session {
    pub fn new(settings: Settings, host: Rc<dyn Host>) -> Session {
        Session {
            host,
            settings,
            terminal: Terminal::default(),
            reads_input: false,
            machines: Vec::new(),
            is_tracing: false,
            pending: None,
            stepper: None,
            derive: None,
            quiz: None,
            breakpoints: Vec::new(),
            last_trace: None,
            last_program: None,
            log: Log::default(),
            replaying: Vec::new(),
            has_quit: false,
        }
    }

    pub fn language(&self) -> Language {
        self.settings.semantics.language
    }

    pub fn page(&self) -> Page {
        const NARROWEST: usize = 20;
        let colour = match (self.settings.colour, self.terminal.colour) {
            (Colour::Never, _) | (_, None) => InColour::default(),
            (Colour::Always, _) => InColour::BOTH,
            (Colour::Auto, Some(colour)) => colour,
        };
        let width = self
            .settings
            .width
            .or(self.terminal.width)
            .unwrap_or(WIDTH)
            .max(NARROWEST);
        Page {
            format: self.settings.format,
            width,
            colour,
            height: self.terminal.height,
        }
    }

    /// The settings, with `envs auto` decided.
    pub(super) fn effective(&self) -> Settings {
        let mut settings = self.settings;
        let is_watched = self.terminal.height.is_some() && settings.format == Format::Text;
        if settings.options.envs == Envs::Auto && is_watched {
            settings.options.envs = Envs::Short;
        }
        settings
    }

    pub fn prompt(&self) -> String {
        match &self.stepper {
            _ if self.pending.is_some() => {
                format!("{:>1$} ", ">>", self.language().to_string().len() + 1)
            }
            Some(stepper) => format!("[step {}] {}> ", stepper.machine.steps(), self.language()),
            None if self.derive.is_some() => "derive> ".into(),
            None if let Some(round) = self.quiz.as_ref().filter(|round| !round.is_over()) => {
                format!("{}> ", round.label())
            }
            None => format!("{}> ", self.language()),
        }
    }

    /// The last term of the derivation being written, for Tab to offer.
    pub fn last_term(&self) -> Option<String> {
        self.derive.as_ref().map(|derive| derive.term().text)
    }

    /// The names that are bound, for completion.
    pub fn names(&mut self) -> Vec<&'static str> {
        let machine = self.shown();
        let mut names: Vec<_> = machine
            .world()
            .names(machine.env(None))
            .take(NAMES_SEARCHED)
            .map(Name::text)
            .collect();
        if let Syntax::Java(program) = machine.syntax() {
            names.extend(program.class_names().into_iter().map(Name::text));
        }
        names
    }

    /// Runs a whole program, as from a file.
    pub fn program(
        &mut self,
        text: &str,
        path: Option<String>,
        watch: Watch,
        screen: &mut Screen,
    ) -> Result<()> {
        let source = clean(&self.without_prompts(text), path, self.language())?;
        self.evaluate(&source, Goal::Program, watch, screen)
            .map_err(Diagnostic::complete)
    }

    pub(super) fn source(&self, text: &str) -> Result<Rc<Source>> {
        clean(text, None, self.language())
    }

    pub(super) fn position(&self, family: Family) -> Option<usize> {
        self.machines
            .iter()
            .position(|machine| machine.world().semantics.language.family() == family)
    }

    /// The machine of the current language, which holds the prompt's bindings.
    pub(super) fn machine(&mut self) -> &mut dyn Inspect {
        let position = self.position(self.language().family()).unwrap_or_else(|| {
            self.machines.push(machine_for(self.settings.semantics));
            self.machines.len() - 1
        });
        &mut *self.machines[position]
    }

    /// The machine that shows a program's translation in the place of its run, if that is the view.
    fn translator(&mut self, goal: Goal) -> Option<Box<dyn Inspect>> {
        let is_shown = self.settings.options.view == View::Translation
            && matches!(goal, Goal::Program | Goal::Input);
        is_shown.then(|| Box::new(TranslatorMachine::new(self.machine().world())) as _)
    }

    /// The state that commands look at: the current step, or else the prompt's.
    pub(super) fn shown(&mut self) -> &dyn Inspect {
        match self.stepper {
            Some(ref stepper) => &*stepper.machine,
            None => self.machine(),
        }
    }

    /// What `:diagram` draws: the current step, or else the prompt's environment.
    pub(super) fn graph(&mut self, options: &TermOptions) -> Graph {
        match &self.stepper {
            Some(stepper) => stepper.graph(options),
            None => inspect::graph(self.machine(), options),
        }
    }

    pub(super) fn limits(&self) -> RunLimits {
        RunLimits::new(
            self.settings.step_limit(),
            &self.host,
            self.terminal.shows_progress,
        )
    }

    /// Starts stepping the last form of `program`, on a copy of the prompt's bindings.
    pub(super) fn start_stepping(&mut self, program: Program, screen: &mut Screen) -> Result<()> {
        let mut machine = self
            .translator(program.goal)
            .unwrap_or_else(|| self.machine().fork());
        machine
            .load(&program.source, program.goal, &*self.host)
            .map_err(|error| self.with_hint(error, &program.source, program.goal))?;
        let start = machine.fork();
        let mut run = Run::new(self.settings, self.limits());
        while !machine
            .start()
            .ok_or_else(|| Diagnostic::usage("there is nothing here to evaluate"))?
            .is_last
        {
            run.form(&mut *machine, screen)?;
        }
        self.remember(program.clone());
        self.stepper = Some(Stepper::new(program, start.fork(), machine));
        self.last_trace = Some(start.into());
        self.derive = None;
        Ok(())
    }

    /// Brings a paused run to the same step under new representations.
    pub(super) fn restart_stepping(&mut self, old: Stepper) -> Result<()> {
        let mut sink = std::io::sink();
        let unseen = &mut Screen::new(&mut sink, None, self.page());
        self.start_stepping(old.program, unseen)?;
        let options = self.effective().options();
        let mut limits = self.limits();
        let Some(stepper) = &mut self.stepper else {
            return Ok(());
        };
        stepper.shown = old.shown;
        stepper
            .go(
                Target::Step(old.machine.steps()),
                options,
                &mut limits,
                unseen,
            )
            .1
    }

    /// Keeps `program` for a bare `:step`, in place of that of a quiz which is over.
    fn remember(&mut self, program: Program) {
        self.quiz.take_if(|round| round.is_over());
        self.last_program = Some((self.language(), program));
    }

    /// Adds a guess at what was meant to the error that `source` gave.
    pub(super) fn with_hint(
        &mut self,
        error: Diagnostic,
        source: &Source,
        goal: Goal,
    ) -> Diagnostic {
        let language = self.language();
        let machine = self.shown();
        let outer: Vec<_> = machine
            .world()
            .names(machine.env(None))
            .take(NAMES_SEARCHED)
            .collect();
        hints::with_hint(
            in_file(error, source),
            source,
            language,
            goal,
            &outer,
            other_language,
        )
    }

    pub(super) fn show_type(&mut self, source: &Rc<Source>, screen: &mut Screen) -> Result<()> {
        let settings = self.settings;
        let outcome = typing::show_type(self.shown(), source, settings, screen);
        if settings.options.view == View::Typing {
            self.last_trace = Some(Traced {
                machine: self.shown().fork(),
                typed: Some(Rc::clone(source)),
            });
        }
        outcome.map_err(|error| self.with_hint(error, source, Goal::Input))
    }

    /// Prints the type of a whole program, as from a file.
    pub fn type_of(&mut self, text: &str, path: Option<String>, screen: &mut Screen) -> Result<()> {
        let source = clean(&self.without_prompts(text), path, self.language())?;
        self.show_type(&source, screen)
            .map_err(Diagnostic::complete)
    }

    /// Runs `source` at the prompt, or while stepping, on a copy of the current step.
    pub(super) fn evaluate(
        &mut self,
        source: &Rc<Source>,
        goal: Goal,
        watch: Watch,
        screen: &mut Screen,
    ) -> Result<()> {
        /// A run that fails this soon may be text that was not meant as a program.
        const FIRST_STEPS: u64 = 3;
        let is_watched = watch != Watch::Nothing;
        if is_watched && self.settings.options.view == View::Typing {
            return self.show_type(source, screen);
        }
        let mut run = Run::new(self.effective(), self.limits());
        let host = Rc::clone(&self.host);
        let reads_input = self.reads_input;
        let translator = if is_watched {
            self.translator(goal)
        } else {
            None
        };
        let paused = self
            .stepper
            .as_ref()
            .filter(|stepper| stepper.machine.program().is_none());
        let mut copy = translator.or_else(|| paused.map(|stepper| stepper.machine.fork()));
        let (machine, goal) = match &mut copy {
            Some(copy) => (&mut **copy, Goal::Aside),
            None => (self.machine(), goal),
        };
        if let Err(error) = machine.load(source, goal, &*host) {
            return Err(self.with_hint(error, source, goal));
        }
        if reads_input {
            machine.world_mut().scheme.console = Console::Open;
        }
        let start = is_watched.then(|| machine.fork().into());
        let outcome = run.forms(machine, watch, screen);
        machine.tidy();
        if start.is_some() {
            self.last_trace = start;
        }
        if matches!(goal, Goal::Program | Goal::Input) {
            self.remember(Program {
                source: Rc::clone(source),
                goal,
            });
        }
        match outcome {
            Err(error) if run.steps <= FIRST_STEPS => Err(self.with_hint(error, source, goal)),
            outcome => outcome,
        }
    }
}
