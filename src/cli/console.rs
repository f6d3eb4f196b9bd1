//! The console that Windows opens for a program that is started from its icon.
//!
//! A program without one could not be waited for in a terminal, so Biotope asks for a console and
//! gives it back when it opens the window.

/// Closes the console, unless a shell or anything else shares it.
#[allow(unsafe_code, reason = "the standard library has no call for this")]
pub fn close_if_alone() {
    use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};

    let mut processes = [0_u32; 2];
    // SAFETY: the pointer is to as many writable ids as the count says.
    let attached = unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) };
    if attached == 1 {
        // SAFETY: it takes no arguments, and later writes to the console only fail.
        unsafe { FreeConsole() };
    }
}
