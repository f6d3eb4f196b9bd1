//! Programs written against the first release, as an outside crate writes them. They pass on that
//! release too. If a change breaks one, mend the change; only paths in `Cargo.toml` may be edited.

#![cfg(test)]
#![allow(deprecated)]

mod game;
mod lab;
mod names;
