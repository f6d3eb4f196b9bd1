//! The canvas's colour type, and the palettes of the dark and light themes.

use bevy_math::Vec2;
use serde::{Deserialize, Serialize};

/// An 8-bit sRGB colour as `[red, green, blue, alpha]`. Alpha is not premultiplied.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Colour(pub [u8; 4]);

impl Colour {
    /// Fully transparent.
    pub const CLEAR: Self = Self([0; 4]);

    /// Creates an opaque colour from `0xRRGGBB`.
    pub const fn hex(rgb: u32) -> Self {
        let [_, red, green, blue] = rgb.to_be_bytes();
        Self([red, green, blue, 255])
    }

    /// Returns this colour with its alpha multiplied by `factor`, from 0 to 1.
    #[must_use]
    #[inline]
    pub fn faded(mut self, factor: f32) -> Self {
        self.0[3] = (f32::from(self.0[3]) * factor) as u8;
        self
    }

    /// Interpolates linearly from this colour (`share` = 0) to `other` (`share` = 1). All four
    /// channels are interpolated as stored, without conversion to linear RGB.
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
    /// The background colour.
    pub background: Colour,
    /// The foreground colour, for text and emphasis.
    pub ink: Colour,
    /// A low-contrast grey, for guides and scenery.
    pub muted: Colour,
    /// Blue, conventionally for agents.
    pub blue: Colour,
    /// Orange, conventionally for targets.
    pub orange: Colour,
    /// Green, conventionally for an agent's desired velocity.
    pub green: Colour,
    /// Pink, conventionally for forces.
    pub pink: Colour,
    /// Yellow, conventionally for highlights.
    pub yellow: Colour,
    /// Red, conventionally for danger.
    pub red: Colour,
}

impl Palette {
    /// The dark theme: light colours on a dark background.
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

    /// The light theme: dark colours on a light background.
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

    /// Returns the colour for the data series or category `index`. The colours repeat after six.
    pub fn series(&self, index: usize) -> Colour {
        [self.blue, self.orange, self.green, self.pink, self.yellow, self.red][index % 6]
    }

    /// Returns an opaque grey between `background` (`share` = 0) and `muted` (`share` = 1).
    pub fn shade(&self, share: f32) -> Colour {
        self.background.mixed(self.muted, share)
    }

    /// Returns orange for a negative value, and blue otherwise.
    pub fn signed(&self, value: f32) -> Colour {
        if value < 0.0 { self.orange } else { self.blue }
    }

    /// Maps a direction to a colour, blending between blue (+x), green (+y), orange (-x) and pink
    /// (-y).
    #[inline]
    pub fn compass(&self, direction: Vec2) -> Colour {
        let horizontal = [self.blue, self.orange][usize::from(direction.x < 0.0)];
        let vertical = [self.green, self.pink][usize::from(direction.y < 0.0)];
        let size = direction.abs();
        horizontal.mixed(vertical, size.y / (size.x + size.y).max(f32::MIN_POSITIVE))
    }
}
