//! Reads and writes networks as versioned JSON documents.
//!
//! Layered networks have the format `biotope-network`, and graph networks `biotope-graph`.

use std::io::Write;

use biotope_core::files::InputFile;
use biotope_core::{Error, Location, Result, refuse};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{GraphNetwork, Network};

const FORMAT: &str = "biotope-network";
pub(crate) const GRAPH_FORMAT: &str = "biotope-graph";
const VERSION: u64 = 1;

/// Returns whether the start of `file` identifies it as the JSON of a layered [`Network`].
pub fn is_network_file(file: &InputFile) -> bool {
    let opening = file.opening();
    opening.trim_start().starts_with('{') && opening.contains(FORMAT)
}

/// The top-level JSON object. `context` holds extra fields from a scene, such as class names.
#[derive(Serialize, Deserialize)]
struct Document<N, C> {
    format: String,
    version: u64,
    #[serde(flatten)]
    context: C,
    network: N,
}

/// The context of a document that has no extra fields.
#[derive(Serialize, Deserialize)]
struct NoContext {}

/// The fields that identify a document. They are parsed first, so that a wrong format or version
/// gets a specific error message.
#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

impl Network {
    /// Writes the network as JSON, which [`from_json`](Self::from_json) restores bit for bit.
    pub fn write_json(&self, out: &mut dyn Write) -> Result<()> {
        write(self, NoContext {}, out)
    }

    /// Reads a network that Biotope has exported.
    pub fn from_json(text: &str) -> Result<Self> {
        read::<NoContext>(text).map(|(network, _)| network)
    }
}

impl GraphNetwork {
    /// Writes the network as JSON, which [`from_json`](Self::from_json) restores bit for bit.
    pub fn write_json(&self, out: &mut dyn Write) -> Result<()> {
        write_as(GRAPH_FORMAT, self, NoContext {}, out)
    }

    /// Reads a network that [`write_json`](Self::write_json) or the scene `neat` has written.
    pub fn from_json(text: &str) -> Result<Self> {
        read_as::<_, NoContext>(GRAPH_FORMAT, text).map(|(network, _)| network)
    }
}

/// Writes a layered network as JSON, with the fields of `context` beside it.
pub(crate) fn write(network: &Network, context: impl Serialize, out: &mut dyn Write) -> Result<()> {
    write_as(FORMAT, network, context, out)
}

fn write_as(
    format: &str,
    network: impl Serialize,
    context: impl Serialize,
    out: &mut dyn Write,
) -> Result<()> {
    let document = Document { format: format.to_owned(), version: VERSION, context, network };
    let written = serde_json::to_writer_pretty(&mut *out, &document).map_err(std::io::Error::from);
    written.and_then(|()| writeln!(out)).map_err(Error::failure)
}

/// Reads a layered network and the context fields beside it.
pub(crate) fn read<C: DeserializeOwned>(text: &str) -> Result<(Network, C)> {
    read_as(FORMAT, text)
}

fn read_as<N: DeserializeOwned, C: DeserializeOwned>(format: &str, text: &str) -> Result<(N, C)> {
    let header: Header = parse(text)?;
    match header.format.as_deref() {
        Some(found) if found == format => {}
        Some(FORMAT) => refuse!("this network has layers; it is not one that NEAT has evolved"),
        Some(GRAPH_FORMAT) => refuse!("this network has no layers; the scene neat opens it"),
        _ => refuse!("this is no network: it lacks \"format\": \"{format}\""),
    }
    if let Some(version) = header.version.filter(|&version| version != VERSION) {
        refuse!("the network has format version {version}; this Biotope reads version {VERSION}");
    }
    parse(text).map(|document: Document<N, C>| (document.network, document.context))
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        let location = Location::of_byte_in_line(text, error.line(), error.column());
        Error::input(error.to_string()).located(location)
    })
}

#[cfg(test)]
mod tests {
    use biotope_core::Stream;

    use super::*;
    use crate::Activation;
    use crate::Activity;

    const SMALL: &str = r#"{"format": "biotope-network", "version": 1, "network": {
        "activation": "relu", "layers": [
        {"weights": [[1, 3], [-2, 1], [0, 4]], "biases": [0.5, 0, 0]},
        {"weights": [[2, 7, 1]], "biases": [-20]}]}}"#;

    #[test]
    fn a_row_holds_one_neurons_weights() {
        let network = Network::from_json(SMALL).unwrap();
        assert_eq!(network.run(&[2.0, 1.0], &mut Activity::default()), [2.0 * 5.5 + 4.0 - 20.0]);
    }

    #[test]
    fn json_gives_back_the_same_bits() {
        let mut network = Network::new(&[5, 40, 7, 3], Activation::Sigmoid).unwrap();
        network.randomise(&mut Stream::seeded(1));
        let mut json = Vec::new();
        network.write_json(&mut json).unwrap();
        assert_eq!(Network::from_json(str::from_utf8(&json).unwrap()), Ok(network));
    }

    #[test]
    fn faults_are_named() {
        for (from, to, message) in [
            ("[-2, 1]", "[-2]", "layer 1 must have a row of 2 weights"),
            ("[[2, 7, 1]]", "[[2, 7]]", "layer 2 must have a row of 3 weights"),
            ("[-20]", "[]", "none of them empty"),
            ("-20", "1e99", "line 4"),
            ("-20", "NaN", "line 4"),
            ("relu", "swish", "expected one of `tanh`, `relu`, `sigmoid`"),
            ("\"version\": 1", "\"version\": 2", "format version 2"),
            ("biotope-network", "other", "this is no network"),
        ] {
            let error = Network::from_json(&SMALL.replace(from, to)).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
