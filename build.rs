//! Compiles the C++ that keeps the solver's exceptions out of Rust.

fn main() {
    let guard = if cfg!(feature = "cadical") { "src/solve/cadical/guard.cc" } else { "src/solve/minisat/guard.cc" };
    println!("cargo::rerun-if-changed={guard}");
    println!("cargo::rerun-if-changed=src/solve/guarded.h");
    cc::Build::new().cpp(true).std("c++11").opt_level(2).file(guard).compile("solver_guard");
}
