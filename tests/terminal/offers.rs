//! What Tab offers, by default and by a compspec.

use crate::harness::{Setup, is_bash, setup, start};
use std::path::Path;

const BASH_COMPLETION: &str = "/usr/share/bash-completion/bash_completion";

/// Shows what a completion function is told.
const TELL: &str = r#"tell() { local IFS='|'; echo -e "\n$*\n${COMP_WORDS[*]} $COMP_CWORD\n$COMP_LINE|$COMP_POINT $COMP_TYPE $COMP_KEY"; }"#;

fn with_files(rc: &str) -> Setup<'_> {
    let files = &[
        ("a b", ""),
        ("it's", ""),
        ("k:v=w", ""),
        ("$(touch ran)", ""),
        ("~tilde", ""),
        ("main.c", ""),
        ("main.o", ""),
        ("two words/inner", ""),
        ("folder/deep/", ""),
        ("folder/tool", ""),
    ];
    Setup { files, ..setup(rc) }
}

#[test]
fn file_names_are_quoted_for_where_they_stand() {
    with_files("").check(&[
        (": a\t@", r"$ : a\ b @‸"),
        (": i\t@", r"$ : it\'s @‸"),
        (": 'i\t@", r"$ : 'it'\''s' @‸"),
        (": \"i\t@", r#"$ : "it's" @‸"#),
        (": k\t@", r"$ : k\:v\=w @‸"),
        (": \\~\t@", r"$ : \~tilde @‸"),
        (": ~/a\t@", r"$ : ~/a\ b @‸"),
        (": $HOME/a\t@", r"$ : $HOME/a\ b @‸"),
        (": 'two words'/\t@", r"$ : two\ words/inner @‸"),
        (": --in=a\t>i\t@", r"$ : --in=a\ b >it\'s @‸"),
    ]);
}

#[test]
fn any_name_reads_back_as_itself() {
    let name = "x \t!\"#$&'()*,:;<=>?@[\\]^`{|}~\n$(touch ran)é";
    // Bash loses the newline after a double quote.
    for quote in ["", "'", if is_bash() { "" } else { "\"" }] {
        let mut terminal = Setup { files: &[(name, "found\n")], columns: 200, ..setup("") }.start();
        terminal.press(&format!("cat {quote}x\t\r")).ends_with("\nfound\n$ ‸");
    }
}

#[test]
fn nothing_that_is_completed_is_run() {
    for word in ["$(touch ran)/", "\"`touch ran`/", "${a[$(touch ran)]}/", "\\$", "*ran*"] {
        with_files("").start().press(&format!(": {word}\t<C-u>")).enter("echo ra*").ends_with("\nra*\n$ ‸");
    }
}

#[test]
fn a_command_is_offered_where_one_can_start() {
    with_files("zq_function() { :; }; chmod +x folder/tool").check(&[
        ("zq\t@", "$ zq_function @‸"),
        (": | unali\t@", "$ : | unalias @‸"),
        ("x=1 whoam\t@", "$ x=1 whoami @‸"),
        (": $(unti\t@", "$ : $(until @‸"),
        (": \"$(zq\t@", "$ : \"$(zq_function@‸"),
        (": zq\t@", "$ : zq@‸"),
        ("two\t@", r"$ two\ words/@‸"),
        ("./folder/t\t@", "$ ./folder/tool @‸"),
        ("./a\t@", "$ ./a@‸"),
    ]);
}

#[test]
fn variables_users_hosts_and_patterns() {
    with_files("zq_text=1 zr_folder=folder HOSTFILE=../hosts; echo 10.0.0.1 yonder > ../hosts").check(&[
        (": $zq\t${zq\t$zr\t@", "$ : $zq_text ${zq_text} $zr_folder/@‸"),
        (": me@yo\t@", "$ : me@yonder @‸"),
        (": roo<M-~>zq<M-$>yo<M-@>@", "$ : root zq_text yonder @‸"),
        (": ~roo\t@", "$ : ~root/@‸"),
        (": *.c\t m*\t@", "$ : main.c  m*@‸"),
    ]);
}

#[test]
fn options_of_the_shell() {
    for (rc, keys, screen) in [
        ("FIGNORE=.h:.o", ": m\tmain.o\t@", "$ : main.c main.o@‸"),
        ("FIGNORE=.o; shopt -u force_fignore", ": m\tmain.o\t@", "$ : main.c main.o @‸"),
        ("v=folder; shopt -s direxpand", ": $v/t\t@", "folder/tool @‸"),
        ("shopt -s direxpand dirspell", ": fodler/t\t@", "/home/folder/tool @‸"),
        ("v=.; shopt -u complete_fullquote; touch 'q$r'", ": $v/q\t@", "$ : $v/q$r @‸"),
        ("ln -s folder/deep link; cd link", "cd ../fo\t@", "$ cd ../folder/@‸"),
        ("complete -W word c; shopt -u progcomp", "c a\t@", r"$ c a\ b @‸"),
        ("complete -W word c; alias d='c -x'; shopt -s progcomp_alias", "d \t@", "$ d word @‸"),
        ("COMP_WORDBREAKS=' ,'", ": x,k\t@", "$ : x,k:v=w @‸"),
    ] {
        Setup { columns: 200, ..with_files(rc) }.start().press(keys).ends_with(screen);
    }
    start("shopt -s no_empty_cmd_completion").press("<M-?>@").shows("$ @‸");
}

#[test]
fn a_function_is_told_about_its_own_command() {
    let rc = format!("{TELL}; complete -F tell c");
    for (keys, told) in [
        ("c \t", "c||c\nc| 1\nc |2 9 9"),
        ("x; v=1 /bin/c é --k=v<M-?>", "/bin/c|v|=\n/bin/c|é|--k|=|v 4\n/bin/c é --k=v|14 63 63"),
        ("c $(a b) 'c d\t", "c|c d|$(a b)\nc|$(a b)|'c d 2\nc $(a b) 'c d|13 9 9"),
        ("c ab c|x<M-5><C-b>\t", "c|a|c\nc|ab|c 1\nc ab c|3 9 9"),
    ] {
        start(&rc).press(keys).wait(told, |terminal| terminal.text().contains(&format!("\n{told}\n")));
    }
}

#[test]
fn compspecs_for_an_empty_line_a_first_word_and_any_other_command() {
    setup("complete -W empty -E; complete -W initial -I; complete -W other -D; complete -W own c").check(&[
        ("\t@", "$ empty @‸"),
        (": ; i\t\t@", "$ : ; initial other @‸"),
        ("c \t@", "$ c own @‸"),
    ]);
}

#[test]
fn options_of_a_compspec() {
    for (compspec, keys, screen) in [
        ("-W word", "c a\t@", "$ c a@‸"),
        ("-W word -o default", "c a\t@", r"$ c a\ b @‸"),
        ("-W word -o bashdefault", "c $BASH_VERSIO\ta\t@", "$ c $BASH_VERSION a@‸"),
        ("-W word -o dirnames", "c f\t@", "$ c folder/@‸"),
        ("-W fox -o plusdirs", "c f<M-?>", "$ c f\nfolder/ fox\n$ c f‸"),
        ("-W word -o nospace", "c \t@", "$ c word@‸"),
        ("-W 'b a' -o nosort", "c <M-*>@", "$ c b a @‸"),
        (r"-W 'x\ y' -o filenames", "c \t@", r"$ c x\ y @‸"),
        ("-f -o noquote", "c a\t@", "$ c a b @‸"),
        ("-f -X '!*.o'", "c \t@", "$ c main.o @‸"),
        ("-C 'echo $COMP_POINT'", "c x\t@", "$ c 3 c x c @‸"),
    ] {
        with_files(&format!("complete {compspec} c")).check(&[(keys, screen)]);
    }
}

#[test]
fn compopt_in_a_function_lasts_for_one_completion() {
    let rc = "f() { [[ $2 ]] && compopt -o nospace; COMPREPLY=(word); }; complete -F f c";
    setup(rc).check(&[("c w\t, \t@", "$ c word, word @‸")]);
}

#[test]
fn status_124_tries_the_new_compspec() {
    setup(r#"load() { complete -W loaded "$1"; return 124; }; complete -F load -D"#)
        .check(&[("c \t@", "$ c loaded @‸")]);
    with_files("same() { return 124; }; complete -F same -D; complete -F same -o default c")
        .check(&[("c a\t; d a\t@", r"$ c a\ b ; d a@‸")]);
    let mut terminal = start("again() { complete -F again c; return 124; }; complete -F again c");
    terminal.press("c \t").wait("a warning", |terminal| terminal.text().replace('\n', "").contains("retry loop"));
}

#[test]
fn a_function_leaves_no_trace() {
    let mut terminal = start("f() { COMPREPLY=(word); true other; }; complete -F f echo");
    terminal.enter("false").enter("echo \t$? ${COMPREPLY-}${COMP_LINE-}").ends_with("\nword 1\n$ ‸");
    if !is_bash() {
        terminal.enter(": last").enter("echo \t$_").ends_with("\nword last\n$ ‸");
    }
}

#[test]
fn a_function_can_exit_and_be_interrupted() {
    start("f() { exit 3; }; complete -F f c").press("c \t").exits_with(3);
    if !is_bash() {
        let mut terminal = start("f() { echo begun; while :; do :; done; }; complete -F f c");
        terminal.press("c \t").ends_with("begun\n‸").press("<C-c>").ends_with("\n$ ‸");
    }
}

#[test]
fn bash_completion_works_unchanged() {
    if !Path::new(BASH_COMPLETION).exists() {
        return eprintln!("skipped: bash-completion is not installed");
    }
    with_files(&format!(". {BASH_COMPLETION}")).check(&[
        ("ls a\\ \t'i\t@", r"$ ls a\ b 'it'\''s' @‸"),
        ("ls --colo\t@", "$ ls --color@‸"),
        ("cd t\t@", r"$ cd two\ words/@‸"),
        ("time kill -s TE\t@", "$ time kill -s TERM @‸"),
        ("unknown ~/two\t\t@", r"$ unknown ~/two\ words/inner @‸"),
    ]);
    if Path::new("/usr/share/bash-completion/completions/git").exists() {
        with_files(&format!(". {BASH_COMPLETION}; git init -q"))
            .check(&[("git swit\t--det\t@", "$ git switch --detach @‸"), ("git add a\t@", r"$ git add a\ b @‸")]);
    }
}
