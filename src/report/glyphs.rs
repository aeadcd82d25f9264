//! Every sign that is not ASCII, with what `--ascii` puts in its place.

/// The signs that text and screens are drawn with: [`Glyphs::UNICODE`] or [`Glyphs::ASCII`].
#[derive(Debug)]
pub struct Glyphs {
    pub is_ascii: bool,
    pub arrow: &'static str,
    pub derives: &'static str,
    /// The brackets around the symbols that a step of a derivation rewrites.
    pub brackets: [&'static str; 2],
    pub dot: &'static str,
    pub epsilon: &'static str,
    pub ellipsis: &'static str,
    pub pointer: &'static str,
    pub yes: &'static str,
    pub no: &'static str,
    pub separator: &'static str,
    /// The bar beside the stack entries that form a handle.
    pub bar: &'static str,
    pub horizontal: &'static str,
    pub vertical: &'static str,
    /// The corners and joints of boxes and trees, row by row, as in `┌┬┐ ├┼┤ └┴┘`.
    pub joints: [[&'static str; 3]; 3],
    /// The arrow keys: left, right, up, down.
    pub keys: [&'static str; 4],
}

impl Glyphs {
    pub const UNICODE: Glyphs = Glyphs {
        is_ascii: false,
        arrow: "→",
        derives: "⇒",
        brackets: ["‹", "›"],
        dot: "•",
        epsilon: "ε",
        ellipsis: "…",
        pointer: "▸",
        yes: "✓",
        no: "✗",
        separator: "·",
        bar: "┃",
        horizontal: "─",
        vertical: "│",
        joints: [["┌", "┬", "┐"], ["├", "┼", "┤"], ["└", "┴", "┘"]],
        keys: ["←", "→", "↑", "↓"],
    };

    pub const ASCII: Glyphs = Glyphs {
        is_ascii: true,
        arrow: "->",
        derives: "=>",
        brackets: ["[", "]"],
        dot: ".",
        epsilon: "%empty",
        ellipsis: "...",
        pointer: ">",
        yes: "+",
        no: "x",
        separator: "-",
        bar: "#",
        horizontal: "-",
        vertical: "|",
        joints: [["+", "+", "+"], ["|", "+", "|"], ["`", "+", "+"]],
        keys: ["Left", "Right", "Up", "Down"],
    };
}
