//! An example for each conflict.
