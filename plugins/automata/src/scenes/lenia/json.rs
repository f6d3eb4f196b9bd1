//! Deserialises Lenia species from JSON, in each layout that Lenia's versions have written.

use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Map;

pub(super) fn entries(text: &str) -> serde_json::Result<Vec<Entry>> {
    let listed: Vec<Listed> = serde_json::from_str(&as_list(text))?;
    Ok(listed.into_iter().map(|Listed(entry)| entry).collect())
}

/// The entry or heading at `position`, from 0, with all its fields.
pub(super) fn entry_at(text: &str, position: usize) -> Option<serde_json::Value> {
    serde_json::from_str::<Vec<_>>(&as_list(text)).ok()?.into_iter().nth(position)
}

/// Wraps a single species, or a sequence of them, as a JSON list without changing line numbers.
/// Lenia appends each find and a comma to its file, with no enclosing brackets.
fn as_list(text: &str) -> String {
    let text = text.trim_end();
    let (start, entries) = match text.trim_start().starts_with(['{', '"']) {
        true => ("[", Some(text)),
        false => ("", text.strip_suffix(']')),
    };
    match entries.map(str::trim_end) {
        Some(entries) => format!("{start}{}]", entries.strip_suffix(',').unwrap_or(entries)),
        None => text.to_owned(),
    }
}

/// An entry, or a line of text among the entries, which is a heading.
struct Listed(Entry);

impl<'de> Deserialize<'de> for Listed {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = Entry;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("a species or a heading")
            }

            fn visit_str<E>(self, heading: &str) -> Result<Entry, E> {
                Ok(Entry { name: Some(heading.to_owned()), ..Entry::default() })
            }

            fn visit_map<M: MapAccess<'de>>(self, fields: M) -> Result<Entry, M::Error> {
                Entry::deserialize(MapAccessDeserializer::new(fields))
            }
        }

        input.deserialize_any(Either).map(Self)
    }
}

#[derive(Deserialize, Default)]
pub(super) struct Entry {
    pub code: Option<String>,
    pub name: Option<String>,
    pub params: Option<Kernels>,
    pub cells: Option<Cells>,
    /// The parameters that LeniaF saves once for all kernels.
    pub model: Option<Map<String, serde_json::Value>>,
    pub settings: Option<Map<String, serde_json::Value>>,
}

/// The `params` of an entry: the rule of a single kernel, or a list of rules.
pub(super) struct Kernels(pub Vec<Rule>);

impl<'de> Deserialize<'de> for Kernels {
    // An untagged enum would lose the message that says which field is wrong.
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let parse = |rule| Rule::deserialize(rule).map_err(D::Error::custom);
        let rules = match serde_json::Value::deserialize(input)? {
            serde_json::Value::Array(rules) => rules,
            rule => return parse(rule).map(|rule| Self(vec![Rule { r: None, ..rule }])),
        };
        rules.into_iter().map(parse).collect::<Result<_, _>>().map(Self)
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "cells must be text, or a list of texts")]
pub(super) enum Cells {
    Whole(String),
    /// The rows of one channel, or a text for each channel.
    Parts(Vec<String>),
}

impl Cells {
    /// The text of each channel. A channel ends in `!`, and may be split over several parts.
    pub fn channels(self) -> Vec<String> {
        let parts = match self {
            Self::Whole(text) => return vec![text],
            Self::Parts(parts) => parts,
        };
        let channels = parts.split_inclusive(|part| part.contains('!')).map(<[String]>::concat);
        let channels = Vec::from_iter(channels.filter(|text| !text.trim().is_empty()));
        if channels.is_empty() { vec![String::new()] } else { channels }
    }
}

/// The parameters of one kernel, under Chan's names.
#[derive(Deserialize)]
#[serde(expecting = "R, T, b, m and s in braces")]
pub(super) struct Rule {
    #[serde(rename = "R")]
    pub radius: Option<f64>,
    #[serde(rename = "T")]
    pub time_scale: Option<f64>,
    pub b: Option<serde_json::Value>,
    pub m: f64,
    pub s: f64,
    pub kn: Option<f64>,
    pub gn: Option<f64>,
    /// The kernel's radius as a fraction of R. Used only for kernels in a list.
    pub r: Option<f64>,
    /// The kernel's weight.
    pub h: Option<serde_json::Value>,
    /// The kernel's source and target channels.
    pub c: Option<serde_json::Value>,
    /// The kernel's source channel, as LeniaF saves it. `c1` is its target channel.
    pub c0: Option<u64>,
    pub c1: Option<u64>,
    /// Whether the entry's `settings.arita` lists the kernel's target channel.
    #[serde(skip)]
    pub is_asymptotic: bool,
    /// All unrecognised fields.
    #[serde(flatten)]
    pub others: Map<String, serde_json::Value>,
}
