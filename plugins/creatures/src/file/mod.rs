//! Creatures as TOML.

mod read;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use biotope_core::files::InputFile;
use biotope_core::prelude::*;
use biotope_core::{Error, Result};
#[cfg(feature = "scenes")]
pub(crate) use read::is_creature;
pub(crate) use read::read;

use crate::Body;

/// What a file holds.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct CreatureFile {
    pub body: Body,
    pub platforms: Vec<Rect>,
}

impl Body {
    /// Reads a valid body from TOML. An error names the line.
    pub fn from_toml(text: &str) -> Result<Self> {
        read(&InputFile::new("", text)).map(|sheet| sheet.body)
    }

    /// Writes it as TOML, from which every number reads back exactly.
    pub fn write_toml(&self, out: &mut dyn Write) -> Result<()> {
        write(self, &[], "", out)
    }
}

/// Each line of `remarks` becomes a comment at the top.
pub(crate) fn write(
    body: &Body,
    platforms: &[Rect],
    remarks: &str,
    out: &mut dyn Write,
) -> Result<()> {
    body.check().map_err(|error| error.at("the body is not valid"))?;
    write_parts(body, platforms, remarks, out).map_err(Error::failure)
}

fn write_parts(
    body: &Body,
    platforms: &[Rect],
    remarks: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    remarks.lines().try_for_each(|line| writeln!(out, "# {line}"))?;
    writeln!(out, "nodes = [")?;
    body.nodes.iter().try_for_each(|node| writeln!(out, "    {:?},", node.to_array()))?;
    writeln!(out, "]")?;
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
    Ok(())
}
