//! Creates a world's members before their `setup` methods run, and carries state over after an
//! edit.

use std::sync::Arc;

use biotope_core::{Id, Result, Stream};
use biotope_model_compiler::{Class, Field, FieldType, Initialiser, Model, Outline, Shape};

use crate::state::check_sizes;
use crate::{Inputs, Members, State};

/// The number of the streams that give agents their first positions.
const PLACING_STREAM: u64 = 512;

/// An earlier version of a model, with its state, before an edit.
pub(crate) struct Earlier<'a> {
    pub model: &'a Model,
    pub inputs: &'a Inputs,
    pub state: &'a State,
}

/// The parts of a state that have not been carried over from an earlier one.
pub(crate) struct Novelty {
    /// Whether there was no earlier state.
    pub is_whole: bool,
    pub classes: Vec<bool>,
    /// For each class, each of its fields.
    pub fields: Vec<Vec<bool>>,
    pub variables: Vec<bool>,
}

/// Creates the members, and says what still needs its first value or its `setup`.
///
/// A class of the earlier model that has the same name and starting size keeps its members, and
/// links stay if their ends do. A field is kept if it has the same name and type, and its values
/// still mean something. So is a model variable or a brain, unless its first value has been edited.
pub(crate) fn populate(
    model: &Model,
    inputs: &Inputs,
    earlier: Option<Earlier>,
) -> Result<(State, Novelty)> {
    let (outline, classes) = (&model.outline, &model.outline.classes);
    let kept = Vec::from_iter(
        classes.iter().map(|class| earlier.as_ref()?.same_class(class, outline, inputs)),
    );
    let size = |(class, kept): (&Class, &Option<(&Class, &Members)>)| {
        kept.map_or(inputs.starting_size(class), |own| own.1.count)
    };
    let sizes = Vec::from_iter(classes.iter().zip(&kept).map(size));
    let old_state = earlier.as_ref().map(|old| old.state.clone()).unwrap_or_default();
    let mut state =
        State { classes: Vec::new(), variables: Vec::new(), is_stopped: false, ..old_state };
    check_sizes(classes, &sizes, state.next_id)?;

    for ((class, kept), count) in classes.iter().zip(&kept).zip(sizes) {
        let ids = match kept {
            Some((_, old)) => old.ids.clone(),
            None if class.is_grid() => Arc::default(),
            None => {
                state.next_id += count as u32;
                Arc::new((state.next_id - count as u32..state.next_id).collect())
            }
        };
        state.classes.push(placed(class, Members::of_defaults(class, count, ids), inputs));
    }
    let is_alike = |field: &Field, old: &Field| {
        earlier
            .as_ref()
            .is_some_and(|own| is_same_type(&field.kind, outline, &old.kind, &own.model.outline))
    };
    let mut fields = Vec::new();
    for (number, (class, kept)) in classes.iter().zip(&kept).enumerate() {
        let carry_over = |field: &Field| {
            let (old_class, old) = (*kept)?;
            let source = old_class.field(&field.name).filter(|old| is_alike(field, old))?;
            let old_default = default_source(earlier.as_ref()?.model, &class.name, &field.name);
            if field.kind.is_brain()
                && default_source(model, &class.name, &field.name) != old_default
            {
                return None;
            }
            let columns = Some(&old.columns[Members::columns_of(old_class, source)]);
            let columns =
                columns.filter(|columns| state.holds(model, &field.kind, columns, old.count))?;
            state.classes[number].columns[Members::columns_of(class, field)]
                .clone_from_slice(columns);
            Some(())
        };
        fields.push(class.fields.iter().map(carry_over).map(|outcome| outcome.is_none()).collect());
    }
    let mut variables = Vec::new();
    for variable in &outline.variables {
        let Field { name, kind, default, .. } = &variable.field;
        let mut old = earlier
            .iter()
            .flat_map(|old| old.model.outline.variables.iter().zip(&old.state.variables));
        let same = old.find(|(old, columns)| {
            (&old.field.name, &old.first_value) == (name, &variable.first_value)
                && is_alike(&variable.field, &old.field)
                && state.holds(model, kind, columns, 1)
        });
        variables.push(same.is_none());
        let zeros = || default.iter().map(|&bits| Arc::new(vec![bits])).collect();
        state.variables.push(same.map_or_else(zeros, |(_, columns)| columns.clone()));
    }
    let classes = kept.iter().map(Option::is_none).collect();
    Ok((state, Novelty { is_whole: earlier.is_none(), classes, fields, variables }))
}

/// The source of the default of a field that holds a container, without its white space.
fn default_source(model: &Model, class: &str, field: &str) -> Option<String> {
    let is_wanted = |own: &&Initialiser| {
        let owner = own.pass.class.map(|class| &model.outline.classes[class]);
        owner.is_some_and(|owner| owner.name == class && owner.fields[own.index].name == field)
    };
    Some(model.initialisers.iter().find(is_wanted)?.source.split_whitespace().collect())
}

impl<'a> Earlier<'a> {
    /// The earlier class whose members a class keeps, if any.
    fn same_class(
        &self,
        class: &Class,
        outline: &Outline,
        inputs: &Inputs,
    ) -> Option<(&'a Class, &'a Members)> {
        let old_classes = &self.model.outline.classes;
        let is_same = |old: &Class| match (class.shape, old.shape) {
            (
                Shape::Links { is_directed, ends },
                Shape::Links { is_directed: was_directed, ends: old_ends },
            ) => {
                is_directed == was_directed
                    && ends.iter().zip(old_ends).all(|(end, old)| {
                        let kept = self.same_class(&outline.classes[end.class], outline, inputs);
                        kept.is_some_and(|(kept, _)| kept.name == old_classes[old.class].name)
                    })
            }
            (Shape::Links { .. }, _) | (_, Shape::Links { .. }) => false,
            _ => {
                (self.inputs.starting_size(old), self.inputs.grid(old))
                    == (inputs.starting_size(class), inputs.grid(class))
            }
        };
        old_classes
            .iter()
            .zip(&self.state.classes)
            .find(|(old, _)| old.name == class.name && is_same(old))
    }
}

/// Whether two models mean the same by a type, although their classes may be in another order.
fn is_same_type(
    kind: &FieldType,
    outline: &Outline,
    old: &FieldType,
    old_outline: &Outline,
) -> bool {
    let is_same = |(kind, old)| is_same_type(kind, outline, old, old_outline);
    match (kind, old) {
        (FieldType::Member { class, .. }, FieldType::Member { class: old, .. }) => {
            outline.classes[*class].name == old_outline.classes[*old].name
        }
        (FieldType::Enum(_), FieldType::Enum(_)) => true,
        (FieldType::Optional(value), FieldType::Optional(old)) => is_same((value, old)),
        (FieldType::Tuple(items), FieldType::Tuple(old)) => {
            items.len() == old.len() && items.iter().zip(old).all(is_same)
        }
        (
            FieldType::Container { collection, item },
            FieldType::Container { collection: old_collection, item: old },
        ) => collection == old_collection && is_same((item, old)),
        _ => kind == old,
    }
}

/// Gives agents random positions, and random headings if the model steers them by one.
fn placed(class: &Class, mut members: Members, inputs: &Inputs) -> Members {
    let stream = |&id: &u32| {
        Stream::keyed(inputs.seed, "", inputs.step, Id(PLACING_STREAM << 32 | u64::from(id)))
    };
    let ([width, height], last) = (inputs.world_size(), members.columns.len().saturating_sub(1));
    let mut draws = vec![(0, width), (1, height)];
    draws.extend(class.has_own_heading.then_some((last, std::f64::consts::TAU)));
    let mut streams = Vec::from_iter(members.ids.iter().map(stream));
    for (column, size) in draws.into_iter().filter(|_| class.is_of_agents()) {
        members.columns[column] =
            Arc::new(streams.iter_mut().map(|own| (own.fine_unit() * size).to_bits()).collect());
    }
    members
}
