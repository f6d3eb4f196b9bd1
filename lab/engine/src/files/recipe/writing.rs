//! Serialises a [`Setup`] as a recipe.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use biotope_core::internal::INVISIBLE;

use super::MAX_MEBIBYTES;
use crate::files::{InputFile, migration};
use crate::params::Value;
use crate::{Result, Setup, refuse};

impl Setup {
    /// Serialises this set-up as a TOML recipe. The input file, attachments and any model's source and data
    /// are embedded, so the recipe is self-contained. Fails if it would exceed 32 MiB.
    ///
    /// A recipe that is meant for other people should be made [for sharing](Self::for_sharing).
    pub fn to_recipe(&self) -> Result<String> {
        let check_size = |bytes: usize| {
            if bytes > MAX_MEBIBYTES << 20 {
                refuse!(
                    "the recipe would be larger than {MAX_MEBIBYTES} MiB; save the run instead"
                );
            }
            Ok(())
        };
        check_size(self.input().map_or(0, |file| file.bytes().len()))?;
        let recipe = self.recipe_text();
        check_size(recipe.len()).map(|()| recipe)
    }

    fn recipe_text(&self) -> String {
        // TOML integers are `i64`, so a larger seed is written as a string.
        let seed = i64::try_from(self.seed)
            .map_or_else(|_| toml_string(self.seed), |seed| seed.to_string());
        let mut lines = vec![
            format!("version = {}", self.reader_version().unwrap_or_default()),
            format!("scene = {}", toml_string(self.scene().id())),
            format!("seed = {seed}"),
        ];
        lines.extend(self.steps.map(|steps| format!("steps = {steps}")));
        lines.extend(self.view().map(|view| format!("view = {}", toml_string(view))));
        lines.extend(self.orbit().map(|orbit| format!("orbit = {}", toml_string(orbit))));
        if let Some(overlays) = self.unusual_overlays() {
            lines.push(format!(
                "overlays = {}",
                toml::Value::from(Vec::from_iter(overlays.iter().map(|name| &**name)))
            ));
        }
        if let Some(source) = self.scene().source() {
            lines.push(format!("language = {}", migration::LANGUAGE_VERSION));
            lines.push(format!("source = {}", toml_string(source)));
        }
        if !self.script().is_empty() {
            lines.push("commands = [".to_owned());
            lines
                .extend(self.script().iter().map(|logged| format!("    {},", toml_string(logged))));
            lines.push("]".to_owned());
        }
        let changes = self.changes();
        lines.extend((!changes.is_empty()).then(|| "\n[params]".to_owned()));
        lines.extend(changes.into_iter().map(|(name, value)| {
            // TOML's bare keys must be ASCII, but a model's parameter names need not be.
            let key = if name.is_ascii() { name.to_owned() } else { toml_string(name) };
            match value {
                Value::Text(content) => format!("{key} = {}", toml_string(content)),
                Value::Float(number) => format!("{key} = {number:?}"),
                plain => format!("{key} = {plain}"),
            }
        }));
        lines.extend(self.input().map(|file| file_table("[input]", file.base_name(), file)));
        let attach = |name: &str, file: &InputFile| file_table("[[attachments]]", name, file);
        lines.extend(self.attachments().into_iter().map(|file| attach(file.base_name(), file)));
        lines.extend(self.data_files().iter().map(|file| attach(file.name(), file)));
        lines.join("\n") + "\n"
    }
}

/// Embeds `file` as a TOML table under `heading`: as `text` if it is UTF-8 with no NUL, and
/// otherwise as `base64` with its `encoding`.
fn file_table(heading: &str, name: &str, file: &InputFile) -> String {
    let entry = match std::str::from_utf8(file.bytes()) {
        Ok(content) if !content.contains('\0') => format!("text = {}", toml_string(content)),
        _ => {
            let rows = file.bytes().chunks(75).map(|row| BASE64_STANDARD.encode(row) + "\n");
            let encoding = migration::encoding_to_store(file);
            let encoding = encoding.map(|name| format!("encoding = {}\n", toml_string(name)));
            format!(
                "{}base64 = \"\"\"\n{}\"\"\"",
                encoding.unwrap_or_default(),
                String::from_iter(rows)
            )
        }
    };
    format!("\n{heading}\nname = {}\n{entry}", toml_string(name))
}

/// Quotes and escapes `content` as a TOML string.
fn toml_string(content: impl ToString) -> String {
    let content = content.to_string();
    if !content.contains(INVISIBLE) {
        return toml::Value::from(content).to_string();
    }
    // Zero-width characters are stripped when a file is decoded, so they must be escaped to
    // survive.
    let escaped = content.chars().map(|character| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if INVISIBLE.contains(&character) || (character.is_control() && character != '\n') => {
            format!("\\u{:04X}", u32::from(character))
        }
        _ => character.to_string(),
    });
    format!("\"\"\"\n{}\"\"\"", String::from_iter(escaped))
}
