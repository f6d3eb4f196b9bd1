//! The 2D camera, which decides which part of the world is in view.

use biotope_engine::Scene;
use biotope_engine::canvas::{Extent, View};
use biotope_engine::prelude::Vec2;

use crate::runner::Frame;

/// The minimum and maximum zoom, as multiples of the scale that fits the world.
const ZOOM_RANGE: [f32; 2] = [0.1, 2_000.0];

/// The minimum and maximum scale of an unbounded world, in world units per point.
const UNBOUNDED_SCALES: [f32; 2] = [1.0 / 96.0, (1_u64 << 54) as f32];

/// A view that fits the world, stays where the user put it, or follows a moving area.
pub(crate) struct Camera {
    /// The explicit view, or `None` while the view fits the world.
    view: Option<View>,
    /// The view at which a following camera is frozen while something is dragged.
    held: Option<View>,
    /// The extent that a recipe asks to show, until the user moves the view.
    pinned: Option<Extent>,
    /// Whether an unbounded world is still shown as it was fitted.
    is_untouched: bool,
    is_unbounded: bool,
    /// Whether the camera follows a moving area of the scene.
    follows: bool,
}

impl Camera {
    pub fn new(scene: &Scene, pinned: Option<Extent>) -> Self {
        Self {
            view: None,
            held: None,
            pinned,
            is_untouched: false,
            is_unbounded: scene.is_unbounded(),
            follows: scene.is_framed(),
        }
    }

    pub fn fit(&mut self) {
        (self.view, self.pinned) = (None, None);
    }

    /// Releases a following camera from the recipe's extent, once that has been shown.
    pub fn unpin(&mut self) {
        self.pinned.take_if(|_| self.follows && self.view.is_some());
    }

    /// Refits an automatic view to the viewport's size in points. Panels take a few frames to
    /// settle, so the first fit may have used another size.
    pub fn refit(&mut self, size: Vec2) {
        if let Some(pinned) = self.pinned {
            self.view = Some(View::fitting(pinned, size));
        } else if self.is_untouched && self.view.is_some_and(|view| view.size() != size) {
            self.fit();
        }
    }

    pub fn is_fitted(&self) -> bool {
        self.held.or(self.view).is_none()
    }

    /// Freezes a following camera at `view`, or releases it with `None`.
    pub fn hold(&mut self, view: Option<View>) {
        self.held = view.filter(|_| self.follows);
    }

    /// The world position that the view moves with, if the camera is following.
    pub fn anchor(&self, extent: Extent) -> Option<Vec2> {
        (self.follows && self.held.is_none() && self.pinned.is_none()).then(|| extent.area.center())
    }

    pub fn view(&self, extent: Extent, size: Vec2) -> View {
        self.held
            .or(self.view)
            .map_or_else(|| View::fitting(extent, size), |view| view.resized(size))
    }

    /// Updates the camera for a new frame. A following camera moves with the extent, and a bounded
    /// world is refitted when its extent changes. An unbounded world is fitted only once, since its
    /// contents may never stop spreading.
    pub fn follow(&mut self, old: Option<&Frame>, new: &Frame) {
        if self.pinned.is_some() {
            return;
        }
        let is_same_size = |old: &&Frame| {
            let size = new.extent.area.size();
            old.extent.area.size().abs_diff_eq(size, size.x * 1e-3)
        };
        if let Some(old) = old.filter(|_| self.follows).filter(is_same_size) {
            let shift = new.extent.area.center() - old.extent.area.center();
            self.view = self.view.map(|view| view.moved(view.centre() + shift, view.point()));
        } else if !self.is_unbounded && old.is_some_and(|old| old.extent != new.extent) {
            self.fit();
        } else if self.is_unbounded && self.is_fitted() && new.is_fitted {
            self.set(new.canvas.view());
            self.is_untouched = true;
        }
    }

    pub fn pan(&mut self, view: View, points: Vec2) {
        self.set(view.moved(view.centre() + points * view.point(), view.point()));
    }

    /// Zooms in by `factor` around `place`, which is in points within the picture.
    pub fn zoom(&mut self, extent: Extent, size: Vec2, place: Vec2, factor: f32) {
        let (view, fitted) = (self.view(extent, size), View::fitting(extent, size).point());
        let [least, most] = if self.is_unbounded {
            UNBOUNDED_SCALES
        } else {
            [1, 0].map(|end| fitted / ZOOM_RANGE[end])
        };
        let (point, anchor) = ((view.point() / factor).clamp(least, most), view.to_world(place));
        self.set(view.moved(anchor + (view.centre() - anchor) * (point / view.point()), point));
    }

    fn set(&mut self, view: View) {
        (self.is_untouched, self.pinned) = (false, None);
        self.view = Some(if self.is_unbounded { view.recentred() } else { view });
    }
}
