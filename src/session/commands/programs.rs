//! The commands that take a program, to trace it or to look at it.

use std::rc::Rc;

use crate::languages::{machine_for, scheme, stack, translate};
use crate::runtime::Semantics;
use crate::session::program::{Program, in_file};
use crate::session::run::Run;
use crate::session::{Session, Watch};
use crate::show::render::{Format, Screen};
use crate::show::term::{Scene, Syntax, View};
use crate::show::view::{Doc, inspect, notation};
use crate::support::{Diagnostic, Name, Result, Source, files, limit, paths};
use crate::syntax::classes::ClassId;
use crate::syntax::tree::{Code, ExprId};
use crate::syntax::{Family, Goal, Language, book, clean};

pub fn trace(session: &mut Session, argument: &str, screen: &mut Screen) -> Result<()> {
    session.is_tracing = match argument {
        "" => !session.is_tracing,
        "on" => true,
        "off" => false,
        _ => {
            let Program { source, goal } = session.program_in(argument, screen)?;
            return session.evaluate(&source, goal, Watch::Asked, screen);
        }
    };
    if argument.is_empty() {
        screen.say(if session.is_tracing {
            "tracing is on"
        } else {
            "tracing is off"
        });
    }
    Ok(())
}

pub fn stack(session: &mut Session, program: &str, screen: &mut Screen) -> Result<()> {
    if program.is_empty() {
        let back = Some(session.language()).filter(|&language| language.has_variables());
        super::help::language(session, "stack", screen)?;
        let back = back.unwrap_or(Language::Letrec);
        screen.guide(&format!(
            "Type `push N`, `pop`, `add`, `incr` or `halt`. To leave, `:lang {back}`."
        ));
        return Ok(());
    }
    let mut machine = machine_for(Semantics {
        language: Language::Stack,
        ..session.settings.semantics
    });
    let path = paths::source(&*session.host, program);
    let source = match clean(program, None, Language::Stack)? {
        typed if stack::parse(&typed).is_ok() || !session.host.is_file(&path) => typed,
        _ => {
            let text = files::read(&*session.host, &path, limit::SOURCE_BYTES)?;
            clean(&text, Some(path.display().to_string()), Language::Stack)?
        }
    };
    machine
        .load(&source, Goal::Program, &*session.host)
        .map_err(|error| in_file(error, &source))?;
    let watch = if session.is_tracing {
        Watch::Asked
    } else {
        Watch::Nothing
    };
    if session.is_tracing {
        session.last_trace = Some(machine.fork().into());
    }
    Run::new(session.effective(), session.limits()).forms(&mut *machine, watch, screen)
}

/// A program that has been parsed but not run, and the names of the environment around it.
struct ParsedProgram {
    code: Code,
    forms: Vec<ExprId>,
    outer: Vec<Name>,
}

impl Session {
    fn parse(&mut self, source: &Rc<Source>, command: &str) -> Result<ParsedProgram> {
        let language = self.language();
        if matches!(language.family(), Family::Stack | Family::Java) {
            return Err(Diagnostic::usage(format!(
                "`{command}` is for the book's languages and Scheme, and this is `{language}`"
            )));
        }
        let machine = self.shown();
        let mut code = Code::default();
        let outer: Vec<_> = machine.world().names(machine.env(None)).collect();
        let forms = match language {
            Language::Scheme => scheme::parse(&mut code, source, &outer, &*self.host),
            _ => {
                book::parse(&mut code, source, language, Goal::Input, &outer).map(|root| vec![root])
            }
        };
        let forms = forms.map_err(|error| self.with_hint(error, source, Goal::Input))?;
        Ok(ParsedProgram { code, forms, outer })
    }

    fn translation(&mut self, source: &Rc<Source>) -> Result<Doc> {
        translate::covers(self.language())?;
        let ParsedProgram {
            mut code,
            forms,
            outer,
        } = self.parse(source, "translate")?;
        translate::refuse_classes(&code)?;
        let root = match self.language() {
            Language::CpsIn => translate::cps::translate(&mut code, forms[0])?,
            _ => translate::translate(&mut code, forms[0], &outer).map(|()| forms[0])?,
        };
        let options = self.settings.options();
        let scene = Scene {
            syntax: Syntax::Code(&code),
            ..self.shown().scene(&options)
        };
        Ok(notation::source(scene, root, usize::MAX))
    }

    /// Prints the translation of a whole program, as from a file.
    pub fn translate(
        &mut self,
        text: &str,
        path: Option<String>,
        screen: &mut Screen,
    ) -> Result<()> {
        let source = clean(text, path, self.language())?;
        if self.settings.options.view == View::Translation {
            return self
                .evaluate(&source, Goal::Program, Watch::Asked, screen)
                .map_err(Diagnostic::complete);
        }
        let translation = self.translation(&source).map_err(Diagnostic::complete)?;
        // Scripts expect a nameless program on one line.
        match (self.language(), screen.page.format) {
            (Language::CpsIn, Format::Text) => screen.doc(&translation),
            _ => screen.value(Some(&translation.text), false),
        }
        Ok(())
    }
}

pub fn translate(session: &mut Session, program: &str, screen: &mut Screen) -> Result<()> {
    let source = session.program_in(program, screen)?.source;
    if session.settings.options.view == View::Translation {
        return session.evaluate(&source, Goal::Input, Watch::Asked, screen);
    }
    screen.doc(&session.translation(&source)?);
    Ok(())
}

pub fn type_of(session: &mut Session, program: &str, screen: &mut Screen) -> Result<()> {
    let source = session.program_in(program, screen)?.source;
    session.show_type(&source, screen)
}

pub fn ast(session: &mut Session, program: &str, screen: &mut Screen) -> Result<()> {
    let source = session.program_in(program, screen)?.source;
    let ParsedProgram {
        mut code,
        forms,
        outer,
    } = session.parse(&source, ":ast")?;
    if session.language().uses_addresses() {
        translate::translate(&mut code, forms[0], &outer)?;
    }
    let options = session.settings.options();
    let scene = Scene {
        syntax: Syntax::Code(&code),
        ..session.shown().scene(&options)
    };
    for form in forms.into_iter() {
        screen.docs(&inspect::ast(scene, form));
    }
    Ok(())
}

pub fn contours(session: &mut Session, program: &str, screen: &mut Screen) -> Result<()> {
    let source = session.program_in(program, screen)?.source;
    let ParsedProgram { code, forms, outer } = session.parse(&source, ":contours")?;
    let options = session.settings.options();
    let scene = Scene {
        syntax: Syntax::Code(&code),
        ..session.shown().scene(&options)
    };
    for (class, id) in code
        .classes
        .declared()
        .iter()
        .zip(1..)
        .filter(|(class, _)| !class.is_interface())
    {
        let senv = [
            &[Name::SELF, Name::SUPER],
            &code.classes.field_names(ClassId(id))[..],
        ]
        .concat();
        for &(_, method) in &class.methods {
            screen.docs(&inspect::contours(scene, method, &senv, screen.page.width));
            screen.blank();
        }
    }
    for form in forms.into_iter() {
        screen.docs(&inspect::contours(scene, form, &outer, screen.page.width));
    }
    Ok(())
}
