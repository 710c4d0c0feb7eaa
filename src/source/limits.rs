//! Bounds on input, set well above real models. Passing one is a refusal that names it.

/// The size of one file on disk, in bytes.
pub const MAX_FILE_BYTES: usize = 16 << 20;

/// Brackets, quantifiers and `let`s inside one another.
pub const MAX_NESTING: usize = 500;

/// Nodes on one path down a syntax tree. A chain of `n` unions is `n` deep, so a recursive walk must grow its stack.
pub const MAX_TREE_DEPTH: usize = 12_000;
