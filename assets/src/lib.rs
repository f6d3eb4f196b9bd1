//! Biotope's data, built into whatever uses it: fonts, shaders and the bundled animals.
//!
//! ```
//! assert!(biotope_assets::animals::FROG.contains("nodes = ["));
//! ```

/// Inter, by Rasmus Andersson, as OpenType under the SIL Open Font License.
pub mod fonts {
    /// For body text, in the window and in pictures.
    pub const REGULAR: &[u8] = include_bytes!("../fonts/Inter-Regular.otf");
    /// For headings.
    pub const SEMI_BOLD: &[u8] = include_bytes!("../fonts/Inter-SemiBold.otf");
}

/// The window's shaders, in WGSL.
pub mod shaders {
    /// Draws a canvas's shapes, which are in a storage buffer.
    pub const CANVAS: &str = concat!(
        include_str!("../shaders/canvas.wgsl"),
        include_str!("../shaders/shapes_in_buffer.wgsl")
    );
    /// The same for WebGL2, with the shapes in a texture.
    pub const CANVAS_WEBGL: &str = concat!(
        include_str!("../shaders/canvas.wgsl"),
        include_str!("../shaders/shapes_in_texture.wgsl")
    );
    /// Draws egui's meshes.
    pub const INTERFACE: &str = include_str!("../shaders/interface.wgsl");
}

/// Creatures of nodes and muscles, as the TOML that `Body::from_toml` in `biotope-creatures` reads.
pub mod animals {
    /// A soft chain of triangles.
    pub const CATERPILLAR: &str = include_str!("../animals/caterpillar.toml");
    /// One folded hind leg, and a short arm to land on.
    pub const FROG: &str = include_str!("../animals/frog.toml");
    /// A rigid trunk on four springy legs.
    pub const HOUND: &str = include_str!("../animals/hound.toml");
    /// A small body on two long, jointed legs.
    pub const STRIDER: &str = include_str!("../animals/strider.toml");
    /// A rim of bones, and spokes that shift its hub.
    pub const WHEEL: &str = include_str!("../animals/wheel.toml");
}
