//! Type-checks a function and lowers it to IR, in one walk over its syntax tree.
//!
//! Types are inferred, and follow the flow of control: a variable has the type of the value that it
//! was last given, and types are joined only where paths merge. A call is inlined, and so is
//! specialised to the types of its arguments. Constants are folded on the way, and a branch whose
//! test is constant is dropped, which is how the prelude adapts to each use.

mod annotations;
mod arithmetic;
mod assignment;
mod births;
mod calls;
mod comparisons;
mod containers;
mod conversions;
mod data;
mod evolution;
mod expressions;
mod fields;
mod flow;
mod intrinsics;
mod links;
mod lints;
mod lists;
mod loops;
mod names;
mod output;
mod patterns;
mod recursion;
mod special;
mod statements;
mod variables;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

pub(crate) use annotations::annotated_type;
pub(crate) use calls::Closure;
use flow::{Join, JoinId};
use lints::Origin;
use names::{Frame, Slot};
use ruff_python_ast::{Expr, StmtFunctionDef};
use ruff_text_size::{Ranged, TextRange};

use crate::data::Dataset;
use crate::inference::{Inference, Inferred};
use crate::ir::{
    Builder, Effect, FaultCode, FaultKind, FaultSite, FunctionId, Op, Operand, Program, Scalar,
    Statement, Var,
};
use crate::limits::{MAX_DEPTH, MAX_LOWERED, MAX_VALUES};
use crate::mistake::{Checked, Edit, Mistake};
use crate::prelude::Dialect;
use crate::symbols::Symbols;
use crate::types::{ClassId, Type, Value, Who};
use crate::{ControlKind, text_word};

/// What the functions of one model share while they are lowered.
#[derive(Default)]
pub(crate) struct Unit {
    pub program: Program,
    pub inference: Inference,
    /// The data files that the model names.
    pub datasets: Rc<[Dataset]>,
    data_layout: data::DataLayout,
    /// Whether a game runs the model, and may spawn and despawn its agents.
    pub is_for_game: bool,
    /// For each class that is bred, the address of its generation's number and statistics.
    pub bred: BTreeMap<ClassId, u32>,
    /// The mistakes after which lowering has gone on.
    pub mistakes: Vec<Mistake>,
    /// Each recursive function of the model, with what it was specialised to.
    recursions: Vec<recursion::Specialisation>,
    /// The address of each constant table, by its content.
    tables: HashMap<Vec<u8>, u32>,
    /// Each outlined function of the prelude, with the types that it was specialised to.
    outlined: Vec<calls::Outlined>,
    /// Each class's `setup`, specialised to the offsets of the fields that `spawn` gave.
    setups: Vec<(ClassId, Vec<u32>, FunctionId)>,
    /// The function that creates an agent, for each call of `spawn`.
    births: Vec<births::Birth>,
    /// The functions that create the agents in a log, by their variant's number.
    pub deferred_births: Vec<FunctionId>,
    /// The names of the model's functions that have been called.
    pub called: HashSet<TextRange>,
    /// The classes whose positions are set by the part of a step that has been lowered.
    repositioned: HashSet<ClassId>,
    /// The edits that give an empty reduction the value that it had in version 1 of the language.
    pub old_defaults: Vec<(TextRange, Vec<Edit>)>,
    /// Whether the model may write `inf`, so that an infinite result need not be a fault.
    pub allows_infinity: bool,
    /// The number of expressions and statements that have been lowered.
    pub lowered: usize,
    depth: usize,
}

impl Unit {
    /// Discards all but the options, the data files, what has been inferred, and the count of the
    /// work so far.
    pub fn begin_round(&mut self) {
        let (inference, lowered) = (std::mem::take(&mut self.inference), self.lowered);
        inference.begin_round();
        let (datasets, is_for_game) = (self.datasets.clone(), self.is_for_game);
        *self = Self { inference, lowered, datasets, is_for_game, ..Self::default() };
    }

    /// The address of some new words of state, which start as 0.
    pub fn reserve_words(&mut self, count: usize) -> u32 {
        let start = self.program.data.len().next_multiple_of(8);
        self.program.data.resize(start + 8 * count, 0);
        crate::layout::DATA + start as u32
    }

    /// The word that stands for a text.
    pub fn intern(&mut self, text: &str) -> i64 {
        let word = text_word(text);
        self.program.texts.entry(word).or_insert_with(|| text.to_owned());
        word.cast_signed()
    }

    /// The string of a constant of type `Text`.
    pub fn text(&self, value: &Value) -> Option<&str> {
        let word = value.word().as_int().filter(|_| value.kind == Type::Text)?;
        self.program.text(word.cast_unsigned())
    }

    /// The address of constant data with this content.
    pub fn table(&mut self, bytes: Vec<u8>) -> u32 {
        let data = &mut self.program.data;
        *self.tables.entry(bytes).or_insert_with_key(|bytes| {
            data.extend(bytes);
            crate::layout::DATA + (data.len() - bytes.len()) as u32
        })
    }
}

/// What the code that is being lowered may do.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Mode {
    /// A declaration's value, which is evaluated as it is lowered.
    Constant,
    /// A `setup`, which leaves the own fields at these offsets as `spawn` gave them.
    Setup(Vec<u32>),
    InTurn,
    Together,
    Draw,
    Metric,
    /// A function that nothing calls, or an entry point. It may do anything.
    Unrestricted,
}

impl Mode {
    /// Whether members act one at a time, so that every change takes effect at once.
    fn is_serial(&self) -> bool {
        matches!(self, Self::Setup(_) | Self::InTurn | Self::Unrestricted)
    }
}

/// Why lowering a piece of code gave no result.
enum Stop {
    Mistake(Box<Mistake>),
    /// Control never reaches its end, as it jumps or faults first.
    Diverged,
}

impl From<Box<Mistake>> for Stop {
    fn from(mistake: Box<Mistake>) -> Self {
        Self::Mistake(mistake)
    }
}

type Lowered<T> = Result<T, Stop>;

/// The state of lowering one IR function.
pub(crate) struct Lowering<'a, 'c> {
    symbols: &'c Symbols<'a>,
    unit: &'c mut Unit,
    mode: Mode,
    builder: Builder,
    /// The variables of all open calls and comprehensions.
    slots: Vec<Slot>,
    frame: Frame<'a>,
    /// The open places at which paths merge, outermost first.
    joins: Vec<Join>,
    closures: Vec<Closure<'a>>,
    /// The names of the model's functions that are being lowered, outermost first.
    callers: Vec<TextRange>,
    /// The open calls in the model and in the prelude, which tell one inferred type from another.
    call_sites: Vec<TextRange>,
    /// In a recursive function, how many calls of such functions are open.
    recursion_depth: Option<Operand>,
    /// The member whose turn it is, and where that turn ends.
    actor: Option<(Value, JoinId)>,
    /// Where the values came from that a lint looks for.
    origins: HashMap<Var, Origin>,
    /// The innermost piece of the model's own source that is being lowered.
    span: TextRange,
    /// How often a list has been allocated so far, to tell whether a loop does so.
    allocations: usize,
    /// How often a random number has been drawn so far.
    random_draws: usize,
    /// The classes that the code names, other than to spawn them.
    named_classes: Vec<ClassId>,
}

/// A lowered method that is run for each member.
pub(crate) struct Turn {
    pub function: FunctionId,
    /// The classes that the method names, other than to spawn them.
    pub named_classes: Vec<ClassId>,
}

impl<'a, 'c> Lowering<'a, 'c> {
    pub fn new(symbols: &'c Symbols<'a>, unit: &'c mut Unit, mode: Mode, span: TextRange) -> Self {
        Self {
            symbols,
            unit,
            mode,
            builder: Builder::default(),
            slots: Vec::new(),
            frame: Frame::new(Dialect::Model),
            joins: Vec::new(),
            closures: Vec::new(),
            callers: Vec::new(),
            call_sites: Vec::new(),
            recursion_depth: None,
            actor: None,
            origins: HashMap::new(),
            span,
            allocations: 0,
            random_draws: 0,
            named_classes: Vec::new(),
        }
    }

    /// Evaluates a declaration's expression, which also sees the names in `scope`. The result is
    /// not constant if it depends on the theme.
    pub fn constant(mut self, expression: &'a Expr, scope: &[(&'a str, Value)]) -> Checked<Value> {
        scope.iter().for_each(|(name, value)| _ = self.declare(name, Slot::Set(value.clone())));
        let value = self.expression(expression);
        Ok(finished(value)?.unwrap_or(Value::NONE))
    }

    /// Converts a constant to a wider type.
    pub fn converted(mut self, value: Value, wide: &Type) -> Checked<Value> {
        Ok(finished(self.convert(value, wide))?.unwrap_or(Value::NONE))
    }

    /// Lowers a method as the turn of a member, whose address is the function's parameter.
    pub fn turn(self, class: ClassId, method: &'a StmtFunctionDef) -> Checked<Turn> {
        let function = self.unit.reserve_function();
        self.turn_as(function, class, method)
    }

    fn turn_as(self, id: FunctionId, class: ClassId, method: &'a StmtFunctionDef) -> Checked<Turn> {
        let name = format!("{}.{}", self.symbols.outline.classes[class].name, method.name);
        self.turn_of(id, name, Some(class), |this, own| {
            this.copy_shared_lists(class, method)?;
            this.call_model_function(method, own).map(drop)
        })
    }

    /// Lowers a function outside the classes as a pass that runs once.
    pub fn once(
        self,
        function: &'a StmtFunctionDef,
        control: Option<ControlKind>,
    ) -> Checked<Turn> {
        let id = self.unit.reserve_function();
        self.turn_of(id, function.name.to_string(), None, |this, mut arguments| {
            if control == Some(ControlKind::Tool) {
                arguments.push(this.call_prelude("tool_position", Vec::new())?);
            }
            let result = this.call_model_function(function, arguments)?;
            match control {
                Some(ControlKind::Histogram) => {
                    this.call_prelude("log_numbers", vec![result]).map(drop)
                }
                Some(ControlKind::Scatter) => {
                    this.call_prelude("log_points", vec![result]).map(drop)
                }
                _ => Ok(()),
            }
        })
    }

    /// Lowers the pass that gives its first value to a class's field, or else to a model variable.
    pub fn initialiser(
        self,
        class: Option<ClassId>,
        index: usize,
        value: &'a Expr,
    ) -> Checked<Turn> {
        let id = self.unit.reserve_function();
        self.turn_of(id, "a first value".to_owned(), class, |this, own| match class {
            Some(class) => {
                let field = &this.symbols.outline.classes[class].fields[index];
                let default = this.default_of(field, value)?;
                this.write_field(&own[0], field, &default)
            }
            None => this.expression(value).and_then(|value| this.write_variable(index, value)),
        })
    }

    /// Lowers the pass with which a game spawns an agent at the position of a tool.
    pub fn spawning(self, class: ClassId) -> Checked<Turn> {
        let id = self.unit.reserve_function();
        self.turn_of(id, "spawning".to_owned(), None, |this, _| {
            let fields = vec![&this.symbols.outline.classes[class].fields[0]];
            let position = this.call_prelude("tool_position", Vec::new())?;
            this.give_birth(class, fields, vec![position]).map(drop)
        })
    }

    /// Lowers the pass with which a game despawns an agent.
    pub fn despawning(self, class: ClassId) -> Checked<Turn> {
        let id = self.unit.reserve_function();
        self.turn_of(id, "despawning".to_owned(), None, |this, _| {
            this.call_prelude("remove_requested", vec![Value::of_type(Type::Class(class))])
                .map(drop)
        })
    }

    /// Lowers a function whose parameter, if it has a class, is the address of the acting member.
    fn turn_of(
        mut self,
        id: FunctionId,
        name: String,
        class: Option<ClassId>,
        body: impl FnOnce(&mut Self, Vec<Value>) -> Lowered<()>,
    ) -> Checked<Turn> {
        let own = Vec::from_iter(class.map(|class| self.fresh(Type::member(class, Who::Own))));
        let parameters = calls::variables_of(&own);
        let outcome = self.join(|this, end| {
            this.actor = own.first().map(|own| (own.clone(), end));
            body(this, own).map(|()| Value::NONE)
        });
        finished(outcome)?;
        let named_classes = std::mem::take(&mut self.named_classes);
        self.finish(id, name, parameters, Vec::new());
        Ok(Turn { function: id, named_classes })
    }

    /// Lowers a function with no parameters, and returns it with the type of its result.
    pub fn metric(self, function: &'a StmtFunctionDef) -> Checked<(FunctionId, Type)> {
        self.metric_of(&function.name, |this| this.call_model_function(function, Vec::new()))
    }

    /// Like [`metric`](Self::metric), for a function of the prelude with constant arguments.
    pub fn built_in_metric(self, name: &str, arguments: &[u32]) -> Checked<(FunctionId, Type)> {
        let arguments = arguments.iter().map(|&own| Value::int(i64::from(own))).collect();
        self.metric_of(name, |this| this.call_prelude(name, arguments))
    }

    fn metric_of(
        mut self,
        name: &str,
        body: impl FnOnce(&mut Self) -> Lowered<Value>,
    ) -> Checked<(FunctionId, Type)> {
        let id = self.unit.reserve_function();
        let value = body(&mut self).and_then(|value| {
            let (is_present, value) = value.split_optional();
            let is_none = self.op(Op::Equal, [is_present, Operand::Int(0)]);
            self.divert(is_none, true, |this| this.fault("this is None", FaultKind::NoValue))?;
            Ok(value)
        });
        let value = finished(value)?.unwrap_or(Value::int(0));
        self.finish(id, name.to_owned(), Vec::new(), value.words);
        Ok((id, value.kind))
    }

    /// Checks a function that nothing calls, as far as its annotations allow.
    pub fn check_unused(
        mut self,
        class: Option<ClassId>,
        function: &'a StmtFunctionDef,
    ) -> Checked<()> {
        let mut arguments = Vec::new();
        for (index, parameter) in function.parameters.args.iter().enumerate() {
            let annotated = parameter.annotation().map(|own| annotated_type(self.symbols, own));
            let own = class.filter(|_| index == 0).map(|class| Type::member(class, Who::Either));
            let kind = own.or(annotated.transpose()?.flatten()).unwrap_or(Type::Undefined);
            arguments.push(self.fresh(kind));
        }
        finished(self.call_model_function(function, arguments)).map(drop)
    }

    /// Lowers an entry point: a function of the prelude, whose first arguments are made by
    /// `supply`. The others are the ints that the host passes, as floats.
    pub fn entry(
        mut self,
        name: &str,
        supply: impl FnOnce(&mut Self) -> Vec<Value>,
    ) -> Checked<FunctionId> {
        let id = self.unit.reserve_function();
        let parameters = Vec::from_iter((0..4).map(|_| self.builder.variable(Scalar::Float)));
        let mut arguments = supply(&mut self);
        let wanted = calls::prelude_function(name).0.parameters.len() - arguments.len();
        for &parameter in &parameters[..wanted] {
            arguments.push(Value::int(self.op(Op::ToInt, [Operand::Var(parameter)])));
        }
        let result = finished(self.call_prelude(name, arguments))?.unwrap_or(Value::NONE);
        let result = self.op(Op::ToFloat, [result.word()]);
        self.finish(id, name.to_owned(), parameters, vec![result]);
        Ok(id)
    }

    fn finish(self, id: FunctionId, name: String, parameters: Vec<Var>, results: Vec<Operand>) {
        self.unit.program.functions[id] = self.builder.finish(name, parameters, results);
    }

    /// Starts lowering another function while this one is still open.
    fn nested(&mut self, mode: Mode) -> Lowering<'a, '_> {
        Lowering::new(self.symbols, self.unit, mode, self.span)
    }

    fn acting_class(&self) -> Option<ClassId> {
        match self.actor.as_ref()?.0.kind {
            Type::Member(own) => Some(own.class),
            _ => None,
        }
    }

    /// The inferred type that belongs to the present place.
    fn inferred_here(&mut self) -> Inferred {
        let calls = [&self.call_sites[..], &[self.span]].concat();
        self.unit.inference.type_at((self.acting_class(), calls))
    }

    fn is_model(&self) -> bool {
        self.frame.dialect == Dialect::Model
    }

    /// The span to report for a node: its own in a model, and that of the call in the prelude.
    fn at(&self, node: impl Ranged) -> TextRange {
        if self.is_model() { node.range() } else { self.span }
    }

    /// Lowers a node with `lower`, within the limits on a model's depth and size.
    fn within<T>(
        &mut self,
        node: TextRange,
        lower: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        let (outer, is_model) = (self.span, self.is_model());
        self.span = self.at(node);
        self.unit.lowered += 1;
        if self.unit.depth >= MAX_DEPTH && is_model {
            return self.refuse("this is nested too deeply, counting the functions that lead here");
        } else if self.unit.lowered > MAX_LOWERED || self.builder.variable_count() > MAX_VALUES {
            return self.refuse(match self.mode {
                Mode::Constant => "the constants take too long to work out",
                _ => "the model is too large, when each function is counted once for every call of it",
            });
        }
        self.unit.depth += 1;
        let outcome = lower(self);
        self.unit.depth -= 1;
        self.span = outer;
        outcome
    }

    /// A compile error at the present place.
    fn refuse<T>(&self, message: impl Into<String>) -> Lowered<T> {
        Err(Mistake::new(self.span, message).into())
    }

    fn describe(&self, kind: &Type) -> String {
        self.symbols.describe(kind)
    }

    fn op<const N: usize>(&mut self, op: Op, operands: [Operand; N]) -> Operand {
        self.builder.op(op, operands)
    }

    /// A value of this type, in variables that have yet to be assigned.
    fn fresh(&mut self, kind: Type) -> Value {
        let variables = kind.scalars().into_iter().map(|scalar| self.builder.variable(scalar));
        Value { words: variables.map(Operand::Var).collect(), kind }
    }

    fn note(&mut self, effect: Effect) {
        self.allocations += usize::from(effect == Effect::Allocates);
        self.random_draws += usize::from(effect == Effect::DrawsRandomNumber);
        self.builder.push(Statement::Note(effect, self.span));
    }

    /// Refuses, in a constant, something that exists only while the model runs.
    fn require_run_time(&self) -> Lowered<()> {
        match self.mode {
            Mode::Constant => self.refuse(
                "this is known only as the model runs, so a constant cannot use it; work it out in a function",
            ),
            _ => Ok(()),
        }
    }

    /// Registers a fault at the present place.
    fn site(&mut self, message: &str, kind: FaultKind) -> FaultCode {
        let span = (!self.span.is_empty()).then(|| self.span.into());
        let sites = &mut self.unit.program.sites;
        sites.push(FaultSite { span, message: message.to_owned(), kind });
        sites.len() as FaultCode
    }

    /// Faults at run time unless the condition holds. A constant is refused at once instead.
    fn require(&mut self, condition: Operand, message: &str) -> Lowered<()> {
        match condition.as_int() {
            Some(0) if self.mode == Mode::Constant => return self.refuse(message),
            Some(0) | None => {
                let code = self.site(message, FaultKind::Invalid);
                self.builder.push(Statement::Require(condition, code));
            }
            Some(_) => {}
        }
        Ok(())
    }

    /// Like [`require`](Self::require), for a limit on the size or the depth of something.
    fn require_room(&mut self, condition: Operand, message: &str) -> Lowered<()> {
        let code = self.site(message, FaultKind::Limit);
        self.require_run_time().map(|()| self.builder.push(Statement::Require(condition, code)))
    }

    fn fault<T>(&mut self, message: &str, kind: FaultKind) -> Lowered<T> {
        if self.mode == Mode::Constant {
            return self.refuse(message);
        }
        let code = self.site(message, kind);
        self.builder.push(Statement::Fault(code));
        Err(Stop::Diverged)
    }
}

impl Unit {
    /// The id of a function that is yet to be lowered, and that may call itself.
    fn reserve_function(&mut self) -> FunctionId {
        self.program.functions.push(Default::default());
        self.program.functions.len() - 1
    }
}

/// The result of some code, or `None` if control never reaches its end.
fn finished<T>(outcome: Lowered<T>) -> Checked<Option<T>> {
    match outcome {
        Ok(result) => Ok(Some(result)),
        Err(Stop::Diverged) => Ok(None),
        Err(Stop::Mistake(mistake)) => Err(mistake),
    }
}
