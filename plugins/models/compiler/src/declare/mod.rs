//! The stage that resolves a model's top level: its imports, world, parameters, constants, classes
//! and functions.

mod breeding;
mod classes;
mod enums;
mod field_types;
mod fields;
mod imports;
mod params;
mod variables;

#[cfg(doc)]
pub(crate) use breeding::SETTINGS;
pub(crate) use breeding::VARIATION_SETTINGS;
pub(crate) use field_types::field_type;
use ruff_python_ast::visitor::Visitor;
use ruff_python_ast::{Decorator, Expr, Stmt, StmtFunctionDef};
use ruff_text_size::{Ranged, TextRange};

use crate::ir::Operand;
use crate::lower::{Lowering, Mode, Unit, annotated_type};
use crate::mistake::{Checked, Mistake, mistake, suggestion};
use crate::prelude::name_of;
use crate::symbols::{Global, Symbols};
use crate::types::{Type, Value};
use crate::words::{self, Place, Word};

/// Resolves the top level of a model into its symbol table, which includes the outline.
pub(crate) fn declare<'a>(
    source: &'a str,
    body: &'a [Stmt],
    unit: &mut Unit,
) -> Checked<Symbols<'a>> {
    let mut symbols = Symbols { source, is_for_game: unit.is_for_game, ..Symbols::default() };
    symbols.identifiers.visit_body(body);
    unit.allows_infinity = symbols.mentions("inf");
    let mut declarer = Declarer { symbols, unit, presets: Vec::new(), from_data: Vec::new() };
    declarer.symbols.outline.doc = docstring(body).to_owned();
    declarer.default_world();
    declarer.list_classes(body);
    for statement in body {
        // What follows a broken declaration would only have mistakes that come from it.
        if let Err(mistake) = declarer.statement(statement) {
            declarer.unit.mistakes.push(*mistake);
            if !matches!(statement, Stmt::Import(_) | Stmt::ImportFrom(_)) {
                break;
            }
        }
    }
    Mistake::all_of(std::mem::take(&mut declarer.unit.mistakes))?;
    declarer.complete_classes()?;
    declarer.fit_world_to_grid();
    declarer.add_breeding_settings()?;
    std::mem::take(&mut declarer.presets).into_iter().try_for_each(|call| declarer.preset(call))?;
    if declarer.symbols.outline.classes.is_empty() {
        let end = body.last().map_or_else(TextRange::default, |last| TextRange::empty(last.end()));
        mistake!(end, "a model needs a class, such as 'class Fish(Agent, count=100):'");
    }
    Ok(declarer.symbols)
}

/// The docstring of a module, class or function body, or an empty string.
pub(crate) fn docstring(body: &[Stmt]) -> &str {
    let first = body
        .first()
        .and_then(Stmt::as_expr_stmt)
        .and_then(|first| first.value.as_string_literal_expr());
    first.map_or("", |text| text.value.to_str())
}

/// Whether a statement does nothing: `pass`, `...` or a docstring.
fn is_inert(statement: &Stmt) -> bool {
    let alone = statement.as_expr_stmt().map(|own| &*own.value);
    statement.is_pass_stmt()
        || matches!(alone, Some(Expr::StringLiteral(_) | Expr::EllipsisLiteral(_)))
}

/// A function's decorator, if it has one. It must be one of the `allowed` words.
pub(crate) fn decorator<'a>(
    symbols: &Symbols,
    function: &'a StmtFunctionDef,
    allowed: &[&str],
) -> Checked<Option<&'a Decorator>> {
    for (number, decorator) in function.decorator_list.iter().enumerate() {
        let expression =
            decorator.expression.as_call_expr().map_or(&decorator.expression, |call| &call.func);
        match name_of(expression) {
            _ if number > 0 => mistake!(decorator, "a function can have only one decorator"),
            name if allowed.contains(&name) && (symbols.is_word(name) || name == "property") => {}
            name if allowed.contains(&name) => {
                mistake!(decorator, "'{name}' is not imported, or the model has taken its name")
            }
            name @ ("metric" | "button" | "tool" | "histogram" | "scatter") => {
                mistake!(decorator, "a {name} stands outside any class, and takes no 'self'")
            }
            "property" | "staticmethod" | "classmethod" => {
                mistake!(
                    decorator,
                    "leave this out, and write a plain method, or a function outside the class"
                )
            }
            name @ ("in_turn" | "together") => {
                mistake!(decorator, "@{name} goes above a method of a class")
            }
            name => mistake!(
                decorator,
                "only @{} can stand here{}",
                allowed.join(" or @"),
                suggestion(name, allowed.iter().copied())
            ),
        }
    }
    Ok(function.decorator_list.first())
}

/// The state of resolving a model's top level, one statement at a time.
struct Declarer<'c, 'a> {
    symbols: Symbols<'a>,
    unit: &'c mut Unit,
    /// The calls of `preset`, which are evaluated last, as they may name later parameters.
    presets: Vec<&'a ruff_python_ast::ExprCall>,
    /// The names whose values come from a data file.
    from_data: Vec<&'a str>,
}

impl<'a> Declarer<'_, 'a> {
    fn statement(&mut self, statement: &'a Stmt) -> Checked<()> {
        match statement {
            Stmt::Import(import) => self.import_modules(import),
            Stmt::ImportFrom(import) => self.import_words(import),
            Stmt::Assign(assign) => match &assign.targets[..] {
                [target] => self.assignment(target, &assign.value, None),
                _ => mistake!(statement, "here, give one name a value at a time"),
            },
            Stmt::AnnAssign(assign) => match &assign.value {
                Some(value) => self.assignment(&assign.target, value, Some(&assign.annotation)),
                None => mistake!(
                    statement,
                    "give this its first value; a field is declared inside its class"
                ),
            },
            Stmt::ClassDef(class) => self.class(class),
            Stmt::FunctionDef(function) => {
                let name = &function.name;
                if ["setup", "step", "draw"].contains(&name.as_str())
                    && !function.parameters.is_empty()
                {
                    mistake!(
                        name,
                        "outside a class, '{name}' runs once and takes no parameters; for each member, indent it into the class"
                    );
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
                (other, None) => self
                    .constant(other, &[])
                    .and_then(|_| mistake!(statement, "this does nothing here")),
            },
            _ => mistake!(
                statement,
                "this can stand only inside a function, such as 'def setup():'; the top of a model just declares things"
            ),
        }
    }

    /// Binds a name, which may hide one that has been imported.
    fn define(&mut self, name: &'a str, span: TextRange, global: Global<'a>) -> Checked<()> {
        if !matches!(self.symbols.globals.insert(name, global), None | Some(Global::Word(_))) {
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
            (Expr::Tuple(names), _) => {
                for (target, item) in names.iter().zip(self.constants(value, names.len())?) {
                    let Some(name) = target.as_name_expr() else {
                        mistake!(target, "this must be a plain name");
                    };
                    self.define(&name.id, name.range, Global::Constant(item))?;
                }
                return Ok(());
            }
            _ => mistake!(target, "here, only a plain name can be given a value"),
        };
        let global = match self.declaration(value) {
            Some((word, call)) if word.name() == "World" => self.world(word, call)?,
            Some((word, call)) if word.name() != "preset" => self.parameter(name, word, call)?,
            _ if let Some(variable) = self.variable(name, value, annotation)? => variable,
            _ => {
                let kind = annotation.map(|own| annotated_type(&self.symbols, own)).transpose()?;
                let constant = match kind.flatten() {
                    Some(kind) => self.constant_of(value, &kind, &[])?,
                    None => self.constant(value, &[])?,
                };
                if constant.is_constant() {
                    Global::Constant(constant)
                } else {
                    Global::Themed(value)
                }
            }
        };
        self.define(&name.id, name.range, global)
    }

    /// The values for several names, as in `A, B, C = range(3)`.
    fn constants(&mut self, expression: &'a Expr, count: usize) -> Checked<Vec<Value>> {
        let value = self.constant(expression, &[])?;
        let items = match (&value.kind, &value.words[..]) {
            (Type::Range, &[Operand::Int(start), Operand::Int(stop), Operand::Int(step)]) => {
                let numbers = std::iter::successors(Some(start), |number| number.checked_add(step));
                let within = numbers
                    .take_while(|&number| if step > 0 { number < stop } else { number > stop });
                Some(within.take(count + 1).map(Value::int).collect())
            }
            _ => value.items().filter(|_| value.is_constant()),
        };
        match items.filter(|items| items.len() == count) {
            Some(items) => Ok(items),
            None => mistake!(
                expression,
                "there are {count} names to fill; write {count} values, or range({count})"
            ),
        }
    }

    /// Evaluates an expression, which also sees the names in `scope`.
    fn constant(&mut self, expression: &'a Expr, scope: &[(&'a str, Value)]) -> Checked<Value> {
        Lowering::new(&self.symbols, self.unit, Mode::Constant, expression.range())
            .constant(expression, scope)
    }

    /// Like [`constant`](Self::constant), for a value of a given type.
    fn constant_of(
        &mut self,
        expression: &'a Expr,
        kind: &Type,
        scope: &[(&'a str, Value)],
    ) -> Checked<Value> {
        let value = self.constant(expression, scope)?;
        if value.kind.join(kind).as_ref() != Some(kind)
            || (*kind != Type::Colour && !value.is_constant())
        {
            let [wanted, found] = [kind, &value.kind].map(|kind| self.symbols.describe(kind));
            mistake!(expression, "this must be {wanted}, but it is {found}");
        }
        Lowering::new(&self.symbols, self.unit, Mode::Constant, expression.range())
            .converted(value, kind)
    }
}

/// Refuses a function that has duplicate parameters, as Python does, or too many.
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
