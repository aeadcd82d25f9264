//! From lines to rules: titles, labels, continuation lines, and several rules on a line.

mod heads;
mod prose;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scan::Line;
use super::token::{Gap, Token, TokenKind};
use super::{Context, WrittenRule};
use crate::text::{Diagnostic, Span};
use heads::Head;

/// A head is copied into each of its alternatives.
const MAX_NAME: usize = 250;

pub struct Layout<'a> {
    pub rules: Vec<WrittenRule<'a>>,
    pub arrow: Token<'a>,
    /// As in the Java and C standards: the head on a line of its own, then one alternative a line.
    pub is_one_per_line: bool,
}

struct Reader<'a, 'c, 'r> {
    layout: Layout<'a>,
    context: &'c mut Context<'r>,
    source: &'a str,
    /// The heads at the starts of lines.
    heads: FxHashSet<&'a str>,
    /// The symbols on the lines that are surely part of a rule.
    symbols: FxHashSet<&'a str>,
    /// How often each name occurs.
    counts: FxHashMap<&'a str, usize>,
    is_numbered: bool,
    /// Whether rules seem to end with `;` or `.`, so that line ends mean nothing.
    is_terminated: bool,
}

pub fn read<'a>(
    source: &'a str,
    lines: Vec<Line<'a>>,
    context: &mut Context,
) -> Result<Layout<'a>, Diagnostic> {
    let lines = join_lone_heads(lines);
    let Some(arrow) = heads::arrow(&lines) else { return Err(prose::no_rules(&lines, context)) };
    let mut counts = FxHashMap::default();
    for token in lines.iter().flat_map(|line| &line.tokens) {
        *counts.entry(token.text).or_default() += 1;
    }
    let layout = Layout { rules: Vec::new(), arrow, is_one_per_line: false };
    let (heads, symbols) = (FxHashSet::default(), FxHashSet::default());
    let mut reader = Reader {
        layout,
        context,
        source,
        heads,
        symbols,
        counts,
        is_numbered: false,
        is_terminated: false,
    };
    let starts = reader.find_heads(&lines);
    let first = starts.first().map_or(lines.len(), |&(line, _)| line);
    let ends = starts.iter().skip(1).map(|&(line, _)| line).chain([lines.len()]);
    let groups: Vec<(Head, &[Line])> =
        starts.iter().zip(ends).map(|(&(line, head), end)| (head, &lines[line..end])).collect();
    reader.is_terminated = groups.iter().all(|(_, lines)| lines.iter().any(has_terminator));

    let alternatives = lines
        .iter()
        .filter(|line| line.tokens[0].kind == TokenKind::Bar)
        .map(|line| &line.tokens[..]);
    let sure = groups.iter().map(|(head, lines)| &lines[0].tokens[head.name..]).chain(alternatives);
    reader.symbols = sure.flatten().filter(|it| it.is_symbol()).map(|it| it.text).collect();

    prose::skip_titles(&lines[..first], &reader.symbols, reader.context)?;
    for &(head, lines) in &groups {
        reader.rule(head, lines)?;
    }
    let opens_set = |token: Option<&Token>| token.is_some_and(|token| token.is_punct(&["{"]));
    let is_set = groups.first().is_some_and(|(head, group)| {
        opens_set(group[0].tokens[..head.name].last())
            || opens_set(lines[..first].last().and_then(|title| title.tokens.last()))
    });
    if is_set && let Some(last) = reader.layout.rules.last_mut() {
        let closer = last.body.iter().rposition(|token| !token.is_punct(&[")", ".", ";"]));
        if let Some(closer) = closer.filter(|&closer| last.body[closer].is_punct(&["}"])) {
            last.body.truncate(closer);
        }
    }
    Ok(reader.layout)
}

fn has_terminator(line: &Line) -> bool {
    line.tokens.last().is_some_and(|last| last.is_punct(&[";", "."]))
}

/// Yacc's habit: the name on one line and its arrow on the next.
fn join_lone_heads(lines: Vec<Line>) -> Vec<Line> {
    let mut joined: Vec<Line> = Vec::new();
    for line in lines {
        let first = line.tokens[0];
        match joined.last_mut() {
            Some(last)
                if (first.kind == TokenKind::Arrow || first.is_punct(&[":", "=", ":="]))
                    && matches!(&last.tokens[..], [name] if name.can_be_head())
                    && last.indent <= line.indent =>
            {
                last.tokens.extend(line.tokens);
            }
            _ => joined.push(line),
        }
    }
    joined
}

/// The length of the words `one of`, which make each symbol that follows an alternative.
fn one_of(tokens: &[Token]) -> Option<usize> {
    let texts: Vec<&str> = tokens.iter().take(4).map(|token| token.text).collect();
    [&["one", "of"][..], &["(", "one", "of", ")"]]
        .into_iter()
        .find(|it| texts.starts_with(it))
        .map(<[_]>::len)
}

impl<'a> Reader<'a, '_, '_> {
    fn is_arrow(&self, token: &Token) -> bool {
        match self.layout.arrow.kind {
            TokenKind::Arrow => token.kind == TokenKind::Arrow,
            _ => token.is_weak_arrow() && token.text == self.layout.arrow.text,
        }
    }

    /// The lines that start a rule.
    fn find_heads(&mut self, lines: &[Line<'a>]) -> Vec<(usize, Head)> {
        let main = self.layout.arrow;
        let found = |(index, line): (usize, &Line)| {
            Some((index, heads::find(&line.tokens, |token| self.is_arrow(token))?))
        };
        let mut starts: Vec<(usize, Head)> = lines.iter().enumerate().filter_map(found).collect();
        let is_alone = |&(line, head): &(usize, Head)| {
            let body = &lines[line].tokens[head.arrow + 1..];
            body.is_empty() || one_of(body).is_some()
        };
        // `Grammar:` above the first rule is a title.
        if let [first, second, ..] = &starts[..]
            && main.kind != TokenKind::Arrow
            && is_alone(first)
            && second.0 == first.0 + 1
            && self.counts[lines[first.0].tokens[first.1.name].text] == 1
            && (is_alone(second)
                || !is_alone(&starts[starts.len() - 1])
                || lines[second.0].indent == lines[first.0].indent)
        {
            starts.remove(0);
        }
        let Some(&(first, first_head)) = starts.first() else { return starts };
        let has_bars =
            lines.iter().any(|line| line.tokens.len() > 1 && line.tokens[0].kind == TokenKind::Bar);
        let is_one_per_line = main.text.starts_with(':')
            && main.kind == TokenKind::Punct
            && is_alone(&starts[0])
            && starts.iter().filter(|start| is_alone(start)).count() * 2 >= starts.len()
            && !has_bars
            && !lines.iter().flat_map(|line| &line.tokens).any(Token::is_quoted_by_choice);
        let first_gap = lines[first].tokens[first_head.arrow].gap;
        let mut indent = lines[first].indent;
        starts.retain(|start @ &(index, head)| {
            let (line, arrow) = (&lines[index], lines[index].tokens[head.arrow]);
            let is_deeper = line.indent > indent;
            let awaited = index > first
                && lines[index - 1]
                    .tokens
                    .last()
                    .is_some_and(|last| last.kind == TokenKind::Bar || self.is_arrow(last));
            let may_be_terminal = arrow.kind != TokenKind::Arrow || arrow.text != main.text;
            let is_head = if is_one_per_line {
                is_alone(start)
                    && !is_deeper
                    && (arrow.gap == Gap::None) == (first_gap == Gap::None)
            } else {
                !(may_be_terminal && is_deeper && awaited)
            };
            if is_head {
                indent = line.indent;
            }
            is_head
        });
        self.layout.is_one_per_line = is_one_per_line;
        self.is_numbered = first_head.name > 0;
        self.heads =
            starts.iter().map(|&(line, head)| lines[line].tokens[head.arrow - 1].text).collect();
        starts
    }

    /// Reads a line that starts a rule, and the lines up to the next such.
    fn rule(&mut self, head: Head, lines: &[Line<'a>]) -> Result<(), Diagnostic> {
        let (first, others) = (&lines[0], &lines[1..]);
        let name = first.tokens[head.name].joined(&first.tokens[head.arrow - 1], self.source);
        let name = if head.arrow - head.name == 1 { first.tokens[head.name] } else { name };
        self.open(name, first.tokens[head.arrow])?;
        let body = &first.tokens[head.arrow + 1..];
        let is_bar =
            |token: Option<&Token>| token.is_some_and(|token| token.kind == TokenKind::Bar);
        let has_bars =
            others.iter().any(|it| is_bar(it.tokens.first()) || is_bar(it.tokens.last()));
        let is_free_form = self.is_terminated || self.context.quotes_punctuation;
        let is_indented = others.first().is_some_and(|next| next.indent > first.indent);
        if self.layout.is_one_per_line
            || body.is_empty() && is_indented && !has_bars && !is_free_form
        {
            self.listed(body, others);
            return Ok(());
        }
        self.extend(body, &first.tokens[..head.name], first.tokens[head.arrow])?;

        let mut is_ended = has_terminator(first);
        for line in others {
            let label = heads::label_of_alternative(&line.tokens, |token| self.is_arrow(token));
            let tokens = &line.tokens[label.filter(|_| self.is_numbered).unwrap_or(0)..];
            let start = Token { gap: Gap::Line, ..tokens[0] };
            if start.kind == TokenKind::Bar || self.is_arrow(&start) {
                self.body().push(Token { kind: TokenKind::Bar, ..start });
                self.extend(&tokens[1..], &line.tokens[..label.unwrap_or(0)], self.layout.arrow)?;
            } else if self.continues(line, first, is_ended)? {
                self.extend(tokens, &[], self.layout.arrow)?;
            }
            is_ended |= has_terminator(line);
        }
        Ok(())
    }

    /// Whether a line that starts with no bar belongs to the rule above it.
    fn continues(&mut self, line: &Line, first: &Line, is_ended: bool) -> Result<bool, Diagnostic> {
        let is_open = self.is_terminated && !is_ended;
        let is_indented =
            line.indent > first.indent && !(self.is_terminated && is_ended && line.follows_blank);
        let is_awaited = self
            .body()
            .last()
            .is_none_or(|last| last.kind == TokenKind::Bar || last.is_punct(&[","]));
        let is_closer = line.tokens.iter().all(|token| token.is_punct(&[";", ".", "}", ")", "]"]));
        let is_plain = is_closer || is_open && self.layout.arrow.kind != TokenKind::Arrow;
        if !is_plain
            && (!is_indented || line.follows_blank)
            && prose::skip(line, &self.symbols, self.context)
        {
            return Ok(false);
        }
        let is_free_form = is_plain || is_open || is_indented && self.context.quotes_punctuation;
        if !is_free_form && (!is_awaited || !is_indented) && prose::has_faulty_arrow(&line.tokens)
            || !(is_free_form || is_indented || is_awaited)
        {
            return Err(prose::not_a_rule(line, self.layout.arrow.text, self.context));
        }
        if !is_free_form && !is_awaited {
            let message = "this line is read as more of the alternative above it";
            self.context.warn(
                line.span(),
                message,
                "if it is another alternative, start it with `|`",
            );
        }
        Ok(true)
    }

    /// One alternative a line; a line that is indented further carries on the one above.
    fn listed(&mut self, body: &[Token<'a>], lines: &[Line<'a>]) {
        let bar = |before: &Token| Token {
            kind: TokenKind::Bar,
            text: "|",
            span: Span::empty(before.span.start),
            gap: Gap::Space,
        };
        let all: Vec<Token> =
            body.iter().chain(lines.iter().flat_map(|it| &it.tokens)).copied().collect();
        let (source, is_one_per_line) = (self.source, self.layout.is_one_per_line);
        let mut tokens: Vec<Token> = Vec::new();
        if let Some(length) = one_of(&all) {
            for symbol in all[length..].chunk_by(|_, next| next.gap == Gap::None) {
                tokens.extend((!tokens.is_empty()).then(|| bar(&symbol[0])));
                tokens.push(Token {
                    kind: TokenKind::Name,
                    ..symbol[0].joined(&symbol[symbol.len() - 1], source)
                });
            }
        } else {
            for line in lines {
                if line.follows_blank
                    && !tokens.is_empty()
                    && prose::skip(line, &self.symbols, self.context)
                {
                    continue;
                }
                let is_closer =
                    self.is_terminated && line.tokens.len() == 1 && has_terminator(line);
                if !tokens.is_empty() && line.indent <= lines[0].indent && !is_closer {
                    tokens.push(bar(&line.tokens[0]));
                }
                tokens.extend(line.tokens.iter().map(|&token| match token.kind {
                    TokenKind::Bar if is_one_per_line && !self.is_terminated => {
                        Token { kind: TokenKind::Punct, ..token }
                    }
                    _ => token,
                }));
            }
            if !is_one_per_line && let Some(second) = lines.get(1) {
                let hint =
                    "start each further alternative with `|` to say which lines are new ones";
                self.context.warn(second.span(), "this line is read as another alternative", hint);
            }
        }
        *self.body() = tokens;
    }

    fn open(&mut self, head: Token<'a>, arrow: Token) -> Result<(), Diagnostic> {
        if head.text.len() > MAX_NAME {
            let message = format!("a nonterminal's name has at most {MAX_NAME} bytes");
            return Err(self.context.error(head.span, message, "choose a shorter name"));
        }
        self.layout.rules.push(WrittenRule { head, arrow: arrow.span, body: Vec::new() });
        Ok(())
    }

    fn body(&mut self) -> &mut Vec<Token<'a>> {
        let last = self.layout.rules.len() - 1;
        &mut self.layout.rules[last].body
    }

    /// Adds the rest of a line to the last rule. Each further `arrow` starts a rule or is a terminal.
    fn extend(
        &mut self,
        tokens: &[Token<'a>],
        label: &[Token],
        arrow: Token,
    ) -> Result<(), Diagnostic> {
        let mut start = 0;
        for (index, &token) in tokens.iter().enumerate() {
            if token.kind != arrow.kind || token.text != arrow.text {
                continue;
            }
            let [before @ .., name] = &tokens[start..index] else { continue };
            let number = heads::repeated_label(before, label);
            let (before, number) = before.split_at(before.len() - number);
            let gap = number.first().unwrap_or(name).gap;
            let separator =
                before.last().filter(|last| last.is_punct(&[",", ";", ".", "，", "；"]));
            let starts_rule = name.can_be_head()
                && if arrow.kind == TokenKind::Arrow {
                    let is_apart =
                        !number.is_empty() || gap == Gap::Wide && (!before.is_empty() || start > 0);
                    is_apart || separator.is_some() || self.is_run_on(before, name, &token)
                } else {
                    let ends_line =
                        |it: &Token| tokens.last().is_some_and(|last| last.text == it.text);
                    self.is_terminated && separator.is_some_and(ends_line)
                };
            if starts_rule {
                // Between columns, a `;` may be a terminal; what ends the other rules will tell.
                let parts_rules = separator.is_some_and(|separator| {
                    separator.text != ";" || gap != Gap::Wide && number.is_empty()
                }) && !self.is_terminated;
                self.body().extend(&before[..before.len() - usize::from(parts_rules)]);
                self.open(*name, token)?;
                start = index + 1;
            }
        }
        self.body().extend(&tokens[start..]);
        Ok(())
    }

    /// Tells `S -> a A A -> b`, where a line end was lost, from `T -> T -> T` and `E -> fun x -> E`.
    fn is_run_on(&mut self, before: &[Token], name: &Token, arrow: &Token) -> bool {
        let is_capital = |token: &Token| token.text.starts_with(char::is_uppercase);
        let first = self.layout.rules[0].head;
        let is_new =
            before.last().is_some_and(|last| last.kind != TokenKind::Bar && !last.is_punct(&["("]))
                && name.kind == first.kind
                && is_capital(name) == is_capital(&first)
                && self.counts[name.text] > 1
                && (self.heads.len() == 1 || !self.heads.contains(name.text))
                && (is_capital(name) || name.kind == TokenKind::Bracketed);
        let message = if is_new {
            "this arrow is read as the start of another rule"
        } else {
            "this arrow is read as a terminal"
        };
        let hint =
            format!("start each rule on its own line, and write `'{}'` for a terminal", arrow.text);
        self.context.warn(arrow.span, message, hint);
        is_new
    }
}
