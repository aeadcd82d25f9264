//! Why this conflict?
