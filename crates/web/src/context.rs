//! One WebGL context, with an engine for each profile that it is judged on.

use glverdict::consts::*;
use glverdict::registry::{self, Function};
use glverdict::tables::Set;
use glverdict::{Call, Options, Profile, Status, Value, Verdict};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::findings::{Findings, Judgement, is_of_page};
use crate::methods::{Kind, Method, Slot};
use crate::objects::{Handle, Objects};
use crate::page::{Argument, Page};
use crate::profiles::Target;
use crate::rules;
use crate::translation::{self, Notes, Translation, Unreadable};

/// What `getContextAttributes` answers.
#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(default)]
pub struct Attributes {
    alpha: bool,
    depth: bool,
    stencil: bool,
    antialias: bool,
}

impl Default for Attributes {
    fn default() -> Self {
        Self { alpha: true, depth: true, stencil: false, antialias: true }
    }
}

impl Attributes {
    fn options(self) -> Options {
        let bits = |has: bool, bits: u8| if has { bits } else { 0 };
        let options = Options::new()
            .color_bits([8, 8, 8, bits(self.alpha, 8)])
            .samples(bits(self.antialias, 4).into());
        options.depth_bits(bits(self.depth, 24)).stencil_bits(bits(self.stencil, 8))
    }
}

/// How much of a call was judged.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Whole,
    /// It broke no rule, but some rule depends on what only the browser knows.
    Part,
    Nothing,
}

/// A profile that the calls are judged on besides the browser's own.
struct Other {
    target: Target,
    engine: glverdict::Context,
    /// Whether it has refused a call, and so may lack what later ones need.
    has_refused: bool,
}

pub struct Context {
    /// The profile before the browser's limits and the page's extensions.
    base: Profile,
    pub engine: glverdict::Context,
    pub attributes: Attributes,
    options: Options,
    others: Vec<Other>,
    pub objects: Objects,
    /// Whether a browser answers its calls. If not, it is a test's, and the engine does.
    pub has_browser: bool,
    extensions: Vec<String>,
    /// The values of the constants of the context and its extensions, among which are its limits.
    constants: Vec<u32>,
    limits: Vec<(u32, Vec<f64>)>,
    /// Whether the profiles have yet to get the last extensions.
    is_outdated: bool,
    pub is_lost: bool,
    /// Whether the page has given the drawing buffer a format that the engine's window cannot have.
    pub is_window_unknown: bool,
    /// The last call, and what its translation found.
    pub call: Option<Call<'static>>,
    pub notes: Notes,
    /// The engine's verdict on the last call, if that has anything to tell the page.
    concluded: Option<Verdict>,
    /// What `getError` answers, without a browser.
    pub error: u32,
}

impl Context {
    pub fn new(
        base: Profile,
        attributes: Attributes,
        others: Vec<Profile>,
        owner: u32,
        constants: Option<Vec<u32>>,
    ) -> Self {
        // A test's queries get the stand-ins, which come with the texels.
        let (has_browser, options) =
            (constants.is_some(), attributes.options().stores_texels(constants.is_none()));
        // That of a canvas which was given no size.
        let options = options.size(300, 150);
        let other = |profile| {
            let target = Target::new(profile, &base);
            let engine = glverdict::Context::with_options(
                &target.with(&[]),
                &options.clone().stores_texels(false),
            );
            Other { target, engine, has_refused: false }
        };
        Self {
            engine: glverdict::Context::with_options(&base, &options),
            others: others.into_iter().map(other).collect(),
            objects: Objects::new(owner, Vec::new()),
            has_browser,
            extensions: Vec::new(),
            constants: constants.unwrap_or_default(),
            limits: Vec::new(),
            is_outdated: true,
            is_lost: false,
            is_window_unknown: false,
            call: None,
            notes: Notes::default(),
            concluded: None,
            error: NO_ERROR,
            base,
            attributes,
            options,
        }
    }

    /// Starts anew, as a context that is restored does.
    pub fn restore(&mut self, owner: u32) {
        let earlier = [&self.objects.earlier[..], &[self.objects.owner]].concat();
        self.objects = Objects::new(owner, earlier);
        self.engine = glverdict::Context::with_options(&self.base, &self.options);
        for other in &mut self.others {
            other.engine = glverdict::Context::with_options(&other.target.with(&[]), &self.options);
            other.has_refused = false;
        }
        (self.extensions, self.limits) = Default::default();
        (self.is_lost, self.is_window_unknown, self.is_outdated) = (false, false, true);
    }

    pub fn enable(&mut self, extensions: Vec<String>, constants: &[u32]) {
        for name in extensions {
            if !self.extensions.contains(&name) {
                self.extensions.push(name);
                self.constants.extend(constants);
                self.is_outdated = true;
            }
        }
    }

    /// Whether a context without a browser has a method.
    pub fn offers(&self, method: &Method) -> bool {
        method.is_of_extension() || self.base.has_function(method.command.name)
    }

    /// The extensions of a context without a browser: those that its profile was given.
    pub fn supported_extensions(&self) -> Vec<&str> {
        self.base
            .extensions()
            .chain(self.base.other_extensions())
            .map(|own| own.trim_start_matches("GL_"))
            .collect()
    }

    /// A page asks for many extensions in a row, and a profile takes milliseconds to make.
    #[cold]
    pub fn update_profiles(&mut self, page: &impl Page) {
        let made = |limits: &[(u32, Vec<f64>)]| {
            let (extensions, limits) = (
                self.extensions.iter().map(String::as_str),
                limits.iter().map(|own| (own.0, &own.1[..])),
            );
            self.base
                .on_device(self.base.name(), extensions, limits)
                .unwrap_or_else(|_| self.base.clone())
        };
        let (mut limits, mut profile) = (self.limits.clone(), made(&self.limits));
        let names = profile.tables().all_limits.rows().iter().map(|own| own.name());
        let unasked = names.filter(|name| {
            self.constants.contains(name) && self.limits.iter().all(|own| own.0 != *name)
        });
        limits.extend(unasked.map(|name| (name, page.parameter(name))));
        if limits.len() > self.limits.len() {
            profile = made(&limits);
        }
        self.engine.set_profile(&profile);
        self.others
            .iter_mut()
            .for_each(|own| own.engine.set_profile(&own.target.with(&self.extensions)));
        (self.limits, self.is_outdated) = (limits, false);
    }

    /// Judges a call that the browser has made. Gives the handle for its result.
    #[inline]
    pub fn judge(
        &mut self,
        method: &Method,
        arguments: &[Argument],
        result: Argument,
        findings: &mut Findings,
        page: &impl Page,
    ) -> Result<(Option<Handle>, Reach), Unreadable> {
        let mut values = self.call.take().map(Call::into_arguments).unwrap_or_default();
        values.clear();
        (self.notes, self.concluded) = (Notes::default(), None);
        if self.is_lost {
            return Ok((self.while_lost(method, result, findings, page), Reach::Whole));
        }
        if self.is_outdated {
            self.update_profiles(page);
        }
        Translation {
            method,
            arguments,
            page,
            objects: &self.objects,
            engine: &self.engine,
            has_offsets: self.base.version().0 > 1,
            enabled: self.has_browser.then_some(&self.extensions),
            values: &mut values,
            notes: &mut self.notes,
        }
        .run()?;
        if self.notes.is_ignored {
            self.notes.violations.clear();
            return Ok((None, Reach::Whole));
        }
        let call =
            Call::of(method.command, values).expect("a method has a slot for each parameter");
        let (mut call, made) = match method.kind {
            Kind::Plain | Kind::DrawsIndices => (call, None),
            _ => self.with_result(method, call, result, page),
        };
        if self.notes.violations.iter().any(|own| own.rule.refuses()) {
            self.concluded = Some(self.engine.judge(&call));
        } else {
            make(&mut self.engine, &call, self.notes.has_source);
        }
        let (status, is_clean) = self.engine.last_status();
        // No indices are kept, so their range is always unknown. WebGL lets a browser pass any.
        let is_clean = is_clean
            || method.kind == Kind::DrawsIndices && self.engine.last_only_read_unknown_state();
        let has_passed = is_clean && self.notes.violations.is_empty()
            || self.conclude(method, &call, arguments, findings, page);
        let reach = match status {
            _ if !has_passed => Reach::Whole,
            Status::Skipped => Reach::Nothing,
            _ if !is_clean
                && self
                    .engine
                    .brief_verdict(None)
                    .iter()
                    .any(|own| own.is_about_model() && !own.is_about_texels()) =>
            {
                Reach::Part
            }
            _ => Reach::Whole,
        };
        if has_passed {
            self.follow(method, &call);
            if !self.others.is_empty() {
                self.judge_on_others(method, &mut call, findings, page);
            }
        }
        self.call = Some(call);
        Ok((made.filter(|_| has_passed), reach))
    }

    fn while_lost(
        &mut self,
        method: &Method,
        result: Argument,
        findings: &mut Findings,
        page: &impl Page,
    ) -> Option<Handle> {
        self.notes.is_ignored = true;
        // Asking for the error, and cleaning up, are what a page should do.
        if !matches!(method.kind, Kind::GetsError | Kind::Deletes | Kind::Tests) {
            self.notes.violations.push(
                rules::CONTEXT_LOST
                    .broken("the context is lost, so this and later calls do nothing"),
            );
            findings.add(&self.judgement(method), None, || json!({}), page);
        }
        (result == Argument::Opaque).then(|| self.objects.create(""))
    }

    /// The call with what the browser has answered, and the handle of the object that it has made.
    fn with_result(
        &mut self,
        method: &Method,
        mut call: Call<'static>,
        result: Argument,
        page: &impl Page,
    ) -> (Call<'static>, Option<Handle>) {
        let first = call.arguments().first().and_then(Value::as_int).unwrap_or(0) as u32;
        let is_sound = self.notes.violations.is_empty();
        match (method.kind, result) {
            (Kind::Creates, _) => {
                let listed = method.command.parameters.iter().find_map(|own| own.object);
                let kinds = [
                    ("createShader", "shader"),
                    ("createProgram", "program"),
                    ("fenceSync", "sync"),
                ];
                let returned = kinds.into_iter().find(|own| own.0 == method.name).map(|own| own.1);
                let handle = self.objects.create(listed.or(returned).unwrap_or_default());
                return (
                    if listed.is_some() { call } else { call.returning(handle.name.into()) },
                    Some(handle),
                );
            }
            (Kind::UsesProgram, _) if is_sound => self.learn_link(first, page),
            (Kind::LocatesUniform, _) if is_sound => {
                self.learn_link(first, page);
                let Value::Text(name) = &call.arguments()[1] else { return (call, None) };
                let is_found = match self.has_browser {
                    true => result != Argument::Null,
                    false => crate::answers::has_location(&self.engine, &call),
                };
                let located = is_found.then(|| self.objects.locate(first, name));
                return (
                    call.returning(located.map_or(-1, |own| own.1).into()),
                    located.map(|own| own.0),
                );
            }
            (Kind::Answers, Argument::Number(number)) => match method.slots.last() {
                Some(Slot::Output) => {
                    call.arguments_mut()[2] = Value::List(vec![Value::Int(number as i64)])
                }
                _ => return (call.returning(number as i64), None),
            },
            (Kind::GetsParameter, _)
                if self.engine.profile().tables().set(Set::Strings).contains(&first)
                    && first != EXTENSIONS =>
            {
                call = call_of(Function::GetString, [first.into()]);
            }
            _ => {}
        }
        (call, None)
    }

    /// The browser has waited for the link by now, so asking how it went costs the page nothing.
    fn learn_link(&mut self, program: u32, page: &impl Page) {
        if self.has_browser && self.objects.is_live(program) && self.objects.learn_status(program) {
            let status =
                Value::List(vec![Value::Int(page.program_parameter(0, LINK_STATUS) as i64)]);
            self.engine.make(&call_of(
                Function::GetProgramiv,
                [program.into(), LINK_STATUS.into(), status],
            ));
        }
    }

    /// Deals with a call that has violations or warnings, and tells whether it has passed all the same.
    fn conclude(
        &mut self,
        method: &Method,
        call: &Call,
        arguments: &[Argument],
        findings: &mut Findings,
        page: &impl Page,
    ) -> bool {
        if self.notes.violations.is_empty() {
            let brief = self.engine.brief_verdict(None);
            if !brief.iter().any(|own| is_of_page(&own)) {
                return true;
            }
        }
        // The event of a loss comes later than the loss.
        if page.is_lost() {
            self.is_lost = true;
            self.notes.violations.clear();
            self.while_lost(method, Argument::Undefined, findings, page);
            return false;
        }
        let verdict = self.concluded.take().unwrap_or_else(|| self.engine.whole_verdict(call));
        let is_missing = verdict.iter().any(|own| own.rule() == "shader-or-program-missing");
        if let Some(parameter) = self.notes.deleted.filter(|_| is_missing) {
            self.notes.violations.push(
                rules::PROGRAM_DELETED.broken(format!("the {} has been deleted", parameter.name)),
            );
        }
        let has_passed =
            !verdict.is_refused() && self.notes.violations.iter().all(|own| !own.rule.refuses());
        self.concluded = Some(verdict);
        let reads_window =
            || ["Read", "CopyTex", "Blit"].iter().any(|own| call.name().contains(own));
        if !(self.is_window_unknown && reads_window()) {
            let judgement = self.judgement(method);
            let error = judgement.errors().0;
            let details = || {
                translation::slip(method, arguments).map_or(json!({}), |own| json!({ "note": own }))
            };
            findings.add(&judgement, Some(call), details, page);
            self.error = if self.error == NO_ERROR { error } else { self.error };
        }
        has_passed
    }

    /// All that is held against the last call on the context's own profile.
    pub fn judgement<'a>(&'a self, method: &'a Method) -> Judgement<'a> {
        let verdict = (!self.notes.is_ignored)
            .then(|| self.concluded.clone().unwrap_or_else(|| self.engine.last_verdict()));
        Judgement {
            profile: self.engine.profile(),
            method,
            browser: &self.notes.violations,
            verdict,
        }
    }

    /// Keeps what the browser's rules need to know of a call that has passed.
    #[inline]
    fn follow(&mut self, method: &Method, call: &Call) {
        let number = |position: usize| match &call.arguments()[position] {
            Value::List(items) => items[0].as_int().unwrap_or(0),
            own => own.as_int().unwrap_or(0),
        };
        match method.kind {
            Kind::Deletes => _ = self.objects.delete(number(method.slots.len() - 1) as u32),
            Kind::Links => self.objects.unlink(number(0) as u32),
            Kind::UsesProgram => self.objects.program_in_use = number(0) as u32,
            _ => {}
        }
    }

    fn judge_on_others(
        &mut self,
        method: &Method,
        call: &mut Call<'static>,
        findings: &mut Findings,
        page: &impl Page,
    ) {
        // That a shader compiles here says nothing of another profile.
        if method.kind == Kind::Answers && method.slots.last() == Some(&Slot::Output) {
            call.arguments_mut()[2] = Value::Output;
        }
        let own_rules =
            Vec::from_iter(self.concluded.iter().flat_map(Verdict::iter).map(|own| own.kind()));
        for Other { engine, has_refused, .. } in &mut self.others {
            make(engine, call, self.notes.has_source);
            if engine.last_status().1 {
                continue;
            }
            let verdict = engine.whole_verdict(call);
            let is_news = verdict
                .iter()
                .any(|own| is_of_page(&own) && (own.refuses() || !own_rules.contains(&own.kind())));
            if is_news {
                let is_of_enum = verdict.status() == Status::Unavailable
                    || verdict.iter().any(|own| own.enum_noun().is_some());
                let doubt = if *has_refused && !is_of_enum {
                    ", and this may only follow from an earlier finding there"
                } else {
                    ""
                };
                let details = || json!({ "elsewhere": true, "note": format!("the call works in this browser{doubt}") });
                *has_refused |= verdict.fails();
                let judgement = Judgement {
                    profile: engine.profile(),
                    method,
                    browser: &[],
                    verdict: Some(verdict),
                };
                findings.add(&judgement, Some(call), details, page);
            }
        }
    }

    /// Deletes an object that the page has dropped. The browser keeps those that are bound or attached.
    pub fn forget(&mut self, name: u32) {
        self.objects.unlink(name);
        let Some(kind) = self.objects.delete(name) else { return };
        let deletes = |own: &&registry::Command| {
            own.name.starts_with("glDelete")
                && own.alias.is_none()
                && own.parameters.last().is_some_and(|it| it.object == Some(kind))
        };
        let Some(command) = registry::commands().iter().find(deletes) else { return };
        let arguments = match command.parameters.len() {
            1 => vec![name.into()],
            _ => vec![1.into(), Value::List(vec![name.into()])],
        };
        let call = Call::of(command, arguments).expect("every deletion has one of these forms");
        let others = self.others.iter_mut().map(|own| &mut own.engine);
        others.chain([&mut self.engine]).for_each(|engine| _ = engine.make(&call));
    }
}

fn call_of<const N: usize>(function: Function, arguments: [Value<'static>; N]) -> Call<'static> {
    Call::of(function.command(), arguments.into()).expect("the callers know the signatures")
}

#[inline]
fn make(engine: &mut glverdict::Context, call: &Call, has_source: bool) {
    if has_source { engine.make_from_source(call) } else { _ = engine.make(call) }
}
