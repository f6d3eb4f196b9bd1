//! A model's world: its state, and the ways in which a pass finds members in it.

mod buckets;
mod grid;
pub(crate) mod parallel;
mod search;
mod sorted;
mod state;
mod view;

pub(crate) use grid::{Grid, confine};
pub(crate) use search::{GROUP, Search};
pub(crate) use state::{Members, State};
pub(crate) use view::{Space, View};
