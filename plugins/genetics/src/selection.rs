//! Parent selection: roulette wheel, rank, tournament, truncation and rejection sampling.

use biotope_core::Stream;

use crate::{Breeding, Fitness, Scaling, Selection};

/// Selects parents by fitness. Use it directly for a population that is not made of entities.
///
/// A pick takes O(log n) time, or O(1) in a tournament. Rejection sampling takes longer the further
/// the best fitness is above the mean.
///
/// ```
/// use biotope_genetics::Selector;
/// use biotope_genetics::prelude::*;
///
/// // The default is roulette-wheel selection, in proportion to fitness.
/// let mut selector = Selector::default();
/// selector.prepare([0.0, 5.0, 0.0].into_iter().map(Fitness), &Breeding::default());
/// assert_eq!(selector.pick(&mut Stream::seeded(1)), 1);
/// ```
#[derive(Default)]
pub struct Selector {
    /// Each individual's fitness, as a sort key.
    sort_keys: Vec<f64>,
    /// Indices sorted by descending fitness, with ties in index order. Empty unless elitism or the
    /// selection method needs it.
    ranking: Vec<usize>,
    /// The cumulative selection weights or, for rejection sampling, each acceptance probability.
    wheel: Vec<f64>,
    tournament_size: Option<u32>,
    is_rejection: bool,
}

impl Selector {
    /// Prepares to pick from a population with the given fitness values, by the method set in
    /// `breeding`.
    pub fn prepare(&mut self, fitness: impl Iterator<Item = Fitness>, breeding: &Breeding) {
        self.sort_keys.clear();
        self.sort_keys.extend(fitness.map(Fitness::sort_key));
        let count = self.sort_keys.len();
        self.ranking.clear();
        if breeding.elites > 0
            || matches!(breeding.selection, Selection::Rank | Selection::Truncation)
        {
            let sort_keys = &self.sort_keys;
            self.ranking.extend(0..count);
            self.ranking
                .sort_unstable_by(|&a, &b| sort_keys[b].total_cmp(&sort_keys[a]).then(a.cmp(&b)));
        }

        self.wheel.resize(count, 0.0);
        self.tournament_size = None;
        self.is_rejection = breeding.selection == Selection::Rejection;
        match breeding.selection {
            Selection::Rejection => return self.share_by_fitness(breeding),
            Selection::Tournament => self.tournament_size = Some(breeding.tournament_size),
            Selection::Roulette => self.share_by_fitness(breeding),
            Selection::Rank => self.share_by_place(|place| (count - place) as f64),
            Selection::Truncation => {
                let kept = (breeding.survivors * count as f32).round().max(1.0) as usize;
                self.share_by_place(|place| f64::from(place < kept));
            }
        }
        let mut total = 0.0;
        for share in &mut self.wheel {
            total += *share;
            *share = total;
        }
    }

    /// Returns the index of the individual with rank `place`, counted from 0 for the fittest. The
    /// ranking exists only with [elites](Breeding::elites), or with rank or truncation selection.
    pub fn ranked(&self, place: usize) -> Option<usize> {
        self.ranking.get(place).copied()
    }

    /// The index of a random parent. The population must not be empty, or this may panic.
    #[inline]
    pub fn pick(&self, stream: &mut Stream) -> usize {
        let count = self.sort_keys.len();
        if let Some(size) = self.tournament_size {
            let first = stream.below(count);
            let fitter = |best: usize, rival: usize| {
                if self.sort_keys[rival] > self.sort_keys[best] { rival } else { best }
            };
            return (1..size).map(|_| stream.below(count)).fold(first, fitter);
        }
        // The best is always accepted, so this takes at most `count` draws on average.
        if self.is_rejection {
            loop {
                let drawn = stream.below(count);
                if stream.fine_unit() < self.wheel[drawn] {
                    return drawn;
                }
            }
        }
        let sample = stream.fine_unit() * self.wheel[count - 1];
        self.wheel.partition_point(|&total| total <= sample).min(count - 1)
    }

    /// Sets each weight from the scaled fitness. The fittest always gets a weight of 1, so the
    /// total neither underflows nor overflows.
    fn share_by_fitness(&mut self, breeding: &Breeding) {
        let best = self.sort_keys.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let worst =
            self.sort_keys.iter().copied().filter(|own| own.is_finite()).fold(best, f64::min);
        let floor = if breeding.scaling == Scaling::Exponential { worst } else { worst.min(0.0) };
        // Halve both terms, because the difference of two finite numbers can overflow.
        let span = best / 2.0 - floor / 2.0;
        for (share, &own) in self.wheel.iter_mut().zip(&self.sort_keys) {
            let height = (own / 2.0 - floor / 2.0) / span;
            *share = match breeding.scaling {
                _ if own == best => 1.0,
                _ if !height.is_finite() || !best.is_finite() => 0.0,
                Scaling::Linear => height,
                Scaling::Squared => height * height,
                Scaling::Exponential => libm::exp2(f64::from(breeding.doublings) * (height - 1.0)),
            };
        }
    }

    /// Sets each weight from the individual's rank. Tied individuals get the mean weight of their
    /// ranks.
    fn share_by_place(&mut self, share_of: impl Fn(usize) -> f64) {
        let mut place = 0;
        for equals in self.ranking.chunk_by(|&a, &b| self.sort_keys[a] == self.sort_keys[b]) {
            let total: f64 = (place..place + equals.len()).map(&share_of).sum();
            equals.iter().for_each(|&member| self.wheel[member] = total / equals.len() as f64);
            place += equals.len();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Scaling::*;
    use Selection::*;

    const INFINITY: f64 = f64::INFINITY;
    const NAN: f64 = f64::NAN;
    const METHODS: [Selection; 5] = [Roulette, Rank, Tournament, Truncation, Rejection];

    /// Asserts that each individual is picked within four standard errors of its share of `odds`,
    /// and so never if that is 0.
    #[track_caller]
    fn assert_odds(selection: Selection, scaling: Scaling, fitness: &[f64], odds: &[f64]) {
        const PICKS: f64 = 200_000.0;
        let breeding =
            Breeding { selection, scaling, doublings: 3.0, survivors: 0.5, ..Breeding::default() };
        let (mut selector, mut stream) = (Selector::default(), Stream::seeded(1));
        selector.prepare(fitness.iter().copied().map(Fitness), &breeding);
        let mut counts = vec![0.0; fitness.len()];
        (0..PICKS as u32).for_each(|_| counts[selector.pick(&mut stream)] += 1.0);
        for (count, own) in counts.iter().zip(odds) {
            let chance = own / odds.iter().sum::<f64>();
            let error = (PICKS * chance * (1.0 - chance)).sqrt();
            assert!(
                (count - PICKS * chance).abs() <= 4.0 * error,
                "{selection:?} {scaling:?} {fitness:?}: {counts:?}"
            );
        }
    }

    #[test]
    fn frequencies_follow_the_theory() {
        let fitness = [3.0, 7.0, 1.0, 5.0];
        assert_odds(Roulette, Linear, &fitness, &[3.0, 7.0, 1.0, 5.0]);
        assert_odds(Roulette, Squared, &fitness, &[9.0, 49.0, 1.0, 25.0]);
        assert_odds(Roulette, Exponential, &fitness, &[2.0, 8.0, 1.0, 4.0]);
        assert_odds(Rejection, Linear, &fitness, &[3.0, 7.0, 1.0, 5.0]);
        assert_odds(Rejection, Squared, &fitness, &[9.0, 49.0, 1.0, 25.0]);
        assert_odds(Rank, Linear, &fitness, &[2.0, 4.0, 1.0, 3.0]);
        // Rank r wins a tournament of three in r³ - (r - 1)³ ways.
        assert_odds(Tournament, Linear, &fitness, &[7.0, 37.0, 1.0, 19.0]);
        assert_odds(Truncation, Linear, &fitness, &[0.0, 1.0, 0.0, 1.0]);
    }

    #[test]
    fn roulette_is_exact_where_a_pool_of_copies_would_round() {
        assert_odds(Roulette, Linear, &[1.0, 0.004, 0.0], &[250.0, 1.0, 0.0]);
        assert_odds(Roulette, Squared, &[1e-300, 2e-300], &[1.0, 4.0]);
        assert_odds(Roulette, Squared, &[f64::MAX, f64::MAX / 2.0], &[4.0, 1.0]);
    }

    #[test]
    fn equals_have_equal_chances() {
        for same in [0.0, 2.5, -4.0, NAN, INFINITY, -INFINITY] {
            for selection in METHODS {
                assert_odds(selection, Linear, &[same; 4], &[1.0; 4]);
            }
            assert_odds(Roulette, Squared, &[same; 4], &[1.0; 4]);
            assert_odds(Roulette, Exponential, &[same; 4], &[1.0; 4]);
        }
        let tied = [0.0, 9.0, -0.0, 0.0];
        assert_odds(Rank, Linear, &tied, &[2.0, 4.0, 2.0, 2.0]);
        assert_odds(Tournament, Linear, &tied, &[9.0, 37.0, 9.0, 9.0]);
        assert_odds(Truncation, Linear, &tied, &[1.0, 3.0, 1.0, 1.0]);
    }

    #[test]
    fn negative_fitness_is_measured_from_the_lowest() {
        assert_odds(Roulette, Linear, &[-5.0, -3.0, -1.0], &[0.0, 2.0, 4.0]);
        assert_odds(Roulette, Squared, &[-1.0, 0.0, 2.0], &[0.0, 1.0, 9.0]);
        assert_odds(Roulette, Linear, &[f64::MIN, 0.0, f64::MAX], &[0.0, 1.0, 2.0]);
        assert_odds(Rank, Linear, &[-5.0, -3.0, -1.0], &[1.0, 2.0, 3.0]);
    }

    #[test]
    fn nan_is_the_worst_and_infinity_the_best() {
        assert_odds(Roulette, Linear, &[NAN, 1.0, -INFINITY, 3.0], &[0.0, 1.0, 0.0, 3.0]);
        assert_odds(Roulette, Exponential, &[NAN, 0.0, 0.0], &[0.0, 1.0, 1.0]);
        assert_odds(Roulette, Exponential, &[INFINITY, 1e300, INFINITY], &[1.0, 0.0, 1.0]);
        let fitness = [INFINITY, NAN, -7.0, 2.0];
        assert_odds(Rank, Linear, &fitness, &[4.0, 1.0, 2.0, 3.0]);
        assert_odds(Tournament, Linear, &fitness, &[37.0, 1.0, 7.0, 19.0]);
        assert_odds(Truncation, Linear, &fitness, &[1.0, 0.0, 0.0, 1.0]);
    }

    #[test]
    fn one_alone_is_always_picked() {
        for selection in METHODS {
            assert_odds(selection, Linear, &[NAN], &[1.0]);
        }
    }
}
