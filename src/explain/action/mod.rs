//! Why a cell holds its action, and why a state holds an item.
