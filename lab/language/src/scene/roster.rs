//! Lets the user select, inspect and move a model's members: its agents, cells and links.
//!
//! Members are not entities, so the engine reaches them through the functions of a `Roster`.

use std::sync::Arc;

use biotope_engine::Roster;
use biotope_engine::prelude::*;
use biotope_model_runtime::{State, Value};

use super::running::{Running, with_census};
use biotope_model_runtime::census::{Census, POSITION, Place, shown, vectors};

/// The functions through which the engine reaches the members of any model.
pub(super) const ROSTER: Roster =
    Roster { places, place, under, inspect, table_of: super::table::of_class };

/// The maximum distance at which a click selects a link, as a fraction of the world's longer side.
const LINK_REACH: f32 = 0.006;

/// The maximum number of a container's items, or of an agent's links of one class, that the
/// inspector lists.
const MAX_ITEMS_SHOWN: usize = 6;

/// The id and position of every agent, in order of id.
fn places(world: &World) -> Vec<(Id, Vec2)> {
    let listed = with_census(world, |census| {
        let classes = census.model.outline.classes.iter().zip(&census.state.classes);
        let agents = classes.filter(|(class, _)| class.is_of_agents());
        Vec::from_iter(agents.flat_map(|(_, own)| {
            own.ids.iter().map(|&id| Id(id.into())).zip(vectors(own, POSITION))
        }))
    });
    let mut places = listed.unwrap_or_default();
    places.sort_by_key(|&(id, _)| id);
    places
}

/// Moves the agent with this id to `position`. Does nothing for a cell, a link or an unknown id.
fn place(world: &mut World, id: Id, position: Vec2) {
    let position = world.resource::<Arena>().wrap(position);
    let agent = |census: &Census| {
        census.find(id).filter(|&(class, _)| census.model.outline.classes[class].is_of_agents())
    };
    let Ok(Some((class, index))) = with_census(world, agent) else {
        return;
    };
    let set = |state: &mut State| {
        for (column, part) in
            state.classes[class].columns[POSITION..].iter_mut().zip(position.to_array())
        {
            Arc::make_mut(column)[index] = f64::from(part).to_bits();
        }
    };
    // An error here, such as running out of memory, is left for the next step to report.
    let _ = world.resource::<Running>().with(|simulation| simulation.change_state(set));
}

/// The member under a point, other than an agent: the nearest link within reach, or else the cell
/// of the first grid.
fn under(world: &World, point: Vec2) -> Option<Id> {
    let arena = world.resource::<Arena>();
    let find = |census: &Census| {
        let link = nearest_link(census, point, LINK_REACH * arena.size().max_element());
        link.or_else(|| {
            let mut classes = census.model.outline.classes.iter().enumerate();
            let (class, [columns, rows]) =
                classes.find_map(|(number, class)| Some((number, census.inputs.grid(class)?)))?;
            let cell_index =
                |fraction: f32, count: usize| ((fraction * count as f32) as usize).min(count - 1);
            let fraction = point / arena.size();
            let index = cell_index(fraction.y, rows) * columns + cell_index(fraction.x, columns);
            arena.bounds().contains(point).then(|| census.id_of(class, index as u32))
        })
    };
    with_census(world, find).ok()?
}

/// The link whose line segment is nearest to `point`, if it is within `reach` world units.
fn nearest_link(census: &Census, point: Vec2, reach: f32) -> Option<Id> {
    let distances = links(census).filter_map(|(class, index)| {
        let (source, offset) = census.span_of((class, index))?;
        let fraction = ((point - source).dot(offset) / offset.length_squared()).clamp(0.0, 1.0);
        Some((point.distance(source + offset * fraction), census.state.classes[class].ids[index]))
    });
    let nearest =
        distances.filter(|&(distance, _)| distance <= reach).min_by(|a, b| a.0.total_cmp(&b.0));
    nearest.map(|(_, id)| Id(id.into()))
}

/// The class and index of every link.
fn links(census: &Census) -> impl Iterator<Item = Place> {
    let classes = census.model.outline.classes.iter().zip(&census.state.classes).enumerate();
    let links = classes.filter(|(_, (class, _))| class.ends().is_some());
    links.flat_map(|(class, (_, own))| (0..own.count).map(move |index| (class, index)))
}

/// The inspector's report on the member with this id: its fields and, for an agent, its links.
fn inspect(world: &World, id: Id) -> Option<Inspection> {
    let report = |census: &Census| {
        let (class, index) = census.find(id)?;
        let mut builder = InspectionBuilder {
            census,
            inspection: Inspection::new(
                Entity::PLACEHOLDER,
                id,
                census.position_of((class, index)),
            ),
        };
        builder.inspection.name = Some(census.name_of(class, id.0 as u32));
        let declared = &census.model.outline.classes[class];
        for (number, field) in
            declared.fields.iter().enumerate().filter(|(_, field)| field.name != "position")
        {
            builder.add(field.name.clone(), &census.values(class, number).nth(index)?);
        }
        if declared.is_of_agents() {
            builder.add_links(id);
        }
        Some(builder.inspection)
    };
    with_census(world, report).ok()?
}

/// Builds the `Inspection` of one member, row by row.
struct InspectionBuilder<'a> {
    census: &'a Census<'a>,
    inspection: Inspection,
}

impl InspectionBuilder<'_> {
    /// Adds a row for a value, and rows for the first items of a container.
    fn add(&mut self, name: String, value: &Value) {
        match *value {
            Value::Vec(parts) => self.inspection.vector(name, shown(parts)),
            Value::Member(class, own) => {
                let position =
                    self.census.find_in(class, own).map(|place| self.census.position_of(place));
                self.inspection
                    .neighbours
                    .extend(position.map(|there| there - self.inspection.position));
                self.inspection.reference(
                    name,
                    self.census.name_of(class, own),
                    self.census.id_of(class, own),
                );
            }
            Value::List(ref items) | Value::Dict(ref items) | Value::Set(ref items) => {
                let count = items.len();
                self.inspection
                    .value(name, format!("{count} item{}", if count == 1 { "" } else { "s" }));
                for (index, item) in items.iter().take(MAX_ITEMS_SHOWN).enumerate() {
                    match (value, item) {
                        (Value::Dict(_), Value::Tuple(pair)) => {
                            self.add_item(self.census.brief(&pair[0]), &pair[1])
                        }
                        _ => self.add_item(index.to_string(), item),
                    }
                }
            }
            _ => self.inspection.value(name, self.census.brief(value)),
        }
    }

    /// Adds an indented row for a container's item. A nested container is summarised on that row.
    fn add_item(&mut self, key: String, item: &Value) {
        let name = format!("    {key}");
        match item {
            Value::List(_) | Value::Dict(_) | Value::Set(_) => {
                self.inspection.value(name, self.census.brief(item))
            }
            _ => self.add(name, item),
        }
    }

    /// Adds a list for each class of links, with the links that start or end at `agent`.
    fn add_links(&mut self, agent: Id) {
        for (class, declared) in self
            .census
            .model
            .outline
            .classes
            .iter()
            .enumerate()
            .filter(|(_, own)| own.ends().is_some())
        {
            let links = &self.census.state.classes[class];
            // The first two columns hold the link's ends, each as an id plus 1.
            let own = (0..links.count)
                .filter(|&index| links.columns[..2].iter().any(|end| end[index] == agent.0 + 1));
            let own = Vec::from_iter(own.map(|index| Value::Member(class, links.ids[index])));
            if !own.is_empty() {
                self.add(declared.name.clone(), &Value::List(own));
            }
        }
    }
}
