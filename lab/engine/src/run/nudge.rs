//! Sensitivity to initial conditions: perturbing a run minimally, and measuring how far two runs
//! have diverged.

use bevy_math::{Vec2, Vec3};

use super::Run;
use super::observe::Pickable;
use crate::params::Kind;
use crate::{Arena, Command, Gesture, Id, Position, Position3d, Result, Velocity, refuse};

/// The distance that a nudge moves an agent along +x, in world units.
const NUDGE: f32 = 0.01;

impl Run {
    /// Chooses a minimal perturbation of this run, and returns it as a command without applying it.
    ///
    /// The first choice is a [nudge](Command::Nudge) to `agent`, or else to the moving agent with
    /// the lowest id. A scene with no moving agents gets one press of its first tool near the
    /// centre or, failing that, a change to a live numeric parameter: by 0.1%, or by 1 for an
    /// integer. Returns `None` if none of these is possible.
    pub fn smallest_change(&mut self, agent: Option<Id>) -> Result<Option<Command>> {
        let mut moving = self.world.query::<(&Id, &Velocity)>();
        let mut ids: Vec<Id> = moving.iter(&self.world).map(|(id, _)| *id).collect();
        ids.extend(self.roster_positions().into_iter().map(|(id, _)| id));
        ids.extend(self.positions_3d().into_iter().map(|(id, _)| id));
        if let Some(id) = agent.filter(|id| ids.contains(id)).or(ids.into_iter().min()) {
            return Ok(Some(Command::Nudge { id }));
        }
        Ok(self.smallest_tool_press()?.or_else(|| self.smallest_param_change()))
    }

    /// The mean distance, in world units, between agents that have the same id in this run and in
    /// `other`. Returns `None` if the runs have no agent in common.
    pub fn distance_to(&mut self, other: &mut Self) -> Option<f64> {
        let [here, there] = [&mut *self, other].map(|run| {
            let mut agents = run.world.query_filtered::<(&Id, &Position), Pickable>();
            let mut places = Vec::from_iter(agents.iter(&run.world).map(|(id, at)| (*id, at.0)));
            places.extend(run.roster_positions());
            let flat = places.into_iter().map(|(id, place)| (id, place.extend(0.0)));
            let mut places = Vec::from_iter(flat.chain(run.positions_3d()));
            places.sort_unstable_by_key(|&(id, _)| id);
            places
        });
        let arena = self.world.resource::<Arena>();
        let distance = |&(id, place): &(Id, Vec3)| {
            let counterpart = there.binary_search_by_key(&id, |&(id, _)| id).ok()?;
            let across = arena.offset(place.truncate(), there[counterpart].1.truncate());
            Some(f64::from(across.extend(there[counterpart].1.z - place.z).length()))
        };
        let distances = here.iter().filter_map(distance);
        let (sum, count) = distances.fold((0.0, 0), |(sum, count), one| (sum + one, count + 1));
        (count > 0).then(|| sum / f64::from(count))
    }

    /// Handles `Command::Nudge`, for a 3D agent, an agent in the scene's roster or a 2D agent.
    pub(super) fn nudge_agent(&mut self, id: Id) -> Result<Command> {
        let arena = *self.world.resource::<Arena>();
        // Far from the origin, adding `NUDGE` may round to no change, so move by at least one ULP.
        let further = |x: f32| (x + NUDGE).max(x.next_up());
        let nudged = |place: Vec2| arena.wrap(place.with_x(further(place.x)));
        if let Some(mut place) =
            self.entity(id).and_then(|one| self.world.get_mut::<Position3d>(one))
        {
            place.0.x = further(place.x);
            return Ok(Command::Nudge { id });
        }
        let listed = self.roster_positions().into_iter().find(|&(other, _)| other == id);
        if let Some((roster, (_, place))) = self.scene().instruments.roster.zip(listed) {
            (roster.place)(&mut self.world, id, nudged(place));
            return Ok(Command::Nudge { id });
        }
        let agent = self.entity(id).filter(|&entity| self.world.get::<Velocity>(entity).is_some());
        let Some(mut place) = agent.and_then(|entity| self.world.get_mut::<Position>(entity))
        else {
            refuse!("there is no moving agent with id {}", id.0);
        };
        place.0 = nudged(place.0);
        Ok(Command::Nudge { id })
    }

    /// Finds a press of the first tool near the centre that changes the state. A press may have no
    /// effect, such as drawing on a live cell, so the candidates are tried on a fork of the run.
    fn smallest_tool_press(&mut self) -> Result<Option<Command>> {
        let Some(tool) = self.current.tools().next().map(|tool| tool.name.clone()) else {
            return Ok(None);
        };
        let (extent, before, mut trial) = (self.extent(), self.digest()?, self.fork()?);
        for offset in 0..8 {
            let at = extent.area.center() + Vec2::X * offset as f32;
            let press = Command::tool(&tool, Gesture::press(at).measured_from(extent.origin));
            if trial.apply(press.clone()).is_ok() && trial.digest()? != before {
                return Ok(Some(press));
            }
        }
        Ok(None)
    }

    /// Finds a valid small change to a live numeric parameter, preferring floats to integers.
    fn smallest_param_change(&self) -> Option<Command> {
        let specs = self.scene().specs().iter().zip(self.values()).enumerate();
        let changes = specs.filter_map(|(index, (spec, value))| {
            let now = value.as_number().filter(|_| spec.live && self.current.matters(index))?;
            let is_integer = spec.kind == Kind::Int;
            let size = if is_integer { 1.0 } else { now * 1e-3 };
            // Round to 8 significant digits, so that the logged value is readable.
            let rounded = |number: f64| format!("{number:.7e}").parse().unwrap_or(number);
            let near = [now + size, now - size].map(rounded).into_iter();
            let value =
                near.filter(|&near| near != now).find_map(|near| spec.accept(&near.into()).ok())?;
            Some((is_integer, Command::set(&spec.name, value)))
        });
        changes.min_by_key(|&(is_integer, _)| is_integer).map(|(_, command)| command)
    }
}
