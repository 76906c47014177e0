//! Rebuilds the crate when a file that it embeds is added, changed or removed.

fn main() {
    println!("cargo::rerun-if-changed=semantics");
    println!("cargo::rerun-if-changed=languages");
    println!("cargo::rerun-if-changed=examples");
}
