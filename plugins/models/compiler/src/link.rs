//! The link stage: lays out the records, orders the setups, and makes the entry points.

use std::collections::BTreeMap;

use ruff_text_size::{Ranged, TextRange};

use crate::effects::{Accesses, Effects};
use crate::ir::FunctionId;
use crate::lower::{Closure, Lowering, Mode, Turn, Unit};
use crate::mistake::{Checked, mistake};
use crate::symbols::Symbols;
use crate::types::{ClassId, Type, Value};
use crate::{
    Control, ControlKind, Entries, Entry, Field, FieldType, Initialiser, Metric, Model, Outline,
    Pass, Schedule, Variable,
};
use crate::{hoisting, implied_checks, lockstep};

/// When a method runs.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Phase {
    /// Before any `setup`, for the field or the model variable with this index. The string is the
    /// source of its first value.
    Initialise(usize, String),
    /// When a game spawns an agent of this class.
    Spawn(ClassId),
    /// When a game despawns an agent of this class.
    Despawn(ClassId),
    /// When the user asks for it. The string is the control's docstring.
    Control(ControlKind, String),
    Step,
    Setup,
    Draw,
}

/// The number of a random stream is one of these, plus the index of its pass, class or metric.
const SETUP_STREAMS: u32 = 256;
const DRAW_STREAMS: u32 = 768;
const METRIC_STREAMS: u32 = 1_024;
const CONTROL_STREAMS: u32 = 1_536;
pub(crate) const VARIABLE_STREAMS: u32 = 1_792;

/// The index that stands for the model's own `setup` or `draw`, in the place of a class's.
const WHOLE_MODEL: u32 = 255;

pub(crate) struct LoweredPass {
    pub phase: Phase,
    pub class: Option<ClassId>,
    pub schedule: Schedule,
    pub turn: Turn,
}

pub(crate) struct LoweredMetric {
    pub name: String,
    pub doc: String,
    pub plot: Option<String>,
    pub bred_class: Option<ClassId>,
    pub kind: Type,
    pub function: FunctionId,
}

/// What has been lowered, in the order of the file.
#[derive(Default)]
pub(crate) struct Parts {
    pub passes: Vec<LoweredPass>,
    pub metrics: Vec<LoweredMetric>,
    pub notes: Vec<String>,
}

struct Linker<'c, 'a> {
    symbols: &'c Symbols<'a>,
    unit: &'c mut Unit,
    outline: Outline,
}

/// Turns the lowered passes and metrics into a finished model.
pub(crate) fn link(symbols: &Symbols, unit: &mut Unit, parts: Parts) -> Checked<Model> {
    let mut linker = Linker { symbols, unit, outline: symbols.outline.clone() };
    let (mut steps, mut drawings, mut setups) = (Vec::new(), Vec::new(), Vec::new());
    let (mut initialisers, mut controls) = (Vec::new(), Vec::new());
    let (mut spawnings, mut despawnings) = (BTreeMap::new(), BTreeMap::new());
    linker.outline.variables = variables_of(symbols)?;
    for (&class, &offset) in &linker.unit.bred {
        let kind = FieldType::Tuple([vec![FieldType::Int], vec![FieldType::Float; 3]].concat());
        let (name, default) =
            (format!("breed({})", symbols.class_names[class]), vec![0; kind.words().len()]);
        let field = Field { name, kind, offset, default };
        linker.outline.variables.push(Variable { field, first_value: String::new() });
    }
    for lowered in parts.passes {
        let class = lowered.class.map_or(WHOLE_MODEL, |class| class as u32);
        match lowered.phase {
            Phase::Spawn(class) => _ = spawnings.insert(class, linker.pass(&lowered, 0)?),
            Phase::Despawn(class) => _ = despawnings.insert(class, linker.pass(&lowered, 0)?),
            Phase::Initialise(index, ref source) => {
                let pass = linker.pass(&lowered, VARIABLE_STREAMS + index as u32)?;
                initialisers.push(Initialiser { index, source: source.clone(), pass });
            }
            Phase::Control(kind, ref doc) => {
                let pass = linker.pass(&lowered, CONTROL_STREAMS + controls.len() as u32)?;
                controls.push(Control { doc: doc.clone(), kind, pass });
            }
            Phase::Step => {
                implied_checks::mark(&mut linker.unit.program.functions[lowered.turn.function]);
                steps.push(linker.pass(&lowered, steps.len() as u32)?);
            }
            Phase::Draw => drawings.push(linker.pass(&lowered, DRAW_STREAMS + class)?),
            Phase::Setup => setups.push(linker.pass(&lowered, SETUP_STREAMS + class)?),
        }
    }
    let metrics =
        (METRIC_STREAMS..).zip(parts.metrics).map(|(stream, metric)| linker.metric(metric, stream));
    let metrics = metrics.collect::<Checked<_>>()?;
    let entries = linker.shared_entries(steps.iter().chain(&drawings))?;
    let Linker { unit, mut outline, .. } = linker;
    for class in &mut outline.classes {
        let mut template = vec![0; class.record_bytes as usize];
        for (offset, bits) in
            class.fields.iter().flat_map(|field| field.offsets().zip(&field.default))
        {
            template[offset as usize..][..8].copy_from_slice(&bits.to_le_bytes());
        }
        class.template = unit.table(template);
    }
    let (source, program) = (symbols.source.to_owned(), std::mem::take(&mut unit.program));
    Ok(Model {
        source,
        outline,
        data: unit.data_usage(),
        initialisers,
        controls,
        spawnings,
        despawnings,
        setups: in_order(setups),
        steps,
        drawings,
        metrics,
        notes: parts.notes,
        entries,
        program,
    })
}

fn variables_of(symbols: &Symbols) -> Checked<Vec<Variable>> {
    let mut variables = Vec::new();
    for own in &symbols.variables {
        let Some(kind) = own.kind.get().as_field() else {
            mistake!(
                own.first_value,
                "a model variable holds numbers, Vecs, text, members, and lists, dictionaries or sets of those; a list starts empty, and cannot be None"
            );
        };
        let (name, default) = (own.name.to_owned(), vec![0; kind.words().len()]);
        let first_value = symbols.source[own.first_value.range()].to_owned();
        variables.push(Variable {
            field: Field { name, kind, offset: own.address, default },
            first_value,
        });
    }
    Ok(variables)
}

/// Sorts the setups topologically, so that each comes after those of the classes that it names. The
/// next is always the first in the file that waits for none, other than those that wait for it in
/// turn. The model's own comes last.
fn in_order(setups: Vec<Pass>) -> Vec<Pass> {
    let (mut waiting, last): (Vec<_>, Vec<_>) =
        setups.into_iter().partition(|pass| pass.class.is_some());
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let awaited_by = |first: usize| {
            let (mut found, mut visited) = (vec![first], 0);
            while let Some(&next) = found.get(visited) {
                for &named in &waiting[next].named_classes {
                    let other = waiting.iter().position(|pass| pass.class == Some(named));
                    found.extend(other.filter(|other| !found.contains(other)));
                }
                visited += 1;
            }
            found
        };
        let is_ready = |&own: &usize| {
            awaited_by(own).into_iter().all(|other| awaited_by(other).contains(&own))
        };
        let next = (0..waiting.len()).find(is_ready);
        ordered.push(waiting.remove(next.unwrap_or(0)));
    }
    ordered.extend(last);
    ordered
}

impl<'a> Linker<'_, 'a> {
    fn entry(
        &mut self,
        name: &str,
        supply: impl FnOnce(&mut Lowering<'a, '_>) -> Vec<Value>,
    ) -> Checked<Entry> {
        let lowering =
            Lowering::new(self.symbols, self.unit, Mode::Unrestricted, TextRange::default());
        let function = lowering.entry(&format!("entry_{name}"), supply)?;
        self.unit.program.entries.push(function);
        Ok(Entry(self.unit.program.entries.len() - 1))
    }

    fn effects(&self, function: FunctionId) -> Effects {
        Effects::of(&self.unit.program, function, &self.outline.classes)
    }

    fn pass(&mut self, lowered: &LoweredPass, stream: u32) -> Checked<Pass> {
        let function = lowered.turn.function;
        let effects = self.effects(function);
        let (turns, commit) = match lowered.class {
            Some(class) => self.member_entries(lowered, class, &effects, stream)?,
            None => {
                let is_command = matches!(lowered.phase, Phase::Control(..));
                let once = self.entry("once", |this| {
                    let function = this.closure(Closure::Lowered(function, Type::None));
                    vec![function, Value::int(i64::from(stream)), Value::bool(is_command)]
                })?;
                (once, None)
            }
        };
        let turn = &self.unit.program.functions[function];
        Ok(Pass {
            name: turn.name.clone(),
            class: lowered.class,
            named_classes: lowered.turn.named_classes.clone(),
            schedule: lowered.schedule,
            stream,
            effects,
            cost: turn.cost,
            turns,
            commit,
        })
    }

    /// The entry points that give a class's members their turns, and that publish their changes.
    fn member_entries(
        &mut self,
        lowered: &LoweredPass,
        class: ClassId,
        effects: &Effects,
        stream: u32,
    ) -> Checked<(Entry, Option<Entry>)> {
        let (function, is_serial) = (lowered.turn.function, lowered.schedule != Schedule::Together);
        let accesses = Accesses::of(&self.unit.program, function);
        let shared = if is_serial { Vec::new() } else { accesses.shared_writes(class) };
        // The passes of a class use the same words after its fields for their shadows.
        let shadows = Vec::from_iter(
            shared.into_iter().zip((self.symbols.outline.classes[class].record_bytes..).step_by(8)),
        );
        let record_bytes = &mut self.outline.classes[class].record_bytes;
        *record_bytes = shadows.last().map_or(0, |(_, shadow)| shadow + 8).max(*record_bytes);

        let pair = |&(field, shadow): &(u32, u32)| {
            Value::tuple([field, shadow].map(|own| Value::int(i64::from(own))).into(), false)
        };
        let (kind, pairs) = (
            Value::of_type(Type::Class(class)),
            Value::tuple(shadows.iter().map(pair).collect(), false),
        );
        let stream_if_used =
            Value::int(if effects.uses_random_numbers { i64::from(stream) } else { -1 });
        let flags = [is_serial, effects.uses_fuel, effects.uses_arena].map(Value::bool);
        let neighbourhoods = accesses.neighbourhoods(&self.outline.classes[class]).into_iter().map(
            |(offset, others, is_list)| {
                let others = Value::of_type(Type::Class(others));
                Value::tuple(
                    vec![Value::int(i64::from(offset)), others, Value::bool(is_list)],
                    false,
                )
            },
        );
        let neighbourhoods = Value::tuple(neighbourhoods.collect(), false);
        let plan = [stream_if_used].into_iter().chain(flags).chain([neighbourhoods]);
        let plan = Value::tuple(plan.collect(), false);
        let commit = (!shadows.is_empty())
            .then(|| self.entry("commit", |_| vec![kind.clone(), pairs]))
            .transpose()?;
        let turn = &mut self.unit.program.functions[function];
        (turn.shadows, turn.is_inlined) = (shadows, true);
        // A pass that searches its own grid gives the turns in the order of the index.
        let is_row_by_row = self.outline.classes[class].is_grid()
            && !effects.grid_searches.iter().chain(&effects.tree_searches).any(|&own| own == class);
        let lockstep = self.optimise(lowered, is_row_by_row);
        let turns =
            self.entry(if lockstep.is_some() { "lockstep_turns" } else { "turns" }, |this| {
                let mut arguments =
                    vec![kind, this.closure(Closure::Lowered(function, Type::None)), plan];
                arguments
                    .extend(lockstep.map(|own| this.closure(Closure::Lowered(own, Type::Bool))));
                arguments
            })?;
        Ok((turns, commit))
    }

    /// Hoists a turn's invariant work, and returns its lockstep form if it has one.
    fn optimise(&mut self, pass: &LoweredPass, is_row_by_row: bool) -> Option<FunctionId> {
        let functions = &mut self.unit.program.functions;
        let turn = &mut functions[pass.turn.function];
        let is_suited =
            is_row_by_row && pass.phase == Phase::Step && pass.schedule == Schedule::Together;
        let lockstep = is_suited.then(|| lockstep::vectorise(turn)).flatten();
        // A `setup` is inlined at births too, where no prologue would run.
        if pass.phase != Phase::Setup {
            hoisting::hoist(turn);
        }
        let mut lockstep = lockstep?;
        hoisting::hoist(&mut lockstep);
        functions.push(lockstep);
        Some(functions.len() - 1)
    }

    fn metric(
        &mut self,
        LoweredMetric { name, doc, plot, bred_class, kind, function }: LoweredMetric,
        stream: u32,
    ) -> Checked<Metric> {
        let (is_whole, senses_pointer) = (kind.is_whole(), self.effects(function).senses_pointer);
        let entry = self.entry("measure", |this| {
            vec![this.closure(Closure::Lowered(function, kind)), Value::int(i64::from(stream))]
        })?;
        self.unit.program.functions[function].is_inlined = true;
        Ok(Metric { name, doc, plot, bred_class, is_whole, senses_pointer, entry })
    }

    /// The entry point that forgets the dead, if any field or model variable holds an address.
    fn tidy_entry(&mut self) -> Checked<Option<Entry>> {
        if !self.symbols.has_addresses() {
            return Ok(None);
        }
        // Each word is given by its class, its offset and a value of its type.
        let words = |class: Value, offset: u32, kind: Type| {
            let mut next = i64::from(offset);
            let word = |leaf: Type| {
                let offset = Value::int(next);
                next += 8 * leaf.word_count() as i64;
                let example = matches!(leaf, Type::Member(_) | Type::Container(_))
                    .then(|| Value::new(leaf, 0.into()));
                Some(Value::tuple(vec![class.clone(), offset, example?], false))
            };
            Vec::from_iter(kind.leaves().into_iter().filter_map(word))
        };
        let mut all = Vec::new();
        for (number, class) in self.outline.classes.iter().enumerate() {
            for field in class.declared_fields() {
                all.extend(words(
                    Value::of_type(Type::Class(number)),
                    field.offset,
                    Type::from(&field.kind),
                ));
            }
        }
        for variable in &self.symbols.variables {
            all.extend(words(Value::NONE, variable.address, variable.kind.get()));
        }
        self.entry("tidy", |_| vec![Value::tuple(all, false)]).map(Some)
    }

    fn shared_entries<'p>(
        &mut self,
        passes: impl Iterator<Item = &'p Pass> + Clone,
    ) -> Checked<Entries> {
        let any = |holds: fn(&Pass) -> bool| passes.clone().any(holds);
        let has_agents = self.outline.classes.iter().any(|class| class.is_of_agents());
        let (tidy, is_for_game) = (self.tidy_entry()?, self.symbols.is_for_game);
        let births = self.unit.deferred_births.clone();
        let give_birth = |this: &mut Lowering| {
            vec![Value::tuple(
                births.iter().map(|&id| this.closure(Closure::LoggedBirth(id))).collect(),
                false,
            )]
        };
        let give_birth =
            (!births.is_empty()).then(|| self.entry("give_birth", give_birth)).transpose()?;
        let mut plain = |name: &str| self.entry(name, |_| Vec::new());
        let mut optional = |name: &str, is_used: bool| is_used.then(|| plain(name)).transpose();
        Ok(Entries {
            give_birth,
            tidy,
            shuffle: optional("shuffle", any(|pass| pass.schedule == Schedule::InTurn))?,
            prepare_grid: optional(
                "prepare_grid",
                any(|pass| !pass.effects.grid_searches.is_empty()),
            )?,
            prepare_tree: optional(
                "prepare_tree",
                any(|pass| !pass.effects.tree_searches.is_empty()),
            )?,
            deposit: optional("deposit", any(|pass| pass.effects.has_deposits))?,
            gather_motions: optional("gather_motions", is_for_game)?,
            move_agents: optional("move", has_agents)?,
            start_thread: plain("start_thread")?,
            read_register: plain("read_register")?,
            clear_log: plain("clear_log")?,
            create: plain("create")?,
            allocate: plain("allocate")?,
            column: plain("column")?,
            gather: plain("gather")?,
            scatter: plain("scatter")?,
            settle: plain("settle")?,
            prepare_colours: plain("prepare_colours")?,
        })
    }
}
