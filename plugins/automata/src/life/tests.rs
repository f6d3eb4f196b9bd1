//! Tests of both engines against a reference implementation and against published figures.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use biotope_core::{Error, SimdLevel};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::area::{Area, HOME};
use super::*;

/// The cells that are not in state 0, by Golly's coordinates.
pub(crate) type Cells = BTreeMap<(i64, i64), u8>;

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..ProptestConfig::default()
    }
}

pub(crate) fn cells_of(board: &Board) -> Cells {
    let mut cells = Cells::new();
    board.copy(Area::ALL).unwrap().for_each_cell(|place, state| {
        cells.insert((place - HOME).into(), state);
    });
    cells
}

pub(crate) fn board_with(rule: &str, cells: &Cells) -> Board {
    let mut board = Board::new(rule).unwrap();
    for (&(x, y), &state) in cells {
        board.set(x, y, state).unwrap();
    }
    board
}

pub(crate) fn pace(step_size: u64, algorithm: Algorithm) -> Pace {
    Pace { algorithm, ..Pace::of(step_size) }
}

fn after(rle: &str, pace: &Pace) -> Board {
    let mut board = Board::read(rle.as_bytes()).unwrap();
    board.advance(pace, &Workers::default()).unwrap();
    board
}

pub(crate) const ALGORITHMS: [Algorithm; 3] =
    [Algorithm::Tiles, Algorithm::Hashlife, Algorithm::Auto];
const ACORN: &str = "bo$3bo$2o2b3o!";
const GUN: &str = "24bo$22bobo$12b2o6b2o12b2o$11bo3bo4b2o12b2o$2o8bo5bo3b2o$2o8bo3bob2o4bobo$10bo5bo7bo$11bo3bo$12b2o!";

/// A reference implementation of a rule on a grid, evaluated cell by cell. `rule` gives the
/// equivalent rule string.
#[derive(Debug, Clone)]
struct Twin {
    birth: Vec<usize>,
    survival: Vec<usize>,
    states: u8,
    suffix: &'static str,
    grid: Option<(char, i64, i64)>,
}

impl Twin {
    fn rule(&self) -> String {
        let digits = |counts: &[usize]| counts.iter().map(usize::to_string).collect::<String>();
        let grid = self
            .grid
            .map_or(String::new(), |(kind, width, height)| format!(":{kind}{width},{height}"));
        match self.suffix {
            "WireWorld" => format!("WireWorld{grid}"),
            suffix => format!(
                "{}/{}/{}{suffix}{grid}",
                digits(&self.survival),
                digits(&self.birth),
                self.states
            ),
        }
    }

    fn on_grid(&self, (x, y): (i64, i64)) -> Option<(i64, i64)> {
        let Some((kind, width, height)) = self.grid else {
            return Some((x, y));
        };
        let wrap = |place: i64, side: i64| {
            if side == 0 { place } else { (place + side / 2).rem_euclid(side) - side / 2 }
        };
        Some((wrap(x, width), wrap(y, height))).filter(|&wrapped| kind == 'T' || wrapped == (x, y))
    }

    fn step(&self, cells: &Cells) -> Cells {
        let counts = |&(dx, dy): &(i64, i64)| match self.suffix {
            "H" => dx != -dy,
            "V" => dx.abs() + dy.abs() == 1,
            _ => (dx, dy) != (0, 0),
        };
        let mut neighbours: BTreeMap<(i64, i64), usize> =
            cells.keys().map(|&place| (place, 0)).collect();
        for (&(x, y), _) in cells.iter().filter(|(_, state)| **state == 1) {
            let around = (0..9).map(|n| (n % 3 - 1, n / 3 - 1)).filter(counts);
            for place in around.filter_map(|(dx, dy)| self.on_grid((x + dx, y + dy))) {
                *neighbours.entry(place).or_default() += 1;
            }
        }
        let next = |(place, count): ((i64, i64), usize)| {
            let state = match (self.suffix, cells.get(&place).copied().unwrap_or(0)) {
                ("WireWorld", 3) if count == 1 || count == 2 => 1,
                ("WireWorld", state) => [0, 2, 3, 3][usize::from(state)],
                (_, 0) => u8::from(self.birth.contains(&count)),
                (_, 1) if self.survival.contains(&count) => 1,
                (_, state) => (state + 1) % self.states,
            };
            (state > 0).then_some((place, state))
        };
        neighbours.into_iter().filter_map(next).collect()
    }
}

fn twins() -> impl Strategy<Value = Twin> {
    let side = || prop::sample::select(vec![0, 1, 2, 3, 17, 63, 64, 65, 128, 131]);
    let grids = prop::option::weighted(0.5, (prop::sample::select(vec!['T', 'P']), side(), side()));
    let suffixes =
        prop::sample::select(vec![("", 8), ("", 8), ("H", 6), ("V", 4), ("WireWorld", 8)]);
    let states = prop::sample::select(vec![2, 2, 2, 3, 4, 7, 200]);
    (any::<[u16; 2]>(), states, suffixes, grids).prop_map(
        |([birth, survival], states, (suffix, most), grid)| Twin {
            birth: (1..=most).filter(|count| birth >> count & 1 == 1).collect(),
            survival: (0..=most).filter(|count| survival >> count & 1 == 1).collect(),
            states: if suffix == "WireWorld" { 4 } else { states },
            suffix,
            grid,
        },
    )
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_engine_matches_the_plain_twin(
        twin in twins(),
        corner in (-70..70_i64, -70..70_i64),
        soup in prop::collection::vec((0..18_i64, 0..18_i64, 0..255_u8), 0..250),
        steps in prop::collection::vec(1..18_u64, 3),
    ) {
        let place = |&(x, y, state): &(i64, i64, u8)| {
            let wrapping = Twin { grid: twin.grid.map(|(_, width, height)| ('T', width, height)), ..twin.clone() };
            let state = if state % 2 == 0 { 1 } else { 1 + state / 2 % (twin.states - 1) };
            (wrapping.on_grid((corner.0 + x, corner.1 + y)).unwrap(), state)
        };
        let mut cells: Cells = soup.iter().map(place).collect();
        let levels = SimdLevel::available();
        let mut boards = ALGORITHMS.map(|_| board_with(&twin.rule(), &cells));
        for (round, &step) in steps.iter().enumerate() {
            cells = (0..step).fold(cells, |cells, _| twin.step(&cells));
            // Each board changes engine at every step.
            for (number, board) in (round..).zip(&mut boards) {
                let workers = Workers::new(NonZeroUsize::new(1 + number % 2), levels[number % levels.len()]);
                board.advance(&pace(step, ALGORITHMS[number % 3]), &workers.always_sharing()).unwrap();
                prop_assert!(cells_of(board) == cells, "{} on {:?}", twin.rule(), ALGORITHMS[number % 3]);
                prop_assert_eq!(board.population(), cells.len() as u128);
            }
        }
    }
}

#[test]
fn methuselahs_reach_their_published_populations() {
    for algorithm in ALGORITHMS {
        assert_eq!(after("b2o$2o$bo!", &pace(1103, algorithm)).population(), 116);
        assert_eq!(after(ACORN, &pace(5206, algorithm)).population(), 633);
    }
}

#[test]
fn letters_pick_out_arrangements() {
    let born = |rule: &str, cells: &str| {
        after(&format!("x=3,y=3,rule={rule}\n{cells}!"), &Pace::of(1)).get(1, 1) == 1
    };
    let pairs = [
        ("c", "obo"),
        ("e", "bo$o"),
        ("k", "bo2$2bo"),
        ("a", "2o"),
        ("i", "bo2$bo"),
        ("n", "o2$2bo"),
    ];
    for (letter, _) in pairs {
        for (own, cells) in pairs {
            assert_eq!(born(&format!("B2{letter}/S"), cells), letter == own);
            assert_eq!(born(&format!("B2-{letter}/S"), cells), letter != own);
        }
    }
}

#[test]
fn a_gun_adds_five_cells_in_thirty_generations_for_a_trillion_periods() {
    let periods = 1_000_000_000_000;
    let board = after(GUN, &Pace::of(30 * periods));
    assert_eq!(board.population(), 36 + 5 * u128::from(periods));
}

#[test]
fn sleeping_tiles_wake_for_a_glider_and_for_an_edit() {
    let twin = Twin { birth: vec![3], survival: vec![2, 3], states: 2, suffix: "", grid: None };
    let mut board = Board::read(b"bo$2bo$3o124$126b3o70$o$o$o!").unwrap();
    let mut cells = cells_of(&board);
    for generation in 0..700 {
        if generation == 301 {
            board.set(1, 195, 1).unwrap();
            cells.insert((1, 195), 1);
        }
        board.advance(&pace(1, Algorithm::Tiles), &Workers::default()).unwrap();
        cells = twin.step(&cells);
    }
    assert_eq!(cells_of(&board), cells);
}

fn soup(rule: &str, side: i64) -> Board {
    let scrambled =
        |&(x, y): &(i64, i64)| xxhash_rust::xxh3::xxh3_64(&(x * side + y).to_le_bytes()) & 1 == 1;
    let places = (0..side * side).map(|n| (n % side, n / side));
    board_with(rule, &places.filter(scrambled).map(|place| (place, 1)).collect())
}

#[test]
fn collecting_garbage_changes_no_cell() {
    let [mut tight, mut tiles] = [(); 2].map(|()| soup("B3/S23", 200));
    tight
        .advance(&Pace { memory: 8, ..pace(4096, Algorithm::Hashlife) }, &Workers::default())
        .unwrap();
    tiles.advance(&pace(4096, Algorithm::Tiles), &Workers::default()).unwrap();
    assert_eq!(cells_of(&tight), cells_of(&tiles));
}

#[test]
fn growth_past_the_memory_cap_is_refused_and_the_board_stays() {
    for algorithm in ALGORITHMS {
        // The short step meets the cap, and the long one is refused on a forecast.
        for (generations, words) in [(4000, "needs more than 1 MiB"), (1 << 20, "more than 1 MiB")]
        {
            let mut board = soup("B2/S", 20);
            let before = cells_of(&board);
            let pace = Pace { memory: 1, ..pace(generations, algorithm) };
            let refusal = board.advance(&pace, &Workers::default());
            assert!(refusal.unwrap_err().to_string().contains(words), "{algorithm:?}");
            assert_eq!((board.generation(), cells_of(&board)), (0, before));
        }
    }
}

#[test]
fn an_explosion_drawn_after_a_quiet_long_step_is_still_foreseen() {
    let (mut board, pace) = (Board::new("B2/S").unwrap(), Pace { memory: 4, ..Pace::of(1 << 20) });
    board.advance(&pace, &Workers::default()).unwrap();
    for ((x, y), state) in cells_of(&soup("B2/S", 20)) {
        board.set(x, y, state).unwrap();
    }
    let pace = Pace { algorithm: Algorithm::Tiles, ..pace };
    let refusal = board.advance(&pace, &Workers::default()).unwrap_err().to_string();
    assert!(refusal.contains("exploding"), "{refusal}");
}

#[test]
fn an_explosion_is_refused_before_it_fills_the_memory_but_orderly_growth_is_not() {
    for (rule, size) in [("B2/S", 20), ("B2/S", 160), ("B34/S34", 160), ("345/2/4", 160)] {
        let mut board = soup(rule, size);
        let refusal = board.advance(&Pace::of(1 << 20), &Workers::default());
        assert!(refusal.unwrap_err().to_string().contains("exploding"), "{rule}");
        assert_eq!(cells_of(&board), cells_of(&soup(rule, size)));
    }
    // The replicator rule has 8 copies of any seed at each power of two.
    assert_eq!(after("x=2,y=2,rule=B1357/S1357\n2o$o!", &Pace::of(1 << 30)).population(), 24);
}

#[test]
fn an_interrupted_step_leaves_the_board_as_it_was() {
    for algorithm in ALGORITHMS {
        let (mut board, workers) = (soup("B3/S23", 100), Workers::default());
        let before = cells_of(&board);
        workers.interrupt().raise();
        assert_eq!(board.advance(&pace(5000, algorithm), &workers), Err(Error::Interrupted));
        assert_eq!((board.generation(), cells_of(&board)), (0, before));
    }
}

#[test]
fn a_long_step_of_slow_growth_says_how_far_it_has_got() {
    for (rule, algorithm, words) in [
        ("B37/S23", Algorithm::Auto, " of 1000000 generations, with "),
        ("B35678/S5678", Algorithm::Auto, " of 1000000 generations, with "),
        ("B37/S23", Algorithm::Hashlife, "a leap of 1000000 generations"),
    ] {
        let (mut board, workers) = (soup(rule, 400), Workers::default());
        // The forecast is tested above, and could refuse such a soup outright.
        board.skip_forecasts();
        let progress = std::thread::scope(|threads| {
            let step = threads.spawn(|| board.advance(&pace(1_000_000, algorithm), &workers));
            let mut progress = None;
            while progress.is_none() && !step.is_finished() {
                std::thread::sleep(std::time::Duration::from_millis(5));
                progress =
                    workers.interrupt().progress().filter(|progress| progress.contains(words));
            }
            workers.interrupt().raise();
            progress
        });
        assert!(progress.is_some_and(|progress| progress.ends_with(" of 1024 MiB")), "{rule}");
        assert_eq!((workers.interrupt().progress(), board.generation()), (None, 0));
    }
}
