//! The settings, declared once for the flags, `:set`, `:help`, completion and transcripts.

use crate::runtime::{EnvRepr, ProcRepr, Scope, Semantics};
use crate::show::render::Format;
use crate::show::term::{Context, Detail, Envs, Notation, TermOptions, View};
use crate::support::choice::{Choice, choice};
use crate::support::words::{NAME_CHARS, clipped, did_you_mean, listed};
use crate::support::{Diagnostic, Name, Result, limit};
use crate::syntax::{Family, Language};

/// Larger values of `context` and `width` are taken as these, which no output can reach.
const MOST_CONTEXT: u64 = 500_000;

const WIDEST: u64 = 1 << 30;

choice! {
    pub enum Colour { Auto = "auto", Always = "always", Never = "never" }
}

choice! {
    /// What a setting changes, which is its heading in a listing.
    pub enum Concern { Run = "How a program runs", Trace = "What a trace shows", Output = "How it is written" }
}

choice! {
    /// How the top-level values of a Scheme file are printed.
    pub enum PrintStyle { Write = "write", Racket = "racket" }
}

/// The width without a terminal, and on replay.
pub const WIDTH: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub semantics: Semantics,
    pub options: TermOptions,
    pub format: Format,
    /// `None` follows the terminal.
    pub width: Option<usize>,
    pub colour: Colour,
    pub print: PrintStyle,
    /// `None` until it is set, and then 0 for no limit.
    pub max_steps: Option<u64>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            semantics: Semantics::of(Language::Letrec),
            options: TermOptions::default(),
            format: Format::Text,
            width: None,
            colour: Colour::Auto,
            print: PrintStyle::Write,
            max_steps: None,
        }
    }
}

pub struct Setting {
    pub name: &'static str,
    pub about: &'static str,
    pub concern: Concern,
    /// The words that it takes, and the least number if it takes those too.
    pub words: fn() -> Vec<&'static str>,
    pub least: Option<u64>,
    pub get: fn(&Settings) -> String,
    put: fn(&mut Settings, &str, Option<u64>),
}

macro_rules! one_of {
    ($concern:ident, $name:literal, $choice:ty, $($field:ident).+, $about:literal) => {
        Setting {
            name: $name,
            about: $about,
            concern: Concern::$concern,
            words: <$choice>::names,
            least: None,
            get: |settings| settings.$($field).+.to_string(),
            put: |settings, word, _| settings.$($field).+ = <$choice>::named(word).unwrap_or(settings.$($field).+),
        }
    };
}

/// The one setting that takes names.
const ONLY: &str = "only";

pub static SETTINGS: [Setting; 16] = [
    one_of!(Run, "lang", Language, semantics.language, "The language"),
    one_of!(
        Run,
        "env-repr",
        EnvRepr,
        semantics.env_repr,
        "How environments are represented"
    ),
    one_of!(
        Run,
        "proc-repr",
        ProcRepr,
        semantics.proc_repr,
        "How procedures are represented"
    ),
    one_of!(
        Run,
        "scope",
        Scope,
        semantics.scope,
        "Which environment a procedure's body extends"
    ),
    Setting {
        name: "time-slice",
        about: "The ticks that a thread gets each time that it runs",
        concern: Concern::Run,
        words: Vec::new,
        least: Some(1),
        get: |settings| settings.semantics.time_slice.to_string(),
        put: |settings, _, ticks| {
            settings.semantics.time_slice = ticks.unwrap_or(1).try_into().unwrap_or(u32::MAX);
        },
    },
    Setting {
        name: "max-steps",
        about: "The steps that a run may take, or 0 for no limit",
        concern: Concern::Run,
        words: || vec!["default"],
        least: Some(0),
        get: |settings| {
            settings
                .max_steps
                .map_or("default".into(), |steps| steps.to_string())
        },
        put: |settings, _, steps| settings.max_steps = steps,
    },
    one_of!(Trace, "view", View, options.view, "The shape of a trace"),
    one_of!(
        Trace,
        "detail",
        Detail,
        options.detail,
        "Which steps a trace shows"
    ),
    Setting {
        name: ONLY,
        about: "The procedures whose calls a trace shows",
        concern: Concern::Trace,
        words: || vec!["all"],
        least: None,
        get: |settings| settings.options.only.unwrap_or("all").into(),
        put: |settings, names, _| {
            settings.options.only = (names != "all").then(|| Name::new(names).text());
        },
    },
    one_of!(
        Trace,
        "envs",
        Envs,
        options.envs,
        "How much of an environment is written"
    ),
    Setting {
        name: "context",
        about: "How many pending operations a term shows",
        concern: Concern::Trace,
        words: || vec!["all"],
        least: Some(0),
        get: |settings| {
            if let Context::Nearest(count) = settings.options.context {
                count.to_string()
            } else {
                "all".into()
            }
        },
        put: |settings, _, count| {
            settings.options.context = count.map_or(Context::All, |count| {
                Context::Nearest(count.min(MOST_CONTEXT) as usize)
            });
        },
    },
    one_of!(
        Output,
        "notation",
        Notation,
        options.notation,
        "Whose symbols a trace uses"
    ),
    one_of!(
        Output,
        "format",
        Format,
        format,
        "The format of traces and results"
    ),
    Setting {
        name: "width",
        about: "The columns that lines must fit",
        concern: Concern::Output,
        words: || vec!["auto"],
        least: Some(20),
        get: |settings| {
            settings
                .width
                .map_or("auto".into(), |width| width.to_string())
        },
        put: |settings, _, width| settings.width = width.map(|width| width.min(WIDEST) as usize),
    },
    one_of!(Output, "color", Colour, colour, "Whether to use colour"),
    one_of!(
        Output,
        "print",
        PrintStyle,
        print,
        "How a Scheme file's top-level values are printed"
    ),
];

impl Setting {
    pub fn named(name: &str) -> Result<&'static Setting> {
        SETTINGS
            .iter()
            .find(|setting| setting.name == name)
            .ok_or_else(|| {
                let hint = did_you_mean(name, SETTINGS.iter().map(|setting| setting.name))
                    .unwrap_or("`:set` lists them".into());
                Diagnostic::usage(format!(
                    "there is no setting `{}`",
                    clipped(name, NAME_CHARS)
                ))
                .hint(Some(hint))
            })
    }

    /// Whether its `words` are all that it takes.
    pub fn is_closed(&self) -> bool {
        self.least.is_none() && self.name != ONLY
    }

    /// What it takes, in words.
    pub fn values(&self) -> String {
        if self.name == ONLY {
            return "names with commas between them, or all".into();
        }
        let number = self.least.map(|least| {
            if least == 0 {
                "a number".into()
            } else {
                format!("a number from {least}")
            }
        });
        let words = (self.words)().into_iter().map(str::to_owned);
        listed(&number.into_iter().chain(words).collect::<Vec<_>>(), "or")
    }

    /// Changes this one setting, whatever the others are.
    pub fn set(&self, settings: &mut Settings, value: &str) -> Result<()> {
        let number = value.replace([',', '_'], "").parse().ok();
        let number = number.filter(|&number| self.least.is_some_and(|least| number >= least));
        let is_names = self.name == ONLY
            && !value.contains(char::is_whitespace)
            && !value.split(',').any(str::is_empty);
        if number.is_none() && !is_names && !(self.words)().contains(&value) {
            let error = Diagnostic::usage(format!(
                "`{}` cannot be `{}`",
                self.name,
                clipped(value, NAME_CHARS)
            ));
            return Err(error
                .note(format!("it can be {}", self.values()))
                .hint(did_you_mean(value, (self.words)())));
        }
        (self.put)(settings, value, number);
        Ok(())
    }
}

impl Settings {
    /// These settings with one changed, if they then make sense together.
    pub fn with(mut self, name: &str, value: &str) -> Result<Settings> {
        Setting::named(name)?.set(&mut self, value)?;
        self.checked()
    }

    pub fn checked(self) -> Result<Settings> {
        let Semantics {
            language, scope, ..
        } = self.semantics;
        let reason = match language.family() {
            _ if scope == Scope::Lexical => return Ok(self),
            _ if language.uses_addresses() => {
                "a lexical address is worked out before the run, when no caller is known"
            }
            _ if language.is_typed() => "a type is found before the run, when no caller is known",
            Family::Java => "Java decides what each name means before the run",
            _ => return Ok(self),
        };
        Err(Diagnostic::usage(format!(
            "`scope dynamic` cannot go with `lang {language}`: {reason}"
        )))
    }

    pub fn step_limit(&self) -> u64 {
        match self.max_steps {
            Some(0) => u64::MAX,
            steps => steps.unwrap_or(limit::STEPS),
        }
    }

    /// LaTeX can set the book's ceilings and floors, for which the slides' brackets stand. To
    /// name `only` some procedures is to ask for their calls.
    pub fn options(&self) -> TermOptions {
        let detail = match self.options {
            TermOptions {
                view: View::Translation,
                ..
            } => Detail::Rules,
            TermOptions { only: Some(_), .. } => Detail::Calls,
            TermOptions { detail, .. } => detail,
        };
        match (self.format, self.options.notation) {
            (Format::Latex, Notation::Slides) => TermOptions {
                notation: Notation::Book,
                detail,
                ..self.options
            },
            _ => TermOptions {
                detail,
                ..self.options
            },
        }
    }
}
