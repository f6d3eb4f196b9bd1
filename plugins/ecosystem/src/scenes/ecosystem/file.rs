//! Reads and writes animals' genomes as JSON, for moving them between runs by file or clipboard.

use std::io::Write;

use biotope_engine::files::{InputFile, Loaded, Reader, Sharing, Writer};
use biotope_engine::prelude::*;
use biotope_engine::{Error, Location, Result, Selected, refuse};
use biotope_genetics::Gene;
use serde::{Deserialize, Serialize};

use super::animal::{Kind, MAX_ANIMALS, Vitals};
use super::genome::{Genome, MAX_WEIGHT, TRAITS, WEIGHTS, is_valid};

const FORMAT: &str = "biotope-animals";
const VERSION: u64 = 1;

pub(super) const READER: Reader = Reader {
    description: "creatures of the ecosystem, as JSON",
    extensions: &["herd"],
    recognises: |file| file.opening().contains(FORMAT),
    read,
    sharing: Sharing::WHOLE,
};

/// The scene's exporters: one for a single animal, and one for the whole population.
pub(super) const WRITERS: [Writer; 2] = [
    Writer {
        subject: "creature",
        extension: "json",
        write: |world, out| write(chosen(world).into_iter(), out),
    },
    Writer {
        subject: "population",
        extension: "herd",
        write: |world, out| write(living(world).into_iter(), out),
    },
];

/// The species and genomes read from an input file or the clipboard.
#[derive(Resource, Clone)]
pub(super) struct Immigrants(pub Vec<(Kind, Genome)>);

/// The fields that identify the format. They are checked before the animals are parsed, so that a
/// file of another version gets a clear error.
#[derive(Deserialize)]
struct Heading {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Deserialize)]
struct Document {
    creatures: Vec<Record>,
}

/// An animal as stored in a file. The traits are gene values from 0 to 1.
#[derive(Serialize, Deserialize)]
struct Record {
    species: Kind,
    size: f32,
    speed: f32,
    sight: f32,
    hue: f32,
    brain: Vec<f32>,
}

/// Loads an input file. With several animals in it, all founders of their species come from it.
fn read(file: &InputFile) -> Result<Loaded> {
    let immigrants = parse(&file.text()?)?;
    let is_population = immigrants.0.len() > 1;
    let loaded = Loaded::resource(immigrants);
    Ok(if is_population { loaded.setting("from_input", 1.0) } else { loaded })
}

/// Parses and validates a JSON document of animals.
pub(super) fn parse(text: &str) -> Result<Immigrants> {
    let refusal = |error: serde_json::Error| {
        Error::input(format!("this is no creature of the ecosystem: {error}"))
            .located(Location::of_byte_in_line(text, error.line(), error.column()))
    };
    let Heading { format, version } = serde_json::from_str(text).map_err(refusal)?;
    if format.as_deref() != Some(FORMAT) || version != Some(VERSION) {
        refuse!(
            "this version reads creatures with \"format\": \"{FORMAT}\" and \"version\": {VERSION}"
        );
    }
    let Document { creatures } = serde_json::from_str(text).map_err(refusal)?;
    if !(1..=MAX_ANIMALS).contains(&creatures.len()) {
        refuse!("there are {} creatures; there must be from 1 to {MAX_ANIMALS}", creatures.len());
    }
    let convert = |(number, Record { species, size, speed, sight, hue, brain }): (
        usize,
        Record,
    )| {
        let genome = Gene([size, speed, sight, hue].into_iter().chain(brain).collect());
        if !is_valid(&genome) {
            refuse!(
                "creature {number}: {} must each be from 0 to 1, and brain must be {WEIGHTS} numbers from -{MAX_WEIGHT} to {MAX_WEIGHT}",
                TRAITS.join(", ")
            );
        }
        Ok((species, genome))
    };
    (1..).zip(creatures).map(convert).collect::<Result<_>>().map(Immigrants)
}

type Row<'a> = (&'a Id, Entity, &'a Kind, &'a Genome, &'a Vitals);

/// Returns all living animals, in order of id.
fn living(world: &World) -> Vec<Row<'_>> {
    let mut rows = world.try_query::<Row>().map_or(Vec::new(), |mut all| all.iter(world).collect());
    rows.sort_unstable_by_key(|row| row.0);
    rows
}

/// Returns the selected animal, or else the grazer with the most children. If no grazer is left,
/// returns the hunter with the most.
fn chosen(world: &World) -> Option<Row<'_>> {
    let selected = world.get_resource::<Selected>().map(|selected| selected.0);
    living(world).into_iter().max_by_key(|&(_, entity, &kind, _, vitals)| {
        (Some(entity) == selected, kind == Kind::Grazer, vitals.children)
    })
}

/// Returns the `chosen` animal as JSON for the clipboard, or an empty string if none is alive.
pub(super) fn chosen_as_text(world: &World) -> String {
    let mut bytes = Vec::new();
    write(chosen(world).into_iter(), &mut bytes)
        .map_or(String::new(), |()| String::from_utf8_lossy(&bytes).into_owned())
}

/// Writes a JSON document with one animal on each line.
fn write<'a>(rows: impl ExactSizeIterator<Item = Row<'a>>, out: &mut dyn Write) -> Result<()> {
    if rows.len() == 0 {
        refuse!("no creature is alive to export");
    }
    let write_all = || -> std::io::Result<()> {
        write!(out, "{{\"format\": \"{FORMAT}\", \"version\": {VERSION}, \"creatures\": [")?;
        for (number, (_, _, &species, Gene(genes), _)) in rows.enumerate() {
            writeln!(out, "{}", if number == 0 { "" } else { "," })?;
            let brain = genes[TRAITS.len()..].to_vec();
            serde_json::to_writer(
                &mut *out,
                &Record {
                    species,
                    size: genes[0],
                    speed: genes[1],
                    sight: genes[2],
                    hue: genes[3],
                    brain,
                },
            )?;
        }
        writeln!(out, "\n]}}")
    };
    write_all().map_err(Error::failure)
}
