//! The interface's state for one open scene: its set-up, its runner, the latest frame and the view.
//!
//! The run itself is on another thread. A [`Session`] sends it requests, and keeps a copy of the
//! set-up, so that the inspector responds at once even while a step is slow.

mod camera;
mod comparing;
mod model;
mod model_data;
mod replacing;
mod viewport;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use biotope_engine::files::InputFile;
use biotope_engine::params::{Driver, Value};
use biotope_engine::prelude::Vec2;
use biotope_engine::{Command, CowStr, Digest, Entry, Error, Look, Scene, Setup};

pub(crate) use self::model::ModelText;
pub(crate) use self::viewport::{Drag, Mode, Viewport};
use crate::autosave::Autosave;
use crate::lab::Lab;
use crate::notices::Notice;
use crate::recording::Recording;
use crate::runner::{Frame, PictureOptions, Request, Runner, ViewRequest};
use crate::start::Start;

/// An open scene. It persists across resets, each of which starts a new run.
pub(crate) struct Session {
    /// The set-up as the inspector shows it. A reset starts from this.
    setup: Setup,
    /// In a comparison, the set-up of the side that the inspector does not show.
    other: Option<Setup>,
    /// The side that the inspector shows: 0 for the left.
    side: usize,
    /// Both sides' parameters as they last differed, while the timeline is at an earlier step.
    last_difference: Option<Vec<Setup>>,
    runner: Runner,
    parked: replacing::ParkedRuns,
    recording: Option<Recording>,
    /// The autosave state that is forked for each run that follows a reset.
    autosave: Autosave,
    lab: Lab,
    /// The latest frame. It is kept after a reset until the new run draws, to avoid flicker.
    frame: Option<Frame>,
    view_request: Option<ViewRequest>,
    playing: bool,
    /// The speed, as a multiple of the scene's step rate. Infinity is unlimited.
    speed: f64,
    /// Whether a parameter that needs a new run has changed.
    restart_due: bool,
    /// The pointer position that the run has recorded, in world units.
    pointer: Option<Vec2>,
    /// The contents of the editors that have been typed in, by parameter index.
    drafts: BTreeMap<usize, Draft>,
    /// Whether the user has changed the seed or a parameter.
    pub is_tuned: bool,
    /// A counter that increases with each change of the set-up.
    pub revision: u64,
    /// The editor's state, if the scene is a model.
    pub model: Option<ModelText>,
    pub picture: PictureOptions,
    pub look: Look,
    /// The metrics whose plots the user has switched on or off.
    switched_plots: BTreeSet<CowStr>,
    pub viewport: Viewport,
}

/// The text in a parameter's editor.
pub(crate) struct Draft {
    pub text: String,
    /// The error for which the text was rejected, if it was. The run then keeps an earlier text.
    pub mistake: Option<Error>,
}

impl Session {
    /// Opens a session. A new run starts playing, a saved run is paused at its step, and a set-up
    /// with a step count seeks to that step and pauses.
    pub fn open(mut start: Start, autosave: Autosave, lab: &Lab) -> Self {
        let (setup, steps) = (start.setup.unscripted(), start.setup.steps);
        let playing = start.resumed_at.is_none() && steps.is_none();
        let (step, pointer) = start.resumed_at.unwrap_or_default();
        let (mut look, drafts) = (Look::of(&setup), autosave.drafts().clone());
        let mut session = Self {
            model: ModelText::of(&start.setup, start.typed.take(), &lab.sender),
            revision: 0,
            other: None,
            side: 0,
            last_difference: None,
            parked: Default::default(),
            autosave: autosave.forked(),
            runner: Runner::start(start, autosave, lab),
            recording: None,
            lab: lab.clone(),
            frame: None,
            view_request: None,
            playing,
            speed: 1.0,
            restart_due: false,
            pointer,
            drafts: BTreeMap::new(),
            is_tuned: false,
            picture: PictureOptions::default(),
            switched_plots: BTreeSet::new(),
            viewport: Viewport::new(setup.scene(), look.view.take()),
            look,
            setup,
        };
        for (name, text) in drafts {
            session
                .scene()
                .find_param(&name)
                .into_iter()
                .for_each(|index| session.type_in(index, text.clone()));
        }
        session.set_playing(playing);
        steps.iter().for_each(|steps| session.send(Request::GoTo(step + steps)));
        session
    }

    /// Collects the runner's results: a pick, errors, changed set-ups and the latest frame.
    pub fn collect(&mut self) {
        self.return_if_refused();
        if let Some(picked) = self.runner.status().picked.take() {
            self.look.selected = picked;
        }
        self.take_fault();
        self.playing &= !self.has_crashed();
        self.playing &= !std::mem::take(&mut self.runner.status().must_pause);
        let mut reverted = std::mem::take(&mut self.runner.status().reverted);
        if let Some(setup) = reverted[self.side].take().filter(|_| !self.restart_due) {
            (self.setup, self.revision) = (setup, self.revision + 1);
        }
        if let Some((setup, other)) = reverted[1 - self.side].take().zip(self.other.as_mut()) {
            *other = setup;
        }
        if let Some((index, text, mistake)) = self.runner.status().mistake.take()
            && let Some(draft) = self.drafts.get_mut(&index).filter(|draft| draft.text == text)
        {
            draft.mistake = Some(mistake);
        }
        let Some(frame) = self.runner.take_frame() else {
            return;
        };
        self.parked.has_started = true;
        self.recording.take_if(|recording| !recording.add(&frame));
        let shown = frame.sides().take(self.side + 1).last().unwrap_or(&frame);
        if shown.span.is_replaying {
            self.pointer = shown.pointer;
        }
        let before = self.frame.as_ref().and_then(|frame| frame.sides().take(self.side + 1).last());
        self.viewport.camera.follow(before, shown);
        self.frame = Some(frame);
    }

    pub fn lab(&self) -> &Lab {
        &self.lab
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn scene(&self) -> &std::sync::Arc<Scene> {
        self.setup.scene()
    }

    /// The latest frame of the selected side.
    pub fn frame(&self) -> Option<&Frame> {
        self.frames().take(self.side + 1).last()
    }

    /// The latest frame of each side, from left to right.
    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        self.frame.iter().flat_map(Frame::sides)
    }

    /// The digest of the selected side, once the run is idle.
    pub fn digest(&self) -> Option<Digest> {
        self.digests().get(self.side).copied()
    }

    /// The digest of each side from left to right, or none unless the runs are idle.
    pub fn digests(&self) -> Vec<Digest> {
        if self.playing { Vec::new() } else { self.runner.status().settled_digests().to_vec() }
    }

    /// Pauses, and seeks backwards or forwards to `step`.
    pub fn go_to(&mut self, step: u64) {
        if self.playing {
            self.set_playing(false);
        }
        self.drafts.clear();
        self.remember_difference();
        self.runner.status().goal = Some(step);
        self.send(Request::GoTo(step));
    }

    /// The step that the run is seeking, if any.
    pub fn goal(&self) -> Option<u64> {
        self.runner.status().goal
    }

    /// The step that the run is seeking, or else its current step.
    pub fn target_step(&self) -> u64 {
        self.goal().or(self.frame().map(|frame| frame.step)).unwrap_or(0)
    }

    pub fn recording(&self) -> Option<&Recording> {
        self.recording.as_ref()
    }

    pub fn start_recording(&mut self, path: PathBuf) {
        let recording = self.recording.insert(Recording::start(path, &self.lab.sender));
        self.frame.iter().for_each(|frame| _ = recording.add(frame));
    }

    pub fn stop_recording(&mut self) {
        if let Some((mut recording, frame)) = self.recording.take().zip(self.frame.as_ref()) {
            recording.add(frame);
        }
    }

    pub fn has_crashed(&self) -> bool {
        self.runner.status().crashed
    }

    pub fn step_progress(&self) -> Option<String> {
        self.runner.progress()
    }

    /// Whether a file, link or command is being exported from the run.
    pub fn is_exporting(&self) -> bool {
        self.runner.status().is_exporting
    }

    pub fn is_slow(&self) -> bool {
        self.runner.is_slow()
    }

    /// Whether the run is working, or soon will be.
    pub fn is_working(&self) -> bool {
        self.playing || self.recording.is_some() || self.runner.status().is_unsettled()
    }

    pub fn is_playing(&self) -> bool {
        self.playing
    }

    pub fn set_playing(&mut self, playing: bool) {
        self.playing = playing;
        if playing {
            self.viewport.camera.unpin();
            self.forget_fault();
        }
        self.send(Request::Speed(if playing { self.speed } else { 0.0 }));
    }

    pub fn speed(&self) -> f64 {
        self.speed
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.speed = speed;
        // While paused, sending a speed of 0 again would cancel a seek.
        if self.playing {
            self.set_playing(true);
        }
    }

    pub fn step(&mut self) {
        if self.playing {
            self.set_playing(false);
        }
        self.send(Request::Step);
    }

    /// Runs the scene's skip at full speed, and then continues as before.
    pub fn skip(&self) {
        self.send(Request::Skip);
    }

    /// Abandons a slow step.
    pub fn halt(&mut self) {
        self.set_playing(false);
        self.send(Request::Halt);
    }

    pub fn send(&self, request: Request) {
        self.runner.send(request);
    }

    /// Sets the view for later frames, and sends it to the run if it has changed.
    pub fn view_request(&mut self, view_request: ViewRequest) {
        if self.view_request.as_ref() != Some(&view_request) {
            self.send(Request::Show(view_request.clone()));
            self.view_request = Some(view_request);
        }
    }

    pub fn is_plotted(&self, metric: &Entry) -> bool {
        metric.shown != self.switched_plots.contains(&metric.name)
    }

    pub fn switch_plot(&mut self, metric: &Entry) {
        if !self.switched_plots.remove(&metric.name) {
            self.switched_plots.insert(metric.name.clone());
        }
    }

    fn note_tuning(&mut self) {
        (self.is_tuned, self.revision, self.last_difference) = (true, self.revision + 1, None);
    }

    /// Changes a parameter: at once if it is live, and otherwise at the next
    /// [`Self::restart_if_due`].
    pub fn set(&mut self, index: usize, value: Value) {
        self.note_tuning();
        let scene = self.scene().clone();
        let spec = &scene.specs()[index];
        if !spec.live && !scene.is_library(&spec.name) {
            self.keep_drawing();
        }
        match self.setup.set(&spec.name, value.clone()) {
            Ok(_) if spec.live => self.send(Request::Apply(Command::set(&spec.name, value))),
            Ok(_) => self.restart_due = true,
            Err(refusal) => self.lab.sender.notify(Notice::error(refusal)),
        }
        // Retry rejected texts, which may have become valid, such as a rule too large for the old
        // depth.
        for (other, draft) in std::mem::take(&mut self.drafts) {
            if other != index && draft.mistake.is_some() && !self.restart_due {
                self.type_in(other, draft.text);
            }
        }
    }

    /// Changes the seed, for a new run at the next [`Self::restart_if_due`].
    pub fn set_seed(&mut self, seed: u64) {
        self.keep_drawing();
        self.rearrange(|setup| setup.seed = seed);
    }

    /// Makes the next run start from what was drawn in this one, if the scene keeps drawings.
    fn keep_drawing(&mut self) {
        // Ignore a frame of a run that the set-up has already superseded.
        let frame = self.frame().filter(|_| self.parked.has_started && !self.restart_due);
        if let Some((name, bytes)) = frame.and_then(|frame| frame.drawing.clone())
            && let Err(refusal) = self.setup.set_drawing(InputFile::new(name, bytes.into_vec()))
        {
            self.lab.sender.notify(Notice::error(refusal));
        }
    }

    /// Sets a live text parameter from its editor. An invalid text stays in the editor with its
    /// error, and is autosaved as a draft.
    pub fn type_in(&mut self, index: usize, text: String) {
        self.note_tuning();
        let name = self.scene().specs()[index].name.clone();
        let mistake = self.setup.set(&name, text.as_str()).err();
        self.send(Request::Apply(Command::set(&name, text.as_str())));
        self.drafts.insert(index, Draft { text, mistake });
    }

    pub fn draft(&self, index: usize) -> Option<&Draft> {
        self.drafts.get(&index)
    }

    /// Checks that the run has accepted the texts on screen, before it is swept or shared. If not,
    /// the error names the mistake.
    pub fn check_texts(&mut self) -> Result<(), Error> {
        self.check_model()?;
        let mut drafts = self.drafts.iter();
        match drafts.find_map(|(&index, draft)| Some((index, draft.mistake.as_ref()?))) {
            Some((index, mistake)) => {
                let name = crate::widgets::title(&self.scene().specs()[index].name);
                Err(Error::input(format!("Mend the mistake in {name} first: {mistake}")))
            }
            None => Ok(()),
        }
    }

    pub fn drive(&mut self, index: usize, driver: Option<Driver>) {
        self.note_tuning();
        let name = self.scene().specs()[index].name.clone();
        match self.setup.drive(&name, driver) {
            Ok(_) => self.send(Request::Apply(Command::Drive { name: name.to_string(), driver })),
            Err(refusal) => self.lab.sender.notify(Notice::error(refusal)),
        }
    }

    /// The value to show for a parameter. For a driven parameter, it comes from the latest frame.
    pub fn value(&self, index: usize) -> &Value {
        let driven = self.frame().filter(|_| self.setup.drivers()[index].is_some());
        driven.and_then(|frame| frame.values.get(index)).unwrap_or(&self.setup.values()[index])
    }

    /// Sends the pointer's position, in world units, to a playing scene that follows the pointer.
    pub fn point(&mut self, at: Option<Vec2>) {
        let at = at.filter(|_| self.setup.follows_pointer());
        let is_live = self.playing && self.frame().is_some_and(|frame| !frame.span.is_replaying);
        if is_live && std::mem::replace(&mut self.pointer, at) != at {
            self.send(Request::Apply(Command::Point { at }));
        }
    }

    /// Changes the set-up, for a new run at the next [`Self::restart_if_due`].
    pub fn rearrange(&mut self, change: impl FnOnce(&mut Setup)) {
        self.note_tuning();
        change(&mut self.setup);
        self.drafts.clear();
        self.restart_due = true;
    }

    /// Starts a new run if a change needs one. Call it when no slider is being dragged.
    pub fn restart_if_due(&mut self) {
        if self.restart_due {
            if self.scene().is_unbounded() {
                self.viewport.camera.fit();
            }
            self.reset();
        }
    }
}
