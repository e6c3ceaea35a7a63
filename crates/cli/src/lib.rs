//! A SAT solver whose answers can be checked.
