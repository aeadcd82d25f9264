//! The files of `lessons/`, `grammars/` and `inputs/`, built into the binary, and the menu that is
//! made of them.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::{GrammarFile, LexerChoice};
use crate::notation::Overrides;
use crate::notation::lesson::{self, Lesson};
use crate::text::{Source, unix_line_ends};

/// What a path starts with to name a built-in file.
pub const PREFIX: &str = "builtin:";

/// Includes the named files of each folder, as pairs of a name and a text.
macro_rules! files {
    ($($folder:literal: $($name:literal)*;)*) => {
        &[$($(($name, include_str!(concat!("../../", $folder, "/", $name))),)*)*]
    };
}

/// The name and the text of each lesson, in the order of a course.
const LESSONS: &[(&str, &str)] = files! {
    "lessons":
        "shift-and-reduce.lesson" "lr0.lesson" "slr.lesson" "lalr.lesson"
        "dangling-else.lesson" "insertion.lesson" "replacement.lesson" "deletion.lesson"
        "swap.lesson" "short-model.lesson" "misspelling.lesson" "global-recovery.lesson"
        "ll1.lesson" "longest-match.lesson" "optimiser.lesson";
};

/// The name and the text of each grammar, lexer and input.
const FILES: &[(&str, &str)] = files! {
    "grammars":
        "backing-up.bnf" "backing-up.scan" "greedy.scan" "messages.bnf" "messages.scan"
        "blocks.grammar" "c.l" "c.y" "calculator.y" "dangling-else.grammar" "expressions.grammar"
        "g1.grammar" "json.l" "json.y" "knuth.grammar" "lua.l" "lua.y" "not-lalr.grammar"
        "pascal.grammar" "precedence.grammar" "predictive.grammar" "two-tokens.grammar";
    "inputs":
        "backing-up/abcdab.txt" "messages/comments.txt" "messages/slips.txt" "messages/strings.txt"
        "blocks/correct.txt" "blocks/missing-semicolon.txt" "blocks/misspelt.txt"
        "blocks/two-declarations.txt" "c/correct.c" "c/slips.c" "calculator/two-errors.txt"
        "dangling-else/nested.txt" "expressions/product-and-sum.txt" "expressions/unclosed.txt"
        "g1/sum.txt" "json/correct.json" "json/missing-comma.json" "json/unclosed.json"
        "knuth/late-error.txt" "lua/correct.lua" "lua/missing-end.lua" "lua/slips.lua"
        "not-lalr/lost.txt"
        "pascal/garbled.pas" "pascal/gcd.pas" "pascal/slips.pas" "precedence/mixed.txt"
        "two-tokens/rules.txt";
};

/// The text of a path such as `builtin:pascal.grammar` or `builtin:pascal/gcd.pas`.
pub fn file(path: &Path) -> Option<&'static str> {
    let name = path.to_str()?.strip_prefix(PREFIX)?;
    LESSONS.iter().chain(FILES).find(|&&(other, _)| other == name).map(|&(_, text)| text)
}

/// A built-in grammar with an input that shows something.
#[derive(Debug)]
struct Example {
    title: &'static str,
    /// What to look out for.
    about: &'static str,
    grammar: &'static str,
    input: &'static str,
    flags: &'static [(&'static str, &'static str)],
}

/// A line of the menu: a lesson, or else an example with its input.
#[derive(Debug)]
pub struct MenuEntry {
    pub title: String,
    pub about: String,
    pub file: GrammarFile,
    pub input: Option<PathBuf>,
}

impl MenuEntry {
    /// An entry without a title, for the built-in files of these names.
    pub fn new(grammar: &str, input: Option<&str>, flags: &[(&'static str, &str)]) -> Self {
        let path = |name: &str| PathBuf::from(format!("{PREFIX}{name}"));
        let mut file = GrammarFile { path: path(grammar), ..GrammarFile::default() };
        for &(name, value) in flags {
            match name {
                "lexer" => file.lexer = LexerChoice::File(path(value)),
                _ => file.set_flag(name, value.to_owned()),
            }
        }
        Self { title: String::new(), about: String::new(), file, input: input.map(path) }
    }

    /// Whether the entry is a lesson, which holds its own input.
    pub fn is_lesson(&self) -> bool {
        self.input.is_none()
    }
}

/// The lessons, then the examples.
pub fn menu() -> &'static [MenuEntry] {
    static MENU: LazyLock<Vec<MenuEntry>> = LazyLock::new(|| {
        let lesson = |&(name, text): &(&str, &str)| {
            let source = Source::new(name, unix_line_ends(text.to_owned()));
            let Lesson { title, about, .. } = lesson::read(&source, &Overrides::default()).ok()?.0;
            Some(MenuEntry { title, about, ..MenuEntry::new(name, None, &[]) })
        };
        let example = |example: &Example| MenuEntry {
            title: example.title.to_owned(),
            about: example.about.to_owned(),
            ..MenuEntry::new(example.grammar, Some(example.input), example.flags)
        };
        LESSONS.iter().filter_map(lesson).chain(EXAMPLES.iter().map(example)).collect()
    });
    &MENU
}

const EXAMPLES: &[Example] = &[
    Example {
        title: "An unclosed bracket",
        about: "The parser reduces before it sees the error. Watch it undo that, then try its \
                models.",
        grammar: "expressions.grammar",
        input: "expressions/unclosed.txt",
        flags: &[],
    },
    Example {
        title: "Pascal: a correct program",
        about: "Real source text, cut by token patterns. Press p to play, and Tab to see the \
                tree.",
        grammar: "pascal.grammar",
        input: "pascal/gcd.pas",
        flags: &[],
    },
    Example {
        title: "Pascal: five slips",
        about: "An insertion, a respelling, a replacement, a deletion and a swap. Press c to \
                reach each.",
        grammar: "pascal.grammar",
        input: "pascal/slips.pas",
        flags: &[],
    },
    Example {
        title: "Pascal: key terminals",
        about: "A garbled line. Global recovery skips to the next key terminal, the semicolon.",
        grammar: "pascal.grammar",
        input: "pascal/garbled.pas",
        flags: &[],
    },
    Example {
        title: "Precedence and associativity",
        about: "An ambiguous grammar whose conflicts are all settled by declarations.",
        grammar: "precedence.grammar",
        input: "precedence/mixed.txt",
        flags: &[],
    },
    Example {
        title: "LALR(1) sees an error later",
        about: "Knuth's grammar: 4 reductions before the error, and only 3 under LR(1). Press m.",
        grammar: "knuth.grammar",
        input: "knuth/late-error.txt",
        flags: &[],
    },
    Example {
        title: "LR(2): two tokens of lookahead",
        about: "One state must see past a name to know if a new rule starts. Press g for the \
                grammar's classes.",
        grammar: "two-tokens.grammar",
        input: "two-tokens/rules.txt",
        flags: &[],
    },
    Example {
        title: "Not LL(1): left recursion",
        about: "A top-down parser predicts E for ever. Press w to ask why, then t to transform \
                the grammar.",
        grammar: "expressions.grammar",
        input: "expressions/product-and-sum.txt",
        flags: &[("method", "ll"), ("repair", "none")],
    },
    Example {
        title: "Scanning: backing up",
        about: "Press x to step into the first token. The scanner reads abcd in the hope of \
                abcde, then backs up to ab.",
        grammar: "backing-up.bnf",
        input: "backing-up/abcdab.txt",
        flags: &[],
    },
    Example {
        title: "Scanning: keywords and dropped quotes",
        about: "Press x, and step: let is found by its hash. Press n to reach the strings, which \
                lose their quotes.",
        grammar: "messages.bnf",
        input: "messages/strings.txt",
        flags: &[],
    },
    Example {
        title: "Scanning: a comment with the priority dot",
        about: "/* $ANY */ . ends at the first closing mark. Press x, and watch the dot drop the \
                other items.",
        grammar: "messages.bnf",
        input: "messages/comments.txt",
        flags: &[],
    },
    Example {
        title: "Scanning: the same without the dot",
        about: "/* $ANY */ takes the longest match, and swallows the statement between two \
                comments. Press x.",
        grammar: "messages.bnf",
        input: "messages/comments.txt",
        flags: &[("lexer", "greedy.scan")],
    },
    Example {
        title: "Scanning: lexical correction",
        about: "The parser's models, applied to characters. Press x to enter the scanner, then c \
                to reach each error.",
        grammar: "messages.bnf",
        input: "messages/slips.txt",
        flags: &[],
    },
    Example {
        title: "Yacc's error rules",
        about: "A Bison grammar recovers its own way: pop, shift error, discard.",
        grammar: "calculator.y",
        input: "calculator/two-errors.txt",
        flags: &[("repair", "yacc")],
    },
    Example {
        title: "JSON: a missing comma",
        about: "A Yacc grammar with its lexer. Press c to reach the error, then w to ask why.",
        grammar: "json.y",
        input: "json/missing-comma.json",
        flags: &[],
    },
    Example {
        title: "Lua: slips in a real language",
        about: "The same models on a whole language. Press c to reach an error, and s to step \
                over it.",
        grammar: "lua.y",
        input: "lua/slips.lua",
        flags: &[],
    },
    Example {
        title: "Ranked repair: a missing end",
        about: "The error shows ten lines late. Press c, step through the candidates, then \
                Shift+Tab to compare the strategies.",
        grammar: "lua.y",
        input: "lua/missing-end.lua",
        flags: &[("repair", "ranked")],
    },
    Example {
        title: "C: slips in a real language",
        about: "Hundreds of states. Press / to search for a rule, and b to put a breakpoint on \
                it.",
        grammar: "c.y",
        input: "c/slips.c",
        flags: &[],
    },
];
