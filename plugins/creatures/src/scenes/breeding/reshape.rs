//! Mutations of a body's shape.

use biotope_engine::Stream;

use super::genes::Allele;
use crate::{Body, Join, Muscle};

/// A change that leaves the body invalid is tried afresh this often.
const ATTEMPTS: usize = 30;

/// A new node gets up to this many muscles beyond the two that it needs.
const MAX_BRACES: usize = 3;

/// A valid body that is one change away from `body`, and in no more pieces. For each of its muscles
/// there is its gene, unless it is new, and its span.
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

/// Returns the node that it has removed, if it has.
fn change(body: &mut Body, max_nodes: usize, stream: &mut Stream) -> Option<usize> {
    // Only the shape of an island's body counts.
    let muscle = |ends: [usize; 2]| Join::muscle(ends, Muscle::new([1.0; 2], [1; 2], 0.0));
    let (count, join) = (body.nodes.len(), stream.below(body.joins.len()));
    let (node, Join { ends, muscle: picked }) = (stream.below(count), body.joins[join]);
    match stream.below(5) {
        0 | 1 if count < max_nodes => {
            // A triangle on one of the joins, which is the least that holds a node in place.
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
