//! Formats the summary that the `run` command prints at the end, as text or JSON.

use std::time::Duration;

use biotope_engine::{Error, Reading, Result, Run};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value as Json, json};

use super::terminal::columns;

/// The JSON summary. A count can be too large for a [`Json`] value, so the metrics are serialised
/// directly.
#[derive(Serialize)]
struct Summary {
    #[serde(flatten)]
    head: Json,
    #[serde(serialize_with = "as_object")]
    metrics: Vec<(String, Reading)>,
}

fn as_object<S: Serializer>(pairs: &[(String, Reading)], out: S) -> Result<S::Ok, S::Error> {
    out.collect_map(pairs.iter().map(|(name, reading)| (name, reading)))
}

/// Formats the summary of `run`. `stepping` is the time that was spent on its steps.
pub fn of(
    run: &mut Run,
    stepping: Duration,
    ended_by: Option<String>,
    notes: &[String],
    json: bool,
) -> Result<String> {
    let (readings, digest) = (run.metrics()?, run.digest()?.to_string());
    let (scene, setup) = (run.scene(), run.setup());
    let metrics = scene.metrics().map(|metric| metric.name.to_string()).zip(readings);
    if json {
        let params = scene.specs().iter().map(|spec| spec.name.to_string()).zip(run.values());
        let mut summary = json!({
            "scene": scene.id(),
            "seed": setup.seed,
            "step": run.steps(),
            "seconds": stepping.as_secs_f64(),
            "digest": digest,
            "params": params.map(|(name, value)| (name, json!(value))).collect::<Map<String, Json>>(),
            "drivers": setup.driven().map(|(name, driver)| (name.to_string(), json!(driver))).collect::<Map<String, Json>>(),
            "notes": notes,
        });
        ended_by.into_iter().for_each(|reason| summary["ended_by"] = reason.into());
        let summary = Summary { head: summary, metrics: metrics.collect() };
        return serde_json::to_string(&summary).map_err(Error::failure);
    }
    let head = [
        ["scene", scene.id()].map(String::from),
        ["seed".into(), setup.seed.to_string()],
        ["step".into(), run.steps().to_string()],
        ["seconds".into(), format!("{:.3}", stepping.as_secs_f64())],
        ["digest".into(), digest],
    ];
    let rounded = |reading: Reading| match reading {
        _ if reading.is_missing() => "none".to_owned(),
        Reading::Real(number) if number != 0.0 && number.abs() < 1e-3 => format!("{number:.3e}"),
        Reading::Real(number) => format!("{number:.4}"),
        exact => exact.to_string(),
    };
    Ok(columns(
        "",
        head.into_iter()
            .chain(ended_by.map(|reason| ["ended_by".into(), reason]))
            .chain(metrics.map(|(name, reading)| [name, rounded(reading)])),
    ))
}
