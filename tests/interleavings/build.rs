//! Makes the engine take its primitives from `sync.rs` here.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(pge_shuttle)");
    println!("cargo::rustc-cfg=pge_shuttle");
    println!("cargo::rerun-if-changed=build.rs");
}
