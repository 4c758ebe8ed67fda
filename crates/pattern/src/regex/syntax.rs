//! The ways to write a regular expression, and the ways to get one wrong.

/// Which characters are operators, and what becomes of one that is out of place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// POSIX basic expressions with `\+`, `\?` and `\|`, as `sed` has them.
    Basic,
    /// POSIX extended expressions, as `regcomp` has them. A stray `)` is itself.
    Extended,
    /// Extended expressions, where a stray `)` is an error.
    SedExtended,
    /// Basic expressions, where a repetition may follow another, as in `grep` and `expr`.
    Grep,
    /// Extended expressions, where a repetition of nothing is dropped, and a `{` that starts no count is itself.
    Egrep,
    /// Extended expressions with the escapes of C, also in brackets, `\y` for `\b`, and no back-references.
    Awk,
    /// The default of `find`: basic expressions with a bare `+` and `?`, and no counts.
    Emacs,
    /// Every character is itself.
    Fixed,
}

impl Dialect {
    /// Whether `(`, `)` and `|` are operators without a backslash.
    pub(super) fn is_extended(self) -> bool {
        matches!(self, Self::Extended | Self::SedExtended | Self::Egrep | Self::Awk)
    }
}

/// What must lie on both sides of a match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Anything,
    /// No character of a word.
    Word,
    /// The ends of the subject.
    Whole,
}

/// How to read an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Syntax {
    pub dialect: Dialect,
    pub ignores_case: bool,
    pub utf8: bool,
    /// A byte that `^` matches after and `$` before, and that neither `.` nor `[^...]` matches.
    pub line_separator: Option<u8>,
    pub extent: Extent,
}

impl Syntax {
    /// Heeds case, and takes characters to be what the locale says.
    pub fn new(dialect: Dialect) -> Self {
        let utf8 = text::utf8::is_enabled();
        Self { dialect, ignores_case: false, utf8, line_separator: None, extent: Extent::Anything }
    }
}

/// Why an expression is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Invalid {
    Expression,
    Collation,
    Class,
    TrailingBackslash,
    BackReference,
    OpenBracket,
    OpenGroup,
    CloseGroup,
    OpenCount,
    Count,
    Range,
    Repetition,
    TooBig,
}

impl Invalid {
    /// In the words of the GNU C library.
    pub fn message(self) -> &'static str {
        match self {
            Self::Expression => "Invalid regular expression",
            Self::Collation => "Invalid collation character",
            Self::Class => "Invalid character class name",
            Self::TrailingBackslash => "Trailing backslash",
            Self::BackReference => "Invalid back reference",
            Self::OpenBracket => "Unmatched [, [^, [:, [., or [=",
            Self::OpenGroup => "Unmatched ( or \\(",
            Self::CloseGroup => "Unmatched ) or \\)",
            Self::OpenCount => "Unmatched \\{",
            Self::Count => "Invalid content of \\{\\}",
            Self::Range => "Invalid range end",
            Self::Repetition => "Invalid preceding regular expression",
            Self::TooBig => "Regular expression too big",
        }
    }
}

/// Something that is accepted, but is likely a mistake.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    /// `[:alpha:]` without its outer brackets.
    BareClass,
    /// This operator has nothing to repeat.
    RepeatsNothing(u8),
}

impl Doubt {
    /// What GNU's programs say of [`Self::BareClass`].
    pub const BARE_CLASS_MESSAGE: &str = "character class syntax is [[:space:]], not [:space:]";
}
