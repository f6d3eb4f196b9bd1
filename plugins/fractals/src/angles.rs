//! Double-precision direction vectors that are bit-identical on every platform.

use bevy_math::{DVec2, dvec2};

/// Returns the unit vector at `degrees` anticlockwise from the x axis. The result is exact at
/// multiples of 90°, because whole quarter turns are applied by swapping components.
pub(crate) fn direction(degrees: f64) -> DVec2 {
    let quarters = (degrees / 90.0).round();
    let (sine, cosine) = libm::sincos((degrees - 90.0 * quarters).to_radians());
    (0..quarters.rem_euclid(4.0) as u8).fold(dvec2(cosine, sine), |turned, _| turned.perp())
}
