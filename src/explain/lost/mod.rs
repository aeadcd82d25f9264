//! Whether a rejected input is a sentence that the parser lost to a conflict.
