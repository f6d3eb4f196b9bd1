//! Declares the world, the parameters (sliders, toggles and choosers) and the presets.

use std::ops::RangeInclusive;

use ruff_python_ast::{Expr, ExprCall, ExprName};
use ruff_text_size::{Ranged, TextRange};

use super::Declarer;
use crate::arguments::Call;
use crate::ir::Operand;
use crate::limits::MAX_DECLARED;
use crate::mistake::{Checked, mistake, suggestion};
use crate::symbols::Global;
use crate::types::{Type, Value};
use crate::words::Word;
use crate::{Edges, Literal, Parameter, ParameterKind, Preset, Shape, one_line};

const SIZES: RangeInclusive<f64> = 1.0..=1e6;
const PACES: RangeInclusive<f64> = 0.1..=10_000.0;

/// The ints that a slider may reach. Beyond them, a float no longer holds every int.
const SLIDER_INTS: RangeInclusive<f64> = -9e15..=9e15;

/// A parameter that says how large the world or a class is, and so needs a new run.
pub(super) fn size(
    name: String,
    doc: String,
    unit: &'static str,
    default: Literal,
    kind: ParameterKind,
) -> Parameter {
    Parameter {
        name,
        doc,
        kind,
        default,
        is_live: false,
        size_unit: Some(unit),
        is_for_breeding: false,
    }
}

fn world_parameters(width: f64, height: f64) -> [Parameter; 2] {
    [("width", width), ("height", height)].map(|(name, default)| {
        size(
            name.to_owned(),
            format!("The world's {name}."),
            "units",
            Literal::Float(default),
            ParameterKind::Float(SIZES),
        )
    })
}

impl<'a> Declarer<'_, 'a> {
    pub(super) fn default_world(&mut self) {
        self.symbols.outline.parameters.extend(world_parameters(1200.0, 700.0));
    }

    /// Gives a model with a grid and no `World` one unit for each cell of its first grid.
    pub(super) fn fit_world_to_grid(&mut self) {
        let outline = &mut self.symbols.outline;
        let size = |index: usize| outline.parameters[index].default.as_number();
        let sizes = outline.classes.iter().find_map(|class| match class.shape {
            Shape::Cells { columns, rows, .. } => size(columns).zip(size(rows)),
            _ => None,
        });
        if let (Some((width, height)), None) = (sizes, self.symbols.world) {
            outline.parameters[..2].clone_from_slice(&world_parameters(width, height));
        }
    }

    /// Adds a parameter, and returns its index.
    pub(super) fn add_parameter(
        &mut self,
        parameter: Parameter,
        span: TextRange,
    ) -> Checked<usize> {
        let parameters = &mut self.symbols.outline.parameters;
        if let Some(other) = parameters.iter().find(|other| other.name == parameter.name) {
            mistake!(
                span,
                "there is a parameter '{}' already, so choose another name. {}",
                other.name,
                other.doc
            );
        } else if parameters.len() >= MAX_DECLARED {
            mistake!(span, "a model may have at most {MAX_DECLARED} parameters");
        }
        parameters.push(parameter);
        Ok(parameters.len() - 1)
    }

    fn literal(&mut self, expression: &'a Expr) -> Checked<Literal> {
        let value = self.constant(expression, &[])?;
        match self.literal_of(&value) {
            Some(literal) => Ok(literal),
            None => mistake!(expression, "this cannot be {}", self.symbols.describe(&value.kind)),
        }
    }

    pub(super) fn literal_of(&self, value: &Value) -> Option<Literal> {
        Some(match (&value.kind, value.word(), self.unit.text(value)) {
            (_, _, Some(text)) => Literal::Text(text.to_owned()),
            (Type::Bool, Operand::Int(truth), _) => Literal::Bool(truth != 0),
            (Type::Int, Operand::Int(whole), _) => Literal::Int(whole),
            (Type::Float, Operand::Float(real), _) => Literal::Float(real),
            _ => return None,
        })
    }

    pub(super) fn number(
        &mut self,
        expression: &'a Expr,
        limits: &RangeInclusive<f64>,
    ) -> Checked<f64> {
        match self.literal(expression)?.as_number().filter(|number| limits.contains(number)) {
            Some(number) => Ok(number),
            None if *limits.end() == f64::MAX => {
                mistake!(expression, "this must be a finite number")
            }
            None => mistake!(
                expression,
                "this must be a number from {} to {}",
                limits.start(),
                limits.end()
            ),
        }
    }

    pub(super) fn truth(&mut self, expression: Option<&'a Expr>) -> Checked<Option<bool>> {
        let value = expression
            .map(|expression| self.constant_of(expression, &Type::Bool, &[]))
            .transpose()?;
        Ok(value.map(|value| value.word() != Operand::Int(0)))
    }

    fn text(&mut self, expression: Option<&'a Expr>) -> Checked<String> {
        let Some(expression) = expression else {
            return Ok(String::new());
        };
        match self.literal(expression)? {
            Literal::Text(text) => Ok(one_line(&text)),
            _ => mistake!(expression, "this must be text, in quotes"),
        }
    }

    pub(super) fn world(&mut self, word: &Word, call: &'a ExprCall) -> Checked<Global<'a>> {
        if self.symbols.world.replace(call).is_some() {
            mistake!(call, "a model has only one world");
        }
        let ([width, height], mut rest) =
            Call::of(call.range(), &call.arguments).bind_word(word)?;
        let [wrap, pace, edges] = [(); 3].map(|()| rest.next().flatten());
        let sizes = world_parameters(self.number(width, &SIZES)?, self.number(height, &SIZES)?);
        self.symbols.outline.parameters[..2].clone_from_slice(&sizes);
        self.symbols.outline.pace = pace.map(|pace| self.number(pace, &PACES)).transpose()?;
        self.symbols.outline.edges = match (self.truth(wrap)?, edges) {
            (Some(false), None) => Edges::Stop,
            (_, None) => Edges::Wrap,
            (Some(_), Some(edges)) => mistake!(edges, "give either wrap= or edges=, and not both"),
            (None, Some(edges)) => {
                let name = self.text(Some(edges))?;
                match Edges::NAMES.iter().find(|(own, _)| *own == name) {
                    Some(&(_, edges)) => edges,
                    None => {
                        mistake!(edges, "the edges are \"wrap\", \"stop\", \"bounce\" or \"open\"")
                    }
                }
            }
        };
        Ok(Global::Constant(Value::of_type(Type::World)))
    }

    pub(super) fn parameter(
        &mut self,
        name: &ExprName,
        word: &Word,
        call: &'a ExprCall,
    ) -> Checked<Global<'a>> {
        let ([default], mut rest) = Call::of(call.range(), &call.arguments).bind_word(word)?;
        let mut next = || rest.next().flatten();
        let kind = match word.name() {
            "slider" => self.slider(
                [default, next().unwrap_or(default), next().unwrap_or(default)],
                call,
                word,
            )?,
            "chooser" => ParameterKind::Choice(self.options(next().unwrap_or(default))?),
            _ => ParameterKind::Bool,
        };
        let default = self.value_for(&kind, default)?;
        let (doc, is_live) = (self.text(next())?, self.truth(next())? != Some(true));
        let parameter = Parameter {
            name: name.id.to_string(),
            doc,
            kind,
            default,
            is_live,
            size_unit: None,
            is_for_breeding: false,
        };
        self.add_parameter(parameter, name.range).map(Global::Parameter)
    }

    /// The type and limits of a slider with this default, low and high.
    fn slider(
        &mut self,
        numbers: [&'a Expr; 3],
        call: &ExprCall,
        word: &Word,
    ) -> Checked<ParameterKind> {
        let mut is_whole = true;
        for number in numbers {
            is_whole &= matches!(self.literal(number)?, Literal::Int(_));
        }
        let allowed = if is_whole { SLIDER_INTS } else { f64::MIN..=f64::MAX };
        let (low, high) = (self.number(numbers[1], &allowed)?, self.number(numbers[2], &allowed)?);
        if low >= high {
            mistake!(call, "a slider's low must be below its high; write {}", word.usage);
        }
        Ok(if is_whole { ParameterKind::Int(low..=high) } else { ParameterKind::Float(low..=high) })
    }

    /// Evaluates a value that a parameter of this kind allows.
    fn value_for(&mut self, kind: &ParameterKind, expression: &'a Expr) -> Checked<Literal> {
        Ok(match kind {
            ParameterKind::Float(limits) => Literal::Float(self.number(expression, limits)?),
            ParameterKind::Int(limits) => match self.number(expression, limits)? {
                whole if whole.fract() == 0.0 => Literal::Int(whole as i64),
                _ => mistake!(expression, "this must be a whole number"),
            },
            ParameterKind::Bool => Literal::Bool(self.truth(Some(expression))? == Some(true)),
            ParameterKind::Choice(options) => match self.literal(expression)? {
                Literal::Text(text) if options.iter().any(|(option, _)| *option == text) => {
                    Literal::Text(text)
                }
                _ => {
                    let words =
                        Vec::from_iter(options.iter().map(|(option, _)| format!("\"{option}\"")));
                    mistake!(expression, "this must be one of {}", words.join(", "))
                }
            },
        })
    }

    fn options(&mut self, expression: &'a Expr) -> Checked<Vec<(String, i64)>> {
        let items =
            self.constant(expression, &[])?.items().filter(|items| items.len() <= MAX_DECLARED);
        let is_word = |text: &&str| {
            !text.is_empty() && text.trim() == *text && !text.contains(char::is_control)
        };
        let option = |item: &Value| {
            Some((self.unit.text(item).filter(is_word)?.to_owned(), item.word().as_int()?))
        };
        match items.and_then(|items| items.iter().map(option).collect()) {
            Some(options) => Ok(options),
            None => mistake!(
                expression,
                "the options must be a tuple of up to {MAX_DECLARED} words, such as (\"left\", \"right\")"
            ),
        }
    }

    pub(super) fn preset(&mut self, call: &'a ExprCall) -> Checked<()> {
        let Call { positional, named, .. } = Call::of(call.range(), &call.arguments);
        let (name, doc) =
            (self.text(positional.first().copied())?, self.text(positional.get(1).copied())?);
        let presets = &self.symbols.outline.presets;
        if name.is_empty() || positional.len() > 2 {
            mistake!(call, "write preset(\"name\", \"doc\", parameter=value)");
        } else if presets.len() >= MAX_DECLARED || presets.iter().any(|other| other.name == name) {
            mistake!(call, "a model may have {MAX_DECLARED} presets, each with a name of its own");
        }
        let mut values = Vec::new();
        for (key, expression) in named {
            let parameters = &self.symbols.outline.parameters;
            let Some(index) = parameters.iter().position(|own| own.name == key.as_str()) else {
                mistake!(
                    key,
                    "there is no parameter '{key}'{}",
                    suggestion(key, parameters.iter().map(|own| &*own.name))
                );
            };
            values.push((index, self.value_for(&parameters[index].kind.clone(), expression)?));
        }
        self.symbols.outline.presets.push(Preset { name, doc, values });
        Ok(())
    }
}
