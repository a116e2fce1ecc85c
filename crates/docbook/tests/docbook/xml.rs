use glverdict_docbook::ProblemKind;

use crate::{Folder, note, page, read, table};

#[test]
fn a_page_reads_the_same_however_it_was_saved() {
    let text = format!("<?xml version='1.0' encoding='ISO-8859-1'?>\n{}\n", note("\n4 × é\n"));
    let marked = format!("\u{feff}{text}");
    let variants: [Vec<u8>; 7] = [
        marked.clone().into(),
        text.replace('\n', " \r\n").into(),
        format!("\n  {text}").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
    ];
    let folder = Folder::with(&[]);
    for (index, bytes) in variants.into_iter().enumerate() {
        folder.write("page.xml", bytes);
        assert_eq!(folder.one("page.xml").unwrap().notes[0].text, "4 × é", "variant {index}");
    }
}

#[test]
fn a_blame_view_reads_without_its_timestamps_and_keeps_its_line_numbers() {
    let time = "2014-03-28 19:06:55 +00:00\n";
    let body =
        format!("\n{time}<para > <constant > GL_INVALID_ENUM</constant> is\n{time}it .</para>");
    let folder = Folder::with(&[
        ("seed.txt", &format!("{time}{}", page("Errors", &body))),
        ("other.txt", "<"),
    ]);
    let error = &folder.one("").unwrap().errors[0];
    assert_eq!((&*error.passage.text, error.line), ("GL_INVALID_ENUM is it.", 4));
}

#[test]
fn entities_come_from_the_doctype_and_its_files() {
    let doctype =
        "<!DOCTYPE refentry [ <!ENTITY % more SYSTEM 'dtd/more.ent'> %more; <!ENTITY two 'late'>
        <!ENTITY arg '<parameter>x&#x3E;&two;</parameter>'> <!ATTLIST para a CDATA '>'> ]>";
    let folder = Folder::with(&[
        ("page.xml", &format!("{doctype}{}", note("&arg; &body; &amp;&#65;<![CDATA[<&>]]>"))),
        (
            "dtd/more.ent",
            "<!-- it's --> <!ENTITY % n '2'> <!ENTITY two '%n;'> <!ENTITY body SYSTEM 'body.ent'>",
        ),
        ("dtd/body.ent", "<constant>GL_A</constant>"),
    ]);
    let note = &folder.one("page.xml").unwrap().notes[0];
    assert_eq!(note.text, "x>2 GL_A &A<&>");
    assert_eq!(note.parameters, ["x>2"]);
}

#[test]
fn docbook_4_needs_no_dtd() {
    let doctype = "<!DOCTYPE book PUBLIC '-//X//EN' 'http://docbook.invalid/book.dtd'>";
    let page = read(&format!("{doctype}{}", note("2&times;3 &rare;"))).unwrap();
    assert_eq!(page.notes[0].text, "2×3 &rare;");
    let [problem] = &page.problems[..] else { panic!("{page:?}") };
    assert!(problem.message.starts_with("entity &rare; is unknown"), "{problem}");
}

#[test]
fn includes_select_what_their_pointers_name() {
    let parts = "<root><row role='a'><p>1</p><p>2</p></row><row role='b/c' xml:id='z'><p>3</p></row></root>";
    let cases = [
        ("", "1 2 3"),
        ("xpointer=\"xpointer(/*/*[@role='a']/*)\"", "1 2"),
        ("xpointer=\"xmlns(d=urn:x) xpointer(//d:row[@role='b/c']/p)\"", "3"),
        ("xpointer='xpointer(/root/row/p[1])'", "1 3"),
        ("xpointer='element(/1/1/2)'", "2"),
        ("xpointer='z'", "3"),
        ("parse='text'", parts),
    ];
    for (attributes, expected) in cases {
        let page = note(&format!("<xi:include href='../my%20parts.xml' {attributes}/>"));
        let folder = Folder::with(&[("gl/page.xml", &page), ("my parts.xml", parts)]);
        assert_eq!(folder.one("").unwrap().notes[0].text, expected, "{attributes}");
    }
}

#[test]
fn a_missing_include_is_named_for_each_page_and_keeps_its_table_number() {
    let text = page(
        "Description",
        "<xi:include href='tables.xml'/><xi:include href='no.xml'><xi:fallback/></xi:include>",
    );
    let tables = format!("<para>\n<xi:include href='gone.xml'/>{}</para>", table(&["A", "1"]));
    let folder = Folder::with(&[("a.xml", &text), ("b.xml", &text), ("tables.xml", &tables)]);
    let pages: [_; 2] = folder.import("").try_into().unwrap();
    for page in pages.map(Result::unwrap) {
        let [problem] = &page.problems[..] else { panic!("{page:?}") };
        assert!(
            problem.to_string().ends_with("tables.xml:2: include gone.xml: no such file"),
            "{problem}"
        );
        assert_eq!(page.tables[0].number, Some(2));
    }
}

#[test]
fn malformed_xml_is_placed_and_the_other_pages_still_import() {
    let cases = [
        ("<refentry>\n<para>\n</refentry>", 3),
        ("<refentry>\n<para>\ncut off", 2),
        ("<refentry>\n\n a & b </refentry>", 3),
        ("<refentry>\n a < b <p/></refentry>", 2),
        ("<refentry>\n&nothing;</refentry>", 2),
        ("<refentry>\n<a b=c/></refentry>", 2),
        ("<refentry>\n\u{1b}</refentry>", 2),
        ("<refentry/>\n<refentry/>", 2),
        ("<refentry/>\n\nmore", 3),
        ("", 1),
    ];
    for (text, line) in cases {
        let folder = Folder::with(&[("a.xml", &note("a")), ("b.xml", text), ("c.xml", &note("c"))]);
        let [Ok(_), Err(problem), Ok(_)] = &folder.import("")[..] else { panic!("{text}") };
        let expected = (ProblemKind::Malformed, &folder.path("b.xml"), Some(line));
        assert_eq!((problem.kind, &problem.file, problem.line), expected, "{text}: {problem}");
    }
}

#[test]
fn no_cut_of_a_page_panics_or_passes_for_whole() {
    let doctype = "<!DOCTYPE r [<!ENTITY % p '<!ENTITY e \"é\">'>%p;]>";
    let text = format!("{doctype}{}", note("<a b='&e;'>é&e;</a><!-- c --><![CDATA[é]]>"));
    let folder = Folder::with(&[("page.xml", &text)]);
    assert!(folder.one("page.xml").is_ok());
    for end in 0..text.len() {
        folder.write("page.xml", &text.as_bytes()[..end]);
        assert!(folder.one("page.xml").is_err(), "{end}");
    }
}
