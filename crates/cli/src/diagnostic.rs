//! Shows verdicts and bad input against their source lines.

use std::io::{self, Write};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use glverdict::tables::{Rule, Severity};
use glverdict::{Verdict, Violation};
use glverdict_script::Source;

use crate::outcome::Failure;

/// Wide enough for a recorded `glTexImage2D`. Of a longer line, only the part at fault is shown.
const RENDERER: Renderer = Renderer::styled().term_width(240);

/// A call, and the file that it stands in.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub file: &'a str,
    pub source: &'a Source,
}

impl<'a> Place<'a> {
    fn snippet(self) -> Snippet<'a, Annotation<'a>> {
        Snippet::source(self.source.text()).line_start(self.source.line()).path(self.file)
    }

    /// Each argument at fault with its message, and those that they clash with.
    fn marked(self, findings: &[Violation]) -> Snippet<'a, Annotation<'a>> {
        let mut snippet =
            self.snippet().annotation(AnnotationKind::Visible.span(self.source.span()));
        let at_fault: Vec<_> =
            findings.iter().filter_map(|one| one.arguments().first().copied()).collect();
        let span = |position: &usize| self.source.argument_span(*position);
        for finding in findings {
            let arguments = finding.arguments();
            let main = arguments.first().and_then(span).unwrap_or(self.source.span());
            let others = arguments.iter().filter(|position| !at_fault.contains(position));
            snippet = snippet
                .annotation(AnnotationKind::Primary.span(main).label(finding.message()))
                .annotations(
                    others.filter_map(span).map(|span| AnnotationKind::Context.span(span)),
                );
        }
        snippet
    }
}

/// Writes a diagnostic for each of a verdict's violations and warnings. `notes` end the last one.
pub fn write_verdict(
    out: &mut impl Write,
    place: Place,
    verdict: &Verdict,
    notes: &[String],
) -> io::Result<()> {
    let (mut errors, mut warnings) = (verdict.violations(), verdict.warnings());
    // Beside a refusal, what could not be checked is only a note.
    let unchecked =
        warnings.extract_if(.., |own| !errors.is_empty() && own.kind() == Rule::ValueUnknown);
    let notes = Vec::from_iter(notes.iter().cloned().chain(unchecked.map(|own| own.message())));
    // That the image is missing goes without saying beside the fault that its definition had too.
    if !errors.iter().all(Violation::is_consequence) {
        errors.retain(|violation| !violation.is_consequence());
    }
    let mut shown: Vec<String> = Vec::new();
    // One rule that several arguments break, such as a width and a height, is one diagnostic.
    let same_rule = |one: &Violation, next: &Violation| one.rule() == next.rule();
    let errors = errors.chunk_by(same_rule).map(|alike| (Level::ERROR, alike));
    let warnings = warnings.chunk_by(same_rule).map(|alike| match alike[0].severity() {
        Severity::Fails => (Level::ERROR, alike),
        _ => (Level::WARNING, alike),
    });
    let mut findings = errors.chain(warnings).peekable();
    while let Some((level, alike)) = findings.next() {
        let (finding, is_last) = (&alike[0], findings.peek().is_none());
        // The fixes that mend the whole call are shown once.
        let mut helps = Vec::new();
        for (index, help) in alike.iter().flat_map(|one| one.helps().into_iter().enumerate()) {
            if !shown.contains(&help) {
                helps.push(if index > 0 && !helps.is_empty() {
                    format!("or {help}")
                } else {
                    help.clone()
                });
                shown.push(help);
            }
        }
        // The profiles that accept the whole call are the same for each rule.
        let valid_on = is_last.then(|| valid_on(verdict)).flatten();
        let all_notes =
            finding.page_note().into_iter().chain(finding.versions_note()).chain(valid_on);
        let all_notes = all_notes.chain(notes.iter().filter(|_| is_last).cloned());
        let group = level
            .primary_title(finding.headline())
            .id(finding.rule())
            .element(place.marked(alike))
            .element(Level::NOTE.with_name("spec").message(finding.spec()))
            .elements(helps.into_iter().map(|help| Level::HELP.message(help)))
            .elements(all_notes.map(|note| Level::NOTE.message(note)));
        write_group(out, group)?;
    }
    Ok(())
}

/// The note for an `#if` that a call stands under, or for its arm of `a ? b : c`.
pub fn condition(text: &str) -> String {
    format!("{} {text}", if text.starts_with('#') { "under" } else { "when" })
}

fn valid_on(verdict: &Verdict) -> Option<String> {
    verdict.violations().first()?.profiles_note()
}

/// Writes an error about a whole call, in words that are not those of its verdict.
pub fn write_error(
    out: &mut impl Write,
    place: Place,
    (id, title): (&str, &str),
    label: &str,
    notes: &[String],
) -> io::Result<()> {
    let mark = AnnotationKind::Primary.span(place.source.span()).label(label);
    let group = Level::ERROR.primary_title(title).id(id).element(place.snippet().annotation(mark));
    write_group(out, group.elements(notes.iter().map(|note| Level::NOTE.message(note))))
}

fn write_group(out: &mut impl Write, group: Group) -> io::Result<()> {
    writeln!(out, "{}\n", RENDERER.render(&[group]))
}

/// The failure for a place in `file` that cannot be used.
pub fn bad_input(file: &str, source: &Source, message: &str) -> Failure {
    let snippet =
        Place { file, source }.snippet().annotation(AnnotationKind::Primary.span(source.span()));
    // Whoever reports the failure writes the `error:` before it.
    let group = Level::ERROR.no_name().primary_title(message).element(snippet);
    Failure::Input(RENDERER.render(&[group]))
}
