//! The ledger of a small page, with rows that are written for each test.

use std::fs;

use glverdict::RuleDoc;

use super::*;

const ODD: &str = "GL_INVALID_OPERATION is generated when the store is odd.";

/// The ledger of a folder `es3` whose one page has these entries. `KEY` in the rows stands for the
/// key of the first.
fn computed(entries: &[&str], rows: &str) -> Ledger {
    let declared = ["target", "offset", "size", "data"]
        .map(|name| format!("<paramdef>GLint <parameter>{name}</parameter></paramdef>"));
    let page = format!(
        "<refentry xml:id='glBufferSubData'><refsynopsisdiv><funcsynopsis><funcprototype>\
         <funcdef>void <function>glBufferSubData</function></funcdef>{}</funcprototype></funcsynopsis>\
         </refsynopsisdiv><refsect1><title>Errors</title><para>{}</para></refsect1></refentry>",
        declared.concat(),
        entries.join("</para><para>")
    );
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("es3")).unwrap();
    fs::write(folder.path().join("es3/page.xml"), page).unwrap();
    let key = compute(folder.path(), &Rows::parse("").unwrap()).unwrap().entries[0].key.clone();
    compute(folder.path(), &Rows::parse(&rows.replace("KEY", &key)).unwrap()).unwrap()
}

fn row(keys: &str) -> String {
    format!(
        "set-ups.mapped = 'glMapBufferRange(GL_ARRAY_BUFFER, 0, 4, GL_MAP_WRITE_BIT)'\n\
         pages.glBufferSubData = [{{ es3 = 'KEY', error = 'GL_INVALID_OPERATION', {keys} }}]"
    )
}

fn with_row(keys: &str) -> LedgerEntry {
    computed(&[ODD], &row(keys)).entries.remove(0)
}

#[test]
fn the_grammar_joins_an_entry_only_if_the_call_gets_its_error() {
    let entries = [
        "GL_INVALID_VALUE is generated if offset is negative.",
        "GL_INVALID_ENUM is generated if offset is negative.",
        ODD,
    ];
    let ledger = computed(&entries, "");
    let rules = Vec::from_iter(ledger.entries().iter().map(LedgerEntry::rule));
    assert_eq!(rules, [Some("value-negative"), None, None]);
    assert!(ledger.entries[0].script().unwrap().ends_with(" => GL_INVALID_VALUE\n"));
    assert!(ledger.entries[1].problem().is_some() && !ledger.is_complete());
    assert!(computed(&entries[..1], "").is_complete());
}

#[test]
fn a_row_gets_its_script_from_the_walk_or_from_its_calls() {
    let walked = with_row("rule = 'nothing-bound'");
    assert!(walked.script().unwrap().contains("glBufferSubData("), "{walked:?}");
    let written = with_row(
        "rule = 'buffer-mapped', after = ['mapped'], \
         calls = 'glBufferSubData(GL_ARRAY_BUFFER, 0, 4, blob(4))'",
    );
    assert_eq!(written.source(), Some(ScriptSource::Written), "{written:?}");
    assert!(written.script().unwrap().starts_with("@profile gles-3.2\nglGenBuffers("));
}

#[test]
fn a_row_whose_script_does_not_show_its_claim_leaves_the_entry_open() {
    let cases = [
        ("rule = 'no-such-rule'", "no such rule"),
        // The function breaks the first with another error, and never breaks the second.
        ("rule = 'value-negative'", "nor the walk"),
        ("rule = 'query-active'", "nor the walk"),
        ("rule = 'nothing-bound', at = 'size'", "nor the walk"),
        (
            "rule = 'nothing-bound', calls = 'glBufferSubData(GL_ARRAY_BUFFER, 0, 0, blob(4))'",
            "GL_NO_ERROR",
        ),
        (
            "rule = 'nothing-bound', bare = true, calls = 'glUnmapBuffer(GL_ARRAY_BUFFER)'",
            "not a function",
        ),
        (
            "rule = 'nothing-bound', bare = true, after = ['mapped'], \
             calls = 'glBufferSubData(GL_ARRAY_BUFFER, 0, 4, blob(4))'",
            "set-up is refused",
        ),
        ("rule = 'nothing-bound', calls = ''", "no call"),
        ("rule = 'nothing-bound', calls = 'glBufferSubData('", "its row names"),
    ];
    for (keys, words) in cases {
        let entry = with_row(keys);
        assert_eq!((entry.rule(), entry.script()), (None, None), "{keys}");
        assert!(entry.problem().unwrap().contains(words), "{keys}: {entry:?}");
    }
}

#[test]
fn a_row_is_stale_unless_it_is_the_first_to_match_an_entry() {
    let rows = row("reason = 'Nobody knows.'");
    let ledger = computed(&[ODD], &rows);
    assert!(ledger.is_complete());
    assert_eq!(ledger.entries[0].reason(), Some("Nobody knows."));
    let second = "}, { es3 = 'KEY', error = 'GL_INVALID_OPERATION', reason = 'Again.' }]";
    for (old, new, stale) in [
        ("KEY", "000000", 1),
        ("OPERATION", "VALUE", 1),
        ("pages.glBufferSubData", "pages.glGone", 1),
        ("}]", second, 1),
        // The other folder was not read, so nothing is known of its rows.
        ("es3 =", "gl4 =", 0),
    ] {
        let ledger = computed(&[ODD], &rows.replace(old, new));
        assert_eq!((ledger.stale_rows().len(), ledger.is_complete()), (stale, false), "{new}");
    }
}

#[test]
fn a_key_follows_the_words_and_not_the_punctuation() {
    let entries = [ODD, &ODD.replace(" when", ",  when"), &ODD.replace("odd", "even")];
    let ledger = computed(&entries, "");
    assert_eq!(ledger.entries[0].key(), ledger.entries[1].key());
    assert_ne!(ledger.entries[0].key(), ledger.entries[2].key());
}

#[test]
fn rows_that_make_no_sense_are_refused() {
    for keys in [
        "at = 'size'",
        "reason = ' '",
        "rule = 'nothing-bound', reason = 'Both.'",
        "rule = 'nothing-bound', bare = true",
        "rule = 'nothing-bound', after = ['missing'], calls = 'glFlush()'",
        "rule = 'nothing-bound', colour = 'red'",
    ] {
        assert!(Rows::parse(&row(keys)).is_err(), "{keys}");
    }
}

#[test]
fn the_built_in_rows_name_rules_that_exist_and_use_every_set_up() {
    let rows = Rows::built_in().unwrap();
    let all = || rows.pages.values().flatten();
    for rule in all().filter_map(|row| row.rule.as_deref()) {
        assert!(RuleDoc::named(rule).is_some(), "{rule}");
    }
    for name in rows.set_ups.keys() {
        assert!(all().any(|row| row.after.contains(name)), "{name}");
    }
}
