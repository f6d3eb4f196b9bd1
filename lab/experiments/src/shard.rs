//! [`Shard`]: one machine's part of a sweep.

use std::fmt::{self, Display};
use std::str::FromStr;

use biotope_engine::{Error, Result, quoted, refuse};

/// Every N-th run of a sweep, written `I/N` with I from 1. This round-robin assignment spreads slow
/// combinations over all the shards.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    first: u64,
    stride: u64,
}

impl Shard {
    /// The shard `1/1`, which has all the runs.
    pub const WHOLE: Self = Self { first: 0, stride: 1 };

    /// The maximum number of shards in a sweep.
    pub const MAX: u64 = 100_000;

    /// Returns how many runs this shard has in a sweep of `runs` runs.
    pub fn count(self, runs: u64) -> u64 {
        runs.saturating_sub(self.first).div_ceil(self.stride)
    }

    /// Returns the run number at index `place` of this shard, counted from 0.
    pub fn run(self, place: u64) -> u64 {
        self.first + place * self.stride
    }
}

impl Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.first + 1, self.stride)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let whole = |part: &str| part.trim().parse::<u64>().ok();
        match text.split_once('/').and_then(|(own, all)| whole(own).zip(whole(all))) {
            Some((own, all)) if (1..=all).contains(&own) && all <= Self::MAX => {
                Ok(Self { first: own - 1, stride: all })
            }
            _ => refuse!(
                "{} is no shard; write I/N, with I from 1 to N, and N up to {}",
                quoted(text),
                Self::MAX
            ),
        }
    }
}
