//! `breed`, and what the prelude needs for brains. `prelude/evolution.py` has the rest.

use ruff_text_size::{TextRange, TextSize};

use super::calls::Argument;
use super::{Lowered, Lowering, Mode};
use crate::arguments::Call;
use crate::declare::VARIATION_SETTINGS;
use crate::mistake::{mistake, suggestion};
use crate::symbols::Setting;
use crate::types::{ClassId, Type, Value};
use crate::words::Word;
use crate::{Collection, Field, FieldType, Shape};

/// The words in the record of a class that is bred: the generation's number, and three statistics.
const RECORD_WORDS: usize = 4;

/// Whether `breed` can cross and mutate a field of this type.
fn is_heritable(kind: &FieldType) -> bool {
    use FieldType::{Bool, Float, Int, Vec};
    match kind {
        FieldType::Container { collection: Collection::List, item } => {
            matches!(**item, Bool | Int | Float | Vec)
        }
        _ => kind.is_brain() || matches!(kind, Bool | Int | Float | Vec),
    }
}

impl<'a, 'c> Lowering<'a, 'c> {
    /// Lowers `breed(Rocket, fitness=…, genes=(…))`.
    pub(super) fn breed(&mut self, word: &Word, call: Call<'a, Argument>) -> Lowered<Value> {
        let ([kind, fitness, genes], _) = call.bind_word(word)?;
        let shape = |class: ClassId| self.symbols.outline.classes[class].shape;
        let (class, count) = match kind.value.kind {
            Type::Class(class) if let Shape::Agents { count } = shape(class) => (class, count),
            _ => mistake!(kind, "breed takes a class of agents"),
        };
        if !matches!(fitness.value.kind, Type::Closure(_)) {
            mistake!(
                fitness,
                "the fitness is a function, as in fitness=lambda rocket: rocket.score"
            );
        }
        self.within(genes.span, |this| this.genes_of(class, &genes.value))?;
        self.require_changes_allowed()?;
        if self.acting_class().is_some() || self.symbols.breeding_settings.is_empty() {
            return self.refuse(
                "breed replaces a whole class; call it once, in a 'def step():' outside the classes",
            );
        }
        let mut settings = Vec::new();
        for setting in &self.symbols.breeding_settings {
            settings.push(match *setting {
                Setting::Parameter(index) => self.parameter(index)?,
                Setting::Variable(index) => self.read_variable(index)?,
                Setting::Constant(ref value) => value.clone(),
            });
        }
        // The host takes every number as a float.
        for setting in settings.iter_mut().filter(|own| own.kind != Type::Text) {
            *setting = self.coerce(setting.clone(), &Type::Float, "a setting of breed")?;
        }
        let selection = settings.split_off(VARIATION_SETTINGS);
        let settings =
            Value::tuple([selection, settings].map(|own| Value::tuple(own, false)).into(), false);
        if !self.unit.bred.contains_key(&class) {
            let address = self.unit.reserve_words(RECORD_WORDS);
            self.unit.bred.insert(class, address);
        }
        let (count, record) =
            (self.parameter(count)?, Value::int(i64::from(self.unit.bred[&class])));
        let arguments = vec![kind.value, fitness.value, genes.value, count, settings, record];
        self.call_prelude("replace_generation", arguments)
    }

    /// The fields of a class that a text, or a tuple of texts, names.
    fn genes_of(&self, class: ClassId, names: &Value) -> Lowered<Vec<&'c Field>> {
        let (declared, mut fields) = (&self.symbols.outline.classes[class], Vec::new());
        for name in names.leaves() {
            let Some(name) = self.unit.text(&name) else {
                return self
                    .refuse("name the fields that are inherited, as in genes=(\"forces\",)");
            };
            match declared.field(name) {
                Some(field) if fields.contains(&field) => {}
                Some(field) if is_heritable(&field.kind) => fields.push(field),
                Some(_) => {
                    return self.refuse(format!(
                        "'{name}' cannot be inherited; a gene is a Brain, a number, a Vec, or a list of numbers or of Vecs"
                    ));
                }
                None => {
                    let guess = suggestion(name, declared.fields.iter().map(|field| &*field.name));
                    return self.refuse(format!("{} has no field '{name}'{guess}", declared.name));
                }
            }
        }
        Ok(fields)
    }

    fn bear_child(
        &mut self,
        class: ClassId,
        genes: &Value,
        parents: [&Value; 2],
        variation: &Value,
    ) -> Lowered<Value> {
        let (fields, mut values) = (self.genes_of(class, genes)?, Vec::new());
        for field in &fields {
            let [first, second] = parents.map(|parent| self.read_field(parent, field));
            // Each field's lists need inferred types of their own.
            self.call_sites.push(TextRange::empty(TextSize::new(field.offset)));
            let value = self.call_prelude("inherited", vec![first?, second?, variation.clone()]);
            self.call_sites.pop();
            values.push(self.coerce(
                value?,
                &Type::from(&field.kind),
                &format!("'{}'", field.name),
            )?);
        }
        self.give_birth(class, fields, values)
    }

    /// Lowers one of the prelude's intrinsics for evolution, or returns `None` for another name.
    pub(super) fn evolution_intrinsic(
        &mut self,
        name: &str,
        arguments: &[Value],
    ) -> Lowered<Option<Value>> {
        Ok(Some(match (name, arguments) {
            ("as_brain", [header]) => Value::new(Type::brain(), header.word()),
            ("may_record", [Value { kind: Type::Container(brain), .. }]) => Value::bool(
                self.mode.is_serial() || (self.mode == Mode::Together && !brain.holders.is_shared),
            ),
            (
                "bear_child",
                [Value { kind: Type::Class(class), .. }, genes, one, two, variation],
            ) => self.bear_child(*class, genes, [one, two], variation)?,
            _ => return Ok(None),
        }))
    }
}
