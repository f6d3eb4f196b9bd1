//! A model's members for the user: to select, inspect, nudge and list.

use biotope_engine::prelude::*;
use biotope_engine::{Column, CowStr, Roster, Table};

use super::installed::{Installed, in_setting};
use crate::class::{COLUMN, ColumnId, ID, POSITION, ROW, VELOCITY};
use crate::run::member_name;
use crate::types::Type;
use crate::world::{Members, State, confine};

pub(super) const ROSTER: Roster = Roster { places, place, under, inspect };

/// A cell's id is its row, above this many bits that say its class, counted from 1.
const ROW_BITS: u32 = 32;

fn places(world: &World) -> Vec<(Id, Vec2)> {
    let agents = world.resource::<State>().classes.iter().filter(|members| !members.is_grid);
    let ids =
        |members: &'_ Members| Vec::from_iter(members.column(ID).iter().map(|&id| Id(id.into())));
    let mut places = Vec::from_iter(
        agents.flat_map(|members| ids(members).into_iter().zip(members.vectors(POSITION))),
    );
    places.sort_by_key(|&(id, _)| id);
    places
}

/// A member's class and row.
fn find(state: &State, Id(id): Id) -> Option<(usize, usize)> {
    let own = id as u32;
    state.classes.iter().enumerate().find_map(|(class, members)| {
        let is_its_kind = id >> ROW_BITS == if members.is_grid { class as u64 + 1 } else { 0 };
        Some((class, members.column(ID).binary_search(&own).ok().filter(|_| is_its_kind)?))
    })
}

fn place(world: &mut World, id: Id, position: Vec2) {
    let position = confine(world.resource::<Arena>(), position);
    let mut state = world.resource_mut::<State>();
    if let Some((class, row)) = find(&state, id) {
        state.classes[class].set_vector(POSITION, row, position);
    }
}

fn under(world: &World, point: Vec2) -> Option<Id> {
    let grids = in_setting(world, |_, setting| Ok(setting.space.grids.clone())).ok()?;
    let (class, grid) = (1_u64..).zip(grids).find_map(|(class, grid)| Some((class, grid?)))?;
    grid.arena
        .bounds()
        .contains(point)
        .then(|| Id(class << ROW_BITS | u64::from(grid.cell_at(point))))
}

fn inspect(world: &World, id: Id) -> Option<Inspection> {
    let (state, model) = (world.resource::<State>(), &world.resource::<Installed>().0);
    let (class, row) = find(state, id)?;
    let (members, class) = (&state.classes[class], &model.outline.classes[class]);
    let word = |column: ColumnId| members.column(column)[row];
    let vector =
        |column: ColumnId| vec2(f32::from_bits(word(column)), f32::from_bits(word(column + 1)));
    let mut inspection = Inspection::new(Entity::PLACEHOLDER, id, vector(POSITION));
    inspection.name = Some(member_name(class, word));
    for field in class.changing_fields().filter(|field| field.column != POSITION) {
        match (&field.kind, word(field.column)) {
            (Type::Vec, _) => inspection.vector(field.name.clone(), vector(field.column)),
            (Type::Float, word) => inspection.value(
                field.name.clone(),
                biotope_engine::canvas::rounded(f32::from_bits(word).into()),
            ),
            (Type::Bool, word) => {
                inspection.value(field.name.clone(), if word == 0 { "False" } else { "True" })
            }
            (_, word) => inspection.value(field.name.clone(), word.cast_signed()),
        }
    }
    Some(inspection)
}

/// The first class. A bool is 0 or 1, and a `Vec` has two columns.
pub(super) fn table(world: &World) -> Table {
    let (members, class) = (
        &world.resource::<State>().classes[0],
        &world.resource::<Installed>().0.outline.classes[0],
    );
    let words = |column: ColumnId| members.column(column).iter().copied();
    let real = |column: ColumnId| Column::Real(words(column).map(f32::from_bits).collect());
    let whole = |column: ColumnId| {
        Column::Signed(words(column).map(|word| word.cast_signed().into()).collect())
    };
    let standard = match members.is_grid {
        true => vec![("column", whole(COLUMN)), ("row", whole(ROW))],
        false => {
            let ids = ("id", Column::Whole(words(ID).map(u64::from).collect()));
            let motion =
                [("x", POSITION), ("y", POSITION + 1), ("vx", VELOCITY), ("vy", VELOCITY + 1)];
            [ids].into_iter().chain(motion.map(|(name, column)| (name, real(column)))).collect()
        }
    };
    let mut columns: Vec<(CowStr, Column)> = Table::new(standard).columns;
    for field in &class.fields {
        let parts: &[&str] = if field.kind == Type::Vec { &["_x", "_y"] } else { &[""] };
        for (column, part) in field.columns().zip(parts) {
            let mut name = format!("{}{part}", field.name);
            // A field may be called `x`.
            while columns.iter().any(|(taken, _)| *taken == name) {
                name += "_field";
            }
            columns.push((
                name.into(),
                if field.kind.is_whole() { whole(column) } else { real(column) },
            ));
        }
    }
    Table { columns }
}
