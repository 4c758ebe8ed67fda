//! How a command ended.

/// An exit status.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Status(pub u8);

impl Status {
    pub const SUCCESS: Self = Self(0);
    pub const FAILURE: Self = Self(1);
    /// Bad options, or bad syntax.
    pub const USAGE: Self = Self(2);
    pub const NOT_EXECUTABLE: Self = Self(126);
    pub const NOT_FOUND: Self = Self(127);

    /// The status of a process that a signal ended or stopped.
    pub const fn signalled(number: i32) -> Self {
        Self((128 + number) as u8)
    }

    pub const fn is_success(self) -> bool {
        self.0 == 0
    }
}

impl From<bool> for Status {
    fn from(succeeded: bool) -> Self {
        Self(u8::from(!succeeded))
    }
}
