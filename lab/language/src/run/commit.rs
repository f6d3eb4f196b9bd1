//! Putting what members did together into effect: their own changes, deposits, deaths and then births.

use std::sync::Arc;

use super::kernel::{member_name, too_many};
use super::{Ran, Running};
use crate::class::{ColumnId, MARK};
use crate::code::{Effect, NOT_FINITE, OVERFLOW};
use crate::machine::Log;
use crate::mistake::mistake;
use crate::types::{ClassId, Type};
use crate::world::{State, View};

impl Running<'_> {
    pub(super) fn all_at_once(&self, before: &State) -> Ran<State> {
        let (kernel, view, mut state) = (self.job.kernel, self.view(before), before.clone());
        let (outcome, own) =
            (self.together(&view)?, usize::from(kernel.main.class.unwrap_or_default()));
        for (&column, mut words) in kernel.stores.iter().zip(outcome.outputs) {
            let field = self.setting.classes[own].field_at(column);
            if field.is_some_and(|field| matches!(field.kind, Type::Float | Type::Vec)) {
                // What decays for long enough becomes subnormal, and many processors crawl on those.
                words.iter_mut().for_each(|word| {
                    *word = if f32::from_bits(*word).abs() < f32::MIN_POSITIVE { 0 } else { *word }
                });
            }
            state.classes[own].set(column, words);
        }
        let mut effects = Vec::from_iter(
            kernel.records.iter().map(|record| record.effect).filter(|_| outcome.log.len() > 0),
        );
        let has_births = effects.iter().any(|effect| matches!(effect, Effect::Birth(_)));
        while let Some(effect) = effects.pop() {
            effects.retain(|other| *other != effect);
            if let Effect::Deposit { class, column, is_float } = effect {
                self.deposit((class, column, is_float), &outcome.log, &view, (before, &mut state))?;
            }
        }
        if kernel.stores.contains(&MARK) {
            state.classes[own].bury();
        }
        if has_births {
            self.give_birth(&outcome.log, before, &mut state)?;
        }
        Ok(state)
    }

    /// The name of the member at a place in order of id, as the pass began.
    fn maker(&self, place: u32, before: &State) -> String {
        let own = usize::from(self.job.kernel.main.class.unwrap_or_default());
        member_name(&self.setting.classes[own], |column| {
            before.classes[own].column(column)[place as usize]
        })
    }

    fn deposit(
        &self,
        (class, column, is_float): (ClassId, ColumnId, bool),
        log: &Log,
        view: &View,
        (before, state): (&State, &mut State),
    ) -> Ran<()> {
        let (effect, totals) = (
            Effect::Deposit { class, column, is_float },
            state.classes[usize::from(class)].column_mut(column),
        );
        for (maker, record, words) in
            log.iter(self.job.kernel).filter(|(_, record, _)| record.effect == effect)
        {
            let total = &mut totals[view.place_of(class, words[0]) as usize];
            let sum = match is_float {
                true => Some(f32::from_bits(*total) + f32::from_bits(words[1]))
                    .filter(|sum| sum.is_finite())
                    .map(f32::to_bits),
                false => {
                    total.cast_signed().checked_add(words[1].cast_signed()).map(i32::cast_unsigned)
                }
            };
            let Some(sum) = sum else {
                mistake!(
                    record.span,
                    "{} ({})",
                    if is_float { NOT_FINITE } else { OVERFLOW },
                    self.maker(maker, before)
                );
            };
            *total = sum;
        }
        Ok(())
    }

    fn give_birth(&self, log: &Log, before: &State, state: &mut State) -> Ran<()> {
        let (mut room, kernel) = (state.room(), self.job.kernel);
        let is_born = |class: ClassId| {
            kernel.records.iter().any(|record| record.effect == Effect::Birth(class))
        };
        let mut classes = Vec::from_iter((0..).zip(&mut state.classes).map(|(class, members)| {
            Vec::from_iter(members.columns.iter_mut().filter(|_| is_born(class)).map(Arc::make_mut))
        }));
        for (maker, record, words) in log.iter(kernel) {
            let Effect::Birth(class) = record.effect else {
                continue;
            };
            let columns = &mut classes[usize::from(class)];
            let Some(id) = room.take(columns.len()) else {
                mistake!(record.span, "{} ({})", too_many(), self.maker(maker, before));
            };
            columns
                .iter_mut()
                .zip([&id].into_iter().chain(words))
                .for_each(|(column, &word)| column.push(word));
        }
        state.next_id = room.next_id;
        Ok(())
    }
}
