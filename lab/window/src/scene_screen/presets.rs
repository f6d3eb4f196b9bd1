//! The inspector's row of presets: the scene's, and those that the user has stored.

use biotope_engine::{Catalog, Look, Preset, Result, Scene, Setup};
use biotope_experiments::OwnPresets;
use egui::{Button, Key, RichText, TextEdit, Ui, WidgetInfo, WidgetType};

use crate::action::{Action, PresetAction};
use crate::session::Session;
use crate::widgets;

#[derive(Default)]
pub(crate) struct Presets {
    /// The cached names of the user's presets, keyed by the scene's id and whether it is the user's
    /// own model.
    own: ((String, bool), Vec<String>),
    /// The name of the user's preset that was last acted on, and the set-up just afterwards.
    last: Option<(String, Setup)>,
    /// The name of a new preset, while it is being typed.
    draft: Option<String>,
}

impl Presets {
    pub(super) fn show(&mut self, ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
        let scene = session.scene().clone();
        if (&*self.own.0.0, self.own.0.1) != (scene.id(), scene.is_own_model()) {
            *self = Self::default();
            self.list(&scene);
        }
        let chip = |name: &str| Button::new(RichText::new(name).size(12.0));
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(4.0, 4.0);
            for preset in std::iter::once(None).chain(scene.presets().iter().map(Some)) {
                let (name, doc) = preset
                    .map_or(("default", "Every parameter at its default."), |p| (&p.name, &p.doc));
                let arranged = with_preset(session.setup(), preset);
                let label = preset.and_then(|preset| preset.label.as_deref());
                let label = label.map_or_else(|| widgets::title(name), String::from);
                let chip = chip(&label).selected(are_alike(&arranged, session.setup()));
                if ui.add(chip).on_hover_text(doc).clicked() {
                    start(session, arranged);
                }
            }
            for name in &self.own.1 {
                let is_current = |(last, setup): &(String, Setup)| {
                    last == name && are_alike(setup, session.setup())
                };
                let chip = ui.add(chip(name).selected(self.last.as_ref().is_some_and(is_current)));
                let chip = chip.on_hover_text("Your own. Right-click it to remove it.");
                actions.extend(
                    chip.clicked().then(|| Action::Preset(PresetAction::Use, name.clone())),
                );
                chip.context_menu(|ui| {
                    let is_asked = ui.button("Remove preset").clicked();
                    actions.extend(
                        is_asked.then(|| Action::Preset(PresetAction::Remove, name.clone())),
                    );
                });
            }
            let keep = ui.add(chip("+ Keep").frame_when_inactive(false));
            if keep.on_hover_text("Keeps these parameters as a preset of your own.").clicked() {
                self.draft = Some(String::new());
            }
        });
        self.ask_for_name(ui, actions);
    }

    fn ask_for_name(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let Some(name) = &mut self.draft else {
            return;
        };
        let field = TextEdit::singleline(name).hint_text("A name, and then Enter").margin(4);
        let field = ui.add(field.desired_width(f32::INFINITY));
        field.widget_info(|| WidgetInfo::labeled(WidgetType::TextEdit, true, "Preset name"));
        if self.own.1.iter().any(|own| own.eq_ignore_ascii_case(name.trim())) {
            ui.colored_label(ui.visuals().warn_fg_color, "This replaces your preset of that name.");
        }
        if !field.lost_focus() {
            return field.request_focus();
        }
        let name = self.draft.take().filter(|_| ui.input(|input| input.key_pressed(Key::Enter)));
        actions.extend(name.map(|name| Action::Preset(PresetAction::Keep, name)));
    }

    pub fn act(
        &mut self,
        wanted: PresetAction,
        name: &str,
        session: &mut Session,
        catalog: &Catalog,
    ) -> Result<()> {
        let store = OwnPresets::of_user().ok_or_else(crate::folders::no_home_folder)?;
        let mut setup = session.setup().clone();
        match wanted {
            PresetAction::Use => {
                store.apply(name, setup.restore_defaults(), catalog)?;
                start(session, setup);
            }
            PresetAction::Keep => store.keep(
                name,
                setup.show_overlays(session.look.overlays.iter().map(|name| &**name))?,
            )?,
            PresetAction::Remove => store.remove(name, session.scene())?,
        }
        self.last = Some((name.trim().to_owned(), session.setup().clone()));
        self.list(session.scene());
        Ok(())
    }

    fn list(&mut self, scene: &Scene) {
        self.own = (
            (scene.id().to_owned(), scene.is_own_model()),
            OwnPresets::of_user().map_or_else(Vec::new, |store| store.names(scene)),
        );
    }
}

fn start(session: &mut Session, arranged: Setup) {
    session.look = Look::of(&arranged);
    session.look.view = None;
    session.rearrange(|setup| *setup = arranged);
    session.set_playing(true);
}

fn are_alike(one: &Setup, other: &Setup) -> bool {
    one.has_same_params(other) && one.input().is_some() == other.input().is_some()
}

/// Returns `setup` with one of its scene's presets, or with the defaults. The input file is
/// removed, since it would replace what the preset shows.
fn with_preset(setup: &Setup, preset: Option<&Preset>) -> Setup {
    let mut arranged = setup.clone();
    arranged.clear_input().restore_defaults();
    if let Some(preset) = preset {
        // A scene's own presets were checked when it was built.
        let _ = arranged.apply_preset(&preset.name);
    }
    arranged
}
