//! The Sets view: each addition to a fixed point such as FIRST, the sets as the addition leaves
//! them, and its reason.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::{ViewComponent, ViewData, ViewInfo, common_hints, next_stop};
use crate::debugger::Session;
use crate::grammar::{Addition, Lookahead, LookaheadBudget, MAX_K, Rounds, SetKind};
use crate::report::sets::SetWording;
use crate::text::Diagnostic;
use crate::text::display::{clip, pad, thousands, width};
use crate::tui::bindings::{Action, Group};
use crate::tui::context::{Context, Handled};
use crate::tui::job::SessionResult;
use crate::tui::selection::{Drawn, Pane, Selection, Target, View};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::{cut_bottom, cut_left, percent_of};
use crate::tui::widgets::list::{List, Row};
use crate::tui::widgets::theme::Theme;
use crate::util::progress::{Progress, keep_refusal};

/// Of a larger set, only the latest members are shown.
const MAX_MEMBERS: usize = 48;
const MIN_LABEL_WIDTH: usize = 10;

const INTRODUCTION: &str = "Each set starts empty. A round applies every rule to what the last one \
    left. Press Down to see one element added, or L for a whole round.";

/// A step of the view. The result comes first, then each fixed point's additions and its end.
#[derive(Clone, Copy)]
enum SetStep {
    Result,
    /// The addition with this index.
    Addition(SetKind, usize),
    /// The round that adds nothing.
    End(SetKind),
}

impl SetStep {
    fn count(rounds: &Rounds) -> usize {
        1 + SetKind::ALL.iter().map(|&kind| rounds.of(kind).additions.len() + 1).sum::<usize>()
    }

    fn numbered(step: usize, rounds: &Rounds) -> Self {
        let mut first = 1;
        for kind in SetKind::ALL {
            let end = first + rounds.of(kind).additions.len();
            if (first..end).contains(&step) {
                return SetStep::Addition(kind, step - first);
            } else if step == end {
                return SetStep::End(kind);
            }
            first = end + 1;
        }
        SetStep::Result
    }

    fn ends_round(self, rounds: &Rounds) -> bool {
        let SetStep::Addition(kind, index) = self else { return true };
        let additions = &rounds.of(kind).additions;
        additions.get(index + 1).is_none_or(|next| next.round != additions[index].round)
    }
}

/// The Sets view.
pub struct SetsView {
    /// The length of the strings in the sets, which need not be the table's.
    k: usize,
    rounds: Option<Result<Box<Rounds>, Diagnostic>>,
    /// The step on show, which stays when the selection leaves the list of steps.
    step: usize,
}

impl SetsView {
    pub fn new(session: &Session) -> Self {
        Self::with_k(session.timeline.table().k)
    }

    fn with_k(k: usize) -> Self {
        Self { k, rounds: None, step: 0 }
    }

    pub fn k(&self) -> usize {
        self.k
    }
}

impl ViewComponent for SetsView {
    fn info(&self) -> ViewInfo {
        ViewInfo {
            own_keys: Some(Group::Lengths),
            is_made_by_job: true,
            ..ViewInfo::new(View::Sets, Pane::Rounds)
        }
    }

    fn draw(&self, canvas: &mut Canvas, mut area: Rect, scene: Scene) {
        let theme = canvas.theme;
        let Some(Ok(rounds)) = &self.rounds else {
            let inner = canvas.frame(area, &format!("The sets for k = {}", self.k), None);
            if let Some(Err(refusal)) = &self.rounds {
                let text = format!("Not found: {}. Press - for a smaller k.", refusal.message);
                canvas.prose(inner, &text, theme.bad);
            }
            return;
        };
        let words = SetWording { names: scene.names, rounds };
        let below = cut_bottom(&mut area, 4);
        let columns = percent_of(area.width, 38).min(48);
        draw_steps(canvas, cut_left(&mut area, columns), words, self.step);

        let step =
            SetStep::numbered(canvas.selected_row(Pane::Rounds).unwrap_or(self.step), rounds);
        let (title, reason) = match step {
            SetStep::Result => {
                (format!("All the sets, for k = {}", self.k), INTRODUCTION.to_owned())
            }
            SetStep::Addition(kind, index) => {
                let addition = &rounds.of(kind).additions[index];
                let title = format!("{} in round {}", words.title(kind), addition.round);
                (title, words.reason(kind, addition))
            }
            SetStep::End(kind) => {
                (format!("{}, complete", words.title(kind)), words.last_round_note(kind))
            }
        };
        let inner = canvas.frame(area, &title, Some(Pane::Sets));
        let listing = SetListing::after(step, words, theme, usize::from(inner.width));
        canvas.rows(inner, Pane::Sets, listing.rows, listing.anchor);
        canvas.prose_pane(below, "Why", &reason, theme.strong);
    }

    fn hints(&self, scene: Scene, _selection: Selection) -> Vec<Hint> {
        let own = hints![
            Rows(1) => "step", Columns(1) => "round", Lengthen(1) => "k", NextView, Classify,
            NextPane, Open => "rule",
        ];
        common_hints::without_stepping(scene, own)
    }

    fn after_draw(&mut self, drawn: &Drawn) {
        if let Some(list) = drawn.list(Pane::Rounds) {
            self.step = list.row;
        }
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        match action {
            Action::Lengthen(by) => {
                *self = Self::with_k(self.k.saturating_add_signed(by).clamp(1, MAX_K));
                cx.follow_parse();
            }
            Action::Columns(by) => {
                if let Some(Ok(rounds)) = &self.rounds {
                    let ends_round = |step| SetStep::numbered(step, rounds).ends_round(rounds);
                    let step = next_stop(self.step, by, SetStep::count(rounds), ends_round);
                    *cx.selection = Selection::at(Pane::Rounds, step);
                }
            }
            _ => return Handled::No,
        }
        Handled::Yes
    }

    fn needs_data(&self, _session: &Session) -> bool {
        self.rounds.is_none()
    }

    fn request_data(&mut self, cx: &mut Context) {
        let parser = Arc::clone(cx.session.parser());
        let k = self.k;
        let find_sets = move |progress: &Progress| {
            let budget = LookaheadBudget::new(parser.grammar(), k, progress)?;
            Rounds::new(parser.grammar(), &budget).map(Box::new)
        };
        cx.start_job("Finding the sets", move |progress| {
            Ok(SessionResult::ViewData(ViewData::Sets(keep_refusal(find_sets(progress))?)))
        });
    }

    fn receive_data(&mut self, data: ViewData, _cx: &mut Context) {
        if let ViewData::Sets(rounds) = data {
            self.rounds = Some(rounds);
        }
    }

    fn reset(&mut self, session: &Session) {
        *self = Self::new(session);
    }
}

fn draw_steps(canvas: &mut Canvas, area: Rect, words: SetWording, anchor: usize) {
    let theme = canvas.theme;
    let SetWording { names, rounds } = words;
    let inner = canvas.frame(area, "Set, round, element", Some(Pane::Rounds));
    let label = |kind, round| format!(" {} {round} ", pad(&words.title(kind), MIN_LABEL_WIDTH));
    canvas.list(inner, &List::new(Pane::Rounds, SetStep::count(rounds), anchor), |step| {
        match SetStep::numbered(step, rounds) {
            SetStep::Result => Row::plain(" the result", theme.strong),
            SetStep::End(kind) => Row::plain(
                label(kind, rounds.of(kind).round_count() + 1) + "nothing new",
                theme.faint,
            ),
            SetStep::Addition(kind, index) => {
                let addition = &rounds.of(kind).additions[index];
                let mut text = names.nonterminal(addition.nonterminal).into_owned();
                if kind.has_strings() {
                    text += &format!(" gets {}", names.string(addition.string));
                }
                Row::of(Target::Rule(addition.rule))
                    .with(label(kind, addition.round), theme.faint)
                    .with(text, theme.plain)
            }
        }
    });
}

/// The latest additions to one set, and the size of the whole set.
#[derive(Clone, Default)]
struct ShownSet {
    latest: Vec<Addition>,
    size: usize,
}

/// The sets as rows. Members are in the order in which they came, or sorted in the result.
struct SetListing<'a> {
    words: SetWording<'a>,
    theme: Theme,
    columns: usize,
    is_sorted: bool,
    /// The addition that the step on show makes.
    newest: Option<&'a Addition>,
    rows: Vec<Row>,
    /// The row of the newest member.
    anchor: usize,
}

impl<'a> SetListing<'a> {
    fn after(step: SetStep, words: SetWording<'a>, theme: Theme, columns: usize) -> Self {
        let additions = |kind| &words.rounds.of(kind).additions[..];
        let is_sorted = matches!(step, SetStep::Result);
        let mut listing =
            Self { words, theme, columns, is_sorted, newest: None, rows: Vec::new(), anchor: 0 };
        match step {
            SetStep::Result => {
                for kind in SetKind::ALL {
                    listing.add_fixed_point(kind, additions(kind));
                }
            }
            SetStep::Addition(kind, index) => {
                listing.newest = Some(&additions(kind)[index]);
                listing.add_fixed_point(kind, &additions(kind)[..=index]);
            }
            SetStep::End(kind) => listing.add_fixed_point(kind, additions(kind)),
        }
        listing
    }

    /// Adds the sets of one kind, as they are after the additions `made`.
    fn add_fixed_point(&mut self, kind: SetKind, made: &[Addition]) {
        let words = self.words;
        let grammar = words.names.grammar;
        if !kind.has_strings() {
            // This fixed point is one set, of nonterminals.
            let latest = made[made.len().saturating_sub(8 * MAX_MEMBERS)..].to_vec();
            let names =
                latest.iter().map(|it| words.names.nonterminal(it.nonterminal).into_owned());
            let names = names.collect();
            let set = ShownSet { latest, size: made.len() };
            return self.add_set(&words.title(kind), MIN_LABEL_WIDTH, &set, names);
        }
        let mut sets = vec![ShownSet::default(); grammar.nonterminals.len()];
        for addition in made.iter().rev() {
            let set = &mut sets[addition.nonterminal];
            if set.size < MAX_MEMBERS {
                set.latest.push(*addition);
            }
            set.size += 1;
        }
        let labels = grammar.nonterminal_ids().map(|it| width(&words.set(SetKind::Follow, it)));
        let label_width = labels.fold(MIN_LABEL_WIDTH, usize::max);
        for nonterminal in grammar.nonterminal_ids() {
            let set = &mut sets[nonterminal];
            set.latest.reverse();
            if self.is_sorted {
                set.latest.sort_by_key(|it| it.string);
            }
            let strings: Vec<Lookahead> = set.latest.iter().map(|it| it.string).collect();
            self.add_set(&words.set(kind, nonterminal), label_width, set, words.members(&strings));
        }
    }

    /// Adds one set, wrapped to the pane. `members` holds the text of each of its latest additions.
    fn add_set(&mut self, label: &str, label_width: usize, set: &ShownSet, members: Vec<String>) {
        let theme = self.theme;
        let glyphs = self.words.names.glyphs;
        let mut pieces = Vec::new();
        if set.size > members.len() {
            pieces.push((format!("({} more)", thousands(set.size - members.len())), theme.faint));
        }
        for (text, addition) in members.into_iter().zip(&set.latest) {
            pieces.push(match self.newest {
                Some(newest) if newest == addition => (glyphs.brackets.join(&text), theme.active),
                Some(newest) if newest.round == addition.round => (text, theme.good),
                _ => (text, theme.plain),
            });
        }

        let label_width = label_width.min(self.columns / 2);
        let indent = label_width + 2;
        let label = pad(&clip(label, label_width, glyphs.ellipsis), label_width);
        let mut row = Row::plain(format!(" {label} "), theme.strong);
        for (text, style) in pieces {
            if row.width() > indent && row.width() + 1 + width(&text) > self.columns {
                self.rows.push(row);
                row = Row::plain(" ".repeat(indent), theme.plain);
            }
            row.push(format!(" {text}"), style);
        }
        // The newest member is the last of its set, and so on the set's last row.
        if self.newest.is_some() && self.newest == set.latest.last() {
            self.anchor = self.rows.len();
        }
        self.rows.push(row);
    }
}
