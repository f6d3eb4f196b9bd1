//! The version number with which stored work records how its input was read.

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, Result, quoted, refuse};

/// The revision of the readers of tables, grammars and patterns that stored work was made with.
///
/// The readers themselves know only the latest. When work of an earlier version is opened, a
/// migration translates it, so that it gives the results that it gave when it was stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "u64", into = "u64")]
pub struct ReaderVersion(u8);

impl ReaderVersion {
    /// The original readers.
    pub const V1: Self = Self(1);

    /// Adds label names, row names, steps in tables of agents, and letter case in L-systems.
    pub const V2: Self = Self(2);

    /// Adds the textbook's L-systems, Lenia's species of several kernels, and Life on real hexagons.
    pub const V3: Self = Self(3);

    /// The version of all new work.
    pub const LATEST: Self = Self::V3;

    /// Every version before this one, newest first.
    pub fn earlier(self) -> impl Iterator<Item = Self> {
        (1..self.0).rev().map(Self)
    }
}

impl Default for ReaderVersion {
    fn default() -> Self {
        Self::LATEST
    }
}

impl Display for ReaderVersion {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl From<ReaderVersion> for u64 {
    fn from(version: ReaderVersion) -> Self {
        version.0.into()
    }
}

impl TryFrom<u64> for ReaderVersion {
    type Error = Error;

    fn try_from(number: u64) -> Result<Self> {
        let latest = Self::LATEST;
        match number {
            0 => refuse!("there is no version 0; it must be from 1 to {latest}"),
            _ if number <= latest.into() => Ok(Self(number as u8)),
            _ => refuse!("version {number} needs a newer release; this one reads up to {latest}"),
        }
    }
}

impl FromStr for ReaderVersion {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().parse::<u64>() {
            Ok(number) => number.try_into(),
            Err(_) => {
                refuse!("{} is no version; it must be from 1 to {}", quoted(text), Self::LATEST)
            }
        }
    }
}
