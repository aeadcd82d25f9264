//! How a node of the tree is marked, on the screen and in a handout.

use crate::engine::{Origin, Timeline, TreeNode};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeMark {
    None,
    /// Inserted or moved by a correction.
    Added,
    Deleted,
    Skipped,
    /// Taken for read by a recovery.
    Assumed,
    Predicted,
}

impl NodeMark {
    pub fn of(timeline: &Timeline, node: TreeNode) -> Self {
        match node {
            TreeNode::Deleted(_) => Self::Deleted,
            TreeNode::Skipped(_) => Self::Skipped,
            TreeNode::Predicted { .. } => Self::Predicted,
            TreeNode::Entry(entry) => {
                match timeline.token_of(entry).map(|position| timeline.tape().origin(position)) {
                    Some(Origin::Inserted | Origin::Moved) => Self::Added,
                    None if timeline.is_error_node(entry) => Self::Assumed,
                    Some(Origin::Written) | None => Self::None,
                }
            }
        }
    }

    pub fn on(self, label: &str) -> String {
        match self {
            Self::None => label.to_owned(),
            Self::Added => format!("[+{label}]"),
            Self::Deleted => format!("[-{label}]"),
            Self::Skipped => format!("[~{label}]"),
            Self::Assumed => format!("{label}!"),
            Self::Predicted => format!("{label}?"),
        }
    }
}
