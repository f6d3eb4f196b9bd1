//! What each operation does.

use fearless_simd::prelude::*;
use fearless_simd::u32x4;

use super::lists::List;
use super::registers::{Word, any, lanes, set_lanes};
use super::{Access, Machine, Stop};
use crate::arithmetic::{self, colour, colour_word};
use crate::code::{Check, Op, Reg, Routine};

/// The work of an operation that takes its lanes one by one, for each of them.
const SLOW: usize = 4;

/// Some words of a column or a list. A lane outside the mask may ask for any.
#[inline(always)]
fn gather<const W: usize>(out: &mut [u32; W], words: &[u32], places: impl Fn(usize) -> u32) {
    for (lane, out) in out.iter_mut().enumerate() {
        if let Some(&word) = words.get(places(lane) as usize) {
            *out = word;
        }
    }
}

/// Some members' words of a column. Those that are cells' neighbours mostly follow one another.
#[inline(always)]
fn load<const W: usize>(out: &mut [u32; W], words: &[u32], members: &[u32; W]) {
    let first = members[W / 2].wrapping_sub(W as u32 / 2);
    let is_stray = |lane: usize| members[lane] != first.wrapping_add(lane as u32);
    if W > 1
        && !is_stray(W / 2 - 1)
        && let Some(run) = words.get(first as usize..).and_then(<[u32]>::first_chunk)
    {
        *out = *run;
        let strays = lanes::<W, _>(is_stray);
        if any(&strays) {
            for lane in set_lanes(&strays) {
                out[lane] = words.get(members[lane] as usize).copied().unwrap_or(0);
            }
        }
    } else {
        gather(out, words, |lane| members[lane]);
    }
}

/// Each lane's item in one round of a list, and the four words in that item's row.
#[inline(always)]
fn gather_packed<S: Simd, const W: usize>(
    simd: S,
    item: &mut [u32; W],
    mut columns: [&mut [u32; W]; 4],
    (list, round): (&List<W>, u32),
    rows: &[[u32; 4]],
) {
    let (Some(last_item), Some(last_row)) =
        (list.items.len().checked_sub(1), rows.len().checked_sub(1))
    else {
        return;
    };
    // Slices whose ends are known need no check of each index.
    let (items, rows) = (&list.items[..=last_item], &rows[..=last_row]);
    let places: [u32; W] = lanes(|lane| list.starts[lane].wrapping_add(round));
    for (first, places) in (0..).step_by(4).zip(places.as_chunks::<4>().0) {
        let own = places.map(|place| items[(place as usize).min(last_item)]);
        let row = |lane: usize| u32x4::from_slice(simd, &rows[(own[lane] as usize).min(last_row)]);
        let ((a, b), (c, d)) = (row(0).interleave(row(2)), row(1).interleave(row(3)));
        item[first..][..4].copy_from_slice(&own);
        let ((one, two), (three, four)) = (a.interleave(c), b.interleave(d));
        for (column, words) in columns.iter_mut().zip([one, two, three, four]) {
            words.store_slice(&mut column[first..][..4]);
        }
    }
}

impl<const W: usize> Machine<'_, W> {
    #[inline(always)]
    pub(super) fn interpret<S: Simd>(
        &mut self,
        simd: S,
        routine: &Routine,
        world: &mut Access,
    ) -> Result<(), Stop> {
        let mut address = self.address;
        let outcome = loop {
            let Some(op) = routine.code.get(address) else {
                break Ok(());
            };
            address += 1;
            if let Err(stop) = self.perform(simd, op, &mut address, routine.mask, world) {
                break Err(stop);
            }
        };
        self.address = address;
        outcome
    }

    #[inline(always)]
    fn perform<S: Simd>(
        &mut self,
        simd: S,
        op: &Op,
        address: &mut usize,
        all: Reg,
        world: &mut Access,
    ) -> Result<(), Stop> {
        let r = &mut self.registers;
        match *op {
            Op::Copy(out, a) => r[out] = r[a],
            Op::ToFloat(out, a) => r.map(out, a, |a: i32| a as f32),
            Op::Truncate(out, a) => r.map(out, a, |a: f32| a as i32),
            Op::Floor(out, a) => r.map(out, a, f32::floor),
            Op::Round(out, a) => r.map(out, a, f32::round_ties_even),
            Op::Negate(out, a) => r.map(out, a, |a: f32| -a),
            Op::Abs(out, a) => r.map(out, a, f32::abs),
            Op::Sqrt(out, a) => r.map(out, a, f32::sqrt),
            Op::Sin(out, a) | Op::Cos(out, a) => {
                let is_sine = matches!(op, Op::Sin(..));
                r.map(
                    out,
                    a,
                    #[inline(always)]
                    |angle| {
                        let direction = arithmetic::direction(angle);
                        if is_sine { direction.y } else { direction.x }
                    },
                );
                self.charge(SLOW * 3, all)?;
            }
            Op::Not(out, a) => r.map(out, a, |a: u32| a ^ 1),

            Op::Add(out, a, b) => r.map2([out, a, b], |a: f32, b: f32| a + b),
            Op::Subtract(out, a, b) => r.map2([out, a, b], |a: f32, b: f32| a - b),
            Op::Multiply(out, a, b) => r.map2([out, a, b], |a: f32, b: f32| a * b),
            Op::Divide(out, a, b) => r.map2([out, a, b], |a: f32, b: f32| a / b),
            Op::Share(out, a, b) => {
                r.map2([out, a, b], |a: f32, b: f32| if b == 0.0 { 0.0 } else { a / b })
            }
            Op::Shrink(out, a, b) => r.map2([out, a, b], |length: f32, limit: f32| {
                let limit = if limit > 0.0 { limit } else { 0.0 };
                if length > limit { limit / length } else { 1.0 }
            }),
            Op::Length(out, a, b) => r.map2([out, a, b], |x: f32, y: f32| (x * x + y * y).sqrt()),
            Op::Min(out, a, b) => r.map2([out, a, b], |a: f32, b: f32| if b < a { b } else { a }),
            Op::Max(out, a, b) => r.map2([out, a, b], |a: f32, b: f32| if b > a { b } else { a }),
            Op::Less(out, a, b) => r.map2([out, a, b], |a: f32, b: f32| a < b),
            Op::AtMost(out, a, b) => r.map2([out, a, b], |a: f32, b: f32| a <= b),
            Op::Equal(out, a, b) => r.map2([out, a, b], |a: f32, b: f32| a == b),

            Op::AddInt(out, a, b) => r.map2([out, a, b], i32::wrapping_add),
            Op::SubtractInt(out, a, b) => r.map2([out, a, b], i32::wrapping_sub),
            Op::MultiplyInt(out, a, b) => r.map2([out, a, b], i32::wrapping_mul),
            Op::ModuloInt(out, a, b) => r.map2([out, a, b], arithmetic::modulo_int),
            Op::FloorDivideInt(out, a, b) => r.map2([out, a, b], arithmetic::floor_divide_int),
            Op::MinInt(out, a, b) => r.map2([out, a, b], i32::min),
            Op::MaxInt(out, a, b) => r.map2([out, a, b], i32::max),
            Op::LessInt(out, a, b) => r.map2([out, a, b], |a: i32, b: i32| a < b),
            Op::AtMostInt(out, a, b) => r.map2([out, a, b], |a: i32, b: i32| a <= b),
            Op::EqualInt(out, a, b) => r.map2([out, a, b], |a: u32, b: u32| a == b),
            Op::And(out, a, b) => r.map2([out, a, b], |a: u32, b: u32| a & b),
            Op::Or(out, a, b) => r.map2([out, a, b], |a: u32, b: u32| a | b),
            Op::Xor(out, a, b) => r.map2([out, a, b], |a: u32, b: u32| a ^ b),
            Op::ShiftLeft(out, a, b) => r.map2([out, a, b], u32::unbounded_shl),
            Op::ShiftRight(out, a, b) => r.map2([out, a, b], |a: i32, b: u32| a >> b.min(31)),

            Op::Select(out, condition, a, b) => r.map3([out, condition, a, b], select),
            Op::Shortest(out, from, to, size) => {
                let size = f32::of(r[size][0]);
                // Most batches are nowhere near an edge. The bits of sizes are in their order.
                let (starts, ends, mut widest) = (&r[from], &r[to], 0);
                let direct = lanes(|lane| {
                    let offset = f32::of(ends[lane]) - f32::of(starts[lane]);
                    widest = offset.abs().to_bits().max(widest);
                    offset
                });
                if widest <= (0.5 * size).to_bits() {
                    r[out] = direct;
                } else if widest <= size.to_bits() {
                    r.map2([out, from, to], |from: f32, to: f32| {
                        arithmetic::shortest(to - from, size)
                    });
                } else {
                    self.shortest_from_afar([out, from, to], size);
                }
            }

            Op::Assign { to, value, mask } => r.map3([to, mask, value, to], select),
            Op::Increase { to, value, mask } => {
                r.map3([to, to, value, mask], |sum: f32, value, is_in| {
                    sum + f32::of(select(is_in, value, 0))
                });
            }
            Op::IncreaseInt { to, value, mask } => {
                r.map3([to, to, value, mask], |sum: u32, value, is_in| {
                    sum.wrapping_add(select(is_in, value, 0))
                });
            }
            Op::Leave { mask, leaving } => r.map2([mask, mask, leaving], |a: u32, b: u32| a & !b),
            Op::Require { check, a, b, mask } => {
                let regs = [a, b, mask];
                let outcome = match check {
                    Check::True => r.all(regs, |a: bool, _| a),
                    Check::NotZero => r.all(regs, |a: f32, _| a != 0.0),
                    Check::Finite => r.all(regs, |a: f32, b| a.is_finite() & b.is_finite()),
                    Check::Below => r.all(regs, |a: u32, b| a < b),
                    Check::Index => r.all(regs, |a: i32, b| (a < b) & (a >= b.wrapping_neg())),
                    Check::SumFits => r.all(regs, |a: i32, b| (a.wrapping_add(b) < a) == (b < 0)),
                    Check::DifferenceFits => {
                        r.all(regs, |a: i32, b| (a.wrapping_sub(b) < a) == (b > 0))
                    }
                    Check::ProductFits => r.all(regs, |a: i32, b| {
                        f64::from(a.wrapping_mul(b)) == f64::from(a) * f64::from(b)
                    }),
                    Check::PowerFits => r.all(regs, |a: i32, b| a.checked_pow(b as u32).is_some()),
                    Check::FloatFits => {
                        r.all(regs, |a: f32, _| (i32::MIN as f32..-(i32::MIN as f32)).contains(&a))
                    }
                    Check::QuotientFits => r.all(regs, |a: i32, b| (a, b) != (i32::MIN, -1)),
                    Check::ShiftFits => r.all(regs, |a: i32, b| {
                        a.unbounded_shl(b as u32) >> (b as u32).min(31) == a
                    }),
                };
                outcome.map_err(|lane| Stop::Fault(lane, r[a][lane]))?;
            }

            Op::Branch { out, mask, condition, wanted, skip } => {
                let flip = u32::from(!wanted);
                r.map2([out, mask, condition], |mask: u32, condition: u32| {
                    mask & (condition ^ flip)
                });
                if !any(&r[out]) {
                    *address = skip as usize;
                }
            }
            Op::SkipIfNone { mask, skip } => {
                if !any(&r[mask]) {
                    *address = skip as usize;
                }
            }
            Op::Jump(to) => *address = to as usize,
            Op::Repeat { mask, start } => self.go_back(mask, start as usize, address)?,
            Op::NextRound { round, end, mask, start } => {
                let next = r[round][0].wrapping_add(1);
                r[round] = [next; W];
                r.map2([mask, mask, end], |mask: u32, end: i32| {
                    mask & u32::from(next.cast_signed() < end)
                });
                self.go_back(mask, start as usize, address)?;
            }
            Op::NextItem { pack, item, round, list, mask, start } => {
                let (next, list) = (r[round][0].wrapping_add(1), &self.lists[usize::from(list)]);
                r[round][0] = next;
                let remaining = &r[mask];
                r[mask] = lanes(|lane| remaining[lane] & u32::from(next < list.counts[lane]));
                match pack.map(usize::from) {
                    Some(pack) => {
                        let [a, b, c, d] = self.job.kernel.packs[pack].outs;
                        if let Ok([item, a, b, c, d]) =
                            r.0.get_disjoint_mut([item, a, b, c, d].map(usize::from))
                        {
                            gather_packed(
                                simd,
                                item,
                                [a, b, c, d],
                                (list, next),
                                &world.packs[pack],
                            );
                        }
                    }
                    None if W > 1 && list.is_by_rounds => {
                        if let Some(items) = list.items.as_chunks().0.get(next as usize) {
                            r[item] = *items;
                        }
                    }
                    None => gather(&mut r[item], &list.items, |lane| {
                        list.starts[lane].wrapping_add(next)
                    }),
                }
                self.go_back(mask, start as usize, address)?;
            }

            Op::Load { out, class, column, member } => {
                let (out, members) = r.result_and(out, member);
                load(out, world.column(class, column), members);
                self.charge(W / 16, all)?;
            }
            Op::CellAt { out, class, x, y } => {
                r.cells_at([out, x, y], *world.grid(class));
                self.charge(W * SLOW / 2, all)?;
            }
            Op::Fill { list, mask } => {
                match self.fill_by_rounds(list, mask, world) {
                    Some(items) => self.charge(items, mask)?,
                    None => self.fill(list, mask, world)?,
                }
                self.charge(W * SLOW / 2, all)?;
            }
            Op::Unit { out, mask } => self.draw(out, mask, |stream, _| stream.unit()),
            Op::Chance { out, probability, mask } => {
                let probabilities = r[probability];
                self.draw(out, mask, |stream, lane| stream.chance(f32::of(probabilities[lane])));
            }
            Op::Aggregate(aggregate) => return Err(Stop::Aggregate(aggregate)),
            _ => {
                self.perform_by_lane(op, world)?;
                self.charge(W * SLOW / 2, all)?;
            }
        }
        Ok(())
    }

    /// The operations that gain nothing by SIMD, and so are compiled only once.
    #[inline(never)]
    fn perform_by_lane(&mut self, op: &Op, world: &mut Access) -> Result<(), Stop> {
        let (r, job) = (&mut self.registers, self.job);
        match *op {
            Op::Exp(out, a) => r.map(out, a, libm::expf),
            Op::Log(out, a) => r.map(out, a, libm::logf),
            Op::Tanh(out, a) => r.map(out, a, libm::tanhf),
            Op::Hue(out, a) => r.map(out, a, arithmetic::hue),
            Op::Modulo(out, a, b) => r.map2([out, a, b], arithmetic::modulo),
            Op::FloorDivide(out, a, b) => r.map2([out, a, b], arithmetic::floor_divide),
            Op::Power(out, a, b) => r.map2([out, a, b], libm::powf),
            Op::PowerInt(out, a, b) => r.map2([out, a, b], i32::wrapping_pow),
            // Zeros lose their signs, so that a zero vector has the angle 0 however it came about.
            Op::Atan2(out, a, b) => {
                r.map2([out, a, b], |y: f32, x: f32| libm::atan2f(y + 0.0, x + 0.0))
            }
            Op::Fade(out, a, b) => r.map2([out, a, b], |word, opacity: f32| {
                colour_word(colour(word).faded(opacity.min(1.0)))
            }),
            Op::RangeLength(out, a, b, c) => r.map3([out, a, b, c], arithmetic::range_length),
            Op::Noise(out, a, b, c) => {
                r.map3([out, a, b, c], |x, y, z| arithmetic::noise(job.noise_key, [x, y, z]))
            }
            Op::Rgb(out, a, b, c) => {
                r.map3([out, a, b, c], |red, green, blue| arithmetic::rgb([red, green, blue]))
            }
            Op::Mix(out, a, b, c) => r.map3([out, a, b, c], |from, to, share| {
                colour_word(colour(from).mixed(colour(to), share))
            }),
            Op::Choose { out, index, table } => {
                let table = &job.kernel.tables[usize::from(table)];
                r[out] =
                    lanes(|lane| table.get(r[index][lane] as usize).map_or(0, |&reg| r[reg][lane]));
            }
            Op::Nth { out, class, place } => r.map(out, place, |place| world.row_of(class, place)),
            Op::Count { out, class, with_dead } => r[out] = [world.count(class, with_dead); W],
            Op::Neighbour { out, class, cell, right, up } => {
                let grid = world.grid(class);
                r.map3([out, cell, right, up], |cell, right, up| grid.neighbour(cell, [right, up]));
            }
            Op::Normal { out, mask } => {
                for lane in r.active(mask) {
                    r[out][lane] = self.streams[lane].normal().word();
                }
            }
            Op::RandomInt { out, low, high, mask } => {
                for lane in r.active(mask) {
                    let count = u128::from(r[high][lane].wrapping_sub(r[low][lane])) + 1;
                    let offset = (u128::from(self.streams[lane].bits()) * count) >> 64;
                    r[out][lane] = r[low][lane].wrapping_add(offset as u32);
                }
            }
            Op::Push { list, item, mask } => self.push(list, item, mask)?,
            Op::ListLength { out, list } => r[out] = self.lists[usize::from(list)].counts,
            Op::ListItem { out, list, index } => {
                let (list, (out, indices)) =
                    (&self.lists[usize::from(list)], r.result_and(out, index));
                gather(out, &list.items, |lane| list.place(lane, indices[lane]));
            }
            Op::Record { record, mask } => self.record(record, mask)?,
            _ => self.change(*op, world)?,
        }
        Ok(())
    }

    #[inline(always)]
    fn go_back(&mut self, mask: Reg, start: usize, address: &mut usize) -> Result<(), Stop> {
        if any(&self.registers[mask]) {
            self.charge(*address - start, mask)?;
            *address = start;
        }
        Ok(())
    }

    /// One draw from the stream of each in `mask`.
    #[inline(always)]
    fn draw<O: Word>(
        &mut self,
        out: Reg,
        mask: Reg,
        value: impl Fn(&mut biotope_engine::Stream, usize) -> O,
    ) {
        let (mask, streams) = (&self.registers[mask], &mut self.streams);
        self.registers[out] = lanes(|lane| {
            let mut stream = streams[lane].clone();
            streams[lane] = stream.after(mask[lane].into());
            value(&mut stream, lane)
        });
    }

    /// Within a step, a position may be far outside the world.
    #[cold]
    fn shortest_from_afar(&mut self, regs: [Reg; 3], size: f32) {
        self.registers
            .map2(regs, |from: f32, to: f32| arithmetic::shortest_from_afar(to - from, size));
    }
}

/// By bits, as the compiler would turn an `if` into masked stores, which are slow on some processors.
#[inline(always)]
fn select(condition: u32, a: u32, b: u32) -> u32 {
    b ^ ((a ^ b) & condition.wrapping_neg())
}
