use glverdict_docbook::ProblemKind::{self, Cycle, Limit, OutsideTree};

use crate::{Folder, note, page};

/// Checks that `tree/page.xml` is refused, and why.
#[track_caller]
fn refused(folder: &Folder, kind: ProblemKind, words: &str) {
    let problem = folder.one("tree/page.xml").unwrap_err();
    assert!(problem.kind == kind && problem.message.contains(words), "{problem:?}");
}

fn with_page(text: &str) -> Folder {
    Folder::with(&[("tree/page.xml", text), ("outside.xml", "<para>private</para>")])
}

#[test]
fn includes_and_entities_stay_in_the_tree() {
    let folder = with_page("");
    let absolute = folder.path("outside.xml").display().to_string();
    let url = format!("file://{absolute}");
    let hrefs = [
        "../outside.xml",
        "a/../../outside.xml",
        "%2e%2e/outside.xml",
        "..\\outside.xml",
        "../absent.xml",
    ];
    for href in hrefs.into_iter().chain([&*absolute, &*url, "https://pages.invalid/a.xml"]) {
        for text in [
            note(&format!("<xi:include href='{href}'><xi:fallback/></xi:include>")),
            note(&format!("<xi:include href='{href}' parse='text'/>")),
            format!("<!DOCTYPE r [<!ENTITY e SYSTEM '{href}'>]>{}", note("&e;")),
            format!("<!DOCTYPE r [<!ENTITY % e SYSTEM '{href}'> %e;]>{}", note("")),
        ] {
            folder.write("tree/page.xml", text);
            refused(&folder, OutsideTree, href);
        }
    }
}

#[cfg(unix)]
#[test]
fn links_do_not_lead_out_of_the_tree() {
    let folder = with_page(&note("<xi:include href='link.xml'/>"));
    std::os::unix::fs::symlink("../outside.xml", folder.path("tree/link.xml")).unwrap();
    std::os::unix::fs::symlink("..", folder.path("tree/up")).unwrap();
    refused(&folder, OutsideTree, "link");
    let kinds: Vec<_> =
        folder.import("tree").into_iter().map(|page| page.unwrap_err().kind).collect();
    assert_eq!(kinds, [OutsideTree, OutsideTree]);
}

#[test]
fn cycles_are_shown_whole() {
    let folder = with_page(&note("<xi:include href='a.xml'/>"));
    folder.write("tree/a.xml", "<para><xi:include href='./page.xml'/></para>");
    refused(&folder, Cycle, "page.xml -> a.xml -> page.xml");
    let entities = format!("<!DOCTYPE r [<!ENTITY a '&b;'><!ENTITY b '&a;'>]>{}", note("&a;"));
    refused(&with_page(&entities), Cycle, "&a; -> &b; -> &a;");
    refused(&with_page("<!DOCTYPE r [<!ENTITY % a '&#37;a;'> %a;]><r/>"), Cycle, "%a; -> %a;");
}

#[test]
fn runaway_entities_are_refused() {
    for (mark, sign, seed, body) in
        [("", '&', "ha", "&e9;"), ("", '&', "", "<a b='&e9;'/>"), ("% ", '%', "ha", "")]
    {
        let level =
            |n| format!("<!ENTITY {mark}e{n} '{}'>", format!("{sign}e{};", n - 1).repeat(10));
        let levels: String = (1..10).map(level).collect();
        let text = format!("<!DOCTYPE r [<!ENTITY {mark}e0 '{seed}'>{levels}]>{}", note(body));
        refused(&with_page(&text), Limit, "runaway entity expansion");
    }
}

#[test]
fn runaway_includes_are_refused() {
    for (copies, words) in [(10, "includes expand past"), (1, "includes nest")] {
        let folder = with_page(&note("<xi:include href='0.xml'/>"));
        let levels = if copies == 1 { 40 } else { 9 };
        for level in 0..levels {
            let include = format!("<xi:include href='{}.xml'/>", level + 1);
            folder
                .write(&format!("tree/{level}.xml"), format!("<p>{}</p>", include.repeat(copies)));
        }
        folder.write(&format!("tree/{levels}.xml"), format!("<p>{}</p>", "ha".repeat(500)));
        refused(&folder, Limit, words);
    }
}

#[test]
fn depth_size_and_spans_are_bounded() {
    refused(&with_page(&"<a>".repeat(100_000)), Limit, "nest more than 128");

    let nested = |inner: &str| format!("{}{inner}{}", "<a>".repeat(100), "</a>".repeat(100));
    let folder = with_page(&note(&nested("<xi:include href='a.xml'/>")));
    folder.write("tree/a.xml", nested(""));
    refused(&folder, Limit, "nest more than 128");

    folder.write("tree/page.xml", vec![b' '; (16 << 20) + 1]);
    refused(&folder, Limit, "larger than 16 MiB");

    let spanning = |last: usize, rows: usize| {
        let columns = format!("<colspec colname='a'/><colspec colname='z' colnum='{last}'/>");
        let cell =
            format!("<entry namest='a' nameend='z' morerows='{rows}'>{}</entry>", "x".repeat(1000));
        let body = format!("<tbody><row>{cell}</row>{}</tbody>", "<row/>".repeat(rows));
        with_page(&page("Description", &format!("<table><tgroup>{columns}{body}</tgroup></table>")))
    };
    refused(&spanning(4_000_000_000, 0), Limit, "256 columns");
    refused(&spanning(200, 1000), Limit, "tables grow past");
}
