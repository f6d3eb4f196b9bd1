//! A metric's time series over a whole run, kept in bounded memory for plotting.
//!
//! [`History`] uses min/max decimation. Consecutive samples are grouped into buckets of equal size,
//! and each bucket keeps only its lowest and highest sample. When all the buckets are full,
//! adjacent pairs are merged, which halves their number and doubles their size. Unlike averaging or
//! keeping every nth sample, this preserves the envelope of the series, including one-step spikes.

/// The number of full buckets at which adjacent pairs are merged. Must be even.
const MAX_BUCKETS: usize = 512;

/// A time series of `[step, value]` points for plotting, in bounded memory.
///
/// A long series is reduced by min/max decimation: each interval keeps its lowest and highest
/// points, so spikes stay visible however long the run.
#[derive(Debug, Clone, Default)]
pub struct History {
    buckets: Vec<Bucket>,
    /// How many times the buckets have been merged. A full bucket covers `1 << merges` samples.
    merges: u32,
    /// The number of samples recorded.
    samples: u64,
    /// The most recent sample, kept so that a plot always ends at the current value.
    latest: Option<[f64; 2]>,
}

/// The `[step, value]` points with the lowest and highest values among some consecutive samples.
#[derive(Debug, Clone, Copy)]
struct Bucket {
    low: [f64; 2],
    high: [f64; 2],
}

impl Bucket {
    fn merged(self, other: Self) -> Self {
        // A NaN compares with nothing, so it would hide the bucket's other samples.
        if self.low[1].is_nan() {
            return other;
        }
        Self {
            low: if other.low[1] < self.low[1] { other.low } else { self.low },
            high: if other.high[1] > self.high[1] { other.high } else { self.high },
        }
    }
}

impl History {
    /// Appends a sample. `step` must be later than every step recorded so far.
    pub fn record(&mut self, step: u64, value: f64) {
        if self.samples >> self.merges == MAX_BUCKETS as u64 {
            for index in 0..MAX_BUCKETS / 2 {
                self.buckets[index] = self.buckets[2 * index].merged(self.buckets[2 * index + 1]);
            }
            self.buckets.truncate(MAX_BUCKETS / 2);
            self.merges += 1;
        }
        let point = [step as f64, value];
        let sample = Bucket { low: point, high: point };
        match self.buckets.get_mut((self.samples >> self.merges) as usize) {
            Some(bucket) => *bucket = bucket.merged(sample),
            None => self.buckets.push(sample),
        }
        self.samples += 1;
        self.latest = Some(point);
    }

    /// Discards the samples at and after `step`.
    pub fn rewind(&mut self, step: u64) {
        let points = std::mem::take(self).points();
        for [earlier, value] in points.into_iter().filter(|point| point[0] < step as f64) {
            self.record(earlier as u64, value);
        }
    }

    /// The decimated series: at most 1,025 recorded points, in step order, ending with the latest.
    pub fn points(&self) -> Vec<[f64; 2]> {
        let in_order = |&Bucket { low, high }: &Bucket| {
            if low[0] < high[0] { [low, high] } else { [high, low] }
        };
        let mut points: Vec<[f64; 2]> = self.buckets.iter().flat_map(in_order).collect();
        points.extend(self.latest);
        points.dedup();
        points
    }
}

/// Halves a series by keeping only the items at even indices, starting with the first.
pub fn thin_out<T>(series: &mut Vec<T>) {
    let mut is_kept = false;
    series.retain(|_| {
        is_kept = !is_kept;
        is_kept
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_the_even_indices() {
        let mut series = vec!['a', 'b', 'c', 'd', 'e'];
        thin_out(&mut series);
        assert_eq!(series, ['a', 'c', 'e']);
    }

    #[test]
    fn a_nan_does_not_hide_the_samples_that_share_its_bucket() {
        let mut history = History::default();
        for step in 0..2_000 {
            history.record(step, [f64::NAN, 9.0].get(step as usize).copied().unwrap_or(0.0));
        }
        assert!(history.points().contains(&[1.0, 9.0]));
    }

    #[test]
    fn a_short_history_is_exact() {
        let mut history = History::default();
        (0..3).for_each(|step| history.record(step, step as f64 * 2.0));
        assert_eq!(history.points(), [[0.0, 0.0], [1.0, 2.0], [2.0, 4.0]]);
        history.rewind(1);
        history.record(1, 7.0);
        assert_eq!(history.points(), [[0.0, 0.0], [1.0, 7.0]]);
    }

    #[test]
    fn a_long_history_stays_small_and_keeps_its_spikes() {
        let mut history = History::default();
        for step in 0..500_000 {
            let value = match step {
                1_234 => 9.0,
                345_678 => -9.0,
                _ => (step as f64).sin(),
            };
            history.record(step, value);
        }
        let points = history.points();
        assert!(points.len() <= 1_025 && points.is_sorted_by(|a, b| a[0] < b[0]));
        assert!(points.contains(&[1_234.0, 9.0]) && points.contains(&[345_678.0, -9.0]));
        assert_eq!(points.last().unwrap()[0], 499_999.0);
    }
}
