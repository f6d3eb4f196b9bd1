//! Life in which each cell is an entity, with a past.

mod lattice;

use biotope_core::prelude::*;
use biotope_core::register_types;
pub use lattice::{Lattice, Site, Tiling};
use serde::{Deserialize, Serialize};

use crate::life::rule::{CONWAY, CachedCounts, Counts};

/// The share of a cell's record that each step replaces.
const RECORD_DECAY: f32 = 1.0 / 16.0;

/// Takes every entity with a [`Cell`] and a [`Site`] through one generation in each [`Step`], by the
/// [`CellRules`]. A site with no cell counts as dead, and a cell off the [`Lattice`] never changes.
///
/// It suits thousands of cells that are each something in a game. A [`Board`](crate::Board) suits billions.
#[derive(Clone)]
pub struct CellsPlugin;

impl Plugin for CellsPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(CorePlugin)
            .init_resource::<Lattice>()
            .init_resource::<CellRules>()
            .init_resource::<LiveSites>()
            .add_sliders::<CellRules>()
            .save_component::<Cell>("cell")
            .add_systems(
                Step,
                (find_live_sites.in_set(Stage::Sense), advance.in_set(Stage::Breed)),
            );
        register_types!(app, Cell, Site, Lattice, CellRules);
    }
}

/// One cell of an automaton. Set `alive` to change it.
#[derive(Component, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Id)]
#[non_exhaustive]
pub struct Cell {
    /// Its state.
    pub alive: bool,
    /// Its state a step earlier.
    pub was_alive: bool,
    /// The steps for which it has been as it is.
    pub age: u32,
    /// The share of its recent past for which it was alive.
    pub record: f32,
}

impl Cell {
    /// One with no past.
    pub fn new(alive: bool) -> Self {
        Self { alive, was_alive: alive, age: 0, record: 0.5 }
    }
}

/// The rule that every [`Cell`] follows, and how surely. By default overcrowding kills four times in five.
#[derive(Resource, Params, Debug, Clone)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[params(group = "Rules")]
#[non_exhaustive]
pub struct CellRules {
    /// The numbers of live neighbours at which a cell is born (B) and survives (S).
    #[param(default = CONWAY.to_owned())]
    pub rule: String,
    /// The probability that a cell which is due to be born is born.
    #[param(default = 1.0, limits = 0.0..=1.0)]
    pub birth_chance: f32,
    /// The probability that a cell with too few neighbours dies.
    #[param(default = 1.0, limits = 0.0..=1.0)]
    pub loneliness_chance: f32,
    /// The probability that a cell with too many neighbours dies.
    #[param(default = 0.8, limits = 0.0..=1.0)]
    pub overcrowding_chance: f32,
    /// How far history sways the rule. At 1, a cell that has long been in one state hardly ever
    /// leaves it.
    #[param(default = 0.0, limits = 0.0..=1.0)]
    pub habit: f32,
}

impl CellRules {
    pub(crate) fn chance_of_change(&self, counts: &Counts, cell: &Cell, neighbours: u32) -> f32 {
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

/// Which sites were alive when the step began, in reading order.
#[derive(Resource, Default)]
pub(crate) struct LiveSites(Vec<bool>);

impl LiveSites {
    #[inline]
    pub fn count_around(&self, site: Site, lattice: &Lattice) -> u32 {
        let (column, row, width) =
            (site.column as usize, site.row as usize, lattice.width as usize);
        let is_inside = (1..width.saturating_sub(1)).contains(&column) && row > 0;
        let near =
            is_inside.then(|| self.0.get((row - 1) * width + column - 1..)?.get(..2 * width + 3));
        match near.flatten() {
            // Away from the edges, nothing wraps.
            Some(near) => {
                let at = |right: i64, down: i64| {
                    u32::from(near[(down + 1) as usize * width + (right + 1) as usize])
                };
                lattice.count_around(at)
            }
            None => lattice
                .neighbours(site)
                .map(|(index, _)| u32::from(self.0.get(index) == Some(&true)))
                .sum(),
        }
    }

    /// The offset to each live neighbour of a site on the lattice.
    pub fn around(&self, site: Site, lattice: &Lattice) -> impl Iterator<Item = Vec2> {
        let is_alive = |index: usize| self.0.get(index) == Some(&true);
        lattice
            .neighbours(site)
            .filter(move |&(index, _)| is_alive(index))
            .map(|(_, offset)| offset)
    }
}

fn find_live_sites(
    cells: Query<(&Site, &Cell)>,
    lattice: Res<Lattice>,
    mut live: ResMut<LiveSites>,
) {
    live.0.clear();
    live.0.resize(lattice.count(), false);
    for (&site, cell) in &cells {
        if let Some(index) = lattice.index(site) {
            live.0[index] |= cell.alive;
        }
    }
}

fn advance(
    mut cells: Query<(&Id, &Site, &mut Cell)>,
    live: Res<LiveSites>,
    lattice: Res<Lattice>,
    rules: Res<CellRules>,
    random: Random,
    mut halt: ResMut<Halt>,
    mut cached: Local<CachedCounts>,
) {
    let counts = match cached.of(&rules.rule) {
        Ok(counts) => counts,
        Err(refusal) => return halt.report(Err(refusal)),
    };
    for (&id, &site, mut cell) in cells.iter_mut().filter(|cell| lattice.index(*cell.1).is_some()) {
        let chance = rules.chance_of_change(&counts, &cell, live.count_around(site, &lattice));
        let changes = chance > 0.0 && random.stream("fate", id).unit() < chance;
        let alive = cell.alive != changes;
        *cell = Cell {
            alive,
            was_alive: cell.alive,
            age: if changes { 0 } else { cell.age.saturating_add(1) },
            record: (cell.record + (f32::from(alive) - cell.record) * RECORD_DECAY).max(1e-6),
        };
    }
}
