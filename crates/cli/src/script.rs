//! Opens a script, a dump or a binary recording, and reads the directives at its start.

use std::fs::File;
use std::io::{self, Read};
use std::iter::Peekable;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;

use glverdict::Profile;
use glverdict_script::{Action, Damage, Error, ErrorKind, Reader, Recording, Source, Statement};
use indicatif::ProgressBar;

use crate::diagnostic;
use crate::options::Limits;
use crate::outcome::Failure;

type Statements = Peekable<Reader<Box<dyn Read + Send>>>;

pub struct Script {
    /// What to call it in messages.
    pub name: String,
    folder: PathBuf,
    directives: Vec<Statement>,
    statements: Statements,
    damage: Damage,
    cut_at: Option<usize>,
}

fn statements(input: impl Read + Send + 'static, progress: &ProgressBar) -> Statements {
    Reader::new(Box::new(progress.wrap_read(input)) as Box<dyn Read + Send>).peekable()
}

impl Script {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, Failure> {
        Self::open_with_progress(path, &ProgressBar::hidden())
    }

    /// The bar counts bytes of text, and gets a length if that is known.
    pub fn open_with_progress(path: &Path, progress: &ProgressBar) -> Result<Self, Failure> {
        if path == Path::new("-") {
            return Self::start(
                "<stdin>".into(),
                PathBuf::new(),
                statements(io::stdin(), progress),
            );
        }
        let name = path.display().to_string();
        let unreadable = |error: io::Error| Failure::input(format!("cannot read {name}: {error}"));
        let file = File::open(path).map_err(unreadable)?;
        let length = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        let (mut text, mut damage) = (statements(file, progress), Damage::default());
        if length.is_some() && is_binary(path, text.peek()) {
            let recording = Recording::open(path).map_err(unreadable)?;
            damage = recording.damage();
            text = statements(recording, progress);
        } else if let Some(length) = length {
            progress.set_length(length);
        }
        let folder = path.parent().unwrap_or(Path::new("")).into();
        Ok(Self { damage, ..Self::start(name, folder, text)? })
    }

    fn start(name: String, folder: PathBuf, mut statements: Statements) -> Result<Self, Failure> {
        let leading =
            std::iter::from_fn(|| statements.next_if(|next| next.as_ref().is_ok_and(is_directive)));
        let directives = leading.flatten().collect();
        let damage = Damage::default();
        let mut script = Self { name, folder, directives, statements, damage, cut_at: None };
        // What is wrong with the first statement matters more than that no profile came before it.
        match script.statements.peek() {
            Some(Err(error)) if error.kind() != ErrorKind::CutShort => {
                let error = error.clone();
                Err(script.unusable(&error))
            }
            _ => Ok(script),
        }
    }

    /// `chosen`, or else the script's `@profile`; then its `@limit`s, then those of `--limit`.
    pub fn profile(&self, chosen: Option<&Profile>, limits: &Limits) -> Result<Profile, Failure> {
        let mut profile = chosen.cloned().map_or_else(|| self.own_profile(), Ok)?;
        for directive in &self.directives {
            if let Action::Limit { name, numbers, .. } = directive.action() {
                let limited = profile.with_limits([(name, numbers)]);
                profile = limited.map_err(|error| self.failure(directive.source(), error))?;
            }
        }
        limits.apply(profile)
    }

    pub fn names_profile(&self) -> bool {
        self.directives.iter().any(|directive| matches!(directive.action(), Action::Profile(_)))
    }

    /// Its `@limit` directives, as lines of a script.
    pub fn limit_lines(&self) -> String {
        let limits = self.directives.iter().filter(|directive| directive.name() == "@limit");
        limits.map(|limit| format!("{}\n", limit.source().text().trim())).collect()
    }

    fn own_profile(&self) -> Result<Profile, Failure> {
        let mut named = self.directives.iter().filter_map(|directive| match directive.action() {
            Action::Profile(name) => Some((name, directive.source())),
            _ => None,
        });
        let Some((name, place)) = named.next() else {
            let advice = "pass --profile gles-3.0, say, or start it with @profile gles-3.0";
            return Err(Failure::input(format!("{} names no profile; {advice}", self.name)));
        };
        if let Some((_, second)) = named.next() {
            return Err(self.failure(second, "a script has only one @profile"));
        }
        // A path starts from the script's folder, if the file is there.
        let beside = self.folder.join(name);
        let is_beside = self.folder.join(name.split('+').next().unwrap_or(name)).is_file();
        let name = beside.to_str().filter(|_| is_beside && name.contains(".toml")).unwrap_or(name);
        Profile::named(name).map_err(|error| self.failure(place, error))
    }

    /// The next call or event. A recording that is cut short just ends.
    pub fn next(&mut self) -> Result<Option<Statement>, Failure> {
        match self.statements.next().transpose() {
            Ok(Some(late)) if is_directive(&late) => {
                let message = format!("{} must come before the first call", late.name());
                Err(self.failure(late.source(), message))
            }
            Ok(statement) => Ok(statement),
            Err(error) if error.kind() == ErrorKind::CutShort => {
                self.cut_at = Some(error.place().line());
                Ok(None)
            }
            Err(error) => Err(self.unusable(&error)),
        }
    }

    /// Gives each statement to `visit`, while another thread reads those after it.
    pub fn for_each(&mut self, mut visit: impl FnMut(&Statement)) -> Result<(), Failure> {
        let (sender, batches) = mpsc::sync_channel(2);
        thread::scope(|scope| {
            scope.spawn(move || while sender.send(self.batch()).is_ok() {});
            for batch in batches {
                match &batch?[..] {
                    [] => break,
                    statements => statements.iter().for_each(&mut visit),
                }
            }
            Ok(())
        })
    }

    /// The next statements, up to so much text that memory stays small. None at the end.
    fn batch(&mut self) -> Result<Vec<Statement>, Failure> {
        const BATCH_BYTES: usize = 64 << 10;
        let (mut batch, mut bytes) = (Vec::new(), 0);
        while bytes < BATCH_BYTES
            && let Some(statement) = self.next()?
        {
            bytes += statement.source().text().len();
            batch.push(statement);
        }
        Ok(batch)
    }

    /// Once it has ended: the sentence to show if it is a recording that was cut short.
    pub fn cut_short(&self) -> Option<String> {
        let by_apitrace = self.damage.reason().map(|reason| format!("(apitrace: {reason})"));
        let place = by_apitrace.or(self.cut_at.map(|line| format!("at line {line}")))?;
        Some(format!("{} is cut short {place}; the calls before the cut were judged", self.name))
    }

    fn unusable(&self, error: &Error) -> Failure {
        match error.kind() {
            ErrorKind::Io | ErrorKind::BinaryTrace => {
                Failure::input(format!("{}: {}", self.name, error.message()))
            }
            _ => self.failure(error.place(), error.message()),
        }
    }

    fn failure(&self, place: &Source, message: impl ToString) -> Failure {
        diagnostic::bad_input(&self.name, place, &message.to_string())
    }
}

fn is_directive(statement: &Statement) -> bool {
    matches!(statement.action(), Action::Profile(_) | Action::Limit { .. })
}

/// A recording that Brotli compressed has no mark of its own, so its name must tell.
fn is_binary(path: &Path, first: Option<&Result<Statement, Error>>) -> bool {
    let is_named_so = path.extension().is_some_and(|extension| extension == "trace");
    matches!(first, Some(Err(error)) if is_named_so || error.kind() == ErrorKind::BinaryTrace)
}
