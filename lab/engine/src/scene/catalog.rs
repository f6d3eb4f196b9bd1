//! All the scenes that a program offers.

use std::sync::Arc;

use super::{Language, Scene};
use crate::{Result, find_by_name};

/// A family of scenes.
#[derive(Clone)]
#[non_exhaustive]
pub struct Topic {
    /// Its name in `list`.
    pub id: &'static str,
    /// Its heading in the menu.
    pub title: &'static str,
    /// One line under that heading.
    pub summary: &'static str,
    /// Its scenes, in menu order.
    pub scenes: Vec<Arc<Scene>>,
}

impl Topic {
    /// A topic with no scenes yet.
    pub fn new(id: &'static str, title: &'static str, summary: &'static str) -> Self {
        Self { id, title, summary, scenes: Vec::new() }
    }

    /// Adds a scene.
    #[must_use]
    pub fn scene(mut self, mut scene: Scene) -> Self {
        scene.topic = self.id;
        self.scenes.push(Arc::new(scene));
        self
    }
}

/// Topics, in menu order. A file that several scenes read opens the first of them.
#[derive(Clone)]
pub struct Catalog {
    pub(super) topics: Vec<Topic>,
    pub(super) featured: Vec<Arc<Scene>>,
    pub(super) lessons: Vec<Lesson>,
    pub(crate) language: Option<Language>,
}

/// One stop on a learner's path through the scenes.
#[derive(Clone)]
#[non_exhaustive]
pub struct Lesson {
    /// The scene to open.
    pub scene: Arc<Scene>,
    /// The one idea that it adds to those before it.
    pub idea: &'static str,
}

impl Catalog {
    /// A catalog of these topics.
    pub fn new(topics: impl IntoIterator<Item = Topic>) -> Self {
        let topics = topics.into_iter().collect();
        Self { topics, featured: Vec::new(), lessons: Vec::new(), language: None }
    }

    /// Has the menu lead with these scenes. Panics if the catalog lacks one.
    #[must_use]
    pub fn featuring(self, ids: &[&str]) -> Self {
        Self { featured: ids.iter().map(|id| self.declared(id)).collect(), ..self }
    }

    /// Adds a scene to the learner's path, with the idea that it teaches. Panics if the catalog
    /// lacks it.
    #[must_use]
    pub fn lesson(mut self, id: &str, idea: &'static str) -> Self {
        self.lessons.push(Lesson { scene: self.declared(id), idea });
        self
    }

    fn declared(&self, id: &str) -> Arc<Scene> {
        self.scene(id).unwrap_or_else(|unknown| panic!("{unknown}"))
    }

    /// The scenes that the menu leads with.
    pub fn featured(&self) -> &[Arc<Scene>] {
        &self.featured
    }

    /// The learner's path, in order.
    pub fn lessons(&self) -> &[Lesson] {
        &self.lessons
    }

    /// The topics.
    pub fn topics(&self) -> &[Topic] {
        &self.topics
    }

    /// Every scene of every topic.
    pub fn scenes(&self) -> impl Iterator<Item = &Arc<Scene>> {
        self.topics.iter().flat_map(|topic| &topic.scenes)
    }

    /// The scene with this id.
    pub fn scene(&self, id: &str) -> Result<Arc<Scene>> {
        let scenes: Vec<&Arc<Scene>> = self.scenes().collect();
        let index = find_by_name("scene", id, scenes.iter().map(|scene| scene.id))?;
        Ok(scenes[index].clone())
    }
}
