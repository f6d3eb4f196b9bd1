//! A compiled model, as its host sees it.

use std::collections::BTreeMap;

use crate::data::Usage;
use crate::{Effects, Outline, Program};

/// A compiled model.
#[derive(Debug)]
pub struct Model {
    /// The source that the model was compiled from.
    pub source: String,
    /// The model's world, parameters and classes.
    pub outline: Outline,
    /// The data files that the model reads, and the columns that it uses.
    pub data: Vec<Usage>,
    /// The passes that give the model variables, and the fields that hold containers, their first
    /// values.
    pub initialisers: Vec<Initialiser>,
    /// The classes' `setup` methods in the order in which they run, and then the model's own
    /// `setup`.
    pub setups: Vec<Pass>,
    /// The passes of a step, in the order of the file.
    pub steps: Vec<Pass>,
    /// The classes' `draw` methods, and the model's own `draw`.
    pub drawings: Vec<Pass>,
    /// The buttons, tools and charts, in the order of the file.
    pub controls: Vec<Control>,
    /// In a model that is compiled for a game, the pass for each class of agents that adds one at
    /// the position of a tool.
    pub spawnings: BTreeMap<usize, Pass>,
    /// In a model that is compiled for a game, the pass for each class of agents that kills the one
    /// whose id is the x of a tool.
    pub despawnings: BTreeMap<usize, Pass>,
    /// The metrics, in the order of the file, and then those of `breed`.
    pub metrics: Vec<Metric>,
    /// Warnings about code that compiles, but may be an oversight.
    pub notes: Vec<String>,
    /// The entry points that belong to no single pass.
    pub entries: Entries,
    /// The code of all entry points.
    pub program: Program,
}

/// An exported function of the [`Program`], by its index. It takes four numbers and returns one.
/// `prelude/passes.py` describes each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Entry(pub usize);

/// The entry points that belong to no single pass. Those that the model has no use for are `None`.
#[derive(Debug, Clone, Copy)]
#[expect(missing_docs, reason = "each is documented in the prelude, as `entry_` and its name")]
pub struct Entries {
    pub start_thread: Entry,
    pub read_register: Entry,
    pub clear_log: Entry,
    pub create: Entry,
    pub allocate: Entry,
    pub column: Entry,
    pub gather: Entry,
    pub scatter: Entry,
    pub settle: Entry,
    pub prepare_colours: Entry,
    pub gather_motions: Option<Entry>,
    pub shuffle: Option<Entry>,
    pub prepare_grid: Option<Entry>,
    pub prepare_tree: Option<Entry>,
    pub deposit: Option<Entry>,
    pub give_birth: Option<Entry>,
    pub move_agents: Option<Entry>,
    pub tidy: Option<Entry>,
}

/// The code that gives a field or a model variable its first value.
#[derive(Debug, Clone)]
pub struct Initialiser {
    /// The index of the field in the pass's class, or of the model variable if the pass has no
    /// class.
    pub index: usize,
    /// The source of the expression that gives the value.
    pub source: String,
    /// The pass that sets the value.
    pub pass: Pass,
}

/// A function that the user calls on from the window.
#[derive(Debug, Clone)]
pub struct Control {
    /// The function's docstring, in one line.
    pub doc: String,
    /// Whether the control is a button, a tool or a chart.
    pub kind: ControlKind,
    /// The pass that calls the function, and has its name.
    pub pass: Pass,
}

/// The decorator of a [`Control`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ControlKind {
    /// `@button`: a command without arguments.
    Button,
    /// `@tool`: a command that takes a position.
    Tool,
    /// `@histogram`: a chart of a list of numbers.
    Histogram,
    /// `@scatter`: a chart of a list of points.
    Scatter,
}

/// How the members of a class take their turns in a pass.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Schedule {
    /// Members act simultaneously, on any number of threads. Others' fields read as they were when
    /// the pass began.
    Together,
    /// Members act one at a time, in a random order.
    InTurn,
    /// Members act one at a time, in order of id.
    ById,
}

/// A method that is run for each member of a class, or a function that is run once.
#[derive(Debug, Clone)]
pub struct Pass {
    /// The names of the class and the method, such as `Fish.step`.
    pub name: String,
    /// The index of the class, or `None` if the pass is run once.
    pub class: Option<usize>,
    /// The classes that the pass names, other than to spawn them.
    pub named_classes: Vec<usize>,
    /// How the members take their turns.
    pub schedule: Schedule,
    /// The number that keys the pass's random streams.
    pub stream: u32,
    /// The side effects of the pass and of everything that it calls.
    pub effects: Effects,
    /// The work of one turn outside its loops, in units of about one machine instruction.
    pub cost: u64,
    /// The entry point that gives turns to a range of members.
    pub turns: Entry,
    /// The entry point that publishes a range of members' changes, if others must not see them at
    /// once.
    pub commit: Option<Entry>,
}

/// A function with `@metric`.
#[derive(Debug, Clone)]
pub struct Metric {
    /// The function's name.
    pub name: String,
    /// The function's docstring, in one line.
    pub doc: String,
    /// The name of a plot that the metric shares with others.
    pub plot: Option<String>,
    /// For a metric that `breed` has added, the index of the class that it describes.
    pub bred_class: Option<usize>,
    /// Whether the metric's value is an int or a bool, and not a float.
    pub is_whole: bool,
    /// Whether the metric reads the pointer.
    pub senses_pointer: bool,
    /// The entry point that evaluates the metric.
    pub entry: Entry,
}

impl Model {
    /// Whether a step, a drawing or a metric reads the pointer.
    pub fn senses_pointer(&self) -> bool {
        self.steps.iter().chain(&self.drawings).any(|pass| pass.effects.senses_pointer)
            || self.metrics.iter().any(|metric| metric.senses_pointer)
    }
}
