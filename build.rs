//! Sets how the shared library is linked, and tells the tests the target and the host, which the
//! `cc` crate needs outside a build script.

fn main() {
    for name in ["TARGET", "HOST"] {
        let triple = std::env::var(name).expect("cargo sets TARGET and HOST");
        println!("cargo::rustc-env=PGE_BUILD_{name}={triple}");
    }
    let link = |flags: &str| println!("cargo::rustc-cdylib-link-arg=-Wl,{flags}");
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        // Rust's runtime registers code to run when a host thread exits, so `dlclose` must leave
        // that code in place. macOS does so for any library with thread-local variables.
        Ok("linux") => link("-z,nodelete"),
        Ok("macos") => {
            // Programs find it by their run path, until `make install` writes a longer name here.
            link("-install_name,@rpath/libpge.dylib");
            link("-headerpad_max_install_names");
            link(concat!("-current_version,", env!("CARGO_PKG_VERSION")));
        }
        _ => {}
    }
    println!("cargo::rerun-if-changed=build.rs");
}
