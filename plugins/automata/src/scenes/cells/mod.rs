//! The `cells` scene: a stochastic Life in which each cell is an entity that remembers its history.

mod picture;

use biotope_engine::math::mean;
use biotope_engine::prelude::*;
use biotope_engine::{Column, Selectable, Table, i64vec2, restored};

use super::counted_rule;
use crate::cells::LiveSites;
use crate::life::rule::Counts;
use crate::{Cell, CellRules, CellsPlugin, Lattice, Site};

/// The distance from a cell's centre within which a click selects it, in world units. It reaches a
/// square's corners.
const REACH: f32 = 0.71;

pub(crate) fn scene() -> Scene {
    Scene::new(
        "cells",
        "Cells with a past",
        "Life where cells remember, and the rules only probably apply.",
    )
    .look_for(
        "Newborn cells are blue, and those that have just died are red. Overcrowding kills only \
             four times in five, and that is enough to keep the board from ever settling.",
    )
    .try_this(
        "Raise the overcrowding chance to 1 and it freezes into Conway's Life. Colour by age to \
             find what lasts. Click a cell to see its neighbours and its odds.",
    )
    .rule(&[
        "count the live neighbours, and look in {rule}",
        "due to be born: it is, with {birth_chance}",
        "too few: it dies, with {loneliness_chance}",
        "too many: it dies, with {overcrowding_chance}",
        "{habit} lowers the chance of leaving a familiar state",
    ])
    .keywords("conway game of life ca cellular automaton hexagonal stochastic probabilistic memory")
    .credit("Variations on Conway's Life from Daniel Shiffman's The Nature of Code.")
    .params(CellRules::default())
    .checks("rule", counted_rule)
    .with(picture::part)
    .params(Lattice::default())
    .plugin(CellsPlugin)
    .spawn(spawn)
    .audit(check_restored)
    .tune(lay_out)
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

/// Spawns the cells, with the same soup that the `life` scene has for the same seed and size.
fn spawn(mut commands: Commands, lattice: Res<Lattice>, random: Random) -> Outcome {
    let size = i64vec2(lattice.width.into(), lattice.height.into());
    let mut alive = vec![false; lattice.count()];
    super::life::soup(size, lattice.density, &random)?.for_each_cell(|place, _| {
        let place = place - crate::life::area::Area::centred(size).min;
        alive[(place.y * size.x + place.x) as usize] = true;
    });
    let cell = |((id, site), alive): ((u64, Site), bool)| {
        (Id(id), Position(lattice.centre(site)), Cell::new(alive), site, Selectable::within(REACH))
    };
    commands.spawn_batch((0..).zip(lattice.sites()).zip(alive).map(cell).collect::<Vec<_>>());
    Ok(())
}

fn check_restored(cells: Query<&Id, With<Cell>>, lattice: Res<Lattice>) -> Outcome {
    let fits =
        cells.count() == lattice.count() && cells.iter().all(|id| id.0 < lattice.count() as u64);
    Ok(restored("cells", fits.then_some(()))?)
}

/// Sizes the arena, and gives restored cells their sites. A cell's id is its row-major index, so
/// its site is not saved.
fn lay_out(
    mut commands: Commands,
    unplaced: Query<(Entity, &Id), (With<Cell>, Without<Site>)>,
    lattice: Res<Lattice>,
    mut arena: ResMut<Arena>,
) {
    *arena = Arena::open(lattice.size().x, lattice.size().y);
    let placed = unplaced.iter().map(|(entity, id)| {
        let site = Site { column: id.0 as u32 % lattice.width, row: id.0 as u32 / lattice.width };
        (entity, (site, Selectable::within(REACH)))
    });
    commands.insert_batch(Vec::from_iter(placed));
}

fn paint<const ALIVE: bool>(In(gesture): In<Gesture>, mut cells: Query<(&Position, &mut Cell)>) {
    for (position, mut cell) in &mut cells {
        if cell.alive != ALIVE && gesture.distance(position.0) < 0.6 {
            (cell.alive, cell.age) = (ALIVE, 0);
        }
    }
}

/// Counts the cells that went from state `WAS` to state `IS`. If the two are equal, counts all
/// cells in that state.
fn count<const WAS: bool, const IS: bool>(cells: Query<&Cell>) -> u64 {
    cells.iter().filter(|cell| cell.alive == IS && (WAS == IS || cell.was_alive == WAS)).count()
        as u64
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    cells: Query<(&Site, &Cell)>,
    live: Res<LiveSites>,
    lattice: Res<Lattice>,
    rules: Res<CellRules>,
) -> Outcome {
    let Ok((&site, cell)) = cells.get(inspection.entity) else {
        return Ok(());
    };
    let state = |alive: bool| if alive { "alive" } else { "dead" };
    inspection.neighbours = live.around(site, &lattice).collect();
    let neighbours = inspection.neighbours.len() as u32;
    let chance = rules.chance_of_change(&Counts::parse(&rules.rule)?, cell, neighbours);
    inspection.value("state", state(cell.alive));
    inspection.value("previous state", state(cell.was_alive));
    inspection.value("age", cell.age);
    inspection.value("alive lately", format!("{:.0}%", cell.record * 100.0));
    inspection.value("live neighbours", neighbours);
    inspection.value("chance of change", format!("{:.0}%", chance * 100.0));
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
    Table::new(columns)
}
