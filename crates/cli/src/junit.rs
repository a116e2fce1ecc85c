//! JUnit XML, which CI systems show as test results.

use std::io::{self, Write};
use std::time::Duration;

pub struct Suite {
    pub name: String,
    pub cases: Vec<Case>,
}

pub struct Case {
    pub name: String,
    pub ending: Ending,
    /// The whole diagnostic. Colour codes are dropped.
    pub text: String,
}

pub enum Ending {
    Passed,
    /// With a message of one line.
    Failed(String),
    /// With the reason.
    Skipped(String),
}

/// All cases come from one pass, so each has an equal share of the `time` that it took.
pub fn write(
    out: &mut impl Write,
    title: &str,
    suites: &[Suite],
    time: Duration,
) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    let all: Vec<_> = suites.iter().flat_map(|suite| &suite.cases).collect();
    let each = time.as_secs_f64() / all.len().max(1) as f64;
    writeln!(out, r#"<testsuites name="{}" {}>"#, escape(title), counts(&all, each))?;
    for Suite { name, cases } in suites {
        let (name, cases) = (escape(name), Vec::from_iter(cases));
        let skipped = cases.iter().filter(|case| matches!(case.ending, Ending::Skipped(_))).count();
        writeln!(
            out,
            r#"  <testsuite name="{name}" {} skipped="{skipped}">"#,
            counts(&cases, each)
        )?;
        cases.iter().try_for_each(|case| write_case(out, &name, case, each))?;
        writeln!(out, "  </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}

fn counts(cases: &[&Case], seconds_each: f64) -> String {
    let failures = cases.iter().filter(|case| matches!(case.ending, Ending::Failed(_))).count();
    let (tests, time) = (cases.len(), seconds_each * cases.len() as f64);
    format!(r#"tests="{tests}" failures="{failures}" errors="0" time="{time:.3}""#)
}

fn write_case(out: &mut impl Write, suite: &str, case: &Case, time: f64) -> io::Result<()> {
    let text = escape(&case.text);
    let body = match &case.ending {
        Ending::Passed if text.is_empty() => text,
        Ending::Passed => format!("<system-out>{text}</system-out>"),
        Ending::Failed(message) => {
            format!(r#"<failure message="{}">{text}</failure>"#, escape(message))
        }
        Ending::Skipped(reason) => {
            format!(r#"<skipped message="{}">{text}</skipped>"#, escape(reason))
        }
    };
    writeln!(
        out,
        r#"    <testcase classname="{suite}" name="{}" time="{time:.3}">{body}</testcase>"#,
        escape(&case.name)
    )
}

/// XML cannot hold most control characters even as references, so they are replaced.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in anstream::adapter::strip_str(text).flat_map(str::chars) {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\n' | '\t' => escaped.push(character),
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}
