//! What a locale decides about numbers and times.

/// Something that a locale decides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    DecimalPoint,
    GroupSeparator,
    /// A byte for the size of each group of digits, from the right. The last one repeats.
    GroupSizes,
    /// From 0 for Sunday.
    Weekday(u8),
    ShortWeekday(u8),
    /// From 0 for January.
    Month(u8),
    ShortMonth(u8),
    BeforeNoon,
    AfterNoon,
    /// What `%c`, `%x`, `%X` and `%r` of `strftime` stand for.
    DateAndTimeFormat,
    DateFormat,
    TimeFormat,
    TwelveHourFormat,
}

impl Convention {
    /// The variable that names its locale, after `LC_ALL` and before `LANG`.
    pub fn category(self) -> &'static str {
        if matches!(self, Self::DecimalPoint | Self::GroupSeparator | Self::GroupSizes) {
            "LC_NUMERIC"
        } else {
            "LC_TIME"
        }
    }
}
