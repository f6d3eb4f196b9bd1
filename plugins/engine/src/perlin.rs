//! Smooth noise.

use noise::NoiseFn;

use crate::Stream;

/// Ken Perlin's gradient noise: smooth, from -1 to 1, with features about one unit apart. It
/// repeats every 256 units.
#[derive(Debug, Clone)]
pub struct Perlin {
    noise: noise::Perlin,
    /// The noise is zero at whole coordinates, so each use starts somewhere between them.
    shift: [f64; 3],
}

impl Perlin {
    /// The noise that a random stream picks.
    pub fn new(mut stream: Stream) -> Self {
        let noise = noise::Perlin::new(stream.bits() as u32);
        Self { noise, shift: [(); 3].map(|()| stream.range(0.25..0.75).into()) }
    }

    /// The value at a point. Hold coordinates still for noise in fewer dimensions.
    #[inline]
    pub fn at(&self, x: f64, y: f64, z: f64) -> f32 {
        let [dx, dy, dz] = self.shift;
        self.noise.get([x + dx, y + dy, z + dz].map(|along| along.rem_euclid(256.0))) as f32
    }

    /// The same, stretched so that all values from -1 to 1 are about equally common.
    #[inline]
    pub fn evenly_at(&self, x: f64, y: f64, z: f64) -> f32 {
        // Plain values are bell-shaped, with a deviation of about 0.3.
        let stretched = self.at(x, y, z) * STRETCH;
        let bent = stretched * (1.0 + BEND * stretched * stretched);
        bent / (1.0 + bent * bent).sqrt()
    }
}

const STRETCH: f32 = 2.4;
const BEND: f32 = 0.4;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Id;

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
