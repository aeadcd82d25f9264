//! The features that describe a candidate, and the weight of each.
//!
//! A candidate's cost is the sum of value × weight over all features, so a negative weight favours
//! a feature. A feature that is described by a statement has the value 1 if the statement holds,
//! and 0 if not. Values add up over the edits of a candidate. For example, inserting a keyword that
//! closes a construct, such as `end`, adds `InsertKeyword` + `InsertCloser` to the cost.
//!
//! One set of weights serves every language. The trainer fits them, and rewrites the lines of the
//! form `Name = weight,` in this file. `docs/ranking.md` says how to run it, and on what.

/// A group of features. The user is shown a candidate's cost under each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// How far the parse goes after the repair.
    Reach,
    /// How likely a mistake of that kind is.
    Edit,
    /// How usual the resulting tokens are.
    Usage,
    /// How close the old text is to the new.
    Spelling,
    /// How well the result fits the white space and the indentation.
    Layout,
}

impl Reason {
    pub const ALL: [Reason; 5] =
        [Reason::Reach, Reason::Edit, Reason::Usage, Reason::Spelling, Reason::Layout];
}

/// Defines the enum `Feature` and the table `FEATURES` from one list, so that their orders agree.
macro_rules! features {
    ($($reason:ident { $($(#[$meta:meta])* $name:ident = $weight:literal,)+ })+) => {
        /// One of the numbers that describe a candidate.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature { $($($(#[$meta])* $name,)+)+ }

        /// Every feature, in the order of the enum, with its group and its weight.
        pub const FEATURES: &[(Feature, Reason, f32)] =
            &[$($((Feature::$name, Reason::$reason, $weight),)+)+];
    };
}

features! {
    Reach {
        /// The parse stops again at a token that another candidate gets past.
        StopsEarlier = 2.40,
        /// If the parse stops again: 1 / the number of tokens read after the error and the last
        /// edit.
        StopsSoon = 2.00,
        /// The parse stops again within a few tokens of the error, or on its line.
        StopsOnLine = 1.12,
    }
    Edit {
        // The shape and the role of an inserted token, as `Role` defines them.
        InsertKeyword = -0.44,
        InsertPunctuation = 0.05,
        InsertValue = 1.43,
        InsertOpener = 0.40,
        InsertCloser = -0.21,
        InsertSeparator = -0.44,
        InsertBracket = -0.40,
        // The shape and the role of the first token that is deleted.
        DeleteKeyword = 0.91,
        DeletePunctuation = 0.62,
        DeleteValue = 1.89,
        DeleteOpener = 0.44,
        DeleteCloser = -0.24,
        DeleteSeparator = 0.15,
        DeleteBracket = -0.01,
        /// The first token deleted has the same text as a token beside the deletion.
        DeleteDuplicate = 0.07,
        /// Several tokens are deleted at once.
        DeleteRun = 1.84,
        /// The number of tokens deleted after the first.
        DeleteMore = -0.38,
        /// The number of names, numbers and strings deleted after the first token.
        DeleteMoreValues = 0.18,
        /// The number of tokens deleted after the third. This offsets a bias: in a short file every
        /// token looks unusual, so deleting many would look like an improvement.
        DeleteLong = 3.00,
        // The shape of the token that is replaced.
        ReplaceKeyword = -1.07,
        ReplacePunctuation = -0.68,
        ReplaceValue = 0.63,
        /// A token is replaced by one of another shape.
        ReplaceOtherShape = 2.75,
        /// Punctuation is replaced by other punctuation with the same role, as `,` by `;` or `]` by
        /// `)`.
        ReplaceSameRole = -0.40,
        /// Two tokens are swapped.
        Swap = 2.21,
        /// The rarity of the terminals that are deleted or replaced. A token that is typed by
        /// mistake is most often a common one.
        RemovedRarity = 0.76,
        /// The number of edits after the first.
        FurtherEdit = 2.51,
        /// In a repair of several edits, the number of tokens that they remove and do not replace.
        FurtherRemoves = 0.50,
        /// The number of insertions that come directly after another.
        InsertMore = 0.84,
        /// The edits together add or remove a whole pair of brackets.
        BracketPair = -2.14,
        /// The first edit is before the token in error.
        BeforeError = -0.40,
        /// The logarithm of the number of tokens from the first edit to the error.
        Distance = 0.60,
    }
    Usage {
        /// The change in the surprisal of the terminals, given the terminals before each.
        TerminalAfterTerminals = 0.36,
        /// The further change in the surprisal of the terminals, given the texts before each.
        TerminalAfterTexts = 0.13,
        /// The change in how well the texts of names and other values fit the texts before each.
        TextAfterTexts = 0.23,
        /// The rarity of a terminal that is inserted, or put in place of another.
        AddedRarity = 0.40,
        /// The number of values removed whose text occurs nowhere else.
        RemovesUnique = 0.31,
    }
    Spelling {
        /// A misspelt keyword is corrected.
        Respell = -1.74,
        /// The word that is respelt or split is probably intended: it has a fixed spelling, or is a
        /// name that is also used elsewhere.
        RespellsName = 2.04,
        /// Two tokens are joined into one.
        Join = -1.38,
        /// One token is split into two.
        Split = -0.22,
        /// An unclosed quote is closed.
        CloseQuote = 0.00,
        /// Punctuation is replaced by other punctuation that shares a character with it.
        SimilarPunctuation = -0.70,
    }
    Layout {
        /// The change in the surprisal of the spacing between tokens.
        Spacing = 0.13,
        /// The change in the surprisal of the most surprising spacing.
        WorstSpacing = 0.06,
        /// The change in the surprisal of spaces that serve no purpose.
        SurplusSpace = 0.16,
        /// An inserted token needs a new space.
        NewSpace = 0.85,
        /// An inserted token needs a new line.
        NewLine = 0.43,
        /// A token is inserted at the end of a line.
        InsertEndsLine = 0.35,
        /// Punctuation that closes something, such as `;`, is inserted at the end of a line.
        CloserEndsLine = -1.65,
        /// The deleted tokens both start a line and end one.
        DeleteLine = -0.69,
        /// The deleted tokens start a line, and do not end one.
        DeleteStartsLine = 0.53,
        /// The deleted tokens end a line, and do not start one.
        DeleteEndsLine = -0.15,
        /// A token that starts a line is replaced by one of another shape.
        ReplaceStartsLine = 1.64,
        /// The deleted tokens touch the next token.
        DeleteJoined = -0.77,
        /// A swap or a deletion crosses the end of a line.
        AcrossLines = 2.03,
        /// The change in the number of brackets that are unmatched on their line.
        UnmatchedBrackets = 0.56,
        // For each `IndentFault`: ln(1 + n), where n is how many more lines have that fault than
        // after the candidate with the fewest. The trainer keeps the weights from here to the end
        // of the table from going negative.
        Outdented = 0.52,
        NotIndented = 0.07,
        OverIndented = 0.00,
        Misaligned = 0.36,
        IndentedAtTopLevel = 0.91,
        /// ln(1 + n) for all the indentation faults together, scaled down if the file is badly
        /// indented anyway.
        AllIndentFaults = 1.74,
    }
}

impl Feature {
    pub fn weight(self) -> f32 {
        let (_, _, weight) = FEATURES[self as usize];
        weight
    }
}

/// The value of every feature for one candidate, in the order of [`FEATURES`].
#[derive(Clone, Debug)]
pub struct FeatureVector(pub [f32; FEATURES.len()]);

impl Default for FeatureVector {
    fn default() -> Self {
        Self([0.0; FEATURES.len()])
    }
}

impl FeatureVector {
    pub fn add(&mut self, feature: Feature, value: f32) {
        self.0[feature as usize] += value;
    }

    /// Adds 1 to `feature` if `condition` holds.
    pub fn add_if(&mut self, feature: Feature, condition: bool) {
        self.add(feature, f32::from(condition));
    }

    /// The weighted sum of the features.
    pub fn cost(&self) -> f32 {
        self.0.iter().zip(FEATURES).map(|(value, &(_, _, weight))| value * weight).sum()
    }

    /// The cost under each of [`Reason::ALL`], rounded to tenths.
    pub fn cost_by_reason(&self) -> [i32; Reason::ALL.len()] {
        let mut costs = [0.0f32; Reason::ALL.len()];
        for (value, &(_, reason, weight)) in self.0.iter().zip(FEATURES) {
            costs[reason as usize] += value * weight;
        }
        costs.map(|cost| (cost * 10.0).round() as i32)
    }
}
