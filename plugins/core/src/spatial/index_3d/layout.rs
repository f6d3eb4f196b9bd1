//! Choosing the rows, from a sample of the points.

use super::super::Point3d;
use super::super::grid::Axis;
use super::Reach;

const SAMPLE: usize = 256;

/// How many points are asked how far away their neighbours are.
const PROBES: usize = 31;

/// A search goes this many times as far as the median point needs, so that most need no second one.
const MARGIN: f32 = 1.4;

/// In world units.
pub(super) fn radius_for(points: &[Point3d], reach: Reach) -> f32 {
    let stride = match reach {
        Reach::Radius(radius) => return radius.max(0.0),
        Reach::Nearest(count) => count.max(1) as usize,
    };
    // The nearest of every n-th point is about as far away as the n-th nearest of all.
    let (mut probes, mut least) = ([[0.0; PROBES + 1]; 3], [f32::MAX; PROBES + 1]);
    for (place, point) in points.iter().step_by(points.len().div_ceil(PROBES).max(1)).enumerate() {
        (0..3).for_each(|axis| probes[axis][place] = point.position[axis]);
    }
    for Point3d { position, .. } in points.iter().step_by(stride) {
        for (place, least) in least.iter_mut().enumerate() {
            let [x, y, z] = [0, 1, 2].map(|axis| position[axis] - probes[axis][place]);
            let squared = x * x + y * y + z * z;
            *least = if squared > 0.0 && squared < *least { squared } else { *least };
        }
    }
    least.sort_unstable_by(f32::total_cmp);
    Some(least[PROBES / 2]).filter(|&squared| squared < f32::MAX).map_or(1.0, f32::sqrt) * MARGIN
}

/// The rows' axes, y and z. Rows are a radius wide, or wider if that would make more of them than
/// points. A few strays do not stretch them, but go into the rows at the ends.
pub(super) fn axes(points: &[Point3d], radius: f32) -> [Axis; 2] {
    let extents = [1, 2].map(|axis| {
        let (mut sample, stride) = ([0.0; SAMPLE], points.len().div_ceil(SAMPLE).max(1));
        let taken = points.iter().step_by(stride).zip(&mut sample);
        let count = taken.map(|(point, place)| *place = point.position[axis]).count().max(1);
        let sample = &mut sample[..count];
        sample.sort_unstable_by(f32::total_cmp);
        let [low, high] = [sample[count / 50], sample[count - 1 - count / 50]];
        let length = (high - low).max(1e-3);
        (low - length / 2.0, 2.0 * length)
    });
    let most = points.len().max(64) as f32;
    let width = radius.max((extents[0].1 / most * extents[1].1).sqrt());
    extents.map(|(origin, length)| Axis::new(origin, length, length / width, most))
}
