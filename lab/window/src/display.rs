//! Which display server winit will use, going by the environment as it does.

/// Windows and macOS have none.
const HAS_SERVERS: bool = cfg!(all(unix, not(target_vendor = "apple")));

fn is_set(name: &str) -> bool {
    std::env::var_os(name).is_some_and(|value| !value.is_empty())
}

fn is_wayland() -> bool {
    HAS_SERVERS && (is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET"))
}

/// Whether there is anywhere to open a window.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn exists() -> bool {
    !HAS_SERVERS || is_wayland() || is_set("DISPLAY")
}

/// Whether files that are dropped on the window arrive. winit delivers none on Wayland.
pub(crate) fn takes_drops() -> bool {
    !is_wayland()
}
