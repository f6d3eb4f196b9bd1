//! Commands that wait for their step, and the script that would do a run over again.

use std::sync::Arc;

use super::{Notes, Run};
use crate::{Command, Error, Logged, Look, Result, Setup};

impl Run {
    /// The commands that it has yet to give itself, earliest first.
    pub fn ahead(&self) -> impl ExactSizeIterator<Item = &Logged> {
        self.ahead.iter()
    }

    /// Adds to those. One for the present step or an earlier one is given at once.
    pub fn schedule(&mut self, logged: Logged) -> Result<()> {
        self.ahead.insert(self.ahead.partition_point(|other| other.step <= logged.step), logged);
        self.follow_script()
    }

    /// The set-up that reproduces this run as it stands, with all that was done to it, seen so.
    pub fn recipe(&self, look: &Look) -> Setup {
        let mut recipe = self.start.clone();
        // A recipe has no place for the value that a driver hides, so it is named when it returns.
        let mut hidden = self.start.clone();
        let spell_out = |Logged { step, mut command }| {
            if let Command::Set { name, value } = &command
                && let Ok(index) = hidden.scene().find_param(name)
            {
                hidden.values[index] = value.clone();
            } else if let Command::Drive { name, driver: None } = &command
                && let Ok(index) = hidden.scene().find_param(name)
            {
                command = Command::set(name, hidden.values[index].clone());
            } else if let Some(Ok(edited)) = command.edited_text().map(|text| hidden.edited(text)) {
                hidden = edited;
            }
            Logged { step, command }
        };
        recipe.script = Arc::new(self.log.iter().cloned().map(spell_out).collect());
        recipe.steps = Some(self.steps());
        (recipe.overlays, recipe.view) = (Some(look.overlays.clone()), look.view);
        recipe.orbit = look.orbit;
        recipe
    }

    pub(crate) fn stage(&mut self, change: impl FnOnce(&mut Setup)) {
        let mut staged = self.current.clone();
        change(&mut staged);
        let now = &mut self.current;
        (now.steps, now.overlays, now.view) = (staged.steps, staged.overlays, staged.view);
        now.orbit = staged.orbit;
    }

    pub(super) fn follow_script(&mut self) -> Result<()> {
        while let Some(due) = self.ahead.front().filter(|next| next.step <= self.steps()).cloned() {
            match self.apply(due.command) {
                Err(Error::Input(reason)) => {
                    let note = format!("A command was left out: {reason}");
                    self.world.resource_mut::<Notes>().add(note);
                }
                outcome => outcome?,
            }
            self.ahead.pop_front();
        }
        Ok(())
    }
}
