//! Reads the lines of each block into rules.
//!
//! A rule may go on over several lines, and a line may hold several rules:
//!
//! ```text
//! S -> a A                    S → a A b | c | d
//!        b                    an indented line continues the alternative above it
//!    | c                      a bar starts another alternative
//!   -> d                      and so does an arrow with no head
//! A -> a, B -> b              a second arrow starts another rule, or is a terminal
//! ```

use super::arrow::is_arrow;
use super::starts::after_one_of;
use super::{FileFacts, RuleBlock, ends_with_terminator, heads, prose};
use crate::notation::grammar::textbook::scan::Line;
use crate::notation::grammar::textbook::token::{Gap, Token, TokenKind};
use crate::notation::grammar::textbook::{Context, WrittenRule};
use crate::text::{Diagnostic, Span};

/// The longest name of a head. It is limited because each alternative gets a copy.
const MAX_NAME_BYTES: usize = 250;

pub fn read<'a>(
    source: &'a str,
    blocks: &[RuleBlock<'_, 'a>],
    facts: &FileFacts<'a>,
    context: &mut Context,
) -> Result<Vec<WrittenRule<'a>>, Diagnostic> {
    let mut reader = RuleReader { source, facts, context, rules: Vec::new() };
    for block in blocks {
        reader.read_block(block)?;
    }
    Ok(reader.rules)
}

struct RuleReader<'a, 'c, 'r> {
    source: &'a str,
    facts: &'c FileFacts<'a>,
    context: &'c mut Context<'r>,
    /// The rules so far. Tokens are added to the last.
    rules: Vec<WrittenRule<'a>>,
}

/// An arrow in the middle of a line, with the tokens that would start a new rule there. In
/// `(1) S → a, (2) A → b`, the second arrow has the body `a ,`, the label `( 2 )` and the name `A`.
struct InlineArrow<'t, 'a> {
    /// The tokens since the line's last head, up to the label.
    body: &'t [Token<'a>],
    label: &'t [Token<'a>],
    name: Token<'a>,
    arrow: Token<'a>,
}

impl<'a> InlineArrow<'_, 'a> {
    /// Whether a wide gap comes before the label, or before the name if there is no label.
    fn follows_wide_gap(&self) -> bool {
        self.label.first().unwrap_or(&self.name).gap == Gap::Wide
    }

    /// The last token of the body, if it could separate two rules.
    fn separator(&self) -> Option<&Token<'a>> {
        self.body.last().filter(|last| last.is_punct(&[",", ";", ".", "，", "；"]))
    }
}

impl<'a> RuleReader<'a, '_, '_> {
    fn read_block(&mut self, block: &RuleBlock<'_, 'a>) -> Result<(), Diagnostic> {
        let RuleBlock { head, first, others } = *block;
        let name = match &first.tokens[head.name..head.arrow] {
            [name] => *name,
            words => Token::join(words, self.source),
        };
        let arrow = first.tokens[head.arrow];
        let body = &first.tokens[head.arrow + 1..];
        self.start_rule(name, arrow)?;

        if self.facts.is_one_per_line || (body.is_empty() && self.has_indented_list(block)) {
            *self.current_body() = self.one_per_line_body(body, others);
            return Ok(());
        }
        self.append(body, block.label(), arrow)?;
        let mut is_terminated = ends_with_terminator(first);
        for line in others {
            self.read_further_line(line, first, is_terminated)?;
            is_terminated |= ends_with_terminator(line);
        }
        Ok(())
    }

    /// Whether the lines below a head are indented, and only their ends can separate alternatives.
    /// In a file with terminators or quoted punctuation, a line may break anywhere.
    fn has_indented_list(&self, block: &RuleBlock) -> bool {
        let has_bar = |line: &Line| line.starts_with_bar() || line.last_token().is_bar();
        block.others.first().is_some_and(|next| next.indent > block.first.indent)
            && !block.others.iter().any(has_bar)
            && !self.facts.has_terminators
            && !self.context.quotes_punctuation
    }

    /// Reads a line below `first`, the line with the head. `is_terminated` says whether a line of
    /// this block has already ended with `;` or `.`.
    fn read_further_line(
        &mut self,
        line: &Line<'a>,
        first: &Line,
        is_terminated: bool,
    ) -> Result<(), Diagnostic> {
        let file_arrow = self.facts.arrow;
        let is_arrow = |token: &Token| is_arrow(token, &file_arrow);
        let (label, after_label) =
            line.tokens.split_at(heads::alternative_label_length(&line.tokens, is_arrow));
        let tokens = if self.facts.has_labels { after_label } else { &line.tokens };
        if tokens[0].is_bar() || is_arrow(&tokens[0]) {
            self.current_body().push(Token { kind: TokenKind::Bar, gap: Gap::Line, ..tokens[0] });
            self.append(&tokens[1..], label, file_arrow)?;
        } else if self.continues_rule(line, first, is_terminated)? {
            self.append(tokens, &[], file_arrow)?;
        }
        Ok(())
    }

    /// Decides about a line that starts with no bar. Returns true if it continues the rule above
    /// it, and false if it is prose to skip. Anything else is a mistyped rule, and an error.
    fn continues_rule(
        &mut self,
        line: &Line,
        first: &Line,
        is_terminated: bool,
    ) -> Result<bool, Diagnostic> {
        let facts = self.facts;
        let awaits_terminator = facts.has_terminators && !is_terminated;
        let has_only_closers = line.tokens.iter().all(|it| it.is_punct(&[";", ".", "}", ")", "]"]));
        if has_only_closers || (awaits_terminator && !facts.arrow.is_strong_arrow()) {
            return Ok(true);
        }

        // Indentation means nothing after a terminator and a blank line.
        let is_after_rule = facts.has_terminators && is_terminated && line.follows_blank;
        let is_indented = line.indent > first.indent && !is_after_rule;
        if (!is_indented || line.follows_blank)
            && prose::skip_if_prose(line, &facts.symbols, self.context)
        {
            return Ok(false);
        }
        // Where line ends mean nothing, as in EBNF, a continuation needs no warning.
        if awaits_terminator || (is_indented && self.context.quotes_punctuation) {
            return Ok(true);
        }

        // The text so far calls for more if it ends with the arrow, a bar or a comma.
        let is_more_due =
            self.current_body().last().is_none_or(|last| last.is_bar() || last.is_punct(&[","]));
        // With only one of the two signs of a continuation, `A = a` is a rule with a wrong arrow.
        let is_continuation = (is_more_due && is_indented)
            || ((is_more_due || is_indented) && !prose::has_wrong_arrow(&line.tokens));
        if !is_continuation {
            return Err(prose::not_a_rule_error(line, facts.arrow.text, self.context));
        }
        if !is_more_due {
            let message = "this line is read as more of the alternative above it";
            let hint = "if it is another alternative, start it with `|`";
            self.context.warn(line.span(), message, hint);
        }
        Ok(true)
    }

    /// The body of a rule whose alternatives have no bars between them. `after_arrow` is the rest
    /// of the head's line, and `lines` are those below it.
    fn one_per_line_body(
        &mut self,
        after_arrow: &[Token<'a>],
        lines: &[Line<'a>],
    ) -> Vec<Token<'a>> {
        let mut all_tokens = after_arrow.to_vec();
        all_tokens.extend(lines.iter().flat_map(|line| &line.tokens));
        match after_one_of(&all_tokens) {
            Some(symbols) => one_alternative_per_symbol(symbols, self.source),
            None => self.one_alternative_per_line(lines),
        }
    }

    /// Puts a bar between `lines`. A line that is indented further than the first continues the one
    /// above it.
    fn one_alternative_per_line(&mut self, lines: &[Line<'a>]) -> Vec<Token<'a>> {
        let facts = self.facts;
        let bars_are_terminals = facts.is_one_per_line && !facts.has_terminators;
        let mut body: Vec<Token> = Vec::new();
        for line in lines {
            if !body.is_empty() {
                if line.follows_blank && prose::skip_if_prose(line, &facts.symbols, self.context) {
                    continue;
                }
                let is_only_terminator =
                    facts.has_terminators && line.tokens.len() == 1 && ends_with_terminator(line);
                if line.indent <= lines[0].indent && !is_only_terminator {
                    body.push(implied_bar_before(&line.tokens[0]));
                }
            }
            for &token in &line.tokens {
                if token.is_bar() && bars_are_terminals {
                    body.push(Token { kind: TokenKind::Punct, ..token });
                } else {
                    body.push(token);
                }
            }
        }
        if !facts.is_one_per_line
            && let Some(second) = lines.get(1)
        {
            let hint = "start each further alternative with `|` to say which lines are new ones";
            self.context.warn(second.span(), "this line is read as another alternative", hint);
        }
        body
    }

    fn start_rule(&mut self, head: Token<'a>, arrow: Token) -> Result<(), Diagnostic> {
        if head.text.len() > MAX_NAME_BYTES {
            let message = format!("a nonterminal's name has at most {MAX_NAME_BYTES} bytes");
            return Err(self.context.error(head.span, message, "choose a shorter name"));
        }
        self.rules.push(WrittenRule { head, arrow: arrow.span, body: Vec::new() });
        Ok(())
    }

    fn current_body(&mut self) -> &mut Vec<Token<'a>> {
        &mut self.rules.last_mut().expect("a block starts with a rule").body
    }

    /// Adds `tokens`, the rest of a line, to the current rule. Each further `line_arrow` among them
    /// either starts a new rule or is a terminal. `line_label` is the label that starts the line.
    fn append(
        &mut self,
        tokens: &[Token<'a>],
        line_label: &[Token],
        line_arrow: Token,
    ) -> Result<(), Diagnostic> {
        let mut body_start = 0;
        for (index, &arrow) in tokens.iter().enumerate() {
            if arrow.kind != line_arrow.kind || arrow.text != line_arrow.text {
                continue;
            }
            let Some((&name, before_name)) = tokens[body_start..index].split_last() else {
                continue;
            };
            let label_length = heads::repeated_label_length(before_name, line_label);
            let (body, label) = before_name.split_at(before_name.len() - label_length);
            let inline = InlineArrow { body, label, name, arrow };
            if self.starts_rule(&inline, tokens, body_start == 0) {
                let kept = if self.drops_separator(&inline) { body.len() - 1 } else { body.len() };
                self.current_body().extend(&body[..kept]);
                self.start_rule(name, arrow)?;
                body_start = index + 1;
            }
        }
        self.current_body().extend(&tokens[body_start..]);
        Ok(())
    }

    /// Whether an arrow in the middle of `line` starts a rule. `is_first` says whether no earlier
    /// one has.
    fn starts_rule(&mut self, inline: &InlineArrow, line: &[Token], is_first: bool) -> bool {
        if !inline.name.can_be_head() {
            return false;
        }
        if !inline.arrow.is_strong_arrow() {
            // A weak arrow needs the terminator that also ends the line: `S : a ; A : b ;`.
            let ends_line = |separator: &Token| separator.text == line[line.len() - 1].text;
            return self.facts.has_terminators && inline.separator().is_some_and(ends_line);
        }
        // A wide gap starts another column, unless it only pads the line's first arrow.
        let is_new_column = inline.follows_wide_gap() && !(is_first && inline.body.is_empty());
        if !inline.label.is_empty() || is_new_column || inline.separator().is_some() {
            return true;
        }

        let is_new_rule = self.follows_lost_line_end(inline);
        let meaning = if is_new_rule { "the start of another rule" } else { "a terminal" };
        let arrow = inline.arrow;
        let hint =
            format!("start each rule on its own line, and write `'{}'` for a terminal", arrow.text);
        self.context.warn(arrow.span, format!("this arrow is read as {meaning}"), hint);
        is_new_rule
    }

    /// Whether a line end was lost before the name, as in `S -> a A A -> b`. In `T -> T -> T` and
    /// `E -> fun x -> E` the second arrow is a terminal instead.
    ///
    /// The name must follow the end of an alternative, look like the first head, and be used
    /// elsewhere. It must not start another line, unless only one name does.
    fn follows_lost_line_end(&self, inline: &InlineArrow) -> bool {
        let is_capitalised = |token: &Token| token.text.starts_with(char::is_uppercase);
        let FileFacts { heads, occurrences, .. } = self.facts;
        let name = &inline.name;
        let first_head = &self.rules[0].head;
        let follows_alternative =
            inline.body.last().is_some_and(|last| !last.is_bar() && !last.is_punct(&["("]));
        let looks_like_head = name.kind == first_head.kind
            && is_capitalised(name) == is_capitalised(first_head)
            && (is_capitalised(name) || name.kind == TokenKind::Bracketed);
        follows_alternative
            && looks_like_head
            && occurrences[name.text] > 1
            && (heads.len() == 1 || !heads.contains(name.text))
    }

    /// Whether the punctuation before a new rule only separates it from the one before, as in
    /// `S → a; A → b`. In a file with terminators it is left for the pass that removes those.
    fn drops_separator(&self, inline: &InlineArrow) -> bool {
        let Some(separator) = inline.separator() else { return false };
        // Where a gap or a label already separates the rules, a `;` may be a terminal. That is
        // decided later, by what ends the other rules.
        let may_be_terminal =
            separator.text == ";" && (inline.follows_wide_gap() || !inline.label.is_empty());
        !may_be_terminal && !self.facts.has_terminators
    }
}

/// The body for `one of = *= <<=`, in which each run of touching tokens is a whole alternative.
fn one_alternative_per_symbol<'a>(tokens: &[Token<'a>], source: &'a str) -> Vec<Token<'a>> {
    let mut body = Vec::new();
    for symbol in tokens.chunk_by(|_, next| next.touches_previous()) {
        if !body.is_empty() {
            body.push(implied_bar_before(&symbol[0]));
        }
        body.push(Token::join(symbol, source));
    }
    body
}

/// A bar that the source does not have, placed at the start of `next`.
fn implied_bar_before(next: &Token) -> Token<'static> {
    Token { kind: TokenKind::Bar, text: "|", span: Span::empty(next.span.start), gap: Gap::Space }
}
