//! A running model with transactional steps, by checkpoint and replay.
//!
//! A step changes the members in place, and a fault or an interrupt can leave it half done. Copying
//! the state before each step would cost as much as a simple model's step does. So a copy is taken
//! only now and then, and a journal of the changes since is kept. After a failure, those are made
//! again from the copy, which gives the same bits.

mod requests;

use std::collections::VecDeque;
use std::sync::Arc;

use biotope_core::canvas::Palette;
use biotope_core::{Result, Workers};

pub use self::requests::Slot;
use crate::executable::Checks;
use crate::machine::Machine;
use crate::populate::{Earlier, populate};
use crate::{Console, Drawing, Executable, Inputs, Mark, Measurement, State};

/// The most changes between two copies of the state, where writing a value counts as 1 and all else
/// as [`PASS_WEIGHT`].
const MAX_JOURNAL_WEIGHT: usize = 256 * PASS_WEIGHT;
const PASS_WEIGHT: usize = 1_000;

/// A copy is also taken once the steps since the last have done this much work, in units of about
/// one machine instruction: the larger of a constant, and an amount for each word of the state.
const MAX_REPLAY_WORK: (u64, u64) = (400_000_000, 3_000);

/// An entry in the journal.
pub(crate) enum Change {
    Step(Inputs),
    /// A use of the button or the tool with this index among the model's controls.
    Command {
        control: usize,
        position: [f64; 2],
        inputs: Inputs,
    },
    Spawn {
        class: usize,
        position: [f64; 2],
        inputs: Inputs,
    },
    Despawn {
        class: usize,
        ids: Vec<u32>,
        inputs: Inputs,
    },
    Write {
        slot: Slot,
        words: Vec<u64>,
    },
}

/// A model and its state.
pub struct Simulation {
    executable: Arc<Executable>,
    workers: Workers,
    /// The last copy of the state, and inputs that have its world's size.
    checkpoint: (Arc<State>, Inputs),
    /// The changes since that copy, and their total [weight](MAX_JOURNAL_WEIGHT).
    journal: Vec<Change>,
    journal_weight: usize,
    /// The sandbox with the present state. `None` until it is needed, and after a failed step.
    machine: Option<Machine>,
    console: Console,
}

impl Simulation {
    /// Creates the members and runs their `setup`.
    ///
    /// After an edit, `earlier` is the simulation of the model as it was. A class that has the same
    /// name and starting size keeps its members, with the fields that have the same name and type.
    pub fn start(
        executable: Arc<Executable>,
        inputs: &Inputs,
        workers: &Workers,
        earlier: Option<&mut Self>,
    ) -> Result<Self> {
        let earlier = earlier.map(|own| own.state().map(|state| (&*own, state))).transpose()?;
        let mut console = earlier.as_ref().map(|(own, _)| own.console.clone()).unwrap_or_default();
        let earlier = earlier.as_ref().map(|(own, state)| Earlier {
            model: own.executable.model(),
            inputs: &own.checkpoint.1,
            state,
        });
        let (state, novelty) = populate(executable.model(), inputs, earlier)?;
        let mut machine = Machine::load(executable.clone(), Checks::Needed, &state, inputs)?;
        drop(state);
        machine.set_up(&novelty, inputs, workers)?;
        console.append(std::mem::take(&mut machine.printed));
        let state = machine.export(&State::default())?;
        let at_rest = Self::at_checkpoint(executable, state, inputs, workers);
        Ok(Self { machine: Some(machine), console, ..at_rest })
    }

    /// Resumes from a state, which is refused if it does not fit the model.
    pub fn resume(
        executable: Arc<Executable>,
        state: State,
        inputs: &Inputs,
        workers: &Workers,
    ) -> Result<Self> {
        state.check(executable.model(), inputs)?;
        Ok(Self::at_checkpoint(executable, state, inputs, workers))
    }

    /// Creates a simulation whose checkpoint is `state`, with no machine loaded.
    fn at_checkpoint(
        executable: Arc<Executable>,
        state: State,
        inputs: &Inputs,
        workers: &Workers,
    ) -> Self {
        Self {
            executable,
            workers: workers.clone(),
            checkpoint: (Arc::new(state), inputs.clone()),
            journal: Vec::new(),
            journal_weight: 0,
            machine: None,
            console: Console::default(),
        }
    }

    /// The model that is running.
    pub fn executable(&self) -> &Arc<Executable> {
        &self.executable
    }

    /// Runs each pass, and then moves the agents. After an error, the state is as it was before.
    pub fn step(&mut self, inputs: &Inputs) -> Result<()> {
        self.apply(Change::Step(inputs.clone()))
    }

    /// Makes a change and notes it in the journal. After an error, the state is as it was before.
    fn apply(&mut self, change: Change) -> Result<()> {
        let classes = self.checkpoint.0.classes.iter();
        let words: u64 = classes.map(|own| (own.count * own.columns.len()) as u64).sum();
        let budget = MAX_REPLAY_WORK.0.max(MAX_REPLAY_WORK.1 * words);
        if self.machine()?.work_since_export() > budget || self.journal_weight >= MAX_JOURNAL_WEIGHT
        {
            self.state()?;
        }
        if self.machine()?.has_much_garbage() {
            self.state()?;
            self.machine = None;
        }
        let workers = self.workers.clone();
        let outcome = self.machine()?.apply(&change, &workers);
        self.take_printed();
        let Err(error) = outcome else {
            self.journal_weight +=
                if matches!(change, Change::Write { .. }) { 1 } else { PASS_WEIGHT };
            self.journal.push(change);
            return Ok(());
        };
        if self.machine.take().is_some_and(|failed| failed.may_misplace_fault)
            && let Change::Step(inputs) = &change
        {
            self.step_with_all_checks(inputs)?;
        }
        Err(error)
    }

    /// Calls the button or the tool with this index among the model's controls. After an error, the
    /// state is as it was before.
    pub fn command(&mut self, control: usize, position: [f64; 2], inputs: &Inputs) -> Result<()> {
        self.apply(Change::Command { control, position, inputs: inputs.clone() })
    }

    /// The samples of the chart with this index among the model's controls. A histogram's numbers
    /// are the first of each pair.
    pub fn sample(&mut self, control: usize, inputs: &Inputs) -> Result<Vec<[f64; 2]>> {
        let (executable, workers) = (self.executable.clone(), self.workers.clone());
        self.machine()?.sample(&executable.model().controls[control].pass, inputs, &workers)
    }

    /// What the model has printed since it was started or resumed.
    pub fn console(&self) -> &Console {
        &self.console
    }

    fn take_printed(&mut self) {
        self.console.append(
            self.machine.as_mut().map(|own| std::mem::take(&mut own.printed)).unwrap_or_default(),
        );
    }

    /// Whether the last step has called `stop`.
    pub fn is_stopped(&mut self) -> Result<bool> {
        match self.journal.is_empty() {
            true => Ok(self.checkpoint.0.is_stopped),
            false => Ok(self.machine()?.is_stopped()),
        }
    }

    /// The marks of the pen, oldest first.
    pub fn marks(&mut self) -> Result<Arc<VecDeque<Mark>>> {
        Ok(self.machine()?.marks.clone())
    }

    /// Repeats a failed step on a copy of the state, to find where its fault has arisen.
    fn step_with_all_checks(&mut self, inputs: &Inputs) -> Result<()> {
        let state = self.state()?;
        self.machine = None;
        Machine::load(self.executable.clone(), Checks::All, &state, inputs)?
            .step(inputs, &self.workers)
    }

    /// The present state.
    pub fn state(&mut self) -> Result<Arc<State>> {
        if !self.journal.is_empty() {
            let earlier = self.checkpoint.0.clone();
            self.checkpoint.0 = Arc::new(self.machine()?.export(&earlier)?);
            (self.journal, self.journal_weight) = (Vec::new(), 0);
        }
        Ok(self.checkpoint.0.clone())
    }

    /// Changes the state, which must still fit the model afterwards.
    pub fn change_state(&mut self, change: impl FnOnce(&mut State)) -> Result<()> {
        let mut state = State::clone(&*self.state()?);
        change(&mut state);
        state.check(self.executable.model(), &self.checkpoint.1)?;
        (self.checkpoint.0, self.machine) = (Arc::new(state), None);
        Ok(())
    }

    /// How many members a class has.
    pub fn count(&mut self, class: usize) -> Result<usize> {
        match self.journal.is_empty() {
            true => Ok(self.checkpoint.0.classes[class].count),
            false => Ok(self.machine()?.count(class)),
        }
    }

    /// Evaluates the metric with this index.
    pub fn measure(&mut self, metric: usize, inputs: &Inputs) -> Result<Measurement> {
        self.machine()?.measure(metric, inputs)
    }

    /// Runs a class's `draw`, or the model's own for `None`, if there is one.
    pub fn run_drawing(
        &mut self,
        class: Option<usize>,
        inputs: &Inputs,
        palette: &Palette,
    ) -> Result<Option<Drawing>> {
        let workers = self.workers.clone();
        self.machine()?.draw(class, inputs, palette, &workers)
    }

    /// The sandbox, which is rebuilt from the last copy if there is none.
    fn machine(&mut self) -> Result<&mut Machine> {
        let machine = match self.machine.take() {
            Some(machine) => machine,
            None => {
                let (state, inputs) = &self.checkpoint;
                let mut machine =
                    Machine::load(self.executable.clone(), Checks::Needed, state, inputs)?;
                // The interrupt that ended the last step may still be raised.
                let workers = self.workers.with_own_interrupt();
                self.journal.iter().try_for_each(|change| machine.apply(change, &workers))?;
                machine.printed = Console::default();
                machine
            }
        };
        Ok(self.machine.insert(machine))
    }
}
