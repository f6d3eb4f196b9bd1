//! A run's script (the commands scheduled for later steps), and the conversion of its log into a
//! recipe that reproduces it.

use std::sync::Arc;

use super::Run;
use crate::{Command, Error, Logged, Look, Result, Setup};

impl Run {
    /// The scripted commands that have not been applied yet, earliest first.
    pub fn ahead(&self) -> impl ExactSizeIterator<Item = &Logged> {
        self.ahead.iter()
    }

    /// Adds a command to the script. A command for the current or an earlier step is applied
    /// immediately.
    pub fn schedule(&mut self, logged: Logged) -> Result<()> {
        self.schedule_all([logged])
    }

    /// Like [`schedule`](Self::schedule), for several commands in any order of steps.
    pub fn schedule_all(&mut self, commands: impl IntoIterator<Item = Logged>) -> Result<()> {
        self.ahead.extend(commands);
        self.ahead.make_contiguous().sort_by_key(|logged| logged.step);
        self.apply_due_commands()
    }

    /// Builds a set-up that reproduces this run up to the current step. The log becomes its script,
    /// and `look` supplies its overlays, view and orbit.
    pub fn recipe(&self, look: &Look) -> Setup {
        let mut recipe = self.start.clone();
        // A recipe cannot store the base value of a driven parameter. Track the base values here,
        // and rewrite each command that stops a driver as a `Set` of that value.
        let mut base = self.start.clone();
        let spell_out = |Logged { step, mut command }| {
            if let Command::Set { name, value } = &command
                && let Ok(index) = base.scene().find_param(name)
            {
                base.values[index] = value.clone();
            } else if let Command::Drive { name, driver: None } = &command
                && let Ok(index) = base.scene().find_param(name)
            {
                command = Command::set(name, base.values[index].clone());
            } else if let Some(Ok(edited)) = command.edited_text().map(|text| base.edited(text)) {
                base = edited;
            }
            Logged { step, command }
        };
        recipe.script = Arc::new(self.log.iter().cloned().map(spell_out).collect());
        recipe.steps = Some(self.steps());
        (recipe.overlays, recipe.view) = (Some(look.overlays.clone()), look.view);
        recipe.orbit = look.orbit;
        recipe
    }

    /// Changes the planned step count, overlays, view and orbit of the current set-up. Any other
    /// change that `change` makes is discarded, since it could affect the simulation.
    pub(crate) fn stage(&mut self, change: impl FnOnce(&mut Setup)) {
        let mut staged = self.current.clone();
        change(&mut staged);
        let now = &mut self.current;
        (now.steps, now.overlays, now.view) = (staged.steps, staged.overlays, staged.view);
        now.orbit = staged.orbit;
        now.files_read = staged.files_read;
        self.start.files_read.include(&now.files_read);
    }

    /// Applies every scripted command that is due, and stops at the first error. A refused command
    /// is removed, so that the run can go on without it if the user chooses to. After any other
    /// error, the command stays at the front of the script.
    pub(super) fn apply_due_commands(&mut self) -> Result<()> {
        while let Some(due) = self.ahead.front().filter(|next| next.step <= self.steps()).cloned() {
            let outcome = self.apply(due.command.clone());
            if matches!(outcome, Ok(()) | Err(Error::Input(_))) {
                self.ahead.pop_front();
            }
            outcome.map_err(|error| error.at(format_args!("the command '{}'", due.summary())))?;
        }
        Ok(())
    }
}
