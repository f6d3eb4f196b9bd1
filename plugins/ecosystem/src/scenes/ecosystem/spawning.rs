//! Spawns animals, and rebuilds their derived components after a saved run is restored.

use biotope_engine::prelude::*;
use biotope_engine::{Error, Stream};
use biotope_flocking::{Boid, FlockingPlugin, Hunt, Sight};
use biotope_genetics::Gene;
use biotope_steering::{Avoid, Carried, CurrentPlugin, Evade, Steering, Threat, Wander};

use super::animal::{Ancestry, Build, Kind, Vitals};
use super::energy::{Costs, EnergyLedger};
use super::file::Immigrants;
use super::genome::{Brain, Genome, Heredity, is_valid};
use super::mind::{Forage, Mind};

/// Adds the animals' plugins, saved components and founding population to the scene.
pub(super) fn animals(scene: Scene) -> Scene {
    scene
        .plugin(FlockingPlugin)
        .plugin(CurrentPlugin)
        .build(|app| {
            app.save_component::<Kind>("kind")
                .save_component::<Vitals>("vitals")
                .save_component::<Ancestry>("ancestry")
                .save_component::<Genome>("genome");
            let mut sight = app.world_mut().resource_mut::<Sight>();
            (sight.radius, sight.separation_radius) = (38.0, 13.0);
            let mut hunters = app.world_mut().resource_mut::<SpatialHash<Threat>>();
            (hunters.kind, hunters.radius) = (IndexKind::Grid, 90.0);
        })
        .params(Founding::default())
        .params(Heredity::default())
        .spawn(spawn_founders)
        .tune(express)
}

/// The parameters of the initial population.
#[derive(Resource, Params, Clone)]
#[params(group = "Founders")]
struct Founding {
    /// How many creatures there are at the start. None is ever added but by birth or by hand.
    #[param(default = 500, limits = 0..=200_000, slider = 10..=3_000, log, restart)]
    count: u32,
    /// The share of them that are hunters.
    #[param(default = 0.05, limits = 0.0..=1.0, slider = 0.0..=0.3, restart)]
    hunter_share: f32,
    /// The share of a species' founders that come from the input file, if it has that species.
    #[param(default = 0.1, limits = 0.0..=1.0, restart)]
    from_input: f32,
}

/// The data needed to spawn an animal.
pub(super) struct NewAnimal {
    pub kind: Kind,
    pub genome: Genome,
    pub vitals: Vitals,
    pub ancestry: Ancestry,
    pub at: Vec2,
    pub velocity: Vec2,
    pub avoid: Option<Avoid>,
}

impl NewAnimal {
    /// Creates an animal with no parent, and records its energy in the ledger as given from
    /// outside.
    pub fn without_parent(
        kind: Kind,
        genome: Genome,
        at: Vec2,
        costs: &Costs,
        ledger: &mut EnergyLedger,
        stream: &mut Stream,
    ) -> Self {
        let energy = (costs.start_energy(kind) * stream.range(0.6..1.4)) as u32 + 1;
        ledger.given += u64::from(energy);
        // Randomise the age, so that the founders do not all reach their lifespan in the same step.
        let vitals = Vitals {
            energy,
            age: stream.below(costs.lifespan as usize / 2) as u32,
            ..Vitals::default()
        };
        Self {
            kind,
            genome,
            vitals,
            ancestry: Ancestry::default(),
            at,
            velocity: stream.direction(),
            avoid: None,
        }
    }

    pub fn spawn(self, commands: &mut Commands) {
        let build = Build::of(self.kind, &self.genome);
        let motion = (
            Position(self.at),
            Velocity(self.velocity),
            Steering::new(build.speed, 0.1 / build.size),
            Carried,
        );
        let urges = (
            Forage::default(),
            Wander::new(1.0),
            Evade::new(0.0, build.sight, 12.0),
            Mind::default(),
        );
        let common = (
            self.kind,
            build,
            Brain::of(&self.genome),
            self.genome,
            self.vitals,
            self.ancestry,
            motion,
            urges,
        );
        let mut entity = match self.kind {
            Kind::Grazer => commands.spawn((common, Boid::default())),
            Kind::Hunter => commands.spawn((common, Hunt::new(0.0, build.sight))),
        };
        if let Some(avoid) = self.avoid {
            entity.insert(avoid);
        }
    }
}

/// Spawns the initial population, taking some genomes from the input file if there is one.
fn spawn_founders(
    mut commands: Commands,
    founding: Res<Founding>,
    immigrants: Option<Res<Immigrants>>,
    heredity: Res<Heredity>,
    costs: Res<Costs>,
    arena: Res<Arena>,
    mut ledger: ResMut<EnergyLedger>,
    random: Random,
) {
    let hunters = (founding.count as f32 * founding.hunter_share).round() as u32;
    for (kind, count) in [(Kind::Grazer, founding.count - hunters), (Kind::Hunter, hunters)] {
        let given = Vec::from_iter(
            immigrants.iter().flat_map(|file| &file.0).filter(|(own, _)| *own == kind),
        );
        let wanted =
            if given.is_empty() { 0 } else { (count as f32 * founding.from_input).ceil() as usize };
        for number in 0..count as usize {
            // Draw the position first, so that it does not depend on the genome.
            let mut stream = random.fixed_stream(kind.name(), Id(number as u64));
            let at = stream.point_in(arena.bounds());
            let mut genome = Gene::random(&*heredity, &mut stream);
            if number < wanted {
                genome.clone_from(&given[number * given.len() / wanted].1);
            }
            NewAnimal::without_parent(kind, genome, at, &costs, &mut ledger, &mut stream)
                .spawn(&mut commands);
        }
    }
}

/// Validates the genomes of restored animals, and derives their `Build` and `Brain`.
fn express(
    mut commands: Commands,
    restored: Query<(Entity, &Kind, &Genome), Without<Build>>,
) -> Outcome {
    if !restored.iter().all(|(.., genome)| is_valid(genome)) {
        Err(Error::input("a saved creature's genes make no creature"))?;
    }
    let expressed = restored
        .iter()
        .map(|(entity, &kind, genome)| (entity, (Build::of(kind, genome), Brain::of(genome))));
    commands.insert_batch(Vec::from_iter(expressed));
    Ok(())
}
