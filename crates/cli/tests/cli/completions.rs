use crate::{finish, glverdict};

#[test]
fn each_shell_gets_a_script_that_knows_the_commands() {
    for shell in ["bash", "zsh", "fish", "PowerShell", "elvish"] {
        let (script, _) = finish(glverdict().args(["completions", shell]), 0);
        assert!(script.contains("glverdict") && script.contains("completions"), "{shell}");
    }
}

#[test]
fn an_unknown_shell_is_refused_with_the_known_ones() {
    let (_, errors) = finish(glverdict().args(["completions", "csh"]), 2);
    assert!(errors.contains("bash"), "{errors}");
}
