//! Sets how the shared library is linked, and tells the tests the target and the host, which the
//! `cc` crate needs outside a build script.

fn main() {
    for name in ["TARGET", "HOST"] {
        let triple = std::env::var(name).expect("cargo sets TARGET and HOST");
        println!("cargo::rustc-env=PGE_BUILD_{name}={triple}");
    }
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        // Rust's runtime registers code to run when a host thread exits, so `dlclose` must leave
        // that code in place.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
