//! The list of commands in `glverdict --help`, by task. Clap can only list them under one heading.

use std::fmt::Write;

use clap::Command;

const GROUPS: [(&str, &[&str]); 5] = [
    ("Judge code", &["lint", "explain", "run", "check"]),
    ("Judge a running program", &["watch", "exec"]),
    ("Compare versions", &["diff", "snapshot", "profiles", "report"]),
    ("Test a driver", &["conform", "probe"]),
    ("Set up a shell", &["completions"]),
];

/// The commands of no group are listed last, under this.
const REST: &str = "Maintain glverdict";

pub fn grouped(command: Command) -> Command {
    let (header, literal) = (command.get_styles().get_header(), command.get_styles().get_literal());
    let shown = Vec::from_iter(command.get_subcommands().filter(|own| !own.is_hide_set()));
    let is_grouped = |name: &&str| GROUPS.iter().any(|own| own.1.contains(name));
    let rest =
        Vec::from_iter(shown.iter().map(|own| own.get_name()).filter(|own| !is_grouped(own)));
    let width = shown.iter().map(|own| own.get_name().len()).max().unwrap_or(0);
    let mut template = String::from("{about-with-newline}\n{usage-heading} {usage}\n");
    for (heading, names) in GROUPS.into_iter().chain([(REST, &rest[..])]) {
        let _ = writeln!(template, "\n{header}{heading}:{header:#}");
        for name in names {
            let about = command.find_subcommand(name).and_then(Command::get_about);
            let about = about.map(ToString::to_string).unwrap_or_default();
            let _ = writeln!(template, "  {literal}{name:width$}{literal:#}  {about}");
        }
    }
    let _ = write!(template, "\n{header}Options:{header:#}\n{{options}}{{after-help}}");
    command.help_template(template)
}
