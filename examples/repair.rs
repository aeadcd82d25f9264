//! Repairs a JSON text with the library: `cargo run --example repair -- '[1 2]'`.

use lrstep::{Error, Parser};

fn main() -> Result<(), Error> {
    let (grammar, lexer) = (include_str!("../grammars/json.y"), include_str!("../grammars/json.l"));
    let text = std::env::args().nth(1).unwrap_or_else(|| r#"{"a": [1, 2}"#.to_owned());
    let parse = Parser::with_lexer(grammar, lexer)?.parse(&text)?;
    for error in &parse.errors {
        eprintln!("{error}\n");
    }
    println!("{}", parse.repaired);
    Ok(())
}
