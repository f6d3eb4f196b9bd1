//! The [`Setup`] methods for the script (commands scheduled at given steps), and for presentation:
//! overlays, view and camera orbit.

use std::sync::Arc;

use bevy_math::Rect;

use super::Setup;
use crate::canvas::{Extent, Orbit};
use crate::{Command, CowStr, Error, Logged, Result, find_by_name, refuse};

impl Setup {
    /// The maximum number of steps that a run can be asked to take.
    pub const MAX_STEPS: u64 = 1_000_000_000_000_000;

    /// The commands that are applied automatically when the run reaches their steps, sorted by
    /// step.
    pub fn script(&self) -> &[Logged] {
        &self.script
    }

    /// Adds a command to the script, after any others at the same step.
    ///
    /// A command that no run of this scene could accept is an error here. A command that is refused
    /// only when its step comes makes that step fail.
    pub fn schedule(&mut self, logged: Logged) -> Result<&mut Self> {
        self.schedule_all([logged], |_, error| error)
    }

    /// Adds several commands, in any order of steps, or none if one is invalid. `blame` receives
    /// the position of that command among `commands`, and may add its location to the error.
    pub fn schedule_all(
        &mut self,
        commands: impl IntoIterator<Item = Logged>,
        blame: impl Fn(usize, Error) -> Error,
    ) -> Result<&mut Self> {
        let commands = Vec::from_iter(commands);
        let is_edit = |logged: &&Logged| logged.command.edited_text().is_some();
        let first_edit =
            self.script.iter().chain(&commands).filter(is_edit).map(|edit| edit.step).min();
        let mut checker = self.unscripted();
        for (position, logged) in commands.iter().enumerate() {
            // An earlier edit of the model may add the parameter that this command names, so after
            // an edit only further edits can be rejected in advance.
            if is_edit(&logged) || first_edit.is_none_or(|step| logged.step < step) {
                checker.check_command(&logged.command).map_err(|error| blame(position, error))?;
            }
        }
        (self.attachments, self.files_read) = (checker.attachments, checker.files_read);
        let script = Arc::make_mut(&mut self.script);
        script.extend(commands);
        // The sort is stable, so commands at one step keep their order.
        script.sort_by_key(|logged| logged.step);
        Ok(self)
    }

    /// A copy of the set-up with no script and no step limit.
    #[must_use]
    pub fn unscripted(&self) -> Self {
        Self { script: Arc::default(), steps: None, ..self.clone() }
    }

    /// Shows exactly the overlays in `wanted`. The name `none` is accepted and shows nothing.
    pub fn show_overlays<'a>(
        &mut self,
        wanted: impl IntoIterator<Item = &'a str>,
    ) -> Result<&mut Self> {
        let names = Vec::from_iter(self.scene().overlays().map(|overlay| overlay.name.clone()));
        let mut shown = Vec::new();
        for name in wanted {
            let index =
                find_by_name("overlay", name, names.iter().map(|name| &**name).chain(["none"]))?;
            shown.extend(names.get(index).cloned());
        }
        self.overlays = Some(shown);
        Ok(self)
    }

    /// The names of the overlays that are shown, or `None` if they are the scene's defaults.
    pub fn unusual_overlays(&self) -> Option<&[CowStr]> {
        let shown = self.overlays.as_deref()?;
        let mut all = self.scene().overlays();
        all.any(|overlay| overlay.shown != shown.contains(&overlay.name)).then_some(shown)
    }

    /// The region of the world to show, or `None` for all of it.
    pub fn view(&self) -> Option<Extent> {
        self.view
    }

    /// Sets the region of the world to show. `None` shows all of it.
    pub fn show_view(&mut self, view: Option<Extent>) -> &mut Self {
        // Only unbounded scenes use an integer origin; for the others, fold it into the rectangle.
        let from_zero = |Extent { origin, area, .. }| {
            Rect::from_corners(area.min + origin.as_vec2(), area.max + origin.as_vec2()).into()
        };
        self.view = if self.scene().is_unbounded() { view } else { view.map(from_zero) };
        self
    }

    /// The camera position in a 3D scene, or `None` for the scene's default.
    pub fn orbit(&self) -> Option<Orbit> {
        self.orbit
    }

    /// Sets the camera position. Fails if the scene has no 3D camera.
    pub fn show_orbit(&mut self, orbit: Orbit) -> Result<&mut Self> {
        if self.scene().usual_orbit().is_none() {
            refuse!("{} is flat, so it has no orbit", self.scene().id());
        }
        self.orbit = Some(orbit);
        Ok(self)
    }

    /// Validates `command` against the scene, as far as is possible without a run. A change of a
    /// parameter is applied to this set-up, which attaches any file that it refers to.
    fn check_command(&mut self, command: &Command) -> Result<()> {
        let scene = self.scene().clone();
        match command {
            Command::Set { name, value } => {
                scene.find_live_param(name)?;
                self.set(name, value.clone()).map(drop)
            }
            Command::Drive { name, driver } => self.drive(name, *driver).map(drop),
            Command::Tool { name, .. } => {
                find_by_name("tool", name, scene.tools().map(|tool| &*tool.name)).map(drop)
            }
            Command::Act { name } => {
                find_by_name("action", name, scene.actions().map(|(_, act)| &*act.name)).map(drop)
            }
            Command::Edit { source } => self.edited(source).map(drop),
            Command::Paste(_) if scene.editing.clipboard.is_none() => {
                refuse!("nothing can be pasted into {}", scene.id())
            }
            Command::Adjust { .. } if scene.editing.adjuster.is_none() => {
                refuse!("{} has nothing to adjust", scene.id())
            }
            _ => Ok(()),
        }
    }
}
