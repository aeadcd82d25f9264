//! The Build view: each event of the automaton's construction, the state as the event leaves it,
//! and its reason.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::{ViewComponent, ViewData, ViewInfo, common_hints, next_stop};
use crate::debugger::Session;
use crate::lr::construction::{Construction, ConstructionEvent};
use crate::lr::merging::{Merge, Merging};
use crate::report::construction::merging_summary;
use crate::table::StateId;
use crate::text::Diagnostic;
use crate::text::display::count;
use crate::tui::bindings::Action;
use crate::tui::context::{Context, Handled};
use crate::tui::job::SessionResult;
use crate::tui::selection::{Drawn, Pane, Selection, Target, View};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::{cut_bottom, cut_left, percent_of};
use crate::tui::widgets::list::{List, Row};
use crate::tui::widgets::theme::Theme;
use crate::util::progress::keep_refusal;

/// The merges are shown only if LR(1) has no more states than this, so that the view opens at once.
const MAX_CANONICAL_STATES: usize = 20_000;
const MAX_LISTED_MEMBERS: usize = 20;

/// The steps of the view: the events of the construction and then, for LALR(1), a summary of the
/// merging and each merge.
pub struct BuildSteps {
    construction: Construction,
    merging: Option<Result<Merging, Diagnostic>>,
}

enum BuildStep<'a> {
    /// The event with this index among those of one state.
    Event(StateId, usize),
    MergingSummary(&'a Result<Merging, Diagnostic>),
    Merge(&'a Merging, &'a Merge),
}

impl BuildSteps {
    fn event_count(&self) -> usize {
        self.construction.first_events.last().copied().unwrap_or(0)
    }

    fn count(&self) -> usize {
        match &self.merging {
            None => self.event_count(),
            Some(Err(_)) => self.event_count() + 1,
            Some(Ok(merging)) => self.event_count() + 1 + merging.merges.len(),
        }
    }

    fn get(&self, step: usize) -> BuildStep<'_> {
        match (step.checked_sub(self.event_count()), &self.merging) {
            (Some(past @ 1..), Some(Ok(merging))) => {
                BuildStep::Merge(merging, &merging.merges[past - 1])
            }
            (Some(_), Some(merging)) => BuildStep::MergingSummary(merging),
            _ => {
                let starts = &self.construction.first_events;
                let state = starts.partition_point(|&start| start <= step) - 1;
                BuildStep::Event(StateId::new(state), step - starts[state])
            }
        }
    }

    /// Whether a step is the first about its state, as every merge is.
    fn starts_a_state(&self, step: usize) -> bool {
        step >= self.event_count() || self.construction.first_events.binary_search(&step).is_ok()
    }
}

/// The Build view.
#[derive(Default)]
pub struct BuildView {
    steps: Option<Box<BuildSteps>>,
    /// The step on show, which stays when the selection leaves the list of steps.
    step: usize,
}

impl ViewComponent for BuildView {
    fn info(&self) -> ViewInfo {
        ViewInfo { is_made_by_job: true, ..ViewInfo::new(View::Build, Pane::Events) }
    }

    fn is_available(&self, session: &Session) -> bool {
        !session.timeline.table().is_top_down()
    }

    fn draw(&self, canvas: &mut Canvas, mut area: Rect, scene: Scene) {
        let theme = canvas.theme;
        let Some(steps) = &self.steps else {
            canvas.frame(area, "Construction", None);
            return;
        };
        let below = cut_bottom(&mut area, 4);
        let columns = percent_of(area.width, 42).min(56);
        draw_steps(canvas, cut_left(&mut area, columns), scene, steps, self.step);

        let step = canvas.selected_row(Pane::Events).unwrap_or(self.step).min(steps.count() - 1);
        let detail = match steps.get(step) {
            BuildStep::Event(state, index) => {
                Detail::of_event(scene, &theme, &steps.construction, state, index)
            }
            BuildStep::MergingSummary(merging) => Detail::of_merging(merging_summary(merging)),
            BuildStep::Merge(merging, merge) => Detail::of_merge(scene, &theme, merging, merge),
        };
        let inner = canvas.frame(area, &detail.title, Some(Pane::Items));
        canvas.rows(inner, Pane::Items, detail.rows, detail.anchor);
        canvas.prose_pane(below, "Why", &detail.reason, theme.strong);
    }

    fn hints(&self, scene: Scene, _selection: Selection) -> Vec<Hint> {
        let own = hints![Rows(1) => "step", Columns(1) => "state", NextView, Open, Why, Method];
        common_hints::without_stepping(scene, own)
    }

    fn after_draw(&mut self, drawn: &Drawn) {
        if let Some(list) = drawn.list(Pane::Events) {
            self.step = list.row;
        }
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        let Action::Columns(by) = action else { return Handled::No };
        if let Some(steps) = &self.steps {
            let step = next_stop(self.step, by, steps.count(), |it| steps.starts_a_state(it));
            *cx.selection = Selection::at(Pane::Events, step);
        }
        Handled::Yes
    }

    fn needs_data(&self, _session: &Session) -> bool {
        self.steps.is_none()
    }

    fn request_data(&mut self, cx: &mut Context) {
        let parser = Arc::clone(cx.session.parser());
        let max_states = cx.max_states().min(MAX_CANONICAL_STATES);
        cx.start_job("Retracing the construction", move |progress| {
            let table = &parser.table;
            let mut steps = BuildSteps { construction: Construction::new(table), merging: None };
            if Merging::applies_to(table) {
                let merging = Merging::new(&table.grammar, max_states, progress);
                steps.merging = Some(keep_refusal(merging)?);
            }
            Ok(SessionResult::ViewData(ViewData::Build(Box::new(steps))))
        });
    }

    fn receive_data(&mut self, data: ViewData, _cx: &mut Context) {
        if let ViewData::Build(steps) = data {
            self.steps = Some(steps);
        }
    }

    fn reset(&mut self, _session: &Session) {
        *self = Self::default();
    }
}

fn draw_steps(canvas: &mut Canvas, area: Rect, scene: Scene, steps: &BuildSteps, anchor: usize) {
    let theme = canvas.theme;
    let inner = canvas.frame(area, "Construction", Some(Pane::Events));
    // The events of a state are worked out once for all its rows.
    let mut events_state = None;
    let mut events = Vec::new();
    canvas.list(inner, &List::new(Pane::Events, steps.count(), anchor), |step| {
        match steps.get(step) {
            BuildStep::MergingSummary(_) => Row::plain(" from LR(1) to LALR(1)", theme.strong),
            BuildStep::Merge(_, merge) => {
                let members = merge.members.iter().take(MAX_LISTED_MEMBERS);
                let members: Vec<String> = members.map(StateId::to_string).collect();
                Row::plain(format!("   {} from {}", merge.into, members.join(" ")), theme.plain)
            }
            BuildStep::Event(state, index) => {
                if events_state != Some(state) {
                    events_state = Some(state);
                    events = steps.construction.events(scene.timeline.table(), state);
                }
                let row = match events[index] {
                    ConstructionEvent::Kernel => Row::of(Target::State(state)),
                    ConstructionEvent::Closure { item, .. } => Row::of(Target::Item(state, item)),
                    ConstructionEvent::Transition { to, .. } => Row::of(Target::State(to)),
                };
                let is_kernel = matches!(events[index], ConstructionEvent::Kernel);
                let text = format!(" {}", scene.names.event(state, events[index]));
                row.with(text, if is_kernel { theme.strong } else { theme.plain })
            }
        }
    });
}

/// What the right pane shows of one step, and the sentence under it.
struct Detail {
    title: String,
    rows: Vec<Row>,
    /// The row to keep visible.
    anchor: usize,
    reason: String,
}

impl Detail {
    /// The items that `state` has after its event with this index, and the kernel that the event
    /// leads to, if it is a transition.
    fn of_event(
        scene: Scene,
        theme: &Theme,
        construction: &Construction,
        state: StateId,
        index: usize,
    ) -> Self {
        let names = scene.names;
        let glyphs = names.glyphs;
        let table = scene.timeline.table();
        let events = construction.events(table, state);
        let event = events[index];

        let mut rows = Vec::new();
        let mut anchor = 0;
        for shown in table.items(state).into_iter().take(table.kernel(state).len() + index) {
            let (sign, style) = match event {
                ConstructionEvent::Kernel => (glyphs.pointer, theme.active),
                ConstructionEvent::Closure { item, .. } if item == shown.item => {
                    anchor = rows.len();
                    (glyphs.pointer, theme.active)
                }
                ConstructionEvent::Closure { because, .. } if because == shown.item => {
                    (glyphs.bar, theme.strong)
                }
                ConstructionEvent::Transition { symbol, .. }
                    if shown.item.next_symbol(names.grammar) == Some(symbol) =>
                {
                    (glyphs.bar, theme.strong)
                }
                _ => (" ", theme.plain),
            };
            let text = format!("{sign}{}", names.built_item(table, state, &shown));
            rows.push(Row::of(Target::Item(state, shown.item)).with(text, style));
        }
        if let ConstructionEvent::Transition { to, .. } = event {
            let heading = format!("{}{}:", glyphs.pointer, names.event(state, event).trim_start());
            rows.push(Row::plain(heading, theme.active));
            anchor = rows.len();
            for shown in table.items(to).into_iter().filter(|it| it.in_kernel) {
                let text = format!("   {}", names.built_item(table, to, &shown));
                rows.push(Row::of(Target::Item(to, shown.item)).with(text, theme.active));
            }
        }

        // The states found so far are the start, those found from earlier states, and this one's.
        let earlier =
            construction.discovered_from.iter().filter(|it| it.is_none_or(|from| from < state));
        let finds_state = |event: &&ConstructionEvent| {
            matches!(event, ConstructionEvent::Transition { is_new: true, .. })
        };
        let found = earlier.count() + events[..=index].iter().filter(finds_state).count();
        let title = format!("State {state}, of {} so far", count(found, "state"));
        Self { title, rows, anchor, reason: names.event_reason(table, construction, state, event) }
    }

    fn of_merging(reason: String) -> Self {
        Self { title: "Merging".to_owned(), rows: Vec::new(), anchor: 0, reason }
    }

    /// The kernels of the LR(1) states that are merged, and last the kernel that they become.
    fn of_merge(scene: Scene, theme: &Theme, merging: &Merging, merge: &Merge) -> Self {
        let mut detail = Self::of_merging(scene.names.merge_reason(merging, merge));
        let kernels = scene.names.merge_kernels(merging, merge);
        let last = kernels.len() - 1;
        for (index, (heading, items)) in kernels.into_iter().enumerate() {
            let style = theme.active_if(index == last);
            detail.anchor = detail.rows.len();
            detail.rows.push(Row::plain(format!(" {heading}"), style.patch(theme.strong)));
            detail.rows.extend(items.iter().map(|item| Row::plain(format!("   {item}"), style)));
        }
        detail
    }
}
