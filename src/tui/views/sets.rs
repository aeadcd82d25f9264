//! The Sets view: each addition to a fixed point, the sets as it leaves them, and its reason.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::Scene;
use super::dialog::prose;
use crate::grammar::{Addition, Lookahead, SetKind};
use crate::report::sets::SetWords;
use crate::text::display::{clip, pad, thousands, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::study::{set_step, set_steps};
use crate::tui::widgets::canvas::{Canvas, List, Row, cut_bottom, cut_left, share};
use crate::tui::widgets::theme::Theme;

/// Of a larger set, the latest members are shown.
const MOST_MEMBERS: usize = 48;

pub fn draw(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let (theme, study) = (canvas.theme, &scene.session.study);
    let rounds = match &study.rounds {
        Some(Ok(rounds)) => rounds,
        unknown => {
            let inner = canvas.frame(area, &format!("The sets for k = {}", study.k), None);
            if let Some(Err(refusal)) = unknown {
                prose(
                    canvas,
                    inner,
                    &format!("Not found: {}. Press - for a smaller k.", refusal.message),
                    theme.bad,
                );
            }
            return;
        }
    };
    let words = SetWords { names: scene.names, rounds };
    let (below, columns) = (cut_bottom(&mut area, 4), share(area.width, 38).min(48));
    let step = canvas.selected_row(Pane::Rounds).unwrap_or(study.set_step);
    log(canvas, cut_left(&mut area, columns), words, study.set_step);

    let current = set_step(rounds, step);
    let (title, reason) = match current.map(|(kind, index)| (kind, rounds.of(kind).additions.get(index))) {
        None => (
            format!("All the sets, for k = {}", rounds.k),
            "Each set starts empty. A round applies every rule to what the last one left. Press Down to see \
             one element added, or L for a whole round."
                .to_owned(),
        ),
        Some((kind, Some(addition))) => (format!("{} in round {}", words.title(kind), addition.round), words.reason(kind, addition)),
        Some((kind, None)) => (format!("{}, complete", words.title(kind)), words.ending(kind)),
    };
    let inner = canvas.frame(area, &title, Some(Pane::Sets));
    let mut sheet =
        Sheet { words, theme, columns: usize::from(inner.width), rows: Vec::new(), anchor: 0 };
    match current {
        Some((kind, index)) => sheet.add(kind, index),
        None => SetKind::ALL.into_iter().for_each(|kind| sheet.add(kind, usize::MAX)),
    }
    canvas.list(inner, &List::new(Pane::Sets, sheet.rows.len(), sheet.anchor), |index| {
        std::mem::take(&mut sheet.rows[index])
    });
    let inner = canvas.frame(below, "Why", None);
    prose(canvas, inner, &reason, theme.strong);
}

fn log(canvas: &mut Canvas, area: Rect, words: SetWords, anchor: usize) {
    let (theme, names) = (canvas.theme, words.names);
    let inner = canvas.frame(area, "Set, round, element", Some(Pane::Rounds));
    canvas.list(inner, &List::new(Pane::Rounds, set_steps(words.rounds), anchor), |step| {
        let Some((kind, index)) = set_step(words.rounds, step) else {
            return Row::plain(" the result", theme.strong);
        };
        let (point, title) = (words.rounds.of(kind), pad(&words.title(kind), 10));
        let Some(&Addition { nonterminal, string, round, rule, .. }) = point.additions.get(index)
        else {
            return Row::plain(format!(" {title} {} nothing new", point.rounds() + 1), theme.faint);
        };
        let element = if kind.has_strings() {
            format!(" gets {}", names.string(string))
        } else {
            String::new()
        };
        let row = Row::of(Target::Rule(rule)).with(format!(" {title} {round} "), theme.faint);
        row.with(format!("{}{element}", names.nonterminal(nonterminal)), theme.plain)
    });
}

/// The sets as rows, each member in the order in which it came.
struct Sheet<'a> {
    words: SetWords<'a>,
    theme: Theme,
    columns: usize,
    rows: Vec<Row>,
    /// The row of the newest member.
    anchor: usize,
}

impl Sheet<'_> {
    /// Adds a fixed point as it is after the addition with this index.
    fn add(&mut self, kind: SetKind, index: usize) {
        let (words, grammar) = (self.words, self.words.names.grammar);
        let all = &words.rounds.of(kind).additions;
        let (made, newest) = (&all[..all.len().min(index.saturating_add(1))], all.get(index));
        if !kind.has_strings() {
            let latest = &made[made.len().saturating_sub(8 * MOST_MEMBERS)..];
            let names = latest
                .iter()
                .map(|it| words.names.nonterminal(it.nonterminal).into_owned())
                .collect();
            return self.set(&words.title(kind), 10, (names, latest), made.len(), newest);
        }
        let mut sets: Vec<(Vec<Addition>, usize)> =
            vec![Default::default(); grammar.nonterminals.len()];
        for addition in made.iter().rev() {
            let (latest, size) = &mut sets[addition.nonterminal];
            latest.extend((*size < MOST_MEMBERS).then_some(addition));
            *size += 1;
        }
        let widest = grammar
            .nonterminal_ids()
            .map(|it| width(&words.set(SetKind::Follow, it)))
            .max()
            .unwrap_or(0);
        for nonterminal in grammar.nonterminal_ids() {
            let (latest, size) = &mut sets[nonterminal];
            latest.reverse();
            if index == usize::MAX {
                latest.sort_by_key(|it| it.string);
            }
            let strings: Vec<Lookahead> = latest.iter().map(|it| it.string).collect();
            self.set(
                &words.set(kind, nonterminal),
                widest.max(10),
                (words.members(&strings), latest),
                *size,
                newest,
            );
        }
    }

    fn set(
        &mut self,
        label: &str,
        margin: usize,
        (members, additions): (Vec<String>, &[Addition]),
        size: usize,
        newest: Option<&Addition>,
    ) {
        let (theme, glyphs, margin) =
            (self.theme, self.words.names.glyphs, margin.min(self.columns / 2));
        let styled = |(text, addition): (String, &Addition)| -> (String, Style) {
            match newest {
                Some(newest) if newest == addition => (glyphs.brackets.join(&text), theme.active),
                Some(newest) if newest.round == addition.round => (text, theme.good),
                _ => (text, theme.plain),
            }
        };
        let more = (size > members.len())
            .then(|| (format!("({} more)", thousands(size - members.len())), theme.faint));
        let mut row = Row::plain(
            format!(" {} ", pad(&clip(label, margin, glyphs.ellipsis), margin)),
            theme.strong,
        );
        for (text, style) in more.into_iter().chain(members.into_iter().zip(additions).map(styled))
        {
            if row.width() > margin + 2 && row.width() + 1 + width(&text) > self.columns {
                self.rows.push(std::mem::replace(
                    &mut row,
                    Row::plain(" ".repeat(margin + 2), theme.plain),
                ));
            }
            if style == theme.active && newest.is_some_and(|it| additions.last() == Some(it)) {
                self.anchor = self.rows.len();
            }
            row = row.with(format!(" {text}"), style);
        }
        self.rows.push(row);
    }
}
