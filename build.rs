//! Rebuilds the crate when a file that it embeds is added, changed or removed, and says whether
//! the machine can make native code for the target.

use std::env;

fn main() {
    println!("cargo::rustc-check-cfg=cfg(native)");
    let is_x86_64 = env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|name| name == "x86_64");
    if is_x86_64 && env::var_os("CARGO_CFG_UNIX").is_some() {
        println!("cargo::rustc-cfg=native");
    }
    println!("cargo::rerun-if-changed=semantics");
    println!("cargo::rerun-if-changed=languages");
    println!("cargo::rerun-if-changed=examples");
    println!("cargo::rerun-if-changed=src/workbench/template");
}
