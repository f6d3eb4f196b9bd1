//! What the run's thread does about each request.

use biotope_engine::files::Target;
use biotope_engine::params::Control;
use biotope_engine::{Command, Error, Result, Run, Setup, refuse};

use super::lane::Lane;
use super::ticker::Ticker;
use super::worker::{Worker, save};
use super::{Request, products};
use crate::inbox::Letter;
use crate::notices::Notice;
use crate::widgets;

impl Worker {
    pub fn handle(&mut self, request: Request) -> Result<()> {
        match request {
            Request::Apply(command) => self.apply(command)?,
            Request::Undo { is_redo } => {
                self.lane().travel(is_redo)?;
                let step = self.lane().run.steps();
                self.go_to(step)?;
            }
            Request::Copy { then_delete } => {
                if let Some(text) = self.selecting().copy()? {
                    self.sender.send(Letter::Copied(text, "Copied"));
                    if then_delete {
                        self.apply(Command::act("delete"))?;
                    }
                }
            }
            Request::Speed(speed) => {
                if speed > 0.0 {
                    self.set_going()
                } else {
                    self.hurry_to(None)
                }
                self.pacer.set_rate(speed * self.lanes[0].run.scene().steps_per_second);
                self.ticker = Ticker::at(speed);
                self.picture_is_stale |= self.lanes[0].kept.is_some();
            }
            Request::Step => {
                self.set_going();
                self.single_steps += 1;
            }
            Request::Skip => {
                self.set_going();
                let run = &self.lanes[self.side].run;
                let wanted = run.scene().skip().filter(|_| self.goal.is_none());
                let steps = wanted.map(|skip| (skip.steps)(run.world())).filter(|&steps| steps > 0);
                self.hurry_to(steps.map(|steps| run.steps().saturating_add(steps)));
                self.picture_is_stale = true;
            }
            Request::GoTo(step) => {
                (self.sought, self.status.lock().goal) = (Some(step), Some(step));
                self.state_changed();
            }
            Request::Halt => {
                (self.single_steps, self.sought) = (0, None);
                self.hurry_to(None);
                self.status.lock().halted = true;
            }
            Request::Show(wish) => (self.wish, self.picture_is_stale) = (Some(wish), true),
            Request::Pick { at, reach } => {
                let picked = self.lane().run.pick(at, reach);
                self.status.lock().picked = Some(picked);
                self.sender.wake();
            }
            Request::Write(product, path, options) => {
                let (wish, sender) = (self.wish.clone(), self.sender.clone());
                let written = products::write(
                    self.selecting(),
                    wish.as_ref(),
                    product,
                    &path,
                    options,
                    &sender,
                );
                sender.report(&path, written);
            }
            Request::CopyCommand => {
                let recipe = products::recipe(&self.lanes[self.side].run, self.wish.as_ref());
                self.sender.send(
                    products::command(&recipe)
                        .unwrap_or_else(|error| Letter::Notice(Notice::error(error))),
                );
            }
            Request::HandOver(next) => {
                let run = &mut self.lanes[self.side].run;
                if let Some(sequel) = run.scene().sequel() {
                    self.sender
                        .send(Letter::Opened(Target::Fresh(run.hand_over(sequel.writer, next)?)));
                }
            }
            Request::Compare(setup) => self.compare(setup)?,
            Request::Side(side) => self.side = side.min(self.lanes.len() - 1),
            Request::KeepOnly(side) => {
                if self.lanes.len() == 2 {
                    save(&mut self.lanes.remove(1 - side), &self.sender);
                }
                self.side = 0;
                (self.status.lock().reverted, self.lanes[0].has_drifted) = ([None, None], true);
                self.state_changed();
            }
            Request::Nudge => self.nudge()?,
            Request::NextFrame => {}
        }
        Ok(())
    }

    fn set_going(&mut self) {
        self.lanes.iter_mut().for_each(|lane| lane.undo.before_playing(&lane.run));
        self.status.lock().halted = false;
    }

    fn apply(&mut self, command: Command) -> Result<()> {
        let set = match &command {
            Command::Set { name, value } => {
                Some((self.lane().run.scene().find_param(name)?, value.to_string()))
            }
            // Both sides follow the pointer, or it would be a difference between them.
            Command::Point { .. } => {
                self.state_changed();
                let mut live = self.lanes.iter_mut().filter(|lane| !lane.is_replaying());
                return live.try_for_each(|lane| lane.apply(command.clone()));
            }
            _ => None,
        };
        let outcome = self.lane().apply(command);
        if let Some((index, text)) = set {
            let is_typed = self.lane().run.scene().specs()[index].control == Control::Editor;
            // More may have been typed since a refusal, so the last word must come from here.
            self.lane().has_drifted |= outcome.is_err() || is_typed;
            if let (true, Err(refusal @ Error::Input(_))) = (is_typed, &outcome) {
                self.status.lock().mistake = Some((index, text, refusal.clone()));
                self.sender.wake();
                return Ok(());
            }
        }
        outcome.map(|()| self.state_changed())
    }

    /// The run, told which agent is selected.
    fn selecting(&mut self) -> &mut Run {
        let selected = self.wish.as_ref().and_then(|wish| wish.look.selected);
        let run = &mut self.lane().run;
        run.select(selected);
        run
    }

    /// The interface already shows two sides, so a second that cannot start is a fork instead.
    fn compare(&mut self, setup: Option<Setup>) -> Result<()> {
        self.lanes.truncate(1);
        self.state_changed();
        let first = &mut self.lanes[0];
        first.run.interrupt().clear();
        let started = setup.map(|setup| Run::new(setup, first.run.workers()));
        let mut second = match started {
            Some(Ok(run)) => Lane::new(run, first.autosave.forked()),
            Some(Err(refusal)) => {
                self.sender.notify(Notice::error(refusal));
                first.fork()?
            }
            None => first.fork()?,
        };
        second.has_drifted = true;
        self.lanes.push(second);
        Ok(())
    }

    fn nudge(&mut self) -> Result<()> {
        let selected = self.wish.as_ref().and_then(|wish| wish.look.selected);
        let Some(command) = self.lane().run.smallest_change(selected)? else {
            refuse!("This scene has nothing to nudge.");
        };
        let news = match &command {
            Command::Nudge { id } => format!("Moved agent {} by a hundredth of a unit", id.0),
            Command::Set { name, value } => format!("{} is now {value}", widgets::title(name)),
            _ => "Touched one spot with the first tool".to_owned(),
        };
        self.apply(command)?;
        self.lane().has_drifted = true;
        self.sender.notify(Notice::done(news));
        Ok(())
    }
}
