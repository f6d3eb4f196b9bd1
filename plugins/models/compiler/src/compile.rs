//! Drives the stages, and decides which of a model's functions are passes, metrics and helpers.

use ruff_python_ast::visitor::{Visitor, walk_expr};
use ruff_python_ast::{Decorator, Expr, ExprContext, ExprName, Stmt, StmtFunctionDef};
use ruff_text_size::Ranged;

use crate::arguments::Call;
use crate::declare::{declare, decorator, docstring};
use crate::effects::Accesses;
use crate::limits::MAX_DECLARED;
use crate::link::{self, LoweredMetric, LoweredPass, Parts, Phase};
use crate::lower::{Lowering, Mode, Unit};
use crate::mistake::{Checked, Edit, Mistake, indentation_of, mistake};
use crate::symbols::Symbols;
use crate::types::ClassId;
use crate::{Model, Schedule, conflicts, one_line, snake_case, syntax};

/// Compiles a model as far as its IR. [`Program::to_wasm`](crate::Program::to_wasm) is the last stage.
pub fn compile(source: &str) -> Result<Model, Box<Mistake>> {
    compile_unit(source, &mut Unit::default())
}

pub(crate) fn compile_unit(source: &str, unit: &mut Unit) -> Checked<Model> {
    let module = syntax::parse(source)?;
    let symbols = declare(source, &module.body, unit)?;
    let mut compiler =
        Compiler { symbols: &symbols, unit, parts: Parts::default(), helpers: Vec::new() };
    let mut classes = symbols.methods.iter().enumerate();
    for statement in &module.body {
        match statement {
            Stmt::ClassDef(_) => {
                for (class, methods) in classes.by_ref().take(1) {
                    methods.iter().try_for_each(|method| compiler.method(class, method))?;
                }
            }
            Stmt::FunctionDef(function) => compiler.function(function)?,
            _ => {}
        }
    }
    compiler.check_unused()?;
    link::link(&symbols, compiler.unit, compiler.parts)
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

    fn method(&mut self, class: ClassId, method: &'a StmtFunctionDef) -> Checked<()> {
        let (name, decorated) =
            (method.name.as_str(), decorator(self.symbols, method, &["in_turn", "together"])?);
        self.check_forgotten_self(class, method)?;
        let word = decorated.map_or("", |own| crate::prelude::name_of(&own.expression));
        let (phase, mode, schedule) = match (name, word, decorated) {
            ("setup", "in_turn", _) | ("setup", _, None) => {
                (Phase::Setup, Mode::Setup(Vec::new()), Schedule::ById)
            }
            ("draw", _, None) => (Phase::Draw, Mode::Draw, Schedule::Together),
            (_, "in_turn", _) if is_pass(name) => (Phase::Step, Mode::InTurn, Schedule::InTurn),
            (_, "together", _) | (_, _, None) if is_pass(name) => {
                (Phase::Step, Mode::Together, Schedule::Together)
            }
            (_, _, None) => {
                self.helpers.push((Some(class), method));
                return Ok(());
            }
            (_, _, Some(decorator)) => {
                mistake!(
                    decorator,
                    "a plain @in_turn or @together goes above a pass: a method named step, or step_ and more"
                )
            }
        };
        if let Some(extra) = method.parameters.args.get(1) {
            mistake!(
                extra,
                "'{name}' is run for every member, and so takes only 'self'; a helper needs another name"
            );
        } else if self.parts.passes.iter().filter(|pass| pass.phase == phase).count()
            >= MAX_DECLARED
        {
            mistake!(&method.name, "a model may have at most {MAX_DECLARED} passes");
        }
        let is_checked = mode == Mode::Together && decorated.is_none();
        let turn = self.lowering(mode, method).turn(class, method)?;
        if is_checked {
            conflicts::check(
                self.symbols,
                class,
                method,
                &Accesses::of(&self.unit.program, turn.function),
            )?;
        }
        self.parts.passes.push(LoweredPass { phase, class, schedule, turn });
        Ok(())
    }

    fn function(&mut self, function: &'a StmtFunctionDef) -> Checked<()> {
        let Some(decorator) = decorator(self.symbols, function, &["metric"])? else {
            self.helpers.push((None, function));
            return Ok(());
        };
        let name = &function.name;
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
                "a metric must return a number, but this returns {}",
                self.symbols.describe(&kind)
            );
        }
        let (name, doc) = (name.to_string(), one_line(docstring(&function.body)));
        self.parts.metrics.push(LoweredMetric {
            name,
            doc,
            plot: plot_of(decorator)?,
            kind,
            function: id,
        });
        Ok(())
    }

    /// Refuses `energy = self.energy - 1`: a variable that has a field's name and is never read.
    fn check_forgotten_self(&self, class: ClassId, method: &'a StmtFunctionDef) -> Checked<()> {
        let mut names = Names::default();
        names.visit_body(&method.body);
        let is_field =
            |name: &&ExprName| self.symbols.outline.classes[class].field(&name.id).is_some();
        let is_read = |name: &ExprName| {
            names.0.iter().any(|own| own.id == name.id && own.ctx == ExprContext::Load)
        };
        let Some(unused) = names.0.iter().copied().filter(is_field).find(|name| !is_read(name))
        else {
            return Ok(());
        };
        let (name, own) = (&unused.id, method.parameters.args[0].name());
        let prefixed = |prefix: &str| {
            let all = names.0.iter().filter(|other| other.id == *name);
            Vec::from_iter(all.map(|other| Edit::insert(other.start(), prefix)))
        };
        let message = format!(
            "this sets a variable '{name}' that nothing reads, and not the field; write '{own}.{name}'"
        );
        let mistake = Mistake::new(unused, message)
            .with_fix(&format!("Write {own}.{name}"), prefixed(&format!("{own}.")));
        // A parameter of this name would no longer be assigned, which changes nothing.
        Err(mistake.with_migration(prefixed("unused_")))
    }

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
            }
        }
        Ok(())
    }
}

/// Collects every use of a plain name.
#[derive(Default)]
struct Names<'a>(Vec<&'a ExprName>);

impl<'a> Visitor<'a> for Names<'a> {
    fn visit_expr(&mut self, expression: &'a Expr) {
        self.0.extend(expression.as_name_expr());
        walk_expr(self, expression);
    }

    /// A loop's variable is given a value by the loop, and need not be read.
    fn visit_comprehension(&mut self, clause: &'a ruff_python_ast::Comprehension) {
        [&clause.iter].into_iter().chain(&clause.ifs).for_each(|part| self.visit_expr(part));
    }

    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::For(each) => {
                self.visit_expr(&each.iter);
                self.visit_body(&each.body);
            }
            _ => ruff_python_ast::visitor::walk_stmt(self, statement),
        }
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
