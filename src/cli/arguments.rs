//! The command line. Its settings come from the same table as `:set`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command, ValueHint, value_parser};
use clap_complete::Shell;

use super::output;
use crate::session::chapters::Chapter;
use crate::session::settings::{Concern, SETTINGS, Setting, Settings};
use crate::syntax::Language;
use crate::text::choice::{Choice, choice};
use crate::text::words::{did_you_mean, grouped, harmless};
use crate::text::{Result, limit};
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
    /// The derivations, and the program that they must start from.
    Check(Vec<PathBuf>, Option<String>),
    Quiz(Quiz),
    /// The interpreters, and the name of the procedure to call.
    Audit(Vec<PathBuf>, String),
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
            Job::Check(paths, _) | Job::Audit(paths, _) | Job::Replay(_, paths) => paths,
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
  valueof run -e '-(x,3)'
  valueof trace --detail brief double.letrec
  valueof trace closures.proc --output closures.html
  valueof replay --check lesson.transcript
  valueof check homework.txt
  valueof audit --lang proc interp.scm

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
    let flag = Arg::new(setting.name)
        .long(setting.name)
        .global(true)
        .help_heading(setting.concern.name())
        .value_name("VALUE");
    let default = match (setting.get)(&Settings::default()) {
        unset if unset == "default" => grouped(limit::STEPS),
        value => value,
    };
    let values = match setting.name {
        "lang" => "`valueof --help` lists them".to_owned(),
        _ => setting.values(),
    };
    let flag = flag.help(format!("{}: {values} [default: {default}]", setting.about));
    if !setting.is_closed() {
        return flag;
    }
    flag.value_parser(PossibleValuesParser::new((setting.words)())).hide_possible_values(true)
}

fn with_program(command: Command, is_required: bool) -> Command {
    let file = Arg::new("file")
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .value_hint(ValueHint::FilePath);
    command
        .arg(file.help("The program; - is standard input. Its extension picks the language"))
        .arg(
            Arg::new("text")
                .short('e')
                .value_name("TEXT")
                .allow_hyphen_values(true)
                .help("The program, inline"),
        )
        .group(ArgGroup::new("program").args(["file", "text"]).required(is_required))
}

pub fn command() -> Command {
    let verb = |verb: Subcommand, about| with_program(Command::new(verb.name()).about(about), true);
    let switch = |name, help| Arg::new(name).long(name).action(ArgAction::SetTrue).help(help);
    let number = |name, help| {
        Arg::new(name).long(name).value_name("N").value_parser(value_parser!(u64)).help(help)
    };
    let files = Arg::new("files")
        .value_name("FILE")
        .required(true)
        .num_args(1..)
        .value_hint(ValueHint::FilePath)
        .value_parser(value_parser!(PathBuf));
    with_program(Command::new("valueof"), false)
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .after_help(format!("{}\n{EXAMPLES}", languages()))
        .args_override_self(true)
        .args(SETTINGS.iter().map(flag))
        .arg(
            Arg::new("output")
                .long("output")
                .short('o')
                .global(true)
                .help_heading(Concern::Output.name())
                .value_name("FILE")
                .value_parser(value_parser!(PathBuf))
                .value_hint(ValueHint::FilePath)
                .help("Write the results to FILE as UTF-8; its extension picks the format"),
        )
        .subcommand(verb(Subcommand::Run, "Print the value of a program"))
        .subcommand(verb(Subcommand::Trace, "Print its derivation"))
        .subcommand(
            Command::new("replay")
                .about("Run transcripts again and show them")
                .arg(files.clone().help("The transcripts"))
                .arg(switch("check", "Print a diff for each mismatch instead"))
                .arg(switch("update", "Rewrite the expected output").conflicts_with("check")),
        )
        .subcommand(verb(Subcommand::Translate, "Print it with lexical addresses for names"))
        .subcommand(verb(Subcommand::Type, "Print its type, and with --view typing the working"))
        .subcommand(
            Command::new("check")
                .about("Say which steps of a written derivation are right")
                .arg(files.clone().help("The derivations; - is standard input"))
                .arg(
                    Arg::new("start")
                        .long("program")
                        .value_name("TEXT")
                        .allow_hyphen_values(true)
                        .help("The program that each must start from"),
                ),
        )
        .subcommand(
            Command::new("quiz")
                .about("Ask questions like an exam's, or print them as a worksheet")
                .arg(
                    Arg::new("kind")
                        .long("kind")
                        .value_name("KIND")
                        .value_parser(QuestionKind::names())
                        .help("The kind of question [default: each in turn]"),
                )
                .arg(number("level", "How hard they are: 1, 2 or 3 [default: 1]"))
                .arg(number("count", "How many there are [default: 10]"))
                .arg(number("seed", "Which they are [default: 1, or new ones at a terminal]"))
                .arg(switch("answers", "Print the worksheet, and then its key")),
        )
        .subcommand(
            Command::new("audit")
                .about("Find a program that your interpreter of --lang gets wrong")
                .arg(files.help("The interpreters, in Scheme"))
                .arg(
                    Arg::new("entry")
                        .long("entry")
                        .value_name("NAME")
                        .default_value("run")
                        .help("The procedure that takes a program as a string"),
                ),
        )
        .subcommand(
            Command::new("completions")
                .about("Print completions for a shell")
                .arg(Arg::new("shell").required(true).value_parser(value_parser!(Shell))),
        )
}

fn program(verb: Subcommand, matches: &ArgMatches) -> Job {
    let file = matches.get_one("file").cloned().map(ProgramArgument::File);
    file.or_else(|| matches.get_one("text").cloned().map(ProgramArgument::Inline))
        .map_or(Job::Prompt, |program| Job::Program(verb, program))
}

/// A misspelt verb is taken for a file, and clap then blames what follows it.
fn misspelt_verb() -> Option<clap::Error> {
    let (mut command, first) = (command(), std::env::args_os().nth(1)?.into_string().ok()?);
    if command.find_subcommand(&first).is_some() || Path::new(&first).exists() {
        return None;
    }
    let hint = did_you_mean(&first, command.get_subcommands().map(Command::get_name))?;
    Some(command.error(
        ErrorKind::InvalidSubcommand,
        format!("there is no command `{}`; {hint}", harmless(&first)),
    ))
}

/// Reads the arguments of this process. For wrong usage it does not return.
pub fn parse() -> Arguments {
    let matches = match command().try_get_matches() {
        Ok(matches) => matches,
        Err(error) if error.use_stderr() => misspelt_verb().unwrap_or(error).exit(),
        Err(text) => {
            return Arguments {
                settings: Ok(Settings::default()),
                task: Job::Tell(text),
                output: None,
            };
        }
    };
    if let Some(verb) = matches.subcommand_name().filter(|_| matches.contains_id("program")) {
        let message = format!("a program cannot come before `{verb}`; write `valueof {verb} ...`");
        command().error(ErrorKind::ArgumentConflict, message).exit();
    }
    let task = match matches.subcommand() {
        Some(("replay", replay)) => {
            let mode = [("check", ReplayMode::Check), ("update", ReplayMode::Update)]
                .into_iter()
                .find(|(flag, _)| replay.get_flag(flag));
            Job::Replay(
                mode.map_or(ReplayMode::Show, |mode| mode.1),
                replay.get_many("files").into_iter().flatten().cloned().collect(),
            )
        }
        Some(("check", check)) => Job::Check(
            check.get_many("files").into_iter().flatten().cloned().collect(),
            check.get_one("start").cloned(),
        ),
        Some(("quiz", quiz)) => {
            let number = |name| Some(format!(" --{name} {}", quiz.get_one::<u64>(name)?));
            let mut arguments = quiz.get_one::<String>("kind").cloned().unwrap_or_default();
            arguments.extend(["level", "count", "seed"].into_iter().filter_map(number));
            Job::Quiz(Quiz {
                arguments,
                has_key: quiz.get_flag("answers"),
                is_language_chosen: matches.contains_id("lang"),
            })
        }
        Some(("audit", _)) if !matches.contains_id("lang") => {
            let message = "`audit` needs `--lang`, with the language that the file interprets, as \
                           in `--lang proc`";
            command().error(ErrorKind::MissingRequiredArgument, message).exit()
        }
        Some(("audit", audit)) => Job::Audit(
            audit.get_many("files").into_iter().flatten().cloned().collect(),
            audit.get_one("entry").cloned().unwrap_or_default(),
        ),
        Some(("completions", completions)) => {
            Job::Completions(completions.get_one("shell").copied().unwrap_or(Shell::Bash))
        }
        Some((verb, arguments)) => {
            program(Subcommand::named(verb).unwrap_or(Subcommand::Run), arguments)
        }
        None => program(Subcommand::Run, &matches),
    };
    let output =
        matches.get_one::<PathBuf>("output").filter(|path| *path != Path::new("-")).cloned();
    if output.is_some() && matches!(task, Job::Prompt) && std::io::stdin().is_terminal() {
        let message =
            "`--output` needs a program; at the prompt, `:save` and `:export` write files";
        command().error(ErrorKind::ArgumentConflict, message).exit();
    }
    Arguments { settings: settings(&matches, &task, output.as_deref()), task, output }
}

/// The extensions of the files pick the language and the format, unless flags do.
fn settings(matches: &ArgMatches, task: &Job, output: Option<&Path>) -> Result<Settings> {
    let mut settings = Settings::default();
    if let Job::Program(_, ProgramArgument::File(path)) = task {
        let language =
            path.extension().and_then(|extension| Language::for_extension(extension.to_str()?));
        settings.semantics.language = language.unwrap_or(settings.semantics.language);
    }
    if let Some(path) = output.filter(|_| !matches.contains_id("format")) {
        settings.format = output::format_for(path)?;
    }
    for setting in &SETTINGS {
        if let Some(value) = matches.get_one::<String>(setting.name) {
            setting.set(&mut settings, value)?;
        }
    }
    settings.checked()
}
