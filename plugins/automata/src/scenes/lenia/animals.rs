//! Reads Lenia species from Chan's `animals.json`, a list of headings and species, and from the
//! files that Lenia itself saves.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use biotope_engine::files::{InputFile, Loaded, Reader, Sharing};
use biotope_engine::prelude::*;
use biotope_engine::{Error, Item, Location, Result, Setup, quoted, refuse};

use super::body::Body;
use super::json::{self, Kernels, Rule};
use super::{migration, settings};
use crate::Species;
use crate::lenia::kernels::MAX_CHANNELS;
use crate::lenia::species::ring_heights;

const MAX_SIDE: usize = 2048;
const MAX_CELLS: usize = 64_000_000;
const MAX_ENTRIES: usize = 20_000;

pub(super) const READER: Reader = Reader {
    description: "Lenia species, as in Bert Chan's animals.json",
    extensions: &["json"],
    recognises: |file| {
        let opening = file.opening();
        opening.trim_start().starts_with(['[', '{', '"']) && opening.contains("\"params\"")
    },
    read: |file| {
        let List { items, bodies, has_several, .. } = read(file)?;
        let loaded = Loaded::resource(Animals(Arc::new(bodies))).with_items(items);
        Ok(if has_several { loaded.versioned() } else { loaded })
    },
    sharing: Sharing {
        description: "the chosen species, and no other",
        is_used: Setup::picks_from_input,
        reduce,
        ..Sharing::WHOLE
    },
};

/// The species of a file.
struct List {
    items: Vec<Item>,
    /// Each item's position among the file's entries and headings, from 0.
    positions: Vec<usize>,
    bodies: HashMap<String, Vec<Body>>,
    /// Whether any species has several kernels or channels.
    has_several: bool,
}

/// The initial bodies of the input file's species, by name.
#[derive(Resource, Clone)]
pub(super) struct Animals(Arc<HashMap<String, Vec<Body>>>);

impl Animals {
    /// The named species' body in each channel.
    pub fn bodies(&self, name: &str) -> Option<&[Body]> {
        self.0.get(name).map(Vec::as_slice)
    }
}

/// Rewrites `file` with only the species that `setup` picks.
fn reduce(file: &InputFile, setup: &Setup) -> Result<InputFile> {
    let (list, name) =
        (read(file)?, setup.value("entry").map(ToString::to_string).unwrap_or_default());
    let position =
        list.items.iter().position(|item| item.name == name).map(|item| list.positions[item]);
    let text = file.text()?;
    let Some(serde_json::Value::Object(mut entry)) =
        position.and_then(|at| json::entry_at(&text, at))
    else {
        refuse!("there is no species {}", quoted(&name));
    };
    entry.retain(|key, _| ["model", "settings", "params", "cells"].contains(&key.as_str()));
    entry.insert("name".to_owned(), name.into());
    Ok(InputFile::new(file.base_name(), serde_json::Value::from(entry).to_string()))
}

fn read(file: &InputFile) -> Result<List> {
    let text = file.text()?;
    let entries = json::entries(&text).map_err(|error| {
        let location = Location::of_byte_in_line(&text, error.line(), error.column());
        Error::input(format!("this is not a list of Lenia species: {error}")).located(location)
    })?;
    if entries.len() > MAX_ENTRIES {
        refuse!("there are {} entries; the limit is {MAX_ENTRIES}", entries.len());
    }
    let (mut bodies, mut items, mut uses) = (HashMap::new(), Vec::new(), HashMap::new());
    let (mut names, mut heading, mut cell_budget) = (HashSet::new(), String::new(), MAX_CELLS);
    let (mut has_several, mut positions) = (false, Vec::new());
    for (number, mut entry) in (1..).zip(entries) {
        let (code, name, params, cells) =
            (entry.code.take(), entry.name.take(), entry.params.take(), entry.cells.take());
        let code = code.unwrap_or_default().trim().to_owned();
        let mut titles = [name.unwrap_or_default().trim().to_owned(), code.clone()].into_iter();
        let given =
            titles.find(|name| !name.is_empty()).unwrap_or_else(|| format!("Entry {number}"));
        let place = format!("entry {number}, {}", quoted(&given));
        let (mut kernels, cells) = match (params, cells) {
            (Some(Kernels(kernels)), Some(cells)) => (kernels, cells),
            (None, None) => {
                heading = given;
                continue;
            }
            _ => refuse!("{place}: a species needs both \"params\" and \"cells\""),
        };
        let (mut name, repeats) = (given.clone(), uses.entry(given.clone()).or_insert(1));
        while !names.insert(name.clone()) {
            *repeats += 1;
            name = format!("{given} ({repeats})");
        }
        let (channels, item) = (cells.channels(), Item::new(&name, &heading).with_code(code));
        let is_plain = match &kernels[..] {
            [] => refuse!("{place}: its \"params\" are empty"),
            [rule] => channels.len() == 1 && rule.r.is_none_or(|share| share == 1.0),
            _ => false,
        };
        has_several |= !is_plain;
        let read = migration::check_species(file, is_plain).and_then(|()| {
            let settings = settings::apply(&entry, &mut kernels)?;
            let needs_lines = !is_plain || !settings.is_normalised || kernels[0].is_asymptotic;
            let (item, body) =
                species(item.clone(), &kernels, &channels, needs_lines, &mut cell_budget)?;
            // A saved run of such a species still needs its rule and its body.
            let item = settings.flaw.into_iter().fold(item, Item::flawed);
            Ok((item.setting("normalised", settings.is_normalised), body))
        });
        match read {
            Ok((item, body)) => {
                items.push(item);
                bodies.insert(name, body);
            }
            Err(error) if is_plain => return Err(error.at(&place)),
            Err(flaw) => items.push(item.flawed(flaw)),
        }
        positions.push(number - 1);
    }
    if items.is_empty() {
        refuse!("there is no species in it; each needs \"params\" and \"cells\"");
    }
    Ok(List { items, positions, bodies, has_several })
}

/// Builds the library item that sets a species' rule, and decodes its body in each channel.
/// `needs_lines` says whether the rule needs the `kernels` parameter, because the single-kernel
/// parameters cannot express it.
fn species(
    item: Item,
    kernels: &[Rule],
    channels: &[String],
    needs_lines: bool,
    cell_budget: &mut usize,
) -> Result<(Item, Vec<Body>)> {
    if channels.len() > MAX_CHANNELS {
        refuse!("it has {} channels; the limit is {MAX_CHANNELS}", channels.len());
    }
    let channels =
        channels.iter().map(|text| decode(text, cell_budget)).collect::<Result<Vec<_>>>()?;
    let size = [
        channels.iter().flatten().map(Vec::len).max().unwrap_or(0),
        channels.iter().map(Vec::len).max().unwrap_or(0),
    ];
    let lines = kernels.iter().filter(|_| needs_lines).map(|kernel| kernel.line(&kernels[0]));
    let listed = Species { kernels: Vec::from_iter(lines).join("\n"), ..Species::default() };
    listed.all_kernels()?;
    let radius = kernels[0].radius.unwrap_or_default() as f32;
    Ok((
        kernels[0].apply(item, size)?.setting("kernels", listed.kernels),
        channels.into_iter().map(|rows| Body::Cells { rows, size, radius }).collect(),
    ))
}

/// Converts a JSON string, list or single number to comma-separated text.
fn numbers_as_text(numbers: &serde_json::Value) -> String {
    numbers.to_string().replace(['"', '[', ']'], "")
}

impl Rule {
    /// Formats this kernel as a line of the `kernels` parameter. `kn` and `gn` are omitted if they
    /// equal those of `first`, which sets the defaults.
    fn line(&self, first: &Self) -> String {
        let word = |value: &serde_json::Value| numbers_as_text(value).replace([' ', ';'], "");
        let unusual = |own: Option<f64>, usual: Option<f64>| {
            (own != usual).then(|| own.unwrap_or(1.0).to_string())
        };
        let fields = [
            ("c", self.c.as_ref().map(|channels| word(channels).replace(',', ">"))),
            ("h", self.h.as_ref().map(word)),
            ("r", self.r.map(|share| share.to_string())),
            ("b", Some(self.b.as_ref().map_or("1".to_owned(), word))),
            ("m", Some(self.m.to_string())),
            ("s", Some(self.s.to_string())),
            ("kn", unusual(self.kn, first.kn)),
            ("gn", unusual(self.gn, first.gn)),
            ("arita", self.is_asymptotic.then(|| "1".to_owned())),
        ];
        let words = fields.into_iter().filter_map(|(key, value)| Some(format!("{key}={}", value?)));
        Vec::from_iter(words).join(" ")
    }

    /// Adds settings to `item` for this rule, and for a world with room for a body of the given
    /// size.
    fn apply(&self, item: Item, [width, height]: [usize; 2]) -> Result<Item> {
        let kind = |key: &str, number: Option<f64>, kinds: &[&'static str]| match (1..)
            .zip(kinds)
            .find(|&(own, _)| f64::from(own) == number.unwrap_or(1.0))
        {
            Some((_, &kind)) => Ok(kind),
            None => refuse!("{key} must be from 1 to {}", kinds.len()),
        };
        let rings = self.b.as_ref().map_or("1".to_owned(), numbers_as_text);
        ring_heights(&rings)?;
        let (Some(radius), Some(time_scale)) = (self.radius, self.time_scale) else {
            refuse!("it needs R and T, in its \"params\" or in a \"model\" block");
        };
        let margin = 3.0 * radius;
        let needed = (7.0 * radius).max(height as f64 + margin) / 36.0;
        let scale = needed.max((width as f64 + margin) / 64.0).ceil().clamp(2.0, 64.0) as i64;
        let side = |unit: i64| (unit * scale).min(MAX_SIDE as i64);
        Ok(item
            .setting("growth_centre", self.m)
            .setting("growth_width", self.s)
            .setting("growth", kind("gn", self.gn, &["polynomial", "gaussian", "step"])?)
            .setting("radius", radius)
            .setting("rings", rings)
            .setting(
                "kernel",
                kind(
                    "kn",
                    self.kn,
                    &["polynomial", "exponential", "step", "staircase", "gaussian"],
                )?,
            )
            .setting("time_scale", time_scale)
            .setting("width", side(64))
            .setting("height", side(36)))
    }
}

/// Decodes Lenia's run-length encoding into rows of levels, in 255ths. Subtracts their size from
/// `cell_budget`, and fails if that runs out.
fn decode(text: &str, cell_budget: &mut usize) -> Result<Vec<Vec<u8>>> {
    let (mut rows, mut row, mut count, mut prefix) = (Vec::new(), Vec::new(), 0_usize, 0);
    for (place, letter) in (1..).zip(text.chars()).take_while(|&(_, letter)| letter != '!') {
        let level = match (letter, prefix) {
            ('0'..='9', 0) => {
                count = (count * 10 + (letter as usize - '0' as usize)).min(MAX_SIDE + 1);
                continue;
            }
            ('p'..='y', 0) => {
                prefix = letter as usize - 'o' as usize;
                continue;
            }
            _ if letter.is_whitespace() => continue,
            ('$', 0) => None,
            ('.' | 'b', 0) => Some(0),
            ('o', 0) => Some(255),
            ('A'..='O', _) | ('P'..='X', ..10) => {
                Some((prefix * 24 + letter as usize - '@' as usize) as u8)
            }
            _ => refuse!(
                "character {place} of its cells, {}, is not a level from . to yO",
                quoted(&letter.to_string())
            ),
        };
        let run = count.max(1);
        match level {
            Some(level) => row.resize(row.len() + run, level),
            None => rows.extend((0..run).map(|_| std::mem::take(&mut row))),
        }
        let cost = run * if level.is_some() { 1 } else { size_of::<Vec<u8>>() };
        if row.len().max(rows.len()) > MAX_SIDE || cost > *cell_budget {
            refuse!(
                "a species may be {MAX_SIDE} cells across, and a file may hold {MAX_CELLS} cells"
            );
        }
        (count, prefix, *cell_budget) = (0, 0, *cell_budget - cost);
    }
    if prefix != 0 {
        refuse!("its cells end in the middle of a level");
    }
    rows.push(row);
    Ok(rows)
}

#[cfg(test)]
mod tests {
    use biotope_engine::files::ReaderVersion;

    use super::*;

    #[test]
    fn levels_are_in_255ths() {
        let rows = decode("2.AX$2$pA2yOob!junk", &mut 1000).unwrap();
        assert_eq!(rows, [vec![0, 0, 1, 24], vec![], vec![], vec![25, 255, 255, 255, 0]]);
    }

    fn species(text: &str) -> Result<(Vec<Vec<u8>>, Vec<String>)> {
        let mut setup = biotope_engine::Setup::new(super::super::scene());
        setup.set_input(InputFile::new("found.json", text))?;
        let run = biotope_engine::Run::new(setup, &Workers::default())?;
        let Some([.., Body::Cells { rows, .. }]) = run.world().resource::<Animals>().bodies("a")
        else {
            panic!("{text}");
        };
        Ok((rows.clone(), run.setup().library().take(2).map(|item| item.note.clone()).collect()))
    }

    const RULE: &str = r#"{"R":13,"T":10,"b":"1","m":0.15,"s":0.015}"#;

    #[test]
    fn what_lenia_itself_saves_is_read() {
        let entry = |params: &str, cells: &str| {
            format!(r#"{{"name":"a","params":{params},"cells":{cells}}}"#)
        };
        let plain = entry(RULE, r#""AB$2.C!""#);
        for text in [
            entry(RULE, r#"["AB$", "2.C!"]"#),
            entry(&format!("[{RULE}]"), r#"["AB$2.C!"]"#),
            format!("{plain},\n"),
            format!("\n{{\"code\":\">1\"}},\n{plain},\n\n{plain},\r\n\r\n"),
            format!("\"Finds\",\n{plain},\n\"More\",\n"),
            format!("[{plain},\n]\n"),
        ] {
            assert_eq!(species(&text).unwrap().0, [vec![1, 2], vec![0, 0, 3]], "{text}");
        }
        assert!(species(&format!("{plain},,")).is_err());
    }

    #[test]
    fn channels_are_never_taken_for_rows() {
        let several = format!(r#"{{"name":"a","params":{RULE},"cells":["A$","A!","B$", "C!"]}},"#);
        assert_eq!(species(&several).unwrap().0, [[2], [3]]);
    }

    #[test]
    fn a_species_of_several_kernels_sets_them_and_earlier_work_still_passes_it_over() {
        let second =
            r#"{"R":99,"T":1,"b":"1, 1/2","m":0.2,"s":0.03,"h":0.5,"r":0.8,"c":[0,1],"gn":2}"#;
        let text = format!(
            r#""Finds", {{"name":"a","params":[{RULE},{second}],"cells":["yO!","2$2yO!"]}},
            {{"name":"b","params":[{RULE},{}],"cells":"A!"}}, {{"name":"c","params":{RULE},"cells":"yO!"}}"#,
            second.replace("[0,1]", "[0,9]")
        );
        let start = |version, entry: Option<&str>| {
            let mut setup = biotope_engine::Setup::new(super::super::scene());
            setup.set_input(InputFile::new("found.json", &*text).with_reader_version(version))?;
            entry.map(|entry| setup.set("entry", entry)).transpose()?;
            let run = biotope_engine::Run::new(setup, &Workers::default())?;
            let (field, species) =
                (run.world().resource::<crate::Field>(), run.world().resource::<Species>());
            Ok::<_, Error>((field.channels(), field.mass(), species.kernels.clone()))
        };
        let kernels = "b=1 m=0.15 s=0.015\nc=0>1 h=0.5 r=0.8 b=1,1/2 m=0.2 s=0.03 gn=2";
        assert_eq!(start(ReaderVersion::LATEST, None), Ok((2, 3.0, kernels.to_owned())));
        assert_eq!(start(ReaderVersion::LATEST, Some("#3")), Ok((1, 1.0, String::new())));
        assert!(
            start(ReaderVersion::LATEST, Some("#2")).unwrap_err().to_string().contains("c=0>9")
        );
        assert_eq!(start(ReaderVersion::V1, None), Ok((1, 1.0, String::new())));
    }

    #[test]
    fn damaged_cells_are_refused() {
        for cells in ["yP", "p", "p.", "Z", "99999999999999999999999A", "2049$", "é", "1500A1500A"]
        {
            assert!(decode(cells, &mut { MAX_CELLS }).is_err(), "{cells}");
        }
    }
}
