//! In-memory copies of a run: public snapshots and forks, and the captured state that timeline
//! keyframes and undo checkpoints also use.

use super::{Run, view_settings};
use crate::state::State;
use crate::{Clock, Digest, Logged, Result, Setup, Workers};

/// A run's state and current set-up at one step, without the command log that led there.
pub(super) struct StateAtStep {
    state: State,
    pub step: u64,
    setup: Setup,
}

impl StateAtStep {
    /// Captures the run's current state. Fails if the run has crashed.
    pub fn of(run: &Run) -> Result<Self> {
        run.crash.clone().map_or(Ok(()), Err)?;
        let state = super::catch_panic(run.scene().id(), || State::capture(&run.world))?;
        Ok(Self { state, step: run.steps(), setup: run.current.clone() })
    }

    /// The approximate memory used by the captured state, in bytes.
    pub fn bytes(&self) -> usize {
        self.state.bytes()
    }

    /// Builds a run in this state, with `start` and `log` as its history and an empty script.
    pub fn restore(&self, start: &Setup, log: Vec<Logged>, workers: &Workers) -> Result<Run> {
        let mut setup = self.setup.clone();
        view_settings::refresh(&mut setup, start, &log);
        let mut run = Run::empty(setup, workers)?;
        run.world.resource_mut::<Clock>().step = self.step;
        run.restore_state(&self.state)?;
        (run.start, run.log) = (start.clone(), log);
        Ok(run)
    }
}

/// An immutable copy of a whole [`Run`]. Any number of runs can resume from it, on any threads.
pub struct Snapshot {
    state: StateAtStep,
    start: Setup,
    log: Vec<Logged>,
    ahead: Vec<Logged>,
    digest: Digest,
}

impl Snapshot {
    /// Builds a new run that continues from this snapshot.
    pub fn resume(&self, workers: &Workers) -> Result<Run> {
        let mut run = self.state.restore(&self.start, self.log.clone(), workers)?;
        run.ahead = self.ahead.clone().into();
        Ok(run)
    }

    /// The number of steps that the run had completed.
    pub fn steps(&self) -> u64 {
        self.state.step
    }

    /// The scripted commands that the run had not applied yet.
    pub fn ahead(&self) -> &[Logged] {
        &self.ahead
    }

    /// The digest of the captured state.
    pub fn digest(&self) -> Digest {
        self.digest
    }
}

impl Run {
    /// Captures the run's state, set-up, log and remaining script.
    pub fn snapshot(&mut self) -> Result<Snapshot> {
        Ok(Snapshot {
            state: StateAtStep::of(self)?,
            start: self.start.clone(),
            log: self.log.clone(),
            ahead: self.ahead.clone().into(),
            digest: self.digest()?,
        })
    }

    /// Creates an independent copy of this run, which shares only its worker threads and its
    /// interrupt.
    pub fn fork(&self) -> Result<Self> {
        self.fork_on(&self.workers)
    }

    /// Like [`fork`](Self::fork), with other threads and another interrupt.
    pub fn fork_on(&self, workers: &Workers) -> Result<Self> {
        let mut fork = StateAtStep::of(self)?.restore(&self.start, self.log.clone(), workers)?;
        fork.ahead = self.ahead.clone();
        Ok(fork)
    }
}
