//! LaTeX that builds with the smallest TeX Live: its own fonts, and only the packages that come with it.
//!
//! Users' text is set in the typewriter font, which alone has all of ASCII, and whose letters have one
//! width, so that tables and trees can be measured here.

use std::io::{self, Write};

use unicode_normalization::UnicodeNormalization;

use super::grid::Grid;
use crate::text::display::{clip, width};

/// The letters that fit in a line of A4, and those that the gap between two columns takes.
const LINE: usize = 100;
const GAP: usize = 3;
/// The width of a letter, in ems of the text around it.
const LETTER: f64 = 0.52;
/// TeX reads lines of a limited length.
const LONGEST_CELL: usize = 5_000;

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
/// Each sign, and then its command.
const LETTERS: &str = "ß ss æ ae Æ AE œ oe Œ OE ø o Ø O";
const MATHS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ι iota κ kappa \
    λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi ω omega Γ Gamma Δ Delta \
    Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega → rightarrow ← leftarrow ↔ leftrightarrow \
    ⇒ Rightarrow ⇔ Leftrightarrow ↑ uparrow ↓ downarrow • bullet · cdot … ldots × times ✗ times ✓ surd ÷ div \
    ± pm ≤ leq ≥ geq ≠ neq ≡ equiv ¬ neg ∧ wedge ∨ vee ∀ forall ∃ exists ∈ in ∪ cup ∩ cap ∅ emptyset \
    ⊥ bot ⊤ top ⊢ vdash ⊣ dashv ∞ infty ′ prime ‹ langle › rangle ⟨ langle ⟩ rangle";

fn command(table: &'static str, c: char) -> Option<&'static str> {
    table.split_whitespace().skip_while(|word| !word.starts_with(c)).nth(1)
}

/// A character that these fonts lack is written as its code point.
fn character(c: char) -> String {
    match c {
        '\'' => return r"\symbol{13}".to_owned(),
        '`' => return r"\symbol{18}".to_owned(),
        c if r#"\{}$&#^_~%""#.contains(c) => return format!(r"\symbol{{{}}}", c as u32),
        ' '..='~' => return c.to_string(),
        _ => {}
    }
    let accented = || match c.nfd().collect::<Vec<_>>()[..] {
        [letter, mark] if letter.is_ascii_alphabetic() => {
            let (_, accent) = ACCENTS.iter().find(|accent| accent.0 == mark)?;
            Some(format!(r"\{accent}{{{}{letter}}}", if "ij".contains(letter) { r"\" } else { "" }))
        }
        _ => None,
    };
    let letter = command(LETTERS, c).map(|name| format!(r"\{name}{{}}"));
    let sign = || command(MATHS, c).map(|name| format!(r"\ensuremath{{\{name}}}"));
    letter.or_else(sign).or_else(accented).unwrap_or_else(|| format!("<U+{:04X}>", c as u32))
}

pub fn text(text: &str) -> String {
    match text {
        "" => String::new(),
        _ => format!(
            r"\texttt{{{}}}",
            clip(text, LONGEST_CELL, "...").nfc().map(character).collect::<String>()
        ),
    }
}

/// About how many letters wide [`text`] is.
pub fn letters(text: &str) -> usize {
    let own = |c: char| match character(c) {
        code if code.starts_with("<U+") => code.len(),
        code => 1 + usize::from(code.starts_with(r"\ensuremath")),
    };
    if text.is_ascii() { width(text) } else { text.nfc().map(own).sum() }
}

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

/// In a grid of few columns, long cells are wrapped. One of many is cut into several, which each repeat
/// the first column.
pub fn grid(out: &mut dyn Write, Grid { headings, rows }: Grid) -> io::Result<()> {
    let rows: Vec<Vec<String>> = [headings].into_iter().chain(rows).collect();
    let measure = |column: usize| rows.iter().map(|row| letters(&row[column])).max().unwrap_or(0);
    let natural: Vec<usize> = (0..rows[0].len()).map(measure).collect();
    let total = |most: usize| natural.iter().map(|&it| it.min(most) + GAP).sum::<usize>();
    let most = if natural.len() > 6 {
        LINE / 3
    } else {
        (1..LINE).rfind(|&it| total(it) <= LINE).unwrap_or(1)
    };
    let room = |column: usize| natural[column].min(most) + GAP;
    let mut rest = (1..natural.len()).peekable();
    while let Some(next) = rest.next() {
        let (mut columns, mut used) = (vec![0, next], room(0) + room(next));
        while let Some(column) = rest.next_if(|&it| used + room(it) <= LINE) {
            used += room(column);
            columns.push(column);
        }
        // With columns of their natural width, longtable would line up its headings only in a second run.
        let kind = |&column: &usize| {
            format!("p{{{:.1}em}}|", natural[column].min(most) as f64 * LETTER + 0.2)
        };
        writeln!(
            out,
            r"{{\small\frenchspacing\begin{{longtable}}{{|{}}}\hline",
            columns.iter().map(kind).collect::<String>()
        )?;
        for (index, row) in rows.iter().enumerate() {
            let cell = |&column: &usize| {
                format!(
                    "{}{}",
                    if natural[column] > most { r"\raggedright" } else { "" },
                    text(&row[column])
                )
            };
            let end = if index == 0 { r"\hline\endhead\hline\endfoot" } else { "" };
            writeln!(
                out,
                r"{} \tabularnewline{end}",
                columns.iter().map(cell).collect::<Vec<_>>().join(" & ")
            )?;
        }
        writeln!(out, r"\end{{longtable}}}}")?;
    }
    Ok(())
}
