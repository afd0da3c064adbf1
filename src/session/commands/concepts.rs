//! The ideas of the course that `:help` explains, each with inputs to try.

pub struct Concept {
    /// Its name, and the other words that people use for it.
    pub names: &'static [&'static str],
    pub explanation: &'static str,
    pub inputs: &'static [&'static str],
}

impl Concept {
    /// Case, a plural, and a space in place of a hyphen make no difference.
    pub fn named(topic: &str) -> Option<&'static Concept> {
        let topic = topic
            .to_lowercase()
            .split_whitespace()
            .collect::<Vec<_>>()
            .join("-");
        let is_meant = |name: &&str| matches!(topic.strip_prefix(name), Some("" | "s" | "es"));
        CONCEPTS
            .iter()
            .find(|concept| concept.names.iter().any(is_meant))
    }
}

pub static CONCEPTS: &[Concept] = &[
    Concept {
        names: &["environment", "binding", "frame", "shadowing"],
        explanation: "An environment says what each variable stands for. It is a chain of frames, \
            written with the newest on the left: `[y=[2]]ρ` is ρ extended with y bound to 2. A \
            `let` or a call adds a frame. A lookup takes the first binding that it finds, so a new \
            binding shadows an older one of the same name.",
        inputs: &[":lang letrec", ":trace let x = 1 in let x = 2 in x"],
    },
    Concept {
        names: &["closure"],
        explanation: "A closure is the value of a `proc`: its parameter, its body, and the \
            environment in which it was made. A trace writes it `(procedure z <<body>> ρ)`. A call \
            evaluates the body in that saved environment, extended with the argument, and not in \
            the caller's environment.",
        inputs: &[
            ":lang letrec",
            ":trace let f = let y = 1 in proc (z) -(z,y) in (f 5)",
        ],
    },
    Concept {
        names: &[
            "scope",
            "lexical-scope",
            "dynamic-scope",
            "static-scope",
            "scoping",
            "contour",
        ],
        explanation: "The scope of a declaration is the part of a program in which its name refers \
            to it. Under lexical scope, which is the book's, the text decides: a variable refers to \
            the nearest declaration around it. Under dynamic scope, a procedure sees the bindings \
            of its caller. `:contours` draws the scopes of a program.",
        inputs: &[
            ":lang letrec",
            ":compare scope let a = 1 in let f = proc (z) a in let a = 2 in (f 0)",
        ],
    },
    Concept {
        names: &["lexical-address", "address", "de-bruijn-index"],
        explanation: "A variable's lexical address is the number of declarations between its use \
            and the one that it refers to, so the nearest has address 0. It is known before the \
            run, so a translator can replace each name with it, as in `%lexref 1`.",
        inputs: &[
            ":lang letrec",
            ":contours let y = 37 in proc (z) -(y,z)",
            ":translate let y = 37 in proc (z) -(y,z)",
        ],
    },
    Concept {
        names: &["store", "cell", "location", "reference", "sigma", "σ"],
        explanation: "The store, σ, holds the cells that a program can change. Each cell has a \
            location, such as ℓ3. An assignment changes what a cell holds, and never an \
            environment, so everything that shares the cell sees the change. A trace lists each \
            use of the store under its step.",
        inputs: &[
            ":lang implicit-refs",
            ":trace let n = 1 in begin set n = 2; n end",
        ],
    },
    Concept {
        names: &["thunk", "lazy", "laziness", "lazy-evaluation"],
        explanation: "A thunk is an operand that has not been evaluated yet, kept with its \
            environment. It is evaluated when its parameter is used: every time under \
            `call-by-name`, and only the first time under `call-by-need`. If the parameter is \
            never used, neither is the operand.",
        inputs: &[":lang call-by-need", ":trace (proc (n) -(n,n) -(5,1))"],
    },
    Concept {
        names: &["continuation", "cont", "control-context", "tail-call"],
        explanation: "A continuation is the work that is waiting for a value: in `-(-(44,11),3)`, \
            subtracting 3 waits for the inner difference. A call in tail position adds nothing to \
            it. `view cps` writes it as chapter 5 does, and `:where` lists it while you step.",
        inputs: &[
            ":lang letrec",
            ":set view cps",
            ":trace -(-(44,11),3)",
            ":set view equations",
        ],
    },
];
