//! Replays champions as entities in a separate `World`, which is not part of the run's state.
//!
//! A replay advances by one beat per animation tick, independently of the generations.

use biotope_engine::Playback;
use biotope_engine::prelude::*;

use crate::scenes::breeding::{Champion, Conditions, Lineage};
use crate::scenes::picture::{Figure, Focus};
use crate::scenes::task::{Goal, TARGET_TOOL};
use crate::{Chase, Creature, CreatureTarget, CreaturesPlugin};

/// The number of ticks for which a replay is protected from ending after the user moves the target.
const MANUAL_TARGET_TICKS: u32 = 420;

/// The minimum number of ticks for which a replay is shown before a fitter champion interrupts it.
const MIN_REPLAY_TICKS: u32 = 240;

/// The ratio of fitness above which a new champion interrupts the current replay.
const INTERRUPT_RATIO: f64 = 1.12;

/// The number of ticks for which the end of a replay stays on screen.
const END_PAUSE_TICKS: u32 = 90;

/// The beat that is shown in a still picture.
const STILL_BEAT: u32 = 420;

/// The most champions in a race.
const RACERS: u64 = 6;

pub(super) fn replays(scene: Scene) -> Scene {
    scene
        .build(|app| _ = app.init_resource::<Replays>())
        .params(Playlist::default())
        .only_when("watch", &["earlier", "race"], &["from_generation"])
        .tool(TARGET_TOOL, "Click or drag to move the target that the champion follows.", lead)
        .tool_needs("goal", "chase", TARGET_TOOL)
        .animate(animate)
}

#[derive(Choice, Debug, Clone, Copy, PartialEq)]
pub(super) enum Watch {
    Latest,
    Earlier,
    Race,
}

/// The view parameters that select the champions to replay.
#[derive(Resource, Params, Clone, Copy, PartialEq)]
#[params(group = "Replay")]
pub(super) struct Playlist {
    /// What is replayed: the latest champion, an earlier one, or a race from that one to the latest.
    #[param(default = Watch::Latest, view)]
    pub watch: Watch,
    /// The generation whose champion is the earlier one.
    #[param(default = 0, limits = 0..=1_000_000_000, slider = 0..=200, view)]
    from_generation: u32,
}

/// The current replay, or `None` if there is no champion to show.
#[derive(Resource, Default)]
pub(crate) struct Replays(pub Option<Replay>);

/// A replay of one trial, for one or more champions.
pub(crate) struct Replay {
    playlist: Playlist,
    /// The champions, newest first and in spawn order. All run under the first one's conditions.
    pub cast: Vec<Champion>,
    /// The index of the trial that is being replayed.
    pub trial: usize,
    pub world: World,
    pub focus: Focus,
    ticks: u32,
    /// If the user has moved the target, the tick until which the replay is extended.
    pub manual_target_until: Option<u32>,
}

impl Replay {
    /// Starts a replay of trial `turn`, modulo the number of trials. Returns `None` if there are no
    /// champions.
    fn start(playlist: Playlist, cast: Vec<&Champion>, turn: usize) -> Option<Self> {
        let Champion { conditions, scores, body, noise, .. } = *cast.first()?;
        let trial = turn % scores.len().max(1);
        let mut app = App::empty();
        app.insert_resource(conditions.physics)
            .insert_resource(conditions.course.of_trial(noise + trial as u64).terrain())
            .add_plugins(CreaturesPlugin);
        let mut world = std::mem::take(app.world_mut());
        for champion in &cast {
            let creature = champion.body.spawn(&mut world, champion.noise + trial as u64);
            if conditions.goal == Goal::Chase {
                world.entity_mut(creature).insert(Chase::default());
            }
        }
        let focus = Focus::at(Figure::of_body(body).centre().x);
        Some(Self {
            playlist,
            cast: cast.into_iter().cloned().collect(),
            trial,
            world,
            focus,
            ticks: 0,
            manual_target_until: None,
        })
    }

    pub fn conditions(&self) -> &Conditions {
        &self.cast[0].conditions
    }

    pub fn beat(&self) -> u32 {
        self.ticks.min(self.conditions().beats)
    }

    /// Returns whether the user has moved the target recently.
    fn has_manual_target(&self) -> bool {
        self.manual_target_until.is_some_and(|end| self.ticks < end)
    }

    /// Returns the current figure and state of each champion, in the order of `cast`.
    pub fn players(&self) -> Vec<(Figure, &Creature)> {
        let figures = Figure::all_in(&self.world).into_iter();
        figures.filter_map(|(entity, figure)| Some((figure, self.world.get(entity)?))).collect()
    }

    /// Advances the replay, and moves the camera's focus after the leader.
    fn play(&mut self, ticks: u32) {
        for _ in 0..ticks {
            if self.ticks < self.conditions().beats || self.has_manual_target() {
                self.world.run_schedule(Step);
            }
            self.ticks += 1;
            let players = self.players();
            let leader = match self.conditions().goal {
                Goal::Chase => players.first(),
                _ => players
                    .iter()
                    .max_by(|one, other| one.1.score.distance.total_cmp(&other.1.score.distance)),
            };
            if let Some((x, lowest)) =
                leader.map(|(figure, _)| (figure.centre().x, figure.bounds().min.y))
            {
                self.focus.trail(x, lowest);
            }
        }
    }

    fn is_over(&self) -> bool {
        self.ticks >= self.conditions().beats + END_PAUSE_TICKS && !self.has_manual_target()
    }

    /// Returns whether to abandon this replay for one of `playlist`, whose first champion is
    /// `lead`.
    fn is_superseded_by(&self, playlist: Playlist, lead: &Champion) -> bool {
        let shown = &self.cast[0];
        let is_other = lead.generation != shown.generation;
        let is_much_fitter =
            lead.fitness() > shown.fitness() + shown.fitness().abs() * (INTERRUPT_RATIO - 1.0);
        match playlist.watch {
            _ if playlist.watch != self.playlist.watch => true,
            _ if self.has_manual_target() && lead.conditions == shown.conditions => false,
            Watch::Earlier => is_other,
            Watch::Race => playlist != self.playlist || lead.conditions != shown.conditions,
            Watch::Latest => {
                let has_had_its_time = self.ticks >= MIN_REPLAY_TICKS && is_much_fitter;
                is_other
                    && (self.ticks == 0 || has_had_its_time || lead.conditions != shown.conditions)
            }
        }
    }
}

/// The target tool: moves the targets in the replay. Evolution is not affected.
fn lead(In(gesture): In<Gesture>, mut replays: ResMut<Replays>) {
    if let Some(Replay { world, ticks, manual_target_until, .. }) = &mut replays.0 {
        world
            .query::<&mut CreatureTarget>()
            .iter_mut(world)
            .for_each(|mut target| target.0 = gesture.at.x);
        *manual_target_until = Some(ticks.saturating_add(MANUAL_TARGET_TICKS));
    }
}

/// Returns the champions that a playlist selects, newest first.
fn champions_of(playlist: Playlist, lineage: &Lineage) -> Vec<&Champion> {
    let from = u64::from(playlist.from_generation);
    match (playlist.watch, lineage.reigning()) {
        (_, None) => Vec::new(),
        (Watch::Latest, Some(latest)) => vec![latest],
        (Watch::Earlier, _) => Vec::from_iter(lineage.reigning_in(from)),
        (Watch::Race, Some(latest)) => {
            // Space the racers geometrically, because most progress happens in early generations.
            let span = latest.generation.saturating_sub(from);
            let spans = std::iter::successors(Some(span), |span| Some(span * 2 / 5))
                .take(RACERS as usize - 1);
            let mut cast = Vec::from_iter(
                spans.chain([0]).filter_map(|span| lineage.reigning_in(from + span)),
            );
            cast.dedup_by_key(|champion| champion.generation);
            cast
        }
    }
}

/// Advances the replay, first starting a new one if the current one is over or superseded.
fn animate(
    In(playback): In<Playback>,
    mut replays: ResMut<Replays>,
    playlist: Res<Playlist>,
    lineage: Res<Lineage>,
) {
    let (playlist, cast) = (*playlist, champions_of(*playlist, &lineage));
    let (turn, ticks) = match (playback, &replays.0, cast.first()) {
        (Playback::Advance(ticks), Some(replay), Some(lead))
            if !replay.is_superseded_by(playlist, lead) =>
        {
            (replay.is_over().then_some(replay.trial + 1), ticks)
        }
        (Playback::Advance(ticks), ..) => (Some(0), ticks),
        _ => (Some(0), STILL_BEAT),
    };
    if let Some(turn) = turn {
        replays.0 = Replay::start(playlist, cast, turn);
    }
    if let Some(replay) = &mut replays.0 {
        replay.play(ticks);
    }
}
