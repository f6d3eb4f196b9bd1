//! Draws creatures, from a snapshot of either a `Body` or a spawned creature's entities.

use biotope_engine::prelude::*;

use crate::{Body, Creature, Link, Muscle, MuscleClock, MuscleNode, Thoughts};

/// A snapshot of a creature's pose and muscle states, for drawing.
pub(crate) struct Figure {
    pub nodes: Vec<Vec2>,
    drawn_joins: Vec<DrawnJoin>,
}

struct DrawnJoin {
    ends: [usize; 2],
    /// The muscle and whether it is contracting, or `None` for a bone.
    muscle: Option<(Muscle, bool)>,
}

/// The colour and transform with which a figure is drawn.
#[derive(Clone, Copy)]
pub(crate) struct Placing {
    pub colour: Colour,
    /// The radius of a node, before scaling.
    pub radius: f32,
    pub scale: f32,
    pub shift: Vec2,
    /// How far the figure's colours fade into the background, from 0 to 1.
    pub haze: f32,
}

impl Placing {
    /// Returns a placing that draws the figure at its true position and size.
    pub fn in_place(colour: Colour, radius: f32) -> Self {
        Self { colour, radius, scale: 1.0, shift: Vec2::ZERO, haze: 0.0 }
    }
}

/// Returns whether a muscle's clock currently selects the shorter of its rest lengths.
fn is_contracting(muscle: &Muscle, clock: u32) -> bool {
    let now = usize::from(clock >= muscle.switch());
    muscle.lengths[now] < muscle.lengths[1 - now]
}

impl Figure {
    /// Returns the figure of a body in its initial pose.
    pub fn of_body(body: &Body) -> Self {
        let drawn_join = |join: &crate::Join| DrawnJoin {
            ends: join.ends,
            muscle: join.muscle.map(|muscle| (muscle, is_contracting(&muscle, 0))),
        };
        Self { nodes: body.nodes.clone(), drawn_joins: body.joins.iter().map(drawn_join).collect() }
    }

    /// Returns the root entity and the figure of every creature in a world, in order of id.
    pub fn all_in(world: &World) -> Vec<(Entity, Self)> {
        let (Some(mut creatures), Some(mut nodes), Some(mut links)) = (
            world.try_query_filtered::<(&Id, Entity), With<Creature>>(),
            world.try_query::<(&Id, &MuscleNode, &Position)>(),
            world.try_query::<(&Id, Entity, &Link)>(),
        ) else {
            return Vec::new();
        };
        let owners: Vec<(&Id, Entity)> = creatures.iter(world).sort::<&Id>().collect();
        let owner = |id: Id| owners.binary_search_by_key(&id, |owner| *owner.0).ok();
        let empty = |&(_, entity): &(&Id, Entity)| {
            (entity, Self { nodes: Vec::new(), drawn_joins: Vec::new() })
        };
        let (mut figures, mut ids) =
            (Vec::from_iter(owners.iter().map(empty)), vec![Vec::new(); owners.len()]);
        for (&id, node, at) in nodes.iter(world).sort::<&Id>() {
            if let Some(owner) = owner(node.creature) {
                figures[owner].1.nodes.push(at.0);
                ids[owner].push(id);
            }
        }
        for (_, entity, link) in links.iter(world).sort::<&Id>() {
            if let Some(owner) = owner(link.creature)
                && let [Ok(first), Ok(second)] = link.ends.map(|end| ids[owner].binary_search(&end))
            {
                let flexing = world.get::<Muscle>(entity).zip(world.get::<MuscleClock>(entity));
                let muscle =
                    flexing.map(|(muscle, clock)| (*muscle, is_contracting(muscle, clock.0)));
                figures[owner].1.drawn_joins.push(DrawnJoin { ends: [first, second], muscle });
            }
        }
        for (creature, figure) in &mut figures {
            world
                .get::<Thoughts>(*creature)
                .into_iter()
                .for_each(|thoughts| figure.apply_brain_outputs(thoughts));
        }
        figures
    }

    /// Marks the muscles that a brain is contracting. The brain's outputs are its last neurons.
    fn apply_brain_outputs(&mut self, Thoughts(activity): &Thoughts) {
        let muscles =
            self.drawn_joins.iter_mut().rev().filter_map(|drawn_join| drawn_join.muscle.as_mut());
        for ((muscle, is_contracting), output) in muscles.zip(activity.values().iter().rev()) {
            *is_contracting = (muscle.lengths[1] - muscle.lengths[0]) * output < 0.0;
        }
    }

    pub fn centre(&self) -> Vec2 {
        self.nodes.iter().sum::<Vec2>() / self.nodes.len().max(1) as f32
    }

    /// Returns the bounding box of the nodes' centres.
    pub fn bounds(&self) -> Rect {
        let centre = self.centre();
        self.nodes
            .iter()
            .fold(Rect::from_corners(centre, centre), |bounds, &node| bounds.union_point(node))
    }

    pub fn draw(&self, canvas: &mut Canvas, placing: Placing) {
        let Placing { colour, radius, scale, shift, haze } = placing;
        let (palette, place) = (canvas.palette(), |node: usize| self.nodes[node] * scale + shift);
        let hazy = |colour: Colour| colour.mixed(palette.background, haze);
        // Draw thinner muscles when there are many for each node.
        let girth =
            scale * (2.2 * self.nodes.len() as f32 / self.drawn_joins.len().max(1) as f32).min(1.0);
        let slack = colour.mixed(palette.background, 0.55);
        for pulling in [false, true] {
            for DrawnJoin { ends, muscle } in &self.drawn_joins {
                let Some((muscle, _)) =
                    muscle.filter(|(_, is_contracting)| *is_contracting == pulling)
                else {
                    continue;
                };
                // A muscle bulges as it shortens, as if it kept its volume.
                let [from, to] = ends.map(place);
                let usual = muscle.lengths[0].midpoint(muscle.lengths[1]) * scale;
                let belly = girth * 4.6 * (usual / from.distance(to).max(scale)).clamp(0.45, 1.7);
                let ink = if pulling { colour.mixed(palette.red, 0.75) } else { slack };
                for (inset, width) in [(0.0, 0.3), (0.2, 0.55), (0.3, 0.8), (0.39, 1.0)] {
                    let width = (belly * width).max(canvas.point());
                    canvas.band(from.lerp(to, inset), to.lerp(from, inset), width, hazy(ink));
                }
            }
        }
        for bone in self.drawn_joins.iter().filter(|drawn_join| drawn_join.muscle.is_none()) {
            canvas.band(
                place(bone.ends[0]),
                place(bone.ends[1]),
                3.2 * scale,
                hazy(palette.ink.mixed(colour, 0.3)),
            );
        }
        for node in (0..self.nodes.len()).rev() {
            canvas.disc(place(node), radius * scale, hazy(colour.mixed(palette.background, 0.45)));
            canvas.disc(place(node), radius * scale * 0.82, hazy(colour));
        }
        if !self.nodes.is_empty() {
            // The first node is the head.
            let (head, size) = (place(0), radius * scale);
            canvas.disc(head + vec2(0.15, 0.12) * size, 0.6 * size, hazy(Colour::hex(0xff_ff_ff)));
            canvas.disc(head + vec2(0.35, 0.14) * size, 0.3 * size, hazy(Colour::hex(0x14_18_20)));
        }
    }

    /// Draws the figure centred in `card`, over a strip of flat ground that scrolls as it moves.
    pub fn draw_running(&self, canvas: &mut Canvas, card: Rect, colour: Colour, radius: f32) {
        let palette = canvas.palette();
        let (bounds, centre) = (self.bounds().inflate(radius), self.centre());
        // Follow the creature vertically once it is far above the ground.
        let floor = (bounds.min.y - 70.0).max(0.0);
        let needed = vec2(
            2.2 * (bounds.max.x - centre.x).max(centre.x - bounds.min.x),
            1.4 * (bounds.max.y - floor),
        );
        let scale = (card.size() / needed.max(vec2(260.0, 170.0))).min_element();
        let ground = vec2(card.center().x, card.min.y + 0.14 * card.height());
        let (left, right) = (card.min.x + 0.04 * card.width(), card.max.x - 0.04 * card.width());
        canvas.line(ground.with_x(left), ground.with_x(right), 1.5, palette.green.faded(0.6));
        for number in -6..=6 {
            let x = ground.x + (number as f32 * 25.0 - centre.x.rem_euclid(25.0)) * scale;
            if (left..right).contains(&x) {
                canvas.line(
                    ground.with_x(x),
                    vec2(x, ground.y - 0.05 * card.height()),
                    1.0,
                    palette.muted,
                );
            }
        }
        let shift = ground - vec2(centre.x, floor) * scale;
        self.draw(canvas, Placing { colour, radius, scale, shift, haze: 0.0 });
    }

    /// Draws several figures, the first in front, with captions stacked above them. A figure that
    /// overlaps one in front of it is faded, to keep a crowd readable.
    pub fn draw_field(canvas: &mut Canvas, field: &[(&Self, String, Colour)], radius: f32) {
        const MAX_CAPTIONS: usize = 8;
        let (visible, point) = (canvas.view().nearby(radius), canvas.point());
        let seen = || {
            field.iter().filter(|(figure, ..)| {
                !figure.bounds().inflate(radius).intersect(visible).is_empty()
            })
        };
        let bounds = Vec::from_iter(seen().map(|(figure, ..)| figure.bounds().inflate(radius)));
        for (number, (figure, _, colour)) in Vec::from_iter(seen()).into_iter().enumerate().rev() {
            let own = bounds[number];
            let hidden = bounds[..number]
                .iter()
                .map(|other| other.inflate(20.0).intersect(own).width() / own.width());
            let haze = 0.7 * (1.5 * hidden.fold(0.0, f32::max)).min(1.0);
            figure.draw(canvas, Placing { haze, ..Placing::in_place(*colour, radius) });
        }
        let mut taken: Vec<Rect> = Vec::new();
        for ((figure, caption, colour), own) in seen().zip(&bounds).take(MAX_CAPTIONS) {
            let crowd =
                bounds.iter().filter(|other| other.min.x < own.max.x && own.min.x < other.max.x);
            let top = crowd.map(|other| other.max.y).fold(own.max.y, f32::max);
            let above = vec2(figure.centre().x, top + 16.0 * point);
            let mut area =
                Rect::from_center_size(above, vec2(6.6 * caption.len() as f32, 14.0) * point);
            while let Some(other) = taken.iter().find(|other| !other.intersect(area).is_empty()) {
                area = Rect::from_center_size(
                    area.center().with_y(other.max.y + 8.0 * point),
                    area.size(),
                );
            }
            canvas.label(area.center(), caption, *colour);
            taken.push(area);
        }
    }
}
