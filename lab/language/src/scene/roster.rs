//! A model's members for the user: to select, inspect, nudge and list.

use std::sync::Arc;

use biotope_engine::prelude::*;
use biotope_engine::{Column, CowStr, Roster, Table};
use biotope_model_compiler::{Class, FieldType};
use biotope_model_runtime::{Inputs, Members, State};

use super::running::{Installed, Running, inputs, state};

pub(super) const ROSTER: Roster = Roster { places, place, under, inspect };

/// The first of the two columns of an agent's position, and of its velocity.
pub(super) const POSITION: usize = 0;
pub(super) const VELOCITY: usize = 2;

/// A cell's id is its index, above this many bits that say its class, counted from 1.
const INDEX_BITS: u32 = 32;

/// The largest coordinate that is shown, in world units. A model's own go far beyond an `f32`.
const MAX_SHOWN: f64 = 1e12;

fn shown(x: f64, y: f64) -> Vec2 {
    Vec2::from([x, y].map(|part| part.clamp(-MAX_SHOWN, MAX_SHOWN) as f32))
}

/// The values of the `Vec` field that starts at this column.
pub(super) fn vectors(
    members: &Members,
    column: usize,
) -> impl ExactSizeIterator<Item = Vec2> + Clone {
    members.floats(column).zip(members.floats(column + 1)).map(|(x, y)| shown(x, y))
}

fn classes(world: &World) -> &[Class] {
    &world.resource::<Installed>().0.model().outline.classes
}

fn places(world: &World) -> Vec<(Id, Vec2)> {
    let state = state(world).unwrap_or_default();
    let agents = state.classes.iter().filter(|members| !members.ids.is_empty());
    let placed = agents.flat_map(|members| {
        members.ids.iter().map(|&id| Id(id.into())).zip(vectors(members, POSITION))
    });
    let mut places = Vec::from_iter(placed);
    places.sort_by_key(|&(id, _)| id);
    places
}

/// A member's class, and its index there.
fn find(classes: &[Class], state: &State, Id(id): Id) -> Option<(usize, usize)> {
    let (own, tag) = (id as u32, id >> INDEX_BITS);
    classes.iter().zip(&state.classes).enumerate().find_map(|(number, (class, members))| {
        let index = match class.is_grid() {
            true => Some(own as usize)
                .filter(|&index| tag == number as u64 + 1 && index < members.count),
            false => members.ids.binary_search(&own).ok().filter(|_| tag == 0),
        };
        Some((number, index?))
    })
}

fn place(world: &mut World, id: Id, position: Vec2) {
    let position = world.resource::<Arena>().wrap(position);
    let set = |state: &mut State| {
        if let Some((class, index)) =
            find(classes(world), state, id).filter(|_| id.0 >> INDEX_BITS == 0)
        {
            for (column, part) in
                state.classes[class].columns[POSITION..].iter_mut().zip(position.to_array())
            {
                Arc::make_mut(column)[index] = f64::from(part).to_bits();
            }
        }
    };
    // If there is no memory for this, the next step says so.
    let _ = world.resource::<Running>().with(|simulation| simulation.change_state(set));
}

fn under(world: &World, point: Vec2) -> Option<Id> {
    let (arena, inputs) = (world.resource::<Arena>(), inputs(world));
    let (tag, [columns, rows]) =
        (1_u64..).zip(classes(world)).find_map(|(tag, class)| Some((tag, inputs.grid(class)?)))?;
    let lane = |share: f32, count: usize| ((share * count as f32) as usize).min(count - 1);
    let share = point / arena.size();
    let index = lane(share.y, rows) * columns + lane(share.x, columns);
    arena.bounds().contains(point).then_some(Id(tag << INDEX_BITS | index as u64))
}

/// A member's name and position.
fn identify(
    class: &Class,
    members: &Members,
    index: usize,
    inputs: &Inputs,
) -> Option<(String, Vec2)> {
    let Some([columns, rows]) = inputs.grid(class) else {
        return Some((
            format!("{} {}", class.name, members.ids[index]),
            vectors(members, POSITION).nth(index)?,
        ));
    };
    let (column, row, [width, height]) = (index % columns, index / columns, inputs.world_size());
    let centre = shown(
        (column as f64 + 0.5) * width / columns as f64,
        (row as f64 + 0.5) * height / rows as f64,
    );
    Some((format!("{} at column {column}, row {row}", class.name), centre))
}

fn inspect(world: &World, id: Id) -> Option<Inspection> {
    let state = state(world).ok()?;
    let (class, index) = find(classes(world), &state, id)?;
    let (members, class) = (&state.classes[class], &classes(world)[class]);
    let (name, position) = identify(class, members, index, &inputs(world))?;
    let mut inspection = Inspection::new(Entity::PLACEHOLDER, id, position);
    inspection.name = Some(name);
    for field in class.fields.iter().filter(|field| field.name != "position") {
        let (name, column) = (field.name.clone(), Members::columns_of(class, field).start);
        let (word, real) = (members.columns[column][index], |column: usize| {
            f64::from_bits(members.columns[column][index])
        });
        match field.kind {
            FieldType::Vec => inspection.vector(name, shown(real(column), real(column + 1))),
            FieldType::Float => {
                inspection.value(name, biotope_engine::canvas::rounded(real(column)))
            }
            FieldType::Bool => inspection.value(name, if word == 0 { "False" } else { "True" }),
            FieldType::Int => inspection.value(name, word.cast_signed()),
        }
    }
    Some(inspection)
}

/// The first class. A bool is 0 or 1, and a `Vec` has two columns.
pub(super) fn table(world: &World) -> Outcome<Table> {
    let (state, class) = (state(world)?, &classes(world)[0]);
    let members = &state.classes[0];
    let real = |column: usize| Column::Double(members.floats(column).collect());
    let standard = match inputs(world).grid(class) {
        Some([columns, _]) => {
            let of_index = |part: &dyn Fn(usize) -> usize| {
                Column::Signed((0..members.count).map(|index| part(index) as i64).collect())
            };
            vec![
                ("column", of_index(&|index| index % columns)),
                ("row", of_index(&|index| index / columns)),
            ]
        }
        None => {
            let ids = ("id", Column::Whole(members.ids.iter().copied().map(u64::from).collect()));
            [ids]
                .into_iter()
                .chain(["x", "y", "vx", "vy"].into_iter().zip((POSITION..).map(real)))
                .collect()
        }
    };
    let mut columns: Vec<(CowStr, Column)> = Table::new(standard).columns;
    for field in class.declared_fields() {
        let parts: &[&str] = if field.kind == FieldType::Vec { &["_x", "_y"] } else { &[""] };
        for (column, part) in Members::columns_of(class, field).zip(parts) {
            let mut name = format!("{}{part}", field.name);
            // A field may be called `x`.
            while columns.iter().any(|(taken, _)| *taken == name) {
                name += "_field";
            }
            let whole = || {
                Column::Signed(
                    members.columns[column].iter().map(|word| word.cast_signed()).collect(),
                )
            };
            let is_whole = matches!(field.kind, FieldType::Bool | FieldType::Int);
            columns.push((name.into(), if is_whole { whole() } else { real(column) }));
        }
    }
    Ok(Table { columns })
}
