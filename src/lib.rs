//! Assay runs the commands of an Alloy model as tests and points at the faulty expression.
//!
//! ```
//! use assay::{Analysis, Technique};
//!
//! let report = Analysis::of("demo/library.als").technique(Technique::Fx).run()?;
//! assert!(report.tests.iter().any(|test| test.passed == Some(false)));
//! assert_eq!(report.ranking[0].text, "Member");
//! # Ok::<(), assay::Error>(())
//! ```

#![cfg_attr(not(feature = "internals"), warn(missing_docs))]

mod analysis;
mod cli;
mod conjecture;
mod diagnose;
mod experiments;
mod generate;
mod health;
mod hints;
mod hollow;
mod induction;
mod inspect;
mod locate;
mod logic;
mod lsp;
mod model;
mod mutate;
mod picture;
mod prove;
mod reading;
mod repair;
mod review;
mod search;
mod session;
mod solve;
mod source;
mod step;
mod suite;
mod syntax;
mod threads;
mod trial;
mod tui;
mod typos;

/// The layers, for the benchmarks that time their insides. Nothing in here is stable.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    macro_rules! layers {
        ($($layer:ident)*) => { $(pub mod $layer { pub use crate::$layer::*; })* };
    }
    layers!(diagnose experiments health inspect locate logic model mutate picture review search session source step suite trial);
}

pub use analysis::{Analysis, Error, Place, Report, Suspect, Test};
#[doc(hidden)]
pub use cli::main;
pub use locate::Technique;
