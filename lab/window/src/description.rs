//! The scene in words, for screen readers.

use crate::session::Session;
use crate::widgets;

/// Describes what the scene shows. While the run is paused, it also gives the step and the metrics.
/// They are left out during play, since a text that changes in every frame cannot be read.
pub(crate) fn of_scene(session: &Session) -> String {
    let (scene, about) = (session.scene(), &session.scene().description);
    let mut sentences = vec![format!("{}.", scene.title())];
    let notes = [&about.summary, &about.look_for].into_iter().filter(|note| !note.is_empty());
    sentences.extend(notes.map(ToString::to_string));
    match session.frame().filter(|_| !session.is_playing()) {
        Some(frame) => {
            sentences.push(format!("Paused at step {}.", widgets::grouped(frame.step)));
            sentences.extend(scene.metrics().filter_map(|metric| {
                let value = widgets::reading(frame.reading(metric)?);
                Some(format!("{} {value}.", widgets::title(&metric.name)))
            }));
        }
        None => sentences.push("Playing. Space pauses, and then the figures are here.".to_owned()),
    }
    let mistake =
        session.model.as_ref().and_then(|own| own.mistake.as_ref().or(own.fault.as_ref()));
    sentences.extend(mistake.map(|mistake| format!("The model has a mistake: {mistake}")));
    sentences.join(" ")
}
