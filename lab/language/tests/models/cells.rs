//! Checks cells' neighbour lists, and the look-up of a cell by position, against plain arithmetic.

use crate::{column, setup_of, start};

const SIDES: [[i64; 2]; 7] = [[1, 1], [2, 9], [3, 3], [13, 13], [64, 5], [131, 17], [15, 70]];

const MODULUS: i64 = 1_000_003;

/// Evaluates the expression `list` in two of every three cells, and returns each cell's hash of the
/// list's order, length and last item.
fn hashes([columns, rows]: [i64; 2], wraps: bool, list: &str) -> Vec<f64> {
    let source = format!(
        "from biotope import *
world = World({columns}, {rows}, wrap={})
class Site(Cell, columns={columns}, rows={rows}):
    number: int
    hash: int
    def setup(self):
        self.number = self.row * {columns} + self.column
    def step(self):
        if self.number % 3 != 1:
            others = {list}
            for other in others:
                self.hash = (self.hash * 31 + other.number + 1) % {MODULUS}
            if len(others) > 0:
                self.hash += len(others) * {MODULUS} + others[-1].number
",
        if wraps { "True" } else { "False" }
    );
    let mut run = start(setup_of(&source, ""));
    run.advance(1).unwrap();
    column(&mut run, "hash")
}

/// The reference for `hashes`, computed in Rust from each cell's neighbour offsets.
fn plain_hashes(
    [columns, rows]: [i64; 2],
    wraps: bool,
    offsets: impl Fn(i64) -> Vec<[i64; 2]>,
) -> Vec<f64> {
    let hash = |own: i64| {
        let mut others = Vec::new();
        for [right, up] in offsets(own) {
            let (x, y) = (own % columns + right, own / columns + up);
            let other = y.rem_euclid(rows) * columns + x.rem_euclid(columns);
            let exists = wraps || ((0..columns).contains(&x) && (0..rows).contains(&y));
            if exists && other != own && !others.contains(&other) {
                others.push(other);
            }
        }
        let order = others.iter().fold(0, |hash, other| (hash * 31 + other + 1) % MODULUS);
        order + others.len() as i64 * MODULUS + others.last().unwrap_or(&0)
    };
    (0..columns * rows).map(|own| if own % 3 == 1 { 0.0 } else { hash(own) as f64 }).collect()
}

fn square(radius: i64) -> Vec<[i64; 2]> {
    (-radius..=radius).flat_map(|up| (-radius..=radius).map(move |right| [right, up])).collect()
}

#[test]
fn neighbours_come_once_each_and_in_order_on_any_grid() {
    for (sides, wraps) in SIDES.into_iter().flat_map(|sides| [(sides, true), (sides, false)]) {
        let check = |list: &str, offsets: &dyn Fn(i64) -> Vec<[i64; 2]>| {
            let (own, plain) = (hashes(sides, wraps, list), plain_hashes(sides, wraps, offsets));
            assert!(own == plain, "{list} on {sides:?}, wraps: {wraps}");
        };
        check("self.beside()", &|_| vec![[0, -1], [-1, 0], [1, 0], [0, 1]]);
        for radius in [-2, 0, 1, 2, 6, 7] {
            check(&format!("self.around({radius})"), &|_| square(radius));
        }
        // Some runs of adjacent cells have one radius, and others have two.
        check("self.around(self.number // 100 % 3)", &|own| square(own / 100 % 3));
    }
}

#[test]
fn a_position_is_in_the_cell_that_starts_at_or_before_it() {
    for wraps in [true, false] {
        let source = format!(
            "from biotope import *
world = World(30, 10, wrap={})
class Probe(Agent, count=500):
    found: int
    def step(self):
        cell = Site.at(Vec(self.id * 0.25 - 45, 25 - self.id * 0.125))
        self.found = cell.row * 20 + cell.column
class Site(Cell, columns=20, rows=8):
    pass
",
            if wraps { "True" } else { "False" }
        );
        let mut run = start(setup_of(&source, ""));
        run.advance(1).unwrap();
        let fit = |place: i64, count: i64| match wraps {
            true => place.rem_euclid(count),
            false => place.clamp(0, count - 1),
        };
        for (id, found) in column(&mut run, "id").into_iter().zip(column(&mut run, "found")) {
            // A column is six quarters wide, and a row ten eighths high.
            let (x, y) = ((id as i64 - 180).div_euclid(6), (200 - id as i64).div_euclid(10));
            assert_eq!(found as i64, fit(y, 8) * 20 + fit(x, 20), "probe {id}, wraps: {wraps}");
        }
    }
}

/// Adjacent cells take their turns in SIMD lanes, and only one of the lanes faults.
#[test]
fn a_fault_in_one_cell_names_that_cell_and_its_line() {
    let faults = [
        ("self.heat = self.heat * 1e300 * 1e300 - 1", "finite"),
        ("self.count = self.count * 4611686018427387904 * 4", "too large"),
        ("self.heat = 1 / (self.heat - 1)", "divides by zero"),
        ("self.heat = sqrt(-self.heat)", "square root"),
    ];
    for ((statement, cause), column) in faults.into_iter().zip(8..) {
        let source = format!(
            "from biotope import *
class Site(Cell, columns=40, rows=5):
    heat: float
    count: int
    def setup(self):
        if (self.column, self.row) == ({column}, 2):
            self.heat, self.count = 1, 1
    def step(self):
        {statement}
"
        );
        let message = start(setup_of(&source, "")).step().unwrap_err().to_string();
        let parts = ["line 9", cause, &format!("column {column}, row 2")];
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    }
}
