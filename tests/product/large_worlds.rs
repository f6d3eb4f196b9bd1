//! Pinned digests of large worlds, which use other code paths for sorting, steering and parallel
//! work than the scenes' defaults do.

use crate::shell::Shell;

/// Arguments to `biotope run`, each with the digest that the unoptimised implementations gave.
const RECORDED: [(&str, &str); 7] = [
    (
        "flocking --set count=70000 --set width=5000 --set height=5000 --steps 20",
        "825ff0dcd8696197",
    ),
    (
        "flocking --preset reef --set count=15000 --set width=3000 --set height=2000 --set predators=3 --steps 30",
        "0f89ccdb62f81783",
    ),
    ("vicsek --set count=70000 --set width=130 --set height=130 --steps 10", "d00babb0dad0f231"),
    ("murmuration --set count=30000 --steps 10", "6e23c51b6e998f4f"),
    (
        "ecosystem --set count=16000 --set width=7000 --set height=5000 --steps 150",
        "789a43b4961d4277",
    ),
    ("herd --set count=333 --steps 30", "d131357787195cc0"),
    ("ink --set width=301 --set height=203 --steps 40", "6c912499cadb030c"),
];

#[test]
fn they_keep_their_digests_on_any_threads_and_simd_level() {
    let shell = Shell::new();
    for (arguments, digest) in RECORDED {
        for flags in ["--threads 1", "--threads 3 --simd avx2", "--threads 2 --simd scalar"] {
            let summary = shell.json(&format!("run {arguments} {flags}"));
            assert_eq!(summary["digest"], digest, "{arguments} {flags}");
        }
    }
}
