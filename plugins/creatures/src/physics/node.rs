//! The state of a node, in the form that the physics works on.

use super::Lanes;

/// A point mass in each lane. Two-element arrays are `[x, y]`.
pub(crate) struct Node<L: Lanes> {
    /// The position, in world units.
    pub at: [L; 2],
    /// The velocity, in world units per beat.
    pub velocity: [L; 2],
    /// The net muscle force to apply in the next beat, in world units per beat².
    pub force: [L; 2],
    /// The last position known to be clear of the terrain: at the end of the previous beat, before
    /// noise was added.
    pub settled: [L; 2],
    pub is_grounded: L::Mask,
    /// On hills, the tangent line that the node's centre must stay above in this beat, as
    /// `[x, y at that x, slope]`.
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
