//! Recipes: TOML files that describe a [`Setup`], from which a run can be reproduced.
//!
//! This module parses them, reporting each error with its place in the file. [`writing`] generates
//! them, and [`in_png`] embeds them in exported pictures. The format is described in
//! `docs/files.md`.

mod in_png;
mod writing;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
pub use in_png::recipe_chunk;
pub(super) use in_png::recipe_in_picture;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::migration::ModelMigration;
use super::{Document, InputFile, migration, storage};
use crate::params::Value;
use crate::{
    Catalog, DataFiles, Error, FileRole, Language, Result, Scene, Setup, find_by_name, quoted,
    refuse,
};

/// The top-level keys of a recipe. [`read`] destructures their values in this order.
const KEYS: [&str; 14] = [
    "version",
    "scene",
    "seed",
    "preset",
    "input",
    "params",
    "steps",
    "commands",
    "overlays",
    "view",
    "orbit",
    "language",
    "source",
    "attachments",
];

/// Maximum size of a recipe, in MiB.
const MAX_MEBIBYTES: usize = 32;

/// A TOML value with its span in the recipe's text.
type Item<'a> = &'a Spanned<DeValue<'a>>;

/// Whether the content of `file` looks like a recipe.
pub(super) fn is_recipe(file: &InputFile) -> bool {
    // Also accept `[input]`. Otherwise a recipe that lacks `scene` would be mistaken for an input
    // file, on the strength of the text embedded in it.
    Document::assigns(file, "scene") || file.opening().lines().any(|line| line.trim() == "[input]")
}

/// Where a recipe was found.
#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    /// A file in this folder, to which the paths in it are relative.
    Folder(&'a Path),
    /// A link or the clipboard. Any path in it is an error.
    Text,
    /// A PNG or a preset, which only Biotope writes. Paths are relative to the folder, if any.
    Generated(Option<&'a Path>),
}

/// Parses a recipe.
///
/// The keys are applied in a fixed order, whatever their order in the file, so that the input file
/// overrides the preset, and `[params]` overrides both.
pub(super) fn read(file: &InputFile, origin: Origin<'_>, catalog: &Catalog) -> Result<Setup> {
    let folder = match origin {
        Origin::Folder(folder) => Some(folder),
        Origin::Text => None,
        Origin::Generated(folder) => folder,
    };
    let source = Document::with_limit(MAX_MEBIBYTES, file, "a recipe")?;
    let (document, at) = (source.parse()?, |span| source.at(span));

    let mut items: [Option<Item<'_>>; KEYS.len()] = [None; _];
    for (key, item) in document.get_ref() {
        let index = find_key(key.get_ref(), &items).map_err(at(key.span()))?;
        items[index] = Some(item);
    }
    let [
        version,
        Some(scene),
        seed,
        preset,
        input,
        params,
        steps,
        commands,
        overlays,
        view,
        orbit,
        language,
        text,
        attachments,
    ] = items
    else {
        refuse!("a recipe needs a line such as scene = \"flocking\"");
    };

    // Biotope has always written `version` beside a model's source, and a person seldom does.
    let unstated = match version.and(text) {
        Some(_) => migration::first_language_version(),
        None => migration::LANGUAGE_VERSION,
    };
    let models = (language
        .map_or(Ok(unstated), |item| whole_number_item("language", item, u64::MAX)))
    .and_then(|version| ModelMigration::from_version(version, catalog))
    .map_err(at(language.unwrap_or(scene).span()))?;
    let attached = attachments.map_or(&[][..], entries);
    let read_attached = |item| read_named(item, folder).map_err(at(item.span()));
    let files = attached.iter().map(read_attached).collect::<Result<Vec<_>>>()?;
    let found = scalar_text(scene)
        .and_then(|name| find_scene(&name, text, &models, folder, catalog, files.clone()));
    let scene = found.map_err(at(text.unwrap_or(scene).span()))?;
    let mut setup = Setup::new(scene);
    setup.files_read.record(file, FileRole::Recipe);
    let embeds_input = input.is_some_and(|input| input.get_ref().is_table());
    setup.reader_version = match version {
        Some(item) => scalar_text(item).and_then(|text| text.parse()).map_err(at(item.span()))?,
        None => migration::version_of_recipe(matches!(origin, Origin::Generated(_)), embeds_input),
    };
    if let Some(seed) = seed {
        setup.seed = whole_number_item("seed", seed, u64::MAX).map_err(at(seed.span()))?;
    }
    if let Some(preset) = preset {
        scalar_text(preset)
            .and_then(|name| setup.apply_preset(&name))
            .map_err(at(preset.span()))?;
    }
    // A model's attachments are its data files, which it has been compiled with.
    if setup.scene().source().is_none() {
        for item in attached {
            read_input(item, folder)
                .and_then(|file| setup.attach(&file))
                .map_err(at(item.span()))?;
        }
    }
    if let Some(input) = input {
        let file = read_input(input, folder);
        let file = file.map(|file| file.with_reader_version(setup.reader_version));
        // A recipe that brings its own files must not have them replaced by ones found on disk.
        let taken = file.and_then(|file| {
            match (embeds_input || attachments.is_some()) && setup.scene().source().is_none() {
                true => setup.set_saved_files(Some(file), &[]),
                false => setup.set_input(file).map(drop),
            }
        });
        taken.map_err(at(input.span()))?;
    }
    if let Some(params) = params {
        let not_a_table = || Error::input("params must be a table: write [params]");
        let table =
            params.get_ref().as_table().ok_or_else(not_a_table).map_err(at(params.span()))?;
        let mut entries: Vec<_> = table.iter().collect();
        // Selecting a library item sets other parameters, so it goes first and the rest override
        // it.
        entries.sort_by_key(|(key, _)| !setup.scene().is_library(key.get_ref()));
        for (key, item) in entries {
            let value = item
                .get_ref()
                .as_table()
                .map_or_else(|| scalar(item), driver)
                .map_err(|error| error.at(key.get_ref()));
            value.and_then(|value| setup.set(key.get_ref(), value)).map_err(at(key.span()))?;
        }
    }
    if let Some(steps) = steps {
        setup.steps =
            Some(whole_number_item("steps", steps, Setup::MAX_STEPS).map_err(at(steps.span()))?);
    }
    let commands = commands.map_or(&[][..], entries);
    let parse = |item| scalar_text(item).and_then(|text| text.parse()).map_err(at(item.span()));
    let mut script = commands.iter().map(parse).collect::<Result<Vec<_>>>()?;
    models.commands(&mut script);
    setup.schedule_all(script, |position, error| at(commands[position].span())(error))?;
    if let Some(overlays) = overlays {
        let names: Result<Vec<String>> = entries(overlays).iter().map(scalar_text).collect();
        (names.and_then(|names| setup.show_overlays(names.iter().map(String::as_str))))
            .map_err(at(overlays.span()))?;
    }
    if let Some(view) = view {
        setup.show_view(Some(
            scalar_text(view).and_then(|text| text.parse()).map_err(at(view.span()))?,
        ));
    }
    if let Some(item) = orbit {
        let orbit = scalar_text(item).and_then(|text| text.parse());
        orbit.and_then(|orbit| setup.show_orbit(orbit)).map_err(at(item.span()))?;
    }
    Ok(setup)
}

/// Resolves a recipe's `scene` key. `name` is the id of a scene in the catalog, the name of a model
/// whose source is embedded as `text`, or the path of a model's file. A model gets the files `data`.
fn find_scene(
    name: &str,
    text: Option<Item<'_>>,
    models: &ModelMigration,
    folder: Option<&Path>,
    catalog: &Catalog,
    data: Vec<InputFile>,
) -> Result<Arc<Scene>> {
    let names_file =
        |language: &Language| InputFile::new(name, "").has_extension(&[language.extension]);
    match (catalog.language.filter(|language| text.is_none() && names_file(language)), folder) {
        (Some(language), Some(folder)) => {
            let file = storage::read(&locate(folder, name))?;
            Ok(language.read_with_data(&file, DataFiles::of(data))?.into())
        }
        (Some(_), None) => refuse!("this recipe must hold its model's source, and not name a file"),
        (None, _) => {
            let mut source = text.map(scalar_text).transpose()?;
            source.iter_mut().for_each(|source| models.source(source));
            if source.is_none() && !data.is_empty() {
                source = catalog.scene(name)?.source().map(String::from);
            }
            catalog.scene_or_model(name, source.as_deref(), data)
        }
    }
}

/// The elements of a TOML array. Any other value is treated as an array of one.
fn entries<'a>(item: Item<'a>) -> &'a [Spanned<DeValue<'a>>] {
    item.get_ref().as_array().map_or(std::slice::from_ref(item), |list| list)
}

/// Loads an input file or attachment, given either as a path or as a table with `name` and one of
/// `text` and `base64`. With `base64`, the table may also state the text's `encoding`.
fn read_input(item: Item<'_>, folder: Option<&Path>) -> Result<InputFile> {
    let Some(table) = item.get_ref().as_table() else {
        return match folder {
            Some(folder) => storage::read(&locate(folder, &scalar_text(item)?)),
            None => refuse!("this recipe must hold its input, and not name a file"),
        };
    };
    // The name of an embedded file must not lead the search for attachments into another folder.
    read_embedded(table, |name| InputFile::new(name, "").base_name().to_owned())
}

/// Like [`read_input`], but the file keeps its name as the recipe writes it, as a model's data file must.
fn read_named(item: Item<'_>, folder: Option<&Path>) -> Result<InputFile> {
    match item.get_ref().as_table() {
        Some(table) => read_embedded(table, |name| name),
        None => DataFiles::chosen(&read_input(item, folder)?, &[scalar_text(item)?]),
    }
}

fn read_embedded(table: &DeTable<'_>, rename: fn(String) -> String) -> Result<InputFile> {
    let mut fields = table_fields(table, ["name", "text", "base64", "encoding"])?;
    fields[0] = fields[0].take().map(rename);
    match fields {
        [Some(name), Some(text), None, None] => Ok(InputFile::new(name, text)),
        [Some(name), None, Some(code), encoding] => {
            match BASE64_STANDARD.decode(String::from_iter(code.split_whitespace())) {
                Ok(bytes) => migration::stored_file(name, bytes, encoding.as_deref()),
                Err(error) => refuse!("the input's base64 is damaged: {error}"),
            }
        }
        [_, Some(_), None, Some(_)] => {
            refuse!("an encoding goes only with base64, and not with text")
        }
        _ => refuse!("[input] needs a name, and either text or base64"),
    }
}

/// The values of `keys` in `table`, as text and in the order of `keys`. Any other key is an error.
fn table_fields<const N: usize>(
    table: &DeTable<'_>,
    keys: [&str; N],
) -> Result<[Option<String>; N]> {
    let mut fields = [const { None }; N];
    for (key, item) in table {
        fields[find_by_name("key", key.get_ref(), keys)?] = Some(scalar_text(item)?);
    }
    Ok(fields)
}

/// The index of `key` in [`KEYS`]. A key that is unknown, or already has a value in `taken`, is an
/// error.
fn find_key(key: &str, taken: &[Option<Item<'_>>]) -> Result<usize> {
    let index = find_by_name("key", key, KEYS)
        .map_err(|error| error.followed_by(". Parameters go under [params]"))?;
    if taken[index].is_some() {
        refuse!("{} is given twice", KEYS[index]);
    }
    Ok(index)
}

/// Converts a TOML scalar to a [`Value`]. Numbers are passed on as text, to be parsed according to
/// the type of whatever receives them.
fn scalar(item: Item<'_>) -> Result<Value> {
    match item.get_ref() {
        DeValue::String(text) => Ok(text.as_ref().into()),
        DeValue::Boolean(value) => Ok((*value).into()),
        DeValue::Float(number) => Ok(number.as_str().into()),
        DeValue::Integer(number) => {
            let integer = i128::from_str_radix(number.as_str(), number.radix());
            Ok(integer.map_or_else(|_| number.as_str().to_owned(), |n| n.to_string()).into())
        }
        other => refuse!("expected a number, text, true or false, but found {}", other.type_str()),
    }
}

/// Converts a table such as `{ wave = "sine", from = 0.5, to = 2, period = 600 }` to the text that
/// [`Setup::set`] accepts for a driver: `sine:0.5:2:600`.
fn driver(table: &DeTable<'_>) -> Result<Value> {
    const PARTS: [&str; 4] = ["wave", "from", "to", "period"];
    let fields = table_fields(table, PARTS)?;
    match fields.iter().position(Option::is_none) {
        Some(missing) => {
            refuse!("the driver has no '{}'; it needs {}", PARTS[missing], PARTS.join(", "))
        }
        None => Ok(fields.map(Option::unwrap_or_default).join(":").into()),
    }
}

/// A TOML scalar as text.
fn scalar_text(item: Item<'_>) -> Result<String> {
    scalar(item).map(|value| value.to_string())
}

/// Reads a TOML scalar as an integer from 0 to `max`. `key` names it in the error.
fn whole_number_item(key: &str, item: Item<'_>, max: u64) -> Result<u64> {
    whole_number(key, &scalar_text(item)?, max)
}

/// Parses `text` as an integer from 0 to `max`. `key` names it in the error.
pub(super) fn whole_number(key: &str, text: &str, max: u64) -> Result<u64> {
    match text.trim().parse() {
        Ok(number) if number <= max => Ok(number),
        _ => refuse!("{key} is {}; it must be a whole number from 0 to {max}", quoted(text)),
    }
}

/// Joins `name` to `folder`. If there is no such file, backslashes are taken as path separators,
/// since the recipe may have been written on Windows.
fn locate(folder: &Path, name: &str) -> PathBuf {
    let exact = folder.join(name);
    if storage::exists(&exact) { exact } else { folder.join(name.replace('\\', "/")) }
}
