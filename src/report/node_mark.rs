//! How a node of the tree is marked, on the screen and in a handout.

use crate::engine::{Origin, Timeline, TreeNode};

/// What sets a node of the parse tree apart from one that was simply parsed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeMark {
    None,
    /// A token that a correction inserted or moved.
    Added,
    /// A token that a correction deleted.
    Deleted,
    /// A token that a recovery passed over.
    Skipped,
    /// A symbol that a recovery put on the stack without parsing it.
    Assumed,
    /// A symbol that a top-down parser has predicted but not yet reached.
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

    /// Writes `label` with the signs of this mark.
    pub fn apply_to(self, label: &str) -> String {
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
