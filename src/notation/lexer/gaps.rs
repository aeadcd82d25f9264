//! Filling the gaps of a flex or grmtools file: the terminals that none of its rules gives.
//!
//! Such a terminal comes from code that the reader cannot see, and its name tells from which:
//!
//! ```text
//! %token ID TYPE_NAME FROM NOT_LA          not  return NOT;    [a-z]+  return find(yytext);
//!
//! ID, TYPE_NAME    classes of names, which `find` may give to any word
//! FROM             a keyword, which `find` gives to the word "from"
//! NOT_LA           a variant of NOT, which a filter may make of that token
//! ```

use rustc_hash::FxHashMap;

use super::defaults::{CommonToken, Defaults, common_token};
use super::file::{FileRule, LexerFile};
use super::keywords;
use super::names::TerminalNames;
use super::warnings::{self, Gaps};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::lexer::{
    ActionCode, DoubtCause, Effect, Expression, Filtering, Instruction, Label, Lexer, PlacedCode,
    TokenLookup, Value,
};
use crate::notation::parsed::{ParsedGrammar, ReaderMessages, TerminalForm};
use crate::text::Place;

/// Texts of which any rule for words matches one.
const SAMPLE_WORDS: [&str; 2] = ["word", "WORD"];
/// A text that any rule for numbers should match.
const SAMPLE_NUMBER: &str = "12";

/// The ends of the names of identifiers, the likeliest first.
const IDENTIFIER_ENDINGS: [&str; 6] = ["identifier", "ident", "id", "name", "symbol", "word"];

/// The other ends of the names of terminals that stand for a class of words.
const CLASS_ENDINGS: [&str; 5] = ["var", "variable", "constant", "func", "label"];

/// The parts of the names of terminals that stand for numbers.
const NUMBER_WORDS: [&str; 8] = ["num", "int", "float", "real", "const", "lit", "double", "digit"];

/// A grammar that offers this many keywords in the place of an identifier says which are reserved.
const MIN_UNRESERVED_KEYWORDS: usize = 8;

/// Beside a table of keywords, a terminal's variant has at most this many more letters, as `_LA`.
const MAX_VARIANT_SUFFIX: usize = 2;

/// Works out where the `missing` terminals may come from, and warns of them and of the doubts.
pub fn fill(
    file: &mut LexerFile,
    mut missing: Vec<TerminalId>,
    names: &TerminalNames,
    defaults: &mut Defaults,
    messages: &mut ReaderMessages,
) {
    let parsed = names.parsed;
    let grammar = &parsed.grammar;
    let mut lookup = std::mem::take(&mut file.actions.lookup);
    // A terminal that no sentence holds, such as one that only serves `%prec`, needs no rule.
    let is_used = used_terminals(grammar);
    missing.retain(|&terminal| is_used[terminal]);
    lookup.unused = grammar.input_terminals().filter(|&it| !is_used[it]).collect();
    lookup.hidden_filter = file.hidden_filter.clone();
    lookup.identifier = identifier(parsed, &is_used);
    assign_common_tokens(file, &mut missing, &lookup, parsed);

    let looks_up_words = file.rules.iter().any(|rule| may_look_up_words(rule, file));
    lookup.others = missing.clone();
    if file.rules.iter().any(|rule| rule.doubt == Some(DoubtCause::LookUp)) {
        add_listed_words(&mut lookup, file, parsed);
        add_classes(&mut lookup, &is_used, parsed);
    }
    if !file.is_whole_program {
        add_filterings(&mut lookup, looks_up_words, parsed);
    }
    if looks_up_words {
        add_guessed_keywords(&mut lookup, parsed);
    }
    lookup.start_tokens = start_tokens(grammar, &lookup.others);
    if file.actions.driver.is_none() && !file.is_whole_program {
        add_start_token(file, &lookup, parsed);
    }

    let keywords = spell_keywords(&lookup, defaults);
    add_default_rules(file, &lookup, &missing, names, defaults);
    missing.retain(|terminal| lookup.others.contains(terminal) || !lookup.is_listed);
    warnings::add_unfollowed(
        file,
        Gaps { missing: &missing, keywords: &keywords },
        names,
        messages,
    );
    file.actions.lookup = lookup;
}

/// For each terminal, whether a useful rule of the grammar holds it.
fn used_terminals(grammar: &Grammar) -> Vec<bool> {
    let mut is_used = vec![false; grammar.terminals.len()];
    for terminal in grammar.useful_rules().flat_map(|rule| &rule.rhs).filter_map(|it| it.terminal())
    {
        is_used[terminal] = true;
    }
    is_used
}

fn lower_name(parsed: &ParsedGrammar, terminal: TerminalId) -> String {
    parsed.grammar.terminal_name(terminal).to_ascii_lowercase()
}

/// The terminal for ordinary identifiers: the one with the likeliest name, and then the shortest.
fn identifier(parsed: &ParsedGrammar, is_used: &[bool]) -> Option<TerminalId> {
    let unlikeliness = |terminal: TerminalId| {
        if common_token(parsed, terminal) == Some(CommonToken::Identifier) {
            return Some((0, 0, terminal));
        }
        let name = parsed.grammar.terminal_name(terminal);
        let words = keywords::resembled_words(name);
        let rank =
            IDENTIFIER_ENDINGS.iter().position(|ending| words.iter().any(|it| it == ending))?;
        Some((1 + rank, name.len(), terminal))
    };
    let used = parsed.grammar.input_terminals().filter(|it| is_used[it.index()]);
    used.filter_map(unlikeliness).min().map(|(.., terminal)| terminal)
}

/// If the grammar's identifier is `missing`, names it as the effect of the first rule that matches
/// a word and computes its token. Then does likewise for the grammar's number.
fn assign_common_tokens(
    file: &mut LexerFile,
    missing: &mut Vec<TerminalId>,
    lookup: &TokenLookup,
    parsed: &ParsedGrammar,
) {
    let number =
        missing.iter().copied().find(|&it| common_token(parsed, it) == Some(CommonToken::Number));
    for (terminal, samples) in [(lookup.identifier, &SAMPLE_WORDS[..]), (number, &[SAMPLE_NUMBER])]
    {
        let Some(terminal) = terminal else { continue };
        let is_candidate = |rule: &&mut FileRule| {
            rule.token.effect == Effect::Emit(TerminalId::UNKNOWN)
                && samples.iter().any(|sample| computes_token_of(rule, sample))
        };
        if let Some(rule) = file.rules.iter_mut().find(is_candidate) {
            rule.token.effect = Effect::Emit(terminal);
            missing.retain(|&other| other != terminal);
        }
    }
}

/// Whether `rule` computes the token of a word: one that it matches, or one that earlier matches
/// have gathered in a start condition which the rule leaves.
fn may_look_up_words(rule: &FileRule, file: &LexerFile) -> bool {
    let ends_construct = !file.is_active_at_start(&rule.token)
        && rule.token.action.as_ref().is_some_and(ActionCode::switches_condition);
    SAMPLE_WORDS.iter().any(|sample| computes_token_of(rule, sample))
        || ends_construct && rule.doubt == Some(DoubtCause::LookUp)
}

/// Whether `rule` matches the ASCII `text`, and computes its token in code that is not followed.
fn computes_token_of(rule: &FileRule, text: &str) -> bool {
    rule.doubt == Some(DoubtCause::LookUp)
        // Testing the first character spares building a lexer for most rules.
        && rule.token.pattern.first_ascii() >> text.as_bytes()[0] & 1 == 1
        && Lexer::for_single_rule(&rule.token).is_ok_and(|lexer| lexer.matches(text))
}

/// Adds the words that a table in the code lists, and the aliases of the terminals without a rule.
fn add_listed_words(lookup: &mut TokenLookup, file: &LexerFile, parsed: &ParsedGrammar) {
    lookup.is_listed = file.listed_words.iter().any(|(_, it)| lookup.others.contains(it));
    if lookup.is_listed {
        for (word, terminal) in &file.listed_words {
            lookup.add_keyword(word, *terminal).listed_as = Some(word.clone());
        }
    }
    for terminal in lookup.others.clone() {
        let written = parsed.written_terminal(terminal);
        let literal =
            if let TerminalForm::Literal(text) = &written.form { Some(text) } else { None };
        // An alias such as "type name" describes a token, and does not spell it.
        for word in written.aliases.iter().chain(literal).filter(|it| !it.contains(' ')) {
            lookup.add_keyword(word, terminal);
        }
    }
}

/// Picks the classes of names and of numbers. Such a token has a value of its own, so it has a type
/// that most of the terminals without a rule do not have, or a name that says what it is.
fn add_classes(lookup: &mut TokenLookup, is_used: &[bool], parsed: &ParsedGrammar) {
    let tag_of = |terminal: TerminalId| parsed.written_terminal(terminal).tag.as_deref();
    let mut tag_counts: FxHashMap<Option<&str>, usize> = FxHashMap::default();
    for &terminal in &lookup.others {
        *tag_counts.entry(tag_of(terminal)).or_default() += 1;
    }
    let is_keywords_tag = |tag| {
        let count = tag_counts.get(&tag).copied().unwrap_or(0);
        count >= MIN_UNRESERVED_KEYWORDS && 2 * count > lookup.others.len()
    };
    let start_tokens = start_tokens(&parsed.grammar, &lookup.others);
    for terminal in parsed.grammar.input_terminals().filter(|it| is_used[it.index()]) {
        let name = lower_name(parsed, terminal);
        let tag = tag_of(terminal);
        let has_no_rule = lookup.others.contains(&terminal);
        if tag.is_some() && is_keywords_tag(tag) || lookup.keywords.contains(&terminal) {
            continue;
        }
        let says_number = NUMBER_WORDS.iter().any(|word| name.contains(word));
        let says_class = IDENTIFIER_ENDINGS.iter().chain(&CLASS_ENDINGS).any(|ending| {
            // A short ending must be a word of its own, or `VOID` would be a class.
            name.strip_suffix(ending)
                .is_some_and(|rest| ending.len() > 3 || rest.is_empty() || rest.ends_with('_'))
        });
        if says_number
            && (tag.is_some() || common_token(parsed, terminal) == Some(CommonToken::Number))
        {
            lookup.numbers.push(terminal);
        }
        if has_no_rule && (tag.is_some() || says_class) && !start_tokens.contains(&terminal) {
            lookup.name_classes.push(terminal);
        }
    }
}

/// Adds what a filter may do. It may turn a terminal into one without a rule that is named after
/// it. If another file is known to filter, it may also drop or rename a token that no sentence
/// holds.
fn add_filterings(lookup: &mut TokenLookup, has_keyword_table: bool, parsed: &ParsedGrammar) {
    let grammar = &parsed.grammar;
    let place = |terminal| grammar.place(parsed.written_terminal(terminal).span);
    let mut by_word: FxHashMap<String, TerminalId> = FxHashMap::default();
    let all: Vec<TerminalId> = grammar.input_terminals().collect();
    by_word.extend(keywords::guess_words(parsed, &all));
    by_word.extend(all.iter().map(|&it| (lower_name(parsed, it), it)));

    for &variant in &lookup.others {
        let name = lower_name(parsed, variant);
        let by_suffix = name.rsplit_once('_');
        let base = if has_keyword_table {
            let short =
                by_suffix.filter(|(_, suffix)| (2..=MAX_VARIANT_SUFFIX).contains(&suffix.len()));
            short.and_then(|(base, _)| by_word.get(base))
        } else {
            let by_prefix = name.split_once('_').and_then(|(_, base)| by_word.get(base));
            by_suffix.and_then(|(base, _)| by_word.get(base)).or(by_prefix)
        };
        if let Some(&from) = base.filter(|&&from| from != variant) {
            lookup.filterings.push(Filtering {
                from,
                to: Effect::Emit(variant),
                place: place(variant),
            });
        }
    }
    if lookup.hidden_filter.is_none() {
        return;
    }
    for &from in &lookup.unused {
        let name = lower_name(parsed, from);
        let shorter =
            name.char_indices().skip(1).take(MAX_VARIANT_SUFFIX).map(|(at, _)| &name[at..]);
        let renamed = shorter.filter_map(|rest| by_word.get(rest)).map(|&it| Effect::Emit(it));
        for to in renamed.chain([Effect::Skip]) {
            lookup.filterings.push(Filtering { from, to, place: place(from) });
        }
    }
}

/// Takes the terminals that are left without a rule for the keywords that their names spell.
fn add_guessed_keywords(lookup: &mut TokenLookup, parsed: &ParsedGrammar) {
    let start_tokens = start_tokens(&parsed.grammar, &lookup.others);
    let is_variant = |terminal| lookup.filterings.iter().any(|it| it.to == Effect::Emit(terminal));
    let mut unspelt = lookup.others.clone();
    // A start token such as `MODE_EXPR` is no keyword, but `PROGRAM` is one.
    unspelt.retain(|&it| {
        let is_compound = parsed.grammar.terminal_name(it).contains('_');
        let is_start_token = is_compound && start_tokens.len() > 1 && start_tokens.contains(&it);
        !is_variant(it) && !is_start_token
    });
    for (word, terminal) in keywords::guess_words(parsed, &unspelt) {
        if !lookup.is_listed && !lookup.name_classes.contains(&terminal) {
            lookup.add_keyword(&word, terminal);
        }
        for other in keywords::resembled_words(parsed.grammar.terminal_name(terminal)) {
            lookup.words.entry(other.into_bytes().into()).or_default().resembled.push(terminal);
        }
    }
    lookup.are_keywords_reserved = lists_unreserved_keywords(&parsed.grammar, lookup);
}

/// Whether the grammar lets a list of keywords stand where an identifier can, as SQL's grammars do.
fn lists_unreserved_keywords(grammar: &Grammar, lookup: &TokenLookup) -> bool {
    let Some(identifier) = lookup.identifier else { return false };
    let single_symbols = |nonterminal| {
        let rules = grammar.alternatives(nonterminal).iter().map(|&rule| &grammar.rules[rule].rhs);
        rules.filter(|rhs| rhs.len() == 1).map(|rhs| rhs[0])
    };
    let is_keyword =
        |symbol: &Symbol| symbol.terminal().is_some_and(|it| lookup.keywords.contains(&it));
    let keyword_count = |symbol: Symbol| match symbol {
        Symbol::Nonterminal(list) => single_symbols(list).filter(is_keyword).count(),
        terminal => usize::from(is_keyword(&terminal)),
    };
    grammar.nonterminal_ids().any(|name| {
        single_symbols(name).any(|symbol| symbol == Symbol::Terminal(identifier))
            && single_symbols(name).map(keyword_count).sum::<usize>() >= MIN_UNRESERVED_KEYWORDS
    })
}

/// Those of `terminals` that the grammar has only at the start of its start symbol's rules.
fn start_tokens(grammar: &Grammar, terminals: &[TerminalId]) -> Vec<TerminalId> {
    let mut is_elsewhere = vec![false; grammar.terminals.len()];
    for rule in grammar.useful_rules() {
        let skipped = usize::from(Symbol::Nonterminal(rule.lhs) == grammar.start());
        for terminal in rule.rhs.iter().skip(skipped).filter_map(|it| it.terminal()) {
            is_elsewhere[terminal] = true;
        }
    }
    terminals.iter().copied().filter(|&it| !is_elsewhere[it]).collect()
}

/// If there are several start tokens and every sentence has one, another file must put it first.
/// The start action then returns a guess among them.
fn add_start_token(file: &mut LexerFile, lookup: &TokenLookup, parsed: &ParsedGrammar) {
    let grammar = &parsed.grammar;
    let (Symbol::Nonterminal(start), [first, _, ..]) = (grammar.start(), &lookup.start_tokens[..])
    else {
        return;
    };
    let has_start_token = |&rule: &RuleId| {
        let first = grammar.rules[rule].rhs.first().and_then(|it| it.terminal());
        first.is_some_and(|it| lookup.start_tokens.contains(&it))
    };
    if !grammar.alternatives(start).iter().all(has_start_token) {
        return;
    }
    let place: Place = grammar.place(parsed.written_terminal(*first).span);
    let empty = PlacedCode { code: ActionCode::straight([Instruction::Skip]), place };
    let start_action = file.actions.start_action.get_or_insert(empty);
    start_action.code.return_instead_of_skipping(&Expression::UNKNOWN);
}

/// Gives each keyword its spelling, for repairs to write. Returns the words that were guessed.
fn spell_keywords(lookup: &TokenLookup, defaults: &mut Defaults) -> Vec<String> {
    let mut spelt: Vec<(TerminalId, String)> = Vec::new();
    for (word, kinds) in &lookup.words {
        let written =
            kinds.listed_as.clone().unwrap_or_else(|| String::from_utf8_lossy(word).into());
        spelt.extend(kinds.keyword.map(|terminal| (terminal, written)));
    }
    spelt.sort_unstable();
    for (terminal, word) in &spelt {
        defaults.spellings[*terminal].get_or_insert_with(|| word.clone());
        defaults.words.push((word.clone(), *terminal));
    }
    if lookup.is_listed { Vec::new() } else { spelt.into_iter().map(|(_, word)| word).collect() }
}

/// Lets the user write a `missing` terminal in the input.
///
/// A compiled scanner would do no such thing. So there only the name of a terminal is taken, as a
/// doubt whose other reading is the scanner's own.
fn add_default_rules(
    file: &LexerFile,
    lookup: &TokenLookup,
    missing: &[TerminalId],
    names: &TerminalNames,
    defaults: &mut Defaults,
) {
    // No word is taken from a rule that spells it out. If that rule returns the wrong token, a
    // default would hide the very fault that the user may be looking for.
    for rule in &file.rules {
        if file.is_active_at_start(&rule.token)
            && !rule.terminals(names).is_empty()
            && let Some(texts) = rule.token.pattern.texts()
        {
            defaults.reserve(texts);
        }
    }
    let parsed = names.parsed;
    let mut unspelt = missing.to_vec();
    unspelt.retain(|&it| lookup.keyword(parsed.grammar.terminal_name(it).as_bytes()) != Some(it));
    if !file.is_compiled {
        return defaults.add_words(&unspelt);
    }
    for terminal in unspelt {
        let written = parsed.written_terminal(terminal);
        let Some(rule) = defaults.add_name(terminal) else { continue };
        let test = Expression::Constant(Value::Guess(1));
        rule.place = Some(parsed.grammar.place(written.span));
        rule.action = Some(ActionCode::straight([
            Instruction::Doubt(DoubtCause::TerminalName),
            Instruction::Branch { test, otherwise: Label(3), is_loop_test: false },
            Instruction::Return(Expression::Token(terminal)),
            Instruction::Reject,
        ]));
    }
}
