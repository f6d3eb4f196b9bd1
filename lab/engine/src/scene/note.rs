//! What a scene says of itself.

use super::Scene;

impl Scene {
    /// A few sentences on what there is to see.
    pub fn look_for(self, look_for: &'static str) -> Self {
        Self { look_for, ..self }
    }

    /// A few sentences on what to try.
    pub fn try_this(self, try_this: &'static str) -> Self {
        Self { try_this, ..self }
    }

    /// Whose model it is.
    pub fn credit(self, credit: &'static str) -> Self {
        Self { credit, ..self }
    }

    /// Its rule, in a few lines of formula or pseudocode. Write a parameter as `{name}`, and the
    /// window marks it and shows its value.
    pub fn rule(self, rule: &'static [&'static str]) -> Self {
        Self { rule, ..self }
    }

    /// Words that should find it in the menu and that its note does not use, with spaces between.
    pub fn keywords(self, keywords: &'static str) -> Self {
        Self { keywords, ..self }
    }

    /// Has the window show a preset as `label`, where its name has lost a capital or an accent.
    pub fn label(mut self, preset: &'static str, label: &'static str) -> Self {
        self.labels.push((preset, label));
        self
    }

    /// The [label](Self::label) of a preset, if it has one.
    pub fn label_of(&self, preset: &str) -> Option<&'static str> {
        self.labels.iter().find(|(name, _)| *name == preset).map(|&(_, label)| label)
    }

    /// The lines of its [rule](Self::rule), in pieces. A piece that names a parameter has that one's
    /// place in [`specs`](Self::specs), and no braces. Other braces stay as they are.
    pub fn rule_lines(&self) -> impl Iterator<Item = Vec<(&'static str, Option<usize>)>> {
        self.rule.iter().map(|line| {
            let (mut pieces, mut start) = (Vec::new(), 0);
            for (open, _) in line.match_indices('{') {
                if let Some((name, _)) = line[open + 1..].split_once('}')
                    && let Some(index) = self.specs.iter().position(|spec| spec.name == name)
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
