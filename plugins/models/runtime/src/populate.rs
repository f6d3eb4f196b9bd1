//! The members of a world before its `setup` methods run.

use std::sync::Arc;

use biotope_core::{Id, Result, Stream};
use biotope_model_compiler::{Class, Model};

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

/// Creates the members, and says for each class whether it needs its `setup`.
///
/// A class of the earlier model that has the same name and starting size keeps its members, and they
/// keep the fields that have the same name and type. Any other class starts afresh.
pub(crate) fn populate(
    model: &Model,
    inputs: &Inputs,
    earlier: Option<Earlier>,
) -> Result<(State, Vec<bool>)> {
    let classes = &model.outline.classes;
    let kept = Vec::from_iter(classes.iter().map(|class| {
        let old = earlier.as_ref()?;
        let extent =
            |inputs: &Inputs, class: &Class| (inputs.starting_size(class), inputs.grid(class));
        let is_same = |other: &Class| {
            other.name == class.name && extent(old.inputs, other) == extent(inputs, class)
        };
        old.model.outline.classes.iter().zip(&old.state.classes).find(|(other, _)| is_same(other))
    }));
    let size = |(class, kept): (&Class, &Option<(&Class, &Members)>)| {
        kept.map_or(inputs.starting_size(class), |own| own.1.count)
    };
    let sizes = Vec::from_iter(classes.iter().zip(&kept).map(size));
    let mut state =
        State { next_id: earlier.as_ref().map_or(0, |old| old.state.next_id), classes: Vec::new() };
    check_sizes(classes, &sizes, state.next_id)?;

    for ((class, kept), count) in classes.iter().zip(&kept).zip(sizes) {
        state.classes.push(match kept {
            Some((old_class, old)) => carried_over(class, old_class, old),
            None if class.is_grid() => Members::of_defaults(class, count, Arc::default()),
            None => {
                let ids = state.next_id..state.next_id + count as u32;
                state.next_id = ids.end;
                scattered(class, ids.collect(), inputs)
            }
        });
    }
    Ok((state, kept.iter().map(Option::is_none).collect()))
}

fn carried_over(class: &Class, old_class: &Class, old: &Members) -> Members {
    let mut members = Members::of_defaults(class, old.count, old.ids.clone());
    for field in &class.fields {
        if let Some(source) = old_class.field(&field.name).filter(|own| own.kind == field.kind) {
            let columns = &old.columns[Members::columns_of(old_class, source)];
            members.columns[Members::columns_of(class, field)].clone_from_slice(columns);
        }
    }
    members
}

/// Agents with these ids, at random positions.
fn scattered(class: &Class, ids: Vec<u32>, inputs: &Inputs) -> Members {
    let [width, height] = inputs.world_size();
    let place = |&id: &u32| {
        let mut stream =
            Stream::keyed(inputs.seed, "", inputs.step, Id(PLACING_STREAM << 32 | u64::from(id)));
        ((stream.fine_unit() * width).to_bits(), (stream.fine_unit() * height).to_bits())
    };
    let (xs, ys) = ids.iter().map(place).unzip();
    let mut members = Members::of_defaults(class, ids.len(), Arc::new(ids));
    (members.columns[0], members.columns[1]) = (Arc::new(xs), Arc::new(ys));
    members
}
