//! From a model's text to its kernels.

use ruff_python_ast::{Decorator, Stmt, StmtFunctionDef};
use ruff_text_size::Ranged;

use crate::arguments::Call;
use crate::declare::{declare, decorator, docstring};
use crate::limits::MAX_DECLARED;
use crate::lower::{Compilation, Context};
use crate::mistake::{Checked, mistake};
use crate::model::{Metric, Model, Pass, snake_case};
use crate::symbols::Symbols;
use crate::types::ClassId;
use crate::{prose, syntax};

pub(crate) fn compile(source: &str) -> Checked<Model> {
    let (module, compilation) = (syntax::parse(source)?, Compilation::default());
    let symbols = declare(&module.body, &compilation)?;
    let mut compiler =
        Compiler { symbols: &symbols, compilation, model: Model::default(), helpers: Vec::new() };
    let mut classes = (0..).zip(&symbols.methods);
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
    let model = compiler.model;
    Ok(Model { source: source.to_owned(), outline: symbols.outline, ..model })
}

struct Compiler<'c, 'a> {
    symbols: &'c Symbols<'a>,
    compilation: Compilation,
    model: Model,
    /// The functions that run only when they are called, a method with its class.
    helpers: Vec<(Option<ClassId>, &'a StmtFunctionDef)>,
}

impl<'a> Compiler<'_, 'a> {
    fn method(&mut self, class: ClassId, method: &'a StmtFunctionDef) -> Checked<()> {
        let (name, in_turn) = (method.name.as_str(), decorator(self.symbols, method, "in_turn")?);
        let acts = name == "setup" || name.starts_with("step");
        if let Some(decorator) =
            in_turn.filter(|decorator| !acts || decorator.expression.is_call_expr())
        {
            mistake!(
                decorator,
                "a plain @in_turn goes above setup, or above a method whose name starts with 'step'"
            );
        }
        let (context, passes) = match (name, in_turn) {
            ("draw", _) => (Context::Drawing(class), &mut self.model.drawings),
            _ if !acts => {
                self.helpers.push((Some(class), method));
                return Ok(());
            }
            (_, in_turn) => (
                if in_turn.is_some() { Context::InTurn(class) } else { Context::Together(class) },
                if name == "setup" { &mut self.model.setups } else { &mut self.model.steps },
            ),
        };
        if let Some(extra) = method.parameters.args.get(1) {
            mistake!(
                extra,
                "'{name}' is run for every member, and so takes only 'self'; a helper needs another name"
            );
        } else if passes.len() >= MAX_DECLARED {
            mistake!(&method.name, "a model may have at most {MAX_DECLARED} passes");
        }
        let (kernel, _) = self.compilation.function(self.symbols, method, context)?;
        passes.push(Pass { class, is_in_turn: in_turn.is_some(), kernel });
        Ok(())
    }

    fn function(&mut self, function: &'a StmtFunctionDef) -> Checked<()> {
        let Some(decorator) = decorator(self.symbols, function, "metric")? else {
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
        } else if self.model.metrics.len() >= MAX_DECLARED {
            mistake!(name, "a model may have at most {MAX_DECLARED} metrics");
        }
        let (kernel, kind) = self.compilation.function(self.symbols, function, Context::Metric)?;
        if !kind.is_number() {
            mistake!(
                name,
                "a metric must return a number, but this returns {}",
                self.symbols.describe(&kind)
            );
        }
        let (name, doc) = (name.to_string(), prose::one_line(docstring(&function.body)));
        self.model.metrics.push(Metric { name, doc, plot: plot_of(decorator)?, kind, kernel });
        Ok(())
    }

    fn check_unused(&mut self) -> Checked<()> {
        let unused = Vec::from_iter(
            self.helpers.iter().filter(|(_, helper)| !self.compilation.has_called(helper)),
        );
        for &(class, helper) in unused {
            self.compilation.function(self.symbols, helper, Context::Unused(class))?;
            if let Some(class) = class.filter(|_| helper.parameters.args.len() == 1) {
                let (class, name) =
                    (&self.symbols.outline.classes[usize::from(class)].name, &helper.name);
                self.model.notes.push(format!(
                    "{class}.{name} is never called. Only setup, draw and methods whose names start with 'step' run by themselves."
                ));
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
