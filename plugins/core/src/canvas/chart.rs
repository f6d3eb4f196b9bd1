//! Cards and charts on the canvas.

use bevy_math::{Rect, Vec2, vec2};

use super::{Align, Canvas, Colour};

impl Canvas {
    /// A panel that stands a little out from the background, with round corners.
    pub fn card(&mut self, area: Rect, corner: f32) {
        let palette = self.palette;
        let edge = self.point();
        self.tile(area.inflate(edge), corner + edge, palette.shade(0.3));
        self.tile(area, corner, palette.shade(0.08));
    }

    /// A card of `size` points that stays in the picture's lower right corner, and shrinks to fit a
    /// small picture. Returns its area, in world units.
    pub fn inset(&mut self, size: Vec2) -> Rect {
        self.inset_within(size, Vec2::splat(0.4))
    }

    /// An [`inset`](Self::inset) that may take up this share of the picture's width and height.
    pub fn inset_within(&mut self, size: Vec2, share: Vec2) -> Rect {
        let scale = (self.view.size() * share / size).min_element().min(1.0) * self.point();
        let (visible, inwards) = (self.view.visible(), vec2(-scale, scale));
        let corner = vec2(visible.max.x, visible.min.y) + 12.0 * inwards;
        let area = Rect::from_corners(corner, corner + size * inwards);
        self.card(area, 8.0 * scale);
        area
    }

    /// One line of news, on a card that stays in the upper middle of the picture.
    pub fn banner(&mut self, news: &str) {
        let (visible, point) = (self.view.visible(), self.point());
        let centre = visible.center() + Vec2::Y * visible.height() * 0.25;
        let size = vec2(7.6 * news.chars().count() as f32 + 28.0, 36.0);
        let scale = point * (self.view.size().x * 0.95 / size.x).min(1.0);
        self.card(Rect::from_center_size(centre, size * scale), 8.0 * scale);
        self.text(centre, Align::Centre, 15.0 * scale, news, self.palette.ink);
    }

    /// Bars side by side, of which the highest fills `area`. `colour` is given a bar's place along
    /// the axis, from 0 to 1.
    pub fn histogram(&mut self, area: Rect, counts: &[u32], colour: impl Fn(f32) -> Colour) {
        let most = counts.iter().copied().max().unwrap_or(0).max(1) as f32;
        for (number, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            let across = |share: f32| (number as f32 + share) / counts.len() as f32;
            let [low, high] = [vec2(across(0.08), 0.0), vec2(across(0.92), count as f32 / most)]
                .map(|share| area.min + share * area.size());
            let high = high.with_y(high.y.max(low.y + 1.5 * self.point()));
            self.rectangle(Rect::from_corners(low, high), colour(across(0.5)));
        }
        self.strip(area.min, area.min.with_x(area.max.x), 1.0, self.palette.muted);
    }
}
