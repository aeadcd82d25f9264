//! Writes LaTeX that builds with the smallest TeX Live: its own fonts and its own packages only.
//!
//! Users' text is set in the typewriter font. Only that font has all of ASCII, and its letters have
//! one width, so that tables and trees can be measured here, in letters.

use std::io::{self, Write};

use unicode_normalization::UnicodeNormalization;

use super::grid::ExportGrid;
use crate::text::display::{clip, width};

/// The letters that fit in a line of A4, and the letters that the gap between two columns takes.
const LINE_LETTERS: usize = 100;
const GAP_LETTERS: usize = 3;
/// The width of a letter, in ems of the text around it.
const LETTER_EMS: f64 = 0.52;
/// The width to which a cell is clipped, since TeX reads only lines of a limited length.
const MAX_CELL_WIDTH: usize = 5_000;

/// Each combining mark, with the name of its accent command.
const ACCENTS: [(char, &str); 10] = [
    ('\u{300}', "`"),
    ('\u{301}', "'"),
    ('\u{302}', "^"),
    ('\u{303}', "~"),
    ('\u{304}', "="),
    ('\u{306}', "u"),
    ('\u{308}', "\""),
    ('\u{30A}', "r"),
    ('\u{30C}', "v"),
    ('\u{327}', "c"),
];
/// Characters in text mode and in maths mode, each followed by the name of its command.
const SPECIAL_LETTERS: &str = "ß ss æ ae Æ AE œ oe Œ OE ø o Ø O";
const MATHS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta \
    ι iota κ kappa λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi \
    ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega \
    → rightarrow ← leftarrow ↔ leftrightarrow ⇒ Rightarrow ⇔ Leftrightarrow ↑ uparrow ↓ downarrow \
    • bullet · cdot … ldots × times ✗ times ✓ surd ÷ div ± pm ≤ leq ≥ geq ≠ neq ≡ equiv ¬ neg \
    ∧ wedge ∨ vee ∀ forall ∃ exists ∈ in ∪ cup ∩ cap ∅ emptyset ⊥ bot ⊤ top ⊢ vdash ⊣ dashv \
    ∞ infty ′ prime ‹ langle › rangle ⟨ langle ⟩ rangle";

/// Looks `c` up in one of the lists above.
fn command(table: &'static str, c: char) -> Option<&'static str> {
    table.split_whitespace().skip_while(|word| !word.starts_with(c)).nth(1)
}

/// The LaTeX for one character. A character that the fonts lack is written as its code point.
fn character(c: char) -> String {
    match c {
        '\'' => r"\symbol{13}".to_owned(),
        '`' => r"\symbol{18}".to_owned(),
        _ if r#"\{}$&#^_~%""#.contains(c) => format!(r"\symbol{{{}}}", c as u32),
        ' '..='~' => c.to_string(),
        _ => {
            if let Some(name) = command(SPECIAL_LETTERS, c) {
                format!(r"\{name}{{}}")
            } else if let Some(name) = command(MATHS, c) {
                format!(r"\ensuremath{{\{name}}}")
            } else {
                accented_letter(c).unwrap_or_else(|| format!("<U+{:04X}>", c as u32))
            }
        }
    }
}

/// The LaTeX for `c`, if it is an ASCII letter with one of the [`ACCENTS`].
fn accented_letter(c: char) -> Option<String> {
    let [letter, mark] = c.nfd().collect::<Vec<_>>()[..] else { return None };
    if !letter.is_ascii_alphabetic() {
        return None;
    }
    let (_, accent) = ACCENTS.iter().find(|accent| accent.0 == mark)?;
    // `\i` and `\j` are those letters without their dots.
    let dotless = if "ij".contains(letter) { r"\" } else { "" };
    Some(format!(r"\{accent}{{{dotless}{letter}}}"))
}

/// Sets a user's text in the typewriter font.
pub fn text(text: &str) -> String {
    match text {
        "" => String::new(),
        _ => format!(
            r"\texttt{{{}}}",
            clip(text, MAX_CELL_WIDTH, "...").nfc().map(character).collect::<String>()
        ),
    }
}

/// Estimates the width of [`text`]'s result, in letters.
pub fn letters(text: &str) -> usize {
    let letters_of = |c: char| match character(c) {
        code if code.starts_with("<U+") => code.len(),
        code if code.starts_with(r"\ensuremath") => 2,
        _ => 1,
    };
    if text.is_ascii() { width(text) } else { text.nfc().map(letters_of).sum() }
}

/// Writes `body` as a whole document if `standalone`, or else as a fragment to be included.
pub fn document(
    out: &mut dyn Write,
    standalone: bool,
    body: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if !standalone {
        writeln!(out, "% Needs the packages longtable and graphicx.")?;
        return body(out);
    }
    let preamble = [
        r"\documentclass[a4paper]{article}",
        r"\usepackage{longtable,graphicx}",
        r"\setlength{\textwidth}{18cm}\setlength{\oddsidemargin}{-1cm}",
        r"\setlength{\textheight}{25cm}\setlength{\topmargin}{-2cm}",
        r"\begin{document}",
    ];
    writeln!(out, "{}", preamble.join("\n"))?;
    body(out)?;
    writeln!(out, r"\end{{document}}")
}

/// Writes a grid as tables that fit the page. In a grid of few columns, long cells are wrapped. A
/// grid of many columns is cut into several tables, each of which repeats the first column.
pub fn grid(out: &mut dyn Write, ExportGrid { headings, rows }: ExportGrid) -> io::Result<()> {
    let rows: Vec<Vec<String>> = [headings].into_iter().chain(rows).collect();
    let measure = |column: usize| rows.iter().map(|row| letters(&row[column])).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(measure).collect();
    let total = |limit: usize| widths.iter().map(|&it| it.min(limit) + GAP_LETTERS).sum::<usize>();
    // Cells are wrapped at `limit`. With few columns, that is the greatest at which they all fit.
    let limit = if widths.len() > 6 {
        LINE_LETTERS / 3
    } else {
        (1..LINE_LETTERS).rfind(|&limit| total(limit) <= LINE_LETTERS).unwrap_or(1)
    };

    // Give each table the first column, and as many of the remaining ones as fit.
    let room = |column: usize| widths[column].min(limit) + GAP_LETTERS;
    let mut remaining = (1..widths.len()).peekable();
    while let Some(next) = remaining.next() {
        let mut columns = vec![0, next];
        let mut used = room(0) + room(next);
        while let Some(column) = remaining.next_if(|&column| used + room(column) <= LINE_LETTERS) {
            used += room(column);
            columns.push(column);
        }
        longtable(out, &rows, &columns, &widths, limit)?;
    }
    Ok(())
}

/// Writes some `columns` of `rows` as one table, and wraps the columns that are wider than `limit`.
fn longtable(
    out: &mut dyn Write,
    rows: &[Vec<String>],
    columns: &[usize],
    widths: &[usize],
    limit: usize,
) -> io::Result<()> {
    // Each column has a fixed width, or longtable would line up its headings only in a second run.
    let specifier = |&column: &usize| {
        format!("p{{{:.1}em}}|", widths[column].min(limit) as f64 * LETTER_EMS + 0.2)
    };
    let specifiers: String = columns.iter().map(specifier).collect();
    writeln!(out, r"{{\small\frenchspacing\begin{{longtable}}{{|{specifiers}}}\hline")?;
    for (index, row) in rows.iter().enumerate() {
        let cell = |&column: &usize| {
            let alignment = if widths[column] > limit { r"\raggedright" } else { "" };
            format!("{alignment}{}", text(&row[column]))
        };
        let cells: Vec<String> = columns.iter().map(cell).collect();
        let end = if index == 0 { r"\hline\endhead\hline\endfoot" } else { "" };
        writeln!(out, r"{} \tabularnewline{end}", cells.join(" & "))?;
    }
    writeln!(out, r"\end{{longtable}}}}")
}
