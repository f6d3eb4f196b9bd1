//! Replaces a session's run, and undoes such replacements.
//!
//! A restart, a preset or an opened file starts a new run. The old one is parked: it is saved and
//! paused, but stays on its thread or in its Web Worker, with its timeline and its undo history.
//! Once the new run has no edit left to undo, Undo exchanges the two.

use std::mem::{replace, swap, take};

use biotope_engine::prelude::Vec2;
use biotope_engine::{Look, Setup};

use super::{ModelText, Session, Viewport};
use crate::notices::Notice;
use crate::runner::{Request, Runner, ViewRequest};

/// The maximum number of replaced runs that Undo can restore. It is lower in a browser, where a Web
/// Worker never releases memory.
const MAX_PARKED: usize = if cfg!(target_family = "wasm") { 2 } else { 4 };

/// The runs that a session can return to.
#[derive(Default)]
pub(super) struct ParkedRuns {
    /// The runs that were replaced, oldest first.
    replaced: Vec<Parked>,
    /// The runs that Undo has left. Redo returns to the last.
    undone: Vec<Parked>,
    /// Whether the current run has drawn a frame.
    pub has_started: bool,
    /// Whether the previous run was playing. `Some` while a newly opened file may still fail to
    /// start.
    playing_before_open: Option<bool>,
    /// Whether Undo or Redo has switched between opened files since the flag was last taken.
    pub has_switched_file: bool,
}

/// A replaced run, with the session state that belongs to it.
struct Parked {
    runner: Runner,
    setup: Setup,
    other: Option<Setup>,
    side: usize,
    pointer: Option<Vec2>,
    /// The rest of the session, if the run was replaced by an opened file, whose scene may differ.
    surroundings: Option<(Option<ModelText>, Look, Viewport)>,
}

impl ParkedRuns {
    fn push(&mut self, parked: Parked) {
        parked.runner.send(Request::Park);
        self.replaced.push(parked);
        self.replaced.drain(..self.replaced.len().saturating_sub(MAX_PARKED));
    }
}

impl Session {
    /// Restarts from step 0, with the current parameters.
    pub fn reset(&mut self) {
        self.adopt_model();
        let mut setups = self.setups_to_restart().into_iter();
        let (first, second) = (setups.next().unwrap_or_else(|| self.setup.clone()), setups.next());
        self.replace_run(first);
        if second.is_some() {
            self.send(Request::Compare(second));
            self.send(Request::Side(self.side));
            // The inspector may show a side as it was earlier on the timeline.
            self.send(Request::Report);
        }
        self.set_playing(self.playing);
    }

    /// Replaces the run with a run of a sweep, and seeks to its last step. The editor keeps its
    /// text.
    pub fn open_swept_run(&mut self, setup: Setup) {
        self.replace_run(setup.clone());
        (self.setup, self.other, self.side) = (setup.unscripted(), None, 0);
        self.note_tuning();
        self.forget_fault();
        self.set_playing(false);
        self.go_to(setup.steps.unwrap_or(0));
    }

    /// Parks the run of `previous` in this session, which a file has opened, so that Undo can
    /// return to it.
    pub fn succeed(&mut self, previous: Self) {
        let is_kept = previous.can_be_parked();
        let Self { runner, setup, other, side, pointer, model, look, viewport, playing, .. } =
            previous;
        self.parked.replaced = previous.parked.replaced;
        if is_kept {
            let surroundings = Some((model, look, viewport));
            self.parked.push(Parked { runner, setup, other, side, pointer, surroundings });
            self.parked.playing_before_open = Some(playing);
        } else if let Some(last) = self.parked.replaced.last_mut() {
            last.surroundings.get_or_insert((model, look, viewport));
        }
    }

    /// Returns `[can_undo, can_redo]`.
    pub fn undo_offers(&self) -> [bool; 2] {
        let [can_undo, can_redo] = self.offers_of_run();
        [can_undo || !self.parked.replaced.is_empty(), can_redo || !self.parked.undone.is_empty()]
    }

    /// Undoes or redoes an edit of the run, or else the replacement of a run.
    pub fn undo_or_redo(&mut self, is_redo: bool) {
        self.set_playing(false);
        self.drafts.clear();
        let is_for_run = self.offers_of_run()[usize::from(is_redo)];
        if is_for_run || !self.exchange_runs(is_redo) {
            self.send(Request::Undo { is_redo });
        }
    }

    /// Whether Undo or Redo has switched between opened files since the last call.
    pub fn take_file_switch(&mut self) -> bool {
        take(&mut self.parked.has_switched_file)
    }

    /// Returns to the previous run if a newly opened file's run has failed to start. A model stays
    /// open instead, so that its error can be corrected.
    pub(super) fn return_if_refused(&mut self) {
        if self.parked.has_started || self.model.is_some() {
            self.parked.playing_before_open = None;
        }
        if self.has_crashed()
            && let Some(was_playing) = self.parked.playing_before_open.take()
        {
            self.exchange_runs(false);
            self.set_playing(was_playing);
            let advice = "Your run goes on. Redo opens the file again, to try other settings.";
            self.lab.sender.notify(Notice::warning(advice));
        }
    }

    fn offers_of_run(&self) -> [bool; 2] {
        let frame = self.frame().filter(|_| self.parked.has_started && !self.has_crashed());
        frame.map_or([false; 2], |frame| frame.undo_offers)
    }

    fn can_be_parked(&self) -> bool {
        self.parked.has_started
            && !self.has_crashed()
            && self.frames().all(|frame| !frame.is_too_large_to_keep)
    }

    fn replace_run(&mut self, setup: Setup) {
        let is_kept = self.can_be_parked();
        let runner = Runner::start(setup.into(), self.autosave.forked(), &self.lab);
        let (runner, pointer) = (replace(&mut self.runner, runner), self.pointer.take());
        if is_kept {
            let (setup, other, side) = (self.setup.clone(), self.other.clone(), self.side);
            self.parked.push(Parked { runner, setup, other, side, pointer, surroundings: None });
        }
        self.parked.undone.clear();
        self.adopt_runner();
    }

    /// Swaps the current run with the last that was replaced or undone. Returns whether there was
    /// one.
    fn exchange_runs(&mut self, is_redo: bool) -> bool {
        let ParkedRuns { replaced, undone, has_switched_file, .. } = &mut self.parked;
        let (source, opposite) = if is_redo { (undone, replaced) } else { (replaced, undone) };
        let Some(mut parked) = source.pop() else {
            return false;
        };
        self.runner.send(Request::Park);
        swap(&mut self.runner, &mut parked.runner);
        swap(&mut self.setup, &mut parked.setup);
        swap(&mut self.other, &mut parked.other);
        swap(&mut self.side, &mut parked.side);
        swap(&mut self.pointer, &mut parked.pointer);
        if let Some((model, look, viewport)) = &mut parked.surroundings {
            swap(&mut self.model, model);
            swap(&mut self.look, look);
            swap(&mut self.viewport, viewport);
            (self.frame, self.view_request, *has_switched_file) = (None, None, true);
        }
        opposite.push(parked);
        self.send(Request::Report);
        self.note_tuning();
        self.adopt_runner();
        true
    }

    /// Resets the per-run flags, and sends the last view request to the runner that has taken over.
    fn adopt_runner(&mut self) {
        (self.restart_due, self.parked.has_started, self.parked.playing_before_open) =
            (false, false, None);
        if let Some(view_request) = self.view_request.take() {
            let fit = self.viewport.camera.is_fitted();
            self.view_request(ViewRequest { fit, ..view_request });
        }
    }
}
