//! The interface's fonts.

use std::sync::Arc;

use egui::{Context, FontData, FontDefinitions, FontFamily};

use crate::theme::BOLD;

pub(crate) struct Fonts {
    pub definitions: FontDefinitions,
}

impl Fonts {
    pub fn new() -> Self {
        let mut definitions = FontDefinitions::default();
        let fallbacks =
            definitions.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
        let bundled: [(&str, FontFamily, &'static [u8]); 2] = [
            ("regular", FontFamily::Proportional, biotope_assets::fonts::REGULAR),
            (BOLD, FontFamily::Name(BOLD.into()), biotope_assets::fonts::SEMI_BOLD),
        ];
        for (name, family, bytes) in bundled {
            definitions.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
            definitions
                .families
                .insert(family, [vec![name.to_owned()], fallbacks.clone()].concat());
        }
        Self { definitions }
    }

    pub fn install(&self, context: &Context) {
        context.set_fonts(self.definitions.clone());
        context.request_repaint();
    }

    /// Adds a font of last resort to every family.
    #[cfg(not(target_family = "wasm"))]
    pub fn add(&mut self, context: &Context, font: Arc<FontData>) {
        let name = format!("system-{}", self.definitions.font_data.len());
        self.definitions.font_data.insert(name.clone(), font);
        self.definitions.families.values_mut().for_each(|family| family.push(name.clone()));
        self.install(context);
    }
}
