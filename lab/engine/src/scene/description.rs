//! A scene's [`Description`]: the texts that the menu, the inspector and `describe` show.

use super::Scene;
use crate::CowStr;

/// A scene's names and explanatory texts. A text that the scene does not give is empty.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// The scene's name on the command line and in files.
    pub id: CowStr,
    /// The scene's name in the menu.
    pub title: CowStr,
    /// The id of the scene's [`Topic`](crate::Topic). Empty for a scene that is in no catalog.
    pub topic: CowStr,
    /// One line about the scene, for the menu.
    pub summary: CowStr,
    /// A few sentences on what there is to see.
    pub look_for: CowStr,
    /// A few sentences on what to try.
    pub try_this: CowStr,
    /// The scene's rule, as lines of pseudocode in which `{name}` stands for a parameter.
    pub rule: Vec<CowStr>,
    /// Extra words that find the scene in a search, separated by spaces.
    pub keywords: CowStr,
    /// The authors of the model that the scene simulates.
    pub credit: CowStr,
    /// For a model, the compiler's remarks on what may be oversights in its source.
    pub remarks: Vec<String>,
    /// For a model, the name of each pass of a step, and whether its members all act at once.
    pub passes: Vec<(String, bool)>,
}

impl Scene {
    /// The scene's name on the command line and in files.
    pub fn id(&self) -> &str {
        &self.description.id
    }

    /// The scene's name in the menu.
    pub fn title(&self) -> &str {
        &self.description.title
    }

    /// Sets a few sentences on what there is to see.
    pub fn look_for(mut self, look_for: impl Into<CowStr>) -> Self {
        self.description.look_for = look_for.into();
        self
    }

    /// Sets a few sentences on what to try.
    pub fn try_this(mut self, try_this: impl Into<CowStr>) -> Self {
        self.description.try_this = try_this.into();
        self
    }

    /// Credits the authors of the model that the scene simulates.
    pub fn credit(mut self, credit: impl Into<CowStr>) -> Self {
        self.description.credit = credit.into();
        self
    }

    /// Sets the scene's rule, in a few lines of formula or pseudocode. Write a parameter as `{name}`,
    /// and the window highlights it and shows its value.
    pub fn rule(mut self, rule: &[&'static str]) -> Self {
        self.description.rule = rule.iter().map(|&line| line.into()).collect();
        self
    }

    /// Sets extra words that find the scene in a search, separated by spaces.
    pub fn keywords(mut self, keywords: impl Into<CowStr>) -> Self {
        self.description.keywords = keywords.into();
        self
    }

    /// Splits each line of the [rule](Self::rule) into pieces of text. A piece that names a parameter
    /// loses its braces, and comes with the parameter's index in [`specs`](Self::specs). Other
    /// braces are ordinary text.
    pub fn rule_lines(&self) -> impl Iterator<Item = Vec<(&str, Option<usize>)>> {
        self.description.rule.iter().map(|line| {
            let (mut pieces, mut start) = (Vec::new(), 0);
            for (open, _) in line.match_indices('{') {
                if let Some((name, _)) = line[open + 1..].split_once('}')
                    && let Some(index) = self.specs().iter().position(|spec| spec.name == name)
                {
                    pieces.extend([(&line[start..open], None), (name, Some(index))]);
                    start = open + name.len() + 2;
                }
            }
            pieces.push((&line[start..], None));
            pieces.retain(|(text, _)| !text.is_empty());
            pieces
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::prelude::*;

    #[derive(Resource, Params, Clone)]
    struct Pull {
        /// How hard.
        #[param(default = true)]
        pull: bool,
    }

    #[test]
    fn only_braces_round_a_parameter_are_marks() {
        let scene = Scene::new("", "", "").params(Pull::default()).rule(&["{{pull}} × {x} {pull"]);
        let pieces = [("{", None), ("pull", Some(0)), ("} × {x} {pull", None)];
        assert_eq!(Vec::from_iter(scene.rule_lines()), [pieces]);
    }
}
