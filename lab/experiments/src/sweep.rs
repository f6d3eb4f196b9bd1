//! [`Sweep`]: a validated plan, which maps each run number to its seed, values and set-up.
//!
//! `perform` and `pool` execute the runs, `run_table` stores their rows, and `summary` aggregates
//! them.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use biotope_engine::files::Target;
use biotope_engine::params::Value;
use biotope_engine::{Condition, CowStr, Entry, Result, Run, Setup, Snapshot, Workers, refuse};
use xxhash_rust::xxh3::Xxh3Default;

use crate::series::Series;
use crate::{Axis, Plan};

const MAX_RUNS: u64 = 100_000_000;

/// Every combination of some parameters' values, each run several times.
///
/// Runs are numbered from 0. Any [`Points`](crate::Points) vary most slowly, then the other axes in
/// order, and the repeats fastest. Every combination uses the same consecutive seeds, starting at
/// the set-up's, unless its point has a seed of its own.
pub struct Sweep {
    base: Setup,
    /// The snapshot from which runs resume, or `None` if they start afresh.
    pub(crate) saved: Option<Arc<Snapshot>>,
    /// The recorded metrics. For a model, these are its metrics after the last edit in a run.
    metrics: Vec<Entry>,
    /// Whether the runs' script edits the model.
    is_edited: bool,
    axes: Vec<Axis>,
    /// The number of points, or 1 if the plan has none.
    points: u64,
    /// The number of leading axes that have a value for each point.
    point_axes: usize,
    /// Each point's first seed. Empty if the points use the set-up's seed.
    seeds: Vec<u64>,
    /// The values that are set again after a varied library item has been selected.
    fixed: Vec<(CowStr, Value)>,
    repeats: u64,
    steps: u64,
    until: Vec<Condition>,
    pub(crate) series: Series,
    average_from: Option<u64>,
    readings: Vec<CowStr>,
    id: String,
    /// This sweep as earlier releases read it. Computed when a table's id does not match.
    earlier: OnceLock<Vec<Sweep>>,
    /// Receives the notes of the next run that starts.
    note_listener: Mutex<Option<Box<dyn Fn(&str) + Send>>>,
}

impl Sweep {
    /// Validates a plan against its target. Rejects invalid parameters, values and conditions
    /// before anything runs, as well as more than a million combinations or a hundred million runs.
    pub fn new(target: Target, plan: &Plan) -> Result<Self> {
        let (mut base, saved) = match target {
            Target::Fresh(setup) => (setup, None),
            Target::Resumed(mut run) => (run.setup().clone(), Some(Arc::new(run.snapshot()?))),
        };
        let Plan { repeats, steps, average_from, .. } = *plan;
        let first = saved.as_deref().map_or(0, Snapshot::steps);
        let last = steps.saturating_add(first);
        let axes = plan.axes(&mut base, saved.is_some())?;
        let script = saved.as_deref().map_or(base.script(), Snapshot::ahead);
        for (index, axis) in axes.iter().enumerate() {
            let kept = base.check_kept(&axis.name, &axis.values, script, last);
            kept.map_err(|error| error.at(plan.flag_of(index)))?;
        }
        let measured = base.scene_after(script.iter().take_while(|logged| logged.step <= last))?;
        let until = plan.until.iter().map(|text| Condition::parse(text, &measured));
        let until = until.collect::<Result<_>>().map_err(|error| error.at("--until"))?;
        if let Some(first) = average_from.filter(|&first| first > last) {
            refuse!("--average-from: the runs end at step {last}, before step {first}");
        }
        let metrics = Vec::from_iter(measured.metrics().cloned());
        let mut sweep = Self {
            is_edited: !Arc::ptr_eq(&measured, base.scene()),
            readings: reading_names(&metrics, average_from.is_some()),
            fixed: plan.fixed_values(&base, &axes)?,
            series: Series::new(plan, &metrics, first..=last)
                .map_err(|error| error.at("--series"))?,
            points: plan.points.as_ref().map_or(1, |own| own.count()),
            point_axes: plan.points.as_ref().map_or(0, |own| own.axes.len()),
            seeds: plan.points.as_ref().map(|own| own.seeds.clone()).unwrap_or_default(),
            base,
            saved,
            metrics,
            axes,
            repeats,
            steps,
            until,
            average_from,
            id: String::new(),
            earlier: OnceLock::new(),
            note_listener: Mutex::default(),
        };
        if sweep.saved.is_some() && repeats > 1 {
            refuse!("--repeats: a saved run keeps its seed, so its repeats would all be the same");
        } else if sweep.saved.is_some() && !sweep.seeds.is_empty() {
            refuse!("--points: a saved run keeps its seed, so its points cannot have seeds");
        }
        let runs = u128::from(sweep.combinations()) * u128::from(repeats);
        if !(1..=MAX_RUNS.into()).contains(&runs) {
            refuse!("--repeats: that makes {runs} runs; there may be from 1 to {MAX_RUNS}");
        }
        sweep.id = sweep.compute_id();
        Ok(sweep)
    }

    /// The set-up that the sweep varies.
    pub fn base(&self) -> &Setup {
        &self.base
    }

    /// The recorded metrics. For a model, these are its metrics after the last edit in a run.
    pub fn metrics(&self) -> &[Entry] {
        &self.metrics
    }

    /// The varied parameters: the points' axes, and then those of the grid.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// How many combinations of values there are.
    pub fn combinations(&self) -> u64 {
        let grid = self.axes[self.point_axes..].iter().map(|axis| axis.values.len() as u64);
        self.points * grid.product::<u64>()
    }

    /// The number of leading [axes](Self::axes) that change together, as the columns of
    /// [`Points`](crate::Points).
    pub fn point_axes(&self) -> usize {
        self.point_axes
    }

    /// How many runs each combination has.
    pub fn repeats(&self) -> u64 {
        self.repeats
    }

    /// How many runs there are in all.
    pub fn runs(&self) -> u64 {
        self.combinations() * self.repeats
    }

    /// The maximum number of steps in a run.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The conditions, any of which ends a run early.
    pub fn until(&self) -> &[Condition] {
        &self.until
    }

    /// Whether the rows record [why each run ended](crate::Row::ended_by), which they do if there
    /// are several conditions.
    pub fn records_endings(&self) -> bool {
        self.until.len() > 1
    }

    /// The step from which metrics are averaged over time.
    pub fn average_from(&self) -> Option<u64> {
        self.average_from
    }

    /// The names of a row's readings: the metrics, and then, if they are averaged over time, each
    /// one's `_time_mean` and `_time_sd`.
    pub fn readings(&self) -> &[CowStr] {
        &self.readings
    }

    /// The scene's id and a hash of everything that decides the results.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// This sweep as earlier releases would have read it, newest first.
    #[cfg_attr(target_family = "wasm", expect(dead_code, reason = "it is for tables on disk"))]
    pub(crate) fn earlier(&self) -> &[Self] {
        self.earlier.get_or_init(|| {
            let bases =
                if self.saved.is_none() { self.base.earlier_readings() } else { Vec::new() };
            // Earlier releases recorded the metrics that a model had before its edits.
            let is_edited = self.saved.is_none()
                && self.until.is_empty()
                && self.series.is_empty()
                && self.is_edited;
            let bases = bases.into_iter().chain(is_edited.then(|| self.base.clone()));
            bases.map(|base| self.with_base(base)).collect()
        })
    }

    /// This sweep with only those of its metrics that are among `columns`.
    #[cfg_attr(target_family = "wasm", expect(dead_code, reason = "it is for tables on disk"))]
    pub(crate) fn narrowed_to(&self, columns: &[&str]) -> Option<Self> {
        let kept = self.metrics.iter().filter(|metric| columns.contains(&&*metric.name));
        let metrics = Vec::from_iter(kept.cloned());
        let until = self.until.iter().map(|own| Condition::parse_among(&own.to_string(), &metrics));
        Some(Self {
            until: until.collect::<Result<_>>().ok()?,
            series: self.series.reindexed(&metrics)?,
            readings: reading_names(&metrics, self.average_from.is_some()),
            metrics,
            saved: self.saved.clone(),
            id: self.id.clone(),
            ..self.with_base(self.base.clone())
        })
    }

    /// Returns a copy of this sweep that starts afresh from `base`, with that scene's metrics and a
    /// recomputed id.
    fn with_base(&self, base: Setup) -> Self {
        let metrics = Vec::from_iter(base.scene().metrics().cloned());
        let mut sweep = Self {
            readings: reading_names(&metrics, self.average_from.is_some()),
            metrics,
            is_edited: false,
            base,
            saved: None,
            axes: self.axes.clone(),
            fixed: self.fixed.clone(),
            until: self.until.clone(),
            series: self.series.clone(),
            seeds: self.seeds.clone(),
            id: String::new(),
            earlier: OnceLock::new(),
            note_listener: Mutex::default(),
            ..*self
        };
        sweep.id = sweep.compute_id();
        sweep
    }

    /// Starts the first run, and returns its notes on how the input or grammar was read. If the
    /// sweep is about to be run in this process, [`report_notes`](Self::report_notes) avoids that
    /// extra start.
    pub fn notes(&self, workers: &Workers) -> Vec<String> {
        // If it cannot start, its row will say why.
        let first = self.has_notes().then(|| Run::new(self.setup(0)?, workers));
        first.and_then(Result::ok).map(|mut run| run.take_notes()).unwrap_or_default()
    }

    /// Passes each note on how the input or grammar was read to `listener`, as soon as the next run
    /// has started.
    pub fn report_notes(&self, listener: impl Fn(&str) + Send + 'static) {
        let mut slot = self.note_listener.lock().unwrap_or_else(PoisonError::into_inner);
        *slot = self.has_notes().then(|| Box::new(listener) as _);
    }

    /// Gives the notes of a run that has just started to the listener, if one is still waiting.
    pub(crate) fn forward_notes(&self, run: &mut Run) {
        let listener = self.note_listener.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(listener) = listener {
            run.take_notes().iter().for_each(|note| listener(note));
        }
    }

    fn has_notes(&self) -> bool {
        self.saved.is_none()
            && (self.base.input().is_some() || self.base.reader_version().is_some())
    }

    /// The seed of a run.
    pub fn seed(&self, run: u64) -> u64 {
        let point = run / (self.runs() / self.points);
        self.seeds.get(point as usize).unwrap_or(&self.base.seed).wrapping_add(run % self.repeats)
    }

    /// Returns the index of each axis's value in a combination.
    pub fn places(&self, combination: u64) -> impl Iterator<Item = usize> {
        let mut stride = self.combinations() / self.points;
        self.axes.iter().enumerate().map(move |(index, axis)| {
            if index >= self.point_axes {
                stride /= axis.values.len() as u64;
            }
            (combination / stride) as usize % axis.values.len()
        })
    }

    /// Each axis's name and value in a combination.
    pub fn values(&self, combination: u64) -> impl Iterator<Item = (&str, &Value)> {
        let places = self.axes.iter().zip(self.places(combination));
        places.map(|(axis, place)| (&*axis.name, &axis.values[place]))
    }

    /// The set-up of a run.
    pub fn setup(&self, run: u64) -> Result<Setup> {
        let mut setup = self.base.clone();
        setup.seed = self.seed(run);
        let fixed = self.fixed.iter().map(|(name, value)| (&**name, value));
        let values = fixed.chain(self.values(run / self.repeats));
        setup.set_all(values.map(|(name, value)| (name, value.clone())))?;
        Ok(setup)
    }

    /// Computes the sweep's id. Tables are matched by it when they resume, so what is hashed is
    /// part of their format. Defaults are left out, so that adding a parameter does not change the
    /// id.
    fn compute_id(&self) -> String {
        let mut hasher = Xxh3Default::new();
        let mut add = |bytes: &[u8]| {
            hasher.update(&(bytes.len() as u64).to_le_bytes());
            hasher.update(bytes);
        };
        let (base, scene) = (&self.base, self.base.scene());
        add(format!("{} {} {}", base.seed, self.repeats, self.steps).as_bytes());
        add(base.input().map_or(&[], |file| file.bytes()));
        base.attachments().into_iter().for_each(|file| add(file.bytes()));
        base.data_files().iter().for_each(|file| add(file.bytes()));
        let mut changes = base.changes();
        changes.sort_by_key(|&(name, _)| name);
        let changes = changes.iter().map(|(name, value)| format!("set {name}={value}"));
        let axes = self
            .axes
            .iter()
            .flat_map(|axis| axis.values.iter().map(|value| format!("vary {}={value}", axis.name)));
        let saved = self.saved.iter().map(|saved| {
            let ahead = String::from_iter(saved.ahead().iter().map(|logged| format!(" {logged}")));
            format!("from {} {}{ahead}", saved.steps(), saved.digest())
        });
        (changes.chain(axes).chain(saved))
            .chain(scene.source().map(|source| format!("source {source}")))
            .chain(self.fixed.iter().map(|(name, value)| format!("fix {name}={value}")))
            .chain(base.reading_key())
            .chain(base.script().iter().map(ToString::to_string))
            .chain(self.until.iter().map(|until| format!("until {until}")))
            .chain(self.average_from.map(|first| format!("average from {first}")))
            .chain((self.point_axes > 1).then(|| format!("together {}", self.point_axes)))
            .chain(self.seeds.iter().map(|seed| format!("seed {seed}")))
            .chain(self.series.columns())
            .for_each(|line| add(line.as_bytes()));
        format!("{}-{:012x}", scene.id(), hasher.digest() >> 16)
    }
}

/// The names of a row's readings. See [`Sweep::readings`].
fn reading_names(metrics: &[Entry], is_averaged: bool) -> Vec<CowStr> {
    let metrics = || metrics.iter().map(|metric| metric.name.clone());
    let averages = metrics()
        .filter(|_| is_averaged)
        .flat_map(|name| ["mean", "sd"].map(|figure| format!("{name}_time_{figure}").into()));
    metrics().chain(averages).collect()
}
