//! Imports and exports a reactive rocket's neural network as JSON.

use std::io::Write;

use biotope_engine::files::{InputFile, Loaded, Reader, Sharing, Writer};
use biotope_engine::prelude::*;
use biotope_engine::{Result, refuse};
use biotope_neural::{Activation, Network, is_network_file};

use super::pilot::{Allele, Brain, Design, SIZES, network_of};
use crate::{Gene, Generation};

/// The largest weight magnitude accepted from a file, which keeps the thrust finite.
const MAX_WEIGHT: f32 = 1e6;

pub(super) const READER: Reader = Reader {
    description: "a rocket's network, as JSON",
    // The extension `json` is not claimed, because most such files are something else.
    extensions: &[],
    recognises: |file| is_network_file(file) && !file.opening().contains("\"classes\""),
    read,
    sharing: Sharing::WHOLE,
};

pub(super) const WRITER: Writer = Writer { subject: "champion", extension: "json", write };

/// An imported genome, which replaces that of every founder.
#[derive(Resource, Clone)]
pub(super) struct ImportedGenome(pub Gene<Design>);

fn read(file: &InputFile) -> Result<Loaded> {
    let network = Network::from_json(&file.text()?)?;
    if network.sizes() != SIZES || network.activation() != Activation::Tanh {
        refuse!(
            "a rocket's network has the sizes {SIZES:?} and uses tanh; this one has {:?}",
            network.sizes()
        );
    }
    if network.weights().iter().any(|weight| weight.abs() > MAX_WEIGHT) {
        refuse!("a rocket's weights must be from -{MAX_WEIGHT} to {MAX_WEIGHT}");
    }
    let gene = Gene(network.weights().iter().copied().map(Allele::Weight).collect());
    Ok(Loaded::resource(ImportedGenome(gene)).setting("brain", "reactive"))
}

fn write(world: &World, out: &mut dyn Write) -> Result<()> {
    if world.resource::<Design>().brain != Brain::Reactive {
        refuse!("only a reactive champion has a network to export; set brain to reactive");
    }
    match &world.resource::<Generation<Design>>().champion {
        Some(champion) => network_of(&champion.gene).write_json(out),
        None => refuse!("there is no champion until one generation has flown"),
    }
}
