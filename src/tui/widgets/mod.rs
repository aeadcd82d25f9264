//! Drawing that several views and dialogs share.

pub mod actions;
pub mod canvas;
pub mod derivation;
pub mod diagram;
pub mod footer;
pub mod forest;
pub mod header;
pub mod outline;
pub mod remark;
pub mod theme;
