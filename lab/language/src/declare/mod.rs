//! The top of a model: its imports, world, parameters, constants, classes and functions.

mod classes;
mod params;

use biotope_engine::{SimdLevel, Workers};
use ruff_python_ast::{Decorator, Expr, Stmt, StmtFunctionDef, StmtImportFrom};
use ruff_text_size::{Ranged, TextRange};

use crate::code::Input;
use crate::limits::MAX_CONSTANT_WORK;
use crate::lower::{Compilation, annotated_type};
use crate::mistake::{Checked, mistake, suggestion};
use crate::run::{Failure, Running, Setting};
use crate::symbols::{Global, Symbols};
use crate::types::{Constant, Type};
use crate::words::{self, Place, Word};
use crate::world::{Space, State};

pub(crate) fn declare<'a>(body: &'a [Stmt], compilation: &Compilation) -> Checked<Symbols<'a>> {
    let mut declarer = Declarer {
        symbols: Symbols::default(),
        compilation,
        workers: Workers::new(Some(std::num::NonZeroUsize::MIN), SimdLevel::scalar()),
        allowance: MAX_CONSTANT_WORK,
        presets: Vec::new(),
    };
    declarer.symbols.outline.doc = docstring(body).to_owned();
    declarer.default_world();
    body.iter().try_for_each(|statement| declarer.statement(statement))?;
    std::mem::take(&mut declarer.presets).into_iter().try_for_each(|call| declarer.preset(call))?;
    if declarer.symbols.outline.classes.is_empty() {
        let end = body.last().map_or_else(TextRange::default, |last| TextRange::empty(last.end()));
        mistake!(end, "a model needs a class, such as 'class Fish(Agent, count=100):'");
    }
    Ok(declarer.symbols)
}

/// The text that some statements begin with, if any.
pub(crate) fn docstring(body: &[Stmt]) -> &str {
    let first = body
        .first()
        .and_then(Stmt::as_expr_stmt)
        .and_then(|first| first.value.as_string_literal_expr());
    first.map_or("", |text| text.value.to_str())
}

/// The one decorator that a function may have, if it has it.
pub(crate) fn decorator<'a>(
    symbols: &Symbols,
    function: &'a StmtFunctionDef,
    allowed: &str,
) -> Checked<Option<&'a Decorator>> {
    for (number, decorator) in function.decorator_list.iter().enumerate() {
        let expression =
            decorator.expression.as_call_expr().map_or(&decorator.expression, |call| &call.func);
        match expression.as_name_expr().map_or("", |name| name.id.as_str()) {
            name if name == allowed && number == 0 && symbols.is_word(name) => {}
            name if name == allowed && number == 0 => {
                mistake!(decorator, "'{name}' is not imported, or the model has taken its name")
            }
            "metric" if number == 0 => {
                mistake!(decorator, "a metric stands outside any class, and takes no 'self'")
            }
            "in_turn" if number == 0 => {
                mistake!(decorator, "@in_turn goes above a method of a class")
            }
            name => mistake!(
                decorator,
                "only one @{allowed} can stand here{}",
                suggestion(name, [allowed])
            ),
        }
    }
    Ok(function.decorator_list.first())
}

struct Declarer<'c, 'a> {
    symbols: Symbols<'a>,
    compilation: &'c Compilation,
    workers: Workers,
    /// The work that is left for constants.
    allowance: u64,
    /// They may name parameters that come after them.
    presets: Vec<&'a ruff_python_ast::ExprCall>,
}

impl<'a> Declarer<'_, 'a> {
    fn statement(&mut self, statement: &'a Stmt) -> Checked<()> {
        match statement {
            Stmt::ImportFrom(import) => self.import(import),
            Stmt::Assign(assign) => match &assign.targets[..] {
                [target] => self.assignment(target, &assign.value, None),
                _ => mistake!(statement, "here, give one name a value at a time"),
            },
            Stmt::AnnAssign(assign) => match &assign.value {
                Some(value) => self.assignment(&assign.target, value, Some(&assign.annotation)),
                None => mistake!(statement, "a field is declared inside its class"),
            },
            Stmt::ClassDef(class) => self.class(class),
            Stmt::FunctionDef(function) => {
                let name = &function.name;
                if ["setup", "step", "draw"].contains(&name.as_str())
                    && function.decorator_list.is_empty()
                {
                    mistake!(name, "'{name}' belongs inside a class, as 'def {name}(self):'");
                }
                check_function(function)?;
                self.define(name, name.range, Global::Function(function))
            }
            Stmt::Pass(_) => Ok(()),
            Stmt::Expr(alone) => match (&*alone.value, self.declaration(&alone.value)) {
                (Expr::StringLiteral(_), _) => Ok(()),
                (_, Some((word, call))) if word.name() == "preset" => {
                    self.presets.push(call);
                    Ok(())
                }
                (_, Some((word, _))) => {
                    mistake!(statement, "give this a name, as in 'name = {}'", word.usage)
                }
                (other, None) => {
                    self.constant(other).and_then(|_| mistake!(statement, "this does nothing here"))
                }
            },
            _ => mistake!(
                statement,
                "this can stand only inside a function; the top of a model just declares things"
            ),
        }
    }

    fn import(&mut self, import: &'a StmtImportFrom) -> Checked<()> {
        if import.module.as_deref() == Some("__future__") {
            return Ok(());
        } else if !self.symbols.globals.is_empty() {
            mistake!(import, "imports go at the top of the model");
        }
        for alias in &import.names {
            let (name, known) = (alias.name.as_str(), || words::at(Place::Module).map(Word::name));
            if alias.asname.is_some() {
                mistake!(alias, "a model cannot use 'as'");
            } else if name != "*" && known().all(|word| word != name) {
                mistake!(alias, "biotope has no '{name}'{}", suggestion(name, known()));
            }
            self.symbols.imports.push(name);
        }
        Ok(())
    }

    fn define(&mut self, name: &'a str, span: TextRange, global: Global<'a>) -> Checked<()> {
        if self.symbols.globals.insert(name, global).is_some() {
            mistake!(span, "'{name}' is defined twice");
        }
        Ok(())
    }

    /// The word and the call, if an expression declares a world, a parameter or a preset.
    fn declaration(
        &self,
        expression: &'a Expr,
    ) -> Option<(&'static Word, &'a ruff_python_ast::ExprCall)> {
        let call = expression.as_call_expr()?;
        let name = call.func.as_name_expr()?.id.as_str();
        let is_one = ["World", "slider", "toggle", "chooser", "preset"].contains(&name)
            && self.symbols.is_word(name);
        Some((words::find(name, Place::Module).filter(|_| is_one)?, call))
    }

    fn assignment(
        &mut self,
        target: &'a Expr,
        value: &'a Expr,
        annotation: Option<&Expr>,
    ) -> Checked<()> {
        let name = match (target, value) {
            (Expr::Name(name), _) => name,
            (Expr::Tuple(names), Expr::Tuple(values)) if names.len() == values.len() => {
                return names
                    .iter()
                    .zip(values)
                    .try_for_each(|(name, value)| self.assignment(name, value, None));
            }
            (Expr::Tuple(names), Expr::Call(_)) => {
                let Constant { kind, words } = self.constants(value, names.len())?;
                for (target, word) in names.iter().zip(words) {
                    let Some(name) = target.as_name_expr() else {
                        mistake!(target, "this must be a plain name");
                    };
                    self.define(
                        &name.id,
                        name.range,
                        Global::Constant(Constant { kind: kind.clone(), words: vec![word] }),
                    )?;
                }
                return Ok(());
            }
            _ => mistake!(target, "here, only a plain name can be given a value"),
        };
        let global = match self.declaration(value) {
            Some((word, call)) if word.name() == "World" => self.world(word, call)?,
            Some((word, call)) if word.name() != "preset" => self.param(name, word, call)?,
            _ => match annotation
                .map(|annotation| annotated_type(&self.symbols, annotation))
                .transpose()?
                .flatten()
            {
                Some(kind) => Global::Constant(self.constant_of(value, &kind)?),
                None => Global::Constant(self.constant(value)?),
            },
        };
        self.define(&name.id, name.range, global)
    }

    /// The ints of `A, B, C = range(3)`.
    fn constants(&mut self, range: &'a Expr, count: usize) -> Checked<Constant> {
        let constant = self.constant(range)?;
        if let (Type::Range, &[[start, _], [stop, _], [stride, _]]) =
            (&constant.kind, &constant.words[..])
            && crate::arithmetic::range_length(
                start.cast_signed(),
                stop.cast_signed(),
                stride.cast_signed(),
            ) as usize
                == count
        {
            let words =
                (0..count as u32).map(|place| [start.wrapping_add(place.wrapping_mul(stride)); 2]);
            return Ok(Constant { kind: Type::Int, words: words.collect() });
        }
        mistake!(range, "there are {count} names to fill; write {count} values, or range({count})")
    }

    /// A constant is compiled and run like anything else.
    fn constant(&mut self, expression: &'a Expr) -> Checked<Constant> {
        let (kernel, kind) = self.compilation.constant(&self.symbols, expression)?;
        if matches!(kind, Type::List(..)) {
            mistake!(
                expression,
                "a constant cannot be made by a loop; write a tuple, such as (1, 2, 3)"
            );
        }
        let is_themed = kernel
            .inputs
            .iter()
            .any(|(_, input)| matches!(input, Input::Constant([dark, light]) if dark != light));
        let mut in_theme = |is_light_theme: bool| {
            let (space, workers, state) = (Space::default(), &self.workers, State::default());
            let setting = Setting {
                classes: &[],
                params: &[],
                space,
                seed: 0,
                step: 0,
                pointer: None,
                is_light_theme,
                workers,
            };
            let running = Running::new(&kernel, &setting, 0, &state).within(self.allowance);
            let words = running.once(&state);
            self.allowance = self.allowance.saturating_sub(running.spent());
            match words {
                Ok(words) => Ok(words),
                Err(Failure::Fault(mistake)) if self.allowance > 0 => Err(mistake),
                Err(_) => mistake!(expression, "the constants take too long to work out"),
            }
        };
        let dark: Vec<u32> = in_theme(false)?;
        let light = if is_themed { in_theme(true)? } else { dark.clone() };
        if matches!(kind, Type::Float | Type::Vec)
            && !dark.iter().all(|&word| f32::from_bits(word).is_finite())
        {
            mistake!(expression, "{}", crate::code::NOT_FINITE);
        }
        Ok(Constant { kind, words: dark.into_iter().zip(light).map(<[u32; 2]>::from).collect() })
    }

    fn constant_of(&mut self, expression: &'a Expr, kind: &Type) -> Checked<Constant> {
        let mut constant = self.constant(expression)?;
        if constant.kind.join(kind).as_ref() != Some(kind) {
            let [wanted, found] = [kind, &constant.kind].map(|kind| self.symbols.describe(kind));
            mistake!(expression, "this must be {wanted}, but it is {found}");
        } else if *kind == Type::Float && constant.kind.is_whole() {
            constant.words[0] = [(constant.words[0][0].cast_signed() as f32).to_bits(); 2];
        }
        Ok(Constant { kind: kind.clone(), ..constant })
    }
}

/// What Python itself refuses in a function's head, after parsing it.
fn check_function(function: &StmtFunctionDef) -> Checked<()> {
    let parameters = &function.parameters.args;
    if let Some(extra) = parameters.get(crate::limits::MAX_VARIABLES) {
        mistake!(extra, "a function may have at most {} parameters", crate::limits::MAX_VARIABLES);
    }
    for (number, parameter) in parameters.iter().enumerate() {
        if parameters[..number].iter().any(|earlier| earlier.name().id == parameter.name().id) {
            mistake!(parameter, "there are two parameters of this name");
        }
    }
    Ok(())
}
