//! The parts of the language that are no builtins, as `help` describes them and completion offers them.

/// The name, the usage and the help of each.
pub const LANGUAGE: &[[&str; 3]] = &[
    ["%", "job_spec [&]", "Bring a job to the foreground, as `fg' does; or with &, resume it as `bg' does."],
    ["(( ... ))", "(( expression ))", "Evaluate an arithmetic expression, and succeed if it is not 0."],
    [
        "[[ ... ]]",
        "[[ expression ]]",
        "Succeed if a condition holds, without splitting words or matching file names.\n\n\
         It has the operators of `test', but joins conditions with && and ||. The right\n\
         side of == and != is a pattern, and that of =~ a regular expression, whose\n\
         matches go in BASH_REMATCH. What is quoted there stands for itself. < and >\n\
         compare by the locale, and -eq and its like take arithmetic expressions.",
    ],
    [
        "case",
        "case WORD in [PATTERN [| PATTERN]...) COMMANDS ;;]... esac",
        "Run the commands after the first pattern that matches a word.\n\n\
         In place of ;; write ;& to run the next commands too, or ;;& to go on matching.",
    ],
    [
        "coproc",
        "coproc [NAME] command [redirections]",
        "Run a command in the background, with a pipe to it and a pipe from it.\n\n\
         Read from descriptor ${NAME[0]} and write to ${NAME[1]}. NAME_PID is its process.\n\
         NAME is COPROC by default, and can be given only before a compound command.",
    ],
    [
        "for",
        "for NAME [in WORDS ... ] ; do COMMANDS; done",
        "Run commands with a variable set to each word, or to each positional parameter.",
    ],
    [
        "for ((",
        "for (( exp1; exp2; exp3 )); do COMMANDS; done",
        "Loop by arithmetic.\n\n\
         EXP1 is evaluated first. While EXP2 is not 0, the commands run, and then EXP3.",
    ],
    [
        "function",
        "function name { COMMANDS ; } or name () { COMMANDS ; }",
        "Define a command, whose arguments become its positional parameters.",
    ],
    [
        "if",
        "if COMMANDS; then COMMANDS; [ elif COMMANDS; then COMMANDS; ]... [ else COMMANDS; ] fi",
        "Run the commands after the first condition that succeeds, or those after `else'.",
    ],
    [
        "select",
        "select NAME [in WORDS ... ;] do COMMANDS; done",
        "Offer a numbered menu, and run commands for each answer.\n\n\
         The prompt is PS3. NAME gets the chosen word, and REPLY what was typed. The loop\n\
         goes on until `break' or the end of input.",
    ],
    [
        "time",
        "time [-p] pipeline",
        "Run a pipeline, and report its real, user and system time.\n\n\
         The report follows TIMEFORMAT, or with -p the format of POSIX.",
    ],
    ["until", "until COMMANDS; do COMMANDS-2; done", "Repeat commands for as long as a condition fails."],
    [
        "variables",
        "variables - Names and meanings of some shell variables",
        "Variables that the shell sets or follows.\n\n\
         BASH_VERSION    the release of Bash that this shell stands in for\n\
         CDPATH          where `cd' looks for directories\n\
         FUNCNAME        the functions in progress, innermost first\n\
         GLOBIGNORE      patterns for file names that wildcards leave out\n\
         HISTFILE        where the history is kept\n\
         HISTSIZE        how many commands the history holds\n\
         HOME            the directory that ~ and a bare `cd' mean\n\
         IFS             the characters that split words\n\
         LIMPET_VERSION  the release of limpet\n\
         PATH            where programs are looked for\n\
         PIPESTATUS      the status of each command of the last pipeline\n\
         PROMPT_COMMAND  what to run before each prompt\n\
         PS1, PS2, PS4   the prompt, that for more lines, and that of `set -x'\n\
         PWD, OLDPWD     the working directory, and the one before\n\
         RANDOM          a new number from 0 to 32767 each time\n\
         SECONDS         how long the shell has run",
    ],
    ["while", "while COMMANDS; do COMMANDS-2; done", "Repeat commands for as long as a condition succeeds."],
    ["{ ... }", "{ COMMANDS ; }", "Run commands as one, in this shell."],
];

/// The name and the synopsis of each builtin for which Bash 5.3 gives another.
pub(super) const SYNOPSES_OF_5_3: &[[&str; 2]] = &[
    [".", "[-p path] filename [arguments]"],
    ["cd", "[-L|[-P [-e]]] [-@] [dir]"],
    [
        "compgen",
        "[-V varname] [-abcdefgjksuv] [-o option] [-A action] [-G globpat] [-W wordlist] [-F function] [-C command] \
         [-X filterpat] [-P prefix] [-S suffix] [word]",
    ],
    ["export", "[-fn] [name[=value] ...] or export -p [-f]"],
    [
        "read",
        "[-Eers] [-a array] [-d delim] [-i text] [-n nchars] [-N nchars] [-p prompt] [-t timeout] [-u fd] [name ...]",
    ],
    ["source", "[-p path] filename [arguments]"],
    ["trap", "[-Plp] [[action] signal_spec ...]"],
];
