//! Detects which display server winit will use, from the same environment variables as winit.

/// Whether the platform uses X11 or Wayland, as Windows and macOS do not.
const HAS_SERVERS: bool = cfg!(all(unix, not(target_vendor = "apple")));

fn is_set(name: &str) -> bool {
    std::env::var_os(name).is_some_and(|value| !value.is_empty())
}

fn is_wayland() -> bool {
    HAS_SERVERS && (is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET"))
}

/// Whether there is a display to open a window on.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn exists() -> bool {
    !HAS_SERVERS || is_wayland() || is_set("DISPLAY")
}

/// Whether the window receives dropped files. winit delivers none on Wayland.
pub(crate) fn takes_drops() -> bool {
    !is_wayland()
}
