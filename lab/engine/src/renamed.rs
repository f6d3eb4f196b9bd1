//! The first release's names for what has been renamed since.

use std::sync::Arc;

use bevy_ecs::world::World;

use crate::canvas::Extent;
use crate::files::Loaded;
use crate::{Item, Scene, Setup};

impl Scene {
    /// See [`unbounded`](Self::unbounded).
    #[deprecated = "renamed to `unbounded`"]
    pub fn vast(self, extent: fn(&World) -> Extent) -> Self {
        self.unbounded(extent)
    }

    /// See [`is_unbounded`](Self::is_unbounded).
    #[deprecated = "renamed to `is_unbounded`"]
    pub fn is_vast(&self) -> bool {
        self.is_unbounded()
    }

    /// See [`library`](Self::library).
    #[deprecated = "renamed to `library`"]
    pub fn shelf(self, name: &str, items: impl IntoIterator<Item = Item>) -> Self {
        self.library(name, items)
    }

    /// See [`library_items`](Self::library_items).
    #[deprecated = "renamed to `library_items`"]
    pub fn shelved(&self) -> &[Item] {
        self.library_items()
    }

    /// See [`is_library`](Self::is_library).
    #[deprecated = "renamed to `is_library`"]
    pub fn is_shelf(&self, param: &str) -> bool {
        self.is_library(param)
    }

    /// See [`cache_key`](Self::cache_key).
    #[deprecated = "renamed to `cache_key`"]
    pub fn often_still(self, stamp: fn(&World) -> u64) -> Self {
        self.cache_key(stamp)
    }

    /// See [`default_tool`](Self::default_tool).
    #[deprecated = "renamed to `default_tool`"]
    pub fn in_hand(self) -> Self {
        self.default_tool()
    }
}

impl Setup {
    /// See [`MAX_STEPS`](Self::MAX_STEPS).
    #[deprecated = "renamed to `MAX_STEPS`"]
    pub const MOST_STEPS: u64 = Self::MAX_STEPS;

    /// See [`library`](Self::library).
    #[deprecated = "renamed to `library`"]
    pub fn shelf(&self) -> impl Iterator<Item = &Item> + Clone {
        self.library()
    }
}

impl Loaded {
    /// See [`with_items`](Self::with_items).
    #[must_use]
    #[deprecated = "renamed to `with_items`"]
    pub fn shelving(self, items: impl Into<Arc<[Item]>>) -> Self {
        self.with_items(items)
    }
}
