//! Why an input was rejected.
