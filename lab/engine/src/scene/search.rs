//! Finding scenes by what people call them.

use std::cmp::Reverse;
use std::sync::Arc;

use super::{Catalog, Scene, Topic};

impl Catalog {
    /// The scenes that have every word of `query`, best first. A word counts most in a name, then
    /// among the keywords, the summary and topic, and the notes. It may be begun, or be a plural.
    pub fn search(&self, query: &str) -> Vec<Arc<Scene>> {
        let wanted = words(query);
        let scenes = self.topics().iter().flat_map(|topic| {
            topic.scenes.iter().filter_map(|scene| Some((score(topic, scene, &wanted)?, scene)))
        });
        let mut found = Vec::from_iter(scenes);
        found.sort_by_key(|&(score, _)| Reverse(score));
        found.into_iter().map(|(_, scene)| scene.clone()).collect()
    }
}

fn score(topic: &Topic, scene: &Scene, wanted: &[String]) -> Option<usize> {
    let presets = Vec::from_iter(scene.presets().iter().map(|preset| preset.name)).join(" ");
    let tiers = [
        [scene.look_for, scene.try_this, scene.credit, &presets].join(" "),
        [scene.summary, topic.id, topic.title].join(" "),
        scene.keywords.to_owned(),
        [scene.id, scene.title].join(" "),
    ];
    let tiers = tiers.map(|text| words(&text));
    let of_word = |word: &String| {
        let singular = word.strip_suffix('s').filter(|stem| stem.len() > 2);
        let fits = |own: &String| own.starts_with(word) || Some(own.as_str()) == singular;
        tiers.iter().rposition(|tier| tier.iter().any(fits))
    };
    let is_named = [scene.id, scene.title].iter().any(|name| words(name) == wanted);
    Some(wanted.iter().map(of_word).sum::<Option<usize>>()? + usize::from(is_named))
}

/// In lower case, and without the "'s" of a possessive.
fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace("'s", "").replace("’s", "");
    let words = text.split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}
