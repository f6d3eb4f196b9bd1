//! Variation of weights and limits in the `crowd` scene, between vehicles and over time.

use std::f32::consts::TAU;

use biotope_engine::Perlin;
use biotope_engine::math::direction;
use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use super::Mix;
use crate::parts::vehicles::Fleet;
use crate::{Limits, Seek, Separate, Steering};

#[derive(Choice, Clone, Copy, PartialEq)]
enum Cause {
    Steady,
    Sine,
    Noise,
    Crowding,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Individuals")]
pub(super) struct Variation {
    /// How much each vehicle's weights and limits differ from the crowd's, as a share of them.
    #[param(default = 0.0, limits = 0.0..=1.0)]
    variety: f32,
    /// What moves each vehicle between eager (faster, seeks more) and shy (slower, separates more).
    #[param(default = Cause::Steady)]
    mood: Cause,
    /// How far a mood shifts the weights, as a share of them. Speed shifts half as far.
    #[param(default = 0.8, limits = 0.0..=1.0)]
    mood_strength: f32,
    /// How long a sine or noise takes from one high to the next. Each vehicle has its own phase.
    #[param(default = 300.0, limits = 2.0..=1e6, slider = 30.0..=1200.0, unit = "steps")]
    mood_period: f32,
}

impl Variation {
    /// The constant random factor by which vehicle `id` scales the weight or limit called `name`.
    pub fn own_factor(&self, random: &Random, name: &str, id: Id) -> f32 {
        1.0 + self.variety * random.fixed_stream(name, id).range(-1.0..1.0)
    }
}

/// A vehicle's mood, from -1 (shy) to 1 (eager).
#[derive(Component, Default, Serialize, Deserialize)]
struct Mood(f32);

pub(super) fn part(scene: Scene) -> Scene {
    scene
        .build(|app| {
            let is_moody = |variation: Res<Variation>| variation.mood != Cause::Steady;
            app.save_component::<Mood>("mood").add_systems(
                Step,
                (update_moods, apply_moods).chain().run_if(is_moody).in_set(Stage::Measure),
            );
        })
        .spawn(give_moods)
        .tune(apply_moods)
        .inspect(inspect)
}

fn give_moods(mut commands: Commands, fleet: Query<Entity, With<Fleet>>) {
    let parts = |entity| (entity, (Mood::default(), Seek::new(0.0), Separate::new(0.0, 0.0)));
    commands.insert_batch(fleet.iter().map(parts).collect::<Vec<_>>());
}

fn update_moods(
    mut fleet: Query<(&Id, &Position, &mut Mood)>,
    others: Res<SpatialHash<Separate>>,
    variation: Res<Variation>,
    mix: Res<Mix>,
    clock: Res<Clock>,
    random: Random,
) {
    const PACKED: usize = 8;
    let noise = Perlin::new(random.fixed_stream("moods", Id::default()));
    let time = clock.step as f64 / f64::from(variation.mood_period);
    for (&id, position, mut mood) in &mut fleet {
        let phase = random.fixed_stream("phase", id).unit();
        mood.0 = match variation.mood {
            Cause::Steady => 0.0,
            Cause::Sine => direction((time.fract() as f32 + phase) * TAU).y,
            Cause::Noise => noise.evenly_at(1.5 * time, 256.0 * f64::from(phase), 0.0),
            Cause::Crowding => {
                let near =
                    others.within(position.0, 2.0 * mix.separation_radius).take(PACKED + 1).count();
                let pressure = near.saturating_sub(1) as f32 / PACKED as f32;
                mood.0 + (1.0 - 2.0 * pressure - mood.0) * 0.05
            }
        };
    }
}

fn apply_moods(
    mut fleet: Query<(&Id, &Mood, &mut Steering, &mut Seek, &mut Separate)>,
    variation: Res<Variation>,
    mix: Res<Mix>,
    limits: Res<Limits>,
    random: Random,
) {
    let strength = if variation.mood == Cause::Steady { 0.0 } else { variation.mood_strength };
    for (&id, mood, mut steering, mut seek, mut separate) in &mut fleet {
        let (eagerness, own_factor) =
            (mood.0 * strength, |name: &str| variation.own_factor(&random, name, id));
        steering.max_speed = limits.max_speed * own_factor("max_speed") * (1.0 + eagerness / 2.0);
        steering.max_force = limits.max_force * own_factor("max_force");
        seek.weight = mix.seek * own_factor("seek") * (1.0 + eagerness);
        *separate = Separate::new(
            mix.separation * own_factor("separation") * (1.0 - eagerness),
            mix.separation_radius,
        );
    }
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    fleet: Query<(&Mood, &Steering)>,
    variation: Res<Variation>,
) {
    if let Ok((mood, steering)) = fleet.get(inspection.entity) {
        inspection.value("max speed", format!("{:.2}", steering.max_speed));
        if variation.mood != Cause::Steady {
            inspection.value("eagerness", format!("{:.2}", mood.0));
        }
    }
}
