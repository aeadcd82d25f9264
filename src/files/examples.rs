//! The files of `grammars/` and `inputs/`, built into the binary, and the examples made of them.

use std::path::{Path, PathBuf};

use super::{GrammarFile, LexerChoice};
use crate::notation::Overrides;

/// What a path starts with to name a built-in file.
pub const PREFIX: &str = "builtin:";

macro_rules! files {
    ($($folder:literal: $($name:literal)*;)*) => {
        &[$($(($name, include_str!(concat!("../../", $folder, "/", $name))),)*)*]
    };
}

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
    FILES.iter().find(|&&(other, _)| other == name).map(|&(_, text)| text)
}

#[derive(Debug)]
pub struct Example {
    pub title: &'static str,
    /// What to look out for.
    pub about: &'static str,
    pub grammar: &'static str,
    input: &'static str,
    flags: &'static [(&'static str, &'static str)],
}

impl Example {
    pub fn grammar_file(&self) -> GrammarFile {
        let (lexers, flags): (Vec<_>, Vec<_>) = self.flags.iter().partition(|it| it.0 == "lexer");
        let flags = flags.into_iter().map(|&(name, value)| (name, value.to_owned())).collect();
        let overrides = Overrides { flags, ..Overrides::default() };
        let named = |(_, name): &&(&str, &str)| LexerChoice::File(format!("{PREFIX}{name}").into());
        GrammarFile {
            path: format!("{PREFIX}{}", self.grammar).into(),
            lexer: lexers.first().map_or(LexerChoice::Beside, named),
            overrides,
            ..Default::default()
        }
    }

    pub fn input_path(&self) -> PathBuf {
        format!("{PREFIX}{}", self.input).into()
    }
}

pub const ALL: &[Example] = &[
    Example {
        title: "A first parse",
        about: "Shifts and reductions on id * id + id, with the SLR table of the textbooks.",
        grammar: "expressions.grammar",
        input: "expressions/product-and-sum.txt",
        flags: &[],
    },
    Example {
        title: "An unclosed bracket",
        about: "The parser reduces before it sees the error. Watch it undo that, then try its models.",
        grammar: "expressions.grammar",
        input: "expressions/unclosed.txt",
        flags: &[],
    },
    Example {
        title: "Local correction: a missing semicolon",
        about: "Boullier's own example, with his three models: insert, replace, delete.",
        grammar: "blocks.grammar",
        input: "blocks/missing-semicolon.txt",
        flags: &[("models", "X 0 1, X 1 2, 1 2 3")],
    },
    Example {
        title: "Local correction: a misspelt keyword",
        about: "ENTEGER passes for a name, so the error shows one token late. A model goes back for it.",
        grammar: "blocks.grammar",
        input: "blocks/misspelt.txt",
        flags: &[],
    },
    Example {
        title: "Global recovery",
        about: "No model fits, so tokens are skipped until a nonterminal does. Press r and add the \
                model 2 3 4 to see a better repair.",
        grammar: "blocks.grammar",
        input: "blocks/two-declarations.txt",
        flags: &[("models", "X 1 2, 1 2 3")],
    },
    Example {
        title: "Short models mislead",
        about: "X 0 1 checks two tokens only: it inserts BEGIN, which causes a second error at the end.",
        grammar: "blocks.grammar",
        input: "blocks/two-declarations.txt",
        flags: &[("models", "X 0 1, X 1 2, 1 2 3")],
    },
    Example {
        title: "Pascal: a correct program",
        about: "Real source text, cut by token patterns. Press p to play, and Tab to see the tree.",
        grammar: "pascal.grammar",
        input: "pascal/gcd.pas",
        flags: &[],
    },
    Example {
        title: "Pascal: five slips",
        about: "An insertion, a respelling, a replacement, a deletion and a swap. Press c to reach each.",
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
        title: "A conflict: the dangling else",
        about: "One cell holds both a shift and a reduction. See which wins, and what tree comes of it.",
        grammar: "dangling-else.grammar",
        input: "dangling-else/nested.txt",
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
        title: "LR(1) but not LALR(1)",
        about: "LALR(1) rejects a valid sentence. Press m and choose LR(1) to have it accepted.",
        grammar: "not-lalr.grammar",
        input: "not-lalr/lost.txt",
        flags: &[("repair", "none")],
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
        about: "One state must see past a name to know if a new rule starts. Press g for the grammar's classes.",
        grammar: "two-tokens.grammar",
        input: "two-tokens/rules.txt",
        flags: &[],
    },
    Example {
        title: "LL(1): a top-down parse",
        about: "The stack holds what is still to come, and the tree grows from its root. Tab to Sets for \
                FIRST and FOLLOW, round by round.",
        grammar: "predictive.grammar",
        input: "expressions/product-and-sum.txt",
        flags: &[],
    },
    Example {
        title: "Not LL(1): left recursion",
        about: "A top-down parser predicts E for ever. Press w to ask why, then t to transform the grammar.",
        grammar: "expressions.grammar",
        input: "expressions/product-and-sum.txt",
        flags: &[("method", "ll"), ("repair", "none")],
    },
    Example {
        title: "The optimiser",
        about: "Boullier's grammar as a program of 12 productions. Tab to Optimiser, and press H and L for \
                the stages that made it.",
        grammar: "g1.grammar",
        input: "g1/sum.txt",
        flags: &[("method", "lr"), ("stage", "share")],
    },
    Example {
        title: "Scanning: backing up",
        about: "Press x to step into the first token. The scanner reads abcd in the hope of abcde, then \
                backs up to ab.",
        grammar: "backing-up.bnf",
        input: "backing-up/abcdab.txt",
        flags: &[],
    },
    Example {
        title: "Scanning: keywords and dropped quotes",
        about: "Press x, and step: let is found by its hash. Press n to reach the strings, which lose \
                their quotes.",
        grammar: "messages.bnf",
        input: "messages/strings.txt",
        flags: &[],
    },
    Example {
        title: "Scanning: a comment with the priority dot",
        about: "/* $ANY */ . ends at the first closing mark. Press x, and watch the dot drop the other items.",
        grammar: "messages.bnf",
        input: "messages/comments.txt",
        flags: &[],
    },
    Example {
        title: "Scanning: the same without the dot",
        about: "/* $ANY */ takes the longest match, and swallows the statement between two comments. Press x.",
        grammar: "messages.bnf",
        input: "messages/comments.txt",
        flags: &[("lexer", "greedy.scan")],
    },
    Example {
        title: "Scanning: lexical correction",
        about: "The parser's models, applied to characters. Press x to enter the scanner, then c to reach \
                each error.",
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
        about: "The same models on a whole language. Press c to reach an error, and s to step over it.",
        grammar: "lua.y",
        input: "lua/slips.lua",
        flags: &[],
    },
    Example {
        title: "Ranked repair: a missing end",
        about: "The error shows ten lines late. Press c, step through the candidates, then Shift+Tab to \
                compare the strategies.",
        grammar: "lua.y",
        input: "lua/missing-end.lua",
        flags: &[("repair", "ranked")],
    },
    Example {
        title: "C: slips in a real language",
        about: "Hundreds of states. Press / to search for a rule, and b to put a breakpoint on it.",
        grammar: "c.y",
        input: "c/slips.c",
        flags: &[],
    },
];
