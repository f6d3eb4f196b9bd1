//! A node, packed for stepping.

use super::Lanes;

/// Pairs are x and y.
pub(crate) struct Node<L: Lanes> {
    pub at: [L; 2],
    pub velocity: [L; 2],
    pub force: [L; 2],
    /// Where it last was clear of the terrain: at the end of the last beat, before the noise.
    pub settled: [L; 2],
    pub is_grounded: L::Mask,
    /// Among hills, the line that it rests on in this beat: an x, its y there, and its slope.
    pub ground: [L; 3],
}

impl<L: Lanes> Node<L> {
    #[inline(always)]
    pub fn at_rest(at: [L; 2]) -> Self {
        let zero = [at[0].splat(0.0); 2];
        Self {
            at,
            velocity: zero,
            force: zero,
            settled: at,
            is_grounded: at[0].false_mask(),
            ground: [zero[0]; 3],
        }
    }
}
