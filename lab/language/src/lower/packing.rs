//! Gathering a loop's loads of its neighbour's fields into the operation that begins each round.

use crate::code::{Address, Kernel, Op, Pack, Reg, Routine, Source};

/// The words that one vector load fetches.
const PACK_WORDS: usize = 4;

/// Each takes a copy of four columns.
const MAX_PACKS: usize = 4;

/// For a kernel whose world stands still. A load never fails, so it may be done sooner.
pub(super) fn pack_loads(kernel: &mut Kernel) {
    let mut dropped = vec![false; kernel.main.code.len()];
    for end in 0..kernel.main.code.len() {
        let Op::NextItem { item, list, start, .. } = kernel.main.code[end] else {
            continue;
        };
        let Source::Near { class, .. } = kernel.lists[usize::from(list)].source else {
            continue;
        };
        let code = &mut kernel.main.code;
        let loads = (start as usize..end).filter_map(|address| match code[address] {
            Op::Load { out, column, member, .. } if member == item => {
                Some((address, (out, column)))
            }
            _ => None,
        });
        let (addresses, loads): (Vec<usize>, Vec<_>) = loads.take(PACK_WORDS).unzip();
        if addresses.len() > 1 && kernel.packs.len() < MAX_PACKS {
            if let Op::NextItem { pack, .. } = &mut code[end] {
                *pack = Some(kernel.packs.len() as u8);
            }
            addresses.iter().for_each(|&address| dropped[address] = true);
            // Spare words go into registers that nothing reads.
            let spare = (kernel.registers as Reg..).map(|reg| (reg, loads[0].1));
            let loads = Vec::from_iter(loads.iter().copied().chain(spare).take(PACK_WORDS));
            kernel.registers += PACK_WORDS - addresses.len();
            let (outs, columns) = (
                std::array::from_fn(|word| loads[word].0),
                std::array::from_fn(|word| loads[word].1),
            );
            kernel.packs.push(Pack { class, columns, outs });
        }
    }
    remove(&mut kernel.main, &dropped);
}

fn remove(routine: &mut Routine, dropped: &[bool]) {
    let mut moved: Vec<Address> = vec![0];
    dropped
        .iter()
        .for_each(|&is_dropped| moved.push(moved[moved.len() - 1] + Address::from(!is_dropped)));
    routine
        .code
        .iter_mut()
        .filter_map(Op::target)
        .for_each(|target| *target = moved[*target as usize]);
    let kept = routine
        .code
        .iter()
        .zip(&routine.origins)
        .zip(dropped)
        .filter(|(_, is_dropped)| !**is_dropped);
    (routine.code, routine.origins) = kept.map(|((&op, &origin), _)| (op, origin)).unzip();
}
