//! Observing a run: metrics, tables, drawing, camera framing, inspection and picking.
//!
//! Nothing here changes the simulation state. Many methods take `&mut self` only because they run
//! the perceive pass, update Bevy's query caches or record a crash.

use bevy_ecs::prelude::*;
use bevy_math::{Rect, Vec2, Vec3};
use serde::{Deserialize, Serialize};

use super::{Run, outcome};
use crate::canvas::{Canvas, Extent, Projection};
use crate::scene::MetricSystem;
use crate::{
    Arena, Draggable, Id, Inspection, Look, Panel, Playback, Position, Position3d, Reading,
    Removable, Result, Selectable, Setup, Table, Velocity, Velocity3d,
};

/// Query filter for the 2D entities that the user can select.
pub(super) type Pickable = Or<(With<Velocity>, With<Selectable>)>;

impl Look {
    /// The initial look for a set-up: its view, its orbit, and its overlays or else the scene's
    /// default ones.
    pub fn of(setup: &Setup) -> Self {
        let usual = setup.scene().overlays().filter(|overlay| overlay.shown);
        let overlays = setup
            .overlays
            .clone()
            .unwrap_or_else(|| usual.map(|overlay| overlay.name.clone()).collect());
        Self { overlays, view: setup.view, orbit: setup.orbit, ..Self::default() }
    }
}

/// Resource holding the agent that the user has selected, for a scene's copy and export code. The
/// selection is not part of the simulation state.
#[derive(Resource, Debug, Clone, Copy)]
pub struct Selected(pub Entity);

/// A [`Draggable`] entity, described for the user interface.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Handle {
    /// The entity's id, for use in [`Command::Move`](crate::Command::Move).
    pub id: Id,
    /// The entity's position, in world units.
    pub position: Vec2,
    /// The distance from `position` within which the entity can be grabbed, in world units.
    pub radius: f32,
    /// Whether [`Command::Remove`](crate::Command::Remove) can delete the entity.
    pub removable: bool,
}

impl Run {
    /// Evaluates every metric on the current state, in the order of
    /// [`Scene::metrics`](crate::Scene::metrics).
    pub fn metrics(&mut self) -> Result<Vec<Reading>> {
        self.perceive()?;
        self.guarded(|run| {
            let read = |metric: &mut MetricSystem| match metric {
                MetricSystem::Count(system) => outcome(system.run_readonly((), &run.world))
                    .map(|count| Reading::Count(count.into())),
                MetricSystem::LargeCount(system) => {
                    outcome(system.run_readonly((), &run.world)).map(Reading::Count)
                }
                MetricSystem::Real(system) => {
                    outcome(system.run_readonly((), &run.world)).map(Reading::Real)
                }
                MetricSystem::Any(system) => outcome(system.run_readonly((), &run.world))
                    .map(|reading| reading.unwrap_or(Reading::Count(0))),
            };
            run.systems.metrics.iter_mut().map(read).collect()
        })
    }

    /// Evaluates the metrics that have the names of `wanted`, in that order. They are typically those of this
    /// model before or after an edit. A metric that this run lacks is NaN.
    pub fn metrics_as<'a>(
        &mut self,
        wanted: impl IntoIterator<Item = &'a crate::Entry>,
    ) -> Result<Vec<Reading>> {
        let readings = self.metrics()?;
        let place = |name: &str| self.scene().metrics().position(|own| own.name == name);
        let places = wanted.into_iter().map(|metric| place(&metric.name));
        Ok(places.map(|place| place.map_or(Reading::Real(f64::NAN), |own| readings[own])).collect())
    }

    /// Returns the current value of the metric called `name`.
    pub fn metric(&mut self, name: &str) -> Result<f64> {
        let names = self.scene().metrics().map(|metric| &*metric.name);
        let index = crate::find_by_name("metric", name, names)?;
        Ok(self.metrics()?[index].as_f64())
    }

    /// The scene's table of agents, with one row per agent in id order.
    pub fn table(&mut self) -> Result<Table> {
        self.guarded(|run| outcome(run.systems.table.run_readonly((), &run.world)))
    }

    /// The table of one class of a model, or the usual [table](Self::table) for `None`.
    pub fn table_of(&mut self, class: Option<&str>) -> Result<Table> {
        match (class, self.scene().instruments.roster) {
            (Some(class), Some(roster)) => self.guarded(|run| (roster.table_of)(&run.world, class)),
            (Some(_), None) => {
                crate::refuse!("{} is no model, and so has no classes", self.scene().id())
            }
            (None, _) => self.table(),
        }
    }

    /// Whether a model has called `stop()` in the last step. Further steps are still possible.
    pub fn has_ended(&self) -> bool {
        self.scene().instruments.reports.is_some_and(|reports| (reports.has_ended)(&self.world))
    }

    /// Why a run with these metrics has gone no further: the first of `conditions` that holds, or else `stop` if
    /// its model has called that, or else `steps`.
    pub fn reason_for_end(&self, conditions: &[crate::Condition], readings: &[Reading]) -> String {
        match conditions.iter().find(|condition| condition.holds(readings)) {
            Some(condition) => condition.to_string(),
            None => if self.has_ended() { "stop" } else { "steps" }.to_owned(),
        }
    }

    /// The lines that a model has printed after its first `seen`, as far as they are still kept, and
    /// how many it has printed in all since it was started or resumed.
    pub fn printed_after(&self, seen: u64) -> (Vec<String>, u64) {
        let reports = self.scene().instruments.reports;
        reports.map(|reports| (reports.printed)(&self.world, seen)).unwrap_or_default()
    }

    /// Returns the lines that a model has printed after its first `seen`, and advances `seen` past
    /// them. If the console has dropped some of those lines, a note says how many.
    pub fn take_printed(&self, seen: &mut u64) -> (Vec<String>, Option<String>) {
        let (lines, total) = self.printed_after(*seen);
        let dropped = total.saturating_sub(std::mem::replace(seen, total) + lines.len() as u64);
        let note = || format!("{dropped} printed lines are left out, as the console is full");
        (lines, (dropped > 0).then(note))
    }

    /// Sets the [`Selected`] agent. `None`, or an id that no entity has, clears the selection.
    pub fn select(&mut self, id: Option<Id>) {
        match id.and_then(|id| self.entity(id)) {
            Some(entity) => self.world.insert_resource(Selected(entity)),
            None => _ = self.world.remove_resource::<Selected>(),
        }
    }

    /// The text to put on the clipboard, or `None` if the scene does not support copying.
    pub fn copy(&mut self) -> Result<Option<String>> {
        self.guarded(|run| {
            let copy = run.systems.copy.as_mut();
            copy.map(|copy| outcome(copy.run_readonly((), &run.world))).transpose()
        })
    }

    /// The region of the world to show when fitting the scene to a picture, with the default look.
    pub fn extent(&self) -> Extent {
        self.extent_for(&Look::default())
    }

    /// The region of the world to show in a picture with the given look.
    ///
    /// In order of precedence, this is the look's view, an unbounded scene's extent, the scene's
    /// own framing, the focus of its 3D camera, or the arena.
    pub fn extent_for(&self, look: &Look) -> Extent {
        match (look.view, self.scene().display.extent, self.scene().display.frame) {
            (Some(view), ..) => view,
            (_, Some(extent), _) => extent(&self.world),
            (.., Some(frame)) => frame(&self.world, look).into(),
            _ => match self.projection(look) {
                Some(projection) => projection.focus().frame().into(),
                None => self.world.resource::<Arena>().bounds().into(),
            },
        }
    }

    /// The 3D-to-canvas projection for `look`. Returns `None` unless the scene
    /// [orbits](crate::Scene::orbits) and is currently three-dimensional.
    pub fn projection(&self, look: &Look) -> Option<Projection> {
        let is_flat = self.scene().display.is_flat.is_some_and(|is_flat| is_flat(&self.world));
        let (usual, focus) = self.scene().display.camera.filter(|_| !is_flat)?;
        Some(Projection::new(focus(&self.world), look.orbit.unwrap_or(usual)))
    }

    /// Advances the scene's display-only [animation](crate::Scene::animate), if it has one.
    pub fn animate(&mut self, playback: Playback) -> Result<()> {
        self.guarded(|run| match &mut run.systems.animator {
            Some(animator) => outcome(animator.run(playback, &mut run.world)),
            None => Ok(()),
        })
    }

    /// The current value of the scene's [cache key](crate::Scene::cache_key), if it has one. For a
    /// given view and parameters, an unchanged key means that the picture need not be redrawn.
    pub fn picture_stamp(&mut self) -> Result<Option<u64>> {
        self.guarded(|run| Ok(run.scene().display.cache_key.map(|key| key(&run.world))))
    }

    /// Builds the scene's [`Panel`] of controls for the current state.
    pub fn panel(&mut self, look: &Look) -> Result<Panel> {
        let mut panel = Panel { tool: look.tool.clone(), ..Panel::default() };
        self.guarded(|run| match &mut run.systems.panel {
            Some(system) => outcome(system.run_readonly(&mut panel, &run.world)),
            None => Ok(()),
        })?;
        Ok(panel)
    }

    /// The rectangle of the [extent](Self::extent), relative to the extent's origin.
    pub fn bounds(&self) -> Rect {
        self.extent().area
    }

    /// Draws the current state on `canvas`. Returns the [`Inspection`] of the agent selected in
    /// `look`, if that agent still exists.
    pub fn draw(&mut self, canvas: &mut Canvas, look: &Look) -> Result<Option<Inspection>> {
        self.perceive()?;
        let inspection = look.selected.map_or(Ok(None), |id| self.inspect_in(look, id))?;
        canvas.set_projection(self.projection(look).unwrap_or_default());
        let selected = inspection.as_ref().map(|inspection| (inspection.entity, inspection.id));
        canvas.set_focus(selected, look.tool.clone(), look.pointer);
        if self.world.resource::<Arena>().wraps {
            canvas.outline(self.bounds(), 1.0, canvas.palette().muted.faded(0.3));
        }
        self.guarded(|run| {
            let layers = run.current.scene().display.painters.iter().zip(&mut run.systems.painters);
            for ((overlay, _), painter) in layers {
                if overlay.as_ref().is_none_or(|overlay| look.overlays.contains(&overlay.name)) {
                    outcome(painter.run_readonly(canvas, &run.world))?;
                }
            }
            Ok(())
        })?;
        // With no deadline, only an interrupt can have left the drawing unfinished.
        if canvas.is_unfinished() && canvas.deadline().is_none() {
            return Err(crate::Error::Interrupted);
        }
        if let Some(inspection) = &inspection {
            inspection.draw(canvas);
        }
        Ok(inspection)
    }

    /// Reports an agent's values, neighbours and forces, or `None` if no agent has this id.
    pub fn inspect(&mut self, id: Id) -> Result<Option<Inspection>> {
        self.inspect_in(&Look::default(), id)
    }

    /// Like `inspect`, but projects a 3D agent with the camera of `look`.
    fn inspect_in(&mut self, look: &Look, id: Id) -> Result<Option<Inspection>> {
        self.perceive()?;
        if let Some(roster) = self.scene().instruments.roster {
            return self.guarded(|run| Ok((roster.inspect)(&run.world, id)));
        }
        let Some(entity) = self.entity(id) else {
            return Ok(None);
        };
        let position = self.world.get::<Position>(entity).copied().unwrap_or_default();
        let mut inspection = match self.world.get::<Position3d>(entity).zip(self.projection(look)) {
            Some((position, projection)) => Inspection::new_3d(entity, id, position.0, projection),
            None => Inspection::new(entity, id, position.0),
        };
        if let Some(velocity) = self.world.get::<Velocity3d>(entity) {
            inspection.vector_3d("velocity", velocity.0);
            inspection.value("speed", format!("{:.2}", velocity.length()));
        }
        if let Some(velocity) = self.world.get::<Velocity>(entity) {
            inspection.vector("velocity", velocity.0);
            inspection.value("speed", format!("{:.2}", velocity.length()));
        }
        self.guarded(|run| {
            for inspector in &mut run.systems.inspectors {
                outcome(inspector.run_readonly(&mut inspection, &run.world))?;
            }
            Ok(Some(inspection))
        })
    }

    /// Whether there is any agent to [`pick`](Self::pick).
    pub fn has_agents(&mut self) -> bool {
        self.scene().instruments.roster.is_some()
            || self
                .world
                .query_filtered::<(), Or<(Pickable, With<Velocity3d>)>>()
                .iter(&self.world)
                .next()
                .is_some()
    }

    /// The agent nearest to `point` within `reach` world units, or within its own [`Selectable`]
    /// radius if that is larger. In a model, a miss falls back to the cell under `point`.
    pub fn pick(&mut self, point: Vec2, reach: f32) -> Option<Id> {
        self.pick_in(&Look::default(), point, reach)
    }

    /// Like [`pick`](Self::pick), for a picture with the given look. In a 3D scene, `point` and
    /// `reach` are in canvas coordinates, after projection.
    pub fn pick_in(&mut self, look: &Look, point: Vec2, reach: f32) -> Option<Id> {
        let (roster, mut listed) = (self.scene().instruments.roster, self.roster_positions());
        if let Some(projection) = self.projection(look) {
            let places = self.positions_3d().into_iter();
            listed
                .extend(places.filter_map(|(id, at)| Some((id, projection.project(at)?.position))));
        }
        let mut agents =
            self.world.query_filtered::<(&Id, &Position, Option<&Selectable>), Pickable>();
        let entities = agents.iter(&self.world).map(|(id, position, body)| {
            (*id, position.0, body.map_or(reach, |body| body.radius.max(reach)))
        });
        (entities.chain(listed.into_iter().map(|(id, position)| (id, position, reach))))
            .filter_map(|(id, position, reach)| {
                let distance = position.distance(point);
                (distance <= reach).then_some((distance, id))
            })
            .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))
            .map(|(_, id)| id)
            .or_else(|| (roster?.under)(&self.world, point))
    }

    /// Ids and positions of the moving agents in the scene's roster, in id order. Such agents are
    /// rows of a resource, not entities.
    pub(super) fn roster_positions(&self) -> Vec<(Id, Vec2)> {
        self.scene().instruments.roster.map_or_else(Vec::new, |roster| (roster.places)(&self.world))
    }

    /// Ids and positions of the entities that move in three dimensions, in arbitrary order.
    pub(super) fn positions_3d(&mut self) -> Vec<(Id, Vec3)> {
        let mut agents = self.world.query_filtered::<(&Id, &Position3d), With<Velocity3d>>();
        agents.iter(&self.world).map(|(id, position)| (*id, position.0)).collect()
    }

    /// A [`Handle`] for every draggable entity, in id order.
    pub fn handles(&mut self) -> Vec<Handle> {
        let mut draggables = self.world.query::<(&Id, &Position, &Draggable, Has<Removable>)>();
        let handle = |(&id, position, draggable, removable): (&Id, &Position, &Draggable, bool)| {
            Handle { id, position: position.0, radius: draggable.radius, removable }
        };
        let mut handles: Vec<Handle> = draggables.iter(&self.world).map(handle).collect();
        handles.sort_unstable_by_key(|handle| handle.id);
        handles
    }

    /// Finds the entity with this id in the run's [`world`](Self::world), by linear search.
    pub fn entity(&self, id: Id) -> Option<Entity> {
        let mut entities = self.world.try_query::<(Entity, &Id)>()?;
        let found = entities.iter(&self.world).find(|(_, other)| **other == id);
        found.map(|(entity, _)| entity)
    }
}
