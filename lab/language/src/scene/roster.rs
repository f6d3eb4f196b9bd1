//! A model's members for the user: to select, inspect and nudge.

use std::sync::Arc;

use biotope_engine::Roster;
use biotope_engine::prelude::*;
use biotope_model_runtime::{State, Value};

use super::running::{Running, with_census};
use biotope_model_runtime::census::{Census, POSITION, Place, shown, vectors};

pub(super) const ROSTER: Roster =
    Roster { places, place, under, inspect, table_of: super::table::of_class };

/// How near a click must be to a link, as a share of the world's longer side.
const LINK_REACH: f32 = 0.006;

/// The items of a list, and the links of an agent, that a card shows.
const MAX_ITEMS_SHOWN: usize = 6;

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
    // If there is no memory for this, the next step says so.
    let _ = world.resource::<Running>().with(|simulation| simulation.change_state(set));
}

/// The link that passes nearest to a point, or else the cell of the first grid there.
fn under(world: &World, point: Vec2) -> Option<Id> {
    let arena = world.resource::<Arena>();
    let find = |census: &Census| {
        let link = nearest_link(census, point, LINK_REACH * arena.size().max_element());
        link.or_else(|| {
            let mut classes = census.model.outline.classes.iter().enumerate();
            let (class, [columns, rows]) =
                classes.find_map(|(number, class)| Some((number, census.inputs.grid(class)?)))?;
            let lane = |share: f32, count: usize| ((share * count as f32) as usize).min(count - 1);
            let share = point / arena.size();
            let index = lane(share.y, rows) * columns + lane(share.x, columns);
            arena.bounds().contains(point).then(|| census.id_of(class, index as u32))
        })
    };
    with_census(world, find).ok()?
}

fn nearest_link(census: &Census, point: Vec2, reach: f32) -> Option<Id> {
    let distances = links(census).filter_map(|(class, index)| {
        let (source, offset) = census.span_of((class, index))?;
        let share = ((point - source).dot(offset) / offset.length_squared()).clamp(0.0, 1.0);
        Some((point.distance(source + offset * share), census.state.classes[class].ids[index]))
    });
    let nearest =
        distances.filter(|&(distance, _)| distance <= reach).min_by(|a, b| a.0.total_cmp(&b.0));
    nearest.map(|(_, id)| Id(id.into()))
}

fn links(census: &Census) -> impl Iterator<Item = Place> {
    let classes = census.model.outline.classes.iter().zip(&census.state.classes).enumerate();
    let links = classes.filter(|(_, (class, _))| class.ends().is_some());
    links.flat_map(|(class, (_, own))| (0..own.count).map(move |index| (class, index)))
}

fn inspect(world: &World, id: Id) -> Option<Inspection> {
    let report = |census: &Census| {
        let (class, index) = census.find(id)?;
        let mut card = Card {
            census,
            inspection: Inspection::new(
                Entity::PLACEHOLDER,
                id,
                census.position_of((class, index)),
            ),
        };
        card.inspection.name = Some(census.name_of(class, id.0 as u32));
        let declared = &census.model.outline.classes[class];
        for (number, field) in
            declared.fields.iter().enumerate().filter(|(_, field)| field.name != "position")
        {
            card.add(field.name.clone(), &census.values(class, number).nth(index)?);
        }
        if declared.is_of_agents() {
            card.add_links(id);
        }
        Some(card.inspection)
    };
    with_census(world, report).ok()?
}

/// The report on a member, while it is written.
struct Card<'a> {
    census: &'a Census<'a>,
    inspection: Inspection,
}

impl Card<'_> {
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

    fn add_item(&mut self, key: String, item: &Value) {
        let name = format!("    {key}");
        match item {
            Value::List(_) | Value::Dict(_) | Value::Set(_) => {
                self.inspection.value(name, self.census.brief(item))
            }
            _ => self.add(name, item),
        }
    }

    /// Adds, for each class of links, those that an agent is an end of.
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
            let own = (0..links.count)
                .filter(|&index| links.columns[..2].iter().any(|end| end[index] == agent.0 + 1));
            let own = Vec::from_iter(own.map(|index| Value::Member(class, links.ids[index])));
            if !own.is_empty() {
                self.add(declared.name.clone(), &Value::List(own));
            }
        }
    }
}
