//! The crates depend on each other in one direction, and the libraries stay light.

use std::process::Command;

/// Each package with all that it may depend on, its tests aside.
const LAYERS: &[(&str, &str)] = &[
    ("nearmatch-tests", "proptest rand"),
    (
        "nearmatch-primitives",
        "bytemuck rand realfft rustc-hash thiserror",
    ),
    (
        "nearmatch-pillar",
        "nearmatch-primitives memchr rand rustc-hash smallvec thiserror",
    ),
    (
        "nearmatch-kmismatch",
        "nearmatch-primitives nearmatch-pillar rand rustc-hash smallvec thiserror",
    ),
    (
        "nearmatch-dynamic",
        "nearmatch-primitives nearmatch-pillar nearmatch-kmismatch rand rustc-hash smallvec thiserror",
    ),
    (
        "nearmatch-tester",
        "nearmatch-primitives nearmatch-pillar nearmatch-kmismatch memchr rand rustc-hash thiserror",
    ),
];

fn direct_dependencies(package: &str) -> Vec<String> {
    let output = Command::new(env!("CARGO"))
        .args([
            "tree",
            "--offline",
            "--depth=1",
            "--prefix=none",
            "--edges=normal,build",
        ])
        .args(["--package", package])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let listing = String::from_utf8(output.stdout).unwrap();
    let names = listing
        .lines()
        .skip(1)
        .filter_map(|line| line.split(' ').next());
    names.map(String::from).collect()
}

#[test]
fn each_crate_depends_only_on_lower_layers_and_light_libraries() {
    for (package, allowed) in LAYERS {
        let dependencies = direct_dependencies(package);
        assert!(!dependencies.is_empty());
        for name in dependencies {
            assert!(
                allowed.split(' ').any(|one| one == name),
                "{package} depends on {name}"
            );
        }
    }
}
