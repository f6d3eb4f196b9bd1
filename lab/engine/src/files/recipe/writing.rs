//! A set-up as a recipe.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use biotope_core::internal::INVISIBLE;

use super::MAX_MEBIBYTES;
use crate::files::InputFile;
use crate::params::Value;
use crate::{Result, Setup, refuse};

impl Setup {
    /// A recipe that opens as this set-up. It holds the files and any model, and so stands alone.
    pub fn to_recipe(&self) -> Result<String> {
        let too_large = |bytes: usize| {
            if bytes > MAX_MEBIBYTES << 20 {
                refuse!(
                    "the recipe would be larger than {MAX_MEBIBYTES} MiB; save the run instead"
                );
            }
            Ok(())
        };
        too_large(self.input().map_or(0, |file| file.bytes().len()))?;
        let version = self.reader_version().unwrap_or_default();
        let recipe = format!("version = {version}\n{}", self.unversioned_recipe());
        too_large(recipe.len()).map(|()| recipe)
    }

    /// The recipe as the first release wrote it. Its recipes are recognised by this layout.
    pub(super) fn unversioned_recipe(&self) -> String {
        // TOML's integers stop halfway through the seeds.
        let seed =
            i64::try_from(self.seed).map_or_else(|_| text(self.seed), |seed| seed.to_string());
        let mut lines =
            vec![format!("scene = {}", text(self.scene().id)), format!("seed = {seed}")];
        lines.extend(self.steps.map(|steps| format!("steps = {steps}")));
        lines.extend(self.view().map(|view| format!("view = {}", text(view))));
        lines.extend(self.orbit().map(|orbit| format!("orbit = {}", text(orbit))));
        if let Some(overlays) = self.unusual_overlays() {
            lines.push(format!("overlays = {}", toml::Value::from(overlays.to_vec())));
        }
        lines.extend(self.scene().source().map(|source| format!("source = {}", text(source))));
        if !self.script().is_empty() {
            lines.push("commands = [".to_owned());
            lines.extend(self.script().iter().map(|logged| format!("    {},", text(logged))));
            lines.push("]".to_owned());
        }
        let changes = self.changes();
        lines.extend((!changes.is_empty()).then(|| "\n[params]".to_owned()));
        lines.extend(changes.into_iter().map(|(name, value)| {
            // A bare key is ASCII, and a model's names need not be.
            let key = if name.is_ascii() { name.to_owned() } else { text(name) };
            match value {
                Value::Text(words) => format!("{key} = {}", text(words)),
                Value::Float(number) => format!("{key} = {number:?}"),
                plain => format!("{key} = {plain}"),
            }
        }));
        lines.extend(self.input().map(|file| file_table("[input]", file)));
        lines
            .extend(self.attachments().into_iter().map(|file| file_table("[[attachments]]", file)));
        lines.join("\n") + "\n"
    }
}

fn file_table(heading: &str, file: &InputFile) -> String {
    let content = match std::str::from_utf8(file.bytes()) {
        Ok(words) if !words.contains('\0') => format!("text = {}", text(words)),
        _ => {
            let rows = file.bytes().chunks(75).map(|row| BASE64_STANDARD.encode(row) + "\n");
            format!("base64 = \"\"\"\n{}\"\"\"", String::from_iter(rows))
        }
    };
    format!("\n{heading}\nname = {}\n{content}", text(file.base_name()))
}

fn text(words: impl ToString) -> String {
    let words = words.to_string();
    if !words.contains(INVISIBLE) {
        return toml::Value::from(words).to_string();
    }
    // Reading a file drops such characters, unless they are escaped.
    let escaped = words.chars().map(|letter| match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if INVISIBLE.contains(&letter) || (letter.is_control() && letter != '\n') => {
            format!("\\u{:04X}", u32::from(letter))
        }
        _ => letter.to_string(),
    });
    format!("\"\"\"\n{}\"\"\"", String::from_iter(escaped))
}
