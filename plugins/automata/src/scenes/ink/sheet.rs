//! Dyes and water in paper. Amounts are whole numbers, and both cells at an edge work out the same
//! flow across it, so no ink is ever gained or lost.

use std::array::from_fn;
use std::ops::Range;

use biotope_engine::prelude::*;
use biotope_engine::{Perlin, Stream};
use serde::{Deserialize, Serialize};

/// The dye that takes all of its colour from the light, and the water that soaks a cell.
pub(super) const FULL: f32 = 65_536.0;

/// Cyan, magenta and yellow come before it.
pub(super) const WATER: usize = 3;

/// A cell with more dye than this is carried no more, which keeps amounts far from overflow.
const CLOGGED: f32 = 16.0 * FULL;

/// Passes in each step. In one, nothing can move by more than a cell.
const PASSES: usize = 3;

type Cell = [i32; 4];

#[derive(Resource, Params, Clone)]
#[params(group = "Paper")]
pub(super) struct Flow {
    /// In paper, ink moves only where it is wet. Blur spreads it evenly, and for ever.
    #[param(default = Medium::Paper)]
    pub medium: Medium,
    /// How quickly ink spreads.
    #[param(default = 1.0, limits = 0.0..=1.0)]
    spread: f32,
    /// How much the paper's fibres steer the water.
    #[param(default = 0.8, limits = 0.0..=1.0)]
    pub roughness: f32,
    /// How far magenta and yellow lag behind cyan.
    #[param(default = 0.6, limits = 0.0..=1.0)]
    separation: f32,
    /// The water that a cell loses in a thousand steps, where 1 soaks it.
    #[param(default = 0.25, limits = 0.0..=100.0, slider = 0.0..=3.0)]
    drying: f32,
}

#[derive(Choice, Clone, Copy, PartialEq)]
pub(super) enum Medium {
    Paper,
    Blur,
}

/// How readily each cell takes up water, from 0 to 1.
#[derive(Resource)]
pub(super) struct Fibres(Vec<f32>);

impl Fibres {
    pub fn lay([width, height]: [usize; 2], mut stream: Stream) -> Self {
        let noise = Perlin::new(stream.clone());
        let cloud = |index: usize| {
            0.3 + 0.3 * noise.at((index % width) as f64 / 7.0, (index / width) as f64 / 7.0, 0.0)
        };
        let mut cells: Vec<f32> =
            (0..width * height).map(|index| cloud(index) * stream.range(0.2..1.0)).collect();
        let sheet = Rect::new(0.0, 0.0, width as f32, height as f32);
        for _ in 0..width * height / 36 {
            let (start, direction) = (stream.point_in(sheet), stream.direction());
            for along in 0..stream.range(8.0..36.0) as u32 {
                let place = start + direction * along as f32 / 2.0;
                if place.cmpge(Vec2::ZERO).all() && place.cmplt(sheet.max).all() {
                    let cell = &mut cells[place.y as usize * width + place.x as usize];
                    *cell = (*cell + 0.3).min(1.0);
                }
            }
        }
        Self(cells)
    }

    pub fn at(&self, index: usize) -> f32 {
        self.0[index]
    }
}

#[derive(Resource, Serialize, Deserialize)]
pub(super) struct Sheet {
    width: usize,
    cells: Vec<Cell>,
    #[serde(skip)]
    next: Vec<Cell>,
}

impl Sheet {
    pub fn blank([width, height]: [usize; 2]) -> Self {
        Self { width, cells: vec![[0; 4]; width * height], next: Vec::new() }
    }

    pub fn fits(&self, [width, height]: [usize; 2]) -> bool {
        let is_sane = |&amount: &i32| (0.0..16.0 * CLOGGED).contains(&(amount as f32));
        (self.width, self.cells.len()) == (width, width * height)
            && self.cells.as_flattened().iter().all(is_sane)
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// Brings a cell up to at least these amounts, in units of [`FULL`].
    pub fn wet(&mut self, index: usize, [cyan, magenta, yellow]: [f32; 3], water: f32) {
        for (amount, given) in self.cells[index].iter_mut().zip([cyan, magenta, yellow, water]) {
            *amount = (*amount).max((given * FULL) as i32);
        }
    }

    /// The sum of these parts of every cell, in units of [`FULL`].
    pub fn total(&self, parts: Range<usize>) -> f64 {
        let amounts = self.cells.iter().flat_map(|cell| &cell[parts.clone()]);
        amounts.map(|&amount| i64::from(amount)).sum::<i64>() as f64 / f64::from(FULL)
    }

    pub fn soak(&mut self, fibres: &Fibres, flow: &Flow, workers: &Workers) {
        const BAND: usize = 8;
        let (width, count) = (self.width, self.cells.len());
        self.next.resize(count, [0; 4]);
        for pass in 0..PASSES {
            let dried = if pass == 0 { (flow.drying * FULL / 1000.0).ceil() as i32 } else { 0 };
            let cells = &self.cells;
            workers.for_each(
                count * 8,
                self.next.chunks_mut(BAND * width).enumerate(),
                |(band, next)| {
                    for (first, row) in
                        (band * BAND * width..).step_by(width).zip(next.chunks_mut(width))
                    {
                        for (here, next) in (first..).zip(row) {
                            // At the sheet's edge a cell is its own neighbour, and nothing flows.
                            let around = [
                                here.saturating_sub(1).max(first),
                                (here + 1).min(first + width - 1),
                                here.checked_sub(width).unwrap_or(here),
                                if here + width < count { here + width } else { here },
                            ];
                            *next = cells[here];
                            for there in around {
                                let gain = flow.gain([&cells[here], &cells[there]], || {
                                    fibres.at(here) * fibres.at(there)
                                });
                                *next = from_fn(|part| next[part] + gain[part]);
                            }
                            next[WATER] = (next[WATER] - dried).max(0);
                        }
                    }
                },
            );
            std::mem::swap(&mut self.cells, &mut self.next);
        }
    }
}

impl Flow {
    /// What one cell gains from the other. It is never as much as a quarter of what either has.
    #[inline(always)]
    fn gain(&self, [here, there]: [&Cell; 2], fibre: impl Fn() -> f32) -> Cell {
        if self.medium == Medium::Blur {
            return from_fn(|part| {
                ((there[part] - here[part]) as f32 * (self.spread * 0.2)) as i32
            });
        }
        if here[WATER] == there[WATER] && here[WATER] == 0 {
            return [0; 4];
        }
        let [here, there] = [here, there].map(|cell| cell.map(|amount| amount as f32));
        let (source, sink) = if there[WATER] > here[WATER] { (there, here) } else { (here, there) };
        let openness = 1.0 - self.roughness * (1.0 - fibre().sqrt());
        // Paper holds some water back, and tight paper holds more. That gives a blot its edge.
        let held = FULL * (0.04 + 0.5 * (1.0 - openness) * (1.0 - openness));
        let rate = if source[WATER] > held { self.spread * openness * 0.2 } else { 0.0 };
        let share = rate * (there[WATER] - here[WATER]) / source[WATER];
        let mixing = rate * 0.2 * (sink[WATER] / FULL).min(1.0);
        let mobility = [1.0, 1.0 - 0.45 * self.separation, 1.0 - 0.8 * self.separation, 1.0];
        from_fn(|part| {
            let carried = if sink[part] < CLOGGED { source[part] * share } else { 0.0 };
            ((carried + (there[part] - here[part]) * mixing) * mobility[part]) as i32
        })
    }
}
