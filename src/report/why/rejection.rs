//! Says why a token was rejected: what is still open, what was expected, and how to finish.

use super::builder::{AnswerBuilder, capitalised, dotted_range};
use super::lost;
use crate::engine::{Position, RaisedError, SyntaxError, Timeline, UncertaintyCause};
use crate::explain::lost::Membership;
use crate::explain::rejection::{
    Completion, ExpectedTokens, MAX_COMPLETION_TOKENS, Misreading, MisreadingKind, OpenConstruct,
    ParseExtent, Rejection, is_opening_bracket,
};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::lexer::Token;
use crate::report::doubts::REPLAY_HINT;
use crate::report::errors::unknown_token_message;
use crate::report::names::{join_non_empty, shown_of};
use crate::report::{Answer, Glyphs, Names, Narrator, Paragraph, ParseWording};
use crate::table::Item;
use crate::text::display::{count, fill, pad, thousands, visible, width};

/// The most open constructs listed.
const MAX_OPEN: usize = 8;
/// The most rows of expected tokens, apart from a last row for all the others.
const MAX_EXPECTED_ROWS: usize = 10;
/// The most tokens shown of a completion.
const MAX_COMPLETION_SHOWN: usize = 24;
/// If more items than this expect a token, those that agree up to their dots share a row.
const MAX_UNGROUPED_ITEMS: usize = 6;
/// The widths of a row's expected tokens, and of an item.
const TOKEN_COLUMNS: usize = 26;
const ITEM_COLUMNS: usize = 64;

/// Explains the error of `timeline` with this `index`. A cause that lies outside the input, in the
/// table or in the lexer, comes first.
pub fn answer(
    timeline: &Timeline,
    index: usize,
    rejection: &Rejection,
    membership: &Membership,
    glyphs: &'static Glyphs,
) -> Answer {
    let Narrator { wording, names, .. } = Narrator::new(timeline, glyphs);
    let error = &timeline.errors()[index];
    let mut writer = RejectionWriter { wording, names, error, builder: AnswerBuilder::new(names) };
    if let Some(replay) = Narrator::new(timeline, glyphs).replay() {
        writer.section("In the trace", &replay.error_in_log(index));
    }
    if let Some(cause) = &error.uncertainty {
        writer.sentence(&format!(
            "the parse stops at {}, but {}",
            wording.token(error.position),
            wording.uncertainty(cause)
        ));
        if **cause != UncertaintyCause::TooManyParses {
            writer.sentence(REPLAY_HINT);
        }
        return writer.builder.finish("Why there is no verdict".to_owned());
    }
    if let Some(raised) = error.raised {
        return writer.raised_answer(raised);
    }
    if let Membership::Lost(lost) = membership {
        writer.section(
            "The input is not at fault",
            &lost::headline(timeline.parser(), wording, lost),
        );
        writer.builder.extend(lost::paragraphs(timeline.parser(), wording, lost));
    }
    if let Some(looping) = wording.looping(error) {
        writer.section(
            "A loop",
            &format!("a conflict is settled so that the parser would {looping}"),
        );
    }
    if let Some(answer) = names.answer_to(error) {
        writer.section("The grammar's own answer", &answer);
    }
    match &rejection.misreading {
        Some(misreading) => writer.misreading(misreading),
        None => writer.other_lexical_cause(),
    }
    writer.open_constructs(&rejection.open, rejection.open_count);
    writer.expected(&rejection.expected);
    writer.completion(&rejection.completion);
    // Membership concerns the whole input, so only the first error mentions it. A table without
    // conflicts loses no sentence.
    if index == 0 && !timeline.table().conflicts().is_empty() {
        let heading = "Is a conflict to blame?";
        match membership {
            Membership::Lost(_) | Membership::RejectedByAction | Membership::NotSought => {}
            Membership::NotASentence => {
                writer.section(heading, "no other choice at a conflict accepts these tokens")
            }
            Membership::Unknown => writer.section(heading, lost::UNKNOWN),
        }
    }
    let found = wording.token(error.position);
    let place = writer.place(error.position);
    writer.builder.finish(format!("Why {found} is rejected at {place}"))
}

/// Writes the parts of the answer for one error.
struct RejectionWriter<'a> {
    wording: ParseWording<'a>,
    names: Names<'a>,
    error: &'a SyntaxError,
    builder: AnswerBuilder<'a>,
}

/// Expected tokens that share a row, with the item that expects them.
struct ExpectedRow {
    item: Item,
    /// Whether the row stands for several items, which agree only up to the dot.
    is_shared: bool,
    terminals: Vec<TerminalId>,
}

impl RejectionWriter<'_> {
    /// Adds `clause` as a sentence. The clause is capitalised, so no user's text may start it.
    fn sentence(&mut self, clause: &str) {
        self.builder.text(capitalised(clause) + ".");
    }

    fn section(&mut self, heading: &str, clause: &str) {
        self.builder.heading(heading);
        self.sentence(clause);
    }

    /// The whole answer for an error that an action raises.
    fn raised_answer(mut self, raised: RaisedError) -> Answer {
        let RaisedError { rule, first, .. } = raised;
        let names = self.names;
        let (statement, complaint) = (names.deciding_statement(rule), names.complaint(rule));
        let verdict = if names.grammar.rules[rule].rejects() {
            format!("that rule is there to reject it: {statement} always {complaint}")
        } else {
            format!("this time {statement} {complaint}")
        };
        let cause = format!("the text fits {}, but {verdict}", names.written_rule(rule));
        self.section("An action is the cause", &cause);
        if let Some(answer) = names.answer_to(self.error) {
            self.sentence(&answer);
        }
        let title = format!("Why the text at {} is rejected", self.place(first));
        self.builder.finish(title)
    }

    /// Adds `rows` in aligned columns. A column that is empty in every row takes no room.
    fn aligned_rows<const N: usize>(&mut self, rows: &[[String; N]]) {
        let widths: [usize; N] = std::array::from_fn(|column| {
            rows.iter().map(|row| width(&row[column])).max().unwrap_or(0)
        });
        for row in rows {
            let cells = row.iter().zip(widths).filter(|&(_, columns)| columns > 0);
            let line: Vec<String> = cells.map(|(cell, columns)| pad(cell, columns)).collect();
            self.builder.extend([Paragraph::Line(line.join("  ").trim_end().to_owned())]);
        }
    }

    fn place(&self, position: Position) -> String {
        let (line, column) = self.wording.line_column(position);
        format!("line {line}, column {column}")
    }

    /// Writes an item with as many symbols around its dot as fit, or none after it if `up_to_dot`.
    fn fitted_item(&self, item: Item, up_to_dot: bool) -> String {
        let rule = &self.names.grammar.rules[item.rule];
        let dot = item.dot as usize;
        let with_symbols = |per_side: usize| {
            let end = if up_to_dot { dot } else { rule.rhs.len().min(dot + per_side) };
            let rhs = dotted_range(self.names, &rule.rhs, dot.saturating_sub(per_side)..end, dot);
            join_non_empty(&[&self.names.nonterminal(rule.lhs), self.names.glyphs.arrow, &rhs])
        };
        let most = rule.rhs.len().min(ITEM_COLUMNS / 2);
        let fitting = (2..=most).rev().map(with_symbols).find(|text| width(text) <= ITEM_COLUMNS);
        fitting.unwrap_or_else(|| with_symbols(1))
    }

    /// Names a terminal in a list, as it would be written in the input.
    fn as_written(&self, terminal: TerminalId) -> String {
        match terminal {
            TerminalId::END => "end of input".to_owned(),
            _ => visible(self.wording.language.display_text(terminal)).into_owned(),
        }
    }

    /// Points to the lexer if the token is unknown text, or the input ends in a start condition.
    fn other_lexical_cause(&mut self) {
        let wording = self.wording;
        let position = self.error.position;
        if wording.tape.terminal(position) == TerminalId::UNKNOWN {
            let text = wording.short_token(position);
            let input = &wording.tape.input;
            let span = wording.tape.token(position).span;
            let cause = if input.replay.is_some() || input.notes.report_in(span).is_some() {
                visible(&unknown_token_message(input, span, &text)).into_owned()
            } else if wording.language.lexer.matches(wording.tape.text(position)) {
                format!("the rule that matches {text} gives none of the grammar's terminals")
            } else {
                format!("no pattern matches {text}, so no rule can take it")
            };
            self.section("The lexer is the cause", &cause);
        } else if let Some(unclosed) = wording.unclosed_condition(self.error) {
            self.section("The lexer may be the cause", &unclosed);
        }
    }

    /// Says how else the lexer could have read a token, and how far the parse then gets.
    fn misreading(&mut self, misreading: &Misreading) {
        let Misreading { kind, position: culprit, tokens, extent: reach } = misreading;
        let wording = self.wording;
        let (found, other) = (wording.tape.terminal(*culprit), tokens[0].terminal);
        let (found_name, other_name) = (self.names.terminal(found), wording.terminal(other));
        let is_fixed = |terminal: TerminalId| wording.fixed_spelling(terminal).is_some();
        let text = format!("{} at {}", wording.short_token(*culprit), self.place(*culprit));
        let cause = match kind {
            MisreadingKind::Joined => format!("the longest match makes one token of {text}"),
            MisreadingKind::Case if found == TerminalId::UNKNOWN => {
                format!("the unknown text {text} differs from {other_name} only in case")
            }
            MisreadingKind::Case => format!(
                "the word {text} is read as {found_name}, but differs from {other_name} only in \
                 case"
            ),
            MisreadingKind::Shadowed if is_fixed(found) && !is_fixed(other) => format!(
                "the word {text} is reserved: it matches {other_name} too, but the keyword wins"
            ),
            MisreadingKind::Shadowed => format!(
                "the text {text} matches both {found_name} and {}, and the rule for {found_name} \
                 comes first",
                self.names.terminal(other)
            ),
        };
        let quoted = |token: &Token| self.names.quoted(wording.tape.input.source.slice(token.span));
        let other_reading = match kind {
            MisreadingKind::Joined => tokens.iter().map(quoted).collect::<Vec<_>>().join(" "),
            MisreadingKind::Case | MisreadingKind::Shadowed => other_name,
        };
        let outcome = match *reach {
            ParseExtent::Accepted => "the rest of the input is accepted".to_owned(),
            ParseExtent::UpTo(position) => format!("the parse goes on to {}", self.place(position)),
        };
        // A real keyword with something missing after it would often parse as a name, too.
        let is_doubtful = *kind == MisreadingKind::Shadowed && is_fixed(found);
        let heading =
            if is_doubtful { "The lexer may be the cause" } else { "The lexer is the cause" };
        self.section(heading, &format!("{cause}. Read as {other_reading}, {outcome}"));
    }

    /// Lists the constructs that are still open. `open` holds the innermost of `total` constructs.
    fn open_constructs(&mut self, open: &[OpenConstruct], total: usize) {
        if open.is_empty() {
            return;
        }
        self.builder.heading("Still open, innermost first");
        // Name the innermost construct that needs a terminal. If another construct lies inside it,
        // the terminal is likely to have been forgotten only if it closes a bracket.
        let index = open.iter().position(|it| matches!(it.needs, Some(Symbol::Terminal(_))));
        if let Some(index) = index
            && let Some(Symbol::Terminal(needs)) = open[index].needs
            && let Some(opener) = open[index].opener
            && (index == 0 || is_opening_bracket(self.wording.text(opener)))
        {
            let token = self.wording.short_token(opener);
            let place = self.place(opener);
            let needs = self.wording.terminal(needs);
            self.sentence(&format!("the {token} at {place} is still open: it needs {needs}"));
        }
        let shown = shown_of(total, MAX_OPEN);
        let row = |construct: &OpenConstruct| {
            let (line, column) = self.wording.line_column(construct.start);
            let first_token = self.names.excerpt(self.wording.text(construct.start), 12);
            [format!("{line}:{column}"), first_token, self.fitted_item(construct.item, false)]
        };
        self.aligned_rows(&open[..shown].iter().map(row).collect::<Vec<_>>());
        if shown < total {
            let more = thousands(total - shown);
            self.builder.extend([Paragraph::Line(format!("and {more} more around these"))]);
        }
    }

    /// Fills at most `limit` lines with terminals. The last line counts any that are left out.
    fn terminal_lines(&self, terminals: &[TerminalId], limit: usize) -> Vec<String> {
        let lines = |shown: usize| {
            let mut words: Vec<String> =
                terminals[..shown].iter().map(|&it| self.as_written(it)).collect();
            let left = terminals.len() - shown;
            if left > 0 {
                words.push(format!("(+{} more)", thousands(left)));
            }
            fill(words.iter().map(String::as_str), " ", TOKEN_COLUMNS)
        };
        let most = terminals.len().min(limit * TOKEN_COLUMNS / 2);
        (2..=most).rev().map(lines).find(|it| it.len() <= limit).unwrap_or_else(|| lines(1))
    }

    /// Sorts the expected tokens into rows. Returns the rows, and the tokens that fit in none.
    fn expected_rows(&self, wants: &[ExpectedTokens]) -> (Vec<ExpectedRow>, Vec<TerminalId>) {
        let rules = &self.names.grammar.rules;
        let up_to_dot = |Item { rule, dot }| (rules[rule].lhs, &rules[rule].rhs[..dot as usize]);
        let mut rows: Vec<ExpectedRow> = Vec::new();
        let mut others = Vec::new();
        for want in wants {
            let terminals = want.tokens.iter().map(|&(terminal, _)| terminal);
            if wants.len() > MAX_UNGROUPED_ITEMS
                && let Some(row) =
                    rows.iter_mut().find(|row| up_to_dot(row.item) == up_to_dot(want.item))
            {
                row.is_shared = true;
                row.terminals.extend(terminals);
            } else if rows.len() < MAX_EXPECTED_ROWS {
                rows.push(ExpectedRow {
                    item: want.item,
                    is_shared: false,
                    terminals: terminals.collect(),
                });
            } else {
                others.extend(terminals);
            }
        }
        (rows, others)
    }

    /// Lists the expected tokens, each beside the item that expects it.
    fn expected(&mut self, wants: &[ExpectedTokens]) {
        let total = self.error.expected.count_ones(..);
        if total == 0 {
            return self.section("Expected", "no token can come here");
        }
        self.builder.heading(format!("Expected: {}, by rule", count(total, "token")));
        let (rows, others) = self.expected_rows(wants);
        let mut lines = Vec::new();
        let mut add_row = |terminals: &[TerminalId], mut reason: String, max_lines: usize| {
            for line in self.terminal_lines(terminals, max_lines) {
                // Only the first line of a row has the reason.
                lines.push([line, std::mem::take(&mut reason)]);
            }
        };
        let start = self.names.symbol(self.names.grammar.start());
        for row in &rows {
            let reason = match row.item {
                Item { rule: RuleId::START, dot: 0 } => format!("to begin {start}"),
                Item { rule: RuleId::START, .. } => format!("after a whole {start}"),
                item => self.fitted_item(item, row.is_shared),
            };
            add_row(&row.terminals, reason, (MAX_EXPECTED_ROWS / rows.len()).clamp(1, 4));
        }
        if !others.is_empty() {
            add_row(&others, "by other rules".to_owned(), 3);
        }
        let mut elsewhere = self.error.expected.clone();
        for &(terminal, _) in wants.iter().flat_map(|want| &want.tokens) {
            elsewhere.remove(terminal.index());
        }
        if self.wording.language.settings.is_glr && !elsewhere.is_clear() {
            let terminals: Vec<_> = self.names.grammar.members(&elsewhere).collect();
            add_row(&terminals, "in another of GLR's parses".to_owned(), 3);
        }
        self.aligned_rows(&lines);
    }

    fn completion(&mut self, completion: &Completion) {
        self.builder.heading("A shortest way to finish");
        let string = match completion {
            Completion::Found(string) if !string.is_empty() => string,
            Completion::Found(_) => return self.sentence("the input could end here"),
            Completion::Impossible => {
                return self.sentence("there is none: from here on the table accepts nothing");
            }
            Completion::TooLong => {
                return self.sentence(&format!(
                    "any takes over {} tokens",
                    thousands(MAX_COMPLETION_TOKENS)
                ));
            }
            Completion::Unknown => {
                return self
                    .sentence("the search found none that the table accepts, within its bound");
            }
        };
        let shown = &string[..string.len().min(MAX_COMPLETION_SHOWN)];
        let mut words: Vec<String> = shown.iter().map(|&it| self.as_written(it)).collect();
        if shown.len() < string.len() {
            words.push(format!(
                "{} ({})",
                self.names.glyphs.ellipsis,
                count(string.len(), "token")
            ));
        }
        let lines = fill(words.iter().map(String::as_str), " ", 70);
        self.builder.extend(lines.into_iter().map(Paragraph::Line));
    }
}
