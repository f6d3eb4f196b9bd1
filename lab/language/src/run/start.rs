//! Filling a world: at the start, or after an edit with what can be kept of the one before.

use biotope_engine::Arena;

use super::step::{keep_inside, perform};
use super::{Failure, Purpose, Ran, Setting};
use crate::class::{Class, ID, Layout, POSITION};
use crate::limits::{MAX_MEMBERS, MAX_WORLD_WORDS};
use crate::model::{HEIGHT, Model, Outline, WIDTH};
use crate::world::{Grid, Members, Space, State};

pub(crate) fn space_of(outline: &Outline, params: &[u32]) -> Space {
    let mut arena = Arena::open(f32::from_bits(params[WIDTH]), f32::from_bits(params[HEIGHT]));
    arena.wraps = outline.wraps;
    let grid = |class: &Class| match class.layout {
        Layout::Cells { columns, rows, .. } => {
            Some(Grid { columns: params[columns], rows: params[rows], arena })
        }
        Layout::Agents { .. } => None,
    };
    Space { arena, grids: outline.classes.iter().map(grid).collect() }
}

/// What a class starts with: its count, or its columns and rows.
fn extent(class: &Class, params: &[u32]) -> (u32, Option<u32>) {
    match class.layout {
        Layout::Agents { count } => (params[count], None),
        Layout::Cells { columns, rows, .. } => (params[columns], Some(params[rows])),
    }
}

/// A class of `before` that has the same name and extent keeps its members, and they keep the
/// fields that have the same name and type. Any other class is set up afresh.
pub(crate) fn populate(
    model: &Model,
    setting: &Setting,
    before: Option<(&Setting, &State)>,
) -> Ran<State> {
    let kept = Vec::from_iter(setting.classes.iter().map(|class| {
        let (old, state) = before?;
        let is_same = |other: &Class| {
            other.name == class.name && extent(other, old.params) == extent(class, setting.params)
        };
        old.classes.iter().zip(&state.classes).find(|(other, _)| is_same(other))
    }));
    let sizes = Vec::from_iter(setting.classes.iter().zip(&kept).map(|(class, kept)| {
        let (first, rows) = extent(class, setting.params);
        kept.map_or(u64::from(first) * u64::from(rows.unwrap_or(1)), |(_, members)| {
            members.len() as u64
        })
    }));
    let mut state =
        State { next_id: before.map_or(0, |(_, state)| state.next_id), classes: Vec::new() };
    check_sizes(setting.classes, &sizes, state.next_id)?;
    for (number, (class, kept)) in setting.classes.iter().zip(&kept).enumerate() {
        let mut members = match (&setting.space.grids[number], kept) {
            (Some(grid), _) => Members::cells(class, grid),
            (None, Some((_, old))) => Members::agents(class, old.column(ID).to_vec()),
            (None, None) => {
                let ids = state.next_id..state.next_id + sizes[number] as u32;
                state.next_id = ids.end;
                scattered(class, ids.collect(), setting)
            }
        };
        for field in class.changing_fields() {
            let source = kept.and_then(|(old, members)| Some((old.field(&field.name)?, members)));
            if let Some((old, source)) = source.filter(|(old, _)| old.kind == field.kind) {
                for (to, from) in field.columns().zip(old.columns()) {
                    members.columns[usize::from(to)] = source.columns[usize::from(from)].clone();
                }
            }
        }
        state.classes.push(members);
    }
    for pass in model.setups.iter().filter(|pass| kept[usize::from(pass.class)].is_none()) {
        state = perform(pass, Purpose::Setup.key(pass.class.into()), setting, &state)?;
    }
    let agents = state.classes.iter_mut().filter(|members| !members.is_grid);
    agents.for_each(|agents| keep_inside(agents, &setting.space.arena));
    Ok(state)
}

fn scattered(class: &Class, ids: Vec<u32>, setting: &Setting) -> Members {
    let size = setting.space.arena.size();
    let place = |&id: &u32| {
        let mut stream = setting.stream(Purpose::Placing.key(0), id);
        ((stream.unit() * size.x).to_bits(), (stream.unit() * size.y).to_bits())
    };
    let (xs, ys) = ids.iter().map(place).unzip();
    let mut members = Members::agents(class, ids);
    members.set(POSITION, xs);
    members.set(POSITION + 1, ys);
    members
}

pub(crate) fn check_sizes(classes: &[Class], sizes: &[u64], next_id: u32) -> Ran<()> {
    let total = |weight: &dyn Fn(&Class) -> usize| -> u64 {
        classes.iter().zip(sizes).map(|(class, size)| weight(class) as u64 * size).sum()
    };
    let agents = total(&|class| (!class.is_grid()).into());
    let limits = [
        (agents, MAX_MEMBERS, "agents"),
        (total(&|class| class.is_grid().into()), MAX_MEMBERS, "cells"),
        (total(&|class| class.defaults.len()), MAX_WORLD_WORDS, "numbers in its members' fields"),
        (agents + u64::from(next_id), i32::MAX as usize, "ids"),
    ];
    match limits.into_iter().find(|&(count, most, _)| count > most as u64) {
        Some((count, most, what)) => Err(Failure::Refusal(format!(
            "the world would have {count} {what}; the limit is {most}"
        ))),
        None => Ok(()),
    }
}
