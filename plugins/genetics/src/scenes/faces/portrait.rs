//! Draws a cartoon face from its twenty genes.

use std::f32::consts::PI;

use biotope_engine::prelude::*;

/// The name of the trait that each gene controls, in order of locus.
pub(super) const TRAITS: [&str; 20] = [
    "head_width",
    "head_height",
    "roundness",
    "skin",
    "ear_size",
    "ear_height",
    "hair_length",
    "hair_count",
    "hair_colour",
    "eye_size",
    "eye_spacing",
    "eye_height",
    "pupil_size",
    "brow_tilt",
    "nose_size",
    "mouth_width",
    "smile",
    "mouth_open",
    "blush",
    "freckles",
];

/// Colours of facial features. They are drawn on skin, so they do not depend on the theme.
const DARK: Colour = Colour::hex(0x2b_22_33);
const WHITE: Colour = Colour::hex(0xff_ff_ff);
const ROSE: Colour = Colour::hex(0xf0_5d_7a);

const SKINS: [u32; 6] = [0xff_9f_80, 0xff_d1_66, 0x9b_e0_8a, 0x62_d0_e0, 0x9f_a8_ff, 0xf5_9f_d8];
const HAIRS: [u32; 5] = [0x7a_5c_d6, 0xe0_4f_5f, 0xf2_a9_1c, 0x2a_a8_7e, 0x3d_8b_e0];

/// A face's animation state, which is independent of its genes.
#[derive(Clone, Copy)]
pub(super) struct Mood {
    /// The direction of the gaze, with a length of at most 1.
    pub gaze: Vec2,
    pub is_blinking: bool,
}

/// Draws the parts of a face. Coordinates are in half card widths from the centre of the head.
struct FacePainter<'a> {
    canvas: &'a mut Canvas,
    genes: &'a [f32],
    centre: Vec2,
    scale: f32,
}

pub(super) fn draw(canvas: &mut Canvas, genes: &[f32], centre: Vec2, scale: f32, mood: Mood) {
    let mut painter = FacePainter { canvas, genes, centre, scale };
    let head = vec2(painter.gene("head_width", 0.46, 0.7), painter.gene("head_height", 0.48, 0.68));
    let skin = blend(&SKINS, painter.gene("skin", 0.0, 1.0));
    painter.hair(head);
    for side in [-1.0, 1.0] {
        painter.ear(head, side, skin);
    }
    let corner = head.min_element() * painter.gene("roundness", 0.35, 1.0);
    painter.canvas.tile(Rect::from_center_half_size(centre, head * scale), corner * scale, skin);
    for side in [-1.0, 1.0] {
        painter.cheek(head, side, skin);
        painter.eye(head, side, mood);
    }
    let nose = painter.gene("nose_size", 0.025, 0.1);
    painter.disc(vec2(0.0, -0.12 * head.y), nose, skin.mixed(DARK, 0.3));
    painter.mouth(head);
}

fn blend(stops: &[u32], share: f32) -> Colour {
    let along = share * (stops.len() - 1) as f32;
    let first = (along as usize).min(stops.len() - 2);
    Colour::hex(stops[first]).mixed(Colour::hex(stops[first + 1]), along - first as f32)
}

impl FacePainter<'_> {
    /// Maps the gene of the trait `name` linearly from 0–1 to `low`–`high`.
    fn gene(&self, name: &str, low: f32, high: f32) -> f32 {
        let gene = TRAITS.iter().zip(self.genes).find(|(other, _)| **other == name);
        low + (high - low) * gene.map_or(0.5, |(_, gene)| gene.clamp(0.0, 1.0))
    }

    fn disc(&mut self, at: Vec2, radius: f32, colour: Colour) {
        self.canvas.disc(self.centre + at * self.scale, radius * self.scale, colour);
    }

    fn stroke(&mut self, from: Vec2, to: Vec2, width: f32, colour: Colour) {
        let [from, to] = [from, to].map(|at| self.centre + at * self.scale);
        self.canvas.band(from, to, width * self.scale, colour);
    }

    fn hair(&mut self, head: Vec2) {
        let (count, length) =
            (self.gene("hair_count", 1.0, 11.9).floor(), self.gene("hair_length", 0.0, 0.24));
        let colour = blend(&HAIRS, self.gene("hair_colour", 0.0, 1.0));
        for tuft in (0..count as u8).map(f32::from) {
            let outward = Vec2::from_angle(PI / 2.0 + (tuft - (count - 1.0) / 2.0) * 0.2);
            self.stroke(outward * head * 0.8, outward * (head + length), 0.13, colour);
        }
    }

    fn ear(&mut self, head: Vec2, side: f32, skin: Colour) {
        let at =
            Vec2::from_angle(self.gene("ear_height", -0.1, 0.85)) * head * vec2(side, 1.0) * 1.04;
        let size = self.gene("ear_size", 0.07, 0.24);
        self.disc(at, size, skin.mixed(DARK, 0.1));
        self.disc(at, size * 0.6, skin.mixed(ROSE, 0.5));
    }

    fn cheek(&mut self, head: Vec2, side: f32, skin: Colour) {
        let at = head * vec2(side * 0.64, -0.24);
        self.disc(at, 0.11, skin.mixed(ROSE, self.gene("blush", 0.0, 0.65)));
        let freckles = [vec2(-0.05, 0.02), vec2(0.04, 0.04), vec2(0.0, -0.04), vec2(0.08, -0.03)];
        for offset in freckles.into_iter().take(self.gene("freckles", -3.0, 4.9) as usize) {
            self.disc(at + offset * vec2(side, 1.0), 0.012, skin.mixed(DARK, 0.5));
        }
    }

    fn eye(&mut self, head: Vec2, side: f32, mood: Mood) {
        let size = self.gene("eye_size", 0.075, 0.18);
        let across = (head.x * self.gene("eye_spacing", 0.28, 0.52)).max(size * 1.03);
        let at = vec2(side * across, head.y * self.gene("eye_height", 0.1, 0.36));
        let half = Vec2::from_angle(side * self.gene("brow_tilt", -0.5, 0.5)) * (0.03 + size * 0.5);
        let brow = at + Vec2::Y * (size + 0.06);
        self.stroke(brow - half, brow + half, 0.04, DARK);
        if mood.is_blinking {
            return self.stroke(at - Vec2::X * size * 0.8, at + Vec2::X * size * 0.8, 0.035, DARK);
        }
        let pupil = size * self.gene("pupil_size", 0.35, 0.8);
        let looking = at + mood.gaze * (size - pupil);
        self.disc(at, size, WHITE);
        self.disc(looking, pupil, DARK);
        self.disc(looking + vec2(0.35, 0.35) * pupil, pupil * 0.28, WHITE);
    }

    fn mouth(&mut self, head: Vec2) {
        const PIECES: u8 = 24;
        let (half_width, smile) =
            (head.x * self.gene("mouth_width", 0.16, 0.5), self.gene("smile", -0.08, 0.14));
        let open = self.gene("mouth_open", -0.1, 0.15).max(0.0);
        let lip = |piece: u8, drop: f32| {
            let across = 2.0 * f32::from(piece) / f32::from(PIECES) - 1.0;
            let bulge = 1.0 - across * across;
            vec2(
                across * half_width,
                -0.5 * head.y + smile / 2.0 + open / 3.0 - smile * bulge - drop * bulge.sqrt(),
            )
        };
        for piece in 0..PIECES {
            self.stroke(lip(piece, 0.0), lip(piece, open), 0.04, DARK);
            for drop in [0.0, open] {
                self.stroke(lip(piece, drop), lip(piece + 1, drop), 0.04, DARK);
            }
        }
        if open > 0.07 {
            self.stroke(lip(10, open * 0.75), lip(14, open * 0.75), open * 0.5, ROSE);
        }
    }
}
