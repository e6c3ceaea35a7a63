//! The trusted kernel of qedsat.
