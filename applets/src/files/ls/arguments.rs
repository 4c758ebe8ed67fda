//! Making the settings of `ls` from its options, the environment and the terminal. Of rival options the last counts.

use super::Opt;
use super::colors::Colors;
use super::settings::{Dots, Format, Indicators, Links, Settings, Sort, Time};
use super::time_style::TimeStyle;
use crate::Environment;
use crate::context::{Context, Error, Result, failure};
use crate::support::choice::choose;
use crate::support::human::Scale;
use crate::support::quoting_style::Style;
use crate::support::{quoting, size};
use crate::utility::Args;
use pattern::Pattern;
use rustix::termios::tcgetwinsize;
use sys::Status;
use text::{Text, bytes, utf8};

/// What the options said of the settings whose defaults depend on other things.
#[derive(Default)]
struct Given<'a> {
    format: Option<Format>,
    sort: Option<Sort>,
    links: Option<Links>,
    style: Option<Style>,
    scale: Option<Scale>,
    line_width: Option<usize>,
    tab_size: Option<usize>,
    time_style: Option<&'a [u8]>,
    has_colors: bool,
}

impl Settings {
    pub fn new(context: &mut Context, args: &Args) -> Result<Self> {
        let is_terminal = context.is_output_terminal();
        let mut settings = Self {
            dots: Dots::None,
            ignored: Vec::new(),
            lists_directories_themselves: args.has(Opt::Directory),
            is_recursive: args.has(Opt::Recursive),
            links: Links::None,
            sort: Sort::Name,
            is_reversed: args.has(Opt::Reverse),
            puts_directories_first: args.has(Opt::DirectoriesFirst),
            format: if is_terminal { Format::Vertical } else { Format::OnePerLine },
            line_width: 0,
            tab_size: 0,
            line_end: if args.has(Opt::Zero) { 0 } else { b'\n' },
            shows_inodes: args.has(Opt::Inode),
            shows_blocks: false,
            shows_labels: args.has(Opt::Label),
            shows_owner: !args.has(Opt::LongWithoutOwner),
            shows_group: !args.has(Opt::LongWithoutGroup) && !args.has(Opt::NoGroup),
            shows_author: args.has(Opt::Author),
            has_numeric_ids: args.has(Opt::Numeric),
            is_dired: args.has(Opt::Dired),
            block_scale: Scale::blocks(1024),
            size_scale: Scale::blocks(1),
            time: Time::Modified,
            time_style: None,
            indicators: Indicators::None,
            style: if is_terminal { Style::ShellEscape } else { Style::Literal },
            hides_controls: is_terminal,
            colors: None,
            has_hyperlinks: false,
        };
        let mut given = Given::default();
        for (option, value) in args.options_as_given() {
            let taken = settings.take(context, &mut given, option, value);
            // A wrong word is the one misuse that gives the status 1.
            taken.map_err(|error| context.end_misuse_with(Status::FAILURE, error))?;
        }
        settings.choose_files(args, &given);
        settings.choose_layout(context, &given)?;
        settings.choose_details(context, args, given)?;
        Ok(settings)
    }

    fn take<'a>(
        &mut self,
        context: &mut Context,
        given: &mut Given<'a>,
        option: Opt,
        value: Option<&'a [u8]>,
    ) -> Result<()> {
        let word = value.unwrap_or(b"always");
        let mut is_wanted = |option| {
            let answers = [true, false, context.is_output_terminal()];
            choose(option, word, "always|yes|force never|no|none auto|tty|if-tty", &answers)
        };
        let is_long = given.format == Some(Format::Long);
        match option {
            Opt::All => self.dots = Dots::All,
            Opt::AlmostAll => self.dots = Dots::AlmostAll,
            Opt::FollowAll => given.links = Some(Links::All),
            Opt::FollowOperands => given.links = Some(Links::Operands),
            Opt::FollowToDirectories => given.links = Some(Links::OperandsToDirectories),

            Opt::Long | Opt::LongWithoutOwner | Opt::LongWithoutGroup | Opt::Numeric => {
                given.format = Some(Format::Long)
            }
            Opt::FullTime => (given.format, given.time_style) = (Some(Format::Long), Some(&b"full-iso"[..])),
            Opt::OnePerLine if !is_long => given.format = Some(Format::OnePerLine),
            Opt::Vertical => given.format = Some(Format::Vertical),
            Opt::Across => given.format = Some(Format::Across),
            Opt::Commas => given.format = Some(Format::Commas),
            Opt::Format => {
                let formats = [Format::Long, Format::Commas, Format::Across, Format::Vertical, Format::OnePerLine];
                let words = "verbose|long commas horizontal|across vertical single-column";
                given.format = Some(choose("--format", word, words, &formats)?);
            }
            Opt::Zero => {
                given.format = Some(if is_long { Format::Long } else { Format::OnePerLine });
                (given.style, given.has_colors, self.hides_controls) = (Some(Style::Literal), false, false);
            }
            Opt::Width => given.line_width = Some(width(word).ok_or_else(|| invalid("line width", word))?),
            Opt::TabSize => given.tab_size = Some(tab_size(word).ok_or_else(|| invalid("tab size", word))?),

            Opt::Blocks => self.shows_blocks = true,
            Opt::Human => given.scale = Some(Scale::BINARY),
            Opt::Si => given.scale = Some(Scale::DECIMAL),
            Opt::BlockSize => given.scale = Some(Scale::of_option("--block-size", word, context)?),
            Opt::Changed => self.time = Time::Changed,
            Opt::Accessed => self.time = Time::Accessed,
            Opt::Time => {
                let times = [Time::Accessed, Time::Changed, Time::Birth];
                self.time = choose("--time", word, "atime|access|use ctime|status birth|creation", &times)?;
            }
            Opt::TimeStyle => given.time_style = value,

            Opt::ByTime => given.sort = Some(Sort::Time),
            Opt::BySize => given.sort = Some(Sort::Size),
            Opt::ByExtension => given.sort = Some(Sort::Extension),
            Opt::ByVersion => given.sort = Some(Sort::Version),
            Opt::Unsorted => given.sort = Some(Sort::None),
            Opt::Plain => {
                (self.dots, given.sort, given.format) =
                    (Dots::All, Some(Sort::None), given.format.filter(|_| !is_long));
                (self.shows_blocks, self.has_hyperlinks, given.has_colors) = (false, false, false);
            }
            Opt::Sort => {
                let sorts = [Sort::None, Sort::Time, Sort::Size, Sort::Extension, Sort::Version, Sort::Width];
                given.sort = Some(choose("--sort", word, "none time size extension version width", &sorts)?);
            }

            Opt::Classify if is_wanted("--classify")? => self.indicators = Indicators::Classify,
            Opt::FileType => self.indicators = Indicators::FileType,
            Opt::Slash => self.indicators = Indicators::Slash,
            Opt::IndicatorStyle => {
                let styles = [Indicators::None, Indicators::Slash, Indicators::FileType, Indicators::Classify];
                self.indicators = choose("--indicator-style", word, "none slash file-type classify", &styles)?;
            }
            Opt::Color => given.has_colors = is_wanted("--color")?,
            Opt::Hyperlink => self.has_hyperlinks = is_wanted("--hyperlink")?,
            Opt::Literal => given.style = Some(Style::Literal),
            Opt::Escape => given.style = Some(Style::Escape),
            Opt::Quote => given.style = Some(Style::C),
            Opt::QuotingStyle => given.style = Some(Style::of_option(word)?),
            Opt::HideControls | Opt::ShowControls => self.hides_controls = option == Opt::HideControls,
            // The order of the others does not matter.
            _ => {}
        }
        Ok(())
    }

    fn choose_files(&mut self, args: &Args, given: &Given<'_>) {
        let options = pattern::Options { utf8: utf8::is_enabled(), ..pattern::Options::default() };
        for (option, value) in args.options() {
            let patterns: &[&[u8]] = match option {
                Opt::IgnoreBackups => &[b"*~", b".*~"],
                Opt::Ignore => &[value],
                Opt::Hide if self.dots == Dots::None => &[value],
                _ => &[],
            };
            self.ignored.extend(patterns.iter().map(|text| Pattern::new(text, options)));
        }
        let is_long = given.format == Some(Format::Long);
        let shows_links = is_long || self.lists_directories_themselves || self.indicators == Indicators::Classify;
        self.links = given.links.unwrap_or(if shows_links { Links::None } else { Links::OperandsToDirectories });
        // A time that is chosen and not shown must be meant for sorting.
        self.sort = given.sort.unwrap_or(if self.time == Time::Modified || is_long { Sort::Name } else { Sort::Time });
    }

    fn choose_layout(&mut self, context: &mut Context, given: &Given<'_>) -> Result<()> {
        self.format = given.format.unwrap_or(self.format);
        let fills_lines = !matches!(self.format, Format::Long | Format::OnePerLine);
        if fills_lines || given.has_colors {
            self.line_width = given.line_width.map_or_else(|| usual_width(context), Ok)?;
        }
        if fills_lines {
            self.tab_size = match given.tab_size {
                Some(size) => size,
                None => variable(context, "TABSIZE", "tab size", tab_size)?.unwrap_or(8),
            };
        }
        self.is_dired &= self.format == Format::Long && !self.has_hyperlinks;
        if self.is_dired && self.line_end == 0 {
            return Err(failure!("--dired and --zero are incompatible"));
        }
        Ok(())
    }

    fn choose_details(&mut self, context: &mut Context, args: &Args, given: Given<'_>) -> Result<()> {
        self.style = match given.style {
            Some(style) => style,
            None => Style::of_environment(context)?.unwrap_or(self.style),
        };
        if let Some(scale) = given.scale {
            (self.block_scale, self.size_scale) = (scale.clone(), scale);
        } else if self.shows_blocks || self.format == Format::Long {
            const VARIABLES: [&str; 3] = ["LS_BLOCK_SIZE", "BLOCK_SIZE", "BLOCKSIZE"];
            self.size_scale = Scale::of_variables(&VARIABLES[..2], context).unwrap_or(Scale::blocks(1));
            if !args.has(Opt::Kibibytes) {
                self.block_scale = Scale::of_variables(&VARIABLES, context).unwrap_or_else(|| Scale::usual(context));
            }
        }
        if self.format == Format::Long {
            let name = given.time_style.map(Text::new).or_else(|| context.exported(b"TIME_STYLE"));
            self.time_style = Some(TimeStyle::named(name.as_deref().unwrap_or(b"locale"), context)?);
        }
        if given.has_colors {
            self.colors = Colors::of_environment(context)?;
        }
        if self.colors.is_some() {
            // Some terminals mishandle tabs between colors.
            self.tab_size = 0;
        }
        Ok(())
    }
}

/// That of the terminal, or else what `COLUMNS` says.
fn usual_width(context: &mut Context) -> Result<usize> {
    if context.is_output_terminal()
        && let Ok(columns @ 1..) = tcgetwinsize(context.output_descriptor()?).map(|size| size.ws_col)
    {
        return Ok(columns.into());
    }
    Ok(variable(context, "COLUMNS", "width", width)?.unwrap_or(80))
}

/// A width that is too large is no limit.
fn width(text: &[u8]) -> Option<usize> {
    match size::parse_in_any_base(text, "") {
        Err(size::Problem::TooLarge) => Some(0),
        parsed => parsed.ok().map(|width| isize::try_from(width).unwrap_or(0) as usize),
    }
}

fn tab_size(text: &[u8]) -> Option<usize> {
    size::parse_in_any_base(text, "").ok()?.try_into().ok()
}

fn invalid(what: &str, text: &[u8]) -> Error {
    failure!("invalid ", what, ": ", quoting::value(text))
}

/// The number in a variable. An invalid one gets a warning.
fn variable(context: &mut Context, name: &str, what: &str, parse: fn(&[u8]) -> Option<usize>) -> Result<Option<usize>> {
    let Some(text) = context.exported(name.as_bytes()).filter(|text| !text.is_empty()) else { return Ok(None) };
    let number = parse(&text);
    if number.is_none() {
        context.warn(&bytes!(
            "ignoring invalid ",
            what,
            " in environment variable ",
            name,
            ": ",
            quoting::value(&text)
        ))?;
    }
    Ok(number)
}
