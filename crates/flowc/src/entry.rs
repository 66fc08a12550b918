//! Where the process starts.
//!
//! Rust's own entry reads the memory map to name an overflow of the first stack, on which flowc does not stay. That is
//! a twentieth of a small job's time. This does the two other things that Rust's does.
#![expect(unsafe_code)]

use std::ffi::{CStr, OsStr, OsString, c_char, c_int};
use std::os::unix::ffi::OsStrExt;

/// # Safety
///
/// `values` must point to `count` C strings.
#[cfg_attr(not(test), unsafe(no_mangle))]
#[cfg_attr(test, expect(dead_code))]
unsafe extern "C" fn main(count: c_int, values: *const *const c_char) -> c_int {
    // SAFETY: ignoring a signal runs no code. A write to a closed pipe then fails instead.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
    fill_standard_streams();
    // SAFETY: the caller's promise.
    let argument = |index| unsafe { CStr::from_ptr(*values.add(index as usize)) };
    let arguments: Vec<OsString> =
        (0..count).map(|index| OsStr::from_bytes(argument(index).to_bytes()).into()).collect();
    crate::run_and_exit(&arguments)
}

/// A file that is opened later must not take the number of a standard stream that was closed.
fn fill_standard_streams() {
    for descriptor in 0..=2 {
        // SAFETY: neither call touches memory but to read the path. A new descriptor is the lowest that is free.
        unsafe {
            if libc::fcntl(descriptor, libc::F_GETFD) == -1 {
                libc::open(c"/dev/null".as_ptr(), libc::O_RDWR);
            }
        }
    }
}
