//! Life in which each cell is an entity, with a past.

mod lattice;
mod picture;

use biotope_engine::math::mean;
use biotope_engine::prelude::*;
use biotope_engine::{Column, Selectable, Table, i64vec2};
use serde::{Deserialize, Serialize};

use self::lattice::{Lattice, Tiling};
use super::{counted_rule, saved};
use crate::life::rule::{CONWAY, Counts};

/// The share of a cell's record that each step replaces.
const FORGETTING: f32 = 1.0 / 16.0;

pub(crate) fn scene() -> Scene {
    Scene::new(
        "cells",
        "Cells with a past",
        "Life where each cell remembers, and the rules only probably apply.",
    )
    .look_for(
        "Newborn cells are blue, and those that have just died are red. Overcrowding kills only \
             four times in five, and that is enough to keep the board from ever settling.",
    )
    .try_this(
        "Raise the overcrowding chance to 1 and it freezes into Conway's Life. Colour by age to \
             find what lasts. Click a cell to see its neighbours and its odds.",
    )
    .credit("Variations on Conway's Life from Daniel Shiffman's The Nature of Code.")
    .params(Rules::default())
    .checks("rule", counted_rule)
    .with(picture::part)
    .params(Lattice::default())
    .build(|app| _ = app.init_resource::<Census>().save_component::<Cell>("cell"))
    .spawn(spawn)
    .tune(fit)
    .step(Stage::Sense, take_census)
    .step(Stage::Breed, live_and_die)
    .inspect(inspect)
    .tool("draw", "Bring cells to life.", paint::<true>)
    .tool("erase", "Kill cells.", paint::<false>)
    .counter("population", "The live cells.", count::<true, true>)
    .counter("births", "The cells that came alive in the last step.", count::<false, true>)
    .counter("deaths", "The cells that died in the last step.", count::<true, false>)
    .metric("age", "The live cells' mean age, in steps.", |cells: Query<&Cell>| {
        mean(cells.iter().filter(|cell| cell.alive).map(|cell| cell.age as f32))
    })
    .table(table)
    .show(&["population"])
    .preset(
        "certain",
        "Every rule always applies: Conway's Life, coloured by age.",
        "overcrowding_chance=1 colouring=age",
    )
    .preset(
        "honeycomb",
        "Hexagonal cells, with six neighbours.",
        "tiling=hexagonal rule=B24/S35 width=64 height=42",
    )
    .preset(
        "habit",
        "Cells resist leaving the state that they are used to.",
        "habit=0.85 colouring=age",
    )
    .preset(
        "vote",
        "Cells follow the majority, and borders slowly straighten.",
        "rule=B4678/S35678 overcrowding_chance=1 colouring=age",
    )
    .thumbnail_at(30)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Rules")]
struct Rules {
    /// The numbers of live neighbours at which a cell is born (B) and survives (S).
    #[param(default = CONWAY.to_owned())]
    rule: String,
    /// The probability that a cell which is due to be born is born.
    #[param(default = 1.0, limits = 0.0..=1.0)]
    birth_chance: f32,
    /// The probability that a cell with too few neighbours dies.
    #[param(default = 1.0, limits = 0.0..=1.0)]
    loneliness_chance: f32,
    /// The probability that a cell with too many neighbours dies.
    #[param(default = 0.8, limits = 0.0..=1.0)]
    overcrowding_chance: f32,
    /// How far history sways the rule. At 1, a cell that has long been in one state hardly ever
    /// leaves it.
    #[param(default = 0.0, limits = 0.0..=1.0)]
    habit: f32,
}

/// Its id is its place in reading order.
#[derive(Component, Clone, Copy, Serialize, Deserialize)]
#[require(Selectable = Selectable::within(0.71))]
struct Cell {
    alive: bool,
    was_alive: bool,
    /// The steps for which it has been as it is.
    age: u32,
    /// The share of its recent past for which it was alive.
    record: f32,
}

/// Which cells were alive when the step began.
#[derive(Resource, Default)]
struct Census(Vec<bool>);

impl Census {
    fn live_neighbours(&self, id: Id, lattice: &Lattice) -> u32 {
        lattice.neighbours(id).map(|(index, _)| u32::from(self.0[index])).sum()
    }
}

impl Rules {
    fn chance_of_change(&self, counts: &Counts, cell: &Cell, neighbours: u32) -> f32 {
        let chance = match (cell.alive, counts.lives(cell.alive, neighbours)) {
            (false, true) => self.birth_chance,
            (true, false) if counts.is_crowd(neighbours) => self.overcrowding_chance,
            (true, false) => self.loneliness_chance,
            _ => 0.0,
        };
        let familiarity = if cell.alive { cell.record } else { 1.0 - cell.record };
        chance * (1.0 - self.habit * familiarity)
    }
}

/// The soup is the one that `life` starts with, for the same seed and size.
fn spawn(mut commands: Commands, lattice: Res<Lattice>, random: Random) -> Outcome {
    let size = i64vec2(lattice.width.into(), lattice.height.into());
    let mut alive = vec![false; lattice.count()];
    super::life::soup(size, lattice.density, &random)?.for_each_cell(|place, _| {
        let place = place - crate::life::area::Area::centred(size).min;
        alive[(place.y * size.x + place.x) as usize] = true;
    });
    let cell = |(index, alive): (u64, bool)| {
        (
            Id(index),
            Position(lattice.centre(Id(index))),
            Cell { alive, was_alive: alive, age: 0, record: 0.5 },
        )
    };
    commands.spawn_batch((0..).zip(alive).map(cell).collect::<Vec<_>>());
    Ok(())
}

fn fit(cells: Query<&Id, With<Cell>>, lattice: Res<Lattice>, mut arena: ResMut<Arena>) -> Outcome {
    *arena = Arena::open(lattice.size().x, lattice.size().y);
    let fits =
        cells.count() == lattice.count() && cells.iter().all(|id| id.0 < lattice.count() as u64);
    Ok(saved(fits.then_some(()))?)
}

fn take_census(cells: Query<(&Id, &Cell)>, lattice: Res<Lattice>, mut census: ResMut<Census>) {
    census.0.resize(lattice.count(), false);
    for (id, cell) in &cells {
        census.0[id.0 as usize] = cell.alive;
    }
}

fn live_and_die(
    mut cells: Query<(&Id, &mut Cell)>,
    census: Res<Census>,
    lattice: Res<Lattice>,
    rules: Res<Rules>,
    random: Random,
    mut parsed: Local<super::ParsedRule>,
) -> Outcome {
    let counts = parsed.of(&rules.rule)?;
    for (&id, mut cell) in &mut cells {
        let chance = rules.chance_of_change(&counts, &cell, census.live_neighbours(id, &lattice));
        let changes = chance > 0.0 && random.stream("fate", id).unit() < chance;
        let alive = cell.alive != changes;
        *cell = Cell {
            alive,
            was_alive: cell.alive,
            age: if changes { 0 } else { cell.age.saturating_add(1) },
            record: (cell.record + (f32::from(alive) - cell.record) * FORGETTING).max(1e-6),
        };
    }
    Ok(())
}

fn paint<const ALIVE: bool>(In(gesture): In<Gesture>, mut cells: Query<(&Position, &mut Cell)>) {
    for (position, mut cell) in &mut cells {
        if cell.alive != ALIVE && gesture.distance(position.0) < 0.6 {
            (cell.alive, cell.age) = (ALIVE, 0);
        }
    }
}

/// With both true, all that are alive; otherwise those that went from one state to the other.
fn count<const WAS: bool, const IS: bool>(cells: Query<&Cell>) -> u64 {
    cells.iter().filter(|cell| cell.alive == IS && (WAS == IS || cell.was_alive == WAS)).count()
        as u64
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    cells: Query<&Cell>,
    census: Res<Census>,
    lattice: Res<Lattice>,
    rules: Res<Rules>,
) -> Outcome {
    let Ok(cell) = cells.get(inspection.entity) else {
        return Ok(());
    };
    let (state, id) = (|alive: bool| if alive { "alive" } else { "dead" }, inspection.id);
    let neighbours = census.live_neighbours(id, &lattice);
    let chance = rules.chance_of_change(&Counts::parse(&rules.rule)?, cell, neighbours);
    inspection.value("state", state(cell.alive));
    inspection.value("previous state", state(cell.was_alive));
    inspection.value("age", cell.age);
    inspection.value("alive lately", format!("{:.0}%", cell.record * 100.0));
    inspection.value("live neighbours", neighbours);
    inspection.value("chance of change", format!("{:.0}%", chance * 100.0));
    inspection.neighbours = lattice
        .neighbours(id)
        .filter(|&(index, _)| census.0[index])
        .map(|(_, offset)| offset)
        .collect();
    Ok(())
}

fn table(cells: Query<(&Id, &Cell)>, lattice: Res<Lattice>) -> Table {
    let mut rows: Vec<(&Id, &Cell)> = cells.iter().collect();
    rows.sort_unstable_by_key(|row| row.0);
    let column = |value: &dyn Fn(u64, &Cell) -> u64| {
        Column::Whole(rows.iter().map(|(id, cell)| value(id.0, cell)).collect())
    };
    let width = u64::from(lattice.width);
    let columns = vec![
        ("id", column(&|id, _| id)),
        ("x", column(&|id, _| id % width)),
        ("y", column(&|id, _| id / width)),
        ("alive", column(&|_, cell| cell.alive.into())),
        ("previous", column(&|_, cell| cell.was_alive.into())),
        ("age", column(&|_, cell| cell.age.into())),
    ];
    Table { columns }
}
