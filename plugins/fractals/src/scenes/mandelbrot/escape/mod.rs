//! The escape-time algorithm: counts the iterations of z → z² + c until z diverges, for many points
//! at once.

mod lanes;

use bevy_math::{DVec2, dvec2};
use biotope_engine::SimdLevel;
use fearless_simd::{Level, dispatch};

/// The value of |z|² above which a point has escaped. A large radius improves smooth colouring.
const ESCAPE_RADIUS_SQUARED: f64 = 1024.0;

/// The preferred number of points for a call of `Set::follow`. With fewer, SIMD lanes spend much of
/// the time idle while the last slow points finish.
pub(crate) const BATCH_SIZE: usize = 8192;

/// The Mandelbrot set or a Julia set, with an iteration limit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Set {
    /// The constant of a Julia set; `None` for the Mandelbrot set.
    pub julia: Option<DVec2>,
    pub iterations: u32,
}

/// The outcome of iterating one point.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Fate {
    /// The number of iterations until the point escaped, or 0 if it did not.
    pub count: f32,
    /// The value of |z|² at escape.
    size: f32,
}

impl Fate {
    const INSIDE: Self = Self { count: 0.0, size: 0.0 };

    #[inline(always)]
    pub fn is_inside(self) -> bool {
        self.count == 0.0
    }

    /// Returns the normalised iteration count, which is continuous across the bands of equal count.
    #[inline(always)]
    pub fn smooth_count(self) -> f32 {
        (self.count + 1.0 - approx_log2(approx_log2(self.size) / 10.0)).max(0.0)
    }
}

/// Approximates log₂ to within 0.001. The result is continuous, and identical on every platform.
#[inline(always)]
fn approx_log2(number: f32) -> f32 {
    let bits = number.to_bits();
    let (whole, rest) =
        ((bits >> 23) as i32 - 127, f32::from_bits(bits & 0x7f_ffff | 0x3f80_0000) - 1.0);
    whole as f32 + rest + rest * (1.0 - rest) * (0.422_86 - 0.156_39 * rest)
}

impl Set {
    /// Iterates each of `points`, and writes its outcome to the same index of `fates`.
    pub fn follow(&self, simd: SimdLevel, points: &[DVec2], fates: &mut [Fate]) {
        match simd.level() {
            Level::Fallback(_) => {
                points.iter().zip(fates).for_each(|(&point, fate)| *fate = self.follow_one(point))
            }
            level => dispatch!(level, simd => lanes::follow(simd, self, points, fates)),
        }
    }

    /// Iterates one point. This is the scalar reference for the SIMD kernel.
    fn follow_one(&self, point: DVec2) -> Fate {
        if self.is_known_inside(point) {
            return Fate::INSIDE;
        }
        let (mut z, c) = (point, self.julia.unwrap_or(point));
        for count in 1..=self.iterations {
            z = dvec2(z.x * z.x - z.y * z.y + c.x, (z.x + z.x) * z.y + c.y);
            let size = z.x * z.x + z.y * z.y;
            if size > ESCAPE_RADIUS_SQUARED {
                return Fate { count: count as f32, size: size as f32 };
            }
        }
        Fate::INSIDE
    }

    /// Returns whether a point is in the Mandelbrot set's main cardioid or period-2 bulb, which
    /// have closed-form tests. Always false for a Julia set.
    #[inline(always)]
    fn is_known_inside(&self, DVec2 { x, y }: DVec2) -> bool {
        let (from_cusp, height) = (x - 0.25, y * y);
        let distance = from_cusp * from_cusp + height;
        self.julia.is_none()
            & ((distance * (distance + from_cusp) < 0.25 * height)
                | ((x + 1.0) * (x + 1.0) + height < 0.0625))
    }
}

#[cfg(test)]
mod tests {
    use biotope_engine::Stream;

    use super::*;

    #[test]
    fn lanes_agree_with_the_plain_loop_bit_for_bit() {
        let mut stream = Stream::seeded(1);
        let near = (0..5_003)
            .map(|_| dvec2(stream.fine_unit() * 3.0 - 2.2, stream.fine_unit() * 2.6 - 1.3));
        let points =
            Vec::from_iter(near.chain([dvec2(-2.0, 0.0), dvec2(0.0, 1.0), dvec2(9e3, -9e3)]));
        for julia in [None, Some(dvec2(-0.8, 0.156))] {
            for iterations in [1, 7, 8, 9, 500] {
                let set = Set { julia, iterations };
                let plain = Vec::from_iter(points.iter().map(|&point| set.follow_one(point)));
                for simd in SimdLevel::available() {
                    let mut fates = vec![Fate { count: -1.0, size: 0.0 }; points.len()];
                    set.follow(simd, &points, &mut fates);
                    assert!(fates == plain, "{set:?} with {simd:?}");
                }
            }
        }
    }

    #[test]
    fn known_points_stay_or_go() {
        let fate = |x, y| Set { julia: None, iterations: 5_000 }.follow_one(dvec2(x, y));
        assert!(
            [(-2.0, 0.0), (0.0, 1.0), (0.25, 0.0), (-1.0, 0.1), (-1.755, 0.0)]
                .iter()
                .all(|&(x, y)| fate(x, y).is_inside())
        );
        // 1, 2, 5, 26, 677.
        assert_eq!(fate(1.0, 0.0), Fate { count: 4.0, size: 677.0 * 677.0 });
        // Beside the neck at -3/4, the count times the distance tends to π.
        assert!((fate(-0.75, 0.001).count * 0.001 - std::f32::consts::PI).abs() < 0.01);
    }

    #[test]
    fn the_smooth_count_has_no_steps() {
        let set = Set { julia: None, iterations: 100 };
        let counts = Vec::from_iter(
            (0..4_000)
                .map(|n| set.follow_one(dvec2(0.4 + f64::from(n) * 0.001, 0.0)).smooth_count()),
        );
        assert!(
            counts[0] - counts[3_999] > 5.0
                && counts.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.06)
        );
    }
}
