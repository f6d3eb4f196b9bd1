//! Running a pass for one member after another.

use super::{Ran, Running};
use crate::class::{ID, MARK};
use crate::machine::{Access, Machine, RegisterFile, Runs};
use crate::world::{Members, State, View};

/// In turns.
const READ_AHEAD: usize = 32;

impl Running<'_> {
    pub(super) fn in_turn(&self, state: &State) -> Ran<State> {
        let (kernel, setting) = (self.job.kernel, self.setting);
        let (routine, class) = (&kernel.main, kernel.main.class.unwrap_or_default());
        let mut view = View::new(state, &setting.space, kernel, &self.uniforms, None);
        let mut rows = Vec::from_iter(0..view.count(class, true));
        setting.stream(self.key, u32::MAX).shuffle(&mut rows);

        let mut file = RegisterFile::new(self.uniforms.len());
        let mut machine = Machine::<1>::new(&self.job, file.holding(&self.uniforms));
        let read = kernel.reads.iter().filter(|(own, _)| *own == class).map(|&(_, column)| column);
        let columns = Vec::from_iter(read.chain([ID, MARK]));
        for (turn, &row) in rows.iter().enumerate() {
            if turn % READ_AHEAD == 0 {
                // The order is random. Read together, these rows wait for memory once, and not once each.
                for words in columns.iter().map(|&column| view.column(class, column)) {
                    let coming = rows[turn..].iter().take(READ_AHEAD);
                    std::hint::black_box(coming.fold(0, |all, &row| all ^ words[row as usize]));
                }
            }
            if view.column(class, MARK)[row as usize] != 0 {
                continue;
            }
            (machine.registers[routine.member], machine.registers[routine.mask]) = ([row], [1]);
            if kernel.has_chance {
                machine.streams = [setting.stream(self.key, view.column(class, ID)[row as usize])];
            }
            let outcome = machine
                .rewind(routine)
                .and_then(|()| machine.run(routine, &mut Access::Exclusive(&mut view)));
            outcome.map_err(|stop| self.explain(stop, &machine, routine, &view))?;
        }
        let mut state = view.into_state(state);
        state.classes.iter_mut().for_each(Members::bury);
        Ok(state)
    }
}
