//! Changing the repair settings. Each change parses again at once.

use super::Question;
use crate::repair::{Model, RepairSettings, Strategy};
use crate::tui::app::App;
use crate::tui::bindings::Action;
use crate::tui::session::Session;

/// The rows of the dialog.
pub const STRATEGY: usize = 0;
pub const KEYS: usize = 1;
pub const VALIDATE: usize = 2;
pub const CHARACTERS: usize = 3;
pub const FIRST_MODEL: usize = 4;

impl Session {
    pub fn set_models(&mut self, models: Vec<Model>) {
        let list = Model::list(&models);
        self.set_repair(
            RepairSettings { models, ..self.timeline.settings().clone() },
            "models",
            list,
        );
    }
}

impl App {
    pub(super) fn act_in_repair(&mut self, action: Action, row: usize) {
        let Some(session) = &mut self.session else { return };
        let mut settings = session.timeline.settings().clone();
        let row = row.min(FIRST_MODEL + settings.models.len() - 1);
        match (action, row, row.checked_sub(FIRST_MODEL)) {
            (Action::Open, STRATEGY, _) => {
                let cycle =
                    Strategy::ALL.into_iter().cycle().skip_while(|&it| it != settings.strategy);
                let is_top_down = session.timeline.table().is_top_down();
                let strategy = cycle
                    .skip(1)
                    .find(|&it| it != Strategy::Yacc || !is_top_down)
                    .unwrap_or_default();
                session.set_repair(
                    RepairSettings { strategy, ..settings },
                    "repair",
                    strategy.name().to_owned(),
                );
            }
            (Action::Open | Action::Add, KEYS, _) => {
                let names =
                    settings.keys.iter().map(|&key| session.timeline.grammar().terminal_name(key));
                let text: String = names.map(|name| format!("{name} ")).collect();
                self.ask(Question::Keys, &text);
            }
            (Action::Remove, KEYS, _) => {
                session.set_repair(
                    RepairSettings { keys: Vec::new(), ..settings },
                    "keys",
                    String::new(),
                );
            }
            (Action::Open | Action::Add, CHARACTERS, _) => {
                let own = &session.parser().language.settings.scan_models;
                let text =
                    Model::list(&if own.is_empty() { Model::scan_defaults() } else { own.clone() });
                self.ask(Question::ScanModels, &text);
            }
            (Action::Remove, CHARACTERS, _) => self.set_scan_models("none".to_owned()),
            (Action::Open, VALIDATE, _) => self.ask(Question::Validate, ""),
            (Action::Open, _, Some(index)) => {
                self.ask(
                    Question::Models { index, replaced: 1 },
                    &settings.models[index].to_string(),
                );
            }
            (Action::Add, _, selected) => {
                let index = selected.map_or(settings.models.len(), |index| index + 1);
                self.ask(Question::Models { index, replaced: 0 }, "");
            }
            (Action::Remove, _, Some(index)) => {
                self.notice = Some(format!("Deleted the model {}.", settings.models.remove(index)));
                session.set_models(settings.models);
            }
            (Action::Move(by), _, Some(index)) => {
                let other = index.saturating_add_signed(by).min(settings.models.len() - 1);
                settings.models.swap(index, other);
                session.set_models(settings.models);
                self.selection_mut().row = Some(FIRST_MODEL + other);
            }
            (Action::Reset, ..) => {
                self.left.extend(session.is_changed.then(|| session.command()));
                session.set_models(Model::defaults());
            }
            _ => {}
        }
    }
}
