//! How long a step and its frame take in a parse of a million tokens, against one of nine; the
//! debugger's peak memory; and its CPU time while idle. It drives the real binary in a
//! pseudo-terminal, so a time runs from the key to the new frame on an emulated screen.

#[cfg(target_os = "linux")]
#[path = "../tests/common/mod.rs"]
mod common;

#[cfg(not(target_os = "linux"))]
fn main() {
    eprintln!("this benchmark reads /proc, so it needs Linux");
}

#[cfg(target_os = "linux")]
fn main() {
    measure::all();
}

#[cfg(target_os = "linux")]
mod measure {
    use std::fs;
    use std::time::{Duration, Instant};

    use super::common::Terminal;

    const SAMPLES: usize = 200;

    fn thousands(number: usize) -> String {
        match number {
            0..1000 => number.to_string(),
            _ => format!("{},{:03}", thousands(number / 1000), number % 1000),
        }
    }

    /// The number that the header has after `words`.
    fn header_number(terminal: &Terminal, words: &str) -> usize {
        let screen = terminal.emulator.screen().contents();
        let after = screen.split_once(words).unwrap().1.split_whitespace().next().unwrap();
        after.replace(',', "").parse().unwrap()
    }

    /// Milliseconds for each step forwards and backwards: at the start, the middle and the end, in
    /// the Parse view and the Tree view.
    fn step_times(terminal: &mut Terminal) -> Vec<f64> {
        terminal.press("\x1B[F").shows("Done:");
        let (total, mut times) = (header_number(terminal, "after step "), Vec::new());
        let span = SAMPLES.min(total - 2);
        for view in ["\t", "\x1B[Z"] {
            terminal.press(view);
            for first in [1, (total - span) / 2, total - span] {
                terminal
                    .press(&format!("/step {first}\r"))
                    .shows(&format!("step {} of", thousands(first)));
                let forwards = (first + 1..=first + span).map(|step| ("l", step));
                for (key, step) in
                    forwards.chain((first..first + span).rev().map(|step| ("h", step)))
                {
                    let start = Instant::now();
                    terminal.press(key).shows(&format!("step {} of", thousands(step)));
                    times.push(start.elapsed().as_secs_f64() * 1000.0);
                }
            }
        }
        times.sort_by(f64::total_cmp);
        times
    }

    fn first_number(pid: u32, file: &str, after: &str) -> f64 {
        let text = fs::read_to_string(format!("/proc/{pid}/{file}")).unwrap();
        text.split_once(after).unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
    }

    pub fn all() {
        let statement = "total := (total + i) * 2;\n";
        let cases = [
            ("nine tokens", "expressions.grammar", "a * (b + c) + d".to_owned()),
            ("a sum on one line", "expressions.grammar", "a * b + ".repeat(250_000) + "c"),
            (
                "nested brackets",
                "expressions.grammar",
                "(".repeat(500_000) + "a" + &")".repeat(500_000),
            ),
            (
                "Pascal",
                "pascal.grammar",
                format!("program p; begin\n{}end.", statement.repeat(100_000)),
            ),
            (
                "Pascal, 1,000 errors",
                "pascal.grammar",
                format!(
                    "program p; begin\n{}end.",
                    (statement.repeat(100) + "x := := 1;\n").repeat(1000)
                ),
            ),
            ("C", "c.y", format!("int f(void) {{\n{}}}", "x = g(a[1], 2);\n".repeat(83_334))),
            ("JSON", "json.y", format!("[{}0]", "{\"a\": [1, true]},\n".repeat(100_000))),
        ];
        let folder = tempfile::tempdir().unwrap();
        let (path, mut baseline) = (folder.path().join("input"), None);
        println!(
            "{:22}{:>10}{:>8}{:>10}{:>9}{:>10}",
            "input", "median ms", "ratio", "99% ms", "peak MB", "idle CPU"
        );
        for (name, grammar, text) in cases {
            fs::write(&path, text).unwrap();
            let mut terminal =
                Terminal::run(&format!("exec $LRSTEP grammars/{grammar} {}", path.display()));
            terminal.shows("step 1 of").resize(160, 45).shows("The tree grows here");
            let times = step_times(&mut terminal);
            let (median, slow) = (times[times.len() / 2], times[times.len() * 99 / 100]);
            let ratio = median / *baseline.get_or_insert(median);
            let pid = terminal.child.process_id().unwrap();
            let (peak, busy) = (
                first_number(pid, "status", "VmHWM:") / 1000.0,
                first_number(pid, "schedstat", ""),
            );
            std::thread::sleep(Duration::from_secs(2));
            let idle = (first_number(pid, "schedstat", "") - busy) / 2e9 * 100.0;
            println!("{name:22}{median:>10.2}{ratio:>8.2}{slow:>10.2}{peak:>9.0}{idle:>9.3}%");
        }
    }
}
