//! The parts of a set-up that say what is done to the run later, and how it is looked at.

use std::sync::Arc;

use bevy_math::Rect;

use super::Setup;
use crate::canvas::{Extent, Orbit};
use crate::{Command, Logged, Result, find_by_name, refuse};

impl Setup {
    /// The most steps that a run may be asked to take.
    pub const MAX_STEPS: u64 = 1_000_000_000_000_000;

    /// The commands that the run gives itself as it reaches their steps, earliest first.
    pub fn script(&self) -> &[Logged] {
        &self.script
    }

    /// Adds a command to the script, after any others at its step. What no run of this scene could
    /// take is refused here; what the run refuses when the time comes is left out, with a note.
    pub fn schedule(&mut self, logged: Logged) -> Result<&mut Self> {
        // An edit may bring the parameter that a later command names.
        let is_edit = |earlier: &Logged| earlier.command.edited_text().is_some();
        let mut earlier = self.script.iter().take_while(|other| other.step <= logged.step);
        match self.check_command(&logged.command) {
            Err(refusal) if is_edit(&logged) || !earlier.any(is_edit) => return Err(refusal),
            _ => {}
        }
        if let Command::Set { name, value } = &logged.command {
            self.attach_for(name, value)?;
        }
        let script = Arc::make_mut(&mut self.script);
        script.insert(script.partition_point(|other| other.step <= logged.step), logged);
        Ok(self)
    }

    /// The same start, with no script and no planned end.
    #[must_use]
    pub fn unscripted(&self) -> Self {
        Self { script: Arc::default(), steps: None, ..self.clone() }
    }

    /// Switches on these overlays and no others. The name `none` stands for no overlay.
    pub fn show_overlays<'a>(
        &mut self,
        wanted: impl IntoIterator<Item = &'a str>,
    ) -> Result<&mut Self> {
        let names = Vec::from_iter(self.scene().overlays().map(|overlay| overlay.name));
        let mut shown = Vec::new();
        for name in wanted {
            let index = find_by_name("overlay", name, names.iter().copied().chain(["none"]))?;
            shown.extend(names.get(index));
        }
        self.overlays = Some(shown);
        Ok(self)
    }

    /// The overlays that are on, if they differ from the scene's usual ones.
    pub fn unusual_overlays(&self) -> Option<&[&'static str]> {
        let shown = self.overlays.as_deref()?;
        let mut all = self.scene().overlays();
        all.any(|overlay| overlay.shown != shown.contains(&overlay.name)).then_some(shown)
    }

    /// The part of the world that pictures show, unless it is the whole.
    pub fn view(&self) -> Option<Extent> {
        self.view
    }

    /// Has pictures show this part of the world, or the whole.
    pub fn show_view(&mut self, view: Option<Extent>) -> &mut Self {
        let from_zero = |Extent { origin, area, .. }| {
            Rect::from_corners(area.min + origin.as_vec2(), area.max + origin.as_vec2()).into()
        };
        self.view = if self.scene().is_unbounded() { view } else { view.map(from_zero) };
        self
    }

    /// Where the camera of a scene in three dimensions stands, unless in its usual place.
    pub fn orbit(&self) -> Option<Orbit> {
        self.orbit
    }

    /// Has pictures taken from there. A scene in two dimensions refuses.
    pub fn show_orbit(&mut self, orbit: Orbit) -> Result<&mut Self> {
        if self.scene().usual_orbit().is_none() {
            refuse!("{} is flat, so it has no orbit", self.scene().id);
        }
        self.orbit = Some(orbit);
        Ok(self)
    }

    fn check_command(&self, command: &Command) -> Result<()> {
        let scene = self.scene();
        match command {
            Command::Set { name, value } => {
                scene.find_live_param(name)?;
                self.unscripted().set(name, value.clone()).map(drop)
            }
            Command::Drive { name, driver } => self.unscripted().drive(name, *driver).map(drop),
            Command::Tool { name, .. } => {
                find_by_name("tool", name, scene.tools().map(|tool| tool.name)).map(drop)
            }
            Command::Act { name } => {
                find_by_name("action", name, scene.actions().map(|(_, act)| act.name)).map(drop)
            }
            Command::Edit { source } => self.edited(source).map(drop),
            Command::Paste(_) if scene.clipboard.is_none() => {
                refuse!("nothing can be pasted into {}", scene.id)
            }
            Command::Adjust { .. } if scene.adjuster.is_none() => {
                refuse!("{} has nothing to adjust", scene.id)
            }
            _ => Ok(()),
        }
    }
}
