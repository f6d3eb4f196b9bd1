//! Overlays that scenes draw on the canvas: cards, insets, banners and histograms.

use bevy_math::{Rect, Vec2, vec2};

use super::{Align, Canvas, Colour};

impl Canvas {
    /// Draws a *card*: a rounded panel with a thin border, shaded to stand out slightly from the
    /// background. `corner` is the corner radius, in world units.
    pub fn card(&mut self, area: Rect, corner: f32) {
        let palette = self.palette;
        let border = self.point();
        self.tile(area.inflate(border), corner + border, palette.shade(0.3));
        self.tile(area, corner, palette.shade(0.08));
    }

    /// Draws a [card](Self::card) of `size` points in the picture's lower right corner, and returns
    /// its area in world units. The card shrinks to take at most 40% of the picture's width and
    /// height.
    pub fn inset(&mut self, size: Vec2) -> Rect {
        self.inset_within(size, Vec2::splat(0.4))
    }

    /// Draws an [`inset`](Self::inset) that takes at most the fraction `share` of the picture's
    /// width and height, and returns its area in world units.
    pub fn inset_within(&mut self, size: Vec2, share: Vec2) -> Rect {
        let area = self.inset_area(size, share);
        self.card(area, 8.0 * self.inset_scale(size, share));
        area
    }

    /// The area, in world units, that [`inset_within`](Self::inset_within) would take. Nothing is drawn.
    pub fn inset_area(&self, size: Vec2, share: Vec2) -> Rect {
        let scale = self.inset_scale(size, share);
        let (visible, inwards) = (self.view.visible(), vec2(-scale, scale));
        let corner = vec2(visible.max.x, visible.min.y) + 12.0 * inwards;
        Rect::from_corners(corner, corner + size * inwards)
    }

    /// World units for each point of an inset's nominal `size`, after shrinking it to fit.
    fn inset_scale(&self, size: Vec2, share: Vec2) -> f32 {
        (self.view.size() * share / size).min_element().min(1.0) * self.point()
    }

    /// Draws a one-line message on a card, centred in the upper half of the picture.
    pub fn banner(&mut self, message: &str) {
        let (visible, point) = (self.view.visible(), self.point());
        let centre = visible.center() + Vec2::Y * visible.height() * 0.25;
        let size = vec2(7.6 * message.chars().count() as f32 + 28.0, 36.0);
        let scale = point * (self.view.size().x * 0.95 / size.x).min(1.0);
        self.card(Rect::from_center_size(centre, size * scale), 8.0 * scale);
        self.text(centre, Align::Centre, 15.0 * scale, message, self.palette.ink);
    }

    /// Draws a bar for each of `counts`, scaled so that the tallest bar reaches the top of `area`.
    /// `colour` is given the position of a bar's centre along the x axis, from 0 to 1.
    pub fn histogram(&mut self, area: Rect, counts: &[u32], colour: impl Fn(f32) -> Colour) {
        let max_count = counts.iter().copied().max().unwrap_or(0).max(1) as f32;
        for (index, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            let axis_fraction = |share: f32| (index as f32 + share) / counts.len() as f32;
            let [low, high] = [
                vec2(axis_fraction(0.08), 0.0),
                vec2(axis_fraction(0.92), count as f32 / max_count),
            ]
            .map(|share| area.min + share * area.size());
            // Keep the bar of any non-zero count visible.
            let high = high.with_y(high.y.max(low.y + 1.5 * self.point()));
            self.rectangle(Rect::from_corners(low, high), colour(axis_fraction(0.5)));
        }
        self.strip(area.min, area.min.with_x(area.max.x), 1.0, self.palette.muted);
    }
}
