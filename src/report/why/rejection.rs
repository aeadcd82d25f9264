//! Why this rejection?
