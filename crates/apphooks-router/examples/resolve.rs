//! Reads one link a line, and prints one JSON line for each: its match, or what is wrong with it.

use std::io::{self, BufRead, Write};

use apphooks_router::{Route, Router};
use clap::Parser;
use serde_json::{Map, Value, json};

#[derive(Parser)]
struct Options {
    /// Serve links of this scheme, whose host is the first segment.
    #[arg(long)]
    scheme: Vec<String>,
    /// Serve https links on this host.
    #[arg(long)]
    host: Vec<String>,
    /// Match static segments in any case.
    #[arg(long)]
    ignore_case: bool,
    /// Patterns such as /users/:id and /files/*path.
    patterns: Vec<String>,
}

fn main() -> anyhow::Result<()> {
    let options = Options::parse();
    let mut builder = Router::builder();
    if options.ignore_case {
        builder = builder.ignore_case();
    }
    builder = options.scheme.iter().fold(builder, apphooks_router::RouterBuilder::scheme);
    builder = options.host.iter().fold(builder, apphooks_router::RouterBuilder::web_host);
    let routes = options.patterns.iter().map(|pattern| Route::new(pattern, pattern).public());
    let router = routes.fold(builder, apphooks_router::RouterBuilder::route).build()?;

    let mut input = io::stdin().lock();
    let start = input.fill_buf()?;
    let is_utf16 = matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    anyhow::ensure!(!is_utf16, "the input is UTF-16; save it as UTF-8");
    let mut output = io::stdout().lock();
    for line in input.split(b'\n') {
        let answer =
            describe(&router, line?).unwrap_or_else(|error| json!({"error": error.to_string()}));
        match writeln!(output, "{answer}") {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => break,
            written => written?,
        }
    }
    Ok(())
}

fn describe(router: &Router, line: Vec<u8>) -> anyhow::Result<Value> {
    let link = String::from_utf8(line).map_err(|_| anyhow::anyhow!("the link is not UTF-8"))?;
    let found = router.resolve(&link)?;
    let params: Map<_, _> =
        found.param_pairs().map(|(key, value)| (key.into(), value.into())).collect();
    let query: Vec<_> = found.location().query_pairs().collect();
    // The name is the pattern as it was typed.
    let mut answer = json!({"pattern": found.name(), "params": params, "query": query});
    if let Some(fragment) = found.location().fragment() {
        answer["fragment"] = fragment.into();
    }
    Ok(answer)
}
