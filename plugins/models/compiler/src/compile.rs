//! Drives the stages, and decides which of a model's functions are passes, metrics and helpers.

use ruff_python_ast::{Decorator, Expr, Stmt, StmtFunctionDef};
use ruff_text_size::Ranged;

use crate::arguments::Call;
use crate::data::{self, DataSource, NoData};
use crate::declare::{declare, decorator, docstring};
use crate::effects::Accesses;
use crate::limits::MAX_DECLARED;
use crate::link::{self, LoweredMetric, LoweredPass, Parts, Phase};
use crate::lower::{Lowering, Mode, Unit};
use crate::mistake::{Checked, Edit, Mistake, indentation_of, mistake};
use crate::prelude::name_of;
use crate::symbols::Symbols;
use crate::types::ClassId;
use crate::{
    ControlKind, Model, Schedule, additions, conflicts, one_line, oversights, snake_case, syntax,
};

/// The most rounds of [inference](crate::inference).
const MAX_ROUNDS: usize = 40;

const CONTROLS: [(&str, ControlKind); 4] = [
    ("button", ControlKind::Button),
    ("tool", ControlKind::Tool),
    ("histogram", ControlKind::Histogram),
    ("scatter", ControlKind::Scatter),
];

/// Compiles a model as far as its IR. [`Program::to_wasm`](crate::Program::to_wasm) is the last
/// stage.
pub fn compile(source: &str) -> Result<Model, Box<Mistake>> {
    compile_with_data(source, &NoData)
}

/// Like [`compile`], for a model that may read data files.
pub fn compile_with_data(source: &str, files: &dyn DataSource) -> Result<Model, Box<Mistake>> {
    compile_with_remarks(source, files, false)
}

/// Like [`compile_with_data`], and adds the passes that [spawn](Model::spawnings) and despawn
/// agents. The model gives the same results.
pub fn compile_for_game(source: &str, files: &dyn DataSource) -> Result<Model, Box<Mistake>> {
    compile_with_remarks(source, files, true)
}

/// Compiles a model. An error also gets the remarks on the data columns that the model reads.
fn compile_with_remarks(source: &str, files: &dyn DataSource, is_for_game: bool) -> Checked<Model> {
    let mut unit = Unit::default();
    unit.is_for_game = is_for_game;
    compile_unit(source, files, &mut unit).map_err(|mut mistake| {
        mistake.message.extend(unit.data_remarks().flat_map(|remark| [". ", remark]));
        mistake
    })
}

/// Parses a model, declares and lowers it until type inference reaches a fixed point, and links it.
pub(crate) fn compile_unit(
    source: &str,
    files: &dyn DataSource,
    unit: &mut Unit,
) -> Checked<Model> {
    let module = syntax::parse(source)?;
    unit.datasets = data::load(&module.body, files)?.into();
    for _ in 0..MAX_ROUNDS {
        unit.begin_round();
        let lowered = declare(source, &module.body, unit).and_then(|symbols| {
            let compiler =
                Compiler { symbols: &symbols, unit, parts: Parts::default(), helpers: Vec::new() };
            compiler.module(&module.body).map(|parts| (symbols, parts))
        });
        if !unit.inference.has_changed() {
            let (symbols, parts) = lowered?;
            return link::link(&symbols, unit, parts);
        }
    }
    mistake!(
        ruff_text_size::TextRange::default(),
        "the types in this model cannot be worked out; annotate its lists, as in 'totals: list[float] = []'"
    )
}

/// Whether a method of this name is a pass.
pub(crate) fn is_pass(name: &str) -> bool {
    name == "step" || name.starts_with("step_")
}

/// The edits that make `@word` the only decorator of a method.
pub(crate) fn decorate(symbols: &Symbols, method: &StmtFunctionDef, word: &str) -> Vec<Edit> {
    let edit = match method.decorator_list.first() {
        Some(present) => Edit::replace(present, format!("@{word}")),
        None => Edit::insert(
            method.start(),
            format!("@{word}\n{}", indentation_of(method, symbols.source)),
        ),
    };
    symbols.import(word).into_iter().chain([edit]).collect()
}

/// The state of one round of lowering a whole model.
struct Compiler<'c, 'a> {
    symbols: &'c Symbols<'a>,
    unit: &'c mut Unit,
    parts: Parts,
    /// The functions that run only when they are called. A method has its class.
    helpers: Vec<(Option<ClassId>, &'a StmtFunctionDef)>,
}

impl<'a> Compiler<'_, 'a> {
    fn lowering(&mut self, mode: Mode, function: &StmtFunctionDef) -> Lowering<'a, '_> {
        Lowering::new(self.symbols, self.unit, mode, function.name.range)
    }

    /// Lowers every pass, metric and control, and reports all their mistakes at once.
    fn module(mut self, body: &'a [Stmt]) -> Checked<Parts> {
        let mut outcomes = self.initialisers();
        for statement in body {
            match statement {
                Stmt::ClassDef(own) => {
                    let class =
                        self.symbols.class_names.iter().position(|name| *name == own.name.as_str());
                    if let Some((class, methods)) =
                        class.map(|class| (class, &self.symbols.methods[class]))
                    {
                        outcomes.extend(methods.iter().map(|method| self.method(class, method)));
                    }
                }
                Stmt::FunctionDef(function) => outcomes.push(self.function(function)),
                _ => {}
            }
        }
        // A mistake may have kept a helper from being called.
        if outcomes.iter().all(Result::is_ok) && self.unit.mistakes.is_empty() {
            outcomes.push(additions::breeding_metrics(self.symbols, self.unit, &mut self.parts));
            outcomes.push(self.check_unused());
            if self.unit.is_for_game {
                outcomes.push(additions::game_passes(self.symbols, self.unit, &mut self.parts));
            }
        }
        let mut mistakes = std::mem::take(&mut self.unit.mistakes);
        mistakes.extend(outcomes.into_iter().filter_map(Result::err).map(|mistake| *mistake));
        Mistake::all_of(mistakes).map(|()| self.parts)
    }

    fn initialisers(&mut self) -> Vec<Checked<()>> {
        let symbols = self.symbols;
        let variables =
            symbols.variables.iter().enumerate().map(|(index, own)| (None, index, own.first_value));
        let fields = symbols
            .container_defaults
            .iter()
            .map(|&(class, index, default)| (Some(class), index, default));
        let mut lower = |(class, index, value): (Option<ClassId>, usize, &'a Expr)| {
            let lowering =
                Lowering::new(symbols, self.unit, Mode::Setup(Vec::new()), value.range());
            let turn = lowering.initialiser(class, index, value)?;
            let source = symbols.source[value.range()].to_owned();
            let (phase, schedule) = (Phase::Initialise(index, source), Schedule::ById);
            self.parts.passes.push(LoweredPass { phase, class, schedule, turn });
            Ok(())
        };
        variables.chain(fields).map(&mut lower).collect()
    }

    fn add_pass(&mut self, pass: LoweredPass, function: &StmtFunctionDef) -> Checked<()> {
        let is_alike = |own: &&LoweredPass| {
            std::mem::discriminant(&own.phase) == std::mem::discriminant(&pass.phase)
        };
        if self.parts.passes.iter().filter(is_alike).count() >= MAX_DECLARED {
            mistake!(
                &function.name,
                "a model may have at most {MAX_DECLARED} passes, and as many controls"
            );
        }
        self.parts.passes.push(pass);
        Ok(())
    }

    fn method(&mut self, class: ClassId, method: &'a StmtFunctionDef) -> Checked<()> {
        let (name, decorated) = (
            method.name.as_str(),
            decorator(self.symbols, method, &["in_turn", "together", "property"])?,
        );
        oversights::check(self.symbols, Some(class), method)?;
        let word = decorated.map_or("", |own| name_of(&own.expression));
        let (phase, mode, schedule) = match (name, word, decorated) {
            ("setup", "in_turn", _) | ("setup", _, None) => {
                (Phase::Setup, Mode::Setup(Vec::new()), Schedule::ById)
            }
            ("draw", _, None) => (Phase::Draw, Mode::Draw, Schedule::Together),
            (_, "in_turn", _) if is_pass(name) => (Phase::Step, Mode::InTurn, Schedule::InTurn),
            (_, "together", _) | (_, _, None) if is_pass(name) => {
                (Phase::Step, Mode::Together, Schedule::Together)
            }
            (_, "property", _) | (_, _, None)
                if !is_pass(name) && !["setup", "draw"].contains(&name) =>
            {
                self.helpers.push((Some(class), method));
                return Ok(());
            }
            (_, "property", _) => {
                mistake!(&method.name, "'{name}' runs by itself, and cannot be a property")
            }
            _ => {
                mistake!(
                    decorated.map_or(method.name.range, Ranged::range),
                    "a plain @in_turn or @together goes above a pass: a method named step, or step_ and more"
                )
            }
        };
        if let Some(extra) = method.parameters.args.get(1) {
            mistake!(
                extra,
                "'{name}' is run for every member, and so takes only 'self'; a helper needs another name"
            );
        }
        let (is_simultaneous, mistakes) = (mode == Mode::Together, self.unit.mistakes.len());
        let turn = self.lowering(mode, method).turn(class, method)?;
        if is_simultaneous && self.unit.mistakes.len() == mistakes {
            let accesses = Accesses::of(&self.unit.program, turn.function);
            for offset in accesses.shared_lists(class) {
                if self.unit.inference.shared_lists.insert((class, method.name.range, offset)) {
                    self.unit.inference.note_change();
                }
            }
            conflicts::check_recursion(self.symbols, method, &accesses)?;
            if decorated.is_none() {
                conflicts::check(self.symbols, class, method, &accesses)?;
            }
        }
        self.add_pass(LoweredPass { phase, class: Some(class), schedule, turn }, method)
    }

    /// Lowers a function outside the classes, unless it is a helper.
    fn function(&mut self, function: &'a StmtFunctionDef) -> Checked<()> {
        oversights::check(self.symbols, None, function)?;
        let allowed = ["metric", "button", "tool", "histogram", "scatter"];
        let (name, decorated) = (&function.name, decorator(self.symbols, function, &allowed)?);
        let control = decorated
            .and_then(|own| CONTROLS.iter().find(|(word, _)| *word == name_of(&own.expression)));
        let (phase, mode) = match (name.as_str(), control, decorated) {
            (_, Some(&(word, kind)), _) => {
                let parameters = if kind == ControlKind::Tool { "position" } else { "" };
                if function.parameters.len() != usize::from(kind == ControlKind::Tool) {
                    mistake!(name, "a {word} is written 'def {name}({parameters}):'");
                }
                let is_chart = matches!(kind, ControlKind::Histogram | ControlKind::Scatter);
                let phase = Phase::Control(kind, one_line(docstring(&function.body)));
                (phase, if is_chart { Mode::Metric } else { Mode::InTurn })
            }
            (_, _, Some(decorator)) => return self.metric(function, decorator),
            ("setup", ..) => (Phase::Setup, Mode::Setup(Vec::new())),
            ("draw", ..) => (Phase::Draw, Mode::Draw),
            _ if is_pass(name) && function.parameters.is_empty() => (Phase::Step, Mode::InTurn),
            _ => {
                self.helpers.push((None, function));
                return Ok(());
            }
        };
        let turn = self.lowering(mode, function).once(function, control.map(|&(_, kind)| kind))?;
        self.add_pass(LoweredPass { phase, class: None, schedule: Schedule::ById, turn }, function)
    }

    fn metric(&mut self, function: &'a StmtFunctionDef, decorator: &Decorator) -> Checked<()> {
        let name = &function.name;
        let call = decorator.expression.as_call_expr();
        if let Some(call) = call.filter(|call| name_of(&call.func) != "metric") {
            mistake!(call, "write @{}, with no brackets", name_of(&call.func));
        }
        let mut agents = self.symbols.outline.classes.iter().filter(|class| !class.is_grid());
        if let Some(parameter) = function.parameters.args.first() {
            mistake!(parameter, "a metric takes no parameters");
        } else if let Some(class) = agents.find(|class| snake_case(&class.name) == name.as_str()) {
            mistake!(
                name,
                "there is a metric '{name}' already, which counts {}; choose another name",
                class.name
            );
        } else if ["step", "failure", "sweep"].contains(&name.as_str()) {
            mistake!(name, "tables have a column '{name}' already; choose another name");
        } else if self.parts.metrics.len() >= MAX_DECLARED {
            mistake!(name, "a model may have at most {MAX_DECLARED} metrics");
        }
        let (id, kind) = self.lowering(Mode::Metric, function).metric(function)?;
        if !kind.is_number() {
            mistake!(
                name,
                "a metric must return a number, but this returns {}{}",
                self.symbols.describe(&kind),
                if kind.is_list() { "; write @histogram above it for a list" } else { "" }
            );
        }
        let (name, doc) = (name.to_string(), one_line(docstring(&function.body)));
        self.parts.metrics.push(LoweredMetric {
            name,
            doc,
            plot: plot_of(decorator)?,
            bred_class: None,
            kind,
            function: id,
        });
        Ok(())
    }

    /// Type-checks the helpers that nothing calls, and reports any that look meant to be passes.
    fn check_unused(&mut self) -> Checked<()> {
        let mut unused = std::mem::take(&mut self.helpers);
        unused.retain(|(_, helper)| !self.unit.called.contains(&helper.name.range));
        for (class, helper) in unused {
            let (name, takes_only_self) =
                (&helper.name, class.is_some() && helper.parameters.args.len() == 1);
            let rest =
                name.strip_prefix("step").filter(|rest| !rest.starts_with(char::is_lowercase));
            if let Some(rest) = rest.filter(|_| takes_only_self) {
                let message = format!(
                    "'{name}' never runs, as a pass is named step, or step_ and more; write 'step_{rest}'"
                );
                let edit = Edit::replace(name, format!("step_{rest}"));
                return Err(Mistake::new(name, message).with_fix("Make it a pass", vec![edit]));
            }
            self.lowering(Mode::Unrestricted, helper).check_unused(class, helper)?;
            if let Some(class) = class.filter(|_| takes_only_self) {
                self.parts.notes.push(format!(
                    "{}.{name} is never called. Only setup, draw, step and methods whose names start with 'step_' run by themselves.",
                    self.symbols.outline.classes[class].name
                ));
            } else if name.as_str() == "go" && helper.parameters.is_empty() {
                mistake!(name, "'go' never runs; name it 'step', and it runs once in each step");
            }
        }
        Ok(())
    }
}

/// The name in `@metric(plot="name")`.
fn plot_of(decorator: &Decorator) -> Checked<Option<String>> {
    let Some(call) = decorator.expression.as_call_expr() else {
        return Ok(None);
    };
    let given = Call::of(call.range(), &call.arguments)
        .bind("@metric(plot=\"name\")", &[("plot", false)])?;
    match given[0]
        .and_then(|plot| plot.as_string_literal_expr())
        .filter(|_| call.arguments.args.is_empty())
    {
        Some(plot) => Ok(Some(plot.value.to_str().to_owned())),
        None => mistake!(call, "write @metric, or @metric(plot=\"name\")"),
    }
}
