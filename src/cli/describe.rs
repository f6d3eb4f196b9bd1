//! The `list` and `describe` commands, which print the catalog and a scene's details as text or
//! JSON.

use biotope_engine::params::{Kind, Spec};
use biotope_engine::{Catalog, Entry, Scene, Workers};
use serde_json::{Value as Json, json};

use super::terminal::columns;

pub fn list(catalog: &Catalog, json: bool) -> String {
    if json {
        let scenes = catalog.listings().map(|scene| {
            json!({"id": scene.id(), "topic": scene.description.topic, "title": scene.title(), "summary": scene.description.summary})
        });
        return format!("{:#}", scenes.collect::<Json>());
    }
    columns(
        "",
        catalog.listings().map(|scene| {
            [scene.id(), &scene.description.topic, &scene.description.summary].map(String::from)
        }),
    )
}

pub fn scene(scene: &Scene, json: bool) -> String {
    if json { format!("{:#}", scene_json(scene)) } else { scene_text(scene) }
}

pub fn scene_json(scene: &Scene) -> Json {
    json!({
        "id": scene.id(),
        "topic": scene.description.topic,
        "title": scene.title(),
        "rule": rule(scene),
        "passes": passes(scene).map(|(name, order, threads)| json!({"name": name, "order": order, "threads": threads})).collect::<Json>(),
        "params": scene.specs().iter().map(spec_json).collect::<Json>(),
        "metrics": scene.metrics().map(|metric| metric.name.clone()).collect::<Json>(),
        "presets": scene.presets().iter().map(|preset| preset.name.clone()).collect::<Json>(),
        "overlays": scene.overlays().map(|overlay| overlay.name.clone()).collect::<Json>(),
        "exports": scene.exporters().iter().map(|writer| writer.extension).collect::<Json>(),
        "shelf": scene.library_items().iter().map(|item| item.name.as_str()).collect::<Json>(),
    })
}

/// Returns each pass of a model: its name, whether it is simultaneous or sequential, and the
/// maximum number of threads that it uses on this machine.
fn passes(scene: &Scene) -> impl Iterator<Item = (&str, &str, usize)> {
    scene.description.passes.iter().map(|(name, is_simultaneous)| match is_simultaneous {
        true => (name.as_str(), "at once", Workers::default().threads()),
        false => (name.as_str(), "in turn", 1),
    })
}

fn rule(scene: &Scene) -> Vec<String> {
    scene.rule_lines().map(|line| line.into_iter().map(|(text, _)| text).collect()).collect()
}

fn spec_json(spec: &Spec) -> Json {
    let number =
        |limit: &f64| if spec.kind == Kind::Int { json!(*limit as i64) } else { json!(limit) };
    let mut object = json!({
        "name": spec.name,
        "kind": spec.kind.name(),
        "default": spec.default,
        "min": spec.limits.as_ref().map(|limits| number(limits.start())),
        "max": spec.limits.as_ref().map(|limits| number(limits.end())),
        "doc": spec.doc,
        "unit": spec.unit,
        "live": spec.live,
    });
    if spec.kind == Kind::Choice {
        object["choices"] = json!(spec.choices);
    }
    object
}

fn scene_text(scene: &Scene) -> String {
    let mut text = format!(
        "{} ({}): {}\n{}\n",
        scene.title(),
        scene.id(),
        scene.description.summary,
        scene.description.credit
    );
    if !scene.description.rule.is_empty() {
        text += &format!("\nRule\n  {}\n", rule(scene).join("\n  "));
    }
    text += "\nParameters\n";
    for spec in scene.specs() {
        let setting = format!("{} = {} {}", spec.name, spec.default, spec.unit);
        let restart = if spec.live { "" } else { "; fixed once a run has started" };
        text += &format!(
            "  {}  ({}{restart})\n      {}\n",
            setting.trim_end(),
            spec.allowed(),
            spec.doc
        );
    }
    let row = |entry: &Entry| [entry.name.clone(), entry.doc.clone()].map(String::from);
    let presets = scene
        .presets()
        .iter()
        .map(|preset| [preset.name.clone(), preset.doc.clone()].map(String::from));
    let items = scene.library_items().iter().map(|item| [item.name.clone(), item.note.clone()]);
    let exports = scene.exporters().iter();
    let exports = exports.map(|writer| [format!(".{}", writer.extension), writer.subject.into()]);
    let passes = passes(scene).map(|(name, order, threads)| match threads {
        1 => [name.to_owned(), format!("{order}, on 1 thread")],
        _ => [name.to_owned(), format!("{order}, on up to {threads} threads")],
    });
    let sections = [
        ("Passes", columns("  ", passes)),
        ("Metrics", columns("  ", scene.metrics().map(row))),
        ("Presets", columns("  ", presets)),
        ("Shelf", columns("  ", items)),
        ("Overlays", columns("  ", scene.overlays().map(row))),
        (
            "Input",
            columns("  ", scene.readers().iter().map(|reader| [reader.description.to_owned()])),
        ),
        ("Export", columns("  ", exports)),
    ];
    for (heading, body) in sections.into_iter().filter(|(_, body)| !body.is_empty()) {
        text += &format!("\n{heading}\n{body}");
    }
    text
}
