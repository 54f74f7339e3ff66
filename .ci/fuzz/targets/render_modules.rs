// The part of the binary that renders and strips logs, at the paths by which it names itself.

#[allow(dead_code, unused_imports)]
#[path = "../../../src/cli/input"]
mod input {
    pub mod render;
}

#[allow(dead_code)]
#[path = "../../../src/cli/matching"]
mod matching {
    mod scanners;
    pub use scanners::Scanners;
}
