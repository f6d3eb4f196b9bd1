//! Generates the code that a model gets implicitly: the metrics of `breed`, and the passes with
//! which a game spawns and despawns agents.

use ruff_text_size::TextRange;

use crate::link::{LoweredMetric, LoweredPass, Parts, Phase};
use crate::lower::{Lowering, Mode, Unit};
use crate::mistake::Checked;
use crate::symbols::Symbols;
use crate::{Schedule, snake_case};

/// The name and the description of each word in the record of a class that is bred.
const BREEDING_METRICS: [(&str, &str); 4] = [
    ("generation", "How often the population has bred."),
    ("best_fitness", "The highest fitness in the last generation that was judged."),
    ("mean_fitness", "That generation's mean fitness."),
    ("fitness_spread", "The standard deviation of its fitness."),
];

/// Adds the metrics of each class that is bred, except those whose names the model has taken. If
/// several classes are, the names begin with the class's.
pub(crate) fn breeding_metrics(
    symbols: &Symbols,
    unit: &mut Unit,
    parts: &mut Parts,
) -> Checked<()> {
    let counters = Vec::from_iter(symbols.class_names.iter().map(|name| snake_case(name)));
    for (class, record) in unit.bred.clone() {
        let prefix =
            if unit.bred.len() > 1 { format!("{}_", counters[class]) } else { String::new() };
        for (offset, (name, doc)) in (0..).step_by(8).zip(BREEDING_METRICS) {
            let name = format!("{prefix}{name}");
            if counters.contains(&name) || parts.metrics.iter().any(|own| own.name == name) {
                continue;
            }
            let lowering = Lowering::new(symbols, unit, Mode::Metric, TextRange::default());
            let (function, kind) = match offset {
                0 => lowering.built_in_metric("generation_number", &[record])?,
                _ => lowering.built_in_metric("fitness_figure", &[record, offset])?,
            };
            let plot = (offset > 0).then(|| format!("fitness of {}", symbols.class_names[class]));
            let (doc, bred_class) = (doc.to_owned(), Some(class));
            parts.metrics.push(LoweredMetric { name, doc, plot, bred_class, kind, function });
        }
    }
    Ok(())
}

/// Adds the passes that spawn and despawn an agent of each class.
pub(crate) fn game_passes(symbols: &Symbols, unit: &mut Unit, parts: &mut Parts) -> Checked<()> {
    let classes = symbols.outline.classes.iter().enumerate();
    for (class, _) in classes.filter(|(_, own)| own.is_of_agents()) {
        let span = symbols.lineages[class][0].name.range;
        let spawning = Lowering::new(symbols, unit, Mode::InTurn, span).spawning(class)?;
        let despawning = Lowering::new(symbols, unit, Mode::InTurn, span).despawning(class)?;
        for (phase, turn) in [(Phase::Spawn(class), spawning), (Phase::Despawn(class), despawning)]
        {
            parts.passes.push(LoweredPass { phase, class: None, schedule: Schedule::ById, turn });
        }
    }
    Ok(())
}
