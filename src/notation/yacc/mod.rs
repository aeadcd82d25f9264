//! Yacc and Bison grammars.

use std::sync::Arc;

use super::reading::{Reading, Remarks};
use crate::text::{Diagnostic, Place, Source};

pub fn recognises(_text: &str) -> bool {
    false
}

/// `start` is the value of `--start`.
pub fn read(
    _source: &Arc<Source>,
    _start: Option<&Place>,
    _remarks: &mut Remarks,
) -> Result<Reading, Diagnostic> {
    Err(Diagnostic::error("no reader for this notation"))
}
