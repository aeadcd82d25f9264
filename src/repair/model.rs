//! Correction models, such as `X 0 1`: what they mean, and how they are read and printed.
//!
//! [`Model`] describes the notation. [`local`](super::local) tries a model at an error.

use std::fmt;

use crate::text::{Diagnostic, Place, Source};

/// The most elements that one model may have.
pub const MAX_ELEMENTS: usize = 12;
/// The most `X`s that one model may have. Each multiplies the number of candidates.
pub const MAX_WILDCARDS: usize = 3;
/// The largest token number that a model may use.
const MAX_NUMBER: u8 = 99;
/// The most models that one list may have.
const MAX_MODELS: usize = 1000;

/// The default models for syntax errors, in the order in which they are tried. They respell a
/// keyword; then insert, replace, delete or swap at the error; then make an edit with two `X`s;
/// then insert, replace, delete or swap one token earlier.
const DEFAULTS: &str = "S 1, < S 1, X 0 1 2, X 1 2 3, 1 2 3 4, 1 0 2 3, X X 0 1, X X 1 2, \
                        < X 0 1 2 3, < X 1 2 3 4, < 1 2 3 4, < 1 0 2 3";

/// The default models for lexical errors, where characters take the place of tokens. They delete,
/// replace or insert one character.
const SCAN_DEFAULTS: &str = "1 2 3 4, X 1 2 3 4, X 0 1 2 3";

/// A correction model: a pattern for a small edit of the input at a syntax error.
///
/// Call the token in error a0, and the tokens after it a1, a2 and so on. A model is a list of
/// [`Element`]s: a number i stands for the token ai, `X` for any terminal, and `S` for a keyword
/// that was misspelt. If m is the model's largest number, its string takes the place of a0 to am.
/// A token whose number is left out is thus deleted. With the input `p q r s` and an error at `q`:
///
/// ```text
/// model     replaces   with     effect
/// X 0 1     q r        X q r    inserts a terminal before q
/// X 1 2     q r s      X r s    replaces q
/// 1 2       q r s      r s      deletes q
/// 1 0 2     q r s      r q s    swaps q and r
/// S 1       q r        S r      replaces q with a keyword that is spelt almost like it
/// < X 1 2   p q r      X q r    replaces p, since `<` numbers the tokens from one earlier
/// ```
///
/// The numbers at the end of a model change nothing. They check the edit, because the model matches
/// only if the parser can shift its whole string.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    /// Whether the model starts with `<`, which makes a0 the token before the one in error.
    pub starts_earlier: bool,
    pub elements: Vec<Element>,
}

/// One word of a [`Model`], which stands for one terminal of the corrected input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// A number i stands for the input token ai.
    Token(u8),
    /// `X` stands for any terminal but the end of input, `$`.
    Any,
    /// `S` stands for a keyword, of which the first token that the model leaves out is a
    /// misspelling.
    Respelling,
    /// `forced` is a whole model by itself. It inserts a terminal if no other can come next.
    Forced,
}

impl Element {
    /// The number i, if the element stands for the input token ai.
    #[inline]
    pub(super) fn number(self) -> Option<usize> {
        match self {
            Element::Token(number) => Some(usize::from(number)),
            Element::Any | Element::Respelling | Element::Forced => None,
        }
    }
}

// What a model does to the input.
impl Model {
    /// Whether this is the model `forced`.
    pub fn is_forced(&self) -> bool {
        self.elements == [Element::Forced]
    }

    /// Whether the model has an `S`.
    pub fn respells(&self) -> bool {
        self.elements.contains(&Element::Respelling)
    }

    /// How many input tokens the model's string replaces: its largest number plus one. The model
    /// `forced` has no numbers, and replaces none.
    pub fn window_len(&self) -> usize {
        self.numbers().max().map_or(0, |largest| largest + 1)
    }

    /// How many tokens the model leaves unchanged before its edit, and how many after it. That is
    /// (0, 2) for `X 1 2`, and (1, 1) for `0 X 2`.
    pub fn unchanged_ends(&self) -> (usize, usize) {
        let is_unchanged =
            |&(element, number): &(&Element, usize)| element.number() == Some(number);

        // Compare the elements with the replaced tokens from the right, then the rest from the
        // left.
        let from_right = self.elements.iter().rev().zip((0..self.window_len()).rev());
        let after = from_right.take_while(is_unchanged).count();
        let rest = &self.elements[..self.elements.len() - after];
        let from_left = rest.iter().zip(0..self.window_len() - after);
        let before = from_left.take_while(is_unchanged).count();
        (before, after)
    }

    /// The numbers of the tokens that the model deletes or replaces, lowest first.
    pub fn left_out(&self) -> impl Iterator<Item = usize> {
        (0..self.window_len())
            .filter(|&number| !self.elements.contains(&Element::Token(number as u8)))
    }

    fn numbers(&self) -> impl Iterator<Item = usize> {
        self.elements.iter().filter_map(|element| element.number())
    }
}

// Reading and printing. A `Place` is a piece of source text with its location, for diagnostics.
impl Model {
    /// The default models for syntax errors.
    pub fn defaults() -> Vec<Model> {
        Self::parse_built_in(DEFAULTS)
    }

    /// The default models for lexical errors.
    pub fn scan_defaults() -> Vec<Model> {
        Self::parse_built_in(SCAN_DEFAULTS)
    }

    fn parse_built_in(list: &str) -> Vec<Model> {
        Self::parse_list(&Source::new("default models", list).whole())
            .expect("the built-in lists of models are well formed")
    }

    /// Prints models in the form that [`parse_list`](Self::parse_list) reads.
    pub fn format_list(models: &[Model]) -> String {
        models.iter().map(Model::to_string).collect::<Vec<_>>().join(", ")
    }

    /// Reads a list of models for lexical errors, or the word `default` or `none`.
    pub fn parse_scan_list(place: &Place) -> Result<Vec<Model>, Diagnostic> {
        let models = match place.text() {
            "none" => Vec::new(),
            "default" => Self::scan_defaults(),
            _ => Self::parse_list(place)?,
        };
        if models.iter().any(Model::respells) {
            let error =
                Diagnostic::error("`S` respells a keyword, and these models are for characters");
            return Err(error.at(place.clone()).hint("`X 1 2` replaces a character"));
        }
        Ok(models)
    }

    /// Reads a list of models, separated by commas or semicolons.
    pub fn parse_list(place: &Place) -> Result<Vec<Model>, Diagnostic> {
        let mut models = Vec::new();
        for text in place.text().split([',', ';']).map(str::trim) {
            if !text.is_empty() {
                models.push(Self::parse(&place.of(text))?);
            }
        }
        if models.len() > MAX_MODELS {
            let error = Diagnostic::error(format!("a list holds at most {MAX_MODELS} models"));
            return Err(error.at(place.clone()));
        }
        Ok(models)
    }

    fn parse(place: &Place) -> Result<Model, Diagnostic> {
        if place.text().eq_ignore_ascii_case("forced") {
            return Ok(Model { starts_earlier: false, elements: vec![Element::Forced] });
        }
        let (starts_earlier, body) = match place.text().strip_prefix('<') {
            Some(rest) => (true, place.of(rest)),
            None => (false, place.clone()),
        };
        let elements = body.words().map(|word| parse_element(&word)).collect::<Result<_, _>>()?;
        let model = Model { starts_earlier, elements };
        model.check().map_err(|error| error.at(place.clone()))?;
        Ok(model)
    }

    /// Refuses a model that is too large to search, or that could not work.
    fn check(&self) -> Result<(), Diagnostic> {
        let count = |wanted: Element| self.elements.iter().filter(|&&it| it == wanted).count();
        if self.elements.len() > MAX_ELEMENTS {
            return Err(Diagnostic::error(format!("a model has at most {MAX_ELEMENTS} elements"))
                .hint("separate models with commas: `X 0 1, X 1 2`"));
        }
        if count(Element::Any) > MAX_WILDCARDS {
            return Err(Diagnostic::error(format!("a model has at most {MAX_WILDCARDS} `X`s"))
                .hint("separate models with commas: `X 0 1, X 1 2`"));
        }

        // A correction must get past the token in error, or the parser could meet it for ever.
        let in_error = usize::from(self.starts_earlier);
        if self.numbers().all(|number| number < in_error) {
            return Err(Diagnostic::error("this model does not reach the token in error").hint(
                format!("that token is {in_error} here, so add a number of {in_error} or more"),
            ));
        }

        // An `S` respells the first token that is left out, so there can be only one.
        let allowed_spellings = self.left_out().count().min(1);
        if count(Element::Respelling) > allowed_spellings {
            return Err(Diagnostic::error("`S` needs a token of its own to replace")
                .hint("use one `S`, and leave out the number of the misspelt token: `S 1`"));
        }
        Ok(())
    }
}

fn parse_element(word: &Place) -> Result<Element, Diagnostic> {
    let text = word.text();
    match (text, text.parse()) {
        ("X" | "x", _) => Ok(Element::Any),
        ("S" | "s", _) => Ok(Element::Respelling),
        ("forced", _) => Err(Diagnostic::error("`forced` is a model by itself")
            .at(word.clone())
            .hint("separate models with commas: `X 0 1, forced`")),
        // A leading zero is refused, because `012` is far more likely to mean `0 1 2` than twelve.
        (_, Ok(number @ 0..=MAX_NUMBER)) if number.to_string() == text => {
            Ok(Element::Token(number))
        }
        _ => Err(Diagnostic::error(format!("`{text}` is not an element of a model"))
            .at(word.clone())
            .hint(format!(
                "write X, S and numbers up to {MAX_NUMBER} with spaces between: `X 0 1`"
            ))),
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut words = Vec::new();
        if self.starts_earlier {
            words.push("<".to_owned());
        }
        words.extend(self.elements.iter().map(|element| match element {
            Element::Token(number) => number.to_string(),
            Element::Any => "X".to_owned(),
            Element::Respelling => "S".to_owned(),
            Element::Forced => "forced".to_owned(),
        }));
        f.write_str(&words.join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<String, String> {
        let models = Model::parse_list(&Source::new("", text).whole()).map_err(|it| it.message)?;
        Ok(Model::format_list(&models))
    }

    #[test]
    fn the_default_list_reads_back() {
        assert_eq!(parse(DEFAULTS).unwrap(), DEFAULTS);
        assert_eq!(Model::defaults().len(), 12);
        assert_eq!(parse("<s  1,x 0,").unwrap(), "< S 1, X 0");
        assert_eq!(parse("1 2, Forced").unwrap(), "1 2, forced");
    }

    #[test]
    fn a_model_knows_which_tokens_it_leaves_unchanged() {
        let unchanged = |text| Model::parse_built_in(text)[0].unchanged_ends();
        assert_eq!(unchanged("X 1 2"), (0, 2));
        assert_eq!(unchanged("0 X 2"), (1, 1));
        assert_eq!(unchanged("1 0 2"), (0, 1));
    }

    #[test]
    fn faulty_models_are_refused() {
        for (model, cause) in [
            ("X", "does not reach"),
            ("< X 0", "does not reach"),
            ("<", "does not reach"),
            ("X X X X 0", "at most 3"),
            ("0 1 2 3 4 5 6 7 8 9 10 11 12", "at most 12"),
            ("S 0 1", "of its own"),
            ("S S 2", "of its own"),
            ("X 012", "not an element"),
            ("X < 1", "not an element"),
            ("X 100", "not an element"),
            ("forced 0", "by itself"),
        ] {
            assert!(parse(model).unwrap_err().contains(cause), "{model}");
        }
    }
}
