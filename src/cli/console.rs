//! Closes the console window that Windows opens for a program started from its icon.
//!
//! A terminal does not wait for a program that has no console, so Biotope is built as a console
//! program, and releases the console when it opens its window.

/// Closes the console, unless a shell or anything else shares it.
#[allow(unsafe_code, reason = "the standard library has no call for this")]
pub fn close_if_alone() {
    use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};

    let mut processes = [0_u32; 2];
    // SAFETY: the pointer is to a writable array of as many process ids as the count says.
    let attached = unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) };
    if attached == 1 {
        // SAFETY: the call takes no arguments, and later writes to the console merely fail.
        unsafe { FreeConsole() };
    }
}
