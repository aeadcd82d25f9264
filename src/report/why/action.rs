//! Why this action?
