//! Structural mutations, which add or remove a node or a muscle.

use biotope_engine::Stream;

use super::genes::Allele;
use crate::{Body, Join, Muscle};

/// The number of attempts to find a valid mutation, after which the body is left unchanged.
const ATTEMPTS: usize = 30;

/// The most extra muscles that a new node gets, beyond the two that hold it in place.
const MAX_BRACES: usize = 3;

/// Applies one structural mutation that keeps `body` valid and does not split it.
///
/// Returns the new body and, for each of its muscles, the inherited gene (`None` if the muscle is
/// new) and the initial distance between its nodes.
pub(super) fn reshape(
    body: &Body,
    genome: &[Allele],
    max_nodes: usize,
    stream: &mut Stream,
) -> (Body, Vec<(Option<Allele>, f32)>) {
    let attempt = |_| {
        let mut changed = body.clone();
        let removed = change(&mut changed, max_nodes, stream);
        let is_sound =
            changed != *body && changed.check().is_ok() && changed.pieces() <= body.pieces();
        is_sound.then_some((changed, removed))
    };
    let (changed, removed) =
        (0..ATTEMPTS).find_map(attempt).unwrap_or_else(|| (body.clone(), None));

    let before = Vec::from_iter(body.muscle_ends());
    let inherit = |ends: [usize; 2]| {
        let old_ends = ends.map(|end| end + usize::from(removed.is_some_and(|gone| end >= gone)));
        let locus = before.iter().position(|&other| other == old_ends);
        (locus.and_then(|locus| genome.get(locus).copied()), changed.span(ends))
    };
    let genes = changed.muscle_ends().map(inherit).collect();
    (changed, genes)
}

/// Attempts one random mutation, which may do nothing or leave the body invalid. Returns the index
/// of the removed node, if there is one.
fn change(body: &mut Body, max_nodes: usize, stream: &mut Stream) -> Option<usize> {
    // Placeholder values: the caller replaces them with genes.
    let muscle = |ends: [usize; 2]| Join::muscle(ends, Muscle::new([1.0; 2], [1; 2], 0.0));
    let (count, join) = (body.nodes.len(), stream.below(body.joins.len()));
    let (node, Join { ends, muscle: picked }) = (stream.below(count), body.joins[join]);
    match stream.below(5) {
        0 | 1 if count < max_nodes => {
            // Form a triangle on an existing join, which is the minimum that holds a node in place.
            let [one, other] = ends.map(|end| body.nodes[end]);
            let aside = (other - one).perp().normalize_or(stream.direction());
            let height = body.span(ends).max(20.0) * stream.range(0.5..1.1);
            let at =
                one.midpoint(other) + aside * if stream.chance(0.5) { height } else { -height };
            let mut neighbours = Vec::from_iter((0..count).filter(|node| !ends.contains(node)));
            body.nodes.push(at.with_y(at.y.abs()));
            neighbours.sort_by(|&one, &other| {
                body.span([one, count]).total_cmp(&body.span([other, count]))
            });
            let braces = neighbours.into_iter().take(stream.below(MAX_BRACES + 1));
            body.joins.extend(ends.into_iter().chain(braces).map(|end| muscle([end, count])));
        }
        2 => {
            body.remove_node(node);
            return Some(node);
        }
        3 => body.joins.push(muscle([node, stream.below(count)])),
        4 if picked.is_some() => _ = body.joins.remove(join),
        _ => {}
    }
    None
}
