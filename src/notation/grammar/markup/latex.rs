//! Turns the LaTeX source of a grammar into plain text, one line at a time.
//!
//! ```text
//! T &\to \{ E \} \mid \mathbf{num} \\         T → { E } | num
//! ```

const ARROW_COMMANDS: [&str; 6] =
    ["to", "rightarrow", "longrightarrow", "Rightarrow", "Longrightarrow", "mapsto"];

/// Whether `text` is LaTeX: it has an arrow command, and neither `->` nor `::=`.
pub fn recognises(text: &str) -> bool {
    let mut commands = text.split('\\').skip(1).map(command_name);
    commands.any(|name| ARROW_COMMANDS.contains(&name))
        && !text.contains("->")
        && !text.contains("::=")
}

/// The text that `line` would print. A line with `\begin` or `\end` is dropped whole.
pub fn to_plain(line: &str) -> String {
    if line.trim() == "$$" {
        return String::new();
    }
    let is_math = is_math_mode(line);
    let line = line.replace("^{\\prime}", "'").replace("^\\prime", "'");
    let mut plain = String::new();
    let mut rest = line.as_str();
    // The argument of a font command, as in `\text{id}`, is a word, and gets spaces around it.
    let mut in_font_argument = false;
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '\\' => {
                let name = command_name(rest);
                rest = &rest[name.len()..];
                if matches!(name, "begin" | "end") {
                    return String::new();
                } else if name.starts_with("text") || name.starts_with("math") || name == "mbox" {
                    in_font_argument = true;
                    plain.push(' ');
                } else {
                    plain += command_text(name);
                }
            }
            '}' if in_font_argument => {
                in_font_argument = false;
                plain.push(' ');
            }
            '$' | '&' | '{' | '}' if is_math => {}
            '~' if is_math => plain.push(' '),
            c => plain.push(c),
        }
    }
    // Spaces carry no meaning in LaTeX, so they must not pass for the gap before a comment.
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether the line seems to be in math mode, where braces and `$` are LaTeX's. Otherwise, as in
/// `S \to { L }`, they are terminals.
fn is_math_mode(line: &str) -> bool {
    const SIGNS: [&str; 9] = ["\\\\", "&", "\\(", "\\[", "\\text", "\\math", "\\mid", "\\{", "\\$"];
    let unescaped_dollars = line.matches('$').count() - line.matches("\\$").count();
    unescaped_dollars > 1 || SIGNS.iter().any(|sign| line.contains(sign))
}

/// The name of the command after a backslash: a run of letters, or else one other character.
fn command_name(after_backslash: &str) -> &str {
    let letters =
        after_backslash.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(after_backslash.len());
    let first_char = after_backslash.chars().next().map_or(0, char::len_utf8);
    &after_backslash[..letters.max(first_char)]
}

/// The text that a command prints. An unknown one prints its name, so `\{` gives `{`.
fn command_text(name: &str) -> &str {
    match name {
        arrow if ARROW_COMMANDS.contains(&arrow) => " → ",
        "mid" | "vert" | "|" => " | ",
        "epsilon" | "varepsilon" => "ε",
        "lambda" => "λ",
        "Lambda" => "Λ",
        "langle" => "⟨",
        "rangle" => "⟩",
        "ast" => "*",
        "times" => "×",
        "cdot" => "·",
        "lor" | "vee" => "∨",
        "land" | "wedge" => "∧",
        "neg" | "lnot" => "¬",
        "le" | "leq" => "≤",
        "ge" | "geq" => "≥",
        "ne" | "neq" => "≠",
        "dots" | "ldots" | "cdots" => "…",
        "\\" | "," | ";" | ":" | "!" | "quad" | "qquad" | "(" | ")" | "[" | "]" => " ",
        "left" | "right" | "item" | "bf" | "it" | "rm" | "tt" => " ",
        other => other,
    }
}
