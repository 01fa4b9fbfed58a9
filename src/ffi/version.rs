//! The version of the header and of the library.

use std::ffi::c_char;

/// The version of this header. A program built with it works with every later library.
pub const PGE_VERSION_MAJOR: u32 = 0;
/// See `PGE_VERSION_MAJOR`.
pub const PGE_VERSION_MINOR: u32 = 2;
/// See `PGE_VERSION_MAJOR`.
pub const PGE_VERSION_PATCH: u32 = 0;

/// The version of the library, such as "0.2.0". The text is constant, and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The version of the library as major * 1000000 + minor * 1000 + patch.
#[unsafe(no_mangle)]
pub extern "C" fn pge_version_number() -> u32 {
    PGE_VERSION_MAJOR * 1_000_000 + PGE_VERSION_MINOR * 1000 + PGE_VERSION_PATCH
}

#[test]
fn the_macros_agree_with_the_crate() {
    assert_eq!(
        format!("{PGE_VERSION_MAJOR}.{PGE_VERSION_MINOR}.{PGE_VERSION_PATCH}"),
        env!("CARGO_PKG_VERSION")
    );
}
