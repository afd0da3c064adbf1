//! The book's chapters, by which languages and examples are listed.

use crate::support::choice::choice;
use crate::syntax::Language;

choice! {
    pub enum Chapter {
        Data = "Chapters 1 and 2: Scheme and data",
        Expressions = "Chapter 3: Expressions",
        State = "Chapter 4: State",
        Continuations = "Chapter 5: Continuations",
        Cps = "Chapter 6: Continuation-passing style",
        Types = "Chapter 7: Types",
        Modules = "Chapter 8: Modules",
        Objects = "Chapter 9: Objects",
    }
}

impl Chapter {
    /// In the book's order. The lectures' own languages stand with the chapter on their subject.
    pub fn languages(self) -> &'static [Language] {
        use Language::*;
        match self {
            Chapter::Data => &[Scheme, Stack],
            Chapter::Expressions => &[Let, Proc, Letrec, Nameless],
            Chapter::State => &[
                ExplicitRefs,
                ImplicitRefs,
                MutablePairs,
                CallByReference,
                CallByName,
                CallByNeed,
                CallByValueResult,
                Statements,
            ],
            Chapter::Continuations => &[Exceptions, Threads],
            Chapter::Cps => &[CpsIn, CpsOut],
            Chapter::Types => &[Checked, Inferred],
            Chapter::Modules => &[SimpleModules, OpaqueTypes, ProcModules],
            Chapter::Objects => &[Classes, TypedOo, MicroJava],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::choice::Choice;

    #[test]
    fn every_language_is_in_one_chapter() {
        let mut listed: Vec<_> =
            Chapter::ALL.iter().flat_map(|chapter| chapter.languages()).copied().collect();
        listed.sort_by_key(|&language| language as u8);
        assert_eq!(listed, Language::ALL);
    }
}
