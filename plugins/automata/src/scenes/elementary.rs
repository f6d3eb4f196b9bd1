//! The `elementary` scene: Wolfram's 256 one-dimensional automata, drawn with time running
//! downward.

use std::collections::VecDeque;

use biotope_engine::prelude::*;
use biotope_engine::restored;
use biotope_engine::{Column, Table};
use serde::{Deserialize, Serialize};

pub(crate) fn scene() -> Scene {
    Scene::new(
        "elementary",
        "Elementary automata",
        "One row of cells, and eight bits that say what comes next.",
    )
    .look_for(
        "Time runs down the page. Each cell looks at itself and its two neighbours in the row \
             above. That makes eight cases, and the rule's eight bits answer them.",
    )
    .try_this(
        "Click one bit of the rule while it runs. Go through the presets for Wolfram's four \
             classes. Flip a cell and watch the change spread.",
    )
    .rule(&[
        "for each cell:",
        "  n = 4 × left + 2 × itself + right",
        "  its next state = bit n of {rule}",
    ])
    .keywords("wolfram 1d ca cellular automaton rule 30 rule 90 rule 110 sierpinski")
    .credit("Stephen Wolfram (1983).")
    .params(Rule::default())
    .params(Layout::default())
    .build(|app| _ = app.save_resource::<History>("elementary-rows"))
    .spawn(spawn)
    .tune(fit)
    .step(Stage::Breed, advance)
    .draw(draw)
    .tool("flip", "Flip the cell of the newest row that is in the pointer's column.", flip)
    .counter("population", "The live cells in the newest row.", |history: Res<History>| {
        history.newest().iter().map(|word| u64::from(word.count_ones())).sum::<u64>()
    })
    .table(table)
    .show(&["population"])
    .preset("uniform", "Class 1, rule 222: everything settles into one state.", "rule=222")
    .preset("repeating", "Class 2, rule 190: a pattern repeats.", "rule=190 width=257 history=144")
    .preset("chaotic", "Class 3, rule 30: as good as random.", "rule=30")
    .preset(
        "complex",
        "Class 4, rule 110: particles drift and collide. It can compute anything.",
        "rule=110 start=random",
    )
    .preset(
        "traffic",
        "Rule 184: cars move on when there is room, and jams move back.",
        "rule=184 start=random density=0.53 width=257 history=144",
    )
    .thumbnail_at(256)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Rule")]
struct Rule {
    /// Bit n is the next state of a cell when it and its neighbours spell n in binary.
    #[param(default = 90, limits = 0..=255, bits)]
    rule: u8,
    /// The end cells see each other, see dead cells beyond them, or stay fixed as they are.
    #[param(default = Edges::Wrapped)]
    edges: Edges,
}

#[derive(Choice, Clone, Copy, PartialEq)]
enum Edges {
    Wrapped,
    Dead,
    Fixed,
}

#[derive(Resource, Params, Clone)]
#[params(group = "World")]
struct Layout {
    /// The first row has one live cell in its centre, or random cells.
    #[param(default = Start::Centre, restart)]
    start: Start,
    /// The share of a random row's cells that are alive.
    #[param(default = 0.5, limits = 0.0..=1.0, restart)]
    density: f32,
    /// The length of a row.
    #[param(default = 513, limits = 1..=65_536, slider = 16..=2048, log, unit = "cells", restart)]
    width: u32,
    /// The rows that are kept in view.
    #[param(default = 288, limits = 1..=4096, slider = 16..=1024, log, unit = "rows", restart)]
    history: u32,
}

#[derive(Choice, Clone, Copy, PartialEq)]
enum Start {
    Centre,
    Random,
}

/// The most recent rows, oldest first, with one bit per cell.
#[derive(Resource, Serialize, Deserialize)]
struct History(VecDeque<Vec<u64>>);

impl History {
    fn newest(&self) -> &[u64] {
        self.0.back().map_or(&[], Vec::as_slice)
    }
}

fn get(row: &[u64], cell: usize) -> bool {
    row[cell / 64] >> (cell % 64) & 1 == 1
}

fn set(row: &mut [u64], cell: usize, alive: bool) {
    row[cell / 64] = row[cell / 64] & !(1 << (cell % 64)) | u64::from(alive) << (cell % 64);
}

fn spawn(mut commands: Commands, layout: Res<Layout>, random: Random) {
    let (width, mut stream) = (layout.width as usize, random.stream("row", Id(0)));
    let mut row = vec![0; width.div_ceil(64)];
    for cell in 0..width {
        let alive = match layout.start {
            Start::Centre => cell == width / 2,
            Start::Random => stream.unit() < layout.density,
        };
        set(&mut row, cell, alive);
    }
    commands.insert_resource(History([row].into()));
}

/// Sizes the arena to the grid, and checks that restored rows match the layout.
fn fit(history: Option<Res<History>>, layout: Res<Layout>, mut arena: ResMut<Arena>) -> Outcome {
    *arena = Arena::open(layout.width as f32, layout.history as f32);
    let fits = |History(rows): &History| {
        (1..=layout.history as usize).contains(&rows.len())
            && rows.iter().all(|row| row.len() == layout.width.div_ceil(64) as usize)
    };
    restored("cells", history.filter(|history| fits(history)))?;
    Ok(())
}

fn advance(
    mut history: ResMut<History>,
    rule: Res<Rule>,
    layout: Res<Layout>,
    mut next: Local<Vec<u64>>,
) {
    let (row, last) = (history.newest(), layout.width as usize - 1);
    next.clear();
    // Bit-sliced: OR together the neighbourhood cases for which the rule's bit is set.
    next.extend(row.iter().enumerate().map(|(index, &middle)| {
        let word = |index: usize| row.get(index).copied().unwrap_or(0);
        let left = middle << 1 | word(index.wrapping_sub(1)) >> 63;
        let right = middle >> 1 | word(index + 1) << 63;
        let matching = |cells: u64, bit: u8| if bit == 0 { !cells } else { cells };
        let cases = (0..8).filter(|case| rule.rule >> case & 1 == 1);
        cases.fold(0, |alive, case| {
            alive
                | matching(left, case & 4) & matching(middle, case & 2) & matching(right, case & 1)
        })
    }));
    next[last / 64] &= u64::MAX >> (63 - last % 64);
    // The words above treat cells beyond the ends as dead, so correct the two end cells.
    for end in [0, last] {
        let case = [last, 0, 1]
            .into_iter()
            .fold(0, |case, offset| case * 2 + u8::from(get(row, (end + offset) % (last + 1))));
        match rule.edges {
            Edges::Wrapped => set(&mut next, end, rule.rule >> case & 1 == 1),
            Edges::Fixed => set(&mut next, end, get(row, end)),
            Edges::Dead => {}
        }
    }
    let is_full = history.0.len() == layout.history as usize;
    let spare = history.0.pop_front_if(|_| is_full).unwrap_or_default();
    history.0.push_back(std::mem::replace(&mut *next, spare));
}

fn flip(In(gesture): In<Gesture>, mut history: ResMut<History>, layout: Res<Layout>) {
    let [from, column] = gesture.cells().map(|cell| cell.x);
    let is_new = gesture.from.is_none() || from != column;
    if let Some(row) =
        history.0.back_mut().filter(|_| is_new && (0..layout.width.into()).contains(&column))
    {
        row[column as usize / 64] ^= 1 << (column % 64);
    }
}

fn draw(
    InMut(canvas): InMut<Canvas>,
    history: Res<History>,
    layout: Res<Layout>,
    arena: Res<Arena>,
) {
    let (palette, rows) = (canvas.palette(), &history.0);
    canvas.outline(arena.bounds(), 1.0, palette.muted.faded(0.3));
    canvas.lattice([layout.width as usize, layout.history as usize], false, |column, row| {
        let colour = if row + 1 == rows.len() { palette.orange } else { palette.blue };
        colour.faded(f32::from(rows.get(row).is_some_and(|row| get(row, column))))
    });
}

fn table(history: Res<History>, layout: Res<Layout>) -> Table {
    let cells = 0..u64::from(layout.width);
    let alive = cells.clone().map(|cell| get(history.newest(), cell as usize).into());
    Table::new([("x", Column::Whole(cells.collect())), ("alive", Column::Whole(alive.collect()))])
}
