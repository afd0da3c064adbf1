//! `:help`, `:lang` and `:set`.

use super::concepts::{CONCEPTS, Concept};
use super::grammars;
use super::table::{COMMANDS, Command, CommandGroup, Id, misused};
use crate::languages::{all_rules, scheme};
use crate::machine::Rule;
use crate::session::Session;
use crate::session::settings::{SETTINGS, Setting, Settings};
use crate::show::render::Screen;
use crate::show::term::TermOptions;
use crate::show::view::explain::rules;
use crate::show::view::{Doc, Gap, Role, table};
use crate::support::choice::Choice;
use crate::support::words::{NAME_CHARS, clipped, listed};
use crate::support::{Diagnostic, Result};
use crate::syntax::{Chapter, Language};

/// Everything that `:help` knows.
pub fn topics() -> Vec<&'static str> {
    let commands = COMMANDS.iter().map(|command| &command.name[1..]);
    let settings = SETTINGS.iter().map(|setting| setting.name);
    commands
        .chain(settings)
        .chain(Language::names())
        .chain(all_rules().map(Rule::name))
        .chain(["rules", "commands", "ideas"])
        .chain(
            CONCEPTS
                .iter()
                .flat_map(|concept| concept.names.iter().copied()),
        )
        .chain(NOTATION)
        .chain(grammars::COURSE_FORMS.map(|(name, _)| name))
        .collect()
}

fn command_row(command: &Command) -> Vec<Doc> {
    vec![
        Doc::of(Role::Heading, command.name)
            .with(Role::Plain, format!(" {}", command.usage).trim_end()),
        Doc::prose(Role::Plain, command.about),
    ]
}

/// One table, with a heading wherever that of a row is not that of the row before.
pub fn grouped(rows: Vec<(&str, Vec<Doc>)>, screen: &mut Screen) {
    let (headings, rows): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
    let mut last = "";
    for (heading, line) in headings.into_iter().zip(table(&rows)) {
        if std::mem::replace(&mut last, heading) != heading {
            screen.doc(&Doc::of(Role::Rule, heading));
        }
        screen.doc(&line);
    }
}

/// What a terminal shows for a bare `:help`. It fits 24 rows, and leads to the rest.
fn overview(session: &Session, screen: &mut Screen) {
    let grammar = format!(":help {}", session.language());
    let first = [
        [
            ":trace EXPR",
            "Show how it, or a FILE, evaluates, one rule to a line",
        ],
        [":env", "The bindings; `:diagram` draws them"],
        [
            ":examples [NAME]",
            "Replay a short lesson; `:examples tour` is the first",
        ],
        [":replay FILE", "Replay a session that `:save FILE` kept"],
    ];
    let then = [
        [":let NAME = EXPR", "Keep a binding for later inputs"],
        [":step EXPR", "A trace a step at a time, in both directions"],
        [
            ":derive EXPR",
            "Write the steps yourself; `:check FILE` marks homework",
        ],
        [":quiz", "Practise on questions like an exam's"],
        [
            ":lang [NAME]",
            "List the languages by chapter, or change to one",
        ],
        [":load FILE", "Run a program from a file"],
        [":quit", "Leave (or Ctrl-D); Ctrl-C stops a run"],
    ];
    let further = [
        [":help commands", "Every command; `:help NAME` for one"],
        [":help step", "Moving through a run"],
        [&grammar, "The grammar of this language"],
        [
            ":help value-of",
            "How to read a trace; `:help rules` for the rules",
        ],
        [
            ":help ideas",
            "Closures, scope, the store and more, each with a demo",
        ],
        [":set", "The settings"],
    ];
    let mut rows = Vec::new();
    for (heading, entries) in [
        (CommandGroup::First.name(), &first[..]),
        ("Then", &then),
        ("More help", &further),
    ] {
        for [typed, about] in entries {
            let cells = vec![
                Doc::of(Role::Heading, typed),
                Doc::prose(Role::Plain, about),
            ];
            rows.push((heading, cells));
        }
    }
    grouped(rows, screen);
}

fn all_commands(session: &Session, screen: &mut Screen) {
    let rows = COMMANDS
        .iter()
        .map(|command| (command.group.name(), command_row(command)))
        .collect();
    grouped(rows, screen);
    screen.say("Where a command takes a program as EXPR, the name of a file will do.");
    screen.say(&format!(
        "Try `:help {}` for its grammar, or `:help rules`.",
        session.language()
    ));
}

fn stepping() -> Vec<Doc> {
    let commands = COMMANDS
        .iter()
        .filter(|command| command.group == CommandGroup::Stepping);
    let mut lines = table(&commands.map(command_row).collect::<Vec<_>>());
    lines.push(Doc::prose(
        Role::Plain,
        "While a run is paused, `:env`, `:lookup`, `:store` and `:diagram` show the step at hand, \
         and an expression is evaluated there without disturbing the run.",
    ));
    lines
}

/// The words of a trace, which are neither rules nor commands.
const NOTATION: [&str; 8] = [
    "value-of",
    "apply-env",
    "extend-env",
    "extend-env-rec",
    "procedure",
    "rho",
    "ρ",
    "expval",
];

fn notation(options: &TermOptions) -> Vec<Doc> {
    let rows = [
        [
            "(value-of <<e>> ρ)",
            "The value of the source e in the environment ρ",
        ],
        [
            "ρ",
            "The initial environment, which is defined above a trace",
        ],
        [
            "[x=[7]]ρ",
            "extend-env: ρ with x bound to 7. apply-env looks from the left.",
        ],
        [
            "[7], (bool-val #t)",
            "Expressed values; expval->bool and the like unwrap them",
        ],
        [
            "(procedure z <<e>> ρ)",
            "A parameter, a body, and the environment that was saved",
        ],
        [
            "(extend-env-rec f x <<...>> ρ)",
            "ρ with a procedure f that can see itself",
        ],
    ];
    let row = |[term, meaning]: [&str; 2]| {
        vec![
            Doc::of(Role::Heading, &options.spell(term)),
            Doc::prose(Role::Plain, &options.spell(meaning)),
        ]
    };
    let mut lines = table(&rows.map(row));
    lines.push(Doc::prose(
        Role::Plain,
        "Each line of a trace equals the one above, by the rule beside it. `:help let-exp` gives \
         that rule's equation, and `:help rules` names them all.",
    ));
    lines
}

pub fn help(session: &mut Session, topic: &str, screen: &mut Screen) -> Result<()> {
    screen.hold();
    match topic {
        "" if screen.is_watched() => {
            screen.unseen(|screen| all_commands(session, screen));
            screen.aside(|screen| overview(session, screen));
        }
        "" | "commands" => all_commands(session, screen),
        "step" | ":step" => screen.docs(&stepping()),
        _ if NOTATION.contains(&topic) => screen.docs(&notation(&session.settings.options)),
        _ => screen.docs(&about(session, topic)?),
    }
    Ok(())
}

fn explanation(concept: &Concept, session: &Session) -> Vec<Doc> {
    let mut paragraph = Doc::default();
    paragraph.advice(
        Role::Plain,
        &session.settings.options.spell(concept.explanation),
    );
    let needless = format!(":lang {}", session.language());
    let inputs = concept.inputs.iter().filter(|&&input| input != needless);
    let mut lines = vec![paragraph, Doc::of(Role::Faint, "Try:")];
    lines.extend(inputs.map(|input| Doc::of(Role::Heading, &format!("  {input}"))));
    lines
}

/// The topics that `word` is a misspelling or a part of, the nearest first.
fn near_topics(word: &str) -> Vec<String> {
    /// Shorter words than these are inside too many others to mean anything.
    const SHORTEST_PART: usize = 3;
    const SHORTEST_TOPIC: usize = 4;
    /// A misspelling may have one wrong letter in this many.
    const LETTERS_PER_SLIP: usize = 3;
    const MOST_OFFERED: usize = 4;
    let word = word
        .trim_start_matches(':')
        .to_lowercase()
        .replace(' ', "-");
    let likeness = |topic: &str| {
        // `refs` is a part of `explicit-refs`, and `trace-mode` has the topic `trace`.
        let is_part = word.len() >= SHORTEST_PART && topic.contains(&word);
        let has_topic = topic.len() >= SHORTEST_TOPIC && word.split('-').any(|part| part == topic);
        let distance = strsim::osa_distance(&word, topic);
        let is_misspelt = distance <= word.len().min(topic.len()) / LETTERS_PER_SLIP;
        (is_part || has_topic || is_misspelt).then_some(distance)
    };
    let mut near: Vec<_> = topics()
        .into_iter()
        .filter_map(|topic| Some((likeness(topic)?, topic)))
        .collect();
    near.sort_unstable();
    near.dedup();
    near.iter()
        .take(MOST_OFFERED)
        .map(|(_, topic)| format!("`{topic}`"))
        .collect()
}

fn about(session: &Session, topic: &str) -> Result<Vec<Doc>> {
    // One word may be several things: `let` is a language and a command.
    let mut lines = Language::named(topic)
        .map(grammars::grammar)
        .unwrap_or_default();
    if let Some(concept) = Concept::named(topic) {
        lines.extend(explanation(concept, session));
        if Setting::named(topic).is_ok() || topic == "store" {
            lines.push(Doc::default());
        }
    }
    if topic == "ideas" {
        let names: Vec<_> = CONCEPTS.iter().map(|concept| concept.names[0]).collect();
        let sentence = format!(
            "`:help NAME` explains each of these: {}.",
            listed(&names, "and")
        );
        lines.push(Doc::prose(Role::Plain, &sentence));
    }
    for rule in all_rules().filter(|rule| rule.name() == topic) {
        let [from, to] = rules::equation(rule).map(|side| session.settings.options.spell(&side));
        let mut equation = Doc::plain("  ");
        equation.open(0);
        equation.words(Role::Plain, &from);
        equation.gap(Gap::Always);
        equation.text("= ");
        equation.words(Role::Plain, &to);
        equation.close();
        lines.extend([Doc::of(Role::Rule, topic), equation]);
    }
    let commands = COMMANDS
        .iter()
        .filter(|command| command.name[1..] == *topic.trim_start_matches(':'));
    lines.extend(table(&commands.map(command_row).collect::<Vec<_>>()));
    if let Ok(setting) = Setting::named(topic) {
        let text = &format!(
            "{}. `:set {topic}` takes {}.",
            setting.about,
            setting.values()
        );
        lines.push(Doc::prose(Role::Plain, text));
    }
    let forms = grammars::COURSE_FORMS
        .iter()
        .filter(|(name, _)| *name == topic);
    lines.extend(forms.map(|(_, shape)| Doc::prose(Role::Plain, shape)));
    if topic == "rules" {
        let rules = all_rules().filter(|rule| !matches!(rule, Rule::Primitive(_)));
        let names: Vec<_> = rules.map(Rule::name).collect();
        let names = names.join(" ");
        let text = format!("`:help RULE` gives the equation of a primitive, or of any of: {names}");
        lines.push(Doc::prose(Role::Plain, &text));
    }
    if lines.is_empty() {
        let hint = match topic {
            "run" | "audit" | "completions" => format!("in a shell, try `valueof {topic} --help`"),
            _ if scheme::library_names().contains(&topic) => {
                "it is in the library that `:help scheme` lists".to_owned()
            }
            _ => match &near_topics(&clipped(topic, NAME_CHARS))[..] {
                [] => "`:help ideas`, `:help commands` and `:help rules` list the topics".into(),
                near => format!("did you mean {}?", listed(near, "or")),
            },
        };
        let message = format!("there is no help on `{}`", clipped(topic, NAME_CHARS));
        return Err(Diagnostic::usage(message).hint(Some(hint)));
    }
    Ok(lines)
}

pub fn language(session: &mut Session, name: &str, screen: &mut Screen) -> Result<()> {
    if !name.is_empty() {
        return session.change_and_tell(session.settings.with("lang", name)?, screen);
    }
    let mut rows = Vec::new();
    for chapter in Chapter::ALL {
        for language in chapter.languages() {
            let mark = if language == session.language() {
                "* "
            } else {
                "  "
            };
            let name = Doc::of(Role::Heading, &format!("{mark}{language}"));
            let cells = vec![name, Doc::prose(Role::Plain, language.row().about)];
            rows.push((chapter.name(), cells));
        }
    }
    screen.hold();
    grouped(rows, screen);
    Ok(())
}

pub fn set(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    let shown = Settings {
        width: Some(screen.page.width),
        ..session.effective()
    };
    let row = |setting: &Setting| {
        vec![
            Doc::of(Role::Heading, setting.name),
            Doc::plain(&(setting.get)(&shown)),
            Doc::prose(Role::Faint, &setting.values()),
        ]
    };
    match argument
        .split([' ', '\t', '='])
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()[..]
    {
        [] => grouped(
            SETTINGS
                .iter()
                .map(|setting| (setting.concern.name(), row(setting)))
                .collect(),
            screen,
        ),
        [name] => screen.docs(&table(&[row(Setting::named(name)?)])),
        [name, value] => {
            session.change_and_tell(session.settings.with(name, value)?, screen)?;
            session.log.sets = Some(Setting::named(name)?.name);
        }
        _ => return Err(misused(Id::Set)),
    }
    Ok(())
}
