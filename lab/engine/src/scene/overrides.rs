//! Keeps a set-up's script from overriding a parameter that the user has chosen.
//!
//! A recipe from the window records a slider that was moved before the first step as a command at
//! step 0. Such commands, and edits of a model at step 0, are really part of the start, so a value
//! that is set later replaces them. Commands at later steps are part of the run's story and stay;
//! a sweep refuses them if they would make its labels false.

use std::sync::Arc;

use super::{Scene, Setup};
use crate::params::{Spec, Value};
use crate::{Command, Logged, Result, refuse};

impl Setup {
    /// Removes whatever the script does to the parameter `name` at step 0, so that the run starts
    /// with the value in this set-up. Returns the parameter's index in [`Scene::specs`].
    ///
    /// If an edit at step 0 adds the parameter or changes its declaration, the set-up changes to
    /// start from the edited model.
    pub fn release(&mut self, name: &str) -> Result<usize> {
        if self.is_redeclared_at_start(name)? {
            *self = self.starting_from_edits()?;
        }
        let index = self.scene.find_param(name)?;
        let scene = self.scene.clone();
        let overrides = |logged: &Logged| logged.step == 0 && changes(logged, &scene, index);
        if self.opening_commands().iter().any(overrides) {
            Arc::make_mut(&mut self.script).retain(|logged| !overrides(logged));
        }
        Ok(index)
    }

    /// Refuses a script in which the parameter `name` would lose one of `values` at or before
    /// `last_step`, through a command or an edit of the model. `commands` is that script.
    pub fn check_kept(
        &self,
        name: &str,
        values: &[Value],
        commands: &[Logged],
        last_step: u64,
    ) -> Result<()> {
        let index = self.scene.find_param(name)?;
        let spec = &self.scene.specs()[index];
        let is_kept = |new: &Spec| {
            let accepts = |value: &Value| value.as_text().is_some() || new.accept(value).is_ok();
            (&new.name, &new.default) == (&spec.name, &spec.default) && values.iter().all(accepts)
        };
        for logged in commands.iter().take_while(|logged| logged.step <= last_step) {
            if changes(logged, &self.scene, index) {
                refuse!("the command '{}' would override {name}", logged.summary());
            }
            if let Some(text) = logged.command.edited_text()
                && !self.edited(text)?.scene.specs().iter().any(is_kept)
            {
                refuse!("the model's edit at step {} would reset or remove {name}", logged.step);
            }
        }
        Ok(())
    }

    /// The script's commands at step 0.
    pub(super) fn opening_commands(&self) -> &[Logged] {
        &self.script[..self.script.partition_point(|logged| logged.step == 0)]
    }

    /// Whether an edit at step 0 declares the parameter `name` differently from the starting scene.
    fn is_redeclared_at_start(&self, name: &str) -> Result<bool> {
        let declaration = |scene: &Scene| {
            let spec = &scene.specs()[scene.find_param(name).ok()?];
            Some((spec.default.clone(), spec.limits.clone()))
        };
        for text in self.opening_commands().iter().filter_map(|logged| logged.command.edited_text())
        {
            if declaration(&self.edited(text)?.scene) != declaration(&self.scene) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A set-up that starts from the model as the edits at step 0 leave it. Those edits, and the
    /// changes of parameters before the last of them, are applied and taken out of the script.
    pub(super) fn starting_from_edits(&self) -> Result<Self> {
        let is_edit = |logged: &Logged| logged.command.edited_text().is_some();
        let end = self.opening_commands().iter().rposition(is_edit).map_or(0, |last| last + 1);
        let (mut start, mut script) = (self.unscripted(), Vec::new());
        for logged in &self.script[..end] {
            match &logged.command {
                Command::Set { name, value } => _ = start.set(name, value.clone())?,
                Command::Drive { name, driver } => _ = start.drive(name, *driver)?,
                Command::Edit { source } => start = start.edited(source)?,
                _ => script.push(logged.clone()),
            }
        }
        script.extend_from_slice(&self.script[end..]);
        let overlays = self.overlays.clone();
        Ok(Self { script: script.into(), steps: self.steps, overlays, ..start })
    }
}

/// Whether a command sets or drives the parameter at `index` in the specs of `scene`.
fn changes(logged: &Logged, scene: &Scene, index: usize) -> bool {
    matches!(&logged.command, Command::Set { name, .. } | Command::Drive { name, .. }
        if scene.find_param(name) == Ok(index))
}
