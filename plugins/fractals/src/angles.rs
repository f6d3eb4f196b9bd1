//! Directions in double precision, with the same bits on every machine.

use bevy_math::{DVec2, dvec2};

/// The unit vector at so many degrees anticlockwise from the x axis. At right angles it is exact.
pub(crate) fn direction(degrees: f64) -> DVec2 {
    let quarters = (degrees / 90.0).round();
    let (sine, cosine) = libm::sincos((degrees - 90.0 * quarters).to_radians());
    (0..quarters.rem_euclid(4.0) as u8).fold(dvec2(cosine, sine), |turned, _| turned.perp())
}
