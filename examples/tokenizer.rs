//! A tokenizer: one named group for each kind of token, and `lastgroup` to tell which one matched.
//!
//! `cargo run --example tokenizer -- 'retries = 3 * (limit + 1)'`

use std::error::Error;

use pyre_engine::Pattern;

const TOKEN: &str = r#"(?x)
      (?P<number>   \d+ (?: \. \d+ )? )
    | (?P<name>     [^\W\d] \w* )
    | (?P<string>   " (?: [^"\\\n] | \\. )* " )
    | (?P<operator> [<>=!]= | [-+*/<>=(),] )
    | (?P<newline>  \n )
    | (?P<blank>    [^\S\n]+ | \# .* )
    | (?P<stray>    . )
"#;

const SAMPLE: &str = "timeout = 2.5 * base  # seconds\nlog(\"took\", timeout >= 10)\n";

fn main() -> Result<(), Box<dyn Error>> {
    let source = std::env::args().nth(1).unwrap_or_else(|| SAMPLE.to_owned());
    let (mut line, mut column) = (1, 1);
    for token in Pattern::new(TOKEN)?.finditer(&source) {
        let token = token?;
        match token.lastgroup().expect("every branch is a named group") {
            "newline" => (line, column) = (line + 1, 0),
            "blank" => {}
            "stray" => return Err(format!("{line}:{column}: no token starts with `{}`", token.text()).into()),
            kind => println!("{line}:{column}\t{kind}\t{}", token.text()),
        }
        column += token.text().chars().count();
    }
    Ok(())
}
