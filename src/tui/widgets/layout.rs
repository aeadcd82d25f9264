//! Dividing the screen. Each `cut_` function takes a strip off one side of an area, and returns the
//! strip. An area that is too small gives what it has.

use ratatui::layout::Rect;

/// Prose is hard to read in longer lines than this.
pub const MAX_PROSE_WIDTH: u16 = 100;

/// The four strips of every frame, from the top.
pub struct FrameLayout {
    pub header: Rect,
    pub body: Rect,
    pub status: Rect,
    pub footer: Rect,
}

impl FrameLayout {
    pub fn of(mut area: Rect) -> Self {
        let footer = cut_bottom(&mut area, 1);
        let status = cut_bottom(&mut area, 2);
        let header = cut_top(&mut area, 2);
        Self { header, body: area, status, footer }
    }
}

pub fn cut_top(area: &mut Rect, rows: u16) -> Rect {
    let strip = Rect { height: rows.min(area.height), ..*area };
    area.y += strip.height;
    area.height -= strip.height;
    strip
}

pub fn cut_bottom(area: &mut Rect, rows: u16) -> Rect {
    let height = rows.min(area.height);
    area.height -= height;
    Rect { y: area.bottom(), height, ..*area }
}

pub fn cut_left(area: &mut Rect, columns: u16) -> Rect {
    let strip = Rect { width: columns.min(area.width), ..*area };
    area.x += strip.width;
    area.width -= strip.width;
    strip
}

pub fn cut_right(area: &mut Rect, columns: u16) -> Rect {
    let width = columns.min(area.width);
    area.width -= width;
    Rect { x: area.right(), width, ..*area }
}

pub fn percent_of(length: u16, percent: u32) -> u16 {
    (u32::from(length) * percent / 100) as u16
}

/// A width of text or a count of rows as a length on the screen, with room left to add a margin.
pub fn screen_length(length: usize) -> u16 {
    length.min(usize::from(u16::MAX / 2)) as u16
}

/// How many columns `number` takes in decimal.
pub fn digits(number: usize) -> usize {
    number.to_string().len()
}
