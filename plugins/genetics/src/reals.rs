//! Variation operators for real-valued genomes, and the fast normal sampler that they use.

use std::sync::LazyLock;

use biotope_core::Stream;

/// Adds normal noise with the standard deviation `sigma` to each gene.
pub fn add_gaussian_noise(genes: &mut [f32], sigma: f32, stream: &mut Stream) {
    let ziggurat = &*ZIGGURAT;
    genes.iter_mut().for_each(|gene| *gene += sigma * ziggurat.sample(stream));
}

/// Applies the iso-line operator of Vassiliades and Mouret (2018).
///
/// Moves `genes` along the line to `mate` by a normally distributed fraction of the distance, with
/// standard deviation `line_sigma`. Then adds isotropic noise with standard deviation `iso_sigma`.
pub fn vary_iso_line(
    genes: &mut [f32],
    mate: &[f32],
    iso_sigma: f32,
    line_sigma: f32,
    stream: &mut Stream,
) {
    let share = line_sigma * ZIGGURAT.sample(stream);
    genes.iter_mut().zip(mate).for_each(|(gene, other)| *gene += share * (other - *gene));
    add_gaussian_noise(genes, iso_sigma, stream);
}

const LAYERS: usize = 256;

/// Where the tail of the normal density begins, and the area of each layer under exp(−x² / 2).
const TAIL: f64 = 3.654_152_885_361_009;
const LAYER_AREA: f64 = 0.004_928_673_233_99;

static ZIGGURAT: LazyLock<Ziggurat> = LazyLock::new(Ziggurat::new);

/// The ziggurat algorithm of Marsaglia and Tsang (2000), which samples the normal distribution.
///
/// The density is covered by a stack of rectangles of equal area. A random point in a random
/// rectangle nearly always lies under the next rectangle up, and hence under the curve, so it is
/// accepted without evaluating the density. That makes it several times as fast as
/// [`Stream::normal`].
struct Ziggurat {
    /// The half width of each rectangle from the bottom up, and then 0.
    widths: [f32; LAYERS + 1],
}

fn density(x: f64) -> f64 {
    libm::exp(-x * x / 2.0)
}

impl Ziggurat {
    fn new() -> Self {
        let (mut widths, mut width) = ([0.0; LAYERS + 1], TAIL);
        widths[0] = (LAYER_AREA / density(TAIL)) as f32;
        for own in &mut widths[1..LAYERS] {
            *own = width as f32;
            width = (-2.0 * libm::log(LAYER_AREA / width + density(width))).max(0.0).sqrt();
        }
        Self { widths }
    }

    #[inline]
    fn sample(&self, stream: &mut Stream) -> f32 {
        loop {
            let bits = stream.bits();
            let layer = usize::from(bits as u8);
            let x = (bits >> 32) as i32 as f32 / 2_147_483_648.0 * self.widths[layer];
            if x.abs() < self.widths[layer + 1] {
                return x;
            }
            if let Some(x) = self.sample_edge(layer, x, stream.bits()) {
                return x;
            }
        }
    }

    /// The slow path, for a point that is not under the next rectangle. Samples the tail in the
    /// bottom layer, and otherwise tests the point against the density. `None` rejects the point.
    #[cold]
    fn sample_edge(&self, layer: usize, x: f32, seed: u64) -> Option<f32> {
        let mut stream = Stream::seeded(seed);
        if layer == 0 {
            let mut draw = || [TAIL, 1.0].map(|rate| -libm::log(1.0 - stream.fine_unit()) / rate);
            let accepted = std::iter::repeat_with(&mut draw)
                .find(|[beyond, height]| 2.0 * height > beyond * beyond);
            return accepted.map(|[beyond, _]| ((TAIL + beyond) as f32).copysign(x));
        }
        let [low, high] = [layer, layer + 1].map(|own| density(self.widths[own].into()));
        (low + stream.fine_unit() * (high - low) < density(x.into())).then_some(x)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_noise_follows_the_normal_distribution() {
        const COUNT: usize = 2_000_000;
        let mut genes = vec![1.0; COUNT];
        add_gaussian_noise(&mut genes, 2.0, &mut Stream::seeded(1));
        for limit in [-4.0, -3.0, -1.5, -0.1, 0.0, 0.2, 1.0, 2.5, 3.8] {
            let chance = libm::erfc(-limit / 2.0_f64.sqrt()) / 2.0;
            let below = genes.iter().filter(|&&gene| f64::from(gene) < 1.0 + 2.0 * limit).count();
            let error = (COUNT as f64 * chance * (1.0 - chance)).sqrt();
            assert!((below as f64 - COUNT as f64 * chance).abs() < 4.0 * error, "{limit}: {below}");
        }
    }
}
