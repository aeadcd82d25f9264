//! On Linux, links the binary at a fixed address.
//!
//! The Unicode and encoding tables hold some 14,000 pointers, and relocating them at each start is
//! about a fifteenth of a run on a small file. `LRSTEP_PIE=1` keeps the position-independent binary.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=LRSTEP_PIE");
    let is = |name: &str, value: &str| env::var(name).is_ok_and(|it| it == value);
    let features = env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let is_plain_linux =
        is("TARGET", "x86_64-unknown-linux-gnu") && !features.contains("crt-static");
    if is_plain_linux && is("PROFILE", "release") && !is("LRSTEP_PIE", "1") {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
