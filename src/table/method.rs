//! The ways to make a table.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    Lr0,
    Slr,
    #[default]
    Lalr,
    Ielr,
    Lr,
    Ll,
}

impl Method {
    pub const ALL: [Method; 6] =
        [Method::Lr0, Method::Slr, Method::Lalr, Method::Ielr, Method::Lr, Method::Ll];
    /// From the weakest.
    pub const BOTTOM_UP: [Method; 5] =
        [Method::Lr0, Method::Slr, Method::Lalr, Method::Ielr, Method::Lr];

    /// The value of `--method`.
    pub fn name(self) -> &'static str {
        match self {
            Method::Lr0 => "lr0",
            Method::Slr => "slr",
            Method::Lalr => "lalr",
            Method::Ielr => "ielr",
            Method::Lr => "lr",
            Method::Ll => "ll",
        }
    }

    /// Whether it has a form for more than one token of lookahead.
    pub fn takes_k(self) -> bool {
        matches!(self, Method::Slr | Method::Lr | Method::Ll)
    }

    /// With `k`, if it takes one.
    pub fn title(self, k: usize) -> String {
        match self {
            Method::Lr0 => "LR(0)".to_owned(),
            _ => format!("{}({})", self.name().to_uppercase(), if self.takes_k() { k } else { 1 }),
        }
    }
}
