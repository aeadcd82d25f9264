//! What is measured of a candidate, and what each measure costs.
//!
//! The weights are fitted, one set for every language: `docs/ranking.md` says on what and how.

/// The heads under which a cost is explained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// How far the parse then goes.
    Reach,
    /// How likely a slip of that kind is.
    Edit,
    /// How usual the result is.
    Usage,
    Spelling,
    Layout,
}

impl Reason {
    pub const ALL: [Reason; 5] =
        [Reason::Reach, Reason::Edit, Reason::Usage, Reason::Spelling, Reason::Layout];
}

macro_rules! measures {
    ($($reason:ident { $($(#[$meta:meta])* $name:ident = $weight:literal,)+ })+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature { $($($(#[$meta])* $name,)+)+ }

        pub const FEATURES: &[(Feature, Reason, f32)] =
            &[$($((Feature::$name, Reason::$reason, $weight),)+)+];
    };
}

measures! {
    Reach {
        /// The parse stops again where another candidate goes on.
        StopsEarlier = 2.40,
        /// If it stops: 1 / the tokens read past the error and the last edit.
        StopsSoon = 2.00,
        StopsOnLine = 1.12,
    }
    Edit {
        InsertKeyword = -0.44,
        InsertPunctuation = 0.05,
        InsertValue = 1.43,
        InsertOpener = 0.40,
        InsertCloser = -0.21,
        InsertSeparator = -0.44,
        InsertBracket = -0.40,
        DeleteKeyword = 0.91,
        DeletePunctuation = 0.62,
        DeleteValue = 1.89,
        DeleteOpener = 0.44,
        DeleteCloser = -0.24,
        DeleteSeparator = 0.15,
        DeleteBracket = -0.01,
        /// The token deleted is the same as its neighbour.
        DeleteDuplicate = 0.07,
        /// A deletion of several tokens; each past the first; each value among those.
        DeleteRun = 1.84,
        DeleteMore = -0.38,
        DeleteMoreValues = 0.18,
        /// Each past the third. A short file makes whatever is dropped from it look unusual.
        DeleteLong = 3.00,
        ReplaceKeyword = -1.07,
        ReplacePunctuation = -0.68,
        ReplaceValue = 0.63,
        /// By a token of another shape.
        ReplaceOtherShape = 2.75,
        /// By a sign of the same role, as `;` for `,` or `)` for `]`.
        ReplaceSameRole = -0.40,
        Swap = 2.21,
        /// The rarity of what is deleted or replaced: a stray token is most often a common one.
        RemovedRarity = 0.76,
        /// Each edit past the first.
        FurtherEdit = 2.51,
        /// Each token that a repair of several edits removes.
        FurtherRemoves = 0.50,
        /// An insertion right after another.
        InsertMore = 0.84,
        /// The edits together add or remove a whole pair of brackets.
        BracketPair = -2.14,
        /// The first edit is before the token in error; and the logarithm of how far.
        BeforeError = -0.40,
        Distance = 0.60,
    }
    Usage {
        TerminalAfterTerminals = 0.36,
        TerminalAfterTexts = 0.13,
        TextAfterTexts = 0.23,
        AddedRarity = 0.40,
        /// A value is removed whose text is nowhere else.
        RemovesUnique = 0.31,
    }
    Spelling {
        Respell = -1.74,
        /// The word that is respelt or split is also used elsewhere, so it is probably a name.
        RespellsName = 2.04,
        Join = -1.38,
        Split = -0.22,
        Close = 0.00,
        /// A sign is replaced by one that shares a character with it.
        SimilarPunctuation = -0.70,
    }
    Layout {
        Spacing = 0.13,
        /// The change in the surprise of the most surprising gap.
        WorstSpacing = 0.06,
        SurplusSpace = 0.16,
        NewSpace = 0.85,
        NewLine = 0.43,
        /// A token is inserted at the end of a line, and it is a sign that closes something.
        InsertEndsLine = 0.35,
        CloserEndsLine = -1.65,
        /// What is deleted is alone on its line, starts it, or ends it.
        DeleteLine = -0.69,
        DeleteStartsLine = 0.53,
        DeleteEndsLine = -0.15,
        /// A token that starts a line is replaced by one of another shape.
        ReplaceStartsLine = 1.64,
        /// What is deleted touches the next token.
        DeleteJoined = -0.77,
        /// A swap or a deletion goes over the end of a line.
        AcrossLines = 2.03,
        /// The change in the number of unmatched brackets on the line.
        UnmatchedBrackets = 0.56,
        /// The logarithms of the numbers of lines that do not fit in each way, past the fewest.
        Outdented = 0.52,
        NotIndented = 0.07,
        OverIndented = 0.00,
        Misaligned = 0.36,
        IndentedAtTopLevel = 0.91,
        /// The same of all the ways together, as far as the file is tidy otherwise.
        AllIndentFaults = 1.74,
    }
}

impl Feature {
    pub fn weight(self) -> f32 {
        FEATURES[self as usize].2
    }
}

#[derive(Clone, Debug)]
pub struct FeatureVector(pub [f32; FEATURES.len()]);

impl Default for FeatureVector {
    fn default() -> Self {
        Self([0.0; FEATURES.len()])
    }
}

impl FeatureVector {
    pub fn add(&mut self, measure: Feature, amount: f32) {
        self.0[measure as usize] += amount;
    }

    pub fn add_if(&mut self, measure: Feature, holds: bool) {
        self.add(measure, f32::from(holds));
    }

    pub fn cost(&self) -> f32 {
        self.0.iter().zip(FEATURES).map(|(amount, &(_, _, weight))| amount * weight).sum()
    }

    /// The cost under each of [`Reason::ALL`], in tenths.
    pub fn tenths(&self) -> [i32; Reason::ALL.len()] {
        let mut costs = [0.0f32; Reason::ALL.len()];
        for (amount, &(_, reason, weight)) in self.0.iter().zip(FEATURES) {
            costs[reason as usize] += amount * weight;
        }
        costs.map(|cost| (cost * 10.0).round() as i32)
    }
}
