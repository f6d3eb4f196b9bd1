//! The [`Catalog`] of all the scenes that a program offers, grouped into [`Topic`]s.
//!
//! The menu is built from the catalog, and scene ids on the command line and in files are resolved
//! against it.

use std::sync::Arc;

use super::{Description, Language, Listing, Scene};
use crate::{Result, find_by_name};

/// A group of related scenes, shown under one heading in the menu.
#[derive(Clone)]
#[non_exhaustive]
pub struct Topic {
    /// The topic's name in the output of the `list` command.
    pub id: &'static str,
    /// The topic's heading in the menu.
    pub title: &'static str,
    /// A one-line description, shown under the heading.
    pub summary: &'static str,
    /// The topic's scenes, in menu order.
    pub listings: Vec<Arc<Listing>>,
}

impl Topic {
    /// Creates a topic with no scenes.
    pub fn new(id: &'static str, title: &'static str, summary: &'static str) -> Self {
        Self { id, title, summary, listings: Vec::new() }
    }

    /// Appends a scene to the topic, and sets the scene's `topic` to this topic's id.
    #[must_use]
    pub fn scene(mut self, mut scene: Scene) -> Self {
        scene.description.topic = self.id.into();
        self.listings.push(Arc::new(Listing::of(scene)));
        self
    }

    /// Appends a scene that is slow to build. `build` is called when the scene is first needed.
    /// `description` and `preset_names` must be those of its result, and serve the menu until then.
    ///
    /// A deferred scene is never chosen to open an input file.
    #[must_use]
    pub fn deferred_scene(
        mut self,
        mut description: Description,
        preset_names: Vec<String>,
        build: impl FnOnce() -> Scene + Send + 'static,
    ) -> Self {
        description.topic = self.id.into();
        self.listings.push(Arc::new(Listing::deferred(description, preset_names, build)));
        self
    }

    /// The topic's scenes, in menu order. Deferred ones are built as they are reached.
    pub fn scenes(&self) -> impl Iterator<Item = &Arc<Scene>> {
        self.listings.iter().map(|listing| listing.scene())
    }
}

/// All the scenes that a program offers, grouped into topics in menu order.
///
/// The order also decides which scene opens an input file that several can read: the first.
#[derive(Clone)]
pub struct Catalog {
    pub(super) topics: Vec<Topic>,
    pub(super) featured: Vec<Arc<Listing>>,
    pub(super) lessons: Vec<Lesson>,
    pub(super) thumbnail_source: ThumbnailSource,
    /// The language in which models are compiled, if the program supports them.
    pub(crate) language: Option<Language>,
}

/// Where the menu gets the pictures on its cards.
#[derive(Clone, Copy)]
pub enum ThumbnailSource {
    /// Each scene is simulated and drawn when the menu is first shown. This is the default.
    Drawn,
    /// JPEG files that are built into the program, each as its name and its content. The names are
    /// `SCENE-dark.jpg` and `SCENE-light.jpg`.
    Embedded(&'static [(&'static str, &'static [u8])]),
    /// Files with those names in a web page's `thumbnails` folder. A native window draws them instead.
    Served,
}

/// An entry in the catalog's suggested learning path through the scenes.
#[derive(Clone)]
#[non_exhaustive]
pub struct Lesson {
    /// The scene to open.
    pub listing: Arc<Listing>,
    /// The idea that this lesson adds to the earlier ones.
    pub idea: &'static str,
}

impl Catalog {
    /// Creates a catalog of `topics`, with no featured scenes, lessons or model language.
    pub fn new(topics: impl IntoIterator<Item = Topic>) -> Self {
        let topics = topics.into_iter().collect();
        let thumbnail_source = ThumbnailSource::Drawn;
        Self { topics, featured: Vec::new(), lessons: Vec::new(), thumbnail_source, language: None }
    }

    /// Sets where the menu gets its pictures.
    #[must_use]
    pub fn with_thumbnails(self, thumbnail_source: ThumbnailSource) -> Self {
        Self { thumbnail_source, ..self }
    }

    /// Where the menu gets its pictures.
    pub fn thumbnail_source(&self) -> ThumbnailSource {
        self.thumbnail_source
    }

    /// Sets the scenes that are featured at the top of the menu.
    ///
    /// # Panics
    ///
    /// Panics if an id is not in the catalog.
    #[must_use]
    pub fn featuring(self, ids: &[&str]) -> Self {
        Self { featured: ids.iter().map(|id| self.expect_listing(id)).collect(), ..self }
    }

    /// Appends a scene to the learning path, with the idea that it teaches.
    ///
    /// # Panics
    ///
    /// Panics if `id` is not in the catalog.
    #[must_use]
    pub fn lesson(mut self, id: &str, idea: &'static str) -> Self {
        self.lessons.push(Lesson { listing: self.expect_listing(id), idea });
        self
    }

    /// Looks up a scene that the program itself names, so an unknown id is a bug and panics.
    fn expect_listing(&self, id: &str) -> Arc<Listing> {
        self.listing(id).unwrap_or_else(|unknown| panic!("{unknown}")).clone()
    }

    /// The scenes that are featured at the top of the menu.
    pub fn featured(&self) -> &[Arc<Listing>] {
        &self.featured
    }

    /// The lessons of the learning path, in order.
    pub fn lessons(&self) -> &[Lesson] {
        &self.lessons
    }

    /// The topics, in menu order.
    pub fn topics(&self) -> &[Topic] {
        &self.topics
    }

    /// The listing of every scene of every topic.
    pub fn listings(&self) -> impl Iterator<Item = &Arc<Listing>> {
        self.topics.iter().flat_map(|topic| &topic.listings)
    }

    /// Every scene of every topic. Deferred ones are built as they are reached, so prefer
    /// [`listings`](Self::listings) for names and texts.
    pub fn scenes(&self) -> impl Iterator<Item = &Arc<Scene>> {
        self.topics.iter().flat_map(Topic::scenes)
    }

    /// The scenes that may be chosen to open an input file: all that are not deferred.
    pub fn scenes_for_files(&self) -> impl Iterator<Item = &Arc<Scene>> {
        self.listings().filter_map(|listing| listing.undeferred_scene())
    }

    /// Looks up a scene by id. For an unknown id, the error suggests any close match.
    pub fn scene(&self, id: &str) -> Result<Arc<Scene>> {
        Ok(self.listing(id)?.scene().clone())
    }

    fn listing(&self, id: &str) -> Result<&Arc<Listing>> {
        let listings = Vec::from_iter(self.listings());
        Ok(listings[find_by_name("scene", id, listings.iter().map(|listing| listing.id()))?])
    }
}
