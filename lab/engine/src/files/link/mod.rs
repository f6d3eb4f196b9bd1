//! Shareable links, which encode a [`Setup`] in a URL fragment (the part after `#`).
//!
//! A readable link lists a scene and its parameters as `key=value` pairs. A complete link holds a
//! whole recipe, compressed with zlib and encoded as URL-safe base64. Links are untrusted input, so
//! their recipes may not name files, and both their length and their decompressed size are limited.

#[cfg(test)]
mod tests;

use std::fmt::{self, Display};
use std::io::{Read, Write};

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::bufread::ZlibDecoder;
use flate2::write::ZlibEncoder;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::{InputFile, recipe};
use crate::{Catalog, Error, Result, Seed, Setup, find_by_name, refuse};

/// The keys that a link may have. [`Link::read`] destructures their values in this order; `set`
/// must be last, as it alone may repeat.
const KEYS: [&str; 9] =
    ["scene", "recipe", "seed", "preset", "steps", "orbit", "embed", "play", "set"];

/// Maximum length of a generated fragment, in bytes. Firefox accepts URLs of up to 1 MiB.
const MAX_LENGTH: usize = 1_000_000;
/// Maximum size of a link's recipe after decompression, in MiB.
const MAX_RECIPE_MEBIBYTES: usize = 8;
/// Maximum length of the name of an embedded input file, in bytes.
const MAX_NAME_BYTES: usize = 1_024;

/// The ASCII characters that are percent-encoded in a value.
const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b':').remove(b'/');

/// A set-up encoded as a URL fragment: either `scene=flocking&seed=7&set=cohesion=2`, or `recipe=`
/// followed by a compressed recipe. `Display` gives the fragment without its `#`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Link(String);

impl Link {
    /// Wraps the part of a URL after `#`. The text is not validated until [`setup`](Self::setup).
    pub fn from_fragment(fragment: &str) -> Self {
        Self(fragment.trim().to_owned())
    }

    /// Extracts the link from `text`, if that is an HTTP(S) URL, or has a fragment that starts with
    /// one of a link's keys.
    pub fn recognise(text: &str) -> Option<Self> {
        let text = text.trim();
        let (page, fragment) = text.split_once('#').unwrap_or((text, ""));
        let is_address = ["http://", "https://"].iter().any(|scheme| page.starts_with(scheme));
        let has_key = KEYS
            .iter()
            .any(|key| fragment.strip_prefix(key).is_some_and(|rest| rest.starts_with(['=', '&'])));
        ((is_address || has_key) && !page.contains('\n')).then(|| Self::from_fragment(fragment))
    }

    /// Creates a link that reproduces all of `setup`, including its input file, script and view.
    /// Fails if the set-up is too large for a URL. A link that is meant for other people should be
    /// made from a set-up [for sharing](Setup::for_sharing).
    pub fn to(setup: &Setup) -> Result<Self> {
        let recipe = setup.to_recipe()?;
        if recipe.len() <= MAX_RECIPE_MEBIBYTES << 20 {
            let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
            let packed = encoder.write_all(recipe.as_bytes()).and_then(|()| encoder.finish());
            let packed = packed.map_err(Error::failure)?;
            let link = Self(format!("recipe={}", BASE64_URL_SAFE_NO_PAD.encode(packed)));
            if link.0.len() <= MAX_LENGTH {
                return Ok(link);
            }
        }
        refuse!("this run's input or history is too large for a link; save a recipe instead")
    }

    /// Creates a human-readable link with only the scene, seed and changed parameters.
    ///
    /// If the set-up has an input file or attachments, the link names just the scene. Model source
    /// is not included, so the link cannot open a user's own model.
    pub fn readable(setup: &Setup) -> Self {
        let mut text = format!("scene={}", utf8_percent_encode(setup.scene().id(), RESERVED));
        if !setup.has_files() {
            if setup.seed != Seed::default().0 {
                text += &format!("&seed={}", setup.seed);
            }
            for (name, value) in setup.changes() {
                let value = value.to_string();
                text += &format!("&set={name}={}", utf8_percent_encode(&value, RESERVED));
            }
        }
        Self(text)
    }

    /// Whether the link's `embed` key is on, which asks for only the world and a few sliders, as
    /// suits an iframe.
    pub fn is_embedded(&self) -> bool {
        self.has_switch("embed")
    }

    /// Whether the link's `play` key is on, which has the run play on once it has reached `steps`.
    pub fn plays_on(&self) -> bool {
        self.has_switch("play")
    }

    /// Whether the link has the key `name`, with no value or with one that does not mean "off".
    fn has_switch(&self, name: &str) -> bool {
        let is_on = |value: &str| !["0", "false", "no", "off"].contains(&value);
        self.pairs().any(|(key, value)| key.eq_ignore_ascii_case(name) && is_on(value))
    }

    /// The names of the parameters in the link's `set` keys, as spelt there.
    pub fn params(&self) -> impl Iterator<Item = &str> {
        let settings = self.pairs().filter(|(key, _)| key.eq_ignore_ascii_case("set"));
        settings.filter_map(|(_, setting)| setting.split(['=', '%']).next())
    }

    /// Decodes the link into a set-up. Fails if the link is malformed or too large, or if its
    /// recipe refers to a file by path.
    pub fn setup(&self, catalog: &Catalog) -> Result<Setup> {
        self.read(catalog).map_err(|error| error.at("the link cannot be opened"))
    }

    /// The fragment's `key=value` pairs, still percent-encoded. A bare key has an empty value.
    fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        let parts = self.0.split('&').filter(|part| !part.is_empty());
        parts.map(|part| part.split_once('=').unwrap_or((part, "")))
    }

    fn read(&self, catalog: &Catalog) -> Result<Setup> {
        // Leave room for keys that a user appends to a generated link of the maximum length.
        if self.0.len() > MAX_LENGTH + 10_000 {
            refuse!("it is longer than {MAX_LENGTH} characters");
        }
        let (mut values, mut settings) = ([const { None }; KEYS.len() - 1], Vec::new());
        for (key, value) in self.pairs() {
            let index = find_by_name("key", key, KEYS)?;
            let Ok(value) = percent_decode_str(value).decode_utf8() else {
                refuse!("the value of {} is not UTF-8", KEYS[index]);
            };
            match values.get_mut(index) {
                Some(Some(_)) => refuse!("{} is given twice", KEYS[index]),
                Some(vacant) => *vacant = Some(value),
                None => settings.push(value),
            }
        }
        let [scene, packed, seed, preset, steps, orbit, ..] = values;
        let mut setup = match (scene, packed) {
            (Some(id), None) => Setup::new(catalog.scene(&id)?),
            (None, Some(packed)) => unpack(&packed, catalog)?,
            (Some(_), Some(_)) => refuse!("it has both a scene and a recipe"),
            (None, None) => refuse!("it names no scene; one ends like #scene=flocking"),
        };
        if let Some(seed) = seed {
            setup.seed = recipe::whole_number("seed", &seed, u64::MAX)?;
        }
        if let Some(preset) = preset {
            setup.apply_preset(&preset)?;
        }
        setup.assign_all(settings.iter().map(|setting| &**setting))?;
        if let Some(steps) = steps {
            setup.steps = Some(recipe::whole_number("steps", &steps, Setup::MAX_STEPS)?);
        }
        if let Some(orbit) = orbit {
            setup.show_orbit(orbit.parse()?)?;
        }
        Ok(setup)
    }
}

impl Display for Link {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// Decodes, decompresses and parses the value of a link's `recipe` key.
fn unpack(code: &str, catalog: &Catalog) -> Result<Setup> {
    let damaged = || Error::input("its recipe is damaged or cut short");
    // Tolerate line breaks added by email clients, and padding added by other base64 encoders.
    let code = String::from_iter(code.trim_end_matches('=').split_whitespace());
    let packed = BASE64_URL_SAFE_NO_PAD.decode(code).map_err(|_| damaged())?;
    let (mut decoder, mut text) = (ZlibDecoder::new(&packed[..]), Vec::new());
    let max_bytes = MAX_RECIPE_MEBIBYTES << 20;
    // Stop one byte past the limit, so that a decompression bomb is detected without expanding it.
    decoder.by_ref().take(max_bytes as u64 + 1).read_to_end(&mut text).map_err(|_| damaged())?;
    if text.len() > max_bytes {
        refuse!("its recipe is larger than {MAX_RECIPE_MEBIBYTES} MiB");
    }
    // Reject trailing data after the zlib stream.
    if !decoder.get_ref().is_empty() {
        return Err(damaged());
    }
    let setup = recipe::read(&InputFile::new("the recipe", text), recipe::Origin::Text, catalog)?;
    if setup.input().is_some_and(|file| file.name().len() > MAX_NAME_BYTES) {
        refuse!("the name of its input is longer than {MAX_NAME_BYTES} bytes");
    }
    Ok(setup)
}
