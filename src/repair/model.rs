//! Correction models, such as `X 0 1`, and reading them.

use std::fmt;

use crate::text::{Diagnostic, Place, Source};

const MAX_ELEMENTS: usize = 12;
pub const MAX_WILDCARDS: usize = 3;
const MAX_NUMBER: u8 = 99;
const MAX_MODELS: usize = 1000;

const DEFAULTS: &str = "S 1, < S 1, X 0 1 2, X 1 2 3, 1 2 3 4, 1 0 2 3, X X 0 1, X X 1 2, \
                        < X 0 1 2 3, < X 1 2 3 4, < 1 2 3 4, < 1 0 2 3";

/// Delete, replace or insert one character.
const SCAN_DEFAULTS: &str = "1 2 3 4, X 1 2 3 4, X 0 1 2 3";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// A number i: the token ai.
    Token(u8),
    /// `X`: any terminal but `$`.
    Any,
    /// `S`: a keyword that the replaced token misspells.
    Spelling,
    /// `forced`, which stands alone: the terminal that must come next, if there is only one.
    Forced,
}

/// A string to put in place of a0…am, where m is its largest number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    /// `<`: a0 is the token before the error.
    pub starts_earlier: bool,
    pub elements: Vec<Element>,
}

impl Model {
    pub fn defaults() -> Vec<Model> {
        Self::parse_list(&Source::new("default models", DEFAULTS).whole()).unwrap_or_default()
    }

    pub fn scan_defaults() -> Vec<Model> {
        Self::parse_list(&Source::new("default models", SCAN_DEFAULTS).whole()).unwrap_or_default()
    }

    /// As [`parse_list`](Self::parse_list) reads them.
    pub fn list(models: &[Model]) -> String {
        models.iter().map(Model::to_string).collect::<Vec<_>>().join(", ")
    }

    /// Reads models for characters, or `default`, or `none`.
    pub fn parse_scan_list(place: &Place) -> Result<Vec<Model>, Diagnostic> {
        let models = match place.text() {
            "none" => Vec::new(),
            "default" => Self::scan_defaults(),
            _ => Self::parse_list(place)?,
        };
        if models.iter().any(|model| model.elements.contains(&Element::Spelling)) {
            let error =
                Diagnostic::error("`S` respells a keyword, and these models are for characters");
            return Err(error.at(place.clone()).hint("`X 1 2` replaces a character"));
        }
        Ok(models)
    }

    /// Reads models separated by commas.
    pub fn parse_list(place: &Place) -> Result<Vec<Model>, Diagnostic> {
        let parts = place.text().split([',', ';']).filter(|part| !part.trim().is_empty());
        let models: Vec<Model> =
            parts.map(|it| Self::parse(&place.of(it.trim()))).collect::<Result<_, _>>()?;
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
        let body = place.text().strip_prefix('<').map(|rest| place.of(rest));
        let words = body.as_ref().unwrap_or(place).words();
        let elements = words.map(|word| element(&word)).collect::<Result<_, _>>()?;
        let model = Model { starts_earlier: body.is_some(), elements };
        model.check().map_err(|error| error.at(place.clone()))?;
        Ok(model)
    }

    fn check(&self) -> Result<(), Diagnostic> {
        let count = |wanted: Element| self.elements.iter().filter(|&&it| it == wanted).count();
        let in_error = u8::from(self.starts_earlier);
        if self.elements.len() > MAX_ELEMENTS {
            Err(Diagnostic::error(format!("a model has at most {MAX_ELEMENTS} elements"))
                .hint("separate models with commas: `X 0 1, X 1 2`"))
        } else if count(Element::Any) > MAX_WILDCARDS {
            Err(Diagnostic::error(format!("a model has at most {MAX_WILDCARDS} `X`s"))
                .hint("separate models with commas: `X 0 1, X 1 2`"))
        } else if self.numbers().all(|number| number < in_error) {
            Err(Diagnostic::error("this model does not reach the token in error").hint(format!(
                "that token is {in_error} here, so add a number of {in_error} or more"
            )))
        } else if count(Element::Spelling) > self.left_out().count().min(1) {
            Err(Diagnostic::error("`S` needs a token of its own to replace")
                .hint("use one `S`, and leave out the number of the misspelt token: `S 1`"))
        } else {
            Ok(())
        }
    }

    fn numbers(&self) -> impl Iterator<Item = u8> {
        self.elements.iter().filter_map(|&element| match element {
            Element::Token(number) => Some(number),
            _ => None,
        })
    }

    pub fn is_forced(&self) -> bool {
        self.elements == [Element::Forced]
    }

    /// How many tokens the model's string replaces: m + 1.
    pub fn reach(&self) -> usize {
        self.numbers().max().map_or(0, |largest| usize::from(largest) + 1)
    }

    /// How many tokens the model leaves as they are, before what it changes and after.
    pub fn kept(&self) -> (usize, usize) {
        let unchanged =
            |(&element, number): (&Element, usize)| element == Element::Token(number as u8);
        let backwards = self.elements.iter().rev().zip((0..self.reach()).rev());
        let after = backwards.take_while(|&pair| unchanged(pair)).count();
        let rest = &self.elements[..self.elements.len() - after];
        let forwards = rest.iter().zip(0..self.reach() - after);
        (forwards.take_while(|&pair| unchanged(pair)).count(), after)
    }

    /// The numbers of the tokens that the model drops, lowest first.
    pub fn left_out(&self) -> impl Iterator<Item = usize> {
        (0..self.reach()).filter(|&number| !self.elements.contains(&Element::Token(number as u8)))
    }
}

fn element(word: &Place) -> Result<Element, Diagnostic> {
    let text = word.text();
    match (text, text.parse()) {
        ("X" | "x", _) => Ok(Element::Any),
        ("S" | "s", _) => Ok(Element::Spelling),
        ("forced", _) => Err(Diagnostic::error("`forced` is a model by itself")
            .at(word.clone())
            .hint("separate models with commas: `X 0 1, forced`")),
        // `012` is three numbers run together far more often than it is twelve.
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
        let words = self.elements.iter().map(|element| match element {
            Element::Token(number) => number.to_string(),
            Element::Any => "X".to_owned(),
            Element::Spelling => "S".to_owned(),
            Element::Forced => "forced".to_owned(),
        });
        let earlier = self.starts_earlier.then(|| "<".to_owned());
        f.write_str(&earlier.into_iter().chain(words).collect::<Vec<_>>().join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<String, String> {
        let models = Model::parse_list(&Source::new("", text).whole()).map_err(|it| it.message)?;
        Ok(models.iter().map(Model::to_string).collect::<Vec<_>>().join(", "))
    }

    #[test]
    fn the_default_list_reads_back() {
        assert_eq!(parse(DEFAULTS).unwrap(), DEFAULTS);
        assert_eq!(Model::defaults().len(), 12);
        assert_eq!(parse("<s  1,x 0,").unwrap(), "< S 1, X 0");
        assert_eq!(parse("1 2, Forced").unwrap(), "1 2, forced");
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
