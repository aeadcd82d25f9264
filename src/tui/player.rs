//! Playing: making a step at regular intervals.

use std::time::{Duration, Instant};

/// The milliseconds between two steps at each speed, from the slowest.
const INTERVALS: [u64; 7] = [3000, 1500, 800, 400, 200, 80, 20];
const DEFAULT_SPEED: usize = 2;

/// The clock of play. It says when a step is due, and the open view makes the step.
pub struct Player {
    /// When the next step is due. `None` while paused.
    due: Option<Instant>,
    /// An index into [`INTERVALS`].
    speed: usize,
}

impl Default for Player {
    fn default() -> Self {
        Self { due: None, speed: DEFAULT_SPEED }
    }
}

impl Player {
    pub fn is_playing(&self) -> bool {
        self.due.is_some()
    }

    /// Starts playing, with the first step due at once.
    pub fn play(&mut self) {
        self.due = Some(Instant::now());
    }

    pub fn pause(&mut self) {
        self.due = None;
    }

    pub fn interval(&self) -> Duration {
        Duration::from_millis(INTERVALS[self.speed])
    }

    /// Goes `by` speeds faster. While playing, the next step is due at once.
    pub fn change_speed(&mut self, by: isize) {
        self.speed = self.speed.saturating_add_signed(by).min(INTERVALS.len() - 1);
        if self.is_playing() {
            self.play();
        }
    }

    /// How long it is until the next step: zero if it is due, and `None` while paused.
    pub fn time_to_next_step(&self, now: Instant) -> Option<Duration> {
        self.due.map(|due| due.saturating_duration_since(now))
    }

    /// Makes the next step due one interval after `now`.
    pub fn schedule_next_step(&mut self, now: Instant) {
        self.due = Some(now + self.interval());
    }
}
