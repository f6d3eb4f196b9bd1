//! Seeded Perlin noise, for smooth random variation in flow fields, terrain, wandering and
//! parameter drivers.

use bevy_math::{Vec2, vec2};
use noise::NoiseFn;

use crate::Stream;

/// Three-dimensional Perlin gradient noise, with values from -1 to 1 and features about one unit
/// apart. The pattern repeats every 256 units along each axis.
#[derive(Debug, Clone)]
pub struct Perlin {
    noise: noise::Perlin,
    /// Random offset added to every sample position. Gradient noise is zero at lattice points, so
    /// without it integer coordinates would always give zero.
    shift: [f64; 3],
}

impl Perlin {
    /// Creates a noise function seeded from `stream`.
    pub fn new(mut stream: Stream) -> Self {
        let noise = noise::Perlin::new(stream.bits() as u32);
        Self { noise, shift: [(); 3].map(|()| stream.range(0.25..0.75).into()) }
    }

    /// Samples the noise at a point. For 1D or 2D noise, hold the other coordinates constant.
    #[inline]
    pub fn at(&self, x: f64, y: f64, z: f64) -> f32 {
        let [dx, dy, dz] = self.shift;
        self.on_lattice([x + dx, y + dy, z + dz]) as f32
    }

    /// Samples the noise like [`at`](Self::at), but remapped so that values are roughly uniformly
    /// distributed from -1 to 1.
    #[inline]
    pub fn evenly_at(&self, x: f64, y: f64, z: f64) -> f32 {
        stretch(self.at(x, y, z))
    }

    /// Fills `values` with samples of [`evenly_at`](Self::evenly_at), beginning at `start` and
    /// `spacing` apart along x. For a positive spacing below 0.25, this is many times faster than
    /// sampling each point, and agrees with it to within a small rounding error.
    pub fn evenly_along(&self, start: [f64; 3], spacing: f64, values: &mut [f32]) {
        if !(spacing > 0.0 && spacing < 0.25) {
            for (number, value) in values.iter_mut().enumerate() {
                *value = self.evenly_at(start[0] + number as f64 * spacing, start[1], start[2]);
            }
            return;
        }
        // Along a line parallel to x, the noise is a blend of its tangent lines at the integer
        // coordinates on either side. So find each tangent once, as a value and a finite-difference
        // slope, and interpolate all the samples in between.
        let [x, y, z] = [0, 1, 2].map(|axis| start[axis] + self.shift[axis]);
        let tangent = |whole: f64| {
            const DELTA: f64 = 1e-4;
            let [here, beside] = [whole, whole + DELTA].map(|x| self.on_lattice([x, y, z]));
            (here as f32, ((beside - here) / DELTA) as f32)
        };
        let (mut whole, mut done) = (x.floor(), 0);
        let mut left = tangent(whole);
        while done < values.len() {
            let right = tangent(whole + 1.0);
            let end = (((whole + 1.0 - x) / spacing).ceil() as usize).clamp(done + 1, values.len());
            let first = (x - whole + done as f64 * spacing) as f32;
            for (number, value) in (0_i32..).zip(&mut values[done..end]) {
                let share = first + number as f32 * spacing as f32;
                let (from, to) = (left.0 + left.1 * share, right.0 + right.1 * (share - 1.0));
                *value = stretch(from + (to - from) * fade(share));
            }
            (whole, done, left) = (whole + 1.0, end, right);
        }
    }

    /// Samples two independent 1D noise functions, seeded by `track`, at `x` (which must not be
    /// negative). Suits per-agent noise: it is many times faster than [`at`](Self::at), and does
    /// not repeat.
    #[inline]
    pub fn along(track: &Stream, x: f64) -> Vec2 {
        // Give each integer coordinate a random value and slope, and blend the two tangent lines on
        // either side of `x`, as 3D noise does along an axis.
        let whole = x as i64;
        let tangent = |whole: i64| {
            let bits = track.after(whole as u64).bits();
            let [a, b, c, d] =
                [0, 16, 32, 48].map(|shift| f32::from((bits >> shift) as i16) / 32768.0);
            (vec2(a, b) * 0.5, vec2(c, d))
        };
        let (left, right, share) =
            (tangent(whole), tangent(whole.wrapping_add(1)), (x - whole as f64) as f32);
        let (from, to) = (left.0 + left.1 * share, right.0 + right.1 * (share - 1.0));
        from + (to - from) * fade(share)
    }

    /// Samples the underlying noise without the offset, wrapping each coordinate to its period.
    #[inline]
    fn on_lattice(&self, point: [f64; 3]) -> f64 {
        self.noise.get(point.map(|along| along.rem_euclid(256.0)))
    }
}

/// Perlin's quintic fade curve (smootherstep), 6t⁵ − 15t⁴ + 10t³.
#[inline]
fn fade(share: f32) -> f32 {
    share * share * share * (share * (share * 6.0 - 15.0) + 10.0)
}

/// Maps raw noise, which is bell-shaped with a standard deviation of about 0.3, through a sigmoid
/// to a roughly uniform distribution from -1 to 1.
#[inline]
fn stretch(raw: f32) -> f32 {
    let stretched = raw * STRETCH;
    let bent = stretched * (1.0 + BEND * stretched * stretched);
    bent / (1.0 + bent * bent).sqrt()
}

/// The slope of the sigmoid in `stretch` at zero.
const STRETCH: f32 = 2.4;
/// The cubic coefficient in `stretch`, which controls how quickly the sigmoid saturates.
const BEND: f32 = 0.4;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Id;

    #[test]
    fn row_sampling_matches_point_sampling() {
        let noise = Perlin::new(Stream::keyed(1, "test", 0, Id(0)));
        for spacing in [0.0, 1e-6, 0.013, 0.125, 0.249, 3.7, -0.1] {
            for start in [[0.0, 0.0, 0.0], [-3.2, 7.7, 0.4], [250.5, -1.3, 900.1]] {
                let mut row = [f32::NAN; 300];
                noise.evenly_along(start, spacing, &mut row);
                for (n, value) in row.into_iter().enumerate() {
                    let alone = noise.evenly_at(start[0] + n as f64 * spacing, start[1], start[2]);
                    assert!((value - alone).abs() < 1e-5, "{start:?} + {n} × {spacing}");
                }
            }
        }
    }

    #[test]
    fn noise_along_a_track_is_smooth_bounded_and_unbiased() {
        let track = Stream::seeded(1);
        let values: Vec<Vec2> =
            (0..200_000).map(|n| Perlin::along(&track, f64::from(n) * 0.02)).collect();
        assert!(
            values.windows(2).all(
                |pair| pair[0].abs_diff_eq(pair[1], 0.08) && pair[0].abs().max_element() <= 1.0
            )
        );
        let mean = |of: fn(&Vec2) -> f32| crate::math::mean(values.iter().map(of));
        assert!(
            mean(|at| at.x).abs() < 0.02
                && mean(|at| at.y).abs() < 0.02
                && mean(|at| at.x * at.y).abs() < 0.01
        );
        assert!((0.25..0.35).contains(&mean(|at| at.x * at.x).sqrt()));
    }

    #[test]
    fn stretched_noise_fills_its_range_evenly() {
        let noise = Perlin::new(Stream::keyed(1, "test", 0, Id(0)));
        let mut eighths = [0.0_f32; 8];
        for n in 0..80_000 {
            let value = noise.evenly_at(
                f64::from(n) * 0.371,
                f64::from(n) * -0.0173,
                f64::from(n) * 0.0011,
            );
            eighths[((value + 1.0) * 4.0) as usize] += 1.0 / 10_000.0;
        }
        assert!(eighths.iter().all(|share| (0.85..1.15).contains(share)), "{eighths:?}");
    }
}
