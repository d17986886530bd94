//! The `resolve` example, as a process.
#![cfg(test)]

use std::{
    env,
    io::Write,
    process::{Command, Stdio},
};

use serde_json::{Value, json};

#[test]
fn it_answers_each_line_with_a_match_or_an_error() {
    let examples = env::current_exe().unwrap().ancestors().nth(2).unwrap().join("examples");
    let mut resolve = Command::new(examples.join("resolve"))
        .args(["--scheme", "demo", "--host", "example.com", "/users/:id", "/files/*path"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let input = "\u{feff}demo://users/7?a=b\r\nHTTPS://Example.com/files/a/b%20c\nother://users/7";
    resolve.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();

    let output = String::from_utf8(resolve.wait_with_output().unwrap().stdout).unwrap();
    let lines: Vec<Value> = output.lines().map(|line| line.parse().unwrap()).collect();
    let [user, file, other] = &lines[..] else { panic!("not three lines: {output}") };
    assert_eq!(
        *user,
        json!({"pattern": "/users/:id", "params": {"id": "7"}, "query": [["a", "b"]]})
    );
    assert_eq!(file["params"], json!({"path": "a/b c"}));
    assert!(other["error"].as_str().unwrap().contains("other"), "{other}");
}
