//! Parses and validates a creature's file.
//!
//! The reader walks TOML's spanned values instead of using serde, so that its errors can give the
//! line and say what was expected.

use std::collections::HashSet;

use biotope_core::files::{Document, InputFile};
use biotope_core::prelude::*;
use biotope_core::{Result, find_by_name, quoted, refuse};
use biotope_neural::{GraphNetwork, Response, Synapse};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::CreatureFile;
use super::conditions::{Condition, HILL_SEED, KEYS};
use crate::body::check_counts;
use crate::brain::Layout;
use crate::physics::{MAX_PLATFORM_DISTANCE, MAX_PLATFORMS};
use crate::{Body, Brain, Join, Muscle};

/// The limit on a file's size. The largest body, with a brain of fixed topology, takes a little
/// over 1 MiB.
const MAX_MEBIBYTES: usize = 2;

/// A TOML value with its position in the source.
type Item<'a> = &'a Spanned<DeValue<'a>>;

/// Returns whether a file looks like a creature: it assigns to the key `nodes`.
pub(crate) fn is_creature(file: &InputFile) -> bool {
    Document::assigns(file, "nodes")
}

/// Parses a creature's file, and validates the body and brain in it.
pub(crate) fn read(file: &InputFile) -> Result<CreatureFile> {
    let source = Document::with_limit(MAX_MEBIBYTES, file, "a creature")?;
    let (document, reader) = (source.parse()?, Reader(&source));
    let keys = ["nodes", "muscles", "bones", "platforms", "conditions", "brain"];
    let [nodes, muscles, bones, platforms, conditions, brain] =
        reader.fields(document.get_ref(), keys)?;
    if nodes.is_none() {
        refuse!("a creature starts with a line such as nodes = [[0, 40], [30, 40]]");
    }
    let (nodes, muscles) = (reader.list("nodes", nodes)?, reader.list("muscles", muscles)?);
    let (bones, platforms) = (reader.list("bones", bones)?, reader.list("platforms", platforms)?);
    check_counts(nodes.len(), muscles.len() + bones.len())?;
    if platforms.len() > MAX_PLATFORMS {
        refuse!("there are {} platforms; the limit is {MAX_PLATFORMS}", platforms.len());
    }

    let (mut body, mut taken) = (Body::default(), HashSet::new());
    for node in nodes {
        body.nodes.push(reader.pair("a node", node)?.into());
    }
    let muscles = muscles.iter().map(|item| (item, reader.muscle(item)));
    for (item, join) in muscles.chain(bones.iter().map(|item| (item, reader.bone(item)))) {
        let join = join?;
        join.check(nodes.len(), &mut taken).map_err(source.at(item.span()))?;
        body.joins.push(join);
    }
    // Validate here too, to attach the line of the unattached node to the error.
    if let Some(loose) = body.loose_nodes().next() {
        body.check().map_err(source.at(nodes[loose].span()))?;
    }
    body.check()?;
    body.brain = brain.map(|item| reader.brain(item, &body)).transpose()?;
    let platforms = platforms.iter().map(|item| reader.platform(item)).collect::<Result<_>>()?;
    let conditions = conditions.map(|item| reader.conditions(item)).transpose()?;
    Ok(CreatureFile { body, platforms, conditions: conditions.unwrap_or_default() })
}

/// Converts TOML values to a creature's parts, and locates errors in the document.
struct Reader<'a>(&'a Document);

impl<'a> Reader<'a> {
    /// Returns an error that points at `item`.
    fn refusal<T>(&self, item: Item<'_>, message: String) -> Result<T> {
        Err(self.0.at(item.span())(biotope_core::Error::input(message)))
    }

    /// Returns a table's value for each of `keys`. Unknown and repeated keys are errors.
    fn fields<const N: usize>(
        &self,
        table: &'a DeTable<'a>,
        keys: [&str; N],
    ) -> Result<[Option<Item<'a>>; N]> {
        let mut items = [None; N];
        for (key, item) in table {
            let index = find_by_name("key", key.get_ref(), keys).map_err(self.0.at(key.span()))?;
            if items[index].replace(item).is_some() {
                return self.refusal(item, format!("{} is given twice", keys[index]));
            }
        }
        Ok(items)
    }

    /// Like `fields`, but every key is required. `what` names the table in error messages.
    fn all_fields<const N: usize>(
        &self,
        what: &str,
        item: Item<'a>,
        keys: [&str; N],
    ) -> Result<[Item<'a>; N]> {
        let needs = || format!("a {what} needs {}", keys.join(", "));
        let Some(table) = item.get_ref().as_table() else {
            return self.refusal(item, format!("{}, under a line [[{what}s]]", needs()));
        };
        let found = self.fields(table, keys)?;
        match found.iter().position(Option::is_none) {
            Some(missing) => {
                self.refusal(item, format!("there is no '{}'; {}", keys[missing], needs()))
            }
            None => Ok(found.map(|field| field.unwrap_or(item))),
        }
    }

    /// Reads an array. A missing key counts as an empty array.
    fn list(&self, key: &str, item: Option<Item<'a>>) -> Result<&'a [Spanned<DeValue<'a>>]> {
        match item.map(|item| (item, item.get_ref())) {
            None => Ok(&[]),
            Some((_, DeValue::Array(items))) => Ok(items),
            Some((item, DeValue::Table(_))) => self.refusal(
                item,
                format!("{key} must be a list; start each with [[{key}]], in double brackets"),
            ),
            Some((item, other)) => {
                self.refusal(item, format!("{key} must be a list, but is {}", other.type_str()))
            }
        }
    }

    /// Reads a finite number from an integer, a float or a numeric string.
    fn number(&self, what: &str, item: Item<'_>) -> Result<f32> {
        let (text, number) = match item.get_ref() {
            DeValue::Integer(whole) => (
                whole.as_str(),
                i128::from_str_radix(whole.as_str(), whole.radix()).ok().map(|n| n as f32),
            ),
            DeValue::Float(real) => (real.as_str(), real.as_str().parse().ok()),
            DeValue::String(text) => (text.as_ref(), text.trim().parse().ok()),
            other => (other.type_str(), None),
        };
        match number.filter(|number: &f32| number.is_finite()) {
            Some(number) => Ok(number),
            None => self
                .refusal(item, format!("{what} holds {}, which is no finite number", quoted(text))),
        }
    }

    fn pair(&self, what: &str, item: Item<'_>) -> Result<[f32; 2]> {
        match item.get_ref().as_array().map(|items| &items[..]) {
            Some([first, second]) => Ok([self.number(what, first)?, self.number(what, second)?]),
            _ => self
                .refusal(item, format!("{what} must be two numbers in brackets, such as [1, 20]")),
        }
    }

    /// Reads the indices of a join's two nodes.
    fn ends(&self, item: Item<'_>) -> Result<[usize; 2]> {
        let ends = self.pair("nodes", item)?;
        match ends.iter().find(|end| **end < 0.0 || end.fract() != 0.0) {
            Some(end) => {
                self.refusal(item, format!("there is no node {end}; nodes are numbered from 0"))
            }
            None => Ok(ends.map(|end| end as usize)),
        }
    }

    fn muscle(&self, item: Item<'a>) -> Result<Join> {
        let [ends, lengths, times, strength] =
            self.all_fields("muscle", item, ["nodes", "lengths", "times", "strength"])?;
        let beats = self.pair("times", times)?;
        if let Some(time) = beats.iter().find(|time| **time <= 0.0) {
            return self
                .refusal(times, format!("times holds {time}; a time must be at least 1 beat"));
        }
        // Round up: a clock that counts whole beats passes 12.5 on the beat that it reaches 13.
        let beats = beats.map(|time| time.ceil() as u32);
        let muscle =
            Muscle::new(self.pair("lengths", lengths)?, beats, self.number("strength", strength)?);
        Ok(Join::muscle(self.ends(ends)?, muscle))
    }

    fn bone(&self, item: Item<'a>) -> Result<Join> {
        let [ends] = self.all_fields("bone", item, ["nodes"])?;
        self.ends(ends).map(Join::bone)
    }

    fn brain(&self, item: Item<'a>, body: &Body) -> Result<Brain> {
        let table = item.get_ref().as_table();
        let fields = table.map(|table| self.fields(table, ["period", "biases", "synapses"]));
        let Some([Some(period), biases @ Some(_), synapses]) = fields.transpose()? else {
            return self.refusal(
                item,
                "a brain needs period, biases and synapses, under a line [brain]".to_owned(),
            );
        };
        let synapse = |item: Item<'_>| match item.get_ref().as_array().map(|items| &items[..]) {
            Some([from, to, weight]) => Ok(Synapse {
                from: self.whole("a synapse", from)?,
                to: self.whole("a synapse", to)?,
                weight: self.number("a synapse", weight)?,
            }),
            _ => self.refusal(
                item,
                "a synapse must be two neurons and a weight, such as [0, 20, 0.5]".to_owned(),
            ),
        };
        let synapses =
            self.list("synapses", synapses)?.iter().map(synapse).collect::<Result<_>>()?;
        let biases = self.list("biases", biases)?.iter().map(|item| self.number("biases", item));
        let (biases, period, layout) =
            (biases.collect::<Result<_>>()?, self.whole("period", period)?, Layout::of(body));
        let network =
            GraphNetwork::new(layout.senses(), layout.muscles, Response::Clamp, biases, synapses);
        let brain = network.map(|network| Brain::new(network, period));
        brain.and_then(|brain| brain.check(body).map(|()| brain)).map_err(self.0.at(item.span()))
    }

    /// Reads a non-negative integer.
    fn whole(&self, what: &str, item: Item<'_>) -> Result<u32> {
        match self.number(what, item)? {
            number if number >= 0.0 && number.fract() == 0.0 => Ok(number as u32),
            number => {
                self.refusal(item, format!("{what} holds {number}, where a whole number belongs"))
            }
        }
    }

    fn conditions(&self, item: Item<'a>) -> Result<Vec<Condition>> {
        let Some(table) = item.get_ref().as_table() else {
            let advice = "conditions must be a table, under a line [conditions]";
            return self.refusal(item, advice.to_owned());
        };
        let given = KEYS.into_iter().zip(self.fields(table, KEYS)?);
        let condition = |(key, item): (&'static str, Item<'a>)| {
            let value = match (key, item.get_ref()) {
                (HILL_SEED, _) => self.seed(item)?.to_string(),
                ("goal" | "controller" | "course", DeValue::String(name)) => name.to_string(),
                ("goal" | "controller" | "course", _) => {
                    self.refusal(item, format!("{key} must be a name in quotes"))?
                }
                _ => self.number(key, item)?.to_string(),
            };
            Ok(Condition { key, value })
        };
        given.filter_map(|(key, item)| Some((key, item?))).map(condition).collect()
    }

    fn seed(&self, item: Item<'_>) -> Result<u64> {
        let seed = match item.get_ref() {
            DeValue::Integer(whole) => u64::from_str_radix(whole.as_str(), whole.radix()).ok(),
            DeValue::String(text) => text.trim().parse().ok(),
            _ => None,
        };
        seed.map_or_else(|| self.refusal(item, format!("{HILL_SEED} must be a whole number")), Ok)
    }

    fn platform(&self, item: Item<'a>) -> Result<Rect> {
        let [from, to] = self.all_fields("platform", item, ["from", "to"])?;
        let area = Rect::from_corners(self.pair("from", from)?.into(), self.pair("to", to)?.into());
        if area.min.abs().max(area.max.abs()).max_element() > MAX_PLATFORM_DISTANCE {
            return self.refusal(
                item,
                format!("a platform's coordinates go up to {MAX_PLATFORM_DISTANCE} either way"),
            );
        }
        Ok(area)
    }
}
