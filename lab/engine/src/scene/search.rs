//! Keyword search over the scenes of a [`Catalog`], ranked by where each word matches.

use std::cmp::Reverse;
use std::sync::Arc;

use super::{Catalog, Listing, Topic};

impl Catalog {
    /// The scenes that match every word of `query`, best first.
    ///
    /// A match scores highest in a scene's id or title, then in its keywords, then in its summary
    /// or topic, and lowest in its notes, credit and preset names. A query word matches any word
    /// that it is a prefix of, and its own singular. Case is ignored.
    pub fn search(&self, query: &str) -> Vec<Arc<Listing>> {
        let wanted = words(query);
        let scenes = self.topics().iter().flat_map(|topic| {
            topic.listings.iter().filter_map(|scene| Some((score(topic, scene, &wanted)?, scene)))
        });
        let mut found = Vec::from_iter(scenes);
        // One scene's id may have the same words as another's title.
        found.sort_by_key(|&(score, scene)| Reverse((score, scene.id() == query.trim())));
        found.into_iter().map(|(_, scene)| scene.clone()).collect()
    }
}

/// The relevance of `scene` to the query words `wanted`, or `None` if any word has no match. Each
/// word scores the index of the highest tier that it matches, and a query that is exactly the
/// scene's id or title gets one more point.
fn score(topic: &Topic, scene: &Listing, wanted: &[String]) -> Option<usize> {
    let about = &scene.description;
    let presets = scene.preset_names.join(" ");
    let tiers = [
        [&*about.look_for, &about.try_this, &about.credit, &presets].join(" "),
        [&about.summary, topic.id, topic.title].join(" "),
        about.keywords.to_string(),
        [scene.id(), scene.title()].join(" "),
    ];
    let tiers = tiers.map(|text| words(&text));
    let word_score = |word: &String| {
        let singular = word.strip_suffix('s').filter(|stem| stem.len() > 2);
        let fits = |candidate: &String| {
            candidate.starts_with(word) || Some(candidate.as_str()) == singular
        };
        tiers.iter().rposition(|tier| tier.iter().any(fits))
    };
    let is_named = [scene.id(), scene.title()].iter().any(|name| words(name) == wanted);
    Some(wanted.iter().map(word_score).sum::<Option<usize>>()? + usize::from(is_named))
}

/// Splits `text` into lower-case alphanumeric words, dropping the possessive "'s".
fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace("'s", "").replace("’s", "");
    let words = text.split(|character: char| !character.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}
