//! The parts of words.

use crate::*;
use limpet::syntax::*;

/// Parts in short: literal text as it is, quoted text between `<` and `>`, and the rest by name.
fn sketch(parts: &[Part]) -> String {
    let part = |part: &Part| match part {
        Part::Literal(literal) => text(literal),
        Part::Quoted(quoted) => format!("<{}>", text(quoted)),
        Part::DoubleQuoted(inner) => format!("<{}>", sketch(inner)),
        Part::Translated(translated) => format!("Translated({})", text(&translated.0)),
        Part::Parameter(name, _) => parameter(name),
        Part::Expansion(inner) => expansion(inner),
        Part::BadSubstitution(source) => format!("Bad({})", text(&**source)),
        Part::Command(inner) => format!("Command({})", text(print::substitution(inner))),
        Part::Backquoted(code) => format!("Later({})", text(&**code)),
        Part::ProcessOutput(_) | Part::ProcessInput(_) => "Process".into(),
        Part::Arithmetic(expression) => format!("Arithmetic({})", sketch(&expression.word.parts)),
        Part::Array(array) => format!("Array({})", array.items.len()),
    };
    parts.iter().map(part).collect::<Vec<_>>().join(" ")
}

fn parameter(parameter: &Parameter) -> String {
    match parameter {
        Parameter::Variable(name) => format!("${}", text(&**name)),
        Parameter::Positional(number) => format!("${number}"),
        Parameter::Special(sign) => format!("${}", *sign as char),
    }
}

fn expansion(expansion: &Expansion) -> String {
    let operator = match &expansion.operator {
        Operator::Test(test, _, word) => format!("{test:?}({})", sketch(&word.parts)),
        Operator::RemovePrefix(extent, pattern) => format!("{extent:?}({})", sketch(&pattern.word.parts)),
        Operator::Replace(reach, pattern, word) => {
            format!("{reach:?}({};{})", sketch(&pattern.word.parts), sketch(&word.parts))
        }
        Operator::Substring(start, length) => {
            format!(
                "Substring({};{})",
                text(&start.word.source),
                length.as_ref().map_or("".into(), |it| text(&it.word.source))
            )
        }
        other => format!("{other:?}"),
    };
    format!("{}{}.{operator}", if expansion.is_indirect { "!" } else { "" }, parameter(&expansion.parameter))
}

fn argument(source: &str, dialect: Dialect) -> Word {
    let CommandKind::Simple(simple) = only_command(&format!("declare {source}"), dialect).kind else { panic!() };
    let [_, word] = <[Word; 2]>::try_from(simple.words.into_vec()).expect(source);
    word
}

fn assert_sketches(dialect: Dialect, cases: &[(&str, &str)]) {
    for (source, wanted) in cases {
        assert_eq!(sketch(&argument(source, dialect).parts), *wanted, "{source}");
    }
}

#[test]
fn quotes_and_substitutions() {
    assert_sketches(
        BASH,
        &[
            (r#"a\b'c'"d\e\$"$'\x66'$"#, r"a <bcd\e$f> $"),
            (r#""""#, "<>"),
            (r#""a$12"$"b""#, "<<a> $1 <2>> Translated(b)"),
            (r#"`a \`b\` \"`"`\"`""#, r#"Later(a `b` \") <Later(")>"#),
            ("$(case a in b) c # )\nesac)d<(e)", "Command(case a in \n    b)\n        c\n    ;;\nesac) d Process"),
            (r#"$(( (1) + "2" + '3' ))$[a[4]]"#, "Arithmetic( (1) +  <2>  + '3' ) Arithmetic(a[4])"),
            ("$((a);(b))", "Later((a);(b))"),
            ("a=(1 [2 + 3]=4)", "a= Array(2)"),
            ("a=(1  2)b", "a=(1 2)b"),
        ],
    );
}

#[test]
fn hash_and_bang_are_parameters_or_prefixes() {
    assert_sketches(
        BASH,
        &[
            ("${#}${!}", "$# $!"),
            ("${##}${#-}${#a[@]}", "$#.Length $-.Length $a.Length"),
            ("${###}${#-x}", "$#.Longest() $#.UseDefault(x)"),
            ("${!#}${!-x}", "!$#.None $!.UseDefault(x)"),
            ("${!a[@]}${!a[@]-x}${!a*}", "$a.Keys !$a.UseDefault(x) $a.Names(Joined)"),
        ],
    );
}

#[test]
fn operands_end_where_bash_ends_them() {
    assert_sketches(
        BASH,
        &[
            ("${x:a?b:c}${x:(a?b:c):d}", "$x.Substring(a?b:c;) $x.Substring((a?b:c);d)"),
            ("${x///}${x/'/'/a/b}", "$x.All(/;) $x.First(</>;a/b)"),
            ("${x-{a}b}", "$x.UseDefault({a) b}"),
            (r#""${x-'}'\}\a}""#, r"<$x.UseDefault(<'}'}\a>)>"),
            (r#""${x#'}'*}${x?'a'}""#, "<$x.Shortest(<}> *) $x.Fail(<a>)>"),
        ],
    );
    assert_sketches(POSIX, &[(r#""${x-'}'}""#, "<$x.UseDefault(<'>) <'}>>"), (r#""${x#'}'}""#, "<$x.Shortest(<}>)>")]);
}

#[test]
fn a_malformed_expansion_is_no_syntax_error() {
    for source in ["${}", "${ x}", "${x:}", "${1a}", "${#x-a}", "${a[]}", "${a[}", "${@[0]}", "${${x}}", "${x*}"] {
        assert_sketches(BASH, &[(source, &format!("Bad({source})"))]);
    }
}

#[test]
fn a_word_is_known_to_make_one_field_only_if_nothing_can_split_it() {
    let expected = [
        (Fields::Constant, &["a", "'a b'", "["][..]),
        (Fields::One, &["\"$a\"", "a\"${b#x}$*\"", "\"${#a[@]}\"", "\"${a:-b c}\""]),
        (Fields::Unknown, &["$a", "a*", "~", "{a,b}", "\"$@\"", "\"${a[@]}\"", "\"${!a}\"", "\"${a+$@}\""]),
    ];
    for (fields, sources) in expected {
        sources.iter().for_each(|source| assert_eq!(argument(source, BASH).traits.fields, fields, "{source}"));
    }
}

#[test]
fn traits_come_only_from_unquoted_text() {
    let all =
        Traits { has_braces: true, has_tilde: true, has_wildcards: true, is_assignment: true, fields: Fields::Unknown };
    assert_eq!(argument("a[$i]+=~{'b'}", BASH).traits, all);
    for source in ["[", "}{", "'a'=\\~\"{*}\"", "${a-{~*}"] {
        assert_eq!(Traits { fields: Fields::Unknown, ..argument(source, BASH).traits }, Traits::default(), "{source}");
    }
}

#[test]
fn text_met_at_run_time() {
    let source = br#"a "b" \" <(c) $d"#;
    assert_eq!(sketch(&parse_word(source, BASH, 1).unwrap().parts), r#"a  <b>   <">  <(c)  $d"#);
    assert_eq!(sketch(&parse_here_document(source, BASH, 1).unwrap().parts), r#"<a "b" \" <(c) > $d"#);
    assert_eq!(sketch(&parse_double_quoted(source, BASH, 1).unwrap().parts), r#"<a "b" " <(c) > $d"#);
    assert_eq!(parse_word(b"${a", BASH, 1).unwrap_err().kind, ErrorKind::Unclosed(b'}'));
    assert_eq!(subscript_end(b"[a[1] ']' $(b ])]]"), Some(16));
    let array = parse_array_literal(b"a\n[b c]+=d", BASH, 1).unwrap();
    let keyed = array.items[1].keyed.as_ref().unwrap();
    assert!(
        array.items[0].keyed.is_none() && keyed.index.source == "b c" && keyed.appends && keyed.value.source == "d"
    );
}

#[test]
fn a_comparison_in_the_subscript_of_a_numeric_operand_starts_no_process() {
    let CommandKind::Conditional(condition) = only_command("[[ a[1<(2)] -eq <(b) ]]", BASH).kind else { panic!() };
    let Condition::Binary(left, _, right) = *condition else { panic!() };
    assert_eq!([sketch(&left.parts), sketch(&right.parts)], ["a[1<(2)]", "Process"]);
}
