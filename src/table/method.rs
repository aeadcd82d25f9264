//! The methods by which a table can be built.

/// A method of building a table, as chosen with `--method`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    Lr0,
    Slr,
    #[default]
    Lalr,
    Ielr,
    /// Knuth's canonical LR(k).
    Lr,
    Ll,
}

impl Method {
    pub const ALL: [Method; 6] =
        [Method::Lr0, Method::Slr, Method::Lalr, Method::Ielr, Method::Lr, Method::Ll];
    /// The LR methods, from the weakest to the strongest.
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

    /// Whether the method can use more than one token of lookahead.
    pub fn takes_k(self) -> bool {
        matches!(self, Method::Slr | Method::Lr | Method::Ll)
    }

    /// The name for people, such as `SLR(2)`. A method that does not take a k ignores `k`.
    pub fn title(self, k: usize) -> String {
        match self {
            Method::Lr0 => "LR(0)".to_owned(),
            _ if self.takes_k() => format!("{}({k})", self.name().to_uppercase()),
            _ => format!("{}(1)", self.name().to_uppercase()),
        }
    }
}
