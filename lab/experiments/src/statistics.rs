//! Running mean, standard deviation and confidence interval, in constant memory.

use std::f64::consts::{FRAC_PI_2, PI};

/// The normal distribution's 97.5% quantile.
pub(crate) const Z: f64 = 1.959_963_984_540_054;

/// The running mean and variance of a stream of numbers, by Welford's online algorithm.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Statistics {
    count: u64,
    mean: f64,
    /// The sum of squared differences from the mean.
    squares: f64,
}

impl Statistics {
    /// Adds one number.
    pub fn add(&mut self, number: f64) {
        self.join(Self { count: 1, mean: number, squares: 0.0 });
    }

    /// Adds one number, unless it is NaN, which stands for a missing value.
    pub fn add_known(&mut self, number: f64) {
        if !number.is_nan() {
            self.add(number);
        }
    }

    /// Merges in all the numbers of `other`, by the pairwise update of Chan, Golub and LeVeque.
    pub fn join(&mut self, other: Self) {
        let (before, delta) = (self.count as f64, other.mean - self.mean);
        self.count += other.count;
        let share = other.count as f64 / self.count.max(1) as f64;
        self.mean += delta * share;
        self.squares += other.squares + delta * delta * before * share;
    }

    /// The count of numbers added.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The mean, or `None` if no number has been added.
    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// The sample standard deviation, or `None` for fewer than two numbers.
    pub fn deviation(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.squares / (self.count - 1) as f64).sqrt())
    }

    /// The 95% confidence interval of the mean by Student's t, or `None` for fewer than two
    /// numbers.
    pub fn interval(&self) -> Option<[f64; 2]> {
        let half_width =
            self.deviation()? * critical_t(self.count - 1) / (self.count as f64).sqrt();
        Some([self.mean - half_width, self.mean + half_width])
    }
}

/// Returns the two-sided 95% critical value of Student's t for `freedom` degrees of freedom.
fn critical_t(freedom: u64) -> f64 {
    let nu = freedom as f64;
    if freedom > 200 {
        // Fisher's expansion round the normal quantile.
        let (z3, z5, z7) = (Z.powi(3), Z.powi(5), Z.powi(7));
        let third = (3.0 * z7 + 19.0 * z5 + 17.0 * z3 - 15.0 * Z) / 384.0;
        return Z
            + ((z3 + Z) / 4.0 + ((5.0 * z5 + 16.0 * z3 + 3.0 * Z) / 96.0 + third / nu) / nu) / nu;
    }
    // Bisect on the angle θ for which t = √ν tan θ, since that has a bounded range.
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..52 {
        let middle = (low + high) / 2.0;
        *(if probability_within(middle, freedom) < 0.95 { &mut low } else { &mut high }) = middle;
    }
    nu.sqrt() * libm::tan(low)
}

/// Returns the probability that Student's t lies within ±√ν tan(`angle`). For integer ν this is a
/// finite trigonometric series.
fn probability_within(angle: f64, freedom: u64) -> f64 {
    let ((sine, cosine), is_odd) = (libm::sincos(angle), freedom % 2 == 1);
    let (mut term, mut sum) = (if is_odd { cosine } else { 1.0 }, 0.0);
    for power in (freedom % 2..freedom.saturating_sub(1)).step_by(2) {
        sum += term;
        term *= cosine * cosine * (power + 1) as f64 / (power + 2) as f64;
    }
    if is_odd { 2.0 / PI * (angle + sine * sum) } else { sine * sum }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn critical_values_are_those_of_the_tables() {
        let table =
            [(1, 12.706_205), (2, 4.302_653), (3, 3.182_446), (10, 2.228_139), (29, 2.045_230)];
        for (freedom, t) in table.into_iter().chain([(200, 1.971_896), (1_000, 1.962_339)]) {
            assert!((critical_t(freedom) - t).abs() < 1e-6, "{freedom}: {}", critical_t(freedom));
        }
    }

    #[test]
    fn joined_halves_have_the_textbook_mean_and_deviation() {
        let [mut first, mut second] = [Statistics::default(); 2];
        [2.0, 4.0, 4.0].into_iter().for_each(|number| first.add(1e9 + number));
        [4.0, 5.0, 5.0, 7.0, 9.0].into_iter().for_each(|number| second.add(1e9 + number));
        first.join(Statistics::default());
        first.join(second);
        assert!((first.mean().unwrap() - 1e9 - 5.0).abs() < 1e-6);
        assert!((first.deviation().unwrap() - (32.0_f64 / 7.0).sqrt()).abs() < 1e-6);
    }
}
