//! The egui style of the dark and light themes: font sizes, spacing and colours.

use biotope_engine::canvas::{Colour, Palette};
use egui::{
    Color32, Context, CornerRadius, FontFamily, FontId, Frame, Margin, Shadow, Stroke, Style,
    TextStyle, Theme, Ui, vec2,
};

/// The name of the semi-bold font family.
pub(crate) const BOLD: &str = "bold";

pub(crate) fn palette(theme: Theme) -> Palette {
    match theme {
        Theme::Dark => Palette::DARK,
        Theme::Light => Palette::LIGHT,
    }
}

/// The canvas palette for the current theme of `ui`.
pub(crate) fn palette_of(ui: &Ui) -> Palette {
    palette(ui.ctx().theme())
}

pub(crate) fn colour(Colour([red, green, blue, opacity]): Colour) -> Color32 {
    Color32::from_rgba_unmultiplied(red, green, blue, opacity)
}

pub(crate) fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(BOLD.into()))
}

/// The frame of a docked panel, with horizontal and vertical margins in points.
pub(crate) fn panel(ui: &Ui, across: i8, down: i8) -> Frame {
    Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(across, down))
}

pub(crate) fn install(context: &Context) {
    for theme in [Theme::Dark, Theme::Light] {
        context.style_mut_of(theme, |style| {
            lay_out(style);
            paint(style, theme);
        });
    }
}

fn lay_out(style: &mut Style) {
    style.text_styles = [
        (TextStyle::Small, FontId::proportional(11.0)),
        (TextStyle::Body, FontId::proportional(13.0)),
        (TextStyle::Button, FontId::proportional(13.0)),
        (TextStyle::Heading, bold(16.0)),
        (TextStyle::Monospace, FontId::monospace(12.0)),
    ]
    .into();
    style.spacing.item_spacing = vec2(6.0, 5.0);
    style.spacing.button_padding = vec2(9.0, 3.0);
    style.spacing.interact_size = vec2(24.0, 24.0);
    style.spacing.tooltip_width = 300.0;
    style.spacing.menu_margin = Margin::same(8);
    // A faint scroll handle stays visible, to show that a list continues.
    style.spacing.scroll.dormant_handle_opacity = 0.3;
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.35;
    // A blinking cursor would keep a paused window drawing.
    style.visuals.text_cursor.blink = false;
}

fn paint(style: &mut Style, theme: Theme) {
    let palette = palette(theme);
    let [panel, control, hovered, line, text, weak] = match theme {
        Theme::Dark => [0x16_1b_24, 0x22_29_36, 0x2e_37_48, 0x29_31_3f, 0xc9_d2_de, 0x8b_97_a9],
        Theme::Light => [0xf0_ef_eb, 0xe1_e0_db, 0xd3_d2_cc, 0xd6_d4_ce, 0x2f_37_43, 0x62_6b_79],
    }
    .map(|rgb| colour(Colour::hex(rgb)));
    let (ink, accent) = (colour(palette.ink), colour(palette.blue));

    let visuals = &mut style.visuals;
    visuals.panel_fill = panel;
    visuals.window_fill = panel;
    visuals.window_stroke = Stroke::new(1.0, line);
    visuals.extreme_bg_color = colour(palette.background);
    visuals.weak_text_color = Some(weak);
    visuals.hyperlink_color = accent;
    visuals.warn_fg_color = colour(palette.orange);
    visuals.error_fg_color = colour(palette.red);
    visuals.selection.bg_fill = control.lerp_to_gamma(accent, 0.32);
    visuals.selection.stroke = Stroke::new(1.0, ink);
    visuals.menu_corner_radius = CornerRadius::same(8);
    visuals.popup_shadow =
        Shadow { offset: [0, 3], blur: 10, spread: 0, color: Color32::from_black_alpha(40) };
    visuals.indent_has_left_vline = false;

    let widgets = &mut visuals.widgets;
    let states = [
        (&mut widgets.noninteractive, panel, text),
        (&mut widgets.inactive, control, text),
        (&mut widgets.hovered, hovered, ink),
        (&mut widgets.active, hovered, ink),
        (&mut widgets.open, hovered, ink),
    ];
    for (state, fill, foreground) in states {
        (state.bg_fill, state.weak_bg_fill) = (fill, fill);
        state.bg_stroke = Stroke::NONE;
        state.fg_stroke = Stroke::new(1.4, foreground);
        state.corner_radius = CornerRadius::same(5);
        state.expansion = 0.0;
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, line);
}

/// The frame of a modal dialog.
pub(crate) fn sheet(context: &Context) -> Frame {
    Frame::popup(&context.global_style()).inner_margin(18)
}
