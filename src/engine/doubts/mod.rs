//! Reading an input whose tokens rest on C code that is not followed.
//!
//! The scanner gives each doubt its likeliest reading. If the input does not parse so, or if the
//! grammar's actions steer the scanner, `search` runs the two together and writes a *script* of
//! what the scanner must do otherwise. The input is then scanned again by that script, and the
//! machine parses it as it parses any other.
//!
//! | The search | The verdict |
//! | --- | --- |
//! | Accepts | Accepted, with the suppositions that the script holds |
//! | Stops, and an include or a `remote` reading could account for that | Cannot tell |
//! | Reaches its bound | Cannot tell, unless a beam search then accepts |
//! | Stops otherwise | Rejected. It goes on from any stack, to choose the later readings |

mod keywords;
mod remote;
mod route;
mod search;
#[cfg(test)]
mod tests;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::machine::Sink;
use super::{DoubtfulReduction, Input, Machine, Parser, Position, Step};
use crate::lexer::{ActionEnv, Doubt, DoubtCause, Script, ScriptEntry};
use crate::repair::{RepairSettings, Strategy};
use crate::table::{DEFAULT_MAX_STATES, Losers, Method, StateId};
use crate::text::Source;
use crate::util::progress::Progress;
use keywords::{looked_up, unfounded_suppositions};
use route::{DeadEnd, Ending, Liberties, Route};
use search::Searcher;

pub use remote::{RemoteChange, RemoteReading};

/// One search may do this much work, plus [`WORK_PER_TOKEN`] for each token, up to [`MAX_WORK`].
const BASE_WORK: usize = 2_000_000;
const WORK_PER_TOKEN: usize = 200;
const MAX_WORK: usize = 20_000_000;

/// How many branches are kept by the searches that follow one which has reached its bound.
const BEAM_WIDTHS: [usize; 2] = [64, 8];

/// How many tokens past an error a remote reading must take the parse, to account for the error.
const TOKENS_TO_ACCOUNT: usize = 8;

/// How often the search is repeated with more words held to their likeliest readings.
const MAX_RETRIES: usize = 4;

/// Why the syntax errors from some token on may not be the input's fault.
#[derive(Clone, Debug)]
pub struct Uncertainty {
    /// The index of that token.
    pub first_token: usize,
    pub cause: UncertaintyCause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum UncertaintyCause {
    /// The doubt may hide tokens, as an include does.
    HiddenTokens(Doubt),
    /// The parse would go on with this supposition, which `--strict` forbids.
    Forbidden(Doubt),
    /// The input would parse with this supposition, which takes a word for a name in one place and
    /// for a keyword in another.
    Inconsistent(Doubt),
    Remote(RemoteReading),
    /// The action of a rule may have accepted the input, or discarded a token.
    Action(DoubtfulReduction),
    /// The search for suppositions has reached its bound.
    OutOfWork,
    /// The search of `--glr` has reached its bound.
    TooManyParses,
}

impl Parser {
    /// The input that this parser makes of `source`. Every parse of a user's text starts here.
    pub fn read(self: &Arc<Self>, source: Arc<Source>) -> Arc<Input> {
        self.read_with_choices(source, Script::new())
    }

    /// Reads `source` with the readings that the user has chosen, in the order of their clocks.
    pub fn read_with_choices(self: &Arc<Self>, source: Arc<Source>, choices: Script) -> Arc<Input> {
        let mut input = self.language.scan_with_script(source, choices.clone());
        input.choices = choices;
        let env = &self.language.lexer.actions;
        let may_read_otherwise = |doubt: &Doubt| !matches!(doubt.cause, DoubtCause::MayReport(_));
        let is_sure = !input.notes.doubts.iter().any(may_read_otherwise)
            && env.parser_actions.is_empty()
            && env.outside_actions.is_empty()
            && env.lookup.hidden_filter.is_none();
        let input = Arc::new(input);
        if is_sure || self.accepts_unaided(&input) {
            return input;
        }

        // The search needs a bottom-up table that looks at one token.
        let mut losers = if self.is_glr() { Losers::Unsettled } else { Losers::None };
        let mut parser = Arc::clone(self);
        if self.table.is_top_down() || self.table.lookahead_len() > 1 {
            let language = Arc::clone(&self.language);
            match Parser::new(language, (Method::Lalr, 1), DEFAULT_MAX_STATES, &Progress::default())
            {
                Ok(lalr) => parser = lalr,
                Err(_) => return input,
            }
            losers = Losers::All;
        }
        let lexer = &self.language.for_bytes(input.has_single_bytes).lexer;
        let searcher = Searcher { table: &parser.table, losers, lexer, text: input.source.text() };
        Arc::new(Reader { parser: self, searcher, likeliest: &input }.read())
    }

    /// Whether `input` parses as it is, and with no action that steers the scanner.
    fn accepts_unaided(self: &Arc<Self>, input: &Arc<Input>) -> bool {
        let settings = RepairSettings { strategy: Strategy::None, ..RepairSettings::default() };
        let mut machine = Machine::new(Arc::clone(self), Arc::clone(input), settings);
        let mut watch = SteeringWatch { env: &self.language.lexer.actions, has_steered: false };
        while !machine.is_done() && !watch.has_steered {
            machine.advance(&mut watch);
        }
        machine.errors.is_empty() && !watch.has_steered
    }
}

/// The sink that notices a reduction whose action steers the scanner.
struct SteeringWatch<'a> {
    env: &'a ActionEnv,
    has_steered: bool,
}

impl Sink for SteeringWatch<'_> {
    fn step(&mut self, step: Step, _: StateId, _: Position) {
        self.has_steered |= step.rule().is_some_and(|rule| self.env.parser_action(rule).is_some());
    }
}

/// The searches for one input.
struct Reader<'a> {
    parser: &'a Parser,
    searcher: Searcher<'a>,
    /// The input with the likeliest readings, apart from those that the user has chosen.
    likeliest: &'a Input,
}

impl Reader<'_> {
    fn read(&self) -> Input {
        let mut pinned = self.likeliest.choices.clone();
        let (mut route, mut cause) = self.consistent_route(&mut pinned);
        let mut liberties =
            Liberties { makes_suppositions: true, pinned: &pinned, ..Liberties::default() };
        if self.parser.language.settings.is_strict {
            let supposing = self.scan(route.script.clone());
            liberties.makes_suppositions = false;
            route = self.search(liberties);
            let is_forbidden =
                |doubt: &&Doubt| doubt.is_supposition() && !supposing.is_users_choice(doubt);
            if let Some(doubt) = supposing.notes.doubts.iter().find(is_forbidden) {
                cause = Some(UncertaintyCause::Forbidden(doubt.clone()));
            }
        }

        let mut input = self.scan(route.script.clone());
        match route.ending {
            Ending::Accepted => return input,
            Ending::OutOfWork => cause = Some(UncertaintyCause::OutOfWork),
            Ending::DeadEnd(dead_end) => {
                cause = cause.or_else(|| self.account_for(&input, &dead_end, liberties));
                if cause.is_none() {
                    return self.read_past_errors(route.script, *dead_end, liberties);
                }
            }
        }
        input.uncertainty = cause.map(|cause| Uncertainty { first_token: 0, cause });
        input
    }

    fn max_work(&self) -> usize {
        (BASE_WORK + WORK_PER_TOKEN * self.likeliest.tokens.len()).min(MAX_WORK)
    }

    /// Searches all the routes or, if they are too many, the cheapest few at each time. That can
    /// still show that the input is accepted, but not that it is rejected.
    fn search(&self, liberties: Liberties) -> Route {
        let mut route = self.searcher.search(None, liberties, &mut self.max_work());
        for width in BEAM_WIDTHS {
            if !matches!(route.ending, Ending::OutOfWork) {
                break;
            }
            let narrow = Liberties { beam_width: Some(width), ..liberties };
            route = self.searcher.search(None, narrow, &mut self.max_work());
            if let Ending::DeadEnd(_) = route.ending {
                return Route { ending: Ending::OutOfWork, ..route };
            }
        }
        route
    }

    fn scan(&self, script: Script) -> Input {
        let mut input =
            self.parser.language.scan_with_script(Arc::clone(&self.likeliest.source), script);
        input.choices.clone_from(&self.likeliest.choices);
        input
    }

    /// The best route with no unfounded supposition. The words that it holds to their likeliest
    /// readings are added to `pinned`. If that alone keeps the input from parsing, the cause
    /// says so.
    fn consistent_route(&self, pinned: &mut Script) -> (Route, Option<UncertaintyCause>) {
        let mut cause = None;
        let mut retries = 0;
        loop {
            let liberties = Liberties { makes_suppositions: true, pinned, ..Liberties::default() };
            let route = self.search(liberties);
            if retries == MAX_RETRIES || route.script.iter().all(|entry| entry.choice == 0) {
                return (route, cause);
            }
            let input = self.scan(route.script.clone());
            let unfounded = unfounded_suppositions(&self.parser.language, &input, &route.ending);
            let Some(&first) = unfounded.first() else { return (route, cause) };
            if let Ending::Accepted = route.ending {
                cause.get_or_insert_with(|| UncertaintyCause::Inconsistent(first.clone()));
            }
            // If this route may be right after all, the input is not to be blamed for an earlier
            // error.
            if let Ending::DeadEnd(dead_end) = &route.ending
                && self.account_for(&input, dead_end, liberties).is_some()
            {
                return (route, cause);
            }
            let words: FxHashSet<_> = unfounded.iter().map(|it| looked_up(&input, it)).collect();
            for doubt in &input.notes.doubts {
                if words.contains(&looked_up(&input, doubt)) && !input.is_users_choice(doubt) {
                    pinned.push(ScriptEntry { clock: doubt.clock, interruption: None, choice: 0 });
                }
            }
            pinned.sort_by_key(|entry| entry.clock);
            retries += 1;
        }
    }

    /// What could account for `dead_end`, other than an error in the input.
    fn account_for(
        &self,
        input: &Input,
        dead_end: &DeadEnd,
        liberties: Liberties,
    ) -> Option<UncertaintyCause> {
        let earlier =
            || input.notes.doubts.iter().filter(|doubt| doubt.clock < dead_end.state.now());
        let loses_place =
            |doubt: &&Doubt| matches!(doubt.cause, DoubtCause::ReadsOn | DoubtCause::TooComplex);
        if let Some(doubt) = earlier().rfind(loses_place) {
            return Some(UncertaintyCause::HiddenTokens(doubt.clone()));
        }
        // Whatever an include holds, the text after it must fit some stack.
        if let Some(doubt) = earlier().rfind(|doubt| doubt.cause.hides_tokens()) {
            let route = self.search(Liberties { gap: Some(doubt.clock), ..liberties });
            let is_no_further = |other: &DeadEnd| other.state.offset <= dead_end.state.offset;
            if !matches!(route.ending, Ending::DeadEnd(other) if is_no_further(&other)) {
                return Some(UncertaintyCause::HiddenTokens(doubt.clone()));
            }
        }

        let error = dead_end.token_in(input);
        let remote = remote::readings_near(&self.parser.language, input, error);
        if remote.is_empty() {
            return None;
        }
        let enough_tokens = Some(dead_end.tokens + TOKENS_TO_ACCOUNT);
        let route = self.search(Liberties { remote: &remote, enough_tokens, ..liberties });
        match route.ending {
            Ending::Accepted => Some(UncertaintyCause::Remote(remote[route.remote?].clone())),
            Ending::OutOfWork => Some(UncertaintyCause::OutOfWork),
            Ending::DeadEnd(_) => None,
        }
    }

    /// Reads an input that has an error at `dead_end`. After each error the search starts again on
    /// any stack, so that a repair is not followed by errors that a supposition would have avoided.
    fn read_past_errors(
        &self,
        mut script: Script,
        mut dead_end: DeadEnd,
        liberties: Liberties,
    ) -> Input {
        let first_error = dead_end.state.now();
        let mut work_left = self.max_work();
        let mut unsearched = None;
        let mut last_start = None;
        while !dead_end.state.is_finished() {
            let offset = dead_end.state.offset;
            // A repair may keep the token in error, so its reading is chosen too.
            let start = match dead_end.before_doubt {
                Some(before) if last_start < Some(before.now()) => Rc::unwrap_or_clone(before),
                _ => dead_end.state,
            };
            last_start = Some(start.now());
            let kept = script.iter().rposition(|entry| entry.clock < start.now());
            script.truncate(kept.map_or(0, |index| index + 1));
            let route = self.searcher.search(Some(start), liberties, &mut work_left);
            script.extend(route.script);
            match route.ending {
                Ending::Accepted => break,
                Ending::DeadEnd(next) => dead_end = *next,
                Ending::OutOfWork => {
                    unsearched = Some(offset as u32);
                    break;
                }
            }
        }

        let mut input = self.scan(script);
        let later = input.notes.doubts.iter().filter(|doubt| doubt.clock >= first_error);
        let hiding = later.filter(|doubt| doubt.cause.hides_tokens());
        let causes =
            hiding.take(1).map(|it| (it.span.start, UncertaintyCause::HiddenTokens(it.clone())));
        let causes = causes.chain(unsearched.map(|offset| (offset, UncertaintyCause::OutOfWork)));
        if let Some((offset, cause)) = causes.min_by_key(|&(offset, _)| offset) {
            input.uncertainty =
                Some(Uncertainty { first_token: input.first_token_from(offset), cause });
        }
        input
    }
}
