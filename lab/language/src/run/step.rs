//! One step of a model: its passes, and then the motion.

use biotope_engine::Arena;
use biotope_engine::prelude::vec2;

use super::{Purpose, Ran, Running, Setting};
use crate::class::{POSITION, VELOCITY};
use crate::model::{Model, Pass};
use crate::world::{Members, State, confine};

pub(crate) fn step(model: &Model, setting: &Setting, state: &State) -> Ran<State> {
    let mut state = state.clone();
    for (number, pass) in model.steps.iter().enumerate() {
        state = perform(pass, Purpose::Step.key(number), setting, &state)?;
    }
    for members in state.classes.iter_mut().filter(|members| !members.is_grid) {
        for axis in 0..2 {
            let moves = members.column(POSITION + axis).iter().zip(members.column(VELOCITY + axis));
            let moved = moves.map(|(&at, &by)| (f32::from_bits(at) + f32::from_bits(by)).to_bits());
            members.set(POSITION + axis, moved.collect());
        }
        keep_inside(members, &setting.space.arena);
    }
    Ok(state)
}

pub(super) fn perform(pass: &Pass, key: u64, setting: &Setting, state: &State) -> Ran<State> {
    let running = Running::new(&pass.kernel, setting, key, state);
    if pass.is_in_turn { running.in_turn(state) } else { running.all_at_once(state) }
}

pub(super) fn keep_inside(agents: &mut Members, arena: &Arena) {
    for (axis, size) in (0..).zip([arena.width, arena.height]) {
        // As unsigned bits, negative numbers lie above all sizes.
        for word in
            agents.column_mut(POSITION + axis).iter_mut().filter(|word| **word >= size.to_bits())
        {
            let at = f32::from_bits(*word);
            *word = (confine(arena, vec2(at, at))[usize::from(axis)] + 0.0).to_bits();
        }
    }
}
