//! A stochastic Life-like automaton in which each cell is an entity that remembers its history.
//!
//! Games can attach their own components to the cells. For large patterns, see the `life` module.

mod lattice;

use biotope_core::prelude::*;
use biotope_core::register_types;
pub use lattice::{Lattice, Site, Tiling};
use serde::{Deserialize, Serialize};

use crate::life::rule::{CONWAY, CachedCounts, Counts};

/// The smoothing factor of the exponential moving average in `Cell::record`.
const RECORD_DECAY: f32 = 1.0 / 16.0;

/// Advances every entity with a [`Cell`] and a [`Site`] by one generation in each [`Step`],
/// following the [`CellRules`].
///
/// A site with no cell counts as dead, and a cell outside the [`Lattice`] never changes.
///
/// This plugin suits thousands of cells that are each an object in a game. A
/// [`Board`](crate::Board) suits billions.
///
/// ```
/// use biotope_automata::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins((GamePlugin, CellsPlugin));
/// let lonely = app.world_mut().spawn((Site { column: 2, row: 2 }, Cell::new(true))).id();
/// app.world_mut().run_schedule(Step);
///
/// let cell = app.world().get::<Cell>(lonely).unwrap();
/// assert!(cell.was_alive && !cell.alive);
/// ```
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

/// The state and history of one cell of the automaton that [`CellsPlugin`] runs. Set `alive` to
/// edit the cell.
#[derive(Component, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Id)]
#[non_exhaustive]
pub struct Cell {
    /// Whether the cell is alive.
    pub alive: bool,
    /// Whether the cell was alive one step earlier.
    pub was_alive: bool,
    /// The number of steps since the cell last changed state.
    pub age: u32,
    /// The fraction of its recent past for which the cell was alive, from 0 to 1, as an exponential
    /// moving average.
    pub record: f32,
}

impl Cell {
    /// Creates a cell with an age of 0 and a neutral `record` of 0.5.
    pub fn new(alive: bool) -> Self {
        Self { alive, was_alive: alive, age: 0, record: 0.5 }
    }
}

/// The birth and survival rule that every [`Cell`] follows, and the probability that each
/// transition applies.
///
/// The default is Conway's rule, except that overcrowding kills only four times in five.
///
/// ```
/// use biotope_automata::prelude::*;
///
/// let mut rules = CellRules::default();
/// rules.rule = "B/S0".to_owned(); // Only isolated cells survive.
/// let mut app = App::new();
/// app.add_plugins((GamePlugin, CellsPlugin)).insert_resource(rules);
/// let hermit = app.world_mut().spawn((Site { column: 2, row: 2 }, Cell::new(true))).id();
/// app.world_mut().run_schedule(Step);
///
/// assert!(app.world().get::<Cell>(hermit).unwrap().alive);
/// ```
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
    /// The probability that `cell` changes state in this step, given its number of live neighbours.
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

/// Whether each site was alive at the start of the step, in row-major order.
#[derive(Resource, Default)]
pub(crate) struct LiveSites(Vec<bool>);

impl LiveSites {
    /// The number of live neighbours of a site on the lattice.
    #[inline]
    pub fn count_around(&self, site: Site, lattice: &Lattice) -> u32 {
        let (column, row, width) =
            (site.column as usize, site.row as usize, lattice.width as usize);
        let is_inside = (1..width.saturating_sub(1)).contains(&column) && row > 0;
        let near =
            is_inside.then(|| self.0.get((row - 1) * width + column - 1..)?.get(..2 * width + 3));
        match near.flatten() {
            // Fast path for interior sites, whose neighbours need no wrapping.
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

    /// Yields the offset to each live neighbour of a site on the lattice, in world units.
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
            // The lower bound keeps the average from decaying into subnormal numbers.
            record: (cell.record + (f32::from(alive) - cell.record) * RECORD_DECAY).max(1e-6),
        };
    }
}
