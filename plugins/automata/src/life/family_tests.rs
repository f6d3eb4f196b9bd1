//! Tests of the History, Super and Larger than Life families against reference implementations.

use std::num::NonZeroUsize;

use biotope_core::{SimdLevel, Stream};

use super::automaton::Neighbours;
use super::marks::next_super;
use super::rule::Rule;
use super::tests::{ALGORITHMS, Cells, board_with, cells_of, pace};
use super::*;

type Place = (i64, i64);

/// A random square of cells, centred on the origin so that it straddles tile boundaries.
pub(super) fn soup(stream: &mut Stream, side: usize, states: &[u8]) -> Cells {
    let mut coordinate = || stream.below(side) as i64 - side as i64 / 2;
    let places = Vec::from_iter((0..side * side / 2).map(|_| (coordinate(), coordinate())));
    places.into_iter().map(|place| (place, states[stream.below(states.len())])).collect()
}

/// Applies `next` to each position within `reach` of the cells' bounding box. If `side` is given,
/// positions wrap round a torus of that size.
fn step(
    cells: &Cells,
    reach: i64,
    side: Option<i64>,
    next: impl Fn(Place, &dyn Fn(i64, i64) -> u8) -> u8,
) -> Cells {
    let wrap = |n: i64| side.map_or(n, |side| (n + side / 2).rem_euclid(side) - side / 2);
    let span = |along: fn(&Place) -> i64| {
        let ends = [cells.keys().map(along).min(), cells.keys().map(along).max()];
        ends[0].unwrap_or(0) - reach..=ends[1].unwrap_or(0) + reach
    };
    let places = span(|own| own.0).flat_map(|x| span(|own| own.1).map(move |y| (wrap(x), wrap(y))));
    let state = |(x, y): Place| {
        next((x, y), &|dx, dy| *cells.get(&(wrap(x + dx), wrap(y + dy))).unwrap_or(&0))
    };
    places.map(|place| (place, state(place))).filter(|&(_, state)| state > 0).collect()
}

/// Checks every engine against the reference transition `next`, switching engines halfway and
/// editing a cell before each step.
pub(super) fn check_engines(
    board: &Board,
    side: Option<i64>,
    stream: &mut Stream,
    next: impl Fn(u8, Neighbours) -> u8,
) {
    const RING: [Place; 8] = [(0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1)];
    let (mut cells, mut boards) = (cells_of(board), ALGORITHMS.map(|_| board.clone()));
    let levels = SimdLevel::available();
    for round in 0..4 {
        let (generations, edit) =
            (1 + stream.below(17), [0; 2].map(|_| stream.below(5) as i64 - 2));
        cells.insert(edit.into(), 1);
        for _ in 0..generations {
            cells = step(&cells, 1, side, |_, at| next(at(0, 0), RING.map(|(x, y)| at(x, y))));
        }
        for (number, board) in (round / 2..).zip(&mut boards) {
            let workers =
                Workers::new(NonZeroUsize::new(1 + number % 2), levels[number % levels.len()]);
            board.set(edit[0], edit[1], 1).unwrap();
            board
                .advance(
                    &pace(generations as u64, ALGORITHMS[number % 3]),
                    &workers.always_sharing(),
                )
                .unwrap();
            assert!(cells_of(board) == cells, "{} on {:?}", board.rule(), ALGORITHMS[number % 3]);
        }
    }
}

#[test]
fn history_and_super_match_their_transition_on_every_engine() {
    let mut stream = Stream::seeded(1);
    let all = Vec::from_iter(1..=25);
    let kinds: [(&str, &[u8]); 4] = [
        ("History", &[1, 1, 1, 2, 3, 4, 5, 1, 3, 5, 6]),
        ("History", &[1, 3, 4, 5]),
        ("Super", &all),
        ("Super", &[1, 1, 1, 1, 1, 3, 9]),
    ];
    for base in ["Life", "B2-a/S12", "B2/S34H", "B13/S012V"] {
        for ((suffix, states), side) in
            kinds.into_iter().flat_map(|kind| [(kind, None), (kind, Some(23))])
        {
            let name = format!("{base}{suffix}:T{}", side.unwrap_or(0));
            let (board, rule) =
                (board_with(&name, &soup(&mut stream, 20, states)), Rule::parse(&name).unwrap());
            check_engines(&board, side, &mut stream, |own, ring| {
                let counted = std::array::from_fn(|side| {
                    ring[side] * (rule.neighbourhood.ring() >> side & 1)
                });
                next_super(&rule.table, own, counted)
            });
        }
    }
}

#[test]
fn super_states_do_what_gollys_manual_says() {
    let states_after = |rle: &str, generations: u64| {
        let mut board = Board::read(format!("x=0,y=0,rule=LifeSuper\n{rle}!").as_bytes()).unwrap();
        board.advance(&Pace::of(generations), &Workers::default()).unwrap();
        Vec::from_iter(std::collections::BTreeSet::from_iter(cells_of(&board).into_values()))
    };
    assert_eq!(states_after(".I$2.I$3I", 40), [9, 10], "a trail of its own");
    assert_eq!(states_after(".Q$2.Q$3Q", 40), [17], "no trail");
    assert_eq!(states_after(".Q$2.O$3S", 40), [13], "disagreement without a trail");
    assert_eq!(states_after("IKI", 1), [1, 10, 11], "disagreement with one");
    assert_eq!(states_after("N5P", 6), [0; 0], "a label burns");
    assert_eq!(states_after("2A$2A3X", 3), [1, 18], "a label shows itself");
}

#[test]
fn marks_do_not_come_alive_under_a_plain_rule() {
    let mut board = Board::read(b"x=0,y=0,rule=LifeSuper\nABCDEFGpA!").unwrap();
    board.set_rule(Rule::parse("B3/S23").unwrap()).unwrap();
    assert_eq!(cells_of(&board), [0, 2, 4, 6, 7].map(|x| ((x, 0), 1)).into());
}

/// Each neighbourhood of range 2, with its weights row by row. Lower-case letters are negative
/// weights: `a` is −1 and `b` is −2.
const SHAPES: [(&str, &str); 17] = [
    ("M", "11111 11111 11.11 11111 11111"),
    ("N", "..1.. .111. 11.11 .111. ..1.."),
    ("C", ".111. 11111 11.11 11111 .111."),
    ("2", "..1.. .111. 11.11 .111. ..1.."),
    ("B", ".1.1. 1.1.1 .1.1. 1.1.1 .1.1."),
    ("D", "1.1.1 .1.1. 1...1 .1.1. 1.1.1"),
    ("+", "..1.. ..1.. 11.11 ..1.. ..1.."),
    ("X", "1...1 .1.1. ..... .1.1. 1...1"),
    ("*", "1.1.1 .111. 11.11 .111. 1.1.1"),
    ("#", ".1.1. 11111 .1.1. 11111 .1.1."),
    ("H", "111.. 1111. 11.11 .1111 ..111"),
    ("A", "1.1.. .11.. 11.11 ..11. ..1.1"),
    ("3", "..1.. ..1.. 11... ...1. ....1"),
    ("G", "12321 24642 36963 24642 12321"),
    ("L", ".1111111. 111111111 1111.1111 .1111111. ..11111.."),
    ("@891893", "1...1 ..1.. .1.1. ..1.. 1..11"),
    ("W120000a000002000000300091", "12... .b... ..2.. ....3 ...a1"),
];

#[test]
fn each_neighbourhood_has_the_weights_of_its_diagram() {
    for (letters, diagram) in SHAPES {
        let rule::Family::LargerThanLife(range) =
            Rule::parse(&format!("R2,C0,S1,B1,N{letters}")).unwrap().family
        else {
            panic!("{letters}");
        };
        for (y, row) in (-2..).zip(diagram.split(' ')) {
            for (x, sign) in (-range.reach()..).zip(row.chars()) {
                let weight = sign
                    .to_digit(16)
                    .map_or(0, |digit| if digit > 9 { 9 - digit as i32 } else { digit as i32 });
                let is_free = (x, y) == (0, 0) && !range.shape.weighs_middle();
                assert!(is_free || range.shape.weight(x, y) == weight, "{letters} at {x}, {y}");
            }
        }
    }
}

#[test]
fn larger_than_life_matches_the_plain_sum() {
    let mut stream = Stream::seeded(2);
    let listed = ["@891893L", "W120000a000002000000300091,0213"];
    for (case, letters) in
        SHAPES.map(|(letters, _)| letters).into_iter().chain(listed).cycle().take(76).enumerate()
    {
        let range = if letters.len() > 1 { 2 } else { 1 + stream.below(6) as i64 };
        let states = if letters.contains(',') { 4 } else { [2, 2, 3, 9][stream.below(4)] };
        let plain = Rule::parse(&format!("R{range},C{states},S1,B1,N{letters}")).unwrap();
        let rule::Family::LargerThanLife(plain) = plain.family else { panic!("{letters}") };
        let (shape, reach, most) =
            (&plain.shape, plain.reach(), plain.shape.totals()[0] as usize - 1);
        let mut interval = || {
            let first = 1 + stream.below(most / 3);
            first as i32..=(first + stream.below(most / 2 + 1)) as i32
        };
        let (survival, birth) = ([interval(), interval()], interval());
        let side = (case % 3 == 0).then_some(26 + 2 * (case as i64 % 5));
        let [a, b, c] = [&survival[0], &survival[1], &birth]
            .map(|own| format!("{}-{}", own.start(), own.end()));
        let name = format!("R{range},C{states},S{a},{b},B{c},N{letters}:T{}", side.unwrap_or(0));
        let mut cells = soup(&mut stream, 24, &[1, 1, 1, states - 1]);
        let mut board = board_with(&name, &cells);
        for _ in 0..2 {
            cells = step(&cells, reach, side, |(x, y), at| {
                let flip = if letters.ends_with('L') && (x + y) % 2 != 0 { -1 } else { 1 };
                let offsets =
                    (-reach..=reach).flat_map(|dx| (-reach..=reach).map(move |dy| (dx, dy)));
                let value = |state: u8| {
                    shape
                        .state_weights
                        .as_ref()
                        .map_or(u8::from(state == 1), |own| own[usize::from(state)])
                };
                let counted = offsets.filter(|&offset| offset != (0, 0) || shape.weighs_middle());
                let sum = counted
                    .map(|(dx, dy)| shape.weight(dx, dy) * i32::from(value(at(dx, flip * dy))))
                    .sum();
                match at(0, 0) {
                    0 => birth.contains(&sum).into(),
                    1 if survival.iter().any(|own| own.contains(&sum)) => 1,
                    state => (state + 1) % states,
                }
            });
        }
        let levels = SimdLevel::available();
        let workers = Workers::new(NonZeroUsize::new(1 + case % 2), levels[case % levels.len()]);
        board.advance(&Pace::of(2), &workers.always_sharing()).unwrap();
        assert!(cells_of(&board) == cells, "{name}");
    }
}

#[test]
fn at_range_one_it_is_life_even_with_b0_and_across_regions() {
    for (range, life) in [
        ("S2-3,B3", "B3/S23"),
        ("S1,B0-1,3", "B013/S1"),
        ("S0-4,6-8,B0-4,7-8", "B0123478/S01234678"),
    ] {
        let cells = soup(&mut Stream::seeded(3), 300, &[1]);
        let [one, other] = [&format!("R1,C0,{range}"), life].map(|rule| {
            let mut board = board_with(rule, &cells);
            board.advance(&Pace::of(9), &Workers::default()).unwrap();
            cells_of(&board)
        });
        assert!(one == other, "{life}");
    }
}

#[test]
fn a_range_that_would_fill_the_memory_at_once_is_refused_and_the_board_stays() {
    let cells: Cells = (0..2000).map(|n| ((n * 5000, 0), 1)).collect();
    let mut board = board_with("R500,C0,S1,B1", &cells);
    let refusal = board.advance(&Pace { memory: 8, ..Pace::of(1) }, &Workers::default());
    assert!(refusal.unwrap_err().to_string().contains("8 MiB") && cells_of(&board) == cells);
}
