//! Running a routine for all of a class at once, in batches that are shared among threads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use biotope_engine::Workers;

use super::{Failure, Ran, Running};
use crate::class::ID;
use crate::code::{Aggregate, Op, Reduction, Routine};
use crate::machine::{Access, LANES, Log, Machine, RegisterFile, Runs, Stop};
use crate::world::View;

/// What a routine has made, in order of id.
pub(crate) struct Outcome {
    /// A column for each of its outputs.
    pub outputs: Vec<Vec<u32>>,
    pub log: Log,
}

/// The rows that one thread takes at a time.
struct Chunk<'a> {
    rows: Range<u32>,
    outputs: Vec<&'a mut [u32]>,
    outcome: Ran<Log>,
}

impl Running<'_> {
    pub fn together(&self, view: &View) -> Ran<Outcome> {
        let kernel = self.job.kernel;
        self.over_class(
            &kernel.main,
            kernel.common_list,
            &self.uniforms,
            view,
            self.setting.workers,
        )
    }

    fn over_class(
        &self,
        routine: &Routine,
        common: Option<u16>,
        start: &[u32],
        view: &View,
        workers: &Workers,
    ) -> Ran<Outcome> {
        let class = routine.class.unwrap_or_default();
        let count = view.count(class, true);
        // It does not depend on the threads, so neither does the member that a fault names.
        let size = if count < 8_192 { 256 } else { 2_048 };
        let mut outputs = vec![vec![0; count as usize]; routine.outputs.len()];
        let mut parts = Vec::from_iter(outputs.iter_mut().map(|column| column.chunks_mut(size)));
        let mut chunks = Vec::from_iter((0..count).step_by(size).map(|first| Chunk {
            rows: first..count.min(first + size as u32),
            outputs: parts.iter_mut().flat_map(Iterator::next).collect(),
            outcome: Ok(Log::default()),
        }));
        let has_loop = routine.code.iter().any(|op| matches!(op, Op::Jump(_) | Op::Repeat { .. }));
        let nanoseconds =
            (count as usize).saturating_mul(routine.code.len() * if has_loop { 4 } else { 1 }) / 2;
        let first_failed = AtomicUsize::new(usize::MAX);
        workers.for_each(
            if chunks.len() > 1 { nanoseconds } else { 0 },
            chunks.iter_mut().enumerate(),
            |(number, chunk)| {
                if number < first_failed.load(Relaxed) {
                    chunk.outcome = self.chunk(routine, common, start, view, chunk);
                    first_failed.fetch_min(
                        if chunk.outcome.is_err() { number } else { usize::MAX },
                        Relaxed,
                    );
                }
            },
        );
        let log = Log::merged(
            chunks.into_iter().map(|chunk| chunk.outcome).collect::<Ran<Vec<_>>>()?,
            count as usize,
        );
        if let Some(places) = view.places(class) {
            workers.for_each(places.len() * outputs.len() * 2, outputs.iter_mut(), |column| {
                let mut by_id = vec![0; places.len()];
                places
                    .iter()
                    .zip(&*column)
                    .for_each(|(&place, &word)| by_id[place as usize] = word);
                *column = by_id;
            });
        }
        Ok(Outcome { outputs, log })
    }

    fn chunk(
        &self,
        routine: &Routine,
        common: Option<u16>,
        start: &[u32],
        view: &View,
        chunk: &mut Chunk,
    ) -> Ran<Log> {
        if self.job.workers.interrupt().is_raised() {
            return Err(Failure::Interrupted);
        }
        let (class, mut file) =
            (routine.class.unwrap_or_default(), RegisterFile::new(start.len() * LANES));
        let mut machine = Machine::<LANES>::new(&self.job, file.holding(start));
        let mut rows = chunk.rows.clone();
        while !rows.is_empty() {
            let Some(list) = common else {
                let batch =
                    std::array::from_fn(|lane| (rows.start + lane as u32).min(rows.end - 1));
                let size = rows.len().min(LANES);
                self.batch(&mut machine, routine, view, (&batch, size), true)?;
                for (column, &reg) in chunk.outputs.iter_mut().zip(&routine.outputs) {
                    column[(rows.start - chunk.rows.start) as usize..][..size]
                        .copy_from_slice(&machine.registers[reg][..size]);
                }
                rows.start += size as u32;
                continue;
            };
            let filled = machine.fill_common(list, rows.clone(), class, view);
            let filled = filled.map_err(|(row, stop)| {
                machine.registers[routine.member][0] = row;
                self.explain(stop, &machine, routine, view)
            })?;
            rows.start += filled.len() as u32;
            for members in by_count(&filled).chunks(LANES) {
                let part = |part: usize| {
                    std::array::from_fn(|lane| members[lane.min(members.len() - 1)][part])
                };
                let own = &mut machine.lists[usize::from(list)];
                (own.starts, own.counts) = (part(1), part(2));
                self.batch(&mut machine, routine, view, (&part(0), members.len()), false)?;
                for (column, &reg) in chunk.outputs.iter_mut().zip(&routine.outputs) {
                    for (&[row, ..], &word) in members.iter().zip(&machine.registers[reg]) {
                        column[(row - chunk.rows.start) as usize] = word;
                    }
                }
            }
        }
        machine.report(0).map_err(|stop| self.explain(stop, &machine, routine, view))?;
        Ok(machine.log)
    }

    /// Runs the routine for the first `size` of these rows.
    fn batch(
        &self,
        machine: &mut Machine<LANES>,
        routine: &Routine,
        view: &View,
        (rows, size): (&[u32; LANES], usize),
        are_consecutive: bool,
    ) -> Ran<()> {
        let (class, kernel) = (routine.class.unwrap_or_default(), self.job.kernel);
        let words = |column: &[u32]| match column[rows[0] as usize..].first_chunk() {
            Some(&words) if are_consecutive => words,
            _ => rows.map(|row| column[row as usize]),
        };
        machine.registers[routine.member] = *rows;
        machine.registers[routine.mask] = std::array::from_fn(|lane| u32::from(lane < size));
        for &(reg, column) in &routine.loads {
            machine.registers[reg] = words(view.column(class, column));
        }
        if kernel.has_chance {
            for (stream, &id) in machine.streams.iter_mut().zip(&words(view.column(class, ID))) {
                *stream = self.setting.stream(self.key, id);
            }
        }
        if !kernel.records.is_empty() {
            machine.places = view.places(class).map_or(*rows, words);
        }
        // Other threads may be waiting for an aggregate, so it must not wait for them.
        match kernel.aggregates.is_empty() {
            true => self.drive(machine, routine, view, self.setting.workers),
            false => self.drive(machine, routine, view, &self.setting.workers.with_own_threads(1)),
        }
    }

    /// Runs a routine from its start, working out the aggregates that it stops for.
    pub(super) fn drive<'m, const W: usize>(
        &self,
        machine: &mut Machine<'m, W>,
        routine: &Routine,
        view: &View,
        workers: &Workers,
    ) -> Ran<()>
    where
        Machine<'m, W>: Runs,
    {
        let mut outcome =
            machine.rewind(routine).and_then(|()| machine.run(routine, &mut Access::Shared(view)));
        while let Err(Stop::Aggregate(number)) = outcome {
            let aggregate = &self.job.kernel.aggregates[usize::from(number)];
            let work_out = |start: &[u32]| {
                let terms =
                    self.over_class(&aggregate.routine, None, start, view, workers)?.outputs;
                // A total too large for an int is no one member's fault.
                let whole = Routine { origins: routine.origins.clone(), ..Routine::default() };
                reduce(aggregate, &terms)
                    .ok_or_else(|| self.explain(Stop::Fault(0, 0), machine, &whole, view))
            };
            let words = match aggregate.is_shared {
                true => self.shared[usize::from(number)]
                    .get_or_init(|| work_out(&self.uniforms))
                    .clone()?,
                false => {
                    let words = work_out(&Vec::from_iter(
                        machine.registers.0.iter().map(|lanes| lanes[0]),
                    ))?;
                    self.job
                        .spent
                        .fetch_add(16 * machine.registers.0.len() as u64 + 1_000, Relaxed);
                    words
                }
            };
            aggregate
                .results
                .iter()
                .zip(words)
                .for_each(|(&reg, word)| machine.registers[reg] = [word; W]);
            outcome = machine
                .charge(100, routine.mask)
                .and_then(|()| machine.run(routine, &mut Access::Shared(view)));
        }
        outcome.map_err(|stop| self.explain(stop, machine, routine, view))
    }
}

/// Rows with their starts and counts, sorted by count up to a point. A batch goes round as often as its longest list needs.
fn by_count(filled: &[[u32; 3]]) -> Vec<[u32; 3]> {
    const BINS: usize = 256;
    let shift = (filled.iter().map(|entry| entry[2]).max().unwrap_or(0) / BINS as u32)
        .checked_ilog2()
        .map_or(0, |bits| bits + 1);
    let (mut next, mut sorted) = ([0_u32; BINS + 1], vec![[0; 3]; filled.len()]);
    filled.iter().for_each(|entry| next[(entry[2] >> shift) as usize + 1] += 1);
    (1..BINS).for_each(|bin| next[bin] += next[bin - 1]);
    for entry in filled {
        let slot = &mut next[(entry[2] >> shift) as usize];
        sorted[*slot as usize] = *entry;
        *slot += 1;
    }
    sorted
}

/// The words of an aggregate's result, unless it is too large for an int. Doubles hold every int
/// exactly, and keep a long sum of floats accurate.
fn reduce(aggregate: &Aggregate, outputs: &[Vec<u32>]) -> Option<Vec<u32>> {
    let (counts, columns) = outputs.split_first()?;
    let of_column = |column: &Vec<u32>| {
        let number = |word: u32| {
            if aggregate.is_float {
                f64::from(f32::from_bits(word))
            } else {
                f64::from(word.cast_signed())
            }
        };
        let mut terms = column
            .iter()
            .zip(counts)
            .filter(|&(_, &counts)| counts != 0)
            .map(|(&word, _)| number(word));
        let sum = || {
            column.iter().zip(counts).fold(0.0, |sum, (&word, &counts)| sum + number(word * counts))
        };
        let result = match aggregate.reduction {
            Reduction::Sum => sum(),
            Reduction::Mean => sum() / f64::from(counts.iter().sum::<u32>().max(1)),
            Reduction::Min => {
                terms.reduce(|least, term| if term < least { term } else { least }).unwrap_or(0.0)
            }
            Reduction::Max => {
                terms.reduce(|most, term| if term > most { term } else { most }).unwrap_or(0.0)
            }
            Reduction::Any => terms.any(|term| term != 0.0).into(),
            Reduction::All => terms.all(|term| term != 0.0).into(),
        };
        match aggregate.is_float {
            true => Some((result as f32).to_bits()),
            false => i32::try_from(result as i64).ok().map(i32::cast_unsigned),
        }
    };
    columns.iter().map(of_column).collect()
}
