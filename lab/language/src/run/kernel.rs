//! One run of a kernel: what it starts from, and what to say when it fails.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;

use biotope_engine::{Id, Stream};

use super::{Failure, Purpose, Ran, Setting};
use crate::class::{COLUMN, Class, ColumnId, ID, ROW};
use crate::code::{Input, Kernel, Op, Routine};
use crate::limits::{MAX_LISTED, MAX_MEMBERS, MAX_PASS_WORK, MAX_WORK};
use crate::machine::{Access, Job, Limit, Machine, RegisterFile, Runs, Stop};
use crate::mistake::Mistake;
use crate::world::{State, View};

pub(crate) struct Running<'a> {
    pub(super) setting: &'a Setting<'a>,
    pub(super) job: Job<'a>,
    /// That of its members' streams.
    pub(super) key: u64,
    /// Its registers after the prologue.
    pub(super) uniforms: Vec<u32>,
    /// The results of its aggregates that are worked out once.
    pub(super) shared: Vec<OnceLock<Ran<Vec<u32>>>>,
}

/// A member as messages name it, from the words of its columns.
pub(crate) fn member_name(class: &Class, word: impl Fn(ColumnId) -> u32) -> String {
    match class.is_grid() {
        true => format!("{} at column {}, row {}", class.name, word(COLUMN), word(ROW)),
        false => format!("{} {}", class.name, word(ID)),
    }
}

pub(super) fn too_many() -> String {
    format!(
        "the population has passed its limit, which is {MAX_MEMBERS} agents, or fewer with many fields"
    )
}

impl<'a> Running<'a> {
    pub fn new(kernel: &'a Kernel, setting: &'a Setting<'a>, key: u64, state: &State) -> Self {
        let members: usize = state.classes.iter().map(|members| members.len()).sum();
        let job = Job {
            kernel,
            workers: setting.workers,
            noise_key: Stream::keyed(setting.seed, "", 0, Id(Purpose::Noise.key(0))).bits() as u32,
            allowance: MAX_PASS_WORK[0] + MAX_PASS_WORK[1] * members as u64,
            spent: 0.into(),
            logged: 0.into(),
        };
        let mut uniforms = vec![0; kernel.registers];
        let pointer = setting.pointer.unwrap_or(setting.space.arena.size() / 2.0);
        for &(reg, input) in &kernel.inputs {
            uniforms[usize::from(reg)] = match input {
                Input::Constant(words) => words[usize::from(setting.is_light_theme)],
                Input::Param(index) => setting.params[index],
                Input::Step => setting.step.min(i32::MAX as u64) as u32,
                Input::Pointer(axis @ ..2) => pointer[axis].to_bits(),
                Input::Pointer(_) => setting.pointer.is_some().into(),
            };
        }
        let mut file = RegisterFile::new(uniforms.len());
        let mut machine = Machine::<1>::new(&job, file.holding(&uniforms));
        // It has no checks, no loops, and too little work to be stopped.
        let _ = machine.run(&kernel.prologue, &mut Access::Shared(&View::default()));
        let uniforms = machine.registers.0.as_flattened().to_vec();
        Self {
            setting,
            job,
            key,
            uniforms,
            shared: kernel.aggregates.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    /// Lowers the work that it may do.
    pub fn within(mut self, allowance: u64) -> Self {
        self.job.allowance = allowance;
        self
    }

    pub fn spent(&self) -> u64 {
        self.job.spent.load(Relaxed)
    }

    /// The world, for a kernel that changes nothing while it runs.
    pub fn view<'w>(&self, state: &'w State) -> View<'w> {
        View::new(
            state,
            &self.setting.space,
            self.job.kernel,
            &self.uniforms,
            Some(self.setting.workers),
        )
    }

    /// The outputs of a kernel that is for no class.
    pub fn once(&self, state: &State) -> Ran<Vec<u32>> {
        let (routine, view, mut file) =
            (&self.job.kernel.main, self.view(state), RegisterFile::new(self.uniforms.len()));
        let mut machine = Machine::<1>::new(&self.job, file.holding(&self.uniforms));
        (machine.registers[routine.mask], machine.streams) =
            ([1], [self.setting.stream(self.key, 0)]);
        self.drive(&mut machine, routine, &view, self.setting.workers)?;
        machine.report(0).map_err(|stop| self.explain(stop, &machine, routine, &view))?;
        Ok(routine.outputs.iter().map(|&reg| machine.registers[reg][0]).collect())
    }

    pub(super) fn explain<const W: usize>(
        &self,
        stop: Stop,
        machine: &Machine<W>,
        routine: &Routine,
        view: &View,
    ) -> Failure {
        let (lane, message) = match stop {
            Stop::Interrupted | Stop::Aggregate(_) => return Failure::Interrupted,
            Stop::Fault(lane, word) => (Some(lane), word.cast_signed().to_string()),
            Stop::Limit(lane, Limit::Work) => (Some(lane), format!("this has taken more than {MAX_WORK} operations; does the loop ever end?")),
            Stop::Limit(lane, Limit::Listed) => (Some(lane), format!("there are too many neighbours or items; 64 members may list {MAX_LISTED} between them")),
            Stop::Limit(lane, Limit::Population) => (Some(lane), too_many()),
            Stop::Limit(_, Limit::PassWork) => (None, format!("this has taken more than {} operations in all; it is too much work for one step", self.job.allowance)),
            Stop::Limit(_, Limit::Logged) => (None, "there are too many births, deposits or shapes for one pass; is the population growing without end?".to_owned()),
        };
        // Work is counted wherever it happens, but it is a loop that makes too much of it.
        let is_work = matches!(stop, Stop::Limit(_, Limit::Work | Limit::PassWork));
        let last = machine.address.saturating_sub(1);
        let goes_round = |&(_, op): &(usize, &Op)| matches!(op, Op::Repeat { start, .. } | Op::NextRound { start, .. } | Op::NextItem { start, .. } if *start as usize <= machine.address);
        let around = routine
            .code
            .iter()
            .enumerate()
            .skip(last)
            .filter(goes_round)
            .map(|(address, _)| address)
            .next_back();
        let origin = routine.origins.get(around.filter(|_| is_work).unwrap_or(last));
        let mut message = match (stop, origin) {
            (Stop::Fault(..), Some(origin)) => origin.complaint.replace("{}", &message),
            _ => message,
        };
        if let Some((lane, class)) = lane.zip(routine.class) {
            let row = machine.registers[routine.member][lane] as usize;
            let name = member_name(&self.setting.classes[usize::from(class)], |column| {
                view.column(class, column)[row]
            });
            message += &format!(" ({name})");
        }
        Failure::Fault(Mistake {
            span: origin.map(|origin| origin.span).unwrap_or_default(),
            message,
        })
    }
}
