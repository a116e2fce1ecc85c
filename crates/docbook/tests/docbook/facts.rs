use glverdict_docbook::Certainty::{Is, May};

use crate::{note, page, read, table};

#[test]
fn prototypes_have_their_types_wherever_the_star_is() {
    let page = read(
        "<refentry id='x'><refmeta><refentrytitle> glWidget </refentrytitle></refmeta>
         <funcprototype><funcdef>void *<function>glWidget</function></funcdef>
           <paramdef>const  void * <parameter>data</parameter></paramdef>
           <paramdef>GLint <parameter>*out</parameter></paramdef></funcprototype>
         <funcprototype><funcdef>GLenum <function>glNone</function></funcdef>
           <paramdef><parameter>void</parameter></paramdef></funcprototype></refentry>",
    )
    .unwrap();
    let [widget, none] = &page.prototypes[..] else { panic!("{page:?}") };
    let arguments: Vec<_> = widget.parameters.iter().map(|p| (&*p.type_name, &*p.name)).collect();
    assert_eq!((&*page.name, &*widget.returns), ("glWidget", "void *"));
    assert_eq!(arguments, [("const void *", "data"), ("GLint *", "out")]);
    assert_eq!((&*none.name, none.parameters.len()), ("glNone", 0));
}

#[test]
fn accepted_values_leave_out_conditions_and_bounds() {
    let other = "<parameter>target</parameter>";
    let cases: [(&str, &[&str], &[usize]); 6] = [
        (
            "Must be <constant>GL_A</constant><constant>GL_B</constant> or GL_C.",
            &["GL_A", "GL_B", "GL_C"],
            &[],
        ),
        (&format!("If {other} is GL_A, <parameter>p</parameter> must be 0."), &[], &[]),
        (&format!("If {other} is GL_A, must be GL_B."), &["GL_B"], &[]),
        ("Must be less than GL_MAX_A.", &[], &[]),
        ("Counts the layers of a GL_A image.", &[], &[]),
        ("One of those in Table 1, Tables 3 and 4, or table 8.12, or GL_A.", &["GL_A"], &[1, 3, 4]),
    ];
    for (text, accepted, tables) in cases {
        let entry = format!(
            "<term><parameter>p</parameter></term><listitem><para>{text}</para></listitem>"
        );
        let page =
            read(&page("Parameters", &format!("<varlistentry>{entry}</varlistentry>"))).unwrap();
        assert_eq!(page.parameters[0].accepted, accepted, "{text}");
        assert_eq!(page.parameters[0].tables, tables, "{text}");
    }
}

#[test]
fn names_that_share_a_description_are_each_a_parameter() {
    let terms = "<term><parameter>x, y</parameter></term><term><parameter>z</parameter></term>";
    let page = read(&page("Parameters", &format!("<varlistentry>{terms}</varlistentry>"))).unwrap();
    assert_eq!(page.parameters.iter().map(|p| &p.name).collect::<Vec<_>>(), ["x", "y", "z"]);
}

#[test]
fn errors_have_their_code_certainty_and_names_in_order() {
    let body = "
        <para><constant>GL_INVALID_ENUM</constant> is generated if <parameter>b</parameter> is GL_B
          and <parameter>a</parameter> may be GL_A or GL_B. GL_INVALID_VALUE may be generated too.</para>
        <para>GL_OUT_OF_MEMORY is generated if:</para>
        <itemizedlist><listitem><para>GL_C is full.</para></listitem></itemizedlist>
        <para>GL_INVAILD_ENUM is generated on Mondays.</para>
        <para>Nothing else fails.</para>";
    let page = read(&page("Errors", body)).unwrap();
    let codes: Vec<_> = page.errors.iter().map(|e| (&*e.code, e.certainty, e.line)).collect();
    let expected = [
        ("GL_INVALID_ENUM", Is, 2),
        ("GL_INVALID_VALUE", May, 2),
        ("GL_OUT_OF_MEMORY", Is, 4),
        ("GL_INVAILD_ENUM", Is, 6),
    ];
    assert_eq!(codes, expected);
    let first = &page.errors[0].passage;
    assert_eq!(first.text, "GL_INVALID_ENUM is generated if b is GL_B and a may be GL_A or GL_B.");
    assert_eq!(
        (first.parameters.join(" "), first.constants.join(" ")),
        ("b a".into(), "GL_B GL_A".into())
    );
    let named = first.mentions.iter().map(|m| &first.text[m.offset..][..m.name.len()]);
    assert_eq!(named.collect::<Vec<_>>(), ["b", "GL_B", "a", "GL_A", "GL_B"]);
    assert_eq!(page.errors[2].passage.constants, ["GL_C"]);
    assert_eq!(page.notes[0].text, "Nothing else fails.");
}

#[test]
fn formulas_are_written_out() {
    let math = "<mml:math> <mml:msub><mml:mi>log</mml:mi> <mml:mn>2</mml:mn></mml:msub> <mml:mo>&af;</mml:mo>
        <mml:mfenced><mml:mi>max</mml:mi></mml:mfenced> <mml:mo>&le;</mml:mo> <mml:mfrac>
        <mml:mrow><mml:mi>n</mml:mi><mml:mo>+</mml:mo><mml:mn>1</mml:mn></mml:mrow>
        <mml:msup><mml:mn>2</mml:mn><mml:mi>k</mml:mi></mml:msup></mml:mfrac></mml:math>";
    assert_eq!(read(&note(math)).unwrap().notes[0].text, "log_2(max) ≤ (n + 1)/2^k");
}

#[test]
fn version_notes_are_single_sentences() {
    let text = "GL_A is old. GL_B needs care, and works only if the GL version is 4.4 or higher. \
                GL_C came with OpenGL ES 3.1 and later. Scale by 1.5 or greater.";
    let notes = read(&note(text)).unwrap().version_notes;
    let found: Vec<_> = notes
        .iter()
        .map(|n| [&n.api, &n.version, &n.passage.constants.join(" ")].map(String::clone))
        .collect();
    assert_eq!(found, [["GL", "4.4", "GL_B"], ["GLES", "3.1", "GL_C"]]);
}

#[test]
fn the_version_table_stands_apart_from_the_others() {
    for title in ["Version Support", "API Version Support"] {
        let page = read(&page(title, &table(&["Name|2.0|3.0|3.1", "glWidget|-|✔|✔"]))).unwrap();
        assert_eq!(page.versions[0].name, "glWidget");
        assert_eq!(page.versions[0].versions, ["3.0", "3.1"]);
        assert_eq!(page.tables, []);
    }
}

#[test]
fn spanning_cells_fill_every_place_that_they_cover() {
    let body = "<informaltable><tgroup cols='3'>
        <colspec colname='a'/><colspec colname='b'/><colspec colname='c'/>
        <spanspec spanname='bits' namest='b' nameend='c'/>
        <thead><row><entry morerows='1'>Name</entry><entry spanname='bits'>Bits</entry></row>
               <row><entry>R</entry><entry>G</entry></row></thead>
        <tbody><row><entry>p</entry><entry morerows='1'>8</entry><entry>1</entry></row>
               <row><entry>q</entry><entry>2</entry></row>
               <row><entry namest='a' nameend='b'>r</entry></row>
               <row><entry colname='c' morerows='99999999999'>3</entry></row></tbody>
        </tgroup></informaltable>";
    let table = &read(&page("Description", body)).unwrap().tables[0];
    assert_eq!(table.columns, ["Name", "Bits R", "Bits G"]);
    assert_eq!(table.rows, [["p", "8", "1"], ["q", "8", "2"], ["r", "r", ""], ["", "", "3"]]);
    assert_eq!(table.number, None);
}
