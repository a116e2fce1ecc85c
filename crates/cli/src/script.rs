//! Opens a script, source code, a dump or a binary recording, and reads the directives at its start.

use std::fs::File;
use std::io::{self, Read};
use std::iter::Peekable;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;

use glverdict::Profile;
use glverdict_script::{
    Action, Error, ErrorKind, Opened, RECORDED, Reader, Source, Statement, TraceError, TraceReader,
};
use indicatif::ProgressBar;

use crate::options::{Limits, Target};
use crate::outcome::Failure;
use crate::{diagnostic, output, source_code};

type TextReader = Box<Reader<Box<dyn Read + Send>>>;

enum Statements {
    Text(Box<Peekable<TextReader>>),
    Trace(Box<TraceReader<'static>>),
    Code(std::vec::IntoIter<Statement>),
}

/// Why a recording stopped before its end, as a clause.
#[derive(Clone)]
pub struct EarlyEnd {
    pub clause: String,
    is_damage: bool,
}

impl EarlyEnd {
    fn of(name: &str, error: &TraceError) -> Self {
        let is_damage = !error.is_cut_short();
        let clause =
            format!("{name} is {} {error}", if is_damage { "damaged" } else { "cut short" });
        Self { clause, is_damage }
    }

    /// Says so, after the verdicts. Damage is a failure, but a program may be killed at any time.
    pub fn report(&self) -> Result<(), Failure> {
        let message = format!("{}; only the calls before that were judged", self.clause);
        if self.is_damage {
            return Err(Failure::Input(message));
        }
        output::warning(message);
        Ok(())
    }
}

pub struct Script {
    /// What to call it in messages.
    pub name: String,
    folder: PathBuf,
    directives: Vec<Statement>,
    statements: Statements,
    is_file: bool,
    is_recording: bool,
    /// How many things in source code look like GL calls, and are not understood.
    pub not_understood: usize,
    /// Known once it has been read.
    pub early_end: Option<EarlyEnd>,
}

impl Script {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, Failure> {
        Self::open_with_progress(path, &ProgressBar::hidden())
    }

    /// The bar counts bytes of the file, and gets a length if that is known.
    pub fn open_with_progress(path: &Path, progress: &ProgressBar) -> Result<Self, Failure> {
        let is_piped = path == Path::new("-");
        let name = if is_piped { "<stdin>".into() } else { path.display().to_string() };
        let unreadable = |error: io::Error| Failure::input(format!("cannot read {name}: {error}"));
        let is_file = !is_piped && path.is_file();
        let mut input: Box<dyn Read + Send> = if is_piped {
            Box::new(progress.wrap_read(io::stdin()))
        } else {
            let file = File::open(path).map_err(unreadable)?;
            let about = file.metadata().ok().filter(|about| about.is_file());
            about.inspect(|about| progress.set_length(about.len()));
            Box::new(progress.wrap_read(file))
        };
        let mut start = Vec::new();
        // A named pipe holds a running program's calls, which must not wait for more of them.
        let code = match is_file || is_piped {
            true => source_code::read(path, &mut input, &mut start).map_err(unreadable)?,
            false => None,
        };
        let opened = glverdict_script::open(io::Cursor::new(start).chain(input));
        let (mut statements, mut directives) = match opened.map_err(unreadable)? {
            Opened::Text(reader) => (Statements::Text(Box::new(reader.peekable())), Vec::new()),
            Opened::Trace(reader) => (Statements::Trace(reader), Vec::new()),
        };
        if let Statements::Text(all) = &mut statements {
            let leading = || all.next_if(|next| next.as_ref().is_ok_and(is_directive));
            directives.extend(std::iter::from_fn(leading).flatten());
        }
        if let Some(code) = &code {
            source_code::report_remarks(&name, code)?;
            let all = Vec::from_iter(code.calls().iter().map(|own| own.statement()));
            statements = Statements::Code(all.into_iter());
        }
        let (folder, is_recording) =
            (path.parent().unwrap_or(Path::new("")).into(), code.is_none());
        let (not_understood, early_end) = (code.map_or(0, |own| own.remarks().len()), None);
        Self {
            name,
            folder,
            directives,
            statements,
            is_file,
            is_recording,
            not_understood,
            early_end,
        }
        .start()
    }

    fn start(mut self) -> Result<Self, Failure> {
        let Statements::Text(statements) = &mut self.statements else { return Ok(self) };
        // What is wrong with the first statement matters more than that no profile came before it.
        match statements.peek().cloned() {
            Some(Err(error)) if error.kind() != ErrorKind::CutShort => Err(self.unusable(&error)),
            Some(Ok(first)) => Ok(Self { is_recording: first.is_recorded(), ..self }),
            first => Ok(Self { is_recording: first.is_some(), ..self }),
        }
    }

    /// Passes over the long blobs of a binary recording, such as its texels.
    pub fn skip_texels(&mut self) {
        // Rules read some short ones, such as indices and the names of display lists.
        const LONGEST_KEPT: u64 = 4 << 10;
        if let Statements::Trace(reader) = &mut self.statements {
            reader.keep_blobs_up_to(LONGEST_KEPT);
        }
    }

    pub fn is_source_code(&self) -> bool {
        matches!(self.statements, Statements::Code(_))
    }

    pub fn is_recording(&self) -> bool {
        self.is_recording
    }

    /// `chosen`, or else the script's `@profile`, or else that of a recording's own driver.
    pub fn target(&self, chosen: Option<&Target>, limits: &Limits) -> Result<Target, Failure> {
        match chosen {
            Some(Target::Profile(own)) => self.profile(Some(own), limits).map(Target::Profile),
            None if self.names_profile() || !self.is_recording => {
                self.profile(None, limits).map(Target::Profile)
            }
            _ if self.is_recording => {
                if !limits.is_empty() {
                    output::warning(format_args!("--limit does not apply to `{RECORDED}`"));
                }
                Ok(Target::Recorded)
            }
            _ => Err(Failure::input(format!(
                "`{RECORDED}` is the driver that a recording ran on, but {} is no recording; pass \
                 --profile gles-3.0, say",
                self.name
            ))),
        }
    }

    /// `chosen`, or else the script's `@profile`; then its `@limit`s, then those of `--limit`.
    fn profile(&self, chosen: Option<&Profile>, limits: &Limits) -> Result<Profile, Failure> {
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
        let is_beside = self.folder.join(name.split(['+', ':']).next().unwrap_or(name)).is_file();
        let is_built_in = Profile::built_in_names().contains(&name.as_str());
        let name = beside.to_str().filter(|_| is_beside && !is_built_in).unwrap_or(name);
        crate::options::profile(name).map_err(|error| self.failure(place, error))
    }

    /// The next call or event. A recording that is cut short or damaged just ends.
    pub fn next(&mut self) -> Result<Option<Statement>, Failure> {
        let next = match &mut self.statements {
            Statements::Trace(reader) => match reader.next().transpose() {
                Ok(statement) => return Ok(statement),
                Err(error) => {
                    self.early_end = Some(EarlyEnd::of(&self.name, &error));
                    return Ok(None);
                }
            },
            Statements::Text(reader) => reader.next().transpose(),
            Statements::Code(all) => Ok(all.next()),
        };
        match next {
            Ok(Some(late)) if is_directive(&late) => {
                let message = format!("{} must come before the first call", late.name());
                Err(self.failure(late.source(), message))
            }
            Ok(statement) => Ok(statement),
            Err(error) if error.kind() == ErrorKind::CutShort => {
                let clause = format!("{} is cut short at line {}", self.name, error.place().line());
                self.early_end = Some(EarlyEnd { clause, is_damage: false });
                Ok(None)
            }
            Err(error) => Err(self.unusable(&error)),
        }
    }

    /// Whether it is a binary recording in a file, which can be opened again.
    pub fn can_be_reread(&self) -> bool {
        self.is_file && matches!(self.statements, Statements::Trace(_))
    }

    /// Gives each statement to `visit`, for as long as that returns `true`. Text is read meanwhile on
    /// another thread. A binary recording is not, since decoding a call takes less time than moving it
    /// to another core.
    pub fn visit_while(
        mut self,
        mut visit: impl FnMut(&Statement) -> bool,
    ) -> Result<Option<EarlyEnd>, Failure> {
        if let Statements::Trace(reader) = self.statements {
            return Ok(reader
                .visit_while(visit)
                .err()
                .map(|error| EarlyEnd::of(&self.name, &error)));
        }
        let (sender, batches) = mpsc::sync_channel(2);
        thread::scope(|scope| {
            let script = &mut self;
            scope.spawn(move || while sender.send(script.batch()).is_ok() {});
            for batch in batches {
                let batch = batch?;
                if batch.is_empty() || !batch.iter().all(&mut visit) {
                    break;
                }
            }
            Ok::<_, Failure>(())
        })?;
        Ok(self.early_end)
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

    fn unusable(&self, error: &Error) -> Failure {
        match error.kind() {
            ErrorKind::Io => Failure::input(format!("{}: {}", self.name, error.message())),
            _ if error.place().line() == 1 && error.place().text().contains(is_binary) => {
                Failure::input(format!(
                    "{} is neither text nor an apitrace recording, or is damaged at byte 0",
                    self.name
                ))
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

/// Whether a character is what a byte of binary data becomes in text.
fn is_binary(character: char) -> bool {
    character == char::REPLACEMENT_CHARACTER || character.is_control() && !character.is_whitespace()
}
