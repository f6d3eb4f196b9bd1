//! Shared code of the linear and Vicsek scenes, whose rules set an agent's velocity directly
//! instead of applying a steering force.

use bevy_ecs::system::SystemParam;
use biotope_core::internal::SharedColumn;
use biotope_engine::prelude::*;
use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};

use super::crowd;
use crate::sums::{BATCH, Batch, NeighbourSums, Neighbourhood};

/// An agent of the linear or of Vicsek's model.
#[derive(Component, Clone, Copy, Serialize, Deserialize)]
#[require(Velocity)]
pub(super) struct Particle;

/// How far particles see, and how they find one another.
#[derive(Resource, Params, Clone)]
#[params(group = "Sight")]
pub(super) struct Range {
    /// How far an agent looks for others.
    #[param(default = 1.0, limits = 0.001..=1e6, unit = "units")]
    pub radius: f32,
    /// How neighbours are found. All three find the same ones, at very different cost.
    #[param(default = IndexKind::Grid)]
    index: IndexKind,
}

/// A scene part with 400 particles by default, which see within `radius` in a world of `side` ×
/// `side`, and are drawn `length` world units long. The scene must spawn them, compute their
/// neighbour sums and move them.
pub(super) fn part(side: f32, radius: f32, length: f32) -> impl FnOnce(Scene) -> Scene {
    move |scene| {
        let sides = f64::from(side) / 5.0..=f64::from(side) * 50.0;
        scene
            .params(Range { radius, ..Range::default() })
            .slider("radius", f64::from(radius) / 10.0..=f64::from(radius) * 3.0)
            .params(Population::of(400))
            .params(Arena::wrapping(side, side))
            .slider("width", sides.clone())
            .slider("height", sides)
            .plugin(SpatialHashPlugin::<Particle>::default())
            .build(|app| {
                _ = app
                    .init_resource::<NeighbourSums<Particle>>()
                    .save_component::<Particle>("particle")
            })
            .tune(|mut hash: ResMut<SpatialHash<Particle>>, range: Res<Range>| {
                (hash.kind, hash.radius) = (range.index, range.radius)
            })
            .with(crowd::with_index::<Particle>)
            .draw(move |InMut(canvas): InMut<Canvas>, hash: Res<SpatialHash<Particle>>| {
                draw(canvas, &hash, length)
            })
            .inspect(inspect)
    }
}

/// A system parameter for moving the particles.
#[derive(SystemParam)]
pub(super) struct Particles<'w, 's> {
    particles: Query<
        'w,
        's,
        (Entity, &'static Id, &'static mut Position, &'static mut Velocity),
        With<Particle>,
    >,
    sums: Res<'w, NeighbourSums<Particle>>,
    hash: Res<'w, SpatialHash<Particle>>,
    arena: Res<'w, Arena>,
    workers: Res<'w, Workers>,
}

impl Particles<'_, '_> {
    /// Sets each particle's velocity to `rule(id, velocity, neighbourhood)`, and moves the particle
    /// by it.
    pub fn advance(&mut self, rule: impl Fn(Id, Vec2, Neighbourhood) -> Vec2 + Sync) {
        let (sums, hash, arena) = (&*self.sums, &*self.hash, *self.arena);
        for (entities, ids, positions, velocities) in
            self.particles.contiguous_iter_mut().into_iter().flatten()
        {
            let (mut positions, mut velocities) =
                (SharedColumn::new(positions), SharedColumn::new(velocities));
            let stretch = self.workers.stretch(entities.len(), 1024);
            let chunks = (0..)
                .step_by(stretch)
                .zip(positions.chunks(stretch).zip(velocities.chunks(stretch)));
            let level = self.workers.simd().level();
            self.workers.for_each(entities.len() * 10, chunks, |(first, (positions, velocities))| {
                sums.fetch_parcel_of(hash, entities[first]);
                dispatch!(level, _ => {
                    let (mut seen, velocities) = (Batch::EMPTY, velocities.into_mut());
                    for (first, batch) in (first..).step_by(BATCH).zip(velocities.chunks_mut(BATCH)) {
                        sums.fill(&mut seen, hash, &entities[first..][..batch.len()]);
                        turn(&rule, &seen, &ids[first..], batch);
                    }
                    arena.carry(positions.into_mut(), velocities);
                });
            });
        }
    }
}

/// Applies a rule to up to [`BATCH`] particles.
#[inline(always)]
fn turn(
    rule: &impl Fn(Id, Vec2, Neighbourhood) -> Vec2,
    seen: &Batch,
    ids: &[Id],
    velocities: &mut [Velocity],
) {
    let count = velocities.len().min(BATCH);
    let (ids, velocities) = (&ids[..count], &mut velocities[..count]);
    for row in 0..count {
        velocities[row].0 = rule(ids[row], velocities[row].0, seen.get(row));
    }
}

fn draw(canvas: &mut Canvas, hash: &SpatialHash<Particle>, length: f32) {
    if let Some(slot) = canvas.selected().and_then(|entity| hash.slot(entity)) {
        canvas.disc(hash.points()[slot].position, hash.radius, canvas.palette().ink.faded(0.08));
    }
    crowd::draw(canvas, hash, length);
}

fn inspect(InMut(inspection): InMut<Inspection>, hash: Res<SpatialHash<Particle>>) {
    crowd::list_neighbours(inspection, &hash, hash.radius, |_| true);
}
