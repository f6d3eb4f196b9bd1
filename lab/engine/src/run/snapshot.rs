//! Copies of a run, in memory.

use super::Run;
use crate::state::State;
use crate::{Clock, Digest, Logged, Result, Setup, Workers};

/// A run's state at one moment, without the log that led to it.
pub(super) struct StateAtStep {
    state: State,
    pub step: u64,
    setup: Setup,
}

impl StateAtStep {
    pub fn of(run: &Run) -> Result<Self> {
        run.crash.clone().map_or(Ok(()), Err)?;
        let state = super::contain_panic(run.scene(), || State::capture(&run.world))?;
        Ok(Self { state, step: run.steps(), setup: run.current.clone() })
    }

    /// Roughly the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.state.bytes()
    }

    /// The run that came here from `start` by `log`.
    pub fn restore(&self, start: &Setup, log: Vec<Logged>, workers: &Workers) -> Result<Run> {
        let mut run = Run::empty(self.setup.clone(), workers)?;
        run.world.resource_mut::<Clock>().step = self.step;
        run.restore_state(&self.state)?;
        (run.start, run.log) = (start.clone(), log);
        Ok(run)
    }
}

/// A whole run, at rest. Any number of runs can go on from it, on any threads.
pub struct Snapshot {
    moment: StateAtStep,
    start: Setup,
    log: Vec<Logged>,
    ahead: Vec<Logged>,
    digest: Digest,
}

impl Snapshot {
    /// A run that goes on from here.
    pub fn resume(&self, workers: &Workers) -> Result<Run> {
        let mut run = self.moment.restore(&self.start, self.log.clone(), workers)?;
        run.ahead = self.ahead.clone().into();
        Ok(run)
    }

    /// The steps that the run had completed.
    pub fn steps(&self) -> u64 {
        self.moment.step
    }

    /// The commands that the run had yet to give itself.
    pub fn ahead(&self) -> &[Logged] {
        &self.ahead
    }

    /// The run's digest.
    pub fn digest(&self) -> Digest {
        self.digest
    }
}

impl Run {
    /// A copy of the run as it stands.
    pub fn snapshot(&mut self) -> Result<Snapshot> {
        Ok(Snapshot {
            moment: StateAtStep::of(self)?,
            start: self.start.clone(),
            log: self.log.clone(),
            ahead: self.ahead.clone().into(),
            digest: self.digest()?,
        })
    }

    /// A second run, the same in every way. The two share their threads and their interrupt.
    pub fn fork(&self) -> Result<Self> {
        let mut twin =
            StateAtStep::of(self)?.restore(&self.start, self.log.clone(), &self.workers)?;
        twin.ahead = self.ahead.clone();
        Ok(twin)
    }
}
