//! What a utility is: its name, options, help and code, which stand once, in its own file.
//!
//! A [`Utility`] is a constant, made by `Utility::new` and the methods after it. `options!` declares its options, each
//! with its spellings and its line of help, and `table!` lists the files that hold such constants.
//!
//! Start at [`Utility::run`]. `parse` reads the arguments by GNU's conventions: long options and their prefixes,
//! options after operands, and `--`. `--help` and `--version` are answered here, from the entry. Otherwise the
//! utility's function gets a [`Context`] and the [`Args`], and what it returns becomes a message and a status.
//!
//! No option is accepted and ignored. One that is missing on purpose is named in `leaves_out`, and is refused.

mod args;
mod parse;
mod spelling;

pub(crate) use args::options;
pub use args::{Args, Key, Table};

use crate::context::{Context, Ending, OwnProcess, Result, Surroundings};
use sys::Status;
use text::{Text, append, bytes, utf8};

/// Declares the folders and files of the utilities, and lists them all in `UTILITIES`.
macro_rules! table {
    ($($(#[$about:meta])* $folder:ident { $($file:ident: $($entry:ident),+;)* })*) => {
        $($(#[$about])* #[cfg(feature = "utilities")] mod $folder { $(pub mod $file;)* })*

        /// Every utility, in no order. There are none without the feature `utilities`.
        pub static UTILITIES: &[Utility] = &[$($($(#[cfg(feature = "utilities")] $folder::$file::$entry,)+)*)*];

        /// The names of the entries, which a build without the utilities knows too.
        const ENTRY_NAMES: &str = concat!($($($(stringify!($entry), " ",)+)*)*);
    };
}
pub(crate) use table;

/// A program that limpet has within it.
#[derive(Clone, Copy)]
pub struct Utility {
    name: &'static str,
    /// What follows the name in the usage line; a line for each form.
    synopsis: &'static str,
    about: &'static str,
    options: Table,
    left_out: &'static str,
    order: Order,
    is_operand: Option<fn(&[u8]) -> bool>,
    rewrite: Option<fn(&mut Vec<Text>)>,
    pub(crate) failure: Status,
    pub(crate) misuse: Status,
    may_run_in_shell: bool,
    is_restartable: bool,
    is_loadable: bool,
    /// An option of the loadable builtin, and then the letters that it stands for here.
    respelled: &'static [u8],
    run: fn(&mut Context, &Args) -> Result<()>,
}

/// Where a utility's options may stand.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// Anywhere before `--`, unless `POSIXLY_CORRECT` is set.
    Anywhere,
    /// Before the first operand, as for a utility that runs a command.
    BeforeOperands,
    /// Every argument is an operand, but for `--help` or `--version` alone.
    Nowhere,
}

impl Utility {
    pub(crate) const fn new(
        name: &'static str,
        synopsis: &'static str,
        run: fn(&mut Context, &Args) -> Result<()>,
    ) -> Self {
        Self {
            name,
            synopsis,
            about: "",
            options: Table { spellings: "", help: "" },
            left_out: "",
            order: Order::Anywhere,
            is_operand: None,
            rewrite: None,
            failure: Status::FAILURE,
            misuse: Status::FAILURE,
            may_run_in_shell: false,
            is_restartable: false,
            is_loadable: false,
            respelled: b"",
            run,
        }
    }

    /// A summary in one line, and then any details.
    pub(crate) const fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }

    pub(crate) const fn options(self, options: Table) -> Self {
        Self { options, ..self }
    }

    /// The options of the utility's model that are refused here, with spaces between them.
    pub(crate) const fn leaves_out(self, left_out: &'static str) -> Self {
        Self { left_out, ..self }
    }

    pub(crate) const fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Tells the operands that look like options, such as the `-1` of `seq -1 1`.
    pub(crate) const fn operand_if(self, is_operand: fn(&[u8]) -> bool) -> Self {
        Self { is_operand: Some(is_operand), ..self }
    }

    /// Puts old forms such as `tail +5` in terms of the table, before the options are read.
    pub(crate) const fn rewrite(self, rewrite: fn(&mut Vec<Text>)) -> Self {
        Self { rewrite: Some(rewrite), ..self }
    }

    /// The status after an error, and that after wrong use. Both are 1 unless this says otherwise.
    pub(crate) const fn statuses(self, failure: u8, misuse: u8) -> Self {
        Self { failure: Status(failure), misuse: Status(misuse), ..self }
    }

    /// States that the utility keeps the rules of [`Context`], so that the shell need not start a process for it.
    pub(crate) const fn in_shell(self) -> Self {
        Self { may_run_in_shell: true, ..self }
    }

    /// As [`Self::in_shell`], for a utility that has no effect but through its context, or after [`Context::commit`].
    /// Until its first, it can be dropped, and started anew as a program.
    pub(crate) const fn restartable(self) -> Self {
        Self { is_restartable: true, ..self.in_shell() }
    }

    /// States that it takes the options of the loadable builtin of its name that comes with Bash, so that `enable -f`
    /// may make it that builtin. It must keep the rules of [`Context`], as for [`Self::in_shell`].
    pub(crate) const fn loadable(self) -> Self {
        Self { is_loadable: true, ..self }
    }

    /// As [`Self::loadable`], where the builtin's option with the first of these letters stands for the others.
    pub(crate) const fn loadable_with(self, respelled: &'static [u8]) -> Self {
        Self { respelled, ..self.loadable() }
    }

    /// The utility under a second name, perhaps with other code.
    pub(crate) const fn also(self, name: &'static str, run: fn(&mut Context, &Args) -> Result<()>) -> Self {
        Self { name, run, ..self }
    }

    pub fn named(name: &[u8]) -> Option<&'static Self> {
        crate::UTILITIES.iter().find(|utility| utility.name.as_bytes() == name)
    }

    /// Whether a utility has this name, be it built or not. Its entry has the name in capitals, with `_` for `-`.
    pub fn is_in_table(name: &[u8]) -> bool {
        let entry = name.iter().map(|&byte| if byte == b'-' { b'_' } else { byte.to_ascii_uppercase() });
        !name.iter().any(u8::is_ascii_uppercase)
            && crate::ENTRY_NAMES.split_terminator(' ').any(|known| known.bytes().eq(entry.clone()))
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn may_run_in_shell(&self) -> bool {
        self.may_run_in_shell
    }

    pub fn is_loadable(&self) -> bool {
        self.is_loadable
    }

    /// What follows the name in the first usage line.
    pub fn first_synopsis(&self) -> &'static str {
        self.synopsis.split('\n').next().unwrap_or_default()
    }

    /// A summary in one line, and then any details.
    pub fn summary(&self) -> &'static str {
        self.about
    }

    /// Runs it as all that this process does, on the arguments after its name.
    pub fn run_as_program(&'static self, args: &[Text]) -> Status {
        OwnProcess::adopt_locale();
        let process = &mut OwnProcess;
        let mut context = Context::new(self, process);
        let result = self.perform(&mut context, args);
        context.finish(result)
    }

    /// Begins to run it in the caller's process. What characters are is left as the utility's locale says.
    pub fn run_shared(&'static self, caller: &mut dyn Surroundings, args: &[Text]) -> Ending {
        utf8::set_enabled(utf8::is_named_by(&caller.locale_name("LC_CTYPE")));
        let mut context = Context::new(self, caller);
        context.share_process(self.is_restartable);
        let result = self.perform(&mut context, args);
        context.finish_sharing(result)
    }

    /// As [`Self::run_shared`], for a caller that has no program to start instead, and whose arguments are those of
    /// the loadable builtin.
    pub fn run_as_builtin(&'static self, caller: &mut dyn Surroundings, args: &[Text], may_share: bool) -> Ending {
        let mut args = args.to_vec();
        for word in args.iter_mut().take_while(|word| matches!(&word[..], [b'-', next, ..] if *next != b'-')) {
            if let [letter, meaning @ ..] = self.respelled
                && let Some(index) = word.iter().position(|byte| byte == letter)
            {
                *word = bytes!(word[..index], meaning, word[index + 1..]).into();
            }
        }
        utf8::set_enabled(utf8::is_named_by(&caller.locale_name("LC_CTYPE")));
        let mut context = Context::new(self, caller);
        context.share_process(false);
        // One that is not marked for the shell asks for its process itself.
        let placed = if may_share || !self.may_run_in_shell { Ok(()) } else { context.need_process() };
        let result = placed.and_then(|()| self.perform(&mut context, &args));
        context.finish_sharing(result)
    }

    /// Reads the arguments, and does what they ask.
    pub(crate) fn perform(&self, context: &mut Context, args: &[Text]) -> Result<()> {
        match parse::parse(self, args, context)? {
            parse::Request::Run(args) => (self.run)(context, &args),
            parse::Request::Help => context.write_help(),
            parse::Request::Version => context.write_version(),
        }
    }

    /// What `--help` prints.
    pub fn help(&self) -> Vec<u8> {
        /// Where the description of an option starts.
        const COLUMN: usize = 26;
        let mut help = Vec::new();
        for form in self.synopsis.split('\n') {
            let (lead, gap) =
                (if help.is_empty() { "Usage: " } else { "       " }, if form.is_empty() { "" } else { " " });
            append!(&mut help, lead, self.name, gap, form, "\n");
        }
        append!(&mut help, self.about, if self.options.spellings.is_empty() { "\n" } else { "\n\n" });
        for (spellings, description) in self.options.spellings.lines().zip(self.options.help.lines()) {
            let shown = bytes!("  ", spelling::display(spellings));
            let (gap, used) = if shown.len() + 2 > COLUMN { ("\n", 0) } else { ("", shown.len()) };
            append!(&mut help, shown, gap, [b' '; COLUMN][used..], description, "\n");
        }
        if !self.left_out.is_empty() {
            append!(&mut help, "\nNot supported: ", self.left_out, "\n");
        }
        help
    }
}
