//! Hensel notation for isotropic non-totalistic rules, in which a letter names an arrangement of
//! neighbours up to rotation and reflection.

use super::Ring;

const LETTERS: &str = "cekainyqjrtwz";

/// A representative ring for each letter, by number of neighbours. Those for five or more
/// neighbours are the complements of these.
const REPRESENTATIVES: [&[Ring]; 5] = [
    &[],
    &[0x02, 0x01],
    &[0x0a, 0x05, 0x09, 0x03, 0x11, 0x22],
    &[0x2a, 0x15, 0x25, 0x07, 0x0e, 0x0b, 0x29, 0x23, 0x0d, 0x13],
    &[0xaa, 0x55, 0x2d, 0x0f, 0x1b, 0x2e, 0x2b, 0x27, 0x35, 0x17, 0x39, 0x36, 0x33],
];

/// Yields the letters that are valid for `count` neighbours, each with a representative ring.
pub(super) fn of_count(count: u32) -> impl Iterator<Item = (char, Ring)> + Clone {
    let models = REPRESENTATIVES[count.min(8 - count) as usize].iter();
    LETTERS.chars().zip(models.map(move |&ring| if count > 4 { !ring } else { ring }))
}

/// A ring's rotations and reflections.
pub(super) fn images(ring: Ring) -> impl Iterator<Item = Ring> {
    let mirrored = ring.reverse_bits().rotate_left(1);
    (0..4).flat_map(move |turns| [ring, mirrored].map(|ring| ring.rotate_left(2 * turns)))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn every_ring_has_exactly_one_letter() {
        let mut seen = HashSet::new();
        for count in 1..8 {
            for (_, model) in of_count(count) {
                for ring in images(model).collect::<HashSet<_>>() {
                    assert!(ring.count_ones() == count && seen.insert(ring));
                }
            }
        }
        assert_eq!(seen.len(), 254);
    }
}
