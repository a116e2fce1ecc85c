//! Markup in which text stays text: [`html!`] escapes every argument that is not markup already.

use std::fmt;

/// Text that is markup.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Html(pub String);

/// What can stand in markup.
pub(crate) trait Markup {
    fn markup(&self) -> String;
}

impl Markup for Html {
    fn markup(&self) -> String {
        self.0.clone()
    }
}

impl<T: fmt::Display + ?Sized> Markup for T {
    fn markup(&self) -> String {
        let mut escaped = String::new();
        for character in self.to_string().chars() {
            match character {
                '&' => escaped += "&amp;",
                '<' => escaped += "&lt;",
                '>' => escaped += "&gt;",
                '"' => escaped += "&quot;",
                '\'' => escaped += "&#39;",
                _ => escaped.push(character),
            }
        }
        escaped
    }
}

impl FromIterator<Html> for Html {
    fn from_iter<I: IntoIterator<Item = Html>>(parts: I) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect())
    }
}

/// Like `format!`. Arguments are never named inside the template, which would skip their escaping.
macro_rules! html {
    ($template:literal $(, $argument:expr)* $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::html::Markup as _;
        // `concat!` keeps the template from capturing variables.
        $crate::html::Html(format!(concat!($template) $(, $argument.markup())*))
    }};
}
pub(crate) use html;

/// The parts, with commas between them.
pub(crate) fn commas(parts: impl IntoIterator<Item = Html>) -> Html {
    Html(parts.into_iter().map(|part| part.0).collect::<Vec<_>>().join(", "))
}

/// Names as code, with commas between them.
pub(crate) fn codes(names: impl IntoIterator<Item = impl fmt::Display>) -> Html {
    commas(names.into_iter().map(|name| html!("<code>{}</code>", name)))
}
