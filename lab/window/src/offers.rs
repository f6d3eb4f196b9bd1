//! Turns the advice in a file reader's notes and errors, which is worded for the command line, into
//! buttons on the notice.

use std::path::PathBuf;

use biotope_engine::Setup;
use biotope_engine::files::storage;

use crate::action::Action;
use crate::widgets;

/// A button's label and action.
pub(crate) type Offer = (String, Action);

/// Removes from `text` each sentence that gives a command for reading a file in another scene, and
/// returns an offer for each.
pub(crate) fn take_other_readings(text: &mut String) -> Vec<Offer> {
    let mut offers = Vec::new();
    while let Some((rest, offer)) = first_reading(text) {
        *text = rest;
        offers.extend(offer);
    }
    offers
}

/// Finds the first sentence that suggests reading a file in another scene. Returns `text` without
/// that sentence, and an offer if the file exists.
fn first_reading(text: &str) -> Option<(String, Option<Offer>)> {
    let (before, rest) = text.split_once(" To read it as ")?;
    let (description, rest) = rest.split_once(", use `biotope run ")?;
    let (scene, rest) = rest.split_once(" --input ")?;
    let (path, after) = rest.split_once("`.")?;
    let path = PathBuf::from(path);
    let offer = storage::exists(&path)
        .then(|| (format!("Read it as {description}"), Action::ReadIn(scene.to_owned(), path)));
    Some((format!("{before}{after}"), offer))
}

/// Returns an offer for each `name=value` in `text` that would change a parameter of `setup`.
pub(crate) fn settings(text: &str, setup: &Setup) -> Vec<Offer> {
    let offer = |word: &str| {
        let (name, value) = word.trim_end_matches(['.', ',', ';']).split_once('=')?;
        let index = setup.scene().specs().iter().position(|spec| spec.name == name)?;
        let value = setup.scene().specs()[index].accept(&value.into()).ok()?;
        let label = format!("Set {} to {value}", widgets::title(name));
        (value != setup.values()[index]).then(|| (label, Action::Set(index, value)))
    };
    text.split_whitespace().filter_map(offer).collect()
}
