//! The TOML file format for creatures: a body, with optional platforms, conditions and brain.
//!
//! This module writes the format, and `read` parses it.

pub(crate) mod conditions;
mod read;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use biotope_core::files::InputFile;
use biotope_core::prelude::*;
use biotope_core::{Error, Result};
use biotope_neural::Synapse;
use conditions::Condition;
#[cfg(feature = "scenes")]
pub(crate) use read::is_creature;
pub(crate) use read::read;

use crate::{Body, Brain};

/// The content of a creature's file.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct CreatureFile {
    pub body: Body,
    pub platforms: Vec<Rect>,
    pub conditions: Vec<Condition>,
}

impl Body {
    /// Parses and validates a body from TOML. Errors give the line number where there is one. Any
    /// platforms and conditions in the text are discarded.
    pub fn from_toml(text: &str) -> Result<Self> {
        read(&InputFile::new("", text)).map(|contents| contents.body)
    }

    /// Writes the body as TOML, in which every number round-trips exactly. Fails if the body is not
    /// [valid](Self::check).
    pub fn write_toml(&self, out: &mut dyn Write) -> Result<()> {
        write(&CreatureFile { body: self.clone(), ..CreatureFile::default() }, "", out)
    }
}

/// Writes a creature's file. Each line of `remarks` becomes a comment at the top.
pub(crate) fn write(content: &CreatureFile, remarks: &str, out: &mut dyn Write) -> Result<()> {
    content.body.check().map_err(|error| error.at("the body is not valid"))?;
    write_parts(content, remarks, out).map_err(Error::failure)
}

fn write_parts(content: &CreatureFile, remarks: &str, out: &mut dyn Write) -> io::Result<()> {
    let CreatureFile { body, platforms, conditions } = content;
    remarks.lines().try_for_each(|line| writeln!(out, "# {line}"))?;
    writeln!(out, "nodes = [")?;
    body.nodes.iter().try_for_each(|node| writeln!(out, "    {:?},", node.to_array()))?;
    writeln!(out, "]")?;
    conditions::write(conditions, out)?;
    for (ends, muscle) in body.joins.iter().filter_map(|join| Some((join.ends, join.muscle?))) {
        writeln!(out, "\n[[muscles]]\nnodes = {ends:?}\nlengths = {:?}", muscle.lengths)?;
        writeln!(out, "times = {:?}\nstrength = {:?}", muscle.times, muscle.strength)?;
    }
    for bone in body.joins.iter().filter(|join| join.muscle.is_none()) {
        writeln!(out, "\n[[bones]]\nnodes = {:?}", bone.ends)?;
    }
    for Rect { min, max } in platforms {
        writeln!(out, "\n[[platforms]]\nfrom = {:?}\nto = {:?}", min.to_array(), max.to_array())?;
    }
    body.brain.as_ref().map_or(Ok(()), |brain| write_brain(brain, out))
}

fn write_brain(Brain { network, period }: &Brain, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\n[brain]\nperiod = {period}\nbiases = {:?}\nsynapses = [", network.biases())?;
    for Synapse { from, to, weight } in network.synapses() {
        writeln!(out, "    [{from}, {to}, {weight:?}],")?;
    }
    writeln!(out, "]")
}
