//! The systems that step models, and keep the transforms of their agents up to date.

use std::sync::{Mutex, PoisonError};

use bevy_ecs::change_detection::ContiguousMut;
use bevy_ecs::system::SystemParam;
use bevy_time::{Fixed, Time};
use bevy_transform::components::Transform;
use biotope_core::prelude::*;

use crate::poses::{Pose, Presentation, Whereabouts};
use crate::{ModelAgent, RunningModel};

/// How many agents a thread takes at a time, and a rough estimate of the time for each.
const CHUNK: usize = 2_048;
const VISIT_NANOSECONDS: usize = 10;

type Shown = (Entity, &'static mut Pose, &'static mut Transform, Has<KeepRotation>);

/// The running models and the entities of their agents.
#[derive(SystemParam)]
pub(crate) struct Scenery<'w, 's> {
    models: Query<'w, 's, (&'static mut RunningModel, &'static Transform), Without<Pose>>,
    poses: Query<'w, 's, Shown>,
    agents: Query<'w, 's, &'static ModelAgent>,
    plane: Option<Res<'w, Plane>>,
    pointer: Option<Res<'w, UserPointer>>,
    workers: Res<'w, Workers>,
    commands: Commands<'w, 's>,
    /// The agents' new whereabouts, by the index of their entities.
    whereabouts: Local<'s, Vec<Option<Whereabouts>>>,
}

/// Visits each agent whose model has an entry in `by_model`, with that entry, on all threads.
/// `visit` returns whether it has changed the transform.
fn for_each_pose<T: Sync>(
    (poses, workers): (&mut Query<Shown>, &Workers),
    mut by_model: Vec<(Entity, T)>,
    visit: impl Fn(&T, Entity, &mut Pose, &mut Transform, bool) -> bool + Sync,
) {
    by_model.sort_unstable_by_key(|own| own.0);
    let tables = poses.contiguous_iter_mut().into_iter().flatten().filter(|_| !by_model.is_empty());
    for (entities, mut poses, transforms, keeps_rotation) in tables {
        let (transforms, mut ticks) = ContiguousMut::bypass_change_detection_split(transforms);
        let now = ticks.this_run();
        let poses = entities.chunks(CHUNK).zip(poses.bypass_change_detection().chunks_mut(CHUNK));
        let chunks =
            poses.zip(transforms.chunks_mut(CHUNK).zip(ticks.changed_mut().chunks_mut(CHUNK)));
        workers.for_each(
            entities.len() * VISIT_NANOSECONDS,
            chunks,
            |((entities, poses), (transforms, ticks))| {
                for ((&entity, pose), (transform, tick)) in
                    entities.iter().zip(poses).zip(transforms.iter_mut().zip(ticks))
                {
                    if let Ok(index) = by_model.binary_search_by_key(&pose.model, |own| own.0)
                        && visit(&by_model[index].1, entity, pose, transform, keeps_rotation)
                    {
                        *tick = now;
                    }
                }
            },
        );
    }
}

impl Scenery<'_, '_> {
    /// Passes the game's edits of transforms on to the models. Then it lets `change` adjust each
    /// model's presentation, and shows the agents anew where that, or the model's place, has
    /// changed.
    fn refresh(&mut self, change: impl Fn(&mut Presentation)) {
        let (plane, mut changes) = (self.plane.as_deref().copied().unwrap_or_default(), Vec::new());
        for (mut model, transform) in &mut self.models {
            let (before, model) = (model.presentation, model.bypass_change_detection());
            model.presentation.place(transform, plane);
            change(&mut model.presentation);
            let after = model.presentation;
            model.shared_pointer =
                self.pointer.as_ref().map(|own| after.placement.inverse().transform_point2(own.0));
            let is_changed = Presentation { has_stepped: before.has_stepped, ..after } != before;
            let is_turned = after.placement.matrix2 != before.placement.matrix2;
            changes.push((model.entity, (before, is_changed.then_some(after), is_turned)));
        }
        let edits = Mutex::new(Vec::new());
        for_each_pose(
            (&mut self.poses, &self.workers),
            changes,
            |(before, after, is_turned), entity, pose, transform, keeps_rotation| {
                if let Some(position) = pose.take_edit(before, transform) {
                    edits.lock().unwrap_or_else(PoisonError::into_inner).push((entity, position));
                }
                after.as_ref().is_some_and(|after| {
                    if *is_turned {
                        pose.reorient(after);
                    }
                    pose.show(after, transform, keeps_rotation)
                })
            },
        );
        for (entity, position) in edits.into_inner().unwrap_or_else(PoisonError::into_inner) {
            if let Ok(agent) = self.agents.get(entity)
                && let Ok((mut model, _)) = self.models.get_mut(agent.model)
                && model.entity_of(agent) == Some(entity)
            {
                // An agent that has just died stays dead.
                _ = model.set_field(agent, "position", position);
            }
        }
    }

    /// Lets each model `advance`, which returns whether it has taken a step, and updates its
    /// entities. Movement from a step is interpolated, and any other movement is immediate.
    fn update(&mut self, advance: impl Fn(&mut RunningModel) -> bool) {
        let (table, mut updated) = (&mut *self.whereabouts, Vec::new());
        table.fill(None);
        let mut report = |entity: Entity, whereabouts| {
            let index = entity.index_u32() as usize;
            if index >= table.len() {
                table.resize(index + 1, None);
            }
            table[index] = Some(whereabouts);
        };
        let mut models = Vec::from_iter(self.models.iter_mut().map(|(model, _)| model));
        models.sort_unstable_by_key(|model| model.entity.index());
        for mut model in models {
            let outcome = model.kill_doomed().and_then(|()| {
                let has_stepped = advance(&mut model);
                model.presentation.has_stepped |= has_stepped;
                model.log_printed();
                if !model.roster.is_stale {
                    return Ok(());
                }
                updated.push((
                    model.entity,
                    (model.presentation, has_stepped.then(|| model.world_size())),
                ));
                model.update_entities(&mut self.commands, &mut report)
            });
            _ = outcome.inspect_err(|error| log::error!("{error}"));
        }
        for_each_pose(
            (&mut self.poses, &self.workers),
            updated,
            |(presentation, stepped_size), entity, pose, transform, keeps_rotation| {
                table.get(entity.index_u32() as usize).copied().flatten().is_some_and(
                    |whereabouts| {
                        pose.follow(whereabouts, presentation, *stepped_size);
                        pose.show(presentation, transform, keeps_rotation)
                    },
                )
            },
        );
    }
}

/// Advances each running model by one step, and updates its agents' entities.
pub(crate) fn step(mut scenery: Scenery) {
    scenery.refresh(|_| ());
    scenery.update(|model| {
        let before = model.steps();
        model.step();
        model.steps() > before
    });
}

/// Shows what has changed between steps: new models, edits, and what the game has done to them.
pub(crate) fn catch_up(mut scenery: Scenery) {
    let plane = scenery.plane.as_deref().copied().unwrap_or_default();
    let is_behind = |(model, transform): (&RunningModel, &Transform)| {
        let mut presentation = model.presentation;
        presentation.place(transform, plane);
        model.roster.is_stale || presentation != model.presentation
    };
    if scenery.models.iter().any(is_behind) {
        scenery.refresh(|_| ());
        scenery.update(|_| false);
    }
}

/// Undoes the interpolation, so that the game's fixed systems see where the agents really are.
pub(crate) fn end_interval(mut scenery: Scenery) {
    scenery.refresh(|presentation| (presentation.blend, presentation.has_stepped) = (1.0, false));
}

/// Blends each agent's transform between its last two steps, by the fixed clock's overstep.
pub(crate) fn interpolate(mut scenery: Scenery, time: If<Res<Time<Fixed>>>) {
    let share = time.overstep_fraction();
    scenery.refresh(|own| own.blend = if own.has_stepped { share } else { 1.0 });
}
