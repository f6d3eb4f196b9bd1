//! The user's tools: scattering food, and adding, pasting and culling animals. Each tool records
//! the energy that it adds or removes in the ledger.

use bevy_ecs::system::SystemParam;
use biotope_automata::Meadow;
use biotope_engine::prelude::*;
use biotope_engine::{Notes, Pasted};
use biotope_genetics::Gene;

use super::animal::{Kind, MAX_ANIMALS, Vitals};
use super::energy::{Costs, EnergyLedger};
use super::file::{self, Immigrants};
use super::genome::{Genome, Heredity};
use super::spawning::NewAnimal;

/// The radius of the food and cull tools, in world units.
const BRUSH_RADIUS: f32 = 36.0;

/// The highest level to which the food tool fills a cell of the meadow.
const MAX_FOOD_LEVEL: u16 = 3 * Meadow::FULL;

pub(super) fn tools(scene: Scene) -> Scene {
    scene
        .tool("food", "Drag to scatter food.", scatter)
        .tool(
            "grazer",
            "Click to add a grazer: the input file's, or a child of the nearest.",
            |In(gesture): In<Gesture>, mut spawner: Spawner| {
                spawner.add(Kind::Grazer, gesture);
            },
        )
        .tool(
            "hunter",
            "Click to add a hunter: the input file's, or a child of the nearest.",
            |In(gesture): In<Gesture>, mut spawner: Spawner| {
                spawner.add(Kind::Hunter, gesture);
            },
        )
        .clipboard(|world: &World| file::chosen_as_text(world), paste)
        .tool("cull", "Drag to remove creatures.", cull)
}

/// The food tool: adds grass around the pointer, with a linear falloff.
fn scatter(
    In(gesture): In<Gesture>,
    mut meadow: ResMut<Meadow>,
    arena: Res<Arena>,
    mut ledger: ResMut<EnergyLedger>,
) {
    let cell = meadow.cell_size();
    let reach = (BRUSH_RADIUS / cell).ceil().min(Vec2::splat(8.0)).as_ivec2();
    let offsets = (-reach.x..=reach.x)
        .flat_map(|x| (-reach.y..=reach.y).map(move |y| vec2(x as f32, y as f32) * cell));
    for offset in offsets.filter(|offset| offset.length() < BRUSH_RADIUS) {
        let level = meadow.at_mut(arena.wrap(gesture.at + offset));
        let added = ((f32::from(Meadow::FULL) * (1.0 - offset.length() / BRUSH_RADIUS)) as u16)
            .min(MAX_FOOD_LEVEL.saturating_sub(*level));
        *level += added;
        ledger.given += u64::from(added);
    }
}

fn cull(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    animals: Query<(Entity, &Position, &Vitals)>,
    mut ledger: ResMut<EnergyLedger>,
) {
    for (entity, _, vitals) in
        animals.iter().filter(|(_, at, _)| gesture.distance(at.0) < BRUSH_RADIUS)
    {
        ledger.lost += u64::from(vitals.energy);
        commands.entity(entity).despawn();
    }
}

/// Spawns the animals in pasted JSON at the pointer.
fn paste(In(pasted): In<Pasted>, mut spawner: Spawner) -> Outcome {
    for (number, (kind, genome)) in file::parse(&pasted.text)?.0.into_iter().enumerate() {
        spawner.admit(kind, genome, pasted.place.at, number);
    }
    Ok(())
}

/// A system parameter for spawning the animals that the user adds.
#[derive(SystemParam)]
struct Spawner<'w, 's> {
    commands: Commands<'w, 's>,
    animals: Query<'w, 's, (&'static Id, &'static Kind, &'static Position, &'static Genome)>,
    immigrants: Option<Res<'w, Immigrants>>,
    heredity: Res<'w, Heredity>,
    costs: Res<'w, Costs>,
    arena: Res<'w, Arena>,
    ledger: ResMut<'w, EnergyLedger>,
    notes: ResMut<'w, Notes>,
    random: Random<'w>,
}

impl Spawner<'_, '_> {
    /// Spawns one animal on a press, and ignores drags. The genome comes from the input file if
    /// that has the species, or else is bred from the nearest member of the species, or else is
    /// random.
    fn add(&mut self, kind: Kind, gesture: Gesture) {
        if gesture.from.is_some() {
            return;
        }
        let mut stream = self.random.stream("added", Id(self.animals.count() as u64));
        let given = Vec::from_iter(
            self.immigrants.iter().flat_map(|file| &file.0).filter(|(own, _)| *own == kind),
        );
        let kin = self.animals.iter().filter(|(_, own, ..)| **own == kind);
        let nearest = kin.min_by_key(|&(id, _, at, _)| (at.distance(gesture.at).to_bits(), *id));
        let genome = match (given.get(stream.below(given.len())), nearest) {
            (Some((_, genome)), _) => genome.clone(),
            (None, Some((.., genome))) => self.heredity.child_of(genome, &mut stream),
            (None, None) => Gene::random(&*self.heredity, &mut stream),
        };
        self.admit(kind, genome, gesture.at, 0);
    }

    /// Spawns an animal near `at`, unless the population is at its limit. `number` is the animal's
    /// index among those added together, which are spread out by it.
    fn admit(&mut self, kind: Kind, genome: Genome, at: Vec2, number: usize) {
        let count = self.animals.count() + number;
        if self.notes.has_room(count, MAX_ANIMALS, "creatures") {
            let mut stream = self.random.stream("admitted", Id(count as u64));
            let at = self.arena.wrap(at + stream.direction() * 6.0 * (number as f32).sqrt());
            NewAnimal::without_parent(kind, genome, at, &self.costs, &mut self.ledger, &mut stream)
                .spawn(&mut self.commands);
        }
    }
}
