//! Bounds on input, set well above real models. Passing one is a refusal that names it.

/// The size of one file on disk, in bytes.
pub const MAX_FILE_BYTES: usize = 16 << 20;

/// Brackets, quantifiers and `let`s inside one another.
pub const MAX_NESTING: usize = 500;

/// Nodes on one path down a syntax tree. A chain of `n` unions is `n` deep, so a recursive walk must grow its stack.
pub const MAX_TREE_DEPTH: usize = 12_000;

/// Modules that open one another in a chain.
pub const MAX_MODULE_DEPTH: usize = 100;

/// Signatures that extend one another in a chain.
pub const MAX_HIERARCHY_DEPTH: usize = 200;

pub const MAX_SIGNATURES: usize = 10_000;

/// Macros that expand one another in a chain.
pub const MAX_MACRO_DEPTH: usize = 20;

/// Typed expressions in a model, with macros expanded.
pub const MAX_TERMS: usize = 4_000_000;

/// Atoms in the scope of one command, integers included.
pub const MAX_ATOMS: usize = 10_000;

pub const MAX_BITWIDTH: u32 = 12;

/// States in a trace.
pub const MAX_STEPS: u32 = 1_000;

/// A tuple is packed into this many bits, so arity times the bits of an atom's number may not pass it.
pub const MAX_TUPLE_BITS: usize = 63;

/// Tuples that one relation might hold.
pub const MAX_TUPLES: usize = 4_000_000;

/// Gates in the circuit of one command.
pub const MAX_GATES: usize = 8_000_000;

/// How often `--unroll` lets a predicate or function call itself.
pub const MAX_UNROLL: u8 = 20;

/// Expressions and gates evaluated for one command, each counted once for every binding of its variables.
pub const MAX_EVALUATIONS: usize = 100_000_000;

/// Values of those that are remembered.
pub const MAX_VALUES: usize = 3_500_000;

/// Columns in all the products of signatures that make up one expression's type.
pub const MAX_TYPE_COLUMNS: usize = 40_000;
