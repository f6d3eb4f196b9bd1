//! A model's state in its sandbox: loading it, reading it back, and evaluating metrics on it.

mod access;
mod drawing;
mod faults;
mod output;
mod passes;
mod transfer;

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, LazyLock};

pub use access::Motion;
use biotope_core::canvas::Palette;
use biotope_core::{Id, Result, Stream};
use biotope_model_compiler::limits::MAX_MEMBERS;
use biotope_model_compiler::{Entry, layout};
pub use drawing::{Drawing, Figure, Shape, named_colours};

use crate::executable::Checks;
use crate::sandbox::Sandbox;
use crate::state::MAX_WORDS;
use crate::{Console, Executable, Inputs, Mark, State};

/// The fuel limit for one turn or one metric, in units of about one machine instruction: a
/// constant, and an amount for each member in the world.
const TURN_FUEL: (u64, u64) = (2_000_000_000, 4_000);

/// The number of the stream that keys `noise`.
const NOISE_STREAM: u64 = 1_280;

/// The address of the number of members of the first class, and the distance to that of the next.
static COUNTS: LazyLock<(u32, u32)> = LazyLock::new(|| {
    let [first, second] = [0, 1].map(|class| layout::population(class, "count"));
    (first, second - first)
});

/// The address of the flag that `stop` raises.
static IS_STOPPED: LazyLock<u32> = LazyLock::new(|| layout::shared("is_stopped"));

/// The value of a metric.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Measurement {
    /// An int, or a bool as 0 or 1.
    Whole(i64),
    /// A float.
    Real(f64),
    /// No value, as when the metric is `None`, or the mean, minimum or maximum of nothing.
    Missing,
}

/// A model loaded into a sandbox. Steps change it in place, so it must be discarded after a failed
/// one.
pub(crate) struct Machine {
    executable: Arc<Executable>,
    sandbox: Sandbox,
    /// The number of columns of each class of cells, and 0 for agents.
    columns: Vec<usize>,
    /// The work that each pass did the last time, by its stream, which predicts the next.
    last_work: HashMap<u32, u64>,
    /// The work of the steps since the state was last exported.
    work: u64,
    /// The step for messages, or `None` while the world is being set up.
    step: Option<u64>,
    /// Whether the last fault may have arisen earlier, at a check that the fast code leaves out.
    pub may_misplace_fault: bool,
    /// Whether the last fault was the mean, the least or the greatest of nothing.
    lacks_value: bool,
    /// The bytes on the heap that are taken to be in use.
    loaded_bytes: u64,
    pub marks: Arc<VecDeque<Mark>>,
    /// The lines that have been printed, until the simulation takes them.
    pub printed: Console,
}

impl Machine {
    /// Makes a sandbox with a state that fits the model.
    pub fn load(
        executable: Arc<Executable>,
        checks: Checks,
        state: &State,
        inputs: &Inputs,
    ) -> Result<Self> {
        let model = executable.model();
        let bytes = layout::DATA as usize + model.program.data.len();
        let stride = |class| layout::word_stride(inputs.grid(class).map(|[x, y]| x * y));
        let strides = Vec::from_iter(model.outline.classes.iter().map(stride));
        let code = executable.code(checks, strides.clone())?;
        let mut sandbox = Sandbox::new(&code, bytes, model.entries.start_thread)?;
        sandbox.write(layout::DATA as usize, &model.program.data);
        let columns = model
            .outline
            .classes
            .iter()
            .map(|class| inputs.grid(class).map_or(0, |[columns, _]| columns));
        let (columns, last_work) = (columns.collect(), HashMap::new());
        let mut machine = Self {
            executable: executable.clone(),
            sandbox,
            columns,
            last_work,
            work: 0,
            step: None,
            may_misplace_fault: false,
            lacks_value: false,
            loaded_bytes: 0,
            marks: Arc::default(),
            printed: Console::default(),
        };
        machine.write_inputs(inputs);
        for (number, (class, stride)) in model.outline.classes.iter().zip(strides).enumerate() {
            for (field, value) in [
                ("record_bytes", class.record_bytes),
                ("word_stride", stride),
                ("template", class.template),
            ] {
                machine.sandbox.write_word(layout::population(number, field), value.into());
            }
        }
        machine.import(state).map(|()| machine)
    }

    /// Whether the last step has called `stop`.
    pub fn is_stopped(&mut self) -> bool {
        self.sandbox.read_word(*IS_STOPPED) != 0
    }

    /// How many members a class has between passes.
    pub fn count(&mut self, class: usize) -> usize {
        self.sandbox.read_word(COUNTS.0 + COUNTS.1 * class as u32) as usize
    }

    /// The id of the next agent or link that is born.
    pub fn next_id(&mut self) -> u32 {
        self.sandbox.read_word(layout::shared("next_id")) as u32
    }

    fn total_count(&mut self) -> u64 {
        (0..self.columns.len()).map(|class| self.count(class) as u64).sum()
    }

    pub fn work_since_export(&self) -> u64 {
        self.work
    }

    /// Writes the parameters, and the first fields of the prelude's record `Shared` in their order.
    fn write_inputs(&mut self, inputs: &Inputs) {
        let [width, height] = inputs.world_size();
        let [x, y] = inputs.pointer.unwrap_or([width / 2.0, height / 2.0]);
        let noise_key = Stream::keyed(inputs.seed, "", 0, Id(NOISE_STREAM << 32)).bits() as u32;
        let words = [
            Stream::shared_key(inputs.seed, "", inputs.step),
            inputs.step,
            noise_key.into(),
            inputs.pointer.is_some().into(),
            x.to_bits(),
            y.to_bits(),
            width.to_bits(),
            height.to_bits(),
            TURN_FUEL.0 + TURN_FUEL.1 * self.total_count(),
            MAX_MEMBERS as u64,
            MAX_WORDS as u64,
        ];
        self.sandbox.write(layout::SHARED as usize, &words);
        self.sandbox.write(layout::PARAMETERS as usize, &inputs.parameters);
        // The state must not depend on the theme.
        self.write_palette(&Palette::DARK);
    }

    fn write_palette(&mut self, palette: &Palette) {
        let colours = named_colours(palette).map(|colour| u64::from(u32::from_le_bytes(colour)));
        self.sandbox.write(layout::PALETTE as usize, &colours);
    }

    /// Calls an entry point on the calling thread.
    fn call(&mut self, entry: Entry, arguments: &[usize]) -> Result<usize> {
        self.try_call(entry, arguments)?.map_err(|fault| self.explain(&fault))
    }

    fn try_call(
        &mut self,
        entry: Entry,
        arguments: &[usize],
    ) -> Result<Result<usize, faults::Fault>> {
        let entries = &self.executable.model().entries;
        self.sandbox.with_thread(|thread| Ok(faults::call(thread, entries, entry, arguments)))
    }

    pub fn measure(&mut self, index: usize, inputs: &Inputs) -> Result<Measurement> {
        let executable = self.executable.clone();
        let metric = &executable.model().metrics[index];
        self.write_inputs(inputs);
        self.step = Some(inputs.step);
        Ok(match self.try_call(metric.entry, &[])? {
            Ok(_) if metric.is_whole => Measurement::Whole(
                self.sandbox.read_word(layout::shared("whole_result")).cast_signed(),
            ),
            Ok(_) => Measurement::Real(f64::from_bits(
                self.sandbox.read_word(layout::shared("real_result")),
            )),
            Err(fault) if fault.is_missing_value(executable.model()) => Measurement::Missing,
            Err(fault) => return Err(self.explain(&fault)),
        })
    }
}
