//! The state of the ink scene: the paper's fibres, and the dyes and water in each cell.

use std::ops::Range;

use biotope_engine::prelude::*;
use biotope_engine::{Perlin, Stream};
use fearless_simd::dispatch;
use serde::{Deserialize, Serialize};

use super::flow::{CLOGGED, Cell, FULL, Flow, Pass};

/// The number of flow passes in each step. In one pass, nothing moves by more than a cell.
const PASSES: usize = 3;

/// The permeability of the paper at each cell, from 0 to 1.
#[derive(Resource)]
pub(super) struct Fibres(Vec<f32>);

impl Fibres {
    /// Generates paper from Perlin noise, overlaid with short straight fibres.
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

/// The dyes and water in each cell, in row-major order.
#[derive(Resource, Serialize, Deserialize)]
pub(super) struct Sheet {
    width: usize,
    cells: Vec<Cell>,
    /// Scratch buffer for the result of a pass.
    #[serde(skip)]
    next: Vec<Cell>,
}

impl Sheet {
    pub fn blank([width, height]: [usize; 2]) -> Self {
        Self { width, cells: vec![[0; 4]; width * height], next: Vec::new() }
    }

    /// Whether a restored sheet has this size, and amounts that are safe from overflow.
    pub fn fits(&self, [width, height]: [usize; 2]) -> bool {
        let is_sane = |&amount: &i32| (0.0..16.0 * CLOGGED).contains(&(amount as f32));
        (self.width, self.cells.len()) == (width, width * height)
            && self.cells.as_flattened().iter().all(is_sane)
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// Raises a cell's dyes and water to at least these amounts, in units of [`FULL`].
    pub fn wet(&mut self, index: usize, [cyan, magenta, yellow]: [f32; 3], water: f32) {
        for (amount, given) in self.cells[index].iter_mut().zip([cyan, magenta, yellow, water]) {
            *amount = (*amount).max((given * FULL) as i32);
        }
    }

    /// The sum of the components `parts` over all cells, in units of [`FULL`].
    pub fn total(&self, parts: Range<usize>) -> f64 {
        let amounts = self.cells.iter().flat_map(|cell| &cell[parts.clone()]);
        amounts.map(|&amount| i64::from(amount)).sum::<i64>() as f64 / f64::from(FULL)
    }

    pub fn soak(&mut self, fibres: &Fibres, flow: &Flow, workers: &Workers) {
        let (width, count) = (self.width, self.cells.len());
        let band = workers.stretch(count / width, 16);
        self.next.resize(count, [0; 4]);
        for pass in 0..PASSES {
            let dried = if pass == 0 { (flow.drying * FULL / 1000.0).ceil() as i32 } else { 0 };
            let pass = Pass { cells: &self.cells, fibres: &fibres.0, width, flow, dried };
            let bands = (0..).step_by(band).zip(self.next.chunks_mut(band * width));
            workers.for_each(count * 4, bands, |(first_row, next)| {
                dispatch!(workers.simd().level(), simd => pass.soak(simd, first_row, next));
            });
            std::mem::swap(&mut self.cells, &mut self.next);
        }
    }
}

#[cfg(test)]
mod tests {
    use biotope_engine::SimdLevel;

    use super::super::flow::{Medium, WATER};
    use super::*;

    /// Scalar reference implementation of `Flow::gains`.
    fn gain(flow: &Flow, here: Cell, there: Cell, fibre: f32) -> Cell {
        if flow.medium == Medium::Blur {
            return [0, 1, 2, 3]
                .map(|part| ((there[part] - here[part]) as f32 * (flow.spread * 0.2)) as i32);
        }
        if here[WATER] == 0 && there[WATER] == 0 {
            return [0; 4];
        }
        let [here, there] = [here, there].map(|cell| cell.map(|amount| amount as f32));
        let (source, sink) = if there[WATER] > here[WATER] { (there, here) } else { (here, there) };
        let openness = 1.0 - flow.roughness * (1.0 - fibre.sqrt());
        let held = FULL * (0.04 + 0.5 * (1.0 - openness) * (1.0 - openness));
        let rate = if source[WATER] > held { flow.spread * openness * 0.2 } else { 0.0 };
        let share = rate * (there[WATER] - here[WATER]) / source[WATER];
        let mixing = rate * 0.2 * (sink[WATER] / FULL).min(1.0);
        let mobility = [1.0, 1.0 - 0.45 * flow.separation, 1.0 - 0.8 * flow.separation, 1.0];
        [0, 1, 2, 3].map(|part| {
            let carried = if sink[part] < CLOGGED { source[part] * share } else { 0.0 };
            ((carried + (there[part] - here[part]) * mixing) * mobility[part]) as i32
        })
    }

    fn plain_step(mut cells: Vec<Cell>, width: usize, fibres: &Fibres, flow: &Flow) -> Vec<Cell> {
        for pass in 0..PASSES {
            let mut next = cells.clone();
            for (here, next) in next.iter_mut().enumerate() {
                let beside = [here.wrapping_sub(1), here + 1]
                    .into_iter()
                    .filter(|there| there / width == here / width);
                for there in beside
                    .chain([here.wrapping_sub(width), here + width])
                    .filter(|&there| there < cells.len())
                {
                    let gain =
                        gain(flow, cells[here], cells[there], fibres.at(here) * fibres.at(there));
                    (0..4).for_each(|part| next[part] += gain[part]);
                }
                if pass == 0 {
                    next[WATER] =
                        (next[WATER] - (flow.drying * FULL / 1000.0).ceil() as i32).max(0);
                }
            }
            cells = next;
        }
        cells
    }

    #[test]
    fn soaking_matches_its_twin() {
        let mut stream = Stream::seeded(1);
        for round in 0..60 {
            let sides = [1 + stream.below(50), 1 + stream.below(40)];
            let flow = Flow {
                medium: if round % 4 == 0 { Medium::Blur } else { Medium::Paper },
                spread: stream.unit(),
                roughness: stream.unit(),
                separation: stream.unit(),
                drying: stream.range(0.0..100.0),
            };
            let (fibres, mut start) = (Fibres::lay(sides, stream.clone()), Sheet::blank(sides));
            for _ in 0..stream.below(start.cells.len()) / (1 + round % 3 * 10) {
                let most = if stream.chance(0.1) { 200.0 } else { 3.0 };
                let dyes = [(); 3].map(|()| stream.range(0.0..most));
                start.wet(stream.below(start.cells.len()), dyes, stream.below(4) as f32);
            }
            let expected = (0..3)
                .fold(start.cells.clone(), |cells, _| plain_step(cells, sides[0], &fibres, &flow));
            for (threads, simd) in (1..).zip(SimdLevel::available()) {
                let workers =
                    Workers::new(std::num::NonZeroUsize::new(threads), simd).always_sharing();
                let mut sheet = Sheet { cells: start.cells.clone(), ..Sheet::blank(sides) };
                (0..3).for_each(|_| sheet.soak(&fibres, &flow, &workers));
                assert!(sheet.cells == expected, "round {round} on {simd:?}");
            }
        }
    }
}
