//! Chooses the search radius and the layout of the rows of an `Index3d`, from samples of the
//! points.

use super::super::Point3d;
use super::super::grid::Axis;
use super::Reach;

/// Maximum number of points sampled to estimate their extent along an axis.
const SAMPLE: usize = 256;

/// Maximum number of *probes*: sample points at which the distance to neighbours is measured.
const PROBES: usize = 31;

/// Ratio of the search radius to the median distance that the probes need, chosen so that most
/// points find enough neighbours without a second, wider search.
const MARGIN: f32 = 1.4;

/// The typical search radius for `reach`, in world units. For [`Reach::Nearest`] it is estimated
/// from the density of the points.
pub(super) fn radius_for(points: &[Point3d], reach: Reach) -> f32 {
    let stride = match reach {
        Reach::Radius(radius) => return radius.max(0.0),
        Reach::Nearest(count) => count.max(1) as usize,
    };
    // The distance to the nearest point in a one-in-n sample approximates the distance to the n-th
    // nearest of all points. The arrays have one spare entry, to fill whole SIMD vectors.
    let (mut probes, mut min_squared) = ([[0.0; PROBES + 1]; 3], [f32::MAX; PROBES + 1]);
    for (probe, point) in points.iter().step_by(points.len().div_ceil(PROBES).max(1)).enumerate() {
        (0..3).for_each(|axis| probes[axis][probe] = point.position[axis]);
    }
    for Point3d { position, .. } in points.iter().step_by(stride) {
        for (probe, min_squared) in min_squared.iter_mut().enumerate() {
            let [x, y, z] = [0, 1, 2].map(|axis| position[axis] - probes[axis][probe]);
            let squared = x * x + y * y + z * z;
            // A distance of zero is the probe itself, or a point that coincides with it.
            *min_squared =
                if squared > 0.0 && squared < *min_squared { squared } else { *min_squared };
        }
    }
    min_squared.sort_unstable_by(f32::total_cmp);
    Some(min_squared[PROBES / 2]).filter(|&squared| squared < f32::MAX).map_or(1.0, f32::sqrt)
        * MARGIN
}

/// The divisions of y and z into rows. Rows are at least `radius` wide, and wider if there would
/// otherwise be more rows than points. Outliers do not enlarge the grid: they fall into the
/// outermost rows.
pub(super) fn axes(points: &[Point3d], radius: f32) -> [Axis; 2] {
    let extents = [1, 2].map(|axis| {
        let (mut sample, stride) = ([0.0; SAMPLE], points.len().div_ceil(SAMPLE).max(1));
        let taken = points.iter().step_by(stride).zip(&mut sample);
        let count = taken.map(|(point, value)| *value = point.position[axis]).count().max(1);
        let sample = &mut sample[..count];
        sample.sort_unstable_by(f32::total_cmp);
        // Take the range from the 2nd to the 98th percentile, and double it about its centre.
        let [low, high] = [sample[count / 50], sample[count - 1 - count / 50]];
        let length = (high - low).max(1e-3);
        (low - length / 2.0, 2.0 * length)
    });
    let max_rows = points.len().max(64) as f32;
    let width = radius.max((extents[0].1 / max_rows * extents[1].1).sqrt());
    extents.map(|(origin, length)| Axis::new(origin, length, length / width, max_rows))
}
