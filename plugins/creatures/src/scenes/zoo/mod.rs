//! The `zoo` scene, which runs the quality–diversity algorithm MAP-Elites.
//!
//! Two behaviour descriptors span a grid, the *archive*, and each cell keeps the fastest animal
//! (its *elite*) found with those descriptors. Each step mutates random elites, scores the
//! children, and offers each child to the cell that it falls in.

mod measures;
mod picture;

use std::io::Write;

use biotope_engine::files::Writer;
use biotope_engine::prelude::*;
use biotope_engine::{Column, Error, Halt, Result, Stream, Table, refuse};
use biotope_genetics::{Archive, Elite, Species};
use measures::Measure;
use serde::{Deserialize, Serialize};

use crate::file::{self, CreatureFile};
use crate::scenes::breeding::Variation;
use crate::scenes::task::Goal;
use crate::{Body, Physics, Terrain, Trial};

/// The number of children bred from a parent at a time. They have the same topology, so they share
/// SIMD vectors.
const BROOD_SIZE: usize = 4;

/// The number of noise seeds that an animal's fitness is averaged over.
const TRIALS: usize = 2;

const WRITER: Writer = Writer { subject: "animal", extension: "toml", write };

pub(crate) fn scene() -> Scene {
    Scene::new("zoo", "The zoo", "Not the best animal, but the best of every kind.")
        .look_for(
            "Each cell is a kind of animal, and holds the fastest of that kind so far; brighter is faster. \
             A child lands wherever its own body and gait put it, and has to beat only the holder there. \
             So odd animals survive, and some become the ancestors of champions.",
        )
        .try_this("Click any cell to race its animal against the fastest. Then span the grid by Tallness or Period.")
        .rule(&[
            "pick an animal from any cell",
            "with the chance {reshaping}, add or remove a node or a muscle",
            "change about {mutations} of its muscles",
            "run it, and find its cell by {across} and {up}",
            "it stays if it beats the holder",
        ])
        .keywords("map-elites quality diversity illumination archive niches virtual creatures gaits")
        .credit("Jean-Baptiste Mouret and Jeff Clune (2015).")
        .build(|app| _ = app.init_resource::<Chosen>().save_resource::<Archive<Fauna>>("archive").save_resource::<Chosen>("chosen"))
        .params(Search::default())
        .spawn(create_archive)
        .audit(check_restored)
        .step(Stage::Breed, |mut archive: ResMut<Archive<Fauna>>, search: Res<Search>, random: Random, workers: Res<Workers>, mut halt: ResMut<Halt>| {
            halt.report(try_batch(&mut archive, &search, &random, &workers));
        })
        .with(picture::picture)
        .metric("coverage", "The share of the cells that have an animal.", |archive: Res<Archive<Fauna>>| archive.coverage())
        .metric("best_distance", "How far the fastest animal went in its trials.", |archive: Res<Archive<Fauna>>| {
            archive.best().map_or(0.0, |best| best.fitness.0)
        })
        .metric("mean_distance", "How far the animals in the grid went, on average.", |archive: Res<Archive<Fauna>>| {
            archive.total_fitness() / archive.elites().len().max(1) as f64
        })
        .counter("evaluations", "How many animals have been tried.", |archive: Res<Archive<Fauna>>| archive.evaluations())
        .plot_together(&["best_distance", "mean_distance"])
        .show(&["coverage", "best_distance", "mean_distance"])
        .table(table)
        .exports(&[WRITER])
        .leads_to("creature", "edit", "Take the chosen animal to the drawing board. Undo returns to this zoo.", WRITER)
        .pace(15.0)
        .skips("100 batches", |_| 100)
        .preset("builds", "From few nodes to many, and from flat to tall.", "across=nodes up=tallness")
        .preset("rhythms", "From quick to slow, and from crawling to leaping.", "across=period up=airtime")
        .thumbnail_at(150)
}

/// The parameters of the MAP-Elites search.
#[derive(Resource, Params, Clone)]
#[params(group = "Zoo")]
struct Search {
    /// The measure that grows from left to right.
    #[param(default = Measure::Size, restart)]
    across: Measure,
    /// The measure that grows from bottom to top.
    #[param(default = Measure::Airtime, restart)]
    up: Measure,
    /// The cells along each side of the grid.
    #[param(default = 8, limits = 1..=40, slider = 4..=20, restart)]
    cells: u32,
    /// A body with this many nodes grows no more.
    #[param(default = 9, limits = 2..=32, slider = 3..=16, restart)]
    max_nodes: u32,
    /// How long a trial lasts.
    #[param(default = 900, limits = 1..=100_000, slider = 200..=3_000, unit = "beats", restart)]
    beats: u32,
    /// How many animals are tried in a step.
    #[param(default = 64, limits = 1..=20_000, slider = 4..=512, log)]
    population: u32,
    /// The chance that a child has another shape than its parent.
    #[param(default = 0.3, limits = 0.0..=1.0)]
    reshaping: f32,
    /// How many of a child's muscles change, on average.
    #[param(default = 2.5, limits = 0.0..=100.0, slider = 0.0..=10.0)]
    mutations: f32,
}

/// The zoo's species, whose genome is one whole animal.
#[derive(Resource)]
struct Fauna;

/// A body in the archive, with the data needed to draw it and to replay its trial.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Animal {
    body: Body,
    /// The noise seed of the animal's first trial.
    noise: u64,
    /// The positions of the animal's nodes at the end of its first trial.
    pose: Vec<Vec2>,
}

impl Species for Fauna {
    type Allele = Animal;

    fn length(&self) -> usize {
        1
    }

    fn random(&self, _: usize, stream: &mut Stream) -> Animal {
        let body = Variation::of_ball(3, stream).random(stream);
        Animal { pose: body.nodes.clone(), body, noise: 1 }
    }
}

/// The cell that the user has clicked, given as the measures at its centre.
#[derive(Resource, Default, Serialize, Deserialize)]
struct Chosen(Option<[f64; 2]>);

impl Chosen {
    /// Returns the elite of the chosen cell, or else the fastest elite.
    fn elite<'a>(&self, archive: &'a Archive<Fauna>) -> Option<&'a Elite<Fauna>> {
        self.0.and_then(|measures| archive.get(&measures)).or_else(|| archive.best())
    }
}

/// Creates the archive, and fills it from a first batch of random animals.
fn create_archive(
    mut commands: Commands,
    search: Res<Search>,
    random: Random,
    workers: Res<Workers>,
) -> Outcome {
    let mut archive = Archive::new(
        [search.across, search.up].map(|own| own.axis(search.cells, search.max_nodes)),
    );
    try_batch(&mut archive, &search, &random, &workers)?;
    commands.insert_resource(archive);
    Ok(())
}

fn check_restored(archive: Option<Res<Archive<Fauna>>>, search: Res<Search>) -> Outcome {
    let axes = [search.across, search.up].map(|own| own.axis(search.cells, search.max_nodes));
    let archive = archive
        .filter(|own| own.axes() == axes)
        .ok_or(Error::input("the saved zoo has another grid"))?;
    archive.check()?;
    for elite in archive.elites() {
        match &elite.gene.0[..] {
            [animal]
                if animal.pose.len() == animal.body.nodes.len() && elite.fitness.0.is_finite() =>
            {
                animal.body.check()?
            }
            _ => Err(Error::input("a saved animal is damaged"))?,
        }
    }
    Ok(())
}

/// Breeds and scores a batch of animals, and offers them to the archive. While the archive is
/// empty, they are random balls.
fn try_batch(
    archive: &mut Archive<Fauna>,
    search: &Search,
    random: &Random,
    workers: &Workers,
) -> Result<()> {
    let (stream, mut bodies) = (&mut random.stream("breed", Id(archive.evaluations())), Vec::new());
    while bodies.len() < search.population as usize {
        let Some(parent) = archive.pick(stream) else {
            let shape =
                Variation::of_ball(2 + stream.below(search.max_nodes as usize / 2) as u32, stream);
            bodies.extend((0..BROOD_SIZE).map(|_| shape.random(stream)));
            continue;
        };
        let mut variation = Variation::of(parent.gene.0[0].body.clone());
        if stream.chance(search.reshaping) {
            variation = variation.reshaped(search.max_nodes as usize, stream);
        }
        bodies.extend((0..BROOD_SIZE).map(|_| variation.mutated(search.mutations, stream)));
    }
    bodies.truncate(search.population as usize);
    let noise = 1 + (stream.bits() >> 34);
    let entrants = Vec::from_iter(
        bodies.iter().flat_map(|body| (noise..).take(TRIALS).map(move |noise| (body, noise))),
    );
    let trials = Trial::new(&Physics::default(), &Terrain::default(), search.beats)
        .observe(&entrants, workers)?;
    for (body, trials) in bodies.into_iter().zip(trials.as_chunks::<TRIALS>().0) {
        let (fitness, posture) =
            (Goal::Distance.mean(&trials.each_ref().map(|trial| trial.0)), &trials[0].1);
        let measures = [search.across, search.up].map(|measure| measure.of(&body, posture));
        archive.offer(&[Animal { body, noise, pose: posture.pose.clone() }], fitness, &measures);
    }
    Ok(())
}

fn table(archive: Res<Archive<Fauna>>) -> Table {
    let elites = archive.elites();
    let cell = |axis: usize| {
        Column::Whole(
            elites.iter().map(|own| archive.axes()[axis].cell(own.measures[axis]).into()).collect(),
        )
    };
    let real = |of: fn(&Elite<Fauna>) -> f64| {
        Column::Real(elites.iter().map(|own| of(own) as f32).collect())
    };
    Table::new(vec![
        ("column", cell(0)),
        ("row", cell(1)),
        ("across", real(|elite| elite.measures[0])),
        ("up", real(|elite| elite.measures[1])),
        ("distance", real(|elite| elite.fitness.0)),
        (
            "nodes",
            Column::Whole(elites.iter().map(|own| own.gene.0[0].body.nodes.len() as u64).collect()),
        ),
    ])
}

/// Exports the chosen animal, or else the fastest.
fn write(world: &World, out: &mut dyn Write) -> Result<()> {
    let Some(elite) = world.resource::<Chosen>().elite(world.resource()) else {
        refuse!("the zoo has no animal yet");
    };
    let Animal { body, noise, .. } = &elite.gene.0[0];
    let remarks = format!(
        "In {} beats, its mean distance with noise_stream={noise} and the next was {:.1}.",
        world.resource::<Search>().beats,
        elite.fitness.0
    );
    file::write(&CreatureFile { body: body.clone(), ..CreatureFile::default() }, &remarks, out)
}
