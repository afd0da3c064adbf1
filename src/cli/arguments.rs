//! The command line. Its settings come from the same table as `:set`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command, ValueHint, value_parser};
use clap_complete::Shell;

use super::{output, wildcards};
use crate::session::audit::AuditRequest;
use crate::session::commands::CheckRequest;
use crate::session::settings::{Concern, SETTINGS, Setting, Settings};
use crate::support::choice::{Choice, choice};
use crate::support::words::{did_you_mean, grouped, harmless};
use crate::support::{Result, limit};
use crate::syntax::{Chapter, Language};
use crate::tutor::quiz::QuestionKind;

choice! {
    pub enum Subcommand { Run = "run", Trace = "trace", Translate = "translate", Type = "type" }
}

pub enum ProgramArgument {
    File(PathBuf),
    Inline(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReplayMode {
    Show,
    Check,
    Update,
}

pub struct Quiz {
    /// The kind and the options, written as `:quiz` takes them.
    pub arguments: String,
    pub has_key: bool,
    pub is_language_chosen: bool,
}

pub enum Job {
    Prompt,
    Program(Subcommand, ProgramArgument),
    Check(CheckRequest),
    Quiz(Quiz),
    Audit(AuditRequest),
    Replay(ReplayMode, Vec<PathBuf>),
    Completions(Shell),
    /// `--help` or `--version`.
    Tell(clap::Error),
}

impl Job {
    /// The files that it reads.
    pub fn inputs(&self) -> &[PathBuf] {
        match self {
            Job::Program(_, ProgramArgument::File(path)) => std::slice::from_ref(path),
            Job::Check(CheckRequest { paths, .. })
            | Job::Audit(AuditRequest { paths, .. })
            | Job::Replay(_, paths) => paths,
            _ => &[],
        }
    }
}

pub struct Arguments {
    pub settings: Result<Settings>,
    pub task: Job,
    /// The file for the results, if they do not go to standard output.
    pub output: Option<PathBuf>,
}

const ABOUT: &str = "\
Shows how programs evaluate, one value-of rule at a time

Start it with no arguments, and type:
  let y = 2 in -(x,y)         an expression, for its value
  :trace let y = 2 in -(x,y)  the steps that lead to it
  :env                        the bindings
  :examples tour              a lesson, replayed from a transcript";

const EXAMPLES: &str = "\
Examples:
  valueof run -e \"-(x,3)\"
  valueof trace --detail brief double.letrec
  valueof trace closures.proc --output closures.html
  valueof replay --check lesson.transcript
  valueof check homework.txt
  valueof audit --lang proc interp.scm
  valueof audit --each submissions.zip --against solution --format csv

Exit status: 0 success, 1 an error in the program, work that is not right or a
transcript mismatch, 2 wrong usage or an unreadable file, 3 a limit reached.";

fn languages() -> String {
    let mut text = "Languages, for --lang or as a file's extension:\n".to_owned();
    for chapter in Chapter::ALL {
        text += &format!("  {chapter}\n");
        for line in chapter.languages().chunks(4) {
            let names: Vec<_> = line.iter().map(|language| language.name()).collect();
            text += &format!("    {}\n", names.join("  "));
        }
    }
    text
}

fn flag(setting: &'static Setting) -> Arg {
    let default = match (setting.get)(&Settings::default()) {
        unset if unset == "default" => grouped(limit::STEPS),
        value => value,
    };
    let values = match setting.name {
        "lang" => "`valueof --help` lists them".to_owned(),
        _ => setting.values(),
    };
    let help = format!("{}: {values} [default: {default}]", setting.about);
    let flag = option(setting.name, "VALUE", help)
        .global(true)
        .help_heading(setting.concern.name());
    if !setting.is_closed() {
        return flag;
    }
    flag.value_parser(PossibleValuesParser::new((setting.words)()))
        .hide_possible_values(true)
}

/// `--name VALUE`
fn option(name: &'static str, value: &'static str, help: impl Into<String>) -> Arg {
    Arg::new(name)
        .long(name)
        .value_name(value)
        .help(help.into())
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .action(ArgAction::SetTrue)
        .help(help)
}

fn path(argument: Arg) -> Arg {
    argument
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .value_hint(ValueHint::FilePath)
}

fn with_program(command: Command, is_required: bool) -> Command {
    let file =
        Arg::new("file").help("The program; - is standard input. Its extension picks the language");
    let text = Arg::new("text")
        .short('e')
        .value_name("TEXT")
        .help("The program, inline");
    let either = ArgGroup::new("program")
        .args(["file", "text"])
        .required(is_required);
    command
        .arg(path(file))
        .arg(text.allow_hyphen_values(true))
        .group(either)
}

/// A subcommand that takes one or more files.
fn with_files(name: &'static str, about: &'static str, files: &'static str) -> Command {
    Command::new(name).about(about).arg(
        path(Arg::new("files"))
            .required(true)
            .num_args(1..)
            .help(files),
    )
}

fn check_command() -> Command {
    let start = option("start", "TEXT", "The program that each must start from").long("program");
    let about = "Say which steps of a written derivation are right";
    with_files(
        "check",
        about,
        "The derivations: text, documents, folders or zip archives; - is standard input",
    )
    .arg(start.allow_hyphen_values(true))
    .arg(option(
        "given",
        "ENV",
        "The initial environment, if the pages leave it out: [x=33,y=22]",
    ))
    .arg(switch(
        "text",
        "Print what was read, with its line numbers, and check nothing",
    ))
}

fn quiz_command() -> Command {
    let number = |name, help| option(name, "N", help).value_parser(value_parser!(u64));
    let kind = option(
        "kind",
        "KIND",
        "The kind of question [default: each in turn]",
    );
    Command::new("quiz")
        .about("Ask questions like an exam's, or print them as a worksheet")
        .arg(kind.value_parser(QuestionKind::names()))
        .arg(number("level", "How hard they are: 1, 2 or 3 [default: 1]"))
        .arg(number("count", "How many there are [default: 10]"))
        .arg(number(
            "seed",
            "Which they are [default: 1, or new ones at a terminal]",
        ))
        .arg(number(
            "edition",
            "1 gives the questions that a seed gave in older versions [default: 2]",
        ))
        .arg(
            option("own", "TEXT", "Ask about this program")
                .long("program")
                .allow_hyphen_values(true),
        )
        .arg(switch("answers", "Print the worksheet, and then its key"))
}

fn audit_command() -> Command {
    let about = "Find the programs that an interpreter in Scheme gets wrong";
    let against = option(
        "against",
        "SOLUTION",
        "Compare with this interpreter, and not with --lang",
    );
    let entry = option(
        "entry",
        "NAME",
        "The procedure that takes a program as a string",
    );
    with_files(
        "audit",
        about,
        "The interpreters: files, folders or zip archives",
    )
    .arg(path(against).value_name("SOLUTION"))
    .arg(switch(
        "each",
        "Take each entry of the folder or archive as one student's work",
    ))
    .arg(switch("printed", "Compare what is printed too").requires("against"))
    .arg(entry.default_value("run"))
}

pub fn command() -> Command {
    let verb = |verb: Subcommand, about| with_program(Command::new(verb.name()).about(about), true);
    let help = "Write the results to FILE as UTF-8; its extension picks the format";
    let output = option("output", "FILE", help);
    let replay = with_files(
        "replay",
        "Run transcripts again and show them",
        "The transcripts",
    )
    .arg(switch("check", "Print a diff for each mismatch instead"))
    .arg(switch("update", "Rewrite the expected output").conflicts_with("check"));
    let shell = Arg::new("shell")
        .required(true)
        .value_parser(value_parser!(Shell));
    with_program(Command::new("valueof"), false)
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .after_help(format!("{}\n{EXAMPLES}", languages()))
        .args_override_self(true)
        .args(SETTINGS.iter().map(flag))
        .arg(
            path(output)
                .short('o')
                .global(true)
                .help_heading(Concern::Output.name()),
        )
        .subcommand(verb(Subcommand::Run, "Print the value of a program"))
        .subcommand(verb(Subcommand::Trace, "Print its derivation"))
        .subcommand(replay)
        .subcommand(verb(
            Subcommand::Translate,
            "Print it nameless, or from cps-in in continuation-passing style",
        ))
        .subcommand(verb(
            Subcommand::Type,
            "Print its type, and with --view typing the working",
        ))
        .subcommand(check_command())
        .subcommand(quiz_command())
        .subcommand(audit_command())
        .subcommand(
            Command::new("completions")
                .about("Print completions for a shell")
                .arg(shell),
        )
}

fn program(verb: Subcommand, matches: &ArgMatches) -> Job {
    let file = matches.get_one("file").cloned().map(ProgramArgument::File);
    file.or_else(|| {
        matches
            .get_one("text")
            .cloned()
            .map(ProgramArgument::Inline)
    })
    .map_or(Job::Prompt, |program| Job::Program(verb, program))
}

/// A misspelt verb is taken for a file, and clap then blames what follows it.
fn misspelt_verb() -> Option<clap::Error> {
    let mut command = command();
    let first = std::env::args_os().nth(1)?.into_string().ok()?;
    if command.find_subcommand(&first).is_some() || Path::new(&first).exists() {
        return None;
    }
    let hint = did_you_mean(&first, command.get_subcommands().map(Command::get_name))?;
    let message = format!("there is no command `{}`; {hint}", harmless(&first));
    Some(command.error(ErrorKind::InvalidSubcommand, message))
}

/// Reads the arguments of this process. For wrong usage it does not return.
pub fn parse() -> Arguments {
    let matches = match command().try_get_matches() {
        Ok(matches) => matches,
        Err(error) if error.use_stderr() => misspelt_verb().unwrap_or(error).exit(),
        Err(text) => {
            let settings = Ok(Settings::default());
            return Arguments {
                settings,
                task: Job::Tell(text),
                output: None,
            };
        }
    };
    if matches.contains_id("program")
        && let Some(verb) = matches.subcommand_name()
    {
        let message = format!("a program cannot come before `{verb}`; write `valueof {verb} ...`");
        command().error(ErrorKind::ArgumentConflict, message).exit();
    }
    let task = job(&matches);
    let output = matches
        .get_one::<PathBuf>("output")
        .filter(|path| *path != Path::new("-"))
        .cloned();
    if output.is_some() && matches!(task, Job::Prompt) && std::io::stdin().is_terminal() {
        let message =
            "`--output` needs a program; at the prompt, `:save` and `:export` write files";
        command().error(ErrorKind::ArgumentConflict, message).exit();
    }
    Arguments {
        settings: settings(&matches, &task, output.as_deref()),
        task,
        output,
    }
}

fn job(matches: &ArgMatches) -> Job {
    let files = |own: &ArgMatches| {
        own.get_many::<PathBuf>("files")
            .into_iter()
            .flatten()
            .flat_map(|path| wildcards::expand(path))
            .collect()
    };
    match matches.subcommand() {
        Some(("replay", replay)) if replay.get_flag("check") => {
            Job::Replay(ReplayMode::Check, files(replay))
        }
        Some(("replay", replay)) if replay.get_flag("update") => {
            Job::Replay(ReplayMode::Update, files(replay))
        }
        Some(("replay", replay)) => Job::Replay(ReplayMode::Show, files(replay)),
        Some(("check", check)) => Job::Check(CheckRequest {
            paths: files(check),
            program: check.get_one("start").cloned(),
            given: check.get_one("given").cloned(),
            shows_text: check.get_flag("text"),
        }),
        Some(("quiz", quiz)) => {
            let number = |name| Some(format!(" --{name} {}", quiz.get_one::<u64>(name)?));
            let mut arguments = quiz.get_one::<String>("kind").cloned().unwrap_or_default();
            arguments.extend(
                ["level", "count", "seed", "edition"]
                    .into_iter()
                    .filter_map(number),
            );
            arguments.extend(
                quiz.get_one::<String>("own")
                    .map(|text| format!(" --program {text}")),
            );
            let is_language_chosen = matches.contains_id("lang");
            Job::Quiz(Quiz {
                arguments,
                has_key: quiz.get_flag("answers"),
                is_language_chosen,
            })
        }
        Some(("audit", audit)) if !matches.contains_id("lang") && !audit.contains_id("against") => {
            let message = "`audit` needs `--lang`, with the language that the file interprets, as \
                           in `--lang proc`, or else `--against SOLUTION`";
            command()
                .error(ErrorKind::MissingRequiredArgument, message)
                .exit()
        }
        Some(("audit", audit)) => Job::Audit(AuditRequest {
            paths: files(audit),
            is_class: audit.get_flag("each"),
            solution: audit.get_one("against").cloned(),
            entry: audit.get_one("entry").cloned().unwrap_or_default(),
            compares_printing: audit.get_flag("printed"),
        }),
        Some(("completions", completions)) => {
            Job::Completions(completions.get_one("shell").copied().unwrap_or(Shell::Bash))
        }
        Some((verb, arguments)) => program(
            Subcommand::named(verb).unwrap_or(Subcommand::Run),
            arguments,
        ),
        None => program(Subcommand::Run, matches),
    }
}

/// The extensions of the files pick the language and the format, unless flags do.
fn settings(matches: &ArgMatches, task: &Job, output: Option<&Path>) -> Result<Settings> {
    let mut settings = Settings::default();
    if let Job::Program(_, ProgramArgument::File(path)) = task {
        let language = path
            .extension()
            .and_then(|extension| Language::for_extension(extension.to_str()?));
        settings.semantics.language = language.unwrap_or(settings.semantics.language);
    }
    if !matches.contains_id("format")
        && let Some(path) = output
    {
        settings.format = output::format_for(path)?;
    }
    for setting in &SETTINGS {
        if let Some(value) = matches.get_one::<String>(setting.name) {
            setting.set(&mut settings, value)?;
        }
    }
    settings.checked()
}
