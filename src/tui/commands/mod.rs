//! What the keys do in every view.

pub mod detours;
pub mod loading;
pub mod navigation;
pub mod questions;
pub mod quiz;
pub mod saving;
pub mod stages;
