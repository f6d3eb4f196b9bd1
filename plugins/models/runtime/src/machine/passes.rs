//! Running passes and steps.
//!
//! A simultaneous pass is cut into chunks of members, which the threads take in any order. Each
//! member changes only its own record, and logs whatever else it does. The logs are applied
//! afterwards in the order of the chunks, so the result does not depend on the threads.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex, PoisonError};

use biotope_core::{Error, Result, Workers};
use biotope_model_compiler::{Entry, Pass, Schedule, layout};

use super::faults::{self, Fault, Register};
use super::{IS_STOPPED, Machine};
use crate::Inputs;
use crate::populate::Novelty;
use crate::sandbox::Thread;
use crate::simulation::Change;

/// The address of the position at which a tool is used.
static TOOL_POSITION: LazyLock<u32> = LazyLock::new(|| layout::shared("tool_x"));

/// The fuel limit for a whole pass, in units of about one machine instruction: a constant, and an
/// amount for each member of its class.
const PASS_FUEL: (u64, u64) = (60_000_000_000, 50_000);

/// The fuel after which a pass reports its progress: about a third of a second's work.
const SLOW_PASS_FUEL: u64 = 2_000_000_000;

/// About how many units of work a core does in a nanosecond.
const WORK_PER_NANOSECOND: u64 = 6;

/// The least work that is worth a chunk of its own, and the most between two polls for an
/// interrupt.
const CHUNK_WORK: (u64, u64) = (200_000, 100_000_000);

/// The work of moving one agent, or of publishing one member's changes.
const COPY_WORK: u64 = 12;

/// The distance between members' addresses in a class's order, and in a spatial index, in bytes.
const ORDER_STRIDE: usize = 4;
const INDEX_STRIDE: usize = 24;

/// A loop over the members of a class.
struct Job<'a> {
    /// The job's name in a progress report.
    name: &'a str,
    count: usize,
    /// The work that the job is expected to take.
    work: u64,
    is_parallel: bool,
    /// Whether the job spends fuel, and may return before the end of its range.
    is_metered: bool,
    has_log: bool,
}

/// What one chunk of a job has logged.
struct LogPart {
    chunk: usize,
    thread: usize,
    bytes: Range<usize>,
}

/// Why a chunk has not been finished.
enum Stop {
    Fault(Fault),
    Error(Error),
}

impl Machine {
    /// Gives what is new its first values and its `setup`, and brings all agents into the world.
    /// After an edit, the model's own `setup` runs again only if it names a class that is new.
    pub fn set_up(&mut self, new: &Novelty, inputs: &Inputs, workers: &Workers) -> Result<()> {
        let executable = self.executable.clone();
        self.write_inputs(inputs);
        let first_born = self.next_id();
        let initialisers =
            executable.model().initialisers.iter().filter(|own| match own.pass.class {
                Some(class) => new.fields[class][own.index],
                None => new.variables[own.index],
            });
        let setups = executable.model().setups.iter().filter(|pass| match pass.class {
            Some(class) => new.classes[class],
            None => new.is_whole || pass.named_classes.iter().any(|&class| new.classes[class]),
        });
        for pass in initialisers.map(|own| &own.pass).chain(setups) {
            // Agents that were spawned by an earlier `setup` have run their own already.
            let count = match pass.class {
                Some(class) if self.columns[class] == 0 => {
                    self.ids(class)?.partition_point(|&id| id < first_born)
                }
                _ => self.turns_in(pass),
            };
            self.perform(pass, count, workers)?;
        }
        self.accept_heap();
        self.move_agents(0, workers)
    }

    fn turns_in(&mut self, pass: &Pass) -> usize {
        pass.class.map_or(1, |class| self.count(class))
    }

    /// Makes a change. After an error, the state is undefined.
    pub fn apply(&mut self, change: &Change, workers: &Workers) -> Result<()> {
        let executable = self.executable.clone();
        let model = executable.model();
        match change {
            Change::Step(inputs) => self.step(inputs, workers),
            Change::Command { control, position, inputs } => {
                self.begin(inputs);
                self.command(&model.controls[*control].pass, *position, workers)
            }
            Change::Spawn { class, position, inputs } => {
                self.begin(inputs);
                self.sandbox.write(*TOOL_POSITION as usize, position);
                self.perform(&model.spawnings[class], 1, workers)
            }
            Change::Despawn { class, ids, inputs } => {
                self.begin(inputs);
                let pass = &model.despawnings[class];
                // Dead agents are removed from the class once, after the last kill.
                for (place, &id) in ids.iter().enumerate() {
                    self.sandbox.write(*TOOL_POSITION as usize, &[f64::from(id)]);
                    match place + 1 == ids.len() {
                        true => self.perform(pass, 1, workers)?,
                        false => _ = self.take_turns(pass, 1, workers)?,
                    }
                }
                Ok(())
            }
            Change::Write { slot, words } => {
                self.write_slot(*slot, words);
                Ok(())
            }
        }
    }

    fn begin(&mut self, inputs: &Inputs) {
        self.write_inputs(inputs);
        self.step = Some(inputs.step);
    }

    /// Runs the function of a button, or that of a tool at a position.
    fn command(&mut self, pass: &Pass, position: [f64; 2], workers: &Workers) -> Result<()> {
        self.sandbox.write(*TOOL_POSITION as usize, &position);
        self.sandbox.write_word(*IS_STOPPED, 0);
        self.perform(pass, 1, workers)?;
        let commands = self.sandbox.read_word(layout::shared("commands"));
        self.sandbox.write_word(layout::shared("commands"), commands.wrapping_add(1));
        self.move_agents(0, workers)
    }

    pub fn step(&mut self, inputs: &Inputs, workers: &Workers) -> Result<()> {
        let executable = self.executable.clone();
        self.begin(inputs);
        self.sandbox.write_word(*IS_STOPPED, 0);
        let passes = &executable.model().steps;
        let parallel = passes.iter().filter(|pass| pass.schedule == Schedule::Together);
        let work: u64 = parallel.filter_map(|pass| self.last_work.get(&pass.stream)).sum();
        workers.keep_awake(nanoseconds(work), || {
            for pass in passes {
                let count = self.turns_in(pass);
                self.perform(pass, count, workers)?;
            }
            self.move_agents(1, workers)
        })
    }

    /// Gives turns to the first `count` members of a class, and applies what they have logged.
    fn perform(&mut self, pass: &Pass, count: usize, workers: &Workers) -> Result<()> {
        let (entries, effects) = (self.executable.model().entries, &pass.effects);
        let log = self.take_turns(pass, count, workers)?;
        if let Some(commit) = pass.commit {
            self.run_plain(&pass.name, count, workers, |range| {
                (commit, [range.start, range.end, 0, 0])
            })?;
        }
        if let Some(deposit) = entries.deposit.filter(|_| effects.has_deposits) {
            for part in &log {
                match self.call(deposit, &[part.start, part.end])? {
                    0 => {}
                    code => return Err(self.explain(&Fault::with_code(code))),
                }
            }
        }
        if effects.has_output {
            self.take_output(&log);
        }
        let moved = effects.repositioned.iter().map(|class| 1 << class).sum();
        let settling = [self.columns.len(), moved];
        if moved != 0 || !effects.resized.is_empty() {
            self.call(entries.settle, &settling)?;
        }
        if let Some(give_birth) = entries.give_birth.filter(|_| effects.has_deferred_births) {
            self.give_birth(give_birth, log, workers)?;
            self.call(entries.settle, &settling)?;
        }
        if let Some(tidy) = entries.tidy.filter(|_| !effects.resized.is_empty()) {
            self.call(tidy, &[self.columns.len(), 0])?;
        }
        Ok(())
    }

    /// Creates the newborn in a log. What their `setup` prints follows in the calling thread's own.
    fn give_birth(
        &mut self,
        entry: Entry,
        log: Vec<Range<usize>>,
        workers: &Workers,
    ) -> Result<()> {
        let entries = self.executable.model().entries;
        let read = |machine: &Self, register| {
            machine.sandbox.with_thread(|thread| Ok(faults::read(thread, &entries, register)))
        };
        let before = read(self, Register::LogSize)?;
        for Range { mut start, end } in log {
            while start < end {
                check_interrupt(workers)?;
                start = self.call(entry, &[start, end])?;
            }
        }
        let address = read(self, Register::LogAddress)?;
        self.take_output(std::slice::from_ref(
            &(address + before..address + read(self, Register::LogSize)?),
        ));
        Ok(())
    }

    /// Gives turns to the first `count` members of a class. Returns the addresses of the parts of
    /// their log, in order.
    pub(super) fn take_turns(
        &mut self,
        pass: &Pass,
        count: usize,
        workers: &Workers,
    ) -> Result<Vec<Range<usize>>> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let (order, stride) = self.prepare(pass)?;
        let fixed_work = count as u64 * pass.cost;
        let job = Job {
            name: &pass.name,
            count,
            work: fixed_work.max(self.last_work.get(&pass.stream).copied().unwrap_or(0)),
            is_parallel: pass.schedule == Schedule::Together,
            is_metered: pass.effects.uses_fuel,
            has_log: pass.effects.has_log(),
        };
        let (log, spent) =
            self.run(&job, workers, |range| (pass.turns, [range.start, range.end, order, stride]))?;
        self.last_work.insert(pass.stream, fixed_work + spent);
        self.work += fixed_work + spent;
        Ok(log)
    }

    /// Builds the indexes that a simultaneous pass searches. Returns the address of the first
    /// member's address in the order of turns, and the distance to the next.
    fn prepare(&mut self, pass: &Pass) -> Result<(usize, usize)> {
        let (entries, effects) = (self.executable.model().entries, &pass.effects);
        let Some(own) = pass.class else {
            return Ok((0, ORDER_STRIDE));
        };
        let mut order =
            (self.sandbox.read_word(layout::population(own, "order")) as usize, ORDER_STRIDE);
        if let (Schedule::InTurn, Some(shuffle)) = (pass.schedule, entries.shuffle) {
            order.0 = self.call(shuffle, &[own, pass.stream as usize])?;
        } else if pass.schedule == Schedule::Together {
            let indexes = [
                (entries.prepare_tree, &effects.tree_searches),
                (entries.prepare_grid, &effects.grid_searches),
            ];
            for (prepare, classes) in indexes {
                for (prepare, &class) in classes.iter().filter_map(|class| Some((prepare?, class)))
                {
                    let first = self.call(prepare, &[class])?;
                    // Members that act in the order of their index find their neighbours in the
                    // cache.
                    if class == own && !effects.has_log() {
                        order = (first, INDEX_STRIDE);
                    }
                }
            }
        }
        Ok(order)
    }

    /// Moves all agents by `steps` times their velocity, and applies the world's edges.
    fn move_agents(&mut self, steps: usize, workers: &Workers) -> Result<()> {
        let entries = self.executable.model().entries;
        let Some(entry) = entries.move_agents else {
            return Ok(());
        };
        for class in 0..self.columns.len() {
            let count = if self.executable.model().outline.classes[class].is_of_agents() {
                self.count(class)
            } else {
                0
            };
            self.run_plain("Moving", count, workers, |range| {
                (entry, [class, range.start, range.end, steps])
            })?;
        }
        self.call(entries.settle, &[self.columns.len(), 0]).map(drop)
    }

    /// Runs a parallel job that does a little fixed work for each member.
    fn run_plain(
        &mut self,
        name: &str,
        count: usize,
        workers: &Workers,
        call_for: impl Fn(Range<usize>) -> (Entry, [usize; 4]) + Sync,
    ) -> Result<()> {
        let work = count as u64 * COPY_WORK;
        self.work += work;
        let job = Job { name, count, work, is_parallel: true, is_metered: false, has_log: false };
        self.run(&job, workers, call_for).map(drop)
    }

    /// Runs a job in chunks. `call_for` gives the call that works through a range of members.
    /// Returns the addresses of the parts of the job's log in order, and the fuel that it has
    /// spent.
    fn run(
        &mut self,
        job: &Job,
        workers: &Workers,
        call_for: impl Fn(Range<usize>) -> (Entry, [usize; 4]) + Sync,
    ) -> Result<(Vec<Range<usize>>, u64)> {
        let (entries, threads) = (
            self.executable.model().entries,
            if job.is_parallel { workers.threads() as u64 } else { 1 },
        );
        let shares =
            if threads > 1 { (job.work / CHUNK_WORK.0).clamp(threads, 8 * threads) } else { 1 };
        let length = job.count.div_ceil(shares.max(job.work / CHUNK_WORK.1) as usize).max(1);
        let (spent, done) = (AtomicU64::new(0), AtomicUsize::new(0));
        let run_chunk = |thread: &mut Thread, Range { mut start, end }| {
            while start < end {
                check_interrupt(workers).map_err(Stop::Error)?;
                let (entry, arguments) = call_for(start..end);
                let reached =
                    faults::call(thread, &entries, entry, &arguments).map_err(Stop::Fault)?;
                if !job.is_metered {
                    break;
                }
                let own = faults::read(thread, &entries, Register::SpentFuel) as u64;
                let finished = done.fetch_add(reached - start, Ordering::Relaxed);
                let total = spent.fetch_add(own, Ordering::Relaxed) + own;
                job.check_fuel(total).map_err(Stop::Error)?;
                if total > SLOW_PASS_FUEL {
                    workers.interrupt().report_progress(Some(format!(
                        "{}: {finished} of {}",
                        job.name, job.count
                    )));
                }
                start = reached;
            }
            Ok(())
        };

        if job.has_log {
            self.sandbox
                .threads()
                .iter_mut()
                .for_each(|thread| _ = thread.call(entries.clear_log, &[]));
        }
        let (parts, first_failed) = (Mutex::new(Vec::new()), AtomicUsize::new(usize::MAX));
        let failures = Mutex::new(Vec::new());
        let estimate = if threads > 1 { nanoseconds(job.work) } else { 0 };
        let work_on = |chunk: usize| {
            // The first failure in the order of the members is reported, whichever thread meets it.
            if chunk > first_failed.load(Ordering::Relaxed) {
                return;
            }
            let outcome = self.sandbox.with_thread(|thread| {
                let log_size = |thread: &mut Thread| {
                    if job.has_log { faults::read(thread, &entries, Register::LogSize) } else { 0 }
                };
                let before = log_size(thread);
                let outcome =
                    run_chunk(thread, chunk * length..job.count.min((chunk + 1) * length));
                Ok(outcome.map(|()| LogPart {
                    chunk,
                    thread: thread.number,
                    bytes: before..log_size(thread),
                }))
            });
            match outcome.map_err(Stop::Error).flatten() {
                Ok(part) if part.bytes.is_empty() => {}
                Ok(part) => parts.lock().unwrap_or_else(PoisonError::into_inner).push(part),
                Err(stop) => {
                    first_failed.fetch_min(chunk, Ordering::Relaxed);
                    failures.lock().unwrap_or_else(PoisonError::into_inner).push((chunk, stop));
                }
            }
        };
        let chunks = 0..job.count.div_ceil(length);
        if job.is_parallel {
            workers.for_each_near(estimate, chunks, work_on)
        } else {
            chunks.for_each(work_on)
        }
        if job.is_metered {
            workers.interrupt().report_progress(None);
        }

        let failures = failures.into_inner().unwrap_or_else(PoisonError::into_inner);
        match failures.into_iter().min_by_key(|(chunk, _)| *chunk) {
            Some((_, Stop::Fault(fault))) => Err(self.explain(&fault)),
            Some((_, Stop::Error(error))) => Err(error),
            None => Ok((
                self.locate_log(parts.into_inner().unwrap_or_else(PoisonError::into_inner)),
                spent.into_inner(),
            )),
        }
    }

    /// The addresses of a log's parts, in order. A thread's log may have moved since it wrote one.
    fn locate_log(&mut self, mut parts: Vec<LogPart>) -> Vec<Range<usize>> {
        let entries = self.executable.model().entries;
        parts.sort_unstable_by_key(|part| part.chunk);
        let locate = |LogPart { thread, bytes, .. }| {
            let writer = self.sandbox.threads().iter_mut().find(|own| own.number == thread)?;
            let start = faults::read(writer, &entries, Register::LogAddress);
            Some(start + bytes.start..start + bytes.end)
        };
        parts.into_iter().filter_map(locate).collect()
    }
}

impl Job<'_> {
    fn check_fuel(&self, spent: u64) -> Result<()> {
        if spent <= PASS_FUEL.0 + PASS_FUEL.1 * self.count as u64 {
            return Ok(());
        }
        Err(Error::input(format!(
            "{} takes too long for its {} members; does the population run away, or does each look at all the others?",
            self.name, self.count
        )))
    }
}

fn nanoseconds(work: u64) -> usize {
    usize::try_from(work / WORK_PER_NANOSECOND).unwrap_or(usize::MAX)
}

fn check_interrupt(workers: &Workers) -> Result<()> {
    if workers.interrupt().is_raised() { Err(Error::Interrupted) } else { Ok(()) }
}
