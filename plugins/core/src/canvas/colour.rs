//! Colours, and the palette of each theme.

use bevy_math::Vec2;
use serde::{Deserialize, Serialize};

/// Red, green, blue and opacity: sRGB, not premultiplied.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Colour(pub [u8; 4]);

impl Colour {
    /// Fully transparent.
    pub const CLEAR: Self = Self([0; 4]);

    /// An opaque colour from `0xRRGGBB`.
    pub const fn hex(rgb: u32) -> Self {
        let [_, red, green, blue] = rgb.to_be_bytes();
        Self([red, green, blue, 255])
    }

    /// The same colour with its opacity multiplied by `factor`, from 0 to 1.
    #[must_use]
    #[inline]
    pub fn faded(mut self, factor: f32) -> Self {
        self.0[3] = (f32::from(self.0[3]) * factor) as u8;
        self
    }

    /// The colour that lies `share` of the way to `other`, from 0 to 1.
    #[must_use]
    #[inline]
    pub fn mixed(self, other: Self, share: f32) -> Self {
        let share = ((share * 256.0) as u16).min(256);
        Self(std::array::from_fn(|channel| {
            let (from, to) = (u16::from(self.0[channel]), u16::from(other.0[channel]));
            ((from * (256 - share) + to * share) >> 8) as u8
        }))
    }
}

/// A theme's colours. The hues follow Okabe and Ito's set, which stays distinct under the common
/// kinds of colour blindness.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Palette {
    /// Behind everything.
    pub background: Colour,
    /// Text and emphasis.
    pub ink: Colour,
    /// Guides and scenery.
    pub muted: Colour,
    /// Agents.
    pub blue: Colour,
    /// Targets.
    pub orange: Colour,
    /// What an agent desires.
    pub green: Colour,
    /// Forces.
    pub pink: Colour,
    /// Highlights.
    pub yellow: Colour,
    /// Danger.
    pub red: Colour,
}

impl Palette {
    /// Light marks on a dark ground.
    pub const DARK: Self = Self {
        background: Colour::hex(0x0d_11_17),
        ink: Colour::hex(0xe8_ed_f4),
        muted: Colour::hex(0x7d_8a_9e),
        blue: Colour::hex(0x56_b4_e9),
        orange: Colour::hex(0xf2_a9_1c),
        green: Colour::hex(0x2f_cf_a0),
        pink: Colour::hex(0xe0_8a_bb),
        yellow: Colour::hex(0xf0_e4_42),
        red: Colour::hex(0xf2_6b_2b),
    };

    /// Dark marks on a light ground.
    pub const LIGHT: Self = Self {
        background: Colour::hex(0xfb_fa_f7),
        ink: Colour::hex(0x1b_22_2d),
        muted: Colour::hex(0x6b_75_85),
        blue: Colour::hex(0x00_72_b2),
        orange: Colour::hex(0xd0_85_00),
        green: Colour::hex(0x00_93_6b),
        pink: Colour::hex(0xbb_55_92),
        yellow: Colour::hex(0x9a_8c_00),
        red: Colour::hex(0xd5_4e_00),
    };

    /// The colour of the `index`-th of several things. They repeat after six.
    pub fn series(&self, index: usize) -> Colour {
        [self.blue, self.orange, self.green, self.pink, self.yellow, self.red][index % 6]
    }

    /// An opaque grey, `share` of the way from the background to `muted`.
    pub fn shade(&self, share: f32) -> Colour {
        self.background.mixed(self.muted, share)
    }

    /// Blue for a positive value and orange for a negative one.
    pub fn signed(&self, value: f32) -> Colour {
        if value < 0.0 { self.orange } else { self.blue }
    }

    /// A colour for each direction, changing smoothly round the compass.
    #[inline]
    pub fn compass(&self, direction: Vec2) -> Colour {
        let across = [self.blue, self.orange][usize::from(direction.x < 0.0)];
        let upright = [self.green, self.pink][usize::from(direction.y < 0.0)];
        let size = direction.abs();
        across.mixed(upright, size.y / (size.x + size.y).max(f32::MIN_POSITIVE))
    }
}
