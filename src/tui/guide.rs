//! A lesson in the debugger: which remark holds now, and remarks that the user types.

use std::sync::Arc;

use super::selection::View;
use super::session::Session;
use crate::engine::Breakpoint;
use crate::grammar::Transformation;
use crate::notation::lesson::{Anchor, Contents, Lesson, Remark, VIEWS};
use crate::optimize::Stage;
use crate::repair::{Model, RepairSettings};
use crate::table::Method;
use crate::text::Source;
use crate::text::display::count;

/// All that the numbers of the steps rest on, but for the method.
struct Basis {
    input: Arc<Source>,
    repair: RepairSettings,
    scan_models: Vec<Model>,
    stage: Option<Stage>,
    transformations: Vec<Transformation>,
}

#[derive(Default)]
pub struct Guide {
    pub title: String,
    about: String,
    /// Each that is about a step of the parser has its method.
    pub remarks: Vec<Remark>,
    /// That of the parse for which they were written.
    basis: Option<Basis>,
    pub is_unsaved: bool,
}

fn is_of_parser(anchor: Anchor) -> bool {
    matches!(anchor, Anchor::Step(_) | Anchor::End)
}

impl Session {
    pub fn transformations(&self) -> &[Transformation] {
        self.document.overrides.transformations.as_deref().unwrap_or_default()
    }

    fn method(&self) -> (Method, usize) {
        (self.timeline.table().method, self.timeline.table().k)
    }

    fn basis(&self) -> Basis {
        Basis {
            input: Arc::clone(&self.input().source),
            repair: self.timeline.settings().clone(),
            scan_models: self.parser().language.settings.scan_models.clone(),
            stage: self.stage,
            transformations: self.transformations().to_vec(),
        }
    }

    /// Takes up the lesson that the grammar came in, if it came in one.
    pub fn follow_lesson(&mut self) {
        let document = &self.document;
        let Some(Lesson { title, about, mut remarks, input, .. }) = document.lesson.clone() else {
            return;
        };
        // Flags may have changed the parse, so what the file alone says is read again.
        let own = crate::notation::read(&document.file, &Default::default());
        let (settings, overrides) = own
            .as_ref()
            .map_or((&document.settings, &document.overrides), |it| (&it.settings, &it.overrides));
        for remark in remarks.iter_mut().filter(|it| is_of_parser(it.anchor)) {
            remark.method = remark.method.or(Some((settings.method, settings.k)));
        }
        let basis = Basis {
            input: input.unwrap_or_else(|| Source::new("", "")),
            repair: settings.repair.clone(),
            scan_models: settings.scan_models.clone(),
            stage: settings.stage,
            transformations: overrides.transformations.clone().unwrap_or_default(),
        };
        self.guide = Guide { title, about, remarks, basis: Some(basis), is_unsaved: false };
    }

    fn has_basis_of_lesson(&self) -> bool {
        let now = self.basis();
        self.guide.basis.as_ref().is_some_and(|was| {
            (Arc::ptr_eq(&was.input, &now.input) || was.input.text() == now.input.text())
                && (&was.repair, &was.scan_models) == (&now.repair, &now.scan_models)
                && (was.stage, &was.transformations) == (now.stage, &now.transformations)
        })
    }

    /// Whether this is still the parse that the remarks speak of.
    pub fn is_as_in_lesson(&self) -> bool {
        !self.timeline.is_diverted() && self.has_basis_of_lesson()
    }

    /// What a teacher should know before adding to the remarks, or saving them.
    pub fn doubt_about_remarks(&self) -> Option<String> {
        let on_steps = || self.guide.remarks.iter().filter(|it| is_of_parser(it.anchor));
        let (method, k) = on_steps().next()?.method?;
        if !self.has_basis_of_lesson() {
            let remarks = count(on_steps().count(), "remark");
            Some(format!("{remarks} on another parse will now show on this one."))
        } else {
            let is_hidden = on_steps().all(|it| it.method != Some(self.method()));
            is_hidden.then(|| {
                format!("The earlier remarks on steps show only under {}.", method.title(k))
            })
        }
    }

    /// One that no student can reach.
    pub fn stray_remark(&self) -> Option<&Remark> {
        self.remarks().find(|remark| match remark.anchor {
            Anchor::Step(step) => self.timeline.is_complete() && step > self.timeline.made(),
            Anchor::Scan { token, .. } => token > self.input().tokens.len(),
            _ => false,
        })
    }

    /// The text that a remark typed there would replace, even if it is hidden now.
    pub fn replaced_text(&self, anchor: Anchor) -> String {
        let replaced = self.guide.remarks.iter().filter(|it| it.is_on(anchor, self.method()));
        replaced.map(|it| it.text.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// Those that hold for this parse.
    pub fn remarks(&self) -> impl Iterator<Item = &Remark> {
        let (is_intact, method) = (self.is_as_in_lesson(), self.method());
        self.guide.remarks.iter().filter(move |remark| {
            remark.method.is_none_or(|it| it == method)
                && (is_intact || matches!(remark.anchor, Anchor::View(_) | Anchor::Stage(_)))
        })
    }

    /// What a remark typed in this view would be tied to.
    pub fn anchor(&self, view: View) -> Anchor {
        let named = VIEWS.into_iter().find(|name| name.eq_ignore_ascii_case(&format!("{view:?}")));
        match (view, named, self.scanning()) {
            (View::Scan, _, Some(scan)) => {
                Anchor::Scan { token: scan.token + 1, step: scan.index() + 1 }
            }
            (View::Optimiser, ..) => Anchor::Stage(self.study.stage),
            (_, Some(name), _) => Anchor::View(name),
            _ if self.timeline.step(self.moment).is_none() => Anchor::End,
            _ => Anchor::Step(self.moment + 1),
        }
    }

    pub fn remark(&self, anchor: Anchor) -> Option<&Remark> {
        self.remarks().filter(|remark| remark.anchor == anchor).max_by_key(|it| it.method.is_some())
    }

    /// An empty text removes the remark.
    pub fn set_remark(&mut self, anchor: Anchor, text: &str) {
        let (own, basis) = (self.method(), self.basis());
        let Guide { remarks, .. } = &mut self.guide;
        remarks.retain(|it| !it.is_on(anchor, own));
        let method = is_of_parser(anchor).then_some(own);
        remarks.extend((!text.is_empty()).then(|| Remark {
            anchor,
            method,
            text: text.to_owned(),
        }));
        (self.guide.basis, self.guide.is_unsaved) = (Some(basis), true);
    }

    /// Where continuing stops: at the breakpoints, and at the steps that have a remark.
    pub fn stops(&self) -> Vec<Breakpoint> {
        let step = |it: &Remark| {
            if let Anchor::Step(step) = it.anchor { Some(Breakpoint::Step(step)) } else { None }
        };
        self.breakpoints.iter().copied().chain(self.remarks().filter_map(step)).collect()
    }

    /// The file of a lesson that opens all this again.
    pub fn lesson(&self) -> String {
        let (document, own) = (&self.document, self.method());
        let mut overrides = document.overrides.clone();
        overrides.flags.clone_from(&self.file.overrides.flags);
        let plain = |remark: &Remark| Remark {
            method: remark.method.filter(|&it| it != own || !is_of_parser(remark.anchor)),
            ..remark.clone()
        };
        let lesson = Lesson {
            title: self.guide.title.clone(),
            about: self.guide.about.clone(),
            input: Some(Arc::clone(&self.input().source)),
            breakpoints: self.written_breakpoints().map(|it| Source::new("", it).whole()).collect(),
            comments: document.lesson.iter().flat_map(|it| it.comments.clone()).collect(),
            is_quiz: self.quiz.is_some(),
            remarks: self.guide.remarks.iter().map(plain).collect(),
        };
        Contents { lesson: &lesson, grammar: &document.written, overrides: &overrides }.to_string()
    }
}
