//! CaDiCaL, for builds without libclang. It is called through its C interface, since the crate's safe one ends the
//! process when memory runs out.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::ptr::{self, NonNull};

// The crate compiles and links the solver.
use cadical as _;

use super::solver::{Literal, Solver, Usage};
use crate::logic::{Clock, Stop, has_memory, out_of_memory};

/// CaDiCaL counts its effort in conflicts, each of which takes about this many propagations.
const CONFLICT: u32 = 300;

/// How often CaDiCaL asks whether to stop between two looks at the memory that is left.
const MEMORY_INTERVAL: u32 = 256;

/// What the functions of `guard.cc` return.
const OUT_OF_MEMORY: c_int = -2;
const SATISFIABLE: c_int = 10;
const UNSATISFIABLE: c_int = 20;

unsafe extern "C" {
    fn assay_cadical_new(solver: *mut *mut c_void) -> c_int;
    fn assay_cadical_add_clause(solver: *mut c_void, length: c_int, literals: *const c_int) -> c_int;
    fn assay_cadical_solve(
        solver: *mut c_void,
        length: c_int,
        assumptions: *const c_int,
        conflicts: c_int,
        watch: *mut c_void,
        terminate: unsafe extern "C" fn(*mut c_void) -> c_int,
    ) -> c_int;
    fn ccadical_release(solver: *mut c_void);
    fn ccadical_vars(solver: *mut c_void) -> c_int;
    fn ccadical_val(solver: *mut c_void, literal: c_int) -> c_int;
    fn ccadical_failed(solver: *mut c_void, literal: c_int) -> c_int;
}

pub struct Cadical {
    /// Owned and valid. `None` once memory has run out; every search fails from then on.
    solver: Option<NonNull<c_void>>,
    variables: u32,
    assumed: Vec<Literal>,
    /// CaDiCaL does not report its work. A search counts as all of its effort if it gives up, and else as one pass.
    work: u32,
}

/// What CaDiCaL looks at during a search, to know whether to stop.
struct Watch<'a> {
    clock: &'a Clock,
    looks: u32,
    is_short_of_memory: bool,
}

/// # Safety
/// `watch` points at a [`Watch`] that nothing else uses meanwhile.
unsafe extern "C" fn should_stop(watch: *mut c_void) -> c_int {
    // SAFETY: as the caller promises.
    let watch = unsafe { &mut *watch.cast::<Watch>() };
    watch.looks = watch.looks.wrapping_add(1);
    watch.is_short_of_memory |= watch.looks.is_multiple_of(MEMORY_INTERVAL) && !has_memory(0);
    c_int::from(watch.is_short_of_memory || watch.clock.check().is_err())
}

fn dimacs(literal: Literal) -> c_int {
    let variable = (literal.0 / 2 + 1) as c_int;
    if literal.0.is_multiple_of(2) { variable } else { -variable }
}

impl Cadical {
    /// It restores what it has eliminated when that is mentioned again, so one setting serves each usage.
    pub fn new(_: Usage) -> Cadical {
        let mut solver = ptr::null_mut();
        // SAFETY: it writes a new solver to `solver`, or leaves it null.
        unsafe { assay_cadical_new(&mut solver) };
        Cadical { solver: NonNull::new(solver), variables: 0, assumed: Vec::new(), work: 0 }
    }

    fn delete(&mut self) {
        if let Some(solver) = self.solver.take() {
            // SAFETY: the solver is live, and is not used again.
            unsafe { ccadical_release(solver.as_ptr()) }
        }
    }

    /// An exception may have come while CaDiCaL was moving its tables, and deleting it would then free some twice.
    /// So its memory is lost. The looks at the memory that is left make this rare.
    fn abandon(&mut self) {
        self.solver = None;
    }
}

impl Solver for Cadical {
    /// CaDiCaL tries a variable true at first. Handing out its negation keeps instances small.
    fn new_variable(&mut self) -> Literal {
        self.variables += 1;
        Literal(2 * self.variables - 1)
    }

    fn add_clause(&mut self, clause: &[Literal]) {
        let Some(solver) = self.solver else { return };
        let literals: smallvec::SmallVec<[c_int; 8]> = clause.iter().copied().map(dimacs).collect();
        // SAFETY: the solver is live, and no literal is 0.
        if unsafe { assay_cadical_add_clause(solver.as_ptr(), literals.len() as c_int, literals.as_ptr()) } != 0 {
            self.abandon();
        }
    }

    fn solve(&mut self, assumptions: &[Literal], effort: Option<u32>, clock: &Clock) -> Result<Option<bool>, Stop> {
        clock.check()?;
        let solver = self.solver.ok_or_else(out_of_memory)?.as_ptr();
        let conflicts = effort.map_or(-1, |effort| effort.div_ceil(CONFLICT) as c_int);
        assumptions.clone_into(&mut self.assumed);
        let literals: Vec<c_int> = assumptions.iter().copied().map(dimacs).collect();
        let mut watch = Watch { clock, looks: 0, is_short_of_memory: false };
        let length = literals.len() as c_int;
        // SAFETY: the solver is live, no literal is 0, and the watch is used only until the call returns.
        let status = unsafe {
            assay_cadical_solve(solver, length, literals.as_ptr(), conflicts, (&raw mut watch).cast(), should_stop)
        };
        let has_answer = matches!(status, SATISFIABLE | UNSATISFIABLE);
        self.work = self.work.wrapping_add(effort.filter(|_| !has_answer).unwrap_or(self.variables));
        if has_answer {
            return Ok(Some(status == SATISFIABLE));
        }
        if status == OUT_OF_MEMORY {
            self.abandon();
        } else if watch.is_short_of_memory {
            self.delete();
        }
        self.solver.ok_or_else(out_of_memory)?;
        clock.check().map(|()| None)
    }

    fn work(&self) -> u32 {
        self.work
    }

    fn value(&self, literal: Literal) -> bool {
        let Some(solver) = self.solver.map(NonNull::as_ptr) else { return false };
        let variable = dimacs(literal).abs();
        // A variable that no clause has is left as it would be tried.
        // SAFETY: the solver is live, and its last search found a solution.
        let is_true = unsafe { variable > ccadical_vars(solver) || ccadical_val(solver, variable) != -variable };
        is_true == (dimacs(literal) > 0)
    }

    fn conflict(&self) -> Vec<Literal> {
        let Some(solver) = self.solver.map(NonNull::as_ptr) else { return Vec::new() };
        // SAFETY: the solver is live, and its last search found a conflict among these assumptions.
        let has_failed = |&literal: &Literal| unsafe { ccadical_failed(solver, dimacs(literal)) == 1 };
        self.assumed.iter().copied().filter(has_failed).collect()
    }
}

impl Drop for Cadical {
    fn drop(&mut self) {
        self.delete();
    }
}
