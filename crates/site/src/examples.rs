//! Short call scripts whose last call shows something, and running them on any profile.

use glverdict::{Call, Context, Options, Profile, Verdict};
use glverdict_script::{Action, Reader, Statement};

pub(crate) struct Example {
    profile: Option<String>,
    limits: Vec<(String, i64)>,
    calls: Vec<Call<'static>>,
    options: Options,
}

impl Example {
    /// Reads a script that the project wrote.
    pub fn read(script: &str) -> Self {
        let mut example = Self {
            profile: None,
            limits: Vec::new(),
            calls: Vec::new(),
            options: glverdict_script::options_of_example(script),
        };
        for action in Reader::new(script.as_bytes()).flatten().map(Statement::into_action) {
            match action {
                Action::Profile(name) => example.profile = Some(name),
                Action::Limit { name, value, .. } => example.limits.push((name, value)),
                Action::Call(call) => example.calls.push(call),
                _ => {}
            }
        }
        example
    }

    /// The calls alone, one a line.
    pub fn script(&self) -> String {
        self.calls.iter().map(|call| format!("{call}\n")).collect()
    }

    /// The verdict on its last call, on the profile that it was written for.
    pub fn verdict(&self) -> Option<Verdict> {
        let name = self.profile.as_ref()?;
        // A shared profile remembers its extensions, which the help of each example asks for.
        let shared = Profile::built_in().iter().find(|own| own.name() == name).cloned();
        let profile = shared.or_else(|| Profile::named(name).ok())?;
        let mut limits = self.limits.iter();
        let profile = limits.try_fold(profile, |own, (name, value)| own.with_limit(name, *value));
        self.run(&profile.ok()?, &self.options)
    }

    /// The verdict on its last call, unless the profile refuses one before it.
    pub fn verdict_on(&self, profile: &Profile) -> Option<Verdict> {
        self.run(profile, &self.options.clone().stores_texels(false))
    }

    fn run(&self, profile: &Profile, options: &Options) -> Option<Verdict> {
        let (last, set_up) = self.calls.split_last()?;
        let mut gl = Context::with_options(profile, options);
        set_up.iter().all(|call| !gl.call(call).is_refused()).then(|| gl.call(last))
    }
}
