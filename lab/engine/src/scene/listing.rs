//! [`Listing`]: a catalog's entry for one scene, which may build that scene only when it is needed.
//!
//! Every command, page and Web Worker builds the catalog as it starts, and most of them then run one
//! scene. Compiling all the library's models would take longer than many of those runs.

use std::sync::{Arc, LazyLock};

use super::{Description, Scene};

type Build = Box<dyn FnOnce() -> Arc<Scene> + Send>;

/// A scene in a [`Topic`](crate::Topic), with the texts that the menu and its search need.
pub struct Listing {
    /// The scene's names and texts. A deferred scene's `remarks` and `passes` are empty here.
    pub description: Description,
    /// The names of the scene's presets.
    pub preset_names: Vec<String>,
    is_deferred: bool,
    scene: LazyLock<Arc<Scene>, Build>,
}

impl Listing {
    /// Lists a scene that has been built.
    pub(super) fn of(scene: Scene) -> Self {
        let description = scene.description.clone();
        let preset_names = scene.presets().iter().map(|preset| preset.name.to_string()).collect();
        let build: Build = Box::new(|| Arc::new(scene));
        Self { description, preset_names, is_deferred: false, scene: LazyLock::new(build) }
    }

    /// Lists the scene that `build` returns, without calling it yet.
    pub(super) fn deferred(
        description: Description,
        preset_names: Vec<String>,
        build: impl FnOnce() -> Scene + Send + 'static,
    ) -> Self {
        let topic = description.topic.clone();
        let build: Build = Box::new(move || {
            let mut scene = build();
            scene.description.topic = topic;
            Arc::new(scene)
        });
        Self { description, preset_names, is_deferred: true, scene: LazyLock::new(build) }
    }

    /// The scene's name on the command line and in files.
    pub fn id(&self) -> &str {
        &self.description.id
    }

    /// The scene's name in the menu.
    pub fn title(&self) -> &str {
        &self.description.title
    }

    /// The scene. If it is deferred, the first call builds it.
    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    /// The scene, unless it is deferred.
    pub(super) fn undeferred_scene(&self) -> Option<&Arc<Scene>> {
        (!self.is_deferred).then(|| self.scene())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

    use crate::files::{InputFile, Target};
    use crate::{Catalog, Scene, Topic, Workers};

    #[test]
    fn a_deferred_scene_is_built_once_and_only_when_it_is_asked_for() {
        static BUILDS: AtomicU32 = AtomicU32::new(0);
        let late = || Scene::new("late", "Late", "Built on demand.");
        let build = move || {
            BUILDS.fetch_add(1, Relaxed);
            late()
        };
        let topic = Topic::new("both", "Both", "")
            .scene(Scene::new("early", "Early", ""))
            .deferred_scene(late().description, vec!["tardy".to_owned()], build);
        let catalog = Catalog::new([topic]).featuring(&["late"]).lesson("late", "Patience");

        assert_eq!(catalog.scene("early").unwrap().title(), "Early");
        assert_eq!(catalog.search("tardy")[0].title(), "Late");
        let file = InputFile::new("unknown.xyz", &b"?"[..]);
        assert!(Target::from_file(file, None, &catalog, &Workers::default(), None).is_err());
        assert_eq!(BUILDS.load(Relaxed), 0);

        assert_eq!(catalog.scene("late").unwrap().description.topic, "both");
        assert_eq!(catalog.clone().scenes().count(), 2);
        assert_eq!(BUILDS.load(Relaxed), 1);
    }
}
