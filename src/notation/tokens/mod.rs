//! Token definitions, from the grammar, a lexer file and `--token`.

use super::Overrides;
use super::reading::{Reading, Remarks};
use crate::lexer::TokenDefinitions;
use crate::text::Diagnostic;

pub fn define(
    _reading: &Reading,
    _overrides: &Overrides,
    _remarks: &mut Remarks,
) -> Result<TokenDefinitions, Diagnostic> {
    Err(Diagnostic::error("no token definitions"))
}
