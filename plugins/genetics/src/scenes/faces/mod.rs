//! The `faces` scene: interactive evolution, in which the user's clicks provide the fitness.

mod portrait;

use biotope_engine::canvas::Align;
use biotope_engine::prelude::*;
use biotope_engine::{Column, Notes, Stream, Table, UserPointer};
use portrait::{Mood, TRAITS};
use serde::{Deserialize, Serialize};

use crate::{Breeder, Breeding, Crossover, Fitness, Gene, Generation, Species, evolving};

const BOARD: Vec2 = vec2(960.0, 520.0);
const GRID: Rect = Rect { min: vec2(4.0, 4.0), max: vec2(956.0, 438.0) };

/// The maximum number of generations that the user can undo.
const MAX_ANCESTRY: usize = 200;

pub(crate) fn scene() -> Scene {
    let breeding = Breeding {
        population: 10,
        mutation_rate: 0.15,
        crossover: Crossover::Uniform,
        ..Breeding::default()
    };
    Scene::new("faces", "Faces", "You are the fitness function.")
        .look_for(
            "Twenty genes shape each face. Click those that you like, or rest the pointer on them, \
             to give them hearts. Then press Breed: the more hearts a face has, the more of the \
             next generation takes after it.",
        )
        .try_this("Breed for one thing, such as big ears or a scowl. How many generations does it take? Back undoes a generation.")
        .rule(&[
            "fitness = your clicks + {hover} for each step under the pointer",
            "on Breed, for each child:",
            "  pick two parents by {selection}, and mix them by {crossover}",
            "  with the chance {mutation_rate}, shift a gene by about {mutation_size}",
        ])
        .keywords("interactive genetic algorithm ga artificial selection biomorphs breeding")
        .credit("Richard Dawkins' biomorphs (1986) and Karl Sims' Galápagos (1997), as taught in Daniel Shiffman's The Nature of Code.")
        .board(BOARD)
        .build(|app| _ = app.init_resource::<Ancestry>().save_resource::<Ancestry>("ancestry"))
        .params(Face::default())
        .with(evolving::<Face>(breeding))
        .limits("population", 1.0..=100.0)
        .slider("population", 2.0..=60.0)
        .slider("mutation_rate", 0.0..=1.0)
        .follows_pointer("hover")
        .tune(review)
        .step(Stage::Interact, reward_hovered)
        .step(Stage::Measure, review)
        .action("breed", "Makes the next generation from the faces with hearts.", breed)
        .action("back", "Returns to the generation before, with its hearts.", go_back)
        .action("clear", "Takes all hearts away.", clear)
        .tool("pick", "Click a face to give it a heart.", pick)
        .default_tool()
        .draw(draw)
        .table(table)
        .show(&["diversity"])
        .preset("crowd", "More to choose from.", "population=32")
        .preset("wild", "Children hardly take after their parents.", "mutation_rate=0.6 mutation_size=0.4")
        .preset("keep-the-best", "Your favourite stays as it is.", "elites=1")
        .thumbnail_at(0)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Faces")]
struct Face {
    /// The fitness that a face gains in each step under the pointer. A click gives 1.
    #[param(default = 0.01, limits = 0.0..=1.0, slider = 0.0..=0.05)]
    hover: f32,
    /// The usual size of a mutation. Genes run from 0 to 1.
    #[param(default = 0.25, limits = 0.0..=1.0)]
    mutation_size: f32,
}

impl Species for Face {
    type Allele = f32;

    fn length(&self) -> usize {
        TRAITS.len()
    }

    fn random(&self, _: usize, stream: &mut Stream) -> f32 {
        stream.unit()
    }

    fn mutate(&self, gene: &mut f32, _: usize, stream: &mut Stream) {
        *gene = (*gene + stream.normal() * self.mutation_size).clamp(0.0, 1.0);
    }

    fn difference(&self, one: &f32, other: &f32) -> f32 {
        (one - other).abs()
    }
}

/// The earlier generations, oldest first, each sorted by id.
#[derive(Resource, Default, Serialize, Deserialize)]
struct Ancestry(Vec<Vec<(Gene<Face>, Fitness)>>);

/// Returns the rectangle of a face's card, in the grid that makes the faces largest. Faces have
/// consecutive ids from 0.
fn card(id: Id, population: u32) -> Rect {
    let size_with =
        |columns: u32| GRID.size() / vec2(columns as f32, population.div_ceil(columns) as f32);
    let room = |columns: &u32| (size_with(*columns) / vec2(1.0, 1.1)).min_element().to_bits();
    let columns = (1..=population).rev().max_by_key(room).unwrap_or(1);
    let place =
        vec2((id.0 % u64::from(columns)) as f32 + 0.5, -((id.0 / u64::from(columns)) as f32) - 0.5);
    let size = size_with(columns);
    Rect::from_center_size(GRID.min.with_y(GRID.max.y) + place * size, size - 8.0)
}

/// Adds `amount` to the fitness of the face whose card contains `at`.
fn reward(faces: &mut Query<(&Id, &mut Fitness)>, population: u32, at: Vec2, amount: f32) {
    for (_, mut fitness) in faces.iter_mut().filter(|(id, _)| card(**id, population).contains(at)) {
        fitness.0 += f64::from(amount);
    }
}

fn pick(In(gesture): In<Gesture>, mut faces: Query<(&Id, &mut Fitness)>, breeding: Res<Breeding>) {
    if gesture.from.is_none() {
        reward(&mut faces, breeding.population, gesture.at, 1.0);
    }
}

fn reward_hovered(
    mut faces: Query<(&Id, &mut Fitness)>,
    pointer: If<Res<UserPointer>>,
    face: Res<Face>,
    breeding: Res<Breeding>,
) {
    reward(&mut faces, breeding.population, pointer.0.0, face.hover);
}

fn review(mut breeder: Breeder<Face>) {
    breeder.review();
}

fn breed(
    mut steps: ParamSet<(Query<(&Id, &Gene<Face>, &Fitness)>, Breeder<Face>)>,
    mut ancestry: ResMut<Ancestry>,
) {
    if ancestry.0.len() >= MAX_ANCESTRY {
        ancestry.0.remove(0);
    }
    ancestry.0.push(
        steps
            .p0()
            .iter()
            .sort::<&Id>()
            .map(|(_, gene, fitness)| (gene.clone(), *fitness))
            .collect(),
    );
    steps.p1().breed();
}

fn go_back(
    mut faces: Query<(&Id, &mut Gene<Face>, &mut Fitness)>,
    mut ancestry: ResMut<Ancestry>,
    mut generation: ResMut<Generation<Face>>,
    mut notes: ResMut<Notes>,
) {
    let Some(parents) = ancestry.0.pop() else {
        return notes.add("There is no earlier generation to go back to.".to_owned());
    };
    for ((_, mut gene, mut fitness), parent) in faces.iter_mut().sort::<&Id>().zip(parents) {
        (*gene, *fitness) = parent;
    }
    generation.number = generation.number.saturating_sub(1);
}

fn clear(mut faces: Query<&mut Fitness>) {
    faces.iter_mut().for_each(|mut fitness| fitness.0 = 0.0);
}

fn draw(
    InMut(canvas): InMut<Canvas>,
    faces: Query<(&Id, &Gene<Face>, &Fitness)>,
    generation: Res<Generation<Face>>,
    (breeding, clock, pointer): (Res<Breeding>, Res<Clock>, Option<Res<UserPointer>>),
) {
    let (palette, pointer) = (canvas.palette(), pointer.map(|pointer| pointer.0));
    canvas.text(
        vec2(10.0, 496.0),
        Align::Left,
        21.0,
        format!("Generation {}", generation.number),
        palette.ink,
    );
    let hint = if generation.best > 0.0 {
        "Press Breed when you have chosen."
    } else {
        "Click the faces that you like."
    };
    canvas.text(vec2(10.0, 471.0), Align::Left, 14.0, hint, palette.muted);
    for (&id, gene, fitness) in &faces {
        let area = card(id, breeding.population);
        let size = (area.size() / vec2(1.0, 1.1)).min_element();
        if pointer.is_some_and(|at| area.contains(at)) {
            canvas.tile(area.inflate(3.0), size * 0.07 + 3.0, palette.pink);
        }
        canvas.card(area, size * 0.07);
        let centre = area.center() + Vec2::Y * size * 0.02;
        let beat = clock.step.wrapping_add(id.0.wrapping_mul(83));
        let mood = Mood {
            gaze: pointer.map_or(Vec2::ZERO, |at| ((at - centre) / size).clamp_length_max(1.0)),
            is_blinking: beat % 290 > 282,
        };
        portrait::draw(canvas, &gene.0, centre, size / 2.0, mood);
        draw_hearts(canvas, vec2(centre.x, area.min.y + size * 0.09), size * 0.1, fitness.0 as f32);
    }
}

/// Draws a fitness as a row of hearts. A fractional part makes the last heart smaller.
fn draw_hearts(canvas: &mut Canvas, centre: Vec2, size: f32, fitness: f32) {
    const MAX_HEARTS: f32 = 7.0;
    let colour = canvas.palette().pink;
    let count = if fitness > MAX_HEARTS { 1.0 } else { fitness.ceil() };
    for number in (0..count as u8).map(f32::from) {
        let at = centre + Vec2::X * (number - (count - 1.0) / 2.0) * size * 1.25;
        let size = size * (fitness - number).min(1.0).sqrt();
        // Two discs on the upper sides of a square that stands on its corner.
        for side in [-1.0, 1.0] {
            canvas.disc(at + vec2(side * 0.21, 0.21) * size, 0.3 * size, colour);
        }
        let half = Vec2::splat(0.21 * size);
        canvas.strip(at - half, at + half, 0.6 * size / canvas.point(), colour);
    }
    if fitness > MAX_HEARTS {
        canvas.text(
            centre + Vec2::X * size * 0.8,
            Align::Left,
            size * 0.9,
            format!("{fitness:.0}"),
            colour,
        );
    }
}

fn table(faces: Query<(&Id, &Gene<Face>, &Fitness)>, breeding: Res<Breeding>) -> Table {
    let rows = || faces.iter().sort::<&Id>();
    let centres = || rows().map(|(&id, ..)| card(id, breeding.population).center());
    let mut columns = vec![
        ("id", Column::Whole(rows().map(|(id, ..)| id.0).collect())),
        ("x", Column::Real(centres().map(|centre| centre.x).collect())),
        ("y", Column::Real(centres().map(|centre| centre.y).collect())),
        ("fitness", Column::Real(rows().map(|(.., fitness)| fitness.0 as f32).collect())),
    ];
    for (locus, name) in TRAITS.into_iter().enumerate() {
        let genes = rows().map(|(_, gene, _)| gene.0.get(locus).copied().unwrap_or(0.0));
        columns.push((name, Column::Real(genes.collect())));
    }
    Table::new(columns)
}
