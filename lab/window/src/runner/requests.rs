//! The [`Worker`]'s handling of each [`Request`] from the interface.

use biotope_engine::files::Link;
use biotope_engine::params::Control;
use biotope_engine::{Command, Error, Result, Run, Setup, refuse};
use web_time::Instant;

use super::ticker::Ticker;
use super::tracked_run::TrackedRun;
use super::worker::{Worker, save};
use super::{Request, exports};
use crate::inbox::Message;
use crate::notices::Notice;
use crate::{links, widgets};

impl Worker {
    pub fn handle(&mut self, request: Request) -> Result<()> {
        if !request.is_export() {
            return self.perform(request);
        }
        self.tracked().run.interrupt().clear();
        self.status.lock().busy_since = Some(Instant::now());
        let outcome = self.perform(request);
        self.status.lock().is_exporting = false;
        match outcome {
            Err(Error::Interrupted) => {
                self.sender.notify(Notice::warning("The export was cancelled."))
            }
            // An export that fails does not end the run.
            Err(error) => self.sender.notify(Notice::error(error)),
            Ok(()) => {}
        }
        Ok(())
    }

    fn perform(&mut self, request: Request) -> Result<()> {
        match request {
            Request::Apply(command) => self.apply(command)?,
            Request::Undo { is_redo } => {
                save(&mut self.runs[self.side], &self.sender);
                self.tracked().undo_or_redo(is_redo)?;
                let step = self.tracked().run.steps();
                self.go_to(step)?;
            }
            Request::Copy { then_delete } => {
                if let Some(text) = self.run_with_selection().copy()? {
                    self.sender.send(Message::Copied(text, "Copied".to_owned()));
                    if then_delete {
                        self.apply(Command::act("delete"))?;
                    }
                }
            }
            Request::Speed(speed) => {
                if speed > 0.0 {
                    self.prepare_to_step()
                } else {
                    self.set_goal(None)
                }
                self.pacer.set_rate(speed * self.runs[0].run.scene().steps_per_second());
                self.ticker = Ticker::at(speed);
                self.picture_is_stale |= self.runs[0].cached.is_some();
            }
            Request::Step => {
                self.prepare_to_step();
                self.single_steps += 1;
            }
            Request::Skip => {
                self.prepare_to_step();
                let run = &self.runs[self.side].run;
                let wanted = run.scene().skip().filter(|_| self.goal.is_none());
                let steps = wanted.map(|skip| (skip.steps)(run.world())).filter(|&steps| steps > 0);
                self.set_goal(steps.map(|steps| run.steps().saturating_add(steps)));
                self.picture_is_stale = true;
            }
            Request::GoTo(step) => {
                (self.pending_seek, self.status.lock().goal) = (Some(step), Some(step));
                self.state_changed();
            }
            Request::Halt => {
                (self.single_steps, self.pending_seek) = (0, None);
                self.set_goal(None);
                self.status.lock().halted = true;
            }
            Request::Show(view_request) => {
                (self.view_request, self.picture_is_stale) = (Some(view_request), true)
            }
            Request::Pick { at, reach } => {
                let look = self.view_request.as_ref().map(|shown| shown.look.clone());
                let picked = self.tracked().run.pick_in(&look.unwrap_or_default(), at, reach);
                self.status.lock().picked = Some(picked);
                self.sender.wake();
            }
            Request::Write(product, path, options) => {
                let (view_request, sender) = (self.view_request.clone(), self.sender.clone());
                exports::write(
                    self.run_with_selection(),
                    view_request.as_ref(),
                    product,
                    &path,
                    options,
                    &sender,
                )?;
                sender.report(&path, Ok(()));
            }
            Request::CopyCommand => {
                let run = &self.runs[self.side].run;
                let recipe = exports::recipe(run, self.view_request.as_ref());
                self.sender.send(exports::command(&recipe, run.workers())?);
            }
            Request::CopyLink => {
                let run = &self.runs[self.side].run;
                let recipe = exports::recipe(run, self.view_request.as_ref());
                let link = Link::to(&recipe.for_sharing(run.workers())?)?;
                self.sender.send(Message::Linked(link.to_string()));
            }
            Request::CopyEmbedCode => {
                let run = &self.runs[self.side].run;
                let recipe = exports::recipe(run, self.view_request.as_ref());
                self.sender.send(Message::Embedded(links::to_embed(run, recipe)?));
            }
            Request::Thumbnail(document) => {
                let TrackedRun { run, autosave, .. } = self.tracked();
                // The menu can show a document without its thumbnail.
                let _ = autosave.store().map(|store| store.write_thumbnail(document, run));
            }
            Request::Park => {
                self.perform(Request::Speed(0.0))?;
                self.perform(Request::Halt)?;
                self.perform(Request::Save)?;
            }
            Request::Save => self.runs.iter_mut().for_each(|tracked| save(tracked, &self.sender)),
            Request::Report => {
                self.runs.iter_mut().for_each(|tracked| tracked.must_report_setup = true);
                self.state_changed();
            }
            Request::HandOver => {
                let run = &mut self.runs[self.side].run;
                if let Some(sequel) = run.scene().sequel() {
                    let next = run.hand_over(sequel.writer, self.catalog.scene(sequel.scene)?)?;
                    self.sender.send(Message::Opened(next.into()));
                }
            }
            Request::Compare(setup) => self.compare(setup)?,
            Request::Side(side) => self.side = side.min(self.runs.len() - 1),
            Request::KeepOnly(side) => {
                if self.runs.len() == 2 {
                    save(&mut self.runs.remove(1 - side), &self.sender);
                }
                self.side = 0;
                (self.status.lock().reverted, self.runs[0].must_report_setup) =
                    ([None, None], true);
                self.state_changed();
            }
            Request::Nudge => self.nudge()?,
            Request::NextFrame => self.status.lock().is_frame_posted = false,
        }
        Ok(())
    }

    /// Prepares the undo history for stepping, and ends a halt.
    fn prepare_to_step(&mut self) {
        self.runs.iter_mut().for_each(|tracked| tracked.undo.before_playing(&tracked.run));
        self.status.lock().halted = false;
    }

    fn apply(&mut self, command: Command) -> Result<()> {
        let set = match &command {
            Command::Set { name, value } => {
                Some((self.tracked().run.scene().find_param(name)?, value.to_string()))
            }
            // Both sides get the pointer, or it would make them diverge.
            Command::Point { .. } => {
                self.state_changed();
                let mut live = self.runs.iter_mut().filter(|tracked| !tracked.is_replaying());
                return live.try_for_each(|tracked| tracked.apply(command.clone()));
            }
            _ => None,
        };
        // A model's edit may change its parameters, and a rejected edit leaves the inspector wrong.
        self.tracked().must_report_setup |= matches!(command, Command::Edit { .. });
        let outcome = self.tracked().apply(command);
        if let Some((index, text)) = set {
            let TrackedRun { run, autosave, .. } = self.tracked();
            let spec = &run.scene().specs()[index];
            let is_typed = spec.control == Control::Editor;
            if is_typed {
                autosave.note_draft(&spec.name, outcome.is_err().then_some(&text));
            }
            // More may have been typed since a rejection, so the run's values are authoritative.
            self.tracked().must_report_setup |= outcome.is_err() || is_typed;
            if let (true, Err(refusal @ Error::Input(_))) = (is_typed, &outcome) {
                self.status.lock().mistake = Some((index, text, refusal.clone()));
                self.sender.wake();
                return Ok(());
            }
        }
        outcome.map(|()| self.state_changed())
    }

    /// Returns the run that receives commands, after passing it the interface's selected agent.
    fn run_with_selection(&mut self) -> &mut Run {
        let selected =
            self.view_request.as_ref().and_then(|view_request| view_request.look.selected);
        let run = &mut self.tracked().run;
        run.select(selected);
        run
    }

    /// Adds the second run. If `setup` fails to start, a fork is used instead, because the
    /// interface already shows two sides.
    fn compare(&mut self, setup: Option<Setup>) -> Result<()> {
        self.runs.truncate(1);
        self.state_changed();
        let first = &mut self.runs[0];
        first.run.interrupt().clear();
        let started = setup.map(|setup| Run::new(setup, first.run.workers()));
        let mut second = match started {
            Some(Ok(run)) => TrackedRun::new(run, first.autosave.forked()),
            Some(Err(refusal)) => {
                self.sender.notify(Notice::error(refusal));
                first.fork()?
            }
            None => first.fork()?,
        };
        second.must_report_setup = true;
        self.runs.push(second);
        Ok(())
    }

    fn nudge(&mut self) -> Result<()> {
        let selected =
            self.view_request.as_ref().and_then(|view_request| view_request.look.selected);
        let Some(command) = self.tracked().run.smallest_change(selected)? else {
            refuse!("This scene has nothing to nudge.");
        };
        let news = match &command {
            Command::Nudge { id } => format!("Moved agent {} by a hundredth of a unit", id.0),
            Command::Set { name, value } => format!("{} is now {value}", widgets::title(name)),
            _ => "Touched one spot with the first tool".to_owned(),
        };
        self.apply(command)?;
        self.tracked().must_report_setup = true;
        self.sender.notify(Notice::done(news));
        Ok(())
    }
}
