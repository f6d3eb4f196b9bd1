//! Which part of the world is in view.

use biotope_engine::Scene;
use biotope_engine::canvas::{Extent, View};
use biotope_engine::prelude::Vec2;

use crate::runner::Frame;

/// How far one can zoom out and in, as multiples of the scale that fits the world.
const ZOOM_RANGE: [f32; 2] = [0.1, 2_000.0];

/// The least and the most world units in a point, in an unbounded world.
const UNBOUNDED_SCALES: [f32; 2] = [1.0 / 96.0, (1_u64 << 54) as f32];

pub(crate) struct Camera {
    /// `None` while the view fits the world.
    view: Option<View>,
    /// A camera that follows stands still here while something is dragged.
    held: Option<View>,
    /// What a recipe asks to be shown, until the user moves the view.
    pinned: Option<Extent>,
    /// Whether an unbounded world is still shown as it was fitted.
    is_untouched: bool,
    is_unbounded: bool,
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

    /// A camera that follows something does so from the recipe's view, once that has been shown.
    pub fn let_follow(&mut self) {
        self.pinned.take_if(|_| self.follows && self.view.is_some());
    }

    /// Panels take a moment to find their size, and the first fit may have been made before.
    pub fn make_room(&mut self, size: Vec2) {
        if let Some(pinned) = self.pinned {
            self.view = Some(View::fitting(pinned, size));
        } else if self.is_untouched && self.view.is_some_and(|view| view.size() != size) {
            self.fit();
        }
    }

    pub fn is_fitted(&self) -> bool {
        self.held.or(self.view).is_none()
    }

    pub fn hold(&mut self, view: Option<View>) {
        self.held = view.filter(|_| self.follows);
    }

    /// What the view moves along with.
    pub fn anchor(&self, extent: Extent) -> Option<Vec2> {
        (self.follows && self.held.is_none() && self.pinned.is_none()).then(|| extent.area.center())
    }

    pub fn view(&self, extent: Extent, size: Vec2) -> View {
        self.held
            .or(self.view)
            .map_or_else(|| View::fitting(extent, size), |view| view.resized(size))
    }

    /// A world of another size is fitted anew. An unbounded one is fitted only once, since what it holds
    /// may never stop spreading.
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

    /// Magnifies by `factor` round a place in the picture.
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
