//! The world, sliders, switches and presets.

use std::ops::RangeInclusive;

use biotope_engine::CowStr;
use biotope_engine::params::{Kind, ParamType, Spec, Value};
use ruff_python_ast::{Expr, ExprCall, ExprName};
use ruff_text_size::{Ranged, TextRange};

use super::Declarer;
use crate::arguments::Call;
use crate::limits::MAX_DECLARED;
use crate::mistake::{Checked, Mistake, mistake, suggestion};
use crate::model::{HEIGHT, Preset, WIDTH};
use crate::symbols::Global;
use crate::types::Type;
use crate::words::Word;

/// The inspector's headings.
const RULES: &str = "Rules";
const WORLD: &str = "World";

const SIZES: RangeInclusive<f64> = 1.0..=1e6;
const PACES: RangeInclusive<f64> = 0.1..=10_000.0;

/// A parameter that says how large the world or a class is, and so needs a new run.
pub(super) fn size_spec(
    name: &str,
    doc: &str,
    unit: &'static str,
    default: Value,
    limits: RangeInclusive<f64>,
) -> Spec {
    let (mut spec, usual) = (
        Spec::new(name.to_owned(), WORLD, doc.to_owned(), &0_u32),
        default.as_number().unwrap_or(1.0),
    );
    spec.kind = if matches!(default, Value::Int(_)) { Kind::Int } else { Kind::Float };
    spec.slider =
        Some((usual / 20.0).ceil().min(usual)..=(usual * 10.0).max(100.0).min(*limits.end()));
    (spec.unit, spec.default, spec.limits) = (unit.into(), default, Some(limits));
    (spec.logarithmic, spec.live) = (usual > 0.0, false);
    spec
}

fn world_specs(sizes: [f64; 2]) -> [Spec; 2] {
    let spec = |name: &str, size: f64| {
        size_spec(name, &format!("The world's {name}."), "units", size.into(), SIZES)
    };
    [spec("width", sizes[WIDTH]), spec("height", sizes[HEIGHT])]
}

impl<'a> Declarer<'_, 'a> {
    pub(super) fn default_world(&mut self) {
        self.symbols.outline.params.extend(world_specs([1200.0, 700.0]));
        self.symbols.outline.wraps = true;
    }

    /// Returns its place among the parameters.
    pub(super) fn add_param(&mut self, spec: Spec, span: TextRange) -> Checked<usize> {
        let params = &mut self.symbols.outline.params;
        if let Some(other) = params.iter().find(|other| other.name == spec.name) {
            mistake!(
                span,
                "there is a parameter '{}' already, so choose another name. {}",
                spec.name,
                other.doc
            );
        } else if params.len() >= MAX_DECLARED {
            mistake!(span, "a model may have at most {MAX_DECLARED} parameters");
        }
        params.push(spec);
        Ok(params.len() - 1)
    }

    fn value(&mut self, expression: &'a Expr) -> Checked<Value> {
        let constant = self.constant(expression)?;
        let word = constant.words.first().map_or(0, |words| words[0]);
        Ok(match constant.kind {
            Type::Bool => Value::Bool(word != 0),
            Type::Int => word.cast_signed().into(),
            Type::Float => f32::from_bits(word).to_value(),
            Type::Text(text) => text.into(),
            other => mistake!(expression, "this cannot be {}", self.symbols.describe(&other)),
        })
    }

    pub(super) fn number(
        &mut self,
        expression: &'a Expr,
        limits: &RangeInclusive<f64>,
    ) -> Checked<f64> {
        match self.value(expression)?.as_number().filter(|number| limits.contains(number)) {
            Some(number) => Ok(number),
            None => mistake!(
                expression,
                "this must be a number from {} to {}",
                limits.start(),
                limits.end()
            ),
        }
    }

    pub(super) fn truth(&mut self, expression: Option<&'a Expr>) -> Checked<Option<bool>> {
        expression
            .map(|expression| Ok(self.constant_of(expression, &Type::Bool)?.words[0][0] != 0))
            .transpose()
    }

    fn text(&mut self, expression: Option<&'a Expr>) -> Checked<String> {
        match expression.map(|expression| Ok((expression, self.value(expression)?))).transpose()? {
            Some((_, Value::Text(text))) => Ok(crate::prose::one_line(&text)),
            Some((expression, _)) => mistake!(expression, "this must be text, in quotes"),
            None => Ok(String::new()),
        }
    }

    pub(super) fn world(&mut self, word: &Word, call: &'a ExprCall) -> Checked<Global<'a>> {
        if self.symbols.globals.values().any(|global| matches!(global, Global::World)) {
            mistake!(call, "a model has only one world");
        }
        let ([width, height], mut rest) =
            Call::of(call.range(), &call.arguments).bind_word(word)?;
        let specs = world_specs([self.number(width, &SIZES)?, self.number(height, &SIZES)?]);
        self.symbols.outline.params[..2].clone_from_slice(&specs);
        self.symbols.outline.wraps = self.truth(rest.next().flatten())?.unwrap_or(true);
        self.symbols.outline.pace =
            rest.next().flatten().map(|pace| self.number(pace, &PACES)).transpose()?;
        Ok(Global::World)
    }

    pub(super) fn param(
        &mut self,
        name: &ExprName,
        word: &Word,
        call: &'a ExprCall,
    ) -> Checked<Global<'a>> {
        let ([default], mut rest) = Call::of(call.range(), &call.arguments).bind_word(word)?;
        let (mut spec, mut next) =
            (Spec::new(name.id.to_string(), RULES, "", &false), || rest.next().flatten());
        let given = self.value(default)?;
        match word.name() {
            "slider" => {
                let ends = [next(), next()].map(|end| end.unwrap_or(default));
                let any = f64::from(f32::MIN) * 1.01..=f64::from(f32::MAX) * 1.01;
                let (low, high) = (self.number(ends[0], &any)?, self.number(ends[1], &any)?);
                if low >= high {
                    mistake!(call, "a slider's low must be below its high; write {}", word.usage);
                }
                self.number(default, &(low..=high))?;
                let all = [given.clone(), self.value(ends[0])?, self.value(ends[1])?];
                spec.kind = if all.iter().all(|value| matches!(value, Value::Int(_))) {
                    Kind::Int
                } else {
                    Kind::Float
                };
                spec.limits = Some(low..=high);
            }
            "chooser" => {
                (spec.kind, spec.choices) =
                    (Kind::Choice, self.options(next().unwrap_or(default))?);
            }
            _ => _ = self.truth(Some(default))?,
        }
        spec.default =
            spec.accept(&given).map_err(|refusal| Mistake::new(default, refusal.to_string()))?;
        (spec.doc, spec.live) = (self.text(next())?.into(), self.truth(next())? != Some(true));
        self.add_param(spec, name.range).map(Global::Param)
    }

    fn options(&mut self, expression: &'a Expr) -> Checked<Vec<CowStr>> {
        let text = |kind: &Type| match kind {
            Type::Text(text)
                if !text.is_empty() && text.trim() == text && !text.contains(char::is_control) =>
            {
                Some(text.clone().into())
            }
            _ => None,
        };
        let options: Option<Vec<CowStr>> = match &self.constant(expression)?.kind {
            Type::Tuple(kinds) if kinds.len() <= MAX_DECLARED => kinds.iter().map(text).collect(),
            _ => None,
        };
        match options {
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
            let (value, params) = (self.value(expression)?, &self.symbols.outline.params);
            let Some(spec) = params.iter().find(|spec| spec.name == key.as_str()) else {
                mistake!(
                    key,
                    "there is no parameter '{key}'{}",
                    suggestion(key, params.iter().map(|spec| &*spec.name))
                );
            };
            values.push((
                spec.name.clone(),
                spec.accept(&value)
                    .map_err(|refusal| Mistake::new(expression, refusal.to_string()))?,
            ));
        }
        self.symbols.outline.presets.push(Preset { name, doc, values });
        Ok(())
    }
}
