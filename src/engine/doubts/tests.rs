//! Tests of the verdicts on inputs with doubts.
