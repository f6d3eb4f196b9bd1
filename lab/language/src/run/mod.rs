//! Running kernels over a world, and a model's steps.

mod commit;
mod kernel;
mod start;
mod step;
mod together;
mod turns;

use biotope_engine::prelude::Vec2;
use biotope_engine::{Error, Id, Stream, Workers};
pub(crate) use kernel::{Running, member_name};
pub(crate) use start::{check_sizes, populate, space_of};
pub(crate) use step::step;

use crate::class::Class;
use crate::mistake::Mistake;
use crate::world::Space;

/// All that a kernel depends on, but for the state.
#[derive(Clone)]
pub(crate) struct Setting<'a> {
    pub classes: &'a [Class],
    /// Each parameter's word.
    pub params: &'a [u32],
    pub space: Space,
    pub seed: u64,
    pub step: u64,
    pub pointer: Option<Vec2>,
    pub is_light_theme: bool,
    pub workers: &'a Workers,
}

/// What a random stream is for. Each but the last is numbered by the order of the file.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Step = 0,
    Setup = 1,
    Placing = 2,
    Drawing = 3,
    Metric = 4,
    Noise = 5,
}

impl Purpose {
    /// Digests depend on these, and the Python twin makes the same.
    pub fn key(self, number: usize) -> u64 {
        ((self as u64) << 8 | number as u64) << 32
    }
}

impl Setting<'_> {
    #[inline]
    fn stream(&self, key: u64, id: u32) -> Stream {
        Stream::keyed(self.seed, "", self.step, Id(key | u64::from(id)))
    }
}

/// Why a kernel has not run to its end.
#[derive(Debug, Clone)]
pub(crate) enum Failure {
    Fault(Mistake),
    /// It has no place in the source.
    Refusal(String),
    Interrupted,
}

impl From<Mistake> for Failure {
    fn from(mistake: Mistake) -> Self {
        Self::Fault(mistake)
    }
}

impl Failure {
    pub fn into_error(self, source: &str) -> Error {
        match self {
            Self::Fault(mistake) => mistake.locate(source),
            Self::Refusal(reason) => Error::input(reason),
            Self::Interrupted => Error::Interrupted,
        }
    }
}

pub(crate) type Ran<T> = Result<T, Failure>;
