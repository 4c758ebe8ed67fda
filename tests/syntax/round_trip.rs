//! Printing a tree and parsing the text gives the same tree.

use crate::common::random::Random;
use crate::*;
use limpet::syntax::{CommandKind, print};

/// In these, `L` is a list, `C` a command, `B` a compound command, `W` a word, `R` a redirection and `T` a condition.
/// Left out is what Bash's layout itself changes: `elif`, a body that is no group, and a coprocess with no name.
const LISTS: &[&str] = &["C", "C", "C; C", "C\nC", "C & C", "C && C || C", "C | C |& C; C", "! C", "time -p C"];
const COMMANDS: &[&str] =
    &["a W W", "a W R", "x=W y[W]+=(W [1]=W) a", "R", "local z=(W)", "B", "B R", "{ g() { L; } R; }"];
const COMPOUNDS: &[&str] = &[
    "{ L; }",
    "( L )",
    "if L; then L; fi",
    "if L\nthen L; else L & fi",
    "while L; do L; done",
    "for v in W W; do L; done",
    "select v; { L; }",
    "for ((;v < 1;)) do L; done",
    "case W in (W|W) L;; W) ;& (esac) L;;& esac",
    "((v = $(L)))",
    "[[ T ]]",
    "{ coproc n { L; }; }",
    "{ cat <<e | C\n$v\ne\n}",
    "if cat <<'e' <<-f && a\n\\\ne\n\tg\n\tf\nthen L; fi",
];
const WORDS: &[&str] = &[
    "w",
    "'s q'",
    "\\;",
    "$v",
    "$'\\t'",
    "\"d $v\"",
    "`b`",
    "WW",
    "$( L )",
    "\"$( L\n)\"",
    "<( L )",
    "${v:-W}",
    "\"${v%W}\"",
    "${v/W/W}",
    "$((1 + ${#v}))",
];
const REDIRECTIONS: &[&str] = &["> W", "2>> W", "<> W", "1<> W", "&> W", "<<< W", "<&-", "3>&1", ">&4-", "{v}< W"];
const CONDITIONS: &[&str] = &["W", "-f W", "W == W", "W -lt W", "W =~ (a| b)", "! T", "( T )", "T && T || T"];

fn generate(template: &str, depth: usize, random: &mut Random, script: &mut String) {
    for letter in template.chars() {
        let choices = match letter {
            'L' => LISTS,
            'C' => COMMANDS,
            'B' => COMPOUNDS,
            'W' => WORDS,
            'R' => REDIRECTIONS,
            'T' => CONDITIONS,
            _ => {
                script.push(letter);
                continue;
            }
        };
        let choice = if depth == 0 { choices[0] } else { random.pick(choices) };
        generate(choice, depth.saturating_sub(1), random, script);
    }
}

/// The tree as text, without line numbers.
fn shape(command: &Command) -> String {
    let text = format!("{command:?}");
    text.split(" line: ").map(|piece| piece.trim_start_matches(|letter: char| letter.is_ascii_digit())).collect()
}

#[test]
fn printed_functions_parse_to_the_same_tree() {
    let mut random = Random::new(7);
    for _ in 0..1500 {
        let mut script = String::new();
        generate("f() { L; }", 2 + random.below(5), &mut random, &mut script);
        let command = only_command(&script, BASH);
        let CommandKind::Function(function) = &command.kind else { panic!("no function: {script}") };
        for printed in
            [text(print::function(function, false)), format!("f {}", text(print::exported_function(function)))]
        {
            assert!(shape(&only_command(&printed, BASH)) == shape(&command), "{script}\nwas printed as\n{printed}");
        }
    }
}
